//! A predicate, and how a call goes through its clauses.

use std::sync::Arc;

use super::entries::Entries;
use super::switch::Switch;
use super::{ClauseId, Program, TableMode};
use crate::term::{Atom, Functor, Heap, Term};
use crate::types::Signature;

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredId(pub u32);

/// The library's names are apart from the user's, so that replacing one breaks no other.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Default)]
pub enum Space {
    #[default]
    User,
    Library,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Definition {
    Unknown,
    Clauses,
    /// An index into the engine's table.
    Builtin(u32),
    /// A user's name for a built-in or library predicate.
    Library(PredId),
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub functor: Functor,
    pub space: Space,
    pub definition: Definition,
    pub signature: Option<Arc<Signature>>,
    pub dynamic: bool,
    pub multifile: bool,
    /// The library that a program must import before it sees this.
    pub needs_import: Option<Atom>,
    /// The mode of each argument, if it is tabled.
    pub table: Option<Arc<[TableMode]>>,
    /// ISO Prolog reserves the name, so users cannot replace it.
    pub protected: bool,
    /// The engine's note of the oldest choice that may still try these clauses.
    pub held_by: Option<(u32, u32)>,
    /// Copies of a program share these until one changes them.
    entries: Option<Arc<Entries>>,
    /// Made by the first call, if the clauses are few and were only ever added at the end.
    switch: Option<Arc<Switch>>,
}

/// How far a call has got through its predicate's clauses.
#[derive(Copy, Clone, Debug)]
pub struct Cursor {
    pub pred: PredId,
    /// The least order that is yet to be tried.
    pub from: i32,
    pub generation: u32,
    /// For a large predicate, the argument whose index finds the clauses.
    pub index: Option<u8>,
}

/// What a cursor comes to next.
#[derive(Copy, Clone, Debug)]
pub struct Ahead {
    /// The failing steps before that clause. A run that an index passes over is one step.
    pub skipped: u32,
    pub clause: Option<(ClauseId, i32)>,
}

/// Which arguments a call looks at, to pass over the clauses that cannot match.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Filter {
    /// None, though a large predicate's index is still used.
    Nothing,
    FirstArgument,
    AnyArgument,
}

static NO_ENTRIES: Entries = Entries::NONE;

impl Predicate {
    /// With more clauses than this, a call uses a hash index.
    const LARGE: usize = u64::BITS as usize;

    pub(super) fn new(functor: Functor, space: Space, definition: Definition) -> Predicate {
        Predicate {
            functor,
            space,
            definition,
            signature: None,
            dynamic: false,
            multifile: false,
            protected: false,
            needs_import: None,
            table: None,
            held_by: None,
            entries: None,
            switch: None,
        }
    }

    #[inline(always)]
    pub(super) fn entries(&self) -> &Entries {
        self.entries.as_deref().unwrap_or(&NO_ENTRIES)
    }

    pub(super) fn entries_mut(&mut self) -> &mut Entries {
        self.switch = None;
        Arc::make_mut(self.entries.get_or_insert_with(|| Arc::new(Entries::NONE)))
    }

    /// Leaves it no clauses. No call to it may be under way.
    pub(super) fn clear(&mut self) {
        (self.entries, self.switch) = (None, None);
    }

    /// The clauses that are not erased, in order.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = ClauseId> {
        self.entries().clauses()
    }

    /// The clauses from a cursor on, as its call sees them.
    pub fn clauses_from(&self, cursor: Cursor) -> impl Iterator<Item = (ClauseId, i32)> {
        self.entries().clauses_from(cursor)
    }

    #[inline]
    pub fn clause_count(&self) -> usize {
        self.entries().count()
    }

    /// Whether a clause that was added with this order is one of the predicate's still.
    pub fn has(&self, clause: ClauseId, order: i32) -> bool {
        self.entries().order_of(clause, order).is_some()
    }

    /// Its switch, if calls need nothing else.
    #[inline(always)]
    pub fn switch(&self) -> Option<&Switch> {
        self.switch.as_deref().filter(|_| !self.dynamic && self.table.is_none())
    }

    /// The next clause that the goal could match.
    #[inline(always)]
    pub fn ahead(&self, cursor: Cursor, heap: &Heap, args: &[Term], filter: Filter) -> Ahead {
        match self.switch() {
            Some(switch) => switch.ahead(cursor.from.max(0) as u32, heap, args, filter),
            None => self.entries().ahead(cursor, heap, args, filter != Filter::Nothing),
        }
    }
}

impl Program {
    /// A cursor at the first clause, for a call with these arguments.
    #[inline(always)]
    pub fn cursor(&mut self, pred: PredId, heap: &Heap, args: &[Term], indexed: bool) -> Cursor {
        match self.predicate(pred).switch {
            Some(_) => Cursor { pred, from: i32::MIN, generation: self.generation, index: None },
            None => self.cursor_in_entries(pred, heap, args, indexed),
        }
    }

    fn cursor_in_entries(
        &mut self,
        pred: PredId,
        heap: &Heap,
        args: &[Term],
        indexed: bool,
    ) -> Cursor {
        let predicate = self.predicate(pred);
        let (count, mut index) = (predicate.clause_count(), None);
        if count > Predicate::LARGE && indexed {
            let entries = &mut self.predicates[pred.0 as usize].entries;
            index = entries
                .as_mut()
                .and_then(|all| Entries::best_index(all, &self.templates, heap, args));
        } else if (1..=Predicate::LARGE).contains(&count)
            && !predicate.dynamic
            && predicate.entries().is_fixed()
        {
            let switch = Switch::new(self, predicate);
            self.predicate_mut(pred).switch = Some(Arc::new(switch));
        }
        let from = self.predicate(pred).entries().start();
        Cursor { pred, from, generation: self.generation, index }
    }
}
