//! A type as a report shows it.

use std::fmt;

use super::{Class, Type, TypeName};
use crate::term::{Functor, Heap, Term, View, atoms};

/// The text of a type, and its structure for code that must ask which type it is.
#[derive(Clone, PartialEq, Debug)]
pub struct ShownType {
    pub text: String,
    /// What the text elides is `any` here, and `int or nat` is `int`.
    pub structure: Type,
}

impl ShownType {
    /// The type that the first argument of a `type_error/2` names, given that argument's text.
    pub fn of_error(heap: &Heap, expected: Term, text: String) -> ShownType {
        let simple = |term| match heap.view(term) {
            View::Atom(name) => match Class::NAMES.iter().find(|it| it.0 == name.name()) {
                Some(&(_, class)) => Type::Class(class),
                None => Type::Named(TypeName::named(Functor::new(name, 0)), Vec::new()),
            },
            _ => Type::Class(Class::Any),
        };
        let structure = match heap.unpack(expected, atoms::LIST) {
            Some([element]) => Type::Named(TypeName::LIST, vec![simple(element)]),
            None => simple(expected),
        };
        ShownType { text, structure }
    }

    /// Whether this is its outermost symbol.
    pub fn is(&self, name: TypeName) -> bool {
        self.structure.is_named(name)
    }

    pub fn is_list_of(&self, name: TypeName) -> bool {
        self.structure.element().is_some_and(|element| element.is_named(name))
    }

    pub fn is_evaluable(&self) -> bool {
        self.structure == Type::Class(Class::Evaluable)
    }

    pub fn is_numeric(&self) -> bool {
        self.is(TypeName::INT)
            || self.is(TypeName::FLOAT)
            || matches!(self.structure, Type::Class(Class::Number | Class::Evaluable))
    }

    /// The type inside all the lists around it.
    pub fn innermost(&self) -> &Type {
        std::iter::successors(Some(&self.structure), |ty| ty.element())
            .last()
            .unwrap_or(&self.structure)
    }
}

impl Type {
    fn is_named(&self, name: TypeName) -> bool {
        matches!(self, Type::Named(own, _) if *own == name)
    }

    fn element(&self) -> Option<&Type> {
        match self {
            Type::Named(TypeName::LIST, args) => args.first(),
            _ => None,
        }
    }
}

impl From<&Type> for ShownType {
    fn from(ty: &Type) -> ShownType {
        ShownType { text: ty.to_string(), structure: ty.clone() }
    }
}

impl fmt::Display for ShownType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
