//! What the solver keeps between steps. All of it is terms on the heap, so the trail undoes it.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::propagators::Kind;
use super::{Domain, Int};
use crate::term::{Atom, Heap, Term};

static FD: LazyLock<Atom> = LazyLock::new(|| Atom::new("$fd"));

/// What happened to a domain. Each is also an event of the kinds after it.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Event {
    Value,
    Bounds,
    Any,
}

/// A constrained variable: `'$fd'(First, OnValue, OnBounds, OnAny, Low1, High1, Low2, ...)`.
#[derive(Clone)]
pub struct State {
    /// The variable that was constrained, which may since have become another. Not dereferenced.
    pub first: Term,
    /// A list of propagators for each `Event`.
    pub waiting: [Term; 3],
    pub domain: Domain,
}

impl State {
    pub fn unconstrained(var: Term) -> State {
        State { first: var, waiting: [Term::NIL; 3], domain: Domain::all() }
    }

    /// The state of a term that is a constrained variable.
    pub fn of(heap: &Heap, term: Term) -> Option<State> {
        State::read(heap, heap.is_var(term).then(|| heap.domain(heap.deref(term)))??)
    }

    /// `None` for a term that a program made up.
    pub fn read(heap: &Heap, term: Term) -> Option<State> {
        let (&[first, on_value, on_bounds, on_any], ends) = heap.args(term).split_first_chunk()?;
        let end = |term| Int::bound_of(heap, term).unwrap_or(Int::ZERO);
        let intervals = ends.chunks_exact(2).map(|ends| (end(ends[0]), end(ends[1])));
        let domain = Domain::from_ordered(intervals);
        Some(State { first, waiting: [on_value, on_bounds, on_any], domain })
    }

    pub fn to_term(&self, heap: &mut Heap) -> Term {
        let mut args: SmallVec<[Term; 16]> = [self.first].into_iter().chain(self.waiting).collect();
        for (low, high) in self.domain.intervals() {
            args.extend([low.to_term(heap), high.to_term(heap)]);
        }
        heap.compound(*FD, &args)
    }

    /// Those that may still narrow something, the oldest first.
    pub fn propagators(&self, heap: &Heap) -> Vec<Propagator> {
        let all = self.waiting.iter().flat_map(|&list| heap.list_items(list).0).map(Propagator);
        let mut live: Vec<_> = all.filter(|propagator| propagator.kind(heap).is_some()).collect();
        live.sort_by_key(|propagator| propagator.0.addr());
        live.dedup();
        live
    }
}

/// `'$fd'(Kind, Arguments...)`. The kind is `[]` once the constraint is sure to hold.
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

    pub fn retire(self, heap: &mut Heap) {
        heap.set(self.0.addr() + 2, Term::NIL);
    }
}
