//! A run that a goal stopped: `unknown_predicate`, `exception`, and a built-in's type error.

use super::unbound::unbound;
use crate::analysis::explain::calls::{user_calls, user_span};
use crate::analysis::explain::clash::{called_as, ill_typed};
use crate::analysis::explain::failed_call::{FailedCall, with_failed_call};
use crate::analysis::explain::source::Rule;
use crate::analysis::explain::words::{a_value_of, prolog_sign};
use crate::analysis::explain::words::{indicator, nonterminal};
use crate::analysis::explain::{Account, hints, near_names};
use crate::engine::{Machine, Resolvent, Stop};
use crate::report::counted;
use crate::term::{Functor, Term, View, atoms};
use crate::tree::{NodeId, Run};

/// What a ball means.
enum Meaning {
    Unknown(Functor),
    Unbound,
    IllTyped,
    Static(String),
    Said(String),
}

pub fn explain(run: &mut Run, step: NodeId, end: &Stop) -> Account {
    let call = run.tree().parent(step).unwrap_or(step);
    let meaning = match end {
        Stop::Uncaught(exception) => run.inspect(call, |machine, _| {
            let ball = exception.ball(&mut machine.heap);
            meaning_of(machine, ball, exception.at)
        }),
        Stop::Unsupported { reason, .. } => Meaning::Said(reason.clone()),
        Stop::Halted(0) => Meaning::Said("the program halts before the query has an answer".into()),
        Stop::Halted(code) => Meaning::Said(format!(
            "the program halts, with code {code}, before the query has an answer"
        )),
        _ => Meaning::Said("the run stops here".into()),
    };
    let wrong = matches!(end, Stop::Uncaught(exception) if exception.wrong);
    let steps = if matches!(meaning, Meaning::IllTyped) { &[step][..] } else { &[] };
    with_failed_call(run, call, steps, |failed| match meaning {
        Meaning::Unknown(functor) => unknown(failed, functor),
        Meaning::Unbound => unbound(failed),
        Meaning::IllTyped => ill_typed(failed, if wrong { "ill_typed_call" } else { "exception" }),
        Meaning::Static(name) => {
            let claim =
                format!("{name} is not dynamic, so a run may not change or read its clauses");
            let mut account = Account::new("exception", claim);
            account.at(failed.span, called_as(failed));
            let own =
                failed.machine.program.predicates().find(|(_, it)| it.functor.to_string() == name);
            let first =
                own.and_then(|(_, it)| Rule::all_of(failed.machine, it.functor).first()?.head);
            if let Some(head) = first {
                account.mark(head.span(), "it is defined here");
                account.help(format!("declare it above its clauses: `:- dynamic {name}.`"));
            }
            account
        }
        Meaning::Said(claim) => {
            let mut account = Account::new("exception", claim);
            account.at(failed.span, called_as(failed));
            let variables = failed.variables_at(failed.node).into_iter();
            let bound = variables.filter(|&(_, held)| !failed.heap().is_var(held));
            bound.take(3).for_each(|(var, held)| failed.mark_way(&mut account, var, held, held));
            mark_caller(failed, &mut account);

            account
        }
    })
}

fn mark_caller(failed: &FailedCall, account: &mut Account) {
    let caller = user_calls(failed.machine, failed.tree, failed.node).nth(1);
    let in_program =
        |&id: &NodeId| failed.written_at(id).is_some_and(|spot| spot.rule.head.is_some());
    let span = caller.filter(in_program).and_then(|id| user_span(failed.machine, failed.tree, id));
    account.mark(span, "called from here");
}

fn meaning_of(machine: &mut Machine, ball: Term, at: Resolvent) -> Meaning {
    let throws = machine.builtin_at(at).is_some_and(|it| it.functor().name.name() == "throw");
    let own = throws && !machine.in_library(at);
    let heap = &machine.heap;
    // The last clause of a `=>` predicate throws on the system's behalf.
    let of_system = |[formal, _]: &[Term; 2]| {
        !own || machine.shown(*formal).starts_with("existence_error(matching_rule")
    };
    let Some([formal, _]) = heap.unpack(ball, atoms::ERROR).filter(of_system) else {
        return Meaning::Said(format!(
            "`{}` is thrown, and nothing catches it",
            machine.shown(ball)
        ));
    };
    let args = heap.args(formal);
    let shown = |at: usize| machine.shown(args[at]);
    let words = |at: usize| shown(at).replace('_', " ");
    let name = heap.functor(formal).map_or("", |functor| functor.name.name());
    Meaning::Said(match (name, args.len()) {
        ("instantiation_error", 0) => return Meaning::Unbound,
        ("type_error", 2) => return Meaning::IllTyped,
        ("existence_error", 2) => {
            let parts =
                heap.unpack(args[1], atoms::SLASH).map(|parts| parts.map(|it| heap.view(it)));
            match (shown(0).as_str(), parts) {
                ("procedure", Some([View::Atom(name), View::Int(arity @ 0..1024)])) => {
                    return Meaning::Unknown(Functor::new(name, arity as usize));
                }
                ("matching_rule", _) => format!("no `=>` rule matches `{}`", shown(1)),
                _ => format!("there is no {} `{}`", words(0), shown(1)),
            }
        }
        ("evaluation_error", 1) => match shown(0).as_str() {
            "zero_divisor" => "this divides by zero".into(),
            "undefined" => "this arithmetic has no defined result".into(),
            _ => format!("the result is too large: {}", words(0)),
        },
        ("domain_error", 2) => {
            let wanted = match shown(0).as_str() {
                "not_less_than_zero" => "a number that is not negative".into(),
                "not_less_than_one" | "positive_integer" => "a number that is at least 1".into(),
                "non_empty_list" => "a list that is not empty".into(),
                other => a_value_of(other),
            };
            format!("this needs {wanted}, but gets `{}`", shown(1))
        }
        ("permission_error", 3) if shown(1).ends_with("_procedure") => {
            return Meaning::Static(shown(2));
        }
        ("permission_error", 3) => {
            format!("it is not allowed to {} the {} `{}`", words(0), words(1), shown(2))
        }
        ("uninstantiation_error", 1) => {
            format!("this needs an unbound variable, but gets `{}`", shown(0))
        }
        ("representation_error", 1) => format!("a value is out of range for a {}", words(0)),
        ("resource_error", 1) => format!("the run is out of a resource: {}", words(0)),
        ("syntax_error", 1) => format!("the text that this reads is not well formed: {}", words(0)),
        ("format", 1) => {
            format!("the format does not fit its arguments: {}", shown(0).trim_matches(['\'', '"']))
        }
        _ => format!("the error `{}` is raised, and nothing catches it", machine.shown(formal)),
    })
}

fn unknown(failed: &FailedCall, functor: Functor) -> Account {
    let (program, in_grammar) = (&failed.machine.program, failed.calls_nonterminal());
    let claim = match in_grammar {
        true => format!("there is no nonterminal {}", nonterminal(functor)),
        false => format!("there is no predicate {functor}"),
    };
    let mut account = Account::new("unknown_predicate", claim);
    account.at(failed.span, "no clause defines this");
    let written =
        failed.spot.map(|spot| spot.term).filter(|goal| goal.name() == functor.name.name());
    let operands = written.and_then(|goal| goal.pair(functor.name));
    let sign = prolog_sign(functor.name.name());
    let near = near_names(program, functor);
    if let Some((sign, [left, right])) = sign.zip(operands) {
        account.help(format!("Prolog writes this as `{} {sign} {}`", left.text(), right.text()));
    } else if let Some(goal) = written
        .filter(|_| operands.is_some() && matches!(functor.name.name(), "+" | "-" | "*" | "/"))
    {
        account.help(format!(
            "an expression is no goal; to compute it, write `Value is {}`",
            goal.text()
        ));
    } else if let Some(&meant) = near.first() {
        let heads = near
            .iter()
            .filter_map(|&near| Some((near, Rule::all_of(failed.machine, near).first()?.head?)));
        heads.for_each(|(near, head)| {
            account.mark(head.span(), format!("{} is defined here", indicator(program, near)))
        });
        let renamed = written.and_then(|goal| goal.edited(&[]));
        let renamed = renamed.map(|text| text.replacen(functor.name.name(), meant.name.name(), 1));
        let names: Vec<_> = near.iter().map(|&near| indicator(program, near)).collect();
        let added = written.map_or(0, |goal| {
            functor.arity as usize - goal.args().len().min(functor.arity as usize)
        });
        account.help(match renamed {
            _ if meant.name == functor.name => format!(
                "there is {}, but this call has {}{}",
                names.join(" and "),
                counted(functor.arity as usize - 2 * usize::from(in_grammar), "argument"),
                if added > 0 {
                    format!(", counting the {added} that its caller adds")
                } else {
                    String::new()
                },
            ),
            Some(text) if near.len() == 1 && meant.arity == functor.arity => {
                format!("did you mean `{text}`?")
            }
            _ => format!("did you mean {}?", names.join(" or ")),
        });
    } else {
        let capital = hints::capitalised(functor.name.name()).filter(|_| functor.arity == 0);
        let is_variable = |name: &String| {
            failed.spot.is_some_and(|spot| spot.rule.variables().any(|var| var.text() == name))
        };
        account.help(match capital.filter(is_variable) {
            Some(name) => format!("a variable starts with a capital letter: `{name}`"),
            None if in_grammar => {
                "write a rule for it; a terminal goes in brackets, and a goal in `{}`".into()
            }
            None => format!(
                "define it, or declare `:- dynamic {functor}.` if its clauses are asserted later"
            ),
        });
    }
    mark_caller(failed, &mut account);
    account
}
