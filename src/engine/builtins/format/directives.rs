//! The directives and the columns of `format/2`.

use num_bigint::BigInt;
use num_traits::Signed;

use super::decimals::{real, with_point};
use crate::engine::builtins::arithmetic::evaluate;
use crate::engine::builtins::streams::Target;
use crate::engine::builtins::styles::{canonical, plain, portraying, quoted, with_options};
use crate::engine::builtins::text::{as_code, atomic_text, text};
use crate::engine::{Limit, Machine, Raised, Res};
use crate::term::{Number, Term, View, grouped};

/// Working out more decimals than this would take too long for one step.
const MAX_PLACES: usize = 1 << 18;

/// The column after a text. Unlike a stream, `format` takes a tab to one short of a multiple of 8.
fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' | '\r' => 0,
        '\t' => column.saturating_add(1) | 7,
        '\u{8}' => column.saturating_sub(1),
        _ => column.saturating_add(1),
    })
}

/// The state of one call to `format`, with its output so far.
pub struct Formatter<'a> {
    m: &'a mut Machine,
    target: Target,
    pub arguments: Vec<Term>,
    pub used: usize,
    pub text: String,
    /// The byte offsets at which the current column may be padded, each with its fill character.
    pub fills: Vec<(usize, char)>,
    /// A cached byte offset in the text and its column, set once a directive has needed the column.
    known: Option<(usize, usize)>,
    last_stop: usize,
}

impl<'a> Formatter<'a> {
    pub fn new(m: &'a mut Machine, target: Target, arguments: Vec<Term>) -> Formatter<'a> {
        let (text, fills) = Default::default();
        Formatter { m, target, arguments, used: 0, text, fills, known: None, last_stop: 0 }
    }

    /// Formats the template. Stops early, and returns the byte offset, at a directive that must
    /// call the program.
    pub fn run(&mut self, template: &str) -> Res<Option<usize>> {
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
            let directive = chars.next().unwrap_or('\0');
            if directive == '@' || directive == 'p' && portraying(self.m) {
                self.argument()?;
                return Ok(Some(template.len() - chars.map(char::len_utf8).sum::<usize>() - 1));
            }
            let text = self.directive(directive, count)?;
            self.m.reserve(self.text.len() + text.len())?;
            self.text += &text;
        }
        match self.used < self.arguments.len() {
            true => Err(self.m.error("format", &["too many arguments"], None)),
            false => Ok(None),
        }
    }

    fn argument(&mut self) -> Res<Term> {
        self.used += 1;
        let next = self.arguments.get(self.used - 1).copied();
        next.ok_or_else(|| self.m.error("format", &["not enough arguments"], None))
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
            Target::Stream(stream) => (0, self.m.io.position(stream).column),
            Target::Term { .. } => (0, 0),
        });
        let column = advance(column, &self.text[from..]);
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
