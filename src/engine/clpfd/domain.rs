//! Sets of integers, as intervals with holes between them.

use std::fmt;

use smallvec::{SmallVec, smallvec};

use super::{Fault, Int, Result};
use crate::term::{Atom, Heap, Seen, Term, View};

/// The least and the greatest value.
pub type Interval = (Int, Int);

/// Sorted intervals. None is empty, and none is adjacent to the next.
#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub struct Domain(SmallVec<[Interval; 2]>);

fn has_values((low, high): &Interval) -> bool {
    low <= high && *low != Int::Sup && *high != Int::Inf
}

/// The union of any intervals.
impl FromIterator<Interval> for Domain {
    fn from_iter<I: IntoIterator<Item = Interval>>(intervals: I) -> Domain {
        let mut sorted: SmallVec<[Interval; 2]> =
            intervals.into_iter().filter(has_values).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.next();
            if touches && next.1 > kept.1 {
                kept.1 = next.1.clone();
            }
            touches
        });
        Domain(sorted)
    }
}

impl Domain {
    pub fn all() -> Domain {
        Domain::range(Int::Inf, Int::Sup)
    }

    pub fn range(low: Int, high: Int) -> Domain {
        let interval = (low, high);
        if has_values(&interval) { Domain(smallvec![interval]) } else { Domain::default() }
    }

    pub fn single(value: Int) -> Domain {
        Domain::range(value.clone(), value)
    }

    pub fn of_values(values: impl IntoIterator<Item = Int>) -> Domain {
        values.into_iter().map(|value| (value.clone(), value)).collect()
    }

    /// Builds a domain from intervals that are already sorted, non-empty and not adjacent.
    pub fn from_ordered(intervals: impl Iterator<Item = Interval>) -> Domain {
        Domain(intervals.collect())
    }

    pub fn intervals(&self) -> &[Interval] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn low(&self) -> &Int {
        self.0.first().map_or(&Int::Sup, |(low, _)| low)
    }

    pub fn high(&self) -> &Int {
        self.0.last().map_or(&Int::Inf, |(_, high)| high)
    }

    pub fn bounds(&self) -> Interval {
        (self.low().clone(), self.high().clone())
    }

    pub fn is_finite(&self) -> bool {
        self.low().is_finite() && self.high().is_finite()
    }

    /// The value, if there is just one.
    #[inline]
    pub fn value(&self) -> Option<&Int> {
        match &*self.0 {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(Int::ZERO, |size, (low, high)| &size + &(high - low).next())
    }

    pub fn contains(&self, value: &Int) -> bool {
        let at = self.0.partition_point(|(_, high)| high < value);
        self.0.get(at).is_some_and(|(low, _)| low <= value)
    }

    /// The values of a finite domain, in order.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|(low, high)| {
            std::iter::successors(Some(low.clone()), move |value| {
                (value < high).then(|| value.next())
            })
        })
    }

    /// The value of a finite domain at index `before`, counting from 0.
    pub fn nth(&self, mut before: Int) -> Option<Int> {
        for (low, high) in &self.0 {
            let value = low + &before;
            if value <= *high {
                return Some(value);
            }
            before = (&value - high).previous();
        }
        None
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut both, mut i, mut j) = (Domain::default(), 0, 0);
        while let (Some(a), Some(b)) = (self.0.get(i), other.0.get(j)) {
            let (low, high) = ((&a.0).max(&b.0), (&a.1).min(&b.1));
            if low <= high {
                both.0.push((low.clone(), high.clone()));
            }
            *(if a.1 < b.1 { &mut i } else { &mut j }) += 1;
        }
        both
    }

    pub fn intersects(&self, other: &Domain) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn union(&self, other: &Domain) -> Domain {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn complement(&self) -> Domain {
        let lows = std::iter::once(Int::Inf).chain(self.0.iter().map(|(_, high)| high.next()));
        let highs = self.0.iter().map(|(low, _)| low.previous()).chain([Int::Sup]);
        Domain(lows.zip(highs).filter(has_values).collect())
    }

    /// The part from `low` to `high`.
    pub fn within(&self, low: Int, high: Int) -> Domain {
        self.intersection(&Domain::range(low, high))
    }

    pub fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|(low, high)| (-high, -low)).collect())
    }

    pub fn shifted(&self, by: &Int) -> Domain {
        Domain(self.0.iter().map(|(low, high)| (low + by, high + by)).collect())
    }

    /// Reads `1..3 \/ 5`.
    pub fn read(heap: &Heap, whole: Term) -> Result<Domain> {
        let (mut intervals, mut todo, mut seen) = (Vec::new(), vec![whole], Seen::default());
        let fault = |part| match heap.is_var(part) {
            true => Fault::Unbound,
            false => Fault::Domain("clpfd_domain", whole),
        };
        while let Some(term) = todo.pop() {
            match heap.view(term) {
                View::Compound(_, _) if seen.again(heap.deref(term)) => {}
                View::Compound(name, parts @ [_, _]) if name.name() == "\\/" => todo.extend(parts),
                View::Compound(name, &[low, high]) if name.name() == ".." => {
                    let bound = |end| Int::bound_of(heap, end).ok_or_else(|| fault(end));
                    intervals.push((bound(low)?, bound(high)?));
                }
                _ => {
                    let value = Int::of(heap, term).ok_or_else(|| fault(term))?;
                    intervals.push((value.clone(), value));
                }
            }
        }
        Ok(intervals.into_iter().collect())
    }

    /// As `fd_dom/2` gives it.
    pub fn to_term(&self, heap: &mut Heap) -> Term {
        let (range, union) = (Atom::new(".."), Atom::new("\\/"));
        let mut whole = None;
        for (low, high) in &self.0 {
            let ends = [low.to_term(heap), high.to_term(heap)];
            let part =
                if low == high && self.0.len() > 1 { ends[0] } else { heap.compound(range, &ends) };
            whole = Some(whole.map_or(part, |before| heap.compound(union, &[before, part])));
        }
        whole.unwrap_or_else(|| heap.compound(range, &[Term::small(1), Term::small(0)]))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without a space, a minus sign would merge with the operator before it.
        let gap = |value: &Int| if value.is_finite() && value.sign() < 0 { " " } else { "" };
        for (at, (low, high)) in self.0.iter().enumerate() {
            if at > 0 {
                write!(f, "\\/{}", gap(low))?;
            }
            write!(f, "{low}")?;
            if low != high {
                write!(f, "..{}{high}", gap(high))?;
            }
        }
        Ok(())
    }
}
