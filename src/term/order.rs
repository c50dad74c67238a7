//! The standard order of terms, and equality up to renaming.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Heap, Seen, Tag, Term, View, atoms};

fn rank(view: View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Int(_) | View::Float(_) | View::BigInt | View::Rational => 1,
        View::String(_) => 2,
        View::Atom(atoms::NIL) => 3,
        View::Atom(_) => 4,
        View::Compound(..) => 5,
    }
}

impl Heap {
    /// The standard order, as `compare/3` has it.
    #[inline]
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        let (left, right) = (self.deref(left), self.deref(right));
        match (left.tag(), right.tag()) {
            _ if left.same(right) => Ordering::Equal,
            (Tag::Int, Tag::Int) => left.small_value().cmp(&right.small_value()),
            _ => self.compare_with(left, right, |a, b| a.cmp(&b)),
        }
    }

    /// `==/2`.
    #[inline]
    pub fn identical(&self, left: Term, right: Term) -> bool {
        let (left, right) = (self.deref(left), self.deref(right));
        let has_parts =
            left.tag() == right.tag() && matches!(left.tag(), Tag::Compound | Tag::Boxed);
        left.same(right) || has_parts && self.compare(left, right).is_eq()
    }

    /// `=@=/2`: whether the terms differ only in the names of their variables.
    pub fn variant(&self, left: Term, right: Term) -> bool {
        let (mut forward, mut back) = (FxHashMap::default(), FxHashMap::default());
        let paired = |a, b| {
            let fits = *forward.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a;
            if fits { Ordering::Equal } else { Ordering::Less }
        };
        self.compare_with(left, right, paired).is_eq()
    }

    fn compare_with(
        &self,
        mut left: Term,
        mut right: Term,
        mut variables: impl FnMut(u32, u32) -> Ordering,
    ) -> Ordering {
        let mut todo: SmallVec<[(Term, Term); 16]> = SmallVec::new();
        let mut seen = Seen::default();
        loop {
            let order = match (self.view(left), self.view(right)) {
                (View::Var(a), View::Var(b)) => variables(a, b),
                (View::Int(a), View::Int(b)) => a.cmp(&b),
                (View::Atom(a), View::Atom(b)) if a == b => Ordering::Equal,
                (a, b) if rank(a) != rank(b) => rank(a).cmp(&rank(b)),
                (View::Atom(a), View::Atom(b)) => a.name().cmp(b.name()),
                (View::String(a), View::String(b)) => a.cmp(b),
                (View::Compound(f, xs), View::Compound(g, ys)) => {
                    if f != g || xs.len() != ys.len() {
                        return xs
                            .len()
                            .cmp(&ys.len())
                            .then((g == atoms::DICT).cmp(&(f == atoms::DICT)))
                            .then(f.name().cmp(g.name()))
                            .then(f.cmp(&g));
                    }
                    if !seen.again((xs.as_ptr(), ys.as_ptr())) {
                        todo.extend(xs.iter().copied().zip(ys.iter().copied()).rev());
                    }
                    Ordering::Equal
                }
                (a, b) => self.compare_numbers((left, a), (right, b)),
            };
            match todo.pop() {
                Some(pair) if order.is_eq() => (left, right) = pair,
                _ => return order,
            }
        }
    }

    /// By value, with NaN first, and a float before the integer of the same value.
    fn compare_numbers(&self, (left, a): (Term, View), (right, b): (Term, View)) -> Ordering {
        let key = |view| match view {
            View::Float(x) => (!x.is_nan(), false, x.is_sign_positive() || x.is_nan()),
            _ => (true, true, true),
        };
        let by_value = self.number_of(left).zip(self.number_of(right));
        let by_value = by_value.and_then(|(x, y)| x.compare(&y));
        by_value.unwrap_or(Ordering::Equal).then(key(a).cmp(&key(b)))
    }
}
