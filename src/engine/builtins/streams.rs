//! Reading an argument as a stream, or as a term that collects output.

use super::text::Form;
use crate::engine::io::StreamId;
use crate::engine::{Machine, Res};
use crate::term::{Term, View};

/// An open stream, given as itself or by an alias.
pub fn stream(m: &mut Machine, term: Term) -> Res<StreamId> {
    match m.heap.view(term) {
        View::Var(_) => Err(m.instantiation_error()),
        View::Atom(name) => {
            let user = || (name.name() == "user").then_some(StreamId::OUTPUT);
            let found = m.io.streams.named(name).or_else(user);
            found.ok_or_else(|| m.error("existence_error", &["stream"], Some(term)))
        }
        _ => Err(m.domain_error("stream_or_alias", term)),
    }
}

pub fn output(m: &mut Machine, term: Term) -> Res<StreamId> {
    match stream(m, term)? {
        id if m.io.streams[id].is_input() => {
            Err(m.error("permission_error", &["output", "stream"], Some(term)))
        }
        id => Ok(id),
    }
}

pub fn input(m: &mut Machine, term: Term) -> Res<StreamId> {
    match stream(m, term)? {
        id if m.io.streams[id].is_input() => Ok(id),
        _ if m.heap.deref(term).same(Term::named("user")) => Ok(StreamId::INPUT),
        _ => Err(m.error("permission_error", &["input", "stream"], Some(term))),
    }
}

/// The output stream of a goal that takes an optional stream before `others` arguments, and those
/// arguments.
pub fn leading_output<'a>(
    m: &mut Machine,
    args: &'a [Term],
    others: usize,
) -> Res<(StreamId, &'a [Term])> {
    match args.len() > others {
        true => Ok((output(m, args[0])?, &args[1..])),
        false => Ok((m.io.streams.output, args)),
    }
}

/// Like `leading_output`, for an input stream.
pub fn leading_input<'a>(
    m: &mut Machine,
    args: &'a [Term],
    others: usize,
) -> Res<(StreamId, &'a [Term])> {
    match args.len() > others {
        true => Ok((input(m, args[0])?, &args[1..])),
        false => Ok((m.io.streams.input, args)),
    }
}

/// Checks that a stream allows byte I/O: a file must have been opened as binary.
pub fn for_bytes(m: &mut Machine, id: StreamId) -> Res<()> {
    let stream = &m.io.streams[id];
    let direction = if stream.is_input() { "input" } else { "output" };
    match stream.binary || id.is_standard() || stream.file_name.is_none() {
        true => Ok(()),
        false => Err(m.error("permission_error", &[direction, "text_stream"], Some(id.term()))),
    }
}

/// Where `format/3` and similar built-ins send their text.
#[derive(Copy, Clone)]
pub enum Target {
    Stream(StreamId),
    /// A term such as `atom(A)`. With a tail, `codes(Codes, Tail)` or `chars(Chars, Tail)`.
    Term {
        form: Form,
        result: Term,
        tail: Option<Term>,
    },
}

impl Target {
    pub fn of(m: &mut Machine, term: Term) -> Res<Target> {
        let View::Compound(name, args) = m.heap.view(term) else {
            return output(m, term).map(Target::Stream);
        };
        let form = match (name.name(), args.len()) {
            ("atom", 1) => Form::Atom,
            ("string", 1) => Form::String,
            ("codes", 1 | 2) => Form::Codes,
            ("chars", 1 | 2) => Form::Chars,
            _ => return Err(m.type_error("output", term)),
        };
        Ok(Target::Term { form, result: args[0], tail: args.get(1).copied() })
    }

    pub fn deliver(self, m: &mut Machine, text: &str) -> Res<bool> {
        match self {
            Target::Stream(id) => m.put_on(id, text).map(|()| true),
            Target::Term { form, result, tail: None } => form.unify(m, result, text),
            Target::Term { form, result, tail: Some(tail) } => {
                let closed = form.make(m, text)?;
                let items = m.heap.list_items(closed).0;
                let open = m.heap.list_onto(&items, tail);
                Ok(m.unify(result, open))
            }
        }
    }
}
