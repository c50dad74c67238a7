//! One table: a goal, and its answers up to renaming.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::engine::NodeId;
use crate::program::TableMode;
use crate::term::{Heap, Origin, Stored, Tag, Templates, Term, TooLarge};

/// A sequence of terms as a hash key, which is the same for sequences that are variants of each
/// other.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Variant(SmallVec<[u64; 2]>);

impl Variant {
    pub fn of(
        heap: &Heap,
        row: impl DoubleEndedIterator<Item = Term>,
    ) -> Result<Variant, TooLarge> {
        let (mut words, mut vars) = (SmallVec::new(), FxHashMap::default());
        let mut todo: SmallVec<[Term; 16]> = row.rev().collect();
        while let Some(term) = todo.pop().map(|term| heap.deref(term)) {
            match term.tag() {
                _ if words.len() > Templates::MAX_TERM_CELLS / 4 => return Err(TooLarge),
                Tag::Ref => {
                    let next = vars.len() as u64;
                    words.push(Term::new(Tag::Ref, *vars.entry(term.addr()).or_insert(next)).0);
                }
                Tag::Compound => {
                    words.push(Term::header(heap.functor_at(term)).0);
                    todo.extend(heap.args_at(term).iter().rev().copied());
                }
                Tag::Boxed => words.extend(heap.box_at(term).iter().map(|cell| cell.0)),
                _ => words.push(term.at(Origin::NONE).0),
            }
        }
        Ok(Variant(words))
    }

    pub fn cells(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<Variant>() + if self.0.spilled() { 8 * self.0.capacity() } else { 0 }
    }
}

struct Answer {
    term: Stored,
    derived_at: NodeId,
    /// A better answer has taken its place.
    superseded: bool,
}

pub struct Table {
    pub modes: Arc<[TableMode]>,
    templates: Templates,
    goal: Stored,
    /// Append-only, so that a call that is reading them also sees those added meanwhile.
    answers: Vec<Answer>,
    /// The position of the answer for each value of the `Index` arguments.
    positions: FxHashMap<Variant, u32>,
    /// Every answer derived so far. Kept only for modes where adding an answer twice would change
    /// the table.
    derived: FxHashSet<Variant>,
    key_bytes: usize,
}

impl Table {
    pub fn new(heap: &Heap, goal: Term, modes: Arc<[TableMode]>) -> Result<Table, TooLarge> {
        let mut templates = Templates::default();
        let goal = templates.store(heap, goal)?;
        let (answers, positions, derived, key_bytes) = Default::default();
        Ok(Table { modes, templates, goal, answers, positions, derived, key_bytes })
    }

    pub fn goal(&self, heap: &mut Heap) -> Term {
        self.templates.load(heap, self.goal)
    }

    pub fn has_lattice(&self) -> bool {
        self.modes.iter().any(|mode| matches!(mode, TableMode::Lattice(_)))
    }

    /// The position of the first answer from `from` on that is not superseded.
    pub fn answer_from(&self, from: u32) -> Option<u32> {
        (from..self.answers.len() as u32)
            .find(|&position| !self.answers[position as usize].superseded)
    }

    /// A copy of an answer, and where it was derived.
    pub fn answer(&self, heap: &mut Heap, position: u32) -> (Term, NodeId) {
        let answer = &self.answers[position as usize];
        (self.templates.load(heap, answer.term), answer.derived_at)
    }

    fn key(&self, heap: &Heap, answer: Term) -> Result<Variant, TooLarge> {
        let args = heap.args(answer).iter().zip(self.modes.iter());
        Variant::of(heap, args.filter(|(_, mode)| **mode == TableMode::Index).map(|(&arg, _)| arg))
    }

    /// The answer that has the same `Index` arguments as this one.
    pub fn answer_with_same_key(
        &self,
        heap: &mut Heap,
        answer: Term,
    ) -> Result<Option<Term>, TooLarge> {
        let position = self.positions.get(&self.key(heap, answer)?);
        Ok(position.map(|&position| self.answer(heap, position).0))
    }

    /// Whether the clauses give this answer only because they are being run `again`.
    pub fn is_repeat(&mut self, heap: &Heap, answer: Term, again: bool) -> Result<bool, TooLarge> {
        let whole = Variant::of(heap, heap.args(answer).iter().copied())?;
        let bytes = whole.bytes();
        let is_new = self.derived.insert(whole);
        self.key_bytes += if is_new { bytes } else { 0 };
        Ok(again && !is_new)
    }

    /// Adds an answer. Returns the number of cells compared, and whether the table changed.
    pub fn add(
        &mut self,
        heap: &mut Heap,
        mut answer: Term,
        derived_at: NodeId,
        again: bool,
    ) -> Result<(usize, bool), TooLarge> {
        let key = self.key(heap, answer)?;
        let cells = key.cells();
        let keeps_last = self.modes.contains(&TableMode::Last) && !self.has_lattice();
        if keeps_last && self.is_repeat(heap, answer, again)? {
            return Ok((cells, false));
        }
        if let Some(&position) = self.positions.get(&key) {
            let Some(better) = self.improved(heap, position, answer) else {
                return Ok((cells, false));
            };
            (answer, self.answers[position as usize].superseded) = (better, true);
        }
        let term = self.templates.store(heap, answer)?;
        self.key_bytes += key.bytes();
        self.positions.insert(key, self.answers.len() as u32);
        self.answers.push(Answer { term, derived_at, superseded: false });
        Ok((cells, true))
    }

    /// Merges a new answer with the one at `position`, taking the better value of each argument.
    /// `None` if nothing improves.
    fn improved(&self, heap: &mut Heap, position: u32, new: Term) -> Option<Term> {
        self.modes.iter().find(|mode| !matches!(mode, TableMode::Index | TableMode::First))?;
        let old = self.answer(heap, position).0;
        let (mut args, mut changed) = (heap.args(new).to_vec(), false);
        for (at, mode) in self.modes.iter().enumerate() {
            let (old, new) = (heap.args(old)[at], args[at]);
            let better = match mode {
                TableMode::Index => continue,
                TableMode::First => false,
                TableMode::Min => heap.compare(new, old) == Ordering::Less,
                TableMode::Max => heap.compare(new, old) == Ordering::Greater,
                TableMode::Last | TableMode::Lattice(_) => !heap.variant(new, old),
            };
            changed |= better;
            args[at] = if better { new } else { old };
        }
        let name = heap.functor(new)?.name;
        changed.then(|| heap.compound(name, &args))
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<Table>()
            + self.templates.bytes()
            + size_of_val(&*self.answers)
            + self.key_bytes
    }
}
