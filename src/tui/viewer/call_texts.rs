//! Calls and their results in words, kept as the steps' are.

use super::{Line, MAX_CACHED_ROWS, ROW_WIDTH, Viewer};
use crate::tree::{Call, NodeId};

impl Viewer {
    /// A call as it was made.
    pub fn goal_text(&mut self, call: Call) -> &str {
        self.goal_text_at(call, call.0)
    }

    /// A call as it stood at one of its results.
    pub fn goal_text_at(&mut self, call: Call, at: NodeId) -> &str {
        &self.call_text(call, at)[0]
    }

    /// What a result bound, or nothing.
    pub fn result_text(&mut self, call: Call, exit: NodeId) -> &str {
        &self.call_text(call, exit)[1]
    }

    fn call_text(&mut self, call: Call, at: NodeId) -> &[String; 2] {
        if self.call_texts.len() > MAX_CACHED_ROWS {
            self.call_texts.clear();
            self.call_variables.clear();
        }
        self.call_texts.entry((call, at)).or_insert_with(|| {
            let variables = self
                .call_variables
                .entry(call)
                .or_insert_with(|| self.debugger.run.goal_variables(call));
            let bound = self.debugger.run.bindings_at(variables, at, ROW_WIDTH).into_iter();
            let bound = bound.map(|(name, value)| format!("{name} = {}", value.text));
            let bound = bound.collect::<Vec<_>>().join(", ");
            [self.debugger.run.goal_text(call, at, ROW_WIDTH), bound]
        })
    }

    /// Writes the texts of some rows in the order of time, which moves the heap least.
    pub fn write_calls(&mut self, lines: impl IntoIterator<Item = Line>) {
        let mut wanted = self.unwritten(lines);
        wanted.sort_unstable_by_key(|&(_, at)| at);
        wanted.into_iter().for_each(|(call, at)| _ = self.call_text(call, at));
    }

    /// The texts that some rows need and that are not written yet.
    pub fn unwritten(&self, lines: impl IntoIterator<Item = Line>) -> Vec<(Call, NodeId)> {
        let rows = self.call_rows();
        let texts = lines.into_iter().filter_map(|line| Some((line.call()?, rows.result(line))));
        let texts = texts.flat_map(|(call, exit)| [Some(call.0), exit].map(|at| Some((call, at?))));
        texts.flatten().filter(|key| !self.call_texts.contains_key(key)).collect()
    }
}
