//! Linearises an arithmetic expression: a sum, with a new variable for each non-linear part.

use super::propagators::{Function, Kind, Relation, Sum};
use super::{Fault, Int, Result, Store};
use crate::engine::Limit;
use crate::term::{Tag, Templates, Term, View, atoms};

enum Operator {
    Plus,
    Minus,
    Negate,
    Complement,
    Apply(Function, usize),
}

enum Task {
    Read(Term),
    Combine(Operator),
}

/// What to do where a function is undefined, as in `X // 0`.
pub enum Undefined<'a> {
    Fails,
    /// Collects, for each partial function, a truth variable that is 1 where it is defined.
    Noted(&'a mut Vec<Term>),
}

fn operator(name: &str, arity: usize) -> Option<Operator> {
    Some(match (name, arity) {
        ("+", 2) => Operator::Plus,
        ("-", 2) => Operator::Minus,
        ("-", 1) => Operator::Negate,
        ("\\", 1) => Operator::Complement,
        _ => Operator::Apply(Function::named(name, arity)?, arity),
    })
}

/// The value of a shallow expression over small integers; `None` if it needs the solver.
#[inline]
pub fn quick_value(heap: &crate::term::Heap, term: Term, depth: u32) -> Option<i64> {
    let term = heap.deref(term);
    if term.tag() == Tag::Int {
        return Some(term.small_value());
    }
    let View::Compound(name, &[left, right]) = heap.view(term) else { return None };
    let depth = depth.checked_sub(1)?;
    let (left, right) = (quick_value(heap, left, depth)?, quick_value(heap, right, depth)?);
    match name {
        atoms::PLUS => left.checked_add(right),
        atoms::MINUS => left.checked_sub(right),
        atoms::TIMES => left.checked_mul(right),
        atoms::DOUBLE_SLASH => left.checked_div(right),
        atoms::MOD if right > 0 => Some(left.rem_euclid(right)),
        _ => None,
    }
}

impl Store<'_> {
    /// The sum that an expression equals.
    pub fn sum_of(&mut self, expression: Term, undefined: &mut Undefined) -> Result<Sum> {
        let (mut todo, mut sums) = (vec![Task::Read(expression)], Vec::<Sum>::new());
        // An expression with shared subterms can expand to far more than the heap holds.
        for _ in 0..Templates::MAX_TERM_CELLS {
            self.work += 1;
            match todo.pop() {
                None => return Ok(sums.pop().unwrap_or_default()),
                Some(Task::Read(term)) => match self.heap.view(term) {
                    View::Var(_) | View::Int(_) | View::BigInt => sums.push(Sum::of(self, term)),
                    View::Compound(name, &[marked]) if matches!(name.name(), "?" | "#") => {
                        let marked = self.integer(marked)?;
                        sums.push(Sum::of(self, marked));
                    }
                    view => {
                        let known = view
                            .functor()
                            .and_then(|it| operator(it.name.name(), it.arity as usize));
                        todo.push(Task::Combine(
                            known.ok_or(Fault::Domain("clpfd_expression", term))?,
                        ));
                        todo.extend(self.heap.args(term).iter().rev().map(|&arg| Task::Read(arg)));
                    }
                },
                Some(Task::Combine(operator)) => {
                    let mut pop = || sums.pop().unwrap_or_default();
                    let last = pop();
                    let sum = match operator {
                        Operator::Plus => pop().plus(last),
                        Operator::Minus => pop().minus(last),
                        Operator::Negate => Sum::default().minus(last),
                        Operator::Complement => Sum::constant(Int::Small(-1)).minus(last),
                        Operator::Apply(function, 1) => {
                            self.apply(function, last, Sum::default(), undefined)?
                        }
                        Operator::Apply(function, _) => {
                            self.apply(function, pop(), last, undefined)?
                        }
                    };
                    self.reserve(size_of_val(&*sum.terms))?;
                    sums.push(sum);
                }
            }
        }
        Err(Fault::Limit(Limit::TermSize))
    }

    fn apply(
        &mut self,
        function: Function,
        x: Sum,
        y: Sum,
        undefined: &mut Undefined,
    ) -> Result<Sum> {
        match (function, x.value(), y.value()) {
            (_, Some(x), Some(y)) => {
                if let Some(value) = function.value(x, y)? {
                    return Ok(Sum::constant(value));
                }
            }
            (Function::Times, Some(factor), _) => return y.checked_times(factor),
            (Function::Times, _, Some(factor)) => return x.checked_times(factor),
            (Function::ShiftLeft | Function::ShiftRight, _, Some(bits)) if bits.sign() >= 0 => {
                let factor = Function::Power.value(&Int::Small(2), bits)?.unwrap_or(Int::ONE);
                let function =
                    if function == Function::ShiftLeft { Function::Times } else { Function::Div };
                return self.apply(function, x, Sum::constant(factor), undefined);
            }
            _ => {}
        }
        let defined = match undefined {
            Undefined::Noted(truths) if function.is_partial() => {
                let truth = self.new_truth()?;
                truths.push(truth);
                truth
            }
            _ => Term::small(1),
        };
        let (x, y, result) = (self.term_for(x)?, self.term_for(y)?, self.new_variable());
        self.post(Kind::Function, &[Term::small(function as i32), defined, x, y, result])?;
        Ok(Sum::of(self, result))
    }

    /// An integer or a variable that equals a sum.
    pub fn term_for(&mut self, sum: Sum) -> Result<Term> {
        match &*sum.terms {
            [] => Ok(sum.constant.to_term(self.heap)),
            [(Int::ONE, var)] if sum.constant == Int::ZERO => Ok(*var),
            _ => {
                let var = self.new_variable();
                let difference = Sum::of(self, var).minus(sum);
                self.relate(difference, Relation::Equal, Term::small(1)).map(|()| var)
            }
        }
    }
}
