//! `tsld query`.

use std::io::{self, IsTerminal, Write};

use serde_json::{Map, Value, json};

use super::args::{Expected, Target};
use super::console::Console;
use super::profile::Profiled;
use super::test::expected::compare;
use super::{Exit, json as reports, pose};
use crate::analysis::fix::{NEVER, Trials};
use crate::analysis::solve::{Untyped, advance};
use crate::analysis::{Diagnosis, Observer, Solved, Verdict, solve};
use crate::engine::Answer;
use crate::load::Loaded;
use crate::report::{Report, Severity, counted, harmless};
use crate::term::Sources;

const MAX_RELATED_LINES: usize = 3;
/// So much is shown of what Prolog prints, where that is not what the run printed.
const MAX_PROLOG_LINES: usize = 40;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    target: Target,
    /// Stop after this many answers; 0 for all
    #[arg(long, value_name = "N", default_value_t = 10)]
    answers: usize,
    #[command(flatten)]
    expected: Expected,
    /// Count the steps of each predicate and clause
    #[arg(long)]
    profile: bool,
}

pub fn run(console: &mut Console, flags: &Flags) -> anyhow::Result<Exit> {
    let (target, max_answers) = (&flags.target, flags.answers);
    console.can_keep_going = true;
    let Some((loaded, machine, query)) = pose(console, target)? else { return Ok(Exit::Error) };
    let mut printer = Printer { console, mid_line: false, printed: false };
    let mut solved = solve(&loaded.program, machine, query, max_answers, &mut printer)?;
    let states = !flags.expected.expect.is_empty() || !flags.expected.against.is_empty();
    // With an expectation, only a fix that meets it is shown, and those come with the suspects.
    if !states {
        solved.mend(&Trials::new(&loaded));
    }
    let profile = flags.profile.then(|| profile(&loaded, &mut solved)).flatten();
    if !printer.console.is_json() {
        // A failure that was expected needs no explaining.
        solved
            .diagnosis
            .take_if(|_| solved.verdict == Verdict::False && flags.expected.expect == ["false"]);
        printer.conclude(&solved)?;
        profile.iter().try_for_each(|profile| profile.print(console))?;
        console.out.flush()?;
    }
    let compared = compare(console, target, &loaded, &flags.expected)?;
    if console.is_json() {
        let mut value = as_json(&solved, &loaded.reports);
        profile.iter().for_each(|profile| value["profile"] = profile.json());
        compared.iter().for_each(|compared| compared.add_to(&mut value));
        console.json(&value)?;
    } else if let Some(compared) = &compared {
        compared.print(console)?;
    }
    Ok(match solved.verdict {
        _ if compared.is_some() => {
            if compared.is_some_and(|it| it.agrees) {
                Exit::True
            } else {
                Exit::False
            }
        }
        Verdict::True => Exit::True,
        Verdict::False => Exit::False,
        Verdict::Error => Exit::Error,
        Verdict::Wrong => Exit::Wrong,
        Verdict::Unknown => Exit::Unknown,
    })
}

/// Runs the query again with a record, as far as it went, and counts its steps.
fn profile(loaded: &Loaded, solved: &mut Solved) -> Option<Profiled> {
    let mut run = solved.question.record(&loaded.program)?;
    let answers = if solved.may_have_more { solved.answers.len() } else { usize::MAX };
    advance(&mut run, solved.steps, answers, &NEVER);
    let steps = run.machine.steps();
    if steps < solved.steps {
        let message =
            format!("the profile is of the first {steps} steps: no more fit in --max-memory");
        solved.notes.push(Report::new(Severity::Note, "undecided", message));
    }
    Some(Profiled::of(&run))
}

/// Prints output and answers as they come, unless JSON is to hold them.
struct Printer<'a, 'b> {
    console: &'a mut Console<'b>,
    mid_line: bool,
    printed: bool,
}

impl Observer for Printer<'_, '_> {
    type Error = io::Error;

    fn output(&mut self, text: &str) -> io::Result<()> {
        if self.console.is_json() {
            return Ok(());
        }
        if !text.is_empty() {
            (self.mid_line, self.printed) = (!text.ends_with('\n'), true);
            let text = if self.console.is_terminal { &harmless(text) } else { text };
            self.console.out.write_all(text.as_bytes())?;
        }
        self.console.out.flush()
    }

    fn error_output(&mut self, text: &str) {
        let text = if io::stderr().is_terminal() { &harmless(text) } else { text };
        _ = io::stderr().write_all(text.as_bytes());
    }

    fn answer(&mut self, answer: &Answer) -> io::Result<()> {
        let text = answer.to_string();
        if self.console.is_json() || text == "true" {
            return Ok(());
        }
        self.end_line()?;
        self.printed = true;
        self.console.line(&text)
    }

    fn input(&mut self) -> Option<String> {
        let mut line = Vec::new();
        let read = io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut line);
        read.is_ok_and(|bytes| bytes > 0)
            .then(|| String::from_utf8_lossy(&line).replace("\r\n", "\n"))
    }
}

impl Printer<'_, '_> {
    fn end_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.mid_line) { writeln!(self.console.out) } else { Ok(()) }
    }

    /// Parts what follows from the answers and the output.
    fn leave_room(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.printed) { writeln!(self.console.out) } else { Ok(()) }
    }

    fn print_untyped(&mut self, prolog: &Untyped, own_output: &str) -> io::Result<()> {
        self.console.strong_line("Prolog gives, as `--types lenient` does:", 6)?;
        let mut lines = Vec::new();
        if prolog.output != own_output {
            lines.extend(
                prolog.output.lines().take(MAX_PROLOG_LINES).map(|line| format!("| {line}")),
            );
            let hidden = prolog.output.lines().count().saturating_sub(MAX_PROLOG_LINES);
            lines.extend(
                (hidden > 0).then(|| format!("and {} of output", counted(hidden, "more line"))),
            );
            lines.extend(prolog.output.is_empty().then(|| "no output".into()));
        }
        lines.extend(prolog.answers.iter().map(Answer::to_string));
        lines.extend(match (&prolog.raised, prolog.verdict) {
            (Some(error), _) => Some(format!("the exception {error}")),
            (_, Verdict::True) => prolog.may_have_more.then(|| "and perhaps more".into()),
            (_, Verdict::Unknown) => Some("no answer within the limits".into()),
            _ => Some("no answer".into()),
        });
        lines.iter().try_for_each(|line| self.console.line(&format!("  {line}")))?;
        self.console.line("")
    }

    fn conclude(&mut self, solved: &Solved) -> io::Result<()> {
        self.end_line()?;
        for report in reports_of(solved) {
            self.leave_room()?;
            self.console.report(&solved.sources, report)?;
        }
        if let Some(prolog) = &solved.prolog {
            self.leave_room()?;
            self.print_untyped(prolog, &solved.output)?;
        }
        let answers = counted(solved.answers.len(), "answer");
        let steps = counted(solved.steps, "step");
        let (colour, summary) = match solved.verdict {
            Verdict::True if solved.may_have_more => {
                (2, format!("the first {answers}, {steps}; --answers 0 gives all"))
            }
            Verdict::True => (2, format!("{answers}, {steps}")),
            Verdict::False | Verdict::Unknown => (3, format!("no answer, {steps}")),
            Verdict::Wrong | Verdict::Error => (1, format!("no answer, {steps}")),
        };
        self.console.strong_line(&format!("{}: {summary}", solved.verdict.name()), colour)
    }
}

/// The reports in the order in which they are read. If strict mode has changed the result, that leads.
fn reports_of(solved: &Solved) -> Vec<&Report> {
    let found = || solved.diagnosis.iter().chain(&solved.remarks);
    let is_said = |note: &Report| {
        let stopped =
            note.kind == "stopped" && found().any(|it| matches!(it.report.kind, "loop" | "limit"));
        stopped || found().any(|it| it.has_said(note))
    };
    let notes = solved.notes.iter().filter(|note| !is_said(note));
    let mut reports: Vec<_> = found().map(|it| &it.report).chain(notes).collect();
    if solved.prolog.is_some() && !found().any(Diagnosis::is_refusal) {
        reports.sort_by_key(|report| report.kind != "differs_from_prolog");
    }
    reports
}

fn answers_json(answers: &[Answer]) -> Value {
    let answer = |answer: &Answer| -> Map<_, _> {
        answer.bindings.iter().map(|(name, value)| (name.clone(), json!(value))).collect()
    };
    answers.iter().map(answer).collect()
}

fn as_json(solved: &Solved, warnings: &[Report]) -> Value {
    let found = |diagnosis| diagnosis_json(&solved.sources, diagnosis);
    let prolog = solved.prolog.as_ref().map(|prolog| {
        json!({ "verdict": prolog.verdict.name(), "answers": answers_json(&prolog.answers), "output": prolog.output })
    });
    let notes = warnings.iter().chain(&solved.notes).map(|note| note.one_line(&solved.sources));
    json!({
        "verdict": solved.verdict.name(),
        "answers": answers_json(&solved.answers),
        "constraints": solved.answers.iter().map(|answer| &answer.constraints).collect::<Vec<_>>(),
        "more": solved.may_have_more,
        "output": solved.output,
        "steps": solved.steps,
        "notes": notes.collect::<Vec<_>>(),
        "diagnosis": solved.diagnosis.as_ref().map(found),
        "remarks": solved.remarks.iter().map(found).collect::<Value>(),
        "prolog": prolog,
        "suspects": [],
        "questions": null,
    })
}

fn diagnosis_json(sources: &Sources, diagnosis: &Diagnosis) -> Value {
    let mut lines = Vec::new();
    for &span in &diagnosis.related {
        let [_, line, _] = reports::place(sources, Some(span));
        if !line.is_null() && !lines.contains(&line) && lines.len() < MAX_RELATED_LINES {
            lines.push(line);
        }
    }
    let mut value = reports::report(sources, &diagnosis.report);
    value["related_lines"] = lines.into();
    value
}
