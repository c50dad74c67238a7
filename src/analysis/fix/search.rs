//! The search for fixes: candidates are tried in the order of their penalties, against a criterion.
//!
//! It goes in waves, and decides only between them, by counts of steps. So its result depends
//! neither on the number of cores nor on their speed.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Edited, Trials};
use crate::analysis::mistakes::Candidate;
use crate::report::{Fix, edited_texts};

/// A report or a suspect offers no more fixes than this.
pub const MOST_FIXES: usize = 2;
/// A candidate whose penalty is this much over that of a fix is not tried.
pub const MARGIN: f32 = 2.0;
/// A fix or a suspect that is this much less likely than the first is left out.
pub const UNLIKELY: f32 = 3.0;
/// Each survivor holds a loaded program, so they are bounded in number and in memory.
const MOST_SURVIVORS: usize = 16;
const SURVIVOR_BYTES: usize = 128 << 20;
const MOST_LOADS: usize = 80;
/// A candidate that ran out of steps may be tried again with this many times as many.
const SECOND_CHANCE: u64 = 40;
/// Waves start small, since the first candidates are the likeliest.
const WAVES: [usize; 2] = [64, 1024];

/// What a quick trial shows.
#[derive(Copy, Clone, Debug)]
pub enum Screening {
    /// It is worth loading. The program's behaviour adds this to its penalty.
    Passes(f32),
    /// It meets `count` more expectations and breaks none, but not the one with the index `next`.
    Helps {
        count: usize,
        next: usize,
    },
    OutOfSteps,
    Fails,
}

/// What a fix must achieve.
pub trait Criterion {
    /// Whether the edited program, loaded from scratch, achieves it.
    fn is_met(&mut self, edited: &Edited) -> bool;

    /// Trials that need no loading, with `scale` times the usual steps.
    fn screen(&mut self, candidates: &[Candidate], _scale: u64) -> Vec<Screening> {
        vec![Screening::Passes(0.0); candidates.len()]
    }

    /// The most steps that such a trial usually takes.
    fn screening_steps(&self) -> u64 {
        1
    }

    /// The last stage, which sees all the survivors whenever some are new. It may drop any, or
    /// change their penalties, and the search then goes on as far as the others leave it reason to.
    fn review(&mut self, _survivors: &mut Vec<Survivor>) {}
}

impl<F: FnMut(&Edited) -> bool> Criterion for F {
    fn is_met(&mut self, edited: &Edited) -> bool {
        self(edited)
    }
}

/// A candidate that has met the criterion.
pub struct Survivor {
    pub candidate: Candidate,
    pub fix: Fix,
    pub edited: Edited,
    /// The candidate's, and what its trials add.
    pub penalty: f32,
    /// `review` has not seen it yet.
    pub is_new: bool,
}

/// A candidate that helps but is not enough, with the `count` and `next` of its screening.
pub type Helpful = (Candidate, usize, usize);

pub struct Search<'a, C> {
    trials: Trials<'a>,
    pub criterion: C,
    /// The best first.
    pub survivors: Vec<Survivor>,
    pub helpful: Vec<Helpful>,
    untried: VecDeque<Candidate>,
    out_of_steps: VecDeque<Candidate>,
    /// Those that passed their screening and are not loaded yet, with their penalties.
    screened: Vec<(f32, Candidate)>,
    /// Hashes of the edits of all candidates, and of those that passed.
    known: FxHashSet<u64>,
    passed: FxHashSet<u64>,
    /// For each text that was loaded, the hash of the edits that made it.
    loaded: FxHashMap<u64, u64>,
}

fn hash_of(fix: &Fix) -> u64 {
    FxBuildHasher.hash_one(&fix.edits)
}

impl<'a, C: Criterion> Search<'a, C> {
    pub fn new(trials: Trials<'a>, criterion: C) -> Search<'a, C> {
        let (survivors, helpful, untried, out_of_steps, screened, known, passed, loaded) =
            Default::default();
        Search {
            trials,
            criterion,
            survivors,
            helpful,
            untried,
            out_of_steps,
            screened,
            known,
            passed,
            loaded,
        }
    }

    /// Adds candidates. Those with the same edits become one, in the words of the first.
    pub fn add(&mut self, candidates: impl IntoIterator<Item = Candidate>) {
        let mut new = IndexMap::<u64, Candidate, FxBuildHasher>::default();
        for candidate in candidates {
            let (hash, penalty) = (hash_of(&candidate.fix), candidate.penalty);
            if !self.known.contains(&hash) {
                let first = new.entry(hash).or_insert(candidate);
                first.penalty = first.penalty.min(penalty);
            }
        }
        self.known.extend(new.keys());
        self.untried.extend(new.into_values());
    }

    /// Adds a report's proposals, which are in their order of likelihood, and tries them all.
    pub fn try_proposals(&mut self, proposals: Vec<Fix>) {
        let ranked = proposals.into_iter().zip(0u16..);
        self.add(
            ranked.filter_map(|(fix, rank)| Candidate::reported(0, fix, 0.01 * f32::from(rank))),
        );
        self.run(u64::MAX);
    }

    /// The penalty of the best fix so far. Good behaviour does not make the search stop sooner.
    pub fn best(&self) -> f32 {
        let penalties = self.survivors.iter().map(|it| it.penalty.max(it.candidate.penalty));
        penalties.fold(f32::INFINITY, f32::min)
    }

    /// Whether a candidate is enough by itself, as far as its screening showed.
    pub fn has_passed(&self, candidate: &Candidate) -> bool {
        self.passed.contains(&hash_of(&candidate.fix))
    }

    /// Tries candidates until those left are too unlikely, or the budget has spent `until` in all.
    pub fn run(&mut self, until: u64) {
        let untried = std::mem::take(&mut self.untried);
        self.untried = self.in_waves(untried, 1, until);
    }

    /// The same for those that ran out of steps, with more.
    pub fn retry(&mut self, until: u64) {
        let candidates = std::mem::take(&mut self.out_of_steps);
        self.in_waves(candidates, SECOND_CHANCE, until);
    }

    /// The survivors and the helpful candidates.
    pub fn finish(self) -> (Vec<Survivor>, Vec<Helpful>) {
        (self.survivors, self.helpful)
    }

    fn in_waves(
        &mut self,
        mut queue: VecDeque<Candidate>,
        scale: u64,
        until: u64,
    ) -> VecDeque<Candidate> {
        queue
            .make_contiguous()
            .sort_by(|a, b| b.is_kept.cmp(&a.is_kept).then(a.penalty.total_cmp(&b.penalty)));
        let (budget, usual) = (self.trials.budget, self.criterion.screening_steps() * scale);
        let (mut most, mut each) = (WAVES[0], usual);
        while budget.spent() < until && !budget.is_over() {
            let (before, ceiling) = (budget.spent(), self.best() + MARGIN);
            let size = ((until - before) / each).clamp(2, most as u64) as usize;
            let likely = queue
                .iter()
                .take(size)
                .take_while(|it| it.is_kept || it.penalty <= ceiling)
                .count();
            if likely == 0 {
                break;
            }
            let wave: Vec<_> = queue.drain(..likely).collect();
            let screenings = self.criterion.screen(&wave, scale);
            (most, each) =
                (WAVES[1].min(2 * most), usual.max((budget.spent() - before) / likely as u64));
            for (candidate, screening) in wave.into_iter().zip(screenings) {
                match screening {
                    Screening::Passes(extra) => {
                        self.passed.insert(hash_of(&candidate.fix));
                        self.screened.push((candidate.penalty + extra, candidate));
                    }
                    Screening::Helps { count, next } => {
                        // The other tests may only have needed more steps.
                        self.out_of_steps.extend((scale == 1).then(|| candidate.clone()));
                        self.helpful.push((candidate, count, next));
                    }
                    Screening::OutOfSteps if scale == 1 => self.out_of_steps.push_back(candidate),
                    _ => {}
                }
            }
            self.confirm();
        }
        queue
    }

    /// Loads the best of the screened candidates, and has those that survive reviewed.
    fn confirm(&mut self) {
        let most = (SURVIVOR_BYTES / self.trials.loaded.program.bytes().max(1))
            .clamp(MOST_FIXES, MOST_SURVIVORS);
        self.screened.sort_by(|a, b| b.1.is_kept.cmp(&a.1.is_kept).then(a.0.total_cmp(&b.0)));
        loop {
            while self
                .screened
                .first()
                .is_some_and(|(penalty, it)| it.is_kept || self.has_room(*penalty, most))
            {
                let (penalty, candidate) = self.screened.remove(0);
                self.load(candidate, penalty);
            }
            if !self.survivors.iter().any(|it| it.is_new) {
                return;
            }
            self.criterion.review(&mut self.survivors);
            self.survivors.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
            let mut ranks = 0..;
            self.survivors.retain_mut(|survivor| {
                survivor.is_new = false;
                ranks.next() < Some(most) || survivor.candidate.is_kept
            });
        }
    }

    fn has_room(&self, penalty: f32, most: usize) -> bool {
        let better = self.survivors.iter().filter(|it| it.penalty <= penalty);
        better.clone().count() < most
            && better.into_iter().all(|it| penalty <= it.penalty + UNLIKELY)
            && self.loaded.len() < MOST_LOADS
            && !self.trials.is_stopped()
    }

    fn load(&mut self, candidate: Candidate, penalty: f32) {
        let Some(texts) = edited_texts(&self.trials.loaded.program.sources, &candidate.fix.edits)
        else {
            return;
        };
        // Edits that differ only in layout are one fix, in the words that explain it best.
        let bare: Vec<_> = texts
            .iter()
            .map(|(file, text)| (file, text.replace(char::is_whitespace, "")))
            .collect();
        let own = hash_of(&candidate.fix);
        let first = *self.loaded.entry(FxBuildHasher.hash_one(bare)).or_insert(own);
        if first != own {
            if let Some(twin) = self.survivors.iter_mut().find(|it| hash_of(&it.fix) == first) {
                if candidate.is_explained && !twin.candidate.is_explained {
                    (twin.fix.message, twin.candidate.is_explained) = (candidate.fix.message, true);
                }
                twin.penalty += (candidate.penalty - twin.candidate.penalty).min(0.0);
                twin.candidate.penalty = twin.candidate.penalty.min(candidate.penalty);
            }
        } else if let Some(edited) = self.trials.load(&candidate.fix)
            && self.criterion.is_met(&edited)
            && !self.trials.budget.is_cancelled()
        {
            self.survivors.push(Survivor {
                fix: candidate.fix.clone(),
                candidate,
                edited,
                penalty,
                is_new: true,
            });
        }
    }
}
