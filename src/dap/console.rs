//! The client's console: the run's output and answers, the goals that the user types, and input.

use super::protocol::{Arguments, Body, THREAD, ValueDetails};
use super::session::{REPORT_WIDTH, State};
use super::wire::Client;
use super::{Adapter, Reply, launched, required};
use crate::debugger::Debugger;
use crate::engine::io::Channel;
use crate::tree::NodeId;

const MAX_ANSWERS: usize = 10;

/// How much of a run is in the console. Steps that are replayed print nothing again.
#[derive(Default)]
pub struct Printed {
    /// The piece of the transcript that was printed last, and how many of its bytes.
    piece: usize,
    bytes: usize,
    is_in_line: bool,
    pub answers: usize,
    remarks: usize,
    notes: usize,
}

impl Printed {
    /// Prints what is new up to the cursor.
    pub fn catch_up(&mut self, debugger: &mut Debugger, client: &mut Client) {
        while let Some(&answer) = debugger.answers().get(self.answers) {
            self.print_output(debugger, answer, client);
            let start = if std::mem::take(&mut self.is_in_line) { "\n" } else { "" };
            client.print("stdout", format!("{start}{}\n", debugger.run.answer(answer, None)));
            self.answers += 1;
        }
        self.print_output(debugger, debugger.furthest(), client);
        let (remarks, machine) = (debugger.remarks(), &debugger.run.machine);
        for note in remarks.iter().skip(self.remarks).chain(&machine.io.notes[self.notes..]) {
            client.print(
                "console",
                note.render(&machine.program.sources, false, REPORT_WIDTH) + "\n",
            );
        }
        (self.remarks, self.notes) = (self.remarks.max(remarks.len()), machine.io.notes.len());
    }

    fn print_output(&mut self, debugger: &Debugger, until: NodeId, client: &mut Client) {
        let pieces = debugger.run.machine.io.transcript_at(debugger.run.tree().clock(until));
        for (piece, (channel, whole)) in pieces.enumerate().skip(self.piece) {
            let start = if piece == self.piece { self.bytes } else { 0 };
            let Some(text) = whole.get(start..).filter(|text| !text.is_empty()) else { continue };
            (self.piece, self.bytes, self.is_in_line) = (piece, whole.len(), !text.ends_with('\n'));
            match channel {
                Channel::Output => client.print("stdout", text),
                Channel::Error => client.print("stderr", text),
                // The console shows what was typed already.
                Channel::Typed => {}
            }
        }
    }
}

fn result(result: String) -> Reply {
    Ok(Some(Body::Evaluated { result, details: ValueDetails::default() }))
}

impl Adapter {
    pub(super) fn evaluate(&mut self, arguments: Arguments) -> Reply {
        let (line, context) = (required(arguments.expression, "expression")?, arguments.context);
        let (session, text) = (launched(&mut self.session)?, line.trim());
        let is_typed = context.as_deref().is_none_or(|context| context == "repl");
        if is_typed && session.state == State::Reading {
            match text.trim_end_matches('.') {
                "end_of_file" => session.stepper.debugger.run.machine.io.input_ended = true,
                _ => session.stepper.debugger.give_input(&line),
            }
            session.resume();
            let body = Body::Continued { thread_id: THREAD, all_threads_continued: true };
            self.client.queue("continued", Some(body));
            return result(String::new());
        }
        let frame = session.frame(arguments.frame_id)?;
        if let Some(item) = session.stepper.debugger.variable(frame, text.trim_end_matches('.')) {
            let variable = session.handles.variable(item);
            return Ok(Some(Body::Evaluated { result: variable.value, details: variable.details }));
        } else if context.as_deref() == Some("hover") {
            return Err("this is no variable of the frame".into());
        }
        let found = session.stepper.debugger.evaluate(frame, text, MAX_ANSWERS, &self.budget);
        if is_typed && !found.output.is_empty() {
            let end = if found.output.ends_with('\n') { "" } else { "\n" };
            self.client.print("stdout", found.output + end);
        }
        let mut lines = found.answers;
        match found.error {
            Some(error) if lines.is_empty() => return Err(error),
            Some(error) => lines.push(error),
            None if lines.is_empty() => lines.push("false".into()),
            None => lines.extend(found.has_more.then(|| "there may be more answers".into())),
        }
        result(lines.join(" ;\n"))
    }
}
