//! The warning `not_dynamic`: a goal asserts or retracts clauses of a static predicate.

use crate::infer::asserted_head;
use crate::program::{ModuleId, Program, Space};
use crate::report::{Edit, Report, ReportKind, Severity};
use crate::term::{Templates, Term, View, atoms, quote_atom};

/// The warning on a goal that runs in `module`, if it changes a static predicate.
pub fn static_change(
    program: &Program,
    templates: &Templates,
    mut module: ModuleId,
    goal: Term,
) -> Option<Report> {
    let (head, _) = asserted_head(templates, goal)?;
    let called = templates.view(goal).functor()?;
    (program.predicate(program.lookup(module, called)?).space == Space::Library).then_some(())?;
    let mut clause = templates.args(goal)[0];
    loop {
        match templates.view(clause) {
            View::Compound(atoms::NECK, &[head, _]) => clause = head,
            View::Compound(atoms::COLON, &[name, inner]) => {
                (module, clause) = (program.find_module(name.as_atom()?)?, inner)
            }
            _ => break,
        }
    }
    let functor = templates.view(head).functor()?;
    let predicate = program.predicate(program.own_or_imported(module, functor)?);
    (predicate.space == Space::User && !predicate.dynamic && !predicate.multifile).then_some(())?;
    let first = program.clause(predicate.clauses().next()?);
    let message = format!("{functor} is static, so {called} raises a permission error");
    let mut report = Report::new(Severity::Warning, ReportKind::NotDynamic, message)
        .at(program.sources.span(goal.origin()), "")
        .also(program.sources.span(first.head.origin()), "it is defined here");
    let declaration = format!(":- dynamic {}/{}.", quote_atom(functor.name), functor.arity);
    let advice = format!("declare it above its clauses: `{declaration}`");
    report.add_guess(&advice);
    Some(report.propose(advice, [Edit::before(first.span?, declaration + "\n")]))
}
