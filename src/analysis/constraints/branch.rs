//! Extracts the constraint problem that the steps of one branch have posted.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Goal;
use super::problem::{Constraint, Problem, Role};
use crate::engine::{By, Machine, Resolvent};
use crate::program::Pc;
use crate::term::{Addr, Heap, Tag, Term};
use crate::tree::{NodeId, Tree};

/// What the steps did, collected before the heap is modified.
#[derive(Default)]
struct Branch {
    /// For each watched variable that was bound: the step, and its cell before.
    bindings: FxHashMap<Addr, (NodeId, Term)>,
    /// Those that the solver bound, or whose binding woke it.
    solved: Vec<Addr>,
    posted: Vec<(NodeId, Resolvent)>,
    equations: Vec<Constraint>,
    /// The steps of labelling, and the goals that started it.
    choices: FxHashSet<NodeId>,
    labelings: Vec<Resolvent>,
}

impl Branch {
    /// Notes the watched variables that a true step bound, and gives them.
    fn note_bindings(&mut self, heap: &Heap, tree: &Tree, step: NodeId) -> Vec<Addr> {
        let is_bound = |&(addr, old): &(Addr, Term)| {
            old.tag() == Tag::Unbound
                && old.has(Term::WATCHED)
                && heap.cell(addr).tag() != Tag::Unbound
        };
        let bound = tree.changes(step).iter().map(|it| (it.addr, it.old)).filter(is_bound);
        self.bindings.extend(bound.clone().map(|(addr, old)| (addr, (step, old))));
        bound.map(|(addr, _)| addr).collect()
    }

    /// Notes the unification that woke a goal, if one did.
    fn note_waking(&mut self, heap: &Heap, goal: &Goal) -> Option<()> {
        let var = goal.woken_by()?;
        let (step, goal) =
            (self.bindings.get(&var.addr())?.0, Goal::equation(var, heap.cell(var.addr())));
        self.equations.push(Constraint { goal, role: Role::Bound, step });
        self.solved.push(var.addr());
        Some(())
    }

    fn follow(machine: &mut Machine, tree: &Tree, last: NodeId) -> Branch {
        let (mut branch, mut steps) = (Branch::default(), tree.ancestors(last).collect::<Vec<_>>());
        steps.reverse();
        for pair in steps.windows(2) {
            let (at, step) = (machine.settled(tree.node(pair[0]).next), pair[1]);
            let bound = if step == last {
                Vec::new()
            } else {
                branch.note_bindings(&machine.heap, tree, step)
            };
            let goal = (tree.node(step).by() == By::Builtin).then(|| Goal::at(machine, at));
            let Some(goal) = goal.flatten() else { continue };
            branch.solved.extend(bound);
            if goal.labeling(&mut machine.heap).is_some() {
                branch.choices.insert(step);
                branch
                    .labelings
                    .extend((at.pc != Pc::WOKEN || machine.woken_by(at).is_some()).then_some(at));
            } else if goal.woken_by().is_none() {
                branch.posted.push((step, at));
            }
            // One unification may bind several variables, and the step may fail before all their
            // goals have run.
            let waiting = machine.goals(at).take_while(|it| it.pc == Pc::WOKEN);
            for at in waiting.take(if step == last { usize::MAX } else { 1 }).collect::<Vec<_>>() {
                Goal::at(machine, at).and_then(|goal| branch.note_waking(&machine.heap, &goal));
            }
        }
        branch
    }
}

/// The problem posted on the branch to `last`, and its labelling goals. The heap must be at the
/// parent of `last`. This unbinds the constrained variables, so the caller must roll back.
pub fn problem_of(machine: &mut Machine, tree: &Tree, last: NodeId) -> (Problem, Vec<Resolvent>) {
    let Branch { bindings, solved, posted, equations: mut constraints, choices, labelings } =
        Branch::follow(machine, tree, last);
    let value = |&addr: &Addr| (addr, machine.heap.deref(machine.heap.cell(addr)));
    let values: FxHashMap<_, _> = solved.iter().map(value).collect();
    solved.iter().for_each(|addr| machine.heap.set(*addr, bindings[addr].1));
    for (step, at) in posted {
        constraints.extend(Goal::at(machine, at).map(|goal| Constraint {
            goal,
            role: Role::Posted,
            step,
        }));
    }
    let mut labelled = Vec::new();
    for &at in &labelings {
        let list = Goal::at(machine, at).and_then(|goal| goal.labeling(&mut machine.heap));
        labelled.extend(list.iter().flat_map(|&(_, vars)| machine.heap.variables(vars)));
    }
    for &var in &labelled {
        if let Some(&(step, _)) = bindings.get(&var.addr()).filter(|it| choices.contains(&it.0)) {
            let goal = Goal::equation(var, values[&var.addr()]);
            constraints.push(Constraint { goal, role: Role::Chosen, step });
        }
    }
    constraints.sort_by_key(|it| it.step);
    let vars: Vec<_> = constraints.iter().flat_map(|it| it.goal.variables(&machine.heap)).collect();
    vars.iter().chain(&labelled).for_each(|&var| machine.heap.set_domain(var, None));
    (Problem::new(constraints, labelled), labelings)
}
