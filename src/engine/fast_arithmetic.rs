//! Arithmetic on small integers, straight from a goal's template.
//!
//! Anything else, every error included, is left to the built-ins.

use super::{Machine, Resolvent};
use crate::program::{Definition, FastOp, Goal, Op, Program, Relation, Test};
use crate::term::{Functor, Heap, Tag, Templates, Term, atoms};

const MAX_DEPTH: u32 = 16;

/// The result of an arithmetic goal.
pub(super) enum Computed {
    Holds(bool),
    /// It binds this unbound variable to a small integer.
    Binds(Term, Term),
}

/// The templates of one body, with the values of its variables.
#[derive(Copy, Clone)]
pub(super) struct Values<'a> {
    pub templates: &'a Templates,
    pub heap: &'a Heap,
    pub slots: &'a [Term],
}

impl Values<'_> {
    /// A variable's value, dereferenced. Any other template is left as it is.
    #[inline(always)]
    pub fn leaf(&self, template: Term) -> Term {
        match template.tag() {
            Tag::Ref => self.heap.deref(self.slots[template.addr() as usize]),
            _ => template,
        }
    }

    #[inline(always)]
    fn value(&self, template: Term, depth: u32) -> Option<i64> {
        let term = self.leaf(template);
        if term.tag() == Tag::Int {
            return Some(term.small_value());
        }
        (template.tag() == Tag::Compound && depth < MAX_DEPTH).then_some(())?;
        self.operation(template, depth + 1)
    }

    #[inline(never)]
    fn operation(&self, template: Term, depth: u32) -> Option<i64> {
        let cells = self.templates.cells_from(template);
        let Functor { name, arity } = Functor::from_bits(cells[0].0);
        let left = self.value(*cells.get(2).filter(|_| arity > 0)?, depth)?;
        if arity != 2 {
            return match name {
                atoms::MINUS if arity == 1 => left.checked_neg(),
                atoms::ABS if arity == 1 => left.checked_abs(),
                _ => None,
            };
        }
        let right = self.value(cells[3], depth)?;
        match name {
            atoms::PLUS => left.checked_add(right),
            atoms::MINUS => left.checked_sub(right),
            atoms::TIMES => left.checked_mul(right),
            atoms::DOUBLE_SLASH => left.checked_div(right),
            atoms::REM => left.checked_rem(right),
            atoms::MOD if right > 0 => Some(left.rem_euclid(right)),
            atoms::DIV if right > 0 => Some(left.div_euclid(right)),
            atoms::MIN => Some(left.min(right)),
            atoms::MAX => Some(left.max(right)),
            atoms::BIT_AND => Some(left & right),
            atoms::BIT_OR => Some(left | right),
            atoms::XOR => Some(left ^ right),
            atoms::LAMBDA if (0..63).contains(&right) => Some(left >> right),
            atoms::SHIFT_LEFT if (0..63).contains(&right) => left.checked_mul(1 << right),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn compare(&self, [left, right]: [Term; 2], relation: Relation) -> Option<bool> {
        Some(relation.holds(self.value(left, 0)?.cmp(&self.value(right, 0)?)))
    }

    /// `Result is Expression`.
    #[inline(always)]
    pub fn assign(&self, [result, expression]: [Term; 2]) -> Option<Computed> {
        let value = Term::try_small(self.value(expression, 0)?)?;
        let result = self.leaf(result);
        match result.tag() {
            Tag::Ref => Some(Computed::Binds(result, value.at(expression.origin()))),
            Tag::Int => Some(Computed::Holds(result.same(value))),
            _ => None,
        }
    }

    /// Runs a clpfd relation as plain arithmetic. Both sides must evaluate, except that one side of
    /// `#=` may be an unconstrained variable.
    pub fn constraint(
        &self,
        program: &Program,
        goal: &Goal,
        relation: Relation,
    ) -> Option<Computed> {
        let Op::Call(pred) = goal.op else { return None };
        let Definition::Builtin(_) = program.predicate(program.target(pred)).definition else {
            return None;
        };
        let [left, right] = goal.operands.sides();
        let is_plain = |side: Term| {
            let var = self.leaf(side);
            relation == Relation::EQUAL
                && var.tag() == Tag::Ref
                && !self.heap.cell(var.addr()).has(Term::WATCHED)
        };
        match (is_plain(left), is_plain(right)) {
            (true, _) => self.assign([left, right]),
            (_, true) => self.assign([right, left]),
            _ => self.compare([left, right], relation).map(Computed::Holds),
        }
    }
}

impl Machine {
    /// Whether the goal holds; `None` if the built-in must decide.
    #[inline(always)]
    pub(super) fn fast_arithmetic(&mut self, at: Resolvent) -> Option<bool> {
        let (goal, templates) = (self.program.goal(at.pc), &self.program.templates);
        if matches!(goal.fast_op, FastOp::No | FastOp::Call { .. }) {
            return None;
        }
        let values = Values { templates, heap: &self.heap, slots: self.frames.slots(at.frame) };
        let computed = match goal.fast_op {
            FastOp::Is => values.assign(goal.operands.sides())?,
            FastOp::Constraint(relation) => values.constraint(&self.program, goal, relation)?,
            FastOp::Test(Test::Values(relation)) => {
                return values.compare(goal.operands.sides(), relation);
            }
            _ => return None,
        };
        Some(match computed {
            Computed::Holds(holds) => holds,
            Computed::Binds(var, value) => {
                self.heap.set(var.addr(), value);
                true
            }
        })
    }
}
