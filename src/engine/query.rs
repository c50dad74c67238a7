//! A query as the user typed it, and its answers as text.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Machine, expand_functions};
use crate::program::{ModuleId, is_control};
use crate::syntax::{SyntaxError, read_goal, read_text};
use crate::term::{Heap, Span, Term, View, variable_name};

/// A goal on a machine's heap.
#[derive(Clone, Debug)]
pub struct Query {
    /// Without `?-` and the final dot.
    pub text: String,
    pub span: Span,
    pub goal: Term,
    pub variables: Vec<(String, Term)>,
}

impl Query {
    /// The variables that an answer shows: those whose names do not start with `_`.
    pub fn shown_variables(&self) -> impl Iterator<Item = &(String, Term)> {
        self.variables.iter().filter(|(name, _)| !name.starts_with('_'))
    }
}

/// The values of a query's variables.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Each variable that does not start with `_`, and its value as `writeq/1` prints it.
    pub bindings: Vec<(String, String)>,
    /// The goals that the answer still depends on, such as `dif(X, a)` and `X in 1..4`.
    pub constraints: Vec<String>,
}

impl Answer {
    /// Whether it binds and constrains nothing.
    pub(crate) fn is_plain_true(&self) -> bool {
        self.constraints.is_empty() && self.bindings.iter().all(|(name, value)| name == value)
    }
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let bound = self.bindings.iter().filter(|(name, value)| name != value);
        let bound = bound.map(|(name, value)| format!("{name} = {value}"));
        let parts: Vec<_> = bound.chain(self.constraints.iter().cloned()).collect();
        f.write_str(&if parts.is_empty() { "true".into() } else { parts.join(", ") })
    }
}

impl Machine {
    /// Reads a query onto the heap. Its text is added to the sources, so that errors can point into
    /// it.
    pub fn read_query(&mut self, text: &str) -> Result<Query, SyntaxError> {
        let program = &mut self.program;
        // The operators of a module count if the query cannot be read without them.
        let reads = |&module: &ModuleId| {
            read_text(
                &mut Heap::default(),
                program.syntax_of(module),
                text.trim_start().trim_start_matches("?-"),
            )
            .is_ok()
        };
        let modules = program.modules().map(|(id, _)| id).filter(|_| program.has_own_modules());
        let module = { modules }.find(reads).unwrap_or(ModuleId::USER);
        let (sources, syntax) = program.sources_and_syntax(module);
        let read = read_goal(&mut self.heap, sources, syntax, "query", text)?;
        if let Some(&(span, what)) = read.unsupported.first() {
            return Err(SyntaxError {
                span,
                message: format!("{what} are not supported"),
                help: None,
            });
        }
        program.load_all_mentioned(&self.heap, read.term);
        program.import_for_query(&self.heap, read.term);
        program.note_query(&self.heap, read.term);
        let span = program.sources.span(read.term.origin()).unwrap_or(read.span);
        let text = program.sources.text(span).to_string();
        let (_, goal) =
            expand_functions(program, &mut self.heap, program.query_module, (None, read.term));
        Ok(Query { text, span, goal, variables: read.variables })
    }

    /// The current values of the query's variables. With a `width`, they are written with spaces
    /// and truncated to it.
    pub fn answer(&mut self, query: &Query, width: Option<usize>) -> Answer {
        let before = self.snapshot();
        let goals = self.residual_goals(query.goal);
        let goals = self.described(&goals).unwrap_or(goals);
        let answer = self.written_answer(query, &goals, width);
        self.rollback_to(before);
        answer
    }

    /// The answer as text, with these goals as its constraints.
    pub fn written_answer(&self, query: &Query, goals: &[Term], width: Option<usize>) -> Answer {
        let mut names = FxHashMap::default();
        for (name, var) in query.variables.iter().rev().filter(|(_, var)| self.heap.is_var(*var)) {
            names.insert(self.heap.deref(*var).addr(), name.clone());
        }
        let (names, unnamed) = (RefCell::new(names), std::cell::Cell::new(0));
        let fresh = || loop {
            let name = format!("_{}", variable_name(unnamed.replace(unnamed.get() + 1)));
            if query.variables.iter().all(|(taken, _)| *taken != name) {
                return name;
            }
        };
        let name =
            |var: Term| Some(names.borrow_mut().entry(var.addr()).or_insert_with(fresh).clone());
        let write = |term| match width {
            Some(width) => self.writer().names(&name).for_people(true).elide(width).write(term),
            None => self.writer().names(&name).write(term),
        };
        let shown = query.shown_variables();
        let bindings = shown.map(|(name, var)| (name.clone(), write(*var))).collect();
        let goal = |&goal: &Term| match self.heap.view(goal) {
            View::Compound(name, &[left, right])
                if matches!(name.name(), "dif" | "freeze" | "when") =>
            {
                let [left, right] = [left, right].map(|arg| match self.heap.functor(arg) {
                    Some(functor) if is_control(functor) && functor.arity == 2 => {
                        format!("({})", write(arg))
                    }
                    _ => write(arg),
                });
                format!("{}({left}, {right})", name.name())
            }
            _ => write(goal),
        };
        Answer { bindings, constraints: goals.iter().map(goal).collect() }
    }
}
