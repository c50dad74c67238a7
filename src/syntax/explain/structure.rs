//! Errors of structure: priorities that clash, brackets that do not match, and missing terms.

use super::{BrokenClause, Explanation, TextKind, error_at};
use crate::syntax::lexer::{Kind, Token};
use crate::term::Atom;

impl BrokenClause<'_> {
    pub(super) fn clash(&self, outer: Token, inner: Token) -> Explanation {
        if self.is_neck(self.token) {
            let starts_here = self.starts_clause(self.token).then_some(self.before.len());
            if let Some(at) = starts_here.or_else(|| self.line_starts_clause()) {
                let last = self.before[at - 1];
                let resume = self.before.get(at).unwrap_or(&self.token).start;
                if !matches!(self.word(last), "," | ";") {
                    return self.missing_dot(last, resume);
                }
                return error_at(
                    last.range(),
                    format!("this clause ends in `{}`, not in a dot", self.word(last)),
                )
                .help("the next line starts a new clause, so put `.` here")
                .resume(resume);
            } else if self.is_neck(outer) && self.is_neck(inner) {
                return error_at(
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
        let explanation = error_at(
            self.token.range(),
            format!("a term with `{b}` needs brackets to be an operand of `{a}`"),
        );
        if compares(outer) && compares(inner) {
            let (first, second) = if outer == self.token { (b, a) } else { (a, b) };
            let message = format!("`{first}` and `{second}` cannot be chained");
            return Explanation { message, ..explanation }
                .help(format!("write two goals, as in `A {first} B, B {second} C`"));
        }
        explanation.help("add brackets to show which operator applies first")
    }

    pub(super) fn unbalanced(&self) -> Explanation {
        let Some(bracket) = self.bracket else {
            return error_at(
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
        let explanation = error_at(bracket.range(), format!("this `{open}` is never closed"));
        match self.token.kind {
            kind if kind.closes() => {
                let found = self.show(self.token);
                let message = format!("this `{open}` is still open at the next `{found}`");
                Explanation { message, ..explanation }.help(format!("close it with `{close}`"))
            }
            Kind::End => {
                explanation.help(format!("add `{close}` before the dot that ends the clause"))
            }
            _ => explanation.help(format!("add the missing `{close}`")),
        }
    }

    pub(super) fn after_tail(&self) -> Explanation {
        let message = match self.token.kind {
            Kind::Bar => "a list can have only one `|`",
            _ => "only one term, the rest of the list, can follow `|`",
        };
        error_at(self.token.range(), message)
            .help("put the elements first, with commas: `[A, B|Rest]`")
    }

    pub(super) fn term_expected(&self) -> Explanation {
        let (token, found) = (self.token, self.show(self.token));
        let Some(previous) = self.previous() else {
            return match token.kind {
                Kind::EndOfText => error_at(token.range(), "there is nothing to read here"),
                kind if kind.closes() => self.unbalanced(),
                _ => error_at(token.range(), format!("a clause cannot start with `{found}`")),
            };
        };
        let last = self.show(previous);
        let explanation =
            error_at(previous.range(), format!("something is missing after `{last}`"));
        match (previous.kind, token.kind) {
            (kind, end) if kind.opens() && end.ends() => self.unbalanced(),
            (Kind::Comma, Kind::Comma) => {
                error_at(token.range(), "there are two commas in a row").help("remove one")
            }
            (Kind::Comma, Kind::EndOfText) if self.text_kind == TextKind::File => {
                explanation.help("if the clause ends here, put a dot in place of the comma")
            }
            (Kind::Comma, _) => explanation.help("remove the comma, or add what should follow it"),
            (Kind::Bar, Kind::CloseList) => {
                explanation.help("name the rest of the list, as in `[H|T]`")
            }
            (Kind::OpenList, Kind::Bar) => {
                explanation.help("an element must come before `|`, as in `[H|T]`")
            }
            (Kind::Name, _) if last == ":-" => {
                explanation.help("add a goal, or leave out `:-` to state a fact")
            }
            (_, Kind::EndOfText) => explanation,
            _ => explanation.help(format!("a term must come before `{found}`")),
        }
    }
}
