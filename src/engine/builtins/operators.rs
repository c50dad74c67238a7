//! Operators and grammar rules: what a running program can do with its own syntax.

use super::args::{atom, integer, list, strip_source_module};
use super::text::if_bound;
use super::{Builtin, Solution};
use crate::engine::{Limit, Machine, Raised, Res};
use crate::program::Operator;
use crate::syntax::grammar::{translate_body, translate_rule};
use crate::syntax::indicators::unqualified;
use crate::term::{Op, OpError, OpKind, Term, View, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 4] = [
    Builtin::once("op(int, atom, any)", "Declares an operator, or a list of them; priority 0 removes it.", op).effect().iso(),
    Builtin::many("current_op(int, atom, any)", "The priority, kind and name of an operator.", current_op).effect().iso(),
    Builtin::once("dcg_translate_rule(any, any)", "The clause that a grammar rule stands for.", dcg_translate_rule).effect(),
    Builtin::once("grammar_body_(any, any, any, any)", "The goal for a grammar body between two lists.", grammar_body),
];

pub fn priority(m: &mut Machine, term: Term) -> Res<u16> {
    let priority = u16::try_from(integer(m, term)?).ok().filter(|&priority| priority <= Op::MAX);
    priority.ok_or_else(|| m.domain_error("operator_priority", term))
}

fn kind(m: &mut Machine, term: Term) -> Res<OpKind> {
    OpKind::from_name(atom(m, term)?.name())
        .ok_or_else(|| m.domain_error("operator_specifier", term))
}

fn op(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (kind, priority) = (kind(m, args[1])?, priority(m, args[0])?);
    let (module, names) = strip_source_module(m, args[2]);
    let names = match m.heap.view(names) {
        View::Atom(name) if name != atoms::NIL => vec![names],
        _ => list(m, names)?,
    };
    for term in names {
        let name = atom(m, term)?;
        if let Err(error) = m.program.define_operator(module, Operator { priority, kind, name }) {
            let action = if error == OpError::Comma { "modify" } else { "create" };
            return Err(m.error("permission_error", &[action, "operator"], Some(term)));
        }
    }
    Ok(true)
}

fn current_op(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (module, named) = strip_source_module(m, args[2]);
    let name = if_bound(m, named, atom)?;
    let (priority, kind) = (if_bound(m, args[0], priority)?, if_bound(m, args[1], kind)?);
    let mut found = (0..).zip(m.program.syntax_of(module).ops.iter()).skip(state as usize).filter(
        |(_, (n, op))| {
            name.is_none_or(|name| name == *n)
                && priority.is_none_or(|priority| priority == op.priority)
                && kind.is_none_or(|kind| kind == op.kind)
        },
    );
    let Some((_, (name, op))) = found.next() else {
        return Ok(Solution::last(false));
    };
    let holds = m.unify(args[0], Term::small(op.priority.into()))
        && m.unify(args[1], Term::named(op.kind.name()))
        && m.unify(named, Term::atom(name));
    Ok(Solution { holds, more: found.next().map(|(at, _)| at) })
}

fn dcg_translate_rule(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some([head, body]) = m.heap.unpack(args[0], atoms::GRAMMAR_ARROW) else {
        return Ok(false);
    };
    match translate_rule(&mut m.heap, args[0]) {
        Ok(clause) => Ok(m.unify(args[1], clause)),
        Err(error) if error.too_large => Err(Raised::Limit(Limit::TermSize)),
        Err(_) => {
            let culprit = if m.heap.functor(head).is_some() { body } else { head };
            Err(m.type_error("callable", culprit))
        }
    }
}

fn grammar_body(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if m.heap.is_var(unqualified(&m.heap, args[0])) {
        return Err(m.instantiation_error());
    }
    match translate_body(&mut m.heap, args[0], args[1], args[2]) {
        Ok(goal) => Ok(m.unify(args[3], goal)),
        Err(error) if error.too_large => Err(Raised::Limit(Limit::TermSize)),
        Err(_) => Err(m.type_error("callable", args[0])),
    }
}
