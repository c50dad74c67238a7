//! Equivalence classes of program positions that hold the same values, with the symbols seen in
//! each. They are the type variables of this unification-based inference.

use std::ops::Range;

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::sort::Sort;
use crate::term::{Atom, Functor, Origin, atoms};
use crate::types::TypeName;

/// With more atoms than this, a class holds any atom.
const MAX_ATOMS: usize = 32;
/// With more symbols than this, a class holds anything.
const MAX_SYMBOLS: usize = 96;
/// The maximum number of classes that a call copies from its predicate's signature: normally, and
/// in a huge program.
const MAX_COPIED: [usize; 2] = [256, 16];
const HUGE_PROGRAM_CLASSES: usize = 1 << 20;

pub type ClassId = u32;

/// The principal functor or the base type of a term, in as much detail as inference needs.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum Name {
    /// Kept separate from the other integers, since it may be the base case of `s/1`.
    Zero,
    Int,
    Float,
    /// Whatever arithmetic takes or gives.
    Number,
    String,
    AnyAtom,
    /// Its one field is its elements.
    List,
    /// An atom or a functor that no declaration has.
    Constructor(Functor),
    /// Its fields are the type's parameters.
    Declared(TypeName),
}

impl Name {
    pub const PAIR: Name = Name::Constructor(Functor::new(atoms::MINUS, 2));
    /// Every dict, whatever its keys. Like other functors, it may share a type with atoms such as
    /// `null`. Its one field is unused.
    pub const DICT: Name = Name::Constructor(Functor::new(atoms::DICT, 1));

    pub fn sort(self) -> Sort {
        match self {
            Name::Zero | Name::Int | Name::Float | Name::Number => Sort::Number,
            Name::String => Sort::String,
            Name::List => Sort::List,
            Name::AnyAtom | Name::Constructor(Functor { arity: 0, .. }) => Sort::Atom,
            Name::Constructor(_) => Sort::Compound,
            Name::Declared(name) => Sort::Declared(name),
        }
    }

    fn arity(self) -> u32 {
        match self {
            Name::List => 1,
            Name::Constructor(functor) => functor.arity,
            Name::Declared(name) => name.arity(),
            _ => 0,
        }
    }

    pub fn compound(self) -> Option<Functor> {
        match self {
            Name::Constructor(functor) if functor.arity > 0 => Some(functor),
            _ => None,
        }
    }
}

#[derive(Copy, Clone, Debug)]
pub struct Symbol {
    pub name: Name,
    /// The class of its first field. The other fields have consecutive ids.
    pub first_field: ClassId,
    /// One place where it occurs.
    pub origin: Origin,
    /// How often it is written in this class; 0 if it comes only from a built-in or a test.
    pub written: u8,
    /// It looks like a typo: `H|T` without brackets, or an atom spelt like a variable of its
    /// clause.
    pub likely_typo: bool,
}

impl Symbol {
    pub fn fields(&self) -> Range<ClassId> {
        self.first_field..self.first_field + self.name.arity()
    }
}

bitflags! {
    #[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
    pub struct Marks: u16 {
        /// Some clause has an unconstrained variable there.
        const FREE = 1;
        /// It takes any term besides its symbols, as under a catch-all clause.
        const OPEN = 1 << 1;
        /// It is `FREE` only in a base case or a similar clause, so the other clauses decide its
        /// type.
        const FREE_IN_BASE_CASE = 1 << 2;
        /// A call requires its symbols.
        const DEMANDED = 1 << 3;
        /// No warning is given for another sort there.
        const NO_WARNING = 1 << 4;
        /// The program tests which sort or value it holds.
        const TESTED = 1 << 5;
        /// Its sorts are mixed on purpose.
        const MIXED = 1 << 6;
        /// Values are inserted there among others, like pieces on a game board, so numbers and
        /// atoms may mix.
        const CONTAINER = 1 << 7;
        const ELEMENT = 1 << 8;
        /// Its integers stand for characters.
        const CODES = 1 << 9;
        const NIL = 1 << 10;
        /// Both integers and floats are written there.
        const INT_AND_FLOAT = 1 << 11;
        /// It is given a sort that it lacks, in a call that may be meant to fail.
        const GIVEN_OTHER_SORT = 1 << 12;
        /// A query has its values together in one list. That counts as intended only for numbers
        /// and atoms.
        const LISTED_IN_QUERY = 1 << 13;
        /// It is `OPEN` because of a catch-all clause, which matters only if other clauses are more
        /// specific.
        const CATCH_ALL = 1 << 14;
    }
}

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub marks: Marks,
    pub symbols: SmallVec<[Symbol; 1]>,
    /// What `arg/3` or `=../2` takes out of it, whatever the field.
    pub any_field: Option<ClassId>,
}

impl Class {
    pub fn has_any(&self, marks: Marks) -> bool {
        self.marks.intersects(marks)
    }

    pub fn symbol(&self, name: Name) -> Option<&Symbol> {
        self.symbols.iter().find(|symbol| symbol.name == name)
    }

    pub fn has(&self, sort: Sort) -> bool {
        self.symbols.iter().any(|symbol| symbol.name.sort() == sort)
    }

    pub fn has_only(&self, sort: Sort) -> bool {
        self.symbols.iter().all(|symbol| symbol.name.sort() == sort)
    }

    pub fn compounds(&self) -> impl Iterator<Item = Functor> {
        self.symbols.iter().filter(|it| !it.likely_typo).filter_map(|it| it.name.compound())
    }
}

/// A union-find forest of classes.
#[derive(Default)]
pub struct Classes {
    parents: Vec<ClassId>,
    classes: Vec<Class>,
    /// Each class that a call copied from a signature, with its source, oldest first.
    pub copies: Vec<(ClassId, ClassId)>,
    /// The atoms that a class dropped because it already had `MAX_ATOMS` symbols.
    pub unlisted: FxHashSet<Atom>,
}

impl std::ops::Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.classes[self.root(id) as usize]
    }
}

impl std::ops::IndexMut<ClassId> for Classes {
    fn index_mut(&mut self, id: ClassId) -> &mut Class {
        let root = self.find(id);
        &mut self.classes[root as usize]
    }
}

impl Classes {
    pub fn count(&self) -> ClassId {
        self.parents.len() as ClassId
    }

    pub fn fresh(&mut self, marks: Marks) -> ClassId {
        self.classes.push(Class { marks, ..Class::default() });
        self.parents.push(self.count());
        self.count() - 1
    }

    pub fn root(&self, mut id: ClassId) -> ClassId {
        while self.parents[id as usize] != id {
            id = self.parents[id as usize];
        }
        id
    }

    /// Like `root`, with path compression.
    pub fn find(&mut self, mut id: ClassId) -> ClassId {
        while self.parents[id as usize] != id {
            let grandparent = self.parents[self.parents[id as usize] as usize];
            self.parents[id as usize] = grandparent;
            id = grandparent;
        }
        id
    }

    /// The roots with an id of `first` or more.
    pub fn roots_from(&self, first: ClassId) -> impl Iterator<Item = ClassId> {
        (first..self.count()).filter(|&id| self.parents[id as usize] == id)
    }

    /// Links the root `gone` to `kept`, and returns the contents of `gone`.
    pub fn link(&mut self, gone: ClassId, kept: ClassId) -> Class {
        self.parents[gone as usize] = kept;
        std::mem::take(&mut self.classes[gone as usize])
    }

    /// A symbol with new, empty fields.
    pub fn new_symbol(&mut self, name: Name, origin: Origin, written: u8) -> Symbol {
        let first_field = self.count();
        let marks = if name == Name::List { Marks::ELEMENT } else { Marks::empty() };
        (0..name.arity()).for_each(|_| _ = self.fresh(marks));
        Symbol { name, first_field, origin, written, likely_typo: false }
    }

    /// Adds a new symbol to a class. A full class is widened instead.
    pub fn push(&mut self, id: ClassId, mut symbol: Symbol) {
        let count = self[id].symbols.len();
        match symbol.name {
            Name::Constructor(Functor { name, arity: 0 }) if count >= MAX_ATOMS => {
                self.unlisted.insert(name);
                symbol.name = Name::AnyAtom;
                if self[id].symbol(Name::AnyAtom).is_none() {
                    self[id].symbols.push(symbol);
                }
            }
            Name::Constructor(_) if count >= MAX_SYMBOLS => self[id].marks |= Marks::OPEN,
            _ => self[id].symbols.push(symbol),
        }
    }

    /// A new class with one symbol, which is required at `origin`.
    pub fn holding(&mut self, name: Name, origin: Origin, marks: Marks) -> (ClassId, Symbol) {
        let (id, symbol) = (self.fresh(marks), self.new_symbol(name, origin, 0));
        self.push(id, symbol);
        (id, symbol)
    }

    /// The class of the elements, if it has lists.
    pub fn elements(&self, id: ClassId) -> Option<ClassId> {
        self[id].symbol(Name::List).map(|list| self.root(list.first_field))
    }

    /// Instantiates a signature by copying its classes, so that a call cannot change it.
    pub fn copy(&mut self, signature: &[ClassId]) -> Vec<ClassId> {
        let room = MAX_COPIED[usize::from(self.classes.len() > HUGE_PROGRAM_CLASSES)];
        let (first, mut copied) = (self.count(), FxHashMap::default());
        let mut sources: Vec<_> = signature.to_vec();
        signature.iter().for_each(|_| _ = self.fresh(Marks::empty()));
        let mut at = 0;
        while let Some(&source) = sources.get(at) {
            let (source, copy) = (self.find(source), first + at as ClassId);
            at += 1;
            if let Some(&earlier) = copied.get(&source) {
                self.link(copy, earlier);
                continue;
            }
            copied.insert(source, copy);
            if sources.len() > room + signature.len() {
                continue;
            }
            let mut class = self[source].clone();
            let mut reserve = |source| {
                sources.push(source);
                self.fresh(Marks::empty())
            };
            for symbol in &mut class.symbols {
                let fields: SmallVec<[_; 4]> = symbol.fields().map(&mut reserve).collect();
                symbol.first_field = fields.first().copied().unwrap_or_default();
            }
            class.any_field = class.any_field.map(reserve);
            class.marks.set(Marks::DEMANDED, !class.symbols.is_empty());
            self[copy] = class;
            self.copies.push((copy, source));
        }
        (first..first + signature.len() as ClassId).collect()
    }

    /// Whether a class occurs inside its own fields, as the class of a tree does.
    pub fn is_recursive(&self, id: ClassId) -> bool {
        let (root, mut todo, mut seen) = (self.root(id), vec![id], FxHashSet::default());
        while let Some(outer) = todo.pop().filter(|_| seen.len() < MAX_COPIED[0]) {
            for inner in self[outer].symbols.iter().flat_map(Symbol::fields) {
                match self.root(inner) {
                    inner if inner == root => return true,
                    inner => todo.extend(seen.insert(inner).then_some(inner)),
                }
            }
        }
        false
    }
}
