//! Opening and closing brackets, and the commas and bars between them.

use super::{BracketKind, Expect, Frame, Parsed, Parser, Problem};
use crate::syntax::lexer::{Kind, Token};
use crate::term::{Atom, Op, Term, atoms};

impl Parser<'_> {
    pub(super) fn open(&mut self, kind: BracketKind, bracket: Token, start: usize) -> Expect {
        // A dict's tag is its first argument, and has been pushed already.
        let operands = self.stacks.operands.len() - usize::from(kind == BracketKind::Dict);
        let pending = self.stacks.pending.len();
        self.stacks.frames.push(Frame { kind, bracket, start, operands, pending });
        Expect::Term
    }

    /// Consumes a comma or a bar if it separates arguments or elements. Elsewhere it is an
    /// operator.
    pub(super) fn separator(&mut self, token: Token) -> Parsed<bool> {
        let Some(frame) = self.stacks.frames.last_mut() else { return Ok(false) };
        match (frame.kind, token.kind) {
            (BracketKind::Arguments(_) | BracketKind::List | BracketKind::Dict, Kind::Comma) => {}
            (BracketKind::List, Kind::Bar) => frame.kind = BracketKind::ListTail,
            (BracketKind::ListTail, _) => return Err(self.failure(Problem::AfterTail, token)),
            _ => return Ok(false),
        }
        self.reduce(Op::MAX).map(|()| true)
    }

    pub(super) fn close(&mut self, token: Token) -> Parsed<Expect> {
        let matching = self.stacks.frames.last().filter(|frame| {
            matches!(
                (frame.bracket.kind, token.kind),
                (Kind::Open, Kind::Close)
                    | (Kind::OpenList, Kind::CloseList)
                    | (Kind::OpenCurly, Kind::CloseCurly)
                    | (Kind::OpenQuasi, Kind::CloseQuasi)
            )
        });
        let Some(&Frame { kind, start, operands: first, .. }) = matching else {
            return Err(self.failure(Problem::Unbalanced, token));
        };
        self.reduce(Op::MAX)?;
        self.stacks.frames.pop();
        let end = token.end;
        match kind {
            BracketKind::Group => {
                // The term's own origin leaves the brackets out: a variable's must be its name.
                let inner = &mut self.stacks.operands[first];
                (inner.start, inner.end, inner.priority) = (start, end, 0);
            }
            BracketKind::Arguments(name) => self.apply(name, first, start, end),
            BracketKind::Curly => self.apply(atoms::CURLY, first, start, end),
            BracketKind::List => {
                self.push(Term::NIL, token.start, end);
                self.list(first, start, end);
            }
            BracketKind::ListTail => self.list(first, start, end),
            BracketKind::Dict => self.close_dict(first, start, end)?,
            BracketKind::Quasi => {
                self.apply(Atom::new("$quasi_quotation"), first, start, end);
                self.unsupported.push((self.span(start, end), "quasi-quotations"));
            }
        }
        Ok(Expect::Operator)
    }

    /// Replaces the operands from `first` up, which are the elements and then the tail, by a list.
    fn list(&mut self, first: usize, start: usize, end: usize) {
        let last = self.stacks.operands.len() - 1;
        self.stacks.operands[first].start = start;
        let mut list = self.stacks.operands[last].term;
        for at in (first..last).rev() {
            let element = self.stacks.operands[at];
            list = self.heap.cons(element.term, list).at(self.origin(element.start, end));
        }
        self.stacks.operands.truncate(first);
        self.push_operand(list, start, end);
    }
}
