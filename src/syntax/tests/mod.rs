//! Tests of reading, and of writing, which needs the reader to make its terms.

mod corrections;
mod decoding;
mod errors;
mod grammar;
mod properties;
mod reading;
mod writing;

use super::*;
use crate::term::{Heap, Place, Sources, Term, Writer};

#[derive(Default)]
struct Fixture {
    heap: Heap,
    sources: Sources,
    syntax: Syntax,
}

impl Fixture {
    fn goal(&mut self, text: &str) -> Result<Read, SyntaxError> {
        read_goal(&mut self.heap, &mut self.sources, &self.syntax, "query", text)
    }

    fn term(&mut self, text: &str) -> Term {
        self.goal(text).unwrap_or_else(|error| panic!("{text}: {error}")).term
    }

    fn file(&mut self, text: &str) -> Vec<Result<Read, SyntaxError>> {
        let file = self.sources.add("file.pl", text.into(), Place::Program);
        let mut reader = Reader::new(&self.sources, file);
        std::iter::from_fn(|| reader.next(&mut self.heap, &mut self.sources, &self.syntax))
            .collect()
    }

    fn writer(&self) -> Writer<'_> {
        Writer::new(&self.heap, &self.syntax.ops)
    }

    /// The term with its variables named `A`, `B` and so on.
    fn lettered(&self, term: Term, ignore_ops: bool) -> String {
        let variables = self.heap.variables(term);
        let name = |variable: Term| {
            let at = variables.iter().position(|known| known.same(variable))?;
            Some(char::from(b'A' + at as u8).to_string())
        };
        self.writer().ignore_ops(ignore_ops).names(&name).write(term)
    }

    fn canonical(&mut self, text: &str) -> String {
        let term = self.term(text);
        self.lettered(term, true)
    }

    /// The text at a term's origin.
    fn source(&self, term: Term) -> &str {
        self.sources.span(term.origin()).map_or("", |span| self.sources.text(span))
    }
}
