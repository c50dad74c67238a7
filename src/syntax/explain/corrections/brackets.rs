//! The corrections that balance a clause's brackets with one edit.

use super::Correction;
use crate::syntax::explain::BrokenClause;
use crate::syntax::lexer::{Kind, Token};

/// A clause with more tokens than this has too many places for a bracket.
const MAX_TOKENS: usize = 400;
const MAX_NAME_CHARS: usize = 30;

fn partner(kind: Kind) -> &'static str {
    match kind {
        Kind::Open => ")",
        Kind::OpenList => "]",
        Kind::OpenCurly => "}",
        Kind::Close => "(",
        Kind::CloseList => "[",
        _ => "{",
    }
}

impl BrokenClause<'_> {
    pub(super) fn bracket_corrections(&self) -> Vec<Correction> {
        let mut tokens: Vec<_> = self.before.iter().copied().chain(self.rest()).collect();
        // A clause may have lost its dot along with its last bracket.
        let lacks_dot = self.starts_clause(self.token)
            && self.previous().is_some_and(|it| it.kind != Kind::Comma);
        if lacks_dot || self.token.kind == Kind::EndOfText {
            tokens.truncate(self.before.len());
        }
        let (mut open, mut stray): (Vec<Token>, _) = (Vec::new(), None);
        for &token in &tokens {
            if token.kind.opens() {
                open.push(token);
            } else if token.kind.closes()
                && open.pop_if(|it| partner(it.kind) == self.word(token)).is_none()
            {
                stray = Some(token);
                break;
            }
        }
        if tokens.len() > MAX_TOKENS || open.is_empty() && stray.is_none() {
            return Vec::new();
        }
        let mut corrections = Vec::new();
        let ends_term = |it: &&Token| {
            !it.kind.opens() && !matches!(it.kind, Kind::Comma | Kind::Bar | Kind::End)
        };
        if let Some(&last) = tokens.iter().rfind(ends_term).filter(|_| stray.is_none()) {
            let closers: String = open.iter().rev().map(|it| partner(it.kind)).collect();
            let dot = if tokens.last().is_some_and(|it| it.kind == Kind::End) { "" } else { "." };
            corrections.push(self.put_after(last, &(closers + dot)));
        }
        if let Some(&unclosed) = open.last() {
            let closer = partner(unclosed.kind);
            for pair in tokens
                .windows(2)
                .filter(|pair| pair[0].start > unclosed.start && ends_term(&&pair[0]))
            {
                let parts =
                    matches!(pair[1].kind, Kind::Comma | Kind::Bar) || pair[1].kind.closes();
                if parts
                    || self.is_neck(pair[1])
                    || matches!(self.word(pair[1]), ";" | "->" | "=" | "is" | "<" | ">")
                {
                    corrections.push(self.put_after(pair[0], closer));
                }
            }
            corrections.extend(
                (unclosed.kind == Kind::OpenList).then(|| self.put_after(unclosed, closer)),
            );
            corrections.extend(stray.map(|stray| self.replace(stray.range(), closer)));
            corrections
                .extend(stray.map(|stray| self.replace(unclosed.range(), partner(stray.kind))));
            corrections.extend(
                (self.token.kind == Kind::End).then(|| self.replace(self.token.range(), ",")),
            );
        }
        // A bracket may have been typed twice, and any closing bracket may be the extra one.
        for pair in tokens.windows(2) {
            let is_surplus = match stray {
                Some(stray) => {
                    pair[1].kind == stray.kind && (pair[1] == stray || pair[1].start < stray.start)
                }
                None => false,
            };
            corrections.extend(
                (is_surplus || pair[1].kind.opens() && pair[0].kind == pair[1].kind)
                    .then(|| self.remove(pair[1])),
            );
        }
        if let Some(stray) = stray {
            let opener = partner(stray.kind);
            // Without its bracket, a name runs into its first argument.
            let names = tokens.iter().filter(|it| it.kind == Kind::Name && it.start < stray.start);
            for name in names.filter(|&&name| stray.kind == Kind::Close && self.is_name(name)) {
                let word = self.word(*name);
                for (at, _) in word.char_indices().skip(1).take(MAX_NAME_CHARS) {
                    let message = format!("put `(` after `{}`", &word[..at]);
                    corrections.push(Correction::new(
                        message,
                        name.start + at..name.start + at,
                        opener,
                    ));
                }
            }
            for pair in tokens.windows(2).take_while(|pair| pair[1].start <= stray.start) {
                let at = pair[1].start;
                if pair[0].kind.opens()
                    || pair[0].kind == Kind::Comma
                    || self.is_neck(pair[0])
                    || matches!(self.word(pair[0]), "is" | "=")
                {
                    corrections.push(Correction::new(
                        format!("put `{opener}` before `{}`", self.show(pair[1])),
                        at..at,
                        opener,
                    ));
                } else if self.is_name(pair[0]) && pair[1] == self.token {
                    corrections.push(Correction::new(
                        format!("put `{opener}` after `{}`", self.show(pair[0])),
                        pair[0].end..at,
                        opener,
                    ));
                }
            }
        }
        corrections
    }
}
