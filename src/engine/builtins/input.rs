//! Reading terms and characters, from the program's input or from a text.
//!
//! A built-in that finds too little input changes nothing, so that it can run again with more.

use super::Builtin;
use super::args::natural;
use super::streams::Stream;
use super::styles::with_options;
use super::text::{Form, ITEM_BYTES, any_text, character, if_bound, options, syntax_error, text};
use crate::engine::{Machine, Raised, Res};
use crate::syntax::{Front, TextTerm, read_front, read_text};
use crate::term::{Term, atoms};

const ON_STREAM: &str = "The same, from `user_input`.";

#[rustfmt::skip]
pub static TABLE: [Builtin; 33] = [
    Builtin::once("read(any)", "Reads a term that ends in a dot, or gives `end_of_file`.", read).effect().iso(),
    Builtin::once("read(atom, any)", ON_STREAM, read).effect().iso(),
    Builtin::once("read_term(any, list(any))", "Like `read/1`, with options such as `variable_names(Names)`.", read_term).effect().iso(),
    Builtin::once("read_term(atom, any, list(any))", ON_STREAM, read_term).effect().iso(),
    Builtin::once("get_char(text)", "Reads a character, or gives `end_of_file`.", |m, a| get(m, a, Form::Chars)).effect().iso(),
    Builtin::once("get_char(atom, text)", ON_STREAM, |m, a| get(m, a, Form::Chars)).effect().iso(),
    Builtin::once("peek_char(text)", "The next character, which is left to be read.", |m, a| peek(m, a, Form::Chars)).effect().iso(),
    Builtin::once("peek_char(atom, text)", ON_STREAM, |m, a| peek(m, a, Form::Chars)).effect().iso(),
    Builtin::once("get_code(text)", "Reads a character's code, or gives -1.", |m, a| get(m, a, Form::Codes)).effect().iso(),
    Builtin::once("get_code(atom, text)", ON_STREAM, |m, a| get(m, a, Form::Codes)).effect().iso(),
    Builtin::once("peek_code(text)", "The next code, which is left to be read.", |m, a| peek(m, a, Form::Codes)).effect().iso(),
    Builtin::once("peek_code(atom, text)", ON_STREAM, |m, a| peek(m, a, Form::Codes)).effect().iso(),
    Builtin::once("get0(text)", "Like `get_code/1`.", |m, a| get(m, a, Form::Codes)).effect(),
    Builtin::once("get0(atom, text)", ON_STREAM, |m, a| get(m, a, Form::Codes)).effect(),
    Builtin::once("get(text)", "Reads the next code that is no space.", get_visible).effect(),
    Builtin::once("get(atom, text)", ON_STREAM, get_visible).effect(),
    Builtin::once("get_single_char(int)", "Reads a line, and gives its first code that is no space.", get_single_char).effect(),
    Builtin::once("skip(text)", "Reads up to and with a character.", skip).effect(),
    Builtin::once("at_end_of_stream", "No input is left.", at_end).effect().iso(),
    Builtin::once("at_end_of_stream(atom)", ON_STREAM, at_end).effect().iso(),
    Builtin::once("read_line_to_string(atom, atomic)", "Reads a line as a string, or gives `end_of_file`.", |m, a| read_line(m, a, Form::String)).effect(),
    Builtin::once("read_line_to_codes(atom, text)", "Reads a line as codes, or gives `end_of_file`.", |m, a| read_line(m, a, Form::Codes)).effect(),
    Builtin::once("read_string(atom, text, text, int, string)", "Reads up to one of the separators, and strips the padding.", read_string).effect(),
    Builtin::once("read_string(atom, int, string)", "Reads so many characters, or all that are left and counts them.", read_counted).effect(),
    Builtin::once("read_stream_to_codes(atom, text)", "Reads all that is left.", read_rest).effect(),
    Builtin::once("current_input(atom)", "The stream that input comes from.", current_input).effect().iso(),
    Builtin::once("prompt(atomic, atomic)", "Does nothing: no prompt is written.", |m, a| Ok(!m.heap.is_var(a[0]) || m.unify(a[0], Term::named("|: ")))).effect(),
    Builtin::once("prompt1(text)", "Does nothing: no prompt is written.", |_, _| Ok(true)).effect(),
    Builtin::once("term_to_atom(any, text)", "Reads the atom as a term if it is bound, and otherwise writes the term.", |m, a| term_text(m, a[0], a[1], Term::NIL, Form::Atom)).effect(),
    Builtin::once("term_string(any, text)", "Like `term_to_atom/2`, with a string.", |m, a| term_text(m, a[0], a[1], Term::NIL, Form::String)).effect(),
    Builtin::once("term_string(any, text, list(any))", "The same, with the options of `read_term/2` or `write_term/2`.", |m, a| term_text(m, a[0], a[1], a[2], Form::String)).effect(),
    Builtin::once("atom_to_term(text, any, list(any))", "Reads a text as a term, with `Name = Variable` for its variables.", atom_to_term).effect(),
    Builtin::once("read_term_from_atom(text, any, list(any))", "Reads a text as a term, with the options of `read_term/2`.", |m, a| from_text(m, a[0], a[1], a[2])).effect(),
];

/// Checks the stream that a goal may have before its `others` arguments, and gives those.
fn past_stream<'a>(m: &mut Machine, args: &'a [Term], others: usize) -> Res<&'a [Term]> {
    if args.len() > others {
        Stream::for_input(m, args[0])?;
    }
    Ok(&args[args.len() - others..])
}

fn unread(m: &Machine) -> &str {
    &m.io.input[m.io.read..]
}

/// The first character of the input that is `wanted`, and the bytes before it. With `None`, they are
/// all that is left.
fn seek(m: &Machine, wanted: impl Fn(char) -> bool) -> Res<(usize, Option<char>)> {
    match unread(m).char_indices().find(|&(_, c)| wanted(c)) {
        Some((at, c)) => Ok((at, Some(c))),
        None if m.io.input_ended => Ok((unread(m).len(), None)),
        None => Err(Raised::NeedsInput),
    }
}

/// Reads up to and with the first character that is `wanted`: what came before it, and it.
fn take_until(m: &mut Machine, wanted: impl Fn(char) -> bool) -> Res<(String, Option<char>)> {
    let (at, found) = seek(m, wanted)?;
    let before = unread(m)[..at].to_owned();
    m.io.read += at + found.map_or(0, char::len_utf8);
    Ok((before, found))
}

pub fn item_or_end(form: Form, c: Option<char>) -> Term {
    match c {
        Some(c) => form.item(c),
        None if form == Form::Codes => Term::small(-1),
        None => Term::named("end_of_file"),
    }
}

/// Unifies a character that was read, which a bound argument may give in any form.
fn unify_char(m: &mut Machine, argument: Term, form: Form, c: Option<char>) -> bool {
    match character(m, argument) {
        Ok(given) => Some(given) == c,
        Err(_) => m.unify(argument, item_or_end(form, c)),
    }
}

fn get(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    let (args, (_, c)) = (past_stream(m, args, 1)?, take_until(m, |_| true)?);
    Ok(unify_char(m, args[0], form, c))
}

fn peek(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    let (args, (_, c)) = (past_stream(m, args, 1)?, seek(m, |_| true)?);
    Ok(unify_char(m, args[0], form, c))
}

fn get_visible(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (args, (_, c)) = (past_stream(m, args, 1)?, take_until(m, |c| !c.is_whitespace())?);
    Ok(unify_char(m, args[0], Form::Codes, c))
}

/// Input comes a line at a time, so the rest of the line goes with the key.
fn get_single_char(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (line, end) = take_until(m, |c| c == '\n')?;
    let key = line.trim_start_matches([' ', '\t']).chars().next().or(end);
    Ok(m.unify(args[0], item_or_end(Form::Codes, key)))
}

fn skip(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let last = character(m, args[0])?;
    take_until(m, |c| c == last).map(|_| true)
}

fn at_end(m: &mut Machine, args: &[Term]) -> Res<bool> {
    past_stream(m, args, 0)?;
    Ok(seek(m, |_| true)?.1.is_none())
}

fn read_line(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    Stream::for_input(m, args[0])?;
    match take_until(m, |c| c == '\n')? {
        (line, None) if line.is_empty() => Ok(m.unify(args[1], Term::named("end_of_file"))),
        (line, _) => form.unify(m, args[1], line.strip_suffix('\r').unwrap_or(&line)),
    }
}

fn read_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Stream::for_input(m, args[0])?;
    let (separators, pad) = (text(m, args[1])?, text(m, args[2])?);
    let (padding, _) = seek(m, |c| !pad.contains(c))?;
    m.io.read += padding;
    let taken = take_until(m, |c| separators.contains(c));
    let (field, separator) = taken.inspect_err(|_| m.io.read -= padding)?;
    Ok(m.unify(args[3], item_or_end(Form::Codes, separator))
        && Form::String.unify(m, args[4], field.trim_end_matches(|c| pad.contains(c)))?)
}

fn read_counted(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Stream::for_input(m, args[0])?;
    let wanted = if_bound(m, args[1], natural)?;
    let taken: String = unread(m).chars().take(wanted.unwrap_or(usize::MAX)).collect();
    let count = taken.chars().count();
    if Some(count) != wanted && !m.io.input_ended {
        return Err(Raised::NeedsInput);
    }
    m.io.read += taken.len();
    let count = m.heap.int(count as i64);
    Ok((wanted.is_some() || m.unify(args[1], count)) && Form::String.unify(m, args[2], &taken)?)
}

fn read_rest(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Stream::for_input(m, args[0])?;
    let (rest, _) = take_until(m, |_| false)?;
    Form::Codes.unify(m, args[1], &rest)
}

fn current_input(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match if_bound(m, args[0], Stream::named)? {
        Some(stream) => Ok(stream == Stream::Input),
        None => Ok(m.unify(args[0], Term::named("user_input"))),
    }
}

fn next_term(m: &mut Machine) -> Res<TextTerm> {
    let (left, ended) = (unread(m).len(), m.io.input_ended);
    match read_front(&mut m.heap, &m.program.syntax, &m.io.input[m.io.read..]) {
        // A dot with nothing after it may yet turn out to be that of `1.5`.
        Front::Clause { read, length } if length < left || ended => {
            m.io.read += length;
            read.map_err(|error| syntax_error(m, error.reason))
        }
        _ if !ended => Err(Raised::NeedsInput),
        front => {
            m.io.read += left;
            match front {
                Front::Blank => {
                    Ok(TextTerm { term: Term::named("end_of_file"), variables: Vec::new() })
                }
                _ => Err(syntax_error(m, "end_of_file")),
            }
        }
    }
}

fn read(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (args, read) = (past_stream(m, args, 1)?, next_term(m)?);
    Ok(m.unify(args[0], read.term))
}

fn read_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let args = past_stream(m, args, 2)?;
    let (options, read) = (options(m, args[1])?, next_term(m)?);
    Ok(unify_read(m, &read, args[0], &options))
}

fn unify_read(m: &mut Machine, read: &TextTerm, term: Term, options: &[(&str, Term)]) -> bool {
    let answered = options.iter().all(|&(option, argument)| {
        let items: Vec<_> = match option {
            "variables" => m.heap.variables(read.term),
            "variable_names" => {
                let pairs = read.variables.iter().map(|(name, var)| [Term::named(name), *var]);
                pairs.map(|pair| m.heap.compound(atoms::EQUALS, &pair)).collect()
            }
            _ => return true,
        };
        let items = m.heap.list(&items);
        m.unify(argument, items)
    });
    answered && m.unify(term, read.term)
}

fn parsed(m: &mut Machine, source: Term) -> Res<TextTerm> {
    let text = any_text(m, source)?;
    m.reserve(text.len().saturating_mul(ITEM_BYTES))?;
    read_text(&mut m.heap, &m.program.syntax, &text).map_err(|error| syntax_error(m, error.reason))
}

fn from_text(m: &mut Machine, source: Term, term: Term, list: Term) -> Res<bool> {
    let (options, read) = (options(m, list)?, parsed(m, source)?);
    Ok(unify_read(m, &read, term, &options))
}

fn atom_to_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let read = parsed(m, args[0])?;
    Ok(unify_read(m, &read, args[1], &[("variable_names", args[2])]))
}

fn term_text(m: &mut Machine, term: Term, source: Term, options: Term, form: Form) -> Res<bool> {
    if !m.heap.is_var(source) {
        return from_text(m, source, term, options);
    }
    let text = with_options(m, term, options, true)?;
    form.unify(m, source, &text)
}
