//! Writing terms and characters.

use super::Builtin;
use super::arithmetic::evaluate;
use super::listing::{listing, portrayed};
use super::streams::{Stream, Target};
use super::styles::{Style, canonical, plain, quoted, with_options};
use super::text::character;
use crate::engine::{Machine, Raised, Res};
use crate::term::{Number, Term};

const ON_STREAM: &str = "The same, on `user_output`, `current_output` or `user_error`.";

const fn effect(
    declared: &'static str,
    summary: &'static str,
    run: fn(&mut Machine, &[Term]) -> Res<bool>,
) -> Builtin {
    Builtin::once(declared, summary, run).effect()
}

#[rustfmt::skip]
pub static TABLE: [Builtin; 33] = [
    effect("write(any)", "Writes a term, without quotes.", |m, a| write(m, a, plain)).iso(),
    effect("write(atom, any)", ON_STREAM, |m, a| write(m, a, plain)).iso(),
    effect("writeln(any)", "Writes a term and ends the line.", |m, a| write(m, a, line)),
    effect("writeln(atom, any)", ON_STREAM, |m, a| write(m, a, line)),
    effect("writeq(any)", "Writes a term, with quotes where they are needed.", |m, a| write(m, a, quoted)).iso(),
    effect("writeq(atom, any)", ON_STREAM, |m, a| write(m, a, quoted)).iso(),
    effect("print(any)", "Like `writeq/1`; `portray/1` is not called.", |m, a| write(m, a, quoted)),
    effect("print(atom, any)", ON_STREAM, |m, a| write(m, a, quoted)),
    effect("write_canonical(any)", "Writes a term with quotes and without operators.", |m, a| write(m, a, canonical)).iso(),
    effect("write_canonical(atom, any)", ON_STREAM, |m, a| write(m, a, canonical)).iso(),
    effect("write_term(any, list(any))", "Writes a term under options such as `quoted(true)` and `max_depth(N)`.", write_term).iso(),
    effect("write_term(atom, any, list(any))", ON_STREAM, write_term).iso(),
    effect("portray_clause(any)", "Writes a clause, a goal to a line.", |m, a| write(m, a, portrayed)),
    effect("portray_clause(atom, any)", ON_STREAM, |m, a| write(m, a, portrayed)),
    effect("listing(any)", "Writes the clauses of `Name` or `Name/Arity`.", listing),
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
    effect("flush_output", "Does nothing: output is never held back.", flush).iso(),
    effect("flush_output(atom)", ON_STREAM, flush).iso(),
    effect("ttyflush", "Does nothing: output is never held back.", flush),
    effect("current_output(atom)", "The stream that output goes to.", current_output).iso(),
    effect("set_stream(atom, any)", "Does nothing.", |m, a| Stream::named(m, a[0]).map(|_| true)),
    effect("print_message(any, any)", "Does nothing: messages are no part of the output.", |_, _| Ok(true)),
    effect("capture_output_", "Starts to collect output.", capture),
    effect("captured_output_(any)", "Stops collecting output, and gives it.", captured),
];

fn write(m: &mut Machine, args: &[Term], style: Style) -> Res<bool> {
    let (stream, args) = Stream::leading(m, args, 1)?;
    let text = style(m, args[0])?;
    stream.put(m, &text)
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
    let (stream, args) = Stream::leading(m, args, 2)?;
    let text = with_options(m, args[0], args[1], false)?;
    stream.put(m, &text)
}

fn nl(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Stream::leading(m, args, 0)?.0.put(m, "\n")
}

fn flush(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Stream::leading(m, args, 0).map(|_| true)
}

fn current_output(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let direct = m.io.captures.is_empty();
    if m.heap.is_var(args[0]) {
        let alias = Term::named(if direct { "user_output" } else { "current_output" });
        return Ok(m.unify(args[0], alias));
    }
    let stream = Stream::named(m, args[0])?;
    Ok(stream == Stream::Current || direct && stream == Stream::Output)
}

fn capture(m: &mut Machine, _: &[Term]) -> Res<bool> {
    // Each measure of memory adds them all up.
    const MAX_NESTED: usize = 1000;
    if m.io.captures.len() == MAX_NESTED {
        let reason = format!("with_output_to/2 is nested beyond the limit of {MAX_NESTED} calls");
        return Err(Raised::Unsupported(reason));
    }
    m.io.captures.push(String::new());
    Ok(true)
}

fn captured(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let text = m.io.captures.pop().unwrap_or_default();
    Target::of(m, args[0])?.deliver(m, &text)
}
