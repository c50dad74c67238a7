//! The warnings `singleton` and `discontiguous`, on how clauses are written.

use rustc_hash::FxHashMap;

use super::Finding;
use crate::analysis::explain::names::slips;
use crate::analysis::explain::words::indicator;
use crate::load::Loaded;
use crate::program::{Clause, PredId, Program};
use crate::report::{Report, Severity};
use crate::term::Span;

/// A clause with more variables gets no guess at which of them a singleton stands for.
const MOST_COMPARED: usize = 64;

/// A warning for each variable that stands only once in a clause, unless its name says so.
pub fn singletons(program: &Program, clause: &Clause) -> Vec<Report> {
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
    let warning = |&(_, span, name): &(usize, Span, &str)| {
        let message = format!("the variable `{name}` is used only once in this clause");
        let report = Report::new(Severity::Warning, "singleton", message).at(span, "");
        let stem = |name: &'_ str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let is_slip = |other: &&str| {
            let numbered = name[..stem(name)] == other[..stem(other)];
            !numbered && !is_marked(other) && slips(name, other).is_some()
        };
        let others = variables.iter().take(MOST_COMPARED).map(|&(_, _, other)| other);
        let marked = if name.starts_with('_') { "`_`".into() } else { format!("`_` or `_{name}`") };
        report.help(match { others }.find(is_slip) {
            Some(other) => {
                format!("did you mean `{other}`? If its value does not matter, write {marked}")
            }
            None => format!("check its spelling; if its value does not matter, write {marked}"),
        })
    };
    let atoms =
        if single.clone().next().is_some() { atoms_of(program, clause) } else { Vec::new() };
    let warning = |variable: &(usize, Span, &str)| {
        let (report, name) = (warning(variable), variable.2);
        let is_alike = |&&span: &&Span| program.sources.text(span).eq_ignore_ascii_case(name);
        let Some(&atom) = atoms.iter().find(is_alike) else { return report };
        let text = program.sources.text(atom);
        let help = format!("a variable starts with a capital letter: write `{name}` for `{text}`");
        Report { help: vec![help], ..report }.also(atom, "this is an atom, not a variable")
    };
    single.map(warning).collect()
}

/// The warning on a singleton that has an atom of its name beside it.
pub fn lost_capital(program: &Program, clause: &Clause) -> Option<Report> {
    singletons(program, clause).into_iter().find(|report| !report.secondary.is_empty())
}

/// Where a clause has its first atoms.
fn atoms_of(program: &Program, clause: &Clause) -> Vec<Span> {
    let (mut todo, mut atoms) = (vec![clause.body, clause.head], Vec::new());
    while let Some(term) = todo.pop().filter(|_| atoms.len() < MOST_COMPARED) {
        atoms.extend(term.as_atom().and_then(|_| program.sources.span(term.origin())));
        todo.extend(program.templates.args(term).iter().rev());
    }
    atoms
}

/// A warning for each predicate whose clauses have others between them, where it first resumes.
pub fn discontiguous(loaded: &Loaded) -> Vec<Finding> {
    let program = &loaded.program;
    let head = |clause: &Clause| program.sources.span(clause.head.origin()).or(clause.span);
    let file = |clause: &Clause| clause.span.map(|span| span.file);
    // Each predicate's last clause so far, with the clause after that.
    let mut ends: FxHashMap<PredId, [&Clause; 2]> = FxHashMap::default();
    let (mut findings, mut excused) = (Vec::new(), loaded.discontiguous.clone());
    for ((_, before), (id, clause)) in program.written().zip(program.written().skip(1)) {
        if before.pred == clause.pred {
            continue;
        }
        ends.insert(before.pred, [before, clause]);
        let predicate = program.predicate(clause.pred);
        let Some(&[earlier, between]) = ends.get(&clause.pred) else { continue };
        let in_one_file = file(earlier) == file(clause) && file(between) == file(clause);
        if predicate.multifile || !in_one_file || !excused.insert(clause.pred) {
            continue;
        }
        let (own, other) = (predicate.functor, program.predicate(between.pred).functor);
        let is_slip = own.name == other.name || slips(own.name.name(), other.name.name()).is_some();
        let [own, other] = [own, other].map(|functor| indicator(program, functor));
        let message = format!("the clauses of {own} are not together");
        let mut report = Report::new(Severity::Warning, "discontiguous", message)
            .at(head(clause), "they go on here")
            .also(head(earlier), "an earlier clause")
            .also(head(between), format!("{other} comes between"));
        if is_slip {
            report = report.help(format!("was the clause of {other} meant for {own}?"));
        }
        let help = format!("move them together, or declare `:- discontiguous {own}.`");
        findings.push(Finding::new(report.help(help), Some(id)));
    }
    findings
}
