//! The built-ins that the fast path takes itself, in their usual cases.

use super::FastPath;
use crate::engine::Resolvent;
use crate::engine::fast_arithmetic::{Computed, Values};
use crate::program::{FastOp, Goal, Relation, Space, Test};
use crate::term::{Functor, Heap, Mark, Origin, Tag, Term, atoms};
use crate::unify::{
    MAX_ARITY, Outcome, Stopped, Unified, bind_to_generic, match_template, unify_inline,
};

/// Whether a template must be built on the heap before it can be used.
#[inline(always)]
fn needs_building(template: Term) -> bool {
    matches!(template.tag(), Tag::Compound | Tag::Boxed)
}

/// Unifies an argument with a result. A result that has no origin gets `origin`.
#[inline(always)]
fn unify_result(heap: &mut Heap, argument: Term, result: Term, origin: Origin) -> Unified {
    let result = if result.origin() == Origin::NONE { result.at(origin) } else { result };
    unify_inline(heap, argument, result)
}

/// Each of these returns whether its goal succeeds, or `None` to decline it.
impl<const STRICT: bool> FastPath<'_, STRICT> {
    #[inline(always)]
    pub(super) fn quick_goal(&mut self, at: Resolvent, goal: &Goal) -> Option<bool> {
        match goal.fast_op {
            FastOp::Test(test) => self.test(at.frame, goal, test),
            FastOp::Is => {
                let values = self.values(at.frame);
                values.assign(goal.operands.sides()).and_then(|computed| self.conclude(computed))
            }
            FastOp::Constraint(relation) => {
                let program = self.program;
                let computed = self.values(at.frame).constraint(program, goal, relation);
                computed.and_then(|computed| self.conclude(computed))
            }
            FastOp::Equation => self.equation(at.frame, goal),
            FastOp::Arg | FastOp::Functor => self.arg_or_functor(at.frame, goal),
            FastOp::No | FastOp::Call { .. } => None,
        }
    }

    #[inline(always)]
    fn values(&mut self, frame: u32) -> Values<'_> {
        Values {
            templates: &self.program.templates,
            heap: self.heap,
            slots: self.frames.slots(frame),
        }
    }

    #[inline(always)]
    pub(super) fn test(&mut self, frame: u32, goal: &Goal, test: Test) -> Option<bool> {
        if let Test::Values(relation) = test {
            let values = self.values(frame);
            return values.compare(goal.operands.sides(), relation);
        }
        test_terms(self.values(frame), goal, test)
    }

    #[inline(always)]
    fn conclude(&mut self, computed: Computed) -> Option<bool> {
        let (var, value) = match computed {
            Computed::Holds(holds) => return Some(holds),
            Computed::Binds(var, value) => (var.addr(), value),
        };
        // A variable that remembers no type has no suspended goals either.
        let (start, is_plain) = (self.heap.mark(), self.heap.cell(var).remembered_type() == 0);
        self.heap.set(var, value);
        if is_plain {
            return Some(true);
        }
        self.after_binding(start, Unified::Yes, true)
    }

    /// Ends a step that made bindings. With `follow`, the remembered types are updated for them.
    #[inline(always)]
    fn after_binding(&mut self, start: Mark, unified: Unified, follow: bool) -> Option<bool> {
        if unified == Unified::No {
            return Some(false);
        }
        if unified == Unified::Cyclic || self.wakes(start) {
            self.heap.rollback_to(start);
            return None;
        }
        if STRICT && follow {
            self.unifier.follow_bindings(self.heap, self.context, start);
        }
        Some(true)
    }

    #[inline(never)]
    fn equation(&mut self, frame: u32, goal: &Goal) -> Option<bool> {
        let (start, [left, right]) = (self.heap.mark(), goal.operands.sides());
        let (templates, slots) = (&self.program.templates, self.frames.slots(frame));
        let left = templates.build(self.heap, left, slots);
        let unified = if STRICT {
            let right = templates.build(self.heap, right, slots);
            match self.unifier.equation(self.heap, self.context, left, right) {
                tried if tried.refused => Unified::Cyclic,
                tried if tried.outcome == Outcome::True => Unified::Yes,
                _ => Unified::No,
            }
        } else {
            match match_template(self.heap, templates, left, right, slots) {
                Ok(()) => Unified::Yes,
                Err(Stopped::TermsDiffer) => Unified::No,
                Err(Stopped::InDoubt) => Unified::Cyclic,
            }
        };
        self.after_binding(start, unified, false)
    }

    /// `arg/3` and `functor/3` in their plain uses.
    #[inline(never)]
    fn arg_or_functor(&mut self, frame: u32, goal: &Goal) -> Option<bool> {
        let start = self.heap.mark();
        let values = self.values(frame);
        let templates = <[Term; 3]>::try_from(values.templates.args(goal.term)).ok()?;
        let [first, second, third] = templates;
        if needs_building(first) || needs_building(second) || needs_building(third) {
            return None;
        }
        let (first, second, third) = (values.leaf(first), values.leaf(second), values.leaf(third));
        let origin = if goal.space == Space::User { goal.term.origin() } else { Origin::NONE };
        let unified = match (goal.fast_op, first.tag(), second.tag()) {
            (FastOp::Arg, Tag::Int, Tag::Compound) => {
                let place = usize::try_from(first.small_value() - 1).ok()?;
                let found = self.heap.deref(*self.heap.args_at(second).get(place)?);
                unify_result(self.heap, third, found, origin)
            }
            (FastOp::Functor, Tag::Compound | Tag::Atom | Tag::Int, _) => {
                let functor = self.heap.functor(first).filter(|_| first.tag() == Tag::Compound);
                let arity = functor.map_or(0, |functor| functor.arity as i32);
                if functor.is_some() && arity == 0 {
                    return None;
                }
                let name =
                    functor.map_or(first, |functor| Term::atom(functor.name).at(first.origin()));
                unify_result(self.heap, second, name, origin).max(unify_result(
                    self.heap,
                    third,
                    Term::small(arity),
                    origin,
                ))
            }
            (FastOp::Functor, Tag::Ref, Tag::Atom) if third.tag() == Tag::Int => {
                let arity = usize::try_from(third.small_value())
                    .ok()
                    .filter(|it| (1..=MAX_ARITY).contains(it))?;
                let name = second.as_atom().filter(|&name| name != atoms::NIL)?;
                let origin = if second.origin() == Origin::NONE { origin } else { second.origin() };
                bind_to_generic(self.heap, first, Functor::new(name, arity), origin);
                self.work += u64::from(self.heap.top() - start.cells);
                Unified::Yes
            }
            _ => return None,
        };
        self.after_binding(start, unified, true)
    }
}

/// A type test or a comparison of terms: any test but an arithmetic one.
#[inline(never)]
fn test_terms(values: Values, goal: &Goal, test: Test) -> Option<bool> {
    let [left, right] = goal.operands.sides();
    if needs_building(left) || needs_building(right) {
        return None;
    }
    let (heap, term, other) = (values.heap, values.leaf(left), values.leaf(right));
    let is_word = |term: Term| matches!(term.tag(), Tag::Atom | Tag::Int);
    Some(match test {
        Test::True | Test::Fail => test == Test::True,
        Test::Var => term.tag() == Tag::Ref,
        Test::Nonvar => term.tag() != Tag::Ref,
        Test::Compound => term.tag() == Tag::Compound,
        Test::Atomic => !matches!(term.tag(), Tag::Ref | Tag::Compound),
        Test::Atom => term.as_atom().is_some_and(|name| name != atoms::NIL),
        Test::Integer | Test::Number if term.tag() != Tag::Boxed => term.tag() == Tag::Int,
        Test::Order(Relation::EQUAL) => heap.identical(term, other),
        Test::Order(Relation::UNEQUAL) => !heap.identical(term, other),
        Test::Order(relation) => relation.holds(heap.compare(term, other)),
        Test::DoesNotUnify if term.tag() == Tag::Ref || other.tag() == Tag::Ref => return None,
        Test::DoesNotUnify if is_word(term) || is_word(other) => !term.same(other),
        _ => return None,
    })
}
