//! The slice of a failure: goals that cannot hold together, found by leaving out one after another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewrite::{Goal, Plan, Rewritten};
use super::subject::{Subject, Trial};
use crate::analysis::Diagnosis;
use crate::analysis::run::{Budget, cost};
use crate::engine::Stop;
use crate::program::{PredId, Program, Style};
use crate::report::{Report, ReportKind, Severity, Slice};
use crate::term::{Origin, Place, Span};
use crate::tree::{Run, Tree};

/// With fewer goals a search is wider, so a trial gets this multiple of the cost of the whole
/// program's search, and `SPARE_STEPS` more.
const HEADROOM: u64 = 30;
const SPARE_STEPS: u64 = 3000;
const MAX_TRIAL_STEPS: u64 = 2_000_000;
/// All trials together may cost as much as this many that run out.
const FULL_TRIALS: u64 = 12;
/// Which goals remain depends on the order of leaving them out, so several orders are tried.
const ORDERS: usize = 5;
/// A goal that was called this often is part of a search, and not of a calculation.
const CALLS_IN_A_SEARCH: usize = 3;

pub fn add(run: &mut Run, subject: &Subject, diagnosis: &mut Diagnosis, budget: &Budget) {
    let Some((goals, is_minimal)) = smallest(subject, cost(&run.machine), budget) else { return };
    let program = &subject.program;
    let spans = |is_kept: bool| -> Vec<Span> {
        let goals = goals.iter().filter(|goal| goal.is_kept == is_kept);
        goals.filter_map(|goal| program.sources.span(goal.origin)).collect()
    };
    let (kept, struck) = (spans(true), spans(false));
    let clauses = goals
        .iter()
        .map(|goal| goal.clause.map_or(Some(run.query.span), |it| program.clause(it).span));
    // The clause in which the most goals are needed is where they conflict.
    let needed_in =
        |goal: &Goal| goals.iter().filter(|it| it.is_kept && it.clause == goal.clause).count();
    let Some(last) = goals.iter().filter(|goal| goal.is_kept).max_by_key(|it| needed_in(it)) else {
        return;
    };
    let conflict: Vec<_> = goals.iter().filter(|it| it.clause == last.clause).copied().collect();
    // That the goals after a failure do not matter goes without saying.
    let skips_a_goal = conflict.iter().rev().skip_while(|it| !it.is_kept).any(|it| !it.is_kept);
    let count = needed_in(last);
    let has_lead = !diagnosis.report.proposals.is_empty() || !diagnosis.report.help.is_empty();
    // Where no goal is spared, only a diagnosis that blames a helper, with no advice, gives way.
    let blamed = diagnosis.report.span();
    let mut places = conflict.iter().filter_map(|goal| program.sources.span(goal.origin));
    let blames_helper = !places.any(|span| blamed.is_some_and(|blamed| span.contains(blamed)));
    let leads = count >= if has_lead || !skips_a_goal { 3 } else { 2 }
        && (count < conflict.len() || blames_helper && !has_lead)
        && is_search(run, &conflict);
    if leads {
        let span = program.sources.span(last.origin);
        let furthest = format!("the furthest failure: {}", diagnosis.report.message);
        lead_with_conflict(diagnosis, span, count, is_minimal, program, &kept);
        if !skips_a_goal {
            // The slice has ruled out little, so the helper is still a suspect.
            diagnosis.report.notes.push(furthest);
            diagnosis.related.splice(
                ..0,
                blamed.filter(|it| program.sources.file(it.file).place == Place::Program),
            );
        }
    }
    let claim = match struck.is_empty() {
        true => "none of these goals could be left out",
        false => "without the struck goals the query still fails, so changing them cannot help",
    };
    let mut slice = Slice::new(claim, kept, struck, clauses.flatten());
    slice.is_shown = leads || skips_a_goal && count > 1;
    diagnosis.report.slice = Some(slice.into());
}

fn lead_with_conflict(
    diagnosis: &mut Diagnosis,
    last: Option<Span>,
    count: usize,
    is_minimal: bool,
    program: &Program,
    kept: &[Span],
) {
    let claim = format!("{count} goals cannot hold together");
    let mut report = Report::new(Severity::Error, ReportKind::ConflictingGoals, claim)
        .at(last, "no solution of the others satisfies this one");
    if is_minimal {
        report = report.note("without any one of them, the others have a solution");
    }
    let report =
        report.help("look for the mistake in the goals of the slice, or in what they call");
    let earlier = std::mem::replace(&mut diagnosis.report, report);
    diagnosis.report.proposals = earlier.proposals;
    let in_program = |span: &Span| program.sources.file(span.file).place == Place::Program;
    let others = kept.iter().rev().copied().filter(|&span| Some(span) != last);
    diagnosis.related = others.filter(in_program).collect();
}

/// Whether one of the goals that are kept was tried for several solutions of the earlier ones.
fn is_search(run: &Run, goals: &[Goal]) -> bool {
    let kept = goals.iter().filter(|goal| goal.is_kept);
    let mut counts: FxHashMap<_, _> = kept.map(|goal| (goal.origin, 0)).collect();
    let (tree, calls) = (run.tree(), run.calls());
    for (id, _) in tree.nodes_from(Tree::ROOT).filter(|(_, it)| it.is_live() && it.leaf().is_none())
    {
        counts.entry(run.machine.written(calls.goal_at(id)).origin()).and_modify(|it| *it += 1);
    }
    counts.values().any(|&count| count >= CALLS_IN_A_SEARCH)
}

/// The goals that may be left out, each marked as kept or not, for the smallest slice that was found.
/// Also says whether the query is known not to fail without any one of those that are kept.
fn smallest(subject: &Subject, run_cost: u64, budget: &Budget) -> Option<(Vec<Goal>, bool)> {
    let limit = |cost: u64| (cost.saturating_mul(HEADROOM) + SPARE_STEPS).min(MAX_TRIAL_STEPS);
    let budget = budget.part(limit(run_cost) * FULL_TRIALS + MAX_TRIAL_STEPS / 10);
    let nothing = FxHashSet::default();
    let whole = subject.try_out(&Plan::Generalise(&nothing), limit(run_cost), &budget)?;
    matches!(whole.end, Stop::Exhausted).then_some(())?;
    let mut order = removable(&subject.program, &whole);
    let search = Search { subject, whole: &whole, steps: limit(whole.cost), budget: &budget };
    let (mut best, mut random) = (None::<(Vec<Goal>, bool)>, fastrand::Rng::with_seed(0));
    let size = |goals: &[Goal]| goals.iter().filter(|goal| goal.is_kept).count();
    for round in 0..ORDERS {
        // Leaving out the last goal first keeps each search as narrow as it can be.
        match round {
            0 | 1 => order.chunk_by_mut(|a, b| a.clause == b.clause).for_each(<[Goal]>::reverse),
            _ => random.shuffle(&mut order),
        }
        let found = search.minimise(&order);
        if best.as_ref().is_none_or(|best| size(&found.0) < size(&best.0)) {
            best = Some(found);
        }
        if best.as_ref().is_some_and(|best| size(&best.0) <= 2 || size(&best.0) == order.len()) {
            break;
        }
    }
    best.filter(|_| !budget.is_cancelled())
}

struct Search<'a> {
    subject: &'a Subject,
    /// The trial with every goal.
    whole: &'a Trial,
    steps: u64,
    budget: &'a Budget,
}

impl Search<'_> {
    /// Leaves out each goal in turn, for good if the query still fails.
    fn minimise(&self, order: &[Goal]) -> (Vec<Goal>, bool) {
        let (mut removed, mut latest) = (FxHashSet::default(), None::<Trial>);
        // The goals without which the query had an answer.
        let mut needed = FxHashSet::default();
        for &Goal { origin, .. } in order {
            let goals = &latest.as_ref().unwrap_or(self.whole).rewritten.goals;
            if goals.iter().all(|goal| goal.origin != origin) {
                continue;
            }
            removed.insert(origin);
            match self.subject.try_out(&Plan::Generalise(&removed), self.steps, self.budget) {
                Some(trial) if matches!(trial.end, Stop::Exhausted) => latest = Some(trial),
                trial => {
                    needed.extend(
                        trial
                            .filter(|it| matches!(it.end, Stop::Answer) && !it.rewritten.has_guards)
                            .map(|_| origin),
                    );
                    removed.remove(&origin);
                }
            }
        }
        let last = latest.as_ref().unwrap_or(self.whole);
        let program = &self.subject.program;
        let mut goals = last.rewritten.goals.clone();
        goals.retain(|goal| goal.is_conjunct && order.iter().any(|it| it.origin == goal.origin));
        for goal in &mut goals {
            goal.is_kept |=
                goal.clause.is_some_and(|it| last.ran_whole.contains(&program.clause(it).pred));
        }
        let is_minimal = goals.iter().all(|goal| !goal.is_kept || needed.contains(&goal.origin));
        (goals, is_minimal)
    }
}

/// The goals that a slice chooses among. Recursive predicates and grammar rules stay whole, since a
/// part of one explains little.
fn removable(program: &Program, whole: &Trial) -> Vec<Goal> {
    let mut recursive = FxHashMap::default();
    let mut is_removable = |goal: &Goal| {
        let is_written =
            matches!(program.sources.place(goal.origin), Some(Place::Program | Place::Query));
        let clause = goal.clause.map(|id| program.clause(id));
        goal.is_conjunct
            && is_written
            && clause.is_none_or(|clause| {
                let pred = clause.pred;
                clause.style == Style::Plain
                    && clause.span.is_some()
                    && !clause.expanded
                    && !whole.ran_whole.contains(&pred)
                    && !*recursive
                        .entry(pred)
                        .or_insert_with(|| is_recursive(&whole.rewritten, pred))
            })
    };
    let mut seen = FxHashSet::<Origin>::default();
    let goals = whole.rewritten.goals.iter().copied();
    goals.filter(|goal| is_removable(goal) && seen.insert(goal.origin)).collect()
}

fn is_recursive(rewritten: &Rewritten, pred: PredId) -> bool {
    let (mut reached, mut todo) = (FxHashSet::default(), vec![pred]);
    while let Some(caller) = todo.pop() {
        let callees = rewritten.calls.iter().filter(|call| call.0 == caller).map(|call| call.1);
        todo.extend(callees.filter(|&callee| reached.insert(callee)));
    }
    reached.contains(&pred)
}
