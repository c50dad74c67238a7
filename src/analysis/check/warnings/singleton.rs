//! The warning `singleton`: a variable stands only once in its clause.

use crate::analysis::mistakes::{as_variable, misspelt_variable, typos};
use crate::analysis::source::{Rule, Written};
use crate::report::{Report, ReportKind};
use crate::term::{Tag, Term};

/// A clause with more variables gets no guess at which of them a singleton stands for.
const MOST_COMPARED: usize = 64;

fn is_marked(var: Written) -> bool {
    var.text().strip_prefix('_').is_some_and(|rest| !rest.starts_with(char::is_lowercase))
}

/// Each variable of a clause, with how often it occurs. Unlike a walk of the tree, this has no limit.
fn counted_variables(rule: Rule<'_>) -> Vec<(usize, Written<'_>)> {
    let (program, Some(id)) = (rule.body.program(), rule.body.clause) else { return Vec::new() };
    let clause = program.clause(id);
    let mut uses = vec![(0, Term::NIL); clause.vars as usize];
    for part in [clause.head, clause.body].into_iter().filter(|_| clause.vars > 0) {
        for (slot, origin) in program.templates.occurrences(part) {
            uses[slot as usize] =
                (uses[slot as usize].0 + 1, Term::new(Tag::Ref, slot.into()).at(origin));
        }
    }
    let written = uses.into_iter().map(|(count, var)| (count, Written::of(program, id, var)));
    written.filter(|&(_, var)| !is_marked(var)).collect()
}

/// A warning for each variable that stands only once in a clause, unless its name says so.
pub fn warnings(rule: Rule) -> Vec<Report> {
    let variables = counted_variables(rule);
    let single = variables.iter().filter(|&&(count, _)| count == 1);
    let terms = single.clone().take(1).flat_map(|_| rule.walk()).map(|(term, _)| term);
    let atoms: Vec<_> =
        terms.filter(|it| it.term.as_atom().is_some()).take(MOST_COMPARED).collect();
    let warning = |&(_, var): &(usize, Written)| {
        let name = var.text();
        let message = format!("the variable `{name}` is used only once in this clause");
        let report = super::warning(ReportKind::Singleton, message).at(var.span(), "");
        if let Some(&atom) = atoms.iter().find(|atom| atom.text().eq_ignore_ascii_case(name))
            && let Some(hint) = as_variable(rule, atom)
        {
            return hint.advising(report.also(atom.span(), "this is an atom, not a variable"));
        }
        let is_typo = |&&(_, other): &&(usize, Written)| {
            let [own, theirs] =
                [name, other.text()].map(|it| it.trim_end_matches(|c: char| c.is_ascii_digit()));
            own != theirs && typos(name, other.text()).is_some()
        };
        let marked = if name.starts_with('_') { "`_`".into() } else { format!("`_` or `_{name}`") };
        let ignore = format!("if its value does not matter, write {marked}");
        match variables.iter().take(MOST_COMPARED).find(is_typo) {
            // Of two spellings that each stand once, the first is kept.
            Some(&(1, other)) if var.span() < other.span() => {
                report.help(format!("is it the same variable as `{}`?", other.text())).help(ignore)
            }
            Some(&(_, other)) => misspelt_variable(var, other).advising(report).help(ignore),
            None => report.help(format!("check its spelling; {ignore}")),
        }
    };
    single.map(warning).collect()
}

/// The warning on a singleton that has an atom of its name beside it.
pub fn lost_capital(rule: Rule) -> Option<Report> {
    warnings(rule).into_iter().find(|report| !report.secondary.is_empty())
}
