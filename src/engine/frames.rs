//! Frames hold the variables of the clauses under way, so a whole resolvent is two numbers.
//!
//! A frame is the resolvent that follows its clause, and then its slots. Those past the clause's
//! variables hold barriers for cuts, and start as the clause's own.

use super::{Machine, Res};
use crate::program::{ClauseError, Goal, Op, Pc, PredId, Space, is_control};
use crate::term::{Term, atoms};

pub(super) const FRAME_HEADER: usize = 1;

/// The goals that are left to solve: the rest of one body, then whatever its frame returns to.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub struct Resolvent {
    pub frame: u32,
    pub pc: Pc,
}

/// What a cut goes back to.
#[derive(Copy, Clone)]
pub(super) struct Barrier {
    pub choices: u32,
    pub owed: u32,
}

#[inline(always)]
fn pack(high: u32, low: u32) -> Term {
    Term(u64::from(high) << 32 | u64::from(low))
}

impl Barrier {
    #[inline(always)]
    pub fn to_cell(self) -> Term {
        pack(self.choices, self.owed)
    }

    #[inline(always)]
    pub fn from_cell(cell: Term) -> Barrier {
        Barrier { choices: (cell.0 >> 32) as u32, owed: cell.0 as u32 }
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn barrier(&self) -> Barrier {
        Barrier { choices: self.choices.len() as u32, owed: self.owed }
    }

    /// Starts a frame, for the caller to add its slots to.
    #[inline(always)]
    pub(super) fn open_frame(&mut self, pc: Pc, then: Resolvent) -> Resolvent {
        let frame = self.frames.len() as u32;
        self.frames.push(pack(then.frame, then.pc.0));
        Resolvent { frame, pc }
    }

    pub(super) fn push_frame(&mut self, pc: Pc, then: Resolvent, slots: &[Term]) -> Resolvent {
        let entered = self.open_frame(pc, then);
        self.frames.extend_from_slice(slots);
        entered
    }

    /// What follows the body that a resolvent is in.
    #[inline(always)]
    pub fn caller(&self, at: Resolvent) -> Resolvent {
        let cell = self.frames[at.frame as usize];
        Resolvent { frame: (cell.0 >> 32) as u32, pc: Pc(cell.0 as u32) }
    }

    /// The resolvent at another goal of the same body. No resolvent rests at the end of one.
    #[inline(always)]
    pub(super) fn jump(&self, at: Resolvent, pc: Pc) -> Resolvent {
        if pc == Pc::EXIT { self.caller(at) } else { Resolvent { frame: at.frame, pc } }
    }

    /// The resolvent without its selected goal.
    #[inline(always)]
    pub fn after(&self, at: Resolvent) -> Resolvent {
        self.jump(at, self.program.goal(at.pc).after)
    }

    #[inline(always)]
    pub(super) fn slot_index(at: Resolvent, slot: u32) -> usize {
        at.frame as usize + FRAME_HEADER + slot as usize
    }

    /// The values of the variables of the clause that a resolvent is in, by slot.
    pub fn variables_at(&self, at: Resolvent) -> &[Term] {
        let clause = self.program.goal(at.pc).clause;
        let vars = clause.map_or(0, |clause| self.program.clause(clause).vars);
        &self.frames[Self::slot_index(at, 0)..Self::slot_index(at, vars)]
    }

    /// The resolvent that solves a goal, opaque to cut, and then goes on to `then`.
    pub fn enter(&mut self, goal: Term, then: Resolvent) -> Res<Resolvent> {
        self.enter_cutting(goal, then, self.barrier())
    }

    /// `enter`, with the barrier for the cuts in the goal.
    pub(super) fn enter_cutting(
        &mut self,
        goal: Term,
        then: Resolvent,
        cut: Barrier,
    ) -> Res<Resolvent> {
        let goal = self.heap.deref(goal);
        match self.heap.functor(goal) {
            None => Err(self.type_error("callable", goal)),
            Some(functor) if !is_control(functor) => Ok(self.push_frame(Pc::SOLVE, then, &[goal])),
            Some(_) => match self.program.skeleton(&mut self.heap, goal) {
                Ok((entry, mut slots)) => {
                    slots.resize(self.program.goal(entry).slots as usize, cut.to_cell());
                    Ok(self.push_frame(entry, then, &slots))
                }
                Err(ClauseError::BadGoal(_)) => Err(self.type_error("callable", goal)),
                Err(error) => Err(self.clause_error(error)),
            },
        }
    }

    /// The resolvent of a query. A goal that is not callable raises its error when it runs.
    pub fn query(&mut self, goal: Term) -> Resolvent {
        let frame = self.frames.len() as u32;
        let end = self.push_frame(Pc::ANSWER, Resolvent { frame, pc: Pc::ANSWER }, &[]);
        self.enter(goal, end).unwrap_or_else(|_| {
            let call = self.heap.compound(atoms::CALL, &[goal]).at(goal.origin());
            self.push_frame(Pc::SOLVE, end, &[call])
        })
    }

    /// Passes the ends of conditions and of `catch/3`, to a goal or to the end of a search.
    pub fn settled(&self, mut at: Resolvent) -> Resolvent {
        loop {
            let goal = self.program.goal(at.pc);
            match goal.op {
                Op::Commit { .. } | Op::CatchExit => at = self.jump(at, goal.next),
                _ => return at,
            }
        }
    }

    /// Whether no goal is left, of the query or of the inner search that the resolvent is in.
    pub fn is_empty(&self, at: Resolvent) -> bool {
        matches!(self.settled(at).pc, Pc::ANSWER | Pc::INNER_EXIT)
    }

    /// A resolvent, then itself without its first goal, and so on while it has goals.
    pub fn goals(&self, at: Resolvent) -> impl Iterator<Item = Resolvent> {
        let nonempty = |at| Some(self.settled(at)).filter(|&at| !self.is_empty(at));
        std::iter::successors(nonempty(at), move |&at| nonempty(self.after(at)))
    }

    /// The selected goal of a resolvent that is not empty, built on the heap.
    pub fn selected(&mut self, at: Resolvent) -> Term {
        let at = self.settled(at);
        let template = self.program.goal(at.pc).term;
        let slots = &mut self.frames[Self::slot_index(at, 0)..];
        self.program.templates.build(&mut self.heap, template, slots)
    }

    /// The selected goal as it was written: only its origin and its outermost symbol are of use.
    #[inline]
    pub fn written(&self, at: Resolvent) -> Term {
        match self.program.goal(at.pc) {
            Goal { op: Op::Solve, term, .. } => self.frames[Self::slot_index(at, term.addr())],
            goal => goal.term,
        }
    }

    /// Whether the selected goal was written in the library.
    #[inline]
    pub fn in_library(&self, at: Resolvent) -> bool {
        let at = self.settled(at);
        let goal = self.program.goal(at.pc);
        let space = match goal.op {
            Op::Solve => self.program.space_of(self.written(at)),
            _ => goal.space,
        };
        space == Space::Library
    }

    /// The predicate that the selected goal calls; `None` for a control construct.
    #[inline(always)]
    pub fn called(&mut self, at: Resolvent) -> Option<PredId> {
        let named = match self.program.goal(at.pc).op {
            Op::Call(pred) | Op::Arithmetic(pred, _) => pred,
            Op::Solve => {
                let goal = self.written(at);
                let (space, functor) = (self.program.space_of(goal), self.heap.functor(goal)?);
                self.program.name_at(space, functor, goal.origin())
            }
            _ => return None,
        };
        Some(self.program.target(named))
    }

    /// Puts the arguments of the selected goal in `self.args`.
    #[inline(always)]
    pub(super) fn load_args(&mut self, at: Resolvent) {
        let goal = self.program.goal(at.pc);
        let templates = &self.program.templates;
        let slots = &mut self.frames[Self::slot_index(at, 0)..];
        self.args.clear();
        if goal.op == Op::Solve {
            self.args.extend_from_slice(self.heap.args(slots[goal.term.addr() as usize]));
        } else {
            for &arg in templates.args(goal.term) {
                self.args.push(templates.build(&mut self.heap, arg, slots));
            }
        }
    }
}
