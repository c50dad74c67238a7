//! `duplicate_answer`: an answer that comes twice, and where its two proofs diverge.

use rustc_hash::FxHashMap;

use super::looping::Variant;
use super::{Diagnosis, concluded};
use crate::analysis::clash::called_as;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{FailedCall, with_failed_call};
use crate::analysis::mistakes::{Hint, Mistake, in_clause};
use crate::analysis::source::Rule;

use crate::report::ReportKind;
use crate::tree::{NodeId, Run, Tree};

const MAX_ANSWERS: usize = 10_000;

/// The instance of the whole query at each answer so far. Answers that differ in a `_` of the query
/// are not duplicates.
pub(super) fn instances(run: &mut Run) -> Vec<(NodeId, Option<Variant>)> {
    let (goal, leaves) = (run.query.goal, run.answers().to_vec());
    let instance = |leaf| (leaf, run.inspect(leaf, |machine, _| Variant::of(machine, goal)));
    leaves.into_iter().take(MAX_ANSWERS).map(instance).collect()
}

/// The remark on the first answer of a run that an earlier one equals.
pub fn duplicate_answer(run: &mut Run) -> Option<Diagnosis> {
    let (instances, mut seen) = (instances(run), FxHashMap::default());
    let mut answers =
        instances.iter().filter_map(|(leaf, variant)| Some((*leaf, variant.as_ref()?)));
    let (leaves, twin) =
        answers.find_map(|(leaf, it)| Some(([seen.insert(it, leaf)?, leaf], it)))?;
    let times = match instances.iter().filter(|(_, other)| other.as_ref() == Some(twin)).count() {
        2 => "twice".into(),
        times => format!("{times} times"),
    };
    let query = run.query.clone();
    let answer = run.inspect(leaves[0], |machine, _| machine.answer(&query, Some(40)));
    let (fork, steps) = divergence_point(run.tree(), leaves)?;
    let mut account =
        Account::new(ReportKind::DuplicateAnswer, format!("the answer `{answer}` comes {times}"));
    let (call, is_choice) = with_failed_call(run, fork, &[], |failed| {
        let shown = Some(called_as(failed)).filter(|it| !it.is_empty() && failed.name() != ";");
        account.at(
            failed.span,
            format!("its proofs part here{}", shown.map_or(String::new(), |it| format!(", {it}"))),
        );
        mark_alternatives(failed, steps, &mut account);
        (failed.node, failed.name() == ";")
    });
    let [one, other] = leaves.map(|leaf| {
        run.inspect(leaf, |machine, tree| {
            let goal = machine.selected(tree.node(call).next);
            machine.shown(goal)
        })
    });
    if one != other && !is_choice {
        account.note(format!(
            "one proof has `{one}` and the other `{other}`, which the answer does not show"
        ));
        if account.report.help.is_empty() {
            account.guess("to have each answer once, collect them with setof/3, or wrap the goal in distinct/2");
        }
    }
    Some(concluded(run, account, steps[1]))
}

/// The lowest common ancestor of two leaves, and its child towards each.
fn divergence_point(
    tree: &Tree,
    [mut one, mut other]: [NodeId; 2],
) -> Option<(NodeId, [NodeId; 2])> {
    loop {
        // A node is newer than its ancestors.
        let (above_one, above_other) = (tree.parent(one)?, tree.parent(other)?);
        match above_one.cmp(&above_other) {
            std::cmp::Ordering::Equal => return Some((above_one, [one, other])),
            std::cmp::Ordering::Greater => one = above_one,
            std::cmp::Ordering::Less => other = above_other,
        }
    }
}

/// Marks the two clauses or arms that the proofs use, and proposes how to make them exclusive.
fn mark_alternatives(failed: &FailedCall, steps: [NodeId; 2], account: &mut Account) {
    let labels = ["one takes this", "and the other this"];
    let program = &failed.machine.program;
    let clauses = steps.map(|step| {
        failed.tree.node(step).clause().filter(|&it| program.clause(it).number.is_some())
    });
    match (clauses, failed.spot) {
        ([Some(one), Some(other)], _) => {
            account.mark(failed.head_span(one), labels[0]);
            account.mark(failed.head_span(other), labels[1]);
            let guards = [other, one]
                .map(|it| in_clause(Rule::of(failed.machine, it), &[Mistake::MissingGuard]));
            Hint::merged(guards.into_iter().flatten())
                .into_iter()
                .for_each(|it| it.propose_to(account));
        }
        (_, Some(spot)) if spot.term.is_choice() => {
            spot.term
                .args()
                .iter()
                .zip(labels)
                .for_each(|(arm, label)| account.mark(arm.span(), label));
        }
        (_, Some(spot))
            if failed.name() == "member"
                && failed.args().iter().all(|&it| failed.heap().variables(it).is_empty()) =>
        {
            let text = "member/2 succeeds for each place where the element stands, and memberchk/2 only once";
            Hint::new(text).by([spot.term.renamed("memberchk")]).add_to(account);
        }
        _ => {}
    }
}
