//! Telling operators from atoms, and grouping their operands by priority.

use super::{BracketKind, Expect, Operand, Parsed, Parser, Pending, Problem};
use crate::syntax::escape::unquote;
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::term::{Atom, Op, OpKind, Term, atoms, needs_quotes};

impl Parser<'_> {
    /// Handles a token that follows a complete term.
    pub(super) fn operator(&mut self, token: Token) -> Parsed<Expect> {
        let text = &self.text[token.range()];
        let name = match token.kind {
            Kind::Comma | Kind::Bar if self.separator(token)? => {
                let in_dict =
                    self.stacks.frames.last().is_some_and(|it| it.kind == BracketKind::Dict);
                return if in_dict { self.dict_key() } else { Ok(Expect::Term) };
            }
            Kind::Comma => atoms::COMMA,
            Kind::Bar => atoms::BAR,
            Kind::Name if text == "." => return self.dot(token),
            Kind::Name => Atom::new(text),
            Kind::QuotedName => match Atom::new(&unquote(text)) {
                name if self.is_quoted_operator(name) => name,
                _ => return Err(self.failure(Problem::OperatorExpected, token)),
            },
            kind if kind.closes() => return self.close(token),
            _ => return Err(self.failure(Problem::OperatorExpected, token)),
        };
        self.infix_or_postfix(name, token)
    }

    /// Whether a quoted name acts as an operator. It does only if it cannot be written without
    /// quotes.
    pub(super) fn is_quoted_operator(&self, name: Atom) -> bool {
        self.syntax.ops.is_op(name) && needs_quotes(name.name())
    }

    fn infix_or_postfix(&mut self, name: Atom, token: Token) -> Parsed<Expect> {
        let ops = &self.syntax.ops;
        match (ops.infix(name), ops.postfix(name)) {
            (Some(op), postfix) if postfix.is_none() || self.operand_follows() => {
                self.reduce(op.left())?;
                if let Some(outer) = self.local_pending().filter(|o| o.op.right() < op.priority) {
                    let clash = Problem::Clash { outer: outer.token, inner: token };
                    return Err(self.failure(clash, token));
                }
                self.stacks.pending.push(Pending { name, op, token });
                Ok(Expect::Term)
            }
            (_, Some(op)) => {
                self.reduce(op.left())?;
                self.build(Pending { name, op, token })?;
                Ok(Expect::Operator)
            }
            _ => Err(self.failure(Problem::OperatorExpected, token)),
        }
    }

    /// Handles a name where a term should start, if the name is an operator there.
    pub(super) fn name_as_operator(&mut self, name: Atom, token: Token) -> Parsed<Option<Expect>> {
        let ops = &self.syntax.ops;
        let before = self.local_pending().filter(|before| is_prefix(before.op));
        let opens_directive = before.is_some_and(|before| before.name == atoms::NECK)
            && self.stacks.pending.len() == 1
            && self.stacks.frames.is_empty();
        if let Some(op) =
            if opens_directive { ops.directive_prefix(name) } else { ops.prefix(name) }
        {
            let applied = self.next.kind.starts_term();
            self.stacks.pending.extend(applied.then_some(Pending { name, op, token }));
            return Ok(applied.then_some(Expect::Term));
        }
        // In `- = a`, what was taken for a prefix operator turns out to be an operand.
        let Some(before) = before else { return Ok(None) };
        let is_operator = match (ops.infix(name), ops.postfix(name)) {
            (Some(op), _) if before.op.priority <= op.left() => self.next.kind.starts_term(),
            (Some(_), _) => {
                self.next.kind.starts_term() && !self.next_name(|name| ops.infix(name).is_some())
            }
            (None, postfix) => postfix.is_some_and(|op| before.op.priority <= op.left()),
        };
        if !is_operator {
            return Ok(None);
        }
        self.stacks.pending.pop();
        self.push(Term::atom(before.name), before.token.start, before.token.end);
        self.infix_or_postfix(name, token).map(Some)
    }

    /// Whether the next token is a name that passes `test` and starts no compound.
    fn next_name(&self, test: impl Fn(Atom) -> bool) -> bool {
        self.next.kind == Kind::Name
            && !self.text[self.next.end..].starts_with('(')
            && test(Atom::new(&self.text[self.next.range()]))
    }

    fn operand_follows(&self) -> bool {
        let ops = &self.syntax.ops;
        self.next.kind.starts_term()
            && !self.next_name(|name| ops.infix(name).is_some() && ops.prefix(name).is_none())
    }

    /// The last pending operator inside the innermost bracket.
    fn local_pending(&self) -> Option<Pending> {
        let floor = self.stacks.frames.last().map_or(0, |frame| frame.pending);
        self.stacks.pending[floor..].last().copied()
    }

    /// Reduces the pending operators whose priority is at most `priority`.
    pub(super) fn reduce(&mut self, priority: u16) -> Parsed<()> {
        while let Some(pending) = self.local_pending().filter(|last| last.op.priority <= priority) {
            self.stacks.pending.pop();
            self.build(pending)?;
        }
        Ok(())
    }

    fn build(&mut self, Pending { name, op, token }: Pending) -> Parsed<()> {
        let limits: &[u16] = match op.kind {
            OpKind::Fx | OpKind::Fy => &[op.right()],
            OpKind::Xf | OpKind::Yf => &[op.left()],
            _ => &[op.left(), op.right()],
        };
        let first = self.stacks.operands.len() - limits.len();
        let (mut start, mut end) = (token.start, token.end);
        for (operand, &limit) in self.stacks.operands[first..].iter().zip(limits) {
            if operand.priority > limit {
                let inner = Lexer::new(self.text, operand.operator as usize).token();
                return Err(self.failure(Problem::Clash { outer: token, inner }, self.next));
            }
            (start, end) = (start.min(operand.start), end.max(operand.end));
        }
        self.apply(name, first, start, end);
        let built = &mut self.stacks.operands[first];
        *built = Operand { priority: op.priority, operator: token.start as u32, ..*built };
        Ok(())
    }
}

fn is_prefix(op: Op) -> bool {
    matches!(op.kind, OpKind::Fx | OpKind::Fy)
}
