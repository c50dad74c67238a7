//! The edit that mends a syntax slip, if it has just one. Each is tried: the clause must then read.

mod brackets;
mod plausible;
mod punctuation;
mod words;

use std::cell::Cell;
use std::ops::Range;

use self::plausible::Usage;
use super::{BrokenClause, Setting};
use crate::syntax::Syntax;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::parser::{Failure, Parser, Stacks};
use crate::term::{Functor, Heap, Term};

/// A cure is looked for in this much text from the clause's start.
const WINDOW_BYTES: usize = 1 << 13;
/// One fix mends up to this many slips of a clause, counting those on ways that lead nowhere.
const MAX_SLIPS: u32 = 24;
/// Among more edits than this, none is likely to stand out, and trying them takes long.
const MAX_RIVALS: usize = 500;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Cure {
    pub message: String,
    /// In order, and without overlap.
    pub edits: Vec<(Range<usize>, String)>,
}

impl Cure {
    fn new(message: impl Into<String>, range: Range<usize>, text: impl Into<String>) -> Cure {
        Cure { message: message.into(), edits: vec![(range, text.into())] }
    }

    fn and(mut self, range: Range<usize>, text: impl Into<String>) -> Cure {
        self.edits.push((range, text.into()));
        self
    }

    pub fn applied(&self, text: &str) -> String {
        let mut text = text.to_owned();
        self.edits.iter().rev().for_each(|(range, new)| text.replace_range(range.clone(), new));
        text
    }

    /// Where its last edit ends: before it is applied, and after.
    fn ends(&self) -> (usize, usize) {
        let old = self.edits.last().map_or(0, |(range, _)| range.end);
        let removed: usize = self.edits.iter().map(|(range, _)| range.len()).sum();
        (old, old - removed + self.edits.iter().map(|(_, new)| new.len()).sum::<usize>())
    }

    fn moved(mut self, from: usize, to: usize) -> Cure {
        self.edits.iter_mut().for_each(|(at, _)| *at = at.start + to - from..at.end + to - from);
        self
    }
}

/// What a rule makes of an error.
enum Candidates {
    /// If it reads, it is what was meant.
    Sure(Option<Cure>),
    /// Of those that read, one must be more plausible than all others. One without a message
    /// stands for many, and is never offered.
    Rivals(Vec<Cure>),
    /// The same, by a clear margin: what a quote takes in can no longer look odd.
    Quotes(Vec<Cure>),
}

struct Search<'a> {
    syntax: &'a Syntax,
    usage: Usage<'a>,
    /// How many more broken texts may be looked at.
    left: Cell<u32>,
}

/// The cure for the clause that starts at a byte and does not read. `defined` says which
/// predicates there are so far.
pub fn cure(
    text: &str,
    start: usize,
    syntax: &Syntax,
    defined: &dyn Fn(Functor) -> bool,
) -> Option<Cure> {
    let from =
        text[..start].rfind('\n').map_or(0, |at| at + 1).max(start.saturating_sub(WINDOW_BYTES));
    let to = match start + WINDOW_BYTES < text.len() {
        true => {
            start
                + text.as_bytes()[start..start + WINDOW_BYTES]
                    .iter()
                    .rposition(|&byte| byte == b'\n')?
        }
        false => text.len(),
    };
    let search =
        Search { syntax, usage: Usage::new(text, start, defined), left: Cell::new(MAX_SLIPS) };
    let found = search.cure(text.get(from..to)?, start - from)?.moved(0, from);
    // The window's end is no end of the file, and a clause that reaches it was cut short.
    (to == text.len() || text[found.ends().0..to].trim().len() > 1).then_some(found)
}

/// Whether the clause that starts at a byte reads.
pub fn reads(text: &str, start: usize, syntax: &Syntax) -> bool {
    read_through(&mut Heap::default(), text, start..start, syntax, true).is_ok()
}

/// Reads the clauses that start in a range, and with `whole_line`, those after them on their line.
fn read_through(
    heap: &mut Heap,
    text: &str,
    Range { start: mut at, end }: Range<usize>,
    syntax: &Syntax,
    whole_line: bool,
) -> Result<Vec<Term>, (usize, Box<Failure>)> {
    let (mut terms, mut stacks) = (Vec::new(), Stacks::default());
    loop {
        let parser = Parser::new(text, at, heap, syntax, &mut stacks);
        let first = parser.first_token();
        let goes_on = || whole_line && (terms.is_empty() || !text[at..first.start].contains('\n'));
        if first.kind == Kind::EndOfText || first.start >= end && !goes_on() {
            return Ok(terms);
        }
        let read = parser.clause(true).map_err(|failure| (first.start, failure))?;
        at = read.span.end as usize;
        terms.push(read.term);
    }
}

impl Search<'_> {
    fn cure(&self, text: &str, start: usize) -> Option<Cure> {
        let read = read_through(&mut Heap::default(), text, start..start, self.syntax, true);
        let (first, failure) = read.err()?;
        self.left.set(self.left.get().checked_sub(1)?);
        let clause = BrokenClause::new(text, first, *failure, &self.syntax.ops, Setting::File);
        for candidates in clause.candidates() {
            let decided = match candidates {
                Candidates::Sure(cure) => {
                    cure.and_then(|it| self.completed(text, first, it)).map(Some)
                }
                Candidates::Rivals(cures) => self.most_plausible(text, first, cures, 1),
                Candidates::Quotes(cures) => {
                    self.most_plausible(text, first, cures, plausible::MISUSED)
                }
            };
            if let Some(cure) = decided {
                return cure;
            }
        }
        None
    }

    /// A cure together with those for the later slips of its clause.
    fn completed(&self, text: &str, start: usize, mut cure: Cure) -> Option<Cure> {
        let (edited, (old_end, new_end)) = (cure.applied(text), cure.ends());
        let Err((clause, _)) =
            read_through(&mut Heap::default(), &edited, start..new_end, self.syntax, false)
        else {
            return Some(cure);
        };
        let next = self.cure(&edited, clause).filter(|next| next.edits[0].0.start >= new_end)?;
        if !cure.message.contains(&next.message) && !next.message.starts_with(&cure.message) {
            cure.message = format!("{}, and {}", cure.message, next.message);
        } else if next.message.len() > cure.message.len() {
            cure.message.clone_from(&next.message);
        }
        cure.edits.extend(next.moved(new_end, old_end).edits);
        Some(cure)
    }

    /// `None` if none reads, and `Some(None)` if another is within `margin` of the best.
    fn most_plausible(
        &self,
        text: &str,
        start: usize,
        cures: Vec<Cure>,
        margin: u32,
    ) -> Option<Option<Cure>> {
        if cures.len() > MAX_RIVALS {
            return Some(None);
        }
        let (mut heap, mut readings) = (Heap::default(), Vec::new());
        for cure in cures {
            let (edited, mark) = (cure.applied(text), heap.mark());
            if let Ok(terms) =
                read_through(&mut heap, &edited, start..cure.ends().1, self.syntax, true)
            {
                let oddity: u32 = terms.iter().map(|&term| self.usage.oddity(&heap, term)).sum();
                let shape: Vec<_> =
                    terms.iter().map(|&term| plausible::shape(&heap, term)).collect();
                readings.push((oddity, shape, cure));
            }
            heap.rollback_to(mark);
        }
        readings.sort_by_key(|reading| reading.0);
        let mut readings = readings.into_iter();
        let (least, shape, cure) = readings.next()?;
        let mut best = readings.take_while(|reading| reading.0 < least + margin);
        Some(
            (least < plausible::ABSURD
                && !cure.message.is_empty()
                && best.all(|other| other.1 == shape))
            .then_some(cure),
        )
    }
}

impl BrokenClause<'_> {
    /// What each rule proposes, the most telling rule first.
    fn candidates(&self) -> impl Iterator<Item = Candidates> {
        let sure = move |rule: fn(&Self) -> Option<Cure>| Candidates::Sure(rule(self));
        let before =
            [Self::comment_cure, Self::lookalike_cure, Self::apostrophe_cure, Self::escape_cure];
        let after = [
            Self::operator_cure,
            Self::keyword_cure,
            Self::dot_cure,
            Self::arguments_cure,
            Self::surplus_cure,
            Self::chain_cure,
            Self::ending_cure,
            Self::comma_cure,
        ];
        let rivals =
            [Self::bracket_cures, Self::gap_cures].map(|rule| Candidates::Rivals(rule(self)));
        let quotes = self.quote_cures();
        // After an open quote, the tokens are not those that were meant.
        let later = quotes.is_empty().then(|| after.into_iter().map(sure).chain(rivals));
        before
            .into_iter()
            .map(sure)
            .chain([Candidates::Quotes(quotes)])
            .chain(later.into_iter().flatten())
    }

    fn replace(&self, range: Range<usize>, new: &str) -> Cure {
        Cure::new(
            format!("write `{}` for `{}`", new.trim(), self.text[range.clone()].trim()),
            range,
            new,
        )
    }

    fn remove(&self, token: Token) -> Cure {
        Cure::new(format!("remove the `{}`", self.word(token)), token.range(), "")
    }

    fn put_after(&self, token: Token, new: &str) -> Cure {
        Cure::new(
            format!("put `{}` after `{}`", new.trim(), self.show(token)),
            token.end..token.end,
            new,
        )
    }
}
