//! Trying one edit: its clauses are swapped into a loaded program, the tests run, and it is undone.

use super::baseline::{Baseline, Check};
use super::shrunk::Shrunk;
use crate::analysis::fix::Screening;
use crate::analysis::run::Budget;
use crate::analysis::source::site_at;
use crate::analysis::testing::runner::{Failure, InstanceResult, Runner, Watcher};
use crate::analysis::testing::{Status, Suite, leaves_state};
use crate::engine::{Machine, Settings, Stop};
use crate::load::{Goals, Swap};
use crate::program::ClauseId;
use crate::report::Edit;
use crate::term::Term;
use crate::types::Mode;

/// Reading and compiling a clause takes about as long as this many steps, and a copy of the program
/// as long as this many for each clause.
const SWAP_WORK: u64 = 500;
const COPY_WORK: u64 = 8;
/// Clauses that were swapped out take room, so the program is copied anew after so many trials.
const TRIALS_PER_COPY: usize = 2000;
/// A run whose terms grow by more than this for each step has run away.
const BYTES_PER_STEP: usize = 256;
const FREE_BYTES: usize = 32 << 10;
/// No trial takes more memory than this, or than twice what a test took.
const MOST_BYTES: usize = 64 << 20;
/// When a fix is confirmed, each test may take this many times its usual steps.
const CONFIRMING: u64 = 50;
/// If tests share state, all must run in every trial, so a longer suite stops at its first failure.
const MOST_COUNTED: usize = 40;

/// Gives each goal so many steps, and memory in proportion to those that it has taken.
struct Limits<'a> {
    baseline: &'a Baseline,
    budget: &'a Budget,
    scale: u64,
    steps: u64,
    /// The memory in use when the goal started.
    base: usize,
    /// The work of built-ins before it, in steps. A loop may take few steps, and ever longer ones.
    work_before: u64,
    ran_out: bool,
    /// How many tests left alternatives.
    open: usize,
}

impl<'a> Limits<'a> {
    fn new(baseline: &'a Baseline, budget: &'a Budget, scale: u64) -> Limits<'a> {
        Limits {
            baseline,
            budget,
            scale,
            steps: 0,
            base: 0,
            work_before: 0,
            ran_out: false,
            open: 0,
        }
    }

    fn room(&self, steps: u64) -> usize {
        let usual = 2 * self.baseline.bytes;
        let at_once = (FREE_BYTES + usual).saturating_mul(self.scale as usize);
        (steps as usize)
            .saturating_mul(BYTES_PER_STEP)
            .saturating_add(at_once)
            .min(MOST_BYTES.max(usual))
    }

    fn allow(&mut self, steps: u64) -> &mut Self {
        self.steps = steps.saturating_mul(self.scale).min(self.budget.limit() / 4);
        self
    }

    /// Runs a whole suite in order. If it `counts`, it goes on past the tests that still fail.
    fn run_suite(&mut self, runner: &mut Runner, suite: &Suite, counts: bool) -> Screening {
        let baseline = self.baseline;
        let most = baseline.checks.iter().map(|check| check.steps_allowed).max().unwrap_or(0);
        let (mut checks, mut count, mut next) = (baseline.checks.iter().enumerate(), 0, None);
        for unit in suite.units.iter().filter(|unit| !unit.tests.is_empty()) {
            self.allow(most * (10 / self.scale).max(1));
            let opened = unit.own.blocked.is_none().then(|| runner.open(unit, self).ok()).flatten();
            for (test, (at, check)) in unit.tests.iter().zip(&mut checks) {
                if !check.has_run() && !baseline.has_state || test.blocked.is_some() {
                    continue;
                }
                let passes = opened.is_some()
                    && runner.test(test, self.allow(check.steps_allowed)) == Status::Passed;
                match (check.status, passes) {
                    (Status::Failed, true) => count += 1,
                    (Status::Failed, false) if counts => next = next.or(Some(at)),
                    (Status::Failed | Status::Passed, false) => return self.failure(),
                    _ => {}
                }
            }
            opened.inspect(|case| runner.close(case, self));
        }
        match next {
            None => Screening::Passes(0.0),
            Some(next) if count > 0 => Screening::Helps { count, next },
            Some(_) => self.failure(),
        }
    }

    fn failure(&self) -> Screening {
        if self.ran_out { Screening::OutOfSteps } else { Screening::Fails }
    }
}

impl Watcher for Limits<'_> {
    /// Short, since a number that is squared at each call soon takes seconds to multiply.
    const SLICE: u64 = 16;

    fn starts(&mut self, machine: &mut Machine, _: Term) -> bool {
        (self.base, self.work_before) = (own_bytes(machine), machine.work_in_steps());
        // `goes_on` comes first, but only this ends a propagation, which is one step.
        machine.settings.max_steps = self.steps.saturating_mul(10);
        // This stops a built-in that would take too much in one step.
        let most = machine.bytes().saturating_add(self.room(self.steps));
        machine.settings.max_memory = most.min(self.baseline.settings.max_memory);
        true
    }

    fn goes_on(&mut self, machine: &mut Machine) -> bool {
        let has_room = own_bytes(machine).saturating_sub(self.base) < self.room(machine.steps());
        let taken = machine.steps() + machine.work_in_steps().saturating_sub(self.work_before);
        taken < self.steps && has_room && !self.budget.is_cancelled()
    }

    fn judged(&mut self, machine: &mut Machine, _: &Goals, outcome: &InstanceResult) -> bool {
        self.ran_out |=
            matches!(outcome, InstanceResult::Failed(Failure::Stopped(Stop::Limit(_), _)));
        self.open += usize::from(!machine.is_exhausted());
        !matches!(outcome, InstanceResult::Failed(_))
    }
}

/// Atoms are left out, since other threads make them too, and so is the library, which is read
/// when it is first needed.
fn own_bytes(machine: &Machine) -> usize {
    let others = machine.atom_bytes() + machine.program.bytes();
    machine.bytes().saturating_sub(others)
}

/// Whether a program passes every test that ran before, when they run together and in order.
pub fn meets_all(suite: &Suite, baseline: &Baseline, mode: Mode, budget: &Budget) -> bool {
    let mut runner = Runner::new(suite.program.clone(), Settings { mode, ..baseline.settings });
    let mut limits = Limits::new(baseline, budget, CONFIRMING);
    let passes = suite.tests().count() == baseline.checks.len()
        && matches!(limits.run_suite(&mut runner, suite, false), Screening::Passes(_));
    budget.spend(runner.steps);
    passes
}

/// A copy of the program, on which one thread tries edit after edit.
pub struct Worker<'a> {
    baseline: &'a Baseline,
    budget: &'a Budget,
    runner: Runner,
    trials_left: usize,
}

impl<'a> Worker<'a> {
    pub fn new(baseline: &'a Baseline, budget: &'a Budget) -> Worker<'a> {
        let runner = Runner::new(baseline.program().clone(), baseline.settings);
        Worker { baseline, budget, runner, trials_left: TRIALS_PER_COPY }
    }

    /// Tries some edits. `focus` is the index of a test that they are likely to fail.
    pub fn screen(
        &mut self,
        edits: &[Edit],
        focus: Option<usize>,
        scale: u64,
        shrunk: Option<&Shrunk>,
    ) -> Screening {
        let (baseline, mut swap) = (self.baseline, Swap::default());
        if !baseline.can_swap(edits) {
            return Screening::Passes(0.0);
        }
        let mut sites: Vec<_> =
            edits.iter().filter_map(|edit| site_at(&baseline.sites, edit.span)).collect();
        sites.dedup();
        let texts = sites
            .iter()
            .map(|&at| Some((baseline.sites[at].id, baseline.sites[at].edited(edits)?)));
        let Some(texts) = texts.collect::<Option<Vec<_>>>().filter(|_| !self.budget.is_cancelled())
        else {
            return Screening::Fails;
        };
        self.runner.restart();
        let Machine { program, heap, .. } = &mut self.runner.machine;
        let swapped = swap.make(program, heap, &texts);
        let generation = program.generation();
        let old: Vec<_> = texts.iter().map(|&(id, _)| id).collect();
        let swapped = swapped.filter(|()| {
            shrunk.is_none_or(|it| it.is_worth_trying(&self.runner.machine.program, self.budget))
        });
        let screening = swapped.map_or(Screening::Fails, |()| self.run(&old, &swap, focus, scale));
        self.runner.renew();
        let machine = &mut self.runner.machine;
        let is_clean = !leaves_state(machine)
            && machine.program.generation() == generation
            && swap.undo(&mut machine.program, baseline.program());
        let copying = u64::from(!is_clean) * COPY_WORK * baseline.program().clause_count() as u64;
        self.budget.spend(SWAP_WORK * old.len() as u64 + self.runner.steps + copying);
        self.trials_left -= 1;
        if !is_clean || self.trials_left == 0 {
            *self = Worker::new(baseline, self.budget);
        }
        screening
    }

    fn run(
        &mut self,
        old: &[ClauseId],
        swap: &Swap,
        focus: Option<usize>,
        scale: u64,
    ) -> Screening {
        let (baseline, runner) = (self.baseline, &mut self.runner);
        let mut limits = Limits::new(baseline, self.budget, scale);
        if !baseline.has_state {
            let reaches = |check: &Check| old.iter().any(|&id| baseline.reaches(check, id));
            let uses = |check: &Check| old.iter().any(|id| check.used.contains(id));
            // The quickest failing test that the clauses have a part in turns away nearly every edit.
            let usual = || baseline.failing().min_by_key(|check| (!reaches(check), !uses(check)));
            let first = focus.map(|at| &baseline.checks[at]).or_else(usual);
            let passing = baseline.with(Status::Passed).filter(|check| reaches(check));
            for check in first.into_iter().chain(passing) {
                if runner.test(baseline.test(check), limits.allow(check.steps_allowed))
                    != Status::Passed
                {
                    return limits.failure();
                }
            }
        }
        runner.machine.entered = Some(vec![0; runner.machine.program.clause_count()]);
        let counts = !baseline.has_state || baseline.checks.len() <= MOST_COUNTED;
        let (mut limits, start) = (Limits::new(baseline, self.budget, scale), runner.steps);
        let screening = limits.run_suite(runner, &baseline.suite, counts);
        let entered = runner.machine.entered.take().unwrap_or_default();
        let Screening::Passes(_) = screening else { return screening };
        // A clause that the tests stop using was hardly written for nothing, and one that they start
        // using speaks for the edit.
        let sites = baseline.sites.iter().map(|site| site.id);
        let unused =
            sites.clone().filter(|id| baseline.checks.iter().all(|check| !check.used.contains(id)));
        let now =
            sites.filter(|id| !old.contains(id)).chain(swap.added.iter().map(|&(new, _)| new));
        let lost = now.filter(|id| entered.get(id.0 as usize) == Some(&0)).count() as f32
            - unused.count() as f32;
        let (open, steps) =
            (limits.open as f32 / baseline.checks.len() as f32, (runner.steps - start) as f32);
        Screening::Passes(1.5 * lost.clamp(-2.0, 3.0) + 0.5 * open + 0.05 * steps.ln_1p())
    }
}
