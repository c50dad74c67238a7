//! A reference program, known to be correct, that serves as the oracle in place of the user.

use rustc_hash::FxHashMap;

use super::observed::{Ending, Instance, Observed};
use super::replay::{Behaviour, clause_text, replay, setup};
use super::{Conclusion, Hunt, Question, Reply, own_caller};
use crate::analysis::compare::agreement;
use crate::analysis::generate::Sample;
use crate::analysis::run::{Budget, quiet_machine};
use crate::engine::{Machine, Settings};
use crate::program::{ClauseId, Definition, PredId, Program, Space};
use crate::tree::{Call, CallStatus, Run};

/// The limit on the run that `against` records.
pub(super) const MAX_RECORDED_STEPS: u64 = 1_000_000;
/// A replayed call gets `MIN_STEPS`, plus `STEPS_PER_STEP` for each step that it took in the run.
const MIN_STEPS: u64 = 50_000;
const STEPS_PER_STEP: u64 = 4;
/// A replay collects up to this many more results than the recorded call had.
const SPARE_RESULTS: usize = 500;
const MAX_CLAUSES_COMPARED: usize = 2000;
/// The budget of all replays together, and of the test of what one helper means.
const MAX_STEPS: u64 = 100_000_000;
const STEPS_PER_HELPER: u64 = 2_000_000;

pub struct Model {
    machine: Machine,
    /// Also compare the order of results, their constraints, the output and the database.
    pub(super) is_detailed: bool,
    budget: Budget,
    /// Whether each predicate that has been asked about means what its namesake in the model does.
    same_meaning: FxHashMap<PredId, bool>,
}

/// The run's clauses against the model's.
#[derive(Default)]
struct Compared {
    differing: Vec<ClauseId>,
    /// For each predicate that the model has, those of its clauses that the run does not.
    unmatched: FxHashMap<PredId, Option<Vec<String>>>,
}

impl Model {
    pub fn new(program: &Program, settings: Settings, budget: &Budget) -> Model {
        Model {
            machine: quiet_machine(program.clone(), settings),
            is_detailed: false,
            budget: budget.part(MAX_STEPS),
            same_meaning: FxHashMap::default(),
        }
    }

    /// The model's predicate for one of the run's, unless it was found to mean something else.
    pub(super) fn counterpart(&self, run: &Run, pred: PredId) -> Option<PredId> {
        self.namesake(run, pred).filter(|_| self.same_meaning.get(&pred) != Some(&false))
    }

    /// Decides, once for each predicate, whether a call's predicate means what its namesake does.
    ///
    /// One that the query calls does by definition. So does a helper that both programs call from the
    /// very same clause. Any other helper may share its name by chance, so the two are tested.
    fn check_meaning(&mut self, run: &mut Run, call: Call) {
        let calls = run.calls();
        let Some(pred) = calls.predicate(call) else { return };
        if self.same_meaning.contains_key(&pred) || self.namesake(run, pred).is_none() {
            return;
        }
        let stack = std::iter::once(call).chain(calls.stack(call.0));
        let entry = stack.filter(|&it| calls.predicate(it) == Some(pred)).last().unwrap_or(call);
        let (caller, at) = (own_caller(run, entry), calls.goal_at(entry.0));
        let clause = caller.and_then(|caller| calls.clause_of(caller, entry.0));
        let is_same = clause
            .is_none_or(|clause| self.compare_clauses(run, &[clause]).differing.is_empty())
            || run
                .inspect(entry.0, |machine, _| {
                    let goal = machine.selected(at);
                    Sample::of_goal(&machine.heap, goal)
                })
                .is_some_and(|sample| {
                    let (model, budget) = (&self.machine, self.budget.part(STEPS_PER_HELPER));
                    agreement(
                        &run.machine.program,
                        &model.program,
                        &[sample],
                        model.settings,
                        &budget,
                    )
                    .is_counterpart()
                });
        self.same_meaning.insert(pred, is_same);
    }

    /// The model's predicate of the same name as one of the run's, in the same module if it has that.
    fn namesake(&self, run: &Run, pred: PredId) -> Option<PredId> {
        let (program, own) = (&self.machine.program, run.machine.program.predicate(pred));
        let module = program.find_module(run.machine.program.module(own.module).name);
        let found = module.and_then(|module| program.own(module, own.functor));
        found.or_else(|| program.find(own.functor)).filter(|&pred| {
            let predicate = program.predicate(pred);
            predicate.space == Space::User && predicate.definition == Definition::Clauses
        })
    }

    /// The model's reply. `None` if it lacks the predicate or means another by its name, reaches a limit, or the call behaves
    /// differently when replayed, as one that reads input may.
    pub fn reply(&mut self, run: &mut Run, question: &Question) -> Option<Reply> {
        self.check_meaning(run, question.call);
        let (call, observed) = (question.call, &question.observed);
        let pred = run.calls().predicate(call)?;
        let counterpart = self.counterpart(run, pred)?;
        let taken = u64::from(run.calls().last_step(call).0 - call.0.0);
        let max_steps = match observed.ending {
            // The model counts as terminating where the call did not only if it needs far fewer
            // steps.
            Ending::Endless => taken / STEPS_PER_STEP,
            _ => MIN_STEPS + taken.min(MAX_RECORDED_STEPS) * STEPS_PER_STEP,
        };
        let settings = Settings { max_steps, ..self.machine.settings };
        let most = observed.results.len() + SPARE_RESULTS;
        let goals = setup(run, call, false)?;
        let right = replay(
            &self.machine.program,
            counterpart,
            settings,
            &goals,
            observed,
            most,
            &self.budget,
        )?;
        let reply = compare(question, &right)?;
        let looks_closer = self.is_detailed || observed.database.is_some();
        if observed.ending == Ending::Endless || reply == Reply::Right && !looks_closer {
            return Some(reply);
        }
        let goals = setup(run, call, true)?;
        let again =
            replay(&run.machine.program, pred, settings, &goals, observed, most, &self.budget)?;
        let reply = match reply {
            Reply::Right => self.compare_closely(question, &again, &right),
            _ => reply,
        };
        repeats(observed, &again).then_some(reply)
    }

    /// For calls with the same results, compares their side effects and, if `is_detailed`, their
    /// order.
    fn compare_closely(&self, question: &Question, ours: &Behaviour, right: &Behaviour) -> Reply {
        let mut pairs = ours.results.iter().zip(&right.results).zip(&question.steps);
        let first = pairs.find(|((ours, right), _)| self.is_detailed && ours != right);
        let effects_differ =
            ours.database != right.database || self.is_detailed && ours.output != right.output;
        match first {
            Some(((ours, right), &step)) if ours.goal == right.goal => Reply::Wrong(step),
            Some(_) => Reply::Missing,
            None if effects_differ && right.ending != Ending::Endless => Reply::Missing,
            None => Reply::Right,
        }
    }

    /// The texts of a predicate's clauses in the model.
    fn clauses_of(&mut self, run: &Run, pred: PredId) -> Option<Vec<String>> {
        let clauses = self.machine.program.predicate(self.counterpart(run, pred)?).clauses();
        let clauses: Vec<_> = clauses.take(MAX_CLAUSES_COMPARED).collect();
        Some(clauses.into_iter().map(|clause| clause_text(&mut self.machine, clause)).collect())
    }

    /// Decides which clause is at fault, by ruling out those that the model has too. If none is
    /// left, the comparison was too lenient: this returns `None`, and the hunt restarts from its
    /// last fault with `is_detailed` set.
    pub fn settle(
        &mut self,
        hunt: &mut Hunt,
        run: &mut Run,
        found: Conclusion,
    ) -> Option<Conclusion> {
        let mut candidates = found.findings.candidates(run);
        candidates.retain(|&clause| run.machine.program.clause(clause).number.is_some());
        let Compared { differing, unmatched } = self.compare_clauses(run, &candidates);
        let left_over = |pred| unmatched.get(&pred).and_then(Option::as_ref).map(Vec::len);
        let left_by = |clause| left_over(run.machine.program.clause(clause).pred);
        let lacks = found.call.and_then(|call| left_over(run.calls().predicate(call)?)) > Some(0);
        let is_alike = differing.len() < candidates.len();
        candidates.retain(|clause| differing.contains(clause));
        let known = candidates.iter().find(|&&clause| left_by(clause).is_some());
        let is_only = matches!(differing[..], [only] if matches!(left_by(only), Some(0 | 1)));
        let undefined = self.undefined_call(run, &found);
        match known.or(candidates.first().filter(|_| !lacks)).copied() {
            Some(_) if !is_alike && !is_only => Some(found),
            Some(clause) => {
                let reason = "it is the only clause here that the correct program does not have";
                Some(found.findings.naming(run, Some(clause), is_only.then_some(reason)))
            }
            None if lacks => {
                let reason = "the correct program has all of its clauses, and more";
                Some(found.findings.naming(run, None, Some(reason)))
            }
            None if undefined.is_some() => undefined.map(|call| found.lacking(run, call)),
            None if self.is_detailed => {
                let note = "the correct program has the same clauses: their order may be at fault";
                Some(Conclusion { certain: false, report: found.report.note(note), ..found })
            }
            None => {
                self.start_again(hunt);
                None
            }
        }
    }

    /// The call that raised the error, if only the model has its predicate.
    fn undefined_call(&self, run: &Run, found: &Conclusion) -> Option<Call> {
        let calls = run.calls();
        let CallStatus::Raised(step) = calls.status(found.call?) else { return None };
        let call = calls.of_step(step).filter(|&call| calls.predicate(call).is_none())?;
        self.machine.program.find(calls.functor(call)?).map(|_| call)
    }

    fn compare_clauses(&mut self, run: &mut Run, clauses: &[ClauseId]) -> Compared {
        let mut compared = Compared::default();
        // Of two equal clauses, the later is the one too many.
        for &clause in std::collections::BTreeSet::from_iter(clauses) {
            let pred = run.machine.program.clause(clause).pred;
            let text = clause_text(&mut run.machine, clause);
            let theirs =
                compared.unmatched.entry(pred).or_insert_with(|| self.clauses_of(run, pred));
            match theirs.iter().flatten().position(|it| *it == text).zip(theirs.as_mut()) {
                Some((at, theirs)) => _ = theirs.swap_remove(at),
                None => compared.differing.push(clause),
            }
        }
        compared
    }

    pub(super) fn start_again(&mut self, hunt: &mut Hunt) {
        self.is_detailed = true;
        *hunt = Hunt { is_thorough: true, ..Hunt::at(hunt.progress.fault) };
    }
}

/// The reply by results alone, in any order.
fn compare(question: &Question, right: &Behaviour) -> Option<Reply> {
    let Observed { results, ending, .. } = &question.observed;
    let mut unused: Vec<_> = right.results.iter().collect();
    for (result, &step) in results.iter().zip(&question.steps) {
        let Some(at) = unused.iter().position(|right| right.goal == result.goal) else {
            return (right.ending == Ending::Complete).then_some(Reply::Wrong(step));
        };
        unused.swap_remove(at);
    }
    let lacks = match (ending, &right.ending) {
        (Ending::Unknown, _) => false,
        (Ending::Endless, Ending::Unknown | Ending::Endless) => {
            results.is_empty() && !unused.is_empty()
        }
        _ if !unused.is_empty() => true,
        (ours, theirs) if ours == theirs => false,
        // The model may only lack what the call needs, such as a global variable.
        (_, Ending::Raised(kind)) if kind == "existence_error" => return None,
        (_, Ending::Complete | Ending::Raised(_)) => true,
        _ => return None,
    };
    Some(if lacks { Reply::Missing } else { Reply::Right })
}

/// Whether a call that was made again gave what the record has.
fn repeats(observed: &Observed, again: &Behaviour) -> bool {
    let recurs = |result: &Instance| again.results.iter().any(|again| again.goal == result.goal);
    observed.results.iter().all(recurs)
        && (observed.ending != Ending::Complete || again.results.len() == observed.results.len())
}
