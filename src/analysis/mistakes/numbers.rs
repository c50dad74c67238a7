//! Arithmetic where none happens, and none where it should.

use super::Hint;
use crate::analysis::explain::failed_call::{FailedCall, subterms};
use crate::analysis::source::rewrite::{append_goal, insert_before, prepend_goal, replace_goals};
use crate::analysis::source::{Rule, Spot, Written};
use crate::engine::is_evaluable;
use crate::program::{is_arithmetic, is_comparison};
use crate::term::{Functor, Heap, Term, View, atoms};
use crate::types::TypeName;

fn is_function(functor: Functor) -> bool {
    functor != Functor::CONS && is_evaluable(functor)
}

/// Whether a term is a sum or the like of numbers and variables. `Key-Value` alone is a pair.
fn is_expression(heap: &Heap, term: Term) -> bool {
    let is_number = |part| heap.number_of(part).is_some();
    let mut parts = subterms(heap, term).map(|(part, _)| part);
    let numeric =
        |part| is_number(part) || heap.is_var(part) || heap.functor(part).is_some_and(is_function);
    let is_pair =
        heap.unpack(term, atoms::MINUS).is_some_and(|[a, b]| heap.is_var(a) && heap.is_var(b));
    !heap.args(term).is_empty() && !is_pair && parts.all(numeric)
}

fn first_variable<'a>(term: Written<'a>) -> Option<Written<'a>> {
    term.subterms().find(|part| part.is_var())
}

/// `X = N - 1` for `X is N - 1`, and `N - 1` as an argument.
pub fn unevaluated(failed: &FailedCall) -> Option<Hint> {
    failed.sides().filter(|(.., met)| met.is_numeric()).find_map(|(_, side, _)| {
        let Spot { rule, term, parent } = failed.literal(side).filter(|_| is_expression(failed.heap(), side))?;
        let (parent, expression) = (parent?, term.edited(&[])?);
        let other = parent.args().into_iter().find(|arg| !arg.is(term));
        let is_goal = rule.goals().iter().any(|goal| goal.is(parent));
        let goal = |lead: &str, meant: String| {
            Hint::new(format!("{lead}: write `{meant}`")).by([parent.replaced_by(meant)])
        };
        let stem = first_variable(term).map_or("Value", Written::text);
let name = rule.fresh_name(stem);
        let computed = format!("{name} is {expression}");
        let hint = match (parent.name(), other, rule.goal_around(term)) {
            (sign @ ("=" | "=="), Some(other), _) if is_goal => {
                let meant = if sign == "=" && other.is_var() { "is" } else { "=:=" };
                goal(&format!("`{sign}` does no arithmetic"), format!("{} {meant} {expression}", other.text()))
            }
            ("is", Some(other), _) if is_goal && other.is_var() => {
                goal("`is` computes only its right side", format!("{} is {expression}", other.text()))
            }
            ("is", Some(other), _) if is_goal => {
                goal("`is` computes only its right side", format!("{expression} =:= {}", other.text()))
            }
            (_, _, Some(goal)) => {
                let rest = goal.edited(&[(term, &name)])?;
                // The rule's other calls of that predicate are likely to have the same mistake.
                let position = goal.args().iter().position(|arg| arg.is(term));
                let alike = rule.goals().into_iter().filter(|it| it.functor() == goal.functor() && !it.is(goal));
                let others = alike.filter_map(|call| Some((call, *call.args().get(position?)?)));
                let others = others.filter(|(_, arg)| arg.functor().is_some_and(is_function) && !arg.args().is_empty());
                let edits = std::iter::once((goal, term)).chain(others).zip(rule.fresh_names(stem));
                let edits = edits.flat_map(|((call, arg), name)| {
                    [insert_before(call, &format!("{name} is {}", arg.text())), arg.replaced_by(name)]
                });
                Hint::new(format!("arguments are not evaluated, so compute it first: `{computed}, {rest}`")).by(edits)
            }
            _ => {
                let head = rule.head?.edited(&[(term, &name)])?;
                let text = format!("a head does no arithmetic: write `{head}`, and end the body with `{computed}`");
                let edits = append_goal(rule, &computed).into_iter().chain(term.replaced_by(&name));
                let hint = Hint::new(text).by(edits);
                // `p(N + 1)` as an input is taken apart, rather than computed.
                match (term.name(), &term.args()[..]) {
                    ("+", &[var, step]) if var.is_var() && step.is_number() => {
                        let first = format!("{name} >= {0}, {1} is {name} - {0}", step.text(), var.text());
                        let text = format!("a head does no arithmetic: write `{head}`, and start the body with `{first}`");
                        hint.or(text, prepend_goal(rule, &first).into_iter().chain(term.replaced_by(&name)))
                    }
                    _ => hint,
                }
            }
        };
        Some(hint.at(term, "this stays a term, and is not computed"))
    })
}

/// `Y is 2 * price(X)` or `N = length(L)`.
pub fn predicate_as_function(failed: &FailedCall) -> Option<Hint> {
    failed.sides().filter(|(miss, ..)| miss.is_of_types()).find_map(|(_, side, met)| {
        let Spot { rule, term, parent } = failed.literal(side)?;
        let functor = term.functor().filter(|&functor| !is_function(functor) && !term.is_list())?;
        let relation = Functor::new(functor.name, functor.arity as usize + 1);
        let goal = rule.goal_around(term).filter(|goal| !goal.is(term))?;
        let program = &failed.machine.program;
        let in_arithmetic = goal.functor().is_some_and(is_arithmetic);
        let own = !Rule::all_of(failed.machine, relation).is_empty();
        let plain = met.is_numeric() || met.is(TypeName::LIST) || met.is(TypeName::ATOM);
        let word = term.name().starts_with(char::is_alphabetic);
        (program.find(relation).is_some()
            && plain
            && word
            && (functor.arity > 0 || in_arithmetic && own))
            .then_some(())?;
        let call = |term: Written, result: &str| {
            let args =
                term.args().into_iter().map(|arg| arg.edited(&[])).chain([Some(result.into())]);
            Some(format!("{}({})", term.name(), args.collect::<Option<Vec<_>>>()?.join(", ")))
        };
        let result = goal.args().into_iter().find(|arg| arg.is_var());
        let direct = matches!(goal.name(), "is" | "=") && parent?.is(goal);
        let mut texts = Vec::new();
        match result.filter(|_| direct) {
            Some(result) => texts.push(call(term, result.text())?),
            None => {
                let uses = goal.subterms().filter(|it| it.functor() == Some(functor));
                let named: Vec<_> = uses.zip(rule.fresh_names("Value")).collect();
                for (term, name) in &named {
                    texts.push(call(*term, name)?);
                }
                texts.push(
                    goal.edited(
                        &named.iter().map(|(it, name)| (*it, &**name)).collect::<Vec<_>>(),
                    )?,
                );
            }
        }
        let text = format!(
            "{relation} is a predicate, not a function, and gives its result in an argument: `{}`",
            texts.join(", ")
        );
        let edits = replace_goals(&[goal], &texts).unwrap_or_default();
        Some(Hint::new(text).at(term, "this is not called").by(edits))
    })
}

/// `0.0 == 0`, and `3 is 6 / 2.0`.
pub fn float_against_integer(failed: &FailedCall) -> Option<Hint> {
    let heap = failed.heap();
    failed.misses.iter().filter(|miss| !miss.why.right.expected).find_map(|miss| {
        let [left, right] = miss.sides.map(|side| heap.number_of(side));
        let floats = miss.sides.iter().filter(|&&side| matches!(heap.view(side), View::Float(_)));
        (floats.count() == 1 && left?.compare(&right?)?.is_eq()).then_some(())?;
        let differ =
            format!("`{}` and `{}` are different terms", miss.why.left.text, miss.why.right.text);
        let operands = failed.spot.map(|spot| spot.term.args()).unwrap_or_default();
        let whole =
            miss.sides.iter().any(|side| failed.args().iter().any(|&arg| heap.deref(arg) == *side));
        Some(match (failed.name(), &operands[..]) {
            ("=" | "==" | "is", [left, right]) if whole => {
                let meant = format!("{} =:= {}", left.text(), right.edited(&[])?);
                Hint::new(format!("{differ}; to compare values, write `{meant}`"))
                    .by([failed.spot?.term.renamed("=:=")])
            }
            _ => Hint::new(format!(
                "{differ}; compare them with `=:=`, or convert one with `round/1` or `float/1`"
            )),
        })
    })
}

/// `X is [A, B]` for `X = [A, B]`, and `A =\= B` for `A \== B`.
pub fn arithmetic_on_other_terms(failed: &FailedCall) -> Option<Hint> {
    let (heap, miss) =
        (failed.heap(), failed.misses.first().filter(|miss| miss.why.right.expected)?);
    let Spot { rule, term: goal, .. } = failed.spot?;
    let [left, right] = goal.pair(failed.functor.name)?;
    let is_other = |term: Term| {
        !heap.is_var(term)
            && heap.number_of(term).is_none()
            && !heap.functor(term).is_some_and(is_function)
    };
    let &[first, second] = failed.args() else { return None };
    let (left_text, right_text) = (left.edited(&[])?, right.edited(&[])?);
    if failed.functor.name == atoms::IS {
        let text = format!(
            "`is` is only for arithmetic; for any other term, write `{left_text} = {right_text}`"
        );
        let fits = is_other(second) && (heap.is_var(first) || is_other(first));
        // The other arms of a conditional are likely to have the same mistake.
        let is_alike = |other: &Written| {
            let is_data = |value: Written| {
                !value.is_var() && !value.is_number() && !value.functor().is_some_and(is_function)
            };
            other.is(goal)
                || other
                    .pair(atoms::IS)
                    .is_some_and(|[var, value]| var.same_var(left) && is_data(value))
        };
        let edits = rule.goals().into_iter().filter(is_alike).map(|goal| goal.renamed("="));
        return fits.then(|| Hint::new(text).by(edits));
    }
    let open = |term, written: Written| heap.is_var(term) && written.is_var();
    let both = (is_other(first) || open(first, left)) && (is_other(second) || open(second, right));
    (is_comparison(failed.functor) && both && is_other(miss.sides[0])).then_some(())?;
    let meant = match failed.name() {
        "=:=" => "==".into(),
        "=\\=" => "\\==".into(),
        sign => format!("@{sign}"),
    };
    let sign = failed.name();
    let text = format!(
        "`{sign}` compares only numbers; for other terms, write `{left_text} {meant} {right_text}`"
    );
    Some(Hint::new(text).by([goal.renamed(&meant)]))
}

/// `M == X` or `Y =:= X * 2`, where the left side is the head's, and has no other way to get a value.
pub fn test_for_binding(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: test, .. } = failed.spot?;
    let sign = match failed.name() {
        "==" => "=",
        "=:=" => "is",
        _ => return None,
    };
    let ([result, _], &[left, right]) = (test.pair(failed.functor.name)?, failed.args()) else {
        return None;
    };
    let is_result = result.is_var() && rule.head?.mentions(result) && rule.uses(result) == 2;
    let is_last = rule.conjunction_of(test).is_some_and(|(goals, at)| at + 1 == goals.len());
    let is_condition =
        rule.body.subterms().any(|it| it.pair(atoms::ARROW).is_some_and(|it| it[0].holds(test)));
    (is_result
        && is_last
        && !is_condition
        && failed.heap().is_var(left)
        && !failed.heap().is_var(right))
    .then_some(())?;
    let text = format!(
        "`{}` only tests; to give `{}` its value, write `{sign}`",
        failed.name(),
        result.text()
    );
    Some(Hint::new(text).by([test.renamed(sign)]))
}
