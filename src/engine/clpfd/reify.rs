//! Reification: constraints whose truth is a variable, and the connectives between them.

use super::expression::Undefined;
use super::post::Comparison;
use super::propagators::{Connective, Kind};
use super::{Domain, Fault, Int, Result, Store};
use crate::engine::Limit;
use crate::term::{Atom, Seen, Templates, Term, View};

impl Store<'_> {
    pub fn new_truth(&mut self) -> Result<Term> {
        let truth = self.new_variable();
        self.clamp(truth, Int::ZERO, Int::ONE).map(|()| truth)
    }

    /// Posts that `truth` is 1 if the formula holds, and else 0.
    pub fn reify(&mut self, formula: Term, truth: Term) -> Result<()> {
        let mut todo = vec![(formula, truth)];
        // A formula with shared subterms can expand to far more than the heap holds.
        for _ in 0..Templates::MAX_TERM_CELLS / 16 {
            let Some((formula, truth)) = todo.pop() else { return Ok(()) };
            let fault = Fault::Domain("clpfd_reifiable_expression", formula);
            let name = self.heap.functor(formula).map_or("", |functor| functor.name.name());
            match (name, &*self.heap.args(formula).to_vec()) {
                _ if self.is_truth(formula) => self.equate(formula, truth)?,
                ("?" | "#", &[marked]) if self.is_truth(marked) => self.equate(marked, truth)?,
                ("#\\", &[negated]) => {
                    todo.push((self.formula("#\\", &[negated, Term::small(1)]), truth))
                }
                ("in", &[var, domain]) => {
                    self.post(Kind::Member, &[domain, self.integer(var)?, truth])?
                }
                ("tuples_in", &[tuples, relation]) => {
                    todo.push((self.any_row(tuples, relation)?, truth))
                }
                (_, &[left, right]) => match (Comparison::named(name), Connective::named(name)) {
                    (Some(how), _) => self.reify_comparison(how, left, right, truth)?,
                    (_, Some(Connective::OR)) if self.restrict_to_options(formula, truth)? => {}
                    (_, Some(connective)) => {
                        let [a, b] = self.operand_truths(connective, truth)?;
                        // Post a plain truth value first, so that the other side can use it.
                        let sides = [(right, b), (left, a)];
                        if self.is_truth(right) {
                            todo.extend(sides.iter().rev())
                        } else {
                            todo.extend(sides)
                        }
                    }
                    _ => return Err(fault),
                },
                _ => return Err(fault),
            }
        }
        Err(Fault::Limit(Limit::TermSize))
    }

    fn is_truth(&self, term: Term) -> bool {
        matches!(self.heap.view(term), View::Var(_) | View::Int(0 | 1))
    }

    fn formula(&mut self, name: &str, args: &[Term]) -> Term {
        self.heap.compound(Atom::new(name), args)
    }

    fn operand_truths(&mut self, connective: Connective, whole: Term) -> Result<[Term; 2]> {
        let left = self.new_truth()?;
        if connective == Connective::EQUIVALENT && self.value(whole) == Some(Int::ONE) {
            return Ok([left, left]);
        }
        let right = self.new_truth()?;
        self.post(Kind::Logic, &[Term::small(connective.0), left, right, whole])?;
        Ok([left, right])
    }

    /// A comparison is false where one of its functions has no value.
    fn reify_comparison(
        &mut self,
        how: Comparison,
        left: Term,
        right: Term,
        mut truth: Term,
    ) -> Result<()> {
        if self.value(truth) == Some(Int::ONE) {
            return self.compare_expressions(how, left, right);
        }
        let mut conditions = Vec::new();
        let left = self.sum_of(left, &mut Undefined::Noted(&mut conditions))?;
        let right = self.sum_of(right, &mut Undefined::Noted(&mut conditions))?;
        for condition in conditions {
            let rest = self.new_truth()?;
            self.post(Kind::Logic, &[Term::small(Connective::AND.0), condition, rest, truth])?;
            truth = rest;
        }
        self.compare_sums(how, left, right, truth)
    }

    /// Posts a true `X #= 1 #\/ X in 3..5` as one domain, if the disjunction is of that form.
    fn restrict_to_options(&mut self, disjunction: Term, truth: Term) -> Result<bool> {
        if self.value(truth) != Some(Int::ONE) {
            return Ok(false);
        }
        let (mut subject, mut intervals) = (None, Vec::new());
        let (mut todo, mut seen) = (vec![disjunction], Seen::default());
        while let Some(option) = todo.pop() {
            let View::Compound(name, &[left, right]) = self.heap.view(option) else {
                return Ok(false);
            };
            let (var, values) =
                match (name.name(), Int::of(self.heap, left), Int::of(self.heap, right)) {
                    _ if seen.again(self.heap.deref(option)) => continue,
                    ("#\\/", _, _) => {
                        todo.extend([right, left]);
                        continue;
                    }
                    ("#=", None, Some(value)) => (left, Domain::single(value)),
                    ("#=", Some(value), None) => (right, Domain::single(value)),
                    ("in", _, _) => (left, Domain::read(self.heap, right)?),
                    _ => return Ok(false),
                };
            if !self.heap.is_var(var) || !self.same(*subject.get_or_insert(var), var) {
                return Ok(false);
            }
            intervals.extend_from_slice(values.intervals());
        }
        subject.map_or(Ok(false), |var| {
            self.restrict(var, &intervals.into_iter().collect()).map(|()| true)
        })
    }

    /// `tuples_in/2` as a formula: each tuple equals some row.
    fn any_row(&mut self, tuples: Term, relation: Term) -> Result<Term> {
        let (rows, mut all) = (self.rows(relation)?, Term::small(1));
        for tuple in self.list(tuples)? {
            let (vars, mut some) = (self.integers(tuple)?, Term::small(0));
            for row in rows.iter().filter(|row| row.len() == vars.len()) {
                let equal = vars.iter().zip(row).fold(Term::small(1), |before, (&var, &value)| {
                    let equation = self.formula("#=", &[var, value]);
                    self.formula("#/\\", &[before, equation])
                });
                some = self.formula("#\\/", &[some, equal]);
                self.reserve(0)?;
            }
            all = self.formula("#/\\", &[all, some]);
        }
        Ok(all)
    }
}
