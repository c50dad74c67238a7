//! `tsld query`.

use std::io::{self, IsTerminal, Write};

use serde_json::{Map, Value, json};

use super::args::{Expected, Target};
use super::console::Console;
use super::{Exit, json as reports, pose};
use crate::analysis::{Diagnosis, Observer, Solved, Verdict, solve};
use crate::engine::Answer;
use crate::report::{Report, counted, harmless};
use crate::term::Sources;

const MAX_RELATED_LINES: usize = 3;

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

pub fn run(console: &mut Console, flags: &Flags) -> io::Result<Exit> {
    let (target, max_answers) = (&flags.target, flags.answers);
    let Some((loaded, machine, query)) = pose(console, target)? else { return Ok(Exit::Error) };
    let mut printer = Printer { console, mid_line: false, printed: false };
    let solved = solve(&loaded.program, machine, query, max_answers, &mut printer)?;
    if printer.console.is_json() {
        printer.console.json(&as_json(&solved, &loaded.reports))?;
    } else {
        printer.conclude(&solved)?;
    }
    Ok(match solved.verdict {
        Verdict::True => Exit::True,
        Verdict::False => Exit::False,
        Verdict::Error => Exit::Error,
        Verdict::Wrong => Exit::Wrong,
        Verdict::Unknown => Exit::Unknown,
    })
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

    fn conclude(&mut self, solved: &Solved) -> io::Result<()> {
        self.end_line()?;
        let diagnosis = solved.diagnosis.iter().map(|diagnosis| &diagnosis.report);
        let is_new = |note: &&Report| !solved.diagnosis.iter().any(|it| it.has_said(note));
        for report in diagnosis.chain(solved.notes.iter().filter(is_new)) {
            if std::mem::take(&mut self.printed) {
                writeln!(self.console.out)?;
            }
            self.console.report(&solved.sources, report)?;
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

fn as_json(solved: &Solved, warnings: &[Report]) -> Value {
    let answer = |answer: &Answer| -> Map<_, _> {
        answer.bindings.iter().map(|(name, value)| (name.clone(), json!(value))).collect()
    };
    let notes = warnings.iter().chain(&solved.notes).map(|note| note.one_line(&solved.sources));
    json!({
        "verdict": solved.verdict.name(),
        "answers": solved.answers.iter().map(answer).collect::<Vec<_>>(),
        "constraints": solved.answers.iter().map(|answer| &answer.constraints).collect::<Vec<_>>(),
        "more": solved.may_have_more,
        "output": solved.output,
        "steps": solved.steps,
        "notes": notes.collect::<Vec<_>>(),
        "diagnosis": solved.diagnosis.as_ref().map(|diagnosis| diagnosis_json(&solved.sources, diagnosis)),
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
