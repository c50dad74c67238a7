//! Reading text by its tokens alone, which works on text that is half typed.

use std::ops::Range;

use crate::program::{ModuleId, PredId, Program, Space};
use crate::syntax::{Highlight, highlight_lazily};
use crate::term::{Atom, Functor};

/// The most arguments that `call/N` adds to a closure.
const MAX_EXTRA_ARGUMENTS: u32 = 7;
/// The arguments that a grammar rule adds to a nonterminal.
pub const GRAMMAR_ARGUMENTS: u32 = 2;

#[derive(Copy, Clone)]
pub struct Token<'a> {
    pub text: &'a str,
    pub kind: Highlight,
    pub start: usize,
}

impl<'a> Token<'a> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Highlight::Atom | Highlight::Functor)
    }

    pub fn is_final_dot(&self) -> bool {
        self.text == "." && self.kind == Highlight::Punctuation
    }

    /// Its text without quotes.
    pub fn name(&self) -> &'a str {
        let inner = self.text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        inner.unwrap_or(self.text)
    }

    /// 1 for an opening bracket, -1 for a closing one, and otherwise 0.
    pub fn nesting(&self) -> i32 {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// The tokens of a part of a text, without the comments.
pub fn tokens(text: &str, part: Range<usize>) -> impl Iterator<Item = Token<'_>> {
    let (first, text) = (part.start, &text[part]);
    let code = highlight_lazily(text).filter(|(_, kind)| *kind != Highlight::Comment);
    code.map(move |(at, kind)| Token { start: first + at.start, text: &text[at], kind })
}

/// The bytes of each argument of the name that `tokens` start with.
pub fn arguments(tokens: &[Token]) -> Vec<Range<usize>> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0, None);
    if tokens.first().is_none_or(|name| name.kind != Highlight::Functor) {
        return found;
    }
    for pair in tokens.windows(2) {
        let (end, token) = (pair[0].range().end, pair[1]);
        let level = depth;
        depth += token.nesting();
        if depth == 0 || depth == 1 && token.text == "," {
            found.push(start.take().unwrap_or(end)..end);
        } else if level > 0 {
            start.get_or_insert(token.start);
        }
        if depth == 0 {
            return found;
        }
    }
    let end = tokens[tokens.len() - 1].range().end;
    found.push(start.unwrap_or(end)..end);
    found
}

/// The arity of the predicate that a clause defines, given the tokens from its name on.
pub fn head_arity(clause: &[Token]) -> u32 {
    let is_grammar = clause.iter().any(|token| token.text == "-->");
    arguments(clause).len() as u32 + if is_grammar { GRAMMAR_ARGUMENTS } else { 0 }
}

/// The predicates that a name with `written` arguments may call in a module. A name that is not a
/// predicate as written may be a closure or an operator, so larger arities are tried next.
pub fn candidates(
    program: &Program,
    module: ModuleId,
    (name, written): (Atom, u32),
    in_grammar: bool,
) -> Vec<PredId> {
    let find = |arity| program.lookup(module, Functor { name, arity });
    let nonterminal = in_grammar.then(|| find(written + GRAMMAR_ARGUMENTS)).flatten();
    let mut found: Vec<_> = nonterminal.into_iter().chain(find(written)).collect();
    let is_own = |&pred: &PredId| program.predicate(pred).space == Space::User;
    if !found.iter().any(is_own) && (found.is_empty() || written == 0) {
        let closures = (1..=MAX_EXTRA_ARGUMENTS).filter_map(|extra| find(written + extra));
        found.extend(closures.filter(is_own));
    }
    found
}
