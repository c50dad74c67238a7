//! Clears a step of type errors at the cost of its clause, not of its goal.
//!
//! Variables and compounds remember their types on the heap, in one context that lasts from step
//! to step and is undone with the trail. Its constraints include those of the new context that the
//! paper gives each step, so a step that is well typed here is well typed there. The converse can
//! fail, as when one `[[]]` is used at two types. So `false` here only means "ask `Typing`", and if
//! that accepts the step, a new epoch forgets all that was remembered.
//!
//! Only lists, declared constructors and signatures can make terms that unify ill typed. So a term
//! that none of them holds need have no type yet: it is *loose*, and remembers only that all the
//! lists inside it are typed. That spares a large tree of plain functors a type as large as itself.

use super::Head;
use super::compiled::{Arguments, CompiledHead, MAX_ARITY, MAX_SLOTS};
use super::type_cells::{Ty, TypeCells};
use crate::term::{Heap, Mark, Tag, Templates, Term, Watch};
use crate::types::{Class, Constructor, Declarations, Shape, Signature, Type, TypeName};

/// No type yet. Address 0 is never a type.
const NONE: Ty = 0;
pub(super) const LOOSE: Ty = NONE;
const FEW_SLOTS: usize = 16;

/// Buffers that last from step to step.
pub(super) struct Scratch {
    /// Subterms waiting to be checked against a type, of the heap and of a head.
    terms: Vec<(Term, Ty)>,
    templates: Vec<(Term, Ty)>,
    /// The types of the head's variables, by slot. There are at least `MAX_SLOTS`.
    pub slots: Vec<Ty>,
    /// The types that the goal's arguments had against the signature.
    pub args: Vec<Ty>,
    /// Compounds waiting to be found well typed.
    pub loose: Vec<Term>,
}

impl Default for Scratch {
    fn default() -> Scratch {
        let (terms, templates, args, loose) = Default::default();
        Scratch { terms, templates, slots: vec![NONE; MAX_SLOTS], args, loose }
    }
}

pub(super) struct Remembered<'a> {
    pub types: TypeCells<'a>,
    pub declarations: &'a Declarations,
    pub scratch: &'a mut Scratch,
    /// Terms may stay loose. Telling false from wrong would type them again at each failing step.
    pub lazy: bool,
    /// A constant was typed that has more than one type, as `[]` has.
    pub typed_open_constant: bool,
}

impl<'a> Remembered<'a> {
    #[inline(always)]
    pub fn new(
        heap: &'a mut Heap,
        declarations: &'a Declarations,
        scratch: &'a mut Scratch,
        lazy: bool,
    ) -> Self {
        Remembered {
            types: TypeCells::new(heap),
            declarations,
            scratch,
            lazy,
            typed_open_constant: false,
        }
    }

    /// Whether the step from `goal` with this head is surely well typed. If not, roll back.
    #[inline(always)]
    pub fn step(&mut self, templates: &Templates, goal: &[Term], head: &Head) -> bool {
        if head.signature.is_some_and(|signature| !self.conforms(goal, signature)) {
            return false;
        }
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

    /// The same for a compiled head, once the goal is known to be well typed.
    #[inline(always)]
    pub fn instructions_fit(
        &mut self,
        templates: &Templates,
        goal: &Arguments,
        head: &CompiledHead,
        has_signature: bool,
    ) -> bool {
        self.clear_slots(head.vars.into());
        let shared = head.takes.iter().filter(|take| head.shared >> take[0] & 1 == 1);
        for &[arg, slot] in shared {
            let at = usize::from(arg) % MAX_ARITY;
            let Some(ty) = self.argument_type(has_signature, at, goal[at]) else { return false };
            self.scratch.slots[usize::from(slot)] = ty;
        }
        for step in &head.others {
            let at = usize::from(step.arg) % MAX_ARITY;
            let Some(ty) = self.argument_type(has_signature, at, goal[at]) else { return false };
            if !self.check_head(templates, step.template, ty) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn clear_slots(&mut self, count: usize) {
        // A fixed number are cleared without a call.
        self.scratch.slots[..FEW_SLOTS].fill(NONE);
        if count > FEW_SLOTS {
            self.scratch.slots.resize(count.max(self.scratch.slots.len()), NONE);
            self.scratch.slots[..count].fill(NONE);
        }
    }

    /// Whether `left = right` is surely well typed. If not, roll back.
    #[inline]
    pub fn equation(&mut self, left: Term, right: Term) -> bool {
        self.type_of(left).is_some_and(|ty| self.check(right, ty))
    }

    /// Whether the arguments surely fit the signature. If not, roll back.
    pub fn conforms(&mut self, args: &[Term], signature: &Signature) -> bool {
        let (mut few, mut many) = ([NONE; 8], Vec::new());
        let vars = few.get_mut(..signature.vars as usize).unwrap_or_else(|| {
            many.resize(signature.vars as usize, NONE);
            &mut many
        });
        if self.scratch.args.len() < args.len() {
            self.scratch.args.resize(args.len(), NONE);
        }
        for (at, (&arg, param)) in args.iter().zip(&signature.params).enumerate() {
            let fits = match &param.ty {
                Type::Class(Class::Any | Class::Goal) => true,
                ty if !param.exempt => match self.type_of(arg) {
                    Some(found) => {
                        self.scratch.args[at] = found;
                        self.expect(found, ty, vars)
                    }
                    None => false,
                },
                Type::Named(name, _) if self.types.heap.is_var(arg) => {
                    self.type_of(arg).and_then(|ty| self.types.shape(ty, *name)).is_some()
                }
                ty => self.outermost(self.types.heap.view(arg), ty),
            };
            if !fits {
                return false;
            }
        }
        true
    }

    /// The type of one of the goal's arguments, after `conforms` if there is a signature. It is
    /// taken once, since `[]` gets a new type each time.
    #[inline(always)]
    fn argument_type(&mut self, has_signature: bool, at: usize, arg: Term) -> Option<Ty> {
        if has_signature { Some(self.scratch.args[at]) } else { self.type_of(arg) }
    }

    /// Keeps the remembered types true of the variables that were bound since `mark`.
    #[inline(always)]
    pub fn follow_bindings(&mut self, mark: Mark) {
        for at in 0..self.types.heap.changes_since(mark).len() {
            let change = self.types.heap.changes_since(mark)[at];
            let old = change.old;
            if old.tag() != Tag::Unbound {
                continue;
            }
            let memo = Watch::of(old).map_or(old, |watch| self.types.heap.cell(watch.memo()));
            let ty = memo.remembered_type();
            let value = self.types.heap.cell(change.addr);
            if ty >= self.types.epoch && value.tag() != Tag::Unbound {
                let fits = if self.types.holds(ty) {
                    self.check(value, ty)
                } else {
                    self.may_stand_loose(value)
                };
                if !fits {
                    return self.types.forget();
                }
            }
        }
    }

    /// Whether a value surely fits an argument of a compound. If not, roll back.
    pub fn admits(&mut self, compound: Term, at: u32, value: Term) -> bool {
        let shape = self.declarations.compound_shape(self.types.heap.functor_at(compound));
        let ty = match self.remembered(compound) {
            LOOSE => return !self.is_checked(compound) || self.may_stand_loose(value),
            ty => self.types.symbol(shape, ty),
        };
        match ty.map(|ty| self.field(shape, ty, at)) {
            Some(Field::Typed(ty)) => self.check(value, ty),
            Some(Field::Untyped(fits)) => fits,
            None => false,
        }
    }

    fn outermost(&self, view: crate::term::View, expected: &Type) -> bool {
        match (expected, view) {
            (Type::Class(Class::Any | Class::Goal), _) => true,
            (Type::Named(..), crate::term::View::Var(_)) => true,
            (Type::Named(name, _), _) => self.declarations.shape(view).can_be(*name),
            _ => false,
        }
    }

    #[inline(always)]
    pub fn type_of(&mut self, term: Term) -> Option<Ty> {
        let term = self.types.heap.deref(term);
        match term.tag() {
            Tag::Ref | Tag::Compound => {
                let ty = self.types.heap.cell(memo_of(self.types.heap, term)).remembered_type();
                if self.types.holds(ty) {
                    return Some(ty);
                }
            }
            _ => {
                if let Shape::Base(name) = self.shape_of(term) {
                    return Some(self.types.base(name));
                }
            }
        }
        let ty = self.types.var();
        self.check(term, ty).then_some(ty)
    }

    #[inline(always)]
    pub fn shape_of(&self, term: Term) -> Shape<'a> {
        match (term.tag(), term.as_atom()) {
            (Tag::Int, _) => self.declarations.integer_shape(term.small_value()),
            (_, Some(name)) => self.declarations.atom_shape(name),
            _ => self.declarations.shape(self.types.heap.view(term)),
        }
    }

    /// Checks a term of the heap against a type, down to the subterms that remember theirs.
    #[inline(always)]
    fn check(&mut self, term: Term, expected: Ty) -> bool {
        match self.check_leaf(term, expected) {
            Ok(fits) => fits,
            Err(compound) => self.check_compound(compound, expected),
        }
    }

    /// The answer, or else the compound whose arguments must be looked at.
    #[inline(always)]
    fn check_leaf(&mut self, term: Term, expected: Ty) -> Result<bool, Term> {
        let term = self.types.heap.deref(term);
        if !matches!(term.tag(), Tag::Ref | Tag::Compound) {
            let shape = self.shape_of(term);
            self.typed_open_constant |= !matches!(shape, Shape::Base(_));
            return Ok(self.types.symbol(shape, expected).is_some());
        }
        let ty = self.types.heap.cell(memo_of(self.types.heap, term)).remembered_type();
        if self.types.holds(ty) {
            Ok(self.types.unify(ty, expected))
        } else if term.tag() == Tag::Ref {
            self.remember(term, expected);
            Ok(true)
        } else {
            Err(term)
        }
    }

    fn check_compound(&mut self, mut term: Term, mut expected: Ty) -> bool {
        self.scratch.terms.clear();
        loop {
            let functor = self.types.heap.functor_at(term);
            let shape = self.declarations.compound_shape(functor);
            let Some(ty) = self.types.symbol(shape, expected) else { return false };
            self.remember(term, ty);
            for at in (0..functor.arity).rev() {
                let arg = self.types.heap.cell(term.addr() + 2 + at);
                let fits = match self.field(shape, ty, at) {
                    Field::Typed(ty) => self.check_leaf(arg, ty).unwrap_or_else(|compound| {
                        self.scratch.terms.push((compound, ty));
                        true
                    }),
                    Field::Untyped(fits) => fits,
                };
                if !fits {
                    return false;
                }
            }
            // A waiting compound may be shared, and have been typed in the meantime.
            (term, expected) = loop {
                let Some((term, expected)) = self.scratch.terms.pop() else { return true };
                match self.check_leaf(term, expected) {
                    Ok(true) => {}
                    Ok(false) => return false,
                    Err(_) => break (term, expected),
                }
            };
        }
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

    #[inline(always)]
    pub(super) fn remember(&mut self, term: Term, ty: Ty) {
        let memo = memo_of(self.types.heap, term);
        self.types.heap.set(memo, self.types.heap.cell(memo).remembering(ty));
    }

    /// What is asked of one argument of a compound of type `ty`.
    #[inline(always)]
    fn field(&mut self, shape: Shape, ty: Ty, at: u32) -> Field {
        match shape {
            Shape::List => Field::Typed(if at == 0 { ty + 1 } else { ty }),
            Shape::Functor(_) => Field::Typed(ty + 1 + at),
            Shape::Declared(constructor) => self.declared_field(constructor, ty, at),
            Shape::Base(_) | Shape::IntOr(_) => Field::Untyped(true),
        }
    }

    fn declared_field(&mut self, constructor: &Constructor, ty: Ty, at: u32) -> Field {
        let field = &constructor.fields.params[at as usize];
        if field.exempt {
            return Field::Untyped(matches!(field.ty, Type::Class(Class::Any | Class::Goal)));
        }
        let mut vars: smallvec::SmallVec<[Ty; 4]> =
            (ty + 1..=ty + constructor.owner.arity()).collect();
        let place = self.types.var();
        match self.expect(place, &field.ty, &mut vars) {
            true => Field::Typed(place),
            false => Field::Untyped(false),
        }
    }

    /// Makes `found` an instance of a written type.
    #[inline(always)]
    fn expect(&mut self, found: Ty, written: &Type, vars: &mut [Ty]) -> bool {
        let Type::Named(name, args) = written else {
            return self.expect_part(found, written, vars);
        };
        let Some(ty) = self.types.shape(found, *name) else { return false };
        for (found, arg) in (ty + 1..).zip(args) {
            if !self.expect_part(found, arg, vars) {
                return false;
            }
        }
        true
    }

    /// The same, with the recursion out of line, so that `list(A)` needs no call.
    #[inline(always)]
    fn expect_part(&mut self, found: Ty, written: &Type, vars: &mut [Ty]) -> bool {
        let Type::Var(number) = written else { return self.expect_nested(found, written, vars) };
        let known = std::mem::replace(&mut vars[*number as usize], found);
        known == NONE || self.types.unify(known, found)
    }

    #[inline(never)]
    fn expect_nested(&mut self, found: Ty, written: &Type, vars: &mut [Ty]) -> bool {
        match written {
            Type::Class(_) => self.types.symbol(Shape::IntOr(TypeName::FLOAT), found).is_some(),
            _ => self.expect(found, written, vars),
        }
    }
}

enum Field {
    Typed(Ty),
    /// The argument is not typed; whether it surely fits all the same.
    Untyped(bool),
}

/// The cell in which a variable or a compound remembers its type.
#[inline(always)]
pub(super) fn memo_of(heap: &Heap, term: Term) -> u32 {
    match term.tag() {
        Tag::Compound => term.addr() + 1,
        _ => Watch::of(heap.cell(term.addr())).map_or(term.addr(), Watch::memo),
    }
}
