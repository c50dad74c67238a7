//! Recursions that do not end: left recursion, a missing or late bound, and a cycle in the data.

use super::order::only_tests;
use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::words::indicator;
use crate::analysis::source::rewrite::{
    clause_before, insert_argument, insert_before, move_goal, prepend_goal,
};
use crate::analysis::source::{Rule, Spot, Written};
use crate::program::is_comparison;
use crate::report::{Edit, Fix};
use crate::term::{Functor, Tag, Term, atoms, quote_atom};

/// A rule that calls itself before it does anything else.
pub fn left_recursion(rule: Rule) -> Vec<Candidate> {
    let goals = rule.body.conjuncts();
    let own = rule.head.and_then(Written::functor);
    let Some(&call) = goals.first().filter(|it| it.functor() == own && !it.in_grammar_rule())
    else {
        return Vec::new();
    };
    let reason = "this rule is left-recursive, since it calls itself before it does anything else";
    let mut found = Vec::new();
    let mut propose = |advice: String, edits: Option<Vec<Edit>>| {
        found.extend(Candidate::explained(Mistake::LeftRecursion, call, reason, &advice, edits));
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
    let program = rule.body.program();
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
    let arity = rule.head.filter(|it| !it.in_grammar_rule())?.args().len();
    let (rules, mut edits) = (rule.whole_predicate(), Vec::new());
    for &rule in &rules {
        let (head, calls, name) = (rule.head?, rule.recursive_calls(), rule.fresh_name("Visited"));
        edits.push(insert_argument(head, arity, if calls.is_empty() { "_" } else { &name })?);
        for call in calls {
            let visited = format!("[{}|{name}]", head.args()[at].text());
            let test = format!("\\+ memberchk({}, {visited})", call.args()[at].text());
            edits.extend([insert_before(call, &test)?, insert_argument(call, arity, &visited)?]);
        }
    }
    edits.push(entry_clause(&rules, &|args| args.push("[]".into()))?);
    let message = "keep a list of what the search has visited, and do not go there again";
    Some(Fix::new(message, edits))
}

pub(super) fn counts_down(rules: &[Rule], position: usize) -> bool {
    rules.iter().any(|rule| {
        let counter = rule.head.map(|head| head.args()[position]);
        let mut differences = rule.body.subterms().filter_map(|term| term.pair(atoms::MINUS));
        differences.any(|[left, _]| counter.is_some_and(|counter| counter.same_var(left)))
    })
}

/// A counter that has run past its base case, in a rule that never tests it.
pub fn missing_guard(failed: &FailedCall) -> Option<Hint> {
    let rule = failed.spot?.rule;
    let head = rule.head?;
    let rules = Rule::all_of(failed.machine, head.functor()?);
    head.args().into_iter().enumerate().filter(|(_, arg)| arg.is_var()).find_map(|(at, counter)| {
        let small = |term: Term| (term.tag() == Tag::Int).then(|| term.small_value());
        let value = small(failed.heap().deref(failed.value_at(failed.node, counter)?))?;
        let base = rules.iter().filter_map(|rule| small(rule.head?.args()[at].term)).max()?;
        let orders = |goal: &Written| goal.functor().is_some_and(is_comparison) && !matches!(goal.name(), "=:=" | "=\\=");
        let guarded = rule.goals().iter().any(|goal| orders(goal) && goal.mentions(counter));
        (value < base && !guarded && counts_down(&[rule], at)).then_some(())?;
        let name = counter.text();
        let text = format!(
            "`{name}` has gone past the base case {base}, down to {value}: start this clause with the guard `{name} > {base}`"
        );
        let hint = Hint::new(text).at(head, "this clause takes any number");
        Some(hint.by(prepend_goal(rule, &format!("{name} > {base}"))))
    })
}

/// A recursive call that passes on the head's own argument, where a smaller one was made for it.
pub fn unused_step(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: goal, .. } = failed.spot?;
    let head = rule.head.filter(|head| head.functor() == goal.functor())?;
    let lone = |var: Written| rule.uses(var) == 1;
    head.args().into_iter().zip(goal.args()).find_map(|(own, arg)| {
        let mut sums = rule.goals().into_iter().filter_map(|goal| goal.pair(atoms::IS));
        let next = match own.pair(atoms::CONS) {
            Some([_, tail]) if own.text() == arg.text() => tail,
            _ => {
                sums.find(|&[next, from]| own.same_var(arg) && from.mentions(own) && lone(next))?[0]
            }
        };
        let meant = goal.edited(&[(arg, next.text())])?;
        let text = format!("the call passes on `{}` unchanged: write `{meant}`", arg.text());
        Some(Hint::new(text).by([arg.replaced_by(next.text())]))
    })
}

/// A recursive call, followed by the goal that would end the recursion.
pub fn before_its_bound(rule: Rule) -> Vec<Candidate> {
    let (goals, mut found) = (rule.body.conjuncts(), Vec::new());
    let own = rule.head.and_then(Written::functor);
    let Some(at) = goals.iter().position(|goal| goal.functor() == own) else { return found };
    for (to, &later) in goals.iter().enumerate().skip(at + 1).take_while(|(_, goal)| !goal.is_cut())
    {
        let variables = later.distinct_variables();
        let is_input = |&var: &Written| {
            let mut known = rule.head.iter().chain(&goals[..at]);
            known.any(|it| it.mentions(var)) && !goals[at..to].iter().any(|it| it.mentions(var))
        };
        let reason = format!("the recursion starts before {} can bound it", later.quoted());
        if only_tests(later) && variables.iter().all(is_input) {
            let edits = move_goal(&goals, to, at);
            found.extend(Candidate::explained(
                Mistake::LateGuard,
                goals[at],
                &reason,
                "put the test first",
                edits,
            ));
        } else if at > 0
            && later.functor() != own
            && variables.iter().any(|&it| goals[at].mentions(it))
        {
            let (advice, edits) = ("put the recursive call after it", move_goal(&goals, at, to));
            found.extend(Candidate::explained(
                Mistake::EarlyRecursion,
                goals[at],
                &reason,
                advice,
                edits,
            ));
        }
    }
    found
}

/// The clause that keeps a predicate's old arity once all its clauses have one more argument.
/// `extend` makes the arguments of the inner call from those of the head.
pub(super) fn entry_clause(rules: &[Rule], extend: &dyn Fn(&mut Vec<String>)) -> Option<Edit> {
    let functor = rules.first()?.head?.functor()?;
    let longer = Functor::new(functor.name, functor.arity as usize + 1);
    rules[0].body.program().find(longer).is_none().then_some(())?;
    let mut args: Vec<String> = Vec::new();
    for at in 0..functor.arity as usize {
        let written = rules.iter().rev().filter_map(|rule| Some(rule.head?.args()[at]));
        let mut names = written.filter(|arg| arg.is_var()).map(Written::text);
        let name = names.find(|name| !name.starts_with('_') && !args.iter().any(|it| it == name));
        args.push(name.map_or_else(|| format!("Arg{}", at + 1), String::from));
    }
    let (name, outer) = (quote_atom(functor.name), args.join(", "));
    extend(&mut args);
    clause_before(rules[0], &format!("{name}({outer}) :- {name}({}).", args.join(", ")))
}
