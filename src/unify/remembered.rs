//! Shows that a step is well typed, in time that depends on its clause and not on its whole goal.
//!
//! Variables and compounds remember their types on the heap, in one context that lasts from step
//! to step and is undone with the trail. Its constraints include those of the new context that the
//! paper gives each step, so a step that is well typed here is well typed there. The converse can
//! fail, as when one `[[]]` is used at two types. So `false` here only means "ask `Typing`", and if
//! that accepts the step, a new epoch forgets all that was remembered.
//!
//! Terms that unify can be ill typed only inside a list, a declared constructor or a signature. The
//! type of any other term is *deferred*: the term remembers only that all the lists inside it are
//! typed. Otherwise a large tree of undeclared functors would need a type as large as itself.

use super::compiled::MAX_SLOTS;
use super::type_cells::{Ty, TypeCells};
use crate::term::{Heap, Mark, Tag, Term, Watch};
use crate::types::{Declarations, Shape};

/// No type yet. Address 0 is never a type.
pub(super) const NONE: Ty = 0;
pub(super) const DEFERRED: Ty = NONE;

/// Buffers that last from step to step.
pub(super) struct Scratch {
    /// Subterms waiting to be checked against a type, of the heap and of a head.
    terms: Vec<(Term, Ty)>,
    pub templates: Vec<(Term, Ty)>,
    /// The types of the head's variables, by slot. There are at least `MAX_SLOTS`.
    pub slots: Vec<Ty>,
    /// The types that the goal's arguments had against the signature.
    pub args: Vec<Ty>,
    /// Compounds waiting to be found well typed.
    pub deferred: Vec<Term>,
}

impl Default for Scratch {
    fn default() -> Scratch {
        let (terms, templates, args, deferred) = Default::default();
        Scratch { terms, templates, slots: vec![NONE; MAX_SLOTS], args, deferred }
    }
}

pub(super) struct Remembered<'a> {
    pub types: TypeCells<'a>,
    pub declarations: &'a Declarations,
    pub scratch: &'a mut Scratch,
    /// Whether types may stay deferred. A search that tells false from wrong does not defer, since
    /// it would compute them again at each failing step.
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

    /// Whether `left = right` is certainly well typed. If not, the caller rolls back.
    #[inline]
    pub fn equation(&mut self, left: Term, right: Term) -> bool {
        self.type_of(left).is_some_and(|ty| self.check(right, ty))
    }

    /// Checks the variables that were bound since `mark` against the types that they remember.
    /// If one does not fit, all remembered types are forgotten.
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
                    self.fits_in_deferred(value)
                };
                if !fits {
                    return self.types.forget();
                }
            }
        }
    }

    /// Whether a value certainly fits an argument of a compound. If not, the caller rolls back.
    pub fn admits(&mut self, compound: Term, at: u32, value: Term) -> bool {
        let shape = self.declarations.compound_shape(self.types.heap.functor_at(compound));
        let ty = match self.remembered(compound) {
            DEFERRED => return !self.is_checked(compound) || self.fits_in_deferred(value),
            ty => self.types.symbol(shape, ty),
        };
        match ty.map(|ty| self.field(shape, ty, at)) {
            Some(Field::Typed(ty)) => self.check(value, ty),
            Some(Field::Untyped(fits)) => fits,
            None => false,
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

    /// Whether the term fits, or else the compound whose arguments must be checked.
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

    #[inline(always)]
    pub(super) fn remember(&mut self, term: Term, ty: Ty) {
        let memo = memo_of(self.types.heap, term);
        self.types.heap.set(memo, self.types.heap.cell(memo).remembering(ty));
    }

    /// The type that is expected of one argument of a compound of type `ty`.
    #[inline(always)]
    pub(super) fn field(&mut self, shape: Shape, ty: Ty, at: u32) -> Field {
        match shape {
            Shape::List => Field::Typed(if at == 0 { ty + 1 } else { ty }),
            Shape::Functor(_) => Field::Typed(ty + 1 + at),
            Shape::Declared(constructor) => self.declared_field(constructor, ty, at),
            Shape::Base(_) | Shape::IntOr(_) => Field::Untyped(true),
        }
    }
}

pub(super) enum Field {
    Typed(Ty),
    /// The argument has no type to check. The flag says whether it is certain to be allowed.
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
