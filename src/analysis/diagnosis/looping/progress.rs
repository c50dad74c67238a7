//! Whether a deep recursion is approaching a base case, judged by the arguments that its clauses
//! test.

use super::repetition::prints;
use crate::analysis::explain::failed_call::subterms;
use crate::analysis::source::{MAX_SUBTERMS, Rule, Written};
use crate::engine::Machine;
use crate::program::is_comparison;
use crate::term::{Functor, Term, View, atoms};
use crate::tree::{NodeId, Run};

/// The number of calls sampled from the start of a recursion. Its last call is sampled too.
const SAMPLED_CALLS: usize = 40;

/// One argument of one call.
#[derive(Clone, PartialEq)]
struct Sample {
    term: Term,
    number: Option<f64>,
    size: usize,
    is_unbound: bool,
    text: String,
}

/// How an argument changes from one recursive call to the next.
#[derive(Clone, PartialEq, Debug)]
pub enum Trend {
    /// It approaches no value at which a clause would stop.
    Diverging,
    /// It approaches a base case. Holds a description, and the number of calls needed if that is
    /// known.
    Converging(String, Option<f64>),
    /// It grows, and some goal that may end the recursion looks at it.
    Growing,
    Unknown,
}

/// The trend of a recursion, given its calls from the outermost in. `cycle` lists the predicates
/// that take part.
pub fn trend(run: &mut Run, calls: &[NodeId], cycle: &[Functor]) -> Trend {
    let (Some(&functor), Some(last)) = (cycle.first(), calls.last()) else {
        return Trend::Unknown;
    };
    let sampled = calls.iter().take(SAMPLED_CALLS.min(calls.len() - 1)).chain([last]);
    let rows: Vec<Vec<_>> = sampled
        .map(|&call| {
            run.inspect(call, |machine, tree| {
                let goal = machine.selected(tree.node(call).next);
                machine.heap.args(goal).iter().map(|&arg| sample(machine, arg)).collect()
            })
        })
        .collect();
    // One goal that is built at run time may call predicates of several arities.
    if rows.iter().any(|row| row.len() != functor.arity as usize) {
        return Trend::Unknown;
    }
    let clauses = Clauses { machine: &run.machine, functor, cycle, last: &rows[rows.len() - 1] };
    let trend_of =
        |at: usize| clauses.trend_of(at, &rows.iter().map(|row| &row[at]).collect::<Vec<_>>());
    let trends: Vec<_> = (0..clauses.last.len()).map(trend_of).collect();
    let converging = trends.iter().find(|trend| matches!(trend, Trend::Converging(..)));
    converging
        .or(trends.iter().find(|&it| *it == Trend::Unknown))
        .or(trends.iter().find(|&it| *it == Trend::Growing))
        .cloned()
        .unwrap_or(Trend::Diverging)
}

fn sample(machine: &Machine, arg: Term) -> Sample {
    let (heap, term) = (&machine.heap, machine.heap.deref(arg));
    Sample {
        term,
        number: heap.number_of(term).map(|number| number.to_float()),
        size: subterms(heap, term).count(),
        is_unbound: heap.is_var(term),
        text: machine.writer().names(&|_| Some("_".into())).elide(40).write(term),
    }
}

/// The clauses of a recursion, and the arguments of its last call.
struct Clauses<'a> {
    machine: &'a Machine,
    functor: Functor,
    cycle: &'a [Functor],
    last: &'a [Sample],
}

/// What the clauses compare an argument with.
#[derive(Default)]
struct Tests {
    any: bool,
    /// Some test compares it with a value that is not known from the source.
    opaque: bool,
    equals: Vec<f64>,
    bounds: Vec<f64>,
}

fn number_of(term: Written) -> Option<f64> {
    match term.view() {
        View::Int(value) => Some(value as f64),
        View::Float(value) => Some(value),
        _ => None,
    }
}

impl Clauses<'_> {
    fn trend_of(&self, at: usize, samples: &[&Sample]) -> Trend {
        let (first, last, tests) = (samples[0], samples[samples.len() - 1], self.tests_of(at));
        let is_large = last.size == MAX_SUBTERMS && first.size == MAX_SUBTERMS;
        let is_constant = samples.iter().all(|it| {
            it.term == first.term || !is_large && it.text == first.text && it.size == first.size
        });
        if !tests.any || last.is_unbound || is_constant {
            return Trend::Diverging;
        }
        if let Some(numbers) = samples.iter().map(|it| it.number).collect::<Option<Vec<_>>>() {
            return numeric_trend(&numbers, &tests, &first.text);
        }
        let sizes = || samples.windows(2).map(|pair| (pair[0].size, pair[1].size));
        let is_like =
            |one: &Sample, other: &Sample| one.text == other.text && one.size == other.size;
        let comes_again = samples[1..].iter().any(|it| is_like(it, first))
            || last.size < MAX_SUBTERMS
                && samples[..samples.len() - 1].iter().any(|it| is_like(it, last));
        match last.size.cmp(&first.size) {
            _ if is_large => Trend::Unknown,
            std::cmp::Ordering::Less => {
                Trend::Converging("each call has a smaller term than the last".into(), None)
            }
            std::cmp::Ordering::Greater if !tests.opaque && sizes().all(|(a, b)| a <= b) => {
                Trend::Diverging
            }
            _ if comes_again => Trend::Diverging,
            std::cmp::Ordering::Greater => Trend::Growing,
            _ => Trend::Unknown,
        }
    }

    fn tests_of(&self, at: usize) -> Tests {
        let mut tests = Tests::default();
        for rule in self.cycle.iter().flat_map(|&functor| Rule::all_of(self.machine, functor)) {
            let Some(head) = rule.head else { continue };
            let (args, own) = (head.args(), head.functor() == Some(self.functor));
            // Which argument of another predicate is this one is not known, so any may be.
            for (position, &arg) in args.iter().enumerate().filter(|&(each, _)| each == at || !own)
            {
                let value = |term: Written| {
                    let given = args.iter().position(|it| it.same_var(term)).filter(|_| own);
                    number_of(term).or_else(|| self.last.get(given?)?.number)
                };
                let twins = args
                    .iter()
                    .enumerate()
                    .filter(|&(each, it)| own && each != position && it.same_var(arg));
                let twins: Vec<_> =
                    twins.map(|(each, _)| &self.last[each]).filter(|it| !it.is_unbound).collect();
                tests.any |= !arg.is_var() || !twins.is_empty();
                tests.equals.extend(
                    number_of(arg).into_iter().chain(twins.iter().filter_map(|it| it.number)),
                );
                self.add_tests_in(rule, arg, &value, &mut tests);
            }
        }
        tests
    }

    /// Adds the tests, before a rule's recursive call, on the head argument `arg` or on values
    /// computed from it.
    fn add_tests_in(
        &self,
        rule: Rule,
        arg: Written,
        value: &dyn Fn(Written) -> Option<f64>,
        tests: &mut Tests,
    ) {
        let mut derived = arg.distinct_variables();
        let recurs = |goal: &Written| goal.functor().is_some_and(|it| self.cycle.contains(&it));
        let goals = rule.goals();
        let end = goals
            .iter()
            .rposition(recurs)
            .filter(|_| !rule.body.is_choice())
            .unwrap_or(goals.len());
        for goal in goals[..end].iter().filter(|goal| !recurs(goal) && !prints(goal.name())) {
            let has_it = |term: Written| derived.iter().any(|&var| term.mentions(var));
            if !has_it(*goal) {
                continue;
            }
            if let Some([result, _]) = goal.pair(atoms::IS).filter(|[result, _]| result.is_var()) {
                derived.push(result);
                continue;
            }
            tests.any = true;
            let orders =
                goal.functor().is_some_and(is_comparison) && !goal.name().ends_with([':', '\\']);
            let equates = matches!(goal.name(), "=" | "==" | "\\=" | "\\==" | "=:=" | "=\\=");
            let other = match goal.args()[..] {
                [left, right] if left.is_var() && has_it(left) => Some(right),
                [left, right] if right.is_var() && has_it(right) => Some(left),
                _ => None,
            };
            match other.and_then(value) {
                Some(value) if equates => tests.equals.push(value),
                Some(value) if orders => tests.bounds.push(value),
                _ => {
                    tests.opaque |=
                        !equates || other.is_none_or(|it| it.is_var() && goal.name() != "=")
                }
            }
        }
    }
}

/// The trend of a numeric argument. All values but the last come from consecutive calls.
fn numeric_trend(values: &[f64], tests: &Tests, from: &str) -> Trend {
    let steps: Vec<_> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (now, step) = (values[values.len() - 1], steps[0]);
    if steps.iter().any(|other| other * step <= 0.0) {
        return if values[1..].contains(&values[0]) && !tests.opaque {
            Trend::Diverging
        } else {
            Trend::Unknown
        };
    }
    let is_even = steps[..steps.len() - 1].iter().all(|&other| other == step);
    let is_ahead = |target: &&f64| (**target - now) * step > 0.0;
    let is_hit = |target: &&f64| !is_even || ((**target - now) / step).fract() == 0.0;
    match tests.equals.iter().filter(is_hit).chain(&tests.bounds).find(is_ahead) {
        Some(target) => Trend::Converging(
            format!("it counts from {from} towards {target}"),
            is_even.then(|| (target - values[0]) / step),
        ),
        None if tests.opaque => Trend::Unknown,
        None => Trend::Diverging,
    }
}
