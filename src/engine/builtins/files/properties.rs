//! Stream properties and positions.

use crate::engine::builtins::Solution;
use crate::engine::builtins::args::{atom, integer, matches, natural, search};
use crate::engine::builtins::streams::stream;
use crate::engine::builtins::text::if_bound;
use crate::engine::io::{Body, EofAction, Position, Stream, StreamId};
use crate::engine::{Machine, Res};
use crate::syntax::Encoding;
use crate::term::{Atom, Term, View};

const POSITION: &str = "$stream_position";

pub fn position_term(m: &mut Machine, at: Position) -> Term {
    let parts = [at.chars, at.line, at.column, at.bytes].map(|count| m.heap.int(count as i64));
    m.heap.compound(Atom::new(POSITION), &parts)
}

/// What an option of `open/4` or of `set_stream/2` does to a stream.
pub fn configure(m: &mut Machine, name: &str, value: Term) -> Res<impl Fn(&mut Stream) + use<>> {
    let (mut binary, mut encoding, mut eof_action) = (None, None, None);
    if matches!(name, "type" | "encoding" | "eof_action") {
        match (name, atom(m, value)?.name()) {
            ("type", "text") => binary = Some(false),
            ("type", "binary") => (binary, encoding) = (Some(true), Some(Encoding::Latin1)),
            ("encoding", word) => {
                (binary, encoding) = ((word == "octet").then_some(true), Encoding::of_stream(word));
            }
            ("eof_action", word) => {
                eof_action = EofAction::NAMED.iter().find(|it| it.0 == word).map(|it| it.1);
            }
            _ => {}
        }
        if binary.is_none() && encoding.is_none() && eof_action.is_none() {
            return Err(m.domain_error(name, value));
        }
    }
    Ok(move |stream: &mut Stream| {
        stream.binary = binary.unwrap_or(stream.binary);
        stream.encoding = encoding.unwrap_or(stream.encoding);
        stream.eof_action = eof_action.unwrap_or(stream.eof_action);
    })
}

pub fn set_stream(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = stream(m, args[0])?;
    let View::Compound(name, &[value]) = m.heap.view(args[1]) else {
        return Err(m.domain_error("stream_property", args[1]));
    };
    if name.name() == "alias" {
        let alias = atom(m, value)?;
        m.io.streams.set_alias(alias, id);
    } else {
        let change = configure(m, name.name(), value)?;
        m.io.streams.change(id, change);
    }
    Ok(true)
}

fn properties(m: &mut Machine, id: StreamId) -> Vec<Term> {
    let position = m.io.position(id);
    let position = position_term(m, position);
    let (stream, named) = (&m.io.streams[id], Term::named);
    let end = stream.is_input().then(|| match m.io.unread(id) {
        ("", true) if stream.past_end => "past",
        ("", true) => "at",
        _ => "not",
    });
    let eof_action = EofAction::NAMED.iter().find(|it| it.1 == stream.eof_action);
    let encoding = match stream.encoding {
        _ if stream.binary => "octet",
        Encoding::Utf8 => "utf8",
        Encoding::Latin1 => "iso_latin_1",
        Encoding::Ascii => "ascii",
        Encoding::Utf16 { big_endian: true } => "utf16be",
        Encoding::Utf16 { big_endian: false } => "utf16le",
        _ => "text",
    };
    let mut found = vec![
        ("file_name", stream.file_name.map(Term::atom)),
        ("mode", Some(named(stream.mode))),
        ("position", Some(position)),
        ("end_of_stream", end.map(named)),
        ("eof_action", eof_action.map(|it| named(it.0))),
        ("reposition", Some(named(&stream.file_name.is_some().to_string()))),
        ("type", Some(named(if stream.binary { "binary" } else { "text" }))),
        ("file_no", id.descriptor().map(Term::small)),
        ("encoding", Some(named(encoding))),
        ("bom", stream.bom.map(|bom| named(&bom.to_string()))),
    ];
    found.extend(m.io.streams.aliases_of(id).map(|alias| ("alias", Some(Term::atom(alias)))));
    let direction = named(if stream.is_input() { "input" } else { "output" });
    let found = found
        .into_iter()
        .filter_map(|(name, value)| Some(m.heap.compound(Atom::new(name), &[value?])));
    found.chain([direction]).collect()
}

pub fn stream_property(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let given = if_bound(m, args[0], stream)?;
    let ids: Vec<_> = given.map_or_else(|| m.io.streams.ids().collect(), |id| vec![id]);
    let (wanted, mut found) = (m.heap.functor(args[1]), Vec::new());
    for id in ids {
        let own = properties(m, id).into_iter();
        found.extend(
            own.filter(|&it| wanted.is_none() || m.heap.functor(it) == wanted).map(|it| (id, it)),
        );
    }
    Ok(search(m, state, found.len(), |m, at| {
        let (id, property) = found[at];
        matches(m, args[1], property) && (given.is_some() || m.unify(args[0], id.term()))
    }))
}

pub fn count(m: &mut Machine, args: &[Term], part: fn(Position) -> usize) -> Res<bool> {
    let id = stream(m, args[0])?;
    let count = part(m.io.position(id));
    let count = m.heap.int(count as i64);
    Ok(m.unify(args[1], count))
}

pub fn byte_count(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = stream(m, args[0])?;
    match m.io.streams[id].encoding.is_bytewise() {
        true => count(m, args, |at| at.chars),
        false => count(m, args, |at| at.bytes),
    }
}

/// Puts a stream at a byte of the text that it reads, or of the file that it writes.
fn reposition(m: &mut Machine, id: StreamId, byte: usize) -> Res<()> {
    let stream = &mut m.io.streams[id];
    match &mut stream.body {
        Body::Reading { text, at } => {
            *at = (byte..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
            m.work += *at as u64 / 8;
        }
        Body::Writing { at, .. } => *at = byte,
        _ => return Err(m.error("permission_error", &["reposition", "stream"], Some(id.term()))),
    }
    stream.past_end = false;
    Ok(())
}

pub fn set_position(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = stream(m, args[0])?;
    let Some([_, _, _, byte]) = m.heap.unpack(args[1], Atom::new(POSITION)) else {
        return Err(m.domain_error("stream_position", args[1]));
    };
    let byte = natural(m, byte)?;
    reposition(m, id, byte).map(|()| true)
}

pub fn seek(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, offset) = (stream(m, args[0])?, integer(m, args[1])?);
    let stream = &m.io.streams[id];
    // In a Latin-1 file each character is one byte, whatever its size in the decoded text.
    let narrow = stream.encoding.is_bytewise();
    let size = |text: &str| if narrow { text.chars().count() } else { text.len() };
    let (here, end) = match &stream.body {
        Body::Reading { text, at } => (size(&text[..*at]), size(text)),
        Body::Writing { file, at } => (*at, m.written_length(*file)),
        _ => (0, 0),
    };
    let base = match atom(m, args[2])?.name() {
        "bof" => 0,
        "current" => here,
        "eof" => end,
        _ => return Err(m.domain_error("seek_method", args[2])),
    };
    let target = usize::try_from((base as i64).saturating_add(offset));
    let target = target.map_err(|_| m.domain_error("position", args[1]))?;
    let byte = match &m.io.streams[id].body {
        Body::Reading { text, .. } if narrow => text.chars().take(target).map(char::len_utf8).sum(),
        _ => target,
    };
    reposition(m, id, byte)?;
    let target = m.heap.int(target as i64);
    Ok(m.unify(args[3], target))
}
