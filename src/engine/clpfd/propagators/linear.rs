//! A sum of multiples of variables, set against 0.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::functions::MOST_BITS;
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
    /// That of a propagator's first argument.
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

    /// That of one integer or variable.
    pub fn of(store: &mut Store, term: Term) -> Sum {
        let variable = || Sum { constant: Int::ZERO, terms: smallvec![(Int::ONE, term)] };
        store.value(term).map_or_else(variable, Sum::constant)
    }

    /// That of a propagator, with the variables that have values added to the constant.
    pub fn read(store: &mut Store, args: &[Term]) -> Sum {
        let mut sum = Sum::constant(Int::of(store.heap, args[2]).unwrap_or(Int::ZERO));
        for pair in args[3..].chunks_exact(2) {
            let factor = Int::of(store.heap, pair[0]).unwrap_or(Int::ZERO);
            match store.value(pair[1]) {
                Some(value) => sum.constant = &sum.constant + &(&factor * &value),
                None => sum.terms.push((factor, pair[1])),
            }
        }
        // Variables may have become one. In a long sum it is not worth the search each time.
        let terms = &sum.terms;
        let repeats = |at: usize| terms[..at].iter().any(|other| store.same(other.1, terms[at].1));
        if terms.len() <= 4 && (1..terms.len()).any(repeats) { sum.gathered(store) } else { sum }
    }

    /// With each variable once, and no factor of 0.
    fn gathered(self, store: &Store) -> Sum {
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

    /// The same, unless a number would pass the limit for an integer.
    pub fn checked_times(self, by: &Int) -> Result<Sum> {
        let factors = self.terms.iter().map(|(factor, _)| factor.bits());
        match factors.fold(self.constant.bits(), u64::max) + by.bits() > MOST_BITS {
            true => Err(Fault::Limit(Limit::IntegerSize(MOST_BITS))),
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
    fn misses_zero(&self) -> bool {
        let divisor = self.terms.iter().fold(Int::ZERO, |divisor, (factor, _)| divisor.gcd(factor));
        match divisor {
            Int::ZERO => self.constant != Int::ZERO,
            _ => self.constant.modulo(&divisor) != Int::ZERO,
        }
    }

    /// Of a sum `X + Y + C` or the like with other signs: the values of one variable that the other's allow.
    fn partners(&self, store: &mut Store, of: usize) -> Option<Domain> {
        let [(Int::Small(1 | -1), _), (Int::Small(1 | -1), _)] = *self.terms else { return None };
        let ((own, _), (factor, other)) = (&self.terms[of], &self.terms[1 - of]);
        let values = store.domain(*other);
        let values = if own == factor { values.negated() } else { values };
        Some(values.shifted(&-&(&self.constant * own)))
    }

    /// Whether the constraint is sure to hold, or sure not to.
    fn decide(&self, store: &mut Store, relation: Relation) -> Option<bool> {
        let ranges = self.ranges(store);
        let low = ranges.iter().fold(self.constant.clone(), |sum, range| &sum + &range.0);
        let high = ranges.iter().fold(self.constant.clone(), |sum, range| &sum + &range.1);
        if relation == Relation::AtMost {
            return (high.sign() <= 0 || low.sign() > 0).then_some(high.sign() <= 0);
        }
        let never_zero = low.sign() > 0
            || high.sign() < 0
            || self.misses_zero()
            || match &*self.terms {
                [(factor, var)] => !store.allows(*var, &(-&self.constant).div_floor(factor)),
                [(_, var), _] => {
                    self.partners(store, 0).is_some_and(|it| !it.meets(&store.domain(*var)))
                }
                _ => false,
            };
        (never_zero || self.terms.is_empty())
            .then_some(never_zero == (relation == Relation::Unequal))
    }

    /// Each term can be at most what the least values of the others leave.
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
                if !self.misses_zero() {
                    store.remove(*var, (-&self.constant).div_floor(factor))?;
                }
            }
            (Relation::Unequal, _) => return Ok(Status::Open),
            (Relation::AtMost, _) => {
                self.at_most(store)?;
                return Ok(Status::holds_if(self.decide(store, relation) == Some(true)));
            }
            (Relation::Equal, _) if self.misses_zero() => return Err(Fault::Empty(None)),
            (Relation::Equal, [(factor, var)]) => {
                store.fix(*var, (-&self.constant).div_floor(factor))?
            }
            (Relation::Equal, [(a, x), (b, y)]) if self.constant == Int::ZERO && *a == -b => {
                store.equate(*x, *y)?
            }
            (Relation::Equal, _) => {
                self.balance(store)?;
                return Ok(Status::Open);
            }
        }
        Ok(Status::Holds)
    }

    /// Narrows a sum that is 0. Holes carry over only between two variables without factors.
    fn balance(self, store: &mut Store) -> Result<()> {
        for at in 0..2 {
            let Some(values) = self.partners(store, at) else {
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
            Some(holds) => store.fix(truth, Int::Small(holds.into())).map(|()| Status::Holds),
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
        let sum = if sum.terms.len() > 1 { sum.gathered(self) } else { sum };
        let mut args = vec![Term::small(relation as i32), truth, sum.constant.to_term(self.heap)];
        for (factor, var) in sum.terms.iter().filter(|(factor, _)| *factor != Int::ZERO) {
            args.extend([factor.to_term(self.heap), *var]);
        }
        self.post(Kind::Linear, &args)
    }
}
