//! Reports on blamed clauses, grouped under the clause that is their root cause.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Path;
use super::tree::follow;
use crate::analysis::check::Finding;
use crate::analysis::clash::wrong_step;
use crate::analysis::explain::words::indicator;
use crate::engine::Machine;
use crate::program::{ClauseId, Program};
use crate::report::{Label, Report, ReportKind, Severity};
use crate::term::Span;
use crate::tree::{Calls, NodeId, Run};

/// Of a predicate with more clauses than this, only the clause on the path is tried.
const MAX_SIBLINGS: usize = 64;
/// The number of callers marked in a cause's report. The rest are only counted.
const MAX_CALLERS: usize = 4;
const TERM_WIDTH: usize = 60;

/// A finding for each blamed clause, given the path to its wrong step.
pub fn findings(
    mut machine: Machine,
    blamed: &BTreeMap<ClauseId, Path>,
    is_silenced: impl Fn(ClauseId) -> bool,
) -> Vec<Finding> {
    let (settings, files) = (machine.settings, machine.program.sources.files().count());
    let mut findings = Vec::new();
    for (&clause, path) in blamed {
        machine = Machine::new(machine.program, settings);
        let (mut run, node) = follow(machine, clause, path, MAX_SIBLINGS);
        let cause = cause(&run, node, clause, blamed);
        let mut report = match cause {
            None => in_full(&mut run, node, clause),
            Some(_) => in_brief(&mut run, node, clause),
        };
        // Drop labels in the generic query, whose source text exists only in this run.
        report.secondary.retain(|label| (label.span.file.0 as usize) < files);
        findings.push(Finding { cause, path: path.clone(), ..Finding::new(report, Some(clause)) });
        machine = run.machine;
    }
    find_first_causes(&mut findings);
    findings.retain(|finding| !finding.clause.into_iter().chain(finding.cause).any(&is_silenced));
    fold_under_causes(&machine.program, &mut findings);
    findings
}

fn name(program: &Program, clause: ClauseId) -> String {
    indicator(program, program.predicate(program.clause(clause).pred).functor)
}

/// The innermost blamed clause that the wrong step is in, or whose own head makes it wrong.
fn cause(
    run: &Run,
    node: NodeId,
    own: ClauseId,
    blamed: &BTreeMap<ClauseId, Path>,
) -> Option<ClauseId> {
    let (tree, machine) = (run.tree(), &run.machine);
    let call = tree.parent(node).filter(|_| !blamed[&own].is_empty())?;
    let tried = tree.children_reversed(call).filter_map(|step| tree.node(step).clause());
    let ill_typed_heads = tried.filter(|clause| blamed.get(clause).is_some_and(Vec::is_empty));
    let in_body = |id| machine.program.goal(machine.settled(tree.node(id).next).pc).clause;
    let around = Calls::new(machine, tree).enclosing(call).filter_map(in_body);
    let innermost = ill_typed_heads.chain(around).find(|clause| blamed.contains_key(clause));
    innermost.filter(|&clause| clause != own)
}

/// The clause's goal that leads to the wrong step, or else its head.
fn offending_goal(run: &Run, node: NodeId, clause: ClauseId) -> Option<Span> {
    let (tree, program) = (run.tree(), &run.machine.program);
    let whole = program.clause(clause).span?;
    let goals = Calls::new(&run.machine, tree)
        .enclosing(tree.parent(node)?)
        .filter_map(|id| run.selected_span(id));
    let head = program.sources.span(program.clause(clause).head.origin());
    goals.chain(head).find(|&span| whole.contains(span)).or(Some(whole))
}

fn in_brief(run: &mut Run, node: NodeId, clause: ClauseId) -> Report {
    let (goal, why) = (offending_goal(run, node, clause), run.why(node, TERM_WIDTH));
    let program = &run.machine.program;
    let mut message = format!("this clause of {} can only go wrong", name(program, clause));
    message.extend(why.as_ref().map(|why| format!(": {}", why.brief())));
    let sides = why.into_iter().flat_map(|why| [why.left, why.right]);
    sides.fold(
        Report::new(Severity::Error, ReportKind::TypeError, message).at(goal, ""),
        |report, side| {
            let text = if side.expected { format!("{} is needed", side.ty) } else { side.ty.text };
            report.also(program.sources.span(side.origin), text)
        },
    )
}

fn in_full(run: &mut Run, node: NodeId, clause: ClauseId) -> Report {
    let (goal, mut report) =
        (offending_goal(run, node, clause), wrong_step(run, node, ReportKind::TypeError));
    let own = name(&run.machine.program, clause);
    if run.tree().node(node).depth() == 1 {
        // The call is the generic query, which the user never wrote.
        let why =
            run.why(node, TERM_WIDTH).map_or(String::new(), |why| format!(": {}", why.brief()));
        report.message = format!("this head of {own} is wrong for every call{why}");
        return report.at(goal, "");
    }
    if report.span() != goal {
        let deeper = report.primary.take().map(|Label { span, text }| {
            let text = if text.is_empty() { text } else { format!(", {text}") };
            Label { span, text: format!("it goes wrong here{text}") }
        });
        report.secondary.splice(..0, deeper);
        report = report.at(goal, "this call leads to it");
    }
    report.notes.insert(0, format!("so this clause of {own} can only go wrong, whatever the call"));
    report
}

/// Replaces each cause by its root cause.
fn find_first_causes(findings: &mut [Finding]) {
    let place: FxHashMap<_, _> = findings.iter().map(|finding| finding.clause).zip(0..).collect();
    for at in 0..findings.len() {
        let (mut first, mut seen) = (at, FxHashSet::default());
        while let Some(&next) = place.get(&findings[first].cause) {
            if seen.insert(first) {
                first = next;
            } else {
                // Clauses that blame one another have no cause but themselves.
                findings[first].cause = None;
            }
        }
        findings[at].cause = findings[first].clause.filter(|_| first != at);
    }
}

/// Lists its consequences in each cause's report, and points their reports at the cause.
fn fold_under_causes(program: &Program, findings: &mut [Finding]) {
    let spans: FxHashMap<_, _> = findings.iter().map(|it| (it.clause, it.report.span())).collect();
    let mut consequences: FxHashMap<_, Vec<Label>> = FxHashMap::default();
    for finding in findings.iter_mut() {
        let (Some(own), Some(cause)) = (finding.clause, finding.cause) else { continue };
        let (span, own, other) = (finding.report.span(), name(program, own), name(program, cause));
        let message =
            format!("this clause of {own} can only go wrong, because of the type error in {other}");
        finding.report = Report::new(Severity::Error, ReportKind::TypeError, message)
            .at(span, "this call leads to it")
            .also(spans.get(&finding.cause).copied().flatten(), "the type error");
        let text = format!("so this call from {own} goes wrong too");
        consequences
            .entry(finding.cause)
            .or_default()
            .extend(span.map(|span| Label { span, text }));
    }
    for Finding { report, clause, .. } in findings {
        let mut labels = consequences.remove(clause).unwrap_or_default();
        if labels.len() > MAX_CALLERS + 1 {
            let more = labels.split_off(MAX_CALLERS).len();
            report.notes.push(format!("{more} more clauses go wrong because of this one"));
        }
        report.secondary.extend(labels);
    }
}
