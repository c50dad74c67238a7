//! The small changes that the repair search tries, each with a cost.
//!
//! A cost is roughly the negative logarithm of how likely the change is to undo the mistake: low
//! for a slip that people often make and that has few ways back, high where one of thousands must
//! be guessed, and so may fit the tests by chance.

mod clauses;
mod goals;
mod insertions;
mod terms;

use std::ops::Range;

use smallvec::SmallVec;

pub use self::clauses::new_clauses;
use super::source::{Part, Source};
use super::vocabulary::Vocabulary;
use crate::term::{Functor, quote_atom};

/// What a variable that occurs once costs a change that leaves it so, and earns one that uses it.
const SINGLETON: f32 = 1.6;

#[derive(Clone, PartialEq, Debug)]
pub enum Kind {
    /// The first piece of text stands for another.
    Replace,
    Rename,
    SwapArguments,
    AddArgument,
    RemoveArgument,
    AddGoal,
    RemoveGoal,
    MoveGoal,
    Negate,
    Affirm,
    AddClause,
    RemoveClause,
    MoveClause,
    /// A well-known mistake, with its reason and its cure in words.
    Known(Box<[String; 2]>),
}

/// Pieces of a clause's text, in order, each with what replaces it.
pub type Pieces = SmallVec<[(Range<usize>, Box<str>); 1]>;

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: Kind,
    pub pieces: Pieces,
    /// What its message quotes: the goal or the clause that comes, goes or changes.
    pub about: Range<usize>,
    pub cost: f32,
}

impl Change {
    pub fn applied_to(&self, text: &str) -> String {
        let (mut new, mut at) = (String::with_capacity(text.len() + 32), 0);
        for (range, piece) in &self.pieces {
            new.extend([&text[at..range.start], piece]);
            at = range.end;
        }
        new + &text[at..]
    }

    /// Whether it makes the clause one of another predicate.
    pub fn changes_head(&self, source: &Source) -> bool {
        matches!(self.kind, Kind::Rename | Kind::AddArgument | Kind::RemoveArgument)
            && self.about.start == source.head.range.start
    }

    /// The change in one line, as an order.
    pub fn message(&self, text: &str) -> String {
        let brief = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let piece = |at: usize| self.pieces.get(at).map_or_else(String::new, |(_, it)| brief(it));
        let (about, new) = (brief(&text[self.about.clone()]), piece(0));
        let added = new.trim_start_matches(":-").trim_matches([',', ' ']);
        match &self.kind {
            Kind::Replace | Kind::Rename => format!("write `{new}` in place of `{about}`"),
            Kind::SwapArguments => format!("swap `{}` and `{new}` in `{about}`", piece(1)),
            Kind::AddArgument => {
                format!("give `{about}` the argument `{}`", added.trim_matches(['(', ')']))
            }
            Kind::RemoveArgument => format!("take an argument out of `{about}`"),
            Kind::AddGoal if added == "!" && about.is_empty() => "add a cut".into(),
            Kind::AddGoal if added == "!" => format!("add a cut after `{about}`"),
            Kind::AddGoal => format!("add the goal `{added}`"),
            Kind::RemoveGoal if about == "!" => "remove the cut".into(),
            Kind::RemoveGoal => format!("remove the goal `{about}`"),
            Kind::MoveGoal => format!("swap the goals `{}` and `{new}`", piece(1)),
            Kind::Negate => format!("negate `{about}`"),
            Kind::Affirm => format!("drop the negation from `{about}`"),
            Kind::AddClause => format!("add the clause `{}`", new.trim()),
            Kind::RemoveClause => "remove this clause".into(),
            Kind::MoveClause => "swap this clause and the next".into(),
            Kind::Known(words) => words[1].clone(),
        }
    }

    /// What is wrong with the clause, if the change mends it.
    pub fn reason(&self, text: &str) -> String {
        let about = text[self.about.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
        match &self.kind {
            Kind::Replace => format!("`{about}` seems to be wrong"),
            Kind::Rename => format!("`{about}` seems to be the wrong name"),
            Kind::SwapArguments => {
                format!("the arguments of `{about}` seem to be in the wrong order")
            }
            Kind::AddArgument => format!("`{about}` seems to lack an argument"),
            Kind::RemoveArgument => format!("`{about}` seems to have an argument too many"),
            Kind::AddGoal if self.pieces[0].1.contains('!') => "a cut seems to be missing".into(),
            Kind::AddGoal => "a goal seems to be missing".into(),
            Kind::RemoveGoal => format!("`{about}` seems not to belong"),
            Kind::MoveGoal => "two goals seem to be in the wrong order".into(),
            Kind::Negate | Kind::Affirm => {
                format!("`{about}` seems to say the opposite of what is meant")
            }
            Kind::AddClause => "a clause seems to be missing".into(),
            Kind::RemoveClause => "the clause seems not to belong".into(),
            Kind::MoveClause => "the clause seems to come too early".into(),
            Kind::Known(words) => words[0].clone(),
        }
    }
}

/// Collects the changes to one clause.
struct Editor<'a> {
    source: &'a Source,
    words: &'a Vocabulary<'a>,
    /// Changes that cost more are not wanted.
    ceiling: f32,
    changes: Vec<Change>,
}

/// The changes to a clause that cost no more than `ceiling`.
pub fn changes(source: &Source, words: &Vocabulary, ceiling: f32) -> Vec<Change> {
    let mut editor = Editor { source, words, ceiling, changes: Vec::new() };
    editor.change_goals();
    editor.change_terms();
    editor.insert_goals();
    editor.changes
}

impl Editor<'_> {
    fn add<T: Into<Box<str>>>(
        &mut self,
        kind: Kind,
        cost: f32,
        about: &Range<usize>,
        pieces: impl IntoIterator<Item = (Range<usize>, T)>,
    ) {
        let pieces: Pieces = pieces.into_iter().map(|(range, text)| (range, text.into())).collect();
        let is_same = pieces.iter().all(|(range, new)| self.source.text[range.clone()] == **new);
        let cost = cost + SINGLETON * self.singletons_gained(&pieces);
        if !is_same && cost <= self.ceiling {
            self.changes.push(Change { kind, pieces, about: about.clone(), cost });
        }
    }

    fn replace(&mut self, cost: f32, range: &Range<usize>, text: impl Into<Box<str>>) {
        self.add(Kind::Replace, cost, range, [(range.clone(), text)]);
    }

    fn singletons_gained(&self, pieces: &Pieces) -> f32 {
        let new: SmallVec<[&str; 8]> =
            pieces.iter().flat_map(|(_, text)| variables_in(text)).collect();
        let is_kept = |at: &&usize| pieces.iter().all(|(range, _)| !range.contains(at));
        let mut gained = 0.0;
        for (name, places) in &self.source.variables {
            let after =
                places.iter().filter(is_kept).count() + new.iter().filter(|it| *it == name).count();
            // A variable that is marked as unused is as odd twice as any other is once.
            let is_odd = |count| if name.starts_with('_') { count > 1 } else { count == 1 };
            gained += f32::from(is_odd(after)) - f32::from(is_odd(places.len()));
        }
        let is_lone = |name: &&&str| {
            !name.starts_with('_') && new.iter().filter(|it| it == name).count() == 1
        };
        gained
            + new
                .iter()
                .filter(is_lone)
                .filter(|name| self.source.names().all(|it| it != **name))
                .count() as f32
    }

    /// The variables that an edit may use.
    fn variables(&self) -> Vec<&'_ str> {
        self.source.names().collect()
    }
}

/// The variables in a piece of text. One in quotes counts too, which only skews a cost.
fn variables_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| c.is_uppercase() || c == '_'))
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

/// Whether two names differ by no more than a slip of the hand.
fn is_misspelling(one: &str, other: &str) -> bool {
    one.len() > 3 && strsim::damerau_levenshtein(one, other) <= 1 + usize::from(one.len() > 6)
}

/// Whether a goal only compares or inspects, so that a cut or another test may well follow it.
fn is_test(goal: &Part) -> bool {
    goal.is_infix() && !goal.is_control() && !goal.is("is", 2)
        || goal.is("\\+", 1)
        || goal.args.len() == 1
}
