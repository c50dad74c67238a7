//! Watched (attributed) variables: those that have suspended goals, a domain, or attributes that
//! the program gave them.
//!
//! A watched variable's cell points at a compound that holds these, using the bits that normally
//! hold its type. The type moves to the compound's memo word. The variable thus keeps its address
//! and its name.

use super::{Addr, Atom, Heap, Root, Tag, Term, atoms};

/// The compound `'$watch'(Suspensions, Domain, Attributes)` of a watched variable.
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

    /// The attributes as `att(Module, Value, More)`, ending in `[]`.
    pub fn attribute_chain(self, heap: &Heap) -> Term {
        heap.cell(self.0 + 4)
    }

    pub fn attributes(self, heap: &Heap) -> Vec<(Atom, Term)> {
        let first = heap.unpack(self.attribute_chain(heap), atoms::ATT);
        let links = std::iter::successors(first, |&[_, _, more]| heap.unpack(more, atoms::ATT));
        links.filter_map(|[module, value, _]| Some((module.as_atom()?, value))).collect()
    }

    pub fn set_attributes(self, heap: &mut Heap, attributes: &[(Atom, Term)]) {
        let chain = attributes.iter().rev().fold(Term::NIL, |more, &(module, value)| {
            heap.compound(atoms::ATT, &[Term::atom(module), value, more])
        });
        heap.set(self.0 + 4, chain);
    }

    /// Makes the variable act as a plain one.
    pub fn clear(self, heap: &mut Heap) {
        (self.0 + 2..=self.0 + 4).for_each(|cell| heap.set(cell, Term::NIL));
    }

    pub fn is_older_than(self, other: Watch) -> bool {
        self.0 < other.0
    }
}

impl Heap {
    /// The watch of any term, if it is a variable that has one.
    pub fn watch_of(&self, term: Term) -> Option<Watch> {
        let var = Some(self.deref(term)).filter(|var| var.tag() == Tag::Ref)?;
        Watch::of(self.cell(var.addr()))
    }

    /// Starts to note each variable whose watch is made or changed, and returns the position in the
    /// notes. Calls may nest.
    pub fn start_noting_watched(&mut self) -> usize {
        let noted = self.root(Root::Watching);
        let marked = self.cons(Term::NIL, noted);
        self.set_root(Root::Watching, marked);
        self.list_items(noted).0.len()
    }

    /// The terms that were noted since a position. Not all of them are still variables.
    pub fn stop_noting_watched(&mut self, start: usize) -> Vec<Term> {
        let mut noted = self.list_items(self.root(Root::Watching)).0;
        noted.truncate(noted.len().saturating_sub(start));
        if start == 0 {
            self.set_root(Root::Watching, Term::atom(atoms::TRUE));
        }
        noted
    }
}

/// `var` is always a dereferenced variable.
impl Heap {
    /// The variable's watch, which is made if it has none.
    pub fn watch(&mut self, var: Term) -> Watch {
        let (cell, noted) = (self.cell(var.addr()), self.root(Root::Watching));
        if noted.tag() == Tag::Compound {
            let noted = self.cons(var, noted);
            self.set_root(Root::Watching, noted);
        }
        Watch::of(cell).unwrap_or_else(|| {
            let addr = self.compound(atoms::WATCH, &[Term::NIL; 3]).addr();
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
