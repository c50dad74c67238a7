//! Reading terms and characters, from a stream or from a text.
//!
//! A built-in that finds too little input changes nothing, so that it can run again with more.

mod characters;
mod terms;

pub use characters::item_or_end;
use characters::*;
use terms::*;

use super::Builtin;
use super::text::Form;
use crate::engine::io::{EofAction, StreamId};
use crate::engine::{Machine, Res};
use crate::term::Term;

const ON_STREAM: &str = "The same, from a stream.";

#[rustfmt::skip]
pub static TABLE: [Builtin; 43] = [
    Builtin::once("read(any)", "Reads a term that ends in a dot, or gives `end_of_file`.", read).effect().iso(),
    Builtin::once("read(atom, any)", ON_STREAM, read).effect().iso(),
    Builtin::once("read_term(any, any)", "Like `read/1`, with options such as `variable_names(Names)`.", read_term).effect().iso(),
    Builtin::once("read_term(atom, any, any)", ON_STREAM, read_term).effect().iso(),
    Builtin::once("get_char(text)", "Reads a character, or gives `end_of_file`.", |m, a| get(m, a, Form::Chars)).effect().iso(),
    Builtin::once("get_char(atom, text)", ON_STREAM, |m, a| get(m, a, Form::Chars)).effect().iso(),
    Builtin::once("peek_char(text)", "The next character, without consuming it.", |m, a| peek(m, a, Form::Chars)).effect().iso(),
    Builtin::once("peek_char(atom, text)", ON_STREAM, |m, a| peek(m, a, Form::Chars)).effect().iso(),
    Builtin::once("get_code(text)", "Reads a character's code, or gives -1.", |m, a| get(m, a, Form::Codes)).effect().iso(),
    Builtin::once("get_code(atom, text)", ON_STREAM, |m, a| get(m, a, Form::Codes)).effect().iso(),
    Builtin::once("peek_code(text)", "The next code, without consuming it.", |m, a| peek(m, a, Form::Codes)).effect().iso(),
    Builtin::once("peek_code(atom, text)", ON_STREAM, |m, a| peek(m, a, Form::Codes)).effect().iso(),
    Builtin::once("get0(text)", "Like `get_code/1`.", |m, a| get(m, a, Form::Codes)).effect(),
    Builtin::once("get0(atom, text)", ON_STREAM, |m, a| get(m, a, Form::Codes)).effect(),
    Builtin::once("get(text)", "Skips white space, and reads a character's code.", get_visible).effect(),
    Builtin::once("get(atom, text)", ON_STREAM, get_visible).effect(),
    Builtin::once("get_single_char(int)", "Reads a line, and gives the code of its first character that is not white space.", get_single_char).effect(),
    Builtin::once("skip(text)", "Skips the input up to and including a character.", skip).effect(),
    Builtin::once("skip(atom, text)", ON_STREAM, skip).effect(),
    Builtin::once("get_byte(int)", "Reads a byte from a binary stream, or gives -1.", |m, a| byte(m, a, get)).effect().iso(),
    Builtin::once("get_byte(atom, int)", ON_STREAM, |m, a| byte(m, a, get)).effect().iso(),
    Builtin::once("peek_byte(int)", "The next byte, without consuming it.", |m, a| byte(m, a, peek)).effect().iso(),
    Builtin::once("peek_byte(atom, int)", ON_STREAM, |m, a| byte(m, a, peek)).effect().iso(),
    Builtin::once("peek_string(atom, int, string)", "The given number of characters, without consuming them.", peek_string).effect(),
    Builtin::once("at_end_of_stream", "No input is left.", at_end).effect().iso(),
    Builtin::once("at_end_of_stream(atom)", ON_STREAM, at_end).effect().iso(),
    Builtin::once("read_line_to_string(atom, atomic)", "Reads a line as a string, or gives `end_of_file`.", |m, a| read_line(m, a, Form::String)).effect(),
    Builtin::once("read_line_to_codes(atom, text)", "Reads a line as codes, or gives `end_of_file`.", |m, a| read_line(m, a, Form::Codes)).effect(),
    Builtin::once("read_line_to_codes(atom, any, any)", "Reads a line with its end, as codes before a tail.", read_line_with_tail).effect(),
    Builtin::once("read_string(atom, text, text, int, string)", "Reads up to one of the separators, and strips the padding.", read_string).effect(),
    Builtin::once("read_string(atom, int, string)", "Reads the given number of characters. If the number is unbound, reads to the end and counts them.", read_counted).effect(),
    Builtin::once("read_stream_to_codes(atom, text)", "Reads all that is left.", read_rest).effect(),
    Builtin::once("read_stream_to_codes(atom, any, any)", "The same, before a tail.", read_rest).effect(),
    Builtin::once("read_pending_codes(atom, any, any)", "Reads the input that is available, as codes before a tail.", |m, a| read_pending(m, a, Form::Codes)).effect(),
    Builtin::once("read_pending_chars(atom, any, any)", "The same, as characters.", |m, a| read_pending(m, a, Form::Chars)).effect(),
    Builtin::once("read_clause(atom, any, any)", "Like `read_term/3`, but skips a clause with a syntax error.", read_clause).effect(),
    Builtin::once("prompt(atomic, atomic)", "Does nothing: no prompt is written.", |m, a| Ok(!m.heap.is_var(a[0]) || m.unify(a[0], Term::named("|: ")))).effect(),
    Builtin::once("prompt1(text)", "Does nothing: no prompt is written.", |_, _| Ok(true)).effect(),
    Builtin::once("term_to_atom(any, text)", "Reads the atom as a term if it is bound, and otherwise writes the term.", |m, a| term_text(m, a[0], a[1], Term::NIL, Form::Atom)).effect(),
    Builtin::once("term_string(any, text)", "Like `term_to_atom/2`, with a string.", |m, a| term_text(m, a[0], a[1], Term::NIL, Form::String)).effect(),
    Builtin::once("term_string(any, text, any)", "The same, with the options of `read_term/2` or `write_term/2`.", |m, a| term_text(m, a[0], a[1], a[2], Form::String)).effect(),
    Builtin::once("atom_to_term(text, any, list(any))", "Reads a text as a term, with `Name = Variable` for its variables.", atom_to_term).effect(),
    Builtin::once("read_term_from_atom(text, any, any)", "Reads a text as a term, with the options of `read_term/2`.", |m, a| from_text(m, a[0], a[1], a[2])).effect(),
];

/// Notes that a read has reached the end of a stream, which may be an error the second time.
fn note_end_of_stream(m: &mut Machine, id: StreamId) -> Res<()> {
    let stream = &mut m.io.streams[id];
    match std::mem::replace(&mut stream.past_end, true) && stream.eof_action == EofAction::Error {
        true => Err(m.error("permission_error", &["input", "past_end_of_stream"], Some(id.term()))),
        false => Ok(()),
    }
}
