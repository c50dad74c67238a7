//! What stops a run on its way: a breakpoint, a step that strict mode refuses, a certain loop.

use std::iter::successors;

use super::frames::next_goal;
use super::{Debugger, Until};
use crate::analysis::diagnosis::is_endless;
use crate::engine::RemarkKind;
use crate::term::{Functor, Span};
use crate::tree::NodeId;
use crate::unify::Outcome;

/// A run is asked whether it is certain to loop each time that it has doubled between these sizes.
pub(super) const FIRST_LOOP_CHECK: u64 = 1 << 10;
/// Each check reads the record, so checks stop here to keep long runs fast.
const LAST_LOOP_CHECK: u64 = 1 << 16;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Breakpoint {
    /// The head of the clause with this number matches.
    Clause(u32),
    /// This predicate is about to be called.
    Predicate(Functor),
    /// Every clause, or the built-in, answers a call with wrong.
    IllTyped,
    /// A clause of this predicate is asserted or retracted.
    Change(Functor),
    /// The goal that is written here is about to be called.
    Goal(Span),
    /// A step is wrong. Inside the library, only an ill-typed call counts.
    Wrong,
    /// A step raises an exception, whether or not it is caught.
    Exception,
}

/// What stops a travel short of where it is bound.
#[derive(Copy, Clone)]
pub struct Stops<'a> {
    pub breakpoints: &'a [Breakpoint],
    /// Breakpoints end every kind of travel, and not only `Until::Breakpoint`.
    pub breaks_steps: bool,
    /// The first step that strict mode refuses and Prolog takes.
    pub refusal: bool,
    /// The run is certain never to end.
    pub endless: bool,
}

impl<'a> Stops<'a> {
    /// The breakpoints that end a travel of this kind.
    pub(super) fn breakpoints_for(self, until: Until) -> &'a [Breakpoint] {
        match self.breaks_steps || matches!(until, Until::Breakpoint) {
            true => self.breakpoints,
            false => &[],
        }
    }
}

impl Debugger {
    pub(super) fn first_hit(&mut self, breakpoints: &[Breakpoint]) -> Option<Breakpoint> {
        breakpoints.iter().copied().find(|&breakpoint| self.hits(self.now, breakpoint))
    }

    pub(super) fn hits(&mut self, id: NodeId, breakpoint: Breakpoint) -> bool {
        let node = *self.run.tree().node(id);
        let holds = node.outcome() == Outcome::True;
        match breakpoint {
            Breakpoint::Clause(number) => holds && self.run.clause_number(id) == Some(number),
            Breakpoint::Predicate(functor) => {
                holds && node.leaf().is_none() && self.run.selected_predicate(id) == Some(functor)
            }
            Breakpoint::Goal(span) => next_goal(&self.run, id) == Some(span),
            Breakpoint::Wrong if !node.is_internal() => node.outcome() == Outcome::Wrong,
            Breakpoint::Exception => self.run.tree().exception(id).is_some(),
            Breakpoint::Wrong | Breakpoint::IllTyped => self.run.ends_ill_typed_call(id),
            Breakpoint::Change(functor) => {
                let (program, changes) = (&self.run.machine.program, self.run.database_changes(id));
                changes.iter().any(|change| program.predicate(change.pred).functor == functor)
            }
        }
    }

    /// Says so once at most, so that the user can still run on.
    pub(super) fn is_newly_endless(&mut self) -> bool {
        let steps = self.run.machine.steps();
        if steps < self.loop_check || self.loop_check > LAST_LOOP_CHECK {
            return false;
        }
        let endless = is_endless(&mut self.run);
        self.loop_check = if endless { u64::MAX } else { steps * 2 };
        endless
    }

    /// Finds the step of each new remark, by counting back from the newest.
    pub fn place_remarks(&mut self) {
        let (machine, tree) = (&self.run.machine, self.run.tree());
        for remark in &machine.remarks[self.remarked.len()..] {
            let since = machine.steps().saturating_sub(remark.after + 1) as usize;
            let mut steps = successors(Some(self.newest_live()), |&id| tree.previous_live(id));
            self.remarked.push(steps.nth(since).unwrap_or_default());
        }
    }

    /// The first step so far at which strict mode parted from Prolog.
    pub fn refusal(&self) -> Option<NodeId> {
        self.refusal_by(self.now)
    }

    pub(super) fn refusal_by(&self, moment: NodeId) -> Option<NodeId> {
        let mut remarks = self.run.machine.remarks.iter().zip(&self.remarked);
        let first = remarks.find(|(remark, _)| remark.kind != RemarkKind::Cyclic);
        first.map(|(_, &step)| step).filter(|&step| step <= moment)
    }
}
