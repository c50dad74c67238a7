//! The three standard streams, which are all there are, and the terms that collect output.

use super::text::Form;
use crate::engine::{Machine, Res};
use crate::term::{Term, View};

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Stream {
    Input,
    /// The output, unless `with_output_to/2` is collecting it.
    Current,
    Output,
    Error,
}

impl Stream {
    pub fn named(m: &mut Machine, term: Term) -> Res<Stream> {
        match m.heap.view(term) {
            View::Var(_) => Err(m.instantiation_error()),
            View::Atom(alias) => match alias.name() {
                "user_input" | "current_input" => Ok(Stream::Input),
                "current_output" => Ok(Stream::Current),
                "user_output" | "user" => Ok(Stream::Output),
                "user_error" => Ok(Stream::Error),
                _ => Err(m.error("existence_error", &["stream"], Some(term))),
            },
            _ => Err(m.domain_error("stream_or_alias", term)),
        }
    }

    pub fn for_output(m: &mut Machine, term: Term) -> Res<Stream> {
        match Stream::named(m, term)? {
            Stream::Input => Err(m.error("permission_error", &["output", "stream"], Some(term))),
            stream => Ok(stream),
        }
    }

    pub fn for_input(m: &mut Machine, term: Term) -> Res<Stream> {
        match Stream::named(m, term)? {
            stream if stream == Stream::Input || term.same(Term::named("user")) => {
                Ok(Stream::Input)
            }
            _ => Err(m.error("permission_error", &["input", "stream"], Some(term))),
        }
    }

    /// The stream of a goal that may have one before its `others` arguments, and those arguments.
    pub fn leading<'a>(
        m: &mut Machine,
        args: &'a [Term],
        others: usize,
    ) -> Res<(Stream, &'a [Term])> {
        match args.len() > others {
            true => Ok((Stream::for_output(m, args[0])?, &args[1..])),
            false => Ok((Stream::Current, args)),
        }
    }

    /// What was written to the stream so far.
    pub fn written(self, m: &mut Machine) -> &mut String {
        match self {
            Stream::Current => m.io.sink(),
            Stream::Error => &mut m.io.errors,
            Stream::Output | Stream::Input => &mut m.io.output,
        }
    }

    pub fn put(self, m: &mut Machine, text: &str) -> Res<bool> {
        m.reserve(text.len())?;
        self.written(m).push_str(text);
        Ok(true)
    }
}

/// Where `format/3` and its kin send their text.
#[derive(Copy, Clone)]
pub enum Target {
    Stream(Stream),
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
            return Stream::for_output(m, term).map(Target::Stream);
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
            Target::Stream(stream) => stream.put(m, text),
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
