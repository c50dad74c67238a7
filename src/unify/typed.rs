//! The fast typed unification, which asks for the exact judgement only when it is in doubt.

use super::head::{HeadWalk, Stopped};
use super::judgement::{Context, Outcome};
use super::remembered::{Remembered, Scratch};
use super::terms::{Unified, unify};
use super::type_cells::{TypeCells, new_epoch};
use crate::term::{Heap, Mark, Tag, Templates, Term};
use crate::types::{Mode, Signature, Typing};

/// An outcome, and whether Prolog would have disagreed with it.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Tried {
    pub outcome: Outcome,
    /// The step failed only for its types or for the occurs check.
    pub refused: bool,
}

impl Tried {
    pub const TRUE: Tried = Tried { outcome: Outcome::True, refused: false };
    pub const FALSE: Tried = Tried { outcome: Outcome::False, refused: false };
}

/// A clause's head, as unification needs it.
pub struct Head<'a> {
    pub args: &'a [Term],
    /// Its variables have the slots below this.
    pub vars: u32,
    /// A bit for each argument that is a variable found nowhere else in the head.
    pub lone: u32,
    pub signature: Option<&'a Signature>,
}

impl Head<'_> {
    #[inline(always)]
    pub(super) fn is_lone(&self, at: usize) -> bool {
        at < 32 && self.lone >> at & 1 == 1
    }
}

const LARGE_RESULT_CELLS: u32 = 1024;
/// Wider heads are rare, and take the slower way.
const MAX_WALKED_ARITY: usize = 8;

/// A step that is not true leaves the heap as it was.
pub struct Unifier {
    scratch: Scratch,
}

impl Unifier {
    pub fn new(heap: &mut Heap) -> Unifier {
        new_epoch(heap);
        Unifier { scratch: Scratch::default() }
    }

    #[inline(always)]
    fn remembered<'a>(&'a mut self, heap: &'a mut Heap, context: Context<'a>) -> Remembered<'a> {
        Remembered::new(heap, context.declarations, &mut self.scratch)
    }

    /// Unifies a goal's arguments with a head's. The slots start unset.
    #[inline(always)]
    pub fn head(
        &mut self,
        heap: &mut Heap,
        context: Context,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
        slots: &mut [Term],
    ) -> Tried {
        let start = heap.mark();
        if context.mode == Mode::Strict {
            match self.walk_typed(heap, context, templates, goal, head, slots) {
                Ok(()) => return Tried::TRUE,
                Err(stopped) => {
                    heap.rollback_to(start);
                    if stopped == Stopped::TermsDiffer {
                        let cleared = !context.classify
                            || self.remembered(heap, context).step(templates, goal, head);
                        heap.rollback_to(start);
                        if cleared {
                            return Tried::FALSE;
                        }
                    }
                    slots.fill(Term::UNSET);
                }
            }
        }
        self.head_in_stages(heap, context, templates, goal, head, slots)
    }

    /// Types and unifies in one walk.
    #[inline(always)]
    fn walk_typed(
        &mut self,
        heap: &mut Heap,
        context: Context,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
        slots: &mut [Term],
    ) -> Result<(), Stopped> {
        let mut types = [0; MAX_WALKED_ARITY];
        let mut remembered = self.remembered(heap, context);
        let fits = |signature: &Signature| {
            signature.params.iter().all(|param| !param.exempt)
                && remembered.conforms(goal, signature)
        };
        if goal.len() > types.len() || !head.signature.is_none_or(fits) {
            return Err(Stopped::InDoubt);
        }
        for (at, (&arg, ty)) in goal.iter().zip(&mut types).enumerate() {
            if !head.is_lone(at) {
                *ty = remembered.argument_type(head, at, arg).ok_or(Stopped::InDoubt)?;
            } else if !remembered.well_typed(arg) {
                return Err(Stopped::InDoubt);
            }
        }
        if self.scratch.slots.len() < slots.len() {
            self.scratch.slots.resize(slots.len(), 0);
        }
        let (declarations, slot_types) = (context.declarations, &mut self.scratch.slots);
        let mut walk = HeadWalk::<true> {
            types: TypeCells::new(heap),
            declarations,
            templates,
            slots,
            slot_types,
            cyclic: false,
        };
        for (at, ((&arg, &template), &ty)) in goal.iter().zip(head.args).zip(&types).enumerate() {
            if head.is_lone(at) {
                walk.take(arg, template)
            } else {
                walk.meet(arg, template, ty, 0)?
            }
        }
        if walk.cyclic { Err(Stopped::InDoubt) } else { Ok(()) }
    }

    /// Types, then terms, then if need be the exact judgement.
    #[inline(never)]
    fn head_in_stages(
        &mut self,
        heap: &mut Heap,
        context: Context,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
        slots: &mut [Term],
    ) -> Tried {
        let start = heap.mark();
        let cleared = context.mode != Mode::Strict
            || self.remembered(heap, context).step(templates, goal, head);
        let (typed, declarations) = (heap.mark(), context.declarations);
        let mut walk = HeadWalk::<false> {
            types: TypeCells::new(heap),
            declarations,
            templates,
            slots,
            slot_types: &mut [],
            cyclic: false,
        };
        let terms = match goal
            .iter()
            .zip(head.args)
            .try_for_each(|(&arg, &part)| walk.meet(arg, part, 0, 0))
        {
            Ok(()) if walk.cyclic => Unified::Cyclic,
            Ok(()) => Unified::Yes,
            Err(_) => Unified::No,
        };
        if let Some(tried) = self.plain_outcome(heap, context, [start, typed], cleared, terms) {
            return tried;
        }
        slots.fill(Term::UNSET);
        let built: smallvec::SmallVec<[Term; 8]> =
            head.args.iter().map(|&arg| templates.build(heap, arg, slots)).collect();
        Self::settle(heap, context, start, [goal, &built], head.signature, terms)
    }

    /// The outcome of a step that was typed from the first mark on and unified from the second,
    /// unless it needs the exact judgement. Unless it is true, the step is undone.
    #[inline(always)]
    fn plain_outcome(
        &mut self,
        heap: &mut Heap,
        context: Context,
        [start, typed]: [Mark; 2],
        cleared: bool,
        terms: Unified,
    ) -> Option<Tried> {
        if cleared && terms == Unified::Yes {
            if context.mode == Mode::Strict {
                self.remembered(heap, context).follow_bindings(typed);
            }
            return Some(Tried::TRUE);
        }
        heap.rollback_to(start);
        let failed = Tried { outcome: Outcome::False, refused: terms == Unified::Cyclic };
        (!context.in_doubt(cleared, terms)).then_some(failed)
    }

    /// `=/2`.
    #[inline]
    pub fn equation(
        &mut self,
        heap: &mut Heap,
        context: Context,
        left: Term,
        right: Term,
    ) -> Tried {
        let start = heap.mark();
        let cleared =
            context.mode != Mode::Strict || self.remembered(heap, context).equation(left, right);
        let typed = heap.mark();
        let terms = unify(heap, left, right);
        let tried = self.plain_outcome(heap, context, [start, typed], cleared, terms);
        tried
            .unwrap_or_else(|| Self::settle(heap, context, start, [&[left], &[right]], None, terms))
    }

    #[cold]
    fn settle(
        heap: &mut Heap,
        context: Context,
        start: Mark,
        rows: [&[Term]; 2],
        signature: Option<&Signature>,
        terms: Unified,
    ) -> Tried {
        let outcome = context.judge(heap, rows, signature, terms);
        if outcome != Outcome::True {
            heap.rollback_to(start);
            return Tried { outcome, refused: terms != Unified::No };
        }
        for (&left, &right) in rows[0].iter().zip(rows[1]) {
            unify(heap, left, right);
        }
        new_epoch(heap);
        Tried::TRUE
    }

    /// Whether a built-in's arguments fit its signature, as strict mode asks.
    pub fn conforms(
        &mut self,
        heap: &mut Heap,
        context: Context,
        args: &[Term],
        of: &Signature,
    ) -> bool {
        let start = heap.mark();
        if self.remembered(heap, context).conforms(args, of) {
            return true;
        }
        heap.rollback_to(start);
        let mut typing = Typing::new(heap, context.declarations);
        typing.conform(args, of).and_then(|()| typing.finish()).is_ok()
    }

    /// Takes account of what was bound since `mark` without types, as built-ins bind.
    #[inline]
    pub fn follow_bindings(&mut self, heap: &mut Heap, context: Context, mark: Mark) {
        if context.mode != Mode::Strict {
            return;
        }
        let changes = heap.changes_since(mark).len();
        self.remembered(heap, context).follow_bindings(mark);
        if heap.top() - mark.cells < LARGE_RESULT_CELLS {
            return;
        }
        // A large new term is typed now. Typed at its first use instead, it would be typed again each
        // time that a failure-driven loop undid that use.
        for at in 0..changes {
            let change = heap.changes_since(mark)[at];
            let (value, before) = (heap.cell(change.addr), heap.mark());
            let bound = { change.old }.tag() == Tag::Unbound && value.tag() == Tag::Compound;
            if bound
                && value.addr() >= mark.cells
                && !self.remembered(heap, context).well_typed(value)
            {
                heap.rollback_to(before);
            }
        }
    }

    /// Forgets all remembered types, after a term was changed in place.
    pub fn forget_types(&mut self, heap: &mut Heap) {
        new_epoch(heap);
    }
}
