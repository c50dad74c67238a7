//! A clause that takes the first element of a list, and forgets the others.

use super::{Candidate, Mistake};
use crate::analysis::source::rewrite::{append_goal, rename};
use crate::analysis::source::{Rule, Written};
use crate::report::Edit;
use crate::term::quote_atom;

/// One way to go on with the tail: the result of the new call, the goal after it, and other edits.
#[derive(Default)]
struct Continuation {
    result: Option<(usize, String)>,
    join: String,
    edits: Vec<Edit>,
}

/// `p([H|T], R) :- q(H, R).`, in a predicate that has a clause for `[]`.
pub fn dropped_tail(rule: Rule) -> Vec<Candidate> {
    let (Some(head), mut found) = (rule.head, Vec::new()) else { return Vec::new() };
    let (args, rules) = (head.args(), rule.whole_predicate());
    for (at, list) in args.iter().enumerate() {
        let tail = list.elements().1;
        let has_base = rules.iter().filter_map(|it| it.head).any(|it| it.args()[at].is_nil());
        if list.is_var() || !tail.is_var() || !has_base {
            continue;
        } else if rule.uses(tail) > 1 {
            found.extend(copied_tail(rule, &args, at));
            continue;
        }
        let name =
            if tail.text().starts_with('_') { rule.fresh_name("Rest") } else { tail.text().into() };
        let results = (0..args.len()).rev().filter(|&other| other != at);
        let ways = results.flat_map(|other| with_result(rule, other, args[other]));
        for Continuation { result, join, mut edits } in ways.chain([Continuation::default()]) {
            let passed = args.iter().enumerate().map(|(each, arg)| match &result {
                _ if each == at => name.as_str(),
                Some((position, result)) if each == *position => result.as_str(),
                _ => arg.text(),
            });
            let callee =
                head.functor().map(|it| quote_atom(it.name).to_string()).unwrap_or_default();
            let goals = format!("{callee}({}){join}", passed.collect::<Vec<_>>().join(", "));
            edits.extend(tail.replaced_by(&name).filter(|_| name != tail.text()));
            edits.extend(append_goal(rule, &goals));
            let reason = format!("nothing is done with the rest of the list {}", list.quoted());
            let advice = format!("go on with `{goals}`");
            found.extend(Candidate::explained(
                Mistake::DroppedTail,
                *list,
                &reason,
                &advice,
                edits,
            ));
        }
    }
    found
}

/// `del(X, [X|T], T).`, which stops at the first element that it applies to. The list is at `at`.
fn copied_tail(rule: Rule, args: &[Written], at: usize) -> Option<Candidate> {
    let (list, tail) = (args[at], args[at].elements().1);
    (rule.uses(tail) == 2).then_some(())?;
    let ends = args.iter().map(|arg| arg.elements().1).enumerate();
    let (other, copy) = ends.skip(at + 1).find(|(_, end)| end.same_var(tail))?;
    let rest = rule.fresh_name("Rest");
    let passed = args.iter().enumerate().map(|(each, arg)| match each {
        _ if each == at => tail.text(),
        _ if each == other => rest.as_str(),
        _ => arg.text(),
    });
    let callee = quote_atom(rule.head?.functor()?.name).to_string();
    let goal = format!("{callee}({})", passed.collect::<Vec<_>>().join(", "));
    let mut edits = vec![copy.replaced_by(&rest)?];
    edits.extend(append_goal(rule, &goal));
    let reason = format!("the rest of the list {} is handed on unchanged", list.quoted());
    Candidate::explained(
        Mistake::DroppedTail,
        list,
        &reason,
        &format!("go on with `{goal}`"),
        edits,
    )
}

/// The ways to join what the clause gives in one argument with what the rest of the list gives.
fn with_result(rule: Rule, at: usize, result: Written) -> Vec<Continuation> {
    if let Some((items, None)) = result.list_parts()
        && let Some(last) = items.last().and_then(|last| last.outer_span())
    {
        let name = rule.fresh_name("Others");
        let edits = vec![Edit::after(last, format!("|{name}"))];
        return vec![Continuation { result: Some((at, name)), join: String::new(), edits }];
    } else if !result.is_var() || !rule.body.mentions(result) {
        return Vec::new();
    }
    let whole = result.text();
    let mut names = rule.fresh_names(whole);
    let [first, rest] = [names.next(), names.next()].map(Option::unwrap_or_default);
    let joins = [
        format!(", append({first}, {rest}, {whole})"),
        format!(", {whole} is {first} + {rest}"),
        format!(", {whole} = [{first}|{rest}]"),
    ];
    let edits = rename(rule.body, result, &first);
    let continuation =
        |join| Continuation { result: Some((at, rest.clone())), join, edits: edits.clone() };
    joins.into_iter().map(continuation).collect()
}
