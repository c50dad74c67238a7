//! Says what caused a syntax error, in words for a beginner.
//!
//! The parser stops where the text stops making sense, which is often after the mistake. Each rule
//! here looks back over the clause for one cause, and the first rule that matches gives the
//! explanation.

mod corrections;
mod dicts;
mod foreign;
mod missing_separator;

mod recover;
mod structure;
mod tokens;

use std::ops::Range;

pub use corrections::{correction, reads};

use super::lexer::{Bad, Kind, Lexer, Token};
use super::parser::{DictProblem, Failure, Problem};
use crate::term::Ops;
use crate::term::chars::{ellipsis, is_layout, is_unprintable, is_word};
use recover::clause_end;

#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum TextKind {
    /// Other clauses may follow.
    File,
    /// The text is one term.
    Term,
}

pub(super) struct Explanation {
    pub range: Range<usize>,
    pub message: String,
    pub help: Option<String>,
    /// Where the next clause starts.
    pub resume: usize,
}

impl Explanation {
    fn help(self, help: impl Into<String>) -> Explanation {
        Explanation { help: Some(help.into()), ..self }
    }

    fn resume(self, resume: usize) -> Explanation {
        Explanation { resume, ..self }
    }
}

/// An explanation without a `resume` position, which `explain` then finds.
fn error_at(range: Range<usize>, message: impl Into<String>) -> Explanation {
    Explanation { range, message: message.into(), help: None, resume: 0 }
}

impl Failure {
    /// SWI-Prolog's name for this kind of error.
    pub(super) fn reason(&self) -> &'static str {
        match (self.token.kind, self.problem) {
            (_, Problem::Clash { .. }) => "operator_clash",
            (Kind::Bad(Bad::Number(_)), _) => "illegal_number",
            (Kind::Bad(Bad::OpenComment), _) => "end_of_file_in_block_comment",
            (Kind::Bad(Bad::OpenQuote), _) => "end_of_file_in_quoted",
            (Kind::Bad(Bad::Escape), _) => "undefined_char_escape",
            (_, Problem::OperatorExpected) => "operator_expected",
            (_, Problem::AfterTail) => "list_rest",
            (_, Problem::Dict(DictProblem::KeyExpected)) => "key_expected",
            (_, Problem::Dict(DictProblem::ColonExpected)) => "colon_expected",
            (_, Problem::Dict(DictProblem::DuplicateKey)) => "duplicate_key",
            (Kind::End | Kind::EndOfText, Problem::TermExpected) => "end_of_clause",
            _ => "cannot_start_term",
        }
    }
}

/// Explains the failure of the clause that begins at `start`.
pub(super) fn explain(
    text: &str,
    start: usize,
    failure: Failure,
    ops: &Ops,
    text_kind: TextKind,
) -> Explanation {
    let mut explanation = BrokenClause::new(text, start, failure, ops, text_kind).explain();
    if explanation.resume <= start {
        explanation.resume = clause_end(text, start);
    }
    explanation
}

/// A clause that does not parse, and the tokens around the one at which the parser stopped.
struct BrokenClause<'a> {
    text: &'a str,
    ops: &'a Ops,
    text_kind: TextKind,
    problem: Problem,
    token: Token,
    bracket: Option<Token>,
    /// The tokens of the clause that come before `token`.
    before: Vec<Token>,
    next: Token,
}

/// Looking at the text.
impl<'a> BrokenClause<'a> {
    fn new(
        text: &'a str,
        start: usize,
        failure: Failure,
        ops: &'a Ops,
        text_kind: TextKind,
    ) -> Self {
        let Failure { problem, token, bracket } = failure;
        // A priority clash is detected only after both operands are read. Report it at the later
        // operator.
        let token = match problem {
            Problem::Clash { outer, inner } => {
                std::cmp::max_by_key(outer, inner, |token| token.start)
            }
            _ => token,
        };
        let mut lexer = Lexer::new(text, start);
        let tokens = std::iter::repeat_with(|| lexer.token());
        let before: Vec<Token> = tokens.take_while(|earlier| earlier.start < token.start).collect();
        BrokenClause { text, ops, text_kind, problem, token, bracket, before, next: lexer.token() }
    }

    fn word(&self, token: Token) -> &str {
        &self.text[token.range()]
    }

    /// A token as a message may show it: short, and on one line.
    fn show(&self, token: Token) -> String {
        let mut chars = self.word(token).chars().peekable();
        let fit = std::iter::from_fn(|| chars.next_if(|&c| !is_unprintable(c)));
        let shown: String = fit.take(32).collect();
        if chars.peek().is_some() { shown + ellipsis() } else { shown }
    }

    fn is_name(&self, token: Token) -> bool {
        token.kind == Kind::QuotedName
            || token.kind == Kind::Name && self.word(token).starts_with(is_word)
    }

    fn is_neck(&self, token: Token) -> bool {
        matches!(self.word(token), ":-" | "-->" | "=>" | "?-")
    }

    fn has_neck(&self) -> bool {
        self.before.iter().any(|&token| self.is_neck(token))
    }

    fn previous(&self) -> Option<Token> {
        self.before.last().copied()
    }

    fn tokens_so_far(&self) -> impl Iterator<Item = Token> {
        self.before.iter().copied().chain([self.token])
    }

    /// How far a token is indented, if it is the first thing on its line.
    fn indent(&self, token: Token) -> Option<usize> {
        let ahead = self.text[..token.start].trim_end_matches(|c| c != '\n' && is_layout(c));
        let width = |c| if c == '\t' { 4 } else { 1 };
        (ahead.is_empty() || ahead.ends_with('\n'))
            .then(|| self.text[ahead.len()..token.start].chars().map(width).sum())
    }

    /// Whether a token's indentation suggests that it starts another clause.
    fn starts_clause(&self, token: Token) -> bool {
        let Some(&first) = self.before.first().filter(|&&first| first != token) else {
            return false;
        };
        self.text_kind == TextKind::File
            && matches!(token.kind, Kind::Name | Kind::QuotedName)
            && self.indent(token).is_some_and(|indent| indent <= self.indent(first).unwrap_or(0))
    }
}

/// The rules.
impl BrokenClause<'_> {
    fn explain(&self) -> Explanation {
        let cause =
            self.foreign_comment().or_else(|| self.lookalike()).or_else(|| self.open_quote());
        let cause = cause.or_else(|| self.bad_token()).or_else(|| self.foreign_operator());
        let cause = cause.or_else(|| self.absorbed_dot()).or_else(|| self.stray_comment_end());
        cause.unwrap_or_else(|| match (self.problem, self.previous()) {
            (Problem::Clash { outer, inner }, _) => self.clash(outer, inner),
            (Problem::Unbalanced, _) => self.unbalanced(),
            (Problem::Dict(problem), _) => self.bad_dict(problem),
            (Problem::AfterTail, _) => self.after_tail(),
            (Problem::OperatorExpected, Some(previous)) => self.operator_expected(previous),
            _ => self.term_expected(),
        })
    }

    /// The index in `before` of the last token whose indentation suggests that it starts another
    /// clause.
    fn line_starts_clause(&self) -> Option<usize> {
        self.before.iter().rposition(|&token| self.starts_clause(token))
    }

    fn missing_dot(&self, last: Token, resume: usize) -> Explanation {
        error_at(last.range(), "a dot is missing at the end of this clause")
            .help(format!("put `.` after `{}`", self.show(last)))
            .resume(resume)
    }
}
