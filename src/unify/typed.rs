//! Typed unification in each mode: true, false or wrong.

use super::head::{HeadWalk, Stopped};
use super::mismatch::mismatch;
use super::remembered::{Remembered, Scratch};
use super::terms::{Unified, unify};
use super::type_cells::{TypeCells, new_epoch};
use crate::term::{Heap, Mark, Tag, Templates, Term};
use crate::types::{Clash, Declarations, Mode, Signature, Typing};

/// The result of one step.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum Outcome {
    True,
    False,
    Wrong,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["true", "false", "wrong"][self as usize]
    }
}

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

/// Why a step is not true. Its terms are valid until the heap is rolled back.
#[derive(Clone, Debug)]
pub enum Reason {
    Wrong(Box<Clash>),
    /// The step is false, because these subterms differ or one occurs in the other.
    False(Term, Term),
}

#[derive(Copy, Clone)]
pub struct Context<'a> {
    pub mode: Mode,
    pub declarations: &'a Declarations,
    /// Whether the caller needs to know false from wrong. If not, a failure may be called false.
    pub classify: bool,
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

/// Wider heads are rare, and take the slower way.
const MAX_WALKED_ARITY: usize = 8;
/// How many subterms lenient mode compares with a signature, so that a step stays cheap.
const LENIENT_SIGNATURE_BUDGET: usize = 64;

impl Context<'_> {
    /// Why two rows of arguments do not unify in this mode; `None` if they do.
    pub fn reason(
        &self,
        heap: &mut Heap,
        goal: &[Term],
        head: &[Term],
        signature: Option<&Signature>,
    ) -> Option<Reason> {
        let mark = heap.mark();
        let found = mismatch(heap, self.declarations, goal, head, signature);
        heap.rollback_to(mark);
        let mut typing = Typing::new(heap, self.declarations);
        let breach = signature.and_then(|signature| {
            signature.breach(heap, self.declarations, goal, LENIENT_SIGNATURE_BUDGET)
        });
        let clash = match (self.mode, breach, found) {
            (Mode::Off, ..) | (Mode::Lenient, _, None) => None,
            (_, Some((term, expected)), _) => Some(typing.unexpected(term, expected.to_string())),
            (_, _, Some(found)) if found.of_types => {
                let (left, right) = (typing.alone(found.left), typing.alone(found.right));
                Some(Box::new(Clash { left, right, nests: false }))
            }
            (Mode::Lenient, ..) => None,
            _ => typing.step(goal, head, signature).and_then(|()| typing.finish()).err(),
        };
        clash.map(Reason::Wrong).or(found.map(|found| Reason::False(found.left, found.right)))
    }

    /// Whether a goal breaks its signature even if lists may mix types.
    pub fn breaks(&self, heap: &Heap, goal: &[Term], signature: &Signature) -> bool {
        signature.breach(heap, self.declarations, goal, LENIENT_SIGNATURE_BUDGET).is_some()
    }

    /// The outcome of a step that the fast path did not take. It binds nothing.
    #[cold]
    fn judge(
        &self,
        heap: &mut Heap,
        rows: [&[Term]; 2],
        of: Option<&Signature>,
        terms: Unified,
    ) -> Outcome {
        let [goal, head] = rows;
        let mark = heap.mark();
        // Symbols of different types settle it at the cost of the clause.
        let differ = terms == Unified::No
            && mismatch(heap, self.declarations, goal, head, of).is_some_and(|m| m.of_types);
        heap.rollback_to(mark);
        let wrong = differ
            || match self.mode {
                Mode::Strict => {
                    let mut typing = Typing::new(heap, self.declarations);
                    typing.step(goal, head, of).and_then(|()| typing.finish()).is_err()
                }
                _ => of.is_some_and(|signature| self.breaks(heap, goal, signature)),
            };
        match terms {
            _ if wrong => Outcome::Wrong,
            Unified::Yes => Outcome::True,
            _ => Outcome::False,
        }
    }

    /// Whether a step that did not simply succeed needs `judge`, or is plainly false.
    #[inline(always)]
    fn in_doubt(&self, cleared: bool, terms: Unified) -> bool {
        match self.mode {
            Mode::Strict => !cleared && (self.classify || terms != Unified::No),
            Mode::Lenient => self.classify,
            Mode::Off => false,
        }
    }
}

/// The fast typed unification. A step that is not true leaves the heap as it was.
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
                    if stopped == Stopped::TermsDiffer && !context.classify {
                        return Tried::FALSE;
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
                *ty = remembered.type_of(arg).ok_or(Stopped::InDoubt)?;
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
        // A new term is typed now. Typed at its first use instead, it would be typed again each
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
