//! Fixes that all meet the expectations, but behave differently elsewhere.

use serde::Serialize;

use super::FEWEST_CALLS;
use super::flaws::Flaws;
use super::probes::{Behaviour, Probe, Probes};
use crate::analysis::compare::{AnswersAs, Verdict};
use crate::analysis::generate::{Call, End, Outcome, Value};
use crate::program::Program;
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Ops;

/// The probability from which confidence is high.
const SURE: f32 = 0.8;
/// A fix whose penalty is so much above the best is not worth a question.
const UNLIKELY: f32 = 3.0;
const MOST_CHOICES: usize = 4;

pub struct Rival<'a> {
    pub behaviour: &'a Behaviour,
    pub penalty: f32,
    pub message: String,
}

/// A call whose right result would decide between fixes.
#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Question {
    pub goal: String,
    /// The likeliest first.
    pub choices: Vec<Choice>,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Choice {
    /// As `--expect` takes them.
    pub answers: Vec<String>,
    /// The message of the likeliest fix that gives them.
    pub fix: String,
    /// The option of a plunit test that states them.
    #[serde(skip)]
    pub test_option: String,
}

impl Question {
    pub fn report(&self) -> Report {
        let message = format!("the fixes disagree on `{}`", self.goal);
        let note = |it: &Choice| format!("`{}`, with the fix: {}", it.answers.join(" ; "), it.fix);
        let report = Report::new(Severity::Note, ReportKind::Undecided, message);
        Report { notes: self.choices.iter().map(note).collect(), ..report }
            .help("to decide between them, add a test for this call, or answer it in the debugger")
    }
}

fn disagree(one: &Outcome, other: &Outcome) -> bool {
    match (&one.end, &other.end) {
        (End::Unknown(_), _) | (_, End::Unknown(_)) => false,
        (End::Complete, _) => AnswersAs::Bag.judge(one, other) != Verdict::Same,
        (_, End::Complete) => true,
        _ => false,
    }
}

/// The index of the first probe that tells two behaviours apart.
fn first_disagreement(one: &Behaviour, other: &Behaviour) -> Option<usize> {
    one.outcomes.iter().zip(&other.outcomes).position(|(one, other)| disagree(one, other))
}

/// Whether a fix can be trusted, and the rest of the sentence that says why.
pub fn assess(
    probes: &Probes,
    (behaviour, flaws): (&Behaviour, &Flaws),
    field: &[Rival],
    unfound: f32,
    program: &Program,
) -> (bool, String) {
    let (alike, others): (Vec<_>, Vec<_>) =
        field.iter().partition(|it| first_disagreement(behaviour, it.behaviour).is_none());
    let weight = |rivals: &[&Rival]| rivals.iter().map(|it| (-it.penalty).exp()).sum::<f32>();
    let probability = weight(&alike) / (weight(&alike) + weight(&others) + (-unfound).exp());
    let generated = probes.all.iter().zip(&behaviour.outcomes);
    let count = generated
        .filter(|(probe, it)| !probe.is_sample && !matches!(it.end, End::Unknown(_)))
        .count();
    let is_sure = probability >= SURE && !flaws.are_serious() && count >= FEWEST_CALLS;
    let calls = counted(count, "generated call");
    let rival = others.first().filter(|_| weight(&others) > (-unfound).exp());
    let disputed = rival.and_then(|it| first_disagreement(behaviour, it.behaviour));
    let words = match (flaws.worst(), disputed) {
        (Some(flaw), _) if flaws.are_serious() => format!(", but with it {flaw}"),
        (_, Some(at)) if !is_sure => {
            format!(
                ", but so does another fix, and they disagree on `{}`",
                probes.all[at].call.text(&program.syntax.ops)
            )
        }
        _ if count == 0 => "; no other call could be generated".into(),
        (Some(flaw), _) => format!(", and was tried on {calls}, though with it {flaw}"),
        (None, _) if is_sure => format!(", and shows no flaw on {calls}"),
        (None, _) if count < FEWEST_CALLS => format!(", but could be tried on only {calls}"),
        (None, _) => {
            format!(", and shows no flaw on {calls}, but such a change may pass by chance")
        }
    };
    (is_sure, words)
}

pub fn question(probes: &Probes, field: &[Rival], program: &Program) -> Option<Question> {
    let (best, ops) = (field.first()?, &program.syntax.ops);
    let likely: Vec<_> = field.iter().filter(|it| it.penalty <= best.penalty + UNLIKELY).collect();
    let ask = |(at, probe): (usize, &Probe)| {
        let mut results: Vec<(&Outcome, &Rival)> = Vec::new();
        for rival in &likely {
            let outcome = &rival.behaviour.outcomes[at];
            let is_plain = outcome.end == End::Complete
                && outcome.answers.len() <= MOST_CHOICES
                && outcome.answers.iter().all(|it| it.constraints.is_empty());
            if is_plain && results.iter().all(|(known, _)| disagree(known, outcome)) {
                results.push((outcome, rival));
            }
        }
        (results.len() > 1 && std::ptr::eq(results[0].1, best)).then_some(())?;
        let choice = |&(outcome, rival): &(&Outcome, &Rival)| {
            let mut answers: Vec<_> =
                outcome.answers.iter().map(|it| it.text(&probe.call, ops)).collect();
            answers.extend(answers.is_empty().then(|| "false".into()));
            Choice {
                answers,
                fix: rival.message.clone(),
                test_option: test_option(&probe.call, outcome, ops),
            }
        };
        let goal = probe.call.text(ops);
        Some(Question {
            goal: if probe.is_once { format!("once({goal})") } else { goal },
            choices: results.iter().take(MOST_CHOICES).map(choice).collect(),
        })
    };
    probes.all.iter().enumerate().filter(|(_, probe)| !probe.is_sample).find_map(ask)
}

fn test_option(call: &Call, outcome: &Outcome, ops: &Ops) -> String {
    let shown = call.shown();
    let row = |mut values: Vec<Value>| {
        if values.len() == 1 { values.remove(0) } else { Value::List(values) }
    };
    let template = row(shown.iter().copied().map(Value::Var).collect());
    let template = template.text(ops, 699, &|var| call.names[var].clone());
    let rows = outcome.answers.iter().map(|answer| row(answer.values.clone())).collect();
    let rows = Value::List(rows).text(ops, 699, &|_| "_".into());
    let relation = if outcome.is_ground() { "==" } else { "=" };
    match outcome.answers.len() {
        0 => "fail".into(),
        _ if shown.is_empty() => "nondet".into(),
        // The user agreed to the answers, not to their order.
        count => {
            format!("{}({template} {relation} {rows})", if count == 1 { "all" } else { "set" })
        }
    }
}
