//! How the warnings about sorts speak of an argument, and of the place that shows its sort.

use crate::analysis::explain::words::{argument, is_infix, predicate_name};
use crate::infer::Shown;
use crate::program::{PredId, Program};
use crate::report::Report;
use crate::term::Span;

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
