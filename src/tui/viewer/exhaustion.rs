//! Why backtracking into the last answer found no other: the choice that was open, and how it failed.

use std::iter::successors;

use super::Viewer;
use crate::engine::By;
use crate::tree::{Call, NodeId};
use crate::unify::Outcome;

/// How many steps after the answer are looked at, so that a long search does not delay a key.
const MAX_STEPS: usize = 100_000;

/// A choice point that was open at the last answer.
pub struct FailedChoice {
    /// The user's goal that had the choice, and the step that took its next alternative.
    pub call: Call,
    pub retry: NodeId,
    /// Where the alternative failed, if it got past that goal.
    pub cause: Option<Cause>,
    /// Whether other choices were open too.
    pub has_others: bool,
}

/// The failure that an alternative got furthest with.
pub struct Cause {
    pub call: Call,
    pub step: NodeId,
    /// The call is the user's, and none of its heads matched.
    pub matches_nothing: bool,
}

impl Viewer {
    /// The first choice that got past its own goal, or else the first of all. `None` if the search
    /// took no step after the last answer.
    pub fn failed_choice(&self) -> Option<FailedChoice> {
        let (tree, calls, answer) =
            (self.debugger.run.tree(), self.calls(), *self.answers().last()?);
        let steps = successors(tree.next_live(answer), |&id| tree.next_live(id));
        let steps: Vec<_> = steps.take(MAX_STEPS).collect();
        let users_goal = |step| calls.user_calls(tree.parent(step)?).next().map(Call);
        let is_retry = |step| tree.parent(step).is_some_and(|parent| parent < answer);
        let cause = |choice: Call, branch: &[NodeId]| {
            let failed = |id: &&NodeId| {
                tree.node(**id).outcome() != Outcome::True && !tree.node(**id).is_inner()
            };
            let step =
                *branch.iter().filter(failed).rev().max_by_key(|&&id| tree.node(id).depth())?;
            let call = users_goal(step).filter(|&call| call != choice)?;
            let mut heads = tree.children_reversed(call.0).filter(|&id| tree.node(id).is_live());
            let matches_nothing = calls.is_own(call)
                && matches!(tree.node(step).by(), By::Clause(_) | By::Run(_))
                && heads.all(|id| tree.node(id).outcome() != Outcome::True);
            Some(Cause { call, step, matches_nothing })
        };
        let has_others =
            steps.iter().any(|&step| is_retry(step) && tree.parent(step) != tree.parent(steps[0]));
        let mut choices = steps.chunk_by(|_, &next| !is_retry(next)).filter_map(|branch| {
            // A control construct of the query is inside no call.
            let call = users_goal(branch[0]).or(tree.parent(branch[0]).map(Call))?;
            Some(FailedChoice { call, retry: branch[0], cause: cause(call, branch), has_others })
        });
        let first = choices.next()?;
        match first.cause {
            Some(_) => Some(first),
            None => Some(choices.find(|choice| choice.cause.is_some()).unwrap_or(first)),
        }
    }
}
