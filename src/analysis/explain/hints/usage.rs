//! What a program uses a variable or an argument as, judged from its text.

use crate::analysis::explain::source::{Rule, Written};
use crate::engine::{Machine, is_evaluable, signature_of};
use crate::program::{ClauseId, is_arithmetic};
use crate::term::{Functor, atoms};
use crate::types::{Class, Type, TypeName};

/// How many calls deep a variable is followed, and through how many clauses of each.
const DEPTH: usize = 2;
const MAX_RULES: usize = 12;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Usage {
    List,
    Number,
    Other,
}

pub fn is_function(functor: Functor) -> bool {
    functor != Functor::CONS && is_evaluable(functor)
}

/// What the symbol of a term that is no variable says.
pub fn of_pattern(term: Written) -> Usage {
    match term {
        _ if term.is_list() => Usage::List,
        _ if term.is_number() => Usage::Number,
        _ => Usage::Other,
    }
}

fn agreed(mut usages: impl Iterator<Item = Usage>) -> Option<Usage> {
    let first = usages.next()?;
    Some(if usages.all(|usage| usage == first) { first } else { Usage::Other })
}

/// What the other occurrences of a variable in its rule take it for.
pub fn of_variable(machine: &Machine, rule: Rule, var: Written) -> Option<Usage> {
    variable(machine, rule, var, None, DEPTH)
}

/// What a predicate takes an argument for, leaving one of its clauses aside.
pub fn of_argument(
    machine: &Machine,
    (functor, position): (Functor, usize),
    except: Option<ClauseId>,
) -> Option<Usage> {
    argument(machine, (functor, position), except, DEPTH)
}

fn variable(
    machine: &Machine,
    rule: Rule,
    var: Written,
    except: Option<ClauseId>,
    depth: usize,
) -> Option<Usage> {
    let others = rule.walk().filter(|(term, _)| term.same_var(var) && !term.is(var)).take(6);
    agreed(others.filter_map(|(term, parent)| {
        let (functor, siblings) = (parent?.functor()?, parent?.args());
        let position = siblings.iter().position(|arg| arg.is(term))?;
        if functor == Functor::CONS {
            return (position == 1).then_some(Usage::List);
        }
        if rule.goal_around(term).and_then(Written::functor).is_some_and(is_arithmetic) {
            return Some(Usage::Number);
        }
        if functor == Functor::new(atoms::EQUALS, 2) {
            return Some(siblings[1 - position]).filter(|other| !other.is_var()).map(of_pattern);
        }
        argument(machine, (functor, position), except, depth.checked_sub(1)?)
    }))
}

fn argument(
    machine: &Machine,
    (functor, position): (Functor, usize),
    except: Option<ClauseId>,
    depth: usize,
) -> Option<Usage> {
    if let Some(signature) = signature_of(&machine.program, machine.program.find(functor)?) {
        return match signature.params.get(position)?.ty {
            Type::Named(TypeName::LIST, _) => Some(Usage::List),
            Type::Named(TypeName::INT | TypeName::FLOAT, _) => Some(Usage::Number),
            Type::Class(Class::Number | Class::Evaluable) => Some(Usage::Number),
            Type::Named(..) => Some(Usage::Other),
            _ => None,
        };
    }
    let rules = Rule::all_of(machine, functor).into_iter().take(MAX_RULES);
    agreed(rules.filter(|rule| rule.body.clause != except).filter_map(|rule| {
        let arg = *rule.head?.args().get(position)?;
        if arg.is_var() {
            variable(machine, rule, arg, except, depth)
        } else {
            Some(of_pattern(arg))
        }
    }))
}
