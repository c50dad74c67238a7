//! The solver's state between steps. It is all terms on the heap, so the trail undoes it.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::propagators::Kind;
use super::{Domain, Int};
use crate::term::{Atom, Heap, Term, View};

static FD: LazyLock<Atom> = LazyLock::new(|| Atom::new("$fd"));

/// How a domain changed. Each event also counts as the events listed after it.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Event {
    Value,
    Bounds,
    Any,
}

/// A constrained variable: `'$fd'(OnValue, OnBounds, OnAny, Low1, High1, Low2, ...)`.
#[derive(Clone)]
pub struct State {
    /// A list of propagators for each `Event`.
    pub waiting: [Term; 3],
    pub domain: Domain,
}

impl State {
    pub fn unconstrained() -> State {
        State { waiting: [Term::NIL; 3], domain: Domain::all() }
    }

    /// The state of a term that is a constrained variable.
    pub fn of(heap: &Heap, term: Term) -> Option<State> {
        State::read(heap, heap.is_var(term).then(|| heap.domain(heap.deref(term)))??)
    }

    pub fn read(heap: &Heap, term: Term) -> Option<State> {
        let View::Compound(name, args) = heap.view(term) else { return None };
        let (&waiting, ends) = args.split_first_chunk().filter(|_| name == *FD)?;
        let end = |term| Int::bound_of(heap, term).unwrap_or(Int::ZERO);
        let intervals = ends.chunks_exact(2).map(|ends| (end(ends[0]), end(ends[1])));
        let domain = Domain::from_ordered(intervals);
        Some(State { waiting, domain })
    }

    pub fn to_term(&self, heap: &mut Heap) -> Term {
        let mut args = SmallVec::<[Term; 16]>::from_slice(&self.waiting);
        for (low, high) in self.domain.intervals() {
            args.extend([low.to_term(heap), high.to_term(heap)]);
        }
        heap.compound(*FD, &args)
    }

    /// The variables and integers that share a constraint with it.
    pub fn neighbours(&self, heap: &Heap) -> Vec<Term> {
        let of = |it: Propagator| Some(it.kind(heap)?.integers(it.args(heap)));
        self.propagators(heap).into_iter().filter_map(of).flatten().copied().collect()
    }

    /// The propagators that are not yet entailed, oldest first.
    pub fn propagators(&self, heap: &Heap) -> Vec<Propagator> {
        let all = self.waiting.iter().flat_map(|&list| heap.list_items(list).0).map(Propagator);
        let mut live: Vec<_> = all.filter(|propagator| propagator.kind(heap).is_some()).collect();
        live.sort_by_key(|propagator| propagator.0.addr());
        live.dedup();
        live
    }
}

/// `'$fd'(Kind, Arguments...)`. The kind becomes `[]` once the constraint is entailed.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub struct Propagator(pub Term);

impl Propagator {
    pub fn new(heap: &mut Heap, kind: Kind, args: &[Term]) -> Propagator {
        let all: SmallVec<[Term; 8]> =
            [Term::small(kind as i32)].iter().chain(args).copied().collect();
        Propagator(heap.compound(*FD, &all))
    }

    #[inline]
    pub fn kind(self, heap: &Heap) -> Option<Kind> {
        Kind::ALL.get(Int::of(heap, heap.args_at(self.0)[0])?.to_usize()?).copied()
    }

    #[inline]
    pub fn args(self, heap: &Heap) -> &[Term] {
        &heap.args_at(self.0)[1..]
    }

    pub fn mark_entailed(self, heap: &mut Heap) {
        heap.set(self.0.addr() + 2, Term::NIL);
    }
}
