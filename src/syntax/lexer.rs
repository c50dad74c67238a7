//! Splits text into tokens. It never fails: what it cannot read becomes a `Bad` token.

use std::ops::Range;

use super::escape::scan_quoted;
use super::number::{self, BadNumber};
use crate::term::Number;
use crate::term::chars::{is_layout, is_solo, is_symbol, is_word, starts_atom, starts_variable};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    /// An atom without quotes, which may be an operator.
    Name,
    QuotedName,
    Variable,
    Int(i64),
    /// Any other number. Its text has the value.
    Number,
    String,
    Backquoted,
    Open,
    Close,
    OpenList,
    CloseList,
    OpenCurly,
    CloseCurly,
    /// The `{|` of a quasi-quotation.
    OpenQuasi,
    /// The `||text|}` of a quasi-quotation.
    CloseQuasi,
    Comma,
    Bar,
    /// The dot that ends a clause.
    End,
    EndOfText,
    Comment,
    Bad(Bad),
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) enum Bad {
    /// Reaches to the end of the text.
    OpenComment,
    /// Reaches to the end of its line.
    OpenQuote,
    /// Quoted text with an unknown escape.
    Escape,
    Number(BadNumber),
    Character,
}

impl Kind {
    pub fn opens(self) -> bool {
        matches!(self, Kind::Open | Kind::OpenList | Kind::OpenCurly | Kind::OpenQuasi)
    }

    pub fn closes(self) -> bool {
        matches!(self, Kind::Close | Kind::CloseList | Kind::CloseCurly | Kind::CloseQuasi)
    }

    pub fn ends(self) -> bool {
        matches!(self, Kind::End | Kind::EndOfText)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Kind::Int(_) | Kind::Number)
    }

    pub fn is_quoted(self) -> bool {
        matches!(self, Kind::QuotedName | Kind::String | Kind::Backquoted | Kind::Bad(Bad::Escape))
    }

    pub fn starts_term(self) -> bool {
        !self.closes() && !self.ends() && !matches!(self, Kind::Comma | Kind::Bar)
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether `next` follows with no space between.
    pub fn touches(self, next: Token) -> bool {
        self.end == next.start
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    text: &'t str,
    at: usize,
    in_quasi: bool,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, at: usize) -> Lexer<'t> {
        Lexer { text, at, in_quasi: false }
    }

    /// The next token that is not a comment.
    pub fn token(&mut self) -> Token {
        loop {
            let token = self.token_or_comment();
            if token.kind != Kind::Comment {
                return token;
            }
        }
    }

    #[inline]
    pub fn token_or_comment(&mut self) -> Token {
        let rest = self.text[self.at..].trim_ascii_start().trim_start_matches(is_layout);
        let start = self.text.len() - rest.len();
        let (kind, length) = self.scan(rest);
        self.at = start + length;
        Token { kind, start, end: self.at }
    }

    #[inline]
    fn scan(&mut self, rest: &str) -> (Kind, usize) {
        let Some(first) = rest.chars().next() else { return (Kind::EndOfText, 0) };
        let after = &rest[first.len_utf8()..];
        let run = |class: fn(char) -> bool| rest.len() - after.trim_start_matches(class).len();
        match first {
            'a'..='z' => (Kind::Name, run(is_word)),
            '(' => (Kind::Open, 1),
            ')' => (Kind::Close, 1),
            '[' => (Kind::OpenList, 1),
            ']' => (Kind::CloseList, 1),
            '{' if after.starts_with('|') => {
                self.in_quasi = true;
                (Kind::OpenQuasi, 2)
            }
            '{' => (Kind::OpenCurly, 1),
            '}' => (Kind::CloseCurly, 1),
            '|' if after.starts_with('|') && std::mem::take(&mut self.in_quasi) => {
                rest[2..].find("|}").map_or((Kind::Bar, 1), |at| (Kind::CloseQuasi, at + 4))
            }
            '|' => (Kind::Bar, 1),
            ',' => (Kind::Comma, 1),
            '%' => (Kind::Comment, line_length(rest)),
            '#' if rest.len() == self.text.len() && is_shebang(rest) => {
                (Kind::Comment, line_length(rest))
            }
            '/' if after.starts_with('*') => block_comment(rest),
            '.' if after.chars().next().is_none_or(|c| c == '%' || is_layout(c)) => (Kind::End, 1),
            '\'' => quoted(rest, Kind::QuotedName),
            '"' => quoted(rest, Kind::String),
            '`' => quoted(rest, Kind::Backquoted),
            '0'..='9' => match number::scan(rest) {
                (Ok(Number::Int(value)), length) => (Kind::Int(value), length),
                (Ok(_), length) => (Kind::Number, length),
                (Err(bad), length) => (Kind::Bad(Bad::Number(bad)), length),
            },
            _ if starts_variable(first) => (Kind::Variable, run(is_word)),
            _ if is_symbol(first) => (Kind::Name, run(is_symbol)),
            _ if is_solo(first) => (Kind::Name, first.len_utf8()),
            _ if starts_atom(first) => (Kind::Name, run(is_word)),
            _ => (Kind::Bad(Bad::Character), first.len_utf8()),
        }
    }
}

/// The length of the text's first line, without its line end.
pub(super) fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn is_shebang(text: &str) -> bool {
    text.strip_prefix("#!")
        .is_some_and(|rest| rest.starts_with(|c| c == '/' || c == ' ' || is_word(c)))
}

fn quoted(text: &str, kind: Kind) -> (Kind, usize) {
    let quoted = scan_quoted(text);
    match quoted.length {
        None => (Kind::Bad(Bad::OpenQuote), line_length(text)),
        Some(length) if quoted.bad_escape.is_some() => (Kind::Bad(Bad::Escape), length),
        Some(length) => (kind, length),
    }
}

/// As in SWI-Prolog, comments nest.
fn block_comment(text: &str) -> (Kind, usize) {
    let mut depth = 1_usize;
    for (at, pair) in text.as_bytes().windows(2).enumerate().skip(2) {
        match pair {
            b"*/" if depth == 1 => return (Kind::Comment, at + 2),
            b"*/" => depth -= 1,
            b"/*" => depth += 1,
            _ => {}
        }
    }
    (Kind::Bad(Bad::OpenComment), text.len())
}
