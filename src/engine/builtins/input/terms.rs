//! Reading terms, with the options of `read_term/2`.

use super::note_end_of_stream;
use crate::engine::builtins::files::position_term;
use crate::engine::builtins::flags::quotes;
use crate::engine::builtins::streams::{input, leading_input};
use crate::engine::builtins::styles::{boolean, letters, with_options};
use crate::engine::builtins::text::{Form, ITEM_BYTES, any_text, options, syntax_error};
use crate::engine::io::{Position, StreamId};
use crate::engine::{Machine, Raised, Res};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::positions::{comments, first_token, subterm_positions};
use crate::syntax::{TextError, TextTerm, clause_length, read_text};
use crate::term::{Atom, Term, atoms};

type Options = [(&'static str, Term)];

/// The text of one term, and where it starts.
struct TermText<'a> {
    text: &'a str,
    start: Position,
}

pub fn read(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, args) = leading_input(m, args, 1)?;
    read_from(m, id, args[0], &[])
}

pub fn read_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, args) = leading_input(m, args, 2)?;
    let options = options(m, args[1])?;
    read_from(m, id, args[0], &options)
}

pub fn read_clause(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, mut options) = (input(m, args[0])?, options(m, args[2])?);
    options.push(("syntax_errors", Term::named("dec10")));
    read_from(m, id, args[1], &options)
}

/// Consumes the text of the next clause from a stream. Also returns whether its dot is missing.
fn next_clause(m: &mut Machine, id: StreamId) -> Res<(String, bool)> {
    let (unread, ended) = m.io.unread(id);
    let (length, unfinished) = match clause_length(unread) {
        // A dot at the end of the input so far may still turn out to be part of a number such as
        // `1.5`.
        Some(length) if length < unread.len() || ended => (length, false),
        _ if !ended => return Err(Raised::NeedsInput),
        _ => (unread.len(), first_token(unread) < unread.len()),
    };
    let text = unread[..length].to_owned();
    m.reserve(length.saturating_mul(ITEM_BYTES))?;
    if first_token(&text) == length {
        note_end_of_stream(m, id)?;
    }
    m.io.consume(id, length);
    Ok((text, unfinished))
}

fn read_from(m: &mut Machine, id: StreamId, term: Term, options: &Options) -> Res<bool> {
    loop {
        let start = m.io.position(id);
        let (text, unfinished) = next_clause(m, id)?;
        let source = TermText { text: &text, start };
        let error = match parse(m, &text, options)? {
            Ok(read) if !unfinished => return unify_read(m, &read, &source, term, options),
            Err(error) if !unfinished => error,
            _ => TextError {
                range: text.trim_end().len()..text.len(),
                message: "the text ends before the dot of its last clause".into(),
                reason: "end_of_file",
            },
        };
        let (place, handling) = (start.after(&text[..error.range.start]), on_error(options));
        if let Some(name) = m.io.streams[id].file_name.filter(|_| handling != "quiet") {
            let message = format!("{}:{}: {}", name.name(), place.line, error.message);
            m.io.note(Report::new(Severity::Note, ReportKind::DataSyntaxError, message));
        }
        match handling {
            "dec10" => {}
            "fail" | "quiet" => return Ok(false),
            _ => return Err(located_error(m, id, place, error.reason)),
        }
    }
}

fn on_error(options: &Options) -> &'static str {
    let given = options.iter().find(|option| option.0 == "syntax_errors");
    given.and_then(|option| option.1.as_atom()).map_or("error", Atom::name)
}

fn located_error(m: &mut Machine, id: StreamId, place: Position, reason: &str) -> Raised {
    if id.is_standard() {
        return syntax_error(m, reason);
    }
    let [line, column, chars] =
        [place.line, place.column, place.chars].map(|n| m.heap.int(n as i64));
    let (kind, source) = match m.io.streams[id].file_name {
        Some(name) => ("file", Term::atom(name)),
        None => ("stream", id.term()),
    };
    let context = m.heap.compound(Atom::new(kind), &[source, line, column, chars]);
    let formal = m.heap.compound(Atom::new("syntax_error"), &[Term::named(reason)]);
    Raised::Throw(m.heap.compound(atoms::ERROR, &[formal, context]))
}

/// Reads a text under the options that say what quotes mean.
fn parse(m: &mut Machine, text: &str, options: &Options) -> Res<Result<TextTerm, TextError>> {
    let mut module = m.program.host.source_module;
    if let Some(&(_, name)) = options.iter().find(|(option, _)| *option == "module") {
        module = m.module_argument(name)?;
    }
    let before =
        (m.program.syntax_of(module).double_quotes, m.program.syntax_of(module).back_quotes);
    let mut wanted = before;
    for &(option, value) in options {
        match option {
            "double_quotes" => wanted.0 = quotes(m, option, value)?,
            "back_quotes" => wanted.1 = quotes(m, option, value)?,
            _ => {}
        }
    }
    let syntax = m.program.syntax_mut(module);
    (syntax.double_quotes, syntax.back_quotes) = wanted;
    let read = read_text(&mut m.heap, syntax, text);
    (syntax.double_quotes, syntax.back_quotes) = before;
    Ok(read)
}

fn bindings<'a>(m: &mut Machine, pairs: impl Iterator<Item = &'a (String, Term)>) -> Term {
    let pair =
        |(name, var): &(String, Term)| m.heap.compound(atoms::EQUALS, &[Term::named(name), *var]);
    let pairs: Vec<_> = pairs.map(pair).collect();
    m.heap.list(&pairs)
}

fn unify_read(
    m: &mut Machine,
    read: &TextTerm,
    source: &TermText,
    term: Term,
    options: &Options,
) -> Res<bool> {
    let mut named = read.variables.clone();
    if let Some(&(_, value)) = options.iter().find(|option| option.0 == "var_prefix")
        && boolean(m, value)?
    {
        named.retain(|(name, var)| name.starts_with('_') || !m.unify(*var, Term::named(name)));
    }
    let place = |at: usize| source.start.after(&source.text[..at]);
    for &(option, argument) in options {
        let value = match option {
            "variables" => {
                let variables = m.heap.variables(read.term);
                m.heap.list(&variables)
            }
            "variable_names" => bindings(m, named.iter()),
            "singletons" => {
                let letters = letters(m, read.term)?;
                let is_singleton =
                    |var: &Term| letters.get(&var.addr()).is_some_and(|name| name == "_");
                bindings(m, named.iter().filter(|(_, var)| is_singleton(var)))
            }
            "term_position" => position_term(m, place(first_token(source.text))),
            "subterm_positions" => {
                subterm_positions(&mut m.heap, &m.program.syntax, source.text, source.start.chars)
            }
            "comments" => {
                let (mut at, mut found) = (source.start, Vec::new());
                for range in comments(source.text) {
                    at = at.after(&source.text[at.bytes - source.start.bytes..range.start]);
                    let pair = [position_term(m, at), m.heap.string(&source.text[range])];
                    found.push(m.heap.compound(atoms::MINUS, &pair));
                }
                m.heap.list(&found)
            }
            _ => continue,
        };
        if !m.unify(argument, value) {
            return Ok(false);
        }
    }
    Ok(m.unify(term, read.term))
}

fn read_in(m: &mut Machine, source: Term, term: Term, options: &Options) -> Res<bool> {
    let text = any_text(m, source)?;
    m.reserve(text.len().saturating_mul(ITEM_BYTES))?;
    match parse(m, &text, options)? {
        Ok(read) => {
            unify_read(m, &read, &TermText { text: &text, start: Position::START }, term, options)
        }
        Err(error) if on_error(options) == "error" => Err(syntax_error(m, error.reason)),
        Err(_) => Ok(false),
    }
}

pub fn from_text(m: &mut Machine, source: Term, term: Term, list: Term) -> Res<bool> {
    let options = options(m, list)?;
    read_in(m, source, term, &options)
}

pub fn atom_to_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    read_in(m, args[0], args[1], &[("variable_names", args[2])])
}

pub fn term_text(
    m: &mut Machine,
    term: Term,
    source: Term,
    options: Term,
    form: Form,
) -> Res<bool> {
    if !m.heap.is_var(source) {
        return from_text(m, source, term, options);
    }
    let text = with_options(m, term, options, true)?;
    form.unify(m, source, &text)
}
