//! Parses `:- type` declarations and signatures, and says which type each symbol has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Class, Signature, Type, TypeName};
use crate::term::{Atom, Functor, Heap, Origin, Term, View, atoms};

const BUILT_IN: [TypeName; 6] = [
    TypeName::INT,
    TypeName::FLOAT,
    TypeName::ATOM,
    TypeName::STRING,
    TypeName::RATIONAL,
    TypeName::LIST,
];
const MAX_TYPE_DEPTH: usize = 64;

#[derive(Clone, Debug)]
pub struct Constructor {
    pub owner: TypeName,
    /// Its type variables are the owner's parameters, in order.
    pub fields: Signature,
}

/// What the outermost symbol of a term says about its type.
#[derive(Copy, Clone, Debug)]
pub enum Shape<'a> {
    Base(TypeName),
    /// An integer that is also a constructor, as `0` is of `nat`.
    IntOr(TypeName),
    List,
    /// An undeclared functor, whose type is made of its arguments' types.
    Functor(TypeName),
    Declared(&'a Constructor),
}

impl Shape<'_> {
    pub fn name(self) -> TypeName {
        match self {
            Shape::Base(name) | Shape::IntOr(name) | Shape::Functor(name) => name,
            Shape::List => TypeName::LIST,
            Shape::Declared(constructor) => constructor.owner,
        }
    }

    pub fn can_be(self, name: TypeName) -> bool {
        self.name() == name || matches!(self, Shape::IntOr(_)) && name == TypeName::INT
    }

    /// Whether the two symbols can belong to one type.
    pub fn agrees_with(self, other: Shape) -> bool {
        self.can_be(other.name()) || other.can_be(TypeName::INT) && self.can_be(TypeName::INT)
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct DeclarationError {
    pub origin: Origin,
    pub message: String,
}

type Declared<T> = Result<T, DeclarationError>;

fn error<T>(term: Term, message: impl Into<String>) -> Declared<T> {
    Err(DeclarationError { origin: term.origin(), message: message.into() })
}

#[derive(Clone, Debug)]
pub struct Declarations {
    types: FxHashSet<Functor>,
    constructors: FxHashMap<Functor, Constructor>,
    integers: FxHashMap<i64, TypeName>,
    /// Whether a functor is an arithmetic function. The engine supplies this.
    pub(super) evaluable: fn(Functor) -> bool,
}

impl Declarations {
    pub fn new(evaluable: fn(Functor) -> bool) -> Declarations {
        let (types, constructors, integers) = Default::default();
        Declarations { types, constructors, integers, evaluable }
    }

    /// Whether a type or a class has this name, with any number of parameters.
    pub fn has_type_named(&self, name: Atom) -> bool {
        let mut types = self.types.iter().copied().chain(BUILT_IN.map(TypeName::functor));
        types.any(|it| it.name == name) || Class::NAMES.iter().any(|it| it.0 == name.name())
    }

    /// The constructors of a declared type with the types of their fields, in no particular order.
    pub fn constructors_of(&self, name: TypeName) -> impl Iterator<Item = (Functor, &Signature)> {
        let own = self.constructors.iter().filter(move |(_, it)| it.owner == name);
        own.map(|(&functor, it)| (functor, &it.fields))
    }

    pub fn has_constructors(&self) -> bool {
        !self.constructors.is_empty() || self.has_integer_constructors()
    }

    /// Whether some integer belongs to a declared type as well as to `int`.
    pub fn has_integer_constructors(&self) -> bool {
        !self.integers.is_empty()
    }

    /// The shape of a term that is not a variable.
    #[inline]
    pub fn shape(&self, view: View) -> Shape<'_> {
        match view {
            View::Int(value) => self.integer_shape(value),
            View::BigInt | View::Var(_) => Shape::Base(TypeName::INT),
            View::Float(_) => Shape::Base(TypeName::FLOAT),
            View::Rational => Shape::Base(TypeName::RATIONAL),
            View::String(_) => Shape::Base(TypeName::STRING),
            View::Atom(name) => self.atom_shape(name),
            View::Compound(name, args) => self.compound_shape(Functor::new(name, args.len())),
        }
    }

    #[inline(always)]
    pub fn integer_shape(&self, value: i64) -> Shape<'_> {
        if self.integers.is_empty() {
            return Shape::Base(TypeName::INT);
        }
        self.integers.get(&value).map_or(Shape::Base(TypeName::INT), |&owner| Shape::IntOr(owner))
    }

    #[inline(always)]
    pub fn atom_shape(&self, name: Atom) -> Shape<'_> {
        if name == atoms::NIL {
            return Shape::List;
        }
        self.constructor(Functor::new(name, 0)).unwrap_or(Shape::Base(TypeName::ATOM))
    }

    #[inline(always)]
    pub fn compound_shape(&self, functor: Functor) -> Shape<'_> {
        if functor == Functor::CONS {
            Shape::List
        } else if let Some(declared) = self.constructor(functor) {
            declared
        } else if functor == Functor::new(atoms::LAMBDA, 2) {
            Shape::Base(TypeName::LAMBDA)
        } else if functor.name == atoms::DICT {
            Shape::Base(TypeName::DICT)
        } else {
            Shape::Functor(TypeName::of_functor(functor))
        }
    }

    #[inline(always)]
    fn constructor(&self, functor: Functor) -> Option<Shape<'_>> {
        if self.constructors.is_empty() {
            return None;
        }
        self.constructors.get(&functor).map(Shape::Declared)
    }

    /// Makes the name in `Name ---> Constructors` known. Types may refer to one another in any
    /// order, so all are named before any is defined.
    pub fn name_type(&mut self, heap: &Heap, declaration: Term) -> Declared<()> {
        let (head, functor, _) = split(heap, declaration)?;
        let class = functor.arity == 0 && matches!(functor.name.name(), "any" | "number");
        if class || BUILT_IN.contains(&TypeName::named(functor)) {
            return error(head, format!("the type {} is built in", functor.name.name()));
        }
        if !self.types.insert(functor) {
            return error(head, format!("the type {} is declared twice", functor.name.name()));
        }
        Ok(())
    }

    /// Gives each constructor in `Name ---> Constructors` its type.
    pub fn define_type(&mut self, heap: &Heap, declaration: Term) -> Declared<()> {
        let (head, functor, body) = split(heap, declaration)?;
        let owner = TypeName::named(functor);
        let mut vars = TypeVariables { known: Vec::new(), open: false };
        for &param in heap.args(head) {
            match heap.view(param) {
                View::Var(addr) if !vars.known.contains(&addr) => vars.known.push(addr),
                _ => return error(param, "a type's parameters must be distinct variables"),
            }
        }
        let alternatives = heap.operands(body, atoms::SEMICOLON);
        for term in alternatives.iter().flat_map(|&term| heap.operands(term, atoms::BAR)) {
            let view = heap.view(term);
            let (name, shape) = match (view, heap.functor(term)) {
                (View::Int(value), _) => (value.to_string(), self.shape(view)),
                (_, Some(functor)) => (functor.to_string(), self.shape(view)),
                _ => return error(term, "a constructor is an atom, a compound or an integer"),
            };
            if let Shape::List | Shape::IntOr(_) | Shape::Declared(_) = shape {
                let first = shape.name().functor().name.name();
                let message = format!(
                    "the constructor {name} already belongs to the type {first}, \
                     and a constructor belongs to one type only"
                );
                return error(term, message);
            }
            let fields = self.read_types(heap, heap.args(term), &mut vars, 0)?;
            let constructor = Constructor { owner, fields: Signature::new(fields, functor.arity) };
            if let View::Int(value) = view {
                self.integers.insert(value, owner);
            } else if let Some(functor) = heap.functor(term) {
                self.constructors.insert(functor, constructor);
            }
        }
        Ok(())
    }

    /// Reads the operand of `:- pred`.
    pub fn read_signature(&self, heap: &Heap, term: Term) -> Declared<(Functor, Signature)> {
        let functor = heap.functor(term).filter(|f| *f != Functor::new(atoms::SLASH, 2));
        let Some(functor) = functor else {
            return error(term, "a signature looks like `:- pred name(int, list(A)).`");
        };
        let mut vars = TypeVariables { known: Vec::new(), open: true };
        let types = self.read_types(heap, heap.args(term), &mut vars, 0)?;
        Ok((functor, Signature::new(types, vars.known.len() as u32)))
    }

    fn read_types(
        &self,
        heap: &Heap,
        terms: &[Term],
        vars: &mut TypeVariables,
        depth: usize,
    ) -> Declared<Vec<Type>> {
        terms.iter().map(|&term| self.read_type(heap, term, vars, depth)).collect()
    }

    fn read_type(
        &self,
        heap: &Heap,
        term: Term,
        vars: &mut TypeVariables,
        depth: usize,
    ) -> Declared<Type> {
        if depth > MAX_TYPE_DEPTH {
            return error(term, format!("a type may nest at most {MAX_TYPE_DEPTH} deep"));
        }
        if let View::Var(addr) = heap.view(term) {
            if vars.open && !vars.known.contains(&addr) {
                vars.known.push(addr);
            }
            return match vars.known.iter().position(|&known| known == addr) {
                Some(number) => Ok(Type::Var(number as u32)),
                None => error(term, "unbound type variable: it is not a parameter of the type"),
            };
        }
        let Some(functor) = heap.functor(term) else {
            return error(term, "this is no type: write a name such as int, atom or list(A)");
        };
        let class = Class::NAMES.iter().find(|(name, _)| *name == functor.name.name());
        let name = TypeName::named(functor);
        let name = match class {
            _ if self.types.contains(&functor) || BUILT_IN.contains(&name) => name,
            Some(&(_, class)) if functor.arity == 0 => return Ok(Type::Class(class)),
            // A program may declare a type of this name, which then takes precedence.
            _ if functor.arity == 0 && functor.name.name() == "dict" => TypeName::DICT,
            _ if functor == Functor::new(atoms::MINUS, 2) => TypeName::of_functor(functor),
            _ => return error(term, self.unknown_type(functor)),
        };
        Ok(Type::Named(name, self.read_types(heap, heap.args(term), vars, depth + 1)?))
    }

    fn unknown_type(&self, functor: Functor) -> String {
        let name = functor.name.name();
        let mut known = self.types.iter().copied().chain(BUILT_IN.map(TypeName::functor));
        match known.find(|known| known.name == functor.name) {
            Some(known) => format!("unknown type {functor}: {name} is declared as {known}"),
            None if name == "integer" => "unknown type integer: it is called int".into(),
            None if functor == Functor::CONS => "unknown type: write list(A) for a list".into(),
            None => format!(
                "unknown type {name}: declare it with `:- type`, or use int, float, number, \
                 atom, string, list(A), K-V or any"
            ),
        }
    }
}

struct TypeVariables {
    known: Vec<u32>,
    /// Whether a new variable may appear, as in a signature but not in a constructor.
    open: bool,
}

fn split(heap: &Heap, declaration: Term) -> Declared<(Term, Functor, Term)> {
    let parts = heap.unpack(declaration, Atom::new("--->"));
    match parts.and_then(|[head, body]| Some((head, heap.functor(head)?, body))) {
        Some(parts) => Ok(parts),
        None => error(declaration, "a type looks like `:- type colour ---> red ; green.`"),
    }
}
