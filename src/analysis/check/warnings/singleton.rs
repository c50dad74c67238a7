//! The warning `singleton`: a variable stands only once in its clause.

use super::quote::span;
use super::with_fix;
use crate::analysis::mistakes::typos;
use crate::program::{Clause, Program};
use crate::report::{Edit, Report, ReportKind};
use crate::term::Span;

/// A clause with more variables gets no guess at which of them a singleton stands for.
const MOST_COMPARED: usize = 64;

/// A warning for each variable that stands only once in a clause, unless its name says so.
pub fn warnings(program: &Program, clause: &Clause) -> Vec<Report> {
    let mut uses = vec![(0, None); clause.vars as usize];
    for part in [clause.head, clause.body].into_iter().filter(|_| clause.vars > 0) {
        for (slot, origin) in program.templates.occurrences(part) {
            let (count, span) = &mut uses[slot as usize];
            (*count, *span) = (*count + 1, program.sources.span(origin));
        }
    }
    let named =
        |&(count, span): &(usize, Option<Span>)| Some((count, span?, program.sources.text(span?)));
    let variables: Vec<_> = uses.iter().filter_map(named).collect();
    let is_marked = |name: &str| {
        name.strip_prefix('_').is_some_and(|rest| !rest.starts_with(char::is_lowercase))
    };
    let single = variables.iter().filter(|&&(count, _, name)| count == 1 && !is_marked(name));
    let atoms =
        if single.clone().next().is_some() { atoms_of(program, clause) } else { Vec::new() };
    let warning = |&(_, span, name): &(usize, Span, &str)| {
        let message = format!("the variable `{name}` is used only once in this clause");
        let report = super::warning(ReportKind::Singleton, message).at(span, "");
        let is_alike = |&&span: &&Span| program.sources.text(span).eq_ignore_ascii_case(name);
        if let Some(&atom) = atoms.iter().find(is_alike) {
            let text = program.sources.text(atom);
            let advice =
                format!("a variable starts with a capital letter: write `{name}` for `{text}`");
            let report = report.also(atom, "this is an atom, not a variable");
            return with_fix(report, advice, [Edit::replace(atom, name)]);
        }
        let stem = |name: &'_ str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let is_typo = |&&(_, _, other): &&(usize, Span, &str)| {
            let numbered = name[..stem(name)] == other[..stem(other)];
            !numbered && !is_marked(other) && typos(name, other).is_some()
        };
        let marked = if name.starts_with('_') { "`_`".into() } else { format!("`_` or `_{name}`") };
        match variables.iter().take(MOST_COMPARED).find(is_typo) {
            Some(&(_, first, other)) => {
                // Of two spellings that each stand once, the first is kept.
                let is_later = first.start < span.start || !single.clone().any(|it| it.2 == other);
                let report = match is_later {
                    true => with_fix(
                        report,
                        format!("write `{other}` for `{name}`"),
                        [Edit::replace(span, other)],
                    ),
                    false => report.help(format!("is it the same variable as `{other}`?")),
                };
                report.help(format!("if its value does not matter, write {marked}"))
            }
            None => report
                .help(format!("check its spelling; if its value does not matter, write {marked}")),
        }
    };
    single.clone().map(warning).collect()
}

/// The warning on a singleton that has an atom of its name beside it.
pub fn lost_capital(program: &Program, clause: &Clause) -> Option<Report> {
    warnings(program, clause).into_iter().find(|report| !report.secondary.is_empty())
}

/// Where a clause has its first atoms.
fn atoms_of(program: &Program, clause: &Clause) -> Vec<Span> {
    let terms =
        [clause.head, clause.body].into_iter().flat_map(|it| program.templates.subterms(it));
    let atoms = terms.filter(|term| term.as_atom().is_some());
    atoms.filter_map(|atom| span(program, atom)).take(MOST_COMPARED).collect()
}
