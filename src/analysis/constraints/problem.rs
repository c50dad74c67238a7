//! A standalone set of constraints, any subset of which can be solved.

use super::{Goal, MAX_ROUNDS};
use crate::engine::clpfd::{Domain, Fault, Store, domain_of};
use crate::term::{Heap, Term};
use crate::tree::NodeId;

/// The budget for all the trials of one explanation, in the solver's units of work.
const MAX_WORK: u64 = 40_000_000;
/// How many values one trial may try for the variables that are labelled. Labelling can take
/// exponential time, and an explanation needs many trials.
const MAX_CHOICES: u32 = 3_000;
/// A conflict with more constraints than this is too large to be a useful explanation.
const MAX_CONSTRAINTS: usize = 16;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Role {
    /// The program posted it.
    Posted,
    /// It is the equation that a unification made.
    Bound,
    /// It is the equation that labelling chose.
    Chosen,
}

#[derive(Clone)]
pub struct Constraint {
    pub goal: Goal,
    pub role: Role,
    pub step: NodeId,
}

pub struct Problem {
    /// In the order of the branch.
    pub constraints: Vec<Constraint>,
    /// The variables that were to be labelled.
    pub labelled: Vec<Term>,
    work: u64,
}

/// The result of solving a subset of the constraints.
#[derive(Copy, Clone, PartialEq)]
pub enum Trial {
    /// Propagation alone leaves no value, for this variable if it is known.
    Empties(Option<Term>),
    /// Every way to label them fails.
    Exhausted,
    /// There is a solution, or it took too long to tell.
    Open,
}

impl Problem {
    pub fn new(constraints: Vec<Constraint>, labelled: Vec<Term>) -> Problem {
        Problem { constraints, labelled, work: 0 }
    }

    /// Posts some constraints, gives the heap to `look` unless they fail, and undoes it all.
    fn posted<T>(
        &mut self,
        heap: &mut Heap,
        which: &[usize],
        look: impl FnOnce(&mut Problem, &mut Heap) -> T,
    ) -> Result<T, Fault> {
        let mark = heap.mark();
        let mut store = Store::new(heap, MAX_ROUNDS);
        let mut goals = which.iter().map(|&at| &self.constraints[at].goal);
        let posted = goals.try_for_each(|goal| {
            store.constrain(goal.name, &goal.args).and_then(|()| store.propagate())
        });
        let posted = posted.and_then(|()| store.finish());
        self.work += store.work + which.len() as u64;
        let seen = posted.map(|()| look(self, heap));
        heap.rollback_to(mark);
        seen
    }

    /// The domains that some constraints leave to variables; `None` if they fail.
    pub fn domains(
        &mut self,
        heap: &mut Heap,
        which: &[usize],
        vars: &[Term],
    ) -> Option<Vec<Domain>> {
        self.posted(heap, which, |_, heap| vars.iter().map(|&var| domain_of(heap, var)).collect())
            .ok()?
    }

    /// Whether some constraints have no solution. If it `searches`, it labels the variables too.
    pub fn try_out(&mut self, heap: &mut Heap, which: &[usize], searches: bool) -> Trial {
        let mut choices = MAX_CHOICES;
        match self.posted(heap, which, |problem, heap| {
            searches && problem.is_exhausted(heap, &mut choices)
        }) {
            Ok(true) => Trial::Exhausted,
            Err(Fault::Empty(var)) => Trial::Empties(var),
            _ => Trial::Open,
        }
    }

    /// Whether every way to label the variables that have finite domains fails.
    fn is_exhausted(&mut self, heap: &mut Heap, choices: &mut u32) -> bool {
        // For each variable that has been given a value: the heap before, and the values left.
        let mut trail = Vec::new();
        loop {
            let open = self.labelled.iter().filter_map(|&var| Some((var, domain_of(heap, var)?)));
            let open = open.filter(|(_, domain)| domain.is_finite() && domain.value().is_none());
            let Some((var, domain)) = open.min_by_key(|(_, domain)| domain.size()) else {
                return false;
            };
            self.work += self.labelled.len() as u64;
            trail.push((heap.mark(), var, domain));
            loop {
                let Some((mark, var, left)) = trail.last_mut() else { return true };
                if left.is_empty() {
                    trail.pop();
                    continue;
                } else if *choices == 0 || self.work > MAX_WORK {
                    return false;
                }
                let value = Domain::single(left.low().clone());
                (*left, *choices) = (left.intersection(&value.complement()), *choices - 1);
                heap.rollback_to(*mark);
                let mut store = Store::new(heap, MAX_ROUNDS);
                let chosen = store.restrict(*var, &value).and_then(|()| store.finish());
                self.work += store.work;
                match chosen {
                    Ok(()) => break,
                    Err(Fault::Empty(_)) => {}
                    Err(_) => return false,
                }
            }
        }
    }

    /// A minimal unsatisfiable subset of the candidates: it has no solution, but has one if any
    /// member is removed.
    ///
    /// The last constraint of the shortest failing prefix must be a member. It is found by binary
    /// search and kept, and the search continues among the constraints before it.
    pub fn conflict(
        &mut self,
        heap: &mut Heap,
        mut candidates: &[usize],
        searches: bool,
    ) -> Option<Vec<usize>> {
        let mut core = Vec::new();
        let mut fails = |problem: &mut Problem, start: &[usize], core: &[usize]| {
            problem.try_out(heap, &[start, core].concat(), searches) != Trial::Open
        };
        if !fails(self, candidates, &core) {
            return None;
        }
        while !fails(self, &[], &core) {
            let (mut holds, mut failing) = (0, candidates.len());
            while holds + 1 < failing && self.work <= MAX_WORK {
                let middle = usize::midpoint(holds, failing);
                *(if fails(self, &candidates[..middle], &core) {
                    &mut failing
                } else {
                    &mut holds
                }) = middle;
            }
            if self.work > MAX_WORK || core.len() == MAX_CONSTRAINTS {
                return None;
            }
            let (member, before) = candidates[..failing].split_last()?;
            core.insert(0, *member);
            candidates = before;
        }
        Some(core)
    }
}
