//! Errors where two terms meet with nothing to join them: a dot, a comma or an operator is missing.

use super::foreign::foreign_word;
use super::{BrokenClause, Explanation, error_at};
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::term::Atom;
use crate::term::chars::{is_symbol, is_word};

impl BrokenClause<'_> {
    pub(super) fn operator_expected(&self, previous: Token) -> Explanation {
        let cause = self.unfinished_clause(previous).or_else(|| self.inner_quote());
        let cause = cause.or_else(|| self.stray_dot(previous));
        let cause = cause.or_else(|| self.unknown_directive(previous));
        let cause = cause.or_else(|| self.unfinished_line(previous));
        let cause = cause.or_else(|| self.foreign_word(previous));
        let cause = cause.or_else(|| self.misplaced_arguments(previous));
        cause
            .or_else(|| self.unknown_symbols(previous))
            .unwrap_or_else(|| self.adjacent_terms(previous))
    }

    fn unfinished_clause(&self, previous: Token) -> Option<Explanation> {
        let next = self.token.start;
        if self.token.kind != Kind::EndOfText && !self.starts_clause(self.token) {
            None
        } else if self.bracket.is_none() {
            Some(self.missing_dot(previous, next))
        } else {
            (!self.closes_later()).then(|| self.unbalanced().resume(next))
        }
    }

    fn unknown_directive(&self, name: Token) -> Option<Explanation> {
        let [neck, _] = self.before[..] else { return None };
        let is_operand = self.token.kind != Kind::Open && !self.is_unknown_symbol(self.token);
        let word = self.show(name);
        (self.word(neck) == ":-" && self.is_name(name) && is_operand).then(|| {
            error_at(name.range(), format!("`{word}` is not an operator")).help(format!(
                "write `:- {word}(...).`, or first load the library that declares it"
            ))
        })
    }

    fn unfinished_line(&self, previous: Token) -> Option<Explanation> {
        let on_new_line = self.text[previous.end..self.token.start].contains('\n');
        if !on_new_line || self.is_unknown_symbol(self.token) {
            return None;
        }
        let last = self.show(previous);
        let (missing, help) = match self.bracket {
            Some(_) => ("a comma", format!("put `,` after `{last}`")),
            None if self.has_neck() => {
                ("a comma", format!("put `,` after `{last}`, or `.` if the clause ends here"))
            }
            None => ("a dot", format!("put `.` after `{last}`, or `:-` if a body follows")),
        };
        Some(
            error_at(previous.range(), format!("{missing} is missing at the end of this line"))
                .help(help),
        )
    }

    fn foreign_word(&self, previous: Token) -> Option<Explanation> {
        [previous, self.token].into_iter().find_map(|token| {
            let (word, help) = (self.word(token), foreign_word(self.word(token))?);
            Some(
                error_at(token.range(), format!("`{word}` is not an operator in Prolog"))
                    .help(help),
            )
        })
    }

    fn misplaced_arguments(&self, name: Token) -> Option<Explanation> {
        let (word, both) = (self.show(name), name.start..self.token.end);
        let touches = name.touches(self.token);
        Some(match self.token.kind {
            Kind::Open if name.kind == Kind::Variable && touches => {
                let message = format!("`{word}` is a variable, so it cannot take arguments");
                error_at(name.range(), message).help(format!(
                    "start a name with a lower-case letter, not a capital; \
                     to call a variable, write `call({word}, ...)`"
                ))
            }
            Kind::Open if self.is_name(name) => {
                error_at(both, format!("there is a space between `{word}` and its `(`"))
                    .help(format!("remove the space: `{word}(...)`"))
            }
            Kind::OpenList if self.is_name(name) && touches => {
                error_at(both, format!("the arguments of `{word}` need round brackets"))
                    .help(format!("write `{word}(...)`, or `{word}([...])` to pass a list"))
            }
            _ => return None,
        })
    }

    fn adjacent_terms(&self, previous: Token) -> Explanation {
        let (last, found) = (self.show(previous), self.show(self.token));
        let both = previous.start..self.token.end;
        let is_word = |token| self.word(token).starts_with(is_word);
        if previous.kind.is_number() && previous.touches(self.token) && is_word(self.token) {
            return error_at(both, format!("`{last}{found}` is neither a number nor a name"))
                .help("put a name that starts with a digit in single quotes; multiply with `*`");
        }
        let explanation = error_at(
            both,
            format!("a comma or an operator is missing between `{last}` and `{found}`"),
        );
        let between_terms = self.next.kind.starts_term() && !self.token.touches(self.next);
        if self.token.kind == Kind::Name && between_terms && !self.is_neck(self.next) {
            explanation.help(format!(
                "to use `{found}` as an operator, declare it: `:- op(700, xfx, {found}).`"
            ))
        } else if is_word(previous) && is_word(self.token) {
            explanation
                .help(format!("if this is one name, put it in single quotes: `'{last} {found}'`"))
        } else {
            explanation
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
            let explanation =
                error_at(previous.start..self.token.end, "a number cannot start with a dot");
            return Some(explanation.help(format!("write `0.{}`", self.show(self.token))));
        }
        let dot = Some(self.token).filter(|token| token.kind == Kind::Name)?;
        if self.bracket.is_none() && (is_dot(dot) || self.word(dot).starts_with("./*")) {
            let explanation = error_at(
                dot.start..dot.start + 1,
                "the dot that ends a clause needs a space after it",
            );
            return Some(explanation.help("add a space or a new line").resume(dot.start + 1));
        }
        is_dot(dot).then(|| {
            error_at(dot.range(), "a dot cannot stand here")
                .help("part arguments with commas, and put a name that has a dot in single quotes")
        })
    }

    pub(super) fn is_unknown_symbol(&self, token: Token) -> bool {
        let word = self.word(token);
        token.kind == Kind::Name && word.starts_with(is_symbol) && !self.ops.is_op(Atom::new(word))
    }

    /// The infix and the prefix operator that a run of symbols is made of.
    pub(super) fn split_operators<'w>(&self, word: &'w str) -> Option<(&'w str, &'w str)> {
        let mut halves = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
        halves.find(|(left, right)| {
            self.ops.infix(Atom::new(left)).is_some() && self.ops.prefix(Atom::new(right)).is_some()
        })
    }

    fn unknown_symbols(&self, previous: Token) -> Option<Explanation> {
        let token = [self.token, previous].into_iter().find(|&t| self.is_unknown_symbol(t))?;
        let word = self.show(token);
        let declaration = if token == previous { "200, fy" } else { "700, xfx" };
        let help = match self.split_operators(&word) {
            Some((left, right)) => format!("put a space between `{left}` and `{right}`"),
            None if word.starts_with('#') && word.len() > 1 => {
                "it needs `:- use_module(library(clpfd)).` earlier in the file".into()
            }
            None => format!(
                "put a name that has it in quotes, or declare it: `:- op({declaration}, {word}).`"
            ),
        };
        Some(error_at(token.range(), format!("`{word}` is not an operator")).help(help))
    }
}
