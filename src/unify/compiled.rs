//! A head as instructions, for the predicates that the fast loop calls.
//!
//! The commonest shapes of an argument have an instruction of their own. Any other is walked.

use super::head::{MAX_DEPTH, Stopped, Walked, match_compound};
use super::terms::{Target, unify};
use crate::term::{Heap, Tag, Templates, Term};

/// A goal's arguments and a clause's slots, of sizes that spare every index a check.
pub type Arguments = [Term; MAX_ARITY];
pub type Slots = [Term; MAX_SLOTS];
pub const MAX_ARITY: usize = 16;
pub const MAX_SLOTS: usize = 256;

#[derive(Debug)]
pub struct CompiledHead {
    /// Each argument that is the first occurrence of a variable, with that variable's slot.
    pub(super) takes: Box<[[u8; 2]]>,
    pub(super) others: Box<[Instruction]>,
    /// A bit for each argument that is not a variable found nowhere else in the head.
    pub(super) shared: u16,
    pub(super) vars: u8,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    /// A variable that the head has had before.
    Again,
    Constant,
    /// Two new variables in a compound, as in `[X|Xs]`.
    NewPair,
    /// A known variable and a new one in a compound.
    KnownAndNew,
    Nested,
}

#[derive(Debug)]
pub(super) struct Instruction {
    pub kind: Kind,
    pub arg: u8,
    /// How many slots the arguments before it fill.
    pub filled: u8,
    pub template: Term,
    /// Of a pair: its header, its two variables, and their slots.
    pub header: Term,
    pub parts: [Term; 2],
    pub slots: [u8; 2],
}

fn is_shallow(templates: &Templates, template: Term, depth: u32) -> bool {
    let fits = |&arg: &Term| depth < MAX_DEPTH && is_shallow(templates, arg, depth + 1);
    templates.args(template).iter().all(fits)
}

impl CompiledHead {
    /// `None` for a head that is too wide or too deep, or whose clause has too many slots.
    pub fn new(templates: &Templates, head: Term, lone: u32, slots: u32) -> Option<CompiledHead> {
        let args = templates.args(head);
        if args.len() > MAX_ARITY || slots as usize >= MAX_SLOTS || !is_shallow(templates, head, 0)
        {
            return None;
        }
        let (mut takes, mut others, mut filled) = (Vec::new(), Vec::new(), 0);
        for (arg, &template) in (0..).zip(args) {
            let is_var = |term: Term| term.tag() == Tag::Ref;
            let (kind, parts) = match (template.tag(), templates.args(template)) {
                (Tag::Ref, _) => (Kind::Again, [template; 2]),
                (Tag::Atom | Tag::Int, _) => (Kind::Constant, [template; 2]),
                (_, &[left, right])
                    if is_var(left)
                        && is_var(right)
                        && right.addr() >= filled
                        && !left.same(right) =>
                {
                    (
                        if left.addr() >= filled { Kind::NewPair } else { Kind::KnownAndNew },
                        [left, right],
                    )
                }
                _ => (Kind::Nested, [template; 2]),
            };
            let slots = parts.map(|part| part.addr() as u8);
            if kind == Kind::Again && template.addr() >= filled {
                takes.push([arg, slots[0]]);
            } else {
                let header = if template.tag() == Tag::Compound {
                    templates.header_at(template)
                } else {
                    template
                };
                others.push(Instruction {
                    kind,
                    arg,
                    filled: filled as u8,
                    template,
                    header,
                    parts,
                    slots,
                });
            }
            filled =
                templates.occurrences(template).fold(filled, |most, (slot, _)| most.max(slot + 1));
        }
        let (takes, others) = (takes.into(), others.into());
        Some(CompiledHead { takes, others, shared: !lone as u16, vars: filled as u8 })
    }

    /// Unifies a goal's arguments with the head's, without types, and fills its variables' slots.
    #[inline(always)]
    pub fn unify(
        &self,
        heap: &mut Heap,
        templates: &Templates,
        goal: &Arguments,
        slots: &mut Slots,
    ) -> Walked<()> {
        for &[arg, slot] in &self.takes {
            slots[usize::from(slot)] = goal[usize::from(arg) % MAX_ARITY];
        }
        for step in &self.others {
            let term = heap.deref(goal[usize::from(step.arg) % MAX_ARITY]);
            let (left, right) = (usize::from(step.slots[0]), usize::from(step.slots[1]));
            match step.kind {
                Kind::NewPair | Kind::KnownAndNew if term.tag() == Tag::Ref => {
                    let target = Target::of(heap, term);
                    let first = if step.kind == Kind::NewPair {
                        slots[left] = target.new_var(heap, step.parts[0], 0);
                        slots[left]
                    } else {
                        target.admit(heap, slots[left]).ok_or(Stopped::InDoubt)?
                    };
                    let second = target.new_var(heap, step.parts[1], 0);
                    slots[right] = second;
                    let addr = heap.push_all([step.header, Term::NO_MEMO, first, second]);
                    target.bind(heap, step.template.with_payload(addr.into()));
                }
                Kind::NewPair => [slots[left], slots[right]] = step.parts_of(heap, term)?,
                Kind::KnownAndNew => {
                    let [first, second] = step.parts_of(heap, term)?;
                    slots[right] = second;
                    unify(heap, slots[left], first).walked()?;
                }
                Kind::Again => unify(heap, slots[left], term).walked()?,
                Kind::Constant if term.tag() == Tag::Ref => heap.set(term.addr(), step.template),
                Kind::Constant if term.same(step.template) => {}
                Kind::Constant => return Err(Stopped::TermsDiffer),
                Kind::Nested => {
                    match_compound(heap, templates, term, step.template, slots, step.filled.into())?
                }
            }
        }
        Ok(())
    }
}

impl Instruction {
    /// The arguments of a dereferenced term, if it has this pair's functor.
    #[inline(always)]
    pub fn parts_of(&self, heap: &Heap, term: Term) -> Walked<[Term; 2]> {
        match term.tag() == Tag::Compound && heap.cell(term.addr()) == self.header {
            true => Ok(heap.cells_at(term.addr() + 2)),
            false => Err(Stopped::TermsDiffer),
        }
    }
}
