//! The warning `mismatched_argument`: a call gives a sort that its predicate does not take.

use super::quote::{place, rewriting, span, text, whole_text, with_evidence};
use super::with_fix;
use crate::infer::{Call, Expectations, Mismatch, Sort, argument_sort};
use crate::program::{ClauseId, Program, Space};
use crate::report::{Edit, Report, ReportKind};
use crate::term::{Functor, Tag, Term, atoms};

pub fn warning(
    program: &Program,
    expectations: &Expectations,
    clause: ClauseId,
    calls: &[Call],
) -> Option<Report> {
    expectations.mismatches(clause).iter().find_map(|mismatch| {
        let is_own = |call: &&Call| {
            call.term.origin() == mismatch.goal
                && call.functor(program) == Some(program.predicate(mismatch.pred).functor)
        };
        // A constant that another call is given, such as a start value, need not come out of it.
        let is_source = |call: &Call| {
            let is_given = |arg: &Term| {
                arg.origin() == mismatch.given.origin && matches!(arg.tag(), Tag::Atom | Tag::Int)
            };
            let is_equation = call.functor(program) == Some(Functor::new(atoms::EQUALS, 2));
            !is_own(&call) && !is_equation && program.templates.args(call.term).iter().any(is_given)
        };
        (!calls.iter().any(is_source)).then_some(())?;
        let args = program.templates.args(calls.iter().find(is_own)?.term);
        // This call has made its own variables fit, so only those that others have are known.
        let sort_of = |term: Term| {
            let has_it = |call: &Call| {
                !is_own(&call) && program.templates.subterms(call.term).any(|it| it.same(term))
            };
            expectations
                .sort_of(term)
                .filter(|_| term.tag() != Tag::Ref || calls.iter().any(has_it))
        };
        report(program, &sort_of, clause, mismatch, args)
    })
}

fn report(
    program: &Program,
    sort_of: &dyn Fn(Term) -> Option<Sort>,
    clause: ClauseId,
    mismatch: &Mismatch,
    args: &[Term],
) -> Option<Report> {
    let &Mismatch { pred, at, in_elements, given, expected, .. } = mismatch;
    let arg = *args.get(at)?;
    // The part of the argument that is at fault: an operand, an element, or all of it.
    let inside =
        |origin| program.templates.subterms(arg).find(|it| it.origin() == origin && *it != arg);
    let part = inside(given.origin).or_else(|| inside(expected.origin));
    let term = part.unwrap_or(arg);
    let verb = if in_elements && part.is_none() { "holds" } else { "is" };
    let label = format!("`{}` {verb} {}", text(program, term), given.sort.one());
    let wanted = expected.sort.one();
    let message =
        format!("{} should be {wanted}, but {label}", place(program, pred, at, in_elements));
    let mut report = super::warning(ReportKind::MismatchedArgument, message)
        .at(span(program, term)?, format!("{wanted} is expected here"));
    if let Some(shown) = program.sources.span(given.origin).filter(|_| term.tag() == Tag::Ref) {
        let is_near = program.clause(clause).span.is_some_and(|whole| whole.contains(shown));
        let label = if is_near { format!("{label} here") } else { format!("{label}, as this is") };
        report = report.also(Some(shown).filter(|_| given.origin != term.origin()), label);
    }
    if program.predicate(pred).space == Space::User {
        report =
            with_evidence(program, report, expected, if in_elements { "an element" } else { "it" });
    }
    let rewritten = || {
        let (advice, edit) = rewriting(program, term, expected.sort).filter(|_| verb == "is")?;
        Some((advice, vec![edit]))
    };
    let swapped = swap(program, sort_of, clause, mismatch, args).filter(|_| !in_elements);
    Some(match swapped.or_else(rewritten) {
        Some((advice, edits)) => with_fix(report, advice, edits),
        None => report,
    })
}

/// The fix for an argument that fits another place of its call, whose own does not.
fn swap(
    program: &Program,
    sort_of: &dyn Fn(Term) -> Option<Sort>,
    clause: ClauseId,
    mismatch: &Mismatch,
    args: &[Term],
) -> Option<(String, Vec<Edit>)> {
    let at = mismatch.at;
    let fits = |from: usize, to: usize| {
        let given = if from == at { mismatch.given.sort } else { sort_of(args[from])? };
        Some(given == argument_sort(program, mismatch.pred, to, Some(clause))?)
    };
    let other = (0..args.len()).filter(|&other| other != at).find(|&other| {
        let exchanged = [fits(at, other), fits(other, at)];
        fits(other, other) != Some(true)
            && exchanged.contains(&Some(true))
            && !exchanged.contains(&Some(false))
    })?;
    let [first, second] = [args[at.min(other)], args[at.max(other)]];
    let edit = |old, new| Some(Edit::replace(span(program, old)?, whole_text(program, new)));
    let edits = vec![edit(first, second)?, edit(second, first)?];
    let [first, second] = [first, second].map(|it| text(program, it));
    Some((format!("`{first}` and `{second}` would fit the other way round"), edits))
}
