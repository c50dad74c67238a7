//! Infers the types of terms in a fresh context, and finds the two subterms that clash if they are
//! ill typed.
//!
//! This traverses whole terms, so the engine uses it only for steps that `unify::remembered` could
//! not prove well typed. Each type records the subterm that it came from.

mod show;
mod solve;

use rustc_hash::FxHashMap;

use super::{Class, Declarations, Shape, ShownType, Signature, Type, TypeName};
use crate::term::{Addr, Heap, Seen, Term, View};

/// One of the two subterms of a `Clash`.
#[derive(Clone, Debug)]
pub struct Side {
    /// Valid until the heap is rolled back.
    pub term: Term,
    pub ty: ShownType,
    /// Whether `ty` is the type that a declaration or a signature expects, instead of the term's
    /// own.
    pub expected: bool,
}

/// Why a step is wrong.
#[derive(Clone, Debug)]
pub struct Clash {
    pub left: Side,
    pub right: Side,
    /// The left type would have to contain itself (rule 6), rather than differ (rule 3).
    pub nests: bool,
}

type Ty = u32;

#[derive(Copy, Clone, PartialEq)]
enum Restriction {
    None,
    IntOr(TypeName),
    Class(Class),
}

#[derive(Copy, Clone)]
enum Kind {
    Var(Restriction),
    Link(Ty),
    /// Its arguments are the nodes that follow it.
    Named(TypeName),
}

#[derive(Copy, Clone)]
struct Node {
    kind: Kind,
    term: Term,
    expected: bool,
}

pub struct Typing<'a> {
    heap: &'a Heap,
    declarations: &'a Declarations,
    nodes: Vec<Node>,
    /// The paper's context: the type of each variable, in order of appearance.
    context: Vec<(Term, Ty)>,
    in_context: FxHashMap<Addr, Ty>,
    seen: Seen<Addr>,
    /// How many more compounds may be visited.
    budget: usize,
    /// The type variables that were shown so far, which keep their letters.
    letters: Vec<Ty>,
    /// The term is a value in a dict, so the dicts inside it are shown without their fields.
    is_field: bool,
}

type Typed<T> = Result<T, Box<Clash>>;

/// The occurs check on types is deferred until `finish`, which keeps it linear.
impl<'a> Typing<'a> {
    pub fn new(heap: &'a Heap, declarations: &'a Declarations) -> Typing<'a> {
        let (nodes, context, in_context, seen, letters, is_field) = Default::default();
        Typing {
            heap,
            declarations,
            nodes,
            context,
            in_context,
            seen,
            letters,
            is_field,
            budget: usize::MAX,
        }
    }

    /// Types only the outer part of a large term, which is fast and is enough for display.
    pub fn at_a_glance(self) -> Typing<'a> {
        Typing { budget: 200, ..self }
    }

    /// The constraints of a step: each argument of the goal has the type of the head's.
    pub fn step(&mut self, goal: &[Term], head: &[Term], of: Option<&Signature>) -> Typed<()> {
        let mut vars = vec![None; of.map_or(0, |signature| signature.vars as usize)];
        for (at, &arg) in goal.iter().enumerate() {
            let (param, other) = (of.map(|signature| &signature.params[at]), head.get(at).copied());
            if let Some(param) = param.filter(|param| param.exempt) {
                self.restrict(arg, &param.ty)?;
                other.map_or(Ok(()), |other| self.outermost(other, &param.ty))?;
                continue;
            }
            let ty = self.type_of(arg)?;
            if let Some(param) = param {
                let expected = self.instance(&param.ty, &mut vars, arg);
                self.unify(ty, expected)?;
            }
            if let Some(other) = other {
                let other = self.type_of(other)?;
                self.unify(ty, other)?;
            }
        }
        Ok(())
    }

    /// The constraints of a goal that has a signature and no clauses.
    pub fn conform(&mut self, args: &[Term], signature: &Signature) -> Typed<()> {
        self.step(args, &[], Some(signature))
    }

    /// Types a term on its own, and gives its type as text.
    pub fn show_type_of(&mut self, term: Term) -> Typed<String> {
        let ty = self.type_of(term)?;
        self.finish()?;
        Ok(self.show(ty))
    }

    /// Checks that no type contains itself.
    pub fn finish(&mut self) -> Typed<()> {
        let Some(ty) = self.find_cycle() else { return Ok(()) };
        let context = self.context.clone();
        let var = context.into_iter().find(|&(_, of_var)| self.find(of_var) == ty);
        let right = self.side(ty);
        let term = var.map_or(right.term, |(var, _)| var);
        let left = Side {
            term,
            ty: ShownType { text: self.letter(ty), structure: Type::Var(ty) },
            expected: false,
        };
        Err(Box::new(Clash { left, right, nests: true }))
    }

    fn node(&mut self, kind: Kind, term: Term, expected: bool) -> Ty {
        self.nodes.push(Node { kind, term, expected });
        self.nodes.len() as Ty - 1
    }

    fn named(&mut self, name: TypeName, term: Term, expected: bool) -> Ty {
        let ty = self.node(Kind::Named(name), term, expected);
        for _ in 0..name.arity() {
            self.node(Kind::Var(Restriction::None), term, expected);
        }
        ty
    }

    fn variable(&mut self, var: Term) -> Ty {
        if let Some(&ty) = self.in_context.get(&var.addr()) {
            return ty;
        }
        let ty = self.node(Kind::Var(Restriction::None), var, false);
        self.in_context.insert(var.addr(), ty);
        self.context.push((var, ty));
        ty
    }

    fn type_of(&mut self, term: Term) -> Typed<Ty> {
        let heap = self.heap;
        let whole = self.node(Kind::Var(Restriction::None), term, false);
        let mut todo = vec![(term, whole)];
        // A subterm's type is unified with the expected one after its arguments are typed, so that
        // a clash shows whole types.
        let mut waiting: Vec<(Ty, Ty, usize)> = Vec::new();
        loop {
            while let Some((place, ty, _)) = waiting.pop_if(|(_, _, rest)| *rest >= todo.len()) {
                self.unify(place, ty)?;
            }
            let Some((term, place)) = todo.pop() else { return Ok(whole) };
            let (term, rest) = (heap.deref(term), todo.len());
            let view = heap.view(term);
            let args = heap.args(term).iter().copied();
            let compound = matches!(view, View::Compound(..));
            self.budget = self.budget.saturating_sub(compound.into());
            let ty = match (view, self.declarations.shape(view)) {
                (View::Var(_), _) => self.variable(term),
                // In a huge term, a shared subterm is typed once rather than once for each path.
                _ if compound && (self.budget == 0 || self.seen.again(term.addr())) => continue,
                (_, Shape::Base(name)) => self.named(name, term, false),
                (_, Shape::IntOr(name)) => {
                    self.node(Kind::Var(Restriction::IntOr(name)), term, false)
                }
                (_, Shape::List) => {
                    let list = self.named(TypeName::LIST, term, false);
                    todo.extend(args.zip([list + 1, list]).rev());
                    list
                }
                (_, Shape::Functor(name)) => {
                    let ty = self.named(name, term, false);
                    todo.extend(args.zip(ty + 1..ty + 1 + name.arity()).rev());
                    ty
                }
                (_, Shape::Declared(constructor)) => {
                    let ty = self.named(constructor.owner, term, false);
                    let params = ty + 1..ty + 1 + constructor.owner.arity();
                    let mut vars: Vec<_> = params.map(Some).collect();
                    for (arg, field) in args.zip(&constructor.fields.params).rev() {
                        match field.exempt {
                            true => self.outermost(arg, &field.ty)?,
                            false => todo.push((arg, self.instance(&field.ty, &mut vars, arg))),
                        }
                    }
                    ty
                }
            };
            waiting.push((place, ty, rest));
        }
    }

    fn instance(&mut self, ty: &Type, vars: &mut [Option<Ty>], of: Term) -> Ty {
        let of = self.heap.deref(of);
        let mut var = |restriction| self.node(Kind::Var(restriction), of, true);
        match ty {
            Type::Var(number) => {
                *vars[*number as usize].get_or_insert_with(|| var(Restriction::None))
            }
            Type::Class(Class::Any | Class::Goal) => var(Restriction::None),
            Type::Class(Class::Number) => var(Restriction::IntOr(TypeName::FLOAT)),
            Type::Class(class) => var(Restriction::Class(*class)),
            Type::Named(name, args) => {
                let ty = self.named(*name, of, true);
                for (arg, place) in args.iter().zip(ty + 1..) {
                    self.nodes[place as usize].kind = Kind::Link(self.instance(arg, vars, of));
                }
                ty
            }
        }
    }

    fn outermost(&mut self, term: Term, expected: &Type) -> Typed<()> {
        let is_expression = matches!(expected, Type::Class(class) if class.is_expression());
        let budget = if is_expression { usize::MAX } else { 1 };
        match expected.breach(self.heap, self.declarations, term, budget) {
            Some((term, expected)) => Err(self.unexpected(term, expected.into())),
            None => Ok(()),
        }
    }

    /// Adds the constraints that an exempt parameter still puts on a goal's argument or on its
    /// variables.
    fn restrict(&mut self, term: Term, expected: &Type) -> Typed<()> {
        self.outermost(term, expected)?;
        let vars = match expected {
            Type::Class(Class::Any | Class::Goal) => return Ok(()),
            Type::Class(class) if class.is_expression() => self.heap.variables(term),
            _ => Some(self.heap.deref(term)).into_iter().filter(|&t| self.heap.is_var(t)).collect(),
        };
        for var in vars {
            let expected = match expected {
                Type::Named(name, _) => self.named(*name, var, true),
                class => self.instance(class, &mut [], var),
            };
            let ty = self.variable(var);
            self.unify(ty, expected)?;
        }
        Ok(())
    }
}
