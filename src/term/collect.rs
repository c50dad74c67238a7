//! The heap's garbage collector: mark, then sliding compaction.
//!
//! Sliding keeps the order of cells, which gives the age of variables and lets each choice point
//! divide the heap at an address. A cell's tag says what it points at, for types and memo words
//! too, so one traversal handles them all. Cells below the floor never move; those that were
//! changed are on the trail.

use rustc_hash::FxHashMap;

use super::{Addr, Change, Functor, Heap, Mark, Tag, Term};

const TRAIL_ROUNDS: u32 = 6;

/// A set of addresses.
struct Bits(Vec<u64>);

impl Bits {
    fn below(top: Addr) -> Bits {
        Bits(vec![0; top as usize / 64 + 1])
    }

    #[inline(always)]
    fn has(&self, addr: Addr) -> bool {
        self.0[addr as usize / 64] >> (addr % 64) & 1 == 1
    }

    /// Adds an address, and says whether it is new.
    #[inline(always)]
    fn add(&mut self, addr: Addr) -> bool {
        let (word, bit) = (&mut self.0[addr as usize / 64], 1 << (addr % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }
}

/// One collection: `keep` each root, `compact`, and then give each root its `moved` value.
pub struct Collection {
    floor: Addr,
    live: Bits,
    /// The cells that hold the bytes of strings and numbers, which must not be read as pointers.
    raw: Bits,
    todo: Vec<Term>,
    /// For each word of `live`, the new address of its first cell.
    starts: Vec<Addr>,
}

impl Collection {
    pub fn new(heap: &Heap, floor: Mark) -> Collection {
        let (live, raw) = (Bits::below(heap.top()), Bits::below(heap.top()));
        Collection { floor: floor.cells, live, raw, todo: Vec::new(), starts: Vec::new() }
    }

    /// Marks the old values that the trail would restore into live cells. That may make more cells
    /// live, so it repeats; the last round keeps all remaining entries.
    fn keep_trail(&mut self, heap: &Heap, floor: Mark) {
        let mut waiting: Vec<_> =
            heap.trail[floor.trail as usize..].iter().rev().copied().collect();
        for round in 1..=TRAIL_ROUNDS {
            let before = waiting.len();
            waiting.retain(|&Change { addr, old }| {
                if addr >= self.floor && !self.live.has(addr) && round < TRAIL_ROUNDS {
                    return true;
                }
                self.keep(heap, old);
                let parts = type_parts(old).max(type_parts(heap.cell(addr)));
                (addr..=addr + parts).for_each(|part| self.keep_cell(heap, part));
                false
            });
            if waiting.len() == before {
                return;
            }
        }
    }

    /// Marks a cell and its content, even if the cell is below the floor.
    pub fn keep_cell(&mut self, heap: &Heap, addr: Addr) {
        if self.live.add(addr) {
            self.keep(heap, heap.cell(addr));
        }
    }

    /// Marks everything that is reachable from a term.
    #[inline]
    pub fn keep(&mut self, heap: &Heap, term: Term) {
        if !matches!(term.tag(), Tag::Atom | Tag::Int) {
            self.todo.push(term);
            self.trace(heap);
        }
    }

    fn trace(&mut self, heap: &Heap) {
        while let Some(cell) = self.todo.pop() {
            let Some(addr) = target(cell).filter(|&addr| addr >= self.floor) else { continue };
            if !self.live.add(addr) {
                continue;
            }
            let first = heap.cell(addr);
            let is_watch = cell.tag() == Tag::Unbound && cell.has(Term::WATCHED);
            let parts = match (cell.tag(), first.tag()) {
                (Tag::Boxed, _) => {
                    for byte in (addr + 1..).take(heap.box_at(cell).len() - 1) {
                        self.live.add(byte);
                        self.raw.add(byte);
                    }
                    0
                }
                (tag, _) if tag == Tag::Compound || is_watch => {
                    1 + Functor::from_bits(first.0).arity
                }
                // A variable, or a type.
                _ => {
                    self.todo.push(first);
                    type_parts(first)
                }
            };
            for part in (addr + 1..=addr + parts).rev() {
                let cell = heap.cell(part);
                if self.live.add(part) && target(cell).is_some_and(|to| to >= self.floor) {
                    self.todo.push(cell);
                }
            }
        }
    }

    /// The new address of a cell. For a dead cell, that of the next live one.
    #[inline(always)]
    pub fn moved_addr(&self, addr: Addr) -> Addr {
        if addr < self.floor {
            return addr;
        }
        let word = addr as usize / 64;
        self.starts[word].wrapping_add((self.live.0[word] & ((1 << (addr % 64)) - 1)).count_ones())
    }

    #[inline(always)]
    pub fn moved(&self, cell: Term) -> Term {
        match (cell.tag(), target(cell)) {
            (_, None) => cell,
            (Tag::Unbound | Tag::Header, Some(addr)) => cell.remembering(self.moved_addr(addr)),
            (_, Some(addr)) => cell.with_payload(self.moved_addr(addr).into()),
        }
    }

    /// `choices` are the states that the heap may go back to, oldest first.
    pub fn compact(&mut self, heap: &mut Heap, floor: Mark, choices: &mut [&mut Mark]) {
        // Between two choice points, only the first change to each cell that is older than both
        // needs to be kept.
        let (frozen, mut last_in) = (heap.frozen, FxHashMap::default());
        heap.filter_trail(floor, choices, |since, change| {
            change.addr < since.cells.max(frozen)
                && last_in.insert(change.addr, since.trail) != Some(since.trail)
        });
        self.keep_trail(heap, floor);
        heap.filter_trail(floor, choices, |_, change| self.live.has(change.addr));
        self.slide(heap, floor);
        choices.iter_mut().for_each(|mark| mark.cells = self.moved_addr(mark.cells));
    }

    fn slide(&mut self, heap: &mut Heap, floor: Mark) {
        let first = self.floor as usize / 64;
        let below = (self.live.0[first] & ((1 << (self.floor % 64)) - 1)).count_ones();
        let mut next = self.floor.wrapping_sub(below);
        self.starts.resize(first, 0);
        for word in &self.live.0[first..] {
            self.starts.push(next);
            next = next.wrapping_add(word.count_ones());
        }
        let mut top = self.floor;
        for (base, mut word) in (0..).step_by(64).zip(self.live.0.iter().copied()) {
            while word != 0 {
                let addr: Addr = base + word.trailing_zeros();
                word &= word - 1;
                let to = if addr < self.floor { addr } else { top };
                top += Addr::from(addr >= self.floor);
                let cell = heap.cell(addr);
                heap.replace(to, if self.raw.has(addr) { cell } else { self.moved(cell) });
            }
        }
        for change in &mut heap.trail[floor.trail as usize..] {
            *change = Change { addr: self.moved_addr(change.addr), old: self.moved(change.old) };
        }
        let end = heap.top();
        for addr in [&mut heap.sealed, &mut heap.frozen, &mut heap.void_types] {
            *addr = self.moved_addr(end.min(*addr));
        }
        heap.redo = Default::default();
        heap.cells.truncate(top as usize);
    }
}

impl Heap {
    /// Keeps the trail entries for which `keeps` is true, and updates the marks. `keeps` also gets
    /// the newest mark before the entry.
    fn filter_trail(
        &mut self,
        floor: Mark,
        marks: &mut [&mut Mark],
        mut keeps: impl FnMut(Mark, Change) -> bool,
    ) {
        let (mut since, mut kept, mut end) = (floor, floor.trail as usize, self.mark());
        for until in marks.iter_mut().map(|mark| &mut **mark).chain([&mut end]) {
            for at in since.trail as usize..until.trail as usize {
                if keeps(since, self.trail[at]) {
                    self.trail[kept] = self.trail[at];
                    kept += 1;
                }
            }
            since = *until;
            until.trail = kept as u32;
        }
        self.trail.truncate(kept);
    }
}

/// If this cell starts a type, the number of further cells that belong to it: a type name's
/// arguments, or the other type's name for a variable that is restricted to `int` or that type.
#[inline(always)]
fn type_parts(cell: Term) -> u32 {
    match cell.tag() {
        Tag::Header | Tag::BoxHeader if !cell.is_memo() => {
            Functor::from_bits(cell.0 & !Term::CLOSED).arity
        }
        Tag::Boxed => u32::from(cell.addr() == 0),
        _ => 0,
    }
}

/// The address in a cell, if it has one.
#[inline(always)]
fn target(cell: Term) -> Option<Addr> {
    match cell.tag() {
        Tag::Ref | Tag::Compound | Tag::Boxed => Some(cell.addr()),
        Tag::Unbound => Some(cell.remembered_type()),
        _ => cell.is_memo().then(|| cell.remembered_type()),
    }
}
