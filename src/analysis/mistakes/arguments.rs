//! Arguments of the wrong kind, or in the wrong order.

use super::Hint;
use super::lists::elements;
use crate::analysis::explain::argument_changes::Change;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::words::argument;
use crate::analysis::source::rewrite::insert_before;
use crate::analysis::source::{Spot, Written};
use crate::term::{Atom, View, quote_atom};
use crate::types::TypeName;

/// Swapped arguments, an element where a list belongs, and the reverse: whichever a trial bore out.
pub fn repaired(failed: &FailedCall) -> Option<Hint> {
    let goal = failed.spot?.term;
    let args = goal.args();
    let wants_list = failed.misses.first()?.why.right.ty.is(TypeName::LIST);
    let help = |&change: &Change| {
        let (lead, parts) = match change {
            Change::Swap(one, other) => {
                let (a, b) = (*args.get(one)?, *args.get(other)?);
                let lead = "the arguments are in the wrong order".into();
                (lead, vec![(a, b.text().to_string()), (b, a.text().into())])
            }
            Change::Wrap(at) => {
                let arg = *args.get(at).filter(|_| wants_list)?;
                let lead = format!("the {} must be a list, even of one element", argument(at));
                (lead, vec![(arg, format!("[{}]", arg.text()))])
            }
            Change::Unwrap(at) => {
                let (items, end) = elements(*args.get(at)?);
                let (&[only], true) = (&items[..], end.is_nil()) else { return None };
                let lead = "the element itself belongs here, not a list of it".into();
                (lead, vec![(args[at], only.text().into())])
            }
        };
        let meant =
            goal.edited(&parts.iter().map(|(arg, new)| (*arg, &**new)).collect::<Vec<_>>())?;
        let edits: Vec<_> = parts.into_iter().map(|(arg, new)| arg.replaced_by(new)).collect();
        Some((format!("{lead}: write `{meant}`"), edits))
    };
    // Nearly anything may change places with an unbound variable, so that tells least.
    let mut changes = failed.repairs.clone();
    changes.sort_by_key(|change| match *change {
        Change::Swap(_, at) => 2 * u8::from(failed.heap().is_var(failed.args()[at])),
        _ => 1,
    });
    let mut helps = changes.iter().filter_map(help);
    let first = helps.next().map(|(text, edits)| Hint::new(text).by(edits))?;
    Some(helps.fold(first, |hint, (text, edits)| hint.or(text, edits)))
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
        let written = failed.position_of(side).and_then(|at| failed.spot?.term.args().get(at).copied());
        let whole = written.filter(|_| failed.args().iter().any(|&arg| heap.deref(arg) == side));
        let length = (failed.name(), failed.functor.arity) == ("length", 2) && failed.position_of(side) == Some(0);
        let measured = |lead: &str, name: &str| {
            let goal = failed.spot?.term;
            let meant = goal.edited(&[])?.replacen("length", name, 1);
            Some(Hint::new(format!("{lead} `{meant}`")).by([goal.renamed(name)]))
        };
        let is_number = |text: &str| text.trim().parse::<f64>().is_ok_and(f64::is_finite);
        let carrier = failed.carrier(failed.node, side).map(|it| it.0);
        let carrier = carrier.filter(|&var| failed.value_at(failed.node, var).is_some_and(|it| heap.deref(it) == side));
        match heap.view(side) {
            View::String(_) if length => measured("a string is no list; its length is", "string_length"),
            View::Atom(_) if length && whole.is_some() && heap.is_var(failed.args()[1]) => {
                measured("an atom is no list; for the number of its letters, write", "atom_length")
            }
            View::String(_) if given && met.is(TypeName::LIST) => {
                let converter = if met.is_list_of(TypeName::INT) { "string_codes" } else { "string_chars" };
                let lead = "a string is no list; for its characters";
                converted(failed, lead, whole?, "Chars", |from, to| format!("{converter}({from}, {to})"))
            }
            View::String(text) if met.is(TypeName::ATOM) && text.len() < 80 => {
                let atom = quote_atom(Atom::new(text));
                let Some(spot) = failed.literal(side).filter(|spot| spot.term.text().starts_with('"')) else {
                    let lead = "a string matches no atom; to turn it into one";
                    return converted(failed, lead, carrier?, "Atom", |from, to| format!("atom_string({to}, {from})"));
                };
                let text = format!("double quotes make a string, which matches no atom; the atom is written `{atom}`");
                Some(Hint::new(text).at(spot.term, "a string").by([spot.term.replaced_by(atom)]))
            }
            View::String(text) if given && is_number(text) => {
                let lead = "this is the text of a number; for the number itself";
                converted(failed, lead, carrier.or(whole)?, "Number", |from, to| format!("number_string({to}, {from})"))
            }
            View::Atom(atom) if given && !met.is(TypeName::STRING) && is_number(atom.name()) => {
                let lead = "this is an atom that looks like a number; for the number itself";
                converted(failed, lead, carrier.or(whole)?, "Number", |from, to| format!("atom_number({from}, {to})"))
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
