//! Compiled clause bodies: chains of goals, each with the address of its continuation.

use super::{ClauseId, FastOp, ModuleId, Operands, PredId, Predicate, Space};

use crate::term::{Arena, Atom, Functor, Term, atoms};

/// The address of a `Goal`.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Pc(pub u32);

/// The addresses of the goals that every program starts with (see `fixed_goals`).
impl Pc {
    pub const EXIT: Pc = Pc(0);
    pub const ANSWER: Pc = Pc(1);
    pub const INNER_EXIT: Pc = Pc(2);
    pub const CATCH_EXIT: Pc = Pc(3);
    /// Solves the goal in its frame's only slot.
    pub const SOLVE: Pc = Pc(4);
    /// Like `SOLVE`, for a woken goal. A second slot holds the variable that woke it.
    pub const WOKEN: Pc = Pc(5);
    /// Solves a tabled goal by its clauses, to fill its table.
    /// A second slot holds the predicate.
    pub const FILL: Pc = Pc(6);
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Op {
    Call(PredId),
    /// `is/2` or a comparison, which has a shortcut for small integers.
    Arithmetic(PredId, Atom),
    /// Calls the goal held in a slot, which is callable and not a control construct.
    Solve,
    /// Cuts back to the barrier in this slot: the clause's, or the enclosing condition's.
    Cut {
        slot: u32,
    },
    /// A disjunction. The goal's `next` is the first arm, and `other` the second.
    Or {
        other: Pc,
    },
    /// An if-then-else. The goal's `next` is the condition, `slot` receives the barrier to commit
    /// to, and `other` is the else arm, or `Pc::EXIT` if there is none.
    If {
        slot: u32,
        other: Pc,
    },
    /// The end of a condition. This and the operations below take no step, and users do not see
    /// them as goals.
    Commit {
        slot: u32,
        soft: bool,
        has_else: bool,
    },
    /// The end of a body.
    Exit,
    /// The end of the query.
    Answer,
    /// The end of the goal of an inner search, such as that of `\+` or `findall/3`.
    InnerExit,
    /// The end of the goal of `catch/3`.
    CatchExit,
}

#[derive(Copy, Clone, Debug)]
pub struct Goal {
    pub op: Op,
    /// The goal as a template over its frame's slots.
    pub term: Term,
    pub next: Pc,
    /// The continuation of the whole goal. It differs from `next` for `;` and `->`.
    pub after: Pc,
    /// How many slots its frame has.
    pub slots: u32,
    pub clause: Option<ClauseId>,
    pub space: Space,
    /// Where it is looked up, if it is only known at run time.
    pub module: ModuleId,
    /// The last slot of its frame holds its context module. Otherwise that is `module`.
    pub transparent: bool,
    pub fast_op: FastOp,
    pub operands: Operands,
}

impl Goal {
    /// Whether calling one of the library's predicates from here qualifies some of its arguments.
    #[inline(always)]
    pub fn qualifies_for(&self, callee: &Predicate) -> bool {
        callee.meta_arguments.is_some()
            && (self.transparent || !matches!(self.module, ModuleId::USER | ModuleId::LIBRARY))
    }
}

pub(super) fn fixed_goals() -> Arena<Goal> {
    let fixed = [
        (Op::Exit, 0),
        (Op::Answer, 0),
        (Op::InnerExit, 1),
        (Op::CatchExit, 1),
        (Op::Solve, 1),
        (Op::Solve, 2),
        (Op::Solve, 2),
    ];
    let (term, next, space) = (Term::UNSET, Pc::EXIT, Space::User);
    let mut code = Arena::default();
    for (at, (op, slots)) in (0..).zip(fixed) {
        code.push(Goal {
            op,
            term,
            next,
            after: next,
            slots,
            clause: None,
            space,
            module: ModuleId::USER,
            // It keeps the fast path from looking the goal up by name.
            transparent: Pc(at) == Pc::FILL,
            fast_op: FastOp::No,
            operands: Operands::NONE,
        });
    }
    code
}

/// Whether this is a control construct, which is compiled inline instead of being called.
pub fn is_control(functor: Functor) -> bool {
    use atoms::{ARROW, BAR, COMMA, CUT, SEMICOLON, SOFT_ARROW};
    matches!(
        (functor.name, functor.arity),
        (COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW, 2) | (CUT, 0)
    )
}

pub fn is_comparison(functor: Functor) -> bool {
    use atoms::{AT_LEAST, AT_MOST, GREATER, LESS, OTHER_VALUE, SAME_VALUE};
    let compares =
        matches!(functor.name, LESS | GREATER | AT_MOST | AT_LEAST | SAME_VALUE | OTHER_VALUE);
    compares && functor.arity == 2
}

pub fn is_arithmetic(functor: Functor) -> bool {
    is_comparison(functor) || functor == Functor::new(atoms::IS, 2)
}
