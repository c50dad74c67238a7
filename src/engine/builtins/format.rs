//! Formatted output: `format/2` with its columns, and the older `writef/2`.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Builtin;
use super::args::{list, natural};
use super::arithmetic::evaluate;
use super::decimals::{real, with_point};
use super::streams::{Stream, Target};
use super::styles::{canonical, plain, quoted, with_options};
use super::text::{any_text, as_code, atomic_text, character, text};
use crate::engine::{Limit, Machine, Raised, Res};
use crate::term::{Number, Term, View, grouped};

/// Working out more decimals than this would take too long for one step.
const MAX_PLACES: usize = 1 << 18;

const CURRENT: Target = Target::Stream(Stream::Current);

#[rustfmt::skip]
pub static TABLE: [Builtin; 6] = [
    Builtin::once("format(text)", "Writes a text, obeying directives such as `~n`.", |m, a| format(m, CURRENT, a[0], Term::NIL)).effect(),
    Builtin::once("format(text, any)", "Writes a text, with the arguments put in for `~w`, `~a`, `~d`, `~2f` and the like.", |m, a| format(m, CURRENT, a[0], a[1])).effect(),
    Builtin::once("format(any, text, any)", "The same, to a stream or to `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`.", format_to).effect(),
    Builtin::once("ansi_format(any, text, any)", "Like `format/2`; the colours are left out.", |m, a| format(m, CURRENT, a[1], a[2])).effect(),
    Builtin::once("writef(text)", "Writes a text, obeying escapes such as `\\l`.", |m, a| writef(m, a[0], Term::NIL)).effect(),
    Builtin::once("writef(text, list(any))", "Writes a text, with the arguments put in for `%w`, `%d`, `%p` and `%s`.", |m, a| writef(m, a[0], a[1])).effect(),
];

fn format_to(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let target = Target::of(m, args[0])?;
    format(m, target, args[1], args[2])
}

fn format(m: &mut Machine, target: Target, template: Term, arguments: Term) -> Res<bool> {
    let template = text(m, template)?;
    let (items, tail) = m.heap.list_items(arguments);
    let arguments = if tail.same(Term::NIL) { items } else { vec![arguments] };
    let mut page = Page {
        m,
        target,
        arguments: arguments.into_iter(),
        text: String::new(),
        fills: Vec::new(),
        known: None,
        last_stop: 0,
    };
    let done = page.run(&template);
    let Page { text, fills, .. } = page;
    match (done, target) {
        (Ok(()), _) => target.deliver(m, &text),
        // What came before the error is written, but for a column that was never closed.
        (Err(error), Target::Stream(stream)) => {
            stream.put(m, &text[..fills.first().map_or(text.len(), |&(at, _)| at)])?;
            Err(error)
        }
        (Err(error), _) => Err(error),
    }
}

/// The column after a text. A stream takes a tab to a multiple of 8; `format` counts one short.
fn advance(column: usize, text: &str, on_stream: bool) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' | '\r' => 0,
        '\t' if on_stream => (column | 7) + 1,
        '\t' => column.saturating_add(1) | 7,
        '\u{8}' => column.saturating_sub(1),
        _ => column.saturating_add(1),
    })
}

/// The text of one call to `format`.
struct Page<'a> {
    m: &'a mut Machine,
    target: Target,
    arguments: std::vec::IntoIter<Term>,
    text: String,
    /// The bytes at which the open column may be padded, and with what.
    fills: Vec<(usize, char)>,
    /// A byte of the text and its column, once a directive has needed one.
    known: Option<(usize, usize)>,
    last_stop: usize,
}

impl Page<'_> {
    fn run(&mut self, template: &str) -> Res<()> {
        let mut chars = template.chars().peekable();
        while let Some(c) = chars.next() {
            if c != '~' {
                self.text.push(c);
                continue;
            }
            let mut count = None;
            if chars.next_if_eq(&'*').is_some() {
                count = Some(self.count_argument()?);
            } else if chars.next_if_eq(&'`').is_some() {
                count = chars.next().map(|c| c as usize);
            } else {
                while let Some(digit) = chars.next_if(char::is_ascii_digit) {
                    let tens = count.unwrap_or(0_usize).saturating_mul(10);
                    count = Some(tens.saturating_add(digit as usize - '0' as usize));
                }
            }
            // The colon asks for the locale's grouping, and the default locale has none.
            chars.next_if_eq(&':');
            let text = self.directive(chars.next().unwrap_or('\0'), count)?;
            self.m.reserve(self.text.len() + text.len())?;
            self.text += &text;
        }
        match self.arguments.next() {
            Some(_) => Err(self.m.error("format", &["too many arguments"], None)),
            None => Ok(()),
        }
    }

    fn argument(&mut self) -> Res<Term> {
        self.arguments.next().ok_or_else(|| self.m.error("format", &["not enough arguments"], None))
    }

    fn count_argument(&mut self) -> Res<usize> {
        let argument = self.argument()?;
        match self.m.heap.view(argument) {
            View::Int(count @ 0..) => Ok(count as usize),
            _ => Err(self.m.error("format", &["no or negative integer for `*' argument"], None)),
        }
    }

    fn repeated(&self, c: char, count: usize) -> Res<String> {
        self.m.reserve(count.saturating_mul(c.len_utf8()))?;
        Ok(c.to_string().repeat(count))
    }

    /// The text that a directive adds.
    fn directive(&mut self, directive: char, count: Option<usize>) -> Res<String> {
        match directive {
            '~' => return Ok("~".into()),
            'n' => return self.repeated('\n', count.unwrap_or(1)),
            'N' if self.column() > 0 => return Ok("\n".into()),
            'N' => {}
            't' => {
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.fills.push((self.text.len(), fill.unwrap_or(' ')));
            }
            '|' => {
                let here = self.column();
                self.stop_at(count.unwrap_or(here))?;
            }
            '+' => self.stop_at(self.last_stop.saturating_add(count.unwrap_or(8)))?,
            '@' => {
                return Err(Raised::Unsupported(
                    "the directive ~@ of format/2 is not supported: call the goal on its own"
                        .into(),
                ));
            }
            _ if "wpqkWiascdDIrRefg".contains(directive) => {
                let argument = self.argument()?;
                return self.show(directive, count, argument)?.ok_or_else(|| {
                    self.m.error("format_argument_type", &[&directive.to_string()], Some(argument))
                });
            }
            _ => {
                let name = directive.to_string();
                return Err(self.m.error("existence_error", &["format_character", &name], None));
            }
        }
        Ok(String::new())
    }

    /// The text of an argument; `None` if the directive does not take its type.
    fn show(&mut self, directive: char, count: Option<usize>, term: Term) -> Res<Option<String>> {
        Ok(match directive {
            'w' => Some(plain(self.m, term)?),
            'p' | 'q' => Some(quoted(self.m, term)?),
            'k' => Some(canonical(self.m, term)?),
            'W' => {
                let options = self.argument()?;
                Some(with_options(self.m, term, options, false)?)
            }
            'i' => Some(String::new()),
            'a' => atomic_text(self.m, term).map(Into::into),
            's' => text(self.m, term).ok().map(Into::into),
            'c' => {
                as_code(self.m, term).map(|c| self.repeated(c, count.unwrap_or(1))).transpose()?
            }
            _ => {
                if count.is_some_and(|count| count > MAX_PLACES) {
                    return Err(Raised::Limit(Limit::IntegerSize(MAX_PLACES as u64 * 10 / 3)));
                }
                match (evaluate(self.m, term)?, directive) {
                    (number, 'e' | 'f' | 'g') => Some(real(&number, directive, count.unwrap_or(6))),
                    (Number::Int(value), _) => {
                        Some(self.integer(&value.into(), directive, count)?)
                    }
                    (Number::Big(value), _) => Some(self.integer(&value, directive, count)?),
                    _ => None,
                }
            }
        })
    }

    fn integer(&mut self, value: &BigInt, directive: char, count: Option<usize>) -> Res<String> {
        let digits = match (directive, count.unwrap_or(8)) {
            ('d' | 'D', _) => with_point(value, count.unwrap_or(0), directive == 'D'),
            ('I', _) => grouped(&value.magnitude().to_string(), count.unwrap_or(3), '_'),
            ('r', radix @ 2..=36) => value.magnitude().to_str_radix(radix as u32),
            (_, radix @ 2..=36) => value.magnitude().to_str_radix(radix as u32).to_uppercase(),
            (_, radix) => return Err(self.m.domain_error("radix", Term::small(radix as i32))),
        };
        Ok(if value.is_negative() { format!("-{digits}") } else { digits })
    }

    fn column(&mut self) -> usize {
        let (from, column) = self.known.unwrap_or_else(|| match self.target {
            Target::Stream(stream) => (
                0,
                advance(0, stream.written(self.m).rsplit('\n').next().unwrap_or_default(), true),
            ),
            Target::Term { .. } => (0, 0),
        });
        let column = advance(column, &self.text[from..], false);
        self.known = Some((self.text.len(), column));
        column
    }

    /// Closes a column. Its fills share the padding, and the last ones take what is left over.
    fn stop_at(&mut self, stop: usize) -> Res<()> {
        let column = self.column();
        let mut fills = std::mem::take(&mut self.fills);
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let padding = stop.saturating_sub(column);
        for (index, &(at, fill)) in fills.iter().rev().enumerate() {
            let share = padding / fills.len() + usize::from(index < padding % fills.len());
            self.m.reserve(self.text.len().saturating_add(share))?;
            let pad = self.repeated(fill, share)?;
            self.text.insert_str(at, &pad);
        }
        // Text that overflows its column still counts as ending at the stop.
        self.last_stop = stop;
        self.known = Some((self.text.len(), stop));
        Ok(())
    }
}

fn writef(m: &mut Machine, template: Term, arguments: Term) -> Res<bool> {
    let template = any_text(m, template)?;
    let arguments = list(m, arguments)?;
    let (mut rest, mut arguments) = (&*template, &arguments[..]);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let (number, letter) =
            (after[..digits].parse::<u32>().ok(), after[digits..].chars().next());
        // The text, the bytes of the template that it stands for, and the arguments that it uses.
        let (text, length, used) = match (first, number, letter, arguments) {
            ('\\', None, Some('n' | 'l'), _) => ("\n".into(), 2, 0),
            ('\\', None, Some('r'), _) => ("\r".into(), 2, 0),
            ('\\', None, Some('t'), _) => ("\t".into(), 2, 0),
            ('\\', None, Some(c @ ('\\' | '%')), _) => (c.into(), 2, 0),
            ('\\', Some(code), ..) => (char::from_u32(code).into_iter().collect(), 1 + digits, 0),
            ('%', None, Some('f'), _) => (String::new(), 2, 0),
            ('%', None, Some('w' | 'd'), &[term, ..]) => (plain(m, term)?, 2, 1),
            ('%', None, Some('p' | 'q'), &[term, ..]) => (quoted(m, term)?, 2, 1),
            ('%', None, Some('s'), &[term, ..]) => (text(m, term)?.into(), 2, 1),
            ('%', None, Some('n'), &[term, ..]) => (character(m, term)?.into(), 2, 1),
            ('%', None, Some('r'), &[term, times, ..]) => {
                let (text, times) = (plain(m, term)?, natural(m, times)?);
                m.reserve(text.len().saturating_mul(times))?;
                (text.repeat(times), 2, 2)
            }
            ('%', Some(width), Some(side @ ('l' | 'r' | 'c' | 'L' | 'R' | 'C')), &[term, ..]) => {
                let text = plain(m, term)?;
                let spare = (width as usize).saturating_sub(text.chars().count());
                m.reserve(spare)?;
                let left = match side.to_ascii_lowercase() {
                    'l' => 0,
                    'r' => spare,
                    _ => spare / 2,
                };
                (" ".repeat(left) + &text + &" ".repeat(spare - left), 2 + digits, 1)
            }
            _ => (first.into(), first.len_utf8(), 0),
        };
        Stream::Current.put(m, &text)?;
        (rest, arguments) = (&rest[length..], &arguments[used..]);
    }
    Ok(true)
}
