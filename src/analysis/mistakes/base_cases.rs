//! Recursions whose base case is missing or of another type.

use super::negation::negation_of;
use super::recursion::counts_down;
use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::words::indicator;
use crate::analysis::source::rewrite::{clause_after, clause_before};
use crate::analysis::source::{Rule, Spot, Written};
use crate::infer::{Sort, argument_sort};
use crate::term::{Functor, View, atoms, quote_atom};
use crate::types::TypeName;

/// `total([], [])` for `total([], 0)`.
pub fn base_case_of_wrong_type(failed: &FailedCall) -> Option<Hint> {
    failed.sides().filter(|(miss, ..)| miss.is_of_types()).find_map(|(_, side, met)| {
        let Spot { rule, term, parent } = failed.literal(side)?;
        let head = rule.head.filter(|&head| parent.is_some_and(|parent| parent.is(head)))?;
        let (functor, position) = (head.functor()?, head.args().iter().position(|arg| arg.is(term))?);
        let recursive = Rule::all_of(failed.machine, functor).into_iter().any(Rule::is_recursive);
        (recursive && !rule.is_recursive() && term.args().is_empty()).then_some(())?;
        let program = &failed.machine.program;
 let sort = argument_sort(program, program.find(functor)?, position, term.clause)?;
        let (kind, value) = match sort {
            _ if Some(sort) == Sort::of(program, term.term) => return None,
            Sort::List if met.is(TypeName::LIST) => ("a list", "[]"),
            Sort::Number if computes(&rule.whole_predicate(), position, "*") => ("a number", "1"),
            Sort::Number => ("a number", "0"),
            _ => return None,
        };
        let meant = head.edited(&[(term, value)])?;
        let functor = indicator(program, functor);
        let text = format!("the other clauses of {functor} have {kind} there, so the base case needs one too, as in `{meant}`");
        Some(Hint::new(text).at(term, "the base case has another type").by([term.replaced_by(value)]))
    })
}

/// Whether some of these clauses compute an argument with an operator.
fn computes(rules: &[Rule], position: usize, operator: &str) -> bool {
    rules.iter().any(|rule| {
        let result = rule.head.map(|head| head.args()[position]);
        let mut goals = rule.goals().into_iter().filter_map(|goal| goal.pair(atoms::IS));
        goals.any(|[left, right]| {
            result.is_some_and(|it| it.same_var(left)) && right.name() == operator
        })
    })
}

/// A sum that starts from 1, or a product that starts from 0.
pub fn wrong_start(rule: Rule) -> Vec<Candidate> {
    let Some(head) = rule.head.filter(|_| !rule.is_recursive()) else { return Vec::new() };
    let corrected = |(at, arg): (usize, Written)| {
        let (operator, noun, start) = match arg.text() {
            "1" => ("+", "sum", "0"),
            "0" => ("*", "product", "1"),
            _ => return None,
        };
        computes(&rule.whole_predicate(), at, operator).then_some(())?;
        let advice = format!("write `{}`", head.edited(&[(arg, start)])?);
        let edits = vec![arg.replaced_by(start)?];
        Candidate::explained(
            Mistake::WrongStart,
            arg,
            &format!("a {noun} starts from {start}"),
            &advice,
            edits,
        )
    };
    head.args().into_iter().enumerate().filter_map(corrected).collect()
}

/// Whether a rule calls its own predicate whichever way its body goes.
pub fn always_recurs(rule: Rule) -> bool {
    let mut todo = vec![rule.body];
    while let Some(goal) = todo.pop() {
        match goal.pair(atoms::COMMA) {
            Some(parts) => todo.extend(parts),
            None if goal.functor() == rule.head.and_then(Written::functor) => return true,
            None => {}
        }
    }
    false
}

/// `total([], _)`, whose result the caller then computes with.
pub fn base_case_without_result(base: Rule, position: usize) -> Option<Hint> {
    let head = base.head.filter(|_| base.goals().is_empty())?;
    let result =
        head.args().get(position).copied().filter(|it| it.is_var() && base.uses(*it) == 1)?;
    let start = u8::from(computes(&base.whole_predicate(), position, "*")).to_string();
    let text = format!(
        "the base case must give a value to start from, as in `{}`",
        head.edited(&[(result, &start)])?
    );
    Some(Hint::new(text).by([result.replaced_by(start)]))
}

/// A rule that keeps the elements that pass a test, with none to pass over the others.
pub fn missing_skip(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: test, .. } = failed.spot?;
    let (head, goals) = (rule.head?, rule.body.conjuncts());
    let (&[first, call], (earlier, later)) = (&goals[..], rule.siblings()) else { return None };
    let is_alone = !earlier.iter().chain(&later).any(|other| other.is_recursive());
    (first.is(test) && call.functor() == head.functor() && is_alone && !head.in_grammar_rule())
        .then_some(())?;
    let cells: Vec<_> =
        head.args().into_iter().filter_map(|arg| Some((arg, arg.pair(atoms::CONS)?))).collect();
    let [(_, [element, _]), (result, [kept, rest])] = cells[..] else { return None };
    // With a result that is given, the query asks whether it is the right one.
    let is_open = failed.value_at(failed.node, rest).is_some_and(|it| failed.heap().is_var(it));
    (element.same_var(kept) && test.mentions(element) && is_open).then_some(())?;
    let opposite = negation_of(test);
    let clause =
        format!("{} :- {opposite}, {}.", head.edited(&[(result, rest.text())])?, call.edited(&[])?);
    let hint =
        Hint::new(format!("no clause passes over an element that fails this test: add `{clause}`"));
    Some(hint.by([clause_after(rule, &clause)]))
}

/// The heads of the clauses that can end the recursion.
fn bases<'a>(rules: &[Rule<'a>]) -> Vec<Written<'a>> {
    rules.iter().filter(|&&rule| !always_recurs(rule)).filter_map(|rule| rule.head).collect()
}

fn all_cells(rules: &[Rule], at: usize) -> bool {
    rules
        .iter()
        .filter_map(|rule| rule.head)
        .all(|head| head.args()[at].functor() == Some(Functor::CONS))
}

/// The position of the call's `[]` or `0`, if no clause takes it.
fn ended(failed: &FailedCall, rules: &[Rule]) -> Option<usize> {
    let bases = bases(rules);
    failed.args().iter().enumerate().position(|(at, &arg)| match failed.heap().view(arg) {
        // A base case such as `[X|_]` searches the list, and is meant to fail at its end.
        View::Atom(atoms::NIL) => {
            all_cells(rules, at) && bases.iter().all(|head| head.args()[at].elements().1.is_nil())
        }
        View::Int(0) => bases.is_empty() && counts_down(rules, at),
        _ => false,
    })
}

/// The head of the clause that a call lacks, with `...` for what the other clauses do not tell.
pub(super) fn base_case(failed: &FailedCall) -> Option<String> {
    let rules = Rule::all_of(failed.machine, failed.functor);
    let (end, rule) = (ended(failed, &rules)?, *rules.iter().find(|rule| rule.is_recursive())?);
    let call = rule.goals().into_iter().find(|goal| goal.functor() == Some(failed.functor))?;
    let pairs: Vec<_> = rule.head?.args().into_iter().zip(call.args()).collect();
    let is_kept = |at: usize| pairs[at].0.same_var(pairs[at].1);
    let is_relayed = |at: usize| {
        let only_passes =
            |rule: &Rule| rule.head.is_some_and(|head| rule.uses(head.args()[at]) == 2);
        is_kept(at) && rules.iter().filter(|rule| rule.is_recursive()).all(only_passes)
    };
    let (program, pred) = (&failed.machine.program, failed.machine.program.find(failed.functor)?);
    let guess = |at: usize| match argument_sort(program, pred, at, None) {
        _ if at == end => failed.machine.shown(failed.args()[at]),
        _ if is_kept(at) || !failed.heap().is_var(failed.args()[at]) && !all_cells(&rules, at) => {
            "_".into()
        }
        Some(Sort::List) => "[]".into(),
        Some(Sort::Number) => u8::from(computes(&rules, at, "*")).to_string(),
        _ => "...".into(),
    };
    let mut args: Vec<_> = (0..pairs.len()).map(guess).collect();
    // What is only handed down is for the base case: to take an accumulator, or to end a list.
    if let Some(relayed) = (0..pairs.len()).rfind(|&at| is_relayed(at))
        && let Some(partner) = (0..pairs.len()).rfind(|&at| at != end && !is_kept(at))
    {
        args[relayed] = pairs[relayed].0.text().into();
        args[partner] = args[relayed].clone();
    }
    Some(format!("{}({})", quote_atom(failed.functor.name), args.join(", ")))
}

/// No clause for `[]` or for `0`.
pub fn missing_case(failed: &FailedCall) -> Option<Hint> {
    let rules = Rule::all_of(failed.machine, failed.functor);
    let recursive = rules.iter().find(|rule| rule.is_recursive())?.head?;
    let (functor, place) = (failed.indicator(), "every clause calls it again");
    let endless = bases(&rules).is_empty();
    let Some((at, head)) = ended(failed, &rules).zip(base_case(failed)) else {
        let text = format!(
            "every clause of {functor} calls it again, so it can never succeed: add a base case"
        );
        return endless.then(|| Hint::new(text).at(recursive, place));
    };
    let lack = format!("{functor} has no clause for `{}`", failed.machine.shown(failed.args()[at]));
    // With some base case, it may be meant to fail here: any new clause would get past that.
    if !endless {
        let text = format!("{lack}; if it should succeed there, add one, such as `{head}.`");
        return Some(Hint::new(text).at(recursive, ""));
    }
    let hint = Hint::new(format!("{lack}, where its recursion ends: add one, such as `{head}.`"));
    let edit = clause_before(rules[0], &format!("{head}.")).filter(|_| !head.contains("..."));
    Some(hint.at(recursive, place).by([edit]))
}
