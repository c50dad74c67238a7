//! Unification that goes on past a mismatch, to find which symbols differ and whether their types do.

use smallvec::SmallVec;

use super::Context;
use super::terms::{Unified, unify_simple};
use crate::term::{Heap, Seen, Tag, Term, View};
use crate::types::{Shape, Signature, Symbol};

/// Two subterms that do not unify. If one is a variable, it occurs in the other.
#[derive(Copy, Clone, Debug)]
pub struct Mismatch {
    pub left: Term,
    pub right: Term,
    /// Their symbols belong to different types, which makes the step wrong.
    pub of_types: bool,
}

impl Context<'_> {
    /// Whether two outermost symbols belong to different types.
    #[inline]
    pub fn clash(&self, left: Symbol, right: Symbol) -> bool {
        let [a, b] = [left, right].map(|(view, _)| self.declarations.shape(view));
        ![left, right].iter().any(|(view, _)| matches!(view, View::Var(_)))
            && !a.agrees_with(b)
            && !self.compatibility.is_some_and(|it| it.are_compatible(left, right))
    }

    /// The first mismatch of types between two rows of arguments, or else the first of any kind.
    /// It leaves bindings behind, for the caller to roll back.
    pub fn mismatch(
        &self,
        heap: &mut Heap,
        left: &[Term],
        right: &[Term],
        signature: Option<&Signature>,
    ) -> Option<Mismatch> {
        let declarations = self.declarations;
        let exempt = |of: Option<&Signature>, at: usize| of.is_some_and(|of| of.params[at].exempt);
        let mut todo: SmallVec<[(Term, Term, bool); 16]> = SmallVec::new();
        todo.extend((0..left.len()).rev().map(|at| (left[at], right[at], !exempt(signature, at))));
        let (mut first, mut seen) = (None, Seen::default());
        let mut exempted = Vec::new();
        // Exempt pairs come last, since what they bind says nothing about types.
        let mut only_exempt_left = false;
        loop {
            if todo.is_empty() && !only_exempt_left {
                todo.extend(exempted.drain(..).rev());
                only_exempt_left = true;
            }
            let Some((left, right, typed)) = todo.pop() else { return first };
            if !typed && !only_exempt_left {
                exempted.push((left, right, typed));
                continue;
            }
            let (left, right) = (heap.deref(left), heap.deref(right));
            if left.tag() != Tag::Compound || right.tag() != Tag::Compound {
                if unify_simple(heap, left, right) == Unified::Yes {
                    continue;
                }
            } else if heap.functor_at(left) == heap.functor_at(right)
                && !heap.have_different_keys(left, right)
            {
                if left.addr() != right.addr() && !seen.again((left.addr(), right.addr())) {
                    let (typed, fields) = match declarations.compound_shape(heap.functor_at(left)) {
                        Shape::Declared(constructor) => (typed, Some(&constructor.fields)),
                        Shape::Base(_) => (false, None),
                        _ => (typed, None),
                    };
                    let pairs = heap.args_at(left).iter().zip(heap.args_at(right)).enumerate();
                    todo.extend(
                        pairs.rev().map(|(at, (&a, &b))| (a, b, typed && !exempt(fields, at))),
                    );
                }
                continue;
            }
            let symbol = |term: Term| (heap.view(term), term.origin());
            let of_types = typed && self.clash(symbol(left), symbol(right));
            if of_types {
                return Some(Mismatch { left, right, of_types });
            }
            first.get_or_insert(Mismatch { left, right, of_types });
        }
    }
}
