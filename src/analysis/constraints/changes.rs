//! Each domain before and after one step.

use indexmap::IndexMap;

use super::{Goal, MAX_ROUNDS};
use crate::engine::By;
use crate::engine::clpfd::{Domain, Fault, State, Store, Strategy, domain_of};
use crate::term::{Addr, Heap, Term};
use crate::tree::{NodeId, Run, Tree};
use crate::unify::Outcome;

/// The maximum number of connected variables examined, so that a huge problem is still shown
/// quickly.
const MAX_NEIGHBOURS: usize = 50_000;
/// The maximum number of labelling alternatives replayed to find out which one a false step was.
const MAX_REPLAYED: usize = 200;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct DomainChange {
    pub name: String,
    /// Such as `1..4\/7`.
    pub before: String,
    /// A domain, a value, or `no value`.
    pub after: String,
}

/// The domains that a step changed, the goal's own variables first. For a false step: the labelling
/// choice, if it made one, and the variable whose domain became empty.
pub fn domain_changes(run: &mut Run, step: NodeId) -> Vec<DomainChange> {
    let (node, Some(parent)) = (*run.tree().node(step), run.tree().parent(step)) else {
        return Vec::new();
    };
    if node.by() != By::Builtin || node.is_speculated() {
        return Vec::new();
    }
    let found = run.inspect(parent, |machine, tree| {
        let goal = Goal::at(machine, tree.node(parent).next)?;
        let before = reachable(&machine.heap, &goal);
        let failed = (node.outcome() != Outcome::True)
            .then(|| replay_false_step(&mut machine.heap, tree, step, &goal));
        Some((before, failed))
    });
    let Some((before, failed)) = found else { return Vec::new() };
    let after: Vec<(Addr, Domain)> = failed.unwrap_or_else(|| {
        let now = |heap: &Heap, (&addr, (var, _)): (&Addr, &(Term, _))| {
            Some((addr, domain_of(heap, *var)?))
        };
        run.inspect(step, |machine, _| {
            before.iter().filter_map(|it| now(&machine.heap, it)).collect()
        })
    });
    let changed = after
        .iter()
        .filter_map(|(addr, new)| Some((before.get(addr).filter(|it| it.1 != *new)?, new)));
    let (vars, texts): (Vec<_>, Vec<_>) =
        changed.map(|((var, old), new)| (*var, (old, new))).unzip();
    let change = |(name, (old, new)): (String, (&Domain, &Domain))| DomainChange {
        name,
        before: old.to_string(),
        after: if new.is_empty() { "no value".into() } else { new.to_string() },
    };
    run.variable_names(parent, &vars).into_iter().zip(texts).map(change).collect()
}

/// The variables that a goal can narrow, with their domains: its own, then those that share a
/// constraint with them, and so on.
fn reachable(heap: &Heap, goal: &Goal) -> IndexMap<Addr, (Term, Domain)> {
    let (mut found, mut terms) = (IndexMap::new(), goal.variables(heap));
    let woken = goal.woken_by().and_then(|_| State::read(heap, goal.args[1]));
    terms.extend(woken.iter().flat_map(|state| state.neighbours(heap)));
    let mut at = 0;
    while let Some(var) = terms.get(at).map(|&term| heap.deref(term)) {
        at += 1;
        if heap.is_var(var) && !found.contains_key(&var.addr()) {
            let state = State::of(heap, var).unwrap_or_else(State::unconstrained);
            if terms.len() < MAX_NEIGHBOURS {
                terms.extend(state.neighbours(heap));
            }
            found.insert(var.addr(), (var, state.domain));
        }
    }
    found
}

/// Replays a false step, to find the variable whose domain it empties.
fn replay_false_step(
    heap: &mut Heap,
    tree: &Tree,
    step: NodeId,
    goal: &Goal,
) -> Vec<(Addr, Domain)> {
    let (top, mut narrowed) = (heap.top(), Vec::new());
    let own = goal.variables(heap).first().map(|var| var.addr());
    let result = match goal.labeling(heap) {
        None => {
            let mut store = Store::new(heap, MAX_ROUNDS);
            store.constrain(goal.name, &goal.args).and_then(|()| store.propagate())
        }
        Some((options, vars)) => {
            let earlier = std::iter::successors(Some(step), |&it| tree.previous_sibling(it));
            let (tries, mark) = (earlier.take(MAX_REPLAYED + 1).count(), heap.mark());
            let (mut number, mut result) = (0, Ok(()));
            for _ in 0..if tries > MAX_REPLAYED { 0 } else { tries } {
                heap.rollback_to(mark);
                let mut store = Store::new(heap, MAX_ROUNDS);
                let decided = Strategy::read(&mut store, options)
                    .and_then(|it| it.decide(&mut store, vars, number));
                narrowed.clear();
                result = decided.and_then(|decision| {
                    let Some(decision) = decision else { return Ok(()) };
                    number = decision.more.unwrap_or(0);
                    narrowed.push((store.heap.deref(decision.var).addr(), decision.values.clone()));
                    store.restrict(decision.var, &decision.values).and_then(|()| store.propagate())
                });
            }
            result
        }
    };
    if let Err(Fault::Empty(var)) = result {
        // An auxiliary variable that the step created for a subexpression cannot be shown.
        let emptied = var.map(|var| var.addr()).filter(|&addr| addr < top).or(own);
        narrowed.extend(emptied.map(|addr| (addr, Domain::default())));
    }
    narrowed
}
