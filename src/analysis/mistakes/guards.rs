//! Missing guards: a clause also takes the cases of its siblings, or two values that must differ.

use super::negation::opposite;
use super::order::tests;
use super::{Candidate, Mistake};
use crate::analysis::source::rewrite::{insert_after, prepend_goal};
use crate::analysis::source::{Rule, Written};
use crate::report::Edit;
use crate::term::View;

const MOST_SIBLINGS: usize = 8;

/// Tests for the start of a clause, with the names that they need its `_` to have.
#[derive(Clone, Default)]
struct Guard {
    tests: Vec<String>,
    names: Vec<Edit>,
}

/// How the head of a sibling lies over a clause's own.
struct Overlap<'a> {
    rule: Rule<'a>,
    /// The sibling's subterm and the clause's, wherever one of them is a variable.
    pairs: Vec<[Written<'a>; 2]>,
}

impl<'a> Overlap<'a> {
    fn new(rule: Rule<'a>, sibling: Rule<'a>) -> Option<Overlap<'a>> {
        let (theirs, own) = (sibling.head?.args(), rule.head?.args());
        let (mut pairs, last) = (Vec::new(), own.len().checked_sub(1)?);
        for (at, pair) in theirs.into_iter().zip(own).enumerate() {
            let mut todo = vec![pair];
            while let Some((a, b)) = todo.pop() {
                if a.is_var() || b.is_var() {
                    pairs.push([a, b]);
                } else if !a.args().is_empty() && a.functor() == b.functor() {
                    todo.extend(a.args().into_iter().zip(b.args()).rev());
                } else if a.text() != b.text() && (at == 0 || at < last) {
                    // Results may differ, but inputs that do already keep the clauses apart.
                    return None;
                }
            }
        }
        Some(Overlap { rule, pairs })
    }

    /// The text for a term of the clause. An unnamed variable is given a name.
    fn name(&self, own: Written, stem: &str, guard: &mut Guard) -> Option<String> {
        if !own.is_var() || !own.text().starts_with('_') || self.rule.uses(own) > 1 {
            return Some(own.operand());
        }
        let stems = [own.text(), stem].map(|name| name.trim_start_matches('_'));
        let stem = stems.into_iter().find(|it| it.starts_with(char::is_uppercase));
        let name = self.rule.fresh_name(stem.unwrap_or("X"));
        let edit = Edit::replace(own.span()?, &name);
        guard.names.extend((!guard.names.contains(&edit)).then_some(edit));
        Some(name)
    }

    /// A goal of the sibling, in the clause's own variables.
    fn translated(&self, term: Written, guard: &mut Guard) -> Option<String> {
        let mut names = Vec::new();
        for var in term.subterms().filter(|term| term.is_var()) {
            let name = match self.pairs.iter().find(|[theirs, _]| theirs.same_var(var)) {
                Some(&[_, own]) => self.name(own, var.text(), guard)?,
                None if var.text().starts_with('_') => "_".into(),
                None => return None,
            };
            names.push((var, name));
        }
        term.edited(&names.iter().map(|(var, name)| (*var, &**name)).collect::<Vec<_>>())
    }

    /// The guard that holds when a goal of the sibling fails.
    fn negated(&self, goal: Written) -> Option<Guard> {
        let mut guard = Guard::default();
        let mut text = |term| self.translated(term, &mut guard);
        let test = match (goal.name(), opposite(goal.name()), &goal.args()[..]) {
            (_, Some(sign), &[left, right]) => format!("{} {sign} {}", text(left)?, text(right)?),
            ("is", _, &[left, right]) if left.is_number() => {
                format!("{} =\\= {}", text(right)?, left.text())
            }
            ("\\+" | "not", _, &[inner]) if !inner.is_choice() => text(inner)?,
            ("is" | "write" | "writeln" | "print" | "format", ..) | (_, _, []) => return None,
            _ if goal.functor() == self.rule.head?.functor() || goal.is_choice() => return None,
            _ => format!("\\+ {}", text(goal)?),
        };
        guard.tests.push(test);
        Some(guard)
    }

    /// The guards that hold when the sibling's head does not match.
    fn unmatched(&self) -> Vec<Guard> {
        let mut guards = Vec::new();
        let mut add = |own: Written<'a>, sign: &str, other: Result<Written<'a>, String>| {
            let mut guard = Guard::default();
            let other = other.map_or_else(Some, |other| self.name(other, "Y", &mut guard))?;
            let own = self.name(own, "X", &mut guard)?;
            guard.tests.push(format!("{own} {sign} {other}"));
            guards.push(guard);
            Some(())
        };
        for (at, &[theirs, own]) in self.pairs.iter().enumerate() {
            let twin = self.pairs[..at].iter().find(|[other, _]| other.same_var(theirs));
            match (twin, theirs.view()) {
                (Some(&[_, first]), _)
                    if first.is_var() && own.is_var() && !first.same_var(own) =>
                {
                    let towards = self.direction(first).or(self.direction(own).map(opposite_way));
                    add(first, towards.unwrap_or("\\="), Ok(own))
                }
                (_, View::Var(_)) => None,
                (_, View::Int(_)) => {
                    add(own, self.direction(own).unwrap_or("\\="), Err(theirs.text().into()))
                }
                _ => {
                    let blanks: Vec<_> =
                        theirs.subterms().filter(|it| it.is_var()).map(|it| (it, "_")).collect();
                    theirs.edited(&blanks).and_then(|pattern| add(own, "\\=", Err(pattern)))
                }
            };
        }
        guards
    }

    /// `>` for a variable that the clause counts down, and `<` for one that it counts up.
    fn direction(&self, var: Written) -> Option<&'static str> {
        self.rule.body.subterms().find_map(|term| match (term.name(), &term.args()[..]) {
            ("-" | "//" | "/" | "div" | ">>", [from, _]) if from.same_var(var) => Some(">"),
            ("+", [from, step]) if from.same_var(var) && step.is_number() => Some("<"),
            _ => None,
        })
    }
}

fn opposite_way(sign: &str) -> &'static str {
    if sign == "<" { ">" } else { "<" }
}

/// The guards that keep a clause off a sibling's case: the opposite of its first tests, if it has any.
fn against(rule: Rule, sibling: Rule) -> Vec<Guard> {
    let Some(overlap) = Overlap::new(rule, sibling) else { return Vec::new() };
    let goals = sibling.body.conjuncts();
    let tests: Vec<_> = goals.into_iter().take(2).map_while(|goal| overlap.negated(goal)).collect();
    let mut guards = if tests.is_empty() { overlap.unmatched() } else { tests };
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    let own: Vec<_> = rule.body.conjuncts().iter().map(|goal| squeezed(goal.text())).collect();
    if guards.first().is_some_and(|guard| own.contains(&squeezed(&guard.tests[0]))) {
        guards.clear();
    }
    guards
}

/// One guard against several siblings. Of `N > 0` and `N > 1`, the second is enough.
fn together<'a>(guards: impl Iterator<Item = &'a Guard>) -> Guard {
    let mut all = Guard::default();
    for guard in guards {
        // Two siblings may call one `_` by different names, or two by the same.
        let differs = |old: &Edit, new: &Edit| (old.span == new.span) != (old.text == new.text);
        if guard.names.iter().any(|new| all.names.iter().any(|old| differs(old, new))) {
            continue;
        }
        all.tests.extend(
            guard.tests.iter().filter(|it| !all.tests.contains(it)).cloned().collect::<Vec<_>>(),
        );
        all.names.extend(
            guard.names.iter().filter(|it| !all.names.contains(it)).cloned().collect::<Vec<_>>(),
        );
    }
    let bound = |test: &str| {
        let (name, bound) = test.split_once(" > ")?;
        Some((name.to_string(), bound.parse::<i64>().ok()?))
    };
    let bounds: Vec<_> = all.tests.iter().filter_map(|test| bound(test)).collect();
    all.tests.retain(|test| {
        bound(test).is_none_or(|own| !bounds.iter().any(|it| it.0 == own.0 && it.1 > own.1))
    });
    all
}

/// The clause's first test, if a new one says all that it does and more: `X =< Y`, given `X < Y`.
fn looser_test<'a>(rule: Rule<'a>, new: &str) -> Option<Written<'a>> {
    let old = *rule.body.conjuncts().first()?;
    let [left, right] = &old.args()[..] else { return None };
    let (sign, mirrored) = match old.name() {
        "=<" => ("<", ">"),
        ">=" => (">", "<"),
        _ => return None,
    };
    let (left, right) = (left.text(), right.text());
    (new == format!("{left} {sign} {right}") || new == format!("{right} {mirrored} {left}"))
        .then_some(old)
}

pub fn missing(rule: Rule) -> Vec<Candidate> {
    let (mut earlier, mut later) = rule.siblings();
    let Some(head) = rule.head.filter(|head| head.subterms().any(Written::is_var)) else {
        return Vec::new();
    };
    earlier.drain(..earlier.len().saturating_sub(MOST_SIBLINGS));
    later.truncate(MOST_SIBLINGS);
    let mut found = Vec::new();
    for (siblings, which) in [(earlier, "an earlier"), (later, "a later")] {
        let each: Vec<_> = siblings.into_iter().map(|sibling| against(rule, sibling)).collect();
        let all = together(each.iter().filter_map(|guards| guards.first()));
        let mut guards: Vec<_> =
            std::iter::once(all).chain(each.into_iter().rev().flatten()).collect();
        guards.dedup_by(|one, other| one.tests == other.tests);
        for Guard { tests, mut names } in guards.into_iter().filter(|it| !it.tests.is_empty()) {
            let tests = tests.join(", ");
            let reason = format!("this clause also takes the cases that {which} one is meant for");
            let advice = match looser_test(rule, &tests) {
                Some(old) => {
                    names.extend(old.replaced_by(&tests));
                    format!("write `{tests}` for {}", old.quoted())
                }
                None => {
                    names.extend(prepend_goal(rule, &tests));
                    format!("start it with the guard `{tests}`")
                }
            };
            found.extend(Candidate::explained(
                Mistake::MissingGuard,
                head,
                &reason,
                &advice,
                names,
            ));
        }
    }
    found
}

/// Whether a clause also takes the calls that a sibling is meant for.
pub(super) fn overlaps(rule: Rule, sibling: Rule) -> bool {
    !against(rule, sibling).is_empty()
}

/// `parent(P, X), parent(P, Y)`, where both calls may use the same fact.
pub fn not_distinct(rule: Rule) -> Vec<Candidate> {
    let (goals, mut found) = (rule.body.conjuncts(), Vec::new());
    let pairs = (0..goals.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    for [one, other] in pairs.map(|pair| pair.map(|at| goals[at])) {
        let own = rule.head.and_then(Written::functor);
        if one.functor() != other.functor() || one.functor() == own || one.is_operation() {
            continue;
        }
        let args: Vec<_> = one.args().into_iter().zip(other.args()).collect();
        let shares = args.iter().any(|(a, b)| a.same_var(*b));
        for &(a, b) in args.iter().filter(|(a, b)| a.is_var() && b.is_var() && !a.same_var(*b)) {
            let in_head = rule.head.is_some_and(|head| head.mentions(a) && head.mentions(b));
            let is_compared = |goal: &Written| {
                [a, b]
                    .iter()
                    .all(|&var| tests(*goal, var) || goal.name() == "dif" && goal.mentions(var))
            };
            let is_named = !a.text().starts_with('_') && !b.text().starts_with('_');
            if (in_head || shares) && is_named && !goals.iter().any(is_compared) {
                let (a, b) = (a.text(), b.text());
                let reason = format!("nothing keeps `{a}` and `{b}` from being the same");
                let edits = insert_after(other, &format!("{a} \\= {b}")).map(|edit| vec![edit]);
                let advice = format!("add `{a} \\= {b}`");
                found.extend(Candidate::explained(
                    Mistake::NotDistinct,
                    other,
                    &reason,
                    &advice,
                    edits,
                ));
            }
        }
    }
    found
}
