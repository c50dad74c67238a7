//! Typical type mistakes, planted in the text of a program one at a time.

use std::ops::{Range, RangeInclusive};

/// A program with one mistake.
pub struct Mutant {
    pub kind: &'static str,
    pub text: String,
    /// The lines of the clause that has it.
    pub lines: RangeInclusive<u64>,
}

/// Replacements of ranges of tokens.
type Edit = Vec<(Range<usize>, String)>;
/// The mistake of one kind at a token of a clause, if it applies there.
type Plant = fn(&Clause, usize) -> Option<Edit>;

pub const KINDS: [(&str, Plant); 9] = [
    ("`[H,T]` for `[H\\|T]`", comma_for_bar),
    ("`[T\\|H]` for `[H\\|T]`", head_and_tail_swapped),
    ("`H\\|T` without brackets", bar_without_brackets),
    ("`=` for `is`, or an unevaluated argument", unevaluated),
    ("lower-case variable", lower_case),
    ("element for a list, or the reverse", wrong_nesting),
    ("swapped arguments", swapped_arguments),
    ("`0` for `[]`, or `[]` for a number, in a fact", constant_of_another_type),
    ("string for an atom", string_for_atom),
];

pub struct Clause<'a> {
    source: &'a str,
    tokens: &'a [Range<usize>],
}

/// Enough of a reader for the examples, which quote nothing and have only `%` comments.
fn tokens(source: &str) -> Vec<Range<usize>> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_sign = |c: char| "+-*/\\^<>=~:.?@#&$".contains(c);
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let length = match first {
            '%' => rest.find('\n'),
            _ if is_word(first) => rest.find(|c| !is_word(c)),
            _ if is_sign(first) => rest.find(|c| !is_sign(c)),
            _ => Some(first.len_utf8()),
        };
        let end = at + length.unwrap_or(rest.len());
        found.extend((first != '%' && !first.is_whitespace()).then_some(at..end));
        at = end;
    }
    found
}

/// Every mistake of every kind that applies to a program's clauses.
pub fn mutants(source: &str) -> Vec<Mutant> {
    let (all, mut mutants) = (tokens(source), Vec::new());
    let line = |at: usize| source[..at].matches('\n').count() as u64 + 1;
    for tokens in all.split_inclusive(|token| &source[token.clone()] == ".") {
        let clause = Clause { source, tokens };
        if matches!(clause.token(0), ":-" | "?-") {
            continue;
        }
        let lines = line(tokens[0].start)..=line(tokens[tokens.len() - 1].end);
        for (kind, plant) in KINDS {
            for edit in (0..tokens.len()).filter_map(|at| plant(&clause, at)) {
                let mut text = source.to_string();
                for (range, new) in edit.into_iter().rev() {
                    text.replace_range(clause.bytes(range), &new);
                }
                mutants.push(Mutant { kind, text, lines: lines.clone() });
            }
        }
    }
    mutants
}

impl Clause<'_> {
    fn token(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &self.source[token.clone()])
    }

    fn bytes(&self, range: Range<usize>) -> Range<usize> {
        self.tokens[range.start].start..self.tokens[range.end - 1].end
    }

    fn text(&self, range: Range<usize>) -> &str {
        &self.source[self.bytes(range)]
    }

    fn is_variable(&self, at: usize) -> bool {
        self.token(at).starts_with(char::is_uppercase)
    }

    fn neck(&self) -> Option<usize> {
        (0..self.tokens.len()).find(|&at| matches!(self.token(at), ":-" | "-->"))
    }

    /// How many brackets are open before a token.
    fn depth(&self, at: usize) -> usize {
        let count =
            |signs: [&str; 2]| (0..at).filter(|&it| signs.contains(&self.token(it))).count();
        count(["(", "["]) - count([")", "]"])
    }

    /// The argument, element or goal that starts at a token.
    fn item(&self, start: usize) -> Range<usize> {
        let ends = |&at: &usize| {
            matches!(self.token(at), "," | "|" | ")" | "]" | ".")
                && self.depth(at) == self.depth(start)
        };
        start..(start..self.tokens.len()).find(ends).unwrap_or(start)
    }

    /// The argument of a call in the body that starts at a token.
    fn call_argument(&self, at: usize) -> Option<Range<usize>> {
        let starts =
            at > self.neck()? && self.depth(at) == 1 && matches!(self.token(at - 1), "(" | ",");
        let open = (0..at).rfind(|&it| self.depth(it) == 0).filter(|_| starts)?;
        let is_call = self.token(open) == "(" && self.item(open - 1).end == self.item(open).end;
        let is_whole_goal = matches!(self.token(self.item(open).end - 1), ")");
        (is_call && is_whole_goal).then(|| self.item(at))
    }

    /// The head and tail of the `[H|T]` that opens at a token.
    fn cell(&self, at: usize) -> Option<[Range<usize>; 2]> {
        let head = (self.token(at) == "[").then(|| self.item(at + 1))?;
        let tail = (self.token(head.end) == "|").then(|| self.item(head.end + 1))?;
        Some([head, tail])
    }
}

fn one(at: usize, new: impl Into<String>) -> Edit {
    vec![(at..at + 1, new.into())]
}

fn comma_for_bar(clause: &Clause, at: usize) -> Option<Edit> {
    (clause.token(at) == "|").then(|| one(at, ","))
}

fn exchange(clause: &Clause, [first, second]: [Range<usize>; 2]) -> Edit {
    let texts = [second.clone(), first.clone()].map(|range| clause.text(range).to_string());
    [first, second].into_iter().zip(texts).collect()
}

fn head_and_tail_swapped(clause: &Clause, at: usize) -> Option<Edit> {
    Some(exchange(clause, clause.cell(at)?))
}

fn bar_without_brackets(clause: &Clause, at: usize) -> Option<Edit> {
    let [_, tail] = clause.cell(at)?;
    Some([one(at, ""), one(tail.end, "")].concat())
}

/// At `is`, it becomes `=`. At the variable before it, the expression takes that one's later places.
fn unevaluated(clause: &Clause, at: usize) -> Option<Edit> {
    if clause.token(at) == "is" {
        return Some(one(at, "="));
    }
    let goal = (clause.token(at + 1) == "is").then(|| clause.item(at))?;
    let same = |&other: &usize| clause.token(other) == clause.token(at);
    let uses: Vec<_> = (goal.end..clause.tokens.len()).filter(same).collect();
    (!uses.is_empty() && !(0..at).any(|other| same(&other))).then_some(())?;
    let expression = clause.text(at + 2..goal.end);
    let dropped = (at..goal.end + 1, String::new());
    Some([dropped].into_iter().chain(uses.into_iter().flat_map(|it| one(it, expression))).collect())
}

fn lower_case(clause: &Clause, at: usize) -> Option<Edit> {
    clause.is_variable(at).then(|| one(at, clause.token(at).to_lowercase()))
}

fn wrong_nesting(clause: &Clause, at: usize) -> Option<Edit> {
    let argument = clause.call_argument(at)?;
    match argument.len() {
        1 if clause.is_variable(at) => Some(one(at, format!("[{}]", clause.token(at)))),
        3 if clause.token(at) == "[" => Some(vec![(argument, clause.token(at + 1).into())]),
        _ => None,
    }
}

fn swapped_arguments(clause: &Clause, at: usize) -> Option<Edit> {
    let first = clause.call_argument(at).filter(|first| clause.token(first.end) == ",")?;
    let second = clause.item(first.end + 1);
    Some(exchange(clause, [first, second]))
}

fn constant_of_another_type(clause: &Clause, at: usize) -> Option<Edit> {
    match clause.token(at) {
        _ if clause.neck().is_some() => None,
        "[" if clause.token(at + 1) == "]" => Some(vec![(at..at + 2, "0".into())]),
        token => token.parse::<u64>().is_ok().then(|| one(at, "[]")),
    }
}

fn string_for_atom(clause: &Clause, at: usize) -> Option<Edit> {
    let is_atom = clause.token(at).starts_with(char::is_lowercase) && clause.token(at + 1) != "(";
    (is_atom && clause.depth(at) > 0).then(|| one(at, format!("\"{}\"", clause.token(at))))
}
