//! What is on screen, in plain words: the selected step, and how the search ended.

use ratatui::style::Style;

use super::look::{self, FALSE, PLAIN, STRONG, TRUE, Text, WRONG, joined, keyed, line};
use super::viewer::{Breakpoint, Cause, FailedChoice, Line, Row, Viewer};
use crate::analysis::Verdict;
use crate::engine::{By, Limit, Stop};
use crate::export::{QUOTED_CHARS, Sentence, brief, ending_sentence};
use crate::tree::{Call, CallStatus, Leaf, NodeId, Tree};
use crate::unify::Outcome;
use crate::workspace::Workspace;

pub fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::True => TRUE,
        Verdict::False | Verdict::Unknown => FALSE.bold(),
        Verdict::Wrong | Verdict::Error => WRONG,
    }
}

pub fn pairs(pairs: &[(String, String)], sign: &str) -> String {
    let pairs = pairs.iter().map(|(name, value)| format!("{name} {sign} {value}"));
    pairs.collect::<Vec<_>>().join(", ")
}

/// How the search ended, if the screen is at its end.
pub fn ending(viewer: &Viewer) -> Option<Text> {
    let (judgement, answers) = (viewer.judgement()?, viewer.answers().len());
    let style = verdict_style(judgement.verdict);
    let claim = ending_sentence(viewer.end()?, judgement, answers);
    let clean = answers > 0 && matches!(viewer.end(), Some(Stop::Exhausted | Stop::Halted(_)));
    let advice = match viewer.end()? {
        _ if clean => "",
        end if can_be_raised(end) => " {>} goes on; {w} says why.",
        _ => " Press {w} to see why.",
    };
    Some(joined([line(claim, style), keyed(advice)]))
}

/// Says that there is no further answer, which choice was still open, and why it failed.
pub fn no_more_answers(viewer: &mut Viewer) -> Text {
    let claim = line("No more answers. ", FALSE.bold());
    let Some(FailedChoice { call, retry, cause, has_others }) = viewer.failed_choice() else {
        return joined([claim, line("The last one left no choice open.", PLAIN)]);
    };
    let goal_of =
        |viewer: &mut Viewer, call: Call| viewer.run.goal_text(call, call.0, QUOTED_CHARS);
    let reason = |viewer: &mut Viewer, step| {
        let why = viewer.run.why(step, QUOTED_CHARS / 2);
        why.map(|why| format!(": {}", why.brief())).unwrap_or_default()
    };
    let (goal, clause) = (goal_of(viewer, call), viewer.run.clause_number(retry));
    let node = *viewer.run.tree().node(retry);
    let choice = match (clause, node.by()) {
        (Some(number), _) => format!("Clause {number} was left to try for {goal}"),
        (_, By::SecondArm) if !node.is_internal() => {
            "The other arm of a disjunction was left to try".into()
        }
        _ => format!("{goal} was left to retry"),
    };
    let failure = match cause {
        Some(Cause { call, matches_nothing: true, .. }) => {
            format!("then no clause matches {}", goal_of(viewer, call))
        }
        Some(Cause { call, step, .. }) => {
            let is_own_step = viewer.run.tree().parent(step) == Some(call.0);
            let reason = if is_own_step { reason(viewer, step) } else { String::new() };
            format!("then {} fails{reason}", goal_of(viewer, call))
        }
        None if clause.is_some() && node.outcome() != Outcome::True => {
            format!("its head does not match{}", reason(viewer, retry))
        }
        None => "it gives no other solution".into(),
    };
    let others = if has_others { " The other choices fail too." } else { "" };
    joined([claim, line(format!("{choice}, but {failure}.{others}"), PLAIN)])
}

/// Whether a run ended at a limit that the user can set.
pub fn can_be_raised(end: &Stop) -> bool {
    matches!(end, Stop::Limit(Limit::Steps(_) | Limit::Work(_) | Limit::Memory(_)))
}

pub fn breakpoint_name(breakpoint: Breakpoint, workspace: &Workspace) -> String {
    match breakpoint {
        Breakpoint::Clause(number) => format!("clause {number}"),
        Breakpoint::Predicate(functor) => match &workspace.loaded {
            Some(loaded) => loaded.program.name_of(functor),
            None => functor.to_string(),
        },
        Breakpoint::IllTyped => "any ill-typed call".into(),
        Breakpoint::Goal(_) => "a goal".into(),
        Breakpoint::Wrong => "any wrong step".into(),
        Breakpoint::Exception => "any exception".into(),
        Breakpoint::Change(functor) => format!("changes to {functor}"),
    }
}

/// A call with what it came to: at this exit, or else in the end.
pub fn result(viewer: &mut Viewer, call: Call, exit: Option<NodeId>) -> Text {
    let goal = line(brief(viewer.goal_text(call)), STRONG);
    let earlier = viewer.calls().results(call).next().is_some();
    let came_to = match (exit, viewer.calls().status(call)) {
        (Some(exit), _) => match viewer.result_text(call, exit) {
            "" => line(" succeeds.", TRUE),
            bound => joined([line(" gives ", PLAIN), line(bound, TRUE), line(".", PLAIN)]),
        },
        (_, CallStatus::Raised(step)) => {
            let ball = viewer.run.detail(step, 2 * QUOTED_CHARS).thrown;
            line(ball.map_or(" stops the run.".into(), |ball| format!(" raises {ball}.")), WRONG)
        }
        (_, CallStatus::Wrong) => line(" goes wrong.", WRONG),
        (_, CallStatus::Stopped) => line(" was stopped before it had a result.", FALSE),
        (_, CallStatus::Running) => line(" has no result yet.", PLAIN),
        _ if earlier => line(" has no more results.", FALSE),
        _ => line(" fails.", FALSE),
    };
    joined([goal, came_to])
}

fn call_row(viewer: &mut Viewer, row: Line) -> [Text; 2] {
    let rows = viewer.call_rows();
    let (exit, closed) = (rows.result(row), rows.can_open(row) && !rows.is_open(row));
    let proved = viewer.call_folds().proof.is_some();
    let proof = if proved { "" } else { " {Enter} shows just its proof." };
    match row {
        Line::Query => [line("The query, with its calls beneath.", PLAIN), Text::default()],
        Line::Answer(_) => [line("An answer.", TRUE), keyed(proof)],
        Line::Result(call, _) => {
            [joined([line("On backtracking, ", PLAIN), result(viewer, call, exit)]), keyed(proof)]
        }
        Line::Call(call) => [
            result(viewer, call, exit),
            keyed(if closed { " {Enter} shows its calls." } else { "" }),
        ],
    }
}

/// The selected row, and what a key would do with it.
pub fn selection(viewer: &mut Viewer) -> [Text; 2] {
    if let Some(row) = viewer.line() {
        return call_row(viewer, row);
    }
    let goal = brief(&viewer.inspection().detail.goal);
    let (said, hint) = match viewer.selected() {
        Row::Step(Tree::ROOT) if viewer.is_of_check() => {
            (format!("The generic query {goal}, as check explores it."), "")
        }
        Row::Step(Tree::ROOT) if viewer.now() == Tree::ROOT => (
            format!("The first goal is {goal}."),
            " Press {n} to take a step, {a} to run to an answer, or {c} to run to the end.",
        ),
        Row::Step(Tree::ROOT) => (format!("The query. Its first goal is {goal}."), ""),
        Row::Step(id) => return step(viewer, id, &goal),
        Row::Failures { count, .. } => (
            format!("{} heads in a row do not match {goal}.", look::grouped(count)),
            " {Enter} lists them.",
        ),
        Row::Untried(_) => (
            format!("{goal} has more to try when the search comes back."),
            " {Enter} runs to there.",
        ),
        Row::Folded(node) if viewer.folds().passed.contains_key(&node) => {
            let exit = viewer.folds().passed[&node].exit;
            return [result(viewer, Call(node), exit), keyed(" {Enter} steps into it.")];
        }
        row @ Row::Folded(_) => {
            let node = viewer.figure_node(row);
            let reason = node.note.map(|note| format!(": {note}")).unwrap_or_default();
            let said = match node.outcome {
                crate::export::StepResult::Wrong => format!("{goal} is wrong{reason}."),
                crate::export::StepResult::False => format!("{goal} is false."),
                _ if viewer.outline().hidden_in(viewer.now()) == Some(row.node()) => {
                    format!("The library has found no further solution of {goal}.")
                }
                _ => format!("The library's steps for {goal} are folded."),
            };
            (said, " {Enter} steps into it.")
        }
    };
    [line(said, PLAIN), keyed(hint)]
}

fn step(viewer: &mut Viewer, id: NodeId, goal: &str) -> [Text; 2] {
    let (node, text) = (*viewer.run.tree().node(id), viewer.text(id).clone());
    let thrown = viewer.inspection().detail.thrown.clone();
    let (tree, parent) = (viewer.run.tree(), viewer.outline().above(id).unwrap_or(id));
    let is_library_call = viewer.outline().is_folded_call(parent);
    let sentence = Sentence { words: &text, goal, thrown: thrown.as_deref(), is_library_call };
    let said = sentence.of(&viewer.run, parent, id);
    let by = if is_library_call { By::Builtin } else { node.by() };
    let before = tree.previous_live(id).filter(|_| node.is_live());
    let backtracked = before.is_some_and(|before| {
        let retried = tree.node(before).outcome() != Outcome::True
            && viewer.outline().above(before) == Some(parent);
        before != parent && !retried && viewer.outline().hidden_in(before) != Some(parent)
    });
    let lead = match node.leaf() {
        Some(Leaf::Success) if !node.is_inner() && !viewer.is_of_check() => {
            line("An answer. ", TRUE)
        }
        _ if backtracked && by != By::Recovery => line("Backtracking. ", STRONG),
        _ if node.is_doomed() && !node.is_live() => line("Doomed, so never run. ", FALSE),
        _ => Text::default(),
    };
    let closed = viewer.run.is_expandable(id) && !viewer.outline().is_open(id);
    let seen = viewer.inspection();
    let hint = match seen.derivation {
        Some(_) => " {y} goes to where that answer was derived.",
        None if closed => " {Enter} shows what would follow.",
        None => "",
    };
    let woken = seen.remark.as_ref().filter(|_| by != By::Table);
    let remark = woken.map(|remark| line(format!(" ({remark})"), PLAIN));
    [joined([lead, line(said, PLAIN)].into_iter().chain(remark)), keyed(hint)]
}
