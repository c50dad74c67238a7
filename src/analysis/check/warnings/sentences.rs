//! A file as the tokens between its final dots, for clauses that did not load as meant.

use crate::syntax::{Highlight, highlight};
use crate::term::{FileId, SourceFile, Span};

#[derive(Copy, Clone)]
pub struct Token<'a> {
    pub text: &'a str,
    pub kind: Highlight,
    pub span: Span,
    /// How many brackets are open around it.
    pub depth: u32,
}

/// A clause or a directive, whether or not it is one.
pub struct Sentence<'a> {
    /// At least one, without comments and the final dot.
    pub tokens: Vec<Token<'a>>,
    pub dot: Span,
}

impl<'a> Sentence<'a> {
    pub fn first(&self) -> Token<'a> {
        self.tokens[0]
    }

    pub fn span(&self) -> Span {
        Span { start: self.first().span.start, ..self.dot }
    }

    pub fn outermost(&self) -> impl Iterator<Item = &Token<'a>> {
        self.tokens.iter().filter(|token| token.depth == 0)
    }

    /// Whether it is a rule or a directive.
    pub fn has_neck(&self) -> bool {
        self.outermost().any(|token| matches!(token.text, ":-" | "-->" | "=>" | "?-"))
    }

    /// How many tokens its first name takes, with that name's arguments.
    pub fn head_length(&self) -> Option<usize> {
        match self.first().kind {
            Highlight::Atom => Some(1),
            Highlight::Functor => {
                Some(self.tokens.iter().position(|it| it.depth == 0 && it.text == ")")? + 1)
            }
            _ => None,
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = &'a str> {
        let variables = self.tokens.iter().filter(|token| token.kind == Highlight::Variable);
        variables.map(|token| token.text).filter(|name| !name.starts_with('_'))
    }
}

pub fn sentences(id: FileId, file: &SourceFile) -> Vec<Sentence<'_>> {
    let (mut found, mut tokens, mut depth) = (Vec::new(), Vec::new(), 0_u32);
    for (range, kind) in highlight(&file.text) {
        let span = Span { file: id, start: range.start as u32, end: range.end as u32 };
        let text = &file.text[range];
        match (text, kind) {
            (_, Highlight::Comment) => {}
            (".", Highlight::Punctuation) => {
                let (tokens, _) = (std::mem::take(&mut tokens), std::mem::take(&mut depth));
                found.extend((!Vec::is_empty(&tokens)).then_some(Sentence { tokens, dot: span }));
            }
            _ => {
                depth = depth.saturating_sub(matches!(text, ")" | "]" | "}").into());
                tokens.push(Token { text, kind, span, depth });
                depth += u32::from(matches!(text, "(" | "[" | "{"));
            }
        }
    }
    found
}
