//! Watched (attributed) variables: those that have suspended goals or a domain.
//!
//! A watched variable's cell points at a compound that holds both, using the bits that normally
//! hold its type. The type moves to the compound's memo word. The variable thus keeps its address
//! and its name.

use super::{Addr, Heap, Root, Term, atoms};

/// The compound `'$watch'(Suspensions, Domain)` of a watched variable.
#[derive(Copy, Clone, Debug)]
pub struct Watch(Addr);

impl Watch {
    /// The watch of a variable's unbound cell.
    #[inline(always)]
    pub fn of(cell: Term) -> Option<Watch> {
        cell.has(Term::WATCHED).then(|| Watch(cell.remembered_type()))
    }

    /// The address at which the variable's type is stored.
    #[inline(always)]
    pub fn memo(self) -> Addr {
        self.0 + 1
    }

    /// The list of suspensions, newest first.
    pub fn suspensions(self, heap: &Heap) -> Term {
        heap.cell(self.0 + 2)
    }

    pub fn set_suspensions(self, heap: &mut Heap, list: Term) {
        heap.set(self.0 + 2, list);
    }

    pub fn domain(self, heap: &Heap) -> Option<Term> {
        Some(heap.cell(self.0 + 3)).filter(|&state| state != Term::NIL)
    }

    pub fn set_domain(self, heap: &mut Heap, state: Option<Term>) {
        heap.set(self.0 + 3, state.unwrap_or(Term::NIL));
    }
}

/// `var` is always a dereferenced variable.
impl Heap {
    /// The variable's watch, which is made if it has none.
    pub fn watch(&mut self, var: Term) -> Watch {
        let cell = self.cell(var.addr());
        Watch::of(cell).unwrap_or_else(|| {
            let addr = self.compound(atoms::WATCH, &[Term::NIL, Term::NIL]).addr();
            self.replace(addr + 1, Term::NO_MEMO.remembering(cell.remembered_type()));
            self.set(var.addr(), Term(cell.0 | Term::WATCHED).remembering(addr));
            self.start_watching();
            Watch(addr)
        })
    }

    /// Whether the steps of this branch must look for goals to wake.
    #[inline(always)]
    pub fn is_watching(&self) -> bool {
        self.root(Root::Watching) != Term::NIL
    }

    pub fn start_watching(&mut self) {
        if !self.is_watching() {
            self.set_root(Root::Watching, Term::atom(atoms::TRUE));
        }
    }

    /// The constraint solver's state for the variable.
    #[inline]
    pub fn domain(&self, var: Term) -> Option<Term> {
        Watch::of(self.cell(var.addr()))?.domain(self)
    }

    pub fn set_domain(&mut self, var: Term, state: Option<Term>) {
        self.watch(var).set_domain(self, state);
    }
}
