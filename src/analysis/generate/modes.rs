//! What to call when nothing gives a sample: a program's entry points, in a mode that works.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::caller::{Caller, End};
use super::generator::Generator;
use super::sample::{Sample, defines};
use crate::analysis::run::Budget;
use crate::engine::Settings;
use crate::infer::Calls;
use crate::program::Program;
use crate::term::Functor;

const CALLS_PER_MODE: usize = 30;
const STEPS_PER_CALL: u64 = 2_000;
const MOST_ANSWERS: usize = 200;

/// Which of a program's own predicates call which, in the order in which they are written.
pub struct CallGraph(IndexMap<Functor, FxHashSet<Functor>>);

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let (calls, mut graph) = (Calls::new(program), IndexMap::<_, FxHashSet<_>>::new());
        for (id, clause) in program.written() {
            let functor = program.predicate(clause.pred).functor;
            if defines(program, functor) {
                let called = calls.of(id).into_iter().filter_map(|call| call.functor(program));
                graph.entry(functor).or_default().extend(called);
            }
        }
        CallGraph(graph)
    }

    /// The predicates that one calls, directly or not.
    pub fn reached_from(&self, start: Functor) -> FxHashSet<Functor> {
        let (mut reached, mut todo) = (FxHashSet::default(), vec![start]);
        while let Some(functor) = todo.pop() {
            let called = self.0.get(&functor).into_iter().flatten();
            todo.extend(called.filter(|&&it| reached.insert(it)));
        }
        reached
    }

    /// Whether a predicate outside its own recursion calls it. A driver such as `main/0` does not
    /// count.
    pub fn is_helper(&self, functor: Functor) -> bool {
        let own = self.reached_from(functor);
        self.0.iter().any(|(&caller, called)| {
            caller.arity > 0
                && caller != functor
                && called.contains(&functor)
                && !own.contains(&caller)
        })
    }

    pub fn entry_points(&self) -> impl Iterator<Item = Functor> {
        self.0.keys().copied().filter(|&functor| !self.is_helper(functor))
    }
}

/// A sample with the most outputs for which the program gives finitely many ground answers.
pub fn guess_mode(
    program: &Program,
    functor: Functor,
    settings: Settings,
    budget: &Budget,
) -> Option<Sample> {
    let arity = functor.arity as usize;
    let leading = (1..arity).map(|count| 0..count);
    let modes = leading.chain((arity > 1).then_some(1..arity)).chain(std::iter::once(0..arity));
    let mut caller = Caller::new(program, settings);
    modes.map(|inputs| Sample { inputs: inputs.collect(), ..Sample::generic(functor) }).find(
        |sample| {
            let Some(generator) =
                Generator::all(std::slice::from_ref(sample), &[program], None).pop()
            else {
                return false;
            };
            let (mut answered, mut unfit) = (0, 0);
            for inputs in generator.inputs(CALLS_PER_MODE, 0, &mut |_| true) {
                let outcome =
                    caller.run(&generator.call(&inputs), MOST_ANSWERS, STEPS_PER_CALL, budget);
                match outcome.end == End::Complete && outcome.is_ground() {
                    true => answered += usize::from(!outcome.answers.is_empty()),
                    false => unfit += 1,
                }
            }
            answered > unfit || sample.inputs.len() == arity && unfit < CALLS_PER_MODE / 2
        },
    )
}
