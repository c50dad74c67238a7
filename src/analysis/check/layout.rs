//! The warnings `singleton` and `discontiguous`, on how clauses are written.

use rustc_hash::FxHashMap;

use super::{Finding, written};
use crate::analysis::explain::names::slips;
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
    single.map(warning).collect()
}

/// A warning for each predicate whose clauses have others between them, where it first resumes.
pub fn discontiguous(loaded: &Loaded) -> Vec<Finding> {
    let program = &loaded.program;
    let head = |clause: &Clause| program.sources.span(clause.head.origin()).or(clause.span);
    let file = |clause: &Clause| clause.span.map(|span| span.file);
    // Each predicate's last clause so far, with the clause after that.
    let mut ends: FxHashMap<PredId, [&Clause; 2]> = FxHashMap::default();
    let (mut findings, mut excused) = (Vec::new(), loaded.discontiguous.clone());
    for ((_, before), (id, clause)) in written(program).zip(written(program).skip(1)) {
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
        let message = format!("the clauses of {own} are not together");
        let mut report = Report::new(Severity::Warning, "discontiguous", message)
            .at(head(clause), "they go on here")
            .also(head(earlier), "an earlier clause")
            .also(head(between), format!("{other} comes between"));
        if own.name == other.name || slips(own.name.name(), other.name.name()).is_some() {
            report = report.help(format!("was the clause of {other} meant for {own}?"));
        }
        let help = format!("move them together, or declare `:- discontiguous {own}.`");
        findings.push(Finding::new(report.help(help), Some(id)));
    }
    findings
}
