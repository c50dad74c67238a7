//! The ways in which a step or a run can end other than by success or failure.

use std::fmt;

use super::{Machine, Resolvent};
use crate::program::{ClauseError, ModuleId};
use crate::term::{Atom, Functor, Heap, Origin, Stored, Templates, Term, TooLarge, atoms};

/// The result of a built-in.
pub type Res<T> = Result<T, Raised>;

#[derive(Clone, Debug)]
pub enum Raised {
    /// The formal part of an ISO error. The engine adds the context.
    Error(Term),
    /// A ball to throw as it is.
    Throw(Term),
    Halt(i64),
    Limit(Limit),
    /// The step must wait for more input, and has changed nothing.
    NeedsInput,
    /// tsld lacks or refuses this, for the reason given. No `catch/3` hides that.
    Unsupported(String),
    /// Like `Unsupported`, for a file that `--allow-read` would let the program read.
    NeedsPermission(Box<str>),
}

/// A limit that stopped a run.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Limit {
    Steps(u64),
    /// Too much work on large terms. The allowance is proportional to this step limit.
    Work(u64),
    /// In bytes.
    Memory(usize),
    /// In bits.
    IntegerSize(u64),
    TermSize,
    /// In rounds, for one step.
    Propagation(u64),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Steps(steps) => write!(f, "the limit of {steps} steps (--max-steps)"),
            Limit::Work(steps) => {
                write!(f, "the limit of work on large terms that {steps} steps allow (--max-steps)")
            }
            Limit::Memory(bytes) => {
                write!(f, "the memory limit of {} MB (--max-memory)", bytes >> 20)
            }
            Limit::IntegerSize(bits) => write!(f, "the limit of {bits} bits for an integer"),
            Limit::Propagation(rounds) => {
                write!(f, "the limit of {rounds} rounds of propagation in one step (--max-steps)")
            }
            Limit::TermSize => {
                let cells = Templates::MAX_TERM_CELLS;
                write!(f, "the limit of {cells} cells for a term that is copied or printed")
            }
        }
    }
}

impl From<TooLarge> for Raised {
    fn from(_: TooLarge) -> Raised {
        Raised::Limit(Limit::TermSize)
    }
}

/// A thrown ball, kept off the heap so that it outlives backtracking.
#[derive(Clone)]
pub struct Exception {
    templates: Templates,
    ball: Stored,
    /// A built-in's type error, which makes its step wrong unless types are off.
    pub wrong: bool,
    /// The resolvent whose selected goal raised it. Without a record, unwinding frees its frame.
    pub at: Resolvent,
    /// Where that goal was written.
    pub origin: Origin,
}

impl Exception {
    pub(super) fn new(machine: &Machine, ball: Term, wrong: bool, at: Resolvent) -> Res<Exception> {
        let mut templates = Templates::default();
        let origin = machine.written(at).origin();
        Ok(Exception { ball: templates.store(&machine.heap, ball)?, templates, wrong, at, origin })
    }

    pub fn bytes(&self) -> usize {
        size_of::<Exception>() + self.templates.bytes()
    }

    /// A copy of the ball. Its subterms keep their origins.
    pub fn ball(&self, heap: &mut Heap) -> Term {
        self.templates.load(heap, self.ball)
    }

    /// The part of the ball that users see: for an ISO error, the formal term without its context.
    pub fn formal(&self, heap: &mut Heap) -> Term {
        let ball = self.ball(heap);
        heap.unpack(ball, atoms::ERROR).map_or(ball, |[formal, _]| formal)
    }
}

/// Why `Machine::run` returned.
#[derive(Clone)]
pub enum Stop {
    /// It took the steps that it was asked for.
    Paused,
    /// The query's variables hold an answer. Running on looks for the next.
    Answer,
    /// The selected goal waits for `Io::input`.
    NeedsInput,
    /// The live search is over.
    Exhausted,
    Uncaught(Box<Exception>),
    Halted(i64),
    Limit(Limit),
    Unsupported {
        reason: String,
        /// `--allow-read` would let the run go on.
        needs_permission: bool,
        at: Resolvent,
    },
}

/// Constructors for ISO errors.
impl Machine {
    /// `name(words..., culprit)`, as the formal part of an error.
    pub fn error(&mut self, name: &str, words: &[&str], culprit: Option<Term>) -> Raised {
        let args: Vec<_> = words.iter().map(|word| Term::named(word)).chain(culprit).collect();
        self.formal(name, &args)
    }

    /// `name(args...)`, as the formal part of an error.
    pub fn formal(&mut self, name: &str, args: &[Term]) -> Raised {
        Raised::Error(self.heap.apply(Atom::new(name), args))
    }

    pub fn instantiation_error(&self) -> Raised {
        Raised::Error(Term::atom(atoms::INSTANTIATION_ERROR))
    }

    /// A type error, or an instantiation error if the culprit is unbound.
    pub fn type_error(&mut self, expected: &str, culprit: Term) -> Raised {
        match self.heap.is_var(culprit) {
            true => self.instantiation_error(),
            false => self.error("type_error", &[expected], Some(culprit)),
        }
    }

    pub fn domain_error(&mut self, domain: &str, culprit: Term) -> Raised {
        self.error("domain_error", &[domain], Some(culprit))
    }

    /// `Name/Arity`, with its module unless that is `user`.
    pub fn qualified_indicator(&mut self, module: ModuleId, functor: Functor) -> Term {
        let indicator = self.heap.indicator(functor);
        if module == ModuleId::LIBRARY { indicator } else { self.qualified_in(module, indicator) }
    }

    pub fn unknown_procedure(&mut self, module: ModuleId, functor: Functor) -> Raised {
        let indicator = self.qualified_indicator(module, functor);
        self.error("existence_error", &["procedure"], Some(indicator))
    }

    pub fn static_procedure(&mut self, module: ModuleId, functor: Functor) -> Raised {
        let indicator = self.qualified_indicator(module, functor);
        self.error("permission_error", &["modify", "static_procedure"], Some(indicator))
    }

    pub fn clause_error(&mut self, error: ClauseError) -> Raised {
        match error {
            ClauseError::BadHead(term) | ClauseError::BadGoal(term) => {
                self.type_error("callable", term)
            }
            ClauseError::Protected(functor) => self.static_procedure(ModuleId::LIBRARY, functor),
            ClauseError::TooLarge => TooLarge.into(),
        }
    }
}
