//! Values that outlive backtracking, yet stay on the heap so that reading them copies nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, Res};
use crate::term::{Addr, Atom, Tag, Templates, Term};

#[derive(Default)]
pub(super) struct NonBacktrackable {
    /// The global variables that were read or linked. These take precedence over the program's
    /// copies.
    pub globals: FxHashMap<Atom, Term>,
    /// The cells older than the search that were assigned to. They are not on the trail, so the
    /// collector needs them as roots.
    pub assigned: FxHashSet<Addr>,
}

impl Machine {
    /// A copy that shares nothing with the term, not even its ground subterms.
    pub fn duplicate(&mut self, term: Term) -> Res<Term> {
        if matches!(term.tag(), Tag::Atom | Tag::Int) {
            return Ok(term);
        }
        let mut scratch = Templates::default();
        let stored = scratch.store(&self.heap, term)?;
        self.reserve(scratch.bytes())?;
        Ok(scratch.load(&mut self.heap, stored))
    }

    /// Stores a dereferenced value in an argument's cell. Backtracking does not undo it.
    pub(super) fn assign(&mut self, cell: Addr, value: Term) {
        self.heap.replace(cell, value);
        self.keep(value);
        if cell < self.collector.floor.cells {
            self.non_backtrackable.assigned.insert(cell);
        }
    }

    fn keep(&mut self, value: Term) {
        if !matches!(value.tag(), Tag::Atom | Tag::Int) {
            self.heap.freeze();
        }
    }

    /// Dereferences in place the arguments of the subterms that backtracking would have freed, so
    /// that they keep their current values after backtracking, with or without a record.
    pub(super) fn fix_bindings(&mut self, term: Term) {
        let (oldest, mut todo) = (self.boundary(), vec![term]);
        let mut seen = crate::term::Seen::default();
        while let Some(term) = todo.pop() {
            if term.tag() == Tag::Compound && term.addr() >= oldest && !seen.again(term.addr()) {
                for cell in (term.addr() + 2..).take(self.heap.args_at(term).len()) {
                    let value = self.heap.deref(self.heap.cell(cell));
                    self.heap.replace(cell, value);
                    todo.push(value);
                }
            }
        }
    }

    /// The value of a global variable that `nb_setval/2` or `nb_linkval/2` has set.
    pub(super) fn global(&mut self, name: Atom) -> Option<Term> {
        if let Some(&value) = self.non_backtrackable.globals.get(&name) {
            return Some(value);
        }
        let value = self.program.globals.get(name, &mut self.heap)?;
        if matches!(value.tag(), Tag::Compound | Tag::Ref) {
            self.keep(value);
            self.non_backtrackable.globals.insert(name, value);
        }
        Some(value)
    }

    /// Sets a global variable to a copy of a term.
    pub(super) fn set_global(&mut self, name: Atom, value: Term) -> Res<()> {
        self.program.globals.set(name, &self.heap, value)?;
        self.non_backtrackable.globals.remove(&name);
        if value.tag() == Tag::Compound { self.reserve(0) } else { Ok(()) }
    }

    /// Sets a global variable to the term itself.
    pub(super) fn link_global(&mut self, name: Atom, value: Term) -> Res<()> {
        self.set_global(name, Term::NIL)?;
        self.fix_bindings(value);
        self.keep(value);
        self.non_backtrackable.globals.insert(name, value);
        Ok(())
    }

    pub(super) fn remove_global(&mut self, name: Atom) {
        self.program.globals.remove(name);
        self.non_backtrackable.globals.remove(&name);
    }

    /// Copies the values that were linked or changed in place back into the program.
    pub(super) fn save_globals(&mut self) {
        for (&name, &value) in &self.non_backtrackable.globals {
            // One that is too large to copy keeps the value that it was set to.
            _ = self.program.globals.set(name, &self.heap, value);
        }
    }
}
