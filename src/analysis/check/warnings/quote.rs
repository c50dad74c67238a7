//! How the warnings read a clause's terms, and speak of them and of their places.

use crate::analysis::explain::words::{argument, is_infix, predicate_name};
use crate::infer::{Shown, Sort};
use crate::program::{PredId, Program};
use crate::report::{Edit, Report};
use crate::term::chars::ellipsis;
use crate::term::{Atom, Span, Term, View, atoms, quote_atom};

const MOST_QUOTED_BYTES: usize = 40;

pub fn span(program: &Program, term: Term) -> Option<Span> {
    program.sources.span(term.origin())
}

/// A term as it is written.
pub fn whole_text(program: &Program, term: Term) -> &str {
    span(program, term).map_or("_", |span| program.sources.text(span))
}

/// The same, if it is short enough for a sentence.
pub fn text(program: &Program, term: Term) -> &str {
    let text = whole_text(program, term);
    if text.len() > MOST_QUOTED_BYTES || text.contains('\n') { ellipsis() } else { text }
}

/// Such as "an element of the first argument of sum/2".
pub fn place(program: &Program, pred: PredId, at: usize, in_elements: bool) -> String {
    let functor = program.predicate(pred).functor;
    let name = predicate_name(program, functor);
    let whole = match is_infix(program, functor) {
        true => format!("an operand of {name}"),
        false => format!("the {} of {name}", argument(at)),
    };
    if in_elements { format!("an element of {whole}") } else { whole }
}

/// Marks the place that shows a sort, unless it is marked already.
pub fn with_evidence(program: &Program, report: Report, shown: Shown, subject: &str) -> Report {
    let is_new = |span: &Span| {
        report.primary.iter().chain(&report.secondary).all(|label| !label.span.contains(*span))
    };
    let span = program.sources.span(shown.origin).filter(is_new);
    report.also(span, format!("here {subject} is {}", shown.sort.one()))
}

/// How a term is written as another sort, where that is plain.
pub fn rewriting(program: &Program, term: Term, wanted: Sort) -> Option<(String, Edit)> {
    let (own, short) = (whole_text(program, term), text(program, term));
    let (advice, new) = match (program.templates.view(term), wanted) {
        (View::String(name), Sort::Atom) if name.len() <= MOST_QUOTED_BYTES => {
            let atom = quote_atom(Atom::new(name));
            (format!("double quotes make a string; the atom is written `{atom}`"), atom.into())
        }
        (View::Atom(name), Sort::String) if name != atoms::NIL && !own.contains(['"', '\\']) => {
            let string = format!("\"{}\"", name.name());
            (format!("the string is written `{string}`"), string)
        }
        (View::Compound(atoms::CONS, &[item, rest]), _) if rest.same(Term::NIL) => {
            let advice = format!("to pass the element itself, write `{}`", text(program, item));
            (advice, whole_text(program, item).into())
        }
        (_, Sort::List) => {
            (format!("a list of that one element is written `[{short}]`"), format!("[{own}]"))
        }
        _ => return None,
    };
    Some((advice, Edit::replace(span(program, term)?, new)))
}

/// The elements of a template, and what it ends in: `Term::NIL` itself if it is a proper list.
pub fn items(program: &Program, mut list: Term) -> (Vec<Term>, Term) {
    let mut items = Vec::new();
    while let View::Compound(atoms::CONS, &[item, rest]) = program.templates.view(list) {
        items.push(item);
        list = rest;
    }
    (items, if list.same(Term::NIL) { Term::NIL } else { list })
}
