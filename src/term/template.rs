//! Terms kept off the heap, such as clauses and the results of `findall/3`.
//!
//! A template has the heap's layout with numbered slots for variables. Each compound is followed by
//! its subterms, and its memo word says where they end, so making an instance is one linear copy.

use rustc_hash::FxHashMap;

use super::number::{box_cells, view_box};
use super::{Addr, Functor, Heap, Origin, Tag, Term, View};

/// A term that unfolds to more than `Templates::MAX_TERM_CELLS` cells.
#[derive(Debug, Clone, Copy)]
pub struct TooLarge;

/// An arena of templates.
#[derive(Clone, Default)]
pub struct Templates {
    cells: Vec<Term>,
}

/// A template with the number of its variables.
#[derive(Copy, Clone, Debug)]
pub struct Stored {
    pub term: Term,
    pub slots: u32,
}

enum Work {
    Copy { to: usize, term: Term },
    Close { memo: usize },
}

impl Templates {
    pub const MAX_TERM_CELLS: usize = 1 << 25;

    /// Copies a term in. Its variables are numbered from left to right.
    pub fn store(&mut self, heap: &Heap, term: Term) -> Result<Stored, TooLarge> {
        let start = self.cells.len();
        let mut slots = FxHashMap::default();
        let mut todo = Vec::new();
        let stored = self.store_cell(heap, term, &mut slots, &mut todo);
        // Only a term that shares subterms outgrows the heap, and it is measured when it does.
        let mut allowed = Self::MAX_TERM_CELLS.min(heap.top() as usize + (1 << 16));
        while let Some(work) = todo.pop() {
            match work {
                Work::Copy { to, term } => {
                    self.cells[to] = self.store_cell(heap, term, &mut slots, &mut todo);
                }
                Work::Close { memo } => self.cells[memo] = Term(self.cells.len() as u64),
            }
            if self.cells.len() - start > allowed {
                allowed = Self::MAX_TERM_CELLS;
                if heap.unfolded_cells(term).max(self.cells.len() - start) > allowed {
                    self.cells.truncate(start);
                    return Err(TooLarge);
                }
            }
        }
        Ok(Stored { term: stored, slots: slots.len() as u32 })
    }

    fn store_cell(
        &mut self,
        heap: &Heap,
        term: Term,
        slots: &mut FxHashMap<Addr, u64>,
        todo: &mut Vec<Work>,
    ) -> Term {
        let term = heap.deref(term);
        let here = self.cells.len();
        match term.tag() {
            Tag::Ref => {
                let next = slots.len() as u64;
                return term.with_payload(*slots.entry(term.addr()).or_insert(next));
            }
            Tag::Boxed => self.cells.extend_from_slice(heap.box_at(term)),
            Tag::Compound => {
                let args = heap.args_at(term);
                self.cells.extend([heap.cell(term.addr()), Term::NO_MEMO]);
                self.cells.extend_from_slice(args);
                todo.push(Work::Close { memo: here + 1 });
                for (at, &term) in args.iter().enumerate().rev() {
                    if !matches!(term.tag(), Tag::Atom | Tag::Int) {
                        todo.push(Work::Copy { to: here + 2 + at, term });
                    }
                }
            }
            _ => return term,
        }
        term.with_payload(here as u64)
    }

    /// A copy on the heap, with new variables.
    pub fn load(&self, heap: &mut Heap, stored: Stored) -> Term {
        self.build(heap, stored.term, &mut vec![Term::UNSET; stored.slots as usize])
    }

    /// The instance of a template under `slots`. Slots that are unset get new variables.
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, template: Term, slots: &mut [Term]) -> Term {
        match template.tag() {
            Tag::Ref => {
                let slot = &mut slots[template.addr() as usize];
                if *slot == Term::UNSET {
                    *slot = heap.var(template.origin());
                }
                *slot
            }
            Tag::Compound => self.build_compound(heap, template, slots),
            Tag::Boxed => {
                let addr = heap.top();
                heap.cells.extend_from_slice(self.box_at(template));
                template.with_payload(addr.into())
            }
            _ => template,
        }
    }

    fn build_compound(&self, heap: &mut Heap, template: Term, slots: &mut [Term]) -> Term {
        let start = template.addr() as usize;
        let source = &self.cells[start..self.cells[start + 1].0 as usize];
        let base = heap.cells.len();
        let shift = (base as u64).wrapping_sub(start as u64);
        heap.cells.extend_from_slice(source);
        let mut at = 0;
        while let Some(&cell) = source.get(at) {
            match cell.tag() {
                Tag::Header => {
                    at += 1;
                    heap.cells[base + at] = Term::NO_MEMO;
                }
                Tag::Ref => {
                    let value = self.build(heap, cell, slots);
                    heap.cells[base + at] = heap.enclose(value);
                }
                Tag::Compound | Tag::Boxed => {
                    heap.cells[base + at] = cell.with_payload(cell.payload().wrapping_add(shift));
                }
                Tag::BoxHeader => at += box_cells(&source[at..]).len() - 1,
                _ => {}
            }
            at += 1;
        }
        template.with_payload(base as u64)
    }

    /// Like `Heap::view`. A variable is viewed as the number of its slot.
    pub fn view(&self, template: Term) -> View<'_> {
        match template.tag() {
            Tag::Compound => View::Compound(self.functor_at(template).name, self.args(template)),
            Tag::Atom => View::Atom(super::Atom(template.addr())),
            Tag::Int => View::Int(template.small_value()),
            Tag::Boxed => view_box(self.box_at(template)),
            _ => View::Var(template.addr()),
        }
    }

    #[inline(always)]
    pub fn header_at(&self, compound: Term) -> Term {
        self.cells[compound.addr() as usize]
    }

    #[inline(always)]
    pub fn functor_at(&self, compound: Term) -> Functor {
        Functor::from_bits(self.header_at(compound).0)
    }

    /// The arguments of a compound; none for any other template.
    #[inline(always)]
    pub fn args(&self, template: Term) -> &[Term] {
        if template.tag() != Tag::Compound {
            return &[];
        }
        let first = template.addr() as usize + 2;
        &self.cells[first..first + self.functor_at(template).arity as usize]
    }

    pub fn box_at(&self, boxed: Term) -> &[Term] {
        box_cells(&self.cells[boxed.addr() as usize..])
    }

    /// Every occurrence of a variable in a template, from left to right: its slot and its origin.
    pub fn occurrences(&self, template: Term) -> impl Iterator<Item = (u32, Origin)> {
        let mut todo: smallvec::SmallVec<[Term; 16]> = smallvec::smallvec![template];
        std::iter::from_fn(move || {
            loop {
                let term = todo.pop()?;
                if term.tag() == Tag::Ref {
                    return Some((term.addr(), term.origin()));
                }
                todo.extend(self.args(term).iter().rev().copied());
            }
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells)
    }
}

impl Heap {
    /// The cells that a term's compounds would take with nothing shared.
    #[cold]
    pub fn unfolded_cells(&self, whole: Term) -> usize {
        let mut sizes: FxHashMap<Addr, usize> = FxHashMap::default();
        let size_of = |sizes: &FxHashMap<_, _>, term| match self.deref(term) {
            term if term.tag() == Tag::Compound => sizes.get(&term.addr()).copied(),
            _ => Some(0),
        };
        let mut todo = vec![whole];
        while let Some(term) = todo.pop().map(|term| self.deref(term)) {
            if size_of(&sizes, term).is_some() {
                continue;
            }
            let args = self.args_at(term);
            let add = |sum: usize, &arg| Some(sum.saturating_add(size_of(&sizes, arg)?));
            match args.iter().try_fold(args.len() + 2, add) {
                Some(size) => _ = sizes.insert(term.addr(), size),
                None => todo.extend([term].iter().chain(args)),
            }
        }
        size_of(&sizes, whole).unwrap_or(0)
    }

    /// The term with new variables, as `copy_term/2` makes it.
    pub fn copy(&mut self, term: Term) -> Result<Term, TooLarge> {
        if self.is_ground(term) {
            return Ok(term);
        }
        let mut scratch = Templates::default();
        let stored = scratch.store(self, term)?;
        Ok(scratch.load(self, stored))
    }
}
