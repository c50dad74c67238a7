//! A failure in words: what was expected, what came instead, and how they differ.

use std::cell::RefCell;

use indexmap::IndexSet;

use super::difference::{self, Difference};
use super::runner::{ANSWERS, Answers, Failure, query_of};
use super::{Symptom, TestResult, pairing};
use crate::analysis::run::UNLIMITED;
use crate::engine::{Limit, Machine, Stop};
use crate::load::Goals;
use crate::program::Space;
use crate::term::{Atom, Origin, Place, Term, View, atoms, variable_name};

/// The maximum width of a term quoted in a sentence, and of one shown in full.
const BRIEF: usize = 40;
const WHOLE: usize = 100_000;
/// The step budget of `near_miss`, to which a multiple of the test's own steps is added.
const NEAR_MISS_STEPS: u64 = 100_000;

/// Names variables in the order in which they are met, so that a text is the same in every run.
fn names_in_order() -> impl Fn(Term) -> Option<String> {
    let seen = RefCell::new(IndexSet::new());
    move |var| Some(format!("_{}", variable_name(seen.borrow_mut().insert_full(var.addr()).0 as _)))
}

fn write(machine: &Machine, term: Term, width: usize) -> String {
    machine.writer().names(&names_in_order()).elide(width).write(term)
}

/// What a goal did instead of answering, as a verb phrase such as "fails".
pub fn stop_words(machine: &mut Machine, stop: &Stop) -> String {
    match stop {
        Stop::Uncaught(exception) => {
            let formal = exception.formal(&mut machine.heap);
            format!("raises {}", write(machine, formal, 4 * BRIEF))
        }
        Stop::Limit(Limit::Steps(steps)) => format!("has not ended after {steps} steps"),
        Stop::Limit(limit) => format!("reaches {limit}"),
        Stop::Halted(_) => "halts".into(),
        Stop::Unsupported { reason, .. } => format!("cannot run: {reason}"),
        Stop::Exhausted => "fails".into(),
        Stop::Answer | Stop::Paused | Stop::NeedsInput => "was interrupted".into(),
    }
}

pub fn failure(machine: &mut Machine, goals: &Goals, failure: &Failure, result: &mut TestResult) {
    let raising = |machine: &Machine, ball| format!("raises {}", write(machine, ball, WHOLE));
    let (reason, expected, got) = match *failure {
        Failure::NoAnswer => ("it fails".into(), Some(wanted_words(machine, goals)), None),
        Failure::Succeeded(ball) => {
            result.symptom = Symptom::Extra(0);
            let expected = ball.map_or("no answer".into(), |ball| raising(machine, ball));
            let reason = if ball.is_some() { "it raises nothing" } else { "it should fail" };
            (
                reason.into(),
                Some(expected),
                Some(format!("succeeds: {}", write(machine, goals.body, WHOLE))),
            )
        }
        Failure::Check(check) | Failure::Assertion(check) => {
            let is_check = matches!(failure, Failure::Check(_));
            result.symptom = if is_check { Symptom::Wrong(0) } else { Symptom::Unanswered };
            condition(machine, check, result);
            (if is_check { "wrong answer" } else { "an assertion fails" }.into(), None, None)
        }
        Failure::Answers(ref answers) => (of_answers(machine, answers, result), None, None),
        Failure::Setup(ref stop) => {
            (format!("the setup {}", stop_words(machine, stop)), None, None)
        }
        Failure::Refused(ref why) => (why.clone(), None, None),
        Failure::Stopped(ref stop, ball) => {
            let words = stop_words(machine, stop);
            let expected =
                ball.map_or_else(|| wanted_words(machine, goals), |it| raising(machine, it));
            let got = match (stop, ball) {
                (Stop::Uncaught(exception), Some(_)) => {
                    let ball = exception.ball(&mut machine.heap);
                    raising(machine, ball)
                }
                _ => words.clone(),
            };
            (format!("it {words}"), Some(expected), Some(got))
        }
    };
    result.reason = reason;
    result.expected = expected.or(result.expected.take());
    result.got = got.or(result.got.take());
}

/// The variables of a test's `forall`, as far as the goal still shows them.
pub fn instance_words(machine: &Machine, goals: &Goals) -> Option<String> {
    let first = *machine.heap.args(goals.forall).first()?;
    let is_member = machine.heap.functor(goals.forall)?.name.name() == "member";
    Some(write(machine, if is_member { first } else { goals.forall }, 2 * BRIEF))
}

/// What a test expects, as it was written.
fn wanted_words(machine: &Machine, goals: &Goals) -> String {
    let (heap, sources) = (&machine.heap, &machine.program.sources);
    match heap.view(goals.wanted) {
        View::Compound(name, &[names, answers]) if name.name() == ANSWERS => {
            answers_text(machine, names, &heap.list_items(answers).0)
        }
        View::Compound(_, &[check, ..]) => match (heap.args(check), sources.span(check.origin())) {
            (&[_, right], _) if is_equation(machine, check) => write(machine, right, WHOLE),
            ([_, ..], Some(span)) => sources.text(span).into(),
            _ => "an answer".into(),
        },
        _ => "no answer".into(),
    }
}

fn is_equation(machine: &Machine, goal: Term) -> bool {
    let is_one = |name: Atom| matches!(name.name(), "==" | "=" | "=:=" | "=@=" | "#=");
    machine.heap.functor(goal).is_some_and(|functor| functor.arity == 2 && is_one(functor.name))
}

/// Describes a condition that does not hold. An equation has the actual value on its left.
fn condition(machine: &Machine, goal: Term, result: &mut TestResult) {
    let heap = &machine.heap;
    match *heap.args(goal) {
        [left, right] if is_equation(machine, goal) => {
            let sources = &machine.program.sources;
            let whole = sources.span(goal.origin());
            let is_literal = |side: Term| {
                whole
                    .zip(sources.span(heap.deref(side).origin()))
                    .is_some_and(|(a, b)| a.contains(b))
                    && !heap.is_var(side)
            };
            let turned = is_literal(left) && !is_literal(right) && heap.args(left).is_empty();
            compare_values(machine, if turned { [left, right] } else { [right, left] }, result);
        }
        _ => {
            let sources = &machine.program.sources;
            let written = sources.span(goal.origin()).map(|span| sources.text(span).into());
            let shown = machine
                .writer()
                .for_people(true)
                .elide(WHOLE)
                .names(&|_| Some("_".into()))
                .write(goal);
            result.got = Some(format!("{shown}, which is false"));
            result.expected = written.or(Some(shown));
        }
    }
}

fn compare_values(machine: &Machine, terms: [Term; 2], result: &mut TestResult) {
    compare(machine, terms, terms.map(|it| write(machine, it, WHOLE)), result);
}

fn compare(machine: &Machine, terms: [Term; 2], texts: [String; 2], result: &mut TestResult) {
    let brief = |term| write(machine, term, BRIEF);
    let (words, origins) = difference::first(&machine.heap, terms[0], terms[1], &brief);
    let sources = &machine.program.sources;
    let in_program = |origin: &Origin| sources.place(*origin) == Some(Place::Program);
    result.made_at =
        origins.into_iter().filter(in_program).filter_map(|it| sources.span(it)).collect();
    result.made_at.dedup();
    let [expected, got] = texts;
    result.difference = Difference::between(&expected, &got, words);
    (result.expected, result.got) = (Some(expected), Some(got));
}

/// Answers of a query, each `Values-Constraints`, as the top level shows them.
fn answers_text(machine: &Machine, names: Term, answers: &[Term]) -> String {
    let (heap, names) = (&machine.heap, query_of(machine, names).variables);
    let one = |&answer: &Term| {
        let Some([values, constraints]) = heap.unpack(answer, atoms::MINUS) else {
            return String::new();
        };
        let values = heap.list_items(values).0;
        let unnamed = names_in_order();
        let name = |var: Term| {
            let own = values.iter().position(|&value| heap.identical(value, var));
            own.map(|at| names[at].0.clone()).or_else(|| unnamed(var))
        };
        let writer = machine.writer().names(&name).priority(699).elide(WHOLE);
        let pairs =
            names.iter().zip(&values).map(|((name, _), &value)| (name, writer.write(value)));
        let mut parts: Vec<_> = pairs
            .filter(|(name, value)| *name != value)
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        if let View::String(text) = heap.view(constraints) {
            parts.extend((!text.is_empty()).then(|| text.into()));
        }
        if parts.is_empty() { "true".into() } else { parts.join(", ") }
    };
    let all: Vec<_> = answers.iter().map(one).collect();
    if all.is_empty() { "false".into() } else { all.join(" ; ") }
}

/// Describes answers that differ from those wanted, and gives the reason.
fn of_answers(machine: &mut Machine, answers: &Answers, result: &mut TestResult) -> String {
    let Answers { form, wanted, found, more } = answers;
    let names = machine.heap.unpack::<2>(*form, Atom::new(ANSWERS)).map(|[names, _]| names);
    // The order of a query's answers does not count, so each is shown above or below its like.
    let [wanted_order, found_order] = match names {
        Some(_) => pairing::side_by_side(&machine.heap, wanted, found),
        None => [wanted, found].map(|answers| (0..answers.len()).collect()),
    };
    let wanted = &wanted_order.iter().map(|&at| wanted[at]).collect::<Vec<_>>();
    let found = &found_order.iter().map(|&at| found[at]).collect::<Vec<_>>();
    let lists = [machine.heap.list(wanted), machine.heap.list(found)];
    let machine = &*machine;
    let heap = &machine.heap;
    let mut texts = match names {
        Some(names) => [wanted, found].map(|answers| answers_text(machine, names, answers)),
        None => lists.map(|list| write(machine, list, WHOLE)),
    };
    texts[1].push_str(if *more { " and perhaps more" } else { "" });
    compare(machine, lists, texts, result);
    let one = |answer| match names {
        Some(names) => answers_text(machine, names, &[answer]),
        None => write(machine, answer, BRIEF),
    };
    let at = wanted.iter().zip(found).take_while(|(a, b)| heap.variant(**a, **b)).count();
    let unrelated = wanted.get(at).zip(found.get(at)).filter(|&(&wanted, &found)| {
        let values = |answer| heap.args(answer)[0];
        names.is_some() && pairing::likeness(heap, values(wanted), values(found)) == 0
    });
    let words = match unrelated.filter(|_| wanted.len().max(found.len()) > 1) {
        Some((&wanted, &found)) => {
            Some(format!("`{}` should not be there, and `{}` is missing", one(found), one(wanted)))
        }
        None => difference::of_sequences(heap, wanted, found, "answer", &one),
    };
    if let Some((difference, words)) = result.difference.as_mut().zip(words) {
        difference.words = words;
    }
    let at = found_order.get(at).copied().unwrap_or(at);
    let (symptom, reason) = match found.len() {
        0 => (Symptom::Unanswered, "no answer"),
        count if count < wanted.len() && pairing::is_subset(heap, found, wanted) => {
            (Symptom::Missing, "an answer is missing")
        }
        count if count > wanted.len() && pairing::is_subset(heap, wanted, found) => {
            (Symptom::Extra(at), "an answer too many")
        }
        _ => (Symptom::Wrong(at), "wrong answer"),
    };
    result.symptom = symptom;
    reason.into()
}

/// Describes how close a failing body came: the two sides of the equation that failed, or what the
/// failing call gives with its last argument unbound.
pub fn near_miss(result: &mut TestResult) {
    result.got = Some("no answer".into());
    let Some((mut machine, query)) = result.pose() else { return };
    machine.settings.max_steps = NEAR_MISS_STEPS + 4 * result.steps;
    let mut goals = machine.heap.operands(query.goal, atoms::COMMA).into_iter();
    let Some(goal) = goals.find(|&goal| attempt(&mut machine, goal) != Some(true)) else { return };
    if is_equation(&machine, goal) {
        result.reason = "wrong answer".into();
        return condition(&machine, goal, result);
    }
    let (Some(functor), mut args) = (machine.heap.functor(goal), machine.heap.args(goal).to_vec())
    else {
        return;
    };
    let pred = machine.program.find_at(functor, goal.origin());
    let is_own = pred.is_some_and(|pred| machine.program.predicate(pred).space == Space::User);
    result.got = Some(format!("no answer to {}", write(&machine, goal, 2 * BRIEF)));
    let [_, .., last] = &mut args[..] else { return };
    if !is_own || !machine.heap.is_ground(*last) {
        return;
    }
    let got = machine.heap.var(Origin::NONE);
    let expected = std::mem::replace(last, got);
    let opened = machine.heap.compound(functor.name, &args).at(goal.origin());
    if attempt(&mut machine, opened) == Some(true)
        && !machine.heap.is_var(got)
        && !machine.heap.identical(expected, got)
    {
        result.reason = "wrong answer".into();
        compare_values(&machine, [expected, got], result);
    }
}

/// Whether a goal succeeds, keeping its bindings if so. `None` if it halts or reaches a limit.
fn attempt(machine: &mut Machine, goal: Term) -> Option<bool> {
    let heap = &mut machine.heap;
    let (held, ball) = (heap.var(Origin::NONE), heap.var(Origin::NONE));
    let caught = heap.compound(Atom::new("catch"), &[goal, ball, Term::named("fail")]);
    let mark = heap.compound(Atom::new("="), &[held, Term::NIL]);
    let then = heap.compound(atoms::ARROW, &[caught, mark]);
    let either = heap.compound(atoms::SEMICOLON, &[then, Term::atom(atoms::TRUE)]);
    machine.start(either);
    matches!(UNLIMITED.next_answer(machine), Stop::Answer).then(|| !machine.heap.is_var(held))
}
