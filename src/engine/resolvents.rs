//! Reading a resolvent: finding its selected goal and that goal's arguments.

use super::frames::Frames;
use super::{Machine, Resolvent};
use crate::program::{Goal, Op, Pc, PredId, Program, Space};
use crate::term::{Functor, Heap, Items, Term, atoms};
use crate::types::Mode;

/// The parts of a machine that are needed to read resolvents. The fast path can lend only these.
#[derive(Copy, Clone)]
pub struct Resolvents<'a> {
    pub program: &'a Program,
    pub heap: &'a Heap,
    pub mode: Mode,
    pub(super) code: Items<'a, Goal>,
    pub(super) frames: &'a Frames,
}

impl<'a> Resolvents<'a> {
    /// Skips the ends of conditions and of `catch/3`, up to a real goal or the end of a search.
    #[inline(always)]
    pub fn settled(&self, mut at: Resolvent) -> (Resolvent, &'a Goal) {
        loop {
            let goal = self.code.at(at.pc.0 as usize);
            match goal.op {
                Op::Commit { .. } | Op::CatchExit => at = self.frames.jump(at.frame, goal.next),
                _ => return (at, goal),
            }
        }
    }

    /// A goal as it was written. It may be a template, so only its origin and principal functor may
    /// be used.
    #[inline(always)]
    pub fn written(&self, at: Resolvent, goal: &Goal) -> Term {
        match goal.op {
            Op::Solve => self.frames[Machine::slot_index(at, goal.term.addr())],
            _ => goal.term,
        }
    }

    #[inline(always)]
    pub fn in_library(&self, at: Resolvent, goal: &Goal) -> bool {
        let space = match goal.op {
            Op::Solve => self.program.module_for(goal.module, self.written(at, goal)).space(),
            _ => goal.space,
        };
        space == Space::Library
    }

    /// Whether this goal is the wrapper that `forall/2` puts around its action. It has the action's
    /// origin.
    #[inline(always)]
    pub fn is_wrapper(&self, at: Resolvent, goal: &Goal) -> bool {
        goal.op == Op::Solve
            && self.heap.unpack::<1>(self.written(at, goal), atoms::COUNTEREXAMPLE).is_some()
    }
}

impl Machine {
    #[inline(always)]
    pub fn resolvents(&self) -> Resolvents<'_> {
        let Machine { program, heap, frames, .. } = self;
        Resolvents { program, heap, frames, code: program.code(), mode: self.settings.mode }
    }

    #[inline]
    pub fn settled(&self, at: Resolvent) -> Resolvent {
        self.resolvents().settled(at).0
    }

    #[inline]
    pub fn written(&self, at: Resolvent) -> Term {
        self.resolvents().written(at, self.program.goal(at.pc))
    }

    /// Whether the selected goal was written in the library.
    #[inline]
    pub fn in_library(&self, at: Resolvent) -> bool {
        let (at, goal) = self.resolvents().settled(at);
        self.resolvents().in_library(at, goal)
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

    /// The predicate that the selected goal calls; `None` for a control construct.
    #[inline(always)]
    pub fn called(&mut self, at: Resolvent) -> Option<PredId> {
        self.entry_called(at).map(|entry| self.program.target(entry))
    }

    /// The entry for the selected goal's name in its module.
    #[inline(always)]
    pub(super) fn entry_called(&mut self, at: Resolvent) -> Option<PredId> {
        let goal = self.program.goal(at.pc);
        match goal.op {
            Op::Call(pred) | Op::Arithmetic(pred, _) => Some(pred),
            Op::Solve if at.pc == Pc::FILL => Some(self.predicate_to_fill(at)),
            Op::Solve => {
                let term = self.written(at);
                let module = self.program.module_for(goal.module, term);
                Some(self.program.name(module, self.heap.functor(term)?))
            }
            _ => None,
        }
    }

    fn predicate_to_fill(&self, at: Resolvent) -> PredId {
        PredId(self.frames[Self::slot_index(at, 1)].small_value() as u32)
    }

    /// The predicate that a goal of this name calls in the place of the selected goal.
    pub fn lookup_at(&self, at: Resolvent, functor: Functor) -> Option<PredId> {
        match self.settled(at) {
            at if at.pc == Pc::FILL => Some(self.predicate_to_fill(at)),
            at => self.program.lookup(self.own_module(at), functor),
        }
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
        if self.program.qualifies_arguments {
            self.qualify_arguments(at);
        }
    }
}
