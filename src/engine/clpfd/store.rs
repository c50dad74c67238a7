//! One step's work on domains: narrowing, waking propagators, and writing the result to the heap.
//!
//! During a step, domains change here, off the heap. Only each variable's final domain is written
//! back.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::domain::Interval;
use super::propagators::{Kind, Status};
use super::state::{Event, Propagator, State};
use super::{Domain, Fault, Int, Result};
use crate::engine::Limit;
use crate::term::{Addr, Heap, Origin, Term, atoms};
use crate::unify::unify;

/// An infinite domain can shrink for ever, so one step propagates at most this many such changes.
/// No answer is lost: the constraints stay, and run again when a variable gets a value or its
/// second bound.
const MAX_UNBOUNDED_CHANGES: u32 = 24;

struct Entry {
    var: Term,
    state: State,
    changed: bool,
}

pub struct Store<'a> {
    pub heap: &'a mut Heap,
    /// In the units of the engine's limit on work.
    pub work: u64,
    entries: Vec<Entry>,
    indices: FxHashMap<Addr, usize>,
    /// The cheap propagators, and the expensive ones, which run only when the first queue is empty.
    queues: [VecDeque<Propagator>; 2],
    queued: FxHashSet<Propagator>,
    unbounded_changes: u32,
    max_rounds: u64,
    max_memory: usize,
    /// The memory in use outside the heap: by the run, and by this step's lists and domains.
    held: usize,
}

/// Reading. A term is an integer or a variable, which becomes constrained by being read.
impl<'a> Store<'a> {
    pub fn new(heap: &'a mut Heap, max_rounds: u64) -> Store<'a> {
        let (entries, indices, queues, queued) = Default::default();
        let (work, unbounded_changes, held) = Default::default();
        Store {
            heap,
            work,
            entries,
            indices,
            queues,
            queued,
            unbounded_changes,
            max_rounds,
            max_memory: usize::MAX,
            held,
        }
    }

    /// Sets the memory limit. `taken` is the number of bytes that the heap and the rest of the run
    /// already use.
    pub fn within(self, max_memory: usize, taken: usize) -> Self {
        Store { max_memory, held: taken - self.heap.bytes(), ..self }
    }

    /// Checks that `bytes` more fit in the memory limit, since one step may need far more than its
    /// goal's size.
    pub(super) fn reserve(&self, bytes: usize) -> Result<()> {
        let own = self.heap.bytes() + size_of_val(&*self.entries);
        match own + self.held + bytes > self.max_memory {
            true => Err(Fault::Limit(Limit::Memory(self.max_memory))),
            false => Ok(()),
        }
    }

    /// Like `reserve`, for bytes that stay in use until the step ends.
    pub(super) fn hold(&mut self, bytes: usize) -> Result<()> {
        self.held += bytes;
        self.reserve(0)
    }

    /// The index of a variable's entry, or the value of an integer.
    #[inline]
    fn find(&mut self, term: Term) -> std::result::Result<usize, Int> {
        let mut var = self.heap.deref(term);
        if !self.heap.is_var(var) {
            if let Some(value) = Int::of(self.heap, var) {
                return Err(value);
            }
            // It was bound to a non-integer, and the woken goal that reports this has not run yet.
            var = self.heap.var(Origin::NONE);
        }
        Ok(*self.indices.entry(var.addr()).or_insert_with(|| {
            let known = State::of(self.heap, var);
            let changed = known.is_none();
            let state = known.unwrap_or_else(State::unconstrained);
            self.entries.push(Entry { var, state, changed });
            self.entries.len() - 1
        }))
    }

    #[inline]
    fn read<T>(&mut self, term: Term, look: impl FnOnce(&Domain) -> T) -> T {
        match self.find(term) {
            Ok(at) => look(&self.entries[at].state.domain),
            Err(value) => look(&Domain::single(value)),
        }
    }

    pub fn domain(&mut self, term: Term) -> Domain {
        self.read(term, Domain::clone)
    }

    pub fn bounds(&mut self, term: Term) -> Interval {
        self.read(term, Domain::bounds)
    }

    pub fn allows(&mut self, term: Term, value: &Int) -> bool {
        self.read(term, |domain| domain.contains(value))
    }

    #[inline]
    pub fn value(&mut self, term: Term) -> Option<Int> {
        self.find(term).map_or_else(Some, |at| self.entries[at].state.domain.value().cloned())
    }

    /// Whether the two are one variable.
    pub fn same(&self, a: Term, b: Term) -> bool {
        self.heap.deref(a).same(self.heap.deref(b))
    }

    pub fn new_variable(&mut self) -> Term {
        self.heap.var(Origin::NONE)
    }
}

/// Narrowing.
impl Store<'_> {
    pub fn restrict(&mut self, term: Term, to: &Domain) -> Result<()> {
        let at = match self.find(term) {
            Ok(at) => at,
            Err(value) => {
                return if to.contains(&value) { Ok(()) } else { Err(Fault::Empty(None)) };
            }
        };
        let entry = &mut self.entries[at];
        let (old, new) = (&entry.state.domain, entry.state.domain.intersection(to));
        self.work += old.intervals().len() as u64;
        if new.is_empty() {
            return Err(Fault::Empty(Some(entry.var)));
        } else if new == *old {
            return Ok(());
        }
        let finite_ends = |it: &Domain| (it.low().is_finite(), it.high().is_finite());
        let stays_unbounded = !new.is_finite() && finite_ends(&new) == finite_ends(old);
        let event = match new.value() {
            Some(_) => Event::Value,
            None if new.low() != old.low() || new.high() != old.high() => Event::Bounds,
            None => Event::Any,
        };
        let holes = new.intervals().len().saturating_sub(old.intervals().len());
        (entry.state.domain, entry.changed) = (new, true);
        if holes > 0 {
            self.hold(holes * size_of::<Interval>())?;
        }
        self.unbounded_changes += u32::from(stays_unbounded);
        if !stays_unbounded || self.unbounded_changes <= MAX_UNBOUNDED_CHANGES {
            self.wake(self.entries[at].state.waiting, event);
        }
        Ok(())
    }

    pub fn clamp(&mut self, term: Term, low: Int, high: Int) -> Result<()> {
        match self.read(term, |domain| *domain.low() >= low && *domain.high() <= high) {
            true => Ok(()),
            false => self.restrict(term, &Domain::range(low, high)),
        }
    }

    pub fn fix(&mut self, term: Term, value: Int) -> Result<()> {
        self.clamp(term, value.clone(), value)
    }

    pub fn remove(&mut self, term: Term, value: Int) -> Result<()> {
        match self.allows(term, &value) {
            true => self.restrict(term, &Domain::single(value).complement()),
            false => Ok(()),
        }
    }

    /// Makes the two one variable.
    pub fn equate(&mut self, a: Term, b: Term) -> Result<()> {
        let indices = match (self.find(a), self.find(b)) {
            (Err(value), _) => return self.fix(b, value),
            (_, Err(value)) => return self.fix(a, value),
            (Ok(a), Ok(b)) if a == b => return Ok(()),
            (Ok(a), Ok(b)) => [a, b],
        };
        let vars = indices.map(|at| self.entries[at].var);
        vars.iter().for_each(|&var| self.release(var));
        unify(self.heap, vars[0], vars[1]);
        let kept = usize::from(self.heap.deref(vars[1]).same(vars[1]));
        let gone = &mut self.entries[indices[1 - kept]];
        gone.changed = false;
        let state = gone.state.clone();
        self.absorb(vars[kept], state)
    }

    /// Merges the state of a variable into the term that it was bound to.
    pub fn absorb(&mut self, term: Term, state: State) -> Result<()> {
        self.wake(state.waiting, Event::Value);
        if let Ok(at) = self.find(term) {
            self.wake(self.entries[at].state.waiting, Event::Value);
            let entry = &mut self.entries[at];
            for (own, other) in entry.state.waiting.iter_mut().zip(state.waiting) {
                let others = self.heap.list_items(other).0;
                self.work += others.len() as u64;
                *own = self.heap.list_onto(&others, *own);
            }
            entry.changed = true;
        }
        self.restrict(term, &state.domain)
    }

    /// Takes a variable's state off the heap, so that binding it does not wake the solver.
    fn release(&mut self, var: Term) {
        if self.heap.domain(var).is_some() {
            self.heap.set_domain(var, None);
        }
    }
}

/// Propagation.
impl Store<'_> {
    /// Runs a new constraint, and keeps it unless it is already entailed.
    pub fn post(&mut self, kind: Kind, args: &[Term]) -> Result<()> {
        if self.run(kind, args)? == Status::Open {
            self.keep(kind, args);
        }
        self.reserve(0)
    }

    /// Attaches a new propagator to the variables among its arguments, and schedules it.
    pub fn keep(&mut self, kind: Kind, args: &[Term]) {
        let propagator = Propagator::new(self.heap, kind, args);
        for &arg in kind.integers(args) {
            if self.heap.is_var(arg)
                && let Ok(at) = self.find(arg)
            {
                let entry = &mut self.entries[at];
                let list = &mut entry.state.waiting[kind.wakes_on(args) as usize];
                (*list, entry.changed) = (self.heap.cons(propagator.0, *list), true);
            }
        }
        self.enqueue(propagator);
    }

    fn enqueue(&mut self, propagator: Propagator) {
        if let Some(kind) = propagator.kind(self.heap)
            && self.queued.insert(propagator)
        {
            self.queues[usize::from(kind.is_slow())].push_back(propagator);
        }
    }

    fn wake(&mut self, waiting: [Term; 3], event: Event) {
        for mut list in waiting.into_iter().skip(event as usize) {
            while let Some([propagator, rest]) = self.heap.unpack(list, atoms::CONS) {
                self.enqueue(Propagator(propagator));
                (list, self.work) = (rest, self.work + 1);
            }
        }
    }

    fn run(&mut self, kind: Kind, args: &[Term]) -> Result<Status> {
        self.work += args.len() as u64;
        kind.run(self, args).map_err(|fault| match fault {
            Fault::Empty(None) => {
                let mut terms = kind.integers(args).iter().map(|&arg| self.heap.deref(arg));
                Fault::Empty(terms.rfind(|&term| self.heap.is_var(term)))
            }
            other => other,
        })
    }

    /// Runs the woken propagators to a fixpoint.
    pub fn propagate(&mut self) -> Result<()> {
        for _ in 0..self.max_rounds {
            let Some(propagator) = self.queues.iter_mut().find_map(VecDeque::pop_front) else {
                return Ok(());
            };
            self.queued.remove(&propagator);
            let Some(kind) = propagator.kind(self.heap) else { continue };
            let args = SmallVec::<[Term; 16]>::from_slice(propagator.args(self.heap));
            if self.run(kind, &args)? == Status::Entailed {
                propagator.mark_entailed(self.heap);
            }
        }
        Err(Fault::Limit(Limit::Propagation(self.max_rounds)))
    }

    /// Propagates, and writes the domains to the heap. A variable with one value left is bound.
    pub fn finish(&mut self) -> Result<()> {
        self.propagate()?;
        self.indices.clear();
        for Entry { var, state, changed } in std::mem::take(&mut self.entries) {
            match state.domain.value() {
                _ if !changed => {}
                Some(value) => {
                    self.release(var);
                    let value = value.to_term(self.heap);
                    self.heap.set(var.addr(), value);
                }
                None => {
                    let state = state.to_term(self.heap);
                    self.heap.set_domain(var, Some(state));
                }
            }
        }
        Ok(())
    }
}
