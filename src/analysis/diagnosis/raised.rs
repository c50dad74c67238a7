//! Diagnoses a run that was stopped by a goal: `unknown_predicate`, `exception`, or a built-in's
//! type error.

use super::unbound::unbound;
use crate::analysis::clash::{called_as, ill_typed};
use crate::analysis::constraints::explain_unbounded;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{FailedCall, with_failed_call};
use crate::analysis::explain::words::{a_value_of, described};
use crate::analysis::mistakes::unknown::UnknownCall;
use crate::analysis::mistakes::{self, Hint, MissingKey, near_names};
use crate::analysis::source::rewrite::clause_before;
use crate::analysis::source::{Rule, Written};
use crate::engine::{Machine, Resolvent, Stop};
use crate::report::{ReportKind, Severity};
use crate::syntax::indicators::unqualified;
use crate::term::{Atom, Functor, Term, View, atoms};
use crate::tree::{NodeId, Run};

/// The maximum number of clauses searched for a goal that asserts an unknown predicate.
const MAX_SEARCHED: usize = 10_000;

/// What a ball means.
enum Meaning {
    Unknown(Functor),
    Unbound,
    IllTyped,
    Static(String),
    /// A part of a constraint, in words.
    NoExpression(String),
    /// A dict lacks a key. The text is for a goal that does not show which.
    MissingKey(String),
    Said(String),
}

pub fn explain(run: &mut Run, step: NodeId, end: &Stop) -> Account {
    if let Some(report) = explain_unbounded(run, step) {
        return report.into();
    }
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
        Meaning::Unknown(functor) if functor == Functor::new(Atom::new("attr_unify_hook"), 2) => {
            missing_hook(failed)
        }
        Meaning::Unknown(functor) => unknown(failed, functor),
        Meaning::Unbound => unbound(failed),
        Meaning::IllTyped => {
            ill_typed(failed, if wrong { ReportKind::IllTypedCall } else { ReportKind::Exception })
        }
        Meaning::Static(name) => {
            let claim =
                format!("{name} is not dynamic, so a run may not change or read its clauses");
            let mut account = Account::new(ReportKind::Exception, claim);
            account.at(failed.span, called_as(failed));
            let own =
                failed.machine.program.predicates().find(|(_, it)| it.functor.to_string() == name);
            let first =
                own.and_then(|(_, it)| Rule::all_of(failed.machine, it.functor).first().copied());
            if let Some((rule, head)) = first.and_then(|rule| Some((rule, rule.head?))) {
                let directive = format!(":- dynamic {name}.");
                let hint = Hint::new(format!("declare it above its clauses: `{directive}`"));
                hint.at(head, "it is defined here")
                    .by([clause_before(rule, &directive)])
                    .add_to(&mut account);
            }
            account
        }
        Meaning::NoExpression(culprit) => {
            let mut account = stopped_by(
                failed,
                format!("a constraint needs an integer expression, but gets {culprit}"),
            );
            let remedy = |term: Written| {
                let sign = [("/", "//"), ("**", "^")].into_iter().find(|it| it.0 == term.name())?.1;
                Some(
                    Hint::new(format!("on integers, `{}` is written `{sign}`", term.name()))
                        .by([term.renamed(sign)]),
                )
            };
            let hint = failed.spot.and_then(|spot| spot.term.subterms().find_map(remedy));
            hint.into_iter().for_each(|hint| hint.add_to(&mut account));
            account
        }
        Meaning::MissingKey(claim) => match MissingKey::of(failed) {
            Some(missing) => missing_key(failed, missing),
            None => stopped_by(failed, claim),
        },
        Meaning::Said(claim) => stopped_by(failed, claim),
    })
}

/// The report on a goal that stopped the run, with where its values came from.
fn stopped_by(failed: &FailedCall, claim: String) -> Account {
    let mut account = Account::new(ReportKind::Exception, claim);
    account.at(failed.span, called_as(failed));
    failed.mark_values(&mut account);
    mark_caller(failed, &mut account);
    account
}

fn missing_key(failed: &FailedCall, missing: MissingKey) -> Account {
    let mut account = Account::new(ReportKind::Exception, missing.claim(failed));
    account.at(failed.span, called_as(failed));
    missing.describe(failed, &mut account);
    failed.mark_values(&mut account);
    mark_caller(failed, &mut account);
    match missing.hint(failed) {
        Some(hint) => hint.add_to(&mut account),
        None if failed.functor.name == atoms::DOT => {
            account.help("if the key is optional, `Dict.get(Key, Default)` gives a default for it");
        }
        None => {}
    }
    account
}

fn missing_hook(failed: &FailedCall) -> Account {
    let claim = "a variable with an attribute is bound, \
                 but the attribute's module has no attr_unify_hook/2";
    let mut account = Account::new(ReportKind::UnknownPredicate, claim);
    account.at(failed.span, "this binds the variable");
    account.help("define the hook in the module that the second argument of `put_attr/3` names");
    account
}

fn mark_caller(failed: &FailedCall, account: &mut Account) {
    let caller = failed.calls().user_calls(failed.node).nth(1);
    let in_program =
        |&id: &NodeId| failed.written_at(id).is_some_and(|spot| spot.rule.head.is_some());
    let span = caller.filter(in_program).and_then(|id| failed.calls().user_span(id));
    account.mark(span, "called from here");
}

fn meaning_of(machine: &mut Machine, ball: Term, at: Resolvent) -> Meaning {
    let throws = machine.builtin_at(at).is_some_and(|it| it.functor().name.name() == "throw");
    let own = throws && !machine.in_library(at);
    let heap = &machine.heap;
    // The last clause of a `=>` predicate throws on the system's behalf.
    let name_of = |term: Term| heap.functor(term).map_or("", |functor| functor.name.name());
    let of_system = |&[formal, _]: &[Term; 2]| {
        !own || name_of(formal) == "existence_error"
            && heap.args(formal).first().is_some_and(|&kind| name_of(kind) == "matching_rule")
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
    let atom = |at: usize| heap.deref(args[at]).as_atom().map_or("", |atom| atom.name());
    Meaning::Said(match (name_of(formal), args.len()) {
        ("instantiation_error", 0) => return Meaning::Unbound,
        ("type_error", 2) => return Meaning::IllTyped,
        ("existence_error", 2) => {
            let parts = heap
                .unpack(unqualified(heap, args[1]), atoms::SLASH)
                .map(|parts| parts.map(|it| heap.view(it)));
            match (atom(0), parts) {
                ("procedure", Some([View::Atom(name), View::Int(arity @ 0..1024)])) => {
                    return Meaning::Unknown(Functor::new(name, arity as usize));
                }
                ("source_sink" | "file", _) => format!("there is no file `{}`", shown(1)),
                ("directory", _) => format!("there is no folder `{}`", shown(1)),
                ("stream", _) => {
                    format!("`{}` is no open stream: it was never opened, or is closed", shown(1))
                }
                ("matching_rule", _) => format!("no `=>` rule matches `{}`", shown(1)),
                _ => format!("there is no {} `{}`", words(0), shown(1)),
            }
        }
        ("existence_error", 3) if atom(0) == "key" => {
            return Meaning::MissingKey(format!("`{}` has no key `{}`", shown(2), shown(1)));
        }
        ("duplicate_key", 1) => format!("this would make a dict with the key `{}` twice", shown(0)),
        ("evaluation_error", 1) => match atom(0) {
            "zero_divisor" => "this divides by zero".into(),
            "undefined" => "this arithmetic has no defined result".into(),
            _ => format!("the result is too large: {}", words(0)),
        },
        ("domain_error", 2) if atom(0) == "clpfd_expression" => {
            return Meaning::NoExpression(described(machine, args[1]));
        }
        ("permission_error", 3) if atom(1) == "stream" && matches!(atom(0), "input" | "output") => {
            let way = if atom(0) == "input" { "reading" } else { "writing" };
            format!("`{}` is not open for {way}", shown(2))
        }
        ("domain_error", 2) => {
            let wanted = match atom(0) {
                "not_less_than_zero" => "a number that is not negative".into(),
                "not_less_than_one" | "positive_integer" => "a number that is at least 1".into(),
                "non_empty_list" => "a list that is not empty".into(),
                _ => a_value_of(&shown(0)),
            };
            format!("this needs {wanted}, but gets `{}`", shown(1))
        }
        ("permission_error", 3) if matches!(atom(1), "static_procedure" | "private_procedure") => {
            return Meaning::Static(machine.shown(unqualified(heap, args[2])));
        }
        ("permission_error", 3) => {
            format!("it is not allowed to {} the {} `{}`", words(0), words(1), shown(2))
        }
        ("determinism_error", 4) => {
            let deed = if atom(2) == "fail" { "fails" } else { "leaves a choice point" };
            format!("`{}` must succeed exactly once, but it {deed}", shown(0))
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
    let program = &failed.machine.program;
    let written =
        failed.spot.map(|spot| spot.term).filter(|goal| goal.name() == functor.name.name());
    let call = UnknownCall {
        functor,
        span: failed.span,
        in_grammar: failed.calls_nonterminal(),
        added: written.map_or(0, |goal| (functor.arity as usize).saturating_sub(goal.args().len())),
    };
    let report = call.report(program, Severity::Error, &near_names(program, functor));
    let mut account = Account::from(report);
    let is_sum =
        |goal: &Written| goal.args().len() == 2 && matches!(goal.name(), "+" | "-" | "*" | "/");
    let is_variable = |name: &String| {
        failed.spot.is_some_and(|spot| spot.rule.variables().any(|var| var.text() == name))
    };
    let capital = mistakes::capitalised(functor.name.name()).filter(|_| functor.arity == 0);
    let hint = match (written, capital.filter(is_variable)) {
        (Some(goal), _) if is_sum(&goal) => Some(Hint::new(format!(
            "an expression is no goal; to compute it, write `Value is {}`",
            goal.text()
        ))),
        (Some(goal), Some(name)) => Some(
            Hint::new(format!("a variable starts with a capital letter: `{name}`"))
                .by([goal.replaced_by(name)]),
        ),
        _ => undeclared(failed, functor),
    };
    if let Some(hint) = hint {
        account.report.help.clear();
        hint.add_to(&mut account);
    }
    mark_caller(failed, &mut account);
    account
}

/// The hint for a predicate that the program asserts, but calls before it has.
fn undeclared(failed: &FailedCall, functor: Functor) -> Option<Hint> {
    let clauses = failed.machine.program.written().take(MAX_SEARCHED);
    let rules: Vec<_> = clauses.map(|(id, _)| Rule::of(failed.machine, id)).collect();
    let asserts = |goal: &Written| {
        goal.name().starts_with("assert")
            && goal.args().first().is_some_and(|it| it.functor() == Some(functor))
    };
    let goal = rules.iter().flat_map(|rule| rule.body.subterms()).find(asserts)?;
    let directive = format!(":- dynamic {functor}.");
    let hint = Hint::new(format!(
        "it is called before anything is asserted, so declare it: `{directive}`"
    ));
    Some(hint.at(goal, "it is asserted here").by([clause_before(rules[0], &directive)]))
}
