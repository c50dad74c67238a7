//! Quoted text and its escape sequences.

use std::borrow::Cow;

use crate::term::chars::is_layout;

/// Reads the escape sequence that follows a backslash: its character, if it stands for one, and
/// its length. An error has the length of the faulty part.
pub(super) fn escape(text: &str) -> Result<(Option<char>, usize), usize> {
    let first = text.chars().next().ok_or(0_usize)?;
    let skip = |blank: fn(char) -> bool| {
        Ok((None, text.len() - text[1..].trim_start_matches(blank).len()))
    };
    let plain = match first {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        '\\' | '\'' | '"' | '`' => first,
        'c' => return skip(is_layout),
        '\n' => return skip(|c| c != '\n' && is_layout(c)),
        '0'..='7' => return code(text, 0, 8, None),
        'x' => return code(text, 1, 16, None),
        'u' => return code(text, 1, 16, Some(4)),
        'U' => return code(text, 1, 16, Some(8)),
        _ => return Err(first.len_utf8()),
    };
    Ok((Some(plain), 1))
}

/// A character code of exactly `width` digits, or of any number and perhaps a closing backslash.
fn code(
    text: &str,
    start: usize,
    radix: u32,
    width: Option<usize>,
) -> Result<(Option<char>, usize), usize> {
    let digits = text[start..].chars().take(width.unwrap_or(usize::MAX));
    let end = start + digits.take_while(|c| c.is_digit(radix)).count();
    let length = end + usize::from(width.is_none() && end > start && text[end..].starts_with('\\'));
    let value = u32::from_str_radix(&text[start..end], radix).ok().and_then(char::from_u32);
    let complete = width.is_none_or(|width| end - start == width);
    if complete && value.is_some() { Ok((value, length)) } else { Err(length) }
}

/// A quoted token at the front of a text.
pub(super) struct Quoted {
    /// Its length with both quotes, if it is closed.
    pub length: Option<usize>,
    /// The start and end of its first faulty escape.
    pub bad_escape: Option<(usize, usize)>,
}

pub(super) fn scan_quoted(text: &str) -> Quoted {
    let bytes = text.as_bytes();
    let (mark, mut at, mut bad_escape) = (bytes[0], 1, None);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        if byte == b'\\' {
            at += escape(&text[at..]).map_or_else(
                |length| {
                    bad_escape.get_or_insert((at - 1, at + length));
                    length
                },
                |(_, length)| length,
            );
        } else if byte == mark {
            if bytes.get(at) != Some(&mark) {
                return Quoted { length: Some(at), bad_escape };
            }
            at += 1;
        }
    }
    Quoted { length: None, bad_escape }
}

/// The text that a well-formed quoted token stands for.
pub(super) fn unquote(token: &str) -> Cow<'_, str> {
    let special = [char::from(token.as_bytes()[0]), '\\'];
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains(special) {
        return rest.into();
    }
    let mut out = String::with_capacity(rest.len());
    while let Some(at) = rest.find(special) {
        out.push_str(&rest[..at]);
        let (c, length) = match rest[at..].strip_prefix('\\') {
            Some(after) => escape(after).unwrap_or((None, 0)),
            None => (Some(special[0]), 1),
        };
        out.extend(c);
        rest = &rest[at + 1 + length..];
    }
    (out + rest).into()
}
