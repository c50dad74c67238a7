//! The classes of characters that Prolog's tokens are made of.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use unicode_ident::{is_xid_continue, is_xid_start};

/// Layout characters: white space, including zero-width spaces.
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
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    is_xid_continue(c) && !matches!(c, '·' | '・' | '\u{200c}' | '\u{200d}')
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

/// Whether `c` is an atom on its own, whatever stands next to it.
pub fn is_solo(c: char) -> bool {
    matches!(c, '!' | ';' | '¹' | '²' | '³' | '¼' | '½' | '¾')
}

/// Control characters, unusual spaces, formatting marks and unassigned codes, which are written as
/// escapes.
pub fn is_unprintable(c: char) -> bool {
    // Rust escapes the same characters, and combining marks besides.
    if c.is_ascii() { c.is_ascii_control() } else { !is_word(c) && c.escape_debug().len() > 1 }
}

/// A number as it stands in `T₂`, or in `T_2`.
pub fn subscript(number: u32) -> String {
    let digit = |c: char| c.to_digit(10).and_then(|d| char::from_u32(0x2080 + d));
    let lowered: String = number.to_string().chars().filter_map(digit).collect();
    mark(&lowered, &format!("_{number}")).into()
}

#[cfg(not(test))]
static ASCII: AtomicBool = AtomicBool::new(false);
#[cfg(test)]
thread_local!(static ASCII: AtomicBool = Default::default());

fn with_ascii<T>(look: impl FnOnce(&AtomicBool) -> T) -> T {
    #[cfg(test)]
    return ASCII.with(look);
    #[cfg(not(test))]
    look(&ASCII)
}

/// Makes tsld write its own symbols, such as `…`, in ASCII. Like a locale, this holds for the
/// process; in tests, for the thread.
pub fn use_ascii(ascii: bool) {
    with_ascii(|flag| flag.store(ascii, Ordering::Relaxed));
}

pub fn is_ascii() -> bool {
    with_ascii(|flag| flag.load(Ordering::Relaxed))
}

/// Picks the Unicode or the ASCII form of one of tsld's own symbols. The choice is made where the
/// symbol is produced, since in a finished line it cannot be told from users' text.
pub fn mark<'a>(fancy: &'a str, ascii: &'a str) -> &'a str {
    if is_ascii() { ascii } else { fancy }
}

pub fn ellipsis() -> &'static str {
    mark("…", "...")
}

/// Shows control characters, line breaks and bidirectional overrides as Prolog escapes: `\n`, `\x1B\`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        match c {
            '\n' => shown.push_str("\\n"),
            '\r' => shown.push_str("\\r"),
            '\t' => shown.push_str("\\t"),
            _ if is_hidden(c) => shown.push_str(&format!("\\x{:X}\\", u32::from(c))),
            _ => shown.push(c),
        }
    }
    Cow::Owned(shown)
}

/// Joiners are not hidden: emoji and several scripts need them.
fn is_hidden(c: char) -> bool {
    let bidi = matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let blank = matches!(c, '\u{200B}' | '\u{2028}' | '\u{2029}' | '\u{FEFF}');
    let barred_from_xml = matches!(c, '\u{FFFE}' | '\u{FFFF}');
    c.is_control() || bidi || blank || barred_from_xml
}
