//! Runs many small calls in one program, each as if the program had just been loaded.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::value::{Call, Reader, Value};
use crate::analysis::run::{Budget, quiet_machine};
use crate::analysis::testing::leaves_state;
use crate::engine::{Machine, RemarkKind, Settings, Stop};
use crate::program::Program;
use crate::term::{Ops, Term, variable_name};
use crate::types::Mode;

/// What it costs to set up a call, and to copy the program after a call has changed it, in steps.
const CALL_COST: u64 = 100;
const COPY_COST: u64 = 3_000;
/// The memory that a call may take: a fixed part, and a part for each step that it is allowed.
const FREE_BYTES: usize = 1 << 20;
const BYTES_PER_STEP: usize = 40;
/// The right side of `=`.
const VALUE_PRIORITY: u16 = 699;

/// Answers that are variants of each other are equal.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Answer {
    /// The value of each variable that the call shows.
    pub values: Vec<Value>,
    pub constraints: Vec<Value>,
}

impl Answer {
    /// As a goal, such as `X = [a], Y = 1` or `true`.
    pub fn text(&self, call: &Call, ops: &Ops) -> String {
        let names: Vec<_> = call.shown().into_iter().map(|var| &call.names[var]).collect();
        let name = |var: usize| match self.values.iter().position(|it| *it == Value::Var(var)) {
            Some(at) => names[at].clone(),
            None => format!("_{}", variable_name(var)),
        };
        let texts = self.values.iter().map(|value| value.text(ops, VALUE_PRIORITY, &name));
        let bound = names.iter().zip(texts).filter(|(name, text)| **name != text);
        let constraints = self.constraints.iter().map(|goal| goal.text(ops, 999, &name));
        let parts: Vec<_> =
            bound.map(|(name, text)| format!("{name} = {text}")).chain(constraints).collect();
        if parts.is_empty() { "true".into() } else { parts.join(", ") }
    }
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum End {
    /// There are no further answers.
    Complete,
    /// It was stopped with alternatives left, since there were enough answers, or they were too large.
    More,
    /// With the formal part of the error.
    Raised(String),
    Halted,
    /// It reached a limit on steps or memory.
    Limit,
    /// The run does not show what Prolog would do, for this reason.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub answers: Vec<Answer>,
    pub end: End,
    pub cost: u64,
    /// A hash of what it printed.
    pub output: u64,
    /// It drew a random number.
    pub is_random: bool,
}

impl Outcome {
    /// Whether no answer leaves a variable unbound and unconstrained.
    pub fn is_ground(&self) -> bool {
        let is_ground = |value: &Value| value.variables().next().is_none();
        self.answers.iter().all(|it| !it.constraints.is_empty() || it.values.iter().all(is_ground))
    }
}

pub struct Caller<'a> {
    original: &'a Program,
    /// A copy that no call has changed.
    copy: Option<Program>,
    settings: Settings,
    /// If set, how often each clause's head has matched, over all calls.
    pub entered: Option<Vec<u32>>,
}

impl<'a> Caller<'a> {
    pub fn new(original: &'a Program, mut settings: Settings) -> Caller<'a> {
        // Lenient mode gives the same answers, more slowly.
        if settings.mode == Mode::Lenient {
            settings.mode = Mode::Off;
        }
        Caller { original, copy: None, settings, entered: None }
    }

    pub fn program(&self) -> &'a Program {
        self.original
    }

    /// Runs a call for up to `most` answers and about `steps` steps.
    pub fn run(&mut self, call: &Call, most: usize, steps: u64, budget: &Budget) -> Outcome {
        if budget.is_over() {
            return Outcome {
                answers: Vec::new(),
                end: End::Limit,
                cost: 0,
                output: 0,
                is_random: false,
            };
        }
        let steps = steps.min(self.settings.max_steps);
        let program = self.copy.take().unwrap_or_else(|| {
            budget.spend(COPY_COST);
            self.original.clone()
        });
        let mut machine = quiet_machine(program, Settings { max_steps: steps, ..self.settings });
        let mut variables = Vec::new();
        let args: Vec<_> =
            call.args.iter().map(|it| it.build(&mut machine.heap, &mut variables)).collect();
        let goal = machine.heap.apply(call.name, &args);
        machine.program.load_all_mentioned(&machine.heap, goal);
        let size = machine.heap.top() as usize;
        let room = machine.bytes() + FREE_BYTES + BYTES_PER_STEP.saturating_mul(steps as usize);
        machine.settings.max_memory = machine.settings.max_memory.min(room);
        machine.entered = self.entered.take();
        let (generation, seed) = (machine.program.generation(), machine.random.get_seed());

        let shown: Vec<_> = call.shown().into_iter().map(|var| variables[var]).collect();
        let own = budget.part(steps);
        let (mut answers, mut room) = (Vec::new(), 2 * size + (steps as usize).min(1 << 20));
        machine.start(goal);
        let end = loop {
            match own.next_answer(&mut machine) {
                Stop::Answer => {}
                stop => break end_of(&mut machine, stop),
            }
            let Some((answer, left)) = answer_of(&mut machine, goal, &shown, room) else {
                break End::More;
            };
            budget.spend((std::mem::replace(&mut room, left) - left) as u64);
            answers.push(answer);
            if machine.is_exhausted() {
                break End::Complete;
            } else if answers.len() >= most {
                break End::More;
            }
        };
        budget.spend(CALL_COST + size as u64);
        let end = match machine.remarks.first().map(|remark| remark.kind) {
            Some(RemarkKind::Cyclic) => End::Unknown("it needs a cyclic term".into()),
            Some(_) => End::Unknown("strict mode refuses a step that Prolog takes".into()),
            None => end,
        };
        let output = FxBuildHasher.hash_one(&machine.io.output);
        let is_random = machine.random.get_seed() != seed;
        self.entered = machine.entered.take();
        if machine.program.generation() == generation && !leaves_state(&machine) {
            self.copy = Some(machine.into_program());
        }
        Outcome { answers, end, cost: own.spent(), output, is_random }
    }
}

/// The current answer and the room that is left, unless it has more than `room` subterms.
fn answer_of(
    machine: &mut Machine,
    goal: Term,
    shown: &[Term],
    room: usize,
) -> Option<(Answer, usize)> {
    let before = machine.snapshot();
    let goals = machine.residual_goals(goal);
    let mut reader = Reader::new(&machine.heap, room);
    let read = reader.read_all(shown).zip(reader.read_all(&goals));
    let room = reader.room;
    machine.rollback_to(before);
    read.map(|(values, constraints)| (Answer { values, constraints }, room))
}

fn end_of(machine: &mut Machine, stop: Stop) -> End {
    match stop {
        Stop::Exhausted => End::Complete,
        Stop::Uncaught(exception) => {
            let formal = exception.formal(&mut machine.heap);
            End::Raised(machine.shown(formal))
        }
        Stop::Halted(_) => End::Halted,
        Stop::Limit(_) => End::Limit,
        Stop::Unsupported { reason, .. } => End::Unknown(reason),
        Stop::Answer | Stop::Paused | Stop::NeedsInput => End::Unknown("it was interrupted".into()),
    }
}
