//! The text of a written term: as it stands, with its brackets, and changed.

use super::{Store, Written};
use crate::report::Edit;
use crate::term::Span;
use crate::term::chars::{ellipsis, is_word};

/// A longer text is not quoted in a message.
const MAX_QUOTED_BYTES: usize = 160;
const MAX_BRIEF_BYTES: usize = 40;

impl<'a> Written<'a> {
    pub fn text(self) -> &'a str {
        self.span().map_or("_", |span| self.text_at(span))
    }

    /// The text that holds a span of its tree, and the offset of that text in its file.
    fn source(self, span: Span) -> (&'a str, u32) {
        match self.store {
            Store::Site(site) => (site.text(), site.span.start),
            _ => (&self.program.sources.file(span.file).text, 0),
        }
    }

    /// The text at a span inside its clause.
    pub fn text_at(self, span: Span) -> &'a str {
        let (text, base) = self.source(span);
        &text[(span.start - base) as usize..(span.end - base) as usize]
    }

    /// The text before and after a span.
    fn around(self, span: Span) -> (&'a str, &'a str) {
        let (text, base) = self.source(span);
        (&text[..(span.start - base) as usize], &text[(span.end - base) as usize..])
    }

    /// Its span with the round brackets that hold it alone, which its own span leaves out.
    pub fn outer_span(self) -> Option<Span> {
        let mut span = self.span()?;
        loop {
            let (before, after) = self.around(span);
            let opened = before.trim_end().strip_suffix('(');
            let is_group = |before: &&str| !before.ends_with(|c| is_word(c) || c == '\'');
            let Some((outside, rest)) =
                opened.filter(is_group).zip(after.trim_start().strip_prefix(')'))
            else {
                return Some(span);
            };
            span.start -= (before.len() - outside.len()) as u32;
            span.end += (after.len() - rest.len()) as u32;
        }
    }

    pub fn outer_text(self) -> &'a str {
        self.outer_span().map_or("_", |span| self.text_at(span))
    }

    pub fn is_bracketed(self) -> bool {
        self.outer_span() != self.span()
    }

    /// What its first line has before it, and its last line after it.
    pub fn line_around(self) -> Option<(&'a str, &'a str)> {
        let (before, after) = self.around(self.outer_span()?);
        Some((before.rsplit('\n').next()?, after.split('\n').next()?))
    }

    /// Whether it was written with an operator, rather than as a name with arguments.
    pub fn is_operation(self) -> bool {
        let called = self.text().trim_start_matches('\'').strip_prefix(self.name());
        let is_call = called.is_some_and(|rest| rest.trim_start_matches('\'').starts_with('('));
        !self.args().is_empty() && !self.is_list() && !is_call && self.name() != "{}"
    }

    pub fn is_infix(self) -> bool {
        self.functor().is_some_and(|it| it.arity == 2) && self.is_operation()
    }

    /// Its text, if that is short enough for the middle of a sentence.
    pub fn brief(self) -> &'a str {
        let text = self.text();
        if text.len() > MAX_BRIEF_BYTES || text.contains('\n') { ellipsis() } else { text }
    }

    /// Its text, fit to stand beside `=` or a comparison.
    pub fn operand(self) -> String {
        let ops = &self.program.syntax.ops;
        let op = self.functor().and_then(|it| ops.infix(it.name).filter(|_| it.arity == 2));
        match self.is_operation() && op.is_some_and(|op| op.priority >= 700) {
            true => format!("({})", self.text()),
            false => self.text().into(),
        }
    }

    /// Its text between backquotes, for a message.
    pub fn quoted(self) -> String {
        self.edited(&[]).map_or_else(|| "that goal".into(), |text| format!("`{text}`"))
    }

    pub fn replaced_by(self, text: impl Into<String>) -> Option<Edit> {
        Some(Edit::replace(self.span()?, text))
    }

    /// The edit that gives it another name, or another operator between its operands.
    pub fn renamed(self, name: &str) -> Option<Edit> {
        let (whole, mut from) = (self.span()?, 0);
        if let ([left, _], true) = (&self.args()[..], self.is_operation()) {
            from = left.outer_span()?.end.checked_sub(whole.start)? as usize;
        }
        let start = whole.start + (from + self.text().get(from..)?.find(self.name())?) as u32;
        let span = Span { start, end: start + self.name().len() as u32, ..whole };
        let (before, after) = self.around(span);
        let would_join = self.is_infix()
            && !(before.ends_with(' ') && after.starts_with(char::is_whitespace))
            && (name.starts_with(char::is_alphabetic) || after.starts_with('-'));
        Some(Edit::replace(span, if would_join { format!(" {name} ") } else { name.into() }))
    }

    /// Its text and its brackets after edits. `None` if one is not inside it.
    pub fn with_edits(self, edits: &[Edit]) -> Option<String> {
        self.spliced(
            self.outer_span()?,
            edits.iter().map(|edit| (edit.span, &*edit.text)).collect(),
        )
    }

    /// Its text on one line, with other text for some of its parts. `None` if that is too long to
    /// quote, or if a part was not written inside it.
    pub fn edited(self, edits: &[(Written, &str)]) -> Option<String> {
        let whole = self.span().filter(|span| span.range().len() <= MAX_QUOTED_BYTES)?;
        let spans = edits.iter().map(|&(part, new)| Some((part.span()?, new)));
        let text = self.spliced(whole, spans.collect::<Option<_>>()?)?;
        Some(text.lines().map(str::trim).collect::<Vec<_>>().join(" "))
    }

    fn spliced(self, whole: Span, mut parts: Vec<(Span, &str)>) -> Option<String> {
        let mut text = self.text_at(whole).to_string();
        parts.sort();
        let mut end = whole.end;
        for (span, new) in parts.into_iter().rev() {
            (whole.contains(span) && span.end <= end).then_some(())?;
            let start = (span.start - whole.start) as usize;
            text.replace_range(start..start + span.range().len(), new);
            end = span.start;
        }
        Some(text)
    }
}
