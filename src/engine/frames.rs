//! Environment frames. They hold the variables of the active clauses, so a whole resolvent is just
//! a frame and a code address.
//!
//! A frame is its continuation (the resolvent that follows its clause) and then its slots. The
//! slots after the clause's variables hold cut barriers, and start out as the clause's own barrier.

use std::ops::{Deref, DerefMut, Range};

use super::{Machine, Res};
use crate::program::{ClauseError, ModuleId, Pc, Program, Scope, is_control};
use crate::term::{Functor, Tag, Term, atoms};
use crate::unify::{MAX_SLOTS, Slots};

pub(super) const FRAME_HEADER: usize = 1;

/// The goals that are left to solve: the rest of one body, then whatever its frame returns to.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub struct Resolvent {
    pub frame: u32,
    pub pc: Pc,
}

/// A cut barrier: the number of choice points and of skipped steps that a cut restores.
#[derive(Copy, Clone)]
pub(super) struct Barrier {
    pub choices: u32,
    pub skipped: u32,
}

impl Barrier {
    /// Tagged as an integer, so that the garbage collector ignores it.
    #[inline(always)]
    pub fn to_cell(self) -> Term {
        Term(u64::from(self.skipped) << 32 | u64::from(self.choices << 3) | Tag::Int as u64)
    }

    #[inline(always)]
    pub fn from_cell(cell: Term) -> Barrier {
        Barrier { choices: cell.0 as u32 >> 3, skipped: (cell.0 >> 32) as u32 }
    }
}

/// The stack of frames. It keeps its cells when it shrinks, so a frame can be written at any height.
#[derive(Default)]
pub(super) struct Frames {
    cells: Vec<Term>,
    /// No frame that is in use ends above this.
    pub top: u32,
}

impl Deref for Frames {
    type Target = [Term];

    #[inline(always)]
    fn deref(&self) -> &[Term] {
        &self.cells
    }
}

impl DerefMut for Frames {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Term] {
        &mut self.cells
    }
}

impl Frames {
    /// Starts a frame, and returns its slots for the caller to fill.
    #[inline(always)]
    pub fn open(&mut self, frame: u32, slots: u32, then: Resolvent) -> &mut [Term] {
        let (first, end) = (frame as usize, frame as usize + FRAME_HEADER + slots as usize);
        if end + MAX_SLOTS > self.cells.len() {
            self.grow(end);
        }
        let cells = &mut self.cells[first..end];
        cells[0] = Term(u64::from(then.frame) << 32 | u64::from(then.pc.0));
        &mut cells[FRAME_HEADER..]
    }

    #[cold]
    fn grow(&mut self, end: usize) {
        self.cells.resize(end + 2 * MAX_SLOTS, Term::UNSET);
    }

    #[inline(always)]
    pub fn caller(&self, frame: u32) -> Resolvent {
        let cell = self.cells[frame as usize];
        Resolvent { frame: (cell.0 >> 32) as u32, pc: Pc(cell.0 as u32) }
    }

    #[inline(always)]
    pub fn jump(&self, frame: u32, pc: Pc) -> Resolvent {
        if pc == Pc::EXIT { self.caller(frame) } else { Resolvent { frame, pc } }
    }

    /// A frame's slots as a fixed-size array, which may extend past the end of the frame.
    #[inline(always)]
    pub fn window(&mut self, frame: u32) -> &mut Slots {
        self.slots(frame).first_chunk_mut().expect("`open` leaves room")
    }

    /// A frame's slots, and whatever follows them.
    #[inline(always)]
    pub fn slots(&mut self, frame: u32) -> &mut [Term] {
        &mut self.cells[frame as usize + FRAME_HEADER..]
    }
}

impl Resolvent {
    /// Where its frame ends.
    #[inline(always)]
    pub(super) fn end(self, program: &Program) -> u32 {
        self.frame + FRAME_HEADER as u32 + program.goal(self.pc).slots
    }
}

/// Where to put a new frame that must not overlap the caller's, which occupies `busy`. Above
/// `free`, only the caller's frame is still needed, so a loop of last calls alternates between two
/// positions.
#[inline(always)]
pub(super) fn room_for(slots: u32, free: u32, busy: Range<u32>) -> u32 {
    if free + FRAME_HEADER as u32 + slots <= busy.start { free } else { free.max(busy.end) }
}

impl Machine {
    #[inline(always)]
    pub(super) fn barrier(&self) -> Barrier {
        Barrier { choices: self.choices.len() as u32, skipped: self.skipped }
    }

    #[inline]
    pub(super) fn push_frame(&mut self, pc: Pc, then: Resolvent, slots: &[Term]) -> Resolvent {
        let frame = self.frames.top;
        self.frames.open(frame, slots.len() as u32, then).copy_from_slice(slots);
        self.frames.top += (FRAME_HEADER + slots.len()) as u32;
        Resolvent { frame, pc }
    }

    /// The continuation of the body that a resolvent is in.
    #[inline(always)]
    pub fn caller(&self, at: Resolvent) -> Resolvent {
        self.frames.caller(at.frame)
    }

    /// The resolvent at another goal of the same body, or the continuation if `pc` is the body's
    /// end.
    #[inline(always)]
    pub(super) fn jump(&self, at: Resolvent, pc: Pc) -> Resolvent {
        self.frames.jump(at.frame, pc)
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
        self.enter_in(ModuleId::USER.into(), goal, then)
    }

    /// `enter`, for a goal of any module.
    pub(super) fn enter_in(&mut self, scope: Scope, goal: Term, then: Resolvent) -> Res<Resolvent> {
        self.enter_cutting(scope, goal, then, self.barrier())
    }

    /// `enter`, with the barrier for the cuts in the goal.
    pub(super) fn enter_cutting(
        &mut self,
        scope: Scope,
        goal: Term,
        then: Resolvent,
        cut: Barrier,
    ) -> Res<Resolvent> {
        let (mut scope, mut goal) = (scope, self.heap.deref(goal));
        let mut functor = self.heap.functor(goal);
        if functor == Some(Functor::new(atoms::COLON, 2)) {
            (scope, goal) = self.strip_known_modules(scope, goal);
            functor = self.heap.functor(goal);
        }
        let context = (scope.context != scope.module).then(|| Term::small(scope.context.0 as i32));
        match functor {
            None => Err(self.type_error("callable", goal)),
            Some(functor) if !is_control(functor) => Ok(match context {
                None => self.push_frame(self.program.solver(scope), then, &[goal]),
                Some(context) => {
                    self.push_frame(self.program.solver(scope), then, &[goal, context])
                }
            }),
            Some(_) => match self.program.skeleton(&mut self.heap, goal, scope) {
                Ok((entry, mut slots)) => {
                    slots.resize(self.program.goal(entry).slots as usize, cut.to_cell());
                    if let Some((last, context)) = slots.last_mut().zip(context) {
                        *last = context;
                    }
                    Ok(self.push_frame(entry, then, &slots))
                }
                Err(ClauseError::BadGoal(_)) => Err(self.type_error("callable", goal)),
                Err(error) => Err(self.clause_error(error)),
            },
        }
    }

    /// The resolvent of a query. A goal that is not callable raises its error when it runs.
    pub fn query(&mut self, goal: Term) -> Resolvent {
        let frame = self.frames.top;
        let end = self.push_frame(Pc::ANSWER, Resolvent { frame, pc: Pc::ANSWER }, &[]);
        let scope = self.program.query_module.into();
        self.enter_in(scope, goal, end).unwrap_or_else(|_| {
            let call = self.heap.compound(atoms::CALL, &[goal]).at(goal.origin());
            self.push_frame(self.program.solver(scope), end, &[call])
        })
    }
}
