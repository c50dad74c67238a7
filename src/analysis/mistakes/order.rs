//! Goals that need a value, and come before the goal that gives it or have no such goal.

use rustc_hash::FxHashSet;

use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::rewrite::{insert_before, move_goal};
use crate::analysis::source::{Rule, Written};
use crate::program::{Space, is_comparison};
use crate::term::{Functor, quote_atom};

const MOST_GENERATORS: usize = 4;
const MOST_PREDICATES: usize = 200;
/// A test is looked for this many calls deep.
const HELPER_DEPTH: usize = 2;

/// The goal inside `\+` or `not/1`.
pub(super) fn negated(goal: Written<'_>) -> Option<Written<'_>> {
    (goal.is_named("\\+", 1) || goal.is_named("not", 1)).then(|| goal.args()[0])
}

fn is_type_test(goal: Written) -> bool {
    let names = ["integer", "number", "float", "atom", "atomic", "is_list", "compound"];
    names.iter().any(|name| goal.is_named(name, 1))
}

/// Whether a goal is a built-in that only tests its variables, and so gives none a value.
pub(super) fn only_tests(goal: Written) -> bool {
    negated(goal).is_some()
        || is_type_test(goal)
        || matches!(goal.name(), "\\=" | "\\==" | "==" | "@<" | "@>" | "@=<" | "@>=")
        || goal.functor().is_some_and(is_comparison)
}

/// Whether a goal tests a variable without giving it a value, by itself or in a helper.
pub(super) fn tests(goal: Written, var: Written) -> bool {
    tests_within(goal, var, HELPER_DEPTH)
}

fn tests_within(goal: Written, var: Written, depth: usize) -> bool {
    if only_tests(goal) {
        return goal.mentions(var);
    }
    let position = goal.args().iter().position(|arg| arg.same_var(var)).filter(|_| depth > 0);
    let Some((functor, at)) = goal.functor().zip(position) else { return false };
    let mut is_tested = false;
    for rule in Rule::all_of(goal.program(), functor) {
        let Some((head, param)) = rule.head.map(|head| (head, head.args()[at])) else { continue };
        let is_free =
            param.is_var() && head.subterms().filter(|it| it.same_var(param)).count() == 1;
        match rule.goals().into_iter().find(|goal| goal.mentions(param)) {
            _ if !is_free => return false,
            Some(first) if tests_within(first, param, depth - 1) => is_tested = true,
            Some(_) => return false,
            None => {}
        }
    }
    is_tested
}

fn binds(goal: Written, var: Written) -> bool {
    goal.mentions(var) && !tests(goal, var)
}

/// The hint for a goal of a conjunction that needs what a later one gives.
pub fn too_early(goals: &[Written], early: usize, late: usize) -> Hint {
    let (lead, [first, second]) =
        ("goals run from left to right", [early, late].map(|at| goals[at].quoted()));
    // Either may move: the later goal may depend on those in between, or they on the early one.
    Hint::new(format!("{lead}: put {second} before {first}"))
        .by(move_goal(goals, late, early).unwrap_or_default())
        .or(
            format!("{lead}: put {first} after {second}"),
            move_goal(goals, early, late).unwrap_or_default(),
        )
}

/// A test that comes before the goal that binds its variable, or that no such goal goes with.
pub fn early_test(rule: Rule) -> Vec<Candidate> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        for (at, &test) in goals.iter().enumerate() {
            let mut open = test.distinct_variables();
            open.retain(|&var| {
                tests(test, var) && !goals[..at].iter().any(|&goal| binds(goal, var))
            });
            let reason = |var: Written| {
                format!("{} only tests `{}`, which has no value yet", test.quoted(), var.text())
            };
            let binder = |var| Some((at + goals[at..].iter().position(|&it| binds(it, var))?, var));
            let mut binders: Vec<_> = open.iter().filter_map(|&var| binder(var)).collect();
            binders.sort_by_key(|&(to, _)| std::cmp::Reverse(to));
            binders.dedup_by_key(|&mut (to, _)| to);
            for &(to, var) in &binders {
                let advice = format!("move the test after {}", goals[to].quoted());
                let edits = move_goal(&goals, at, to);
                found.extend(Candidate::explained(
                    Mistake::EarlyTest,
                    test,
                    &reason(var),
                    &advice,
                    edits,
                ));
            }
            let of_head = |&&var: &&Written| rule.head.is_some_and(|head| head.mentions(var));
            for &var in open.iter().filter(of_head).filter(|_| binders.is_empty()) {
                for generator in negated(test)
                    .filter(|&it| !only_tests(it))
                    .map_or(Vec::new(), |goal| generators(goal, var))
                {
                    let advice = format!("first say what it may be, with `{generator}`");
                    let edits = insert_before(test, &generator).map(|edit| vec![edit]);
                    found.extend(Candidate::explained(
                        Mistake::NoGenerator,
                        test,
                        &reason(var),
                        &advice,
                        edits,
                    ));
                }
            }
        }
    }
    found
}

/// `integer(X)`, as if it gave the integers one by one. Another argument may be their bound.
pub fn test_as_generator(rule: Rule) -> Vec<Candidate> {
    let (goals, mut found) = (rule.body.conjuncts(), Vec::new());
    let is_open = |&(at, goal): &(usize, &Written)| {
        (goal.is_named("integer", 1) || goal.is_named("number", 1))
            && goal.args()[0].is_var()
            && !goals[..at].iter().any(|&earlier| binds(earlier, goal.args()[0]))
    };
    let open: Vec<_> = goals.iter().enumerate().filter(is_open).map(|(_, &goal)| goal).collect();
    let bounds = rule.head.map_or(Vec::new(), Written::distinct_variables);
    for (low, bound) in [1, 0].into_iter().flat_map(|low| bounds.iter().map(move |&it| (low, it))) {
        let tests: Vec<_> = open.iter().copied().filter(|test| !test.mentions(bound)).collect();
        let Some(&first) = tests.first().filter(|_| rule.uses(bound) > 1) else { continue };
        let range =
            |test: Written| format!("between({low}, {}, {})", bound.text(), test.args()[0].text());
        let reason = format!(
            "{} only tests a value, and fails for a variable that has none",
            first.quoted()
        );
        let ranges: Vec<_> = tests.iter().map(|&test| range(test)).collect();
        let advice = format!("try the values in turn, with `{}`", ranges.join(", "));
        let edits: Option<Vec<_>> =
            tests.iter().map(|&test| test.replaced_by(range(test))).collect();
        found.extend(Candidate::explained(
            Mistake::TestAsGenerator,
            first,
            &reason,
            &advice,
            edits,
        ));
    }
    found
}

/// A test that failed for want of a value: a type test, or any test that its caller reached too early.
pub fn test_of_unbound(failed: &FailedCall) -> Option<Hint> {
    let spot = failed.spot.filter(|spot| only_tests(spot.term))?;
    let is_unbound = |&(_, held): &(Written, _)| failed.heap().is_var(held);
    let (var, _) = failed.variables_at(failed.node).into_iter().find(is_unbound)?;
    let own = Hint::at_term(spot.term, early_test(spot.rule));
    if is_type_test(spot.term) {
        let text = format!(
            "{} only tests `{}`, which has no value yet: it gives it none",
            spot.term.quoted(),
            var.text()
        );
        let generated = || Hint::at_term(spot.term, test_as_generator(spot.rule));
        return Some(own.or_else(generated).unwrap_or_else(|| Hint::new(text)));
    }
    let callers = failed.calls().user_calls(failed.node).skip(1).take(HELPER_DEPTH);
    let mut callers = callers.filter_map(|call| failed.written_at(call)).filter(|_| own.is_none());
    callers.find_map(|caller| {
        let moves =
            early_test(caller.rule).into_iter().filter(|it| it.mistake == Mistake::EarlyTest);
        Some(Hint::at_term(caller.term, moves)?.at(caller.term, "this call comes too early"))
    })
}

/// The constants that a predicate's heads have in one position.
fn constants<'a>(rules: &[Rule<'a>], at: usize) -> FxHashSet<&'a str> {
    let args = rules.iter().filter_map(|rule| rule.head?.args().get(at).copied());
    args.filter(|arg| !arg.is_var()).map(Written::text).collect()
}

/// Calls of the facts that name the values for which a goal holds, and others beside them.
fn generators(goal: Written, var: Written) -> Vec<String> {
    let program = goal.program();
    let position = goal.args().iter().position(|arg| arg.same_var(var));
    let Some((functor, position)) = goal.functor().zip(position) else { return Vec::new() };
    let excluded = constants(&Rule::all_of(program, functor), position);
    let own = program.predicates().filter(|(_, it)| it.space == Space::User);
    let mut found: Vec<(usize, Functor, usize)> = Vec::new();
    for other in own.map(|(_, it)| it.functor).filter(|&it| it != functor).take(MOST_PREDICATES) {
        let mut rules = Rule::all_of(program, other);
        rules.retain(|rule| rule.variables().next().is_none());
        for at in 0..other.arity as usize {
            let values = constants(&rules, at);
            if !values.is_subset(&excluded)
                && (excluded.is_empty() || !values.is_disjoint(&excluded))
            {
                found.push((excluded.difference(&values).count(), other, at));
            }
        }
    }
    found.sort_by_key(|&(lacking, other, _)| (lacking, other.arity));
    let call = |(_, other, at): (usize, Functor, usize)| {
        let arg = |each| if each == at { var.text() } else { "_" };
        let args: Vec<_> = (0..other.arity as usize).map(arg).collect();
        format!("{}({})", quote_atom(other.name), args.join(", "))
    };
    found.into_iter().take(MOST_GENERATORS).map(call).collect()
}
