//! Evaluates an arithmetic expression without recursion.

use smallvec::SmallVec;

use super::fault::bits;
use super::functions::{Function, function};
use crate::engine::builtins::text::only_char;
use crate::engine::{Limit, Machine, Raised, Res};
use crate::term::{Functor, Number, Tag, Templates, Term, View, atoms};

/// A function whose operands are being evaluated. They are taken from right to left, as in
/// SWI-Prolog, so that the same error is raised when there are two.
struct Application {
    term: Term,
    /// `None` for an unknown function, which is reported only after its operands are evaluated.
    function: Option<Function>,
    operands_left: usize,
}

impl Application {
    fn new(term: Term, functor: Functor) -> Application {
        Application { term, function: function(functor), operands_left: functor.arity as usize }
    }
}

#[inline]
pub fn evaluate(m: &mut Machine, term: Term) -> Res<Number> {
    match term.tag() {
        Tag::Int => Ok(Number::Int(term.small_value())),
        _ => evaluate_tree(m, term),
    }
}

fn evaluate_tree(m: &mut Machine, whole: Term) -> Res<Number> {
    let mut term = whole;
    let mut pending: SmallVec<[Application; 8]> = SmallVec::new();
    let mut values: SmallVec<[Number; 8]> = SmallVec::new();
    // The size of the expression without sharing. Large numbers count too, since they take time.
    let mut cells = 0;
    // Only an expression with shared subterms can be larger than the heap, so its full size is
    // measured only then.
    let mut allowed = Templates::MAX_TERM_CELLS.min(m.heap.top() as usize + 4096);
    loop {
        term = m.heap.deref(term);
        match m.heap.view(term) {
            View::Int(value) => values.push(Number::Int(value)),
            View::Float(value) => values.push(Number::Float(value)),
            View::Compound(atoms::CONS, &[head, tail]) => {
                values.push(Number::Int(only_code(m, term, head, tail)?));
            }
            View::Compound(name, operands) => {
                pending.push(Application::new(term, Functor::new(name, operands.len())));
                cells += operands.len() + 2;
            }
            View::Atom(name) => pending.push(Application::new(term, Functor::new(name, 0))),
            View::String(text) => match single_char(text) {
                Some(code) => values.push(Number::Int(code)),
                None => return Err(not_one_character(m, term)),
            },
            View::Var(_) => return Err(m.instantiation_error()),
            View::BigInt | View::Rational => {
                cells += m.heap.box_at(term).len();
                values.extend(m.heap.number_of(term));
            }
        }
        term = loop {
            let mut pop = || values.pop().unwrap_or(Number::Int(0));
            let Some(top) = pending.last_mut() else { return Ok(pop()) };
            if cells > allowed {
                allowed = Templates::MAX_TERM_CELLS;
                if cells.max(m.heap.unfolded_cells(whole)) > allowed {
                    return Err(Raised::Limit(Limit::TermSize));
                }
            }
            if top.operands_left > 0 {
                top.operands_left -= 1;
                break m.heap.args_at(top.term)[top.operands_left];
            }
            let Some(function) = top.function else { return Err(not_evaluable(m, top.term)) };
            let value = function.apply(&mut m.random, pop).map_err(|fault| {
                let operands = m.heap.args(top.term).to_vec();
                fault.raised(m, &operands)
            })?;
            if let Number::Big(_) | Number::Rational(_) = value {
                cells += bits(&value) as usize / 64;
            }
            values.push(value);
            pending.pop();
        };
    }
}

#[cold]
fn not_evaluable(m: &mut Machine, term: Term) -> Raised {
    let Some(functor) = m.heap.functor(term).filter(|_| !term.same(Term::NIL)) else {
        return m.type_error("evaluable", term);
    };
    let name = Term::atom(functor.name).at(term.origin());
    let arity = m.heap.int(functor.arity.into());
    let culprit = m.heap.compound(atoms::SLASH, &[name, arity]).at(term.origin());
    m.type_error("evaluable", culprit)
}

fn single_char(text: &str) -> Option<i64> {
    only_char(text).map(|char| u32::from(char).into())
}

fn not_one_character(m: &mut Machine, culprit: Term) -> Raised {
    Raised::Error(m.heap.compound(atoms::TYPE_ERROR, &[Term::NIL, culprit]))
}

/// The value of a list, which must hold one character or code.
fn only_code(m: &mut Machine, list: Term, head: Term, tail: Term) -> Res<i64> {
    let code = match m.heap.view(head) {
        View::Int(code @ 0..) => Some(code),
        View::Atom(name) => single_char(name.name()),
        _ => None,
    };
    match code {
        None => Err(m.type_error("character", head)),
        Some(code) if m.heap.deref(tail).same(Term::NIL) => Ok(code),
        Some(_) => Err(not_one_character(m, list)),
    }
}
