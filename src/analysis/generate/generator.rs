//! The calls of one predicate in one mode.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::constants::Constants;
use super::enumerate::enumerate;
use super::invariants::Invariant;
use super::random::Random;
use super::sample::Sample;
use super::shapes::{Shape, ShapeBuilder, ShapeId, Typed};
use super::shrink::first_smaller;
use super::value::{Call, Reader, Value};
use crate::program::Program;
use crate::program::inferred::{Classes, Name};
use crate::syntax::read_text;
use crate::term::{Functor, Heap, Ops};

/// Stands in a sample's row for an input that it gives no example of.
const UNKNOWN: Value = Value::Var(usize::MAX);
/// For each input that is wanted, so many may be made and turned down.
const ATTEMPTS: usize = 6;
const MAX_RANDOM_SIZE: usize = 12;
/// A larger sample is not mutated.
const MAX_MUTATED: usize = 200;
const MOST_SHRINKING_TRIALS: usize = 1500;

/// A value for each input of a mode.
pub type Inputs = Vec<Value>;

/// A goal that the inputs must satisfy. The variables that it shares with a sample are inputs.
pub struct Condition {
    goal: Value,
    names: Vec<String>,
}

impl Condition {
    /// An error says why the text cannot be read.
    pub fn read(program: &Program, text: &str) -> Result<Condition, String> {
        let mut heap = Heap::default();
        let read = read_text(&mut heap, &program.syntax, text).map_err(|error| error.message)?;
        let (names, mut terms): (Vec<_>, Vec<_>) = read.variables.into_iter().unzip();
        terms.push(read.term);
        let goal = Reader::new(&heap, usize::MAX).read_all(&terms).and_then(|mut all| all.pop());
        Ok(Condition { goal: goal.ok_or("it is nested too deeply")?, names })
    }

    pub fn mentions(&self, sample: &Sample) -> bool {
        sample.names.iter().any(|name| self.names.contains(name))
    }
}

pub struct Generator {
    pub functor: Functor,
    /// Only the first answer of a call is asked for.
    pub is_once: bool,
    /// The arguments. The variables with the lowest numbers stand for the inputs.
    args: Vec<Value>,
    names: Arc<[String]>,
    /// The samples' inputs, which may be `UNKNOWN`.
    samples: Vec<Inputs>,
    shapes: Vec<Shape>,
    ids: Vec<ShapeId>,
    invariants: Vec<Invariant>,
    /// With the same numbers for the inputs as `args`.
    condition: Option<Value>,
}

impl Generator {
    /// One for each mode that the samples show. The first program's types count most.
    pub fn all(
        samples: &[Sample],
        programs: &[&Program],
        condition: Option<&Condition>,
    ) -> Vec<Generator> {
        let mut all: Vec<Generator> = Vec::new();
        for new in samples.iter().map(|sample| Generator::of_sample(sample, condition)) {
            let is_same = |it: &&mut Generator| {
                (it.functor, &it.args, it.samples[0].len())
                    == (new.functor, &new.args, new.samples[0].len())
            };
            let Some(known) = all.iter_mut().find(is_same) else {
                all.push(new);
                continue;
            };
            known.is_once &= new.is_once;
            known.condition = known.condition.take().or(new.condition);
            known.samples.extend(new.samples);
            if new.names.len() > known.names.len() {
                known.names = new.names;
            }
        }
        let mut constants = Constants::default();
        let stated = condition.into_iter().flat_map(|it| it.goal.subterms());
        stated.filter_map(Value::as_int).for_each(|int| constants.add_integer(int));
        programs.iter().for_each(|program| constants.add_program(program));
        all.iter_mut().for_each(|generator| generator.find_shapes(programs, &constants));
        all
    }

    fn of_sample(sample: &Sample, condition: Option<&Condition>) -> Generator {
        let is_stated =
            |var: usize| condition.is_some_and(|it| it.names.contains(&sample.names[var]));
        let is_input = |var: usize| sample.inputs.contains(&var) || is_stated(var);
        // A bound argument becomes a new variable, numbered after the sample's own.
        let (mut args, mut order, mut row) = (sample.args.clone(), IndexSet::new(), Vec::new());
        for (at, arg) in args.iter_mut().enumerate() {
            let is_fixed = sample.is_phrase && at + 1 == sample.args.len();
            if arg.variables().any(is_input) {
                let new = arg.variables().filter(|&var| is_input(var) && order.insert(var));
                row.extend(new.map(|_| None));
            } else if !matches!(arg, Value::Var(_)) && !is_fixed {
                let var = if sample.inputs.contains(&at) { at } else { sample.names.len() + at };
                order.insert(var);
                row.push(Some(std::mem::replace(arg, Value::Var(var))));
            }
        }
        let mut renumber = |var| Value::Var(order.insert_full(var).0);
        let args = args.iter().map(|arg| arg.substituted(&mut renumber)).collect();
        let row: Vec<_> = row
            .iter()
            .map(|it| it.as_ref().map_or(UNKNOWN, |it| it.substituted(&mut renumber)))
            .collect();
        let name = |(at, &var): (usize, &usize)| match sample.names.get(var) {
            // A variable inside an input may be repeated, which `_` cannot say.
            Some(name) if name != "_" || sample.args.contains(&Value::Var(var)) => name.clone(),
            _ => format!("_G{at}"),
        };
        let names: Arc<[String]> = order.iter().enumerate().map(name).collect();
        let condition = condition.filter(|it| it.mentions(sample)).map(|condition| {
            condition.goal.substituted(&mut |var| {
                let input =
                    names[..row.len()].iter().position(|it| Some(it) == condition.names.get(var));
                Value::Var(input.unwrap_or(names.len() + var))
            })
        });
        let (shapes, ids, invariants) = Default::default();
        let Sample { functor, is_once, .. } = *sample;
        Generator {
            functor,
            is_once,
            args,
            names,
            samples: vec![row],
            shapes,
            ids,
            invariants,
            condition,
        }
    }

    fn find_shapes(&mut self, programs: &[&Program], constants: &Constants) {
        let typed = programs.iter().filter_map(|program| {
            let found = &program.inferred_types()?.found;
            Some((&found.classes, found.signatures.get(&program.find(self.functor)?)?))
        });
        let (classes, signatures): (Vec<&Classes>, Vec<_>) = typed.unzip();
        let mut builder =
            ShapeBuilder::new(&classes, &programs[0].declarations, constants, &self.samples);
        let mut types = vec![Vec::new(); self.samples[0].len()];
        let of_argument = |at: usize| -> Vec<Typed> {
            let own = signatures.iter().enumerate();
            own.filter_map(|(program, it)| Some((program, classes[program].root(*it.get(at)?))))
                .collect()
        };
        let mut todo: Vec<_> =
            self.args.iter().enumerate().map(|(at, it)| (it, of_argument(at))).collect();
        while let Some((value, own)) = todo.pop() {
            for (at, part) in value.parts().iter().enumerate() {
                let field = match value {
                    Value::Compound(name, args) => {
                        builder.field(&own, Name::Constructor(Functor::new(*name, args.len())), at)
                    }
                    _ => builder.field(&own, Name::List, 0),
                };
                todo.push((part, field));
            }
            if let Some(var) =
                value.variables().next().filter(|&it| value.is_leaf() && it < types.len())
            {
                types[var] = own;
            }
        }
        for (at, types) in types.iter().enumerate() {
            let values: Vec<_> =
                self.samples.iter().map(|row| &row[at]).filter(|it| **it != UNKNOWN).collect();
            self.ids.push(builder.build(&values, types, 0));
        }
        self.shapes = builder.shapes;
        self.invariants = Invariant::shared(&self.shapes, &self.ids, &self.samples);
    }

    fn filled(value: &Value, inputs: &[Value]) -> Value {
        value.substituted(&mut |var| inputs.get(var).cloned().unwrap_or(Value::Var(var)))
    }

    pub fn call(&self, inputs: &[Value]) -> Call {
        let args = self.args.iter().map(|arg| Generator::filled(arg, inputs)).collect();
        Call { name: self.functor.name, args, names: self.names.clone() }
    }

    /// The goal that must succeed for these inputs to be tried.
    pub fn condition(&self, inputs: &[Value]) -> Option<Call> {
        self.condition.as_ref().map(|goal| Call::once(Generator::filled(goal, inputs)))
    }

    /// Such as `(+, +, -)`.
    pub fn mode(&self, ops: &Ops) -> String {
        let sign = |var: usize| if var < self.ids.len() { "+" } else { "-" }.to_string();
        let args: Vec<_> = self.args.iter().map(|arg| arg.text(ops, 999, &sign)).collect();
        if args.is_empty() { String::new() } else { format!("({})", args.join(", ")) }
    }

    /// The inputs of the samples that give them all.
    pub fn samples(&self) -> impl Iterator<Item = &Inputs> {
        self.samples.iter().filter(|row| !row.contains(&UNKNOWN))
    }

    /// Whether the inputs have every invariant that the samples share.
    pub fn is_like_samples(&self, inputs: &[Value]) -> bool {
        self.invariants.iter().all(|it| it.holds(inputs))
    }

    /// Whether the inputs keep the invariants that are seldom an accident. People write `[a, b, c]`
    /// without meaning that it must be sorted.
    pub fn is_plausible(&self, inputs: &[Value]) -> bool {
        let is_accident =
            |it: &Invariant| matches!(it, Invariant::Sorted(_) | Invariant::Distinct(_));
        self.invariants.iter().all(|it| is_accident(it) || it.holds(inputs))
    }

    /// How the inputs are unlike every sample, in words.
    pub fn breaches(&self, inputs: &[Value]) -> Vec<String> {
        let name = |input: usize| match self.args.iter().position(|it| *it == Value::Var(input)) {
            Some(at) => format!("argument {}", at + 1),
            None => self.names[input].clone(),
        };
        self.invariants.iter().filter(|it| !it.holds(inputs)).map(|it| it.breach(&name)).collect()
    }

    /// The samples, and about `count` more inputs that `accepts`: first those that keep the samples'
    /// invariants, and within each group the smallest first.
    pub fn inputs(
        &self,
        count: usize,
        seed: u64,
        accepts: &mut dyn FnMut(&[Value]) -> bool,
    ) -> Vec<Inputs> {
        let (mut seen, mut chosen) = (FxHashSet::default(), Vec::new());
        let mut offer = |row: Inputs, chosen: &mut Vec<Inputs>| {
            if seen.insert(row.clone()) && accepts(&row) {
                chosen.push(row);
            }
        };
        self.samples().for_each(|row| offer(row.clone(), &mut chosen));
        let (total, mut unlike) = (chosen.len() + count, 0);
        for (at, row) in enumerate(&self.shapes, &self.ids).take(ATTEMPTS * count).enumerate() {
            let (before, is_like) = (chosen.len(), self.is_like_samples(&row));
            if before + count * 2 / 5 >= total || at >= 2 * count && unlike >= count / 3 {
                break;
            } else if is_like || unlike < count / 3 {
                offer(row, &mut chosen);
                unlike += (chosen.len() - before) * usize::from(!is_like);
            }
        }
        let small: Vec<_> =
            self.samples().filter(|row| Value::size_of(row).0 <= MAX_MUTATED).collect();
        let mut random = Random::new(&self.shapes, seed);
        for round in 0..(ATTEMPTS * (total - chosen.len())).min(2 * count) {
            if chosen.len() >= total {
                break;
            }
            let mut row = match random.rng.choice(&small).filter(|_| round % 4 == 0) {
                Some(sample) => random.mutated(&self.ids, sample),
                None => random.row(&self.ids, 2 + round % (MAX_RANDOM_SIZE - 1)),
            };
            if random.rng.bool() {
                self.invariants.iter().for_each(|it| it.establish(&mut row));
            }
            offer(row, &mut chosen);
        }
        chosen.sort_by_cached_key(|row| (!self.is_like_samples(row), Value::size_of(row)));
        chosen
    }

    /// Inputs for which `is_wanted` still holds, and that are as small as shrinking finds. Invariants
    /// that the given inputs keep are kept.
    pub fn shrink(
        &self,
        mut inputs: Inputs,
        is_wanted: &mut dyn FnMut(&[Value]) -> bool,
    ) -> Inputs {
        let mut trials = 0;
        loop {
            let kept: Vec<_> = self.invariants.iter().filter(|it| it.holds(&inputs)).collect();
            let mut accepts = |row: &[Value]| {
                trials += 1;
                trials <= MOST_SHRINKING_TRIALS
                    && kept.iter().all(|it| it.holds(row))
                    && is_wanted(row)
            };
            match first_smaller(&self.shapes, &self.ids, &inputs, &mut accepts) {
                Some(smaller) => inputs = smaller,
                None => return inputs,
            }
        }
    }
}
