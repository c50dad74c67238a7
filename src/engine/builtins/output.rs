//! Writing terms and characters.

use super::Builtin;
use super::arithmetic::evaluate;
use super::listing::{listing, portrayed};
use super::streams::{Target, for_bytes, leading_output};
use super::styles::{Style, canonical, plain, portraying, quoted, with_options};
use super::text::{as_code, character, options};
use crate::engine::io::{Body, Stream};
use crate::engine::{Machine, Raised, Res};
use crate::term::{Atom, Number, Term};

const ON_STREAM: &str = "The same, on a stream.";

const fn effect(
    declared: &'static str,
    summary: &'static str,
    run: fn(&mut Machine, &[Term]) -> Res<bool>,
) -> Builtin {
    Builtin::once(declared, summary, run).effect()
}

#[rustfmt::skip]
pub static TABLE: [Builtin; 34] = [
    effect("write(any)", "Writes a term, without quotes.", |m, a| write(m, a, plain)).iso(),
    effect("write(atom, any)", ON_STREAM, |m, a| write(m, a, plain)).iso(),
    effect("writeln(any)", "Writes a term and ends the line.", |m, a| write(m, a, line)),
    effect("writeln(atom, any)", ON_STREAM, |m, a| write(m, a, line)),
    effect("writeq(any)", "Writes a term, with quotes where they are needed.", |m, a| write(m, a, quoted)).iso(),
    effect("writeq(atom, any)", ON_STREAM, |m, a| write(m, a, quoted)).iso(),
    effect("print(any)", "Like `writeq/1`, but the program's `portray/1` may write any subterm.", print),
    effect("print(atom, any)", ON_STREAM, print),
    effect("write_canonical(any)", "Writes a term with quotes and without operators.", |m, a| write(m, a, canonical)).iso(),
    effect("write_canonical(atom, any)", ON_STREAM, |m, a| write(m, a, canonical)).iso(),
    effect("write_term(any, any)", "Writes a term under options such as `quoted(true)` and `max_depth(N)`.", write_term).iso(),
    effect("write_term(atom, any, any)", ON_STREAM, write_term).iso(),
    effect("portray_clause(any)", "Writes a clause, a goal to a line.", |m, a| write(m, a, portrayed)),
    effect("portray_clause(atom, any)", ON_STREAM, |m, a| write(m, a, portrayed)),
    effect("listing(any)", "Writes the clauses of `Name` or `Name/Arity`.", listing),
    effect("listing", "Writes the clauses of all the program's predicates.", listing),
    effect("write_length(any, int, any)", "How many characters `write_term/2` would write.", write_length),
    effect("nl", "Ends the line.", nl).iso(),
    effect("nl(atom)", ON_STREAM, nl).iso(),
    effect("tab(evaluable)", "Writes that many spaces.", |m, a| write(m, a, spaces)),
    effect("tab(atom, evaluable)", ON_STREAM, |m, a| write(m, a, spaces)),
    effect("put_char(text)", "Writes a character.", |m, a| write(m, a, one_character)).iso(),
    effect("put_char(atom, text)", ON_STREAM, |m, a| write(m, a, one_character)).iso(),
    effect("put_code(text)", "Writes the character with a code.", |m, a| write(m, a, one_character)).iso(),
    effect("put_code(atom, text)", ON_STREAM, |m, a| write(m, a, one_character)).iso(),
    effect("put(text)", "Writes the character with a code.", |m, a| write(m, a, one_character)),
    effect("put(atom, text)", ON_STREAM, |m, a| write(m, a, one_character)),
    effect("put_byte(int)", "Writes a byte to a binary stream.", put_byte).iso(),
    effect("put_byte(atom, int)", ON_STREAM, put_byte).iso(),
    effect("flush_output", "Does nothing: output is never held back.", flush).iso(),
    effect("flush_output(atom)", ON_STREAM, flush).iso(),
    effect("ttyflush", "Does nothing: output is never held back.", flush),
    effect("capture_output_", "Starts to collect output.", capture),
    effect("captured_output_(any)", "Stops collecting output, and gives it.", captured),
];

fn write(m: &mut Machine, args: &[Term], style: Style) -> Res<bool> {
    let (stream, args) = leading_output(m, args, 1)?;
    let text = style(m, args[0])?;
    m.put_on(stream, &text).map(|()| true)
}

fn line(m: &mut Machine, term: Term) -> Res<String> {
    Ok(plain(m, term)? + "\n")
}

fn one_character(m: &mut Machine, term: Term) -> Res<String> {
    character(m, term).map(String::from)
}

fn spaces(m: &mut Machine, term: Term) -> Res<String> {
    let Number::Int(count) = evaluate(m, term)? else {
        return Err(m.type_error("integer_expression", term));
    };
    let count = usize::try_from(count).unwrap_or(0);
    m.reserve(count)?;
    Ok(" ".repeat(count))
}

fn write_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (stream, args) = leading_output(m, args, 2)?;
    let portrays =
        |&(name, value): &(&str, Term)| name == "portray" && value.same(Term::named("true"));
    if options(m, args[1])?.iter().any(portrays) && portraying(m) {
        return portray(m, [stream.term(), args[0], args[1]]);
    }
    let text = with_options(m, args[0], args[1], false)?;
    m.put_on(stream, &text).map(|()| true)
}

fn nl(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (stream, _) = leading_output(m, args, 0)?;
    m.put_on(stream, "\n").map(|()| true)
}

fn flush(m: &mut Machine, args: &[Term]) -> Res<bool> {
    leading_output(m, args, 0).map(|_| true)
}

fn print(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !portraying(m) {
        return write(m, args, quoted);
    }
    let (stream, args) = leading_output(m, args, 1)?;
    let options =
        ["numbervars", "quoted"].map(|on| m.heap.compound(Atom::new(on), &[Term::named("true")]));
    let options = m.heap.list(&options);
    portray(m, [stream.term(), args[0], options])
}

/// Queues a library goal to write the term, since that must call the program's `portray/1`.
fn portray(m: &mut Machine, [stream, term, options]: [Term; 3]) -> Res<bool> {
    let goal =
        m.heap.compound(Atom::new("$portray"), &[stream, term, options, Term::named("portray")]);
    m.then_solve(goal);
    Ok(true)
}

fn write_length(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let length = with_options(m, args[0], args[2], false)?.chars().count();
    let length = m.heap.int(length as i64);
    Ok(m.unify(args[1], length))
}

fn put_byte(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (stream, args) = leading_output(m, args, 1)?;
    for_bytes(m, stream)?;
    let byte = as_code(m, args[0]).filter(|&code| code <= '\u{ff}');
    let byte = byte.ok_or_else(|| m.type_error("byte", args[0]))?;
    m.put_on(stream, &byte.to_string()).map(|()| true)
}

fn capture(m: &mut Machine, _: &[Term]) -> Res<bool> {
    const MAX_NESTED: usize = 1000;
    let streams = &mut m.io.streams;
    if streams.captures.len() == MAX_NESTED {
        let reason = format!("with_output_to/2 is nested beyond the limit of {MAX_NESTED} calls");
        return Err(Raised::Unsupported(reason));
    }
    let id = streams.add(Stream::new(Body::Capture(String::new()), "write"));
    streams.captures.push((id, std::mem::replace(&mut streams.output, id)));
    Ok(true)
}

fn captured(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (streams, mut text) = (&mut m.io.streams, String::new());
    if let Some((id, before)) = streams.captures.pop() {
        if let Some(Body::Capture(captured)) = streams.close(id).map(|stream| stream.body) {
            text = captured;
        }
        if streams.is_open(before) {
            streams.output = before;
        }
    }
    Target::of(m, args[0])?.deliver(m, &text)
}
