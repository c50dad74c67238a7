//! The types of terms in one new context, and the two subterms that clash when they have none.
//!
//! This walks whole terms, so the engine asks it only about steps that `unify::remembered` could
//! not clear. Each type keeps the subterm that it came from.

use rustc_hash::FxHashMap;

use super::{Class, Declarations, Shape, Signature, Type, TypeName};
use crate::term::chars::ellipsis;
use crate::term::{Addr, Heap, Seen, Term, View, variable_name};

/// One of the two subterms of a `Clash`.
#[derive(Clone, Debug)]
pub struct Side {
    /// Valid until the heap is rolled back.
    pub term: Term,
    pub ty: String,
    /// `ty` is not the type of `term`, but what a declaration or a signature expects of it.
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
    /// How many more compounds it may look into.
    budget: usize,
    /// The type variables that were shown so far, which keep their letters.
    letters: Vec<Ty>,
}

type Typed<T> = Result<T, Box<Clash>>;

/// Constraints. The occurs check waits until `finish`, which keeps it linear.
impl<'a> Typing<'a> {
    pub fn new(heap: &'a Heap, declarations: &'a Declarations) -> Typing<'a> {
        let (nodes, context, in_context, seen, letters) = Default::default();
        Typing { heap, declarations, nodes, context, in_context, seen, letters, budget: usize::MAX }
    }

    /// Types only the top of large terms, which is enough to show and takes no time.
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
        let left = Side { term, ty: self.letter(ty), expected: false };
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
        // Each subterm meets its place after its own arguments, so a clash shows whole types.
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
            Some((term, expected)) => Err(self.unexpected(term, expected.to_string())),
            None => Ok(()),
        }
    }

    /// What an exempt parameter still says about a goal's argument, or about the variables in it.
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

/// Solving.
impl Typing<'_> {
    fn find(&mut self, start: Ty) -> Ty {
        let mut root = start;
        while let Kind::Link(next) = self.nodes[root as usize].kind {
            root = next;
        }
        let mut ty = start;
        while let Kind::Link(next) = self.nodes[ty as usize].kind {
            self.nodes[ty as usize].kind = Kind::Link(root);
            ty = next;
        }
        root
    }

    fn unify(&mut self, left: Ty, right: Ty) -> Typed<()> {
        let mut todo: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(left, right)];
        while let Some((left, right)) = todo.pop() {
            let (left, right) = (self.find(left), self.find(right));
            let (a, b) = (self.nodes[left as usize], self.nodes[right as usize]);
            let (gone, kept) = match (a.kind, b.kind) {
                _ if left == right => continue,
                (_, Kind::Var(Restriction::None)) => (right, left),
                (Kind::Var(Restriction::None), _) => (left, right),
                (Kind::Var(Restriction::IntOr(x)), Kind::Var(Restriction::IntOr(y))) if x != y => {
                    self.nodes[left as usize].kind = Kind::Named(TypeName::INT);
                    (right, left)
                }
                (Kind::Var(Restriction::Class(_)), Kind::Var(Restriction::IntOr(_))) => {
                    (left, right)
                }
                (Kind::Var(_), Kind::Var(_)) => (right, left),
                (Kind::Var(only), Kind::Named(name)) if self.allows(only, name, b) => (left, right),
                (Kind::Named(name), Kind::Var(only)) if self.allows(only, name, a) => (right, left),
                (Kind::Named(x), Kind::Named(y)) if x == y => {
                    todo.extend((1..=x.arity()).rev().map(|at| (left + at, right + at)));
                    if a.expected { (left, right) } else { (right, left) }
                }
                _ => {
                    let (left, right) = (self.side(left), self.side(right));
                    return Err(Box::new(Clash { left, right, nests: false }));
                }
            };
            self.nodes[gone as usize].kind = Kind::Link(kept);
        }
        Ok(())
    }

    fn allows(&self, restriction: Restriction, name: TypeName, node: Node) -> bool {
        let number = [TypeName::INT, TypeName::FLOAT, TypeName::RATIONAL].contains(&name);
        match restriction {
            Restriction::None => true,
            Restriction::IntOr(TypeName::FLOAT) => number,
            Restriction::IntOr(other) => name == TypeName::INT || name == other,
            Restriction::Class(class) if !node.expected => {
                class.admits(self.heap, self.declarations, node.term)
            }
            Restriction::Class(Class::Evaluable) => number,
            Restriction::Class(Class::Integral) => name == TypeName::INT,
            Restriction::Class(Class::Atomic) => name != TypeName::LIST,
            Restriction::Class(_) => true,
        }
    }

    fn arity(&self, ty: Ty) -> u32 {
        match self.nodes[ty as usize].kind {
            Kind::Named(name) => name.arity(),
            _ => 0,
        }
    }

    fn find_cycle(&mut self) -> Option<Ty> {
        let (mut open, mut done) = (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        // Variables go first, so that a cycle is entered at a variable's type where it has one.
        let of_vars: Vec<Ty> = self.context.iter().map(|&(_, ty)| ty).collect();
        let mut path = Vec::new();
        for start in of_vars.into_iter().chain(0..self.nodes.len() as Ty) {
            path.push((self.find(start), 0));
            while let Some((ty, visited)) = path.pop() {
                if visited == 0 && open[ty as usize] {
                    return Some(ty);
                }
                open[ty as usize] = !done[ty as usize] && visited < self.arity(ty);
                if open[ty as usize] {
                    path.extend([(ty, visited + 1), (self.find(ty + visited + 1), 0)]);
                } else {
                    done[ty as usize] = true;
                }
            }
        }
        None
    }
}

/// Showing.
impl Typing<'_> {
    const SHOWN_DEPTH: usize = 5;
    const SHOWN_ARGS: u32 = 8;

    /// The clash between a subterm and the type that its place expects.
    pub fn unexpected(&self, term: Term, expected: String) -> Box<Clash> {
        let right = Side { term: self.heap.deref(term), ty: expected, expected: true };
        Box::new(Clash { left: self.alone(term), right, nests: false })
    }

    /// A subterm with the type that it has on its own, as far as it has one.
    pub fn alone(&self, term: Term) -> Side {
        let mut typing = Typing::new(self.heap, self.declarations).at_a_glance();
        let ty = match typing.show_type_of(term) {
            Ok(ty) => ty,
            Err(_) => {
                let name = self.declarations.shape(self.heap.view(term)).name();
                name.show(&vec!["any".to_string(); name.arity().min(Self::SHOWN_ARGS) as usize])
            }
        };
        Side { term: self.heap.deref(term), ty, expected: false }
    }

    /// The type substitution: each variable that was met, with its type.
    pub fn substitution(&mut self) -> Vec<(Term, String)> {
        self.context.clone().into_iter().map(|(var, ty)| (var, self.show(ty))).collect()
    }

    fn side(&mut self, ty: Ty) -> Side {
        let Node { term, expected, .. } = self.nodes[ty as usize];
        Side { term, ty: self.show(ty), expected }
    }

    fn letter(&mut self, ty: Ty) -> String {
        let number = self.letters.iter().position(|&known| known == ty).unwrap_or_else(|| {
            self.letters.push(ty);
            self.letters.len() - 1
        });
        variable_name(number)
    }

    fn show(&mut self, ty: Ty) -> String {
        self.show_within(ty, &mut Vec::new())
    }

    fn show_within(&mut self, ty: Ty, path: &mut Vec<Ty>) -> String {
        let ty = self.find(ty);
        match self.nodes[ty as usize].kind {
            Kind::Var(Restriction::IntOr(TypeName::FLOAT)) => "number".into(),
            Kind::Var(Restriction::IntOr(name)) => format!("int or {}", name.functor().name.name()),
            Kind::Var(Restriction::Class(class)) => Type::Class(class).to_string(),
            Kind::Named(name) if name.arity() > 0 && path.len() >= Self::SHOWN_DEPTH => {
                ellipsis().into()
            }
            Kind::Named(name) if !path.contains(&ty) => {
                path.push(ty);
                let shown = 1..=name.arity().min(Self::SHOWN_ARGS);
                let mut args: Vec<_> = shown.map(|at| self.show_within(ty + at, path)).collect();
                args.extend((name.arity() > Self::SHOWN_ARGS).then(|| ellipsis().into()));
                path.pop();
                name.show(&args)
            }
            _ => self.letter(ty),
        }
    }
}
