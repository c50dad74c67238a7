//! One step of labelling: which variable is next, and the alternatives for it.

use std::cmp::Reverse;

use super::state::State;
use super::{Domain, Fault, Int, Result, Store};
use crate::term::{Heap, Term, View, atoms};

const SELECTIONS: [&str; 5] = ["leftmost", "ff", "ffc", "min", "max"];
const ORDERS: [&str; 2] = ["up", "down"];
const BRANCHINGS: [&str; 3] = ["step", "enum", "bisect"];
/// Accepted for compatibility with SWI-Prolog, where it is the default. It has no effect.
const CONSISTENCIES: [&str; 1] = ["upto_ground"];

/// The options of `labeling/2`.
pub struct Strategy {
    selection: &'static str,
    descends: bool,
    branching: &'static str,
    /// Each `min(Expression)` and `max(Expression)`.
    pub objectives: Vec<Term>,
    /// The other options.
    pub plain: Vec<Term>,
}

/// One alternative of labelling: it restricts a variable to some of its values.
pub struct Decision {
    pub var: Term,
    pub values: Domain,
    /// The number of the next alternative, if there is one.
    pub more: Option<u64>,
}

impl Strategy {
    pub fn read(store: &mut Store, options: Term) -> Result<Strategy> {
        let groups: [&[&'static str]; 4] = [&SELECTIONS, &ORDERS, &BRANCHINGS, &CONSISTENCIES];
        let (mut chosen, mut objectives, mut plain) = ([None; 4], Vec::new(), Vec::new());
        for option in store.list(options)? {
            let name = match store.heap.view(option) {
                View::Var(_) => return Err(Fault::Unbound),
                View::Compound(name, [_]) if matches!(name.name(), "min" | "max") => {
                    objectives.push(option);
                    continue;
                }
                View::Atom(name) => name.name(),
                _ => "",
            };
            let group = groups.iter().position(|group| group.contains(&name));
            match chosen[group.ok_or(Fault::Domain("labeling_option", option))?].replace(name) {
                None => plain.push(option),
                Some(old) if old == name => {
                    return Err(Fault::Domain("nonrepeating_labeling_options", options));
                }
                Some(_) => return Err(Fault::Domain("consistent_labeling_options", options)),
            }
        }
        let [selection, order, branching] =
            [0, 1, 2].map(|group| chosen[group].unwrap_or(groups[group][0]));
        Ok(Strategy { selection, descends: order == "down", branching, objectives, plain })
    }

    /// The variable to label next, from a list that starts with a variable. Ties go to the
    /// leftmost.
    fn select(&self, store: &mut Store, vars: Term) -> Result<Option<Term>> {
        if self.selection == "leftmost" {
            return Ok(store.heap.args(vars).first().copied());
        }
        let vars = store.list(vars)?;
        let open = vars.into_iter().filter_map(|var| Some((var, State::of(store.heap, var)?)));
        let rank = |(_, state): &(Term, State)| match self.selection {
            "ff" => (state.domain.size(), Reverse(0)),
            "ffc" => (state.domain.size(), Reverse(state.propagators(store.heap).len())),
            "min" => (state.domain.low().clone(), Reverse(0)),
            _ => (-state.domain.high(), Reverse(0)),
        };
        Ok(open.min_by_key(rank).map(|(var, _)| var))
    }

    /// The alternative with this number; `None` if all the variables have values.
    pub fn decide(&self, store: &mut Store, vars: Term, number: u64) -> Result<Option<Decision>> {
        let Some(var) = self.select(store, from_first_variable(store.heap, vars))? else {
            return Ok(None);
        };
        let domain = State::of(store.heap, var).map(|state| state.domain);
        let domain = domain.filter(Domain::is_finite).ok_or(Fault::Unbound)?;
        // Descending order is ascending order on the negated domain.
        let mirror = |domain: Domain| if self.descends { domain.negated() } else { domain };
        let two_ways = |first: Domain| match number {
            0 => (first, Some(1)),
            _ => (first.complement(), None),
        };
        let (values, more) = if self.branching == "bisect" {
            let middle = (domain.low() + domain.high()).quotient(&Int::Small(2));
            let lower = Domain::range(Int::Inf, middle.min(domain.high().previous()));
            two_ways(if self.descends { lower.complement() } else { lower })
        } else {
            let (ordered, size) = (mirror(domain.clone()), domain.size());
            // Where the same variable would be selected again, each of its values is one alternative.
            if self.branching == "step"
                && (self.selection != "leftmost" || size.to_usize().is_none())
            {
                two_ways(mirror(Domain::single(ordered.low().clone())))
            } else {
                let mut value =
                    ordered.nth(Int::Small(number as i64)).ok_or(Fault::Empty(Some(var)))?;
                if self.branching == "step" && number > 0 {
                    // Excluding the earlier values and propagating may rule out many more.
                    store.restrict(var, &mirror(Domain::range(value, Int::Sup)))?;
                    store.propagate()?;
                    value = mirror(store.domain(var)).low().clone();
                }
                let passed = ordered.within(Int::Inf, value.clone()).size();
                (
                    mirror(Domain::single(value)),
                    passed.to_usize().filter(|_| passed < size).map(|it| it as u64),
                )
            }
        };
        Ok(Some(Decision { var, values: values.intersection(&domain), more }))
    }
}

/// A list without the integers that it starts with.
pub fn from_first_variable(heap: &Heap, mut list: Term) -> Term {
    while let Some([_, rest]) =
        heap.unpack(list, atoms::CONS).filter(|&[first, _]| !heap.is_var(first))
    {
        list = rest;
    }
    heap.deref(list)
}

/// Whether a term is a variable that has infinitely many values.
pub fn is_unbounded(heap: &Heap, term: Term) -> bool {
    heap.is_var(term) && State::of(heap, term).is_none_or(|state| !state.domain.is_finite())
}

/// The options and the list of variables of a goal of `label/1`, `labeling/2` or `indomain/1`.
pub fn labeling_parts(heap: &mut Heap, name: &str, args: &[Term]) -> Option<(Term, Term)> {
    match (name, args) {
        ("label", &[vars]) => Some((Term::NIL, vars)),
        ("labeling", &[options, vars]) => Some((options, vars)),
        ("indomain", [_]) => Some((Term::NIL, heap.list(args))),
        _ => None,
    }
}
