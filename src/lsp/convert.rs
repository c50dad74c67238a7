//! From the workspace's data to the protocol's, for one client.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::protocol::{self, Position, Range};
use super::uri;
use crate::report::Severity;
use crate::term::SourceFile;
use crate::workspace::{Description, Location, Problem, Replacement, Symbol, SymbolKind};

/// What the client can do, and the files that it has open.
#[derive(Clone, Default)]
pub struct Client {
    pub capabilities: Arc<Value>,
    pub open: BTreeMap<PathBuf, OpenFile>,
}

#[derive(Clone)]
pub struct OpenFile {
    /// As the client spells it.
    pub uri: String,
    pub version: Option<i64>,
    pub has_crlf: bool,
}

pub fn utf16_length(text: &str) -> u32 {
    text.chars().map(char::len_utf16).sum::<usize>() as u32
}

fn position(source: &SourceFile, offset: usize) -> Position {
    let line = source.line_of(offset as u32);
    let before = source.text.get(source.line_range(line).start..offset).unwrap_or_default();
    Position { line: line as u32 - 1, character: utf16_length(before) }
}

/// The byte at a position. One beyond the end of its line, or of the text, means that end.
pub fn offset(source: &SourceFile, Position { line, character }: Position) -> usize {
    if line as usize >= source.line_of(source.text.len() as u32) {
        return source.text.len();
    }
    let (line, mut units) = (source.line_range(line as usize + 1), 0);
    let found = source.text[line.clone()].char_indices().find(|(_, it)| {
        units += it.len_utf16();
        units > character as usize
    });
    found.map_or(line.end, |(at, _)| line.start + at)
}

pub fn bytes(source: &SourceFile, range: Range) -> std::ops::Range<usize> {
    let (start, end) = (offset(source, range.start), offset(source, range.end));
    start.min(end)..start.max(end)
}

pub fn range(Location { source, range, .. }: &Location) -> Range {
    Range { start: position(source, range.start), end: position(source, range.end) }
}

/// A block of Markdown that shows a text as it is.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

impl Client {
    /// Whether the capability at a JSON pointer is true.
    pub fn supports(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer) == Some(&Value::Bool(true))
    }

    pub fn uri(&self, path: &Path) -> String {
        self.open.get(path).map_or_else(|| uri::from_path(path), |file| file.uri.clone())
    }

    pub fn location(&self, location: &Location) -> protocol::Location {
        protocol::Location { uri: self.uri(&location.path), range: range(location) }
    }

    pub fn diagnostic(&self, problem: &Problem) -> protocol::Diagnostic {
        let related = |(location, message): &(Location, String)| protocol::RelatedInformation {
            location: self.location(location),
            message: message.clone(),
        };
        protocol::Diagnostic {
            range: range(&problem.location),
            severity: match problem.severity {
                Severity::Error => 1,
                Severity::Warning => 2,
                Severity::Note => 3,
            },
            code: problem.kind.name(),
            source: "tsld",
            message: problem.message.clone(),
            related_information: problem.related.iter().map(related).collect(),
        }
    }

    pub fn edit(&self, replacements: &[Replacement]) -> protocol::WorkspaceEdit {
        let mut changes = BTreeMap::<_, Vec<_>>::new();
        for Replacement { location, text } in replacements {
            let has_crlf = self.open.get(&location.path).is_some_and(|file| file.has_crlf);
            let new_text = if has_crlf { text.replace('\n', "\r\n") } else { text.clone() };
            let edit = protocol::TextEdit { range: range(location), new_text };
            changes.entry(self.uri(&location.path)).or_default().push(edit);
        }
        protocol::WorkspaceEdit { changes }
    }

    pub fn symbols(&self, symbols: Vec<Symbol>) -> Value {
        let convert = |symbol: Symbol| protocol::SymbolInformation {
            name: symbol.name,
            kind: match symbol.kind {
                SymbolKind::Predicate => 12,
                SymbolKind::Test => 6,
            },
            location: self.location(&symbol.location),
            container_name: symbol.container,
        };
        protocol::json(symbols.into_iter().map(convert).collect::<Vec<_>>())
    }

    pub fn hover_text(&self, description: &Description) -> protocol::MarkupContent {
        let formats = self.capabilities.pointer("/textDocument/hover/contentFormat");
        let has_markdown = formats
            .and_then(Value::as_array)
            .is_some_and(|all| all.iter().any(|it| it == "markdown"));
        let parts = [("prolog", &description.signature), ("text", &description.documentation)];
        let show = |(language, text): (&str, &String)| match has_markdown {
            true => fenced(language, text),
            false => text.clone(),
        };
        let shown: Vec<_> = parts.into_iter().filter(|it| !it.1.is_empty()).map(show).collect();
        let kind = if has_markdown { "markdown" } else { "plaintext" };
        protocol::MarkupContent { kind, value: shown.join("\n\n") }
    }
}
