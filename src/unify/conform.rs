//! Whether remembered types fit the written ones: those of a signature, or of a constructor.

use super::remembered::{Field, NONE, Remembered};
use super::type_cells::Ty;
use crate::term::{Term, View};
use crate::types::{Class, Constructor, Shape, Signature, Type, TypeName};

impl Remembered<'_> {
    /// Whether the arguments certainly fit the signature. If not, the caller rolls back.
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

    pub(super) fn outermost(&self, view: View, expected: &Type) -> bool {
        match (expected, view) {
            (Type::Class(Class::Any | Class::Goal), _) => true,
            (Type::Named(..), View::Var(_)) => true,
            (Type::Named(name, _), _) => self.declarations.shape(view).can_be(*name),
            _ => false,
        }
    }

    pub(super) fn declared_field(&mut self, constructor: &Constructor, ty: Ty, at: u32) -> Field {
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
