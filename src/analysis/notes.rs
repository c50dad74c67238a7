//! Notes on a run: where it differed from standard Prolog, and answers that are ill-typed.

use super::clash::{LENIENT, add_ways_out};
use crate::engine::{Machine, Query, Remark, RemarkKind, Why};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Place, Sources};
use crate::types::{Mode, Typing};
use crate::unify::Reason;

/// Labels the two subterms of a clash with their types, where the user wrote them.
fn label_clash(mut report: Report, sources: &Sources, why: &Why) -> Report {
    for side in [&why.left, &why.right].into_iter().filter(|side| !side.expected) {
        let span = sources
            .span(side.origin)
            .filter(|_| sources.place(side.origin) != Some(Place::Library));
        report = report.also(span, format!("{} : {}", side.text, side.ty));
    }
    report
}

/// The note for a step at which the run differed from standard Prolog.
pub fn remark_note(machine: &Machine, remark: &Remark) -> Report {
    let sources = &machine.program.sources;
    let (goal, span) = (&remark.goal, sources.span(remark.origin));
    let note = |message| Report::new(Severity::Note, ReportKind::DiffersFromProlog, message);
    match (remark.kind, &remark.why) {
        (RemarkKind::Cyclic, _) => {
            let message =
                format!("the occurs check refused `{goal}`, where Prolog builds a cyclic term");
            note(message).at(span, "a variable would have to contain itself")
        }
        (RemarkKind::Negation, _) => {
            let message = format!("strict mode makes `{goal}` wrong, where Prolog lets it succeed");
            note(message).at(span, "every branch of the negated goal is wrong").help(LENIENT)
        }
        (RemarkKind::Refused, why) => {
            let message = format!("strict mode refused a step of `{goal}` that Prolog would take");
            let Some(why) = why else { return note(message).at(span, "").help(LENIENT) };
            let mut report = label_clash(note(message).at(span, why.brief()), sources, why);
            add_ways_out(&mut report, machine, why);
            report
        }
    }
}

/// The note for an answer that has no type, with the heap at that answer.
pub fn answer_note(machine: &Machine, query: &Query) -> Option<Report> {
    if machine.settings.mode != Mode::Strict {
        return None;
    }
    let mut shown = query.shown_variables();
    let (name, clash) = shown.find_map(|(name, var)| {
        let typed = Typing::new(&machine.heap, &machine.program.declarations).show_type_of(*var);
        Some((name, typed.err()?))
    })?;
    let why = machine.why(Reason::Wrong(clash), &|term| machine.shown(term));
    let message = format!("the value of {name} is ill-typed: {}", why.brief());
    let mut report = label_clash(
        Report::new(Severity::Note, ReportKind::IllTypedAnswer, message),
        &machine.program.sources,
        &why,
    );
    report.primary = (!report.secondary.is_empty()).then(|| report.secondary.remove(0));
    Some(report.note("the elements of a list have one type, and its tail is a list of them"))
}
