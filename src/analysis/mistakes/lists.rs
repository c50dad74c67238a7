//! Mistakes in the syntax of lists.

use super::arguments::unwrapped;
use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::{Rule, Written};
use crate::infer::Sort;
use crate::report::Edit;
use crate::term::{Functor, Term, atoms};
use crate::types::TypeName;

/// The lists that are written in a rule, without their tails as lists of their own.
fn lists(rule: Rule<'_>) -> impl Iterator<Item = (Written<'_>, Written<'_>)> {
    let pairs = rule.walk().filter_map(|(list, parent)| Some((list, parent?)));
    pairs.filter(|&(list, parent)| {
        let is_tail = parent.pair(atoms::CONS).is_some_and(|[_, tail]| tail.is(list));
        list.functor() == Some(Functor::CONS) && !is_tail && list.text().starts_with('[')
    })
}

/// The hint to make an element of a list its tail.
pub fn rest_last(list: Written, rest: Written) -> Option<Hint> {
    let (items, end) = list.elements();
    let others = items.iter().copied().chain(Some(end).filter(|end| !end.is_nil()));
    let front: Vec<_> = others.filter(|item| !item.is(rest)).map(Written::text).collect();
    (!front.is_empty()).then_some(())?;
    let (written, name) = (list.edited(&[])?, rest.text());
    let meant = format!("[{}|{name}]", front.join(", "));
    let text = match end.is_nil() {
        true => format!(
            "`{written}` is a list of exactly {} elements; for `{name}` to be the rest of the list, write `{meant}`",
            items.len()
        ),
        false => format!("the element goes before the bar and the list after it: `{meant}`"),
    };
    Some(Hint::new(text).by([list.replaced_by(meant)]))
}

/// The hint to write `[H|T]` for `H|T`.
pub fn with_brackets(term: Written) -> Option<Hint> {
    let [head, tail] = term.pair(atoms::BAR).or(term.pair(atoms::SEMICOLON))?;
    let meant = format!("[{}|{}]", head.text(), tail.text());
    let hint = Hint::new(format!("a list needs its square brackets: `{meant}`"));
    Some(hint.by([Edit::replace(term.outer_span()?, meant)]))
}

/// `[Seen]`, in a clause that also has `Seen` as the rest of a list.
pub fn wrapped_lists(rule: Rule) -> Vec<Candidate> {
    let wrapped = lists(rule).filter_map(|(list, parent)| {
        let [only, _] =
            list.pair(atoms::CONS).filter(|[only, end]| only.is_var() && end.is_nil())?;
        lists(rule).find(|(other, _)| other.elements().1.same_var(only))?;
        let lead = format!("`{}` is a list already, and needs no brackets", only.text());
        unwrapped(parent, list, &lead)?.candidate(Mistake::WrappedList, list)
    });
    wrapped.collect()
}

/// Whether a variable stands, on the other side of a recursive call, where a list that has it does.
fn recurs_on(rule: Rule, (list, parent): (Written, Written), var: Written) -> bool {
    let Some(head) = rule.head.filter(|head| head.functor() == parent.functor()) else {
        return false;
    };
    let position = parent.args().iter().position(|arg| arg.is(list));
    let calls = rule.goals().into_iter().filter(|goal| goal.functor() == head.functor());
    let others: Vec<_> = if parent.is(head) { calls.collect() } else { vec![head] };
    position.is_some_and(|at| others.iter().any(|other| other.args()[at].same_var(var)))
}

fn is_named_like_a_tail(var: Written) -> bool {
    let name = var.text().trim_start_matches('_').trim_end_matches(|c: char| c.is_ascii_digit());
    matches!(name, "" | "T" | "Tail" | "Rest" | "Others") || name.len() == 2 && name.ends_with('s')
}

/// Whether a list, or a part of it, is one of two terms that clash.
fn clashes(failed: &FailedCall, list: Written, of_types: bool) -> bool {
    let sides = failed.sides().filter(|(miss, ..)| miss.is_of_types() == of_types);
    let mut values = sides.flat_map(|(miss, side, _)| {
        let carrier = failed.carrier(failed.node, side).filter(|_| miss.is_of_types());
        let holder = failed.holder(side).filter(|_| miss.is_of_types());
        [
            failed.span_of(side),
            holder.and_then(|it| failed.span_of(it)),
            carrier.and_then(|it| it.0.span()),
        ]
    });
    values.any(|span| span.zip(list.span()).is_some_and(|(span, all)| all.contains(span)))
}

/// `[H,T]` or `[T,H]` for `[H|T]`.
pub fn comma_for_bar(failed: &FailedCall) -> Option<Hint> {
    let in_rule = |rule| {
        lists(rule).find_map(|(list, parent)| {
            let (items, end) = list.elements();
            let (&last, front) =
                items.split_last().filter(|_| end.is_nil() && (2..6).contains(&items.len()))?;

            let recurs = |item: Written| recurs_on(rule, (list, parent), item);
            // The mistake itself gives all the items one type, so the recursion is the better witness.
            let is_list = |item: Written| match items.iter().any(|&it| recurs(it)) {
                true => item.is_list() || recurs(item),
                false => item.is_list() || item.sort() == Some(Sort::List),
            };
            let carried = |var: Written| {
                let mut carriers = failed.sides().filter(|(miss, ..)| miss.is_of_types());
                carriers.any(|(_, side, _)| {
                    failed.carrier(failed.node, side).is_some_and(|it| it.0.same_var(var))
                })
            };
            let is_tail = |var: Written| {
                var.is_var()
                    && (recurs(var)
                        || is_list(var) && (clashes(failed, list, true) || carried(var)))
            };
            let too_short = last.is_var()
                && is_named_like_a_tail(last)
                && matches!(last.sort(), None | Some(Sort::List))
                && refuses_length(failed, list, items.len());
            let tail = match front {
                _ if (is_tail(last) || too_short) && !front.iter().any(|&item| is_list(item)) => {
                    last
                }
                &[first] if is_tail(first) && !is_list(last) => first,
                _ => return None,
            };
            Some(rest_last(list, tail)?.at(list, "a comma, where a bar may be meant"))
        })
    };
    failed.suspects().into_iter().find_map(in_rule)
}

/// Whether a written list met one of another length.
fn refuses_length(failed: &FailedCall, list: Written, length: usize) -> bool {
    failed.misses.iter().any(|miss| {
        let head = miss.clause.and_then(|id| Rule::of(failed.machine, id).head);
        let pattern = head.or(failed.spot.map(|spot| spot.term).filter(|_| failed.name() == "="));
        let position = pattern.and_then(|it| it.args().iter().position(|arg| arg.is(list)));
        let met = position.map(|at| if head.is_some() { at } else { 1 - at });
        let met = met.and_then(|at| failed.args().get(at));
        met.is_some_and(|&arg| failed.heap().list_items(arg).0.len() > length)
    })
}

/// `[T|H]` for `[H|T]`.
pub fn head_and_tail_swapped(failed: &FailedCall) -> Option<Hint> {
    let in_rule = |rule| {
        lists(rule).find_map(|(list, parent)| {
            let [first, rest] = list.pair(atoms::CONS).filter(|[first, _]| first.is_var())?;

            let recurs = |var| recurs_on(rule, (list, parent), var);
            let is_list =
                recurs(first) || first.sort() == Some(Sort::List) && clashes(failed, list, true);
            let is_element = !rest.is_list() && rest.sort() != Some(Sort::List) && !recurs(rest);
            let used = !rest.is_var() || rule.uses(rest) > 1;
            (is_list && is_element && used && !first.same_var(rest)).then_some(())?;
            Some(rest_last(list, first)?.at(list, "the list stands where the element belongs"))
        })
    };
    failed.suspects().into_iter().find_map(in_rule)
}

/// `H|T` for `[H|T]`, and `[H]|T` or `(H|T)` too.
pub fn bar_without_brackets(failed: &FailedCall) -> Option<Hint> {
    failed.sides().filter(|(.., met)| met.is(TypeName::LIST)).find_map(|(_, side, _)| {
        let term = failed.literal(side)?.term;
        term.text().contains('|').then_some(())?;
        Some(with_brackets(term)?.at(term, "this is no list"))
    })
}

/// `[A|B]` for `[A,B]`.
pub fn element_as_tail(failed: &FailedCall) -> Option<Hint> {
    let heap = failed.heap();
    let is_element = |term: Term| {
        !heap.is_var(term) && heap.functor(term) != Some(Functor::CONS) && !term.same(Term::NIL)
    };
    let mut sides = failed.sides().filter(|&(miss, side, met)| {
        miss.is_of_types() && met.is(TypeName::LIST) && is_element(side)
    });
    sides.find_map(|(miss, side, _)| {
        let ends_in = |holder: &Term| {
            heap.unpack(*holder, atoms::CONS).is_some_and(|[_, tail]| heap.deref(tail) == side)
        };
        let in_goal = || Some(failed.literal(failed.holder(side).filter(ends_in)?)?.term);
        // A head such as `pair(A, B, [A|B])` makes a tail of one of its own arguments.
        let in_head = || {
            let rule = Rule::of(failed.machine, miss.clause?);
            let var = *rule.head?.args().get(failed.position_of(side)?)?;
            let mut ending = lists(rule).map(|(list, _)| list);
            ending.find(|&list| list.elements().1.same_var(var)).filter(|_| !rule.is_recursive())
        };
        let list = in_goal().or_else(in_head)?;
        let (items, end) = list.elements();
        (list.text().starts_with('[') && items.len() < 6 && !end.is_nil()).then_some(())?;
        let all: Vec<_> = items.iter().chain([&end]).map(|item| item.text()).collect();
        let meant = format!("[{}]", all.join(", "));
        let text = format!(
            "what follows a bar must be a list; if `{}` is one more element, write `{meant}`",
            end.text()
        );
        Some(Hint::new(text).at(list, "the list is built here").by([list.replaced_by(meant)]))
    })
}
