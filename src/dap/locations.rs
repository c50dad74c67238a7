//! Converts between spans and the client's paths, lines and columns. Columns count UTF-16 units.

use std::path::{Path, PathBuf};

use super::protocol::{Location, Source};
use crate::program::Program;
use crate::term::{FileId, Place, Span};

pub struct Locations {
    pub first_line: usize,
    pub first_column: usize,
    /// The paths that the client has used. A file keeps such a name even if it leads through a link.
    named: Vec<PathBuf>,
}

impl Default for Locations {
    fn default() -> Locations {
        Locations { first_line: 1, first_column: 1, named: Vec::new() }
    }
}

/// Where a file of the program is on disk, as a path that is the same for all its names.
fn identity(program: &Program, id: FileId) -> Option<PathBuf> {
    let (file, host) = (program.sources.file(id), &program.host);
    let loaded = host.loaded.iter().find(|it| it.id == id).map(|it| &*it.path);
    let path = loaded.unwrap_or(Path::new(&file.name));
    (file.place == Place::Program).then(|| host.disk.identity(path)).filter(|path| path.is_file())
}

/// The source that was last read from a path.
pub fn file_at(program: &Program, path: &Path) -> Option<FileId> {
    let wanted = Some(program.host.disk.identity(path));
    program.sources.files().map(|(id, _)| id).filter(|&id| identity(program, id) == wanted).last()
}

impl Locations {
    pub fn note_path(&mut self, path: &Path) {
        let path = std::path::absolute(path).ok();
        self.named.extend(path.filter(|path| !self.named.contains(path)));
    }

    /// The offset of a position, unless the file has no such line.
    pub fn offset(
        &self,
        program: &Program,
        id: FileId,
        line: usize,
        column: Option<usize>,
    ) -> Option<u32> {
        let file = program.sources.file(id);
        let line = line.checked_sub(self.first_line).filter(|&line| line < file.line_count())?;
        let (range, mut units) = (file.line_range(line + 1), 0);
        let column = column.unwrap_or(0).saturating_sub(self.first_column);
        let before = file.text[range.clone()].chars().take_while(|c| {
            units += c.len_utf16();
            units <= column
        });
        Some((range.start + before.map(char::len_utf8).sum::<usize>()) as u32)
    }

    pub fn of(&self, program: &Program, span: Span) -> Location {
        let file = program.sources.file(span.file);
        let [(line, column), (end_line, end_column)] = [span.start, span.end].map(|offset| {
            let line = file.line_of(offset);
            let before = &file.text[file.line_range(line).start..offset as usize];
            (line - 1 + self.first_line, before.encode_utf16().count() + self.first_column)
        });
        Location {
            source: Some(self.source(program, span.file)),
            line,
            column,
            end_line,
            end_column,
        }
    }

    /// A text that is in no file, such as the query, gets a reference for the `source` request.
    fn source(&self, program: &Program, id: FileId) -> Source {
        let Some(path) = identity(program, id) else {
            let name = Some(program.sources.file(id).name.clone());
            return Source { name, path: None, source_reference: Some(id.0 + 1) };
        };
        let named = self.named.iter().rfind(|named| program.host.disk.identity(named) == path);
        let path = named.unwrap_or(&path);
        let name = path.file_name().map(|name| name.to_string_lossy().into());
        Source { name, path: Some(path.to_string_lossy().into()), source_reference: None }
    }
}
