//! The ways to read terms: from a file, a query, an atom's text, or a program's input.

use std::ops::Range;
use std::sync::Arc;

use super::explain::{Explanation, TextKind, explain};
use super::lexer::{Bad, Kind, Lexer};
use super::parser::{Parser, Problem, Stacks};
use super::with_line_feeds;
use crate::term::{FileId, Heap, Ops, Place, SourceFile, Sources, Span, Term};

/// What a program can change about the way that it is read.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub ops: Ops,
    pub double_quotes: DoubleQuotes,
    pub back_quotes: DoubleQuotes,
}

impl Default for Syntax {
    fn default() -> Syntax {
        let (double_quotes, back_quotes) = (DoubleQuotes::String, DoubleQuotes::Codes);
        Syntax { ops: Ops::default(), double_quotes, back_quotes }
    }
}

/// What `"text"` stands for.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum DoubleQuotes {
    String,
    Codes,
    Chars,
    Atom,
}

impl DoubleQuotes {
    /// The meaning of a value of the flag `double_quotes`.
    pub fn from_name(name: &str) -> Option<DoubleQuotes> {
        let all = [Self::String, Self::Codes, Self::Chars, Self::Atom];
        all.into_iter().find(|meaning| meaning.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["string", "codes", "chars", "atom"][self as usize]
    }
}

/// A clause or a goal, in which every subterm has an origin.
#[derive(Clone, Debug)]
pub struct Read {
    pub term: Term,
    /// Every variable but `_`, in order of first occurrence.
    pub variables: Vec<(String, Term)>,
    /// From the first token to the dot, if there is one.
    pub span: Span,
    /// The unsupported constructs that were parsed only to be reported: "quasi-quotations".
    pub unsupported: Vec<(Span, &'static str)>,
}

#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl SyntaxError {
    fn new(file: FileId, Explanation { range, message, help, .. }: Explanation) -> SyntaxError {
        let span = Span { file, start: range.start as u32, end: range.end as u32 };
        SyntaxError { span, message, help }
    }
}

/// Reads a file one clause at a time, so that a directive can change how the rest is read.
pub struct Reader {
    source: Arc<SourceFile>,
    file: FileId,
    at: usize,
    stacks: Stacks,
    /// The memory that the next clause may take. It becomes 0 if that was too little.
    pub room: usize,
}

impl Reader {
    pub fn new(sources: &Sources, file: FileId) -> Reader {
        let source = Arc::clone(sources.file(file));
        Reader { source, file, at: 0, stacks: Stacks::default(), room: usize::MAX }
    }

    /// The byte at which reading goes on.
    pub fn position(&self) -> usize {
        self.at
    }

    pub fn skip_rest(&mut self) {
        self.at = self.source.text.len();
    }

    /// The next clause. After an error, reading goes on with the clause that follows.
    pub fn next(
        &mut self,
        heap: &mut Heap,
        sources: &mut Sources,
        syntax: &Syntax,
    ) -> Option<Result<Read, SyntaxError>> {
        let text = &self.source.text;
        let parser = Parser::new(text, self.at, heap, syntax, &mut self.stacks);
        let first = parser.first_token();
        if first.kind == Kind::EndOfText {
            return None;
        }
        Some(
            match parser.with_origins(sources, self.file).with_memory_limit(self.room).clause(true)
            {
                Ok(read) => {
                    self.at = read.span.end as usize;
                    Ok(read)
                }
                Err(failure) if failure.problem == Problem::TooLarge => {
                    (self.at, self.room) = (text.len(), 0);
                    let span =
                        Span { file: self.file, start: first.start as u32, end: first.end as u32 };
                    Err(SyntaxError {
                        span,
                        message: "this clause is too large".into(),
                        help: None,
                    })
                }
                Err(failure) => {
                    let explanation =
                        explain(text, first.start, *failure, &syntax.ops, TextKind::File);
                    self.at = explanation.resume;
                    Err(SyntaxError::new(self.file, explanation))
                }
            },
        )
    }
}

/// Reads a query, with or without `?-` and the final dot. Its text is added to the sources.
pub fn read_goal(
    heap: &mut Heap,
    sources: &mut Sources,
    syntax: &Syntax,
    name: &str,
    text: &str,
) -> Result<Read, SyntaxError> {
    read_sharing(heap, sources, syntax, (name, text), &[])
}

/// Reads two texts, each given as `(name, text)`, in which a variable's name means one variable.
/// The `variables` of the second are those of both.
pub fn read_pair(
    heap: &mut Heap,
    sources: &mut Sources,
    syntax: &Syntax,
    left: (&str, &str),
    right: (&str, &str),
) -> Result<(Read, Read), SyntaxError> {
    let left = read_sharing(heap, sources, syntax, left, &[])?;
    let right = read_sharing(heap, sources, syntax, right, &left.variables)?;
    Ok((left, right))
}

fn read_sharing(
    heap: &mut Heap,
    sources: &mut Sources,
    syntax: &Syntax,
    (name, text): (&str, &str),
    variables: &[(String, Term)],
) -> Result<Read, SyntaxError> {
    let text = &with_line_feeds(text);
    let file = sources.add(name, text.clone(), Place::Query);
    let first = Lexer::new(text, 0).token().start;
    let start = first + if text[first..].starts_with("?-") { 2 } else { 0 };
    let read = Parser::new(text, start, heap, syntax, &mut Stacks::default())
        .with_origins(sources, file)
        .with_variables(variables)
        .clause(false)
        .map_err(|failure| explain(text, start, *failure, &syntax.ops, TextKind::Term))
        .map_err(|explanation| SyntaxError::new(file, explanation))?;
    let extra = Lexer::new(text, read.span.end as usize).token();
    if extra.kind == Kind::EndOfText {
        return Ok(read);
    }
    Err(SyntaxError {
        span: Span { file, start: extra.start as u32, end: extra.end as u32 },
        message: "there is more text after the final dot".into(),
        help: Some("join goals with commas, as in `a, b.`".into()),
    })
}

/// A term read from text that is not a source file. It has no origins.
#[derive(Clone, Debug)]
pub struct TextTerm {
    pub term: Term,
    pub variables: Vec<(String, Term)>,
}

#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("{message}")]
pub struct TextError {
    pub range: Range<usize>,
    pub message: String,
    /// The argument of the `syntax_error/1` that a built-in throws, such as `operator_expected`.
    pub reason: &'static str,
}

/// Reads the first term of a text, with or without a dot, as `term_to_atom/2` does.
pub fn read_text(heap: &mut Heap, syntax: &Syntax, text: &str) -> Result<TextTerm, TextError> {
    if Lexer::new(text, 0).token().kind == Kind::EndOfText {
        return Ok(TextTerm { term: Term::named("end_of_file"), variables: Vec::new() });
    }
    match Parser::new(text, 0, heap, syntax, &mut Stacks::default()).clause(false) {
        Ok(Read { term, variables, .. }) => Ok(TextTerm { term, variables }),
        Err(failure) => {
            let Explanation { range, message, .. } =
                explain(text, 0, *failure, &syntax.ops, TextKind::Term);
            Err(TextError { range, message, reason: failure.reason() })
        }
    }
}

/// The length in bytes of the first clause in a buffer, including its dot; `None` if the dot has
/// not arrived yet.
pub fn clause_length(buffer: &str) -> Option<usize> {
    let mut lexer = Lexer::new(buffer, 0);
    loop {
        let token = lexer.token();
        match token.kind {
            Kind::EndOfText | Kind::Bad(Bad::OpenQuote) => return None,
            Kind::End => return Some(token.end),
            _ => {}
        }
    }
}

/// What the front of a text holds.
#[derive(Clone, Debug)]
pub enum Front {
    /// A clause, well formed or not, and its length in bytes including the dot.
    Clause { read: Result<TextTerm, TextError>, length: usize },
    /// Nothing that ends in a dot.
    Unfinished,
}

/// Reads one clause from the front of a text.
pub fn read_front(heap: &mut Heap, syntax: &Syntax, text: &str) -> Front {
    match clause_length(text) {
        Some(length) => Front::Clause { read: read_text(heap, syntax, &text[..length]), length },
        None => Front::Unfinished,
    }
}
