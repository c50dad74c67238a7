//! Detects a call that leads to a variant of itself, whether that is certain to loop, and any cycle
//! in the data behind it.

use rustc_hash::FxHashMap;

use crate::analysis::explain::failed_call::subterms;
use crate::engine::{By, Machine};
use crate::program::is_comparison;
use crate::term::{Functor, Term, View};
use crate::tree::{Call, Calls, NodeId, Run};
use crate::unify::Outcome;

/// The number of calls compared at each end of a recursion, and the maximum number of subterms in
/// each.
const COMPARED_CALLS: usize = 300;
const COMPARED_SUBTERMS: usize = 1024;

/// A larger value is not named as part of a cycle.
const NAMED_SUBTERMS: usize = 24;
const NAMED_CHARS: usize = 60;

/// A symbol of a term, with variables numbered as they come.
#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Variable(usize),
    Functor(Functor),
    Integer(i64),
    Other(String),
}

/// A key that is equal for two terms exactly when they are variants: equal up to the names of
/// variables.
#[derive(PartialEq, Eq, Hash)]
pub struct Variant(Vec<Symbol>);

impl Variant {
    /// `None` for a term that is too large, or whose variables have suspended goals.
    pub fn of(machine: &mut Machine, term: Term) -> Option<Variant> {
        let (heap, mut numbers) = (&machine.heap, FxHashMap::default());
        subterms(heap, term).nth(COMPARED_SUBTERMS).is_none().then_some(())?;
        let symbol = |(part, _)| match (heap.view(part), heap.functor(part)) {
            (View::Var(addr), _) => {
                let next = numbers.len();
                Symbol::Variable(*numbers.entry(addr).or_insert(next))
            }
            (View::Int(value), _) => Symbol::Integer(value),
            (_, Some(functor)) => Symbol::Functor(functor),
            _ => Symbol::Other(machine.writer().write(part)),
        };
        let symbols = subterms(heap, term).map(symbol).collect();
        machine.residual_goals(term).is_empty().then_some(Variant(symbols))
    }
}

/// Two calls of a recursion that are the same but for the names of their variables.
pub fn repetition(run: &mut Run, calls: &[NodeId]) -> Option<[NodeId; 2]> {
    let (early, rest) = calls.split_at(calls.len().min(COMPARED_CALLS));
    let mut seen = FxHashMap::default();
    let mut compared = early.iter().chain(&rest[rest.len().saturating_sub(COMPARED_CALLS)..]);
    compared.find_map(|&call| {
        let variant = run.inspect(call, |machine, tree| {
            let goal = machine.selected(tree.node(call).next);
            Variant::of(machine, goal)
        });
        Some([seen.insert(variant?, call)?, call])
    })
}

/// The side effects of some steps of a run.
#[derive(Copy, Clone, Default)]
pub struct Effects {
    /// The last step with a side effect.
    pub last: Option<NodeId>,
    pub reads_input: bool,
    /// Some step reads or changes what a later one can see.
    pub has_state: bool,
    /// Like `has_state`, but without constraints and built-ins that only look at their arguments.
    pub has_outside_state: bool,
    /// Some step compares numbers or fails, so the search may take another way next time.
    pub tests: bool,
}

pub fn prints(name: &str) -> bool {
    matches!(name, "nl" | "tab" | "format" | "flush_output" | "ttyflush")
        || ["write", "print", "put", "portray"].iter().any(|stem| name.starts_with(stem))
}

/// Whether a built-in that speculation must not run still depends only on its arguments.
fn keeps_to_its_arguments(name: &str) -> bool {
    #[rustfmt::skip]
    const NAMES: [&str; 18] = [
        "atom_to_term", "attvar", "compare", "copy_term", "dcg_translate_rule", "dif",
        "freeze", "frozen", "is_of_type", "keysort", "msort", "must_be", "numbervars", "sort",
        "term_to_atom", "throw", "unifiable", "when",
    ];
    NAMES.contains(&name)
}

/// The effects of the live steps after one node, up to another.
pub fn effects(run: &mut Run, [from, to]: [NodeId; 2]) -> Effects {
    let draws = run.machine.random.get_seed() != fastrand::Rng::with_seed(0).get_seed();
    run.inspect(to, |machine, tree| {
        let mut effects = Effects::default();
        let steps = tree.nodes_from(NodeId(from.0 + 1)).take_while(|&(id, _)| id <= to);
        for (id, node) in steps.filter(|(_, node)| node.is_live()) {
            effects.tests |= node.outcome() != Outcome::True;
            let Some(at) = tree.parent(id).map(|call| tree.node(call).next) else { continue };
            let builtin =
                matches!(node.by(), By::Builtin | By::Raise).then(|| machine.builtin_at(at));
            let Some(builtin) = builtin.flatten() else {
                if node.by() == By::Table {
                    (effects.last, effects.has_state, effects.has_outside_state) =
                        (Some(id), true, true);
                }
                continue;
            };
            let (functor, name) = (builtin.functor(), builtin.functor().name.name());
            effects.tests |= is_comparison(functor);
            let computes = is_comparison(functor) || name == "is";
            let varies = computes && {
                let goal = machine.selected(at);
                let mut names =
                    subterms(&machine.heap, goal).filter_map(|(it, _)| machine.heap.functor(it));
                names.any(|it| {
                    it.name.name().ends_with("time")
                        || draws && it.name.name().starts_with("random")
                })
            };
            if builtin.has_effect || varies {
                let reads = functor.arity == 1
                    && ["read", "get", "peek"].iter().any(|it| name.starts_with(it));
                effects.last = Some(id);
                effects.reads_input |= reads;
                effects.has_state |= !reads && !prints(name);
                effects.has_outside_state |=
                    !prints(name) && !builtin.is_constraint() && !keeps_to_its_arguments(name);
            }
        }
        effects
    })
}

/// Whether a recursion, given by its calls from the outermost in, can never again answer, print or end.
///
/// Suppose that a call is running a variant of itself, that both have had the same number of
/// results, and that no step since the first had a side effect. Then the inner call is in the state
/// that the outer one was in, so it too will reach a variant of itself with no further result.
pub fn is_certain(run: &mut Run, calls: &[NodeId]) -> bool {
    let (Some(&first), Some(&now)) = (calls.first(), calls.last()) else { return false };
    if is_under_limit(run, now) {
        return false;
    }
    let effect = effects(run, [first, now]).last;
    let pure = &calls[calls.partition_point(|&call| Some(call) < effect)..];
    repetition(run, pure).is_some_and(|pair| {
        let calls = Calls::new(&run.machine, run.tree()).until(now);
        let [outer, inner] = pair.map(|call| calls.results(Call(call)).count());
        outer == inner
    })
}

/// Whether a call runs inside `call_with_time_limit/2` or the like, which ends a loop from outside.
fn is_under_limit(run: &Run, call: NodeId) -> bool {
    let calls = run.calls();
    calls.enclosing(call).filter_map(|outer| calls.functor(Call(outer))).any(|functor| {
        matches!(
            (functor.name.name(), functor.arity),
            ("call_with_time_limit", 2)
                | ("call_with_depth_limit" | "call_with_inference_limit", 3)
        )
    })
}

/// The values that one argument goes through until it is back at the first.
pub struct DataCycle {
    pub position: usize,
    /// The call with the first value, and the one with that value again.
    pub calls: [NodeId; 2],
    pub values: Vec<String>,
}

/// Whether an argument goes round a cycle in the last calls of a recursion.
pub fn goes_round_to_the_end(run: &mut Run, calls: &[NodeId]) -> bool {
    let last = &calls[calls.len().saturating_sub(COMPARED_CALLS)..];
    data_cycle(run, last).is_some_and(|cycle| cycle.values.len() * 2 < last.len())
}

pub fn data_cycle(run: &mut Run, calls: &[NodeId]) -> Option<DataCycle> {
    let values = |&call: &NodeId| {
        run.inspect(call, |machine, tree| {
            let goal = machine.selected(tree.node(call).next);
            let value = |&arg: &Term| {
                let mut parts = subterms(&machine.heap, arg).enumerate();
                parts
                    .all(|(at, (part, _))| at < NAMED_SUBTERMS && !machine.heap.is_var(part))
                    .then_some(())?;
                machine.writer().for_people(true).write_if_fits(arg, NAMED_CHARS)
            };
            machine.heap.args(goal).iter().map(value).collect::<Vec<_>>()
        })
    };
    let rows: Vec<_> = calls.iter().take(COMPARED_CALLS).map(values).collect();
    (0..rows.first()?.len()).find_map(|at| {
        let column: Vec<_> = rows.iter().map(|row| row.get(at).cloned().flatten()).collect();
        let period =
            |from: usize| Some(column[from + 1..].iter().position(|it| *it == column[from])? + 1);
        let (from, period) = (0..column.len()).find_map(|from| Some((from, period(from)?)))?;
        let goes_round =
            period > 1 && column[from..].iter().zip(&column[from + period..]).all(|(a, b)| a == b);
        let cycle = column[from..=from + period].iter().cloned().collect::<Option<Vec<_>>>()?;
        // Two arguments that only swap places are not a cycle in the data.
        let is_swap = period == 2
            && rows[from].contains(&column[from + 1])
            && rows[from + 1].contains(&column[from]);
        (goes_round && !is_swap).then(|| DataCycle {
            position: at,
            calls: [calls[from], calls[from + period]],
            values: cycle,
        })
    })
}
