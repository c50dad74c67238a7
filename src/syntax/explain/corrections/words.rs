//! Corrections within a token or two: comments, operators and keywords of other languages, quotes
//! and escapes.

use super::Correction;
use crate::syntax::escape::scan_quoted;
use crate::syntax::explain::BrokenClause;
use crate::syntax::explain::foreign::{foreign_operator, lookalike};
use crate::syntax::explain::recover::is_open_quote;
use crate::syntax::lexer::{Bad, Kind, Lexer, Token, line_length};
use crate::term::Atom;
use crate::term::chars::is_word;

impl BrokenClause<'_> {
    fn rest_of_line(&self, at: usize) -> &str {
        &self.text[at..at + line_length(&self.text[at..])]
    }

    pub(super) fn comment_correction(&self) -> Option<Correction> {
        let tokens: Vec<_> = self.tokens_so_far().collect();
        let first = tokens[0].start;
        for (open, close) in
            [("(*", "*)"), ("<!--", "-->"), ("{-", "-}"), ("\"\"\"", "\"\"\""), ("\\*", "*\\")]
        {
            if let Some(length) =
                self.text[first..].strip_prefix(open).and_then(|it| it.find(close))
            {
                let end = first + open.len() + length;
                let correction = Correction::new(
                    "write a comment between `/*` and `*/`",
                    first..first + open.len(),
                    "/*",
                );
                return Some(correction.and(end..end + close.len(), "*/"));
            }
        }
        if self.word(tokens[0]) == "*/" {
            return Some(self.remove(tokens[0]));
        }
        tokens.iter().enumerate().find_map(|(at, &token)| {
            let (line, word) = (self.rest_of_line(token.start), self.word(token));
            let mark = ["//", "--", "#", ";"].into_iter().find(|mark| word.starts_with(mark))?;
            let after_joint =
                at > 0 && (tokens[at - 1].kind == Kind::Comma || self.is_neck(tokens[at - 1]));
            let length = line.len() - line.trim_start_matches(&mark[..1]).len();
            let is_sign = word == "-->"
                || mark == "#" && word.len() > length && word.contains(['=', '<', '>', '\\']);
            let opens = at == 0 || mark != ";" && (after_joint || self.indent(token).is_some());
            (opens && !is_sign).then(|| {
                Correction::new("start a comment with `%`", token.start..token.start + length, "%")
            })
        })
    }

    pub(super) fn lookalike_correction(&self) -> Option<Correction> {
        let names = self
            .tokens_so_far()
            .filter(|it| matches!(it.kind, Kind::Name | Kind::Bad(Bad::Character)));
        let mut names = names.filter(|&name| !self.ops.is_op(Atom::new(self.word(name))));
        let (at, c, plain) = names.find_map(|name| {
            self.word(name)
                .char_indices()
                .find_map(|(at, c)| Some((name.start + at, c, lookalike(c)?.1)))
        })?;
        let (range, line) = (at..at + c.len_utf8(), self.rest_of_line(at + c.len_utf8()));
        if !matches!(plain, "'" | "\"") {
            let needs_space = plain == "." && !line.is_empty() && !line.starts_with(' ');
            return Some(self.replace(range, if needs_space { ". " } else { plain }));
        }
        let is_quote = |c: char| lookalike(c).map_or(plain.starts_with(c), |it| it.1 == plain);
        let closes = |&(at, c): &(usize, char)| {
            is_quote(c) && !line[at + c.len_utf8()..].starts_with(is_word)
        };
        let (offset, closer) = line.char_indices().find(closes)?;
        let end = range.end + offset;
        Some(
            Correction::new("write straight quotes", range, plain)
                .and(end..end + closer.len_utf8(), plain),
        )
    }

    /// For `'it's'` and for `o'neil`.
    pub(super) fn apostrophe_correction(&self) -> Option<Correction> {
        let previous = self.previous().filter(|previous| previous.touches(self.token))?;
        let word = self.word(self.token);
        if previous.kind == Kind::QuotedName && word.starts_with(is_word) {
            let at = previous.end;
            return Some(Correction::new("double a quote inside quotes", at..at, "'"));
        }
        let rest = word
            .strip_prefix('\'')
            .filter(|_| self.is_name(previous) && previous.kind == Kind::Name)?;
        let (tail, after) = rest.split_at(rest.find(|c| !is_word(c)).unwrap_or(rest.len()));
        let range = previous.start..self.token.start + 1 + tail.len();
        let ends = !tail.is_empty() && after.starts_with([',', ')', ']']);
        ends.then(|| self.replace(range, &format!("'{}''{tail}'", self.word(previous))))
    }

    pub(super) fn escape_correction(&self) -> Option<Correction> {
        let word = self.word(self.token);
        scan_quoted(Some(word).filter(|_| self.token.kind == Kind::Bad(Bad::Escape))?).bad_escape?;
        // If one backslash is not a valid escape, as in a Windows path, assume that none is meant
        // as an escape.
        let edits = word.match_indices('\\').map(|(at, _)| self.token.start + at);
        let edits = edits.map(|at| (at..at, "\\".to_string())).collect();
        (!word.contains("\\\\"))
            .then(|| Correction { message: "write `\\\\` for a backslash".into(), edits })
    }

    /// Each place on its line at which an open quote may have been meant to close.
    pub(super) fn quote_corrections(&self) -> Vec<Correction> {
        let Some(quote) = self.tokens_so_far().find(|&token| is_open_quote(self.text, token))
        else {
            return Vec::new();
        };
        let spans_lines = |it: &Token| it.kind.is_quoted() && self.word(*it).contains('\n');
        if self.before.iter().any(|it| it.start < quote.start && spans_lines(it)) {
            // The quote that is really open may be that earlier one.
            return vec![Correction::new("", quote.start..quote.start, "")];
        }
        // A quote that is missing makes the later ones of its line pair up wrongly.
        let line_start = self.text[..quote.start].rfind('\n').map_or(0, |at| at + 1);
        let on_line =
            self.tokens_so_far().filter(|it| it.start >= line_start && it.start <= quote.start);
        let mut corrections = Vec::new();
        for open in on_line.filter(|&it| it.kind.is_quoted() || it == quote) {
            let (mark, line) = self.rest_of_line(open.start).split_at(1);
            let mut depth = 0;
            for (at, c) in line.char_indices().take_while(|&(_, c)| !mark.starts_with(c)) {
                let at = open.start + 1 + at;
                if lookalike(c).map_or(matches!(c, '\'' | '"'), |it| it.1 == mark) {
                    corrections.push(self.replace(at..at + c.len_utf8(), mark));
                } else if depth == 0
                    && matches!(c, ')' | ']' | ',')
                    && !self.text[..at].ends_with(['\'', '"', '’', '”'])
                {
                    corrections.push(Correction::new(
                        format!("add the closing `{mark}`"),
                        at..at,
                        mark,
                    ));
                }
                depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
                if depth < 0 {
                    break;
                }
            }
        }
        corrections
    }

    /// Whether the goal in which a token stands does arithmetic.
    fn in_arithmetic(&self, token: Token) -> bool {
        let parts = |it: &Token| {
            it.kind == Kind::Comma || it.kind.ends() || matches!(self.word(*it), ";" | "->" | ":-")
        };
        let mut lexer = Lexer::new(self.text, token.end);
        let after = std::iter::repeat_with(|| lexer.token()).take_while(|it| !parts(it));
        let before = self.before.iter().rev().copied().take_while(|it| !parts(it));
        before.chain(after).any(|it| {
            matches!(self.word(it), "+" | "-" | "*" | "/" | "//" | "mod" | "rem" | "abs" | "**")
        })
    }

    pub(super) fn operator_correction(&self) -> Option<Correction> {
        let pairs =
            [self.previous().map(|previous| (previous, self.token)), Some((self.token, self.next))];
        let joined = pairs.into_iter().flatten().filter(|(left, right)| left.touches(*right));
        let alone = [Some(self.token), self.previous()].into_iter().flatten().map(Token::range);
        let mut ranges = joined.map(|(left, right)| left.start..right.end).chain(alone);
        let at_top = self.bracket.is_none() && !self.has_neck();
        let known = ranges.find_map(|range| {
            let new = match &self.text[range.clone()] {
                "<=" if !at_top => "=<",
                "=>" if !at_top && self.line_starts_clause().is_none() => ">=",
                "!==" => "\\==",
                "!=" | "<>" | "/=" | "=/=" | "~=" | "=!" if self.in_arithmetic(self.token) => {
                    "=\\="
                }
                "!=" | "<>" | "/=" | "=/=" | "~=" | "=!" => "\\=",
                "===" if self.in_arithmetic(self.token) => "=:=",
                "===" => "==",
                "&&" | "&" => ",",
                "||" => ";",
                "<-" | "-:" | "::-" | ":--" | "<=" | ":_" if at_top => ":-",
                "/+" => "\\+",
                _ => return None,
            };
            let from = if new == "," {
                self.text[..range.start].trim_end_matches(' ').len()
            } else {
                range.start
            };
            Some(self.replace(from..range.end, new))
        });
        known.or_else(|| {
            let token = [Some(self.token), self.previous()]
                .into_iter()
                .flatten()
                .find(|&it| self.is_unknown_symbol(it))?;
            let word = Some(self.word(token))
                .filter(|&word| word == "<-" || foreign_operator(word).is_none())?;
            let (left, right) = self.split_operators(word)?;
            let at = token.start + left.len();
            Some(Correction::new(
                format!("put a space between `{left}` and `{right}`"),
                at..at,
                " ",
            ))
        })
    }

    pub(super) fn keyword_correction(&self) -> Option<Correction> {
        let in_body = self.has_neck();
        if let Some(not) = self.previous().filter(|&it| matches!(self.word(it), "not" | "NOT")) {
            return Some(self.replace(not.range(), "\\+"));
        }
        let (range, previous) = (self.token.range(), self.previous()?);
        Some(match self.word(self.token) {
            "and" | "AND" if in_body => self.replace(previous.end..range.end, ","),
            "or" | "OR" if in_body => self.replace(range, ";"),
            "if" | "IF" if !in_body && self.bracket.is_none() => self.replace(range, ":-"),
            "IS" | "Is" => self.replace(range, "is"),
            "MOD" | "Mod" => self.replace(range, "mod"),
            _ => return None,
        })
    }
}
