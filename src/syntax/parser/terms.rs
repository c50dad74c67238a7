//! What the parser does with a token where a term should start.

use super::{BracketKind, Expect, FEW_VARIABLES, Parsed, Parser, Problem};
use crate::syntax::DoubleQuotes;
use crate::syntax::escape::unquote;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::number::{negate, scan};
use crate::term::{Atom, Number, Term, atoms};

impl Parser<'_> {
    pub(super) fn term(&mut self, token: Token) -> Parsed<Expect> {
        let text = &self.text[token.range()];
        Ok(match token.kind {
            Kind::Name if text == "-" && token.touches(self.next) && self.next.kind.is_number() => {
                let digits = self.advance();
                let term = self.heap.number(&negate(self.number(digits)?));
                self.push(term, token.start, digits.end)
            }
            Kind::Name => return self.name(Atom::new(text), token),
            Kind::QuotedName => {
                let name = Atom::new(&unquote(text));
                if self.is_quoted_operator(name) && !matches!(name, atoms::COMMA | atoms::BAR) {
                    return self.name(name, token);
                }
                self.atom(name, token)?
            }
            Kind::Variable => {
                self.variable(token);
                self.maybe_dict(token)?
            }
            Kind::Int(_) | Kind::Number => {
                let term = self.heap.number(&self.number(token)?);
                self.push(term, token.start, token.end)
            }
            Kind::String => self.string(token, self.syntax.double_quotes)?,
            Kind::Backquoted => self.string(token, self.syntax.back_quotes)?,
            Kind::OpenList if self.next.kind == Kind::CloseList => self.empty(atoms::NIL, token)?,
            Kind::OpenCurly if self.next.kind == Kind::CloseCurly => {
                self.empty(atoms::CURLY, token)?
            }
            Kind::Open => self.open(BracketKind::Group, token, token.start),
            Kind::OpenList => self.open(BracketKind::List, token, token.start),
            Kind::OpenCurly => self.open(BracketKind::Curly, token, token.start),
            Kind::OpenQuasi => self.open(BracketKind::Quasi, token, token.start),
            _ => return Err(self.failure(Problem::TermExpected, token)),
        })
    }

    fn name(&mut self, name: Atom, token: Token) -> Parsed<Expect> {
        if !self.followed_by(token, Kind::Open)
            && !self.tags_dict(token)
            && let Some(expect) = self.name_as_operator(name, token)?
        {
            return Ok(expect);
        }
        self.atom(name, token)
    }

    /// `[]` or `{}`.
    fn empty(&mut self, name: Atom, open: Token) -> Parsed<Expect> {
        let end = self.advance().end;
        self.atom(name, Token { end, ..open })
    }

    /// An atom, or the start of a compound or a dict if a bracket follows at once.
    pub(super) fn atom(&mut self, name: Atom, token: Token) -> Parsed<Expect> {
        if !self.followed_by(token, Kind::Open) {
            self.push(Term::atom(name), token.start, token.end);
            return if token.kind.opens() { Ok(Expect::Operator) } else { self.maybe_dict(token) };
        }
        let bracket = self.advance();
        if self.next.kind != Kind::Close {
            return Ok(self.open(BracketKind::Arguments(name), bracket, token.start));
        }
        let (term, end) = (self.heap.compound(name, &[]), self.advance().end);
        Ok(self.push(term, token.start, end))
    }

    fn number(&self, token: Token) -> Parsed<Number> {
        match token.kind {
            Kind::Int(value) => Ok(Number::Int(value)),
            _ => {
                let (number, _) = scan(&self.text[token.range()]);
                number.map_err(|_| self.failure(Problem::TermExpected, token))
            }
        }
    }

    fn variable(&mut self, token: Token) {
        let name = &self.text[token.range()];
        let origin = self.origin(token.start, token.end);
        let early = self.variables.iter().take(FEW_VARIABLES).find(|(known, _)| known == name);
        let known = early.map(|(_, variable)| variable).or_else(|| self.index.get(name)).copied();
        let variable = known.unwrap_or_else(|| self.heap.var(origin));
        if known.is_none() && name != "_" {
            self.remember(name, variable);
        }
        self.push_operand(variable.at(origin), token.start, token.end);
    }

    pub(super) fn remember(&mut self, name: &str, variable: Term) {
        if self.variables.len() >= FEW_VARIABLES {
            self.index.insert(name.into(), variable);
        }
        self.variables.push((name.into(), variable));
    }

    fn string(&mut self, token: Token, meaning: DoubleQuotes) -> Parsed<Expect> {
        if matches!(meaning, DoubleQuotes::Codes | DoubleQuotes::Chars) {
            self.charge_memory(token.range().len(), token)?;
        }
        let text = unquote(&self.text[token.range()]);
        let origin = self.origin(token.start, token.end);
        let mut list = |element: fn(char) -> Term| {
            let cons = |tail: Term, c| self.heap.cons(element(c).at(origin), tail.at(origin));
            text.chars().rev().fold(Term::NIL, cons)
        };
        let term = match meaning {
            DoubleQuotes::Codes => list(|c| Term::small(c as i32)),
            DoubleQuotes::Chars => list(|c| Term::named(c.encode_utf8(&mut [0; 4]))),
            DoubleQuotes::Atom => Term::named(&text),
            DoubleQuotes::String => self.heap.string(&text),
        };
        Ok(self.push_operand(term.at(origin), token.start, token.end))
    }
}
