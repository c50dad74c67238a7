//! The control constructs in the live search: cut, `;`, `->`, and the ends of searches.

use super::choices::ChoiceKind;
use super::frames::Barrier;
use super::live::Flow;
use super::{By, Machine, Recorder, Resolvent, Stop};
use crate::program::{Op, Pc};
use crate::unify::Outcome;

impl Machine {
    pub(super) fn control<R: Recorder>(&mut self, recorder: &mut R, at: Resolvent) -> Flow {
        if !self.guards.is_empty() {
            self.next = Some(self.with_cleanup(at)).filter(|&first| first != at);
            if self.next.is_some() {
                return Ok(());
            }
        }
        let start = self.heap.mark();
        let goal = *self.program.goal(at.pc);
        let next = self.jump(at, goal.next);
        let slot = |slot: u32| Self::slot_index(at, slot);
        match goal.op {
            Op::Cut { slot: barrier } => {
                let barrier = self.frames[slot(barrier)];
                self.conclude(recorder, start, By::Cut, Outcome::True, next);
                self.cut(recorder, Barrier::from_cell(barrier));
            }
            Op::Or { other } => {
                self.push_choice(recorder, at, start, ChoiceKind::Arm(other));
                self.conclude(recorder, start, By::FirstArm, Outcome::True, next);
            }
            Op::If { slot: first, other } => {
                self.frames[slot(first)] = self.barrier().to_cell();
                if other != Pc::EXIT {
                    self.push_choice(recorder, at, start, ChoiceKind::Arm(other));
                }
                self.frames[slot(first + 1)] = self.barrier().to_cell();
                self.conclude(recorder, start, By::FirstArm, Outcome::True, next);
            }
            Op::Commit { slot: first, soft, has_else } => {
                let barrier = Barrier::from_cell(self.frames[slot(first)]);
                if !soft {
                    self.cut(recorder, barrier);
                } else if has_else {
                    self.drop_choice(recorder, barrier.choices as usize);
                }
                self.next = Some(next);
            }
            Op::CatchExit => {
                let height = Barrier::from_cell(self.frames[slot(0)]).choices as usize;
                if self.choices.len() == height + 1 {
                    self.choices.pop();
                }
                self.next = Some(next);
            }
            Op::InnerExit => {
                return self.inner_solved(recorder, Barrier::from_cell(self.frames[slot(0)]));
            }
            _ => return Err(Stop::Answer.into()),
        }
        Ok(())
    }
}
