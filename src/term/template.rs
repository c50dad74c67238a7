//! Terms kept off the heap, such as clauses and the results of `findall/3`.
//!
//! A template has the heap's layout, with numbered slots for variables. Each compound is followed
//! by its subterms, and its memo word holds their total size including its own, so making an
//! instance is one linear copy.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::number::{box_cells, view_box};
use super::{Addr, Arena, Functor, Heap, Origin, Tag, Term, View};

/// A term that unfolds to more than `Templates::MAX_TERM_CELLS` cells.
#[derive(Debug, Clone, Copy)]
pub struct TooLarge;

/// An arena of templates.
#[derive(Clone, Default)]
pub struct Templates {
    cells: Arena<Term>,
}

/// A template with the number of its variables.
#[derive(Copy, Clone, Debug)]
pub struct Stored {
    pub term: Term,
    pub slots: u32,
}

enum Work {
    Copy { to: usize, term: Term },
    Close { header: usize },
}

/// Assigns slots to a term's variables. Most terms have few, for which a linear search beats a hash
/// table.
#[derive(Default)]
struct Slots {
    first: SmallVec<[Addr; Slots::FEW]>,
    rest: FxHashMap<Addr, usize>,
}

impl Slots {
    const FEW: usize = 16;

    fn len(&self) -> usize {
        self.first.len() + self.rest.len()
    }

    fn of(&mut self, var: Addr) -> usize {
        let next = self.len();
        match self.first.iter().position(|&known| known == var) {
            Some(slot) => slot,
            None if next >= Slots::FEW => *self.rest.entry(var).or_insert(next),
            None => {
                self.first.push(var);
                next
            }
        }
    }
}

type Todo = SmallVec<[Work; 16]>;

impl Term {
    /// A template's cell, relocated after its block has moved from `from` to `to`.
    #[inline(always)]
    fn moved(self, from: usize, to: usize) -> Term {
        match self.tag() {
            Tag::Compound | Tag::Boxed => {
                self.with_payload((self.addr() as usize - from + to) as u64)
            }
            _ => self,
        }
    }
}

impl Templates {
    pub const MAX_TERM_CELLS: usize = 1 << 25;

    /// Copies a term in. Its variables are numbered from left to right.
    pub fn store(&mut self, heap: &Heap, term: Term) -> Result<Stored, TooLarge> {
        let mut slots = Slots::default();
        let term = self.store_with(heap, term, &mut slots)?;
        Ok(Stored { term, slots: slots.len() as u32 })
    }

    /// Stores a head and a body that share their slots, as one block that can be released. The
    /// head's slot count covers its own variables, and the body's covers those of both.
    pub fn store_clause(&mut self, heap: &Heap, parts: [Term; 2]) -> Result<[Stored; 2], TooLarge> {
        let (start, mut slots) = (self.cells.len(), Slots::default());
        let [head, body] = parts.map(|part| {
            let term = self.store_with(heap, part, &mut slots)?;
            Ok(Stored { term, slots: slots.len() as u32 })
        });
        let stored = head.and_then(|head| Ok([head, body?]));
        let stored = stored.inspect_err(|_| self.cells.truncate(start))?;
        let length = self.cells.len() - start;
        let to = self.cells.settle(start, &Term::NIL);
        if to != start {
            let (block, mut at) = (&mut self.cells.own_from(to)[..length], 0);
            while let Some(&cell) = block.get(at) {
                block[at] = cell.moved(start, to);
                at += if cell.tag() == Tag::BoxHeader { box_cells(&block[at..]).len() } else { 1 };
            }
        }
        Ok(stored.map(|part| Stored { term: part.term.moved(start, to), ..part }))
    }

    /// Frees a block that `store_clause` made.
    pub fn release_clause(&mut self, parts: [Term; 2]) {
        let compounds = || parts.into_iter().filter(|part| part.tag() == Tag::Compound);
        let length = compounds().map(|part| self.extent(part).len()).sum();
        if let Some(first) = compounds().next() {
            self.cells.release(first.addr() as usize, length);
        }
    }

    /// Makes later clones share the existing templates instead of copying them.
    pub fn share(&mut self) {
        self.cells.share();
    }

    fn store_with(&mut self, heap: &Heap, term: Term, slots: &mut Slots) -> Result<Term, TooLarge> {
        let (start, mut todo) = (self.cells.len(), Todo::new());
        let stored = self.store_cell(heap, term, slots, &mut todo);
        // Only a term with shared subterms can be larger than the heap, so its full size is
        // measured only then.
        let mut allowed = Self::MAX_TERM_CELLS.min(heap.top() as usize + (1 << 16));
        while let Some(work) = todo.pop() {
            let (at, cell) = match work {
                Work::Copy { to, term } => (to, self.store_cell(heap, term, slots, &mut todo)),
                Work::Close { header } => {
                    (header + 1, Term::small((self.cells.len() - header) as i32))
                }
            };
            self.cells.own_from(at)[0] = cell;
            if self.cells.len() - start > allowed {
                allowed = Self::MAX_TERM_CELLS;
                if heap.unfolded_cells(term).max(self.cells.len() - start) > allowed {
                    self.cells.truncate(start);
                    return Err(TooLarge);
                }
            }
        }
        Ok(stored)
    }

    #[inline(always)]
    fn store_cell(&mut self, heap: &Heap, term: Term, slots: &mut Slots, todo: &mut Todo) -> Term {
        let term = heap.deref(term);
        let here = self.cells.len();
        match term.tag() {
            Tag::Ref => return term.with_payload(slots.of(term.addr()) as u64),
            Tag::Boxed => self.cells.extend_from_slice(heap.box_at(term)),
            Tag::Compound => {
                let (args, first) = (heap.args_at(term), term.addr() as usize);
                self.cells.extend_from_slice(&heap.cells[first..first + 2 + args.len()]);
                todo.push(Work::Close { header: here });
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
    #[inline]
    pub fn load(&self, heap: &mut Heap, stored: Stored) -> Term {
        let mut slots: SmallVec<[Term; 8]> =
            SmallVec::from_elem(Term::UNSET, stored.slots as usize);
        self.build(heap, stored.term, &mut slots)
    }

    /// The instance of a template under `slots`. Slots that are unset get new variables.
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, template: Term, slots: &mut [Term]) -> Term {
        match template.tag() {
            Tag::Ref => value_of(heap, template, slots),
            Tag::Compound | Tag::Boxed => self.build_structure(heap, template, slots),
            _ => template,
        }
    }

    /// The cells of a compound with all its subterms.
    #[inline(always)]
    fn extent(&self, compound: Term) -> &[Term] {
        let cells = self.cells_from(compound);
        &cells[..cells[1].addr() as usize]
    }

    /// `build`, for a compound or a box.
    #[inline(never)]
    pub fn build_structure(&self, heap: &mut Heap, template: Term, slots: &mut [Term]) -> Term {
        let base = heap.cells.len();
        if template.tag() == Tag::Boxed {
            heap.cells.extend_from_slice(self.box_at(template));
            return template.with_payload(base as u64);
        }
        let source = self.extent(template);
        match *source {
            [header, _, left, right] if header.0 as u32 >> 3 == 2 => {
                heap.push_all([header, Term::NO_MEMO, left, right]);
                for (at, cell) in [(2, left), (3, right)] {
                    if cell.tag() == Tag::Ref {
                        let value = value_of(heap, cell, slots);
                        heap.cells[base + at] = heap.enclose(value);
                    }
                }
                return template.with_payload(base as u64);
            }
            _ => heap.cells.extend_from_slice(source),
        }
        let mut at = 0;
        while let Some(&cell) = source.get(at) {
            if cell.tag() == Tag::Ref {
                let value = value_of(heap, cell, slots);
                heap.cells[base + at] = heap.enclose(value);
            } else if cell.tag() == Tag::Header {
                at += 1;
                heap.cells[base + at] = Term::NO_MEMO;
            } else if cell.tag() == Tag::BoxHeader {
                at += box_cells(&source[at..]).len() - 1;
            } else {
                heap.cells[base + at] = cell.moved(template.addr() as usize, base);
            }
            at += 1;
        }
        template.with_payload(base as u64)
    }

    /// A compound's header, memo word and arguments, and whatever follows them.
    #[inline(always)]
    pub fn cells_from(&self, compound: Term) -> &[Term] {
        self.cells.from(compound.addr() as usize)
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
        let cells = self.cells_from(template);
        &cells[2..2 + Functor::from_bits(cells[0].0).arity as usize]
    }

    pub fn box_at(&self, boxed: Term) -> &[Term] {
        box_cells(self.cells_from(boxed))
    }

    /// A template and all that is in it, in preorder.
    pub fn subterms(&self, template: Term) -> impl Iterator<Item = Term> {
        let mut todo = vec![template];
        std::iter::from_fn(move || {
            let term = todo.pop()?;
            todo.extend(self.args(term).iter().rev());
            Some(term)
        })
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
        self.cells.bytes()
    }
}

/// The value of a template's variable, which is a new variable if its slot is unset.
#[inline(always)]
fn value_of(heap: &mut Heap, variable: Term, slots: &mut [Term]) -> Term {
    let slot = &mut slots[variable.addr() as usize];
    if *slot == Term::UNSET {
        *slot = heap.var(variable.origin());
    }
    *slot
}
