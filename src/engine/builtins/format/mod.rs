//! Formatted output: `format/2` with its columns, and the older `writef/2`.

mod decimals;
mod directives;
mod writef;

use self::directives::Formatter;
use self::writef::{swritef, writef};
use super::Builtin;
use super::streams::Target;
use super::text::text;
use crate::engine::{Machine, Res};
use crate::term::{Atom, Origin, Term, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 8] = [
    Builtin::once("format(text)", "Writes a text, obeying directives such as `~n`.", |m, a| format(m, None, a[0], Term::NIL)).effect(),
    Builtin::once("format(text, any)", "Writes a text, with the arguments put in for `~w`, `~a`, `~d`, `~2f` and the like.", |m, a| format(m, None, a[0], a[1])).effect(),
    Builtin::once("format(any, text, any)", "The same, to a stream or to `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`.", |m, a| format(m, Some(a[0]), a[1], a[2])).effect(),
    Builtin::once("ansi_format(any, text, any)", "Like `format/2`; the colours are left out.", |m, a| format(m, None, a[1], a[2])).effect(),
    Builtin::once("writef(text)", "Writes a text, obeying escapes such as `\\l`.", |m, a| writef(m, a[0], Term::NIL)).effect(),
    Builtin::once("writef(text, any)", "Writes a text, with the arguments put in for `%w`, `%p`, `%s`, `%8L` and the like.", |m, a| writef(m, a[0], a[1])).effect(),
    Builtin::once("swritef(string, text)", "Like `writef/1`, to a string.", |m, a| swritef(m, a[0], a[1], Term::NIL)).effect(),
    Builtin::once("swritef(string, text, any)", "Like `writef/2`, to a string.", |m, a| swritef(m, a[0], a[1], a[2])).effect(),
];

fn format(m: &mut Machine, sink: Option<Term>, template: Term, arguments: Term) -> Res<bool> {
    let current = Target::Stream(m.io.streams.output);
    let target = sink.map_or(Ok(current), |sink| Target::of(m, sink))?;
    let template = text(m, template)?;
    let (items, tail) = m.heap.list_items(arguments);
    let arguments = if tail.same(Term::NIL) { items } else { vec![arguments] };
    let mut formatter = Formatter::new(m, target, arguments);
    let done = formatter.run(&template);
    let Formatter { text, fills, arguments, used, .. } = formatter;
    match (done, target) {
        (Ok(None), _) => target.deliver(m, &text),
        (Ok(Some(at)), _) => {
            call_first(m, sink, (&template, at), (arguments, used - 1));
            Ok(true)
        }
        // The output before the error is written, except for a column that was never closed.
        (Err(error), Target::Stream(stream)) => {
            m.put_on(stream, &text[..fills.first().map_or(text.len(), |&(at, _)| at)])?;
            Err(error)
        }
        (Err(error), _) => Err(error),
    }
}

/// Handles a `~@` or a `~p` at byte `at`, which takes argument `index`. Queues a goal that captures
/// its output, and then `format` again with `~w` and that text in its place.
fn call_first(
    m: &mut Machine,
    sink: Option<Term>,
    (template, at): (&str, usize),
    (mut arguments, index): (Vec<Term>, usize),
) {
    let (origin, said) = (m.goal_origin(), m.heap.var(Origin::NONE));
    let mut goal = std::mem::replace(&mut arguments[index], said);
    let rewritten = m.heap.string(&format!("{}w{}", &template[..at], &template[at + 1..]));
    let again: Vec<_> = sink.into_iter().chain([rewritten, m.heap.list(&arguments)]).collect();
    let mut apply = |name, args: &[Term]| m.heap.compound(Atom::new(name), args).at(origin);
    if template[at..].starts_with('p') {
        goal = apply("print", &[goal]);
    }
    let goals = [apply("$output_of", &[goal, said]), apply("format", &again)];
    let both = m.heap.compound(atoms::COMMA, &goals);
    let both = m.qualified(both);
    m.then_solve(both);
}
