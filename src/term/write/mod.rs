//! Terms as text, as SWI-Prolog writes them, or shortened to fit a screen.

mod printer;

use super::chars::ellipsis;
use super::{Addr, Heap, Op, Ops, Term, TooLarge};
use printer::{Detail, Printer};

const MAX_BYTES: usize = 64 << 20;

/// The byte range that a subterm covers in the output, and the subterm itself, not dereferenced.
type Part = (std::ops::Range<usize>, Term);

/// Writes terms. The default options are those of `writeq/1`.
#[derive(Copy, Clone)]
pub struct Writer<'a> {
    heap: &'a Heap,
    ops: &'a Ops,
    quoted: bool,
    ignore_ops: bool,
    braces: bool,
    number_vars: bool,
    spaced: bool,
    spaced_relations: bool,
    priority: u16,
    names: Option<&'a dyn Fn(Term) -> Option<String>>,
    max_chars: Option<usize>,
    /// The compounds that are shown however deep or far they lie.
    kept: &'a [Addr],
}

impl<'a> Writer<'a> {
    pub fn new(heap: &'a Heap, ops: &'a Ops) -> Writer<'a> {
        Writer {
            heap,
            ops,
            quoted: true,
            ignore_ops: false,
            braces: true,
            number_vars: true,
            spaced: false,
            spaced_relations: false,
            priority: Op::MAX,
            names: None,
            max_chars: None,
            kept: &[],
        }
    }

    pub fn quoted(self, quoted: bool) -> Self {
        Writer { quoted, ..self }
    }

    pub fn ignore_ops(self, ignore_ops: bool) -> Self {
        Writer { ignore_ops, ..self }
    }

    /// Whether `{}(a)` is written `{a}`.
    pub fn braces(self, braces: bool) -> Self {
        Writer { braces, ..self }
    }

    /// Whether `'$VAR'(0)` is written `A`.
    pub fn number_vars(self, number_vars: bool) -> Self {
        Writer { number_vars, ..self }
    }

    /// Whether a space follows each comma.
    pub fn spaced(self, spaced: bool) -> Self {
        Writer { spaced, ..self }
    }

    /// Writes goals as people do: `spaced`, and with spaces around operators such as `=`, `<` and
    /// `;`.
    pub fn for_people(self, spaced: bool) -> Self {
        Writer { spaced, spaced_relations: spaced, ..self }
    }

    /// A term of a higher priority is put in brackets.
    pub fn priority(self, priority: u16) -> Self {
        Writer { priority, ..self }
    }

    /// Sets the function that names each dereferenced variable. If it returns `None`, the variable
    /// is written like `_123`.
    pub fn names(self, names: &'a dyn Fn(Term) -> Option<String>) -> Self {
        Writer { names: Some(names), ..self }
    }

    /// Puts `…` for the deepest and furthest parts of a term until it fits in `max_chars`. The
    /// cost depends on `max_chars`, not on the term.
    pub fn elide(self, max_chars: usize) -> Self {
        Writer { max_chars: Some(max_chars.min(MAX_BYTES)), ..self }
    }

    /// The text of a term, cut with `…` after 64 MB.
    pub fn write(&self, term: Term) -> String {
        self.write_or_truncate(term).unwrap_or_else(|cut| cut + ellipsis())
    }

    /// The text of a term, or an error if it exceeds 64 MB.
    pub fn try_write(&self, term: Term) -> Result<String, TooLarge> {
        self.write_or_truncate(term).map_err(|_| TooLarge)
    }

    /// The whole text of a term, unless it is longer than `max_chars`.
    pub fn write_if_fits(&self, term: Term, max_chars: usize) -> Option<String> {
        self.print_within(term, Detail::ALL, max_chars)
    }

    fn print_within(&self, term: Term, detail: Detail, max_chars: usize) -> Option<String> {
        let text = self.print(term, detail, max_chars.saturating_mul(4)).ok()?;
        (text.chars().count() <= max_chars).then_some(text)
    }

    /// Like `write`, but the room that `elide` leaves is used to show the compounds at the first of
    /// these addresses. Each must come after those that contain it.
    pub fn write_keeping(&self, term: Term, kept: &[Addr]) -> String {
        let Some((max_chars, (text, detail))) =
            self.max_chars.and_then(|most| Some((most, self.fit(term, most)?)))
        else {
            return self.write(term);
        };
        let attempt =
            |count| Writer { kept: &kept[..count], ..*self }.print_within(term, detail, max_chars);
        largest(kept.len() + 1, attempt).unwrap_or(text)
    }

    /// The same text as `write`, with each subterm that it shows, in preorder.
    pub fn write_parts(&self, term: Term) -> (String, Vec<Part>) {
        let detail = self.max_chars.map_or(Some(Detail::ALL), |most| Some(self.fit(term, most)?.1));
        let mut parts = Vec::new();
        match detail.map(|it| Printer::new(self, it, Some(&mut parts)).print(term, MAX_BYTES)) {
            Some(Ok(text)) => (text, parts),
            _ => (self.write(term), Vec::new()),
        }
    }

    fn write_or_truncate(&self, term: Term) -> Result<String, String> {
        match self.max_chars {
            Some(max_chars) => Ok(self.fit(term, max_chars).map_or(ellipsis().into(), |it| it.0)),
            None => self.print(term, Detail::ALL, MAX_BYTES),
        }
    }

    fn fit(&self, term: Term, max_chars: usize) -> Option<(String, Detail)> {
        let attempt = |detail| Some((self.print_within(term, detail, max_chars)?, detail));
        let by_depth =
            |depth| attempt(Detail { depth, items: depth + 3, chars: 32.max(2 * depth) });
        let by_chars = |chars| attempt(Detail { depth: 1, items: 1, chars });
        by_depth(max_chars)
            .or_else(|| largest(max_chars, by_depth))
            .or_else(|| largest(max_chars, by_chars))
    }

    /// The text, or as much as was written when it passed `max_bytes`.
    fn print(&self, term: Term, detail: Detail, max_bytes: usize) -> Result<String, String> {
        Printer::new(self, detail, None).print(term, max_bytes)
    }
}

/// Finds by bisection the largest `n` below `limit` for which `attempt` succeeds, and returns that
/// result.
fn largest<T>(limit: usize, attempt: impl Fn(usize) -> Option<T>) -> Option<T> {
    let (mut low, mut high, mut best) = (0, limit, None);
    while low + 1 < high {
        let middle = low.midpoint(high);
        match attempt(middle) {
            Some(text) => (low, best) = (middle, Some(text)),
            None => high = middle,
        }
    }
    best
}
