//! What records of a few tests show: their diagnoses, and the calls that nothing answered.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::analysis::run::{Budget, cost};
use crate::analysis::testing::{Status, TestResult};
use crate::engine::{By, why_missing};
use crate::program::PredId;
use crate::report::Report;
use crate::term::{Functor, Place, Span};
use crate::tree::{Call, CallStatus, Run, Tree};
use crate::unify::Outcome;

/// So many of the quickest failing tests are recorded, and twice as many that pass.
const RECORDED: usize = 4;
const MAX_STEPS: u64 = 50_000;
/// No more of a record is read, and no more calls of one predicate are kept.
const MAX_NODES: usize = 20_000;
const MAX_CALLS: usize = 16;
const MAX_ARGUMENT: usize = 60;

/// A call without an answer, though every call of the user's that it made had one.
pub struct DeadEnd {
    pub goal: String,
    /// No head matched it.
    pub is_unmatched: bool,
    /// In how many of the failing tests that were recorded its predicate has such a call.
    pub tests: usize,
}

#[derive(Default)]
pub struct Observed {
    /// How many failing tests were recorded.
    pub tests: usize,
    pub diagnoses: Vec<Report>,
    /// The predicates that were called and do not exist, with where.
    pub unknown: IndexMap<Functor, Option<Span>>,
    pub dead_ends: IndexMap<PredId, DeadEnd>,
    /// The predicates that have dead ends in tests that pass.
    pub may_fail: FxHashSet<PredId>,
    /// The arguments of calls in failing tests, those without an answer first. `None` is unbound.
    pub calls: IndexMap<PredId, IndexSet<Vec<Option<String>>>>,
}

impl Observed {
    pub fn of(results: &[TestResult], budget: &Budget) -> Observed {
        let mut observed = Observed::default();
        let mut results: Vec<_> =
            results.iter().filter(|it| it.endless || it.steps <= MAX_STEPS).collect();
        results.sort_by_key(|result| result.steps);
        let with =
            |status| results.iter().filter(move |it| it.status == status && !budget.is_over());
        let is_worth = |(at, result): &(usize, &&TestResult)| *at < 2 || !result.endless;
        for (_, result) in with(Status::Failed).enumerate().filter(is_worth).take(RECORDED) {
            let Some((mut run, diagnosis)) = result.examine() else { continue };
            budget.spend(cost(&run.machine));
            observed.tests += 1;
            observed.diagnoses.extend(diagnosis.map(|it| it.report));
            observed.read_failing(&mut run);
        }
        for (run, _) in with(Status::Passed).rev().take(2 * RECORDED).filter_map(|it| it.examine())
        {
            budget.spend(cost(&run.machine));
            let calls = run.calls();
            let dead = own_calls(&run).into_iter().filter(|&(call, _)| is_dead_end(&run, call));
            observed.may_fail.extend(dead.filter_map(|(call, _)| calls.predicate(call)));
        }
        observed
    }

    fn read_failing(&mut self, run: &mut Run) {
        let (calls, tree) = (run.calls(), run.tree());
        let raised = tree
            .nodes_from(Tree::ROOT)
            .rev()
            .take(MAX_NODES)
            .filter(|(_, it)| it.by() == By::Raise);
        for call in raised.filter_map(|(step, _)| calls.at(tree.parent(step)?)) {
            let functor = calls.functor(call).filter(|&it| why_missing(it).is_none());
            if let Some(functor) = functor.filter(|_| calls.predicate(call).is_none()) {
                // The query's text is not among the sources that suspects are shown in.
                let sources = &run.machine.program.sources;
                let span =
                    calls.span(call).filter(|it| sources.file(it.file).place == Place::Program);
                let known = self.unknown.entry(functor).or_default();
                *known = known.or(span);
            }
        }
        let mut own = own_calls(run);
        own.sort_by_cached_key(|&(call, _)| {
            (!is_dead_end(run, call), run.calls().results(call).next().is_some())
        });
        let mut counted = FxHashSet::default();
        for (call, pred) in own {
            if is_dead_end(run, call) && counted.insert(pred) {
                let tree = run.tree();
                let matches = |&step: &_| {
                    matches!(tree.node(step).by(), By::Clause(_))
                        && tree.node(step).outcome() == Outcome::True
                };
                let is_unmatched = !tree.children(call.0).iter().any(matches);
                let goal = run.goal_text(call, call.0, MAX_ARGUMENT);
                self.dead_ends
                    .entry(pred)
                    .or_insert(DeadEnd { goal, is_unmatched, tests: 0 })
                    .tests += 1;
            }
            let known = self.calls.entry(pred).or_default();
            if known.len() < MAX_CALLS / RECORDED * self.tests {
                known.insert(arguments(run, call));
            }
        }
    }
}

/// The calls of the user's predicates.
pub fn own_calls(run: &Run) -> Vec<(Call, PredId)> {
    let (calls, nodes) = (run.calls(), run.tree().nodes_from(Tree::ROOT).take(MAX_NODES));
    let own = nodes.filter_map(|(node, _)| calls.at(node)).filter(|&call| calls.is_own(call));
    own.filter_map(|call| Some((call, calls.predicate(call)?))).collect()
}

fn is_dead_end(run: &Run, call: Call) -> bool {
    let calls = run.calls();
    let has_failed = |call| {
        calls.results(call).next().is_none()
            && matches!(calls.status(call), CallStatus::Failed | CallStatus::Wrong)
    };
    has_failed(call)
        && !calls.callees(Some(call)).take(64).any(|it| calls.is_own(it) && has_failed(it))
}

fn arguments(run: &mut Run, call: Call) -> Vec<Option<String>> {
    run.inspect(call.0, |machine, tree| {
        let goal = machine.selected(tree.node(call.0).next);
        let args = machine.heap.args(goal).to_vec();
        let text = |arg| {
            machine.heap.is_ground(arg).then_some(())?;
            machine.writer().spaced(true).priority(999).write_if_fits(arg, MAX_ARGUMENT)
        };
        args.into_iter().map(text).collect()
    })
}
