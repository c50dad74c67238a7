//! The warning `discontiguous`: other clauses stand between those of a predicate.

use rustc_hash::FxHashMap;

use crate::analysis::check::Finding;
use crate::analysis::explain::words::indicator;
use crate::analysis::mistakes::typos;
use crate::load::Loaded;
use crate::program::{Clause, PredId};
use crate::report::{Report, ReportKind, Severity};

/// A warning for each predicate whose clauses have others between them, where it first resumes.
pub fn warnings(loaded: &Loaded) -> Vec<Finding> {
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
        if predicate.multifile
            || clause.expanded
            || between.expanded
            || !in_one_file
            || !excused.insert(clause.pred)
        {
            continue;
        }
        let (own, other) = (predicate.functor, program.predicate(between.pred).functor);
        let is_typo = own.name == other.name || typos(own.name.name(), other.name.name()).is_some();
        let [own, other] = [own, other].map(|functor| indicator(program, functor));
        let message = format!("the clauses of {own} are not together");
        let mut report = Report::new(Severity::Warning, ReportKind::Discontiguous, message)
            .at(head(clause), "they go on here")
            .also(head(earlier), "an earlier clause")
            .also(head(between), format!("{other} comes between"));
        if is_typo {
            report = report.help(format!("was the clause of {other} meant for {own}?"));
        }
        let help = format!("move them together, or declare `:- discontiguous {own}.`");
        findings.push(Finding::new(report.help(help), Some(id)));
    }
    findings
}
