//! Changes to whole goals and heads: names, operators, negation, order, arguments that come or go.

use super::{Editor, Kind, is_misspelling, is_test};
use crate::analysis::mistakes::opposite;
use crate::analysis::suspects::source::{Part, Sequence, Shape};
use crate::analysis::suspects::vocabulary::called;
use crate::term::{Functor, quote_atom};

/// Operators that are taken for one another, the families nearest each other side by side.
const RELATIONS: [&[&str]; 4] = [
    &["<", "=<", ">", ">=", "=:=", "=\\="],
    &["=", "is", "==", "\\=", "\\==", "=:=", "=\\="],
    &["@<", "@=<", "@>", "@>="],
    &["#=", "#\\=", "#<", "#=<", "#>", "#>="],
];
const FUNCTIONS: [&[&str]; 4] = [
    &["+", "-", "*", "/", "//", "mod", "rem", "div", "**", "^"],
    &["min", "max", "gcd"],
    &["<<", ">>", "/\\", "\\/", "xor"],
    &["abs", "sign", "floor", "ceiling", "round", "truncate", "sqrt"],
];

impl Editor<'_> {
    pub(super) fn change_goals(&mut self) {
        let source = self.source;
        self.change_call(&source.head, source.is_grammar_rule, true);
        self.change_closures();
        for sequence in &source.sequences {
            self.reorder(sequence);
            for (at, goal) in sequence.goals.iter().enumerate() {
                self.remove_goal(sequence, at);
                self.change_sense(goal);
                if goal.is_control() {
                    self.change_control(goal);
                } else if goal.is_infix() {
                    self.change_relation(goal);
                } else if goal.name().starts_with(char::is_alphabetic) {
                    self.change_call(goal, sequence.in_grammar, false);
                }
            }
        }
        for part in source.arguments.iter().map(|argument| &argument.part) {
            let family = FUNCTIONS.iter().find(|family| family.contains(&part.name()));
            for &other in family.filter(|_| !part.args.is_empty()).copied().unwrap_or_default() {
                self.change_operator(
                    if "+-*min max".contains(other) { 3.0 } else { 3.4 },
                    part,
                    other,
                );
            }
            self.swap_arguments(part, 3.8);
            if let Some(functor) = part.functor().filter(|it| it.arity > 0) {
                self.change_constructor(part, functor);
            }
        }
        let whole = 0..source.text.len();
        let cost = if source.sequences.is_empty() { 7.5 } else { 7.0 };
        self.changes.push(super::Change {
            kind: Kind::RemoveClause,
            pieces: [(whole.clone(), "".into())].into(),
            about: whole,
            cost,
        });
    }

    fn change_operator(&mut self, cost: f32, part: &Part, name: &str) {
        let range = self.source.name_range(part);
        let is_tight = part.is_infix() && !self.source.text[..range.start].ends_with(' ');
        let needs_room = is_tight
            && (name.starts_with(char::is_alphabetic)
                || self.source.text[range.end..].starts_with('-'));
        self.replace(cost, &range, if needs_room { format!(" {name} ") } else { name.into() });
    }

    fn change_relation(&mut self, goal: &Part) {
        let name = goal.name();
        let has_constraints = self.words.program.syntax.ops.is_op(crate::term::Atom::new("#="));
        for family in RELATIONS.iter().filter(|it| has_constraints || !it[0].starts_with('#')) {
            for &other in *family {
                let is_near = other.trim_matches('=') == name.trim_matches('=')
                    || opposite(name) == Some(other);
                let cost = if !family.contains(&name) {
                    3.8
                } else if is_near {
                    2.6
                } else {
                    2.9
                };
                self.change_operator(cost, goal, other);
            }
        }
        if !["=", "==", "\\=", "\\==", "=:=", "=\\=", "#=", "#\\="].contains(&name) {
            self.swap_arguments(goal, 3.6);
        }
    }

    /// `;` for a comma, and the like.
    fn change_control(&mut self, goal: &Part) {
        for part in goal.walk().into_iter().filter(|part| part.is(";", 2) || part.is("->", 2)) {
            self.change_operator(4.5, part, ",");
            if let [then, otherwise] = &part.args[..]
                && then.is("->", 2)
            {
                self.swap(Kind::MoveGoal, 4.5, part, &then.args[1], otherwise);
            }
        }
    }

    fn change_sense(&mut self, goal: &Part) {
        let (source, range) = (self.source, &goal.outer);
        if goal.is("\\+", 1) || goal.is("not", 1) {
            self.add(
                Kind::Affirm,
                3.6,
                range,
                [(goal.range.clone(), source.around(&goal.args[0]))],
            );
        } else if !goal.is("!", 0) && !goal.is("is", 2) {
            let text = match goal.is_control() && goal.outer == goal.range {
                true => format!("\\+ ({})", source.of(goal)),
                false => format!("\\+ {}", source.around(goal)),
            };
            let before = source.text[..range.start].trim_end_matches([' ', '(']);
            let is_negated = before.ends_with("\\+") || before.ends_with("not");
            let cost = if opposite(goal.name()).is_some() { 3.4 } else { 2.4 };
            let cost = if is_negated { 5.0 } else { cost };
            self.add(Kind::Negate, cost, range, [(range.clone(), text)]);
        }
    }

    fn remove_goal(&mut self, sequence: &Sequence, at: usize) {
        let (goals, goal) = (&sequence.goals, &sequence.goals[at]);
        let is_body = std::ptr::eq(sequence, &self.source.sequences[0]);
        let (range, text) = match (at.checked_sub(1), goals.get(at + 1)) {
            (_, Some(next)) => {
                // A comment between the two stays.
                let between = &self.source.text[goal.outer.end..next.outer.start];
                let end =
                    between.find(['%', '/']).map_or(next.outer.start, |at| goal.outer.end + at);
                (goal.outer.start..end, "")
            }
            (Some(before), None) => (goals[before].outer.end..goal.outer.end, ""),
            _ if sequence.in_grammar => (goal.outer.clone(), "[]"),
            _ if is_body => (self.source.head.outer.end..self.source.text.len() - 1, ""),
            _ => (goal.outer.clone(), "true"),
        };
        let cost = if goal.is("!", 0) {
            3.6
        } else if goal.is_control() {
            5.0
        } else {
            3.2
        };
        self.add(Kind::RemoveGoal, cost, &goal.range, [(range, text)]);
    }

    fn reorder(&mut self, sequence: &Sequence) {
        for (at, one) in sequence.goals.iter().enumerate() {
            for (gap, other) in sequence.goals[at + 1..].iter().enumerate() {
                self.swap(Kind::MoveGoal, if gap == 0 { 3.8 } else { 4.6 }, one, one, other);
            }
        }
    }

    fn swap(&mut self, kind: Kind, cost: f32, about: &Part, one: &Part, other: &Part) {
        let source = self.source;
        let pieces =
            [(one.outer.clone(), source.around(other)), (other.outer.clone(), source.around(one))];
        self.add(kind, cost, &about.range, pieces);
    }

    fn swap_arguments(&mut self, part: &Part, cost: f32) {
        let args = if part.args.len() > 8 { &[][..] } else { &part.args };
        for (at, one) in args.iter().enumerate() {
            args[at + 1..]
                .iter()
                .for_each(|other| self.swap(Kind::SwapArguments, cost, part, one, other));
        }
    }

    /// A goal that calls a predicate, or the head.
    fn change_call(&mut self, goal: &Part, in_grammar: bool, is_head: bool) {
        let Some(functor) = called(goal, in_grammar) else { return };
        let (words, name) = (self.words, self.source.name_range(goal));
        self.swap_arguments(goal, 3.3);
        let is_unknown = !words.is_defined(functor);
        let is_idle = |it: Functor| !is_head && !words.mentioned.contains(&it.name);
        let own = words.predicates.iter().map(|&it| (it, if is_idle(it) { 2.0 } else { 3.0 }));
        let library = words.library.iter().map(|(&it, &used)| (it, if used { 3.4 } else { 4.0 }));
        let mut others: Vec<_> = own.chain(library.filter(|_| !is_head)).collect();
        if is_head {
            let calls = words.sources.iter().flat_map(|source| source.goals());
            let calls = calls.filter_map(|(goal, in_grammar)| called(goal, in_grammar));
            others.extend(
                calls
                    .chain(words.wanted.iter().copied())
                    .filter(|&it| !words.is_defined(it))
                    .map(|it| (it, 1.5)),
            );
        } else if is_unknown {
            let all = words.program.predicates().map(|(_, predicate)| predicate.functor);
            others.extend(
                all.filter(|it| is_misspelling(goal.name(), it.name.name())).map(|it| (it, 3.5)),
            );
        }
        // A predicate was hardly written for nothing to call it.
        let is_own = called(&self.source.head, self.source.is_grammar_rule) == Some(functor);
        let orphans = !is_own && words.predicates.contains(&functor) && words.callers(functor) == 1;
        let relief = if is_unknown { 2.0 } else { -2.0 * f32::from(orphans) };
        for &(other, cost) in others.iter().filter(|(other, _)| other.arity == functor.arity) {
            let cost = cost - relief - f32::from(is_misspelling(goal.name(), other.name.name()));
            self.add(
                Kind::Rename,
                cost,
                &name,
                [(name.clone(), quote_atom(other.name).to_string())],
            );
        }
        let exists = |arity| {
            let other = Functor { arity, ..functor };
            words.is_defined(other) || others.iter().any(|&(it, _)| it == other)
        };
        let cost = if is_unknown {
            2.0
        } else if is_head {
            3.0
        } else {
            4.5
        };
        if exists(functor.arity + 1) {
            self.add_argument(goal, cost);
        }
        if functor.arity > 0 && exists(functor.arity - 1) {
            self.remove_argument(goal, cost + 0.5);
        }
    }

    fn change_constructor(&mut self, part: &Part, functor: Functor) {
        for &other in &self.words.constructors {
            let is_infix = self.words.program.syntax.ops.infix(other.name).is_some();
            if other.arity == functor.arity && is_infix == part.is_infix() {
                self.change_operator(4.0, part, &quote_atom(other.name));
            } else if other.name == functor.name && other.arity == functor.arity + 1 {
                self.add_argument(part, 3.0);
            } else if other.name == functor.name && other.arity + 1 == functor.arity {
                self.remove_argument(part, 3.5);
            }
        }
    }

    /// The name of a predicate that is passed to another, as to `maplist/3`.
    fn change_closures(&mut self) {
        let (source, words) = (self.source, self.words);
        let takes_one = [
            "maplist",
            "include",
            "exclude",
            "partition",
            "foldl",
            "call",
            "predsort",
            "phrase",
            "convlist",
        ];
        for (goal, _) in source.goals().filter(|(goal, _)| takes_one.contains(&goal.name())) {
            let Some(closure) = goal.args.first().filter(|it| it.shape != Shape::Variable) else {
                continue;
            };
            let name = source.name_range(closure);
            for other in words.predicates.iter().chain(words.library.keys()) {
                let cost = if words.predicates.contains(other) { 3.4 } else { 4.6 };
                self.add(
                    Kind::Rename,
                    cost,
                    &name,
                    [(name.clone(), quote_atom(other.name).to_string())],
                );
            }
            self.add_argument(closure, 4.0);
            self.remove_argument(closure, 4.0);
        }
    }

    fn add_argument(&mut self, part: &Part, cost: f32) {
        let Some(functor) = part.functor().filter(|_| !part.is_infix()) else { return };
        let wider = Functor { arity: functor.arity + 1, ..functor };
        for at in 0..=part.args.len() {
            for (text, extra) in self.terms_for((wider, at), false) {
                let (place, text) = match (part.args.get(at), part.args.last()) {
                    (Some(next), _) => (next.outer.start, format!("{text}, ")),
                    (None, Some(last)) => (last.outer.end, format!(", {text}")),
                    (None, None) => (part.range.end, format!("({text})")),
                };
                self.add(Kind::AddArgument, cost + extra, &part.range, [(place..place, text)]);
            }
        }
    }

    fn remove_argument(&mut self, part: &Part, cost: f32) {
        for (at, arg) in part.args.iter().enumerate().filter(|_| !part.is_infix()) {
            let range = match (at.checked_sub(1), part.args.get(at + 1)) {
                (_, Some(next)) => arg.outer.start..next.outer.start,
                (Some(before), None) => part.args[before].outer.end..arg.outer.end,
                (None, None) => self.source.name_range(part).end..part.range.end,
            };
            self.add(Kind::RemoveArgument, cost, &part.range, [(range, "")]);
        }
    }

    /// A cut is likeliest straight after the tests that a body starts with.
    pub(super) fn cut_cost(sequence: &Sequence, at: usize) -> f32 {
        let guards = sequence.goals.iter().take_while(|goal| is_test(goal)).count();
        if at == guards { 2.4 } else { 2.8 + 0.05 * at as f32 }
    }
}
