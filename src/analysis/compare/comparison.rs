//! Holds one program to a reference.
//!
//! A call that only reaches a limit may be slow and right. It counts as a difference only if its run is
//! diagnosed as a loop.

use indexmap::IndexMap;

use super::difference::Difference;
use super::reference::{Case, Group, Reference};
use super::request::Source;
use super::verdict::{Kind, Verdict};
use crate::analysis::diagnose;
use crate::analysis::generate::{CallGraph, Caller, End, Outcome, Value, defines};
use crate::analysis::run::{Budget, RunSpec};
use crate::engine::Stop;
use crate::load::{GapExtent, Loaded};
use crate::program::{Program, Space};
use crate::report::{ReportKind, counted};
use crate::term::Functor;

/// The program's steps for all calls together.
const STEPS: u64 = 24_000_000;
/// A call first gets a fixed number of steps, and a multiple of what the model took.
const BASE_STEPS: u64 = 2_000;
const SLOWDOWN: u64 = 10;
/// The steps of a second try. A run that looks like a loop, but is not proved one, must also outlast them.
const LONG_STEPS: u64 = 3_000_000;
const RECORDED_STEPS: u64 = 10_000;
/// So many calls of a mode are examined for a loop.
const MOST_DIAGNOSES: usize = 6;
/// The programs are not called the same if one of the first so many calls of a mode is undecided.
const BASIC_CALLS: usize = 5;

/// The counts for one predicate in one mode.
#[derive(Clone, Debug)]
pub struct Tally {
    pub predicate: Functor,
    /// Such as `(+, -)`.
    pub mode: String,
    pub same: usize,
    pub different: usize,
    /// The program reached a limit, or its run does not show what Prolog would do.
    pub undecided: usize,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Conclusion {
    Same,
    Differs,
    /// Too little could be tried to say.
    Unknown,
}

#[derive(Clone, Default, Debug)]
pub struct Comparison {
    /// The smallest first.
    pub differences: Vec<Difference>,
    pub tallies: Vec<Tally>,
    /// What was not compared, and why.
    pub notes: Vec<String>,
    is_incomplete: bool,
    /// The verdict on each case of each group.
    pub(super) verdicts: Vec<Vec<Verdict>>,
}

impl Comparison {
    /// The calls that were decided.
    pub fn tried(&self) -> usize {
        self.tallies.iter().map(|tally| tally.same + tally.different).sum()
    }

    pub(super) fn has_loop(&self) -> bool {
        self.verdicts.iter().flatten().any(|it| *it == Verdict::Differs(Kind::Loop))
    }

    /// Withdraws the differences that may be due to something that tsld could not load.
    pub fn allow_for_gaps(&mut self, loaded: &Loaded) {
        let has_state =
            loaded.program.predicates().any(|(_, it)| it.dynamic && it.space == Space::User);
        for gap in &loaded.gaps {
            let count = self.differences.len();
            self.differences.retain(|difference| match gap.extent {
                GapExtent::Everything => false,
                GapExtent::Goal(_) if has_state => false,
                _ => !matches!(difference.kind, Kind::Error | Kind::MissingPredicate),
            });
            if self.differences.len() < count {
                self.is_incomplete = true;
                self.notes
                    .push(format!("some calls differ, but perhaps only because {}", gap.what));
            }
        }
    }

    pub fn conclusion(&self) -> Conclusion {
        match self.differences.is_empty() {
            false => Conclusion::Differs,
            true if self.is_incomplete || self.tried() == 0 => Conclusion::Unknown,
            true => Conclusion::Same,
        }
    }
}

impl Reference {
    pub fn compare(&self, program: &Program, budget: &Budget) -> Comparison {
        let (mut comparison, budget) = (Comparison::default(), budget.part(STEPS));
        let graph = CallGraph::of(program);
        for (at, group) in self.groups.iter().enumerate() {
            let (predicate, mode) =
                (group.own_functor(), group.generator.mode(&program.syntax.ops));
            let name = format!("{}{mode}", predicate.name.name());
            let is_own_helper = !defines(program, predicate) || graph.is_helper(predicate);
            let mut verdicts = Vec::new();
            if group.source == Source::Helper && is_own_helper {
                comparison.notes.push(format!(
                    "{predicate} is a helper in the model, so it is compared only if -q names it"
                ));
            } else if group.cases.is_empty() {
                let why =
                    group.skipped.as_deref().unwrap_or("no generated input satisfies --where");
                comparison.notes.push(format!("no call of {name} could be tried: {why}"));
            } else {
                let budget = budget.part(budget.left() / (self.groups.len() - at) as u64);
                let own = Caller::new(program, self.settings);
                let mut trial =
                    Trial { reference: self, at, group, own, budget, diagnoses: 0, loops: false };
                verdicts = trial.run(&name, &mut comparison);
                let count = |is: fn(&Verdict) -> bool| verdicts.iter().filter(|it| is(it)).count();
                let same = count(|it| *it == Verdict::Same);
                let different = count(|it| matches!(it, Verdict::Differs(_)));
                let undecided = verdicts.len() - same - different;
                comparison.tallies.push(Tally { predicate, mode, same, different, undecided });
            }
            comparison.verdicts.push(verdicts);
        }
        if self.groups.is_empty() {
            comparison.notes.push("the model shows no call to try: give a sample with -q".into());
        } else if self.groups.iter().any(|group| group.source == Source::Inferred) {
            comparison.notes.push(
                "no sample was given, so the modes are guessed from the model; give others with -q"
                    .into(),
            );
        }
        comparison.differences.sort_by_key(Difference::size);
        comparison
    }
}

impl Group {
    /// A first try at a case.
    pub(super) fn attempt(
        &self,
        own: &mut Caller,
        case: &Case,
        budget: &Budget,
    ) -> (Verdict, Outcome) {
        self.attempt_within(own, case, BASE_STEPS + SLOWDOWN * case.expected.cost, budget)
    }

    pub(super) fn attempt_within(
        &self,
        own: &mut Caller,
        case: &Case,
        steps: u64,
        budget: &Budget,
    ) -> (Verdict, Outcome) {
        let most = self.answers_as.enough(&case.expected);
        let got = own.run(&self.own_call(&case.inputs), most, steps, budget);
        (self.answers_as.judge(&case.expected, &got), got)
    }
}

/// The comparison of one group.
struct Trial<'a> {
    reference: &'a Reference,
    at: usize,
    group: &'a Group,
    own: Caller<'a>,
    budget: Budget,
    diagnoses: usize,
    /// Some call was shown to loop.
    loops: bool,
}

impl Trial<'_> {
    fn run(&mut self, name: &str, comparison: &mut Comparison) -> Vec<Verdict> {
        let (group, ops) = (self.group, &self.own.program().syntax.ops);
        let cases = &group.cases;
        if !defines(self.own.program(), group.own_functor()) {
            let case = cases.iter().find(|it| !it.expected.answers.is_empty()).unwrap_or(&cases[0]);
            let kind = Kind::MissingPredicate;
            comparison.differences.push(Difference::new(
                (self.at, group),
                case.clone(),
                kind,
                None,
                ops,
            ));
            return vec![Verdict::Differs(kind); cases.len()];
        }
        let retries = self.budget.part(self.budget.left() / 2);
        let (mut smallest, mut verdicts) = (IndexMap::new(), Vec::new());
        let (mut undecided, mut prints) = (None, None);
        for case in cases {
            // Once there is a difference to show, a long run is not worth waiting for.
            let (verdict, got) = match smallest.is_empty() {
                true => self.decide(case, &retries),
                false => group.attempt(&mut self.own, case, &self.budget),
            };
            match verdict {
                Verdict::Same if got.output != case.expected.output => {
                    _ = prints.get_or_insert(case)
                }
                Verdict::Same => {}
                Verdict::Differs(kind) => {
                    let is_like = group.generator.is_like_samples(&case.inputs);
                    smallest.entry((kind, is_like)).or_insert_with(|| (case.clone(), got));
                }
                _ => _ = undecided.get_or_insert((case, got.end)),
            }
            verdicts.push(verdict);
        }
        let shrunk = smallest.into_iter().map(|((kind, _), found)| self.shrunk(kind, found));
        comparison.differences.extend(worth_showing(shrunk.collect()));

        let is_open = |it: &&Verdict| matches!(it, Verdict::Unfinished | Verdict::Undecided);
        comparison.is_incomplete |= verdicts.iter().take(BASIC_CALLS).any(|it| is_open(&it));
        let goal = |case: &Case| group.own_call(&case.inputs).text(ops);
        if let Some((case, end)) = undecided.filter(|_| !self.loops) {
            let why = match end {
                End::Unknown(reason) => reason,
                End::Complete => "the constraints in the answers are written differently".into(),
                _ => "the program reaches a limit, and may only be slow".into(),
            };
            let count = counted(verdicts.iter().filter(is_open).count(), "call");
            comparison.notes.push(format!(
                "{count} of {name} could not be decided, such as `{}`: {why}",
                goal(case)
            ));
        }
        comparison.notes.extend(prints.map(|case| {
            format!(
                "only answers are compared, but the programs also print different text, as on `{}`",
                goal(case)
            )
        }));
        if cases.iter().all(|case| case.expected.answers.is_empty()) {
            comparison.notes.push(format!("the model fails on every call of {name} that was tried; give a sample that succeeds"));
        }
        verdicts
    }

    fn decide(&mut self, case: &Case, retries: &Budget) -> (Verdict, Outcome) {
        let first = self.group.attempt(&mut self.own, case, &self.budget);
        if first.0 != Verdict::Unfinished || retries.is_over() {
            return first;
        }
        let is_certain = self.looks_endless(case, retries);
        if is_certain == Some(true) {
            self.loops = true;
            return (Verdict::Differs(Kind::Loop), first.1);
        }
        // A run that the budget cuts short would show nothing.
        let may_confirm = is_certain.is_some() && retries.left() > LONG_STEPS;
        let steps = if may_confirm { LONG_STEPS } else { LONG_STEPS.min(retries.left() / 4) };
        let (verdict, got) = self.group.attempt_within(&mut self.own, case, steps, retries);
        self.loops = may_confirm && verdict == Verdict::Unfinished && got.end == End::Limit;
        (if self.loops { Verdict::Differs(Kind::Loop) } else { verdict }, got)
    }

    /// If a call is diagnosed as a loop, whether that is certain.
    fn looks_endless(&mut self, case: &Case, budget: &Budget) -> Option<bool> {
        (self.diagnoses < MOST_DIAGNOSES).then_some(())?;
        let program = self.own.program();
        let goal = self.group.own_call(&case.inputs).text(&program.syntax.ops);
        let spec = RunSpec::new(goal, self.reference.settings).within(LONG_STEPS);
        let mut run = spec.record(program, budget)?;
        budget.record(&mut run, RECORDED_STEPS, usize::MAX);
        run.end().is_none().then_some(())?;
        self.diagnoses += 1;
        let diagnosis = diagnose(&mut run, &Stop::Paused);
        (diagnosis.report.kind == ReportKind::Loop).then_some(diagnosis.is_certain_loop)
    }

    fn shrunk(&mut self, kind: Kind, mut found: (Case, Outcome)) -> Difference {
        let (group, budget) = (self.group, &self.budget);
        let mut model = Caller::new(&self.reference.model, self.reference.settings);
        // Showing that a call loops is costly, and the cases come smallest first.
        if kind != Kind::Loop {
            group.generator.shrink(found.0.inputs.clone(), &mut |inputs: &[Value]| {
                let Some(case) = group.case(&mut model, inputs, budget) else { return false };
                let (verdict, got) = group.attempt(&mut self.own, &case, budget);
                verdict == Verdict::Differs(kind) && {
                    found = (case, got);
                    true
                }
            });
        }
        let ops = &self.own.program().syntax.ops;
        Difference::new((self.at, group), found.0, kind, Some(&found.1), ops)
    }
}

/// Leaves out a difference that breaks an invariant, unless it is smaller than all that keep them.
fn worth_showing(mut all: Vec<Difference>) -> Vec<Difference> {
    all.sort_by_key(|it| (it.size(), !it.breaches.is_empty()));
    let mut seen = Vec::new();
    let has_plain = all.iter().any(|it| it.breaches.is_empty());
    all.retain(|it| {
        let is_wanted = it.breaches.is_empty() || seen.is_empty() || !has_plain;
        let key = (it.kind, it.breaches.is_empty());
        is_wanted && !seen.contains(&key) && {
            seen.push(key);
            true
        }
    });
    all
}
