//! What tsld leaves out of a program, where SWI-Prolog may load it.

use super::jobs::{Task, TaskKind, trouble};
use super::{Loaded, Loader};
use crate::program::host::{Reply, SavedTerm};
use crate::term::{Atom, Origin, Span};

#[derive(Clone)]
pub struct Gap {
    /// A sentence without its full stop.
    pub what: String,
    pub extent: GapExtent,
}

#[derive(Clone)]
pub enum GapExtent {
    /// Predicates may be undefined.
    Definitions,
    /// The same, and this goal has not made all of its changes.
    Goal(SavedTerm),
    /// Clauses with these names did not load, perhaps only because of another gap.
    Names(Vec<Atom>),
    /// Clauses of any predicate may be missing.
    Everything,
}

impl Loaded {
    /// The gaps, and the clauses that may lack only the operators of a missing library.
    pub fn gaps_and_damage(&self) -> Vec<Gap> {
        let damage = self.gaps.first().filter(|_| !self.damaged.is_empty()).map(|gap| Gap {
            what: format!("a clause has an error, and {}", gap.what),
            extent: GapExtent::Names(self.damaged.iter().copied().collect()),
        });
        self.gaps.iter().cloned().chain(damage).collect()
    }
}

impl Loader {
    pub(super) fn note_gap(&mut self, what: String, extent: GapExtent) {
        self.loaded.gaps.push(Gap { what, extent });
    }

    /// Notes a gap if tsld, and not the program, is why a task came to no end.
    pub(super) fn note_unfinished(&mut self, task: &Task, reply: &Reply) {
        if !matches!(reply, Reply::Limited(_) | Reply::Unsupported(_) | Reply::Barred(_)) {
            return;
        }
        let (subject, extent) = match task.kind {
            TaskKind::Directive => ("the directive", GapExtent::Goal(task.term.clone())),
            TaskKind::Condition => ("the condition", GapExtent::Definitions),
            TaskKind::Search(_) => ("the search for the file", GapExtent::Definitions),
            TaskKind::Expansion(_) => ("expanding the term", GapExtent::Everything),
        };
        let (place, trouble) = (self.place(task.origin), trouble(reply).unwrap_or_default());
        self.note_gap(format!("{subject}{place} {trouble}"), extent);
    }

    /// Notes that the occurs check has refused a step of a directive, which Prolog takes.
    pub(super) fn note_refused_cycle(&mut self, task: &Task) {
        if matches!(task.kind, TaskKind::Directive) {
            let what = format!("the directive{} builds a cyclic term", self.place(task.origin));
            self.note_gap(what, GapExtent::Goal(task.term.clone()));
        }
    }

    fn place(&self, origin: Origin) -> String {
        let sources = &self.loaded.program.sources;
        let words =
            |span: Span| format!(" at {}:{}", sources.file(span.file).name, sources.line(span));
        self.span(origin).map(words).unwrap_or_default()
    }
}
