//! Trying one change: its clauses are swapped into a loaded program, the tests run, and it is undone.

use smallvec::SmallVec;

use super::baseline::{Baseline, Check, Site};
use crate::analysis::testing::runner::{Failure, InstanceResult, Runner, Watcher};
use crate::analysis::testing::{Progress, Status, Suite, leaves_state};
use crate::engine::{Machine, Stop, expand_functions};
use crate::load::Goals;
use crate::program::{ClauseId, Definition, NewClause, PredId, Style};
use crate::syntax::indicators::unqualified;
use crate::syntax::{Front, read_front};
use crate::term::{Atom, Heap, Origin, Tag, Term};

/// Reading and compiling a change takes about as long as this many steps, and a copy of the program
/// as long as this many for each clause.
const SWAP_WORK: u64 = 500;
const COPY_WORK: u64 = 8;
/// Clauses that were swapped out take room, so the program is copied anew after so many trials.
const TRIALS_PER_COPY: usize = 2000;
/// A run whose terms grow by more than this for each step has run away.
const BYTES_PER_STEP: usize = 256;
const FREE_BYTES: usize = 32 << 10;

#[derive(Clone, Default, Debug)]
pub struct Trial {
    /// How many failing tests it makes pass. It may have stopped short of counting them all.
    pub mended: usize,
    /// A test that passed does not.
    pub breaks: bool,
    /// It was cut short, and might pass with more steps.
    pub ran_out: bool,
    /// If every test passes: how the program then behaves.
    pub passes: Option<RunStats>,
    pub work: u64,
}

#[derive(Copy, Clone, Default, Debug)]
pub struct RunStats {
    /// The program's clauses that no test uses.
    pub unused: usize,
    /// The tests that leave alternatives.
    pub open: usize,
    pub steps: u64,
}

/// Gives each goal so many steps, and memory in proportion to those that it has taken.
struct Budget<'a> {
    baseline: &'a Baseline,
    progress: &'a Progress,
    steps: u64,
    /// What a goal may take at once.
    bytes: usize,
    /// The memory in use when the goal started.
    base: usize,
    /// The work that was done before this trial, in steps. A loop may take few steps, and ever longer ones.
    work_before: u64,
    ran_out: bool,
    open: usize,
}

impl<'a> Budget<'a> {
    fn new(baseline: &'a Baseline, scale: u64, progress: &'a Progress) -> Budget<'a> {
        let bytes = (FREE_BYTES + 2 * baseline.bytes).saturating_mul(scale as usize);
        Budget {
            baseline,
            progress,
            steps: 0,
            bytes,
            base: 0,
            work_before: 0,
            ran_out: false,
            open: 0,
        }
    }

    fn room(&self, steps: u64) -> usize {
        (steps as usize).saturating_mul(BYTES_PER_STEP).saturating_add(self.bytes)
    }
}

impl Watcher for Budget<'_> {
    /// Short, since a number that is squared at each call soon takes seconds to multiply.
    const SLICE: u64 = 16;

    fn starts(&mut self, machine: &mut Machine, _: Term) -> bool {
        (self.base, self.work_before) = (own_bytes(machine), machine.work_in_steps());
        // `goes_on` comes first, but only this ends a propagation, which is one step.
        machine.settings.max_steps = self.steps.saturating_mul(10);
        // This stops a built-in that would take too much in one step.
        let most = machine.bytes().saturating_add(self.room(self.steps).saturating_mul(2));
        machine.settings.max_memory = most.min(self.baseline.settings.max_memory);
        true
    }

    fn goes_on(&mut self, machine: &mut Machine) -> bool {
        let has_room = own_bytes(machine).saturating_sub(self.base) < self.room(machine.steps());
        let taken = machine.steps() + machine.work_in_steps().saturating_sub(self.work_before);
        taken < self.steps && has_room && !self.progress.is_cancelled()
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
    let others = Atom::table_bytes() + machine.program.bytes();
    machine.bytes().saturating_sub(others)
}

/// Runs a whole suite in order, with `scale` times the usual steps, until a test that passed fails.
/// Unless `counts`, any failure ends it.
pub fn run_suite(
    runner: &mut Runner,
    suite: &Suite,
    baseline: &Baseline,
    (scale, counts): (u64, bool),
    progress: &Progress,
) -> Trial {
    let most = baseline.checks.iter().map(|check| check.budget).max().unwrap_or(0);
    let mut budget = Budget::new(baseline, scale, progress);
    let (mut trial, mut checks, start) = (Trial::default(), baseline.checks.iter(), runner.steps);
    for unit in suite.units.iter().filter(|unit| !unit.tests.is_empty()) {
        budget.steps = most.saturating_mul(scale.max(10));
        let opened =
            unit.own.blocked.is_none().then(|| runner.open(unit, &mut budget).ok()).flatten();
        for (test, check) in unit.tests.iter().zip(&mut checks) {
            if check.status == Status::Skipped && !baseline.has_state || test.blocked.is_some() {
                continue;
            }
            budget.steps = check.budget.saturating_mul(scale);
            let passes = opened.is_some() && runner.test(test, &mut budget) == Status::Passed;
            trial.mended += usize::from(passes && check.status == Status::Failed);
            trial.breaks |= !passes && check.status == Status::Passed;
            if trial.breaks || !passes && check.status == Status::Failed && !counts {
                return Trial { ran_out: budget.ran_out, ..trial };
            }
        }
        opened.inspect(|case| runner.close(case, &mut budget));
    }
    let stats = RunStats { unused: 0, open: budget.open, steps: runner.steps - start };
    let passes = (trial.mended == baseline.failing().count()).then_some(stats);
    Trial { passes, ran_out: budget.ran_out, ..trial }
}

/// A copy of the program, on which one thread tries change after change.
pub struct Worker<'a> {
    baseline: &'a Baseline,
    progress: &'a Progress,
    runner: Runner,
    trials_left: usize,
}

impl<'a> Worker<'a> {
    pub fn new(baseline: &'a Baseline, progress: &'a Progress) -> Worker<'a> {
        let runner = Runner::new(baseline.program().clone(), baseline.settings);
        Worker { baseline, progress, runner, trials_left: TRIALS_PER_COPY }
    }

    /// Tries the program with `text`, which is any number of clauses, in place of one.
    pub fn attempt(&mut self, site: &Site, text: &str, scale: u64) -> Trial {
        let (baseline, mut touched) = (self.baseline, SmallVec::new());
        self.runner.restart();
        let swapped = self.swap(site, text, &mut touched);
        let generation = self.runner.machine.program.generation();
        let mut trial = swapped.map_or_else(Trial::default, |()| self.run(site, scale));
        trial.work = SWAP_WORK + self.runner.steps;
        self.runner.renew();
        let mut is_spoilt = leaves_state(&self.runner.machine);
        let (program, original) = (&mut self.runner.machine.program, baseline.program());
        is_spoilt |= program.generation() != generation;
        let known = original.predicates().count();
        for pred in touched {
            match (pred.0 as usize) < known
                && original.predicate(pred).definition == Definition::Clauses
            {
                true => program
                    .set_clauses(pred, &original.predicate(pred).clauses().collect::<Vec<_>>()),
                false => is_spoilt = true,
            }
        }
        trial.work += u64::from(is_spoilt) * COPY_WORK * original.clause_count() as u64;
        self.trials_left -= 1;
        if is_spoilt || self.trials_left == 0 {
            *self = Worker::new(baseline, self.progress);
        }
        trial
    }

    fn swap(
        &mut self,
        site: &Site,
        mut text: &str,
        touched: &mut SmallVec<[PredId; 2]>,
    ) -> Option<()> {
        let Machine { program, heap, .. } = &mut self.runner.machine;
        let old = program.clause(site.id);
        let (origin, number, body_module) = (old.head.origin(), old.number, old.module);
        let module = program.predicate(old.pred).module;
        let mut added = SmallVec::<[ClauseId; 2]>::new();
        touched.push(site.pred);
        while let Front::Clause { read, length } =
            read_front(heap, program.syntax_of(body_module), text)
        {
            text = &text[length..];
            let whole = placed(heap, read.ok()?.term, origin);
            let (style, [head, body]) = Style::of_clause(heap, whole).ok()?;
            let (head, body) = expand_functions(program, heap, body_module, (Some(head), body));
            let head = unqualified(heap, head?);
            let new = NewClause {
                module,
                body_module: Some(body_module),
                number,
                span: Some(site.span),
                style,
                ..NewClause::default()
            };
            let id = program.add_clause(heap, head, body, new).ok()?;
            added.push(id);
            let pred = program.clause(id).pred;
            touched.extend((!touched.contains(&pred)).then_some(pred));
        }
        text.trim().is_empty().then_some(())?;
        for &pred in &*touched {
            let mut clauses: Vec<_> =
                program.predicate(pred).clauses().filter(|id| !added.contains(id)).collect();
            let at = clauses.iter().position(|&id| id >= site.id).unwrap_or(clauses.len());
            let replaced = usize::from(clauses.get(at) == Some(&site.id));
            clauses.splice(
                at..at + replaced,
                added.iter().copied().filter(|&id| program.clause(id).pred == pred),
            );
            program.set_clauses(pred, &clauses);
        }
        Some(())
    }

    fn run(&mut self, site: &Site, scale: u64) -> Trial {
        let baseline = self.baseline;
        let mut trial = Trial::default();
        if !baseline.has_state {
            // The quickest failing test that the clause has a part in turns away nearly every change.
            let first = baseline.failing().min_by_key(|check| {
                (!baseline.reaches(check, site), !check.used.contains(&site.id))
            });
            if !first.is_some_and(|check| self.passes(check, scale, &mut trial)) {
                return trial;
            }
            let passing =
                baseline.with(Status::Passed).filter(|check| baseline.reaches(check, site));
            if !passing.into_iter().all(|check| self.passes(check, scale, &mut trial)) {
                return Trial { mended: 1, breaks: true, ..trial };
            }
        }
        let (machine, first_new) = (&mut self.runner.machine, baseline.program().clause_count());
        machine.entered = Some(vec![0; machine.program.clause_count()]);
        let counts = !baseline.has_state || baseline.checks.len() <= 40;
        trial =
            run_suite(&mut self.runner, &baseline.suite, baseline, (scale, counts), self.progress);
        let machine = &mut self.runner.machine;
        let entered = machine.entered.take().unwrap_or_default();
        if let Some(stats) = &mut trial.passes {
            let own = machine
                .program
                .predicate(site.pred)
                .clauses()
                .filter(|id| id.0 as usize >= first_new);
            let others = baseline.sites.iter().map(|it| it.id).filter(|&id| id != site.id);
            stats.unused =
                others.chain(own).filter(|id| entered.get(id.0 as usize) == Some(&0)).count();
        }
        trial
    }

    fn passes(&mut self, check: &Check, scale: u64, trial: &mut Trial) -> bool {
        let steps = check.budget.saturating_mul(scale);
        let mut budget = Budget { steps, ..Budget::new(self.baseline, scale, self.progress) };
        let status = self.runner.test(self.baseline.test(check), &mut budget);
        trial.ran_out |= budget.ran_out;
        status == Status::Passed
    }
}

/// A term with one origin throughout.
fn placed(heap: &mut Heap, term: Term, origin: Origin) -> Term {
    let Some(functor) = heap.functor(term).filter(|_| term.tag() == Tag::Compound) else {
        return term.at(origin);
    };
    let mut args = SmallVec::<[Term; 8]>::from_slice(heap.args(term));
    args.iter_mut().for_each(|arg| *arg = placed(heap, *arg, origin));
    heap.compound(functor.name, &args).at(origin)
}
