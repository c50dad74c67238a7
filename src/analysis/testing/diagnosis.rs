//! Why a test fails: its goal is run again with a record, as far as the step that matters.

use super::replay::Replay;
use super::{Status, Symptom, TestResult};
use crate::analysis::{Diagnosis, diagnose};
use crate::engine::{By, Limit, Machine, Query, Stop};
use crate::program::ClauseId;
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Sources, Span};
use crate::tree::{NodeId, Run, Tree};

/// The number of steps recorded to diagnose a loop.
const LOOP_STEPS: u64 = 50_000;
/// No more of a long test is recorded.
const MAX_RECORDED_STEPS: u64 = 2_000_000;

impl Replay {
    /// Whether a goal that has run long loops or makes progress.
    pub fn diagnose_long_run(&self) -> Option<Diagnosis> {
        let (mut run, end) = self.record(usize::MAX, LOOP_STEPS)?;
        Some(diagnose(&mut run, &end))
    }

    /// Records the goal until it ends, has `answers` answers, or has taken `steps` steps.
    fn record(&self, answers: usize, steps: u64) -> Option<(Run, Stop)> {
        let (machine, query) = self.pose()?;
        let mut run = Run::new(machine, query);
        let end = loop {
            match run.advance(steps.saturating_sub(run.machine.steps()).max(1)) {
                Stop::Answer if run.answers().len() < answers && run.machine.steps() < steps => {}
                Stop::Answer if run.answers().len() >= answers => break Stop::Answer,
                Stop::Answer | Stop::Paused => {
                    break Stop::Limit(Limit::Steps(run.machine.steps()));
                }
                stop => break stop,
            }
        };
        Some((run, end))
    }
}

impl TestResult {
    /// A machine in the state in which the test's body started, and the body as a query. If a
    /// setup or a condition did not end, it is that goal.
    pub fn pose(&self) -> Option<(Machine, Query)> {
        self.replay.as_ref()?.pose()
    }

    /// A recorded run that has come as far as the test did, and the step to look at.
    pub fn open(&self) -> Option<(Run, NodeId)> {
        let (run, diagnosis) = self.examine()?;
        let node = diagnosis.map(|it| it.node).or(run.answers().first().copied());
        Some((run, node.unwrap_or(Tree::ROOT)))
    }

    /// Why it failed, with the texts that the spans are in.
    pub fn diagnosis(&self) -> Option<(Diagnosis, Sources)> {
        let (mut run, diagnosis) = self.examine()?;
        Some((diagnosis?, std::mem::take(&mut run.machine.program.sources)))
    }

    /// A record of as many steps as the test took, whichever answers they give.
    pub(in crate::analysis) fn whole_run(&self) -> Option<Run> {
        Some(self.replay.as_ref()?.record(usize::MAX, self.steps)?.0)
    }

    pub(in crate::analysis) fn examine(&self) -> Option<(Run, Option<Diagnosis>)> {
        let answers = match self.symptom {
            _ if self.status <= Status::Passed => 1,
            Symptom::Wrong(at) | Symptom::Extra(at) => at + 1,
            Symptom::Unanswered | Symptom::Missing => usize::MAX,
        };
        let steps = if self.endless { LOOP_STEPS } else { MAX_RECORDED_STEPS };
        let (mut run, end) = self.replay.as_ref()?.record(answers, steps)?;
        let diagnosis = match end {
            _ if self.status <= Status::Passed => None,
            Stop::Answer | Stop::Exhausted if self.status == Status::CannotRun => None,
            Stop::Answer => self.of_wrong_part(&mut run).or_else(|| self.of_answer(&run)),
            Stop::Limit(_) if !self.endless => None,
            Stop::Exhausted if !run.answers().is_empty() => {
                of_missing_answer(&run).filter(|_| self.symptom != Symptom::Unanswered)
            }
            // The record ends at a limit of its own, which is not the one that the test met.
            Stop::Limit(Limit::Steps(_)) => Some(diagnose(&mut run, &Stop::Paused)),
            _ => Some(diagnose(&mut run, &end)),
        };
        Some((run, diagnosis))
    }

    /// Points at the step that put the part which differs into the answer.
    fn of_wrong_part(&self, run: &mut Run) -> Option<Diagnosis> {
        let Symptom::Wrong(_) = self.symptom else { return None };
        let (got, difference) = (self.got.as_ref()?, self.difference.as_ref()?);
        let bare = |text: &str| text.replace(' ', "");
        let (whole, offset) = (bare(got), bare(&got[..difference.got.start]).len());
        let values = run.query_shown(*run.answers().last()?, got.len().saturating_mul(2));
        let part = values.iter().rev().find_map(|(_, shown)| {
            let text = bare(&shown.text);
            let mut starts = whole.match_indices(&text).map(|(at, _)| at);
            let within = offset - starts.find(|&at| (at..at + text.len()).contains(&offset))?;
            let mut marks = shown.text.bytes().enumerate().filter(|&(_, byte)| byte != b' ');
            let (at, _) = marks.nth(within)?;
            shown.parts.iter().rfind(|part| part.range.start <= at).map(|part| part.value)
        })?;
        let source = run.source(part, 100);
        let is_programs = |span: &Span| {
            run.machine
                .program
                .written()
                .any(|(_, it)| it.span.is_some_and(|it| it.contains(*span)))
        };
        let report = Report::new(
            Severity::Error,
            ReportKind::WrongAnswer,
            "the answer is not the one expected",
        );
        Some(found(report.at(source.span.filter(is_programs)?, source.words), source.step))
    }

    /// Points at the clause that made the part which differs, or that gave the answer.
    fn of_answer(&self, run: &Run) -> Option<Diagnosis> {
        let (program, answer) = (&run.machine.program, *run.answers().last()?);
        let span_of =
            |id: ClauseId| program.clause(id).span.filter(|_| program.clause(id).number.is_some());
        let proof: Vec<_> =
            clause_steps(run, answer).filter_map(|(node, id)| Some((node, span_of(id)?))).collect();
        let maker =
            |&made: &Span| Some((proof.iter().rfind(|(_, clause)| clause.contains(made))?.0, made));
        let report = |kind, message: &str| Report::new(Severity::Error, kind, message);
        let (report, node) = match (self.symptom, self.made_at.iter().find_map(maker)) {
            (Symptom::Wrong(_), Some((node, made))) => (
                report(ReportKind::WrongAnswer, "the answer is not the one expected")
                    .at(made, "the part that differs was made here"),
                node,
            ),
            (Symptom::Extra(at @ 1..), _) => {
                let earlier: Vec<_> =
                    clause_steps(run, run.answers()[at - 1]).map(|(node, _)| node).collect();
                let &(node, clause) = proof.iter().rfind(|(node, _)| !earlier.contains(node))?;
                (
                    report(ReportKind::ExtraAnswer, "backtracking finds an answer too many")
                        .at(clause, "this clause was tried next, and gave it"),
                    node,
                )
            }
            (symptom, _) => {
                let &(node, clause) = proof.last()?;
                let report = match symptom {
                    Symptom::Wrong(_) => {
                        report(ReportKind::WrongAnswer, "the answer is not the one expected")
                    }
                    _ => report(
                        ReportKind::ExtraAnswer,
                        "there is an answer where none was expected",
                    ),
                };
                (report.at(clause, "its proof starts with this clause"), node)
            }
        };
        Some(found(report, node))
    }
}

/// The steps by a clause on the branch to a node, the latest first.
fn clause_steps(run: &Run, node: NodeId) -> impl Iterator<Item = (NodeId, ClauseId)> {
    let tree = run.tree();
    tree.ancestors(node).filter_map(|node| match tree.node(node).by() {
        By::Clause(id) => Some((node, id)),
        _ => None,
    })
}

/// Points at the first alternatives of the user's that a cut removed, if there are any.
fn of_missing_answer(run: &Run) -> Option<Diagnosis> {
    let program = &run.machine.program;
    let pruned = run.tree().nodes_from(Tree::ROOT).find_map(|(node, step)| match step.by() {
        By::Pruned(Some(id)) if program.clause(id).number.is_some() => {
            Some((node, program.clause(id).span?))
        }
        _ => None,
    });
    let report = Report::new(
        Severity::Error,
        ReportKind::MissingAnswer,
        "the search ends without an answer that was expected",
    );
    let (report, node) = match pruned {
        Some((node, clause)) => {
            (report.at(clause, "a cut kept this clause from being tried"), node)
        }
        None => (report.at(run.query.span, ""), *run.answers().last()?),
    };
    Some(found(report, node))
}

fn found(report: Report, node: NodeId) -> Diagnosis {
    Diagnosis { node, ..Diagnosis::of_whole_run(report) }
}
