//! Garbage collection in an unrecorded search: when it runs, and what its roots are.

use rustc_hash::FxHashSet;

use super::choices::ChoiceKind;
use super::{Machine, Resolvent};
use crate::program::{ClauseId, Pc};
use crate::term::{Collection, Heap, Mark, Term};

/// Between collections the heap may grow by `GROWTH` times the size of the live data, and by at
/// least `MIN_GROWTH` bytes.
const GROWTH: usize = 2;
const MIN_GROWTH: usize = 2 << 20;
/// Debug builds and unit tests collect at every opportunity while a run is under `SMALL_RUN` bytes,
/// and after that each time it has grown by a quarter.
pub(super) const IS_EAGER: bool = cfg!(any(test, debug_assertions));
const SMALL_RUN: usize = 1 << 12;
/// The bytes of growth that each erased clause counts as.
const BYTES_PER_ERASURE: usize = 256;

#[derive(Default)]
pub(super) struct Collector {
    /// The heap when the search started. No cell below it ever moves.
    pub floor: Mark,
    /// The program's generation when the search started. No older clause is freed.
    generation: u32,
    /// The size of the heap at which the next collection is due.
    due: usize,
}

impl Machine {
    pub(super) fn start_collector(&mut self) {
        let (floor, generation) = (self.heap.mark(), self.program.generation());
        let due = if IS_EAGER { 0 } else { self.heap.bytes() + MIN_GROWTH };
        self.collector = Collector { floor, generation, due };
        self.non_backtrackable.assigned.clear();
    }

    /// Must be called between steps, when all live terms are reachable from the roots.
    pub(super) fn collect_if_due(&mut self) {
        let bytes = self.heap.bytes() + self.program.erasures() * BYTES_PER_ERASURE;
        if bytes < self.collector.due && !(IS_EAGER && bytes + self.stack_bytes() < SMALL_RUN) {
            return;
        }
        self.collect_garbage();
        let work = self.heap.bytes() + self.stack_bytes();
        let room = self.settings.max_memory.saturating_sub(self.bytes());
        // Collect sooner near the memory limit, but not so often that collection dominates the run.
        let wanted = if IS_EAGER { 0 } else { (GROWTH * work).max(MIN_GROWTH) };
        let growth = wanted.min(room / 2).max(work / 4);
        self.collector.due = self.heap.bytes() + growth;
    }

    fn stack_bytes(&self) -> usize {
        self.frames.top as usize * size_of::<Term>() + size_of_val(&*self.choices)
    }

    /// The frames that the search can still return or backtrack to, each listed once.
    fn live_frames(&self) -> Vec<Resolvent> {
        let (mut found, mut seen) = (Vec::new(), vec![0_u64; self.frames.len() / 64 + 1]);
        for mut at in self.choices.iter().map(|choice| choice.at).chain(self.next) {
            while at.pc != Pc::ANSWER {
                let (word, bit) = (&mut seen[at.frame as usize / 64], 1 << (at.frame % 64));
                if std::mem::replace(word, *word | bit) & bit != 0 {
                    break;
                }
                found.push(at);
                at = self.caller(at);
            }
        }
        found
    }

    fn for_each_root(&mut self, frames: &[Resolvent], mut visit: impl FnMut(&Heap, &mut Term)) {
        for &at in frames {
            let slots = Self::slot_index(at, 0)..at.end(&self.program) as usize;
            self.frames[slots].iter_mut().for_each(|slot| visit(&self.heap, slot));
        }
        let templates = self.bags.iter_mut().map(|bag| &mut bag.template);
        templates
            .chain(self.non_backtrackable.globals.values_mut())
            .for_each(|root| visit(&self.heap, root));
    }

    #[cold]
    pub(super) fn collect_garbage(&mut self) {
        let (floor, frames) = (self.collector.floor, self.live_frames());
        let mut collection = Collection::new(&self.heap, floor);
        self.non_backtrackable
            .assigned
            .iter()
            .for_each(|&cell| collection.keep_cell(&self.heap, cell));
        self.for_each_root(&frames, |heap, root| collection.keep(heap, *root));
        let mut marks: Vec<_> = self.choices.iter_mut().map(|choice| &mut choice.heap).collect();
        collection.compact(&mut self.heap, floor, &mut marks);
        self.for_each_root(&frames, |_, root| *root = collection.moved(*root));
        if self.program.erasures() > 0 {
            self.reclaim_clauses(&frames);
        }
    }

    fn reclaim_clauses(&mut self, frames: &[Resolvent]) {
        let running = frames.iter().filter_map(|at| self.program.goal(at.pc).clause);
        let remarked = self.remarks.iter().filter_map(|remark| remark.clause);
        let running: FxHashSet<ClauseId> = running.chain(remarked).collect();
        let generation = |kind| match kind {
            ChoiceKind::Clauses(cursor) | ChoiceKind::NonMatching(cursor) => {
                Some(cursor.generation)
            }
            // `clause/2` and `retract/1` keep their generation here. For other built-ins the number
            // means something else, which at worst keeps a few extra clauses.
            ChoiceKind::Solutions { state, .. } => Some((state >> 32) as u32),
            _ => None,
        };
        let choices = self.suspended.iter().flat_map(|it| &it.choices).chain(&self.choices);
        let mut calls: Vec<_> = choices.filter_map(|choice| generation(choice.kind)).collect();
        calls.sort_unstable();
        self.program.reclaim(self.collector.generation, &calls, &running);
    }
}
