//! Finds where the next clause starts after a syntax error.

use super::foreign::lookalike;
use crate::syntax::lexer::{Bad, Kind, Lexer, Token, line_length};

/// Whether a token starts with a quote that should have been closed on the same line. Quoted text
/// may span lines, but then its first line does not look like the end of a goal, and punctuation
/// follows its closing quote.
pub(super) fn is_open_quote(text: &str, token: Token) -> bool {
    let runs_on = || {
        let Some((line, _)) = text[token.range()].split_once('\n') else { return false };
        let ends_goal = line.trim_end().trim_end_matches([',', '.', ';']).ends_with([')', ']']);
        ends_goal || !text[token.end..].trim_start().starts_with([',', ')', ']', '.'])
    };
    token.kind == Kind::Bad(Bad::OpenQuote) || token.kind.is_quoted() && runs_on()
}

fn is_curly_quote(text: &str, token: Token) -> bool {
    let is_quote = |c| matches!(lookalike(c), Some((_, "'" | "\"")));
    token.kind == Kind::Name && text[token.range()].starts_with(is_quote)
}

/// The offset just past the first end of a clause from `start`, which is the start of a token.
pub(super) fn clause_end(text: &str, start: usize) -> usize {
    let mut lexer = Lexer::new(text, start);
    loop {
        let token = lexer.token();
        if is_open_quote(text, token) || is_curly_quote(text, token) {
            let end = token.start + line_length(&text[token.start..]);
            if ends_in_dot(&text[token.start..end]) {
                return end;
            }
            lexer = Lexer::new(text, end);
        } else if token.kind.ends() || absorbs_dot(text, token) {
            return token.end;
        }
    }
}

/// Whether a token is a run of symbols, such as `+.`, that absorbs the dot at the end of a line.
pub(super) fn absorbs_dot(text: &str, token: Token) -> bool {
    let name = &text[token.range()];
    let ends_line = || {
        let rest = text[token.end..].trim_start_matches([' ', '\t']);
        rest.is_empty() || rest.starts_with(['\n', '%'])
    };
    token.kind == Kind::Name && name.ends_with('.') && name != "=.." && ends_line()
}

/// Whether a line that cannot be split into tokens seems to end in a dot and perhaps a comment.
fn ends_in_dot(line: &str) -> bool {
    let ends = line.match_indices('%').map(|(at, _)| at).chain([line.len()]);
    ends.into_iter().any(|end| line[..end].trim_end().ends_with('.'))
}
