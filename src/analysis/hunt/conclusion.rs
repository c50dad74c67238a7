//! The result of a hunt: the faulty clause, or the predicate that lacks a clause, and why.

use super::suspects::{Fault, Suspect, clause_used, commits, fills};
use crate::engine::{By, NodeId};
use crate::program::{ClauseId, PredId};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Span;
use crate::tree::{Call, CallStatus, Run, Tree};
use crate::unify::Outcome;

const WIDTH: usize = 120;
/// The maximum number of a predicate's clauses examined, and of those marked in the report.
const MAX_TRIES: usize = 256;
const MAX_MARKED: usize = 6;

#[derive(Clone, Debug)]
pub struct Conclusion {
    /// The call that is wrong though all that it called was right; `None` for the query.
    pub call: Option<Call>,
    /// The step that shows it best.
    pub step: NodeId,
    pub pred: Option<PredId>,
    /// `None` if the predicate lacks a clause.
    pub clause: Option<ClauseId>,
    /// No other clause can be the one at fault.
    pub certain: bool,
    /// The predicates of the calls below it that were not judged. The fault may be in them instead.
    pub unjudged: Vec<PredId>,
    /// What the call did wrong, as the report words it. Empty if the query is at fault.
    pub symptom: String,
    pub report: Report,
    pub(super) findings: Findings,
}

/// The state of the hunt when no question is left.
#[derive(Clone, Debug)]
pub struct Findings {
    pub fault: Fault,
    /// A callee that should never have been made.
    pub bad_call: Option<Call>,
    /// The callees that were skipped. `is_partial` says that others were never examined.
    pub skipped: Vec<Suspect>,
    pub is_partial: bool,
    pub has_callees: bool,
}

/// What became of one clause in a call.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
struct Try {
    clause: ClauseId,
    step: NodeId,
    status: Tried,
}

/// For a missing answer, earlier variants are more likely to be the fault.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
enum Tried {
    /// An exception or a limit ended the call in it.
    Ended,
    /// Its body failed at this call.
    Failed(std::cmp::Reverse<usize>, Call),
    Answered,
    Unmatched,
    Cut,
}

/// The calls that run clauses for `call`: itself, and those that fill its table.
fn workers(run: &Run, call: Call) -> Vec<Call> {
    let calls = run.calls();
    let fills = calls.callees(Some(call)).take(MAX_TRIES).take_while(|&it| fills(calls, it));
    [call].into_iter().chain(fills).collect()
}

fn tries(run: &Run, call: Call) -> Vec<Try> {
    let (tree, calls, mut tries) = (run.tree(), run.calls(), Vec::new());
    for worker in workers(run, call) {
        let ended = matches!(calls.status(worker), CallStatus::Raised(_) | CallStatus::Stopped);
        let last = calls.last_step(worker);
        let steps = std::iter::successors(tree.first_child(worker.0), |&it| tree.next_sibling(it));
        for step in steps.take(MAX_TRIES).filter(|&step| !tree.node(step).is_speculated()) {
            let end = tree.leaving(step, NodeId(last.0 + 1));
            let (By::Clause(clause) | By::Pruned(Some(clause))) = tree.node(step).by() else {
                continue;
            };
            let is_inside = |node: &NodeId| (step..end).contains(node);
            let body = calls.callees(Some(worker)).take(MAX_TRIES).filter(|it| is_inside(&it.0));
            let depth = |call: &Call| calls.in_proof_of(call.0).callees(Some(worker)).count();
            let status = match () {
                _ if tree.node(step).is_pruned() => Tried::Cut,
                _ if tree.node(step).outcome() != Outcome::True => Tried::Unmatched,
                _ if ended && end > last => Tried::Ended,
                _ if calls.results(worker).take(MAX_TRIES).any(|it| is_inside(&it)) => {
                    Tried::Answered
                }
                _ => (body.map(|it| Tried::Failed(std::cmp::Reverse(depth(&it)), it)).min())
                    .unwrap_or(Tried::Answered),
            };
            tries.push(Try { clause, step, status });
        }
    }
    tries
}

impl Findings {
    /// The clause that made the call that should not have been, or that gave the wrong result.
    fn shown_wrong(&self, run: &Run) -> Option<ClauseId> {
        let calls = run.calls();
        let Some(bad) = self.bad_call else {
            return clause_used(run, self.fault.call?, self.fault.result?);
        };
        let caller = calls.stack(bad.0).find(|&it| calls.is_own(it))?;
        calls.clause_of(caller, bad.0)
    }

    /// The clauses that may be at fault, the likeliest first.
    pub fn candidates(&self, run: &Run) -> Vec<ClauseId> {
        let (program, calls) = (&run.machine.program, run.calls());
        let mut clauses = Vec::from_iter(self.shown_wrong(run));
        let mut tried: Vec<_> = self.fault.call.iter().flat_map(|&call| tries(run, call)).collect();
        tried.sort_by_key(|it| it.status);
        clauses.extend(tried.iter().map(|it| it.clause));
        for call in self.fault.call.into_iter().chain(self.skipped.iter().map(|it| it.call)) {
            let written = calls.predicate(call).map(|pred| program.predicate(pred).clauses());
            clauses.extend(written.into_iter().flatten().take(MAX_TRIES));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        clauses.retain(|&clause| seen.insert(clause));
        clauses
    }

    pub fn conclude(self, run: &mut Run) -> Conclusion {
        let tried = self.fault.call.iter().flat_map(|&call| tries(run, call));
        let furthest = tried.filter(|it| it.status < Tried::Answered).min_by_key(|it| it.status);
        let clause = self.shown_wrong(run).or(furthest.map(|it| it.clause));
        self.naming(run, clause, None)
    }

    /// The conclusion that blames `clause`, or a missing clause if it is `None`. A `reason` makes
    /// it certain.
    pub fn naming(
        self,
        run: &mut Run,
        clause: Option<ClauseId>,
        reason: Option<&str>,
    ) -> Conclusion {
        let Fault { call, result, .. } = self.fault;
        let program = &run.machine.program;
        let pred = clause.map(|it| program.clause(it).pred);
        let pred = pred.or_else(|| run.calls().predicate(call?));
        let tried: Vec<_> = call.iter().flat_map(|&call| tries(run, call)).collect();
        let is_shown = clause.is_some() && clause == self.shown_wrong(run);
        // Earlier clauses that would have kept this one from running if they had reached their cut.
        let guards = tried.iter().take_while(|it| Some(it.clause) != clause);
        let guards: Vec<_> = guards.filter(|it| is_shown && commits(program, it.clause)).collect();
        let ended = tried.iter().any(|it| Some(it.clause) == clause && it.status == Tried::Ended);
        let is_sure = (is_shown || ended) && guards.is_empty() && self.skipped.is_empty();
        let certain = reason.is_some() || is_sure && !self.is_partial;

        let symptom =
            call.map(|call| self.symptom(run, call) + self.callees_cleared()).unwrap_or_default();
        let mut report = self.claim(run, pred, clause, certain, &symptom);
        let others = tried.iter().filter(|it| result.is_none() || guards.contains(it));
        for it in others.take(MAX_MARKED) {
            let (span, words) = it.in_words(run);
            report = report.also(span, words);
        }
        report.notes.extend(reason.map(String::from));
        if reason.is_none() {
            report.notes.extend(self.doubts(run, !guards.is_empty()));
        }
        let step = tried.iter().find(|it| Some(it.clause) == clause).map(|it| it.step);
        let step = step.filter(|&step| run.tree().node(step).is_live());
        let step = step.or(call.map(|call| call.0)).unwrap_or(Tree::ROOT);
        let skipped = self.skipped.iter().filter(|_| !certain);
        let unjudged: indexmap::IndexSet<_> =
            skipped.filter_map(|it| run.calls().predicate(it.call)).collect();
        let unjudged = unjudged.into_iter().collect();
        Conclusion { call, step, pred, clause, certain, unjudged, symptom, report, findings: self }
    }

    /// What the call did that it should not have.
    fn symptom(&self, run: &mut Run, call: Call) -> String {
        let goal = run.goal_text(call, call.0, WIDTH);
        if let Some(bad) = self.bad_call {
            return format!(
                "`{goal}` calls `{}`, which it should not",
                run.goal_text(bad, bad.0, WIDTH)
            );
        } else if let Some(result) = self.fault.result {
            let variables = run.goal_variables(call);
            let bound = run.bindings_at(&variables, result, WIDTH).into_iter();
            let bound = bound.map(|(name, it)| format!("{name} = {}", it.text));
            let bound: Vec<_> = bound.chain(run.domains_at(&variables, result)).collect();
            return match bound.is_empty() {
                true => format!("`{goal}` succeeds"),
                false => format!("`{goal}` gives `{}`", bound.join(", ")),
            };
        }
        match run.calls().status(call) {
            CallStatus::Failed | CallStatus::Wrong => format!("`{goal}` has no answer"),
            CallStatus::Stopped => format!("`{goal}` does not end"),
            CallStatus::Raised(step) => match run.thrown(step, WIDTH) {
                Some(ball) => format!("`{goal}` raises `{ball}`"),
                None => format!("`{goal}` ends the run"),
            },
            _ => format!("`{goal}` does not do all that it should"),
        }
    }

    /// The words to add to a symptom if every callee was judged right.
    fn callees_cleared(&self) -> &'static str {
        let is_cleared = self.has_callees && self.skipped.is_empty() && !self.is_partial;
        match is_cleared && self.bad_call.is_none() {
            true => ", though all that it called was right",
            false => "",
        }
    }

    fn claim(
        &self,
        run: &mut Run,
        pred: Option<PredId>,
        clause: Option<ClauseId>,
        certain: bool,
        symptom: &str,
    ) -> Report {
        let report = |kind, message: String| Report::new(Severity::Error, kind, message);
        let (Some(call), Some(pred)) = (self.fault.call, pred) else {
            let message = "no call of the query was found to be wrong, so the query itself may be";
            return report(ReportKind::WrongQuery, message.into()).at(run.query.span, "");
        };

        let program = &run.machine.program;
        let name = program.indicator(pred);
        let Some(id) = clause else {
            let first = program.predicate(pred).clauses().find_map(|it| program.clause(it).span);
            let lacks = if certain { "lacks" } else { "seems to lack" };
            let report =
                report(ReportKind::MissingClause, format!("{name} {lacks} a clause: {symptom}"));
            return report.at(first.or(run.calls().span(call)), "");
        };
        let is = if certain { "is" } else { "may be" };
        let Some(number) = program.clause(id).number else {
            let asserter = run.asserted_by(id).and_then(|step| run.calls().of_step(step));
            let span = asserter.and_then(|call| run.calls().span(call));
            let text = run.clause_text(id, WIDTH);
            let message = format!("the asserted clause `{text}` {is} wrong: {symptom}");
            return report(ReportKind::WrongClause, message).at(span, "it was added here");
        };
        let bad = self.bad_call.and_then(|bad| run.calls().span(bad));
        report(ReportKind::WrongClause, format!("clause {number} of {name} {is} wrong: {symptom}"))
            .at(program.clause(id).span, "")
            .also(bad, "this call should not have been made")
    }

    /// Where else the fault may be.
    fn doubts(&self, run: &Run, has_guards: bool) -> Vec<String> {
        let (calls, program) = (run.calls(), &run.machine.program);
        let names =
            self.skipped.iter().filter_map(|it| Some(program.indicator(calls.predicate(it.call)?)));
        let names: indexmap::IndexSet<_> = names.collect();
        let names = Vec::from_iter(names.into_iter().take(MAX_MARKED)).join(", ");
        let pred = self.fault.call.and_then(|call| calls.predicate(call));
        let is_missing = self.fault.result.is_none() && self.bad_call.is_none() && pred.is_some();
        let doubts = [
            (has_guards, "an earlier clause has a cut: if that clause should have applied, the fault is there".into()),
            (is_missing, "one of its clauses asks too much, or a clause for this case is missing".into()),
            (pred.is_some_and(|it| program.predicate(it).dynamic), "it is dynamic, so the fault may be in what was asserted or retracted before this call".into()),
            (!self.skipped.is_empty(), format!("the fault may also be in {names}: {} not judged", counted(self.skipped.len(), "call"))),
            (self.is_partial, "it made too many calls for all of them to be looked at".into()),
        ];
        doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1).collect()
    }
}

impl Conclusion {
    /// The conclusion that the whole predicate of a call is missing.
    pub(super) fn lacking(self, run: &Run, call: Call) -> Conclusion {
        let name = run.calls().functor(call).map(|it| it.to_string()).unwrap_or_default();
        let message = format!("{name} is missing: the correct program defines it");
        let report = Report::new(Severity::Error, ReportKind::MissingClause, message);
        let report = report.at(run.calls().span(call), "it is called here");
        Conclusion {
            step: call.0,
            pred: None,
            clause: None,
            certain: true,
            unjudged: Vec::new(),
            report,
            ..self
        }
    }
}

impl Try {
    fn in_words(&self, run: &mut Run) -> (Option<Span>, String) {
        let program = &run.machine.program;
        let head = program.sources.span(program.clause(self.clause).head.origin());
        match self.status {
            Tried::Ended => (head, "the call was in this clause".into()),
            Tried::Failed(_, call) => (
                run.calls().span(call),
                format!("{} fails", run.goal_text(call, call.0, WIDTH / 2)),
            ),
            Tried::Answered => (head, "this clause gave an answer".into()),
            Tried::Cut => (head, "a cut kept this clause from being tried".into()),
            Tried::Unmatched => {
                let why = run.why(self.step, WIDTH / 4).map(|why| format!(": {}", why.brief()));
                (head, format!("does not match{}", why.unwrap_or_default()))
            }
        }
    }
}
