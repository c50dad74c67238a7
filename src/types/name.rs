//! The outermost symbol of a type.

use crate::term::{Functor, Tag, atoms};

/// A base or declared type such as `int` or `tree/1`, or the implicit type of an undeclared
/// functor. It fits in one word, so that types can live on the heap and be undone by backtracking.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub struct TypeName(pub u64);

impl TypeName {
    pub const INT: TypeName = TypeName::named(Functor::new(atoms::INT, 0));
    pub const FLOAT: TypeName = TypeName::named(Functor::new(atoms::FLOAT, 0));
    pub const ATOM: TypeName = TypeName::named(Functor::new(atoms::ATOM, 0));
    pub const STRING: TypeName = TypeName::named(Functor::new(atoms::STRING, 0));
    pub const RATIONAL: TypeName = TypeName::named(Functor::new(atoms::RATIONAL, 0));
    pub const LIST: TypeName = TypeName::named(Functor::new(atoms::LIST, 1));
    /// `Params>>Goal`. Goals are not data, so nothing inside it is typed.
    pub const LAMBDA: TypeName = TypeName::of_functor(Functor::new(atoms::LAMBDA_TYPE, 0));
    /// The type of every dict. Its keys and values are checked when they are looked up.
    pub const DICT: TypeName = TypeName::named(Functor::new(atoms::DICT, 0));

    pub const fn named(functor: Functor) -> TypeName {
        TypeName(functor.bits() | Tag::BoxHeader as u64)
    }

    /// The type `f(T1..Tn)` of an undeclared `f(t1..tn)`.
    pub const fn of_functor(functor: Functor) -> TypeName {
        TypeName(functor.bits() | Tag::Header as u64)
    }

    pub const fn functor(self) -> Functor {
        Functor::from_bits(self.0)
    }

    pub const fn arity(self) -> u32 {
        self.functor().arity
    }

    /// The type as text, given its arguments as text.
    pub fn show(self, args: &[String]) -> String {
        let name = self.functor().name;
        let symbolic = !name.name().chars().any(|c| c.is_alphanumeric() || c == ' ');
        let operand = |text: &String| match text.contains(' ') {
            true => format!("({text})"),
            false => text.clone(),
        };
        match args {
            [] => crate::term::quote_atom(name).to_string(),
            [left, right] if symbolic => {
                format!("{} {} {}", operand(left), name.name(), operand(right))
            }
            _ => format!("{}({})", crate::term::quote_atom(name), args.join(",")),
        }
    }
}
