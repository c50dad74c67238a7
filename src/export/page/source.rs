//! The program as a page lists it: lines of tokens, with a way from a span to its tokens.

use std::ops::Range;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{SourceLine, TokenRange};
use crate::export::chars::visible;
use crate::export::user_steps::UserStep;
use crate::syntax::{Highlight, highlight_lazily};
use crate::term::{FileId, Place, SourceFile, Span};
use crate::tree::Run;

/// Of a larger program, a page lists only the clauses that its steps use.
const MAX_WHOLE_BYTES: usize = 60_000;
/// A browser takes a noticeable time to lay out more tokens than this.
const MAX_TOKENS: usize = 30_000;
const MAX_LINE_BYTES: usize = 1000;

#[derive(Default)]
pub(super) struct Listing {
    pub lines: Vec<SourceLine>,
    /// Where each token starts, in the order of the listing.
    starts: Vec<(FileId, usize)>,
}

impl Listing {
    pub fn new(run: &Run, steps: &[UserStep]) -> Listing {
        let (program, sources) = (&run.machine.program, &run.machine.program.sources);
        let files: Vec<_> = sources.files().filter(|(_, it)| it.place == Place::Program).collect();
        let is_whole = files.iter().map(|(_, it)| it.text.len()).sum::<usize>() <= MAX_WHOLE_BYTES;
        let used: FxHashSet<_> =
            steps.iter().filter_map(|step| run.tree().node(step.node).clause()).collect();
        let (mut numbers, mut used_lines) = (FxHashMap::default(), FxHashSet::default());
        for (id, clause) in program.written() {
            let (Some(span), Some(number)) = (clause.span, clause.number) else { continue };
            let (file, first) = (sources.file(span.file), sources.line(span));
            numbers.entry((span.file, first)).or_insert(number);
            if used.contains(&id) {
                used_lines.extend((first..=file.line_of(span.end)).map(|line| (span.file, line)));
            }
        }
        let mut listing = Listing::default();
        for (id, file) in files {
            let is_listed = |line: &usize| is_whole || used_lines.contains(&(id, *line));
            let lines: Vec<_> = (1..=file.line_count()).filter(is_listed).collect();
            if !lines.is_empty() {
                listing.add_file(id, file, &lines, &numbers);
            }
        }
        listing
    }

    fn add_file(
        &mut self,
        id: FileId,
        file: &SourceFile,
        lines: &[usize],
        numbers: &FxHashMap<(FileId, usize), u32>,
    ) {
        // The folders would tell the page's readers about its author's machine.
        let name = Path::new(&file.name).file_name().unwrap_or_default().to_string_lossy();
        self.lines.push(SourceLine { number: 0, clause: None, tokens: Vec::new() });
        self.add_token((id, 0), "", &name);
        let mut tokens = highlight_lazily(&file.text).peekable();
        for &number in lines {
            if self.starts.len() >= MAX_TOKENS {
                return;
            }
            let clause = numbers.get(&(id, number)).copied();
            self.lines.push(SourceLine { number, clause, tokens: Vec::new() });
            let Range { start: mut at, end } = file.line_range(number);
            let limit = at + MAX_LINE_BYTES;
            while at < end.min(limit) {
                while tokens.next_if(|(token, _)| token.end <= at).is_some() {}
                let (until, class) = match tokens.peek() {
                    Some((token, kind)) if token.start <= at => (token.end, class_of(*kind)),
                    Some((token, _)) => (token.start, ""),
                    None => (end, ""),
                };
                let is_end = |&until: &usize| file.text.is_char_boundary(until);
                let until = (until.min(end).min(limit)..end).find(is_end).unwrap_or(end);
                self.add_token((id, at), class, &file.text[at..until]);
                at = until;
            }
            if at < end {
                self.add_token((id, at), "comment", "…");
            }
        }
    }

    fn add_token(&mut self, start: (FileId, usize), class: &'static str, text: &str) {
        let pieces: Vec<_> = text.split('\t').map(visible).collect();
        self.starts.push(start);
        if let Some(line) = self.lines.last_mut() {
            line.tokens.push((class, pieces.join("\t")));
        }
    }

    /// The listed tokens of a span, if it has any.
    pub fn tokens_of(&self, span: Span) -> Option<TokenRange> {
        let Range { start, end } = span.range();
        // A file's name is listed at its offset 0 too, before its first token.
        let first = self.starts.partition_point(|&it| it <= (span.file, start)).checked_sub(1)?;
        let last = self.starts.partition_point(|&it| it < (span.file, end)).checked_sub(1)?;
        (self.starts[first] == (span.file, start) && first <= last).then_some((first, last))
    }
}

fn class_of(kind: Highlight) -> &'static str {
    match kind {
        Highlight::Comment => "comment",
        Highlight::Variable => "variable",
        Highlight::Number | Highlight::String => "literal",
        Highlight::Operator => "operator",
        Highlight::Atom | Highlight::Functor | Highlight::Punctuation => "",
    }
}
