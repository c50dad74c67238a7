//! Why one step is not true.

use super::argument_changes::with_types;
use crate::engine::{Machine, Resolvent, Why, WhyKind};
use crate::program::{ClauseId, Space};
use crate::term::{Atom, Term, atoms};
use crate::tree::{NodeId, Tree};
use crate::types::{Mode, ShownType, Typing};
use crate::unify::{Context, Outcome, Reason, Unified, unify};

/// A step that is not true, with the two subterms that show why.
pub struct Miss {
    /// The input clause, if it is the user's.
    pub clause: Option<ClauseId>,
    pub why: Why,
    pub sides: [Term; 2],
    /// Prolog would have taken the step.
    pub refused: bool,
    /// How many of the head's arguments match the goal's.
    pub(super) matching: usize,
}

impl Miss {
    pub fn is_of_types(&self) -> bool {
        matches!(self.why.kind, WhyKind::TypesDiffer | WhyKind::TypeNests)
    }

    /// The one side, or the two, that are terms rather than what a signature expects.
    pub fn culprits(&self) -> &[Term] {
        &self.sides[..if self.why.right.expected { 1 } else { 2 }]
    }
}

/// The miss of a step from the resolvent `at`, with the heap there.
pub(super) fn miss(
    machine: &mut Machine,
    tree: &Tree,
    at: Resolvent,
    step: NodeId,
) -> Option<Miss> {
    let (clause, outcome) = (tree.node(step).clause(), tree.node(step).outcome());
    let (matching, unifies) = likeness(machine, at, clause);
    let (before, mut reason) = (machine.snapshot(), None);
    if outcome == Outcome::Wrong || machine.settings.mode == Mode::Off {
        reason = with_types(machine, |machine| machine.explain(at, clause, Outcome::Wrong));
    }
    if reason.is_none() {
        machine.rollback_to(before);
        reason = match tree.exception(step) {
            Some(exception) => {
                let ball = exception.ball(&mut machine.heap);
                let [formal, _] = machine.heap.unpack(ball, atoms::ERROR)?;
                let [expected, culprit] = machine.heap.unpack(formal, atoms::TYPE_ERROR)?;
                let typing = Typing::new(&machine.heap, &machine.program.declarations);
                let expected =
                    ShownType::of_error(&machine.heap, expected, machine.shown(expected));
                Some(Reason::Wrong(typing.unexpected(culprit, expected)))
            }
            None => machine.explain(at, clause, Outcome::False).or_else(|| difference(machine, at)),
        };
    }
    let mut reason = reason?;
    // Arithmetic's own error names `a/0` where the user wrote `a`.
    if let Reason::Wrong(clash) = &reason
        && clash.right.expected
        && clash.right.ty.is_evaluable()
        && let Some([name, arity]) = machine.heap.unpack(clash.left.term, atoms::SLASH)
        && arity.same(Term::small(0))
    {
        let typing = Typing::new(&machine.heap, &machine.program.declarations);
        let atom = name.at(clash.left.term.origin());
        reason = Reason::Wrong(typing.unexpected(atom, clash.right.ty.clone()));
    }
    let sides = match &reason {
        Reason::Wrong(clash) if clash.left.expected && !clash.nests => {
            [clash.right.term, clash.left.term]
        }
        Reason::Wrong(clash) => [clash.left.term, clash.right.term],
        &Reason::False(left, right) if machine.heap.is_var(right) => [right, left],
        &Reason::False(left, right) => [left, right],
    };
    let program = &machine.program;
    Some(Miss {
        clause: clause
            .filter(|&id| program.predicate(program.clause(id).pred).space == Space::User),
        why: machine.why(reason, &|term| machine.shown(term)),
        sides: sides.map(|side| machine.heap.deref(side)),
        refused: unifies && outcome == Outcome::Wrong,
        matching,
    })
}

/// Where the two sides of `==` differ.
fn difference(machine: &mut Machine, at: Resolvent) -> Option<Reason> {
    let goal = machine.selected(at);
    let [left, right] = machine.heap.unpack(goal, Atom::new("=="))?;
    let declarations = &machine.program.declarations;
    let context = Context::new(Mode::Lenient, declarations);
    context.reason(&mut machine.heap, &[left], &[right], None)
}

/// How many arguments of a step unify when types are left aside, and whether all do.
fn likeness(machine: &mut Machine, at: Resolvent, clause: Option<ClauseId>) -> (usize, bool) {
    let before = machine.snapshot();
    let goal = machine.selected(at);
    let head = clause.map(|clause| machine.program.new_head(&mut machine.heap, clause));
    let heap = &mut machine.heap;
    let pairs: Vec<_> = match head {
        Some(head) => heap.args(goal).iter().zip(heap.args(head)).map(|(&a, &b)| [a, b]).collect(),
        None => heap.unpack(goal, atoms::EQUALS).into_iter().collect(),
    };
    let matching = pairs.iter().filter(|&&[a, b]| unify(heap, a, b) != Unified::No).count();
    machine.rollback_to(before);
    (matching, matching > 0 && matching == pairs.len())
}
