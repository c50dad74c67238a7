//! Arguments of the wrong kind, or in the wrong order.

use super::Hint;
use super::lists::elements;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::trial::Change;
use crate::analysis::explain::words::argument;
use crate::term::{Atom, View, quote_atom};

/// Swapped arguments, an element where a list belongs, and the reverse: whichever a trial bore out.
pub fn repaired(failed: &FailedCall) -> Option<Hint> {
    let goal = failed.spot?.term;
    let args = goal.args();
    let wants_list = failed.misses.first()?.why.right.ty.starts_with("list(");
    let help = |&change: &Change| match change {
        Change::Swap(one, other) => {
            let (a, b) = (*args.get(one)?, *args.get(other)?);
            let meant = goal.edited(&[(a, b.text()), (b, a.text())])?;
            Some(format!("the arguments may be in the wrong order: `{meant}` is well typed"))
        }
        Change::Wrap(at) => {
            let arg = *args.get(at).filter(|_| wants_list)?;
            let meant = goal.edited(&[(arg, &format!("[{}]", arg.text()))])?;
            Some(format!(
                "the {} must be a list; for a list of one element, write `{meant}`",
                argument(at)
            ))
        }
        Change::Unwrap(at) => {
            let (items, end) = elements(*args.get(at)?);
            let &[only] = &items[..] else { return None };
            let meant = goal.edited(&[(args[at], only.text())]).filter(|_| end.is_nil())?;
            Some(format!("the element itself belongs here, not a list of it: `{meant}`"))
        }
    };
    let is_swap = |change: &&Change| matches!(change, Change::Swap(..));
    let swap =
        failed.repairs.iter().filter(is_swap).find_map(|change| Some((*change, help(change)?)));
    let other = failed.repairs.iter().filter(|change| !is_swap(change)).find_map(help);
    let text = match (swap, other) {
        // Nearly anything may change places with an unbound variable, so that tells less.
        (Some((Change::Swap(_, at), swap)), Some(other))
            if failed.heap().is_var(failed.args()[at]) =>
        {
            format!("{other}; or else {swap}")
        }
        (swap, other) => swap.map(|(_, text)| text).or(other)?,
    };
    Some(Hint::new(text))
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
        let length = failed.functor.to_string() == "length/2" && failed.position_of(side) == Some(0);
        let renamed = |name| Some(failed.spot?.term.edited(&[])?.replacen("length", name, 1));
        let text = match heap.view(side) {
            View::String(_) if length => {
                format!("a string is no list; its length is `{}`", renamed("string_length")?)
            }
            View::Atom(_) if length && whole.is_some() && heap.is_var(failed.args()[1]) => {
                format!("an atom is no list; for the number of its letters, write `{}`", renamed("atom_length")?)
            }
            View::String(_) if given && met.starts_with("list(") => {
                let (arg, goal) = (whole?, failed.spot?);
                let name = goal.rule.fresh_name("Chars");
                let uses = goal.term.args().into_iter().filter(|it| it.is(arg) || it.same_var(arg));
let rest = goal.term.edited(&uses.map(|it| (it, &*name)).collect::<Vec<_>>())?;
                let converter = if met == "list(int)" { "string_codes" } else { "string_chars" };
                format!("a string is no list; for its characters, write `{converter}({}, {name}), {rest}`", arg.text())
            }
            View::String(text) if met == "atom" && text.len() < 80 => {
                let atom = quote_atom(Atom::new(text));
                match failed.literal(side).filter(|spot| spot.term.text().starts_with('"')) {
                    Some(spot) => {
                        let text = format!("double quotes make a string, which matches no atom; the atom is written `{atom}`");
                        return Some(Hint::new(text).at(spot.term, "a string"));
                    }
                    None => "a string matches no atom; `atom_string/2` turns one into the other".into(),
                }
            }
            View::String(text) if given && text.trim().parse::<f64>().is_ok_and(f64::is_finite) => {
                "this is the text of a number; `number_string/2` gives the number itself".into()
            }
            View::Atom(atom) if given && met != "string" && atom.name().parse::<f64>().is_ok_and(f64::is_finite) => {
                "this is an atom that looks like a number; `atom_number/2` gives the number itself".into()
            }
            _ => return None,
        };
        Some(Hint::new(text))
    })
}
