//! The opposite of a test, and `\+` around too little.

use super::order::{negated, only_tests};
use super::{Candidate, Mistake};
use crate::analysis::source::rewrite::replace_goals;
use crate::analysis::source::{Rule, Written};

/// The test that holds just when this one does not.
pub fn opposite(sign: &str) -> Option<&'static str> {
    const PAIRS: [[&str; 2]; 10] = [
        ["<", ">="],
        [">", "=<"],
        ["=:=", "=\\="],
        ["=", "\\="],
        ["==", "\\=="],
        ["@<", "@>="],
        ["@>", "@=<"],
        ["#<", "#>="],
        ["#>", "#=<"],
        ["#=", "#\\="],
    ];
    PAIRS.iter().find_map(|&[a, b]| (sign == a).then_some(b).or((sign == b).then_some(a)))
}

/// The text of a goal that holds just when this one does not.
pub fn negation_of(goal: Written) -> String {
    match (negated(goal), opposite(goal.name()), &goal.args()[..]) {
        (Some(inner), ..) => inner.outer_text().into(),
        (_, Some(sign), [left, right]) => format!("{} {sign} {}", left.operand(), right.operand()),
        _ if goal.is_control() => format!("\\+ ({})", goal.text()),
        _ => format!("\\+ {}", goal.text()),
    }
}

/// "There is one that is not" where "there is none that is" is meant, and `\+ a, b` for `\+ (a, b)`.
pub fn too_narrow(rule: Rule) -> Vec<Candidate> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        for (at, &test) in goals.iter().enumerate().filter(|(_, goal)| only_tests(**goal)) {
            if negated(test).is_none() && opposite(test.name()).is_none() {
                continue;
            }
            let inner = negation_of(test);
            let mut widen = |from: usize, to: usize, reason: String| {
                let text =
                    |each: usize| if each == at { &*inner } else { goals[each].outer_text() };
                let whole =
                    format!("\\+ ( {} )", (from..=to).map(text).collect::<Vec<_>>().join(", "));
                let advice = format!("negate them together, as `{whole}`");
                let edits = replace_goals(&goals[from..=to], &[whole]);
                found.extend(Candidate::explained(
                    Mistake::NarrowNegation,
                    test,
                    &reason,
                    &advice,
                    edits,
                ));
            };
            for from in (0..at).rev().filter(|&from| !only_tests(goals[from])) {
                let inside = |term: Written| goals[from..=at].iter().any(|goal| goal.holds(term));
                let is_local =
                    |var: Written| rule.variables().all(|it| !it.same_var(var) || inside(it));
                let is_drawn = |var: Written| goals[from].mentions(var) && is_local(var);
                if !matches!(goals[from].name(), "is" | "=")
                    && test.distinct_variables().into_iter().any(is_drawn)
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
