//! Notes on a run: where it parted from Prolog's, and answers that are ill-typed.

use crate::engine::{Machine, Query, Remark, RemarkKind, Why, WhyKind, Witness};
use crate::report::{Report, Severity};
use crate::term::{Place, Sources};
use crate::types::{Mode, Typing};
use crate::unify::Reason;

const LENIENT: &str =
    "`--types lenient` gives Prolog's answers, and uses types only to explain failures";

/// Labels the two subterms of a clash with their types, where the user wrote them.
pub(super) fn label_clash(mut report: Report, sources: &Sources, why: &Why) -> Report {
    for side in [&why.left, &why.right].into_iter().filter(|side| !side.expected) {
        let span = sources
            .span(side.origin)
            .filter(|_| sources.place(side.origin) != Some(Place::Library));
        report = report.also(span, format!("{} : {}", side.text, side.ty));
    }
    report
}

/// The `:- type` declaration that would put the two subterms of a clash in one type.
pub(super) fn proposed_type(why: &Why) -> Option<String> {
    let constructor = |side: &Witness| {
        let prefix = side.functor.is_none_or(|f| {
            f.arity == 0 || side.ty.starts_with(f.name.name()) && side.ty.ends_with(')')
        });
        side.constructor.clone().filter(|text| prefix && !text.contains('…'))
    };
    let (left, right) = (constructor(&why.left)?, constructor(&why.right)?);
    let constants =
        [&why.left, &why.right].iter().all(|side| side.functor.is_none_or(|f| f.arity == 0));
    (!constants && why.kind == WhyKind::TypesDiffer)
        .then(|| format!(":- type thing ---> {left} ; {right}."))
}

pub fn remark_note(sources: &Sources, remark: &Remark) -> Report {
    let (goal, span) = (&remark.goal, sources.span(remark.origin));
    let note = |message| Report::new(Severity::Note, "differs_from_prolog", message);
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
            let mut report =
                note(message).at(span, why.as_ref().map(Why::brief).unwrap_or_default());
            if let Some(why) = why {
                report = label_clash(report, sources, why);
            }
            let declare = match why.as_ref().and_then(proposed_type) {
                Some(declaration) => {
                    format!("if these belong together, declare it: `{declaration}`")
                }
                None => "a `:- type` declaration can put several constructors in one type".into(),
            };
            report.help(declare).help(LENIENT)
        }
    }
}

/// The note for an answer that has no type, with the heap at that answer.
pub fn answer_note(machine: &Machine, query: &Query) -> Option<Report> {
    if machine.settings.mode != Mode::Strict {
        return None;
    }
    let mut shown = query.variables.iter().filter(|(name, _)| !name.starts_with('_'));
    let (name, clash) = shown.find_map(|(name, var)| {
        let typed = Typing::new(&machine.heap, &machine.program.declarations).show_type_of(*var);
        Some((name, typed.err()?))
    })?;
    let why = machine.why(Reason::Wrong(clash), &|term| machine.shown(term));
    let message = format!("the value of {name} is ill-typed: {}", why.brief());
    let mut report = label_clash(
        Report::new(Severity::Note, "ill_typed_answer", message),
        &machine.program.sources,
        &why,
    );
    report.primary = (!report.secondary.is_empty()).then(|| report.secondary.remove(0));
    Some(report.note("the elements of a list have one type, and its tail is a list of them"))
}
