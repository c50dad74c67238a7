//! The warnings `missing_brackets` and `lower_case_variable`: an argument meant as another.

use super::quote::{items, place, span, text, whole_text, with_evidence};
use super::with_fix;
use crate::infer::{Call, Expectations, Shown, Sort};
use crate::program::{Clause, ClauseId, PredId, Program, is_arithmetic};
use crate::report::{Edit, Report, ReportKind};
use crate::term::{Tag, Term, View, atoms};

const ORDERINGS: [&str; 4] = ["@<", "@>", "@=<", "@>="];
/// A longer clause is not searched for a variable of each atom's name.
const MOST_BYTES: usize = 4096;

/// An argument of the head or of a call, or a part of one.
struct Argument {
    term: Term,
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
    let clause = program.clause(id);
    let called = |call: &Call| Some((call.predicate(program)?, call.term));
    let calls = calls.iter().filter(|call| call.added == 0 && !call.guarded).filter_map(called);
    for (pred, goal) in [(clause.pred, clause.head)].into_iter().chain(calls) {
        let is_expression = is_arithmetic(program.predicate(pred).functor);
        for (at, &arg) in program.templates.args(goal).iter().enumerate() {
            let mut todo = vec![(arg, false)];
            while let Some((term, in_elements)) = todo.pop() {
                let expected = || expectations.in_place_of(id, term.origin());
                let argument = || Argument { term, pred, at, in_elements, expected: expected() };
                let report = match program.templates.view(term) {
                    View::Compound(atoms::BAR, &[head, tail]) => {
                        missing_brackets(program, expectations, argument(), [head, tail])
                    }
                    View::Compound(atoms::CONS, _) if !in_elements => {
                        let (items, tail) = items(program, term);
                        // Among other atoms it is one more keyword.
                        let has_keywords =
                            items.iter().filter(|it| it.tag() == Tag::Atom).count() > 1;
                        let items =
                            items.into_iter().filter(|it| !has_keywords || it.tag() != Tag::Atom);
                        todo.extend(items.map(|it| (it, true)).chain([(tail, false)]));
                        None
                    }
                    View::Compound(_, operands) if is_expression => {
                        todo.extend(operands.iter().map(|&it| (it, false)));
                        None
                    }
                    View::Atom(_) => namesake(program, clause, term)
                        .and_then(|var| lower_case(program, argument(), var)),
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
    program: &Program,
    expectations: &Expectations,
    Argument { term, expected, .. }: Argument,
    [head, tail]: [Term; 2],
) -> Option<Report> {
    let span = span(program, term)?;
    let file = program.sources.file(span.file);
    // Whoever means the operator puts it in parentheses, or quotes it.
    let before = file.text[..span.start as usize].trim_end().strip_suffix('(');
    let is_grouped = before.is_some_and(|it| !it.ends_with(|c: char| c.is_alphanumeric()))
        || whole_text(program, term).starts_with(['(', '\'']);
    let takes_lists = match expected {
        Some(expected) => expected.sort == Sort::List,
        None => expectations.knows_nothing_of(term.origin()),
    };
    let may_be_tail = Sort::of(program, tail).is_none_or(|sort| sort == Sort::List);
    (takes_lists && may_be_tail && !is_grouped).then_some(())?;
    let (head, tail) = (text(program, head), text(program, tail));
    let mut report =
        super::warning(ReportKind::MissingBrackets, format!("`{head}|{tail}` is not a list"))
            .at(span, "without brackets, this is a term named `|`");
    if let Some(expected) = expected {
        report = with_evidence(program, report, expected, "it");
    }
    let advice = format!("a list needs its brackets: write `[{head}|{tail}]`");
    Some(with_fix(report, advice, [Edit::before(span, "["), Edit::after(span, "]")]))
}

fn lower_case(program: &Program, argument: Argument, var: Term) -> Option<Report> {
    let Argument { term, pred, at, in_elements, expected } = argument;
    (Sort::of(program, term)? == Sort::Atom).then_some(())?;
    // Atoms and compound terms are often the constructors of one type.
    let is_constant =
        program.templates.view(term).functor().is_some_and(crate::engine::is_evaluable);
    let expected = expected.filter(|it| match it.sort {
        Sort::Atom | Sort::Compound => false,
        Sort::Number => !is_constant,
        _ => true,
    });
    let compares = ORDERINGS.contains(&program.predicate(pred).functor.name.name());
    (expected.is_some() || compares).then_some(())?;
    let (atom, name) = (text(program, term), text(program, var));
    let message = match expected.map(|it| it.sort.one()) {
        Some(wanted) => {
            let place = place(program, pred, at, in_elements);
            format!("`{atom}` is an atom, but {place} should be {wanted}")
        }
        None => format!("this compares with the atom `{atom}`, not with the variable `{name}`"),
    };
    let mut report = super::warning(ReportKind::LowerCaseVariable, message)
        .at(span(program, term), "this is an atom, not a variable")
        .also(span(program, var), "the clause has this variable");
    if let Some(expected) = expected {
        report = with_evidence(program, report, expected, "it");
    }
    let advice = format!("a variable starts with a capital letter: write `{name}`");
    let edit = Edit::replace(span(program, term)?, whole_text(program, var));
    Some(with_fix(report, advice, [edit]))
}

/// The variable of a clause whose name is that of an atom, but for its case.
fn namesake(program: &Program, clause: &Clause, atom: Term) -> Option<Term> {
    let name = atom.as_atom().filter(|_| clause.vars > 0)?.name();
    (whole_text(program, atom) == name && clause.span?.range().len() <= MOST_BYTES).then_some(())?;
    let parts = [clause.head, clause.body].into_iter();
    let occurrences = parts.flat_map(|it| program.templates.occurrences(it));
    let mut vars = occurrences.map(|(slot, at)| Term::new(Tag::Ref, slot.into()).at(at));
    vars.find(|&var| whole_text(program, var).eq_ignore_ascii_case(name))
}
