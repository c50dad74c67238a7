//! Rewrites a PCRE pattern in the syntax of `fancy_regex`.
//!
//! The two agree on much syntax but not on its meaning: `$`, `\w`, `\h` and `[a&&b]` all differ.
//! So each construct is recognised and spelled out, and any other is reported as unsupported.

use super::escapes::{Escape, class, escape, literal};

#[derive(Copy, Clone, Default)]
pub struct Flags {
    pub caseless: bool,
    pub multiline: bool,
    pub dotall: bool,
    pub extended: bool,
    pub ungreedy: bool,
}

#[derive(Debug)]
pub enum Refusal {
    /// PCRE rejects the pattern too, with this message.
    Syntax(&'static str),
    Unsupported(String),
}

pub struct Translation {
    pub pattern: String,
    /// The name of each capturing group, from group 1 on.
    pub names: Vec<Option<String>>,
    /// It repeats a group that can match the empty text. The two engines then agree on whether
    /// there is a match, but not on what it captures.
    pub repeats_empty: bool,
}

/// A group that is open, or the whole pattern.
struct Group {
    outer_flags: Flags,
    number: Option<usize>,
    /// It is a look-around, or an earlier alternative can match the empty text.
    may_be_empty: bool,
    /// The items of this alternative that cannot match the empty text.
    solid_items: usize,
}

struct Translator<'a> {
    rest: &'a str,
    subject: &'a str,
    flags: Flags,
    outer: Vec<Group>,
    group: Group,
    /// If the last item can be repeated, whether it can match the empty text.
    last: Option<bool>,
    result: Translation,
}

/// Look-arounds need the slower engine, so they are used only if the `subject` needs them.
pub fn translate(pattern: &str, flags: Flags, subject: &str) -> Result<Translation, Refusal> {
    let group = Group { outer_flags: flags, number: None, may_be_empty: false, solid_items: 0 };
    let result = Translation { pattern: String::new(), names: Vec::new(), repeats_empty: false };
    let mut translator =
        Translator { rest: pattern, subject, flags, outer: Vec::new(), group, last: None, result };
    while let Some(c) = next(&mut translator.rest) {
        translator.take(c)?;
    }
    match translator.outer.is_empty() {
        true => Ok(translator.result),
        false => Err(Refusal::Syntax("missing closing parenthesis")),
    }
}

pub fn next(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}

/// Consumes `prefix`, if the text starts with it.
pub fn eat(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

/// Consumes the text through `end`, and returns what came before that.
pub fn until<'a>(rest: &mut &'a str, end: &str) -> Option<&'a str> {
    let (before, after) = rest.split_once(end)?;
    *rest = after;
    Some(before)
}

pub fn unsupported(construct: &str) -> Refusal {
    Refusal::Unsupported(format!("`{construct}`"))
}

impl Translator<'_> {
    fn take(&mut self, c: char) -> Result<(), Refusal> {
        let ends_in_newline = self.subject.ends_with('\n');
        match c {
            ' ' | '\t'..='\r' if self.flags.extended => {}
            '#' if self.flags.extended => {
                self.rest = self.rest.split_once('\n').map_or("", |it| it.1);
            }
            '(' => self.open()?,
            ')' => self.close()?,
            '|' => {
                self.group.may_be_empty |= std::mem::take(&mut self.group.solid_items) == 0;
                self.assertion("|");
            }
            '*' | '+' | '?' => self.repeat(&c.to_string(), c != '+', c != '?')?,
            '{' => self.brace()?,
            '^' if !self.flags.multiline => self.assertion(r"\A"),
            '^' if ends_in_newline => self.assertion(r"(?:\A|(?<=\n)(?!\z))"),
            '^' => self.assertion("(?m:^)"),
            '$' if self.flags.multiline => self.assertion("(?m:$)"),
            '$' => self.end_of_subject(),
            '.' => self.item(if self.flags.dotall { "(?s:.)" } else { r"[^\n]" }, false),
            '[' => {
                let class = class(&mut self.rest)?;
                self.cased(&class, false);
            }
            '\\' => self.escaped()?,
            _ => self.cased(&literal(c), false),
        }
        Ok(())
    }

    fn assertion(&mut self, text: &str) {
        self.result.pattern += text;
        self.last = None;
    }

    fn item(&mut self, text: &str, may_be_empty: bool) {
        self.result.pattern += text;
        self.group.solid_items += usize::from(!may_be_empty);
        self.last = Some(may_be_empty);
    }

    fn cased(&mut self, text: &str, may_be_empty: bool) {
        match self.flags.caseless {
            true => self.item(&format!("(?i:{text})"), may_be_empty),
            false => self.item(text, may_be_empty),
        }
    }

    fn end_of_subject(&mut self) {
        self.assertion(if self.subject.ends_with('\n') { r"(?=\n?\z)" } else { r"\z" });
    }

    fn brace(&mut self) -> Result<(), Refusal> {
        let is_count = |c: char| c.is_ascii_digit() || matches!(c, ',' | ' ');
        let counts = self.rest.split_once('}').filter(|(counts, _)| {
            counts.chars().all(is_count) && counts.contains(|c: char| c.is_ascii_digit())
        });
        let Some((counts, after)) = counts else {
            self.item(&literal('{'), false);
            return Ok(());
        };
        let (text, (low, high)) =
            (format!("{{{counts}}}"), counts.split_once(',').unwrap_or((counts, counts)));
        let high = if high.is_empty() { Ok(u16::MAX) } else { high.parse() };
        // What `{,2}` and `{1, 2}` mean depends on the version of PCRE.
        let (Ok(low), Ok(high)) = (low.parse::<u16>(), high) else {
            return Err(unsupported(&text));
        };
        if low > high {
            return Err(Refusal::Syntax("numbers out of order in {} quantifier"));
        }
        self.rest = after;
        self.repeat(&text, low == 0, high > 1)
    }

    fn repeat(&mut self, text: &str, is_optional: bool, loops: bool) -> Result<(), Refusal> {
        let Some(may_be_empty) = self.last else {
            return Err(match text.starts_with('{') && !self.result.pattern.is_empty() {
                true => unsupported(text),
                false => Refusal::Syntax("quantifier does not follow a repeatable item"),
            });
        };
        self.result.repeats_empty |= may_be_empty && loops;
        self.group.solid_items -= usize::from(is_optional && !may_be_empty);
        self.assertion(text);
        if eat(&mut self.rest, "+") {
            self.assertion("+");
        } else if eat(&mut self.rest, "?") != self.flags.ungreedy {
            self.assertion("?");
        }
        Ok(())
    }

    fn open(&mut self) -> Result<(), Refusal> {
        let unclosed = Refusal::Syntax("missing closing parenthesis");
        let kinds = ["?:", "?>", "?=", "?!", "?<=", "?<!"];
        if let Some(kind) = kinds.into_iter().find(|kind| eat(&mut self.rest, kind)) {
            self.enter(kind, None);
            self.group.may_be_empty = kind.ends_with(['=', '!']);
        } else if eat(&mut self.rest, "?#") {
            until(&mut self.rest, ")").ok_or(unclosed)?;
        } else if eat(&mut self.rest, "?P=") {
            let name = until(&mut self.rest, ")").ok_or(unclosed)?;
            self.back_reference(name)?;
        } else if eat(&mut self.rest, "?<") || eat(&mut self.rest, "?P<") {
            self.named(">")?;
        } else if eat(&mut self.rest, "?'") {
            self.named("'")?;
        } else if eat(&mut self.rest, "?") {
            self.set_flags()?;
        } else if self.rest.starts_with('*') {
            return Err(unsupported("(*"));
        } else {
            self.capture(None);
        }
        Ok(())
    }

    fn named(&mut self, end: &str) -> Result<(), Refusal> {
        let is_name = |name: &&str| {
            name.starts_with(|c: char| !c.is_ascii_digit())
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let name = until(&mut self.rest, end).filter(is_name);
        let name = Some(name.ok_or(Refusal::Syntax("subpattern name expected"))?.to_owned());
        if self.result.names.contains(&name) {
            let message = "two named subpatterns have the same name (PCRE2_DUPNAMES not set)";
            return Err(Refusal::Syntax(message));
        }
        self.capture(name);
        Ok(())
    }

    fn capture(&mut self, name: Option<String>) {
        self.result.names.push(name);
        self.enter("", Some(self.result.names.len()));
    }

    /// The rest of `(?i)` or `(?i-s:`.
    fn set_flags(&mut self) -> Result<(), Refusal> {
        let (mut flags, mut value) = (self.flags, true);
        loop {
            match next(&mut self.rest) {
                Some('-') if value => value = false,
                Some('i') => flags.caseless = value,
                Some('m') => flags.multiline = value,
                Some('s') => flags.dotall = value,
                Some('x') if !self.rest.starts_with('x') => flags.extended = value,
                Some('U') => flags.ungreedy = value,
                Some(':') => break self.enter("?:", None),
                Some(')') => break self.assertion(""),
                other => return Err(unsupported(&format!("(?{}", String::from_iter(other)))),
            }
        }
        self.flags = flags;
        Ok(())
    }

    fn enter(&mut self, kind: &str, number: Option<usize>) {
        let inner = Group { outer_flags: self.flags, number, may_be_empty: false, solid_items: 0 };
        self.outer.push(std::mem::replace(&mut self.group, inner));
        self.assertion(&format!("({kind}"));
    }

    fn close(&mut self) -> Result<(), Refusal> {
        let outer = self.outer.pop().ok_or(Refusal::Syntax("unmatched closing parenthesis"))?;
        let inner = std::mem::replace(&mut self.group, outer);
        self.flags = inner.outer_flags;
        self.item(")", inner.may_be_empty || inner.solid_items == 0);
        Ok(())
    }

    /// Only a reference to a group that is already closed means the same in both engines.
    fn back_reference(&mut self, name: &str) -> Result<(), Refusal> {
        let names = &self.result.names;
        let by_name = || Some(names.iter().position(|it| it.as_deref() == Some(name))? + 1);
        let is_open = |n| self.outer.iter().chain([&self.group]).any(|it| it.number == Some(n));
        let number = name.parse().ok().or_else(by_name);
        let number = number.filter(|&n| (1..=names.len()).contains(&n) && !is_open(n));
        let number = number.ok_or_else(|| {
            Refusal::Unsupported(format!("a reference to group {name} before that group ends"))
        })?;
        self.cased(&format!(r"(?:\{number})"), false);
        Ok(())
    }

    fn escaped(&mut self) -> Result<(), Refusal> {
        const WORD: &str = "[[:word:]]";
        match escape(&mut self.rest)? {
            Escape::Text(text) => text.chars().for_each(|c| self.cased(&literal(c), false)),
            Escape::Set(set) => self.item(&format!("[{set}]"), false),
            Escape::Reference(name) => self.back_reference(name)?,
            Escape::Other('Z') => self.end_of_subject(),
            Escape::Other(c @ ('A' | 'z')) => self.assertion(&format!(r"\{c}")),
            Escape::Other(c @ ('b' | 'B')) if self.subject.is_ascii() => {
                self.assertion(&format!(r"\{c}"));
            }
            Escape::Other(c @ ('b' | 'B')) => {
                let (inside, outside) = if c == 'b' { ('!', '=') } else { ('=', '!') };
                self.assertion(&format!(
                    "(?:(?<={WORD})(?{inside}{WORD})|(?<!{WORD})(?{outside}{WORD}))"
                ));
            }
            Escape::Other('N') if !self.rest.starts_with("{U") => self.item(r"[^\n]", false),
            Escape::Other('R') => self.item(r"(?>\r\n|[\n-\r\x{85}\x{2028}\x{2029}])", false),
            Escape::Other(c) => return Err(unsupported(&format!(r"\{c}"))),
        }
        Ok(())
    }
}
