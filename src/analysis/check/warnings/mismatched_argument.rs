//! The warning `mismatched_argument`: a call gives a sort that its predicate does not take.

use super::sorts::{place, with_evidence};
use crate::analysis::mistakes::{Hint, as_sort, swapped};
use crate::analysis::source::Written;
use crate::infer::{Call, Expectations, Mismatch, Sort, argument_sort};
use crate::program::{ClauseId, Program, Space};
use crate::report::{Report, ReportKind};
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
        let goal = Written::of(program, clause, calls.iter().find(is_own)?.term);
        // This call has made its own variables fit, so only those that others have are known.
        let sort_of = |term: Term| {
            let has_it = |call: &Call| {
                !is_own(&call) && program.templates.subterms(call.term).any(|it| it.same(term))
            };
            expectations
                .sort_of(term)
                .filter(|_| term.tag() != Tag::Ref || calls.iter().any(has_it))
        };
        report(goal, mismatch, &sort_of)
    })
}

fn report(
    goal: Written,
    mismatch: &Mismatch,
    sort_of: &dyn Fn(Term) -> Option<Sort>,
) -> Option<Report> {
    let &Mismatch { pred, at, in_elements, given, expected, .. } = mismatch;
    let (program, clause, arg) = (goal.program(), goal.clause?, *goal.args().get(at)?);
    // The part of the argument that is at fault: an operand, an element, or all of it.
    let inside = |origin| arg.subterms().find(|it| it.term.origin() == origin && !it.is(arg));
    let part = inside(given.origin).or_else(|| inside(expected.origin));
    let term = part.unwrap_or(arg);
    let verb = if in_elements && part.is_none() { "holds" } else { "is" };
    let label = format!("`{}` {verb} {}", term.brief(), given.sort.one());
    let wanted = expected.sort.one();
    let message =
        format!("{} should be {wanted}, but {label}", place(program, pred, at, in_elements));
    let mut report = super::warning(ReportKind::MismatchedArgument, message)
        .at(term.span()?, format!("{wanted} is expected here"));
    if let Some(shown) = program.sources.span(given.origin).filter(|_| term.is_var()) {
        let is_near = program.clause(clause).span.is_some_and(|whole| whole.contains(shown));
        let label = if is_near { format!("{label} here") } else { format!("{label}, as this is") };
        report = report.also(Some(shown).filter(|_| given.origin != term.term.origin()), label);
    }
    if program.predicate(pred).space == Space::User {
        report =
            with_evidence(program, report, expected, if in_elements { "an element" } else { "it" });
    }
    let rewritten =
        || as_sort(goal, term, expected.sort).filter(|_| !in_elements || part.is_some());
    Some(match swap(goal, mismatch, sort_of).filter(|_| !in_elements).or_else(rewritten) {
        Some(hint) => hint.advising(report),
        None => report,
    })
}

/// The hint for an argument that fits another place of its call, whose own does not.
fn swap(
    goal: Written,
    mismatch: &Mismatch,
    sort_of: &dyn Fn(Term) -> Option<Sort>,
) -> Option<Hint> {
    let (program, args) = (goal.program(), goal.args());
    let at = mismatch.at;
    let fits = |from: usize, to: usize| {
        let given = if from == at { mismatch.given.sort } else { sort_of(args[from].term)? };
        Some(given == argument_sort(program, mismatch.pred, to, goal.clause)?)
    };
    let other = (0..args.len()).filter(|&other| other != at).find(|&other| {
        let exchanged = [fits(at, other), fits(other, at)];
        fits(other, other) != Some(true)
            && exchanged.contains(&Some(true))
            && !exchanged.contains(&Some(false))
    })?;
    swapped(goal, args[at], args[other])
}
