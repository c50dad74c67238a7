//! A predicate, and how a call goes through its clauses.

use std::sync::Arc;

use super::entries::Entries;
use super::switch::Switch;
use super::{ClauseId, MetaArgument, ModuleId, Program, TableMode};
use crate::term::{Atom, Functor, Heap, Term};
use crate::types::Signature;

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredId(pub u32);

/// Whose a predicate is: the program's, in any of its modules, or tsld's.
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
    /// A module's name for a predicate that it imports, or for one of the library's.
    Link(PredId),
    /// A link to an inherited predicate. The fast path does not follow it, since the first call
    /// through it may import the predicate.
    IndirectLink(PredId),
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub functor: Functor,
    pub module: ModuleId,
    pub space: Space,
    pub definition: Definition,
    pub signature: Option<Arc<Signature>>,
    pub dynamic: bool,
    pub multifile: bool,
    /// Its `meta_predicate` declaration, if some argument needs the caller's module.
    pub meta_arguments: Option<Arc<[MetaArgument]>>,
    /// Its clauses take their context module from the caller.
    pub transparent: bool,
    /// Each call must succeed once and leave no choice point.
    pub det: bool,
    /// The library that it belongs to, such as `lists`.
    pub library: Option<Atom>,
    /// A module must import that library before it sees this.
    pub needs_import: bool,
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
    pub const LARGE: usize = u64::BITS as usize;

    pub(super) fn new(functor: Functor, module: ModuleId) -> Predicate {
        Predicate {
            functor,
            module,
            space: module.space(),
            definition: Definition::Unknown,
            signature: None,
            dynamic: false,
            multifile: false,
            protected: false,
            meta_arguments: None,
            transparent: false,
            det: false,
            library: None,
            needs_import: false,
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

    /// Whether it is a definition, and not a link to one or an unknown name.
    pub fn is_defined(&self) -> bool {
        matches!(self.definition, Definition::Clauses | Definition::Builtin(_))
    }

    /// Whether every call has to tell it the caller's module, which the fast path does not do.
    fn needs_caller(&self) -> bool {
        self.transparent || self.meta_arguments.is_some() && self.space == Space::User
    }

    pub(super) fn drop_switch(&mut self) {
        self.switch = None;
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
    /// Obeys `:- det`.
    pub fn declare_det(&mut self, module: ModuleId, functor: Functor) {
        let pred = self.entry(module, functor);
        let predicate = self.predicate_mut(pred);
        (predicate.det, predicate.switch) = (true, None);
    }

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
            && !predicate.det
            && !predicate.needs_caller()
            && predicate.entries().orders_are_positions()
        {
            let switch = Switch::new(self, predicate);
            self.predicate_mut(pred).switch = Some(Arc::new(switch));
        }
        let from = self.predicate(pred).entries().start();
        Cursor { pred, from, generation: self.generation, index }
    }
}
