//! What a fixed program does that almost no intended program does.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::probes::{Behaviour, Probe, Probes};
use crate::analysis::generate::{End, Outcome, Value};
use crate::program::Program;

/// An input counts as ignored if it changes nothing in at least this many calls.
const FEWEST_VARIATIONS: usize = 8;
/// Flaws are serious if their penalty is higher, or if one shows in a larger share of the calls.
const TOLERATED_PENALTY: f32 = 1.0;
const TOLERATED_SHARE: f32 = 0.2;

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum Flaw {
    /// Where the original program ended.
    NewLoop,
    Loop,
    NewError,
    Error,
    /// The samples' answers are ground.
    Unbound,
    /// No sample has an answer twice.
    Repeats,
    /// Each sample has one answer.
    SeveralAnswers,
    /// Each sample's answer is a rearrangement of its inputs, as after sorting.
    NotRearranged,
    /// Each sample has an answer.
    Fails,
    /// It changes a result in a way in which it changes no sample's.
    OtherChange,
    IgnoredInput,
    DeadClause,
}

impl Flaw {
    /// The penalty for having it at all, and for having it on every call.
    fn weights(self) -> [f32; 2] {
        match self {
            Flaw::NewLoop | Flaw::NewError => [1.0, 3.0],
            Flaw::Loop | Flaw::Error => [0.5, 2.0],
            Flaw::Unbound => [1.0, 3.0],
            Flaw::Repeats | Flaw::SeveralAnswers | Flaw::NotRearranged => [0.7, 2.0],
            Flaw::Fails => [0.0, 2.5],
            Flaw::OtherChange => [0.3, 2.0],
            Flaw::IgnoredInput => [0.0, 2.5],
            Flaw::DeadClause => [0.0, 1.5],
        }
    }
}

/// The share of the calls that show a flaw, and the first of them in words.
struct Found {
    share: f32,
    words: String,
}

#[derive(Default)]
pub struct Flaws(IndexMap<Flaw, Found>);

/// How a fix changes the outcome of a call that ended with answers.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
enum Change {
    Adds,
    Removes,
    Replaces,
}

fn change(before: &Outcome, after: &Outcome) -> Option<Change> {
    (before.end == End::Complete && after.end == End::Complete).then_some(())?;
    let [old, new] = [before, after].map(|it| FxHashSet::from_iter(&it.answers));
    match (old.is_subset(&new), new.is_subset(&old)) {
        (true, true) => None,
        (true, false) => Some(Change::Adds),
        (false, true) => Some(Change::Removes),
        (false, false) => Some(Change::Replaces),
    }
}

fn repeats(outcome: &Outcome) -> bool {
    FxHashSet::from_iter(&outcome.answers).len() < outcome.answers.len()
}

/// Whether each answer has just the constants of the call's inputs, each as often.
fn rearranges(probe: &Probe, outcome: &Outcome) -> bool {
    fn constants(values: &[Value]) -> FxHashMap<&Value, usize> {
        let mut counts = FxHashMap::default();
        let leaves = values.iter().flat_map(Value::subterms).filter(|it| it.is_leaf());
        leaves.for_each(|leaf| *counts.entry(leaf).or_default() += 1);
        counts
    }
    outcome.answers.iter().all(|answer| constants(&answer.values) == constants(&probe.inputs))
}

/// A call, with its outcome before and after the fix.
type Row<'a> = (&'a Probe, &'a Outcome, &'a Outcome);

impl Flaws {
    pub fn of(probes: &Probes, behaviour: &Behaviour, fixed: &Program) -> Flaws {
        let outcomes = probes.before.outcomes.iter().zip(&behaviour.outcomes);
        let all =
            probes.all.iter().zip(outcomes).map(|(probe, (before, after))| (probe, before, after));
        let all: Vec<Row> =
            all.filter(|(_, _, after)| !matches!(after.end, End::Unknown(_))).collect();
        let mut flaws = Flaws::default();
        for mode in 0..probes.modes {
            let rows: Vec<_> =
                all.iter().copied().filter(|(probe, ..)| probe.mode == mode).collect();
            let mut samples = rows.iter().filter(|(probe, ..)| probe.is_sample).peekable();
            let has_no_answer =
                |it: &Outcome| it.answers.is_empty() && matches!(it.end, End::Raised(_));
            // The tests pass, so their calls must need a setup or a module that these lack.
            if samples.peek().is_some() && samples.all(|(_, _, after)| has_no_answer(after)) {
                continue;
            }
            for (flaw, probe, what) in in_calls(&rows) {
                let words = || format!("`{}` {what}", probe.call.text(&fixed.syntax.ops));
                flaws.add(flaw, 1.0 / all.len() as f32, words);
            }
            if let Some((probe, input)) = ignored_input(&rows) {
                let words = || match probe.inputs.len() {
                    1 => format!(
                        "the result of {} does not depend on its input",
                        probe.call.functor()
                    ),
                    _ => format!(
                        "the result of {} does not depend on its input number {}",
                        probe.call.functor(),
                        input + 1
                    ),
                };
                flaws.add(Flaw::IgnoredInput, 1.0 / probes.modes as f32, words);
            }
        }
        let dead = behaviour.unused.len().saturating_sub(probes.before.unused.len());
        if let Some(&clause) = behaviour.unused.last().filter(|_| dead > 0) {
            let functor = fixed.predicate(fixed.clause(clause).pred).functor;
            flaws.add(Flaw::DeadClause, dead.min(2) as f32, || {
                format!("a clause of {functor} is no longer used")
            });
        }
        flaws
    }

    fn add(&mut self, flaw: Flaw, share: f32, words: impl FnOnce() -> String) {
        self.0.entry(flaw).or_insert_with(|| Found { share: 0.0, words: words() }).share += share;
    }

    fn penalties(&self) -> impl Iterator<Item = (f32, &Found)> {
        self.0
            .iter()
            .map(|(flaw, found)| (flaw.weights()[0] + flaw.weights()[1] * found.share, found))
    }

    pub fn penalty(&self) -> f32 {
        self.penalties().map(|(penalty, _)| penalty).sum()
    }

    pub fn are_serious(&self) -> bool {
        self.penalty() > TOLERATED_PENALTY || self.0.values().any(|it| it.share > TOLERATED_SHARE)
    }

    /// The weightiest flaw, in words.
    pub fn worst(&self) -> Option<&str> {
        self.penalties().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, found)| found.words.as_str())
    }
}

/// The flaws that single calls of one mode show, judged by what the samples do.
fn in_calls<'a>(rows: &[Row<'a>]) -> Vec<(Flaw, &'a Probe, &'static str)> {
    let samples = || rows.iter().filter(|(probe, ..)| probe.is_sample);
    let every = |holds: &dyn Fn(&Outcome) -> bool| samples().all(|(_, _, after)| holds(after));
    let has_outputs = rows.first().is_some_and(|(probe, ..)| !probe.call.shown().is_empty());
    let is_ground = every(&Outcome::is_ground);
    let is_total = has_outputs && every(&|it| !it.answers.is_empty());
    let is_function = every(&|it| FxHashSet::from_iter(&it.answers).len() <= 1);
    let never_repeats = has_outputs && every(&|it| !repeats(it));
    // An answer that equals the input may come from a filter that had nothing to drop.
    let reorders =
        |(probe, _, after): &Row| after.answers.iter().any(|it| it.values != probe.inputs);
    let is_rearrangement =
        samples().all(|(probe, _, after)| rearranges(probe, after)) && samples().any(reorders);
    let (never_raises, ends) =
        (every(&|it| !matches!(it.end, End::Raised(_))), every(&|it| it.end != End::More));
    let changes: FxHashSet<_> =
        samples().filter_map(|(_, before, after)| change(before, after)).collect();
    let is_other = |it: Change| {
        it != Change::Adds && !changes.contains(&it) && !changes.contains(&Change::Replaces)
    };
    let flaw = |&(probe, before, after): &Row<'a>| {
        let had_ended = before.end == End::Complete;
        let (flaw, what) = match after.end {
            End::Limit if had_ended && !before.answers.is_empty() => {
                (Flaw::NewLoop, "no longer ends")
            }
            End::Limit => (Flaw::Loop, "does not end"),
            End::More if ends => (Flaw::Loop, "has answers without end"),
            End::Raised(_) if had_ended && !before.answers.is_empty() => {
                (Flaw::NewError, "now raises an error")
            }
            End::Raised(_) if never_raises || probe.is_sample => (Flaw::Error, "raises an error"),
            End::Complete if is_ground && !after.is_ground() => {
                (Flaw::Unbound, "leaves an output unbound")
            }
            End::Complete if never_repeats && repeats(after) => {
                (Flaw::Repeats, "repeats an answer")
            }
            End::Complete
                if is_function && has_outputs && after.answers.len() > 1 && !repeats(after) =>
            {
                (Flaw::SeveralAnswers, "has several answers")
            }
            End::Complete if is_rearrangement && !rearranges(probe, after) => {
                (Flaw::NotRearranged, "loses or gains an element")
            }
            End::Complete if change(before, after).is_some_and(is_other) => {
                (Flaw::OtherChange, "loses an answer that it had")
            }
            End::Complete if is_total && after.answers.is_empty() => (Flaw::Fails, "fails"),
            _ => return None,
        };
        Some((flaw, probe, what))
    };
    rows.iter().filter_map(flaw).collect()
}

/// An input that never changes the answers of calls that are otherwise equal.
fn ignored_input<'a>(rows: &[Row<'a>]) -> Option<(&'a Probe, usize)> {
    let (first, ..) = *rows.first()?;
    let is_ignored = |&input: &usize| {
        let (mut seen, mut variations) = (FxHashMap::default(), 0);
        for (probe, _, after) in rows.iter().filter(|(_, _, after)| after.end == End::Complete) {
            let others = (&probe.inputs[..input], &probe.inputs[input + 1..]);
            match seen.insert(others, FxHashSet::from_iter(&after.answers)) {
                Some(known) if known != seen[&others] => return false,
                Some(known) => variations += usize::from(!known.is_empty()),
                None => {}
            }
        }
        variations >= FEWEST_VARIATIONS
    };
    (0..first.inputs.len()).find(is_ignored).map(|input| (first, input))
}
