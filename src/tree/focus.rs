//! Chooses the parts of a long goal that survive when it is shortened: those that differ between
//! the sides of `=`, and those that some steps have just bound.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::NodeId;
use super::names::Namer;
use crate::engine::Machine;
use crate::term::{Addr, Heap, Tag, Term, atoms};

/// The cost of a row must not depend on the size of its terms, or on the length of a call.
const MAX_SUBTERMS: usize = 1000;
const MAX_STEPS: usize = 1000;
const MAX_KEPT: usize = 64;

/// Subterms in preorder, each with the index of its parent. They are not dereferenced.
type Subterms<const N: usize> = Vec<([Term; N], Option<usize>)>;

/// Walks `N` terms side by side, as far as their functors agree.
fn subterms<const N: usize>(heap: &Heap, terms: [Term; N]) -> Subterms<N> {
    let (mut found, mut todo) = (Vec::new(), vec![(terms, None)]);
    while let Some((terms, parent)) = todo.pop().filter(|_| found.len() < MAX_SUBTERMS) {
        if terms.iter().all(|&term| heap.functor(term) == heap.functor(terms[0])) {
            let arity = heap.args(terms[0]).len().min(MAX_SUBTERMS);
            let args = (0..arity).rev().map(|at| terms.map(|term| heap.args(term)[at]));
            todo.extend(args.map(|args| (args, Some(found.len()))));
        }
        found.push((terms, parent));
    }
    found
}

/// Adds the compounds on the way down to each subterm that is `wanted`, outermost first.
fn keep_paths<const N: usize>(
    heap: &Heap,
    subterms: &Subterms<N>,
    wanted: &dyn Fn([Term; N]) -> bool,
    kept: &mut Vec<Addr>,
) {
    for index in (0..subterms.len()).filter(|&index| wanted(subterms[index].0)) {
        if kept.len() >= MAX_KEPT {
            return;
        }
        let path: Vec<_> = std::iter::successors(Some(index), |&at| subterms[at].1).collect();
        for term in path.into_iter().rev().flat_map(|at| subterms[at].0).map(|it| heap.deref(it)) {
            if term.tag() == Tag::Compound && !kept.contains(&term.addr()) && kept.len() < MAX_KEPT
            {
                kept.push(term.addr());
            }
        }
    }
}

/// The compounds of a goal to keep, the most important first. `bound` has the values that were just
/// given to variables. Their origins tell them from equal terms that were written elsewhere.
fn kept_compounds(heap: &Heap, goal: Term, bound: &FxHashSet<Term>) -> Vec<Addr> {
    let (all, mut kept) = (subterms(heap, [goal]), Vec::new());
    if let Some(sides) = heap.unpack::<2>(goal, atoms::EQUALS) {
        let pairs = subterms(heap, sides);
        let variables = |pair: [Term; 2]| pair.iter().filter(|&&it| heap.is_var(it)).count();
        let differ = |[left, right]: [Term; 2]| match (heap.functor(left), heap.functor(right)) {
            (None, None) => heap.compare(left, right).is_ne(),
            (left, right) => left != right,
        };
        keep_paths(heap, &pairs, &|pair| variables(pair) == 0 && differ(pair), &mut kept);
        if !kept.is_empty() {
            return kept;
        }
        keep_paths(heap, &pairs, &|pair| variables(pair) == 1, &mut kept);
    }
    keep_paths(heap, &all, &|[term]| bound.contains(&heap.deref(term)), &mut kept);
    // With nothing to point out, the start of the goal says more than a row of ellipses.
    if kept.len() <= 1 {
        keep_paths(heap, &all, &|_| true, &mut kept);
    }
    kept
}

impl Namer<'_> {
    /// Writes a goal in about `width` characters. `steps` runs from a node down to the one that the
    /// heap is at, and what was bound on that way is kept.
    pub fn write_goal(
        &self,
        machine: &Machine,
        goal: Term,
        steps: Range<NodeId>,
        width: usize,
        priority: u16,
    ) -> String {
        self.with_writer(machine, width, priority, |writer| {
            writer.write_if_fits(goal, width).unwrap_or_else(|| {
                let way = self.tree.ancestors(steps.end).take_while(|&step| step > steps.start);
                let changes = way.take(MAX_STEPS).flat_map(|step| self.tree.changes(step));
                let bindings = changes.filter(|change| { change.old }.tag() == Tag::Unbound);
                let values = bindings
                    .map(|change| machine.heap.deref(Term::new(Tag::Ref, change.addr.into())));
                let bound = values.take(MAX_SUBTERMS).collect();
                writer.write_keeping(goal, &kept_compounds(&machine.heap, goal, &bound))
            })
        })
    }
}
