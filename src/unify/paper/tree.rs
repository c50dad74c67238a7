//! Terms and types as plain trees, which the same six rules rewrite.
//!
//! Their size is bounded, so recursion on them is safe.

use std::rc::Rc;

use super::rules::Constraint;
use crate::term::{Functor, Heap, Ops, Origin, Templates, Term, Writer, variable_name};
use crate::types::TypeName;

/// Each number is an index into `Symbols`.
#[derive(Clone, PartialEq, Debug)]
pub(super) enum Tree {
    Var(usize),
    /// A symbol, its arguments, and the size of the whole.
    Applied(usize, Rc<[Tree]>, usize),
}

impl Tree {
    pub fn applied(symbol: usize, args: impl IntoIterator<Item = Tree>) -> Tree {
        let args: Rc<[Tree]> = args.into_iter().collect();
        let size = 1 + args.iter().map(Tree::size).sum::<usize>();
        Tree::Applied(symbol, args, size)
    }

    pub fn size(&self) -> usize {
        if let Tree::Applied(_, _, size) = self { *size } else { 1 }
    }

    pub fn contains(&self, var: &Tree) -> bool {
        match self {
            Tree::Applied(_, args, _) => args.iter().any(|arg| arg.contains(var)),
            other => other == var,
        }
    }

    pub fn substitute(&self, var: &Tree, value: &Tree) -> Tree {
        match self {
            Tree::Applied(symbol, args, _) => {
                Tree::applied(*symbol, args.iter().map(|arg| arg.substitute(var, value)))
            }
            other => if other == var { value } else { other }.clone(),
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Symbol {
    Variable(String),
    TypeVariable(String),
    Constant(Term),
    Functor(Functor),
    Type(TypeName),
}

pub(super) struct Symbols<'a> {
    pub heap: &'a Heap,
    ops: &'a Ops,
    table: Vec<Symbol>,
}

impl<'a> Symbols<'a> {
    pub fn new(heap: &'a Heap, ops: &'a Ops) -> Symbols<'a> {
        Symbols { heap, ops, table: Vec::new() }
    }

    /// The number of a symbol. A variable is always a new one.
    pub fn number(&mut self, symbol: Symbol) -> usize {
        let same = |known: &Symbol| match (known, &symbol) {
            (Symbol::Constant(a), Symbol::Constant(b)) => self.heap.identical(*a, *b),
            (Symbol::Variable(_), _) => false,
            _ => *known == symbol,
        };
        self.table.iter().position(same).unwrap_or_else(|| {
            self.table.push(symbol);
            self.table.len() - 1
        })
    }

    pub fn show_constraint(&self, [left, right]: &Constraint, sign: &str) -> String {
        format!("{} {sign} {}", self.show_at(left, 699), self.show_at(right, 699))
    }

    pub fn show(&self, tree: &Tree) -> String {
        self.show_at(tree, 1200)
    }

    /// The name of a type, without its arguments.
    pub fn show_name(&self, symbol: &usize) -> String {
        self.show(&Tree::applied(*symbol, []))
    }

    fn symbol(&self, tree: &Tree) -> &Symbol {
        let (Tree::Var(number) | Tree::Applied(number, ..)) = tree;
        &self.table[*number]
    }

    fn show_at(&self, tree: &Tree, priority: u16) -> String {
        match (self.symbol(tree), tree) {
            (Symbol::TypeVariable(name), _) => name.clone(),
            (Symbol::Type(name), Tree::Applied(_, args, _)) => {
                name.show(&args.iter().map(|arg| self.show(arg)).collect::<Vec<_>>())
            }
            _ => {
                let (mut heap, mut names) = (Heap::default(), Vec::new());
                let term = self.build(tree, &mut heap, &mut names);
                let name = |var: Term| {
                    names.iter().find(|(named, _)| var.same(*named)).map(|pair| pair.1.to_string())
                };
                Writer::new(&heap, self.ops).priority(priority).names(&name).write(term)
            }
        }
    }

    /// A type with `A`, `B` and so on for its variables, in the order that they are met.
    pub fn show_lettered(&self, ty: &Tree, met: &mut Vec<Tree>) -> String {
        if let (Symbol::Type(name), Tree::Applied(_, args, _)) = (self.symbol(ty), ty) {
            return name
                .show(&args.iter().map(|arg| self.show_lettered(arg, met)).collect::<Vec<_>>());
        }
        if !met.contains(ty) {
            met.push(ty.clone());
        }
        variable_name(met.iter().position(|known| known == ty).unwrap_or_default())
    }

    fn build<'s>(&'s self, tree: &Tree, heap: &mut Heap, names: &mut Vec<(Term, &'s str)>) -> Term {
        match (self.symbol(tree), tree) {
            (Symbol::Functor(functor), Tree::Applied(_, args, _)) => {
                let args: Vec<_> = args.iter().map(|arg| self.build(arg, heap, names)).collect();
                heap.compound(functor.name, &args)
            }
            (Symbol::Constant(constant), _) => {
                let mut templates = Templates::default();
                templates
                    .store(self.heap, *constant)
                    .map_or(Term::NIL, |stored| templates.load(heap, stored))
            }
            (Symbol::Variable(name), _) => {
                let var = heap.var(Origin::NONE);
                names.push((var, name));
                var
            }
            _ => Term::NIL,
        }
    }
}
