//! The criterion of tests and expected answers: the edited program meets every expectation.

use super::Inquiry;
use super::baseline::Baseline;
use super::shrunk::Shrunk;
use super::trial::{Worker, meets_all};
use crate::analysis::confidence::Reviewer;
use crate::analysis::fix::{Criterion, Edited, Screening, Survivor};
use crate::analysis::mistakes::Candidate;
use crate::analysis::parallel;
use crate::analysis::run::Budget;
use crate::analysis::testing::{Progress, Suite};
use crate::types::Mode;

/// After this many steps, the user is waiting, and is shown the suspects so far.
const NOTICEABLE: u64 = 3_000_000;

pub struct Expectations<'a> {
    pub inquiry: &'a Inquiry<'a>,
    pub baseline: &'a Baseline,
    pub budget: &'a Budget,
    pub progress: &'a Progress,
    /// The index of the test to run first, if the candidates are known to pass the usual one.
    pub focus: Option<usize>,
    pub reviewer: Reviewer<'a>,
    pub shrunk: Option<&'a Shrunk>,
    workers: Vec<Worker<'a>>,
    /// Called once, when the search turns out to be long.
    on_wait: Option<&'a dyn Fn()>,
}

impl<'a> Expectations<'a> {
    pub fn new(
        inquiry: &'a Inquiry<'a>,
        baseline: &'a Baseline,
        (budget, progress): (&'a Budget, &'a Progress),
        reviewer: Reviewer<'a>,
        on_wait: &'a dyn Fn(),
    ) -> Expectations<'a> {
        // Each worker has a copy of the program, and all must fit where one run may.
        let room = baseline.settings.max_memory / (4 * baseline.program().bytes()).max(1);
        let workers = (0..parallel::cores().min(room).max(1))
            .map(|_| Worker::new(baseline, budget))
            .collect();
        Expectations {
            inquiry,
            baseline,
            budget,
            progress,
            focus: None,
            reviewer,
            shrunk: None,
            workers,
            on_wait: Some(on_wait),
        }
    }
}

impl Criterion for Expectations<'_> {
    fn is_met(&mut self, edited: &Edited) -> bool {
        let Ok(suite) = Suite::new(&edited.loaded, self.inquiry.stated) else { return false };
        // Strict mode's work on large terms is not counted, so it sees only a run that ends.
        let meets = |mode| meets_all(&suite, self.baseline, mode, self.budget);
        meets(Mode::Off) && (self.inquiry.settings.mode != Mode::Strict || meets(Mode::Strict))
    }

    fn screen(&mut self, candidates: &[Candidate], scale: u64) -> Vec<Screening> {
        let is_long = self.budget.spent()
            + self.screening_steps() * scale * candidates.len() as u64 / 4
            > NOTICEABLE;
        if let Some(on_wait) = self.on_wait.take_if(|_| is_long) {
            on_wait();
        }
        let (focus, shrunk) = (self.focus, self.shrunk);
        let screenings = parallel::map_with(&mut self.workers, candidates, |worker, it| {
            worker.screen(&it.fix.edits, focus, scale, shrunk)
        });
        self.progress
            .advance((self.budget.spent() as usize).saturating_sub(self.progress.counts().0));
        screenings
    }

    fn review(&mut self, survivors: &mut Vec<Survivor>) {
        survivors.retain_mut(|it| {
            let mut examine =
                || self.reviewer.examine(&it.fix, &it.edited.loaded.program, self.budget);
            !it.is_new || examine().map(|extra| it.penalty += extra).is_some()
        });
    }

    fn screening_steps(&self) -> u64 {
        self.baseline.failing().next().map_or(1, |check| check.steps_allowed)
    }
}
