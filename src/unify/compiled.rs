//! A head compiled to instructions, for the predicates that the fast path calls.
//!
//! The commonest shapes of an argument have an instruction of their own. Any other shape goes to
//! the general walk in `head`.

use super::head::{MAX_DEPTH, Walk, build_known, build_variable, match_constant};
use super::terms::{Stopped, Target, Walked};
use super::type_cells::Ty;
use super::type_checker::TypeChecker;
use crate::term::{Functor, Heap, Tag, Templates, Term};

/// A goal's arguments and a clause's slots. Their fixed sizes remove the bounds checks.
pub type Arguments = [Term; MAX_ARITY];
pub type Slots = [Term; MAX_SLOTS];
pub const MAX_ARITY: usize = 16;
pub const MAX_SLOTS: usize = 256;

#[derive(Debug)]
pub struct CompiledHead {
    /// Each argument that is the first occurrence of a variable, with that variable's slot.
    copies: Box<[[u8; 2]]>,
    instructions: Box<[Instruction]>,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
enum Kind {
    /// A later occurrence of a variable.
    KnownVariable,
    Constant,
    /// A compound of two new variables, such as `[X|Xs]`.
    NewPair,
    /// A compound of a known variable and a new one.
    KnownAndNew,
    Nested,
}

#[derive(Debug)]
struct Instruction {
    kind: Kind,
    arg: u8,
    /// How many slots the arguments before it fill.
    filled: u8,
    template: Term,
    /// For a pair: its header, its two variables, and their slots.
    header: Term,
    parts: [Term; 2],
    slots: [u8; 2],
}

fn is_shallow(templates: &Templates, template: Term, depth: u32) -> bool {
    let fits = |&arg: &Term| depth < MAX_DEPTH && is_shallow(templates, arg, depth + 1);
    templates.args(template).iter().all(fits)
}

impl CompiledHead {
    /// `None` for a head that is too wide or too deep, or whose clause has too many slots.
    pub fn new(templates: &Templates, head: Term, slots: u32) -> Option<CompiledHead> {
        let args = templates.args(head);
        if args.len() > MAX_ARITY || slots as usize >= MAX_SLOTS || !is_shallow(templates, head, 0)
        {
            return None;
        }
        let (mut copies, mut instructions, mut filled) = (Vec::new(), Vec::new(), 0);
        for (arg, &template) in (0..).zip(args) {
            let is_var = |term: Term| term.tag() == Tag::Ref;
            let (kind, parts) = match (template.tag(), templates.args(template)) {
                (Tag::Ref, _) => (Kind::KnownVariable, [template; 2]),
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
            if kind == Kind::KnownVariable && template.addr() >= filled {
                copies.push([arg, slots[0]]);
            } else {
                let header = if template.tag() == Tag::Compound {
                    templates.header_at(template)
                } else {
                    template
                };
                instructions.push(Instruction {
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
        let (copies, instructions) = (copies.into(), instructions.into());
        Some(CompiledHead { copies, instructions })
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
        self.unify_checking(heap, templates, goal, slots)
    }

    #[inline(always)]
    pub(super) fn unify_checking<T: TypeChecker>(
        &self,
        types: &mut T,
        templates: &Templates,
        goal: &Arguments,
        slots: &mut Slots,
    ) -> Walked<()> {
        for &[arg, slot] in &self.copies {
            let (arg, slot) = (usize::from(arg) % MAX_ARITY, usize::from(slot));
            slots[slot] = goal[arg];
            types.set_slot_type(slot, types.argument_type(arg));
        }
        for step in &self.instructions {
            let arg = usize::from(step.arg) % MAX_ARITY;
            let (term, ty) = (types.heap().deref(goal[arg]), types.argument_type(arg));
            match step.kind {
                Kind::NewPair | Kind::KnownAndNew if term.tag() == Tag::Ref => {
                    step.build_pair(types, term, ty, slots)?
                }
                Kind::NewPair | Kind::KnownAndNew => step.read_pair(types, term, ty, slots)?,
                Kind::KnownVariable => {
                    let slot = usize::from(step.slots[0]);
                    types.unify_with_slot(slot, slots[slot], term, ty)?
                }
                Kind::Constant => match_constant(types, term, step.template, ty)?,
                Kind::Nested => {
                    let walk = Walk { types, templates, slots, filled: step.filled.into() };
                    walk.unify_nested(term, step.template, ty, 0)?;
                }
            }
        }
        Ok(())
    }
}

impl Instruction {
    /// Binds an unbound variable to this pair: the write mode of a Prolog machine.
    #[inline(always)]
    fn build_pair<T: TypeChecker>(
        &self,
        types: &mut T,
        var: Term,
        ty: Ty,
        slots: &mut Slots,
    ) -> Walked<()> {
        let (left, right) = (usize::from(self.slots[0]), usize::from(self.slots[1]));
        let (target, ty) = (Target::of(types.heap(), var), types.type_to_bind(var, ty));
        let (fields, memo) = types.new_compound(Functor::from_bits(self.header.0), ty)?;
        let first = if self.kind == Kind::NewPair {
            slots[left] = build_variable(types, target, self.parts[0], fields.of(0));
            types.set_slot_type(left, fields.of(0));
            slots[left]
        } else {
            build_known(types, target, left, slots[left], fields.of(0))?
        };
        let second = build_variable(types, target, self.parts[1], fields.of(1));
        slots[right] = second;
        types.set_slot_type(right, fields.of(1));
        let addr = types.heap().push_all([self.header, memo, first, second]);
        target.bind(types.heap(), self.template.with_payload(addr.into()));
        types.note_binding();
        Ok(())
    }

    /// Unifies a dereferenced, bound term with this pair: the read mode of a Prolog machine.
    #[inline(always)]
    fn read_pair<T: TypeChecker>(
        &self,
        types: &mut T,
        term: Term,
        ty: Ty,
        slots: &mut Slots,
    ) -> Walked<()> {
        let (left, right) = (usize::from(self.slots[0]), usize::from(self.slots[1]));
        if term.tag() != Tag::Compound || types.heap().cell(term.addr()) != self.header {
            return Err(Stopped::TermsDiffer);
        }
        let [first, second] = types.heap().cells_at(term.addr() + 2);
        let fields = types.open_compound(term, Functor::from_bits(self.header.0), ty)?;
        slots[right] = second;
        types.set_slot_type(right, fields.of(1));
        if self.kind == Kind::KnownAndNew {
            return types.unify_with_slot(left, slots[left], first, fields.of(0));
        }
        slots[left] = first;
        types.set_slot_type(left, fields.of(0));
        Ok(())
    }
}
