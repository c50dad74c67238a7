//! Goals that a clause may lack: a cut, a guard, a computation or a call.

use super::{Editor, Kind, applied, arrangements, is_test, variables_in};
use crate::analysis::mistakes::opposite;
use crate::analysis::suspects::source::{Part, Sequence, Shape};
use crate::analysis::suspects::vocabulary::called;
use crate::term::Functor;

/// No goal that is built anew costs less.
const NEW_GOAL: f32 = 5.6;

impl Editor<'_> {
    pub(super) fn insert_goals(&mut self) {
        let source = self.source;
        let none = Sequence { goals: Vec::new(), needs_brackets: false, in_grammar: false };
        let sequences = if source.sequences.is_empty() {
            std::slice::from_ref(&none)
        } else {
            &source.sequences
        };
        let is_cut = |goal: Option<&Part>| goal.is_some_and(|goal| goal.is("!", 0));
        for (depth, sequence) in sequences.iter().enumerate().filter(|(_, it)| !it.needs_brackets) {
            for at in 0..=sequence.goals.len() {
                if !is_cut(sequence.goals.get(at)) && !is_cut(sequence.goals[..at].last()) {
                    self.insert(
                        sequence,
                        at,
                        Self::cut_cost(sequence, at) + f32::from(depth > 0),
                        "!",
                    );
                }
            }
        }
        let mut goals = self.borrowed_goals();
        if self.ceiling >= NEW_GOAL {
            goals.extend(self.guards());
            goals.extend(self.computations());
            goals.extend(self.calls());
        }
        for (goal, cost, is_symbol) in goals {
            for (depth, sequence) in sequences.iter().enumerate() {
                let braced = (sequence.in_grammar && !is_symbol).then(|| format!("{{ {goal} }}"));
                if is_symbol && !sequence.in_grammar {
                    continue;
                }
                for (rank, at) in self.places(sequence, &goal, is_symbol).into_iter().enumerate() {
                    let cost = cost + 0.4 * rank as f32 + 0.7 * f32::from(depth > 0);
                    self.insert(sequence, at, cost, braced.as_ref().unwrap_or(&goal));
                }
            }
        }
    }

    fn insert(&mut self, sequence: &Sequence, at: usize, cost: f32, goal: &str) {
        let source = self.source;
        let about = sequence.goals[..at].last().map_or(0..0, |before| before.range.clone());
        let (range, text) = match (sequence.goals.get(at), sequence.goals.last()) {
            (next, Some(only)) if sequence.needs_brackets => {
                let old = source.around(only);
                (
                    only.outer.clone(),
                    if next.is_some() {
                        format!("({goal}, {old})")
                    } else {
                        format!("({old}, {goal})")
                    },
                )
            }
            (Some(next), _) => (
                next.outer.start..next.outer.start,
                format!("{goal},{}", source.spacing_before(next)),
            ),
            (None, Some(last)) => {
                (last.outer.end..last.outer.end, format!(",{}{goal}", source.spacing_before(last)))
            }
            (None, None) => (source.head.outer.end..source.head.outer.end, format!(" :- {goal}")),
        };
        self.add(Kind::AddGoal, cost, &about, [(range, text)]);
    }

    /// Where in a sequence a goal is likeliest: once its variables have all been met, before its
    /// last variable is first used, or at the end.
    fn places(&self, sequence: &Sequence, goal: &str, is_symbol: bool) -> Vec<usize> {
        let (source, goals) = (self.source, &sequence.goals);
        if is_symbol {
            return (0..=goals.len()).collect();
        }
        let uses = |name: &str| {
            source.variables.iter().find(|(it, _)| it == name).map_or(&[][..], |it| &it.1[..])
        };
        let before =
            |offset: usize| goals.iter().take_while(|goal| goal.outer.end <= offset).count();
        let after =
            |offset: usize| goals.iter().take_while(|goal| goal.outer.start <= offset).count();
        let names: Vec<_> = variables_in(goal).collect();
        let met = names
            .iter()
            .filter_map(|name| uses(name).first())
            .map(|&it| after(it))
            .max()
            .unwrap_or(0);
        let start = goals.first().map_or(0, |goal| goal.outer.start);
        let first_use = |name| uses(name).iter().find(|&&it| it >= start).map(|&it| before(it));
        let is_guard = goal.starts_with("\\+")
            || goal.split(' ').nth(1).is_some_and(|op| op != "=" && opposite(op).is_some());
        let mut places = match goal.split_once(" is ") {
            Some((result, _)) => vec![first_use(result).unwrap_or(goals.len()), goals.len()],
            None if is_guard => vec![met, goals.len()],
            None => names
                .iter()
                .rev()
                .filter_map(|name| first_use(name))
                .chain([goals.len(), met])
                .collect(),
        };
        let mut seen = Vec::new();
        places.retain(|&at| {
            !seen.contains(&at) && {
                seen.push(at);
                true
            }
        });
        places
    }

    /// The goals of the predicate's other clauses, and the opposites of their guards.
    fn borrowed_goals(&self) -> Vec<(String, f32, bool)> {
        let (source, mut found) = (self.source, Vec::new());
        for sibling in self.words.siblings(source).filter(|it| !std::ptr::eq(*it, source)).take(12)
        {
            for (goal, is_symbol) in
                sibling.goals().filter(|(goal, _)| !goal.is("!", 0) && !goal.is_control())
            {
                let text = sibling.of(goal);
                if variables_in(text).any(|name| name != "_" && source.names().all(|it| it != name))
                {
                    continue;
                }
                found.push((text.into(), 5.2, is_symbol));
                let contrary = match (opposite(goal.name()), &goal.args[..]) {
                    (Some(op), [left, right]) => {
                        format!("{} {op} {}", sibling.around(left), sibling.around(right))
                    }
                    (_, [inner]) if goal.is("\\+", 1) => sibling.around(inner).into(),
                    _ => format!("\\+ {text}"),
                };
                found.push((contrary, if is_test(goal) { 3.6 } else { 4.2 }, is_symbol));
            }
        }
        found
    }

    fn guards(&self) -> Vec<(String, f32, bool)> {
        let (names, mut found) = (self.variables(), Vec::new());
        let siblings = self.words.siblings(self.source).take(12);
        let near = siblings.flat_map(|of| {
            of.arguments.iter().filter(|it| it.part.is_constant()).map(|it| of.of(&it.part))
        });
        let constants: indexmap::IndexSet<_> =
            ["0", "1", "[]"].into_iter().chain(near).take(12).collect();
        let constraint = self.words.program.syntax.ops.is_op(crate::term::Atom::new("#="));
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
                let cost = NEW_GOAL + if rank == 0 { 0.0 } else { 0.6 };
                found.extend(
                    ops.iter()
                        .chain(&["="])
                        .map(|op| (format!("{left} {op} {right}"), cost, false)),
                );
            }
        }
        found
    }

    /// `is` and `=`, for a variable that nothing else gives a value.
    fn computations(&self) -> Vec<(String, f32, bool)> {
        let (source, mut found) = (self.source, Vec::new());
        let equals = Functor::new(crate::term::Atom::new("="), 2);
        let (formulas, terms) = (self.formulas(), self.terms_for((equals, 1), false));
        let singletons = source.singletons();
        for (name, places) in &source.variables {
            let is_local = places[0] > source.head.range.end;
            let extra = if singletons.contains(&name.as_str()) {
                0.0
            } else if is_local {
                1.5
            } else {
                2.5
            };
            let is_free = |text: &str| variables_in(text).all(|it| it != name);
            let formulas = formulas.iter().filter(|(text, _)| is_free(text));
            found.extend(
                formulas
                    .map(|(text, cost)| (format!("{name} is {text}"), 3.6 + cost + extra, false)),
            );
            let terms = terms.iter().filter(|(text, _)| is_free(text) && extra == 0.0);
            found.extend(terms.map(|(text, cost)| (format!("{name} = {text}"), 6.0 + cost, false)));
        }
        found
    }

    fn calls(&self) -> Vec<(String, f32, bool)> {
        let (source, words, mut found) = (self.source, self.words, Vec::new());
        let (names, singletons) = (self.variables(), source.singletons());
        let own = called(&source.head, source.is_grammar_rule);
        let is_called = |functor: Functor| words.mentioned.contains(&functor.name);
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
                .sources
                .iter()
                .any(|it| it.is_grammar_rule && called(&it.head, true) == Some(functor));
            let arity = functor.arity as usize - if is_symbol { 2 } else { 0 };
            let mut pool = names.clone();
            let is_users = words.predicates.contains(&functor);
            if is_users && (arity <= 2 || !singletons.is_empty()) {
                pool.extend(["_", "[]", "0"]);
                let built = source
                    .arguments
                    .iter()
                    .filter(|it| matches!(it.part.shape, Shape::List { .. }));
                pool.extend(built.map(|it| source.of(&it.part)).take(3));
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
                let cost = NEW_GOAL + rarity + 0.6 * arity as f32 + odd;
                let goal = applied(functor, args);
                if arity <= 2 && (is_users || goal.starts_with("member(")) {
                    found.push((
                        format!("\\+ {goal}"),
                        cost + if is_users { 0.8 } else { -1.0 },
                        is_symbol,
                    ));
                }
                found.push((goal, cost, is_symbol));
            }
        }
        if source.is_grammar_rule {
            let terminals =
                words.constants.iter().copied().chain(words.tested.iter().map(String::as_str));
            found.extend(terminals.chain(names).map(|item| (format!("[{item}]"), 6.5, true)));
        }
        found
    }
}
