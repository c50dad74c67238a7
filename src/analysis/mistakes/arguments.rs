//! Arguments of the wrong kind, or in the wrong order.

use super::Hint;
use crate::analysis::explain::argument_changes::Change;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::words::argument;
use crate::analysis::source::rewrite::insert_before;
use crate::analysis::source::{Spot, Written};
use crate::infer::Sort;
use crate::term::{Atom, View, atoms, quote_atom};
use crate::types::TypeName;

const ELEMENT_ITSELF: &str = "the element itself belongs here, not a list of it";

/// The hint to put other text for some parts of a goal.
fn rewritten(lead: &str, goal: Written, parts: &[(Written, &str)]) -> Option<Hint> {
    let meant = goal.edited(parts).or_else(|| Some(parts.first()?.1.into()))?;
    let edits = parts.iter().map(|&(part, new)| part.replaced_by(new));
    Some(Hint::new(format!("{lead}: write `{meant}`")).by(edits))
}

pub fn swapped(goal: Written, one: Written, other: Written) -> Option<Hint> {
    goal.edited(&[])?;
    rewritten(
        "the arguments are in the wrong order",
        goal,
        &[(one, other.text()), (other, one.text())],
    )
}

fn wrapped(goal: Written, part: Written) -> Option<Hint> {
    let position = goal.args().iter().position(|arg| arg.is(part));
    let subject = position.map_or("this".into(), |at| format!("the {}", argument(at)));
    let lead = format!("{subject} must be a list, even of one element");
    rewritten(&lead, goal, &[(part, &format!("[{}]", part.text()))])
}

pub(super) fn unwrapped(goal: Written, list: Written, lead: &str) -> Option<Hint> {
    let [only, _] = list.pair(atoms::CONS).filter(|[_, end]| end.is_nil())?;
    rewritten(lead, goal, &[(list, only.text())])
}

/// The hint to write a part of a goal as another sort of term, where that is plain.
pub fn as_sort(goal: Written, part: Written, wanted: Sort) -> Option<Hint> {
    let (text, new) = match (part.view(), wanted) {
        (View::String(text), Sort::Atom) if text.len() < 80 => {
            let atom = quote_atom(Atom::new(text)).to_string();
            (
                format!(
                    "double quotes make a string, which matches no atom; the atom is written `{atom}`"
                ),
                atom,
            )
        }
        (View::Atom(name), Sort::String)
            if !part.is_nil() && !part.text().contains(['"', '\\']) =>
        {
            let string = format!("\"{}\"", name.name());
            (format!("the string is written `{string}`"), string)
        }
        (_, Sort::List) if !part.is_list() => return wrapped(goal, part),
        _ => return unwrapped(goal, part, ELEMENT_ITSELF),
    };
    Some(Hint::new(text).by([part.replaced_by(new)]))
}

/// Swapped arguments, an element where a list belongs, and the reverse: whichever a trial bore out.
pub fn repaired(failed: &FailedCall) -> Option<Hint> {
    let goal = failed.spot?.term;
    let args = goal.args();
    let wants_list = failed.misses.first()?.why.right.ty.is(TypeName::LIST);
    let hint = |&change: &Change| match change {
        Change::Swap(one, other) => swapped(goal, *args.get(one)?, *args.get(other)?),
        Change::Wrap(at) => wrapped(goal, *args.get(at).filter(|_| wants_list)?),
        Change::Unwrap(at) => unwrapped(goal, *args.get(at)?, ELEMENT_ITSELF),
    };
    // Nearly anything may change places with an unbound variable, so that tells least.
    let mut changes = failed.repairs.clone();
    changes.sort_by_key(|change| match *change {
        Change::Swap(_, at) => 2 * u8::from(failed.heap().is_var(failed.args()[at])),
        _ => 1,
    });
    changes.iter().filter_map(hint).reduce(Hint::and)
}

/// `"abc"` for `abc` or for `[a,b,c]`, and an atom for a list.
pub fn string_for_other_text(failed: &FailedCall) -> Option<Hint> {
    let heap = failed.heap();
    let all_wrong = failed.misses.iter().all(|miss| miss.is_of_types());
    let twins = failed.misses.iter().find(|miss| match miss.sides.map(|side| heap.view(side)) {
        [View::String(text), View::Atom(atom)] | [View::Atom(atom), View::String(text)] => {
            text == atom.name()
        }
        _ => false,
    });
    let mut sides =
        failed.sides().filter(|&(miss, ..)| twins.map_or(all_wrong, |it| std::ptr::eq(it, miss)));
    sides.find_map(|(miss, side, met)| {
        let given = side == miss.sides[0];
        let written =
            failed.position_of(side).and_then(|at| failed.spot?.term.args().get(at).copied());
        let whole = written.filter(|_| failed.args().iter().any(|&arg| heap.deref(arg) == side));
        let length = (failed.name(), failed.functor.arity) == ("length", 2)
            && failed.position_of(side) == Some(0);
        let measured = |lead: &str, name: &str| {
            let goal = failed.spot?.term;
            let meant = goal.edited(&[])?.replacen("length", name, 1);
            Some(Hint::new(format!("{lead} `{meant}`")).by([goal.renamed(name)]))
        };
        let is_number = |text: &str| text.trim().parse::<f64>().is_ok_and(f64::is_finite);
        let carrier = failed.carrier(failed.node, side).map(|it| it.0);
        let carrier = carrier.filter(|&var| {
            failed.value_at(failed.node, var).is_some_and(|it| heap.deref(it) == side)
        });
        match heap.view(side) {
            View::String(_) if length => {
                measured("a string is no list; its length is", "string_length")
            }
            View::Atom(_) if length && whole.is_some() && heap.is_var(failed.args()[1]) => {
                measured("an atom is no list; for the number of its letters, write", "atom_length")
            }
            View::String(_) if given && met.is(TypeName::LIST) => {
                let converter =
                    if met.is_list_of(TypeName::INT) { "string_codes" } else { "string_chars" };
                let lead = "a string is no list; for its characters";
                converted(failed, lead, whole?, "Chars", |from, to| {
                    format!("{converter}({from}, {to})")
                })
            }
            View::String(text) if met.is(TypeName::ATOM) && text.len() < 80 => {
                let Some(spot) =
                    failed.literal(side).filter(|spot| spot.term.text().starts_with('"'))
                else {
                    let lead = "a string matches no atom; to turn it into one";
                    return converted(failed, lead, carrier?, "Atom", |from, to| {
                        format!("atom_string({to}, {from})")
                    });
                };
                Some(as_sort(spot.term, spot.term, Sort::Atom)?.at(spot.term, "a string"))
            }
            View::String(text) if given && is_number(text) => {
                let lead = "this is the text of a number; for the number itself";
                converted(failed, lead, carrier.or(whole)?, "Number", |from, to| {
                    format!("number_string({to}, {from})")
                })
            }
            View::Atom(atom) if given && !met.is(TypeName::STRING) && is_number(atom.name()) => {
                let lead = "this is an atom that looks like a number; for the number itself";
                converted(failed, lead, carrier.or(whole)?, "Number", |from, to| {
                    format!("atom_number({from}, {to})")
                })
            }
            _ => None,
        }
    })
}

/// The hint to convert a value before the goal, and to give the goal the result.
fn converted(
    failed: &FailedCall,
    lead: &str,
    value: Written,
    stem: &str,
    conversion: impl Fn(&str, &str) -> String,
) -> Option<Hint> {
    let Spot { rule, term: goal, .. } = failed.spot?;
    let name = rule.fresh_name(stem);
    let uses = goal.subterms().filter(|it| it.is(value) || it.same_var(value));
    let rest = goal.edited(&uses.map(|it| (it, &*name)).collect::<Vec<_>>())?;
    let first = conversion(value.text(), &name);
    let hint = Hint::new(format!("{lead}, write `{first}, {rest}`"));
    Some(hint.by([insert_before(goal, &first), goal.replaced_by(rest)]))
}
