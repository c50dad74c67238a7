//! The text of atoms, strings, numbers and variable names.

use std::borrow::Cow;
use std::fmt::Write;

use super::{Atom, atoms, chars};

/// The atom as `writeq/1` prints it.
pub fn quote_atom(atom: Atom) -> Cow<'static, str> {
    let name = atom.name();
    if atom != atoms::NIL && needs_quotes(name) { quote(name, '\'').into() } else { name.into() }
}

/// Whether an atom of this name reads back only in quotes.
pub fn needs_quotes(name: &str) -> bool {
    match name.chars().next() {
        Some(first) if chars::starts_atom(first) => !name.chars().all(chars::is_word),
        Some(first) if chars::is_symbol(first) => {
            name == "." || name.starts_with("/*") || !name.chars().all(chars::is_symbol)
        }
        Some(first) if chars::is_solo(first) => name.len() > first.len_utf8(),
        _ => name != "{}",
    }
}

pub(super) fn quote(text: &str, mark: char) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    out.push(mark);
    for c in text.chars() {
        match c {
            '\x07'..='\r' => out.extend(['\\', b"abtnvfr"[c as usize - 7].into()]),
            _ if c == mark || c == '\\' => out.extend(['\\', c]),
            _ if chars::is_unprintable(c) => _ = write!(out, "\\x{:X}\\", c as u32),
            _ => out.push(c),
        }
    }
    out.push(mark);
    out
}

/// The shortest text that reads back as `value`, laid out as SWI-Prolog does.
pub fn format_float(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    if value.is_nan() {
        return "1.5NaN".into();
    } else if value.is_infinite() {
        return format!("{sign}1.0Inf");
    }
    let point = |digits: &str| if digits.contains('.') { "" } else { ".0" };
    let tiny = value != 0.0 && value.abs() < 1e-4;
    if tiny || value.abs() >= 1e15 && value.fract() == 0.0 {
        let text = format!("{value:e}");
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        format!("{digits}{}e{}{exponent}", point(digits), if tiny { "" } else { "+" })
    } else {
        let mut digits = value.to_string();
        // Between two shortest texts that are equally near, SWI-Prolog takes the even one.
        if let Some((_, decimals)) = digits.split_once('.') {
            let even = format!("{value:.*}", decimals.len());
            if even.parse() == Ok(value) {
                digits = even;
            }
        }
        format!("{digits}{}", point(&digits))
    }
}

/// Digits in groups of `size` from the right.
pub fn grouped(digits: &str, size: usize, separator: char) -> String {
    let mut text = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && size > 0 && (digits.len() - at).is_multiple_of(size) {
            text.push(separator);
        }
        text.push(digit);
    }
    text
}

/// `A` to `Z`, then `A1` and so on.
pub fn variable_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}
