//! Mutations of arguments: another variable or constant, list brackets, or a term built anew.

use super::outline::Argument;
use super::replacements::{BUILDING, REPLACING};
use super::{Editor, applied, instead};
use crate::analysis::mistakes::Mistake;
use crate::analysis::mistakes::names::is_misspelling;
use crate::analysis::source::Written;
use crate::report::Edit;
use crate::term::{Functor, Span, View};

fn size_of_term(term: Written) -> usize {
    1 + term.parts().into_iter().map(size_of_term).sum::<usize>()
}

impl Editor<'_> {
    pub(super) fn change_terms(&mut self) {
        let clause = self.clause;
        // A long list of data has too many places to try everything at each.
        let crowding = (clause.arguments.len() as f32 / 40.0).max(1.0).ln();
        // A fact of a table that holds for anything hides a mistake, and corrects none.
        let is_row = clause.is_ground_fact() && self.siblings.iter().all(|it| it.body().is_empty());
        for argument in &clause.arguments {
            let term = argument.term;
            let size = 0.4 * (size_of_term(term) as f32).ln();
            let (is_inner, is_tail) =
                (argument.slot.0 == Functor::CONS, argument.slot == (Functor::CONS, 1));
            for (text, extra) in
                self.terms_for(argument.slot, argument.is_evaluated, term.is_constant())
            {
                let is_built =
                    extra >= BUILDING && !text.chars().all(|c| c.is_alphanumeric() || c == '_');
                let depth =
                    2.0 * f32::from(is_inner && is_built || is_tail && text.starts_with('['));
                if !(is_row && text == "_") {
                    self.put(REPLACING + extra + size + crowding + depth, argument, &text);
                }
            }
            self.change_constant(argument);
            match argument.is_evaluated {
                true => self.change_formula(argument),
                false => self.change_structure(argument),
            }
            term.parts().into_iter().for_each(|inner| self.put(4.4, argument, inner.outer_text()));
        }
        self.link_variables();
    }

    fn put(&mut self, penalty: f32, argument: &Argument, text: &str) {
        let is_formula =
            text.contains(' ') && !text.starts_with(['[', '(']) && !text.ends_with(')');
        let is_side = ["is", "=:=", "=\\=", "<", ">", "=<", ">=", "=", "#="]
            .contains(&argument.slot.0.name.name());
        match is_formula && argument.is_operand && !is_side {
            true => self.replace(penalty, argument.term, &format!("({text})")),
            false => self.replace(penalty, argument.term, text),
        }
    }

    fn change_constant(&mut self, argument: &Argument) {
        let (term, words) = (argument.term, self.words);
        match term.view() {
            View::Int(value) if !term.text().contains('\'') => {
                let near = [value.saturating_add(1), value.saturating_sub(1)];
                near.into_iter().for_each(|it| self.put(3.9, argument, &it.to_string()));
                let others = (2..=12).chain([
                    value.saturating_neg(),
                    value.saturating_mul(10),
                    value / 10,
                    100,
                ]);
                others.for_each(|it| self.put(5.8, argument, &it.to_string()));
            }
            _ if term.parts().is_empty() => {
                let bare = term.text().trim_matches(['"', '\'']);
                let known = words.constants.iter().copied().chain(self.clause.names());
                for other in known.chain(words.tested.iter().map(String::as_str)) {
                    let other_bare = other.trim_matches(['"', '\'']);
                    if bare == other_bare || is_misspelling(bare, other_bare) {
                        // A variable that is used again is hardly a name with a capital by mistake.
                        let is_used = self.clause.places_of(term.text()).len() > 1;
                        let unbinds = is_used && self.clause.places_of(other).is_empty();
                        self.put(if unbinds { 5.0 } else { 2.8 }, argument, other);
                    }
                }
            }
            _ => {}
        }
    }

    /// Brackets that are lost or in the way, and formulas that have the present one in them.
    fn change_formula(&mut self, argument: &Argument) {
        let (term, text) = (argument.term, argument.term.outer_text());
        self.replace(4.6, term, term.text());
        if let ([left, right], true) = (&term.args()[..], term.is_infix()) {
            let to_right = left.is_infix().then(|| [left.args()[1], *right]);
            for [first, last] in
                to_right.into_iter().chain(right.is_infix().then(|| [*left, right.args()[0]]))
            {
                let Some((start, end)) = first.outer_span().zip(last.outer_span()) else {
                    continue;
                };
                let span = Span { end: end.end, ..start };
                let new = format!("({})", term.text_at(span));
                let edit = Edit::replace(span, &new);
                self.add((Mistake::WrongTerm, 4.2), term, [edit], &|| {
                    instead(&new, term.text_at(span))
                });
            }
        }
        let operand =
            if term.is_infix() && !term.is_bracketed() { format!("({text})") } else { text.into() };
        for other in self.clause.names().into_iter().chain(["1", "2"]) {
            ["+", "-"]
                .into_iter()
                .for_each(|op| self.put(5.2, argument, &format!("{text} {op} {other}")));
            ["*", "//"]
                .into_iter()
                .for_each(|op| self.put(6.0, argument, &format!("{operand} {op} {other}")));
        }
        self.put(5.5, argument, &format!("abs({})", term.text()));
    }

    /// List brackets, bars and elements, and terms that have the present one in them.
    fn change_structure(&mut self, argument: &Argument) {
        let (term, text, mut names) =
            (argument.term, argument.term.outer_text(), self.clause.names());
        names.push("_");
        self.put(3.9, argument, &format!("[{text}]"));
        let words = self.words;
        for &wrapper in
            words.constructors.iter().filter(|it| it.arity == 1 && term.is_var()).take(3)
        {
            self.put(4.0, argument, &applied(wrapper, &[text]));
        }
        if term.is_var() && argument.slot != (Functor::CONS, 1) {
            for name in &names {
                self.put(4.6, argument, &format!("[{name}|{text}]"));
                self.put(5.0, argument, &format!("[{text}|{name}]"));
            }
        }
        let Some((items, tail)) = term.list_parts().filter(|(items, _)| !items.is_empty()) else {
            return;
        };
        let texts: Vec<_> = items.iter().map(|item| item.outer_text()).collect();
        let all = texts.join(", ");
        match (tail.map(Written::outer_text), &texts[..]) {
            (Some(tail), _) => {
                self.put(3.4, argument, &format!("[{all}, {tail}]"));
                self.put(4.8, argument, &format!("[{all}]"));
                names
                    .iter()
                    .for_each(|name| self.put(5.4, argument, &format!("[{all}, {name}|{tail}]")));
            }
            (None, [only]) => self.put(3.6, argument, only),
            (None, [front @ .., last]) => {
                self.put(3.4, argument, &format!("[{}|{last}]", front.join(", ")))
            }
            (None, []) => {}
        }
        for name in &names {
            if tail.is_none() {
                self.put(4.4, argument, &format!("[{all}|{name}]"));
            }
            let penalty = if *name == "_" { 7.0 } else { 5.4 };
            (0..items.len().min(3)).for_each(|at| self.insert_part(penalty, term, at, name));
        }
        if (2..12).contains(&items.len()) {
            (0..items.len()).for_each(|at| self.drop_part(4.8, term, at));
        }
    }

    /// Two places that should hold one new variable: two blanks, or two variables that were reused.
    fn link_variables(&mut self) {
        let clause = self.clause;
        let is_free = |name: &&str| clause.places_of(name).is_empty();
        let Some(name) = ["X", "Y", "Same"].into_iter().find(is_free) else { return };
        let variables = clause.arguments.iter().map(|it| it.term).filter(|it| it.is_var());
        let is_reused =
            |var: &Written| clause.places_of(var.text()).len() > 2 && !clause.head.holds(*var);
        let blanks: Vec<_> = variables.clone().filter(|var| var.text() == "_").collect();
        let reused: Vec<_> = variables.filter(is_reused).take(16).collect();
        for (places, penalty) in [(blanks, 5.0), (reused, 5.2)] {
            for (at, &one) in places.iter().enumerate() {
                for &other in &places[at + 1..] {
                    let edits = [one, other].into_iter().filter_map(|var| var.replaced_by(name));
                    let message = || {
                        format!(
                            "write a new variable `{name}` in place of `{}` and `{}`",
                            one.text(),
                            other.text()
                        )
                    };
                    self.add((Mistake::WrongTerm, penalty), one, edits, &message);
                }
            }
        }
    }
}
