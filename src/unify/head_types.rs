//! Whether the types of a clause's head fit those that a goal remembers, whatever their terms are.

use super::Head;
use super::remembered::{Field, NONE, Remembered};
use super::type_cells::Ty;
use crate::term::{Tag, Templates, Term};

const FEW_SLOTS: usize = 16;

impl Remembered<'_> {
    /// Whether the step from `goal` with this head is certainly well typed. If not, the caller rolls back.
    #[inline]
    pub fn step(&mut self, templates: &Templates, goal: &[Term], head: &Head) -> bool {
        head.signature.is_none_or(|signature| self.conforms(goal, signature))
            && self.head_fits(templates, goal, head)
    }

    /// The same, once the goal is known to conform to its signature.
    pub fn head_fits(&mut self, templates: &Templates, goal: &[Term], head: &Head) -> bool {
        self.clear_slots(head.vars as usize);
        for (at, (&arg, &template)) in goal.iter().zip(head.args).enumerate() {
            let fits = match head.signature.map(|signature| &signature.params[at]) {
                Some(param) if param.exempt => self.outermost(templates.view(template), &param.ty),
                _ if head.is_lone(at) => self.well_typed(arg),
                _ => match self.argument_type(head.signature.is_some(), at, arg) {
                    Some(ty) => self.check_head(templates, template, ty),
                    None => false,
                },
            };
            if !fits {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn clear_slots(&mut self, count: usize) {
        // A fixed number are well_typed without a call.
        self.scratch.slots[..FEW_SLOTS].fill(NONE);
        if count > FEW_SLOTS {
            self.scratch.slots.resize(count.max(self.scratch.slots.len()), NONE);
            self.scratch.slots[..count].fill(NONE);
        }
    }

    /// The type of one of the goal's arguments, after `conforms` if there is a signature. It is
    /// taken once, since `[]` gets a new type each time.
    #[inline(always)]
    fn argument_type(&mut self, has_signature: bool, at: usize, arg: Term) -> Option<Ty> {
        if has_signature { Some(self.scratch.args[at]) } else { self.type_of(arg) }
    }

    /// Checks an argument of the head against a type.
    #[inline(always)]
    fn check_head(&mut self, templates: &Templates, template: Term, expected: Ty) -> bool {
        match template.tag() {
            Tag::Compound => self.check_head_compound(templates, template, expected),
            _ => self.check_head_leaf(templates, template, expected),
        }
    }

    #[inline(always)]
    fn check_head_leaf(&mut self, templates: &Templates, template: Term, expected: Ty) -> bool {
        let shape = match template.tag() {
            Tag::Ref => {
                let slot = &mut self.scratch.slots[template.addr() as usize];
                let known = std::mem::replace(slot, expected);
                return known == NONE || self.types.unify(known, expected);
            }
            Tag::Boxed => self.declarations.shape(templates.view(template)),
            _ => self.shape_of(template),
        };
        self.types.symbol(shape, expected).is_some()
    }

    fn check_head_compound(&mut self, templates: &Templates, template: Term, ty: Ty) -> bool {
        self.scratch.templates.clear();
        let mut next = Some((template, ty));
        while let Some((template, expected)) = next {
            let shape = self.declarations.compound_shape(templates.functor_at(template));
            let Some(ty) = self.types.symbol(shape, expected) else { return false };
            for (at, &arg) in (0..).zip(templates.args(template)) {
                match self.field(shape, ty, at) {
                    Field::Typed(ty) if arg.tag() == Tag::Compound => {
                        self.scratch.templates.push((arg, ty));
                    }
                    Field::Typed(ty) if self.check_head_leaf(templates, arg, ty) => {}
                    Field::Untyped(true) => {}
                    _ => return false,
                }
            }
            next = self.scratch.templates.pop();
        }
        true
    }
}
