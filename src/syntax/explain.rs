//! Says what caused a syntax error, in words for a beginner.
//!
//! The parser stops where the text ceases to make sense, which is often after the mistake. Each
//! rule here looks back over the clause for one cause, and the first that finds it has the word.

use std::ops::Range;

use super::escape::scan_quoted;
use super::habits::{foreign_operator, foreign_word, lookalike};
use super::lexer::{Bad, Kind, Lexer, Token, line_length};
use super::number::BadNumber;
use super::parser::{Failure, Problem};
use super::recover::{clause_end, is_open_quote, swallows_dot};
use crate::term::chars::{is_layout, is_symbol, is_unprintable, is_word};
use crate::term::{Atom, Ops};

#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Setting {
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

/// An explanation whose `resume` is left for `explain` to find.
fn say(range: Range<usize>, message: impl Into<String>) -> Explanation {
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
    setting: Setting,
) -> Explanation {
    let Failure { problem, token, bracket } = failure;
    // A clash shows only once both operands are read. Its place is the later operator.
    let token = match problem {
        Problem::Clash { outer, inner } => std::cmp::max_by_key(outer, inner, |token| token.start),
        _ => token,
    };
    let mut lexer = Lexer::new(text, start);
    let tokens = std::iter::repeat_with(|| lexer.token());
    let before: Vec<Token> = tokens.take_while(|earlier| earlier.start < token.start).collect();
    let scene = Scene { text, ops, setting, problem, token, bracket, before, next: lexer.token() };
    let mut explanation = scene.explain();
    if explanation.resume <= start {
        explanation.resume = clause_end(text, start);
    }
    explanation
}

struct Scene<'a> {
    text: &'a str,
    ops: &'a Ops,
    setting: Setting,
    problem: Problem,
    token: Token,
    bracket: Option<Token>,
    /// The tokens of the clause that come before `token`.
    before: Vec<Token>,
    next: Token,
}

/// Looking at the text.
impl Scene<'_> {
    fn word(&self, token: Token) -> &str {
        &self.text[token.range()]
    }

    /// A token as a message may show it: short, and on one line.
    fn show(&self, token: Token) -> String {
        let mut chars = self.word(token).chars().peekable();
        let fit = std::iter::from_fn(|| chars.next_if(|&c| !is_unprintable(c)));
        let shown: String = fit.take(32).collect();
        if chars.peek().is_some() { shown + "…" } else { shown }
    }

    fn previous(&self) -> Option<Token> {
        self.before.last().copied()
    }

    fn so_far(&self) -> impl Iterator<Item = Token> {
        self.before.iter().copied().chain([self.token])
    }

    /// How far a token is indented, if it is the first thing on its line.
    fn indent(&self, token: Token) -> Option<usize> {
        let ahead = self.text[..token.start].trim_end_matches(|c| c != '\n' && is_layout(c));
        let width = |c| if c == '\t' { 4 } else { 1 };
        (ahead.is_empty() || ahead.ends_with('\n'))
            .then(|| self.text[ahead.len()..token.start].chars().map(width).sum())
    }

    /// Whether a token is placed as the start of another clause would be.
    fn starts_clause(&self, token: Token) -> bool {
        let Some(&first) = self.before.first().filter(|&&first| first != token) else {
            return false;
        };
        self.setting == Setting::File
            && matches!(token.kind, Kind::Name | Kind::QuotedName)
            && self.indent(token).is_some_and(|indent| indent <= self.indent(first).unwrap_or(0))
    }
}

/// The rules.
impl Scene<'_> {
    fn explain(&self) -> Explanation {
        let cause =
            self.foreign_comment().or_else(|| self.lookalike()).or_else(|| self.open_quote());
        let cause = cause.or_else(|| self.bad_token()).or_else(|| self.foreign_operator());
        let cause = cause.or_else(|| self.swallowed_dot());
        cause.unwrap_or_else(|| match (self.problem, self.previous()) {
            (Problem::Clash { outer, inner }, _) => self.clash(outer, inner),
            (Problem::Unbalanced, _) => self.unbalanced(),
            (Problem::AfterTail, _) => self.after_tail(),
            (Problem::OperatorExpected, Some(previous)) => self.operator_expected(previous),
            _ => self.term_expected(),
        })
    }

    fn foreign_comment(&self) -> Option<Explanation> {
        let opens = |token: Token| {
            let word = self.word(token);
            let is_mark = word.starts_with("//") || matches!(word, "#" | "##" | "--");
            is_mark && (self.before.first() == Some(&token) || self.indent(token).is_some())
        };
        let line_start = self.before.first().copied().filter(|&first| opens(first));
        let mark = line_start.or_else(|| self.previous().filter(|&previous| opens(previous)))?;
        let said = say(mark.range(), format!("`{}` does not start a comment", self.show(mark)))
            .help("a comment starts with `%`, or stands between `/*` and `*/`");
        let line_end = mark.start + line_length(&self.text[mark.start..]);
        Some(said.resume(line_start.map_or(0, |_| line_end)))
    }

    fn lookalike(&self) -> Option<Explanation> {
        self.so_far().filter(|token| token.kind == Kind::Name).find_map(|token| {
            let word = self.word(token);
            let (at, c, (what, plain)) =
                word.char_indices().find_map(|(at, c)| Some((at, c, lookalike(c)?)))?;
            let range = token.start + at..token.start + at + c.len_utf8();
            (!self.ops.is_op(Atom::new(word))).then(|| {
                say(range, format!("`{c}` is {what}, which Prolog does not understand"))
                    .help(format!("type `{plain}` instead; word processors and slides swap these"))
            })
        })
    }

    fn open_quote(&self) -> Option<Explanation> {
        let quote = self.so_far().find(|&token| is_open_quote(self.text, token))?;
        let mark = &self.word(quote)[..1];
        let line = &self.word(quote)[..line_length(self.word(quote))];
        let ahead = &self.text[..quote.start];
        let apostrophe = mark == "'" && ahead.ends_with(is_word);
        // In `'it's'`, the quote that stays open is the third.
        if apostrophe && let Some(said) = self.inner_quote() {
            return Some(said);
        }
        let said =
            say(quote.start..quote.start + line.len(), "this quote is not closed on its line");
        Some(said.help(if apostrophe {
            "a name with an apostrophe needs quotes, and the apostrophe doubled: `'o''clock'`"
                .into()
        } else if line.contains(&format!("\\{mark}")) {
            format!("`\\{mark}` does not close it; write `\\\\` for a backslash")
        } else {
            format!("add the closing `{mark}`")
        }))
    }

    /// A quote inside quotes, which ends them early.
    fn inner_quote(&self) -> Option<Explanation> {
        let quoted = self.previous().filter(|previous| previous.kind.is_quoted())?;
        let mark = &self.word(quoted)[..1];
        let is_text = matches!(self.token.kind, Kind::Name | Kind::Variable);
        (quoted.touches(self.token) && is_text && self.word(self.token).starts_with(is_word)).then(
            || {
                say(quoted.end - 1..quoted.end, "this quote ends the quoted text too early")
                    .help(format!("inside quotes, write it as `\\{mark}`"))
            },
        )
    }

    fn bad_token(&self) -> Option<Explanation> {
        let Kind::Bad(bad) = self.token.kind else { return None };
        let (start, word) = (self.token.start, self.word(self.token));
        let here = |message: &str| say(self.token.range(), message);
        Some(match bad {
            Bad::OpenComment => say(start..start + 2, "this comment is never closed").help(
                if word[2..].contains("/*") {
                    "comments nest, so each `/*`, inside a comment too, needs its own `*/`"
                } else {
                    "end it with `*/`"
                },
            ),
            Bad::OpenQuote => return None,
            Bad::Escape => {
                let (from, to) = scan_quoted(word).bad_escape?;
                let escape = Token { start: start + from, end: start + to, ..self.token };
                say(escape.range(), format!("`{}` is not an escape sequence", self.show(escape)))
                    .help("write `\\\\` for a backslash")
            }
            Bad::Number(BadNumber::NoCharacter) => here("`0'` must be followed by one character"),
            Bad::Number(BadNumber::TooLarge) => here("this number is too large for a float"),
            Bad::Number(BadNumber::ZeroDenominator) => here("this fraction divides by zero"),
            Bad::Character => {
                let code = word.chars().next()? as u32;
                here(&format!("the character U+{code:04X} can only stand inside quotes"))
                    .help("delete it, or put the name in single quotes")
            }
        })
    }

    /// An operator of another language, which may have been split into two tokens, as `!=` is.
    fn foreign_operator(&self) -> Option<Explanation> {
        let token = self.token;
        let joined = [self.previous().map(|previous| (previous, token)), Some((token, self.next))];
        let joined = joined.into_iter().flatten().filter(|(left, right)| left.touches(*right));
        let alone = Some(token.range())
            .filter(|_| self.problem == Problem::OperatorExpected || self.word(token) == "=>");
        joined.map(|(left, right)| left.start..right.end).chain(alone).find_map(|range| {
            let word = &self.text[range.clone()];
            let help = foreign_operator(word).filter(|_| !self.starts_clause(token))?;
            let message = match word {
                "=>" if self.line_starts_clause().is_some() => return None,
                "=>" => "`=>` is not a comparison".into(),
                _ => format!("`{word}` is not an operator in Prolog"),
            };
            Some(say(range, message).help(help))
        })
    }

    fn swallowed_dot(&self) -> Option<Explanation> {
        let name = self.so_far().find(|&token| swallows_dot(self.text, token))?;
        let said = say(
            name.range(),
            format!("`{}` is read as one name, so no dot ends this clause", self.show(name)),
        );
        Some(said.help(match self.word(name).trim_matches('.') {
            "" => "end the clause with a single dot",
            _ => "put a space before the dot",
        }))
    }

    /// The index in `before` of the last token that is placed as the start of another clause.
    fn line_starts_clause(&self) -> Option<usize> {
        self.before.iter().rposition(|&token| self.starts_clause(token))
    }

    fn missing_dot(&self, last: Token, resume: usize) -> Explanation {
        say(last.range(), "a dot is missing at the end of this clause")
            .help(format!("put `.` after `{}`", self.show(last)))
            .resume(resume)
    }

    fn clash(&self, outer: Token, inner: Token) -> Explanation {
        let is_neck = |token| matches!(self.word(token), ":-" | "-->" | "=>" | "?-");
        if is_neck(self.token) {
            let starts_here = self.starts_clause(self.token).then_some(self.before.len());
            if let Some(at) = starts_here.or_else(|| self.line_starts_clause()) {
                let last = self.before[at - 1];
                let resume = self.before.get(at).unwrap_or(&self.token).start;
                if !matches!(self.word(last), "," | ";") {
                    return self.missing_dot(last, resume);
                }
                return say(
                    last.range(),
                    format!("this clause ends in `{}`, not in a dot", self.word(last)),
                )
                .help("the next line starts a new clause, so put `.` here")
                .resume(resume);
            } else if is_neck(outer) && is_neck(inner) {
                return say(
                    self.token.range(),
                    format!("this clause has a second `{}`", self.word(self.token)),
                )
                .help("end the first clause with a dot, or join the goals with a comma");
            }
        }
        let (a, b) = (self.show(outer), self.show(inner));
        let compares = |token| {
            self.ops.infix(Atom::new(self.word(token))).is_some_and(|op| op.priority == 700)
        };
        let said = say(
            self.token.range(),
            format!("a term with `{b}` needs brackets to be an operand of `{a}`"),
        );
        if compares(outer) && compares(inner) {
            let (first, second) = if outer == self.token { (b, a) } else { (a, b) };
            let message = format!("`{first}` and `{second}` cannot be chained");
            return Explanation { message, ..said }
                .help(format!("write two goals, as in `A {first} B, B {second} C`"));
        }
        said.help("add brackets to show which operator applies first")
    }

    fn unbalanced(&self) -> Explanation {
        let Some(bracket) = self.bracket else {
            return say(
                self.token.range(),
                format!("this `{}` has no opening bracket", self.show(self.token)),
            )
            .help("remove it, or add the bracket that it should close");
        };
        let (open, close) = match bracket.kind {
            Kind::Open => ("(", ")"),
            Kind::OpenList => ("[", "]"),
            Kind::OpenCurly => ("{", "}"),
            _ => ("{|", "||text|}"),
        };
        let said = say(bracket.range(), format!("this `{open}` is never closed"));
        match self.token.kind {
            kind if kind.closes() => {
                let found = self.show(self.token);
                let message = format!("this `{open}` is still open at the next `{found}`");
                Explanation { message, ..said }.help(format!("close it with `{close}`"))
            }
            Kind::End => said.help(format!("add `{close}` before the dot that ends the clause")),
            _ => said.help(format!("add the missing `{close}`")),
        }
    }

    fn after_tail(&self) -> Explanation {
        let message = match self.token.kind {
            Kind::Bar => "a list can have only one `|`",
            _ => "only one term, the rest of the list, can follow `|`",
        };
        say(self.token.range(), message).help("put the elements first, with commas: `[A, B|Rest]`")
    }

    fn term_expected(&self) -> Explanation {
        let (token, found) = (self.token, self.show(self.token));
        let Some(previous) = self.previous() else {
            return match token.kind {
                Kind::EndOfText => say(token.range(), "there is nothing to read here"),
                kind if kind.closes() => self.unbalanced(),
                _ => say(token.range(), format!("a clause cannot start with `{found}`")),
            };
        };
        let last = self.show(previous);
        let said = say(previous.range(), format!("something is missing after `{last}`"));
        match (previous.kind, token.kind) {
            (kind, end) if kind.opens() && end.ends() => self.unbalanced(),
            (Kind::Comma, Kind::Comma) => {
                say(token.range(), "there are two commas in a row").help("remove one")
            }
            (Kind::Comma, Kind::EndOfText) if self.setting == Setting::File => {
                said.help("if the clause ends here, put a dot in place of the comma")
            }
            (Kind::Comma, _) => said.help("remove the comma, or add what should follow it"),
            (Kind::Bar, Kind::CloseList) => said.help("name the rest of the list, as in `[H|T]`"),
            (Kind::OpenList, Kind::Bar) => {
                said.help("an element must come before `|`, as in `[H|T]`")
            }
            (Kind::Name, _) if last == ":-" => {
                said.help("add a goal, or leave out `:-` to state a fact")
            }
            (_, Kind::EndOfText) => said,
            _ => said.help(format!("a term must come before `{found}`")),
        }
    }

    fn operator_expected(&self, previous: Token) -> Explanation {
        let token = self.token;
        let (last, found) = (self.show(previous), self.show(token));
        let both = previous.start..token.end;
        let on_new_line = self.text[previous.end..token.start].contains('\n');
        let is_word_token = |token: Token| self.word(token).starts_with(is_word);
        let is_name = previous.kind == Kind::QuotedName
            || previous.kind == Kind::Name && is_word_token(previous);
        if token.kind == Kind::EndOfText {
            self.missing_dot(previous, token.start)
        } else if self.starts_clause(token) && self.bracket.is_none() {
            self.missing_dot(previous, token.start)
        } else if self.starts_clause(token)
            && self.before.iter().any(|earlier| earlier.kind.opens())
            && !self.closes_later()
        {
            self.unbalanced().resume(token.start)
        } else if let Some(said) = self.inner_quote().or_else(|| self.stray_dot(previous)) {
            said
        } else if on_new_line && token.kind.starts_term() && !self.is_unknown_symbol(token) {
            say(previous.range(), "a comma is missing at the end of this line").help(
                match self.bracket {
                    Some(_) => format!("put `,` after `{last}`"),
                    None => format!("put `,` after `{last}`, or `.` if the clause ends here"),
                },
            )
        } else if let Some((word, help)) = [previous, token]
            .into_iter()
            .find_map(|word| Some((word, foreign_word(self.word(word))?)))
        {
            say(word.range(), format!("`{}` is not an operator in Prolog", self.show(word)))
                .help(help)
        } else if token.kind == Kind::Open
            && previous.kind == Kind::Variable
            && previous.touches(token)
        {
            say(previous.range(), format!("`{last}` is a variable, so it cannot take arguments")).help(format!(
                "start a name with a lower-case letter, not a capital; to call a variable, write `call({last}, ...)`"
            ))
        } else if token.kind == Kind::Open && is_name {
            say(both, format!("there is a space between `{last}` and its `(`"))
                .help(format!("remove the space: `{last}(...)`"))
        } else if token.kind == Kind::OpenList && is_name && previous.touches(token) {
            say(both, format!("the arguments of `{last}` need round brackets"))
                .help(format!("write `{last}(...)`, or `{last}([...])` to pass a list"))
        } else if previous.kind.is_number() && previous.touches(token) && is_word_token(token) {
            say(both, format!("`{last}{found}` is neither a number nor a name"))
                .help("put a name that starts with a digit in single quotes; multiply with `*`")
        } else if self.is_unknown_symbol(token) {
            self.unknown_operator()
        } else {
            let said = say(
                both,
                format!("a comma or an operator is missing between `{last}` and `{found}`"),
            );
            if is_name && token.kind == Kind::Name && self.next.kind.starts_term()
                || token.kind == Kind::Name && self.next.kind == Kind::Variable
            {
                said.help(format!("if `{found}` is meant as an operator, declare it first: `:- op(700, xfx, {found}).`"))
            } else if is_word_token(previous) && is_word_token(token) {
                said.help(format!(
                    "if this is one name, put it in single quotes: `'{last} {found}'`"
                ))
            } else {
                said
            }
        }
    }

    /// Whether the rest of the clause closes the open bracket, so that only a comma is missing.
    fn closes_later(&self) -> bool {
        let (mut lexer, mut depth) = (Lexer::new(self.text, self.token.start), 1);
        let mut previous = self.token;
        while depth > 0 {
            let token = lexer.token();
            let again =
                token != self.token && previous.kind != Kind::Comma && self.starts_clause(token);
            if token.kind.ends() || again {
                return false;
            }
            depth += i64::from(token.kind.opens()) - i64::from(token.kind.closes());
            previous = token;
        }
        true
    }

    fn stray_dot(&self, previous: Token) -> Option<Explanation> {
        let is_dot = |token| self.word(token) == ".";
        if is_dot(previous) && self.token.kind.is_number() {
            let said = say(previous.start..self.token.end, "a number cannot start with a dot");
            return Some(said.help(format!("write `0.{}`", self.show(self.token))));
        }
        let dot = Some(self.token).filter(|token| token.kind == Kind::Name)?;
        if self.bracket.is_none() && (is_dot(dot) || self.word(dot).starts_with("./*")) {
            let said =
                say(dot.start..dot.start + 1, "the dot that ends a clause needs a space after it");
            return Some(said.help("add a space or a new line").resume(dot.start + 1));
        }
        is_dot(dot).then(|| {
            say(dot.range(), "a dot cannot stand here")
                .help("part arguments with commas, and put a name that has a dot in single quotes")
        })
    }

    fn is_unknown_symbol(&self, token: Token) -> bool {
        let word = self.word(token);
        token.kind == Kind::Name && word.starts_with(is_symbol) && !self.ops.is_op(Atom::new(word))
    }

    fn unknown_operator(&self) -> Explanation {
        let word = self.show(self.token);
        let mut halves = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
        let run_together = halves.find(|(left, right)| {
            self.ops.infix(Atom::new(left)).is_some() && self.ops.prefix(Atom::new(right)).is_some()
        });
        say(self.token.range(), format!("`{word}` is not an operator")).help(match run_together {
            Some((left, right)) => format!("put a space between `{left}` and `{right}`"),
            None if word.starts_with('#') && word.len() > 1 => {
                "it needs `:- use_module(library(clpfd)).` earlier in the file".into()
            }
            None => format!("put it in quotes if it is part of a name, or declare it first: `:- op(700, xfx, {word}).`"),
        })
    }
}
