//! Remarks on where a run differs from standard Prolog, so that answers never differ silently.

use super::{Machine, Resolvent, Why};
use crate::program::ClauseId;
use crate::term::Origin;
use crate::unify::{Outcome, Unified};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum RemarkKind {
    /// Strict mode refused a step that Prolog would take.
    Refused,
    /// Strict mode made a `\+` wrong, where Prolog's would succeed.
    Negation,
    /// The occurs check refused a step where Prolog would build a cyclic term.
    Cyclic,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Remark {
    pub kind: RemarkKind,
    /// The goal, as text, and where it was written.
    pub goal: String,
    pub origin: Origin,
    pub clause: Option<ClauseId>,
    pub why: Option<Why>,
    /// How many steps came before it.
    pub after: u64,
}

impl Machine {
    /// Notes that the step from `at` failed where Prolog's would succeed. Only the first of each
    /// kind is kept.
    #[cold]
    pub(super) fn refused(&mut self, at: Resolvent, clause: Option<ClauseId>, outcome: Outcome) {
        let kind = if outcome == Outcome::Wrong { RemarkKind::Refused } else { RemarkKind::Cyclic };
        self.remark(kind, at, clause);
    }

    /// Forgets the pair that a built-in last failed to unify, with a remark if only the occurs check
    /// kept it apart.
    pub(super) fn remark_if_cyclic(&mut self, at: Resolvent) {
        if let Some((_, _, Unified::Cyclic)) = self.unmatched.take() {
            self.remark(RemarkKind::Cyclic, at, None);
        }
    }

    pub(super) fn remark(&mut self, kind: RemarkKind, at: Resolvent, clause: Option<ClauseId>) {
        if self.speculating || self.remarks.iter().any(|remark| remark.kind == kind) {
            return;
        }
        let (snapshot, args) = (self.snapshot(), self.args.clone());
        let goal = self.selected(at);
        let (origin, goal) = (goal.origin(), self.shown(goal));
        let reason =
            (kind == RemarkKind::Refused).then(|| self.explain(at, clause, Outcome::Wrong));
        let why = reason.flatten().map(|reason| self.why(reason, &|term| self.shown(term)));
        self.remarks.push(Remark { kind, goal, origin, clause, why, after: self.steps });
        self.rollback_to(snapshot);
        self.args = args;
    }
}
