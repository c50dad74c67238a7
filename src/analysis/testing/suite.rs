//! What was stated, as units of tests. A query with its answers is a unit of one test.

use super::Stated;
use super::runner::{ANSWERS, answer_term};
use crate::engine::{Machine, Query, Settings, Stop, Unrecorded};
use crate::load::{Goals, Loaded, Test, Unit};
use crate::program::Program;
use crate::syntax::read_text;
use crate::term::{Atom, Templates, Term, atoms};
use crate::types::Mode;

/// A program that gives more answers than this is taken to have no end of them.
const MAX_MODEL_ANSWERS: usize = 10_000;

#[derive(Clone)]
pub struct Suite {
    pub program: Program,
    pub units: Vec<Unit>,
}

impl Suite {
    pub fn new(loaded: &Loaded, stated: &Stated) -> Result<Suite, String> {
        let program = loaded.program.clone();
        match stated {
            Stated::Tests { only } => {
                Ok(Suite { program, units: chosen(&loaded.units, only.as_deref()) })
            }
            Stated::Answers { query, answers } => of_query(program, query, answers),
        }
    }

    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.units.iter().flat_map(|unit| &unit.tests)
    }
}

fn chosen(units: &[Unit], only: Option<&str>) -> Vec<Unit> {
    let Some(only) = only else { return units.to_vec() };
    let pick = |unit: &Unit| {
        let mut unit = unit.clone();
        match only.strip_prefix(&unit.own.name)? {
            "" => {}
            rest => {
                let name = rest.strip_prefix(':')?;
                unit.tests.retain(|test| test.name == name);
            }
        }
        Some(unit)
    };
    units.iter().filter_map(pick).collect()
}

fn of_query(program: Program, text: &str, answers: &[String]) -> Result<Suite, String> {
    let mut machine = Machine::new(program, Settings { mode: Mode::Off, ..Settings::default() });
    let mut query = machine.read_query(text).map_err(|error| error.message)?;
    query.variables.retain(|(name, _)| !name.starts_with('_'));
    let too_large = |_| "the expected answers are too large".to_string();
    let mut goals = Goals::of(&mut machine.heap, query.goal);
    let mut expected = Vec::new();
    let stated: Vec<_> = answers.iter().filter(|answer| !says_none(answer)).collect();
    if !stated.is_empty() && stated.len() < answers.len() {
        return Err("`false` says that there is no answer, so no other can be expected".into());
    }
    let mut kept = Templates::default();
    let mut reader = Machine::new(machine.program.clone(), machine.settings);
    for answer in stated {
        let term = evaluate(&mut reader, &query, answer)
            .map_err(|why| format!("the expected answer `{answer}` {why}"))?;
        let stored = kept.store(&reader.heap, term).map_err(too_large)?;
        expected.push(kept.load(&mut machine.heap, stored));
        reader = Machine::new(reader.into_program(), machine.settings);
    }
    let heap = &mut machine.heap;
    let named =
        |(name, var): &(String, Term)| heap.compound(atoms::MINUS, &[Term::named(name), *var]);
    let names: Vec<_> = query.variables.iter().map(named).collect();
    let lists = [heap.list(&names), heap.list(&expected)];
    goals.wanted = heap.compound(Atom::new(ANSWERS), &lists);
    let case = goals.store(heap).map_err(too_large)?;
    let test = Test::new(query.text, query.span, query.span, case);
    let nothing = Goals::of(heap, Term::atom(atoms::TRUE)).store(heap).map_err(too_large)?;
    let own = Test::new("query".into(), query.span, query.span, nothing);
    let units = vec![Unit { own, tests: vec![Test { nondet: true, ..test }] }];
    Ok(Suite { program: machine.into_program(), units })
}

fn says_none(answer: &str) -> bool {
    matches!(answer.trim().trim_end_matches('.'), "false" | "fail")
}

/// Runs an expected answer as a goal, and gives what it makes of the query's variables.
fn evaluate(machine: &mut Machine, query: &Query, answer: &str) -> Result<Term, String> {
    let read = read_text(&mut machine.heap, &machine.program.syntax, answer)
        .map_err(|error| format!("cannot be read: {}", error.message))?;
    let is_known = |name: &str| query.variables.iter().any(|(known, _)| known == name);
    for part in machine.heap.operands(read.term, atoms::COMMA) {
        let Some([left, _]) = machine.heap.unpack(part, Atom::new("=")) else { continue };
        let named = read.variables.iter().find(|(_, var)| machine.heap.identical(*var, left));
        if let Some((name, _)) = named.filter(|(name, _)| !is_known(name)) {
            return Err(format!("gives a value to {name}, which the query's answers do not show"));
        }
    }
    let mut variable = |name: &String| match read.variables.iter().find(|(it, _)| it == name) {
        Some(&(_, var)) => var,
        None => machine.heap.var(crate::term::Origin::NONE),
    };
    let variables = query.variables.iter().map(|(name, _)| (name.clone(), variable(name)));
    let query = Query { variables: variables.collect(), ..query.clone() };
    machine.io.input_ended = true;
    machine.start(read.term);
    match machine.run(&mut Unrecorded, u64::MAX) {
        Stop::Answer => Ok(answer_term(machine, &query)),
        Stop::Exhausted => Err("cannot hold".into()),
        _ => Err("is none: write it as `X = 1, Y = [a]`, `true` or `false`".into()),
    }
}

/// The answers that a program gives, as `Stated::Answers` takes them.
pub fn answers_of(model: &Loaded, settings: Settings, query: &str) -> Result<Vec<String>, String> {
    let mut machine = Machine::new(model.program.clone(), settings);
    let query = machine.read_query(query).map_err(|error| error.message)?;
    machine.io.input_ended = true;
    machine.start(query.goal);
    let mut answers = Vec::new();
    let problem = loop {
        match machine.run(&mut Unrecorded, u64::MAX) {
            Stop::Answer if answers.len() == MAX_MODEL_ANSWERS => {
                break format!("has over {MAX_MODEL_ANSWERS} answers");
            }
            Stop::Answer => {
                let answer = machine.answer(&query, None);
                let bound =
                    answer.bindings.iter().map(|(name, value)| format!("{name} = ({value})"));
                let parts: Vec<_> = bound.chain(answer.constraints.iter().cloned()).collect();
                answers.push(if parts.is_empty() { "true".into() } else { parts.join(", ") });
            }
            Stop::Exhausted if answers.is_empty() => return Ok(vec!["false".into()]),
            Stop::Exhausted => return Ok(answers),
            stop => break super::describe::stop_words(&mut machine, &stop),
        }
    };
    Err(format!("in the program to compare with, the query {problem}"))
}
