//! Mutations of whole goals: another operator, a negation, one goal less, or another order.

use super::Editor;
use crate::analysis::mistakes::Mistake;
use crate::analysis::mistakes::negation::opposite;
use crate::analysis::mistakes::order::negated;
use crate::analysis::source::rewrite::{move_goal, remove_goal, swap};
use crate::analysis::source::{Sequence, Written};
use crate::engine::is_evaluable;
use crate::program::is_arithmetic;
use crate::report::Edit;
use crate::term::atoms;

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
        let clause = self.clause;
        self.swap_arguments(clause.head, 3.3);
        for sequence in &clause.sequences {
            self.reorder(sequence);
            for &goal in &sequence.goals {
                self.remove(sequence, goal);
                self.negate(goal);
                if goal.is_control() {
                    self.change_control(goal);
                } else if goal.is_infix() {
                    self.change_relation(goal);
                } else if goal.name().starts_with(char::is_alphabetic) {
                    self.change_call(goal, sequence.in_grammar);
                }
            }
        }
        for term in clause
            .arguments
            .iter()
            .map(|it| it.term)
            .filter(|it| !it.parts().is_empty() && !it.is_dict_syntax())
        {
            let family = FUNCTIONS.iter().find(|family| family.contains(&term.name()));
            for &other in family.copied().unwrap_or_default() {
                let penalty = if "+-*min max".contains(other) { 3.0 } else { 3.4 };
                self.rename((Mistake::WrongTerm, penalty), term, other);
            }
            self.swap_arguments(term, 3.8);
            self.change_constructor(term);
        }
    }

    fn change_relation(&mut self, goal: Written) {
        let (name, has_constraints) = (goal.name(), self.has_constraints());
        // A formula that is compared as a term makes a test that always fails, or never does.
        let is_formula = |side: &Written| {
            side.functor().is_some_and(|it| it.arity > 0 && !side.is_list() && is_evaluable(it))
        };
        let computes =
            goal.functor().is_some_and(is_arithmetic) && goal.args().iter().any(is_formula);
        let compares_terms =
            |sign: &str| ["==", "\\=", "\\=="].contains(&sign) || sign.starts_with('@');
        for family in RELATIONS.iter().filter(|it| has_constraints || !it[0].starts_with('#')) {
            for &other in family.iter().filter(|it| !(computes && compares_terms(it))) {
                let is_near = other.trim_matches('=') == name.trim_matches('=')
                    || opposite(name) == Some(other);
                let penalty = match (family.contains(&name), is_near) {
                    (false, _) => 3.8,
                    (true, true) => 2.6,
                    (true, false) => 2.9,
                };
                self.rename((Mistake::WrongTerm, penalty), goal, other);
            }
        }
        if let ("\\=" | "\\==", [left, right]) = (name, &goal.args()[..]) {
            self.replace(3.4, goal, &format!("dif({}, {})", left.outer_text(), right.outer_text()));
        }
        if !["=", "==", "\\=", "\\==", "=:=", "=\\=", "#=", "#\\="].contains(&name) {
            self.swap_arguments(goal, 3.6);
        }
    }

    pub(super) fn has_constraints(&self) -> bool {
        let program = self.words.program;
        program
            .syntax_of(program.clause(self.clause.site.id).module)
            .ops
            .is_op(crate::term::Atom::new("#="))
    }

    /// `;` or `->` for a comma, and branches in the wrong order.
    fn change_control(&mut self, goal: Written) {
        for choice in goal.subterms().filter(|it| it.is_choice()) {
            self.rename((Mistake::WrongTerm, 4.5), choice, ",");
            if let Some([first, otherwise]) = choice.pair(atoms::SEMICOLON)
                && let Some([_, then]) = first.pair(atoms::ARROW)
            {
                self.exchange((Mistake::GoalOrder, 4.5), choice, [then, otherwise]);
            }
        }
    }

    fn negate(&mut self, goal: Written) {
        let (clause, text) = (self.clause, goal.text());
        if let Some(inner) = negated(goal) {
            let edit = goal.replaced_by(inner.outer_text());
            return self.add((Mistake::Negation, 3.6), goal, edit, &|| {
                format!("drop the negation from `{text}`")
            });
        }
        // A negation binds nothing, so the goals after it would lose their values.
        let end = goal.span().map_or(0, |span| span.end);
        let is_local = |var: &Written| var.is_var() && clause.rule.introduces(*var);
        let is_needed = |var: Written| clause.places_of(var.text()).iter().any(|&at| at >= end);
        let binds = goal.subterms().filter(is_local).any(is_needed);
        let is_body = goal.is(clause.rule.body);
        if goal.is_cut()
            || goal.is_list()
            || goal.is_named("is", 2)
            || binds
            || is_body && goal.is_control()
        {
            return;
        }
        let is_negated =
            clause.goals().any(|(other, _)| negated(other).is_some_and(|it| it.is(goal)));
        let penalty = match opposite(goal.name()) {
            _ if is_negated => 5.0,
            _ if goal.functor() == clause.head.functor() || goal.is_control() => 4.6,
            Some(_) => 3.4,
            None => 2.4 + f32::from(is_body),
        };
        let new = if goal.is_control() { format!("\\+ ({text})") } else { format!("\\+ {text}") };
        let span = if goal.is_control() { goal.outer_span() } else { goal.span() };
        let edit = span.map(|span| Edit::replace(span, new));
        self.add((Mistake::Negation, penalty), goal, edit, &|| format!("negate `{text}`"));
    }

    fn remove(&mut self, sequence: &Sequence, goal: Written) {
        let edit = match sequence.goals.len() {
            1 if sequence.in_grammar => goal.replaced_by("[]"),
            1 if sequence.needs_brackets => goal.replaced_by("true"),
            _ => remove_goal(self.clause.rule, goal),
        };
        let (penalty, message) = match goal.is_cut() {
            true => (3.6, "remove the cut".into()),
            false => (
                if goal.is_control() { 5.0 } else { 3.2 },
                format!("remove the goal `{}`", goal.text()),
            ),
        };
        self.add((Mistake::ExtraGoal, penalty), goal, edit, &|| message.clone());
    }

    fn reorder(&mut self, Sequence { goals, .. }: &Sequence) {
        for (at, &one) in goals.iter().enumerate() {
            for (to, &other) in goals.iter().enumerate().filter(|&(to, _)| to != at) {
                if to > at {
                    self.exchange(
                        (Mistake::GoalOrder, if to == at + 1 { 3.8 } else { 4.6 }),
                        one,
                        [one, other],
                    );
                }
                if to.abs_diff(at) > 1 {
                    let side = if to > at { "after" } else { "before" };
                    let message = || format!("move `{}` {side} `{}`", one.text(), other.text());
                    self.add(
                        (Mistake::GoalOrder, 4.5),
                        one,
                        move_goal(goals, at, to).unwrap_or_default(),
                        &message,
                    );
                }
            }
        }
    }

    fn exchange(&mut self, kind: (Mistake, f32), place: Written, [one, other]: [Written; 2]) {
        let (first, second) = (one.outer_text(), other.outer_text());
        let message = || match kind.0 {
            Mistake::GoalOrder => format!("swap the goals `{first}` and `{second}`"),
            _ => format!("swap `{first}` and `{second}` in `{}`", place.text()),
        };
        self.add(kind, place, swap(one, other).unwrap_or_default(), &message);
    }

    pub(super) fn swap_arguments(&mut self, term: Written, penalty: f32) {
        let args = Some(term.parts()).filter(|args| args.len() <= 8).unwrap_or_default();
        for (at, &one) in args.iter().enumerate() {
            for &other in &args[at + 1..] {
                self.exchange((Mistake::ArgumentOrder, penalty), term, [one, other]);
            }
        }
    }
}
