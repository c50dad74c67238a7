//! Corrections of punctuation: dots, commas, and the opening bracket after a name.

use super::Correction;
use crate::syntax::explain::BrokenClause;
use crate::syntax::explain::recover::{absorbs_dot, clause_end};
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::syntax::parser::Problem;
use crate::term::chars::is_word;

impl BrokenClause<'_> {
    pub(super) fn dot_correction(&self) -> Option<Correction> {
        if let Some(name) = self.tokens_so_far().find(|&token| absorbs_dot(self.text, token)) {
            let dot = name.end - 1;
            return Some(match self.word(name).trim_matches('.') {
                "" => self.replace(name.range(), "."),
                _ => Correction::new("put a space before the dot", dot..dot, " "),
            });
        }
        let (previous, at) = (self.previous()?, self.token.start);
        if self.word(previous) == "." && previous.touches(self.token) && self.token.kind.is_number()
        {
            return Some(Correction::new(
                "start the number with `0`",
                previous.start..previous.start,
                "0",
            ));
        }
        let is_dot = self.word(self.token) == "." || self.word(self.token).starts_with("./*");
        (is_dot
            && self.token.kind == Kind::Name
            && self.bracket.is_none()
            && previous.kind.closes())
        .then(|| Correction::new("put a space after the dot", at + 1..at + 1, " "))
    }

    pub(super) fn arguments_correction(&self) -> Option<Correction> {
        let name = self.previous().filter(|_| self.problem == Problem::OperatorExpected)?;
        let (word, open) = (self.word(name), self.token);
        if name.kind.is_number() && name.touches(open) {
            return match open.kind {
                Kind::Variable | Kind::Open if self.has_neck() => Some(self.put_after(name, "*")),
                Kind::Name if self.word(open).len() > 1 && self.is_name(open) => Some(
                    self.replace(name.start..open.end, &format!("'{word}{}'", self.word(open))),
                ),
                _ => None,
            };
        } else if open.kind != Kind::Open {
            return None;
        } else if self.is_name(name) && !self.text[name.end..open.start].contains(['\n', '%', '*'])
        {
            return Some(Correction::new(
                format!("remove the space after `{}`", self.show(name)),
                name.end..open.start,
                "",
            ));
        } else if name.kind != Kind::Variable || !name.touches(open) {
            return None;
        }
        let earlier = &self.before[..self.before.len() - 1];
        if earlier.iter().any(|&token| self.word(token) == word) {
            return self
                .has_neck()
                .then(|| self.replace(name.start..open.end, &format!("call({word}, ")));
        }
        let first = word.chars().next().filter(|first| first.is_uppercase())?;
        let lower = match word.chars().any(char::is_lowercase) {
            true => first.to_lowercase().chain(word.chars().skip(1)).collect(),
            false => word.to_lowercase(),
        };
        Some(self.replace(name.range(), &lower))
    }

    /// A comma, a semicolon, a neck or a dot with nothing on one side of it.
    pub(super) fn surplus_correction(&self) -> Option<Correction> {
        let Some(previous) = self.previous() else {
            return matches!(self.token.kind, Kind::End | Kind::Comma)
                .then(|| self.remove(self.token));
        };
        let at_end = self.token.kind == Kind::EndOfText && self.bracket.is_none();
        Some(match (self.word(previous), self.token.kind) {
            ("," | ";", _) if at_end => self.replace(previous.range(), "."),
            ("," | ";" | ":-", Kind::End) if self.bracket.is_none() => {
                let from = self.before.iter().rev().nth(1)?.end;
                let is_blank = |range: std::ops::Range<usize>| self.text[range].trim().is_empty();
                let whole =
                    is_blank(from..previous.start) && is_blank(previous.end..self.token.start);
                let range = if whole { from..self.token.start } else { previous.range() };
                Correction::new(self.remove(previous).message, range, "")
            }
            (",", Kind::CloseList | Kind::Bar) => self.remove(previous),
            ("," | ":-" | "-->" | "->" | ";", Kind::Comma) => self.remove(self.token),
            _ => return None,
        })
    }

    /// A chained comparison, such as `A < B < C`.
    pub(super) fn chain_correction(&self) -> Option<Correction> {
        let [.., first, middle] = self.before[..] else { return None };
        let orders = |token| matches!(self.word(token), "<" | ">" | "=<" | ">=");
        let again = format!(", {}", self.word(middle));
        (orders(first) && orders(self.token) && middle.kind == Kind::Variable)
            .then(|| Correction::new("write two comparisons", middle.end..middle.end, again))
    }

    /// A clause that lacks its dot, or has something else in place of it.
    pub(super) fn ending_correction(&self) -> Option<Correction> {
        let at = match self.problem {
            _ if self.bracket.is_some() => return None,
            Problem::Clash { .. }
                if self.is_neck(self.token) && !self.starts_clause(self.token) =>
            {
                self.line_starts_clause()?
            }
            _ if self.token.kind == Kind::EndOfText || self.starts_clause(self.token) => {
                self.before.len()
            }
            _ => return None,
        };
        let last = self.before[at.checked_sub(1)?];
        if matches!(self.word(last), "," | ";") {
            return Some(self.replace(last.range(), "."));
        }
        // If the body's goals are not indented either, the layout does not show where the clause
        // ends.
        let flat = self.line_starts_clause().is_some()
            && self.has_neck()
            && self.token.kind != Kind::EndOfText;
        (!flat || at < self.before.len() || self.rest().any(|it| self.is_neck(it)))
            .then(|| self.put_after(last, "."))
    }

    /// The tokens from the one at fault to the end of the clause.
    pub(super) fn rest(&self) -> impl Iterator<Item = Token> {
        let end = clause_end(self.text, self.token.start);
        let mut lexer = Lexer::new(self.text, self.token.start);
        std::iter::repeat_with(move || lexer.token())
            .take_while(move |it| it.start < end && it.kind != Kind::EndOfText)
    }

    /// The token before two terms that stand side by side.
    fn before_gap(&self) -> Option<Token> {
        let starts = self.token.kind.starts_term()
            && (self.token.kind != Kind::Name
                || self.is_name(self.token)
                || matches!(self.word(self.token), "!" | "\\+"));
        self.previous().filter(|_| self.problem == Problem::OperatorExpected && starts)
    }

    /// Inserts a comma where nothing else can be meant: between the lines of a body or a list, or
    /// between numbers.
    pub(super) fn comma_correction(&self) -> Option<Correction> {
        let previous = self.before_gap()?;
        let between_lines = self.indent(self.token).is_some()
            && (!self.starts_clause(self.token) || self.bracket.is_none());
        let in_list = self.bracket.is_some_and(|bracket| bracket.kind == Kind::OpenList);
        let is_item = |token: Token| !self.is_name(token) && token.kind != Kind::Variable;
        let certain = between_lines && (self.has_neck() || self.bracket.is_some())
            || in_list && is_item(previous) && is_item(self.token);
        certain.then(|| self.put_after(previous, ","))
    }

    /// The candidates for what is missing between two terms, or for a comma before a closing
    /// bracket.
    pub(super) fn gap_corrections(&self) -> Vec<Correction> {
        if let Some(comma) =
            self.previous().filter(|it| it.kind == Kind::Comma && self.token.kind == Kind::Close)
        {
            return vec![self.remove(comma), self.put_after(comma, " _")];
        }
        let Some(previous) = self.before_gap() else { return Vec::new() };
        let are_words = [previous, self.token].iter().all(|&it| self.word(it).starts_with(is_word));
        let is_call = self.next.kind == Kind::Open && self.token.touches(self.next);
        let mut corrections = vec![self.put_after(previous, ",")];
        if self.is_name(previous)
            && previous.touches(self.token)
            && self.token.kind == Kind::OpenList
        {
            let mut depth = 0;
            let close = self.rest().find(|it| {
                depth += i32::from(it.kind.opens()) - i32::from(it.kind.closes());
                depth == 0
            });
            let round = |close: Token| {
                Correction::new("put arguments in round brackets", self.token.range(), "(")
                    .and(close.range(), ")")
            };
            let wrapped =
                |close: Token| self.put_after(previous, "(").and(close.end..close.end, ")");
            return close.map_or_else(Vec::new, |close| vec![round(close), wrapped(close)]);
        } else if self.bracket.is_none() && !self.has_neck() && previous.kind == Kind::Close {
            let is_sibling =
                self.before.first().is_some_and(|&first| self.word(first) == self.word(self.token));
            corrections.push(self.put_after(
                previous,
                if is_sibling && !self.before.iter().any(|it| it.kind == Kind::Variable) {
                    "."
                } else {
                    " :-"
                },
            ));
        } else if self.bracket.is_none() && self.rest().any(|it| self.is_neck(it)) {
            corrections.push(self.put_after(previous, "."));
        } else if are_words && !is_call && self.is_name(previous) {
            let both = previous.start..self.token.end;
            corrections.push(self.replace(both.clone(), &format!("'{}'", &self.text[both])));
        } else if previous.kind == Kind::Variable || previous.kind.is_number() {
            // An operator could equally be missing, and it is unknown which one.
            let is_goal = is_call && self.bracket.is_none() || self.word(self.token) == "nl";
            corrections.extend(
                (!is_goal).then(|| Correction {
                    message: String::new(),
                    ..self.put_after(previous, " +")
                }),
            );
        }
        corrections
    }
}
