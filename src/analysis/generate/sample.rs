//! Samples: the calls that a query or a test makes, as examples of how a predicate is used.

use super::value::{Reader, Value};
use crate::analysis::run::{Budget, quiet_machine};
use crate::engine::{Machine, Settings, Stop};
use crate::load::{Loaded, Test};
use crate::program::{Definition, Program, Space};
use crate::term::{Functor, Heap, Term, View};
use crate::types::Mode;

const MAX_SUBTERMS: usize = 1 << 20;
/// The steps for each goal that is run for the values that it gives to a later call.
const SETUP_STEPS: u64 = 1_000_000;
/// No more tests and `?-` lines are read.
const MOST_GOALS: usize = 200;

#[derive(Clone, PartialEq, Debug)]
pub struct Sample {
    pub functor: Functor,
    pub args: Vec<Value>,
    /// The name of each variable, by its number.
    pub names: Vec<String>,
    /// The variables that stand for inputs of which it gives no example.
    pub inputs: Vec<usize>,
    /// The last argument is the `[]` that `phrase/2` adds, and is no input.
    pub is_phrase: bool,
    /// Only the first answer is asked for.
    pub is_once: bool,
}

impl Sample {
    /// A call as it stands on a heap. `None` if it is not callable, or is too large.
    pub fn of_goal(heap: &Heap, goal: Term) -> Option<Sample> {
        Sample::named(heap, goal, &|at, _| crate::term::variable_name(at))
    }

    fn named(heap: &Heap, goal: Term, name: &dyn Fn(usize, Term) -> String) -> Option<Sample> {
        let (functor, mut reader) = (heap.functor(goal)?, Reader::new(heap, MAX_SUBTERMS));
        let args = reader.read_all(heap.args(goal))?;
        let mut variables = heap.variables(goal);
        variables.sort_by_key(|var| reader.variables.get_index_of(&var.addr()));
        let names = variables.into_iter().enumerate().map(|(at, var)| name(at, var)).collect();
        Some(Sample { args, names, ..Sample::generic(functor) })
    }

    /// A call whose arguments are all outputs.
    pub fn generic(functor: Functor) -> Sample {
        let positions = 0..functor.arity as usize;
        Sample {
            functor,
            args: positions.clone().map(Value::Var).collect(),
            names: positions.map(crate::term::variable_name).collect(),
            inputs: Vec::new(),
            is_phrase: false,
            is_once: false,
        }
    }
}

/// Whether a program has clauses of its own for a predicate, or declares it.
pub fn defines(program: &Program, functor: Functor) -> bool {
    program.find(functor).map(|pred| program.predicate(pred)).is_some_and(|predicate| {
        predicate.space == Space::User && predicate.definition == Definition::Clauses
    })
}

/// Whether a call is meant for the program, which may have misspelt its head, and not for the library.
pub fn is_meant_for(program: &Program, functor: Functor) -> bool {
    program.find(functor).is_none() || defines(program, functor)
}

/// Finds the samples in goals. The goals before a call are run, for the values that they give it.
pub struct SampleReader<'a> {
    pub program: &'a Program,
    /// The predicate that a call is a sample of, if any.
    pub wanted: &'a dyn Fn(Functor) -> Option<Functor>,
    pub budget: &'a Budget,
}

/// A goal that is no control construct.
struct Leaf {
    goal: Term,
    is_phrase: bool,
    is_once: bool,
}

impl SampleReader<'_> {
    fn machine(&self) -> Machine {
        quiet_machine(self.program.clone(), Settings { mode: Mode::Off, ..Settings::default() })
    }

    /// An error says why the text cannot be read.
    pub fn in_query(&self, text: &str) -> Result<Vec<Sample>, String> {
        let mut machine = self.machine();
        let query = machine.read_query(text).map_err(|error| error.message)?;
        Ok(self.in_goals(&mut machine, &[query.goal]))
    }

    /// The tests must be those of the reader's program.
    pub fn in_tests<'t>(&self, tests: impl Iterator<Item = &'t Test>) -> Vec<Sample> {
        let of_test = |test: &Test| {
            let mut machine = self.machine();
            machine.program.query_module = test.module;
            let goals = test.case.load(&mut machine.heap);
            self.in_goals(&mut machine, &[goals.forall, goals.setup, goals.body])
        };
        tests.filter(|test| test.blocked.is_none()).take(MOST_GOALS).flat_map(of_test).collect()
    }

    /// Those in the `?-` lines and the tests of the reader's program.
    pub fn in_source(&self, loaded: &Loaded) -> Vec<Sample> {
        let tests = || loaded.units.iter().flat_map(|unit| &unit.tests);
        let lines = loaded.offers.iter().filter(|it| tests().all(|test| test.span != it.span));
        let lines = lines.take(MOST_GOALS).filter_map(|offer| self.in_query(&offer.goal).ok());
        lines.flatten().chain(self.in_tests(tests())).collect()
    }

    fn in_goals(&self, machine: &mut Machine, goals: &[Term]) -> Vec<Sample> {
        let leaves = leaves(&mut machine.heap, goals);
        let wanted = |heap: &Heap, leaf: &Leaf| (self.wanted)(heap.functor(leaf.goal)?);
        let last = leaves.iter().rposition(|leaf| wanted(&machine.heap, leaf).is_some());
        let mut samples = Vec::new();
        for (at, leaf) in leaves.iter().enumerate() {
            if let Some(functor) = wanted(&machine.heap, leaf) {
                let name = |_, var| machine.source_name(var).unwrap_or("_").to_string();
                let Leaf { is_phrase, is_once, .. } = *leaf;
                let sample = Sample::named(&machine.heap, leaf.goal, &name);
                samples.extend(sample.map(|it| Sample { functor, is_phrase, is_once, ..it }));
            }
            if last.is_none_or(|last| at >= last) {
                break;
            }
            machine.start(leaf.goal);
            if !matches!(self.budget.part(SETUP_STEPS).next_answer(machine), Stop::Answer) {
                break;
            }
        }
        samples
    }
}

/// The goals inside control constructs and meta-calls, from left to right.
fn leaves(heap: &mut Heap, goals: &[Term]) -> Vec<Leaf> {
    let mut todo: Vec<_> = goals.iter().rev().map(|&goal| (goal, false)).collect();
    let mut leaves = Vec::new();
    while let Some((goal, is_once)) = todo.pop() {
        let View::Compound(name, args) = heap.view(goal) else {
            leaves.push(Leaf { goal, is_phrase: false, is_once });
            continue;
        };
        match (name.name(), args.to_vec().as_slice()) {
            ("," | ";" | "->" | "*->" | "forall", &[left, right]) => {
                todo.extend([(right, is_once), (left, is_once)]);
            }
            ("once" | "ignore", &[inner]) => todo.push((inner, true)),
            ("\\+" | "not" | "call" | "assertion" | "time" | "distinct", &[inner])
            | (":" | "^" | "limit", &[_, inner])
            | ("catch", &[inner, _, _])
            | ("findall" | "bagof" | "setof" | "aggregate_all", &[_, inner, _]) => {
                todo.push((inner, is_once));
            }
            ("phrase", &[rule, list, ref rest @ ..]) if rest.len() <= 1 => {
                let Some(functor) = heap.functor(rule) else { continue };
                let args =
                    [heap.args(rule), &[list, rest.first().copied().unwrap_or(Term::NIL)]].concat();
                let goal = heap.compound(functor.name, &args);
                leaves.push(Leaf { goal, is_phrase: rest.is_empty(), is_once });
            }
            _ => leaves.push(Leaf { goal, is_phrase: false, is_once }),
        }
    }
    leaves
}
