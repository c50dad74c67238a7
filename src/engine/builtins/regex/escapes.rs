//! PCRE's escape sequences and character classes.

use super::translate::{Refusal, eat, next, unsupported, until};

pub enum Escape<'a> {
    /// Characters that stand for themselves.
    Text(String),
    /// A set of characters, written as it is inside a class.
    Set(String),
    /// The number or the name of a group.
    Reference(&'a str),
    /// A letter whose meaning depends on where it is.
    Other(char),
}

const HORIZONTAL_SPACE: &str =
    r"\t\x{20}\x{a0}\x{1680}\x{180e}\x{2000}-\x{200a}\x{202f}\x{205f}\x{3000}";
const VERTICAL_SPACE: &str = r"\n-\r\x{85}\x{2028}\x{2029}";
const NAMED_CLASSES: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];

/// A pattern for just this character.
pub fn literal(c: char) -> String {
    if c.is_ascii_alphanumeric() { c.into() } else { format!(r"\x{{{:x}}}", c as u32) }
}

/// Consumes up to `most` digits.
fn digits<'a>(rest: &mut &'a str, radix: u32, most: usize) -> &'a str {
    let count = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let digits;
    (digits, *rest) = rest.split_at(count);
    digits
}

/// Reads what follows a backslash.
pub fn escape<'a>(rest: &mut &'a str) -> Result<Escape<'a>, Refusal> {
    if rest.starts_with(|c| matches!(c, '1'..='9')) {
        return Ok(Escape::Reference(digits(rest, 10, usize::MAX)));
    }
    let letter = next(rest).ok_or(Refusal::Syntax(r"\ at end of pattern"))?;
    let refusal = || unsupported(&format!(r"\{letter}"));
    let coded = |digits: &str, radix| {
        let code = u32::from_str_radix(&format!("0{digits}"), radix).ok().and_then(char::from_u32);
        code.map(|c| Escape::Text(c.into())).ok_or_else(refusal)
    };
    let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
    Ok(match letter {
        'd' | 'D' => Escape::Set(format!("[:{negation}digit:]")),
        'w' | 'W' => Escape::Set(format!("[:{negation}word:]")),
        's' | 'S' => Escape::Set(format!("[:{negation}space:]")),
        'h' | 'H' => Escape::Set(format!("[{negation}{HORIZONTAL_SPACE}]")),
        'v' | 'V' => Escape::Set(format!("[{negation}{VERTICAL_SPACE}]")),
        'p' | 'P' => {
            let name = match eat(rest, "{") {
                true => until(rest, "}").map(String::from),
                false => next(rest).map(String::from),
            };
            // Only general categories, such as `Lu`: the two engines define scripts differently.
            let name = name.filter(|it| it.len() <= 2 && it.chars().all(char::is_alphabetic));
            Escape::Set(format!(r"\{letter}{{{}}}", name.ok_or_else(refusal)?))
        }
        'k' | 'g' if eat(rest, "{") => Escape::Reference(until(rest, "}").ok_or_else(refusal)?),
        'k' if eat(rest, "<") => Escape::Reference(until(rest, ">").ok_or_else(refusal)?),
        'x' if eat(rest, "{") => coded(until(rest, "}").ok_or_else(refusal)?, 16)?,
        'x' => coded(digits(rest, 16, 2), 16)?,
        '0' => coded(digits(rest, 8, 2), 8)?,
        'Q' => Escape::Text(until(rest, r"\E").unwrap_or_else(|| std::mem::take(rest)).into()),
        'E' => Escape::Text(String::new()),
        _ => match "aefnrt".find(letter) {
            Some(at) => Escape::Text("\x07\x1b\x0c\n\r\t"[at..=at].into()),
            None if letter.is_ascii_alphabetic() => Escape::Other(letter),
            None => Escape::Text(letter.into()),
        },
    })
}

enum Member {
    Char(char),
    Set(String),
}

/// The next member of a class.
fn member(rest: &mut &str) -> Result<Member, Refusal> {
    let c = next(rest).ok_or(Refusal::Syntax("missing terminating ] for character class"))?;
    if c == '[' && eat(rest, ":") {
        let is_known =
            |name: &&str| NAMED_CLASSES.contains(&name.strip_prefix('^').unwrap_or(name));
        let name = until(rest, ":]").filter(is_known).ok_or_else(|| unsupported("[:"))?;
        return Ok(Member::Set(format!("[:{name}:]")));
    } else if c != '\\' {
        return Ok(Member::Char(c));
    }
    let written = format!(r"\{}", String::from_iter(rest.chars().next()));
    match escape(rest)? {
        Escape::Set(set) => Ok(Member::Set(set)),
        Escape::Other('b') => Ok(Member::Char('\x08')),
        Escape::Text(text) => text.parse().map(Member::Char).map_err(|_| unsupported(&written)),
        _ => Err(unsupported(&written)),
    }
}

/// Reads what follows a `[`.
pub fn class(rest: &mut &str) -> Result<String, Refusal> {
    let inside = rest.split_once(']').map_or("", |it| it.0);
    if inside.len() > 1 && inside.starts_with(':') && inside.ends_with(':') {
        return Err(Refusal::Syntax("POSIX named classes are supported only within a class"));
    }
    let mut class = String::from(if eat(rest, "^") { "[^" } else { "[" });
    // A `]` that comes first is a member.
    loop {
        let low = member(rest)?;
        let high = (!rest.starts_with("-]") && eat(rest, "-")).then(|| member(rest)).transpose()?;
        class += &match (low, high) {
            (Member::Char(c), None) => literal(c),
            (Member::Set(set), None) => set,
            (Member::Char(low), Some(Member::Char(high))) if low <= high => {
                format!("{}-{}", literal(low), literal(high))
            }
            (Member::Char(_), Some(Member::Char(_))) => {
                return Err(Refusal::Syntax("range out of order in character class"));
            }
            _ => return Err(Refusal::Syntax("invalid range in character class")),
        };
        if eat(rest, "]") {
            return Ok(class + "]");
        }
    }
}
