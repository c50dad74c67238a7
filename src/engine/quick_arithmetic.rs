//! Arithmetic on small integers, straight from a goal's template.
//!
//! Anything else, every error included, is left to the built-ins.

use super::{Machine, Resolvent};
use crate::term::{Atom, Tag, Term, atoms};

const MAX_DEPTH: u32 = 8;

impl Machine {
    /// Whether the goal holds, if the shortcut can tell. `is/2` only binds an unbound variable.
    #[inline(always)]
    pub(super) fn quick_arithmetic(&mut self, at: Resolvent, relation: Atom) -> Option<bool> {
        let goal = self.program.goal(at.pc).term;
        let &[left, right] = self.program.templates.args(goal) else { return None };
        let value = self.quick_value(at, right, 0)?;
        if relation == atoms::IS {
            let var = self.value_of_slot(at, left).filter(|term| term.tag() == Tag::Ref)?;
            self.heap.set(var.addr(), Term::try_small(value)?.at(right.origin()));
            return Some(true);
        }
        let left = self.quick_value(at, left, 0)?;
        Some(match relation {
            atoms::LESS => left < value,
            atoms::GREATER => left > value,
            atoms::AT_MOST => left <= value,
            atoms::AT_LEAST => left >= value,
            atoms::SAME_VALUE => left == value,
            _ => left != value,
        })
    }

    #[inline(always)]
    fn value_of_slot(&self, at: Resolvent, template: Term) -> Option<Term> {
        let slot = (template.tag() == Tag::Ref).then(|| Self::slot_index(at, template.addr()))?;
        Some(self.heap.deref(self.frames[slot]))
    }

    #[inline(always)]
    fn quick_value(&self, at: Resolvent, template: Term, depth: u32) -> Option<i64> {
        let term = self.value_of_slot(at, template).unwrap_or(template);
        match template.tag() {
            _ if term.tag() == Tag::Int => Some(term.small_value()),
            Tag::Compound if depth < MAX_DEPTH => self.quick_operation(at, template, depth),
            _ => None,
        }
    }

    fn quick_operation(&self, at: Resolvent, template: Term, depth: u32) -> Option<i64> {
        let &[left, right] = self.program.templates.args(template) else { return None };
        let left = self.quick_value(at, left, depth + 1)?;
        let right = self.quick_value(at, right, depth + 1)?;
        match self.program.templates.functor_at(template).name {
            atoms::PLUS => left.checked_add(right),
            atoms::MINUS => left.checked_sub(right),
            atoms::TIMES => left.checked_mul(right),
            atoms::DOUBLE_SLASH => left.checked_div(right),
            atoms::MOD if right > 0 => Some(left.rem_euclid(right)),
            _ => None,
        }
    }
}
