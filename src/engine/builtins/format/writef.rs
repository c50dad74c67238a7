//! The older `writef/2`.

use crate::engine::builtins::args::natural;
use crate::engine::builtins::styles::{plain, quoted};
use crate::engine::builtins::text::{Form, any_text, character, text};
use crate::engine::{Machine, Res};
use crate::term::Term;

pub fn writef(m: &mut Machine, template: Term, arguments: Term) -> Res<bool> {
    let text = filled(m, template, arguments)?;
    m.put(&text).map(|()| true)
}

pub fn swritef(m: &mut Machine, result: Term, template: Term, arguments: Term) -> Res<bool> {
    let text = filled(m, template, arguments)?;
    Form::String.unify(m, result, &text)
}

fn filled(m: &mut Machine, template: Term, arguments: Term) -> Res<String> {
    let template = any_text(m, template)?;
    let (arguments, mut filled) = (m.heap.list_items(arguments).0, String::new());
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
            ('%', None, Some('p' | 'q' | 't'), &[term, ..]) => (quoted(m, term)?, 2, 1),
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
        m.reserve(filled.len() + text.len())?;
        filled += &text;
        (rest, arguments) = (&rest[length..], &arguments[used..]);
    }
    Ok(filled)
}
