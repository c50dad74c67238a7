//! Results that cannot be trusted although the test ran to its end: it depends on something that
//! tsld did not load, on what an earlier test would have left, or on the passing of time.

use rustc_hash::FxHashMap;

use super::Status;
use super::footprint::{Footprint, Footprints};
use super::history::Stage;
use super::observer::Seen;
use crate::engine::Machine;
use crate::load::{Gap, GapExtent, Goals, Test};
use crate::program::Program;
use crate::term::{Atom, Term};

pub struct Uncertainty {
    /// Made when it is first needed, which in most suites is never.
    footprints: Option<Footprints>,
    program: Program,
    gaps: Vec<Gap>,
    /// The state that may differ from Prolog's, each with the reason.
    stale: FxHashMap<Atom, String>,
    /// Why any dynamic predicate may differ.
    all_stale: Option<String>,
}

impl Uncertainty {
    pub fn new(program: &Program, gaps: Vec<Gap>) -> Uncertainty {
        let (program, stale) = (program.clone(), FxHashMap::default());
        let mut new =
            Uncertainty { footprints: None, program, gaps: Vec::new(), stale, all_stale: None };
        for gap in &gaps {
            let footprint = match &gap.extent {
                GapExtent::Goal(goal) => new.footprints().of(&goal.templates, &[goal.stored.term]),
                GapExtent::Names(names) => {
                    Footprint { changes: names.iter().copied().collect(), ..Footprint::default() }
                }
                GapExtent::Definitions | GapExtent::Everything => continue,
            };
            new.note_stale(&footprint, &gap.what);
        }
        Uncertainty { gaps, ..new }
    }

    fn footprints(&mut self) -> &Footprints {
        self.footprints.get_or_insert_with(|| Footprints::new(&self.program))
    }

    fn footprint(&mut self, test: &Test, pick: impl Fn(Goals) -> Vec<Term>) -> Footprint {
        let (templates, goals) = test.case.stored();
        self.footprints().of(templates, &pick(goals))
    }

    fn note_stale(&mut self, footprint: &Footprint, why: &str) {
        for &name in &footprint.changes {
            self.stale.entry(name).or_insert_with(|| why.into());
        }
        if footprint.changes_unnamed {
            self.all_stale.get_or_insert_with(|| why.into());
        }
    }

    /// Notes that a test may not have made the changes that it makes in Prolog.
    pub fn note_incomplete(&mut self, test: &Test) {
        let footprint = self.footprint(test, |it| vec![it.forall, it.setup, it.body, it.wanted]);
        self.note_stale(&footprint, &format!("the test `{}` cannot run", test.name));
        self.forget_reset(test, |goals| goals.cleanup);
    }

    /// A setup or a cleanup that clears some state makes it known again.
    fn forget_reset(&mut self, test: &Test, pick: fn(Goals) -> Term) {
        if !self.stale.is_empty() {
            let resets = self.footprint(test, |goals| vec![pick(goals)]).resets;
            self.stale.retain(|name, _| !resets.contains(name));
        }
    }

    /// Turns the result of a test, or of a unit's setup, into "cannot run" if it is uncertain.
    pub fn review(&mut self, stage: Stage, test: &Test, machine: &Machine, seen: &mut Seen) {
        self.forget_reset(test, |goals| goals.setup);
        let is_test = matches!(stage, Stage::Test);
        if seen.result.status != Status::CannotRun
            && (is_test || seen.result.status == Status::Failed)
            && let Some(why) = self.doubt(test, machine, seen)
        {
            seen.result.cannot_run_because(why);
        }
        if seen.result.status == Status::CannotRun {
            self.note_incomplete(test);
        } else if is_test {
            self.forget_reset(test, |goals| goals.cleanup);
        }
    }

    fn doubt(&mut self, test: &Test, machine: &Machine, seen: &Seen) -> Option<String> {
        if let Some(gap) = self.gaps.iter().find(|it| matches!(it.extent, GapExtent::Everything)) {
            return Some(gap.what.clone());
        }
        let lacking = self.gaps.first().map(|gap| &gap.what).or(self.all_stale.as_ref());
        unknown_call(machine, lacking)
            .or_else(|| self.stale_state(test, &machine.program))
            .or_else(|| self.timing(test, seen))
    }

    fn stale_state(&mut self, test: &Test, program: &Program) -> Option<String> {
        if self.stale.is_empty() && self.all_stale.is_none() {
            return None;
        }
        let used =
            self.footprint(test, |it| vec![it.forall, it.setup, it.body, it.wanted]).mentions;
        let named = self.stale.iter().filter(|(name, _)| used.contains(name));
        let dynamic =
            program.predicates().filter(|(_, it)| it.dynamic && used.contains(&it.functor.name));
        let any = dynamic.filter_map(|(_, it)| Some((it.functor.name, self.all_stale.as_ref()?)));
        let all = named.map(|(&name, why)| (name, why)).chain(any);
        let (name, why) = all.min_by_key(|(name, _)| name.name())?;
        Some(format!("it uses `{}`, which may not be as in Prolog, since {why}", name.name()))
    }

    /// tsld does not wait in `sleep/1`, and has no limits of time or of stacks for a program to catch.
    fn timing(&mut self, test: &Test, seen: &Seen) -> Option<String> {
        let states = |name| {
            let mut parts = test.case.parts();
            parts.any(|(all, it)| all.view(it).functor().is_some_and(|it| it.name.name() == name))
        };
        if seen.result.endless && (states("time_limit_exceeded") || states("resource_error")) {
            return Some("it expects a limit of time or memory to raise an exception".into());
        }
        if let Some(timeout) = test.timeout.filter(|&it| seen.slowest.as_secs_f64() > it)
            && seen.result.status == Status::Passed
        {
            return Some(format!("it took tsld longer than its timeout of {timeout} s"));
        }
        let is_timed = test.timeout.is_some() || states("call_with_time_limit");
        (is_timed && self.footprint(test, |goals| vec![goals.body]).mentions("sleep"))
            .then(|| "it has a time limit, and tsld does not wait in sleep/1".into())
    }
}

/// Says so if the machine has called an unknown predicate, which what is `lacking` might define.
pub fn unknown_call(machine: &Machine, lacking: Option<&String>) -> Option<String> {
    let (functor, why) = machine.first_unknown.zip(lacking)?;
    Some(format!("it calls the unknown {functor}, and {why}"))
}
