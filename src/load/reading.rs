//! Reading a file one term at a time, within the memory limit and past its syntax errors.

use super::Loader;
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::positions::comments;
use crate::syntax::{SyntaxError, clause_length};
use crate::term::{FileId, Span, Term};
use crate::types::Mode;

/// After this many, what is left of a file is probably no Prolog.
const MAX_SYNTAX_ERRORS: usize = 100;
/// A byte of text takes about this many, with the places of its terms.
const BYTES_PER_TEXT_BYTE: usize = 3;

impl Loader {
    /// The memory that loading may yet take.
    pub(super) fn room(&self) -> usize {
        let taken = self.loaded.program.bytes() + self.heap.bytes();
        self.settings.max_memory.saturating_sub(taken + BYTES_PER_TEXT_BYTE * self.text_bytes)
    }

    /// Takes the next term of the innermost file, and says whether there was one.
    pub(super) fn read_term(&mut self) -> bool {
        let (module, room) = (self.module(), self.room());
        let (reported, program) = (self.loaded.reports.len(), &mut self.loaded.program);
        let Some(file) = self.open.last_mut() else { return false };
        if self.is_full || file.syntax_errors == MAX_SYNTAX_ERRORS {
            return false;
        }
        let (id, start) = (file.id, file.reader.position());
        file.reader.room = room;
        program.note_region(id, start as u32, module);
        let (sources, syntax) = program.sources_and_syntax(module);
        let next = file.reader.next(&mut self.heap, sources, syntax);
        if let Some(Ok(read)) = &next {
            file.last_term = read.span;
        }
        let (end, is_full) = (file.reader.position(), file.reader.room == 0);
        match next {
            None => return false,
            Some(Err(error)) if is_full => self.stop_for_memory(error.span),
            Some(Ok(read)) if read.term.same(Term::named("end_of_file")) => return false,
            Some(Ok(read)) => self.take(read),
            Some(Err(_)) if self.is_skipping() => {}
            Some(Err(error)) => self.syntax_error(error, start),
        }
        let in_this_file = |report: &Report| report.span().is_some_and(|span| span.file == id);
        let mut reports = self.loaded.reports[reported..].iter();
        if reports.any(|report| report.severity == Severity::Error && in_this_file(report))
            && !is_full
        {
            let file = self.loaded.program.sources.file(id).clone();
            self.note_unread_names(&file.text[start..end]);
        }

        true
    }

    fn stop_for_memory(&mut self, span: Span) {
        let limit = crate::engine::Limit::Memory(self.settings.max_memory);
        let message = format!("loading reached {limit}, so the rest is not read");
        self.note_gap(message.clone(), super::GapExtent::Everything);
        self.report(Report::new(Severity::Error, ReportKind::LoadError, message).at(span, ""));
        self.loaded.lacking.push(limit.to_string());
        self.is_full = true;
    }

    /// Reports an error in the clause that starts at a byte.
    fn syntax_error(&mut self, error: SyntaxError, start: usize) {
        let (span, source) =
            (error.span, self.loaded.program.sources.file(error.span.file).clone());
        self.report(self.with_correction(error.into(), span.file, start));
        let Some(open) = self.open.last_mut() else { return };
        if start >= open.lost_until {
            open.lost_until = start + clause_length(&source.text[start..]).unwrap_or(0);
        }
        open.syntax_errors += 1;
        if open.syntax_errors == MAX_SYNTAX_ERRORS {
            let message = format!(
                "the rest of {} is not read, after {MAX_SYNTAX_ERRORS} syntax errors",
                source.name
            );
            self.report(Report::new(Severity::Error, ReportKind::LoadError, message).at(span, ""));
            self.loaded.lacking.push(source.name.clone());
        }
    }

    /// Whether Prolog would lose a clause along with a broken one before it. If so, that is told.
    pub(super) fn is_lost(&mut self, clause: Span) -> bool {
        let lost = self.purpose != super::Purpose::Check
            && self.open.last().is_some_and(|file| (clause.start as usize) < file.lost_until);
        if lost
            && let Some(error) =
                self.loaded.reports.iter_mut().rfind(|it| it.kind == ReportKind::SyntaxError)
        {
            let line = self.loaded.program.sources.line(clause);
            let lost = match error.notes.pop() {
                Some(_) => format!("the clauses up to line {line} are"),
                None => format!("the clause on line {line} is"),
            };
            error.notes.push(format!("Prolog reads on to the next dot, so {lost} lost too"));
        }
        lost
    }

    /// Obeys the first comment such as `% tsld: types lenient`.
    pub(super) fn read_mode_comment(&mut self, file: FileId) {
        let source = self.loaded.program.sources.file(file).clone();
        if self.loaded.mode.is_some() || !source.text.contains("tsld:") {
            return;
        }
        for range in comments(&source.text) {
            let text = source.text[range.clone()].trim_matches(['%', '/', '*', ' ', '\t', '\n']);
            let mut words = text.strip_prefix("tsld:").unwrap_or_default().split_whitespace();
            if words.next() != Some("types") {
                continue;
            }
            let wanted = words.next().map(|word| word.trim_end_matches(['.', ',', ';', ':']));
            let modes = [Mode::Strict, Mode::Lenient, Mode::Off];
            self.loaded.mode = modes.into_iter().find(|mode| Some(mode.name()) == wanted);
            if self.loaded.mode.is_none() {
                let message =
                    "this comment sets no mode: after `types` comes strict, lenient or off";
                let span = Span { file, start: range.start as u32, end: range.end as u32 };
                self.report(
                    Report::new(Severity::Warning, ReportKind::Directive, message).at(span, ""),
                );
            }
            return;
        }
    }
}
