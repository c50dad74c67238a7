//! Left recursion, and the table or the list of visited nodes that ends a loop.

use super::{Known, Mistake};
use crate::analysis::explain::words::indicator;
use crate::analysis::source::rewrite::{clause_before, insert_before, move_goal};
use crate::analysis::source::{Rule, Written};
use crate::report::{Edit, Fix};
use crate::term::{Functor, quote_atom};

/// A rule that calls itself before it does anything else.
pub fn left_recursion(rule: Rule) -> Vec<Known> {
    let goals = rule.body.conjuncts();
    let own = rule.head.and_then(Written::functor);
    let Some(&call) = goals.first().filter(|it| it.functor() == own && !it.in_grammar_rule())
    else {
        return Vec::new();
    };
    let reason = "this rule is left-recursive, since it calls itself before it does anything else";
    let mut found = Vec::new();
    let mut propose = |advice: String, edits: Option<Vec<Edit>>| {
        found.extend(Known::new(
            Mistake::LeftRecursion,
            call,
            reason.into(),
            advice,
            edits.unwrap_or_default(),
        ));
    };
    for (to, goal) in goals.iter().enumerate().skip(1).take_while(|(_, goal)| !goal.is_cut()) {
        if goal.functor() != own {
            propose(
                format!("put the recursive call after {}", goal.quoted()),
                move_goal(&goals, 0, to),
            );
        }
    }
    // In `a(X, Z), a(Z, Y)`, the first call can take the one step that the base case takes.
    let (earlier, later) = rule.siblings();
    let bases: Vec<_> = earlier.into_iter().chain(later).filter(|it| !it.is_recursive()).collect();
    if let ([base], [_, _, ..]) = (&bases[..], &goals[..])
        && let Some(step) = one_step(*base, call)
    {
        let edit = call.span().map(|span| vec![Edit::replace(span, &step)]);
        propose(format!("let it start with one step, `{step}`"), edit);
    }
    found
}

/// The one goal of a base case, with the arguments of a call.
fn one_step(base: Rule, call: Written) -> Option<String> {
    let (parameters, args) = (base.head?.args(), call.args());
    let &[goal] = &base.body.conjuncts()[..] else { return None };
    (parameters.iter().all(|it| it.is_var()) && !goal.is_choice()).then_some(())?;
    let variables = goal.subterms().filter(|term| term.is_var() && base.uses(*term) > 1);
    let given = |var: Written<'_>| parameters.iter().position(|it| it.same_var(var));
    let edits: Option<Vec<_>> =
        variables.map(|var| Some((var, args[given(var)?].text()))).collect();
    goal.edited(&edits?)
}

/// The directive that tables the predicate of a rule.
pub fn tabled(rule: Rule) -> Option<Fix> {
    let program = &rule.body.machine().program;
    let functor = rule.head?.functor()?;
    (!program.predicate(program.find(functor)?).dynamic).then_some(())?;
    let first = rule.siblings().0.first().copied().unwrap_or(rule);
    let directive = format!(":- table {}.", indicator(program, functor));
    let message = format!(
        "with `{directive}`, a call that is under way is not made again, and each answer comes once"
    );
    Some(Fix::new(message, [clause_before(first, &directive)?]))
}

/// Gives a predicate one more argument, for the values that one of its others has had, so that its
/// recursion never comes back to one.
pub fn with_visited(rule: Rule, at: usize) -> Option<Fix> {
    let (machine, head) = (rule.body.machine(), rule.head.filter(|it| !it.in_grammar_rule())?);
    let functor = head.functor()?;
    let longer = Functor::new(functor.name, functor.arity as usize + 1);
    machine.program.find(longer).is_none().then_some(())?;
    let with_last = |goal: Written, text: &str| {
        let last = goal.args().last().copied().filter(|_| !goal.is_operation())?;
        Some(Edit::after(last.outer_span()?, format!(", {text}")))
    };
    let (rules, mut edits) = (Rule::all_of(machine, functor), Vec::new());
    for &rule in &rules {
        let calls: Vec<_> =
            rule.goals().into_iter().filter(|it| it.functor() == Some(functor)).collect();
        let (head, name) = (rule.head?, rule.fresh_name("Visited"));
        edits.push(with_last(head, if calls.is_empty() { "_" } else { &name })?);
        for call in calls {
            let visited = format!("[{}|{name}]", head.args()[at].text());
            edits.push(insert_before(
                call,
                &format!("\\+ memberchk({}, {visited})", call.args()[at].text()),
            )?);
            edits.push(with_last(call, &visited)?);
        }
    }
    let mut fresh = rule.fresh_names("Arg");
    let args = head.args();
    let name = |(at, arg): (usize, &Written)| {
        let is_plain =
            arg.is_var() && arg.text() != "_" && !args[..at].iter().any(|it| it.same_var(*arg));
        if is_plain { Some(arg.text().to_string()) } else { fresh.next() }
    };
    let args = args.iter().enumerate().map(name).collect::<Option<Vec<_>>>()?.join(", ");
    let name = quote_atom(functor.name);
    edits.push(clause_before(*rules.first()?, &format!("{name}({args}) :- {name}({args}, [])."))?);
    let message = "keep a list of what the search has visited, and do not go there again";
    Some(Fix::new(message, edits))
}
