//! What each mode makes of a step that does not simply succeed: false or wrong, and why.

use super::terms::Unified;
use crate::term::{Heap, Term};
use crate::types::{Clash, Declarations, Mode, Signature, TypeCompatibility, Typing};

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
    /// The inferred types, which only lenient mode has.
    pub compatibility: Option<&'a dyn TypeCompatibility>,
}

/// How many subterms lenient mode compares with a signature, so that a step stays cheap.
const LENIENT_SIGNATURE_BUDGET: usize = 64;

impl<'a> Context<'a> {
    /// A context that tells false from wrong by the declared types alone.
    pub fn new(mode: Mode, declarations: &'a Declarations) -> Context<'a> {
        Context { mode, declarations, classify: true, compatibility: None }
    }

    /// Why two rows of arguments do not unify in this mode; `None` if they do.
    pub fn reason(
        &self,
        heap: &mut Heap,
        goal: &[Term],
        head: &[Term],
        signature: Option<&Signature>,
    ) -> Option<Reason> {
        let mark = heap.mark();
        let found = self.mismatch(heap, goal, head, signature);
        heap.rollback_to(mark);
        let mut typing = Typing::new(heap, self.declarations);
        let breach = signature.and_then(|signature| {
            signature.breach(heap, self.declarations, goal, LENIENT_SIGNATURE_BUDGET)
        });
        let clash = match (self.mode, breach, found) {
            (Mode::Off, ..) | (Mode::Lenient, _, None) => None,
            (_, Some((term, expected)), _) => Some(typing.unexpected(term, expected.into())),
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
    pub(super) fn judge(
        &self,
        heap: &mut Heap,
        rows: [&[Term]; 2],
        of: Option<&Signature>,
        terms: Unified,
    ) -> Outcome {
        let [goal, head] = rows;
        let mark = heap.mark();
        // Symbols of different types settle it at the cost of the clause.
        let differ =
            terms == Unified::No && self.mismatch(heap, goal, head, of).is_some_and(|m| m.of_types);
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

    /// Whether a step that did not simply succeed needs `judge`. If not, it is false.
    #[inline(always)]
    pub(super) fn in_doubt(&self, well_typed: bool, terms: Unified) -> bool {
        match self.mode {
            Mode::Strict => !well_typed && (self.classify || terms != Unified::No),
            Mode::Lenient => self.classify,
            Mode::Off => false,
        }
    }
}
