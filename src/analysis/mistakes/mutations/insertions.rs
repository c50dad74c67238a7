//! Goals that a clause may lack: a cut, a guard, a computation or a call.

use super::outline::variables_in;
use super::{Editor, applied, arrangements};
use crate::analysis::mistakes::Mistake;
use crate::analysis::mistakes::cuts::guard_length;
use crate::analysis::mistakes::negation::{negation_of, opposite};
use crate::analysis::mistakes::order::only_tests;
use crate::analysis::source::Sequence;
use crate::analysis::source::rewrite::insert_at;
use crate::term::Functor;

/// No goal that is built anew costs less.
const NEW_GOAL: f32 = 5.6;

impl Editor<'_> {
    pub(super) fn insert_goals(&mut self) {
        let sequences = &self.clause.sequences;
        for (depth, sequence) in sequences.iter().enumerate().filter(|(_, it)| !it.needs_brackets) {
            self.insert_cuts(sequence, f32::from(depth > 0));
        }
        let mut goals = self.borrowed_goals();
        if self.ceiling >= NEW_GOAL {
            goals.extend(self.guards());
            goals.extend(self.computations());
            goals.extend(self.calls());
        }
        for (goal, penalty, is_symbol) in goals {
            for (depth, sequence) in
                sequences.iter().enumerate().filter(|(_, it)| it.in_grammar || !is_symbol)
            {
                let text = if sequence.in_grammar && !is_symbol {
                    format!("{{ {goal} }}")
                } else {
                    goal.clone()
                };
                for (rank, at) in self.places(sequence, &goal, is_symbol).into_iter().enumerate() {
                    let penalty = penalty + 0.4 * rank as f32 + 0.7 * f32::from(depth > 0);
                    self.insert((Mistake::MissingGoal, penalty), sequence, at, &text, &|| {
                        format!("add the goal `{text}`")
                    });
                }
            }
        }
    }

    /// A cut is likeliest straight after the tests that a body starts with.
    fn insert_cuts(&mut self, sequence: &Sequence, extra: f32) {
        let (goals, guards) = (&sequence.goals, guard_length(self.clause.rule, &sequence.goals));
        for at in 0..=goals.len() {
            let before = goals[..at].last();
            if !before.into_iter().chain(goals.get(at)).any(|goal| goal.is_cut()) {
                let penalty = extra + if at == guards { 2.4 } else { 2.8 + 0.05 * at as f32 };
                let message = || {
                    before
                        .map_or("add a cut".into(), |it| format!("add a cut after `{}`", it.text()))
                };
                self.insert((Mistake::MissingCut, penalty), sequence, at, "!", &message);
            }
        }
    }

    fn insert(
        &mut self,
        kind: (Mistake, f32),
        sequence: &Sequence,
        at: usize,
        goal: &str,
        message: &dyn Fn() -> String,
    ) {
        let place = sequence.goals[..at].last().copied().unwrap_or(self.clause.head);
        self.add(kind, place, insert_at(self.clause.rule, sequence, at, goal), message);
    }

    /// Where in a sequence a goal is likeliest: once its variables have all been met, before its
    /// last variable is first used, or at the end.
    fn places(&self, sequence: &Sequence, goal: &str, is_symbol: bool) -> Vec<usize> {
        let goals: Vec<_> = sequence.goals.iter().filter_map(|goal| goal.span()).collect();
        if is_symbol {
            return (0..=goals.len()).collect();
        }
        let uses = |name: &str| self.clause.places_of(name);
        let before = |offset: u32| goals.iter().take_while(|goal| goal.end <= offset).count();
        let after = |offset: u32| goals.iter().take_while(|goal| goal.start <= offset).count();
        let names: Vec<_> = variables_in(goal).collect();
        let met = names
            .iter()
            .filter_map(|name| uses(name).first())
            .map(|&it| after(it))
            .max()
            .unwrap_or(0);
        let start = goals.first().map_or(0, |goal| goal.start);
        let first_use = |name| uses(name).iter().find(|&&it| it >= start).map(|&it| before(it));
        let is_guard = goal.starts_with("\\+")
            || goal.split(' ').nth(1).is_some_and(|op| op != "=" && opposite(op).is_some());
        let places = match goal.split_once(" is ") {
            Some((result, _)) => vec![first_use(result).unwrap_or(goals.len()), goals.len()],
            None if is_guard => vec![met, goals.len()],
            None => names
                .iter()
                .rev()
                .filter_map(|name| first_use(name))
                .chain([goals.len(), met])
                .collect(),
        };
        places.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// The goals of the predicate's other clauses, and the opposites of their guards.
    fn borrowed_goals(&self) -> Vec<(String, f32, bool)> {
        let (clause, mut found) = (self.clause, Vec::new());
        let others = self.siblings.iter().filter(|it| it.site.id != clause.site.id);
        for (goal, is_symbol) in others.flat_map(|it| it.goals()) {
            let is_ours = variables_in(goal.text())
                .all(|name| name == "_" || !clause.places_of(name).is_empty());
            if is_ours && !goal.is_cut() && !goal.is_control() {
                let is_test = only_tests(goal) || goal.args().len() == 1 || goal.name() == "=";
                found.push((goal.text().into(), 5.2, is_symbol));
                found.push((negation_of(goal), if is_test { 3.6 } else { 4.2 }, is_symbol));
            }
        }
        found
    }

    fn guards(&self) -> Vec<(String, f32, bool)> {
        let (names, mut found) = (self.clause.names(), Vec::new());
        let siblings = self.siblings.iter();
        let near = siblings.flat_map(|of| {
            of.arguments.iter().filter(|it| it.term.is_constant()).map(|it| it.term.text())
        });
        let constants: indexmap::IndexSet<_> =
            ["0", "1", "[]"].into_iter().chain(near).take(12).collect();
        let constraint = self.has_constraints();
        let orders = ["<", "=<", ">", ">=", "=:=", "=\\=", "#=", "#\\=", "#<", "#>"];
        let orders = &orders[..if constraint { 10 } else { 6 }];
        for (at, left) in names.iter().enumerate() {
            for right in &names[at + 1..] {
                let ops = ["\\=", "=", "\\==", "=="].iter().chain(orders).chain(&["@<", "@>"]);
                found.extend(ops.zip(0u8..).map(|(op, rank)| {
                    (format!("{left} {op} {right}"), 5.8 + 0.05 * f32::from(rank), false)
                }));
            }
            for (rank, right) in constants.iter().enumerate() {
                let ops = if right.parse::<f64>().is_ok() { orders } else { &["\\="][..] };
                let penalty = NEW_GOAL + if rank == 0 { 0.0 } else { 0.6 };
                found.extend(
                    ops.iter()
                        .chain(&["="])
                        .map(|op| (format!("{left} {op} {right}"), penalty, false)),
                );
            }
        }
        found
    }

    /// `is` and `=`, for a variable that nothing else gives a value.
    fn computations(&self) -> Vec<(String, f32, bool)> {
        let (clause, mut found) = (self.clause, Vec::new());
        let equals = Functor::new(crate::term::Atom::new("="), 2);
        let (formulas, terms) = (self.formulas(), self.terms_for((equals, 1), false, false));
        let singletons = clause.singletons();
        for &(name, ref places) in &clause.variables {
            let is_local = clause.head.span().is_some_and(|head| places[0] > head.end);
            let extra = if singletons.contains(&name) {
                0.0
            } else if is_local {
                1.5
            } else {
                2.5
            };
            let is_free = |text: &str| variables_in(text).all(|it| it != name);
            let formulas = formulas.iter().filter(|(text, _)| is_free(text));
            found.extend(formulas.map(|(text, penalty)| {
                (format!("{name} is {text}"), 3.6 + penalty + extra, false)
            }));
            let terms = terms.iter().filter(|(text, _)| is_free(text) && extra == 0.0);
            found.extend(
                terms.map(|(text, penalty)| (format!("{name} = {text}"), 6.0 + penalty, false)),
            );
        }
        found
    }

    fn calls(&self) -> Vec<(String, f32, bool)> {
        let (clause, words, mut found) = (self.clause, self.words, Vec::new());
        let (names, singletons) = (self.clause.names(), clause.singletons());
        let own = clause.functor();
        let is_called =
            |functor: Functor| words.mentioned.contains(&functor.name) || Some(functor) == own;
        let defined = words.predicates.iter().map(|&it| {
            (
                it,
                if !is_called(it) {
                    -1.5
                } else if Some(it) == own {
                    -0.5
                } else {
                    0.3
                },
            )
        });
        let library = words.library.iter().map(|(&it, &used)| (it, if used { 0.6 } else { 1.6 }));
        for (functor, rarity) in defined.chain(library) {
            let is_symbol = words
                .clauses
                .iter()
                .any(|it| it.site.is_grammar_rule && it.functor() == Some(functor));
            let arity = functor.arity as usize - if is_symbol { 2 } else { 0 };
            let mut pool = names.clone();
            let is_users = words.predicates.contains(&functor);
            if is_users && (arity <= 2 || !singletons.is_empty()) {
                pool.extend(["_", "[]", "0"]);
                let built =
                    clause.arguments.iter().filter(|it| it.term.functor() == Some(Functor::CONS));
                pool.extend(built.map(|it| it.term.text()).take(3));
            }
            if singletons.is_empty() && arity > if is_users { 3 } else { 2 } {
                continue;
            }
            let needed =
                if singletons.len() <= arity { &singletons[..] } else { &singletons[..arity] };
            let mut ways = arrangements(&pool, arity, needed);
            if ways.is_empty() {
                ways = arrangements(&names, arity, needed);
            }
            for args in &ways {
                let odd = args.iter().filter(|arg| !names.contains(arg)).count() as f32;
                let penalty = NEW_GOAL + rarity + 0.6 * arity as f32 + odd;
                let goal = applied(functor, args);
                if arity <= 2 && (is_users || goal.starts_with("member(")) {
                    found.push((
                        format!("\\+ {goal}"),
                        penalty + if is_users { 0.8 } else { -1.0 },
                        is_symbol,
                    ));
                }
                found.push((goal, penalty, is_symbol));
            }
        }
        if clause.site.is_grammar_rule {
            let terminals =
                words.constants.iter().copied().chain(words.tested.iter().map(String::as_str));
            found.extend(terminals.chain(names).map(|item| (format!("[{item}]"), 6.5, true)));
        }
        found
    }
}
