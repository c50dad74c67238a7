//! Mistakes with dicts: a key that one lacks, and a function that is evaluated too early.

use super::spelling::uses;
use super::{Hint, typos};
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::Written;
use crate::term::{Atom, Functor, Heap, Term, atoms, quote_atom};

const MAX_LISTED_KEYS: usize = 12;
/// Which of two names is the rarer is decided by this many uses of each.
const MAX_COUNTED_USES: usize = 8;

#[derive(Copy, Clone)]
pub struct MissingKey {
    dict: Term,
    key: Term,
    /// The goal unifies two dicts, instead of looking the key up.
    in_unification: bool,
}

impl MissingKey {
    /// The key that made a call fail or raise an error, if one did.
    pub fn of(failed: &FailedCall) -> Option<MissingKey> {
        let heap = failed.heap();
        match (failed.name(), failed.args()) {
            (".", &[dict, function, _]) => match heap.unpack(function, Atom::new("get")) {
                Some([path]) => on_path(heap, dict, path),
                None => lacked(heap, dict, function),
            },
            (
                "get_dict" | "del_dict" | "b_set_dict" | "nb_set_dict" | "nb_link_dict",
                &[key, dict, ..],
            ) => lacked(heap, dict, key),
            (":<" | "select_dict", &[wanted, dict, ..]) => first_lacked(heap, dict, wanted),
            _ => in_unification(failed),
        }
    }

    pub fn claim(&self, failed: &FailedCall) -> String {
        let key = failed.machine.shown(self.key);
        match failed.carrier(failed.node, self.dict) {
            Some((var, held)) if failed.heap().deref(held).same(self.dict) => {
                format!("the dict `{}` has no key `{key}`", var.text())
            }
            _ if self.in_unification => format!("only one of the dicts has the key `{key}`"),
            _ => format!("the dict has no key `{key}`"),
        }
    }

    /// Says where the dict was made, and which keys it has.
    pub fn describe(&self, failed: &FailedCall, account: &mut Account) {
        if self.in_unification {
            let key = failed.machine.shown(self.key);
            account.note(format!(
                "two dicts unify only if they have the same keys, and one lacks `{key}`; \
                 `:<` matches some of a dict's keys"
            ));
            return;
        }
        let label = format!("{} was made here", failed.machine.shown(self.dict));
        let made = failed.span_of(self.dict);
        account.mark(made.filter(|&it| !failed.span.is_some_and(|goal| goal.contains(it))), label);
        let keys = self.keys(failed.heap());
        let listed = keys.iter().take(MAX_LISTED_KEYS);
        let listed: Vec<_> =
            listed.map(|&key| format!("`{}`", failed.machine.shown(key))).collect();
        account.note(match &listed[..] {
            [] => "the dict is empty".into(),
            [only] => format!("its only key is {only}"),
            _ if keys.len() > listed.len() => {
                format!("its keys are {} and {} more", listed.join(", "), keys.len() - listed.len())
            }
            [others @ .., last] => format!("its keys are {} and {last}", others.join(", ")),
        });
    }

    /// The advice for a key that resembles one that the dict has.
    pub fn hint(&self, failed: &FailedCall) -> Option<Hint> {
        let wanted = self.key.as_atom()?;
        let distance = |key: Term| Some((typos(wanted.name(), key.as_atom()?.name())?, key));
        let keys = self.keys(failed.heap()).into_iter();
        let (_, near) = keys.filter_map(distance).min_by_key(|&(distance, _)| distance)?;
        let mut choices = [(self.key, near.as_atom()?), (near, wanted)];
        // The name that the program has more often is the one that was meant.
        choices.sort_by_key(|&(_, meant)| {
            std::cmp::Reverse(uses(failed, Functor::new(meant, 0), MAX_COUNTED_USES))
        });
        let written = |&(odd, _): &(Term, Atom)| failed.literal(odd).map(|spot| spot.term);
        let choice = choices.iter().find(|it| written(it).is_some()).unwrap_or(&choices[0]);
        let (odd, meant) = (failed.machine.shown(choice.0), quote_atom(choice.1));
        let hint = Hint::new(format!("the key is misspelt: write `{meant}` for `{odd}`"));
        Some(hint.by([written(choice).and_then(|key| key.replaced_by(meant))]))
    }

    fn keys(&self, heap: &Heap) -> Vec<Term> {
        let entries = heap.as_dict(self.dict).into_iter().flat_map(|dict| dict.entries());
        entries.map(|(key, _)| heap.deref(key)).collect()
    }
}

pub fn misspelt_key(failed: &FailedCall) -> Option<Hint> {
    MissingKey::of(failed)?.hint(failed)
}

/// `maplist([P, N]>>(N = P.name), ...)`: a function is evaluated before the goal that it is written
/// in, even if only that goal gives the dict its value.
pub fn evaluated_early(failed: &FailedCall, dict: Written) -> Option<Hint> {
    let (spot, call) = (failed.spot.filter(|_| failed.functor.name == atoms::DOT)?, failed.span?);
    let is_around = |goal: &Written| goal.span().is_some_and(|it| it != call && it.contains(call));
    let goal = spot.rule.goals().into_iter().filter(is_around).find(|it| it.mentions(dict))?;
    let is_result = |term: &Written| term.span() == Some(call);
    let key = spot.term.args().get(1).copied().filter(|key| key.term.as_atom().is_some());
    let as_goal = |term: Written| {
        let sides = term.pair(atoms::EQUALS).filter(|sides| sides.iter().any(is_result))?;
        let value = sides.into_iter().find(|side| !is_result(side))?;
        term.replaced_by(format!("get_dict({}, {}, {})", key?.text(), dict.text(), value.text()))
    };
    let text = format!(
        "{} is evaluated before the whole call of `{}`, so use `get_dict/3` inside it",
        spot.term.quoted(),
        goal.name()
    );
    Some(Hint::new(text).by([goal.subterms().find_map(as_goal)]))
}

fn lacked(heap: &Heap, dict: Term, key: Term) -> Option<MissingKey> {
    let is_missing = heap.is_dict_key(key) && heap.as_dict(dict)?.get(key).is_none();
    let [dict, key] = [dict, key].map(|term| heap.deref(term));
    is_missing.then_some(MissingKey { dict, key, in_unification: false })
}

/// The first key of `other` that `dict` lacks.
fn first_lacked(heap: &Heap, dict: Term, other: Term) -> Option<MissingKey> {
    heap.as_dict(other)?.entries().find_map(|(key, _)| lacked(heap, dict, key))
}

fn on_path(heap: &Heap, mut dict: Term, path: Term) -> Option<MissingKey> {
    for key in heap.operands(path, atoms::SLASH) {
        match heap.as_dict(dict)?.get(key) {
            Some(inner) => dict = inner,
            None => return lacked(heap, dict, key),
        }
    }
    None
}

fn in_unification(failed: &FailedCall) -> Option<MissingKey> {
    let (heap, [given, other]) = (failed.heap(), failed.misses.first()?.sides);
    let missing = first_lacked(heap, given, other).or_else(|| first_lacked(heap, other, given))?;
    Some(MissingKey { in_unification: true, ..missing })
}
