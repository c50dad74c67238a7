//! The warning `loose_disjunction`: `;` splits a whole body, where two goals were meant.

use crate::analysis::mistakes::{Hint, Mistake, in_clause};
use crate::analysis::source::{Rule, Written};
use crate::report::{Report, ReportKind};
use crate::term::{Span, atoms};

pub fn warning(rule: Rule) -> Option<Report> {
    rule.body.pair(atoms::SEMICOLON).filter(|_| !rule.body.in_grammar_rule())?;
    let (mut arms, mut rest) = (Vec::new(), rule.body);
    while let Some([arm, others]) = rest.pair(atoms::SEMICOLON).filter(|_| !rest.is_bracketed()) {
        arms.push(arm);
        rest = others;
    }
    arms.push(rest);
    let is_plain = |arm: &Written| !arm.is_choice() && !arm.is_bracketed();
    let [first, middle @ .., last] = &arms[..] else { return None };
    let is_single = |arm: &Written| arm.conjuncts().len() == 1;
    (arms.iter().all(is_plain) && middle.iter().all(is_single)).then_some(())?;
    let (left, right) = (first.conjuncts(), last.conjuncts());
    let ((&open, before), (&close, after)) = (left.split_last()?, right.split_first()?);
    let meant = Span { end: close.outer_span()?.end, ..open.outer_span()? };

    // The alternatives have a line to themselves, among goals that have theirs.
    let (start, end) = (open.line_around()?.0, close.line_around()?.1);
    let end = end.split('%').next().unwrap_or_default().trim();
    let has_own_line = start.trim().is_empty()
        && matches!(end, "," | ".")
        && !rule.body.program().sources.text(meant).contains('\n')
        && before.len() + after.len() > 0;
    // A variable gets its value in one arm, and stands all alone in the other.
    let is_cut_off = |goal: Written, arm: Written, others: &[Written]| {
        goal.distinct_variables().into_iter().any(|var| {
            !var.text().starts_with('_')
                && rule.head.is_some_and(|head| !head.mentions(var))
                && arm.subterms().filter(|it| it.same_var(var)).count() == 1
                && others.iter().any(|other| other.mentions(var))
        })
    };
    (has_own_line || is_cut_off(close, *last, before) || is_cut_off(open, *first, after))
        .then_some(())?;

    let message = "without brackets, `;` splits the whole body, not just the goals beside it";
    let mut report = super::warning(ReportKind::LooseDisjunction, message).at(meant, "");
    if let Some(goal) = before.last() {
        report =
            report.also(goal.span(), format!("this is skipped on the way to {}", close.quoted()));
    }
    if let Some(goal) = after.first() {
        report = report.also(goal.span(), format!("this does not follow {}", open.quoted()));
    }
    Some(Hint::merged(in_clause(rule, &[Mistake::LooseDisjunction]))?.advising(report))
}
