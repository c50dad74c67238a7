//! The warnings `missing_brackets` and `lower_case_variable`: an argument meant as another.

use super::sorts::{place, with_evidence};
use crate::analysis::mistakes::{as_variable, namesake, with_brackets};
use crate::analysis::source::{Rule, Written};
use crate::infer::{Call, Expectations, Shown, Sort};
use crate::program::{ClauseId, PredId, Program, is_arithmetic};
use crate::report::{Report, ReportKind};
use crate::term::{Tag, View, atoms};

const ORDERINGS: [&str; 4] = ["@<", "@>", "@=<", "@>="];
/// A longer clause is not searched for a variable of each atom's name.
const MOST_BYTES: usize = 4096;

/// An argument of the head or of a call, or a part of one.
struct Argument<'a> {
    term: Written<'a>,
    pred: PredId,
    at: usize,
    in_elements: bool,
    /// What the rest of the program has in its place.
    expected: Option<Shown>,
}

pub fn warning(
    program: &Program,
    expectations: &Expectations,
    id: ClauseId,
    calls: &[Call],
) -> Option<Report> {
    let (clause, rule) = (program.clause(id), Rule::of(program, id));
    let may_have_namesakes =
        clause.vars > 0 && clause.span.is_some_and(|it| it.range().len() <= MOST_BYTES);
    let called = |call: &Call| Some((call.predicate(program)?, call.term));
    let calls = calls.iter().filter(|call| call.added == 0 && !call.guarded).filter_map(called);
    for (pred, goal) in [(clause.pred, clause.head)].into_iter().chain(calls) {
        let is_expression = is_arithmetic(program.predicate(pred).functor);
        for (at, arg) in Written::of(program, id, goal).args().into_iter().enumerate() {
            let mut todo = vec![(arg, false)];
            while let Some((term, in_elements)) = todo.pop() {
                let expected = || expectations.in_place_of(id, term.term.origin());
                let argument = || Argument { term, pred, at, in_elements, expected: expected() };
                let report = match term.view() {
                    View::Compound(atoms::BAR, [_, _]) => {
                        missing_brackets(expectations, argument())
                    }
                    View::Compound(atoms::CONS, _) if !in_elements => {
                        let (items, tail) = term.elements();
                        // Among other atoms it is one more keyword.
                        let is_atom = |item: &Written| item.term.tag() == Tag::Atom;
                        let has_keywords = items.iter().filter(|it| is_atom(it)).count() > 1;
                        let items = items.into_iter().filter(|it| !has_keywords || !is_atom(it));
                        todo.extend(items.map(|it| (it, true)).chain([(tail, false)]));
                        None
                    }
                    View::Compound(..) if is_expression => {
                        todo.extend(term.args().into_iter().map(|it| (it, false)));
                        None
                    }
                    View::Atom(name) if may_have_namesakes && term.text() == name.name() => {
                        namesake(rule, term).and_then(|var| lower_case(rule, argument(), var))
                    }
                    _ => None,
                };
                if report.is_some() {
                    return report;
                }
            }
        }
    }
    None
}

fn missing_brackets(
    expectations: &Expectations,
    Argument { term, expected, .. }: Argument,
) -> Option<Report> {
    let (program, [head, tail]) = (term.program(), term.pair(atoms::BAR)?);
    // Whoever means the operator puts it in parentheses, or quotes it.
    let before =
        program.sources.file(term.span()?.file).text[..term.span()?.start as usize].trim_end();
    let is_grouped =
        before.strip_suffix('(').is_some_and(|it| !it.ends_with(char::is_alphanumeric))
            || term.text().starts_with(['(', '\'']);
    let takes_lists = match expected {
        Some(expected) => expected.sort == Sort::List,
        None => expectations.knows_nothing_of(term.term.origin()),
    };
    let may_be_tail = Sort::of(program, tail.term).is_none_or(|sort| sort == Sort::List);
    (takes_lists && may_be_tail && !is_grouped).then_some(())?;
    let message = format!("`{}|{}` is not a list", head.brief(), tail.brief());
    let mut report = super::warning(ReportKind::MissingBrackets, message)
        .at(term.span(), "without brackets, this is a term named `|`");
    if let Some(expected) = expected {
        report = with_evidence(program, report, expected, "it");
    }
    Some(with_brackets(term)?.advising(report))
}

fn lower_case(rule: Rule, argument: Argument, var: Written) -> Option<Report> {
    let Argument { term, pred, at, in_elements, expected } = argument;
    let program = term.program();
    (Sort::of(program, term.term)? == Sort::Atom).then_some(())?;
    // Atoms and compound terms are often the constructors of one type.
    let is_constant = term.functor().is_some_and(crate::engine::is_evaluable);
    let expected = expected.filter(|it| match it.sort {
        Sort::Atom | Sort::Compound => false,
        Sort::Number => !is_constant,
        _ => true,
    });
    let compares = ORDERINGS.contains(&program.predicate(pred).functor.name.name());
    (expected.is_some() || compares).then_some(())?;
    let (atom, name) = (term.brief(), var.brief());
    let message = match expected.map(|it| it.sort.one()) {
        Some(wanted) => {
            let place = place(program, pred, at, in_elements);
            format!("`{atom}` is an atom, but {place} should be {wanted}")
        }
        None => format!("this compares with the atom `{atom}`, not with the variable `{name}`"),
    };
    let mut report = super::warning(ReportKind::LowerCaseVariable, message)
        .at(term.span(), "this is an atom, not a variable")
        .also(var.span(), "the clause has this variable");
    if let Some(expected) = expected {
        report = with_evidence(program, report, expected, "it");
    }
    Some(as_variable(rule, term)?.advising(report))
}
