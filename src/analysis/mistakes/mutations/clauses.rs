//! Clauses that a predicate may lack: a base case, a fact, a recursive clause, or one like another.

use super::outline::Outline;
use super::templates::{base_cases, recursions, rows, tidied};
use super::{Vocabulary, applied, one_line};
use crate::analysis::mistakes::negation::{negation_of, opposite};
use crate::analysis::mistakes::{Candidate, Mistake, always_recurs};
use crate::analysis::source::Site;
use crate::report::{Edit, Fix};
use crate::term::Span;

/// What any new clause costs, before what is in it.
const NEW_CLAUSE: f32 = 3.6;
/// Few copies of a clause cost less than this besides.
const VARIANT: f32 = 1.8;

/// A clause taken out, or exchanged with the next: their order matters to cuts and first answers.
pub fn rearrangements(words: &Vocabulary, at: usize) -> Vec<Candidate> {
    let (clause, next) = (&words.clauses[at], words.clauses.get(at + 1).map(|it| it.site));
    let (site, Some(head)) = (clause.site, clause.head.span()) else { return Vec::new() };
    let rest = &words.program.sources.file(site.span.file).text[site.span.end as usize..];
    let line = Span { end: site.span.end + u32::from(rest.starts_with('\n')), ..site.span };
    let penalty = if clause.body().is_empty() { 7.5 } else { 7.0 };
    let removal = Fix::new("remove this clause", [Edit::delete(line)]);
    let swapped = next
        .filter(|next| next.pred == site.pred && next.span.file == site.span.file)
        .map(|next| {
            let edits =
                [Edit::replace(site.span, next.text()), Edit::replace(next.span, site.text())];
            Candidate::new(
                Mistake::ClauseOrder,
                head,
                Fix::new("swap this clause and the next", edits),
                5.0,
            )
        });
    swapped
        .into_iter()
        .chain([Candidate::new(Mistake::ExtraClause, site.span, removal, penalty)])
        .collect()
}

/// Clauses to add to a predicate that has these. `calls` are the arguments of calls to it that
/// tests made, with `None` for a variable.
pub fn new_clauses(
    clauses: &[&Outline],
    words: &Vocabulary,
    calls: &[Vec<Option<String>>],
    ceiling: f32,
) -> Vec<Candidate> {
    let mut found = Vec::new();
    let (Some(&first), Some(&last)) = (clauses.first(), clauses.last()) else { return found };
    let Some((functor, place)) = first.head.functor().zip(first.head.span()) else { return found };
    let mut add = |beside: &Outline, before: bool, text: &str, penalty: f32| {
        if NEW_CLAUSE + penalty <= ceiling {
            let span = beside.site.span;
            let edit = if before {
                Edit::before(span, format!("{text}\n"))
            } else {
                Edit::after(span, format!("\n{text}"))
            };
            let fix = Fix::new(format!("add the clause `{}`", one_line(text)), [edit]);
            found.push(Candidate::new(Mistake::MissingClause, place, fix, NEW_CLAUSE + penalty));
        }
    };
    if clauses.iter().all(|it| it.is_ground_fact()) {
        rows(functor, words, calls)
            .iter()
            .for_each(|(head, penalty)| add(last, false, &format!("{head}."), *penalty));
        return found;
    }
    let is_grammar = first.site.is_grammar_rule;
    let (plain, committed) = if is_grammar { (" --> [].", " --> [], !.") } else { (".", " :- !.") };
    let has_cuts = clauses.iter().any(|it| it.goals().any(|(goal, _)| goal.is_cut()));
    // Nothing ends the recursion, or the last clause has a cut that keeps a call from no other.
    let ends_in_cut = !last.rule.is_recursive()
        && last.body().len() > 1
        && last.body().last().is_some_and(|it| it.is_cut());
    let relief = 1.5 * f32::from(ends_in_cut || clauses.iter().all(|it| always_recurs(it.rule)));
    for (args, penalty) in base_cases(functor, words, calls) {
        let (head, penalty) = (
            applied(functor, &args.iter().map(String::as_str).collect::<Vec<_>>()),
            penalty - relief,
        );
        let is_input = |at: usize| {
            calls.is_empty() || calls.iter().any(|call| matches!(call.get(at), Some(Some(_))))
        };
        let is_pattern =
            |(at, arg): (usize, &String)| is_input(at) && !["X", "Y", "_"].contains(&arg.as_str());
        let has_pattern = is_grammar || args.iter().enumerate().any(is_pattern);
        // A clause that gives one result for every input only restates a test, unless cuts make it the default.
        if has_pattern || args.iter().any(|arg| arg == "X") {
            let penalty = penalty + f32::from(!has_pattern);
            add(first, true, &format!("{head}{plain}"), penalty);
            add(first, true, &format!("{head}{committed}"), penalty + 0.6);
            add(last, false, &format!("{head}{plain}"), penalty + 0.8);
        }
        if has_cuts {
            add(last, false, &format!("{head}{plain}"), penalty + 0.1);
        }
    }
    for (text, penalty) in recursions(functor).into_iter().filter(|_| !is_grammar) {
        add(last, false, &text, penalty);
    }
    for &clause in
        clauses.iter().take(8).filter(|_| clauses.len() == 1 || ceiling > NEW_CLAUSE + VARIANT)
    {
        for (text, penalty) in variants(clause, words, clauses.len() == 1) {
            add(clause, false, &text, penalty);
            if clause.site.text().contains('!') || text.contains('!') {
                add(clause, true, &text, penalty + 0.2);
            }
        }
    }
    found
}

/// Copies of a clause for another case: with its guard reversed or left out, or another operator
/// throughout, and then one more mutation.
fn variants(clause: &Outline, words: &Vocabulary, is_alone: bool) -> Vec<(String, f32)> {
    const SLIGHT: f32 = 5.0;
    let (site, body) = (clause.site, clause.body());
    let mut starts = vec![(Vec::new(), 0.8)];
    if let Some(&guard) = body.first().filter(|goal| !goal.is_named("is", 2) && !goal.is_control())
    {
        // A lone clause with a comparison is very likely one of two cases.
        let penalty = if is_alone && opposite(guard.name()).is_some() { -2.6 } else { 1.0 };
        starts.extend(guard.replaced_by(negation_of(guard)).map(|edit| (vec![edit], penalty)));
        let orders = ["<", ">", "=:="].into_iter().filter(|_| guard.name().contains(['<', '>']));
        starts.extend(orders.filter_map(|other| Some((vec![guard.renamed(other)?], 1.0))));
        let rest = body.iter().position(|goal| goal.is_cut()).unwrap_or(0) + 1;
        if let Some((from, to)) =
            guard.outer_span().zip(body.get(rest).and_then(|it| it.outer_span()))
        {
            starts.push((vec![Edit::delete(Span { end: to.start, ..from })], 0.6));
        }
    }
    let mut found = Vec::new();
    for (edits, penalty) in starts {
        let Some(start) =
            site.edited(&edits).and_then(|text| Site::read_as(words.program, site.id, &text))
        else {
            continue;
        };
        let near = super::of_clause(&Outline::new(words.program, &start), words, SLIGHT);
        let near =
            near.into_iter().filter_map(|it| Some((start.edited(&it.fix.edits)?, it.penalty)));
        let all = near.chain([(start.text().into(), 2.0)]);
        found.extend(
            all.map(|(text, more)| (tidied(&text), penalty + more.clamp(2.0, SLIGHT) - 1.0)),
        );
    }
    for operation in clause.head.subterms().skip(1).filter(|it| it.is_infix()) {
        let same = || clause.arguments.iter().filter(|it| it.term.functor() == operation.functor());
        for other in ["+", "-", "*", "/"].into_iter().filter(|&other| other != operation.name()) {
            let fix = Fix::new("", same().filter_map(|it| it.term.renamed(other)));
            found.extend(site.edited(&fix.edits).map(|text| (text, 1.5)));
        }
    }
    found
}
