//! Types that live on the heap, so that the trail undoes them along with the bindings.
//!
//! A type is the address of a cell, which is a link, a variable, or a `TypeName` that its arguments
//! follow. No such cell is tagged `Unbound`, so none looks like a binding on the trail.

use smallvec::{SmallVec, smallvec};

use super::head::MAX_DEPTH;
use crate::term::{Addr, Functor, Heap, Root, Seen, Tag, Term, atoms};
use crate::types::{Shape, TypeName};

pub(super) type Ty = Addr;

const VAR: Term = Term::new(Tag::Atom, 0);
/// A variable that may stand inside another type, so that binding it needs the occurs check.
const INNER_VAR: Term = Term::new(Tag::Atom, 1);
const CLOSED: u64 = Term::CLOSED;
/// Each epoch starts with these, so that a constant's type needs no cell of its own.
const BASE: [TypeName; 7] = [
    TypeName::INT,
    TypeName::ATOM,
    TypeName::FLOAT,
    TypeName::STRING,
    TypeName::RATIONAL,
    TypeName::LAMBDA,
    TypeName::DICT,
];

pub(super) struct TypeCells<'a> {
    pub heap: &'a mut Heap,
    pub epoch: Addr,
    /// No type below this address refers to a cell at or above it. Binding such a cell to an older
    /// type needs no occurs check, which matters when a goal grows at each step.
    unreached: Addr,
}

/// Forgets every remembered type. A heap needs this once before its first typed step.
#[cold]
pub(super) fn new_epoch(heap: &mut Heap) {
    // The first cell is what terms with a deferred type remember. It looks like a compound whose
    // arguments are the base types, so that the collector keeps those.
    let first = heap.push(Term::header(Functor::new(atoms::NIL, BASE.len())));
    heap.set_root(Root::TypeEpoch, Term::new(Tag::Ref, first.into()));
    for name in BASE {
        heap.push(Term(name.0 | CLOSED));
    }
}

impl<'a> TypeCells<'a> {
    #[inline(always)]
    pub fn new(heap: &'a mut Heap) -> TypeCells<'a> {
        if heap.root(Root::TypeEpoch).addr() < heap.void_types {
            new_epoch(heap);
        }
        TypeCells { epoch: heap.root(Root::TypeEpoch).addr(), unreached: heap.top(), heap }
    }

    /// Whether a remembered type is of this epoch.
    #[inline(always)]
    pub fn holds(&self, ty: Ty) -> bool {
        ty > self.epoch
    }

    #[cold]
    pub fn forget(&mut self) {
        self.epoch = self.heap.top();
        new_epoch(self.heap);
    }

    #[inline(always)]
    pub fn base(&self, name: TypeName) -> Ty {
        self.epoch + 1 + BASE.iter().position(|&base| base == name).unwrap_or_default() as Addr
    }

    #[inline(always)]
    pub fn var(&mut self) -> Ty {
        self.heap.push(VAR)
    }

    /// A variable that can only become `int` or `other`, whose name is in the next cell.
    fn int_or(&mut self, other: TypeName) -> Ty {
        self.heap.push(Term::new(Tag::Boxed, 0));
        self.heap.push(Term(other.0)) - 1
    }

    #[inline(always)]
    fn find(&self, mut ty: Ty) -> (Ty, Term) {
        loop {
            let cell = self.heap.cell(ty);
            if cell.tag() != Tag::Ref {
                return (ty, cell);
            }
            ty = cell.addr();
        }
    }

    #[inline(always)]
    fn link(&mut self, from: Ty, to: Ty) {
        if from < self.unreached && to >= self.unreached && self.heap.cell(from) != VAR {
            self.unreached = Addr::MAX;
        }
        self.heap.set(from, Term::new(Tag::Ref, to.into()));
    }

    /// Makes `ty` the type of a symbol.
    #[inline(always)]
    pub fn symbol(&mut self, shape: Shape, ty: Ty) -> Option<Ty> {
        match shape {
            Shape::IntOr(other) => {
                let either = self.int_or(other);
                self.unify(either, ty).then_some(ty)
            }
            _ => self.shape(ty, shape.name()),
        }
    }

    /// Makes `name` the outermost symbol of `ty`. Returns the address of that symbol's cell, which
    /// the cells of its arguments follow.
    #[inline(always)]
    pub fn shape(&mut self, ty: Ty, name: TypeName) -> Option<Ty> {
        let (ty, cell) = self.find(ty);
        if cell.0 & !CLOSED == name.0 { Some(ty) } else { self.give_shape(ty, cell, name) }
    }

    fn give_shape(&mut self, ty: Ty, cell: Term, name: TypeName) -> Option<Ty> {
        if !self.may_become(ty, cell, name) {
            return None;
        }
        let named =
            if BASE.contains(&name) { self.base(name) } else { self.heap.push(Term(name.0)) };
        for _ in 0..name.arity() {
            self.heap.push(INNER_VAR);
        }
        self.link(ty, named);
        Some(named)
    }

    fn may_become(&self, ty: Ty, cell: Term, name: TypeName) -> bool {
        match cell.tag() {
            Tag::Atom => true,
            Tag::Boxed => name == TypeName::INT || name.0 == self.heap.cell(ty + 1).0,
            _ => false,
        }
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Ty, right: Ty) -> bool {
        self.unify_at(left, right, 0)
    }

    #[inline(always)]
    fn unify_at(&mut self, left: Ty, right: Ty, depth: u32) -> bool {
        left == right || {
            let (left, right) = (self.find(left).0, self.find(right).0);
            left == right || self.unify_distinct(left.min(right), left.max(right), depth)
        }
    }

    /// The common cases, by recursion.
    fn unify_distinct(&mut self, old: Ty, young: Ty, depth: u32) -> bool {
        let (old_cell, young_cell) = (self.heap.cell(old), self.heap.cell(young));
        if young_cell.tag() == Tag::Atom {
            return self.bind(young, old);
        } else if old_cell.tag() == Tag::Atom {
            return self.bind(old, young);
        } else if old_cell.tag() == Tag::Boxed
            || young_cell.tag() == Tag::Boxed
            || depth > MAX_DEPTH
        {
            return self.unify_deeply(old, young);
        } else if name(old_cell) != name(young_cell) {
            return false;
        }
        for at in 1..=name(old_cell).arity() {
            if !self.unify_at(old + at, young + at, depth + 1) {
                return false;
            }
        }
        // Equal names are joined last: until then the occurs check must see both.
        self.join(old, young);
        true
    }

    #[inline(always)]
    fn join(&mut self, left: Ty, right: Ty) {
        let (left, right) = (self.find(left).0, self.find(right).0);
        if left != right {
            self.link(left.max(right), left.min(right));
        }
    }

    #[inline(never)]
    fn unify_deeply(&mut self, left: Ty, right: Ty) -> bool {
        let mut todo: SmallVec<[(Ty, Ty); 8]> = smallvec![(left, right)];
        let mut equal: SmallVec<[(Ty, Ty); 8]> = SmallVec::new();
        let mut seen = Seen::default();
        while let Some((left, right)) = todo.pop() {
            let (a, b) = (self.find(left), self.find(right));
            // The younger points at the older, which keeps chains of links short.
            let ((old, old_cell), (young, young_cell)) = if a.0 < b.0 { (a, b) } else { (b, a) };
            let fits = match (old_cell.tag(), young_cell.tag()) {
                _ if old == young => true,
                (_, Tag::Atom) => self.bind(young, old),
                (Tag::Atom, _) => self.bind(old, young),
                (Tag::Boxed, Tag::Boxed) => {
                    if self.heap.cell(old + 1) != self.heap.cell(young + 1) {
                        self.link(old, self.base(TypeName::INT));
                    }
                    self.link(young, old);
                    true
                }
                (Tag::Boxed, _) => {
                    self.may_become(old, old_cell, name(young_cell)) && self.bind(old, young)
                }
                (_, Tag::Boxed) => {
                    self.may_become(young, young_cell, name(old_cell)) && self.bind(young, old)
                }
                _ if name(old_cell) != name(young_cell) => false,
                _ => {
                    if !seen.again((old, young)) {
                        todo.extend((1..=name(old_cell).arity()).map(|at| (old + at, young + at)));
                        equal.push((old, young));
                    }
                    true
                }
            };
            if !fits {
                return false;
            }
        }
        equal.into_iter().for_each(|(left, right)| self.join(left, right));
        true
    }

    fn bind(&mut self, var: Ty, to: Ty) -> bool {
        if self.heap.cell(var) != VAR {
            let cell = self.heap.cell(to);
            let out_of_reach = to < self.unreached && self.unreached <= var;
            if cell == VAR {
                self.heap.set(to, INNER_VAR);
            } else if is_open_name(cell) && !out_of_reach && self.occurs(var, to) {
                return false;
            }
        }
        self.link(var, to);
        true
    }

    /// The occurs check. It marks the types that have no variable, so that later checks skip them.
    fn occurs(&mut self, var: Ty, named: Ty) -> bool {
        let mut seen = Seen::default();
        let mut open: SmallVec<[(Ty, u32, bool); 8]> = smallvec![(named, 0, true)];
        while let Some((ty, visited, closed)) = open.last_mut() {
            let cell = self.heap.cell(*ty);
            if *visited == name(cell).arity() {
                let (ty, closed) = (*ty, *closed);
                open.pop();
                match open.last_mut() {
                    _ if closed => self.heap.set(ty, Term(cell.0 | CLOSED)),
                    Some(parent) => parent.2 = false,
                    None => {}
                }
                continue;
            }
            *visited += 1;
            let (arg, cell) = self.find(*ty + *visited);
            match cell.tag() {
                _ if arg == var => return true,
                Tag::Atom | Tag::Boxed => *closed = false,
                _ if !is_open_name(cell) => {}
                _ if seen.again(arg) => *closed = false,
                _ => open.push((arg, 0, true)),
            }
        }
        false
    }
}

fn name(cell: Term) -> TypeName {
    TypeName(cell.0 & !CLOSED)
}

fn is_open_name(cell: Term) -> bool {
    matches!(cell.tag(), Tag::Header | Tag::BoxHeader) && cell.0 & CLOSED == 0
}
