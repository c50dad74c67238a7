//! The heap: a flat array of cells with a trail, so that every change can be undone.
//!
//! Terms own nothing, so dropping one a million cells deep costs no recursion. The occurs check is
//! always on, so no term is cyclic.

use super::{Addr, Atom, Functor, Origin, Tag, Term, atoms};

/// Cells at fixed addresses, for state that must be undone along with the bindings.
#[derive(Copy, Clone)]
pub enum Root {
    /// Points at the start of the current type epoch. Older remembered types are no longer valid.
    TypeEpoch,
    /// `[]` until some variable is watched or some goal queued. Inside `call_residue_vars/2`, the list
    /// of the variables that were watched, newest first.
    Watching,
    /// The goals that the running built-in has queued, newest first.
    Queued,
    /// The list of postponed built-in goals.
    Postponed,
    /// The `Name-Value` list of `b_setval/2`.
    Globals,
}

/// A trail entry: a cell's address and its previous content.
#[derive(Copy, Clone, Debug)]
#[repr(C, packed(4))]
pub struct Change {
    pub addr: Addr,
    pub old: Term,
}

/// A state of the heap to come back to.
#[derive(Copy, Clone, Debug, Default)]
pub struct Mark {
    pub cells: Addr,
    pub trail: u32,
}

/// What a term is, once its variables' bindings are followed.
#[derive(Copy, Clone, Debug)]
pub enum View<'a> {
    Var(Addr),
    Atom(Atom),
    Int(i64),
    Float(f64),
    /// An integer beyond 64 bits: see `Heap::number_of`.
    BigInt,
    /// A fraction: see `Heap::number_of`.
    Rational,
    String(&'a str),
    Compound(Atom, &'a [Term]),
}

impl View<'_> {
    /// The name and arity of an atom or a compound.
    #[inline]
    pub fn functor(self) -> Option<Functor> {
        match self {
            View::Atom(name) => Some(Functor::new(name, 0)),
            View::Compound(name, args) => Some(Functor::new(name, args.len())),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Heap {
    pub(super) cells: Vec<Term>,
    pub(super) trail: Vec<Change>,
    /// No compound below this address can reach a cell at or above it. So a variable that is newer
    /// than the last binding of an old one needs no occurs check on old terms, however large.
    pub(super) sealed: Addr,
    /// Backtracking frees nothing below this address, since values that outlive it are there.
    pub(super) frozen: Addr,
    /// The occurs check's cached levels are valid only if they were stored in this era (see
    /// `occurs`).
    pub(super) era: u32,
    pub(super) redo: super::redo::Redo,
    /// The types of an epoch that began below this address are invalid, even after backtracking.
    pub void_types: Addr,
    /// Whether every change that can still be undone is on the trail, and none has moved to a
    /// record.
    pub trail_is_whole: bool,
    /// The number of cells that occurs checks, groundness tests and walks down lists have visited.
    pub searched: u64,
}

impl Default for Heap {
    fn default() -> Heap {
        let cells = vec![Term::small(0), Term::NIL, Term::NIL, Term::NIL, Term::NIL];
        Heap {
            cells,
            trail: Vec::new(),
            sealed: 0,
            frozen: 0,
            era: super::occurs::FIRST_ERA,
            redo: Default::default(),
            void_types: 0,
            searched: 0,
            trail_is_whole: false,
        }
    }
}

/// Cells and the trail.
impl Heap {
    #[inline(always)]
    pub fn cell(&self, addr: Addr) -> Term {
        self.cells[addr as usize]
    }

    #[inline(always)]
    pub fn cells_at<const N: usize>(&self, addr: Addr) -> [Term; N] {
        let cells = &self.cells[addr as usize..addr as usize + N];
        std::array::from_fn(|at| cells[at])
    }

    /// The address that the next cell will get.
    #[inline(always)]
    pub fn top(&self) -> Addr {
        self.cells.len() as Addr
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Term) -> Addr {
        let addr = self.top();
        self.cells.push(cell);
        addr
    }

    #[inline(always)]
    pub fn push_all<const N: usize>(&mut self, cells: [Term; N]) -> Addr {
        let addr = self.top();
        self.cells.extend_from_slice(&cells);
        addr
    }

    /// Overwrites a cell, and trails the change.
    #[inline(always)]
    pub fn set(&mut self, addr: Addr, cell: Term) {
        let old = self.replace(addr, cell);
        self.trail.push(Change { addr, old });
    }

    /// Notes that an old cell may now point to any existing cell. See `sealed`.
    #[inline(always)]
    pub fn seal(&mut self) {
        self.sealed = self.top();
    }

    /// Keeps every cell that exists from being freed by backtracking.
    pub fn freeze(&mut self) {
        self.frozen = self.top();
        self.seal();
    }

    /// Invalidates all remembered types. Backtracking does not undo this.
    pub fn void_types(&mut self) {
        self.freeze();
        self.void_types = self.top();
    }

    #[inline(always)]
    pub fn frozen(&self) -> Addr {
        self.frozen
    }

    /// Overwrites a cell without trailing the change, and returns its old content.
    #[inline(always)]
    pub fn replace(&mut self, addr: Addr, cell: Term) -> Term {
        std::mem::replace(&mut self.cells[addr as usize], cell)
    }

    #[inline(always)]
    pub fn root(&self, root: Root) -> Term {
        self.cell(root as Addr)
    }

    pub fn set_root(&mut self, root: Root, value: Term) {
        self.set(root as Addr, value);
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark { cells: self.top(), trail: self.trail.len() as u32 }
    }

    /// Undoes every change since the mark, and frees the terms made since.
    #[inline(always)]
    pub fn rollback_to(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize {
            if let Some(Change { addr, old }) = self.trail.pop() {
                self.cells[addr as usize] = old;
            }
        }
        let top = mark.cells.max(self.frozen);
        self.cells.truncate(top as usize);
        self.sealed = self.sealed.min(top);
        self.redo.intact = self.redo.intact.min(top);
    }

    #[inline(always)]
    pub fn changes_since(&self, mark: Mark) -> &[Change] {
        &self.trail[mark.trail as usize..]
    }

    /// Drops the trail entries since `mark` for cells from `boundary` up, because any rollback will
    /// free those cells anyway.
    #[inline(always)]
    pub fn commit(&mut self, mark: Mark, boundary: Addr) {
        let mut kept = mark.trail as usize;
        for at in mark.trail as usize..self.trail.len() {
            let change = self.trail[at];
            if change.addr < boundary {
                self.trail[kept] = change;
                kept += 1;
            }
        }
        self.trail.truncate(kept);
    }

    /// Empties the trail, once a record has copied its entries.
    #[inline(always)]
    pub fn forget_trail(&mut self) {
        self.trail.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + size_of_val(&*self.trail)
    }
}

/// Making terms. They have no origin until `Term::at` gives them one.
impl Heap {
    /// A new variable. The text at its origin is its name.
    #[inline(always)]
    pub fn var(&mut self, origin: Origin) -> Term {
        let addr = self.push(Term::new(Tag::Unbound, 0).at(origin));
        Term::new(Tag::Ref, addr.into()).at(origin)
    }

    pub fn compound(&mut self, name: Atom, args: &[Term]) -> Term {
        let addr = self.push_all([Term::header(Functor::new(name, args.len())), Term::NO_MEMO]);
        for &arg in args {
            self.enclose(arg);
            self.push(arg);
        }
        Term::new(Tag::Compound, addr.into())
    }

    /// `name(args)`, or the atom `name` if there are no arguments.
    pub fn apply(&mut self, name: Atom, args: &[Term]) -> Term {
        if args.is_empty() { Term::atom(name) } else { self.compound(name, args) }
    }

    /// A functor with a new variable for each argument.
    pub fn generic(&mut self, functor: Functor) -> Term {
        let args: Vec<_> = (0..functor.arity).map(|_| self.var(Origin::NONE)).collect();
        self.apply(functor.name, &args)
    }

    pub fn cons(&mut self, head: Term, tail: Term) -> Term {
        self.enclose(head);
        self.enclose(tail);
        let addr = self.push_all([Term::header(Functor::CONS), Term::NO_MEMO, head, tail]);
        Term::new(Tag::Compound, addr.into())
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_onto(items, Term::NIL)
    }

    pub fn list_onto(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |tail, &item| self.cons(item, tail))
    }

    /// The term `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Term {
        let arity = self.int(functor.arity.into());
        self.compound(atoms::SLASH, &[Term::atom(functor.name), arity])
    }

    /// Notes that `term` is now inside a compound, and returns it dereferenced. The note is never
    /// undone, since a stale one only costs an occurs check.
    #[inline(always)]
    pub fn enclose(&mut self, term: Term) -> Term {
        let term = self.deref(term);
        if term.tag() == Tag::Ref {
            self.cells[term.addr() as usize].0 |= Term::INNER;
        }
        term
    }
}

/// Reading terms.
impl Heap {
    /// Follows bindings to a value, or to a reference to an unbound variable.
    #[inline(always)]
    pub fn deref(&self, mut term: Term) -> Term {
        while term.tag() == Tag::Ref {
            let next = self.cell(term.addr());
            if next.tag() == Tag::Unbound {
                break;
            }
            term = next;
        }
        term
    }

    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        let term = self.deref(term);
        match term.tag() {
            Tag::Compound => View::Compound(self.functor_at(term).name, self.args_at(term)),
            Tag::Atom => View::Atom(Atom(term.addr())),
            Tag::Int => View::Int(term.small_value()),
            Tag::Boxed => super::number::view_box(&self.cells[term.addr() as usize..]),
            _ => View::Var(term.addr()),
        }
    }

    #[inline]
    pub fn is_var(&self, term: Term) -> bool {
        self.deref(term).tag() == Tag::Ref
    }

    /// The functor of a term that is known to be a compound, already dereferenced.
    #[inline(always)]
    pub fn functor_at(&self, compound: Term) -> Functor {
        Functor::from_bits(self.cell(compound.addr()).0)
    }

    /// The arguments of a term that is known to be a compound, already dereferenced.
    #[inline(always)]
    pub fn args_at(&self, compound: Term) -> &[Term] {
        let first = compound.addr() as usize + 2;
        &self.cells[first..first + self.functor_at(compound).arity as usize]
    }

    /// The name and arity of an atom or a compound.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        self.view(term).functor()
    }

    /// The arguments of a compound; none for any other term.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        match self.view(term) {
            View::Compound(_, args) => args,
            _ => &[],
        }
    }

    /// The arguments of `term`, if it is `name` applied to `N` of them.
    #[inline]
    pub fn unpack<const N: usize>(&self, term: Term, name: Atom) -> Option<[Term; N]> {
        let (term, header) = (self.deref(term), Term::header(Functor::new(name, N)));
        let fits = term.tag() == Tag::Compound && self.cell(term.addr()) == header;
        fits.then(|| self.cells_at(term.addr() + 2))
    }

    /// The elements of a list, and what it ends in: `[]` if it is proper.
    pub fn list_items(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let Some([head, tail]) = self.unpack(list, atoms::CONS) {
            items.push(head);
            list = tail;
        }
        (items, self.deref(list))
    }

    /// The operands of a chain of one operator, such as the goals of a conjunction, left to right.
    pub fn operands(&self, term: Term, operator: Atom) -> Vec<Term> {
        let (mut found, mut todo) = (Vec::new(), vec![term]);
        while let Some(term) = todo.pop() {
            match self.unpack(term, operator) {
                Some([left, right]) => todo.extend([right, left]),
                None => found.push(term),
            }
        }
        found
    }
}
