//! Types as they are written in declarations, and the signatures made of them.

use std::fmt;

use super::{Declarations, Shape, TypeName};
use crate::term::{Functor, Heap, Seen, Term, View, atoms, variable_name};

/// The unary and the binary functions that integer constraints accept.
const INTEGRAL: [&[&str]; 2] = [
    &["-", "abs", "\\", "msb", "lsb", "popcount", "?", "#"],
    &[
        "+", "-", "*", "//", "div", "mod", "rem", "rdiv", "^", "min", "max", ">>", "<<", "/\\",
        "\\/", "xor",
    ],
];

/// A written type. Declarations bound its depth, so recursion on it is safe.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Var(u32),
    Class(Class),
    Named(TypeName, Vec<Type>),
}

/// A word that stands for several types.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Class {
    Any,
    /// A goal or a closure. Like `any`, but it tells the reader that it is called.
    Goal,
    /// One type, which is `int` or `float`.
    Number,
    /// An arithmetic expression.
    Evaluable,
    /// An expression over integers, as constraints take it.
    Integral,
    Atomic,
    /// Atomic, or a list of characters or codes.
    Text,
}

impl Class {
    pub const NAMES: [(&str, Class); 7] = [
        ("any", Class::Any),
        ("goal", Class::Goal),
        ("number", Class::Number),
        ("evaluable", Class::Evaluable),
        ("integral", Class::Integral),
        ("atomic", Class::Atomic),
        ("text", Class::Text),
    ];

    /// Whether it is a class of expressions, whose operands belong to it too.
    pub fn is_expression(self) -> bool {
        matches!(self, Class::Evaluable | Class::Integral)
    }

    /// Whether a term with this outermost symbol can belong to the class.
    pub(super) fn admits(self, heap: &Heap, declarations: &Declarations, term: Term) -> bool {
        match (self, heap.view(term)) {
            (Class::Any | Class::Goal, _) | (_, View::Var(_)) => true,
            (Class::Integral, View::Compound(name, args)) => {
                let functions = INTEGRAL.get(args.len().wrapping_sub(1));
                functions.is_some_and(|names| names.contains(&name.name()))
            }
            (Class::Integral, view) => matches!(view, View::Int(_) | View::BigInt),
            (_, View::Int(_) | View::Float(_) | View::BigInt | View::Rational) => true,
            (Class::Number, _) => false,
            (Class::Evaluable, View::String(text)) => text.chars().count() == 1,
            (Class::Evaluable, View::Compound(atoms::CONS, [_, tail])) => {
                matches!(heap.view(*tail), View::Var(_) | View::Atom(atoms::NIL))
            }
            (Class::Evaluable, _) => heap.functor(term).is_some_and(declarations.evaluable),
            (Class::Text, View::Compound(atoms::CONS, _)) => true,
            (_, view) => !matches!(view, View::Compound(..)),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub ty: Type,
    /// Whether the type mentions a class such as `any`, so that the argument may mix types. Then
    /// only its outermost symbol is checked, and its type is not unified with that of the other
    /// side of the step.
    pub exempt: bool,
}

/// The types of the arguments of a predicate or a constructor.
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub params: Vec<Param>,
    /// How many type variables it has.
    pub vars: u32,
    /// Whether the signature was not declared, and only says which arguments are goals.
    pub implied: bool,
}

impl Type {
    fn may_mix_types(&self) -> bool {
        match self {
            Type::Var(_) => false,
            Type::Class(class) => *class != Class::Number,
            Type::Named(_, args) => args.iter().any(Type::may_mix_types),
        }
    }

    /// The first subterm that violates this type, with the type expected there. Type variables
    /// accept anything, and only the first `budget` subterms are examined.
    pub fn breach<'a>(
        &'a self,
        heap: &Heap,
        declarations: &'a Declarations,
        term: Term,
        budget: usize,
    ) -> Option<(Term, &'a Type)> {
        let mut todo: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(term, self)];
        let mut seen = Seen::default();
        for _ in 0..budget {
            let (term, expected) = todo.pop()?;
            let term = heap.deref(term);
            if heap.is_var(term) || seen.again(term) {
                continue;
            }
            let args = heap.args(term).iter().copied();
            match expected {
                Type::Class(class) if !class.admits(heap, declarations, term) => {
                    return Some((term, expected));
                }
                Type::Class(class)
                    if class.is_expression() && heap.functor(term) != Some(Functor::CONS) =>
                {
                    todo.extend(args.rev().map(|arg| (arg, expected)));
                }
                Type::Var(_) | Type::Class(_) => {}
                Type::Named(name, params) => {
                    let shape = declarations.shape(heap.view(term));
                    match shape {
                        _ if !shape.can_be(*name) => return Some((term, expected)),
                        Shape::List => todo.extend(args.zip([&params[0], expected]).rev()),
                        Shape::Functor(_) => todo.extend(args.zip(params).rev()),
                        Shape::Declared(constructor) => {
                            let fields = constructor.fields.params.iter().map(|p| match p.ty {
                                Type::Var(number) => &params[number as usize],
                                _ => &p.ty,
                            });
                            todo.extend(args.zip(fields).rev());
                        }
                        Shape::Base(_) | Shape::IntOr(_) => {}
                    }
                }
            }
        }
        None
    }
}

impl Signature {
    pub fn new(types: Vec<Type>, vars: u32) -> Signature {
        let params = types.into_iter().map(|ty| Param { exempt: ty.may_mix_types(), ty }).collect();
        Signature { params, vars, implied: false }
    }

    /// The first violation of the signature, allowing lists to mix types. See `Type::breach`.
    pub fn breach<'a>(
        &'a self,
        heap: &Heap,
        declarations: &'a Declarations,
        args: &[Term],
        budget: usize,
    ) -> Option<(Term, &'a Type)> {
        let mut pairs = self.params.iter().zip(args);
        pairs.find_map(|(param, &arg)| param.ty.breach(heap, declarations, arg, budget))
    }

    /// The signature as it is declared, such as `member(A, list(A))`.
    pub fn show(&self, name: &str) -> String {
        let params: Vec<_> = self.params.iter().map(|param| param.ty.to_string()).collect();
        if params.is_empty() { name.into() } else { format!("{name}({})", params.join(", ")) }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Var(number) => f.write_str(&variable_name(*number as usize)),
            Type::Class(class) => {
                let named = Class::NAMES.iter().find(|(_, named)| named == class);
                f.write_str(named.map_or("any", |(name, _)| name))
            }
            Type::Named(name, args) => {
                f.write_str(&name.show(&args.iter().map(Type::to_string).collect::<Vec<_>>()))
            }
        }
    }
}
