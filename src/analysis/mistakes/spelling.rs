//! Names that are not quite the ones meant.

use super::base_cases::base_case;
use super::names::{near_names_among, typos};
use super::{Candidate, Hint, Mistake, combine};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::{Rule, Spot, Written, clauses_near};
use crate::program::is_arithmetic;
use crate::report::counted;
use crate::term::{Functor, View, atoms};
use crate::types::TypeName;

/// A clause with more atoms holds data.
const MOST_ATOMS: usize = 32;

/// The variable that an atom would be with a capital.
pub fn capitalised(name: &str) -> Option<String> {
    let first = name.chars().next().filter(|first| first.is_lowercase())?;
    let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_word.then(|| first.to_uppercase().chain(name.chars().skip(1)).collect())
}

/// `total` for `Total`.
pub fn lower_case_variable(failed: &FailedCall) -> Option<Hint> {
    failed.sides().find_map(|(miss, side, met)| {
        let Spot { rule, term, parent } =
            failed.literal(side).filter(|_| side.as_atom().is_some())?;
        let (name, meant) = (term.text(), capitalised(term.text())?);
        let namesakes = rule.variables().filter(|var| var.text() == meant).count();
        let uses: Vec<_> = rule.walk().filter(|(other, _)| other.term.same(term.term)).collect();
        let computed = |&(atom, _): &(Written, _)| {
            rule.goal_around(atom).and_then(Written::functor).is_some_and(is_arithmetic)
        };
        let in_head = |&(atom, _): &(Written, _)| rule.goal_around(atom).is_none();
        let links = uses.iter().any(in_head) && !uses.iter().all(in_head);
        let is_result = failed.functor.name == atoms::IS && failed.position_of(side) == Some(0);
        let is_tail =
            parent.and_then(|list| list.pair(atoms::CONS)).is_some_and(|[_, tail]| tail.is(term));
        let letter = matches!(name, "x" | "y") && !is_data(failed, rule, term);
        let sure = namesakes == 1 && rule.head.is_some()
            || namesakes > 0 && miss.is_of_types()
            || is_tail
            || is_result && !met.is(TypeName::ATOM)
            || uses.len() > 1 && uses.iter().any(computed)
            || links
                && (name.len() == 1
                    || miss.is_of_types() && failed.misses.iter().all(|it| it.is_of_types()))
            || letter;
        sure.then(|| as_variable(rule, term))?
    })
}

/// The atoms that a rule has as arguments, except the keys of its dicts.
fn atoms_in(rule: Rule<'_>) -> Vec<Written<'_>> {
    let goals = rule.conjunctions().concat();
    let is_argument = |&(term, parent): &(Written, Option<Written>)| {
        let is_key = |parent: Written| match parent.view() {
            View::Compound(atoms::DICT, _) => !parent.parts().iter().any(|value| value.is(term)),
            _ => parent.is_dict_syntax(),
        };
        term.term.as_atom().is_some()
            && parent.is_some_and(|it| !is_key(it))
            && !goals.iter().any(|goal| goal.is(term))
    };
    rule.walk().filter(is_argument).map(|(term, _)| term).collect()
}

/// The variable of a rule whose name is an atom's, but for its case.
pub fn namesake<'a>(rule: Rule<'a>, atom: Written) -> Option<Written<'a>> {
    rule.variables().find(|var| var.text().eq_ignore_ascii_case(atom.text()))
}

/// The hint to write an atom with a capital, wherever its rule has it as an argument.
pub fn as_variable(rule: Rule, atom: Written) -> Option<Hint> {
    let (name, capital) = (atom.text(), capitalised(atom.text())?);
    let meant = namesake(rule, atom).map_or(capital, |var| var.text().into());
    let uses = atoms_in(rule).into_iter().filter(|other| other.term.same(atom.term));
    let text = format!("`{name}` is an atom; a variable starts with a capital letter: `{meant}`");
    let hint = Hint::new(text).at(atom, "an atom, not a variable");
    Some(hint.by(uses.map(|term| term.replaced_by(&meant))))
}

/// Atoms that stand twice in a clause, or have the name of a variable: all together, then each alone.
pub fn lower_case_variables(rule: Rule) -> Vec<Candidate> {
    let atoms = Some(atoms_in(rule)).filter(|atoms| atoms.len() <= MOST_ATOMS).unwrap_or_default();
    let mut found = Vec::new();
    for &atom in &atoms {
        let uses: Vec<_> = atoms.iter().filter(|other| other.term.same(atom.term)).collect();
        if uses[0].is(atom) && (uses.len() > 1 || namesake(rule, atom).is_some()) {
            found.extend(
                as_variable(rule, atom)
                    .and_then(|it| it.candidate(Mistake::LowerCaseVariable, atom)),
            );
        }
    }
    let all = combine::together(&found.iter().collect::<Vec<_>>());
    all.into_iter().chain(found).collect()
}

/// The hint for a variable that stands once, and has nearly the name of another.
pub fn misspelt_variable(var: Written, meant: Written) -> Hint {
    let (name, other) = (var.text(), meant.text());
    let text = format!("`{name}` appears only once in this clause: write `{other}`");
    Hint::new(text).at(meant, "another variable").by([var.replaced_by(other)])
}

/// Whether a one-letter atom has company, in its rule or in the called heads, that makes it data.
fn is_data(failed: &FailedCall, rule: Rule, atom: Written) -> bool {
    let heads =
        Rule::all_of(failed.machine, failed.functor).into_iter().filter_map(|rule| rule.head);
    let mut terms = heads.flat_map(Written::subterms).chain(rule.body.subterms());
    terms.any(|term| term.term.as_atom().is_some() && !term.is(atom) && term.text().len() == 1)
}

/// Whether a written head could match a term, as far as their outer symbols tell.
fn could_match(failed: &FailedCall, head: Written) -> bool {
    head.args().iter().zip(failed.args()).all(|(pattern, &arg)| {
        match (pattern.view(), failed.heap().view(arg)) {
            (View::Var(_), _) | (_, View::Var(_)) => true,
            (View::Int(one), View::Int(other)) => one == other,
            _ => pattern.functor() == failed.heap().functor(arg),
        }
    })
}

/// How many clauses away from its predicate one with a misspelt head is looked for.
const STRAY_REACH: u32 = 64;

/// A clause that was meant for the called predicate, and by a mistake starts one that nobody calls.
pub fn misspelt_head(failed: &FailedCall) -> Option<Hint> {
    let (program, called) = (&failed.machine.program, failed.functor);
    let own = Rule::all_of(failed.machine, called);
    let number = |rule: &Rule| program.clause(rule.body.clause?).number;
    let (first, last) = (number(own.first()?)?, number(own.last()?)?);
    let ends = [own.first()?.body.clause?, own.last()?.body.clause?];
    let neighbours = clauses_near(program, &ends, STRAY_REACH).into_iter();
    let mut neighbours: Vec<_> = neighbours.map(|id| program.clause(id).pred).collect();
    neighbours.dedup();
    near_names_among(program, called, neighbours.into_iter()).into_iter().find_map(|near| {
        let rules = Rule::all_of(failed.machine, near);
        let &[stray] = &rules[..] else { return None };
        let head = stray.head?;
        let beside = (first - 1..=last + 1).contains(&number(&stray)?);
        // One that wraps the called predicate, under another arity, is a predicate in its own right.
        let wraps = stray.body.subterms().any(|term| term.functor() == Some(called));
        let fits = match near.arity == called.arity {
            true => could_match(failed, head),
            false => beside && !wraps && failed.args().first().is_some_and(|_| could_match(failed, head)),
        };
        (fits && !is_used(failed, near, stray)).then_some(())?;
        let text = match near.name == called.name {
            true => format!(
                "`{}` has {}, so it is no clause of {called}; give it {}",
                head.edited(&[])?,
                counted(near.arity as usize, "argument"),
                called.arity
            ),
            false => format!(
                "this clause defines {near}, which nothing calls; if it belongs to {called}, write `{}`",
                head.edited(&[])?.replacen(near.name.name(), called.name.name(), 1)
            ),
        };
        let hint = Hint::new(text).at(head, "nearly the same name, but another predicate");
        Some(match near.arity == called.arity {
            true => hint.by([head.renamed(called.name.name())]),
            // What a base case lacks can be told from the other clauses.
            false => match base_case(failed).filter(|_| stray.goals().is_empty()) {
                Some(meant) => {
                    let text = format!("{} is no clause of {called}: write `{meant}`", head.quoted());
                    hint.or(text, [head.replaced_by(meant)])
                }
                None => hint,
            },
        })
    })
}

fn is_used(failed: &FailedCall, functor: Functor, except: Rule) -> bool {
    let clauses = failed.machine.program.written();
    let others = clauses.filter(|&(id, _)| Some(id) != except.body.clause);
    let rules = others.map(|(id, _)| Rule::of(failed.machine, id));
    let mut terms = rules
        .chain([Rule::of_query(failed.machine, failed.query)])
        .flat_map(|rule| rule.body.subterms());
    // A closure has fewer arguments than its predicate.
    terms.any(|term| {
        term.functor().is_some_and(|used| {
            used != failed.functor && used.name == functor.name && used.arity <= functor.arity
        })
    })
}

/// `parent(rossa, X)`, where the heads have `rosa`.
pub fn misspelt_atom(failed: &FailedCall) -> Option<Hint> {
    failed.misses.iter().find_map(|miss| {
        let [given, known] = miss.sides.map(|side| failed.heap().functor(side));
        let (given, known) = (given?, known.filter(|_| !miss.why.right.expected)?);
        let (one, other) = (given.name.name(), known.name.name());
        let digits = |name: &str| name.replace(|c: char| !c.is_ascii_digit(), "");
        let alike = given.arity == known.arity && one != other && digits(one) == digits(other);
        (alike && typos(one, other)? <= 1 && one.len().max(other.len()) > 4).then_some(())?;
        // A name that the program has more than once is meant as it stands.
        let uses = |functor| uses(failed, functor, 2);
        let odd_side = if uses(given) == 1 { 0 } else { (uses(known) == 1).then_some(1)? };
        let (odd, meant) = (failed.literal(miss.sides[odd_side])?.term, [other, one][odd_side]);
        let text =
            format!("`{one}` and `{other}` are nearly the same name; if they are one, write `{meant}` for both");
        Some(Hint::new(text).at(odd, "this name is used nowhere else").by([odd.renamed(meant)]))
    })
}

/// How often the program and the query have a name, counted up to `most`.
pub(super) fn uses(failed: &FailedCall, functor: Functor, most: usize) -> usize {
    let rules = failed.machine.program.written().map(|(id, _)| Rule::of(failed.machine, id));
    let terms = rules.chain([Rule::of_query(failed.machine, failed.query)]).flat_map(Rule::walk);
    terms.filter(|(term, _)| term.functor() == Some(functor)).take(most).count()
}
