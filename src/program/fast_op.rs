//! Classifies goals at compile time, so that the fast path can run common ones inline.

use super::PredId;
use crate::term::{Functor, Tag, Term};
use crate::unify::MAX_ARITY;

/// How the fast path runs a goal that is not a control construct.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum FastOp {
    /// The goal has no inline form.
    No,
    Call {
        pred: PredId,
        /// A bit for each argument that is not a variable, and so must be built from its template.
        built: u16,
        /// Whether the call may reuse the frame: it is the last goal of its body, and its origin is
        /// enough to find its predicate again.
        may_reuse: bool,
    },
    Is,
    Equation,
    Arg,
    Functor,
    Test(Test),
    /// A clpfd relation. It runs inline only if the program does not redefine it.
    Constraint(Relation),
}

/// A goal's arguments, stored inline: the first two templates for a built-in, or the slot number of
/// each variable argument for a call.
#[derive(Copy, Clone, Debug)]
pub struct Operands([Term; 2]);

impl Operands {
    pub(super) const NONE: Operands = Operands([Term::NIL; 2]);

    pub(super) fn of_builtin(args: &[Term]) -> Operands {
        Operands([0, 1].map(|at| args.get(at).copied().unwrap_or(Term::NIL)))
    }

    /// The operands of a call, and the bit mask for `FastOp::Call::built`.
    pub(super) fn of_call(args: &[Term]) -> (Operands, u16) {
        let (mut slots, mut built) = ([0_u8; MAX_ARITY], 0);
        for (at, arg) in args.iter().enumerate() {
            if arg.tag() == Tag::Ref { slots[at] = arg.addr() as u8 } else { built |= 1 << at }
        }
        (Operands(bytemuck::cast(slots)), built)
    }

    #[inline(always)]
    pub fn sides(&self) -> [Term; 2] {
        self.0
    }

    #[inline(always)]
    pub fn slots(&self) -> &[u8; MAX_ARITY] {
        bytemuck::cast_ref(&self.0)
    }
}

/// A goal that binds nothing.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Test {
    Values(Relation),
    Order(Relation),
    True,
    Fail,
    Var,
    Nonvar,
    Atom,
    Integer,
    Number,
    Atomic,
    Compound,
    DoesNotUnify,
}

/// A comparison, as the orderings for which it holds: one bit each for less, equal and greater.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Relation(u8);

impl Relation {
    pub const LESS: Relation = Relation(1);
    pub const EQUAL: Relation = Relation(2);
    pub const AT_MOST: Relation = Relation(3);
    pub const GREATER: Relation = Relation(4);
    pub const UNEQUAL: Relation = Relation(5);
    pub const AT_LEAST: Relation = Relation(6);

    #[inline(always)]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }

    /// The relation for an inequality sign, without any `@` or `#` prefix.
    fn of_sign(sign: &str) -> Option<Relation> {
        Some(match sign {
            "<" => Relation::LESS,
            "=<" => Relation::AT_MOST,
            ">" => Relation::GREATER,
            ">=" => Relation::AT_LEAST,
            _ => return None,
        })
    }
}

impl FastOp {
    pub(super) fn of(functor: Functor) -> FastOp {
        let name = functor.name.name();
        let after = |prefix| name.strip_prefix(prefix).and_then(Relation::of_sign);
        FastOp::Test(match (name, functor.arity) {
            ("is", 2) => return FastOp::Is,
            ("=", 2) => return FastOp::Equation,
            ("arg", 3) => return FastOp::Arg,
            ("functor", 3) => return FastOp::Functor,
            ("#=", 2) => return FastOp::Constraint(Relation::EQUAL),
            ("#\\=", 2) => return FastOp::Constraint(Relation::UNEQUAL),
            ("true", 0) => Test::True,
            ("fail" | "false", 0) => Test::Fail,
            ("var", 1) => Test::Var,
            ("nonvar", 1) => Test::Nonvar,
            ("atom", 1) => Test::Atom,
            ("integer", 1) => Test::Integer,
            ("number", 1) => Test::Number,
            ("atomic", 1) => Test::Atomic,
            ("compound", 1) => Test::Compound,
            ("\\=", 2) => Test::DoesNotUnify,
            ("==", 2) => Test::Order(Relation::EQUAL),
            ("\\==", 2) => Test::Order(Relation::UNEQUAL),
            ("=:=", 2) => Test::Values(Relation::EQUAL),
            ("=\\=", 2) => Test::Values(Relation::UNEQUAL),
            (_, 2) => match (after(""), after("@"), after("#")) {
                (Some(relation), ..) => Test::Values(relation),
                (_, Some(relation), _) => Test::Order(relation),
                (.., relation) => return relation.map_or(FastOp::No, FastOp::Constraint),
            },
            _ => return FastOp::No,
        })
    }
}
