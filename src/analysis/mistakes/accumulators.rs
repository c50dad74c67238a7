//! A result that is updated on the way down a recursion, as if the caller would see the updates.

use super::recursion::entry_clause;
use super::{Candidate, Mistake};
use crate::analysis::source::rewrite::{insert_argument, swap};
use crate::analysis::source::{Rule, Written};
use crate::report::Edit;
use crate::term::atoms;

/// `sum([X|Xs], S) :- S1 is S + X, sum(Xs, S1).`, with a base case that gives nothing back.
pub fn result_as_accumulator(rule: Rule) -> Vec<Candidate> {
    let (rules, mut found) = (rule.whole_predicate(), Vec::new());
    for at in (0..rule.head.map_or(0, |head| head.args().len())).rev() {
        let Some(place) = update(rule, at) else { continue };
        let bases: Vec<_> = rules.iter().copied().filter(|it| !it.is_recursive()).collect();
        if bases.is_empty() || bases.iter().any(|&base| last_value(base, at).is_none()) {
            continue;
        }
        let name = parameter(rule, at).map_or("_", Written::text);
        let reason =
            format!("`{name}` is updated on the way down, but no clause hands its last value back");
        let stated =
            bases.iter().filter_map(|&base| parameter(base, at)).find(|it| it.is_constant());
        let starts = match stated {
            Some(start) => vec![start.text()],
            None if place.name() == "is" => vec!["0", "1"],
            None => vec!["[]"],
        };
        let mut propose = |advice: &str, edits| {
            found.extend(Candidate::explained(
                Mistake::ResultAsAccumulator,
                place,
                &reason,
                advice,
                edits,
            ));
        };
        propose("build the list in the head, and end it with `[]`", built_in_head(&rules, at));
        for start in starts {
            let advice =
                format!("start it as `{start}`, and give the result an argument of its own");
            propose(&advice, with_result_argument(&rules, at, start));
        }
    }
    found
}

fn parameter(rule: Rule<'_>, at: usize) -> Option<Written<'_>> {
    rule.head?.args().get(at).copied()
}

/// The term or the goal that makes a recursive call's argument from the head's.
fn update(rule: Rule<'_>, at: usize) -> Option<Written<'_>> {
    let old = parameter(rule, at).filter(|it| it.is_var())?;
    let call = *rule.recursive_calls().first()?;
    let new = call.args()[at];
    if !new.is_var() {
        return Some(new).filter(|new| new.is_list() && new.mentions(old));
    }
    let mut earlier = rule.goals().into_iter().take_while(|goal| !goal.is(call));
    let is_new = !rule.head?.mentions(new);
    let goal = earlier.find(|goal| is_new && goal.mentions(new))?;
    let args = goal.args();
    let output = if goal.is_infix() { args.first() } else { args.last() };
    output.filter(|output| output.same_var(new) && goal.mentions(old)).map(|_| goal)
}

/// What a base case ends with: its argument, or an update of that which nothing reads. `None` if
/// it does something else with the argument, which is then no result.
fn last_value(base: Rule<'_>, at: usize) -> Option<Written<'_>> {
    let own = parameter(base, at)?;
    if own.is_constant() || own.is_var() && base.uses(own) == 1 {
        return Some(own);
    }
    let goal = base.goals().into_iter().find(|goal| base.uses(own) == 2 && goal.mentions(own))?;
    goal.subterms().find(|&it| it.is_var() && base.uses(it) == 1 && it.text() != "_")
}

/// `p([X|T], R) :- p(T, [X|R])` becomes `p([X|T], [X|R]) :- p(T, R)`.
fn built_in_head(rules: &[Rule], at: usize) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    for &rule in rules {
        let own = parameter(rule, at)?;
        match update(rule, at) {
            Some(list) => edits.extend(list.pair(atoms::CONS).and_then(|_| swap(own, list))?),
            None if !rule.is_recursive() && !own.is_nil() => {
                edits.push(own.replaced_by("[]").filter(|_| rule.uses(own) == 1)?);
            }
            None => {}
        }
    }
    Some(edits)
}

/// Gives every clause one more argument, in which the base cases hand back the last value.
fn with_result_argument(rules: &[Rule], at: usize, start: &str) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    for &rule in rules {
        let (head, calls) = (rule.head?, rule.recursive_calls());
        let arity = head.args().len();
        let result = match last_value(rule, at).filter(|_| calls.is_empty()) {
            None => rule.fresh_name("Result"),
            Some(last) if last.is_var() && !last.text().starts_with('_') => last.text().into(),
            Some(last) => {
                let name = rule.fresh_name("Result");
                edits.push(last.replaced_by(&name)?);
                name
            }
        };
        // With several recursive calls, one would have to start where another ends.
        (calls.len() <= 1 || rule.body.subterms().any(Written::is_choice)).then_some(())?;
        for goal in calls.into_iter().chain([head]) {
            edits.push(insert_argument(goal, arity, &result)?);
        }
    }
    let entry = entry_clause(rules, &|args| {
        let result = std::mem::replace(&mut args[at], start.into());
        args.push(result);
    });
    edits.push(entry?);
    Some(edits)
}
