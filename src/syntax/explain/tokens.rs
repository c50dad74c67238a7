//! Errors within one token: quotes, comments, escapes, and characters that look like others.

use super::foreign::{foreign_operator, lookalike};
use super::recover::{absorbs_dot, is_open_quote};
use super::{BrokenClause, Explanation, error_at};
use crate::syntax::escape::scan_quoted;
use crate::syntax::lexer::{Bad, Kind, Token, line_length};
use crate::syntax::number::BadNumber;
use crate::syntax::parser::Problem;
use crate::term::Atom;
use crate::term::chars::is_word;

impl BrokenClause<'_> {
    pub(super) fn foreign_comment(&self) -> Option<Explanation> {
        let opens = |token: Token| {
            let word = self.word(token);
            let is_mark = word.starts_with("//") || matches!(word, "#" | "##" | "--");
            is_mark && (self.before.first() == Some(&token) || self.indent(token).is_some())
        };
        let line_start = self.before.first().copied().filter(|&first| opens(first));
        let mark = line_start.or_else(|| self.previous().filter(|&previous| opens(previous)))?;
        let explanation =
            error_at(mark.range(), format!("`{}` does not start a comment", self.show(mark)))
                .help("a comment starts with `%`, or stands between `/*` and `*/`");
        let line_end = mark.start + line_length(&self.text[mark.start..]);
        Some(explanation.resume(line_start.map_or(0, |_| line_end)))
    }

    pub(super) fn stray_comment_end(&self) -> Option<Explanation> {
        let end =
            self.previous().into_iter().chain([self.token]).find(|&t| self.word(t) == "*/")?;
        let explanation =
            error_at(end.range(), "this `*/` closes no comment").help("remove it, or add its `/*`");
        Some(explanation.resume(if self.before.first() == Some(&end) { end.end } else { 0 }))
    }

    pub(super) fn lookalike(&self) -> Option<Explanation> {
        self.tokens_so_far().filter(|token| token.kind == Kind::Name).find_map(|token| {
            let word = self.word(token);
            let (at, c, (what, plain)) =
                word.char_indices().find_map(|(at, c)| Some((at, c, lookalike(c)?)))?;
            let range = token.start + at..token.start + at + c.len_utf8();
            (!self.ops.is_op(Atom::new(word))).then(|| {
                error_at(range, format!("`{c}` is {what}, which Prolog does not understand"))
                    .help(format!("type `{plain}` instead; word processors and slides swap these"))
            })
        })
    }

    pub(super) fn open_quote(&self) -> Option<Explanation> {
        let quote = self.tokens_so_far().find(|&token| is_open_quote(self.text, token))?;
        let mark = &self.word(quote)[..1];
        let line = &self.word(quote)[..line_length(self.word(quote))];
        let ahead = &self.text[..quote.start];
        let apostrophe = mark == "'" && ahead.ends_with(is_word);
        // In `'it's'`, the quote that stays open is the third.
        if apostrophe && let Some(explanation) = self.inner_quote() {
            return Some(explanation);
        }
        let explanation =
            error_at(quote.start..quote.start + line.len(), "this quote is not closed on its line");
        Some(explanation.help(if apostrophe {
            "a name with an apostrophe needs quotes, and the apostrophe doubled: `'o''clock'`"
                .into()
        } else if line.contains(&format!("\\{mark}")) {
            format!("`\\{mark}` does not close it; write `\\\\` for a backslash")
        } else {
            format!("add the closing `{mark}`")
        }))
    }

    /// A quote inside quotes, which ends them early.
    pub(super) fn inner_quote(&self) -> Option<Explanation> {
        let quoted = self.previous().filter(|previous| previous.kind.is_quoted())?;
        let mark = &self.word(quoted)[..1];
        let is_text = matches!(self.token.kind, Kind::Name | Kind::Variable);
        (quoted.touches(self.token) && is_text && self.word(self.token).starts_with(is_word)).then(
            || {
                error_at(quoted.end - 1..quoted.end, "this quote ends the quoted text too early")
                    .help(format!("inside quotes, write it as `\\{mark}`"))
            },
        )
    }

    pub(super) fn bad_token(&self) -> Option<Explanation> {
        let Kind::Bad(bad) = self.token.kind else { return None };
        let (start, word) = (self.token.start, self.word(self.token));
        let here = |message: &str| error_at(self.token.range(), message);
        Some(match bad {
            Bad::OpenComment => error_at(start..start + 2, "this comment is never closed").help(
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
                error_at(
                    escape.range(),
                    format!("`{}` is not an escape sequence", self.show(escape)),
                )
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
    pub(super) fn foreign_operator(&self) -> Option<Explanation> {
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
            Some(error_at(range, message).help(help))
        })
    }

    pub(super) fn absorbed_dot(&self) -> Option<Explanation> {
        let name = self.tokens_so_far().find(|&token| absorbs_dot(self.text, token))?;
        let explanation = error_at(
            name.range(),
            format!("`{}` is read as one name, so no dot ends this clause", self.show(name)),
        );
        Some(explanation.help(match self.word(name).trim_matches('.') {
            "" => "end the clause with a single dot",
            _ => "put a space before the dot",
        }))
    }
}
