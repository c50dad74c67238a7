//! Posting a constraint: checks a goal's arguments and decomposes it into propagators.

use super::expression::Undefined;
use super::propagators::{Kind, Relation, Sum};
use super::state::State;
use super::{Domain, Fault, Int, Result, Store};
use crate::term::{Term, View, atoms};

/// One of the six comparisons, normalised to a relation between `sign * (Left - Right) + offset`
/// and 0.
#[derive(Copy, Clone)]
pub struct Comparison {
    relation: Relation,
    sign: i64,
    offset: i64,
}

impl Comparison {
    pub fn named(name: &str) -> Option<Comparison> {
        let (relation, sign, offset) = match name {
            "#=" => (Relation::Equal, 1, 0),
            "#\\=" => (Relation::Unequal, 1, 0),
            "#=<" => (Relation::AtMost, 1, 0),
            "#<" => (Relation::AtMost, 1, 1),
            "#>=" => (Relation::AtMost, -1, 0),
            "#>" => (Relation::AtMost, -1, 1),
            _ => return None,
        };
        Some(Comparison { relation, sign, offset })
    }
}

/// Arguments.
impl Store<'_> {
    /// An integer, or a variable for one.
    pub fn integer(&self, term: Term) -> Result<Term> {
        match self.heap.view(term) {
            View::Var(_) | View::Int(_) | View::BigInt => Ok(term),
            _ => Err(Fault::Type("integer", term)),
        }
    }

    fn known(&self, term: Term) -> Result<Int> {
        Int::of(self.heap, term).ok_or(Fault::Type("integer", term))
    }

    pub fn list(&mut self, term: Term) -> Result<Vec<Term>> {
        let (items, tail) = self.heap.list_items(term);
        self.work += items.len() as u64;
        self.hold(size_of_val(&*items))?;
        match self.heap.view(tail) {
            View::Atom(atoms::NIL) => Ok(items),
            View::Var(_) => Err(Fault::Unbound),
            _ => Err(Fault::Type("list", term)),
        }
    }

    pub fn integers(&mut self, term: Term) -> Result<Vec<Term>> {
        self.list(term)?.into_iter().map(|item| self.integer(item)).collect()
    }

    /// The rows of a relation, each a list of integers.
    pub fn rows(&mut self, relation: Term) -> Result<Vec<Vec<Term>>> {
        let rows = self
            .list(relation)?
            .into_iter()
            .map(|row| self.list(row))
            .collect::<Result<Vec<_>>>()?;
        rows.iter().flatten().try_for_each(|&cell| self.known(cell).map(drop))?;
        Ok(rows)
    }

    fn comparison(&self, name: Term, domain: &'static str) -> Result<Comparison> {
        let found = self.heap.deref(name).as_atom().and_then(|name| Comparison::named(name.name()));
        found.ok_or(if self.heap.is_var(name) {
            Fault::Unbound
        } else {
            Fault::Domain(domain, name)
        })
    }
}

impl Store<'_> {
    /// Posts the constraint that a goal of this name states.
    pub fn constrain(&mut self, name: &str, args: &[Term]) -> Result<()> {
        match (name, args) {
            ("$propagate", &[value, state]) => {
                let state =
                    State::read(self.heap, state).ok_or(Fault::Type("clpfd_state", state))?;
                self.absorb(self.integer(value)?, state)
            }
            ("in", &[var, domain]) => {
                self.restrict(self.integer(var)?, &Domain::read(self.heap, domain)?)
            }
            ("ins", &[vars, domain]) => {
                let (vars, domain) = (self.integers(vars)?, Domain::read(self.heap, domain)?);
                vars.iter().try_for_each(|&var| self.restrict(var, &domain))
            }
            ("all_different" | "all_distinct", &[vars]) => {
                let vars = self.integers(vars)?;
                self.post(
                    if name == "all_distinct" { Kind::Distinct } else { Kind::Different },
                    &vars,
                )
            }
            ("sum", &[vars, relation, total]) => {
                let terms = self.integers(vars)?.into_iter().map(|var| (Int::ONE, var)).collect();
                self.total(Sum { constant: Int::ZERO, terms }, relation, total)
            }
            ("scalar_product", &[factors, vars, relation, total]) => {
                let factors = self
                    .list(factors)?
                    .into_iter()
                    .map(|it| self.known(it))
                    .collect::<Result<Vec<_>>>()?;
                let vars = self.integers(vars)?;
                if factors.len() != vars.len() {
                    return Err(Fault::Empty(None));
                }
                self.total(
                    Sum { constant: Int::ZERO, terms: factors.into_iter().zip(vars).collect() },
                    relation,
                    total,
                )
            }
            ("element", &[index, elements, value]) => {
                let args =
                    [vec![self.integer(index)?, self.integer(value)?], self.integers(elements)?];
                self.post(Kind::Element, &args.concat())
            }
            ("tuples_in", &[tuples, relation]) => {
                self.rows(relation)?;
                self.list(tuples)?.into_iter().try_for_each(|tuple| {
                    let args = [vec![relation], self.integers(tuple)?];
                    self.post(Kind::Tuple, &args.concat())
                })
            }
            ("global_cardinality", &[vars, pairs]) => self.cardinality(vars, pairs),
            ("circuit", &[vars]) => self.circuit(vars),
            ("chain", &[vars, relation]) => self.chain(vars, relation),
            ("lex_chain", &[lists]) => {
                let lists = self
                    .list(lists)?
                    .into_iter()
                    .map(|it| self.integers(it))
                    .collect::<Result<Vec<_>>>()?;
                lists.windows(2).try_for_each(|pair| match pair[0].len() == pair[1].len() {
                    true => self.post(Kind::Lexical, &pair.concat()),
                    false => Err(Fault::Empty(None)),
                })
            }
            ("zcompare", &[order, x, y]) => {
                self.zcompare(order, self.integer(x)?, self.integer(y)?)
            }
            _ => match (Comparison::named(name), args) {
                (Some(comparison), &[left, right]) => {
                    self.compare_expressions(comparison, left, right)
                }
                _ => {
                    let formula = self.heap.apply(crate::term::Atom::new(name), args);
                    self.reify(formula, Term::small(1))
                }
            },
        }
    }

    pub fn compare_sums(
        &mut self,
        how: Comparison,
        left: Sum,
        right: Sum,
        truth: Term,
    ) -> Result<()> {
        let difference = left.minus(right).times(&Int::Small(how.sign));
        self.relate(difference.plus(Sum::constant(Int::Small(how.offset))), how.relation, truth)
    }

    pub fn compare_expressions(&mut self, how: Comparison, left: Term, right: Term) -> Result<()> {
        // `abs(X - Y) #\= 2` becomes two disequalities that wake only on a value, which is much
        // cheaper.
        for (side, other) in [(left, right), (right, left)] {
            if how.relation == Relation::Unequal
                && let View::Compound(name, &[inner]) = self.heap.view(side)
                && name.name() == "abs"
                && let Some(distance) = Int::of(self.heap, other).filter(|it| it.sign() > 0)
            {
                let sum = self.sum_of(inner, &mut Undefined::Fails)?;
                self.compare_sums(how, sum.clone(), Sum::constant(-&distance), Term::small(1))?;
                return self.compare_sums(how, sum, Sum::constant(distance), Term::small(1));
            }
        }
        let left = self.sum_of(left, &mut Undefined::Fails)?;
        let right = self.sum_of(right, &mut Undefined::Fails)?;
        self.compare_sums(how, left, right, Term::small(1))
    }

    fn total(&mut self, sum: Sum, relation: Term, total: Term) -> Result<()> {
        let how = self.comparison(relation, "scalar_product_relation")?;
        let total = self.sum_of(total, &mut Undefined::Fails)?;
        self.compare_sums(how, sum, total, Term::small(1))
    }

    fn chain(&mut self, vars: Term, relation: Term) -> Result<()> {
        let (vars, how) = (self.integers(vars)?, self.comparison(relation, "chain_relation")?);
        if how.relation == Relation::Unequal {
            return Err(Fault::Domain("chain_relation", relation));
        }
        vars.windows(2).try_for_each(|pair| self.compare_expressions(how, pair[0], pair[1]))
    }

    fn cardinality(&mut self, vars: Term, pairs: Term) -> Result<()> {
        let (mut args, mut counts) = (self.integers(vars)?, Vec::new());
        args.insert(0, self.heap.int(args.len() as i64));
        for pair in self.list(pairs)? {
            let fault = if self.heap.is_var(pair) {
                Fault::Unbound
            } else {
                Fault::Domain("gcc_pair", pair)
            };
            let [key, count] = self.heap.unpack(pair, atoms::MINUS).ok_or(fault)?;
            counts.push((self.known(key)?, [key, self.integer(count)?]));
        }
        counts.sort_by(|a, b| a.0.cmp(&b.0));
        if counts.windows(2).any(|two| two[0].0 == two[1].0) {
            return Err(Fault::Domain("gcc_unique_key_pairs", pairs));
        }
        args.extend(counts.iter().flat_map(|(_, pair)| pair));
        self.post(Kind::Cardinality, &args)
    }

    fn circuit(&mut self, vars: Term) -> Result<()> {
        let vars = self.integers(vars)?;
        for (at, &var) in vars.iter().enumerate() {
            self.clamp(var, Int::ONE, vars.len().into())?;
            if vars.len() > 1 {
                self.remove(var, (at + 1).into())?;
            }
        }
        self.post(Kind::Circuit, &vars)
    }

    fn zcompare(&mut self, order: Term, x: Term, y: Term) -> Result<()> {
        let name = match self.heap.view(order) {
            View::Var(_) => return self.post(Kind::Compare, &[order, x, y]),
            View::Atom(atoms::LESS) => "#<",
            View::Atom(atoms::EQUALS) => "#=",
            View::Atom(atoms::GREATER) => "#>",
            _ => return Err(Fault::Empty(None)),
        };
        self.constrain(name, &[x, y])
    }
}
