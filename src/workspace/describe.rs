//! What a name stands for: a predicate's signature and documentation, or a variable's type.

use std::ops::Range;
use std::path::Path;

use super::navigation::Subject;
use super::tokens::{arguments, tokens};
use super::{Location, Snapshot};
use crate::engine::builtins;
use crate::infer::{signature_text, variable_type_text};
use crate::program::{Definition, PredId, Program, Space};
use crate::term::{Functor, Place, quote_atom};

pub struct Description {
    /// Such as `len(list(any), int)` or `Xs : list(int)`.
    pub signature: String,
    /// Plain text, which may be empty.
    pub documentation: String,
}

impl Description {
    pub(super) fn of(program: &Program, pred: PredId) -> Description {
        let predicate = program.predicate(pred);
        let given = match predicate.definition {
            Definition::Builtin(at) => {
                builtins().get(at as usize).map(|builtin| (builtin.declared, builtin.summary))
            }
            _ if predicate.space == Space::Library => library_entry(program, pred),
            _ => None,
        };
        match given {
            Some((signature, summary)) => {
                Description { signature: signature.into(), documentation: summary.into() }
            }
            None => Description {
                signature: signature_text(program, pred)
                    .unwrap_or_else(|| predicate.functor.to_string()),
                documentation: comment(program, pred).unwrap_or_default(),
            },
        }
    }

    /// The bytes of each argument in a predicate's signature.
    pub fn parameters(&self) -> Vec<Range<usize>> {
        arguments(&tokens(&self.signature, 0..self.signature.len()).collect::<Vec<_>>())
    }
}

/// A library predicate's `:- pred` line and the `%!` line above it, found without loading its file.
fn library_entry(program: &Program, pred: PredId) -> Option<(&str, &str)> {
    let predicate = program.predicate(pred);
    let Functor { name, arity } = predicate.functor;
    let ending = format!("{})", predicate.library?.name());
    let declaration = format!("\n:- pred {}", quote_atom(name));
    let files = program.sources.files().map(|(_, file)| file);
    for file in files.filter(|file| file.place == Place::Library && file.name.ends_with(&ending)) {
        for (at, _) in file.text.match_indices(&declaration) {
            let line = file.text[at + "\n:- pred ".len()..].lines().next()?.trim_end_matches('.');
            let all: Vec<_> = tokens(line, 0..line.len()).collect();
            if all.first()?.name() == name.name() && arguments(&all).len() == arity as usize {
                let summary = file.text[..at].lines().rev().find_map(|it| it.strip_prefix("%! "));
                return Some((line, summary.unwrap_or_default()));
            }
        }
    }
    None
}

/// The comment above a predicate's first clause and its directives. After a blank line, only a
/// `%!` or `%%` comment counts, since any other may be about the whole file.
fn comment(program: &Program, pred: PredId) -> Option<String> {
    let span = program.clause(program.predicate(pred).clauses().next()?).span?;
    let file = program.sources.file(span.file);
    let above = &file.text[..file.line_range(file.line_of(span.start)).start];
    let (mut lines, mut is_adjacent) = (above.lines().rev().map(str::trim).peekable(), true);
    while let Some(line) = lines.next_if(|line| line.is_empty() || line.starts_with(":-")) {
        is_adjacent &= !line.is_empty();
    }
    let mut block: Vec<_> = lines.take_while(|line| line.starts_with('%')).collect();
    block.reverse();
    let first = block.iter().position(|line| line.starts_with("%!") || line.starts_with("%% "));
    let block = block[first.or(is_adjacent.then_some(0))?..].iter();
    let texts: Vec<_> = block.map(|line| line.trim_start_matches(['%', '!']).trim()).collect();
    Some(texts.join("\n").trim().into())
}

impl Snapshot {
    /// The name at a byte, and what it stands for.
    pub fn describe(&self, path: &Path, offset: usize) -> Option<(Location, Description)> {
        let analysis = self.analysis(path);
        let program = analysis.program();
        let (span, description) = match analysis.subject_at(path, offset)? {
            Subject::Variable(all, at) => {
                let (name, ty) =
                    (program.sources.text(all[at]), variable_type_text(program, all[at])?);
                let signature = format!("{name} : {ty}");
                (all[at], Description { signature, documentation: String::new() })
            }
            Subject::Predicate(occurrence, target) => {
                (occurrence.span, Description::of(program, analysis.predicate(target)?))
            }
        };
        Some((analysis.location(span)?, description))
    }
}
