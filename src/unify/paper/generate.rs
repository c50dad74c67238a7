//! Constraint generation: the paper's rules GVAR, GCST, GCPL and GEQU.

use super::rules::Constraint;
use super::tree::{Symbol, Symbols, Tree};
use super::{MAX_SYMBOLS, TooBig};
use crate::term::chars::{mark, subscript};
use crate::term::{Addr, Term, View};
use crate::types::{Class, Declarations, Shape, Signature, Type, TypeName};

pub(super) struct Generator<'a> {
    pub symbols: Symbols<'a>,
    pub terms: Vec<Constraint>,
    pub types: Vec<Constraint>,
    /// Each variable with its type variable.
    pub context: Vec<[Tree; 2]>,
    /// The type variables that may become one of two types only, such as `int` or `nat`.
    pub either: Vec<(Tree, [usize; 2])>,
    declarations: &'a Declarations,
    name: &'a dyn Fn(Term) -> Option<String>,
    addresses: Vec<Addr>,
    fresh: u32,
    size: usize,
}

impl<'a> Generator<'a> {
    pub fn new(
        symbols: Symbols<'a>,
        declarations: &'a Declarations,
        name: &'a dyn Fn(Term) -> Option<String>,
    ) -> Self {
        let (terms, types, context, either, addresses) = Default::default();
        Generator {
            symbols,
            terms,
            types,
            context,
            either,
            declarations,
            name,
            addresses,
            fresh: 0,
            size: 0,
        }
    }

    /// GEQU's constraint on the terms of each pair.
    pub fn equate_terms(&mut self, left: &[Term], right: &[Term]) -> Result<(), TooBig> {
        for (&left, &right) in left.iter().zip(right) {
            let constraint = [self.tree(left)?, self.tree(right)?];
            self.terms.push(constraint);
        }
        Ok(())
    }

    /// GEQU's constraints on the types of each pair, joined by the signature's.
    pub fn equate_types(&mut self, left: &[Term], right: &[Term], signature: Option<&Signature>) {
        let vars = self.fresh_variables(signature.map_or(0, |signature| signature.vars));
        for (at, (&left, &right)) in left.iter().zip(right).enumerate() {
            let param = signature.map(|signature| &signature.params[at]);
            if let Some(param) = param.filter(|param| param.exempt) {
                self.outermost(left, &param.ty, true);
                self.outermost(right, &param.ty, false);
                continue;
            }
            let (left, right) = (self.type_of(left), self.type_of(right));
            self.types.push([left.clone(), right]);
            if let Some(param) = param {
                let expected = self.instance(&param.ty, &vars);
                self.types.push([left, expected]);
            }
        }
    }

    fn tree(&mut self, term: Term) -> Result<Tree, TooBig> {
        self.size += 1;
        let term = self.symbols.heap.deref(term);
        Ok(match self.symbols.heap.view(term) {
            _ if self.size > MAX_SYMBOLS => return Err(TooBig),
            View::Var(_) => self.variable(term)[0].clone(),
            View::Compound(_, args) => {
                let args: Result<Vec<_>, _> = args.iter().map(|&arg| self.tree(arg)).collect();
                Tree::applied(
                    self.symbols.number(Symbol::Functor(self.symbols.heap.functor_at(term))),
                    args?,
                )
            }
            _ => Tree::applied(self.symbols.number(Symbol::Constant(term)), []),
        })
    }

    fn variable(&mut self, var: Term) -> &[Tree; 2] {
        let at = self.addresses.iter().position(|&addr| addr == var.addr()).unwrap_or_else(|| {
            self.addresses.push(var.addr());
            let name = Symbol::Variable((self.name)(var).unwrap_or("_".into()));
            let ty = type_variable('α', 'a', self.addresses.len() as u32);
            self.context.push([name, ty].map(|symbol| Tree::Var(self.symbols.number(symbol))));
            self.context.len() - 1
        });
        &self.context[at]
    }

    fn fresh_variable(&mut self) -> Tree {
        self.fresh += 1;
        Tree::Var(self.symbols.number(type_variable('β', 'b', self.fresh)))
    }

    fn fresh_variables(&mut self, count: u32) -> Vec<Tree> {
        (0..count).map(|_| self.fresh_variable()).collect()
    }

    fn named(&mut self, name: TypeName, args: Vec<Tree>) -> Tree {
        Tree::applied(self.symbols.number(Symbol::Type(name)), args)
    }

    fn int_or(&mut self, other: TypeName) -> Tree {
        let var = self.fresh_variable();
        let names = [TypeName::INT, other].map(|name| self.symbols.number(Symbol::Type(name)));
        self.either.push((var.clone(), names));
        var
    }

    /// The type of a symbol with new variables, and those variables.
    fn result(&mut self, shape: Shape) -> (Tree, Vec<Tree>) {
        if let Shape::IntOr(other) = shape {
            return (self.int_or(other), Vec::new());
        }
        let vars = self.fresh_variables(shape.name().arity());
        (self.named(shape.name(), vars.clone()), vars)
    }

    /// GVAR, GCST and GCPL.
    fn type_of(&mut self, term: Term) -> Tree {
        let heap = self.symbols.heap;
        if heap.is_var(term) {
            return self.variable(heap.deref(term))[1].clone();
        }
        let shape = self.declarations.shape(heap.view(term));
        let (result, vars) = self.result(shape);
        for (at, &arg) in heap.args(term).iter().enumerate() {
            let expected = match shape {
                Shape::List if at == 1 => result.clone(),
                Shape::List | Shape::Functor(_) => vars[at].clone(),
                Shape::Declared(constructor) => match &constructor.fields.params[at] {
                    field if field.exempt => {
                        self.outermost(arg, &field.ty, false);
                        continue;
                    }
                    field => self.instance(&field.ty, &vars),
                },
                Shape::Base(_) | Shape::IntOr(_) => continue,
            };
            let found = self.type_of(arg);
            self.types.push([found, expected]);
        }
        result
    }

    fn instance(&mut self, ty: &Type, vars: &[Tree]) -> Tree {
        match ty {
            Type::Var(number) => vars[*number as usize].clone(),
            Type::Class(Class::Number) => self.int_or(TypeName::FLOAT),
            Type::Class(_) => self.fresh_variable(),
            Type::Named(name, args) => {
                let args = args.iter().map(|arg| self.instance(arg, vars)).collect();
                self.named(*name, args)
            }
        }
    }

    /// The one constraint on an exempt argument. A variable gets it only in the goal.
    fn outermost(&mut self, term: Term, expected: &Type, in_goal: bool) {
        let (heap, Type::Named(name, _)) = (self.symbols.heap, expected) else { return };
        let found = match heap.is_var(term) {
            true if in_goal => self.type_of(term),
            true => return,
            false => self.result(self.declarations.shape(heap.view(term))).0,
        };
        let vars = self.fresh_variables(name.arity());
        let expected = self.named(*name, vars);
        self.types.push([found, expected]);
    }
}

fn type_variable(greek: char, latin: char, number: u32) -> Symbol {
    let (fancy, ascii) = (format!("{greek}{}", subscript(number)), format!("'{latin}{number}"));
    Symbol::TypeVariable(mark(&fancy, &ascii).into())
}
