//! Mutations: small edits that need no sign of a mistake. Only expected results can choose among them.

mod calls;
mod clauses;
mod goals;
mod insertions;
mod outline;
mod replacements;
mod templates;
mod terms;
mod vocabulary;

pub use self::clauses::{new_clauses, rearrangements};
pub use self::outline::Outline;
pub use self::vocabulary::{Tested, Vocabulary};
use super::{Candidate, Mistake};
use crate::analysis::source::Written;
use crate::report::{Edit, Fix};
use crate::term::{Functor, quote_atom};

/// No more of a predicate's clauses are drawn on.
const MOST_SIBLINGS: usize = 12;

/// The mutations of a clause whose penalty is no more than `ceiling`.
pub fn of_clause(clause: &Outline, words: &Vocabulary, ceiling: f32) -> Vec<Candidate> {
    let mut editor = Editor::new(clause, words, ceiling);
    editor.change_head();
    editor.change_goals();
    editor.change_terms();
    editor.insert_goals();
    editor.found
}

/// Only those that make it a clause of another predicate.
pub fn of_head(clause: &Outline, words: &Vocabulary, ceiling: f32) -> Vec<Candidate> {
    let mut editor = Editor::new(clause, words, ceiling);
    editor.change_head();
    editor.found
}

/// Collects the mutations of one clause.
struct Editor<'a> {
    clause: &'a Outline<'a>,
    /// The first clauses of its predicate, which may include itself.
    siblings: Vec<&'a Outline<'a>>,
    words: &'a Vocabulary<'a>,
    ceiling: f32,
    found: Vec<Candidate>,
}

impl<'a> Editor<'a> {
    fn new(clause: &'a Outline<'a>, words: &'a Vocabulary<'a>, ceiling: f32) -> Editor<'a> {
        let siblings = words.clauses.iter().filter(|it| it.site.pred == clause.site.pred);
        Editor {
            clause,
            siblings: siblings.take(MOST_SIBLINGS).collect(),
            words,
            ceiling,
            found: Vec::new(),
        }
    }

    fn add(
        &mut self,
        (mistake, penalty): (Mistake, f32),
        place: Written,
        edits: impl IntoIterator<Item = Edit>,
        message: &dyn Fn() -> String,
    ) {
        let edits: Vec<_> = edits.into_iter().collect();
        let penalty = penalty + self.clause.singleton_penalty(&edits);
        let is_change = edits.iter().any(|edit| place.text_at(edit.span) != edit.text);
        if let Some(place) = place.span().filter(|_| is_change && penalty <= self.ceiling) {
            self.found.push(Candidate::new(
                mistake,
                place,
                Fix::new(one_line(&message()), edits),
                penalty,
            ));
        }
    }

    /// Puts other text in the place of a term and its brackets.
    fn replace(&mut self, penalty: f32, term: Written, text: &str) {
        let edit = term.outer_span().map(|span| Edit::replace(span, text));
        self.add((Mistake::WrongTerm, penalty), term, edit, &|| instead(text, term.outer_text()));
    }

    /// Gives a term another name or operator.
    fn rename(&mut self, (mistake, penalty): (Mistake, f32), term: Written, name: &str) {
        let Some(edit) = term.renamed(name).filter(|_| name != term.name()) else { return };
        let (count, place) = (self.found.len(), edit.span);
        self.add((mistake, penalty), term, [edit], &|| instead(name, term.name()));
        self.found[count..].iter_mut().for_each(|candidate| candidate.place = place);
    }
}

fn instead(new: &str, old: &str) -> String {
    format!("write `{new}` in place of `{old}`")
}

pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A term as text, with its operator between its arguments if it is one of symbols.
fn applied(functor: Functor, args: &[&str]) -> String {
    let name = quote_atom(functor.name);
    match args {
        [] => name.to_string(),
        [left, right] if !name.starts_with(|c: char| c.is_alphabetic() || c == '\'') => {
            format!("{left}{name}{right}")
        }
        _ => format!("{name}({})", args.join(", ")),
    }
}

/// The ways to fill so many places from a pool, with no item but `_` twice, that use all of
/// `needed`. There are none if they would be too many.
fn arrangements<'p>(pool: &[&'p str], places: usize, needed: &[&str]) -> Vec<Vec<&'p str>> {
    const MOST: usize = 3000;
    let mut found: Vec<Vec<&str>> = vec![Vec::new()];
    for left in (0..places).rev() {
        let mut longer = Vec::new();
        for start in &found {
            for &item in pool.iter().filter(|item| **item == "_" || !start.contains(item)) {
                if needed.iter().filter(|&&it| it != item && !start.contains(&it)).count() <= left {
                    longer.push(start.iter().copied().chain([item]).collect::<Vec<_>>());
                }
            }
            if longer.len() > MOST {
                return Vec::new();
            }
        }
        found = longer;
    }
    found
}
