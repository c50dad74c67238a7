//! The repair search: changes are tried cheapest first, on all cores, until a good one is found.
//!
//! It goes in waves, and decides only between them, by counts of steps. So its result depends
//! neither on the number of cores nor on their speed.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::baseline::Baseline;
use super::edits::Change;
use super::trial::{RunStats, Trial, Worker};
use crate::analysis::parallel;
use crate::analysis::testing::Progress;

/// Changes that cost this much more than one that works are not tried.
pub const MARGIN: f32 = 1.2;
/// A change that ran out of steps is given so many times as many, if no other works.
const SECOND_CHANCE: u64 = 40;
/// Waves start small, since the first candidates are the likeliest, and grow to this.
const WAVE: usize = 1024;

#[derive(Clone)]
pub struct Candidate {
    /// An index into the baseline's sites.
    pub site: usize,
    pub change: Change,
    /// The change's cost, and what the evidence adds for that site.
    pub cost: f32,
}

impl Candidate {
    pub fn new(site: usize, change: Change, handicap: f32) -> Candidate {
        Candidate { site, cost: change.cost + handicap, change }
    }
}

pub struct RepairSearch<'a> {
    baseline: &'a Baseline,
    progress: &'a Progress,
    workers: Vec<Worker<'a>>,
    tried: FxHashSet<u64>,
    /// How many more steps it may take.
    work_left: u64,
    ran_out: Vec<Candidate>,
    pub passing: Vec<(Candidate, RunStats)>,
    /// The changes that mend so many of the failing tests, not all, and break none.
    pub helpful: Vec<(Candidate, usize)>,
}

impl<'a> RepairSearch<'a> {
    pub fn new(baseline: &'a Baseline, work: u64, progress: &'a Progress) -> RepairSearch<'a> {
        // Each worker has a copy of the program, and all must fit where one run may.
        let room = baseline.settings.max_memory / (4 * baseline.program().bytes()).max(1);
        let workers = (0..parallel::cores().min(room).max(1))
            .map(|_| Worker::new(baseline, progress))
            .collect();
        let (tried, ran_out, passing, helpful) = Default::default();
        RepairSearch {
            baseline,
            progress,
            workers,
            tried,
            work_left: work,
            ran_out,
            passing,
            helpful,
        }
    }

    /// The cost of the best change that works.
    pub fn best(&self) -> f32 {
        let costs = self.passing.iter().map(|(candidate, stats)| {
            candidate.cost + super::ranking::oddness(self.baseline, stats).max(0.0)
        });
        costs.fold(f32::INFINITY, f32::min)
    }

    /// Tries those of some candidates that are new, with at most a share of the work that is left.
    pub fn try_all(&mut self, mut candidates: Vec<Candidate>, share: f64) {
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        self.in_waves(candidates, 1, share);
    }

    /// Gives more steps to the changes that were cut short, the likeliest first.
    pub fn try_longer(&mut self, share: f64) {
        let mut candidates = std::mem::take(&mut self.ran_out);
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        self.in_waves(candidates, SECOND_CHANCE, share);
    }

    fn in_waves(&mut self, candidates: Vec<Candidate>, scale: u64, share: f64) {
        let (baseline, mut candidates) = (self.baseline, candidates.into_iter().peekable());
        let reserve = (self.work_left as f64 * (1.0 - share)) as u64;
        let longest = baseline.failing().next().map_or(1, |check| check.budget) * scale;
        while self.work_left > reserve && !self.progress.is_cancelled() {
            let size = ((self.work_left - reserve) / longest).max(4) as usize;
            let size = size.min((self.tried.len() / 2).clamp(WAVE / 16, WAVE));
            let (ceiling, mut wave) = (self.best() + MARGIN, Vec::new());
            while wave.len() < size
                && let Some(candidate) = candidates.next_if(|it| it.cost <= ceiling)
            {
                let text = candidate.change.applied_to(&baseline.sites[candidate.site].source.text);
                if self.tried.insert(FxBuildHasher.hash_one((candidate.site, &text, scale))) {
                    wave.push((candidate, text));
                }
            }
            if wave.is_empty() {
                return;
            }
            let trials =
                parallel::map_with(&mut self.workers, &wave, |worker, (candidate, text)| {
                    worker.attempt(&baseline.sites[candidate.site], text, scale)
                });
            wave.into_iter()
                .zip(trials)
                .for_each(|((candidate, _), trial)| self.note(candidate, trial, scale));
        }
    }

    fn note(&mut self, candidate: Candidate, trial: Trial, scale: u64) {
        self.progress.advance(trial.work.min(self.work_left) as usize);
        self.work_left = self.work_left.saturating_sub(trial.work);
        if let Some(stats) = trial.passes {
            return self.passing.push((candidate, stats));
        }
        if trial.mended > 0 && !trial.breaks {
            self.helpful.push((candidate.clone(), trial.mended));
        }
        if trial.ran_out && scale == 1 {
            self.ran_out.push(candidate);
        }
    }
}
