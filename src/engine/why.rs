//! Why a step is false or wrong, as text and source positions that stay valid when the heap
//! changes.

use super::Machine;
use crate::term::{Origin, Term};
use crate::types::{ShownType, Side, Typing};
use crate::unify::Reason;

const SHOWN_CHARS: usize = 60;

/// One of the two subterms that clash.
#[derive(Clone, PartialEq, Debug)]
pub struct Witness {
    /// Where it was written or computed.
    pub origin: Origin,
    pub text: String,
    pub ty: ShownType,
    /// Whether `ty` is the type that a signature or a declaration expects, instead of the term's
    /// own.
    pub expected: bool,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum WhyKind {
    /// Wrong by rule 3.
    TypesDiffer,
    /// Wrong by rule 6: the left type would have to contain itself.
    TypeNests,
    /// False by rule 9.
    TermsDiffer,
    /// False by rule 12: one is a variable that occurs in the other.
    TermNests,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Why {
    pub kind: WhyKind,
    /// If either is `expected`, the right one is.
    pub left: Witness,
    pub right: Witness,
}

impl Why {
    /// In a few words, such as `atom is not int`.
    pub fn brief(&self) -> String {
        let Why { left, right, .. } = self;
        match self.kind {
            WhyKind::TypesDiffer if right.expected && right.ty.is_evaluable() => {
                format!("{} is not a number", left.ty)
            }
            WhyKind::TypesDiffer => format!("{} is not {}", left.ty, right.ty),
            WhyKind::TypeNests => format!("{} cannot be {}", left.ty, right.ty),
            WhyKind::TermsDiffer => format!("{} is not {}", left.text, right.text),
            WhyKind::TermNests => format!("{} occurs in {}", left.text, right.text),
        }
    }

    /// The paper's rule that ends the unification.
    pub fn rule(&self) -> u8 {
        match self.kind {
            WhyKind::TypesDiffer => 3,
            WhyKind::TypeNests => 6,
            WhyKind::TermsDiffer => 9,
            WhyKind::TermNests => 12,
        }
    }
}

impl Machine {
    /// Puts a reason into words, with `show` for its terms.
    pub fn why(&self, reason: Reason, show: &dyn Fn(Term) -> String) -> Why {
        let typing = Typing::new(&self.heap, &self.program.declarations);
        let (kind, left, right) = match reason {
            Reason::Wrong(clash) if clash.nests => (WhyKind::TypeNests, clash.left, clash.right),
            Reason::Wrong(clash) if clash.left.expected => {
                (WhyKind::TypesDiffer, clash.right, clash.left)
            }
            Reason::Wrong(clash) => (WhyKind::TypesDiffer, clash.left, clash.right),
            Reason::False(var, term) | Reason::False(term, var) if self.heap.is_var(var) => {
                (WhyKind::TermNests, typing.alone(var), typing.alone(term))
            }
            Reason::False(left, right) => {
                (WhyKind::TermsDiffer, typing.alone(left), typing.alone(right))
            }
        };
        Why { kind, left: self.witness(left, show), right: self.witness(right, show) }
    }

    fn witness(&self, Side { term, ty, expected }: Side, show: &dyn Fn(Term) -> String) -> Witness {
        Witness { origin: term.origin(), text: show(term), ty, expected }
    }

    /// The name that an unbound variable has in the source, if it has one.
    pub fn source_name(&self, var: Term) -> Option<&str> {
        let sources = &self.program.sources;
        let span = sources.span(self.heap.cell(var.addr()).origin())?;
        Some(sources.text(span)).filter(|&name| name != "_")
    }

    /// A term as short text, with the names that its variables have in the source.
    pub fn shown(&self, term: Term) -> String {
        let name = |var| Some(self.source_name(var).unwrap_or("_").to_string());
        self.writer().for_people(true).names(&name).elide(SHOWN_CHARS).write(term)
    }
}
