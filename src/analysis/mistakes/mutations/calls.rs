//! Mutations of names and arities: of the head, a call, a closure or a constructor.

use super::Editor;
use super::outline::called;
use crate::analysis::mistakes::Mistake;
use crate::analysis::mistakes::names::{is_misspelling, is_related};
use crate::analysis::source::Written;
use crate::analysis::source::rewrite::{insert_argument, remove_argument};
use crate::term::{Functor, quote_atom};

/// The predicates whose first argument names another.
const TAKE_A_CLOSURE: [&str; 9] = [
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

/// How much a likeness of names speaks for taking one as the other.
fn likeness(one: Functor, other: Functor) -> f32 {
    let (one, other) = (one.name.name(), other.name.name());
    if is_misspelling(one, other) { 1.2 } else { 0.9 * f32::from(is_related(one, other)) }
}

impl Editor<'_> {
    /// A clause may be meant for a predicate with a like name, one beside it, or one that is missing.
    pub(super) fn change_head(&mut self) {
        let (clause, words) = (self.clause, self.words);
        let Some(own) = clause.functor() else { return };
        let at = words.clauses.iter().position(|it| it.site.id == clause.site.id).unwrap_or(0);
        let around = &words.clauses[at.saturating_sub(1)..words.clauses.len().min(at + 2)];
        let is_beside = |other: Functor| around.iter().any(|it| it.functor() == Some(other));
        let is_stray = around.iter().filter(|it| it.site.pred == clause.site.pred).count() == 1;
        for &other in
            words.predicates.iter().chain(&words.undefined).filter(|it| it.arity == own.arity)
        {
            let (likeness, is_missing) = (likeness(own, other), words.undefined.contains(&other));
            let penalty = match is_missing {
                true if likeness > 0.0 => 1.5,
                true if is_stray => 3.0,
                false if likeness > 0.0 || is_stray && is_beside(other) => 3.0,
                false if is_beside(other) => 4.0,
                _ => continue,
            };
            self.rename(
                (Mistake::WrongName, penalty - likeness),
                clause.head,
                &quote_atom(other.name),
            );
        }
        self.change_arity(clause.head, own, 3.0);
    }

    /// A goal that calls a predicate.
    pub(super) fn change_call(&mut self, goal: Written, in_grammar: bool) {
        let (words, own) = (self.words, self.clause.functor());
        let Some(functor) = called(goal, in_grammar) else { return };
        self.swap_arguments(goal, 3.3);
        self.change_closure(goal);
        let is_unknown = !words.is_defined(functor, self.clause);
        let is_recursive = own == Some(functor);
        // A predicate was hardly written for nothing to call it, unless many here are like that.
        let is_idle = |it: &Functor| !words.mentioned.contains(&it.name);
        let idleness = 1.0 / words.predicates.iter().filter(|it| is_idle(it)).count().max(1) as f32;
        let orphans = !is_recursive
            && words.predicates.contains(&functor)
            && words.callers(functor).count() == 1;
        let lacks_recursion = is_unknown && !self.siblings.iter().any(|it| it.rule.is_recursive());
        let mut others = Vec::new();
        for &other in words.predicates.iter().filter(|it| it.arity == functor.arity) {
            let calls_back =
                own.is_some_and(|own| own != other && words.callers(own).any(|it| it == other));
            // Its only clause cannot be defined by a predicate that is defined by it.
            if !calls_back || self.siblings.len() > 1 {
                let discount = if is_idle(&other) { idleness } else { 0.0 }
                    + 0.8 * f32::from(lacks_recursion && own == Some(other));
                others.push((
                    other,
                    3.1 - discount + f32::from(calls_back) + f32::from(is_recursive),
                ));
            }
        }
        // A library predicate in the place of a recursive call would do the work, and hide the mistake.
        let library = words.library.iter().filter(|_| !is_recursive);
        others.extend(library.map(|(&it, &used)| (it, if used { 3.4 } else { 4.0 })));
        if is_unknown {
            let all = words.program.predicates().map(|(_, predicate)| predicate.functor);
            others.extend(
                all.filter(|&it| {
                    it.arity == functor.arity && is_misspelling(goal.name(), it.name.name())
                })
                .map(|it| (it, 3.5)),
            );
        }
        let (mistake, relief) = match is_unknown {
            true => (Mistake::UnknownName, 2.0),
            false => (Mistake::WrongName, -2.0 * f32::from(orphans)),
        };
        for (other, penalty) in others.into_iter().filter(|(other, _)| other.arity == functor.arity)
        {
            self.rename(
                (mistake, penalty - relief - likeness(functor, other)),
                goal,
                &quote_atom(other.name),
            );
        }
        self.change_arity(goal, functor, if is_unknown { 2.0 } else { 4.5 });
    }

    fn change_arity(&mut self, goal: Written, functor: Functor, penalty: f32) {
        let (words, clause) = (self.words, self.clause);
        let exists = |arity| {
            let other = Functor { arity, ..functor };
            words.is_defined(other, clause)
                || goal.is(clause.head) && words.undefined.contains(&other)
        };
        if exists(functor.arity + 1) {
            self.add_argument(goal, penalty);
        }
        if functor.arity > 0 && exists(functor.arity - 1) {
            self.drop_argument(goal, penalty + 0.5);
        }
    }

    pub(super) fn change_constructor(&mut self, term: Written) {
        let Some(functor) = term.functor().filter(|_| !term.is_list()) else { return };
        for &other in &self.words.constructors {
            let is_infix = self.words.program.syntax.ops.infix(other.name).is_some();
            if other.arity == functor.arity && is_infix == term.is_infix() {
                self.rename((Mistake::WrongTerm, 4.0), term, &quote_atom(other.name));
            } else if other.name == functor.name && other.arity == functor.arity + 1 {
                self.add_argument(term, 3.0);
            } else if other.name == functor.name && other.arity + 1 == functor.arity {
                self.drop_argument(term, 3.5);
            }
        }
    }

    /// The name of a predicate that is passed to another, as to `maplist/3`.
    fn change_closure(&mut self, goal: Written) {
        let (words, first) = (self.words, goal.args().first().copied());
        let Some(closure) =
            first.filter(|it| !it.is_var() && TAKE_A_CLOSURE.contains(&goal.name()))
        else {
            return;
        };
        for other in words.predicates.iter().chain(words.library.keys()) {
            let penalty = if words.predicates.contains(other) { 3.4 } else { 4.6 };
            self.rename((Mistake::WrongName, penalty), closure, &quote_atom(other.name));
        }
        self.add_argument(closure, 4.0);
        self.drop_argument(closure, 4.0);
    }

    fn add_argument(&mut self, term: Written, penalty: f32) {
        let Some(functor) = term.functor() else { return };
        let wider = Functor { arity: functor.arity + 1, ..functor };
        for at in 0..wider.arity as usize {
            for (text, extra) in self.terms_for((wider, at), false, self.clause.body().is_empty()) {
                self.insert_part(penalty + extra, term, at, &text);
            }
        }
    }

    pub(super) fn insert_part(&mut self, penalty: f32, term: Written, at: usize, text: &str) {
        let noun = if term.is_list() { "element" } else { "argument" };
        let message = || format!("give `{}` the {noun} `{text}`", term.text());
        self.add(
            (Mistake::MissingArgument, penalty),
            term,
            insert_argument(term, at, text),
            &message,
        );
    }

    fn drop_argument(&mut self, term: Written, penalty: f32) {
        (0..term.parts().len()).for_each(|at| self.drop_part(penalty, term, at));
    }

    pub(super) fn drop_part(&mut self, penalty: f32, term: Written, at: usize) {
        let message = || format!("take `{}` out of `{}`", term.parts()[at].text(), term.text());
        self.add((Mistake::ExtraArgument, penalty), term, remove_argument(term, at), &message);
    }
}
