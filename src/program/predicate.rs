//! A predicate, and how a call goes through its clauses.

use std::sync::Arc;

use super::entries::Entries;
use super::switch::Switch;
use super::{ClauseId, Program, TableMode};
use crate::term::{Atom, Functor, Heap, Term};
use crate::types::Signature;

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredId(pub u32);

/// A namespace. The library has its own, so a user who redefines one of its predicates does not
/// break the others.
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
    /// An index into the engine's table of built-ins.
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
    /// The oldest choice point that may still try these clauses, as its height and serial number.
    pub held_by: Option<(u32, u32)>,
    /// Copies of a program share these until one changes them.
    entries: Option<Arc<Entries>>,
    /// Built by the first call, if the predicate is small and static, and its clauses were only
    /// ever added at the end.
    switch: Option<Arc<Switch>>,
}

/// How far a call has got through its predicate's clauses.
#[derive(Copy, Clone, Debug)]
pub struct Cursor {
    pub pred: PredId,
    /// The lowest order number that has not been tried yet.
    pub from: i32,
    pub generation: u32,
    /// For a large predicate, the argument whose index finds the clauses.
    pub index: Option<u8>,
}

/// The result of looking ahead from a cursor for a clause that could match.
#[derive(Copy, Clone, Debug)]
pub struct Lookahead {
    /// The number of failing steps before that clause. Consecutive clauses that a hash index skips
    /// count as one step.
    pub skipped: u32,
    /// The clause and its order number.
    pub clause: Option<(ClauseId, i32)>,
}

/// Which arguments a call examines to skip the clauses that cannot match.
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

    /// Removes all clauses. No call to the predicate may be active.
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

    /// Whether a clause that was added with this order number is still in the predicate.
    pub fn has(&self, clause: ClauseId, order: i32) -> bool {
        self.entries().order_of(clause, order).is_some()
    }

    /// The switch table, if one was built and the predicate is neither dynamic nor tabled.
    #[inline(always)]
    pub fn switch(&self) -> Option<&Switch> {
        self.switch.as_deref().filter(|_| !self.dynamic && self.table.is_none())
    }

    /// The next clause that the goal could match.
    #[inline(always)]
    pub fn look_ahead(
        &self,
        cursor: Cursor,
        heap: &Heap,
        args: &[Term],
        filter: Filter,
    ) -> Lookahead {
        match self.switch() {
            Some(switch) => switch.look_ahead(cursor.from.max(0) as u32, heap, args, filter),
            None => self.entries().look_ahead(cursor, heap, args, filter != Filter::Nothing),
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
            && predicate.entries().orders_are_positions()
        {
            let switch = Switch::new(self, predicate);
            self.predicate_mut(pred).switch = Some(Arc::new(switch));
        }
        let from = self.predicate(pred).entries().start();
        Cursor { pred, from, generation: self.generation, index }
    }
}
