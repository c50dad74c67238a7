//! Where each predicate is named in a file, and in what role.
//!
//! The file is read again, because a loaded program keeps neither its directives nor its broken
//! clauses. A clause that does not parse is indexed by its tokens.

mod walk;

use super::tokens::{arguments, head_arity, tokens};
use crate::program::{ModuleId, Program};
use crate::syntax::Reader;
use crate::term::{Atom, FileId, Functor, Heap, Place, Sources, Span};

/// As in the loader, a file with more syntax errors than this is probably no Prolog.
const MAX_BROKEN_CLAUSES: usize = 100;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Role {
    /// The head of a clause.
    Head,
    /// In a directive such as `dynamic`, or in a list of exports or imports.
    Declaration,
    Call,
    /// A term that is not known to be called. Its arity is the one that is written.
    Data,
}

#[derive(Copy, Clone, Debug)]
pub struct Occurrence {
    /// Of the name alone.
    pub span: Span,
    pub module: ModuleId,
    pub functor: Functor,
    pub role: Role,
}

#[derive(Copy, Clone, Debug)]
pub struct ClauseText {
    pub span: Span,
    /// It has a syntax error.
    pub is_broken: bool,
}

/// Both lists are in the order of the text.
#[derive(Default)]
pub struct FileIndex {
    pub occurrences: Vec<Occurrence>,
    pub clauses: Vec<ClauseText>,
}

impl FileIndex {
    pub fn new(program: &Program, file: FileId) -> FileIndex {
        let (text, mut sources) = (&program.sources.file(file).text, Sources::default());
        let copy = sources.add("", text.clone(), Place::Program);
        let (mut reader, mut heap) = (Reader::new(&sources, copy), Heap::default());
        // The library's files are read into a copy, to learn which arguments are goals.
        let (mut index, mut scratch, mut broken) = (FileIndex::default(), program.clone(), 0);
        while broken < MAX_BROKEN_CLAUSES {
            let start = reader.position() as u32;
            let module = program.module_at(Span { file, start, end: start });
            match reader.next(&mut heap, &mut sources, program.syntax_of(module)) {
                None => break,
                Some(Ok(read)) => {
                    let span = Span { file, ..read.span };
                    index.clauses.push(ClauseText { span, is_broken: false });
                    let found = &mut index.occurrences;
                    walk::Walk::new(&mut scratch, (&heap, &sources), file, found)
                        .clause(read.term, module);
                }
                Some(Err(_)) => {
                    let end = reader.position() as u32;
                    index.add_broken(text, Span { file, start, end }, module);
                    broken += 1;
                }
            }
        }
        index.occurrences.sort_by_key(|occurrence| occurrence.span);
        index
    }

    fn add_broken(&mut self, text: &str, whole: Span, module: ModuleId) {
        let all: Vec<_> = tokens(text, whole.range()).collect();
        let Some(first) = all.first() else { return };
        let span = Span { start: first.start as u32, ..whole };
        self.clauses.push(ClauseText { span, is_broken: true });
        for (at, token) in all.iter().enumerate().filter(|(_, token)| token.is_name()) {
            let (role, arity) = match at {
                0 => (Role::Head, head_arity(&all)),
                _ => (Role::Data, arguments(&all[at..]).len() as u32),
            };
            let span = Span { start: token.start as u32, end: token.range().end as u32, ..whole };
            let functor = Functor { name: Atom::new(token.name()), arity };
            self.occurrences.push(Occurrence { span, module, functor, role });
        }
    }

    /// The name at a byte, or else the one that ends there.
    pub fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        let after = self.occurrences.partition_point(|it| it.span.start as usize <= offset);
        self.occurrences[..after].last().filter(|it| offset <= it.span.end as usize)
    }

    pub fn clause_at(&self, offset: usize) -> Option<&ClauseText> {
        let after = self.clauses.partition_point(|it| it.span.start as usize <= offset);
        self.clauses[..after].last().filter(|it| offset <= it.span.end as usize)
    }
}
