//! `\+` on a variable that has no value yet, or around too little.

use super::{Known, Mistake, opposite};
use rustc_hash::FxHashSet;

use crate::analysis::source::rewrite::{insert_before, move_goal, replace_goals};
use crate::analysis::source::{Rule, Written};
use crate::program::{Space, is_comparison};
use crate::term::Functor;

const MOST_GENERATORS: usize = 4;
const MOST_PREDICATES: usize = 200;

fn negated(goal: Written<'_>) -> Option<Written<'_>> {
    goal.args()
        .first()
        .copied()
        .filter(|_| matches!(goal.name(), "\\+" | "not") && goal.args().len() == 1)
}

/// Whether a goal only tests its variables, and so gives none a value.
fn only_tests(goal: Written) -> bool {
    negated(goal).is_some()
        || matches!(goal.name(), "\\=" | "\\==" | "==" | "@<" | "@>" | "@=<" | "@>=")
        || goal.functor().is_some_and(is_comparison)
}

/// A test that comes before the goal that binds its variable, or that no such goal goes with.
pub fn unbound(rule: Rule) -> Vec<Known> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        for (at, &test) in goals.iter().enumerate().filter(|(_, goal)| only_tests(**goal)) {
            let binds = |goal: &Written, var| !only_tests(*goal) && goal.mentions(var);
            let mut open = test.distinct_variables();
            open.retain(|&var| !goals[..at].iter().any(|goal| binds(goal, var)));
            let reason = |var: Written| {
                format!("{} only tests `{}`, which has no value yet", test.quoted(), var.text())
            };
            let binder = |var| Some((at + goals[at..].iter().position(|it| binds(it, var))?, var));
            let mut binders: Vec<_> = open.iter().filter_map(|&var| binder(var)).collect();
            binders.sort_by_key(|&(to, _)| std::cmp::Reverse(to));
            binders.dedup_by_key(|&mut (to, _)| to);
            for &(to, var) in &binders {
                let advice = format!("move the test after {}", goals[to].quoted());
                let edits = move_goal(&goals, at, to).unwrap_or_default();
                found.extend(Known::new(Mistake::EarlyTest, test, reason(var), advice, edits));
            }
            let of_head = |&&var: &&Written| rule.head.is_some_and(|head| head.mentions(var));
            for &var in open.iter().filter(of_head).filter(|_| binders.is_empty()) {
                for generator in negated(test).map_or(Vec::new(), |goal| generators(goal, var)) {
                    let advice = format!("first say what it may be, with `{generator}`");
                    let edits = insert_before(test, &generator).into_iter().collect();
                    found.extend(Known::new(
                        Mistake::NoGenerator,
                        test,
                        reason(var),
                        advice,
                        edits,
                    ));
                }
            }
        }
    }
    found
}

/// The constants that a predicate's heads have in one position.
fn constants<'a>(rules: &[Rule<'a>], at: usize) -> FxHashSet<&'a str> {
    let args = rules.iter().filter_map(|rule| rule.head?.args().get(at).copied());
    args.filter(|arg| !arg.is_var()).map(Written::text).collect()
}

/// Calls of the facts that name the values for which a goal holds, and others beside them.
fn generators(goal: Written, var: Written) -> Vec<String> {
    let machine = goal.machine();
    let position = goal.args().iter().position(|arg| arg.same_var(var));
    let Some((functor, position)) = goal.functor().zip(position) else { return Vec::new() };
    let excluded = constants(&Rule::all_of(machine, functor), position);
    let own = machine.program.predicates().filter(|(_, it)| it.space == Space::User);
    let mut found: Vec<(usize, Functor, usize)> = Vec::new();
    for other in own.map(|(_, it)| it.functor).filter(|&it| it != functor).take(MOST_PREDICATES) {
        let rules = Rule::all_of(machine, other);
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
        format!("{}({})", crate::term::quote_atom(other.name), args.join(", "))
    };
    found.into_iter().take(MOST_GENERATORS).map(call).collect()
}

/// "There is one that is not" where "there is none that is" is meant, and `\+ a, b` for `\+ (a, b)`.
pub fn too_narrow(rule: Rule) -> Vec<Known> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        for (at, &test) in goals.iter().enumerate().filter(|(_, goal)| only_tests(**goal)) {
            let inner = match (negated(test), opposite(test.name()), &test.args()[..]) {
                (Some(inner), ..) => inner.outer_text().to_string(),
                (_, Some(sign), [left, right]) => {
                    format!("{} {sign} {}", left.operand(), right.operand())
                }
                _ => continue,
            };
            let mut widen = |from: usize, to: usize, reason: String| {
                let text =
                    |each: usize| if each == at { &*inner } else { goals[each].outer_text() };
                let whole =
                    format!("\\+ ( {} )", (from..=to).map(text).collect::<Vec<_>>().join(", "));
                let advice = format!("negate them together, as `{whole}`");
                let edits = replace_goals(&goals[from..=to], &[whole]).unwrap_or_default();
                found.extend(Known::new(Mistake::NarrowNegation, test, reason, advice, edits));
            };
            for from in (0..at).rev().filter(|&from| !only_tests(goals[from])) {
                let inside = |term: Written| goals[from..=at].iter().any(|goal| goal.holds(term));
                let is_local =
                    |var: Written| rule.variables().all(|it| !it.same_var(var) || inside(it));
                let is_drawn = |var: Written| goals[from].mentions(var) && is_local(var);
                if goals[from].name() != "is" && test.distinct_variables().into_iter().any(is_drawn)
                {
                    let (test, source) = (test.quoted(), goals[from].quoted());
                    widen(
                        from,
                        at,
                        format!("{test} need hold for only one answer of {source}, not for all"),
                    );
                    break;
                }
            }
            let next = goals.get(at + 1).filter(|_| negated(test).is_some());
            let is_new = |var: Written| {
                rule.variables().find(|it| it.same_var(var)).is_some_and(|it| test.holds(it))
            };
            let shared = |next: &&Written| {
                test.distinct_variables().into_iter().any(|var| is_new(var) && next.mentions(var))
            };
            if let Some(next) = next.filter(shared) {
                widen(
                    at,
                    at + 1,
                    format!("`\\+` covers one goal only, and binds nothing for {}", next.quoted()),
                );
            }
        }
    }
    found
}
