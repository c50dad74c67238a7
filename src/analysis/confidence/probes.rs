//! The generated calls that fixes are tried on when there is no model.

use rustc_hash::FxHashSet;

use crate::analysis::generate::{
    Call, CallGraph, Caller, End, Generator, Inputs, Outcome, Sample, Value,
};
use crate::analysis::run::Budget;
use crate::engine::Settings;
use crate::program::{Clause, ClauseId, Program};
use crate::types::Mode;

const CALLS: usize = 120;
const FEWEST_CALLS: usize = 30;
const MOST_MODES: usize = 8;
/// A larger sample is not run again.
const MOST_SUBTERMS: usize = 200;
const MOST_ANSWERS: usize = 60;
const STEPS_PER_PROGRAM: u64 = 500_000;
const STEPS_PER_SAMPLE: u64 = 30_000;
/// Another call gets a fixed number of steps, and a multiple of what the longest sample took.
const BASE_STEPS: u64 = 1_500;
const SLOWDOWN: u64 = 5;
/// Inputs of up to this size are small, whatever the samples are.
const SMALL: (usize, u64) = (4, 8);

pub struct Probe {
    /// The index of its predicate and mode.
    pub mode: usize,
    pub inputs: Inputs,
    pub call: Call,
    pub is_sample: bool,
    /// Only its first answer is asked for.
    pub is_once: bool,
    /// It is no larger than the samples, so it should not take much longer.
    pub is_small: bool,
}

pub struct Probes {
    /// The samples come first, and then the smallest.
    pub all: Vec<Probe>,
    pub modes: usize,
    settings: Settings,
    pub before: Behaviour,
}

/// What a program does on the probes.
#[derive(Default)]
pub struct Behaviour {
    pub outcomes: Vec<Outcome>,
    /// The rules and base cases that the probes could reach, and whose heads never matched.
    pub unused: Vec<ClauseId>,
}

impl Probes {
    pub fn new(
        original: &Program,
        samples: &[Sample],
        settings: Settings,
        budget: &Budget,
    ) -> Probes {
        let mut generators = Generator::all(samples, &[original], None);
        generators.truncate(MOST_MODES);
        let count = (CALLS / generators.len().max(1)).max(FEWEST_CALLS);
        let mut all = Vec::new();
        for (mode, generator) in generators.iter().enumerate() {
            let sizes = generator.samples().map(|row| Value::size_of(row));
            let largest = sizes.fold(SMALL, |most, it| (most.0.max(it.0), most.1.max(it.1)));
            let mut is_fit = |row: &[Value]| {
                generator.is_plausible(row) && Value::size_of(row).0 <= MOST_SUBTERMS
            };
            for inputs in generator.inputs(count, 0, &mut is_fit) {
                let size = Value::size_of(&inputs);
                all.push(Probe {
                    mode,
                    call: generator.call(&inputs),
                    is_sample: generator.samples().any(|row| *row == inputs),
                    is_once: generator.is_once,
                    is_small: size.0 <= largest.0 && size.1 <= largest.1,
                    inputs,
                });
            }
        }
        all.sort_by_cached_key(|probe| (!probe.is_sample, Value::size_of(&probe.inputs)));
        let mut probes =
            Probes { all, modes: generators.len(), settings, before: Behaviour::default() };
        probes.before = probes.run(original, budget);
        probes
    }

    pub fn run(&self, program: &Program, budget: &Budget) -> Behaviour {
        let mut caller = Caller::new(program, Settings { mode: Mode::Off, ..self.settings });
        let budget = &budget.part(STEPS_PER_PROGRAM);
        caller.entered = Some(vec![0; program.clause_count()]);
        let (mut outcomes, mut longest) = (Vec::new(), 0);
        for probe in &self.all {
            let steps =
                if probe.is_sample { STEPS_PER_SAMPLE } else { BASE_STEPS + SLOWDOWN * longest };
            let most = if probe.is_once { 1 } else { MOST_ANSWERS };
            let mut outcome = caller.run(&probe.call, most, steps, budget);
            match outcome.end {
                _ if outcome.is_random || budget.is_over() => {
                    outcome.end = End::Unknown(String::new())
                }
                End::More if probe.is_once => outcome.end = End::Complete,
                End::Limit | End::More if !probe.is_small => {
                    outcome.end = End::Unknown(String::new())
                }
                End::Complete if probe.is_sample => longest = longest.max(outcome.cost),
                _ => {}
            }
            outcomes.push(outcome);
        }
        Behaviour { outcomes, unused: self.unused(program, &caller.entered.unwrap_or_default()) }
    }

    fn unused(&self, program: &Program, entered: &[u32]) -> Vec<ClauseId> {
        /// A predicate with more clauses is a table of data, of which a few calls need only some rows.
        const MOST_CLAUSES: usize = 8;
        let graph = CallGraph::of(program);
        let mut reached: FxHashSet<_> = self.all.iter().map(|probe| probe.call.functor()).collect();
        reached.extend(reached.clone().into_iter().flat_map(|it| graph.reached_from(it)));
        let is_unused = |(id, clause): &(ClauseId, &Clause)| {
            let predicate = program.predicate(clause.pred);
            entered.get(id.0 as usize) == Some(&0)
                && reached.contains(&predicate.functor)
                && predicate.clause_count() <= MOST_CLAUSES
                && predicate.clauses().any(|other| program.clause(other).vars > 0)
        };
        program.written().filter(is_unused).map(|(id, _)| id).collect()
    }
}
