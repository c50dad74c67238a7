//! Sorts: coarse types that ignore the distinctions that working programs often ignore, such as
//! `int` and `float`.

use crate::program::Program;
use crate::term::{Tag, Term};
use crate::types::{Class, Shape, Type, TypeName};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Sort {
    Number,
    Atom,
    String,
    List,
    Compound,
    Declared(TypeName),
}

impl Sort {
    fn named(name: TypeName) -> Sort {
        match name {
            TypeName::INT | TypeName::FLOAT | TypeName::RATIONAL => Sort::Number,
            TypeName::ATOM => Sort::Atom,
            TypeName::STRING => Sort::String,
            TypeName::LIST => Sort::List,
            TypeName::DICT => Sort::Compound,
            _ if name == TypeName::of_functor(name.functor()) => Sort::Compound,
            _ => Sort::Declared(name),
        }
    }

    /// `None` for a variable, and for an integer that is declared as a constructor too.
    pub fn of(program: &Program, template: Term) -> Option<Sort> {
        let view = (template.tag() != Tag::Ref).then(|| program.templates.view(template))?;
        match program.declarations.shape(view) {
            Shape::IntOr(_) => None,
            shape => Some(Sort::named(shape.name())),
        }
    }

    pub fn of_type(ty: &Type) -> Option<Sort> {
        match ty {
            Type::Named(name, _) => Some(Sort::named(*name)),
            Type::Class(Class::Number | Class::Evaluable | Class::Integral) => Some(Sort::Number),
            _ => None,
        }
    }

    /// Such as "a list".
    pub fn one(self) -> String {
        match self {
            Sort::Number => "a number".into(),
            Sort::Atom => "an atom".into(),
            Sort::String => "a string".into(),
            Sort::List => "a list".into(),
            Sort::Compound => "a compound term".into(),
            Sort::Declared(name) => format!("a value of type {}", name.functor().name.name()),
        }
    }
}

/// The value of all the items, if there are any and they are equal.
pub fn common_value<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}
