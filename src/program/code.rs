//! Clause bodies as chains of goals, each of which knows what follows it.

use super::{ClauseId, Operands, PredId, Quick, Space};

use crate::term::{Arena, Atom, Functor, Term, atoms};

/// The address of a `Goal`.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Pc(pub u32);

/// Goals that every program has.
impl Pc {
    pub const EXIT: Pc = Pc(0);
    pub const ANSWER: Pc = Pc(1);
    pub const INNER_EXIT: Pc = Pc(2);
    pub const CATCH_EXIT: Pc = Pc(3);
    /// Solves the goal in its frame's only slot.
    pub const SOLVE: Pc = Pc(4);
    /// The same for a woken goal. A second slot has the variable that woke it.
    pub const WOKEN: Pc = Pc(5);
    /// Solves a tabled goal by its clauses, to fill its table.
    pub const FILL: Pc = Pc(6);
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Op {
    Call(PredId),
    /// `is/2` or a comparison, which has a shortcut for small integers.
    Arithmetic(PredId, Atom),
    /// The goal is in a slot. It is callable, and no control construct.
    Solve,
    /// Cuts to the barrier in this slot: the clause's, or that of the condition that it is in.
    Cut {
        slot: u32,
    },
    /// `next` is the first arm.
    Or {
        other: Pc,
    },
    /// `next` is the condition, and `slot` gets the barrier for it. `Pc::EXIT` means no else.
    If {
        slot: u32,
        other: Pc,
    },
    /// The end of a condition. This and the rest take no step, and are no goals to a user.
    Commit {
        slot: u32,
        soft: bool,
        has_else: bool,
    },
    /// The end of a body.
    Exit,
    /// The end of the query.
    Answer,
    /// The end of the goal of `\+`, `findall/3` or their kin.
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
    /// What follows the whole goal. It differs from `next` for `;` and `->`.
    pub after: Pc,
    /// How many slots its frame has.
    pub slots: u32,
    pub clause: Option<ClauseId>,
    pub space: Space,
    pub quick: Quick,
    pub operands: Operands,
}

pub(super) fn fixed_goals() -> Arena<Goal> {
    let fixed = [
        (Op::Exit, 0),
        (Op::Answer, 0),
        (Op::InnerExit, 1),
        (Op::CatchExit, 1),
        (Op::Solve, 1),
        (Op::Solve, 2),
        (Op::Solve, 1),
    ];
    let (term, next, space) = (Term::UNSET, Pc::EXIT, Space::User);
    let mut code = Arena::default();
    for (op, slots) in fixed {
        code.push(Goal {
            op,
            term,
            next,
            after: next,
            slots,
            clause: None,
            space,
            quick: Quick::No,
            operands: Operands::NONE,
        });
    }
    code
}

/// Whether the body compiler deals with this functor, so that it is no predicate to call.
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
