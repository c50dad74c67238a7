//! Matches the answers that a query gave with those expected, in any order.

use rustc_hash::FxHashMap;

use crate::engine::Variant;
use crate::term::{Heap, Term};

/// With more possible pairs than this, the answers that differ are paired in order.
const MAX_SCORED_PAIRS: usize = 10_000;
/// Likeness is judged by this many subterms.
const SCORED_SUBTERMS: usize = 200;

/// For each of `found`, the index of a variant of it in `wanted`. No index is used twice.
fn variants(heap: &Heap, wanted: &[Term], found: &[Term]) -> Vec<Option<usize>> {
    let mut unused = FxHashMap::<_, Vec<usize>>::default();
    for (at, &answer) in wanted.iter().enumerate().rev() {
        unused.entry(key(heap, answer)).or_default().push(at);
    }
    let mut take = |&answer: &Term| {
        let alike = unused.get_mut(&key(heap, answer))?;
        // Terms that are too large for a key share one.
        let at = alike.iter().rposition(|&at| heap.variant(wanted[at], answer))?;
        Some(alike.remove(at))
    };
    found.iter().map(&mut take).collect()
}

fn key(heap: &Heap, term: Term) -> Option<Variant> {
    Variant::of(heap, std::iter::once(term)).ok()
}

pub fn is_same_bag(heap: &Heap, wanted: &[Term], found: &[Term]) -> bool {
    wanted.len() == found.len() && variants(heap, wanted, found).iter().all(Option::is_some)
}

/// Whether each of `some` has a variant in `all`.
pub fn is_subset(heap: &Heap, some: &[Term], all: &[Term]) -> bool {
    let all: rustc_hash::FxHashSet<_> = all.iter().filter_map(|&it| key(heap, it)).collect();
    some.iter().all(|&it| key(heap, it).is_some_and(|key| all.contains(&key)))
}

/// An order for the indexes of `wanted` and one for those of `found`, in which each answer stands
/// opposite its variant, or else opposite the most similar one. Those left over come last.
pub fn side_by_side(heap: &Heap, wanted: &[Term], found: &[Term]) -> [Vec<usize>; 2] {
    let mut partners = variants(heap, wanted, found);
    let mut is_taken = vec![false; wanted.len()];
    partners.iter().flatten().for_each(|&at| is_taken[at] = true);
    let missing: Vec<_> = (0..wanted.len()).filter(|&at| !is_taken[at]).collect();
    let extra: Vec<_> = (0..found.len()).filter(|&at| partners[at].is_none()).collect();
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    if missing.len().saturating_mul(extra.len()) <= MAX_SCORED_PAIRS {
        pairs.extend(extra.iter().flat_map(|&got| missing.iter().map(move |&it| (it, got))));
        pairs.sort_by_cached_key(|&(it, got)| {
            std::cmp::Reverse(likeness(heap, wanted[it], found[got]))
        });
    } else {
        pairs.extend(missing.iter().copied().zip(extra));
    }
    for (it, got) in pairs {
        if !is_taken[it] && partners[got].is_none() {
            (is_taken[it], partners[got]) = (true, Some(it));
        }
    }
    let (mut paired, alone): (Vec<_>, Vec<_>) =
        (0..found.len()).partition(|&at| partners[at].is_some());
    paired.extend(alone);
    let unpaired = missing.into_iter().filter(|&at| !is_taken[at]);
    [partners.iter().flatten().copied().chain(unpaired).collect(), paired]
}

/// How many constants two terms have in the same places.
pub fn likeness(heap: &Heap, left: Term, right: Term) -> usize {
    let (mut todo, mut count) = (std::collections::VecDeque::from([(left, right)]), 0);
    for _ in 0..SCORED_SUBTERMS {
        let Some((left, right)) = todo.pop_front() else { break };
        if heap.args(left).is_empty() {
            count += usize::from(!heap.deref(left).same(Term::NIL) && heap.identical(left, right));
        } else if heap.functor(left) == heap.functor(right) {
            todo.extend(heap.args(left).iter().copied().zip(heap.args(right).iter().copied()));
        }
    }
    count
}
