//! Stepping through source text, as an editor does: from one of the user's goals to the next.
//!
//! A step can have two stops: first at the head that it matched, then at the goal that it leads to.

use std::time::Instant;

use super::conditions::Hit;
use super::frames::{is_answer, next_goal};
use super::{Arrival, Conditional, Debugger, Frame, StepView, Stops, Until};
use crate::analysis::run::Budget;
use crate::term::{Term, atoms};
use crate::tree::{NodeId, Run, Tree};

/// A query may have no last answer, so `Move::Continue` stops after this many.
const ANSWERS_AT_ONCE: usize = 10;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Move {
    Continue,
    In,
    Over,
    Out,
    /// Undoes the last `In`, `Over` or `Out`, or else goes to the goal before.
    Back,
    Reverse,
}

/// Why a move has ended.
pub enum Halt {
    Entry,
    Step {
        backtracked: bool,
    },
    Breakpoint(Hit),
    Answer,
    /// The move goes on with `proceed` once there is input.
    NeedsInput,
    End,
}

/// Shows the user's goals and the answers.
struct Goals;

impl StepView for Goals {
    fn is_stop(&self, run: &Run, id: NodeId) -> Option<bool> {
        Some(id == Tree::ROOT || is_answer(run, id) || next_goal(run, id).is_some())
    }
}

#[derive(Copy, Clone)]
struct Travel {
    motion: Move,
    until: Until,
    from: NodeId,
    /// The last step at which the breakpoints were tested.
    tested: NodeId,
}

pub struct Stepper {
    pub debugger: Debugger,
    pub breakpoints: Vec<Conditional>,
    pub stops_at_answers: bool,
    /// Cancels the goals of conditions.
    budget: Budget,
    at_head: bool,
    travel: Option<Travel>,
    /// Where each of the latest forward steps started.
    undo: Vec<(NodeId, bool)>,
}

impl Stepper {
    /// Before the query's first goal, so that a breakpoint there stops the first move.
    pub fn new(debugger: Debugger, budget: Budget) -> Stepper {
        let (breakpoints, travel, undo, stops_at_answers) = Default::default();
        Stepper { debugger, breakpoints, stops_at_answers, budget, at_head: true, travel, undo }
    }

    /// The stack at the cursor, the innermost frame first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> {
        self.debugger.frames(self.debugger.now(), self.at_head)
    }

    /// Abandons any move, and puts the cursor at a step, or at the live step above it.
    pub fn show(&mut self, node: NodeId) {
        self.debugger.go_to(self.debugger.run.tree().nearest_live(node));
        (self.at_head, self.travel) = (false, None);
    }

    /// Abandons a move, at the last goal that it came to.
    pub fn pause(&mut self) {
        self.show(if self.is_at_stop() { self.debugger.now() } else { self.previous_stop() });
    }

    /// Starts a move. If it does not end at once, `proceed` makes it.
    pub fn start(&mut self, motion: Move) -> Option<Halt> {
        let (now, at_head) = (self.debugger.now(), self.at_head);
        match motion {
            Move::Back => {
                let (node, at_head) =
                    self.undo.pop().unwrap_or_else(|| (self.previous_stop(), false));
                self.show(node);
                self.at_head = at_head;
                return Some(self.stepped(node));
            }
            Move::Continue | Move::Reverse => self.undo.clear(),
            Move::In | Move::Over | Move::Out => self.undo.push((now, at_head)),
        }
        let (program, clause) =
            (&self.debugger.run.machine.program, self.debugger.run.tree().node(now).clause());
        let is_fact =
            clause.is_some_and(|it| program.clause(it).body.same(Term::atom(atoms::TRUE)));
        let until = match motion {
            Move::Continue => {
                Until::Answers(if self.stops_at_answers { 1 } else { ANSWERS_AT_ONCE })
            }
            Move::Reverse => Until::Back,
            Move::Over if !at_head && next_goal(&self.debugger.run, now).is_some() => Until::Over,
            Move::Out if !(at_head && is_fact) => Until::Out,
            _ => Until::Step,
        };
        self.travel = None;
        // The other stop of this step may lie ahead.
        if at_head != (motion == Move::Reverse) {
            if let Some(hit) = self.hit(!at_head) {
                return Some(hit);
            } else if matches!(until, Until::Step) && self.is_at_stop()
                || matches!(until, Until::Answers(1)) && is_answer(&self.debugger.run, now)
            {
                return Some(self.stepped(now));
            }
        }
        self.travel = Some(Travel { motion, until, from: now, tested: now });
        None
    }

    /// Goes on with the move until it ends, or gives `None` at the deadline.
    pub fn proceed(&mut self, deadline: Instant) -> Option<Halt> {
        let places: Vec<_> = self.breakpoints.iter().flat_map(|it| &it.places).copied().collect();
        let stops =
            Stops { breakpoints: &places, breaks_steps: true, refusal: false, endless: false };
        self.at_head = false;
        loop {
            let travel = self.travel.as_mut()?;
            let arrival = self.debugger.travel(&mut travel.until, stops, &mut Goals, deadline)?;
            let (Travel { motion, until, from, tested }, now) = (*travel, self.debugger.now());
            travel.tested = now;
            match arrival {
                Arrival::NeedsInput => return Some(Halt::NeedsInput),
                Arrival::End => return Some(Halt::End),
                _ => {}
            }
            let forward = motion != Move::Reverse;
            if now != tested
                && let Some(hit) = self.hit(forward).or_else(|| self.hit(!forward))
            {
                return Some(hit);
            }
            self.at_head = false;
            if arrival == Arrival::There {
                let runs_on = motion == Move::Continue && !self.stops_at_answers;
                match until {
                    Until::Back => return Some(Halt::Entry),
                    _ if runs_on && self.debugger.end().is_some() => return Some(Halt::End),
                    _ if self.is_at_stop() => return Some(self.stepped(from)),
                    _ => self.travel.as_mut()?.until = Until::Step,
                }
            }
            if Instant::now() >= deadline {
                return None;
            }
        }
    }

    fn is_at_stop(&self) -> bool {
        Goals.is_stop(&self.debugger.run, self.debugger.now()) == Some(true)
    }

    fn previous_stop(&self) -> NodeId {
        self.debugger.previous_stop(&Goals).unwrap_or(Tree::ROOT)
    }

    fn stepped(&self, from: NodeId) -> Halt {
        let (run, now) = (&self.debugger.run, self.debugger.now());
        match !self.at_head && is_answer(run, now) {
            true => Halt::Answer,
            false => Halt::Step { backtracked: !run.tree().is_under(now, from) },
        }
    }

    /// Goes to one of the two stops of the present step, and tests the breakpoints there.
    fn hit(&mut self, at_head: bool) -> Option<Halt> {
        self.at_head = at_head;
        let mut here = self.breakpoints.iter_mut().filter(|it| it.is_at_head() == at_head);
        here.find_map(|it| it.stops(&mut self.debugger, &self.budget)).map(Halt::Breakpoint)
    }
}
