//! The terms that a mutation may write: variables, constants, formulas and structures.

use super::outline::{Outline, variables_in};
use super::{Editor, applied, arrangements};
use crate::term::{Functor, atoms};

/// What replacing an argument costs, before what its replacement does.
pub(super) const REPLACING: f32 = 3.4;
/// A replacement that costs this much more than a variable is a term built anew.
pub(super) const BUILDING: f32 = 2.0;

impl Editor<'_> {
    /// The terms that may stand as an argument, each with what it costs over a variable. The
    /// constants of the tests may only replace constants: anywhere else they would restate a test.
    pub(super) fn terms_for(
        &self,
        slot: (Functor, usize),
        is_evaluated: bool,
        is_constant: bool,
    ) -> Vec<(String, f32)> {
        let (words, names) = (self.words, self.clause.names());
        if is_constant && slot == (Functor::new(atoms::DOT, 2), 1) {
            return self.keys(slot);
        }
        // A predicate's clauses tend to hand an argument on under one name.
        let is_usual = |name: &str| {
            let has = |of: &&Outline| {
                of.arguments.iter().any(|it| it.slot == slot && it.term.text() == name)
            };
            slot.0 != Functor::CONS && !is_evaluated && self.siblings.iter().any(has)
        };
        let variable = |&name: &&str| (name.to_string(), if is_usual(name) { -0.5 } else { 0.0 });
        let mut terms: Vec<(String, f32)> = names.iter().map(variable).collect();
        let mut add = |text: &str, penalty: f32| terms.push((text.into(), penalty));
        let is_ours =
            |text: &&str| variables_in(text).all(|name| name == "_" || names.contains(&name));
        let fits = |text: &&str| !is_evaluated || text.parse::<f64>().is_ok();
        for text in words.in_slot(slot).iter().map(|it| it.text()).filter(is_ours) {
            add(text, if slot.0 == Functor::CONS || is_evaluated { 1.8 } else { 1.2 });
        }
        for sibling in &self.siblings {
            let built = sibling.arguments.iter().filter(|it| it.is_evaluated == is_evaluated);
            let built = built.filter(|it| !it.term.is_var() && !it.term.is_constant());
            for text in built.map(|it| it.term.text()).filter(is_ours) {
                add(text, if sibling.site.id == self.clause.site.id { 0.9 } else { 1.4 });
            }
        }
        ["0", "1"].into_iter().for_each(|text| add(text, 0.9));
        ["2", "-1", "10"].into_iter().for_each(|text| add(text, 2.4));
        words.constants.iter().copied().filter(fits).for_each(|text| add(text, 2.6));
        let tested = words.tested.iter().map(String::as_str).filter(|_| is_constant);
        tested.filter(fits).for_each(|text| add(text, 4.2));
        if !is_evaluated {
            add("_", 0.4);
            add("[]", 0.8);
        }
        if self.ceiling >= REPLACING + BUILDING {
            terms.extend(if is_evaluated { self.formulas() } else { self.structures(slot) });
        }
        terms
    }

    /// The atoms that may follow the dot of a dict. An unbound variable there would try every key,
    /// and so pass a test by chance.
    fn keys(&self, slot: (Functor, usize)) -> Vec<(String, f32)> {
        let used = self.words.in_slot(slot).iter().filter(|it| it.is_constant());
        let others = self
            .words
            .tested
            .iter()
            .map(String::as_str)
            .chain(self.words.constants.iter().copied());
        let keys = used.map(|it| (it.text(), 0.6)).chain(others.map(|text| (text, 1.8)));
        let is_atom = |text: &str| text.starts_with(|c: char| c.is_lowercase() || c == '\'');
        keys.filter(|(text, _)| is_atom(text))
            .map(|(text, penalty)| (text.into(), penalty))
            .collect()
    }

    /// Arithmetic on the clause's variables.
    pub(super) fn formulas(&self) -> Vec<(String, f32)> {
        let (names, mut found) = (self.clause.names(), Vec::new());
        let numbers =
            self.words.constants.iter().filter(|it| it.parse::<i64>().is_ok_and(|n| n > 2));
        let numbers: Vec<_> = ["2", "10"].into_iter().chain(numbers.copied().take(4)).collect();
        for (at, left) in names.iter().enumerate() {
            found.extend(["+", "-"].map(|op| (format!("{left} {op} 1"), 2.0)));
            for op in ["+", "-", "*", "//", "mod", "/"] {
                let rare = if "+-*".contains(op) { 0.0 } else { 0.6 };
                found.extend(
                    numbers.iter().map(|right| (format!("{left} {op} {right}"), 3.4 + rare)),
                );
                let others = names
                    .iter()
                    .enumerate()
                    .filter(|&(it, _)| if "+*".contains(op) { it >= at } else { it != at });
                found.extend(others.map(|(_, right)| (format!("{left} {op} {right}"), 2.8 + rare)));
            }
            for right in &names[at + 1..] {
                found.extend(["max", "min"].map(|op| (format!("{op}({left}, {right})"), 3.6)));
            }
        }
        found
    }

    /// Lists and other terms of the clause's variables.
    fn structures(&self, slot: (Functor, usize)) -> Vec<(String, f32)> {
        let (mut pool, singletons) = (self.clause.names(), self.clause.singletons());
        pool.push("_");
        let seen = self.words.in_slot(slot);
        let lists = if seen.iter().any(|term| term.is_list()) { 2.0 } else { 2.8 };
        let mut found: Vec<_> = pool.iter().map(|item| (format!("[{item}]"), lists)).collect();
        for pair in arrangements(&pool, 2, &[]) {
            found.push((format!("[{}|{}]", pair[0], pair[1]), lists + 0.3));
            found.push((format!("[{}, {}]", pair[0], pair[1]), lists + 2.0));
        }
        if !singletons.is_empty() {
            let triples = arrangements(&pool, 3, &singletons);
            found.extend(
                triples.iter().map(|it| (format!("[{}, {}|{}]", it[0], it[1], it[2]), lists + 2.6)),
            );
        }
        for &functor in &self.words.constructors {
            let is_seen = seen.iter().any(|term| term.functor() == Some(functor));
            if !is_seen && singletons.is_empty() && functor.arity > 1 {
                continue;
            }
            let needed = if functor.arity > 2 || !is_seen { &singletons[..] } else { &[] };
            let cost = if is_seen { 1.4 } else { 3.0 } + 0.7 * functor.arity as f32;
            let ways = arrangements(&pool, functor.arity as usize, needed);
            found.extend(ways.iter().map(|args| (applied(functor, args), cost)));
            if functor.arity == 2 && !singletons.is_empty() {
                let pairs = arrangements(&pool, 3, &singletons);
                found.extend(pairs.iter().map(|it| {
                    (format!("[{}|{}]", applied(functor, &it[..2]), it[2]), lists + 2.8)
                }));
            }
        }
        found
    }
}
