//! Tests that state all of a goal's answers: `all`, `set`, and those expected of a query.

use super::{Failure, Runner, Watcher};
use crate::analysis::testing::difference::aligned;
use crate::engine::{Machine, Query, Stop};
use crate::term::{Atom, FileId, Span, Stored, Templates, Term, atoms};

/// `answers(Names, Expected)` is what `Goals::wanted` holds for a query.
pub const ANSWERS: &str = "answers";

/// The answers that were wanted and those that were found.
pub struct Answers {
    /// `all`, `set` or `answers`, with its arguments.
    pub form: Term,
    pub wanted: Vec<Term>,
    pub found: Vec<Term>,
    /// The search was given up with answers to come.
    pub more: bool,
}

impl Runner {
    /// Collects the body's answers and compares them with those wanted. `stop` is how the search
    /// for the first one ended.
    pub(super) fn judge_answers<W: Watcher>(
        &mut self,
        form: Term,
        mut stop: Stop,
        watcher: &mut W,
    ) -> Option<Failure> {
        let (kind, heap) = (self.form(form), &self.machine.heap);
        let pair = if kind == ANSWERS { form } else { heap.args(form)[0] };
        let (relation, &[template, list]) = (heap.functor(pair)?.name, heap.args(pair)) else {
            return None;
        };
        let query = (kind == ANSWERS).then(|| query_of(&self.machine, template));
        let most = heap.list_items(list).0.len() + W::SPARE_ANSWERS;
        let (mut kept, mut found) = (Templates::default(), Vec::<Stored>::new());
        // The expected list is stored too, since it may share variables with the body.
        let (mut more, list) = (false, kept.store(heap, list).ok()?);
        while matches!(stop, Stop::Answer) && !more {
            let term = query.as_ref().map_or(template, |it| answer_term(&mut self.machine, it));
            found.extend(kept.store(&self.machine.heap, term).ok());
            more = found.len() > most && kind != "set";
            if !more {
                stop = self.next_within(kept.bytes(), watcher);
            }
        }
        if !more && !matches!(stop, Stop::Exhausted) {
            return Some(Failure::Stopped(stop, None));
        }
        let heap = &mut self.machine.heap;
        let list = kept.load(heap, list);
        let mut wanted = heap.list_items(list).0;
        let mut found: Vec<_> = found.into_iter().map(|it| kept.load(heap, it)).collect();
        if kind == "set" {
            for items in [&mut wanted, &mut found] {
                items.sort_by(|&left, &right| heap.compare(left, right));
                items.dedup_by(|left, right| heap.identical(*left, *right));
            }
        } else if kind == ANSWERS {
            wanted = aligned(heap, wanted, &found);
        }
        let relation = if kind == ANSWERS { Atom::new("=@=") } else { relation };
        let agree = wanted.len() == found.len()
            && found.iter().zip(&wanted).all(|(&found, &wanted)| {
                let comparison = self.machine.heap.compound(relation, &[found, wanted]);
                self.holds(comparison, watcher)
            });
        (!agree).then_some(Failure::Answers(Answers { form, wanted, found, more }))
    }
}

/// A query with the variables of a list of `Name-Variable`, for writing its answers.
pub fn query_of(machine: &Machine, names: Term) -> Query {
    let heap = &machine.heap;
    let pairs = heap.list_items(names).0.into_iter().filter_map(|it| heap.unpack(it, atoms::MINUS));
    let named = |[name, var]: [Term; 2]| Some((name.as_atom()?.name().to_string(), var));
    let span = Span { file: FileId(0), start: 0, end: 0 };
    Query { text: String::new(), span, goal: names, variables: pairs.filter_map(named).collect() }
}

/// An answer as `Values-Constraints`: a list of terms, and a string. Equal answers are variants.
pub fn answer_term(machine: &mut Machine, query: &Query) -> Term {
    let mut constraints = machine.answer(query, None).constraints;
    constraints.sort();
    let values: Vec<_> = query.variables.iter().map(|&(_, var)| var).collect();
    let parts = [machine.heap.list(&values), machine.heap.string(&constraints.join(", "))];
    machine.heap.compound(atoms::MINUS, &parts)
}
