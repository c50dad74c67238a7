//! An operator-precedence parser for one clause. Its stacks are explicit, so deep nesting cannot
//! overflow the call stack.

mod brackets;
mod dicts;
mod operators;
mod terms;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use dicts::DictProblem;

use super::lexer::{Kind, Lexer, Token};
use super::{Read, Syntax};
use crate::term::{Atom, FileId, Heap, Op, Origin, Sources, Span, Term};

type Parsed<T> = Result<T, Box<Failure>>;

/// Where and how parsing stopped. `explain` puts it into words.
#[derive(Copy, Clone, Debug)]
pub(super) struct Failure {
    pub problem: Problem,
    pub token: Token,
    /// The innermost bracket that was open.
    pub bracket: Option<Token>,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) enum Problem {
    TermExpected,
    OperatorExpected,
    /// The operator `inner` has too high a priority for an operand of `outer`.
    Clash {
        outer: Token,
        inner: Token,
    },
    /// The token does not close the open bracket, or there is none to close.
    Unbalanced,
    /// A list goes on after its tail.
    AfterTail,
    Dict(DictProblem),
    /// The clause would take more memory than there is room for.
    TooLarge,
}

/// An operator that waits for its right operand.
#[derive(Copy, Clone)]
struct Pending {
    name: Atom,
    op: Op,
    token: Token,
}

/// A finished term.
#[derive(Copy, Clone)]
struct Operand {
    term: Term,
    /// Its extent, with any brackets around it.
    start: usize,
    end: usize,
    priority: u16,
    /// Where its principal operator starts, if its priority is not 0.
    operator: u32,
}

#[derive(Copy, Clone, PartialEq, Eq)]
enum BracketKind {
    Group,
    Arguments(Atom),
    List,
    ListTail,
    Curly,
    Dict,
    Quasi,
}

/// An open bracket, with the heights of the stacks when it was opened.
#[derive(Copy, Clone)]
struct Frame {
    kind: BracketKind,
    bracket: Token,
    start: usize,
    operands: usize,
    pending: usize,
}

/// Kept from clause to clause, to save allocating them.
#[derive(Default)]
pub(super) struct Stacks {
    operands: Vec<Operand>,
    pending: Vec<Pending>,
    frames: Vec<Frame>,
}

#[derive(Copy, Clone, PartialEq, Eq)]
enum Expect {
    Term,
    Operator,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    heap: &'a mut Heap,
    syntax: &'a Syntax,
    stacks: &'a mut Stacks,
    /// If this is `None`, terms get no origins.
    sources: Option<&'a mut Sources>,
    file: FileId,
    lexer: Lexer<'a>,
    next: Token,
    variables: Vec<(String, Term)>,
    /// A hash index of the variables after the first `FEW_VARIABLES`, which are searched linearly.
    index: FxHashMap<String, Term>,
    unsupported: Vec<(Span, &'static str)>,
    /// The memory that the rest of the clause may take.
    memory_left: usize,
}

const FEW_VARIABLES: usize = 24;
/// The approximate memory for one token: on the stacks, on the heap and in a stored clause.
const TOKEN_BYTES: usize = 64;

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        at: usize,
        heap: &'a mut Heap,
        syntax: &'a Syntax,
        stacks: &'a mut Stacks,
    ) -> Parser<'a> {
        stacks.operands.clear();
        stacks.pending.clear();
        stacks.frames.clear();
        let mut lexer = Lexer::new(text, at);
        let next = lexer.token();
        let (variables, index, unsupported) = Default::default();
        let (sources, file) = (None, FileId(0));
        Parser {
            text,
            heap,
            syntax,
            stacks,
            sources,
            file,
            lexer,
            next,
            variables,
            index,
            unsupported,
            memory_left: usize::MAX,
        }
    }

    pub fn with_origins(self, sources: &'a mut Sources, file: FileId) -> Self {
        Parser { sources: Some(sources), file, ..self }
    }

    pub fn with_memory_limit(self, memory_left: usize) -> Self {
        Parser { memory_left, ..self }
    }

    pub fn with_variables(mut self, variables: &[(String, Term)]) -> Self {
        variables.iter().for_each(|(name, variable)| self.remember(name, *variable));
        self
    }

    pub fn first_token(&self) -> Token {
        self.next
    }

    /// Reads up to a dot, or up to the end of the text unless `needs_dot`.
    pub fn clause(mut self, needs_dot: bool) -> Parsed<Read> {
        let mut expect = Expect::Term;
        while expect == Expect::Term || !self.next.kind.ends() {
            let token = self.advance();
            self.charge_memory(1, token)?;
            expect = match expect {
                Expect::Term => self.term(token)?,
                Expect::Operator => self.operator(token)?,
            };
        }
        let has_dot = self.next.kind == Kind::End;
        if !self.stacks.frames.is_empty() {
            return Err(self.failure(Problem::Unbalanced, self.next));
        }
        self.reduce(Op::MAX)?;
        if needs_dot && !has_dot {
            return Err(self.failure(Problem::OperatorExpected, self.next));
        }
        let Operand { term, start, end, .. } = self.stacks.operands[0];
        let span = self.span(start, if has_dot { self.next.end } else { end });
        Ok(Read { term, variables: self.variables, span, unsupported: self.unsupported })
    }

    /// Charges the memory for this number of terms against the limit.
    fn charge_memory(&mut self, terms: usize, token: Token) -> Parsed<()> {
        let left = self.memory_left.checked_sub(terms * TOKEN_BYTES);
        self.memory_left = left.ok_or_else(|| self.failure(Problem::TooLarge, token))?;
        Ok(())
    }

    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.next, self.lexer.token())
    }

    /// Whether a token of this kind follows `token` with no space between.
    fn followed_by(&self, token: Token, kind: Kind) -> bool {
        self.next.kind == kind && token.touches(self.next)
    }

    fn failure(&self, problem: Problem, token: Token) -> Box<Failure> {
        let bracket = self.stacks.frames.last().map(|frame| frame.bracket);
        Box::new(Failure { problem, token, bracket })
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    fn origin(&mut self, start: usize, end: usize) -> Origin {
        let span = self.span(start, end);
        self.sources.as_mut().map_or(Origin::NONE, |sources| sources.origin(span))
    }

    fn push(&mut self, term: Term, start: usize, end: usize) -> Expect {
        let term = term.at(self.origin(start, end));
        self.push_operand(term, start, end)
    }

    fn push_operand(&mut self, term: Term, start: usize, end: usize) -> Expect {
        self.stacks.operands.push(Operand { term, start, end, priority: 0, operator: 0 });
        Expect::Operator
    }

    /// Replaces the operands from `first` up by the compound that has them as its arguments.
    fn apply(&mut self, name: Atom, first: usize, start: usize, end: usize) {
        let args = self.stacks.operands.drain(first..).map(|operand| operand.term);
        let term = self.heap.compound(name, &args.collect::<SmallVec<[Term; 8]>>());
        self.push(term, start, end);
    }
}
