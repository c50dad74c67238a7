//! Turns expectations into units of tests. A query with its answers becomes a unit with one test.

use rustc_hash::FxHashSet;

use super::Stated;
use super::runner::{ANSWERS, answer_term};
use crate::analysis::run::{Budget, Collected, RunSpec, UNLIMITED, quiet_machine};
use crate::engine::{Machine, Query, Settings, Stop};
use crate::load::{Gap, Goals, Loaded, Test, Unit};
use crate::program::Program;
use crate::syntax::{Highlight, Syntax, clause_length, highlight, read_text};
use crate::term::{Atom, Heap, Origin, Stored, Templates, Term, atoms};
use crate::types::Mode;

/// A program or an expectation with more answers than this is assumed to have infinitely many.
const MAX_ANSWERS: usize = 10_000;
const MAX_EXPECTED_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub struct Suite {
    pub program: Program,
    pub units: Vec<Unit>,
    pub gaps: Vec<Gap>,
}

impl Suite {
    pub fn new(loaded: &Loaded, stated: &Stated) -> Result<Suite, String> {
        let program = loaded.program.clone();
        match stated {
            Stated::Tests { only } => {
                let (units, gaps) =
                    (chosen(&loaded.units, only.as_deref()), loaded.gaps_and_damage());
                Ok(Suite { program, units, gaps }
                    .selected(Settings { mode: Mode::Off, ..loaded.settings() }))
            }
            Stated::Answers { query, answers } => {
                Ok(Suite { gaps: loaded.gaps_and_damage(), ..of_query(program, query, answers)? })
            }
            Stated::Calls { besides, calls } => {
                let mut suite = match besides {
                    Some(stated) => Suite::new(loaded, stated)?,
                    None => Suite { program, units: Vec::new(), gaps: loaded.gaps_and_damage() },
                };
                for (query, answers) in calls {
                    let next = of_query(suite.program, query, answers)?;
                    suite.program = next.program;
                    suite.units.extend(next.units);
                }
                Ok(suite)
            }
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
    let mut machine = quiet_machine(program, Settings { mode: Mode::Off, ..Settings::default() });
    let mut query = machine.read_query(text).map_err(|error| error.message)?;
    query.variables.retain(|(name, _)| !name.starts_with('_'));
    let too_large = |_| "the expected answers are too large".to_string();
    let mut goals = Goals::of(&mut machine.heap, query.goal);
    let mut expected = Vec::new();
    let answers: Vec<_> = answers.iter().flat_map(|text| alternatives(text)).collect();
    let stated: Vec<_> = answers.iter().filter(|answer| !says_none(answer)).collect();
    if !stated.is_empty() && stated.len() < answers.len() {
        return Err("`false` says that there is no answer, so no other can be expected".into());
    }
    let mut kept = Templates::default();
    let mut reader = quiet_machine(machine.program.clone(), machine.settings);
    for answer in stated {
        let stored = evaluate(&mut reader, &query, answer, &mut kept)
            .map_err(|why| format!("the expected answer `{answer}` {why}"))?;
        expected.extend(stored.into_iter().map(|it| kept.load(&mut machine.heap, it)));
        reader = quiet_machine(reader.into_program(), machine.settings);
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
    Ok(Suite { program: machine.into_program(), units, gaps: Vec::new() })
}

/// The parts of a text between the semicolons that are outside all brackets and quotes.
fn alternatives(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (range, kind) in highlight(text) {
        match &text[range.clone()] {
            "(" | "[" | "{" if kind == Highlight::Punctuation => depth += 1,
            ")" | "]" | "}" if kind == Highlight::Punctuation => depth -= 1,
            ";" if depth == 0 => {
                parts.push(&text[std::mem::replace(&mut start, range.end)..range.start])
            }
            _ => {}
        }
    }
    // A top level prints `; false.` after the last answer.
    let last = Some(&text[start..]).filter(|last| parts.is_empty() || !says_none(last));
    parts.into_iter().chain(last).map(str::trim).collect()
}

fn says_none(answer: &str) -> bool {
    matches!(answer.trim().trim_end_matches('.'), "false" | "fail")
}

/// Runs an expected answer as a goal, and keeps what each solution makes of the query's variables.
fn evaluate(
    machine: &mut Machine,
    query: &Query,
    answer: &str,
    kept: &mut Templates,
) -> Result<Vec<Stored>, String> {
    let ops = machine.program.shown_operators().clone();
    let read = read_text(&mut machine.heap, &Syntax { ops, ..machine.program.syntax }, answer)
        .map_err(|error| format!("cannot be read: {}", error.message))?;
    let rest = clause_length(answer).map_or("", |length| &answer[length..]);
    if highlight(rest).iter().any(|(_, kind)| *kind != Highlight::Comment) {
        return Err("goes on after its full stop: put `;` between answers".into());
    }
    if let Some(name) = stray_variable(&machine.heap, read.term, &read.variables, query) {
        return Err(format!("gives a value to {name}, which the query's answers do not show"));
    }
    let mut variable = |name: &String| match read.variables.iter().find(|(it, _)| it == name) {
        Some(&(_, var)) => var,
        None => machine.heap.var(Origin::NONE),
    };
    let values: Vec<_> = query.variables.iter().map(|(name, _)| variable(name)).collect();
    let variables = query.variables.iter().map(|(name, _)| name.clone()).zip(values.clone());
    // Constraints are looked for from the goal, and the query's own is on another heap.
    let goal = machine.heap.list(&values);
    let query = Query { variables: variables.collect(), goal, ..query.clone() };
    machine.start(read.term);
    let mut solutions = Vec::new();
    loop {
        match UNLIMITED.next_answer(machine) {
            Stop::Answer if solutions.len() == MAX_ANSWERS || kept.bytes() > MAX_EXPECTED_BYTES => {
                return Err("stands for too many answers".into());
            }
            Stop::Answer => {
                let term = answer_term(machine, &query);
                solutions.push(kept.store(&machine.heap, term).map_err(|_| "is too large")?);
            }
            Stop::Exhausted if solutions.is_empty() => return Err("cannot hold".into()),
            Stop::Exhausted => return Ok(solutions),
            _ => return Err("is none: write it as `X = 1, Y = [a]`, `true` or `false`".into()),
        }
    }
}

/// A variable that an expected answer binds or constrains, but that no answer of the query would
/// show.
fn stray_variable<'a>(
    heap: &Heap,
    answer: Term,
    named: &'a [(String, Term)],
    query: &Query,
) -> Option<&'a str> {
    let is_known = |name: &str| query.variables.iter().any(|(known, _)| known == name);
    let (known, others): (Vec<_>, Vec<_>) = named.iter().partition(|(name, _)| is_known(name));
    let (mut parts, mut todo) = (Vec::new(), vec![answer]);
    while let Some(term) = todo.pop() {
        match [atoms::COMMA, atoms::SEMICOLON].iter().find_map(|&it| heap.unpack(term, it)) {
            Some([left, right]) => todo.extend([right, left]),
            None => parts.push(term),
        }
    }
    let assigned = parts.iter().filter_map(|&part| heap.unpack(part, atoms::EQUALS));
    let mut assigned =
        assigned.filter_map(|[left, _]| others.iter().find(|(_, var)| heap.identical(*var, left)));
    if let Some((name, _)) = assigned.next() {
        return Some(name);
    }
    // The others count if a chain of goals links them to a variable of the query.
    let addresses = |&term: &Term| heap.variables(term).iter().map(|var| var.addr()).collect();
    let mut apart: Vec<Vec<_>> = parts.iter().map(addresses).collect();
    let mut linked: FxHashSet<_> = known.iter().flat_map(|(_, var)| addresses(var)).collect();
    while let Some(at) = apart.iter().position(|vars| vars.iter().any(|it| linked.contains(it))) {
        linked.extend(apart.swap_remove(at));
    }
    let is_stray =
        |name: &str, var: Term| !name.starts_with('_') && !linked.contains(&heap.deref(var).addr());
    others.into_iter().find(|(name, var)| is_stray(name, *var)).map(|(name, _)| name.as_str())
}

/// The answers that a program gives, as `Stated::Answers` takes them.
pub fn answers_of(
    model: &Loaded,
    settings: Settings,
    query: &str,
    budget: &Budget,
) -> Result<Vec<String>, String> {
    let as_goal = |machine: &mut Machine, query: &Query| {
        let answer = machine.answer(query, None);
        let bound = answer.bindings.iter().map(|(name, value)| format!("{name} = ({value})"));
        let parts: Vec<_> = bound.chain(answer.constraints.iter().cloned()).collect();
        if parts.is_empty() { "true".into() } else { parts.join(", ") }
    };
    let run =
        RunSpec::new(query, settings).collect(&model.program, MAX_ANSWERS + 1, budget, as_goal);
    let Collected { results, end, mut machine } = run.map_err(|error| error.to_string())?;
    let problem = match end {
        _ if results.len() > MAX_ANSWERS => format!("has over {MAX_ANSWERS} answers"),
        Stop::Exhausted if results.is_empty() => return Ok(vec!["false".into()]),
        Stop::Exhausted => return Ok(results),
        stop => super::describe::stop_words(&mut machine, &stop),
    };
    Err(format!("in the program to compare with, the query {problem}"))
}
