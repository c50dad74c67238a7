//! Fast typed unification. It falls back on the exact check of `judgement` only when it is in doubt.

use smallvec::SmallVec;

use super::compiled::{Arguments, CompiledHead, Slots};
use super::head::match_head;
use super::judgement::{Context, Outcome};
use super::remembered::{DEFERRED, Remembered, Scratch};
use super::strict_head::StrictChecker;
use super::terms::{Stopped, Unified, Walked, unify};
use super::type_cells::new_epoch;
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

/// A step that is not true leaves the heap as it was.
pub struct Unifier {
    scratch: Scratch,
    /// Whether types may stay deferred, because the search seldom tells false from wrong.
    pub lazy: bool,
}

impl Unifier {
    pub fn new(heap: &mut Heap) -> Unifier {
        new_epoch(heap);
        Unifier { scratch: Scratch::default(), lazy: false }
    }

    #[inline(always)]
    fn remembered<'a>(&'a mut self, heap: &'a mut Heap, context: Context<'a>) -> Remembered<'a> {
        let lazy = self.lazy && !context.classify;
        Remembered::new(heap, context.declarations, &mut self.scratch, lazy)
    }

    /// Unifies a goal's arguments with a head's, and fills the slots of the head's variables.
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
        if context.mode == Mode::Strict && self.type_goal(heap, context, goal, head.signature) {
            let typed = heap.mark();
            match self.walk_typed(heap, context, templates, goal, head, slots) {
                Ok(()) => return Tried::TRUE,
                Err(Stopped::TermsDiffer) => {
                    heap.rollback_to(typed);
                    if !context.classify
                        || self.remembered(heap, context).step(templates, goal, head)
                    {
                        heap.rollback_to(start);
                        return Tried::FALSE;
                    }
                }
                Err(Stopped::InDoubt) => {}
            }
        }
        heap.rollback_to(start);
        self.head_in_stages(heap, context, templates, goal, head, slots)
    }

    /// Whether a goal is certainly well typed, and of a kind that `walk_typed` takes. If not, the caller rolls back.
    #[inline(always)]
    pub fn type_goal(
        &mut self,
        heap: &mut Heap,
        context: Context,
        goal: &[Term],
        signature: Option<&Signature>,
    ) -> bool {
        let mut remembered = self.remembered(heap, context);
        match signature {
            None => {
                for &arg in goal {
                    if !remembered.well_typed(arg) {
                        return false;
                    }
                }
                true
            }
            Some(of) => {
                of.params.iter().all(|param| !param.exempt) && remembered.conforms(goal, of)
            }
        }
    }

    /// After `type_goal`: types and unifies in one walk. On an error, the caller rolls back.
    #[inline(never)]
    fn walk_typed(
        &mut self,
        heap: &mut Heap,
        context: Context,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
        slots: &mut [Term],
    ) -> Walked<()> {
        if self.scratch.slots.len() < slots.len() {
            self.scratch.slots.resize(slots.len(), DEFERRED);
        }
        let known = self.remembered(heap, context);
        let mut types = StrictChecker::new(known, head.signature.is_some());
        match_head(&mut types, templates, goal, head.args, slots)
    }

    /// After `type_goal`: whether the step with a head is certainly well typed. It changes nothing.
    #[inline]
    pub fn head_fits(
        &mut self,
        heap: &mut Heap,
        context: &Context,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
    ) -> bool {
        let typed = heap.mark();
        let fits = self.remembered(heap, *context).head_fits(templates, goal, head);
        heap.rollback_to(typed);
        fits
    }

    /// `walk_typed` for a compiled head.
    #[inline(never)]
    pub fn run_typed(
        &mut self,
        heap: &mut Heap,
        context: &Context,
        templates: &Templates,
        goal: &Arguments,
        (head, has_signature): (&CompiledHead, bool),
        slots: &mut Slots,
    ) -> Walked<()> {
        let mut types = StrictChecker::new(self.remembered(heap, *context), has_signature);
        head.unify_checking(&mut types, templates, goal, slots)
    }

    /// Checks the types, then unifies the terms, then makes the exact check if one of them failed.
    #[inline(never)]
    pub fn head_in_stages(
        &mut self,
        heap: &mut Heap,
        context: Context,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
        slots: &mut [Term],
    ) -> Tried {
        let build = |heap: &mut Heap, slots: &mut [Term]| -> SmallVec<[Term; 8]> {
            slots.fill(Term::UNSET);
            head.args.iter().map(|&arg| templates.build(heap, arg, slots)).collect()
        };
        let start = heap.mark();
        let well_typed = context.mode != Mode::Strict
            || self.remembered(heap, context).step(templates, goal, head);
        let typed = heap.mark();
        let terms = match match_head(heap, templates, goal, head.args, slots) {
            Ok(()) => Unified::Yes,
            Err(Stopped::TermsDiffer) => Unified::No,
            // Only the whole of it shows whether Prolog would have built a cyclic term.
            Err(Stopped::InDoubt) => {
                heap.rollback_to(typed);
                let pairs = goal.iter().zip(build(heap, slots));
                pairs.fold(Unified::Cyclic, |worst, (&arg, part)| worst.max(unify(heap, arg, part)))
            }
        };
        if let Some(tried) = self.plain_outcome(heap, context, [start, typed], well_typed, terms) {
            return tried;
        }
        let built = build(heap, slots);
        Self::settle(heap, context, start, [goal, &built], head.signature, terms)
    }

    /// The outcome of a step, or `None` if it needs the exact check. Typing began at `start`, and
    /// unification at `typed`. A step that is not true is undone.
    #[inline(always)]
    fn plain_outcome(
        &mut self,
        heap: &mut Heap,
        context: Context,
        [start, typed]: [Mark; 2],
        well_typed: bool,
        terms: Unified,
    ) -> Option<Tried> {
        if well_typed && terms == Unified::Yes {
            if context.mode == Mode::Strict {
                self.remembered(heap, context).follow_bindings(typed);
            }
            return Some(Tried::TRUE);
        }
        heap.rollback_to(start);
        let failed = Tried { outcome: Outcome::False, refused: terms == Unified::Cyclic };
        (!context.in_doubt(well_typed, terms)).then_some(failed)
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
        if context.mode == Mode::Strict && self.bind_deferred(heap, context, left, right) {
            return Tried::TRUE;
        }
        heap.rollback_to(start);
        let well_typed =
            context.mode != Mode::Strict || self.remembered(heap, context).equation(left, right);
        let typed = heap.mark();
        let terms = unify(heap, left, right);
        let tried = self.plain_outcome(heap, context, [start, typed], well_typed, terms);
        tried
            .unwrap_or_else(|| Self::settle(heap, context, start, [&[left], &[right]], None, terms))
    }

    /// Unifies the sides if one is a variable with a deferred type and the other is well typed.
    /// If it returns false, the caller rolls back.
    #[inline]
    fn bind_deferred(
        &mut self,
        heap: &mut Heap,
        context: Context,
        left: Term,
        right: Term,
    ) -> bool {
        let (left, right) = (heap.deref(left), heap.deref(right));
        let (var, value) = if left.tag() == Tag::Ref { (left, right) } else { (right, left) };
        let mut known = self.remembered(heap, context);
        var.tag() == Tag::Ref
            && value.tag() != Tag::Ref
            && known.well_typed(value)
            && known.remembered(var) == DEFERRED
            && unify(heap, var, value) == Unified::Yes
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

    /// Updates the remembered types for the bindings since `mark`, which a built-in made untyped.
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

    /// Types a goal's arguments before a search that tells false from wrong. Typed inside that
    /// search, they would be typed again after each backtrack.
    pub fn type_ahead(&mut self, heap: &mut Heap, context: Context, goal: Term) {
        let start = heap.mark();
        for at in 0..heap.args(goal).len() {
            let arg = heap.args(goal)[at];
            if !self.remembered(heap, context).well_typed(arg) {
                return heap.rollback_to(start);
            }
        }
    }

    /// Whether the remembered types still hold if a compound gets this value as an argument.
    pub fn admits(
        &mut self,
        heap: &mut Heap,
        context: Context,
        compound: Term,
        at: u32,
        value: Term,
    ) -> bool {
        let start = heap.mark();
        let fits = context.mode != Mode::Strict
            || self.remembered(heap, context).admits(compound, at, value);
        if !fits {
            heap.rollback_to(start);
        }
        fits
    }

    /// Forgets all remembered types, after a term was changed in place.
    pub fn forget_types(&mut self, heap: &mut Heap) {
        new_epoch(heap);
    }
}
