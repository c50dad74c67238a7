//! The reports on blamed clauses, each under the clause that causes it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use super::tree::follow;
use crate::engine::{Alternative, Machine};
use crate::program::{ClauseId, Program};
use crate::report::{Label, Report, Severity};
use crate::term::Span;
use crate::tree::{NodeId, Run};

/// A report needs no more of a large predicate than the clause on its path.
const MOST_SIBLINGS: usize = 64;
/// The callers that a cause's report marks. It counts the rest.
const MOST_CALLERS: usize = 5;

/// A finding for each blamed clause, given the path to its wrong step.
pub fn findings(mut machine: Machine, blamed: Vec<(ClauseId, Vec<Alternative>)>) -> Vec<Finding> {
    let (settings, files) = (machine.settings, machine.program.sources.files().count());
    let is_blamed: FxHashSet<_> = blamed.iter().map(|(clause, _)| *clause).collect();
    let mut findings = Vec::new();
    for (clause, path) in blamed {
        machine = Machine::new(machine.program, settings);
        let (mut run, node) = follow(machine, clause, &path, MOST_SIBLINGS);
        let cause = under_way(&run, node).find(|&c| c != clause && is_blamed.contains(&c));
        let mut report = describe(&mut run, node, clause);
        // The generic query is a source of this run's alone.
        report.secondary.retain(|label| (label.span.file.0 as usize) < files);
        findings.push(Finding { report, clause: Some(clause), cause, path });
        machine = run.machine;
    }
    fold_under_causes(&machine.program, &mut findings);
    findings
}

/// The clauses that a step is inside of, the innermost first, and before them its input clause if
/// no query at all can use that.
fn under_way(run: &Run, node: NodeId) -> impl Iterator<Item = ClauseId> {
    let (tree, machine) = (run.tree(), &run.machine);
    let at = tree.node(tree.parent(node).unwrap_or(node)).next;
    let mut frames = Vec::new();
    // A last call leaves no trace in the goals that are left, so the frames come from the steps.
    let mut wanted = machine.settled(at).frame;
    for id in tree.ancestors(node).skip(1) {
        let Some(parent) = tree.parent(id) else { break };
        let (from, to) = (machine.settled(tree.node(parent).next), tree.node(id).next);
        if to.frame == wanted && to.frame > from.frame && to != machine.after(from) {
            frames.extend(tree.node(id).clause());
            wanted = from.frame;
        }
    }
    frames.into_iter()
}

/// The goal of the clause from which the derivation comes to the wrong step; else the head.
fn offending_goal(run: &Run, node: NodeId, clause: ClauseId) -> Option<Span> {
    let program = &run.machine.program;
    let whole = program.clause(clause).span?;
    let goals = run.tree().ancestors(node).skip(1).filter_map(|id| run.selected_span(id));
    let head = program.sources.span(program.clause(clause).head.origin());
    goals.chain(head).find(|&span| whole.contains(span)).or(Some(whole))
}

fn describe(run: &mut Run, node: NodeId, clause: ClauseId) -> Report {
    let goal = offending_goal(run, node, clause);
    let why = run.why(node, 60);
    let program = &run.machine.program;
    let functor = program.predicate(program.clause(clause).pred).functor;
    let mut message = format!("this clause of {functor} can only go wrong");
    message.extend(why.as_ref().map(|why| format!(": {}", why.brief())));
    let mut report = Report::new(Severity::Error, "type_error", message).at(goal, "");
    for side in why.into_iter().flat_map(|why| [why.left, why.right]) {
        report = report.also(program.sources.span(side.origin), side.ty);
    }
    report
}

/// Follows each chain of causes to its end, and has the report there mention the others.
fn fold_under_causes(program: &Program, findings: &mut [Finding]) {
    let place: FxHashMap<_, _> = findings.iter().map(|finding| finding.clause).zip(0..).collect();
    let name = |clause: ClauseId| program.predicate(program.clause(clause).pred).functor;
    let mut callers: FxHashMap<usize, Vec<Label>> = FxHashMap::default();
    for at in 0..findings.len() {
        let (mut root, mut seen) = (at, FxHashSet::default());
        while let Some(&next) = findings[root].cause.and_then(|cause| place.get(&Some(cause))) {
            if !seen.insert(root) {
                // Clauses that blame one another have no cause but themselves.
                findings[root].cause = None;
                break;
            }
            root = next;
        }
        let (Some(own), Some(cause)) = (findings[at].clause, findings[root].clause) else {
            continue;
        };
        if root == at {
            continue;
        }
        let (span, cause_span) = (findings[at].report.span(), findings[root].report.span());
        let message = format!(
            "this clause of {} can only go wrong, because of the type error in {}",
            name(own),
            name(cause)
        );
        findings[at].cause = Some(cause);
        findings[at].report = Report::new(Severity::Error, "type_error", message)
            .at(span, "this call leads to it")
            .also(cause_span, "the type error");
        let text = format!("so this call from {} goes wrong too", name(own));
        callers.entry(root).or_default().extend(span.map(|span| Label { span, text }));
    }
    for (root, mut labels) in callers {
        let report = &mut findings[root].report;
        if labels.len() > MOST_CALLERS {
            let more = labels.split_off(MOST_CALLERS - 1).len();
            report.notes.push(format!("{more} more clauses go wrong because of this one"));
        }
        report.secondary.extend(labels);
    }
}
