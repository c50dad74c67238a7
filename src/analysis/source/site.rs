//! A clause read again from its text, so that its tree holds exactly what was written.

use super::{Rule, Store, Written};
use crate::program::{ClauseId, PredId, Program};
use crate::report::Edit;
use crate::syntax::Reader;
use crate::syntax::indicators::unqualified;
use crate::term::{Heap, Place, Sources, Span, Term, atoms};

/// A longer clause is not edited: there would be too many ways to.
const MAX_BYTES: usize = 2000;

/// A clause that may be edited. Unlike in the loaded clause, nothing in it is translated.
pub struct Site {
    pub id: ClauseId,
    pub pred: PredId,
    pub span: Span,
    pub is_grammar_rule: bool,
    pub(super) heap: Heap,
    /// Its spans count from the start of the clause.
    pub(super) sources: Sources,
    head: Term,
    body: Term,
}

impl Site {
    pub fn read(program: &Program, id: ClauseId) -> Option<Site> {
        Site::read_as(program, id, program.sources.text(program.clause(id).span?))
    }

    /// The clause as it would be with another text.
    pub fn read_as(program: &Program, id: ClauseId, text: &str) -> Option<Site> {
        let clause = program.clause(id);
        let span = clause.span.filter(|_| text.len() <= MAX_BYTES && !clause.expanded)?;
        let (mut heap, mut sources) = (Heap::default(), Sources::default());
        let file = sources.add("", text.into(), Place::Program);
        let read = Reader::new(&sources, file).next(
            &mut heap,
            &mut sources,
            program.syntax_of(clause.module),
        )?;
        let whole = unqualified(&heap, read.ok()?.term);
        let necks = [atoms::NECK, atoms::GRAMMAR_ARROW, atoms::RULE_ARROW];
        let [left, body] = (necks.into_iter().find_map(|neck| heap.unpack(whole, neck)))
            .unwrap_or([whole, Term::atom(atoms::TRUE)]);
        // A guard or a pushback list may follow the head.
        let head = heap.unpack(left, atoms::COMMA).map_or(left, |[head, _]| head);
        Some(Site {
            id,
            pred: clause.pred,
            span: Span { end: span.start + text.len() as u32, ..span },
            is_grammar_rule: heap.unpack::<2>(whole, atoms::GRAMMAR_ARROW).is_some(),
            head: unqualified(&heap, head),
            body,
            heap,
            sources,
        })
    }

    pub fn rule<'a>(&'a self, program: &'a Program) -> Rule<'a> {
        Rule {
            head: Some(self.head(program)),
            body: Written { term: self.body, ..self.head(program) },
        }
    }

    pub fn head<'a>(&'a self, program: &'a Program) -> Written<'a> {
        Written { program, store: Store::Site(self), term: self.head, clause: Some(self.id) }
    }

    pub fn text(&self) -> &str {
        self.sources.files().next().map_or("", |(_, file)| &file.text)
    }

    /// Whether an edit starts in it. A deletion may also take the line break after it.
    pub fn has(&self, Edit { span, .. }: &Edit) -> bool {
        let own = self.span;
        span.file == own.file
            && (own.start..=own.end).contains(&span.start)
            && span.end <= own.end + 1
    }

    /// Its text after those of some sorted edits that it has. `None` if they overlap.
    pub fn edited(&self, edits: &[Edit]) -> Option<String> {
        let (old, mut new, mut done) = (self.text(), String::new(), 0);
        for edit in edits.iter().filter(|edit| self.has(edit)) {
            new.extend([old.get(done..(edit.span.start - self.span.start) as usize)?, &edit.text]);
            done = old.len().min((edit.span.end - self.span.start) as usize);
        }
        Some(new + old.get(done..)?)
    }
}

/// The index of the site that a place starts in. The sites are in the order of their text.
pub fn site_at(sites: &[Site], place: Span) -> Option<usize> {
    let after =
        sites.partition_point(|it| (it.span.file, it.span.start) <= (place.file, place.start));
    let span = sites[..after].last()?.span;
    (span.file == place.file && place.start <= span.end).then(|| after - 1)
}
