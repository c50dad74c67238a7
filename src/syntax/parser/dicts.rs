//! Dicts, as in `point{x:1}`, and the dot of their functional notation, as in `P.x`.

use super::{BracketKind, Expect, Parsed, Parser, Pending, Problem};
use crate::syntax::escape::unquote;
use crate::syntax::lexer::{Kind, Token};
use crate::term::{Atom, DuplicateKey, Op, OpKind, Term, View, atoms};

const DOT: Op = Op { priority: 100, kind: OpKind::Yfx };

/// What is wrong between the braces of a dict.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(in crate::syntax) enum DictProblem {
    KeyExpected,
    ColonExpected,
    DuplicateKey,
}

impl Parser<'_> {
    /// Opens a dict if a brace follows the atom or variable that was just pushed.
    pub(super) fn maybe_dict(&mut self, tag: Token) -> Parsed<Expect> {
        if !self.followed_by(tag, Kind::OpenCurly) {
            return Ok(Expect::Operator);
        }
        let bracket = self.advance();
        self.open(BracketKind::Dict, bracket, tag.start);
        if self.next.kind == Kind::CloseCurly { Ok(Expect::Operator) } else { self.dict_key() }
    }

    /// Whether a name that may be a prefix operator is the tag of a dict, as in `table{a:1}` but
    /// not in `\+{a}`.
    pub(super) fn tags_dict(&self, name: Token) -> bool {
        self.followed_by(name, Kind::OpenCurly) && {
            let mut lexer = self.lexer.clone();
            lexer.token().kind == Kind::CloseCurly || &self.text[lexer.token().range()] == ":"
        }
    }

    /// Reads a key and its colon.
    pub(super) fn dict_key(&mut self) -> Parsed<Expect> {
        let first = self.advance();
        let text = &self.text[first.range()];
        let (key, last) = match (first.kind, self.next.kind) {
            (Kind::Name, Kind::Int(value)) if text == "-" && first.touches(self.next) => {
                (self.heap.int(-value), self.advance())
            }
            (Kind::Int(value), _) => (self.heap.int(value), first),
            (Kind::Name, _) => (Term::named(text), first),
            (Kind::QuotedName, _) => (Term::named(&unquote(text)), first),
            (Kind::OpenList, Kind::CloseList) => (Term::NIL, self.advance()),
            (Kind::OpenCurly, Kind::CloseCurly) => (Term::atom(atoms::CURLY), self.advance()),
            _ => return Err(self.failure(Problem::Dict(DictProblem::KeyExpected), first)),
        };
        self.push(key, first.start, last.end);
        let colon = self.advance();
        self.charge_memory(2, colon)?;
        match &self.text[colon.range()] {
            ":" => Ok(Expect::Term),
            _ => Err(self.failure(Problem::Dict(DictProblem::ColonExpected), colon)),
        }
    }

    /// Replaces the operands from `first` up, which are the tag and then each key and its value.
    pub(super) fn close_dict(&mut self, first: usize, start: usize, end: usize) -> Parsed<()> {
        let operands = self.stacks.operands.split_off(first);
        let pairs = operands[1..].as_chunks().0;
        let entries = pairs.iter().map(|[key, value]| (key.term, value.term)).collect();
        match self.heap.dict(operands[0].term, entries) {
            Ok(dict) => {
                self.push(dict, start, end);
                Ok(())
            }
            Err(DuplicateKey(twice)) => {
                let keys = pairs.iter().map(|[key, _]| key);
                let again = keys.filter(|key| self.heap.identical(key.term, twice)).nth(1);
                let (start, end) = again.map_or((start, end), |key| (key.start, key.end));
                let token = Token { kind: Kind::Name, start, end };
                Err(self.failure(Problem::Dict(DictProblem::DuplicateKey), token))
            }
        }
    }

    /// A dot selects from a dict. After anything else it is a mistake, such as `a(1).a(2).`
    pub(super) fn dot(&mut self, token: Token) -> Parsed<Expect> {
        self.reduce(DOT.left())?;
        let left = self.stacks.operands.last().map(|left| self.heap.view(left.term));
        if !matches!(left, Some(View::Var(_) | View::Compound(atoms::DICT | atoms::DOT, _))) {
            return Err(self.failure(Problem::OperatorExpected, token));
        }
        self.stacks.pending.push(Pending { name: atoms::DOT, op: DOT, token });
        // A key is never an operator, so that `D.table - 1` reads.
        let name = &self.text[self.next.range()];
        if self.next.kind != Kind::Name || !name.starts_with(char::is_alphabetic) {
            return Ok(Expect::Term);
        }
        let key = self.advance();
        self.atom(Atom::new(name), key)
    }
}
