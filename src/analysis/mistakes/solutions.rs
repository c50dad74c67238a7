//! `setof/3` and `bagof/3`: without `^`, and with no solution.

use super::{Candidate, Mistake};
use crate::analysis::source::rewrite::insert_after;
use crate::analysis::source::{Rule, Written};
use crate::report::Edit;
use crate::term::Atom;

/// The calls of `setof/3` and `bagof/3`, each with its template, its goal and its result.
fn calls(rule: Rule<'_>) -> impl Iterator<Item = (Written<'_>, [Written<'_>; 3])> {
    let calls = rule.body.subterms().filter(|term| matches!(term.name(), "setof" | "bagof"));
    calls.filter_map(|call| Some((call, call.args().try_into().ok()?)))
}

/// The terms before each `^` of a goal, and the goal itself.
fn quantified(mut goal: Written<'_>) -> (Vec<Written<'_>>, Written<'_>) {
    let mut bound = Vec::new();
    while let Some([variables, inner]) = goal.pair(Atom::new("^")) {
        bound.push(variables);
        goal = inner;
    }
    (bound, goal)
}

/// A variable of the goal alone, for each value of which there is an answer of its own.
pub fn free_variable(rule: Rule) -> Vec<Candidate> {
    let quantify = |(call, [template, whole, _]): (Written, [Written; 3])| {
        let (bound, goal) = quantified(whole);
        let mut free = goal.distinct_variables();
        free.retain(|&var| {
            let outside = rule.variables().any(|it| it.same_var(var) && !goal.holds(it));
            !outside && !template.mentions(var) && !bound.iter().any(|it| it.mentions(var))
        });
        let first = free.first()?.text();
        let (mut edits, mut prefix) = (Vec::new(), String::new());
        let mut fresh = rule.fresh_names("Any");
        for var in free {
            let name = if var.text().starts_with('_') && rule.uses(var) == 1 {
                fresh.next()?
            } else {
                var.text().into()
            };
            edits.extend((name != var.text()).then_some(Edit::replace(var.span()?, &name)));
            prefix += &format!("{name}^");
        }
        // `^` binds more tightly than any operator that makes a goal.
        let loose =
            goal.operand() != goal.outer_text() || !goal.is_bracketed() && goal.is_operation();
        edits.push(Edit::before(
            goal.outer_span()?,
            format!("{prefix}{}", if loose { "(" } else { "" }),
        ));
        edits.extend(loose.then_some(Edit::after(goal.span()?, ")")));
        let reason =
            format!("{}/3 gives a separate answer for each value of `{first}`", call.name());
        let advice = format!("put `{prefix}` before its goal, to collect them all in one");
        Candidate::explained(Mistake::MissingCaret, call, &reason, &advice, edits)
    };
    calls(rule).filter_map(quantify).collect()
}

/// A call that fails where the empty list is wanted.
pub fn none_found(rule: Rule) -> Vec<Candidate> {
    let with_findall = |(call, [template, whole, result]): (Written, [Written; 3])| {
        rule.conjunction_of(call)?;
        let (sorts, goal) = (call.name() == "setof", quantified(whole).1);
        let list = if sorts { rule.fresh_name("Unsorted") } else { result.text().into() };
        let findall = format!("findall({}, {}, {list})", template.outer_text(), goal.outer_text());
        let mut edits = vec![Edit::replace(call.span()?, findall)];
        edits.extend(
            insert_after(call, &format!("sort({list}, {})", result.text())).filter(|_| sorts),
        );
        let reason = format!("{}/3 fails when its goal has no answer", call.name());
        let advice =
            format!("use findall/3{}, which gives `[]`", if sorts { " and sort/2" } else { "" });
        Candidate::explained(Mistake::NoSolutions, call, &reason, &advice, edits)
    };
    calls(rule).filter_map(with_findall).collect()
}
