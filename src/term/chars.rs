//! The classes of characters that Prolog's tokens are made of.

use unicode_ident::{is_xid_continue, is_xid_start};

/// Spaces of every kind, those that cannot be seen included.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

pub fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase() && is_xid_start(c)
}

pub fn starts_atom(c: char) -> bool {
    is_xid_start(c) && !c.is_uppercase()
}

/// Whether `c` may continue an atom such as `a_1`, or a variable.
#[inline]
pub fn is_word(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { is_xid_continue(c) }
}

/// Whether `c` may stand in an atom such as `=..`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' => true,
        '\\' | '^' | '~' => true,
        _ => !c.is_ascii() && !is_word(c) && !c.is_alphanumeric() && !is_unprintable(c),
    }
}

/// Controls, odd spaces, formatting marks and private characters, which are written as escapes.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || c != ' ' && is_layout(c)
        || matches!(c,
            '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{e000}'..='\u{f8ff}' | '\u{fff0}'..='\u{fffb}'
            | '\u{fffe}' | '\u{ffff}' | '\u{e0000}'..='\u{e00ff}' | '\u{e01f0}'..)
}
