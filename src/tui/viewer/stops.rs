//! What stops a run on its way: a breakpoint, a step that strict mode refuses, a certain loop.

use std::iter::successors;

use super::Viewer;
use crate::analysis::diagnosis::is_endless;
use crate::engine::RemarkKind;
use crate::term::Functor;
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
}

/// What stops a travel short of where it is bound.
#[derive(Copy, Clone)]
pub struct Stops<'a> {
    pub breakpoints: &'a [Breakpoint],
    /// The first step that strict mode refuses and Prolog takes.
    pub refusal: bool,
    /// The run is certain never to end.
    pub endless: bool,
}

impl Viewer {
    pub(super) fn hits(&mut self, breakpoint: Breakpoint) -> bool {
        let (id, node) = (self.now, *self.run.tree().node(self.now));
        let holds = node.outcome() == Outcome::True;
        match breakpoint {
            Breakpoint::Clause(number) => holds && self.run.clause_number(id) == Some(number),
            Breakpoint::Predicate(functor) => {
                holds && node.leaf().is_none() && self.run.selected_predicate(id) == Some(functor)
            }
            Breakpoint::IllTyped => self.run.ends_ill_typed_call(id),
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
