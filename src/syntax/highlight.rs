//! Classifies the tokens of a program for syntax highlighting.

use std::ops::Range;

use super::lexer::{Bad, Kind, Lexer};
use crate::term::chars::starts_atom;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Highlight {
    Comment,
    Variable,
    Atom,
    /// A name with a bracket right after it.
    Functor,
    Number,
    String,
    /// An atom made of symbols, or one of the standard operators that are words.
    Operator,
    Punctuation,
}

/// The byte range and kind of each token, in order. A token may span lines. Any text will do.
pub fn highlight(text: &str) -> Vec<(Range<usize>, Highlight)> {
    highlight_lazily(text).collect()
}

/// Like `highlight`, but lazy, since the full list takes many times the memory of the text.
pub fn highlight_lazily(text: &str) -> impl Iterator<Item = (Range<usize>, Highlight)> + Clone {
    let mut lexer = Lexer::new(text, 0);
    std::iter::from_fn(move || {
        let token = lexer.token_or_comment();
        let word = &text[token.range()];
        let applied = text[token.end..].starts_with('(');
        let kind = match token.kind {
            Kind::EndOfText => return None,
            Kind::Comment | Kind::Bad(Bad::OpenComment) => Highlight::Comment,
            Kind::Variable => Highlight::Variable,
            Kind::Name if !word.starts_with(starts_atom) => Highlight::Operator,
            Kind::Name | Kind::QuotedName if applied => Highlight::Functor,
            Kind::Name if matches!(word, "is" | "mod" | "rem" | "div" | "rdiv" | "xor") => {
                Highlight::Operator
            }
            Kind::Name | Kind::QuotedName => Highlight::Atom,
            Kind::Int(_) | Kind::Number | Kind::Bad(Bad::Number(_)) => Highlight::Number,
            Kind::String | Kind::Backquoted | Kind::CloseQuasi => Highlight::String,
            Kind::Bad(Bad::OpenQuote | Bad::Escape) => Highlight::String,
            _ => Highlight::Punctuation,
        };
        Some((token.range(), kind))
    })
}
