//! Changes to arguments: another variable or constant, list brackets, or a term built anew.

use super::{Editor, Kind, applied, arrangements, is_misspelling, variables_in};
use crate::analysis::suspects::source::{Argument, Part, Shape, Source};
use crate::term::Functor;

/// What replacing an argument costs, before what its replacement does.
const REPLACING: f32 = 3.4;
/// A change that costs more than this over a plain replacement builds a term.
const BUILDING: f32 = 2.0;

impl Editor<'_> {
    pub(super) fn change_terms(&mut self) {
        let source = self.source;
        // A long list of data has too many places to try everything at each.
        let crowding = (source.arguments.len() as f32 / 40.0).max(1.0).ln();
        for argument in &source.arguments {
            let part = &argument.part;
            let size = (part.walk().len() as f32).ln() * 0.4;
            let is_inner = argument.slot.0 == Functor::CONS;
            let is_tail = argument.slot == (Functor::CONS, 1);
            for (text, extra) in self.terms_for(argument.slot, argument.is_evaluated) {
                let is_built =
                    extra >= BUILDING && !text.chars().all(|c| c.is_alphanumeric() || c == '_');
                let depth = if is_inner && is_built || is_tail && text.starts_with('[') {
                    2.0
                } else {
                    0.0
                };
                self.put(REPLACING + extra + size + crowding + depth, argument, text);
            }
            self.change_constant(argument);
            self.change_brackets(argument);
            self.extend(argument);
            for inner in &part.args {
                self.put(4.4, argument, source.around(inner).into());
            }
        }
        self.share_blanks();
    }

    fn put(&mut self, cost: f32, argument: &Argument, text: String) {
        let is_formula =
            text.contains(' ') && !text.starts_with(['[', '(']) && !text.ends_with(')');
        let is_side = ["is", "=:=", "=\\=", "<", ">", "=<", ">=", "=", "#="]
            .contains(&argument.slot.0.name.name());
        let needs_brackets = is_formula && argument.is_operand && !is_side;
        self.replace(
            cost,
            &argument.part.outer,
            if needs_brackets { format!("({text})") } else { text },
        );
    }

    /// The terms that may stand as an argument, each with what it costs over a variable.
    pub(super) fn terms_for(
        &self,
        slot: (Functor, usize),
        is_evaluated: bool,
    ) -> Vec<(String, f32)> {
        let (source, words) = (self.source, self.words);
        let names = self.variables();
        // A predicate's clauses tend to hand an argument on under one name.
        let is_usual = |name: &str| {
            let has = |of: &Source| {
                of.arguments.iter().any(|it| it.slot == slot && of.of(&it.part) == name)
            };
            slot.0 != Functor::CONS && !is_evaluated && words.siblings(source).take(8).any(has)
        };
        let variable = |&name: &&str| (name.to_string(), if is_usual(name) { -0.5 } else { 0.0 });
        let mut terms: Vec<(String, f32)> = names.iter().map(variable).collect();
        let mut add = |text: &str, cost: f32| terms.push((text.into(), cost));
        let is_ours =
            |text: &str| variables_in(text).all(|name| name == "_" || names.contains(&name));
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        for (of, part) in words.in_slot(slot).iter().filter(|(of, part)| is_ours(of.of(part))) {
            add(of.of(part), if slot.0 == Functor::CONS || is_evaluated { 1.8 } else { 1.2 });
        }
        for sibling in words.siblings(source).take(8) {
            let parts = sibling
                .arguments
                .iter()
                .filter(|it| !it.part.args.is_empty() && it.is_evaluated == is_evaluated);
            for text in parts.map(|it| sibling.of(&it.part)).filter(|text| is_ours(text)) {
                add(text, if std::ptr::eq(sibling, source) { 0.9 } else { 1.4 });
            }
        }
        ["0", "1"].into_iter().for_each(|text| add(text, 0.9));
        ["2", "-1", "10"].into_iter().for_each(|text| add(text, 2.4));
        words
            .constants
            .iter()
            .filter(|it| !is_evaluated || is_number(it))
            .for_each(|text| add(text, 2.6));
        words
            .tested
            .iter()
            .filter(|it| !is_evaluated || is_number(it))
            .for_each(|text| add(text, 4.2));
        if !is_evaluated {
            add("_", 0.4);
            add("[]", 0.8);
        }
        if self.ceiling >= REPLACING + BUILDING {
            terms.extend(if is_evaluated { self.formulas() } else { self.structures(slot) });
        }
        terms
    }

    /// Arithmetic on the clause's variables.
    pub(super) fn formulas(&self) -> Vec<(String, f32)> {
        let (names, mut found) = (self.variables(), Vec::new());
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
        let (mut pool, singletons) = (self.variables(), self.source.singletons());
        pool.push("_");
        let seen = self.words.in_slot(slot);
        let is_list = |part: &Part| matches!(part.shape, Shape::List { .. }) || part.is("[]", 0);
        let lists = if seen.iter().any(|(_, part)| is_list(part)) { 2.0 } else { 2.8 };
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
            let is_seen = seen.iter().any(|(_, part)| part.functor() == Some(functor));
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

    fn change_constant(&mut self, argument: &Argument) {
        let (part, text) = (&argument.part, self.source.of(&argument.part));
        match part.shape {
            Shape::Integer(value) => {
                let near = [value.saturating_add(1), value.saturating_sub(1)];
                near.into_iter().for_each(|it| self.put(3.9, argument, it.to_string()));
                let others = (2..=12).chain([
                    value.saturating_neg(),
                    value.saturating_mul(10),
                    value / 10,
                    100,
                ]);
                others.for_each(|it| self.put(5.8, argument, it.to_string()));
            }
            Shape::Atom(_) | Shape::Literal | Shape::Variable => {
                let bare = text.trim_matches(['"', '\'']);
                let known = self.words.constants.iter().copied().chain(self.source.names());
                for other in known.chain(self.words.tested.iter().map(String::as_str)) {
                    let other_bare = other.trim_matches(['"', '\'']);
                    if bare.eq_ignore_ascii_case(other_bare) || is_misspelling(bare, other_bare) {
                        self.put(2.8, argument, other.into());
                    }
                }
            }
            _ => {}
        }
    }

    fn change_brackets(&mut self, argument: &Argument) {
        let (source, part) = (self.source, &argument.part);
        if argument.is_evaluated {
            // The brackets of a formula, lost or in the way.
            self.replace(4.6, &part.outer, source.of(part));
            if let [left, right] = &part.args[..]
                && part.is_infix()
            {
                let text = &source.text;
                let to_right = left
                    .args
                    .last()
                    .filter(|_| left.is_infix())
                    .map(|it| it.outer.start..right.outer.end);
                let to_left = right
                    .args
                    .first()
                    .filter(|_| right.is_infix())
                    .map(|it| left.outer.start..it.outer.end);
                for range in to_right.into_iter().chain(to_left) {
                    self.replace(4.2, &range, format!("({})", &text[range.clone()]));
                }
            }
            return;
        }
        self.put(3.9, argument, format!("[{}]", source.around(part)));
        let Shape::List { has_tail } = part.shape else { return };
        let items: Vec<_> = part.args.iter().map(|item| source.around(item)).collect();
        match &items[..] {
            [only] => {
                self.put(3.6, argument, (*only).into());
                self.put(4.4, argument, format!("[{only}|_]"));
            }
            [front @ .., last] => {
                let (front, joint) = (front.join(", "), if has_tail { ", " } else { "|" });
                self.put(3.4, argument, format!("[{front}{joint}{last}]"));
                if has_tail {
                    self.put(4.8, argument, format!("[{front}]"));
                }
            }
            [] => {}
        }
        for at in (0..items.len() - usize::from(has_tail))
            .filter(|_| (2 + usize::from(has_tail)..12).contains(&items.len()))
        {
            let range = match at {
                0 => part.args[0].outer.start..part.args[1].outer.start,
                _ => part.args[at - 1].outer.end..part.args[at].outer.end,
            };
            self.add(Kind::RemoveArgument, 4.8, &part.range, [(range, "")]);
        }
    }

    /// Terms that have the present one in them.
    fn extend(&mut self, argument: &Argument) {
        let (source, part) = (self.source, &argument.part);
        let text = source.around(part);
        if argument.is_evaluated {
            let operand = if part.is_infix() && part.outer == part.range {
                format!("({text})")
            } else {
                text.into()
            };
            for other in source.names().chain(["1", "2"]) {
                ["+", "-"]
                    .into_iter()
                    .for_each(|op| self.put(5.2, argument, format!("{text} {op} {other}")));
                ["*", "//"]
                    .into_iter()
                    .for_each(|op| self.put(6.0, argument, format!("{operand} {op} {other}")));
            }
            self.put(5.5, argument, format!("abs({})", source.of(part)));
        } else if let Shape::List { .. } = part.shape {
            for (name, item) in
                source.names().flat_map(|name| part.args.iter().take(3).map(move |it| (name, it)))
            {
                let end = item.outer.start;
                self.add(Kind::AddArgument, 5.4, &part.range, [(end..end, format!("{name}, "))]);
            }
        } else if part.shape == Shape::Variable && argument.slot != (Functor::CONS, 1) {
            for name in source.names().chain(["_"]) {
                self.put(4.6, argument, format!("[{name}|{text}]"));
                self.put(5.0, argument, format!("[{text}|{name}]"));
            }
        } else if part.shape == Shape::Variable {
            let bar = source.text[..part.outer.start].rfind('|').unwrap_or(0);
            for name in source.names().chain(["_"]) {
                self.replace(5.4, &(bar..part.outer.end), format!(", {name}|{text}"));
            }
        }
    }

    /// Two places that should hold one variable, which is written nowhere.
    fn share_blanks(&mut self) {
        let source = self.source;
        let blanks: Vec<_> =
            source.arguments.iter().map(|it| &it.part).filter(|it| source.of(it) == "_").collect();
        let Some(name) =
            ["X", "Y", "Same"].into_iter().find(|&name| source.names().all(|it| it != name))
        else {
            return;
        };
        for (at, one) in blanks.iter().enumerate() {
            for other in blanks[at + 1..].iter().filter(|other| other.range.start > one.range.start)
            {
                self.add(
                    Kind::Replace,
                    5.0,
                    &one.range,
                    [(one.range.clone(), name), (other.range.clone(), name)],
                );
            }
        }
    }
}
