//! The first difference between an expected term and an actual one: where it is, and in words.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::TestResult;
use crate::report::counted;
use crate::term::chars::visible;
use crate::term::{Heap, Origin, Term, View, atoms};

/// No deeper difference is looked for, since each level compares all that is below it.
const MAX_DEPTH: usize = 500;
const LABEL_WIDTH: usize = "expected  ".len();

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Difference {
    /// The bytes that differ, in the text of what was expected and of what was got.
    pub expected: Range<usize>,
    pub got: Range<usize>,
    pub words: String,
}

impl Difference {
    /// Marks the first parts of two texts that differ.
    pub fn between(expected: &str, got: &str, words: String) -> Option<Difference> {
        let same = expected.char_indices().zip(got.chars()).take_while(|((_, a), b)| a == b);
        let same = same.last().map_or(0, |((at, c), _)| at + c.len_utf8());
        let is_word = |c: char| c.is_alphanumeric() || "_.".contains(c);
        let inside = [expected, got].iter().any(|text| text[same..].starts_with(is_word));
        let start = if inside { expected[..same].trim_end_matches(is_word).len() } else { same };
        let [expected_at, got_at] = [expected, got].map(|text| part_at(text, start));
        (expected != got).then_some(Difference { expected: expected_at, got: got_at, words })
    }
}

/// The subterm that starts at or just after an offset, or else the bracket that is there.
fn part_at(text: &str, offset: usize) -> Range<usize> {
    let start = text.len() - text[offset..].trim_start_matches([',', ' ', ';']).len();
    let (mut depth, mut quote) = (0, None);
    let ends = |c: char| {
        match (c, quote) {
            (_, Some(open)) => quote = quote.filter(|_| c != open),
            ('"' | '\'', _) => quote = Some(c),
            ('(' | '[' | '{', _) => depth += 1,
            (')' | ']' | '}', _) if depth > 0 => depth -= 1,
            (')' | ']' | '}' | ',' | '|' | ';', _) => return depth == 0,
            _ => {}
        }
        false
    };
    let rest = &text[start..];
    let length = rest[..rest.find(ends).unwrap_or(rest.len())].trim_end().len();
    start..start + length.max(rest.chars().next().map_or(0, char::len_utf8))
}

/// The first difference in words, and the origins of the actual term there, innermost first.
pub fn first(
    heap: &Heap,
    expected: Term,
    got: Term,
    write: &dyn Fn(Term) -> String,
) -> (String, Vec<Origin>) {
    let (mut expected, mut got) = (heap.deref(expected), heap.deref(got));
    let mut origins = Vec::new();
    let words = loop {
        origins.push(got.origin());
        if origins.len() > MAX_DEPTH {
            break of_values(heap, expected, got, write);
        }
        let ((wanted, end), (found, got_end)) = (heap.list_items(expected), heap.list_items(got));
        if end.same(Term::NIL) && got_end.same(Term::NIL) {
            let at = wanted.iter().zip(&found).take_while(|(a, b)| heap.variant(**a, **b)).count();
            let cell =
                (0..at).try_fold(got, |cell, _| Some(heap.unpack::<2>(cell, atoms::CONS)?[1]));
            origins.extend(cell.map(|cell| heap.deref(cell).origin()));
            match of_sequences(heap, &wanted, &found, "element", write) {
                Some(words) => break words,
                None if at == wanted.len() => break String::new(),
                None => (expected, got) = (heap.deref(wanted[at]), heap.deref(found[at])),
            }
            continue;
        }
        let pairs = heap.args(expected).iter().zip(heap.args(got));
        let alike = heap.functor(expected) == heap.functor(got);
        match pairs.filter(|_| alike).find(|(a, b)| !heap.variant(**a, **b)) {
            Some((&a, &b)) => (expected, got) = (heap.deref(a), heap.deref(b)),
            None => break of_values(heap, expected, got, write),
        }
    };
    origins.reverse();
    (words, origins)
}

/// How two sequences differ as wholes; `None` if it is best told by their first unequal members.
pub fn of_sequences(
    heap: &Heap,
    wanted: &[Term],
    found: &[Term],
    noun: &str,
    write: &dyn Fn(Term) -> String,
) -> Option<String> {
    let at = wanted.iter().zip(found).take_while(|(a, b)| heap.variant(**a, **b)).count();
    let is_within = |short: &[Term], long: &[Term]| {
        let mut long = long.iter();
        short.iter().all(|&item| long.any(|&other| heap.variant(item, other)))
    };
    let sorted = |items: &[Term]| {
        let mut items = items.to_vec();
        items.sort_by(|&left, &right| heap.compare(left, right));
        items
    };
    let others = |count: usize| match count {
        0 => String::new(),
        _ => format!(", with {}", counted(count, &format!("other {noun}"))),
    };
    let gap = wanted.len().abs_diff(found.len()).saturating_sub(1);
    if found.len() < wanted.len() && is_within(found, wanted) {
        Some(format!("`{}` is missing{}", write(wanted[at]), others(gap)))
    } else if found.len() > wanted.len() && is_within(wanted, found) {
        let again = found[..at].iter().any(|&earlier| heap.variant(earlier, found[at]));
        let what = if again { "comes again" } else { "should not be there" };
        Some(format!("`{}` {what}{}", write(found[at]), others(gap)))
    } else if found.len() != wanted.len() {
        Some(format!("{} in place of {}", counted(found.len(), noun), wanted.len()))
    } else {
        (at < found.len() && is_within(&sorted(found), &sorted(wanted)))
            .then(|| format!("the same {noun}s, in another order"))
    }
}

fn of_values(heap: &Heap, expected: Term, got: Term, write: &dyn Fn(Term) -> String) -> String {
    let kind = |term| match heap.view(term) {
        View::Var(_) => "a variable",
        View::Atom(atoms::NIL) | View::Compound(atoms::CONS, _) => "a list",
        View::Atom(_) => "an atom",
        View::Int(_) | View::BigInt => "an integer",
        View::Float(_) => "a float",
        View::Rational => "a fraction",
        View::String(_) => "a string",
        View::Compound(..) => "a compound term",
    };
    let (wanted, found) = (write(expected), write(got));
    match (kind(expected), kind(got)) {
        ("a variable", "a variable") => "other variables are shared".into(),
        (_, "a variable") => format!("no value, where `{wanted}` was expected"),
        (one, other) if one == other => format!("`{found}`, where `{wanted}` was expected"),
        (one, other) => format!("`{found}` is {other}, where {one} was expected"),
    }
}

impl TestResult {
    /// The expected value above the actual one, with the first difference marked, in `width`
    /// columns.
    pub fn comparison(&self, width: usize) -> Vec<String> {
        let room = width.saturating_sub(LABEL_WIDTH).max(20);
        let difference = self.difference.as_ref();
        let ranges = difference.map_or([0..0, 0..0], |it| [it.expected.clone(), it.got.clone()]);
        let (mut lines, dots) = (Vec::new(), "...");
        let texts = [("expected", &self.expected), ("got", &self.got)];
        let longest = texts.iter().filter_map(|(_, text)| Some(text.as_ref()?.width())).max();
        let shared = ranges[0].start.min(ranges[1].start);
        for ((label, text), range) in texts.into_iter().zip(ranges) {
            let Some(text) = text else { continue };
            let before = &text[..shared];
            let far = longest > Some(room) && before.width() > room / 2;
            let from =
                before.char_indices().rev().nth(room / 4).filter(|_| far).map_or(0, |it| it.0);
            let lead = format!(
                "{}{}",
                if from > 0 { dots } else { "" },
                visible(&text[from..range.start])
            );
            let mut line = format!("{lead}{}", visible(&text[range.start..]));
            if line.width() > room {
                let mut used = 0;
                let fits = |c: &char| {
                    used += unicode_width::UnicodeWidthChar::width(*c).unwrap_or(0);
                    used + dots.len() <= room
                };
                line = line.chars().take_while(fits).collect::<String>() + dots;
            }
            lines.push(format!("{label:LABEL_WIDTH$}{line}"));
            let Some(Difference { words, .. }) = difference.filter(|_| label == "got") else {
                continue;
            };
            let marks = visible(&text[range]).width().min(room.saturating_sub(lead.width())).max(1);
            let marks = format!("{}{}", " ".repeat(LABEL_WIDTH + lead.width()), "^".repeat(marks));
            match marks.len() + 1 + words.width() <= width {
                true => lines.push(format!("{marks} {words}").trim_end().into()),
                false => lines.extend([marks, format!("{:LABEL_WIDTH$}{words}", "")]),
            }
        }
        lines
    }
}
