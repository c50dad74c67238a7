//! Linear constraints: a weighted sum of variables, compared with 0.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::functions::MAX_BITS;
use super::{Kind, Status};
use crate::engine::Limit;
use crate::engine::clpfd::domain::Interval;
use crate::engine::clpfd::state::Event;
use crate::engine::clpfd::{Domain, Fault, Int, Result, Store};
use crate::term::Term;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

impl Relation {
    /// The relation that a propagator's first argument encodes.
    pub fn of(term: Term) -> Relation {
        [Relation::Equal, Relation::Unequal, Relation::AtMost][term.small_value() as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Sum {
    pub constant: Int,
    /// Each factor and its variable.
    pub terms: SmallVec<[(Int, Term); 4]>,
}

impl Default for Sum {
    fn default() -> Sum {
        Sum::constant(Int::ZERO)
    }
}

impl Sum {
    pub fn constant(constant: Int) -> Sum {
        Sum { constant, terms: SmallVec::new() }
    }

    /// The sum that consists of one integer or variable.
    pub fn of(store: &mut Store, term: Term) -> Sum {
        let variable = || Sum { constant: Int::ZERO, terms: smallvec![(Int::ONE, term)] };
        store.value(term).map_or_else(variable, Sum::constant)
    }

    /// The sum in a propagator's arguments, with assigned variables folded into the constant.
    pub fn read(store: &mut Store, args: &[Term]) -> Sum {
        let mut sum = Sum::constant(Int::of(store.heap, args[2]).unwrap_or(Int::ZERO));
        for pair in args[3..].chunks_exact(2) {
            let factor = Int::of(store.heap, pair[0]).unwrap_or(Int::ZERO);
            match store.value(pair[1]) {
                Some(value) => sum.constant = &sum.constant + &(&factor * &value),
                None => sum.terms.push((factor, pair[1])),
            }
        }
        // Variables may have been unified since. Only short sums are worth checking each time.
        let terms = &sum.terms;
        let repeats = |at: usize| terms[..at].iter().any(|other| store.same(other.1, terms[at].1));
        if terms.len() <= 4 && (1..terms.len()).any(repeats) { sum.normalised(store) } else { sum }
    }

    /// Merges the terms of each variable, and drops those whose factor is 0.
    fn normalised(self, store: &Store) -> Sum {
        let (mut sum, mut places) = (Sum::constant(self.constant), FxHashMap::default());
        for (factor, var) in self.terms {
            let at = *places
                .entry(store.heap.deref(var).at(Default::default()))
                .or_insert(sum.terms.len());
            match sum.terms.get_mut(at) {
                Some((before, _)) => *before = &*before + &factor,
                None => sum.terms.push((factor, var)),
            }
        }
        sum.terms.retain(|(factor, _)| *factor != Int::ZERO);
        sum
    }

    pub fn value(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn plus(mut self, mut other: Sum) -> Sum {
        // A long sum that nests to the right must not be copied at each level.
        if other.terms.len() > self.terms.len() + 16 {
            std::mem::swap(&mut self, &mut other);
        }
        self.constant = &self.constant + &other.constant;
        self.terms.extend(other.terms);
        self
    }

    pub fn minus(self, other: Sum) -> Sum {
        self.plus(other.times(&Int::Small(-1)))
    }

    pub fn times(mut self, by: &Int) -> Sum {
        self.constant = &self.constant * by;
        self.terms.iter_mut().for_each(|(factor, _)| *factor = &*factor * by);
        self
    }

    /// Like `times`, but an error if a number would exceed the size limit for integers.
    pub fn checked_times(self, by: &Int) -> Result<Sum> {
        let factors = self.terms.iter().map(|(factor, _)| factor.bits());
        match factors.fold(self.constant.bits(), u64::max) + by.bits() > MAX_BITS {
            true => Err(Fault::Limit(Limit::IntegerSize(MAX_BITS))),
            false => Ok(self.times(by)),
        }
    }

    /// The constraint that holds just when this one does not.
    pub fn negation(self, relation: Relation) -> (Sum, Relation) {
        match relation {
            Relation::Equal => (self, Relation::Unequal),
            Relation::Unequal => (self, Relation::Equal),
            Relation::AtMost => (Sum::constant(Int::ONE).minus(self), Relation::AtMost),
        }
    }

    /// The least and the greatest value of each term.
    fn ranges(&self, store: &mut Store) -> SmallVec<[Interval; 4]> {
        let range = |(factor, var): &(Int, Term)| {
            let (low, high) = store.bounds(*var);
            if factor.sign() > 0 {
                (factor * &low, factor * &high)
            } else {
                (factor * &high, factor * &low)
            }
        };
        self.terms.iter().map(range).collect()
    }

    /// Whether the factors have a common divisor that the constant lacks, so that the sum is never 0.
    fn fails_gcd_test(&self) -> bool {
        let divisor = self.terms.iter().fold(Int::ZERO, |divisor, (factor, _)| divisor.gcd(factor));
        match divisor {
            Int::ZERO => self.constant != Int::ZERO,
            _ => self.constant.modulo(&divisor) != Int::ZERO,
        }
    }

    /// For a sum of two variables with factors 1 or -1: the values of variable `of` that the
    /// other's domain supports.
    fn supported_values(&self, store: &mut Store, of: usize) -> Option<Domain> {
        let [(Int::Small(1 | -1), _), (Int::Small(1 | -1), _)] = *self.terms else { return None };
        let ((own, _), (factor, other)) = (&self.terms[of], &self.terms[1 - of]);
        let values = store.domain(*other);
        let values = if own == factor { values.negated() } else { values };
        Some(values.shifted(&-&(&self.constant * own)))
    }

    /// `Some(true)` if the constraint is entailed, and `Some(false)` if it cannot hold.
    fn decide(&self, store: &mut Store, relation: Relation) -> Option<bool> {
        let ranges = self.ranges(store);
        let low = ranges.iter().fold(self.constant.clone(), |sum, range| &sum + &range.0);
        let high = ranges.iter().fold(self.constant.clone(), |sum, range| &sum + &range.1);
        if relation == Relation::AtMost {
            return (high.sign() <= 0 || low.sign() > 0).then_some(high.sign() <= 0);
        }
        let never_zero = low.sign() > 0
            || high.sign() < 0
            || self.fails_gcd_test()
            || match &*self.terms {
                [(factor, var)] => !store.allows(*var, &(-&self.constant).div_floor(factor)),
                [(_, var), _] => self
                    .supported_values(store, 0)
                    .is_some_and(|it| !it.intersects(&store.domain(*var))),
                _ => false,
            };
        (never_zero || self.terms.is_empty())
            .then_some(never_zero == (relation == Relation::Unequal))
    }

    /// Enforces `sum =< 0`: bounds each term from above, using the lower bounds of the others.
    fn at_most(&self, store: &mut Store) -> Result<()> {
        let ranges = self.ranges(store);
        let unbounded = ranges.iter().filter(|(low, _)| !low.is_finite()).count();
        let lows = ranges.iter().map(|(low, _)| low).filter(|low| low.is_finite());
        let slack = -&lows.fold(self.constant.clone(), |sum, low| &sum + low);
        for ((factor, var), (low, high)) in self.terms.iter().zip(&ranges) {
            let most = match unbounded {
                0 => &slack + low,
                1 if !low.is_finite() => slack.clone(),
                _ => continue,
            };
            match factor.sign() {
                _ if most >= *high => {}
                1 => store.clamp(*var, Int::Inf, most.div_floor(factor))?,
                _ => store.clamp(*var, most.div_ceil(factor), Int::Sup)?,
            }
        }
        Ok(())
    }

    fn enforce(self, store: &mut Store, relation: Relation) -> Result<Status> {
        match (relation, &*self.terms) {
            (_, []) if self.decide(store, relation) == Some(false) => {
                return Err(Fault::Empty(None));
            }
            (_, []) => {}
            (Relation::Unequal, [(factor, var)]) => {
                if !self.fails_gcd_test() {
                    store.remove(*var, (-&self.constant).div_floor(factor))?;
                }
            }
            (Relation::Unequal, _) => return Ok(Status::Open),
            (Relation::AtMost, _) => {
                self.at_most(store)?;
                return Ok(Status::entailed_if(self.decide(store, relation) == Some(true)));
            }
            (Relation::Equal, _) if self.fails_gcd_test() => return Err(Fault::Empty(None)),
            (Relation::Equal, [(factor, var)]) => {
                store.fix(*var, (-&self.constant).div_floor(factor))?
            }
            (Relation::Equal, [(a, x), (b, y)]) if self.constant == Int::ZERO && *a == -b => {
                store.equate(*x, *y)?
            }
            (Relation::Equal, _) => {
                self.enforce_equal(store)?;
                return Ok(Status::Open);
            }
        }
        Ok(Status::Entailed)
    }

    /// Enforces `sum = 0`. Holes propagate only between two variables with factors 1 or -1.
    fn enforce_equal(self, store: &mut Store) -> Result<()> {
        for at in 0..2 {
            let Some(values) = self.supported_values(store, at) else {
                self.at_most(store)?;
                return self.times(&Int::Small(-1)).at_most(store);
            };
            store.restrict(self.terms[at].1, &values)?;
        }
        Ok(())
    }
}

pub fn propagate(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (relation, truth, sum) = (Relation::of(args[0]), args[1], Sum::read(store, args));
    match store.value(truth) {
        Some(Int::ZERO) => {
            let (sum, relation) = sum.negation(relation);
            sum.enforce(store, relation)
        }
        Some(_) => sum.enforce(store, relation),
        None => match sum.decide(store, relation) {
            Some(holds) => store.fix(truth, Int::Small(holds.into())).map(|()| Status::Entailed),
            None => Ok(Status::Open),
        },
    }
}

/// A new hole alone does not wake an equation, as in SWI-Prolog, since `ff` must see the same domains.
pub fn wakes_on(args: &[Term]) -> Event {
    match (Relation::of(args[0]), args[1] == Term::small(1)) {
        (Relation::AtMost, _) | (Relation::Equal, true) => Event::Bounds,
        (Relation::Unequal, true) => Event::Value,
        _ => Event::Any,
    }
}

impl Store<'_> {
    /// Posts that `truth` is 1 if the sum stands in this relation to 0, and else 0.
    pub fn relate(&mut self, sum: Sum, relation: Relation, truth: Term) -> Result<()> {
        let sum = if sum.terms.len() > 1 { sum.normalised(self) } else { sum };
        let mut args = vec![Term::small(relation as i32), truth, sum.constant.to_term(self.heap)];
        for (factor, var) in sum.terms.iter().filter(|(factor, _)| *factor != Int::ZERO) {
            args.extend([factor.to_term(self.heap), *var]);
        }
        self.post(Kind::Linear, &args)
    }
}
