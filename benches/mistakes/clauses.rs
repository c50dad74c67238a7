//! Finds the clauses, goals and arguments in a program's text, from its tokens and brackets alone.
//! It shares no code with tsld, so that the planted mistakes are independent of what tsld can
//! repair.

use std::ops::Range;

const SYMBOLS: &str = "+-*/\\^<>=~:.?@#&$";
const CONNECTIVES: [&str; 5] = [",", ";", "->", "*->", "|"];
/// Calls whose bracketed or compound arguments are goals.
const META: [&str; 6] = ["findall", "forall", "bagof", "setof", "aggregate_all", "not"];

/// Indexes into a clause's tokens.
pub type Tokens = Range<usize>;

pub struct Clause<'a> {
    source: &'a str,
    /// Without the final dot.
    pub tokens: Vec<Range<usize>>,
    /// Includes the final dot.
    pub bytes: Range<usize>,
    pub head: Tokens,
    pub is_grammar_rule: bool,
    /// The goals of each conjunction.
    pub runs: Vec<Vec<Tokens>>,
}

fn token_length(rest: &str) -> usize {
    let span =
        |text: &str, fits: &dyn Fn(char) -> bool| text.find(|c| !fits(c)).unwrap_or(text.len());
    let word = |c: char| c.is_alphanumeric() || c == '_';
    let first = rest.chars().next().unwrap_or(' ');
    match first {
        '0' if rest.starts_with("0'") => 3 + usize::from(rest[2..].starts_with(['\\', '\''])),
        '0'..='9' => {
            let whole = span(rest, &word);
            let fraction =
                rest[whole..].strip_prefix('.').filter(|it| it.starts_with(char::is_numeric));
            whole + fraction.map_or(0, |it| 1 + span(it, &word))
        }
        '"' | '\'' | '`' => {
            let mut escaped = false;
            let closes = |c: char| {
                let is_end = c == first && !escaped;
                escaped = c == '\\' && !escaped;
                is_end
            };
            rest[1..].find(closes).map_or(rest.len(), |at| at + 2)
        }
        '[' if rest.starts_with("[]") => 2,
        _ if word(first) => span(rest, &word),
        _ if SYMBOLS.contains(first) => span(rest, &|c| SYMBOLS.contains(c)),
        _ => first.len_utf8(),
    }
}

/// The clauses outside directives and units of tests.
pub fn clauses(source: &str) -> Vec<Clause<'_>> {
    let (mut found, mut tokens, mut at, mut in_tests) =
        (Vec::new(), Vec::<Range<usize>>::new(), 0, false);
    loop {
        let rest = source[at..].trim_start();
        at = source.len() - rest.len();
        let comment = [("%", "\n"), ("/*", "*/")].into_iter().find(|it| rest.starts_with(it.0));
        if rest.is_empty() {
            return found;
        } else if let Some((_, end)) = comment {
            at += rest.find(end).map_or(rest.len(), |it| it + end.len());
            continue;
        }
        let token = at..at + token_length(rest);
        at = token.end;
        if &source[token.clone()] != "." {
            tokens.push(token);
            continue;
        }
        let clause = Clause::new(source, std::mem::take(&mut tokens), at);
        match (clause.word(0), clause.word(1)) {
            (":-", "begin_tests") => in_tests = true,
            (":-", "end_tests") => in_tests = false,
            (":-" | "?-", _) => {}
            _ if in_tests => {}
            _ => found.push(clause),
        }
    }
}

impl<'a> Clause<'a> {
    fn new(source: &'a str, tokens: Vec<Range<usize>>, end: usize) -> Clause<'a> {
        let (count, bytes) = (tokens.len(), tokens[0].start..end);
        let mut clause = Clause {
            source,
            tokens,
            bytes,
            head: 0..count,
            is_grammar_rule: false,
            runs: Vec::new(),
        };
        if let [head, body] = &clause.split(0..count, &[":-", "-->", "=>"])[..] {
            clause.head = head.clone();
            clause.is_grammar_rule = clause.word(head.end) == "-->";
            clause.add_goals(body.clone());
        }
        clause
    }

    pub fn word(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |range| &self.source[range.clone()])
    }

    pub fn range(&self, tokens: &Tokens) -> Range<usize> {
        self.tokens[tokens.start].start..self.tokens[tokens.end - 1].end
    }

    pub fn text(&self, tokens: &Tokens) -> &'a str {
        &self.source[self.range(tokens)]
    }

    /// The token that closes the bracket at `open`.
    fn closing(&self, open: usize) -> usize {
        let mut depth = 0;
        let closes = |&token: &usize| {
            depth += i32::from(["(", "[", "{"].contains(&self.word(token)));
            depth -= i32::from([")", "]", "}"].contains(&self.word(token)));
            depth == 0
        };
        (open..self.tokens.len()).find(closes).unwrap_or(self.tokens.len() - 1)
    }

    /// The parts between those separators that are in no brackets.
    pub fn split(&self, tokens: Tokens, separators: &[&str]) -> Vec<Tokens> {
        let (mut parts, mut start, mut at) = (Vec::new(), tokens.start, tokens.start);
        while at < tokens.end {
            if separators.contains(&self.word(at)) {
                parts.push(start..at);
                start = at + 1;
            }
            at = self.closing(at) + 1;
        }
        parts.push(start..tokens.end);
        parts
    }

    fn add_goals(&mut self, body: Tokens) {
        for arm in self.split(body, &CONNECTIVES[1..]).into_iter().filter(|arm| !arm.is_empty()) {
            let run = self.split(arm, &CONNECTIVES[..1]);
            self.runs.push(run.clone());
            run.into_iter().for_each(|goal| self.add_inner_goals(goal));
        }
    }

    fn add_inner_goals(&mut self, goal: Tokens) {
        match self.word(goal.start) {
            "\\+" => self.add_inner_goals(goal.start + 1..goal.end),
            "(" | "{" if self.closing(goal.start) + 1 == goal.end => {
                self.add_goals(goal.start + 1..goal.end - 1)
            }
            name if META.contains(&name) && self.has_arguments(goal.start) => {
                let arguments = self.arguments(goal.start + 1).into_iter();
                let bracketed: Vec<_> = arguments.filter(|it| self.word(it.start) == "(").collect();
                bracketed.into_iter().for_each(|inner| self.add_inner_goals(inner));
            }
            _ => {}
        }
    }

    /// Whether a token is a name with arguments.
    pub fn has_arguments(&self, token: usize) -> bool {
        self.word(token).starts_with(char::is_lowercase)
            && self.word(token + 1) == "("
            && self.tokens[token].end == self.tokens[token + 1].start
    }

    /// The parts separated by commas and bars inside the bracket at `open`.
    pub fn arguments(&self, open: usize) -> Vec<Tokens> {
        let mut parts = self.split(open + 1..self.closing(open), &[",", "|"]);
        parts.retain(|part| !part.is_empty());
        parts
    }

    pub fn goals(&self) -> impl Iterator<Item = &Tokens> {
        self.runs.iter().flatten().filter(|goal| !goal.is_empty())
    }

    /// The tokens that name the head's predicate and those that goals call, with their arities.
    pub fn calls(&self) -> Vec<(usize, usize)> {
        let call = |goal: &Tokens| {
            let name = goal.start + usize::from(self.word(goal.start) == "\\+");
            match self.has_arguments(name) {
                true => (self.closing(name + 1) + 1 == goal.end)
                    .then(|| (name, self.arguments(name + 1).len())),
                false => (name + 1 == goal.end && self.word(name).starts_with(char::is_lowercase))
                    .then_some((name, 0)),
            }
        };
        std::iter::once(&self.head).chain(self.goals()).filter_map(call).collect()
    }

    pub fn predicate(&self) -> String {
        let arity = if self.has_arguments(0) { self.arguments(1).len() } else { 0 };
        format!("{}/{}", self.word(0), arity + if self.is_grammar_rule { 2 } else { 0 })
    }
}
