//! A query's result as text: output and answers as they come, then the reports and the verdict.

use std::io::{self, IsTerminal, Write};

use crate::analysis::solve::Untyped;
use crate::analysis::{Observer, Solved, Verdict};
use crate::cli::console::Console;
use crate::engine::Answer;
use crate::report::{Report, ReportKind, counted, harmless};

/// So much is shown of what Prolog prints, where that is not what the run printed.
const MAX_PROLOG_LINES: usize = 40;

/// Prints output and answers as they come, unless JSON is to hold them.
pub struct Printer<'a, 'b> {
    pub console: &'a mut Console<'b>,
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
        if self.console.is_json() || answer.is_plain_true() {
            return Ok(());
        }
        self.end_line()?;
        self.printed = true;
        self.console.line(&answer.to_string())
    }

    fn has_input_at_hand(&self) -> bool {
        !io::stdin().is_terminal()
    }

    fn input(&mut self) -> Option<String> {
        let mut line = Vec::new();
        let read = io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut line);
        read.is_ok_and(|bytes| bytes > 0)
            .then(|| String::from_utf8_lossy(&line).replace("\r\n", "\n"))
    }
}

impl<'a, 'b> Printer<'a, 'b> {
    pub fn new(console: &'a mut Console<'b>) -> Printer<'a, 'b> {
        Printer { console, mid_line: false, printed: false }
    }

    fn end_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.mid_line) { writeln!(self.console.out) } else { Ok(()) }
    }

    /// Parts what follows from the answers and the output.
    fn leave_room(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.printed) { writeln!(self.console.out) } else { Ok(()) }
    }

    fn print_untyped(&mut self, prolog: &Untyped, own_output: &str) -> io::Result<()> {
        self.console.strong_line("Prolog gives:", 6)?;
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
        lines.extend(prolog.lacked_input.then(|| "given no more input than was typed".into()));
        lines.iter().try_for_each(|line| self.console.line(&format!("  {line}")))?;
        self.console.line("")
    }

    pub fn conclude(&mut self, solved: &Solved) -> io::Result<()> {
        self.end_line()?;
        for report in reports_of(solved) {
            self.leave_room()?;
            self.console.report(&solved.sources, report)?;
        }
        if let Some(prolog) = &solved.prolog {
            self.leave_room()?;
            self.print_untyped(prolog, &solved.output)?;
        }
        if let Some(diagnosis) = &solved.prolog_diagnosis {
            self.leave_room()?;
            self.console
                .strong_line("In Prolog, which goes on where strict mode refused a step:", 6)?;
            self.console.report(&solved.sources, &diagnosis.report)?;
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
        let stopped = note.kind == ReportKind::Stopped
            && found().any(|it| matches!(it.report.kind, ReportKind::Loop | ReportKind::Limit));
        stopped || found().any(|it| it.has_said(note))
    };
    let notes = solved.notes.iter().filter(|note| !is_said(note));
    let mut reports: Vec<_> = found().map(|it| &it.report).chain(notes).collect();
    if solved.prolog.is_some() && !found().any(|it| it.is_refusal) {
        reports.sort_by_key(|report| report.kind != ReportKind::DiffersFromProlog);
    }
    reports
}
