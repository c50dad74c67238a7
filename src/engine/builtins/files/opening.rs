//! Opening and closing streams, and choosing the current ones.

use super::FileArgument;
use super::properties::configure;
use crate::engine::builtins::args::atom;
use crate::engine::builtins::streams::{input, output, stream};
use crate::engine::builtins::styles::boolean;
use crate::engine::builtins::text::{any_text, options};
use crate::engine::io::{Body, Stream, StreamId};
use crate::engine::{Machine, Res};
use crate::program::host::{FileError, Kind};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::{Encoding, decode_data};
use crate::term::{Atom, Term};

pub fn open(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let options = options(m, args.get(3).copied().unwrap_or(Term::NIL))?;
    let mode = atom(m, args[1])?.name();
    if !matches!(mode, "read" | "write" | "append" | "update") {
        return Err(m.domain_error("io_mode", args[1]));
    } else if !m.heap.is_var(args[2]) {
        return Err(m.formal("uninstantiation_error", &[args[2]]));
    }
    let (mut stream, mut aliases) = (Stream::new(Body::Null, mode), Vec::new());
    for (name, value) in options {
        if name == "bom" {
            stream.bom = Some(boolean(m, value)?);
            continue;
        } else if name != "alias" {
            configure(m, name, value)?(&mut stream);
            continue;
        }
        aliases.push(atom(m, value)?);
        if aliases.last().is_some_and(|&alias| m.io.streams.named(alias).is_some()) {
            let alias = m.heap.compound(Atom::new("alias"), &[value]);
            return Err(m.error("permission_error", &["open", "source_sink"], Some(alias)));
        }
    }
    let id = open_file(m, args[0], stream)?;
    aliases.into_iter().for_each(|alias| m.io.streams.set_alias(alias, id));
    Ok(m.unify(args[2], id.term()))
}

fn open_file(m: &mut Machine, name: Term, mut stream: Stream) -> Res<StreamId> {
    let file = FileArgument::of(m, name)?;
    stream.file_name = Some(Atom::new(&file.name));
    if stream.is_input() {
        stream.body = Body::Reading { text: text_of(m, &file, &mut stream)?, at: 0 };
    } else {
        stream.body = writing(m, &file, &stream)?;
    }
    Ok(m.io.streams.add(stream))
}

/// The text of a file, in the stream's encoding or in the one that it turns out to have.
fn text_of(m: &mut Machine, file: &FileArgument, stream: &mut Stream) -> Res<String> {
    let bytes = file.read(m)?;
    let decoded =
        (!stream.encoding.is_bytewise()).then(|| decode_data(&bytes, Some(stream.encoding)));
    let Some(Ok(mut decoded)) = decoded else {
        if decoded.is_some() {
            stream.encoding = Encoding::Latin1;
        }
        return Ok(Encoding::Latin1.text(&bytes).unwrap_or_default());
    };
    if let Some(assumed) = decoded.assumption(&file.name) {
        m.io.note(Report::new(Severity::Note, ReportKind::Encoding, assumed));
    }
    stream.encoding = decoded.encoding;
    let is_marked = decoded.encoding.mark().is_some_and(|mark| bytes.starts_with(&mark));
    match stream.bom {
        Some(false) if is_marked => decoded.text.insert(0, '\u{feff}'),
        _ => stream.bom = Some(is_marked),
    }
    Ok(decoded.text)
}

fn writing(m: &mut Machine, named: &FileArgument, stream: &Stream) -> Res<Body> {
    let (disk, mode) = (&m.program.host.disk, stream.mode);
    let kind = disk.kind(&named.path);
    if kind == Ok(Kind::Folder) || named.name.is_empty() || !disk.can_create(&named.path) {
        return Err(named.failure(m, FileError::Missing, "source_sink"));
    }
    let (file, length) = match m.written_file(&named.path) {
        Some(written) if mode != "write" => written,
        _ => {
            let keeps = mode != "write" && kind.is_ok();
            let bytes = if keeps { named.read(m)? } else { Vec::new() };
            (m.create_file(&named.path, &named.name, &bytes)?, bytes.len())
        }
    };
    let mut at = if mode == "append" { length } else { 0 };
    if let Some(mark) = stream.encoding.mark().filter(|_| stream.bom == Some(true) && at == 0) {
        m.write_file(file, 0, &mark);
        at = mark.len();
    }
    Ok(Body::Writing { file, at })
}

pub fn open_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let text = any_text(m, args[0])?.into_owned();
    m.reserve(text.len())?;
    m.work += text.len() as u64 / 8;
    let id = m.io.streams.add(Stream::new(Body::Reading { text, at: 0 }, "read"));
    Ok(m.unify(args[1], id.term()))
}

pub fn open_null(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = m.io.streams.add(Stream::new(Body::Null, "write"));
    Ok(m.unify(args[0], id.term()))
}

pub fn close(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = stream(m, args[0])?;
    m.io.streams.close(id);
    Ok(true)
}

pub fn current(m: &mut Machine, term: Term, id: StreamId) -> Res<bool> {
    Ok(if m.heap.is_var(term) { m.unify(term, id.term()) } else { stream(m, term)? == id })
}

pub fn set_input(m: &mut Machine, args: &[Term]) -> Res<bool> {
    m.io.streams.input = input(m, args[0])?;
    Ok(true)
}

pub fn set_output(m: &mut Machine, args: &[Term]) -> Res<bool> {
    m.io.streams.output = output(m, args[0])?;
    Ok(true)
}

/// `see/1`, `tell/1` and `append/1`. A file that one of them already has open continues at its
/// current position.
pub fn switch(m: &mut Machine, term: Term, mode: &'static str) -> Res<bool> {
    let reads = mode == "read";
    if stream(m, term).is_ok() {
        return if reads { set_input(m, &[term]) } else { set_output(m, &[term]) };
    }
    let (name, streams) = (Atom::new(&FileArgument::of(m, term)?.name), &m.io.streams);
    let known = streams.ids().find(|&id| {
        let stream = &streams[id];
        stream.before.is_some() && stream.file_name == Some(name) && stream.is_input() == reads
    });
    let mut stream = Stream::new(Body::Null, mode);
    stream.before = Some(if reads { streams.input } else { streams.output });
    let id = known.map_or_else(|| open_file(m, term, stream), Ok)?;
    *(if reads { &mut m.io.streams.input } else { &mut m.io.streams.output }) = id;
    Ok(true)
}

pub fn switched(m: &mut Machine, term: Term, id: StreamId) -> Res<bool> {
    let is_user = matches!(id, StreamId::INPUT | StreamId::OUTPUT);
    Ok(m.unify(term, if is_user { Term::named("user") } else { id.term() }))
}

/// Closes a stream, and returns the one that was current before it, if that is still open.
fn close_and_get_previous(m: &mut Machine, id: StreamId) -> Option<StreamId> {
    m.io.streams.close(id)?.before.filter(|&before| m.io.streams.is_open(before))
}

pub fn seen(m: &mut Machine, _: &[Term]) -> Res<bool> {
    m.io.streams.input = close_and_get_previous(m, m.io.streams.input).unwrap_or(StreamId::INPUT);
    Ok(true)
}

pub fn told(m: &mut Machine, _: &[Term]) -> Res<bool> {
    m.io.streams.output =
        close_and_get_previous(m, m.io.streams.output).unwrap_or(StreamId::OUTPUT);
    Ok(true)
}
