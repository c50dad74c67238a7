//! Reading JSON, and quoting its strings. `serde_json` cannot serve: SWI-Prolog accepts trailing
//! commas and integers of any size, keeps repeated keys, and reads one value of a longer stream.

use super::Builtin;
use super::args::reserve_list;
use super::atoms::text_to_number;
use super::streams::input;
use super::text::{Form, text};
use crate::engine::{Machine, Raised, Res};
use crate::term::{Atom, Term, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 2] = [
    Builtin::once("json_value_(atom, any, any)", "Reads a value, given `values(Null, True, False, StringType)`. Fails at the end of the stream.", read).effect(),
    Builtin::once("json_quoted_(text, string)", "A text as a JSON string.", quoted),
];

/// Why a text is not JSON, by SWI-Prolog's name for it.
enum Malformed {
    Because(&'static str),
    Constant(&'static str),
    Number,
}

/// An array or an object that is still open.
struct Open {
    items: Vec<Term>,
    /// In an object, the key whose value comes next.
    key: Option<Term>,
}

struct Reader<'a> {
    rest: &'a str,
    /// It looked past the last character, so more input could change the result.
    met_end: bool,
    constants: [(&'static str, Term); 3],
    has_atoms: bool,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next();
        self.met_end |= c.is_none();
        self.rest = &self.rest[c.map_or(0, char::len_utf8)..];
        c
    }

    /// Skips white space, and consumes `wanted` if it comes next.
    fn eat(&mut self, wanted: char) -> bool {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r']);
        self.met_end |= self.rest.is_empty();
        self.rest.strip_prefix(wanted).map(|after| self.rest = after).is_some()
    }

    fn code_unit(&mut self) -> Result<u16, Malformed> {
        (0..4).try_fold(0, |unit, _| {
            let digit = self.next().and_then(|c| c.to_digit(16));
            Ok(unit << 4 | digit.ok_or(Malformed::Because("hexdigit_expected"))? as u16)
        })
    }

    fn escape(&mut self) -> Result<char, Malformed> {
        match self.next() {
            Some('u') => {
                let mut units = vec![self.code_unit()?];
                let is_high = (0xd800..0xdc00).contains(&units[0]);
                if is_high && self.next() == Some('\\') && self.next() == Some('u') {
                    units.push(self.code_unit()?);
                }
                let decoded = char::decode_utf16(units).next().and_then(Result::ok);
                decoded.ok_or(Malformed::Because("illegal_surrogate_pair"))
            }
            Some(c @ ('"' | '\\' | '/')) => Ok(c),
            c => (ESCAPES.iter().find(|it| Some(it.1) == c).map(|it| it.0))
                .ok_or(Malformed::Because("illegal_string_escape")),
        }
    }

    /// What follows an opening quote.
    fn string(&mut self) -> Result<String, Malformed> {
        let mut text = String::new();
        loop {
            match self.next().ok_or(Malformed::Because("eof_in_string"))? {
                '"' => return Ok(text),
                '\\' => text.push(self.escape()?),
                c => text.push(c),
            }
        }
    }

    fn key(&mut self) -> Result<Term, Malformed> {
        let key = self.eat('"').then(|| self.string()).transpose()?;
        let key = key.filter(|_| self.eat(':')).ok_or(Malformed::Because("illegal_json"))?;
        Ok(Term::named(&key))
    }

    fn scalar(&mut self, m: &mut Machine, at_end: &'static str) -> Result<Term, Malformed> {
        if self.eat('"') {
            let text = self.string()?;
            return Ok(if self.has_atoms { Term::named(&text) } else { m.heap.string(&text) });
        } else if self.rest.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
            let after = self.rest.trim_start_matches(|c| "0123456789+-.eE".contains(c));
            let digits = &self.rest[..self.rest.len() - after.len()];
            (self.rest, self.met_end) = (after, after.is_empty());
            let digits = digits.strip_suffix('.').unwrap_or(digits);
            return text_to_number(m, digits).ok_or(Malformed::Number);
        }
        let first = self.next().ok_or(Malformed::Because(at_end))?;
        let constant = self.constants.into_iter().find(|(name, _)| name.starts_with(first));
        let (name, term) = constant.ok_or(Malformed::Because("illegal_json"))?;
        let is_whole = name.chars().skip(1).all(|c| self.next() == Some(c));
        if is_whole { Ok(term) } else { Err(Malformed::Constant(name)) }
    }

    fn value(&mut self, m: &mut Machine) -> Result<Term, Malformed> {
        let mut stack: Vec<Open> = Vec::new();
        loop {
            let mut finished = None;
            if self.eat('[') {
                stack.push(Open { items: Vec::new(), key: None });
            } else if self.eat('{') {
                stack.push(Open { items: Vec::new(), key: Some(Term::NIL) });
            } else {
                let is_in_array = stack.last().is_some_and(|open| open.key.is_none());
                let at_end = if is_in_array { "illegal_json" } else { "unexpected_end_of_file" };
                finished = Some(self.scalar(m, at_end)?);
            }
            // Closes what ends here, up to the start of the next value.
            loop {
                let Some(open) = stack.last_mut() else { return Ok(finished.unwrap_or(Term::NIL)) };
                let (end, reason) = match open.key {
                    Some(_) => ('}', "illegal_object"),
                    None => (']', "illegal_array"),
                };
                let may_go_on = finished.is_none() || self.eat(',');
                open.items.extend(finished.map(|value| match open.key {
                    Some(key) => m.heap.compound(atoms::EQUALS, &[key, value]),
                    None => value,
                }));
                if !self.eat(end) {
                    if !may_go_on {
                        return Err(Malformed::Because(reason));
                    }
                    open.key = open.key.map(|_| self.key()).transpose()?;
                    break;
                }
                let items = m.heap.list(&open.items);
                let object = open.key.map(|_| m.heap.compound(Atom::new("json"), &[items]));
                finished = Some(object.unwrap_or(items));
                stack.pop();
            }
        }
    }
}

/// The control characters that have a letter.
const ESCAPES: [(char, char); 5] =
    [('\x08', 'b'), ('\x0c', 'f'), ('\n', 'n'), ('\r', 'r'), ('\t', 't')];

fn read(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = input(m, args[0])?;
    let Some([null, yes, no, strings]) = m.heap.unpack(args[1], Atom::new("values")) else {
        return Err(m.type_error("json_options", args[1]));
    };
    let (unread, ended) = m.io.unread(id);
    let unread = unread.to_owned();
    m.work += unread.len() as u64 / 64;
    reserve_list(m, unread.len() / 2)?;
    let constants = [("null", null), ("true", yes), ("false", no)];
    let has_atoms = m.heap.deref(strings).same(Term::named("atom"));
    let mut reader = Reader { rest: &unread, met_end: false, constants, has_atoms };
    let value = (!unread.trim_ascii().is_empty()).then(|| reader.value(m));
    if !ended && (reader.met_end || value.is_none()) {
        return Err(Raised::NeedsInput);
    }
    m.io.consume(id, unread.len() - if value.is_some() { reader.rest.len() } else { 0 });
    let reason = match value {
        None => return Ok(false),
        Some(Ok(value)) => return Ok(m.unify(args[2], value)),
        Some(Err(Malformed::Number)) => {
            return Err(m.error("syntax_error", &["illegal_number"], None));
        }
        Some(Err(Malformed::Because(reason))) => Term::named(reason),
        Some(Err(Malformed::Constant(name))) => {
            m.heap.compound(Atom::new("json_expected"), &[Term::named(name)])
        }
    };
    let reason = m.heap.compound(Atom::new("json"), &[reason]);
    Err(m.formal("syntax_error", &[reason]))
}

fn quoted(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let quoted = serde_json::Value::from(text(m, args[0])?).to_string();
    // So that the text cannot end an HTML `script` element.
    Form::String.unify(m, args[1], &quoted.replace("</", r"<\/"))
}
