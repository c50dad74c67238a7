//! Tests that state all of a goal's answers: `all`, `set`, and those expected of a query.

use super::{Failure, Runner, Watcher};
use crate::analysis::testing::pairing;
use crate::engine::{Limit, Machine, Query, Stop};
use crate::load::Goals;
use crate::term::{Atom, FileId, Heap, Origin, Span, Stored, Templates, Term, View, atoms};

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
    /// Collects the body's answers and compares them with those wanted.
    pub(super) fn judge_answers<W: Watcher>(
        &mut self,
        goals: &Goals,
        watcher: &mut W,
    ) -> Option<Failure> {
        let (form, before) = (goals.wanted, self.machine.snapshot());
        let (kind, heap) = (self.form(form), &self.machine.heap);
        let pair = if kind == ANSWERS { form } else { heap.args(form)[0] };
        let (relation, template, list) = (self.form(pair), heap.args(pair)[0], heap.args(pair)[1]);
        let (mut wanted, tail) = heap.list_items(list);
        let is_open = kind == "all" && heap.is_var(tail);
        let most = (!is_open && kind != "set").then_some(wanted.len() + W::SPARE_ANSWERS);
        let collected = self.collect(goals, template, most, watcher);
        self.machine.rollback_to(before);
        let Collected { kept, answers, more } = match collected {
            Ok(collected) => collected,
            Err(stop) => return Some(Failure::Stopped(stop, None)),
        };
        let heap = &mut self.machine.heap;
        let (mut found, mut constraints) = (Vec::new(), Vec::new());
        for answer in answers {
            let answer = kept.load(heap, answer);
            found.push(heap.deref(heap.args(answer)[0]));
            constraints.extend(heap.list_items(heap.args(answer)[1]).0);
        }
        if is_open {
            wanted.resize_with(wanted.len().max(found.len()), || heap.var(Origin::NONE));
        } else if kind == "set" {
            for items in [&mut wanted, &mut found] {
                items.sort_by(|&left, &right| heap.compare(left, right));
                items.dedup_by(|left, right| heap.identical(*left, *right));
            }
        }
        let fits = (is_open || tail.same(Term::NIL)) && wanted.len() == found.len() && !more;
        let pairs = || wanted.iter().copied().zip(found.iter().copied());
        let checks = match relation {
            _ if !fits => None,
            ANSWERS => pairing::is_same_bag(heap, &wanted, &found).then(Vec::new),
            "=@=" if !constraints.is_empty() => None,
            _ => {
                constraints.retain(|_| relation == "=");
                let compared = pairs().map(|(a, b)| heap.compound(Atom::new(relation), &[a, b]));
                Some(constraints.into_iter().chain(compared).collect())
            }
        };
        let differs = || Failure::Answers(Answers { form, wanted, found, more });
        let Some(checks) = checks else { return Some(differs()) };
        let mut checks = checks.into_iter();
        match checks.find_map(|it| self.unless_holds(it, watcher, || Failure::Check(it)))? {
            Failure::Check(_) => Some(differs()),
            stopped => Some(stopped),
        }
    }

    /// Finds the body's answers, and stops once there are more than `most`.
    fn collect(
        &mut self,
        goals: &Goals,
        template: Term,
        most: Option<usize>,
        watcher: &mut impl Watcher,
    ) -> Result<Collected, Stop> {
        let query = (self.form(goals.wanted) == ANSWERS).then(|| query_of(&self.machine, template));
        let mut stop = self.first(goals.body, watcher);
        watcher.body_stopped(&self.machine, goals);
        let (mut kept, mut answers) = (Templates::default(), Vec::new());
        while matches!(stop, Stop::Answer) {
            let machine = &mut self.machine;
            let (term, goals) = match &query {
                Some(query) => (answer_term(machine, query), Vec::new()),
                None => (template, machine.residual_goals(template)),
            };
            let goals = machine.heap.list(&goals);
            let answer = machine.heap.compound(atoms::MINUS, &[term, goals]);
            let stored = kept.store(&machine.heap, answer);
            answers.push(stored.map_err(|_| Stop::Limit(Limit::TermSize))?);
            if most.is_some_and(|most| answers.len() > most) {
                return Ok(Collected { kept, answers, more: true });
            }
            stop = self.next_within(kept.bytes(), watcher);
        }
        match stop {
            Stop::Exhausted => Ok(Collected { kept, answers, more: false }),
            stop => Err(stop),
        }
    }
}

/// Copies of answers, each as `Term-Constraints`.
struct Collected {
    kept: Templates,
    answers: Vec<Stored>,
    more: bool,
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
    let values: Vec<_> = query.variables.iter().map(|&(_, var)| var).collect();
    let goals = machine.residual_goals(query.goal);
    let mut constraints = Vec::new();
    if !goals.is_empty() {
        let heap = &mut machine.heap;
        let all = heap.list(&values);
        let variables = heap.variables(all);
        let goals: Vec<_> = goals.into_iter().map(|it| oriented(heap, it, &variables)).collect();
        constraints = machine.written_answer(query, &goals, None).constraints;
        constraints.sort();
        constraints.dedup();
    }
    let parts = [machine.heap.list(&values), machine.heap.string(&constraints.join(", "))];
    machine.heap.compound(atoms::MINUS, &parts)
}

/// A constraint that holds either way round, with its sides in a fixed order: the answer's
/// `variables` as they occur, then other terms.
fn oriented(heap: &mut Heap, goal: Term, variables: &[Term]) -> Term {
    let View::Compound(name, &[left, right]) = heap.view(goal) else { return goal };
    let rank = |side: Term| {
        let position = variables.iter().position(|&var| heap.identical(var, side));
        position.unwrap_or(variables.len())
    };
    let order = rank(left).cmp(&rank(right)).then_with(|| heap.compare(left, right));
    match name.name() {
        "dif" | "#\\=" | "#=" if order.is_gt() => heap.compound(name, &[right, left]),
        _ => goal,
    }
}
