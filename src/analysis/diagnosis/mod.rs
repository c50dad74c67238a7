//! Why a query has no answer, no end, or one answer twice.

mod duplicates;
mod exhausted;
mod failed_test;
mod failures;
mod looping;
mod next_tokens;
mod parse;
mod raised;
mod tokens;
mod unbound;
mod unmatched;

pub use duplicates::duplicate_answer;
pub use looping::{endless_repeats, is_endless};
pub use parse::explain_parse;

use super::clash::{LENIENT, ill_typed};
use super::explain::Account;
use super::explain::failed_call::with_failed_call;
use crate::engine::{By, RemarkKind, Stop};
use crate::report::{Help, Report, ReportKind};
use crate::term::{Place, Span};
use crate::tree::{NodeId, Run, Tree};
use crate::unify::Outcome;

#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// Its kind is the diagnosis's, and its primary span is the goal's.
    pub report: Report,
    /// The step to look at.
    pub node: NodeId,
    /// Where the clashing terms came from, or the nearest clause heads, the most relevant first.
    pub related: Vec<Span>,
    /// It is about a loop that was proved never to end.
    pub is_certain_loop: bool,
    /// It is about a run that was stopped in a recursion which is on its way to a base case.
    pub makes_progress: bool,
    /// It is about a step that Prolog takes and only strict mode refuses.
    pub is_refusal: bool,
}

impl Diagnosis {
    /// A report that is about no particular step.
    pub fn of_whole_run(report: Report) -> Diagnosis {
        Diagnosis {
            report,
            node: Tree::ROOT,
            related: Vec::new(),
            is_certain_loop: false,
            makes_progress: false,
            is_refusal: false,
        }
    }

    /// Whether a note on where the run differed from Prolog would only repeat this diagnosis.
    pub fn has_said(&self, note: &Report) -> bool {
        self.is_refusal
            && note.kind == ReportKind::DiffersFromProlog
            && note.span() == self.report.span()
    }
}

/// Whether a run has read input, or has read or changed anything besides its goals' arguments.
pub fn depends_on_state(run: &mut Run) -> bool {
    looping::effects(run, [Tree::ROOT, last_step(run.tree())]).has_outside_state
}

fn last_step(tree: &Tree) -> NodeId {
    tree.nodes_from(Tree::ROOT).rfind(|(_, node)| node.is_live()).map_or(Tree::ROOT, |(id, _)| id)
}

/// The step that stopped a run, if one did. An exception that passes a cleanup is raised again there.
fn raising_step(run: &Run, end: &Stop) -> Option<NodeId> {
    let (tree, last) = (run.tree(), last_step(run.tree()));
    (tree.node(last).by() == By::Raise).then_some(())?;
    let Stop::Uncaught(exception) = end else { return Some(last) };
    let mut steps =
        tree.nodes_from(Tree::ROOT).rev().filter(|(_, it)| it.by() == By::Raise).map(|it| it.0);
    let is_first =
        |&id: &NodeId| tree.parent(id).is_some_and(|it| run.calls().goal_at(it) == exception.at);
    Some(steps.find(is_first).unwrap_or(last))
}

/// The diagnosis of a run with no answer. `end` is how it ended; for a limit, the tree may hold only
/// the first part of it, and `Stop::Paused` means that it was interrupted. Its proposals are untried.
pub fn diagnose(run: &mut Run, end: &Stop) -> Diagnosis {
    if matches!(end, Stop::Limit(_) | Stop::Paused | Stop::NeedsInput) {
        let (account, node) = looping::explain(run, end);
        return concluded(run, account, node);
    }
    let (account, node) = match raising_step(run, end).filter(|_| !matches!(end, Stop::Exhausted)) {
        Some(step) => (raised::explain(run, step, end), step),
        None => exhausted::explain(run),
    };
    concluded(run, account, node)
}

/// The diagnosis of the first step of a run that strict mode refused, and Prolog would take.
pub fn refused_step(run: &mut Run) -> Option<Diagnosis> {
    let remark = run.machine.remarks.iter().find(|it| it.kind == RemarkKind::Refused)?;
    let live = || run.tree().nodes_from(NodeId(1)).filter(|(_, node)| node.is_live());
    let (step, _) =
        live().nth(remark.after as usize).filter(|(_, it)| it.outcome() == Outcome::Wrong)?;
    let call = run.tree().parent(step)?;
    let account =
        with_failed_call(run, call, &[step], |failed| ill_typed(failed, ReportKind::IllTypedCall));
    Some(concluded(run, account, step))
}

/// Finishes a diagnosis: adds the callers to its related places, and keeps one place for each line.
fn concluded(run: &Run, mut account: Account, node: NodeId) -> Diagnosis {
    let (machine, tree) = (&run.machine, run.tree());
    let call = if tree.node(node).leaf().is_some() { tree.parent(node) } else { Some(node) };
    let callers = run.calls().user_calls(call.unwrap_or(node)).skip(1).take(64);
    account.related.extend(callers.filter_map(|id| run.calls().user_span(id)));
    if account.report.primary.is_none() {
        account.at(Some(run.query.span), "");
    }
    let can_switch = |help: &Help| matches!(help, Help::SwitchMode(_));
    if account.is_refusal && !account.report.help.iter().any(can_switch) {
        account.report.help.push(Help::SwitchMode(LENIENT.into()));
    }
    let Account { report, mut related, is_certain_loop, makes_progress, is_refusal } = account;
    // Each line of the program counts once, and the goal's own is known already.
    let sources = &machine.program.sources;
    let line = |span: Span| (span.file, sources.line(span));
    let mut seen: Vec<_> = report.span().map(line).into_iter().collect();
    related.retain(|&span| {
        let new = sources.file(span.file).place == Place::Program && !seen.contains(&line(span));
        seen.push(line(span));
        new
    });
    Diagnosis { report, node, related, is_certain_loop, makes_progress, is_refusal }
}
