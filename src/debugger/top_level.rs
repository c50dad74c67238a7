//! The queries before this one: what they said, and the program as they left it.

use super::{Debugger, tail};
use crate::analysis::Verdict;
use crate::analysis::run::Earlier;
use crate::engine::io::Channel;
use crate::program::Program;
use crate::report::counted;
use crate::term::grouped;

/// How many of an earlier query's answers are kept, and how much of its output.
const MAX_ANSWERS_KEPT: usize = 50;
const MAX_OUTPUT_KEPT: usize = 1 << 16;

/// A line of the history of queries.
pub enum Said {
    Query(String),
    /// With its number.
    Answer(usize, Vec<String>),
    Ending(String),
}

#[derive(Default)]
pub struct TopLevel {
    pub earlier: Vec<Said>,
    /// What they printed and were told.
    pub output: Vec<(Channel, String)>,
    /// The queries that have run since the program was loaded or reset.
    pub queries: Vec<Earlier>,
    /// The program as they left it.
    pub program: Option<Program>,
    asserted: bool,
}

impl TopLevel {
    /// Takes in a query that another is to follow. It counts as far as it has shown, rewound or not.
    pub fn retire(&mut self, mut debugger: Debugger) {
        debugger.go_to(debugger.furthest());
        if debugger.tally().steps == 0 {
            return;
        }
        self.earlier.push(Said::Query(debugger.query_line()));
        let (answers, verdict) =
            (debugger.answers().to_vec(), debugger.judgement().map(|it| it.verdict));
        for (at, &answer) in answers.iter().enumerate().take(MAX_ANSWERS_KEPT) {
            self.earlier.push(Said::Answer(at + 1, debugger.answer_parts(answer)));
        }
        self.earlier.extend(match answers.len() {
            0 => Some(Said::Ending(verdict.map_or("not finished", Verdict::name).into())),
            1..=MAX_ANSWERS_KEPT => None,
            all => Some(Said::Ending(format!(
                "{} in all",
                counted(grouped(&all.to_string(), 3, ','), "answer")
            ))),
        });
        self.keep_output(&debugger);
        self.asserted = self.has_changed_database(&debugger);
        let machine = &debugger.run.machine;
        self.queries.push(Earlier {
            query: debugger.run.query.text.clone(),
            settings: machine.settings,
            input: machine.io.input.clone(),
            reach: debugger.reach(),
        });
        self.program = Some(debugger.into_program());
    }

    fn keep_output(&mut self, debugger: &Debugger) {
        let (mut left, start) = (MAX_OUTPUT_KEPT, self.output.len());
        for (channel, text) in debugger.transcript().rev() {
            self.output.push((channel, tail(text, left).into()));
            left = left.saturating_sub(text.len());
            if left == 0 {
                break;
            }
        }
        self.output[start..].reverse();
        self.output.retain(|(_, text)| !text.is_empty());
        if self.output.last().is_some_and(|(_, text)| !text.ends_with('\n')) {
            self.output.push((Channel::Output, "\n".into()));
        }
    }

    pub fn has_asserted(&self) -> bool {
        self.asserted
    }

    /// Whether the next query would see other clauses than those that were loaded.
    pub fn has_changed_database(&self, debugger: &Debugger) -> bool {
        self.asserted || debugger.has_changed_database()
    }

    /// Goes back to the program as it was loaded, and says whether a change is lost by that.
    pub fn forget_changes(&mut self) -> bool {
        (self.program, self.queries) = (None, Vec::new());
        std::mem::take(&mut self.asserted)
    }
}
