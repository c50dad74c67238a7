//! The goals that loading runs: the conditions of `:- if`, and directives that change the program.

use rustc_hash::FxHashSet;

use super::Loader;
use crate::engine::{Machine, Settings, Stop, Unrecorded};
use crate::program::{Program, Space};
use crate::term::{Functor, Origin, Templates, Term, View, atoms};
use crate::types::{Declarations, Mode};

const CHANGES_CLAUSES: &[&str] = &["assert", "asserta", "assertz", "retract", "retractall"];
const CHANGES_STATE: &[&str] = &["abolish", "nb_setval", "b_setval", "op", "dynamic", "flag"];
const MAX_CONDITION_STEPS: u64 = 100_000;

/// Every name and arity in a template, with the subterm that has it.
fn symbols(templates: &Templates, template: Term) -> impl Iterator<Item = (Functor, Term)> {
    let mut todo = vec![template];
    std::iter::from_fn(move || {
        loop {
            let term = todo.pop()?;
            todo.extend(templates.args(term));
            if let Some(functor) = templates.view(term).functor() {
                return Some((functor, term));
            }
        }
    })
}

impl Loader {
    /// Runs a goal to its first answer, without types, input or output.
    fn run(&mut self, goal: Term, max_steps: u64) -> Result<(), String> {
        let mut templates = Templates::default();
        let goal = templates.store(&self.heap, goal).map_err(|_| "is too large")?;
        let placeholder = Program::empty(Declarations::new(|_| false));
        let program = std::mem::replace(&mut self.loaded.program, placeholder);
        let mut machine =
            Machine::new(program, Settings { mode: Mode::Off, max_steps, ..Settings::default() });
        machine.io.input_ended = true;
        let goal = templates.load(&mut machine.heap, goal);
        machine.start(goal);
        let result = match machine.run(&mut Unrecorded, u64::MAX) {
            Stop::Answer | Stop::Halted(_) => Ok(()),
            Stop::Uncaught(exception) => {
                let formal = exception.formal(&mut machine.heap);
                Err(format!("raised {}", machine.shown(formal)))
            }
            Stop::Limit(limit) => {
                self.ran_away = true;
                Err(format!("reached {limit}"))
            }
            Stop::Unsupported { reason, .. } => Err(format!("stopped: {reason}")),
            _ => Err("failed".into()),
        };
        self.loaded.program = machine.into_program();
        result
    }

    pub(super) fn holds(&mut self, condition: Term) -> bool {
        !self.changes_program(condition) && self.run(condition, MAX_CONDITION_STEPS).is_ok()
    }

    pub(super) fn run_directive(&mut self, goal: Term, origin: Origin) {
        let steps = if self.ran_away { MAX_CONDITION_STEPS } else { Settings::default().max_steps };
        if let Err(what) = self.run(goal, steps) {
            self.warn("directive", origin, format!("this directive {what}"));
        }
    }

    /// Whether a goal, or a predicate that it names, has a goal that asserts or declares.
    pub(super) fn changes_program(&self, goal: Term) -> bool {
        let program = &self.loaded.program;
        let mut templates = Templates::default();
        let Ok(goal) = templates.store(&self.heap, goal) else { return false };
        let mut todo: Vec<_> = symbols(&templates, goal.term).collect();
        let mut seen = FxHashSet::default();
        while let Some((functor, term)) = todo.pop() {
            let pred = program.find_at(functor, term.origin());
            if !seen.insert((functor, pred)) {
                continue;
            }
            let Some(pred) = pred.map(|pred| program.predicate(pred)) else {
                // A closure lacks the arguments that `maplist/2` and its kin add.
                todo.extend(
                    (functor.arity < 4)
                        .then_some((Functor { arity: functor.arity + 1, ..functor }, term)),
                );
                continue;
            };
            if pred.space == Space::User {
                let bodies = pred.clauses().map(|clause| program.clause(clause).body);
                todo.extend(bodies.flat_map(|body| symbols(&program.templates, body)));
            } else if [CHANGES_CLAUSES, CHANGES_STATE].concat().contains(&functor.name.name()) {
                return true;
            }
        }
        false
    }

    /// `check` runs no directive, so it takes what one would assert to be dynamic.
    pub(super) fn assume_dynamic(&mut self, goal: Term) {
        let mut templates = Templates::default();
        if let Ok(goal) = templates.store(&self.heap, goal) {
            for functor in changed_by(&templates, goal.term) {
                self.loaded.program.assume_dynamic(functor);
            }
        }
    }
}

/// The predicates whose clauses a body asserts or retracts, as far as it names them.
pub fn changed_by(templates: &Templates, body: Term) -> Vec<Functor> {
    let changes =
        |functor: &Functor| functor.arity == 1 && CHANGES_CLAUSES.contains(&functor.name.name());
    let head_of = |mut clause: Term| loop {
        match templates.view(clause) {
            View::Compound(atoms::NECK, &[inner, _])
            | View::Compound(atoms::COLON, &[_, inner]) => clause = inner,
            view => return view.functor(),
        }
    };
    let goals = symbols(templates, body).filter(|(functor, _)| changes(functor));
    goals.filter_map(|(_, goal)| head_of(templates.args(goal)[0])).collect()
}
