//! Finds the edit that corrects a syntax error, if only one is plausible. Each candidate is
//! verified: the clause must then parse.

mod brackets;
mod plausibility;
mod punctuation;
mod words;

use std::cell::Cell;
use std::ops::Range;

use self::plausibility::Usage;
use super::{BrokenClause, TextKind};
use crate::syntax::Syntax;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::parser::{Failure, Parser, Stacks};
use crate::term::{Functor, Heap, Term};

/// A correction is searched for within this many bytes of the clause's start.
const WINDOW_BYTES: usize = 1 << 13;
/// The most errors that one search examines, including those after candidates that it abandons.
const MAX_ERRORS: u32 = 24;
/// With more candidates than this, none is likely to stand out and trying them is slow.
const MAX_CANDIDATES: usize = 500;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Correction {
    pub message: String,
    /// In order, and without overlap.
    pub edits: Vec<(Range<usize>, String)>,
}

impl Correction {
    fn new(message: impl Into<String>, range: Range<usize>, text: impl Into<String>) -> Correction {
        Correction { message: message.into(), edits: vec![(range, text.into())] }
    }

    fn and(mut self, range: Range<usize>, text: impl Into<String>) -> Correction {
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

    fn moved(mut self, from: usize, to: usize) -> Correction {
        self.edits.iter_mut().for_each(|(at, _)| *at = at.start + to - from..at.end + to - from);
        self
    }
}

/// The corrections that one rule proposes for an error.
enum Candidates {
    /// If the clause parses with this correction, it is what the author meant.
    Certain(Option<Correction>),
    /// Of those that parse, one must be more plausible than all the others. A correction with an
    /// empty message represents many possible edits, and is never offered.
    Competing(Vec<Correction>),
    /// Like `Competing`, but the best must win by a clear margin, since text that ends up inside
    /// quotes gets no penalty.
    Quotes(Vec<Correction>),
}

struct Corrector<'a> {
    syntax: &'a Syntax,
    usage: Usage<'a>,
    /// How many more errors may be examined.
    remaining_errors: Cell<u32>,
}

/// The correction for the clause at byte `start`, which does not parse. `defined` says which
/// predicates exist so far.
pub fn correction(
    text: &str,
    start: usize,
    syntax: &Syntax,
    defined: &dyn Fn(Functor) -> bool,
) -> Option<Correction> {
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
    let corrector = Corrector {
        syntax,
        usage: Usage::new(text, start, defined),
        remaining_errors: Cell::new(MAX_ERRORS),
    };
    let found = corrector.correction(text.get(from..to)?, start - from)?.moved(0, from);
    // A correction at the end of the window may only be needed because the window cut the clause
    // short.
    (to == text.len() || text[found.ends().0..to].trim().len() > 1).then_some(found)
}

/// Whether the clause at byte `start` parses.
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

impl Corrector<'_> {
    fn correction(&self, text: &str, start: usize) -> Option<Correction> {
        let read = read_through(&mut Heap::default(), text, start..start, self.syntax, true);
        let (first, failure) = read.err()?;
        self.remaining_errors.set(self.remaining_errors.get().checked_sub(1)?);
        let clause = BrokenClause::new(text, first, *failure, &self.syntax.ops, TextKind::File);
        for candidates in clause.candidates() {
            let decided = match candidates {
                Candidates::Certain(correction) => {
                    correction.and_then(|it| self.with_later_corrections(text, first, it)).map(Some)
                }
                Candidates::Competing(corrections) => {
                    self.most_plausible(text, first, corrections, 1)
                }
                Candidates::Quotes(corrections) => {
                    self.most_plausible(text, first, corrections, plausibility::WRONG_ARITY)
                }
            };
            if let Some(correction) = decided {
                return correction;
            }
        }
        None
    }

    /// Extends a correction with those for the later errors in its clause.
    fn with_later_corrections(
        &self,
        text: &str,
        start: usize,
        mut correction: Correction,
    ) -> Option<Correction> {
        let (edited, (old_end, new_end)) = (correction.applied(text), correction.ends());
        let Err((clause, _)) =
            read_through(&mut Heap::default(), &edited, start..new_end, self.syntax, false)
        else {
            return Some(correction);
        };
        let next =
            self.correction(&edited, clause).filter(|next| next.edits[0].0.start >= new_end)?;
        if !correction.message.contains(&next.message)
            && !next.message.starts_with(&correction.message)
        {
            correction.message = format!("{}, and {}", correction.message, next.message);
        } else if next.message.len() > correction.message.len() {
            correction.message.clone_from(&next.message);
        }
        correction.edits.extend(next.moved(new_end, old_end).edits);
        Some(correction)
    }

    /// The most plausible correction. `None` if none parses, and `Some(None)` if there is no clear
    /// winner by `margin`.
    fn most_plausible(
        &self,
        text: &str,
        start: usize,
        corrections: Vec<Correction>,
        margin: u32,
    ) -> Option<Option<Correction>> {
        if corrections.len() > MAX_CANDIDATES {
            return Some(None);
        }
        let (mut heap, mut readings) = (Heap::default(), Vec::new());
        for correction in corrections {
            let (edited, mark) = (correction.applied(text), heap.mark());
            if let Ok(terms) =
                read_through(&mut heap, &edited, start..correction.ends().1, self.syntax, true)
            {
                let penalty: u32 = terms.iter().map(|&term| self.usage.penalty(&heap, term)).sum();
                let shape: Vec<_> =
                    terms.iter().map(|&term| plausibility::shape(&heap, term)).collect();
                readings.push((penalty, shape, correction));
            }
            heap.rollback_to(mark);
        }
        readings.sort_by_key(|reading| reading.0);
        let mut readings = readings.into_iter();
        let (least, shape, correction) = readings.next()?;
        let mut best = readings.take_while(|reading| reading.0 < least + margin);
        Some(
            (least < plausibility::IMPOSSIBLE
                && !correction.message.is_empty()
                && best.all(|other| other.1 == shape))
            .then_some(correction),
        )
    }
}

impl BrokenClause<'_> {
    /// What each rule proposes, the most specific rule first.
    fn candidates(&self) -> impl Iterator<Item = Candidates> {
        let certain = move |rule: fn(&Self) -> Option<Correction>| Candidates::Certain(rule(self));
        let before = [
            Self::comment_correction,
            Self::lookalike_correction,
            Self::apostrophe_correction,
            Self::escape_correction,
        ];
        let after = [
            Self::operator_correction,
            Self::keyword_correction,
            Self::dot_correction,
            Self::arguments_correction,
            Self::surplus_correction,
            Self::chain_correction,
            Self::ending_correction,
            Self::comma_correction,
        ];
        let competing = [Self::bracket_corrections, Self::gap_corrections]
            .map(|rule| Candidates::Competing(rule(self)));
        let quotes = self.quote_corrections();
        // After an unclosed quote the tokens are not the intended ones, so the later rules do not
        // apply.
        let later = quotes.is_empty().then(|| after.into_iter().map(certain).chain(competing));
        before
            .into_iter()
            .map(certain)
            .chain([Candidates::Quotes(quotes)])
            .chain(later.into_iter().flatten())
    }

    fn replace(&self, range: Range<usize>, new: &str) -> Correction {
        Correction::new(
            format!("write `{}` for `{}`", new.trim(), self.text[range.clone()].trim()),
            range,
            new,
        )
    }

    fn remove(&self, token: Token) -> Correction {
        Correction::new(format!("remove the `{}`", self.word(token)), token.range(), "")
    }

    fn put_after(&self, token: Token, new: &str) -> Correction {
        Correction::new(
            format!("put `{}` after `{}`", new.trim(), self.show(token)),
            token.end..token.end,
            new,
        )
    }
}
