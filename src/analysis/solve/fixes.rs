//! The criterion when no expectation is stated: the query gets past its trouble, and no answer is lost.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::remarks::has_repeats;
use crate::analysis::confidence::{Achieved, Reviewer};
use crate::analysis::diagnose;
use crate::analysis::fix::{Edited, MOST_FIXES, Search, Trials};
use crate::analysis::generate::{SampleReader, is_meant_for};
use crate::analysis::run::{Attempt, RunSpec};
use crate::engine::{Answer, Stop};
use crate::load::Loaded;
use crate::program::{Program, Space};
use crate::report::{Edit, Fix, Report, ReportKind, edited_texts};
use crate::term::chars::{ellipsis, is_word};
use crate::types::Mode;

/// A trial gets this multiple of the query's steps, within the bounds below. A corrected program
/// runs further than one that failed early, but a bad edit may loop.
const HEADROOM: u64 = 20;
const FEWEST_STEPS: u64 = 200_000;
const MOST_STEPS: u64 = 2_000_000;
/// A trial stops at this many answers. If they all differ, it is taken for a generator, not a loop.
const MOST_ANSWERS: usize = 200;
/// Each trial loads the whole program, so a report limits its trials and the text that they load.
const MOST_TRIALS: usize = 12;
const LOADED_BYTES: usize = 1 << 22;
/// One fix may correct so many further mistakes that its first edits bring to light.
const FURTHER_MISTAKES: usize = 2;
const RECORDED_STEPS: u64 = 20_000;
/// How many of the file's own queries must keep their answers, and the budget of each. Both are
/// small because these queries run again in every trial.
const MOST_OFFERS: usize = 8;
const OFFER_STEPS: u64 = 50_000;
const KEPT_OUTPUT_BYTES: usize = 500;
const SHOWN_CHARS: usize = 60;
/// What each place down the list of proposals adds to a fix's penalty, and the penalty of supposing that
/// none is right. A query that only fails may be right to fail.
const PENALTY_PER_RANK: f32 = 1.0;
const UNFOUND: f32 = 2.5;
const UNFOUND_AFTER_FAILURE: f32 = 0.0;

/// Tries a report's proposals on the question that it is about, and gives it those that work.
pub fn try_fixes(trials: &Trials, question: &RunSpec, report: &mut Report) {
    let mut proposals = std::mem::take(&mut report.proposals);
    let most = trials.affordable(LOADED_BYTES).min(MOST_TRIALS);
    let mut seen = FxHashSet::default();
    proposals.retain(|fix| seen.len() < most && seen.insert(fix.edits.clone()));
    if !proposals.is_empty()
        && let Some(judge) = Judge::new(trials, question, report.kind)
    {
        report.accept(judge.best(proposals));
    }
}

/// What is the matter with a query.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Trouble {
    NoAnswer,
    NoEnd,
    Duplicates,
    /// Strict mode has changed its result.
    Refusal,
}

/// A proposal that passed its trial, with what the query then gives.
struct Passed {
    fix: Fix,
    /// The edited program, until the fix is rated. An edit of the query has none.
    fixed: Option<Program>,
    attempt: Attempt,
    adds_table: bool,
}

struct Judge<'a> {
    trials: &'a Trials<'a>,
    /// With the limits of a trial.
    question: RunSpec,
    trouble: Trouble,
    /// The query ended without an answer, and with no error.
    has_only_failed: bool,
    /// The run whose answers must stay.
    kept: Option<Attempt>,
    /// The words that must still be printed: a loop driven by `fail` gives its answers so.
    printed: FxHashSet<String>,
    /// The file's own queries, with how many answers each has.
    offers: OnceCell<Vec<(RunSpec, usize)>>,
}

impl<'a> Judge<'a> {
    fn new(trials: &'a Trials, question: &RunSpec, kind: ReportKind) -> Option<Judge<'a>> {
        let trouble = match kind {
            ReportKind::Loop | ReportKind::Limit => Trouble::NoEnd,
            ReportKind::DuplicateAnswer => Trouble::Duplicates,
            ReportKind::DiffersFromProlog => Trouble::Refusal,
            _ => Trouble::NoAnswer,
        };
        let program = &trials.loaded.program;
        let allowed = question.settings.max_steps;
        let mut question = question.within(allowed.min(if trouble == Trouble::NoEnd {
            FEWEST_STEPS
        } else {
            MOST_STEPS
        }));
        let mut lenient = question.clone();
        if question.settings.mode == Mode::Strict {
            lenient.settings.mode = Mode::Lenient;
        }
        let before = lenient.attempt(program, MOST_ANSWERS, trials.budget)?;
        // Strict mode may object to the style of a program that a fix has corrected, unless that is the trouble.
        if trouble != Trouble::Refusal
            && (trouble != Trouble::NoAnswer || before.answers.is_empty())
        {
            question = lenient;
        }
        if trouble != Trouble::NoEnd {
            question.settings.max_steps =
                (before.steps * HEADROOM).clamp(FEWEST_STEPS, MOST_STEPS).min(allowed);
        }
        // What a loop itself prints need not stay.
        let is_kept = trouble != Trouble::NoAnswer && before.output.len() <= KEPT_OUTPUT_BYTES;
        let printed = if is_kept { words(&before.output) } else { FxHashSet::default() };
        let has_only_failed = before.answers.is_empty()
            && matches!(before.end, Stop::Exhausted)
            && kind != ReportKind::IllTypedCall;
        let kept = Some(before).filter(|it| trouble != Trouble::NoAnswer && !it.answers.is_empty());
        Some(Judge {
            trials,
            question,
            trouble,
            has_only_failed,
            kept,
            printed,
            offers: OnceCell::new(),
        })
    }

    fn best(&self, proposals: Vec<Fix>) -> Vec<Fix> {
        let mut passed = self.tried(&proposals);
        if self.trouble == Trouble::NoEnd {
            // A loop hides answers. A table finds them all, so no other fix may do with fewer.
            let tabled = passed.iter().find(|it| it.adds_table).map(|it| it.attempt.clone());
            let printed = tabled.as_ref().map(|it| words(&it.output)).unwrap_or_default();
            let any = passed.iter().any(|it| !it.attempt.answers.is_empty());
            passed.retain(|Passed { attempt, .. }| {
                tabled.as_ref().is_none_or(|tabled| attempt.has_answers_of(tabled))
                    && printed.is_subset(&words(&attempt.output))
                    && any != attempt.answers.is_empty()
            });
        }
        self.rate(&mut passed);
        // A less likely edit is worth showing only if it comes to another result.
        let mut results = FxHashSet::default();
        passed.retain(|it| {
            it.adds_table || results.insert(it.attempt.answers.first().map(Answer::to_string))
        });
        if passed.is_empty() && matches!(self.trouble, Trouble::NoAnswer | Trouble::NoEnd) {
            passed = self.tried(&self.chains(&proposals[0]));
            passed.retain(|it| !it.attempt.answers.is_empty());
            passed.truncate(1);
            self.rate(&mut passed);
        }
        let told = |Passed { fix, attempt, .. }| Fix {
            message: format!("{}; {}", fix.message, result(&attempt)),
            ..fix
        };
        passed.into_iter().take(MOST_FIXES).map(told).collect()
    }

    /// Tries the fixes on calls like the query's, and sets their confidence.
    fn rate(&self, passed: &mut [Passed]) {
        let (program, budget) = (&self.trials.loaded.program, self.trials.budget);
        let wanted = &|functor| is_meant_for(program, functor).then_some(functor);
        let reader = SampleReader { program, wanted, budget };
        let samples = || reader.in_query(&self.question.query).unwrap_or_default();
        let words = match self.trouble {
            Trouble::NoAnswer | Trouble::Refusal => "it lets the query succeed",
            Trouble::NoEnd => "it stops the query from looping",
            Trouble::Duplicates => "it gives each answer once",
        };
        let unfound = if self.has_only_failed { UNFOUND_AFTER_FAILURE } else { UNFOUND };
        let achieved = Achieved { words: words.into(), unfound };
        let mut reviewer = Reviewer::new(program, &samples, self.question.settings, achieved, None);
        let mut fixes = Vec::new();
        for (Passed { fix, fixed, .. }, rank) in passed.iter_mut().zip(0u16..) {
            let flaws = fixed.take().and_then(|it| reviewer.examine(fix, &it, budget));
            fixes.extend(flaws.map(|flaws| (fix, PENALTY_PER_RANK * f32::from(rank) + flaws)));
        }
        reviewer.rate(&mut fixes);
    }

    /// The proposals that pass, in their order, each with what the query then gives.
    fn tried(&self, proposals: &[Fix]) -> Vec<Passed> {
        let mut attempts = FxHashMap::default();
        let mut search = Search::new(*self.trials, |edited: &Edited| {
            self.passes(&edited.loaded)
                .map(|it| attempts.insert(edited.edits.clone(), it))
                .is_some()
        });
        search.try_proposals(proposals.into());
        let (survivors, tabled) =
            (search.finish().0, tabled_predicates(&self.trials.loaded.program));
        let passed = |fix: &Fix| match survivors.iter().find(|it| it.fix.edits == fix.edits) {
            Some(survivor) => {
                let adds_table = tabled_predicates(&survivor.edited.loaded.program) > tabled;
                Some(Passed {
                    fix: survivor.fix.clone(),
                    fixed: Some(survivor.edited.loaded.program.clone()),
                    attempt: attempts.remove(&fix.edits)?,
                    adds_table,
                })
            }
            None => self.in_query(fix),
        };
        proposals.iter().filter_map(passed).collect()
    }

    /// A proposal that edits the query, whose text comes after the program's.
    fn in_query(&self, fix: &Fix) -> Option<Passed> {
        let sources = &self.trials.loaded.program.sources;
        edited_texts(sources, &fix.edits).is_none().then_some(())?;
        let program = &self.trials.loaded.program;
        let (machine, query) = self.question.pose(program, self.trials.budget).ok()?;
        let mut text = machine.program.sources.file(query.span.file).text.clone();
        for Edit { span, text: new } in fix.edits.iter().rev() {
            text.get(span.range()).filter(|_| span.file == query.span.file)?;
            text.replace_range(span.range(), new);
        }
        let question = RunSpec { query: text, ..self.question.clone() };
        let attempt = self.gets_past(&question, program).filter(|_| self.kept.is_none())?;
        Some(Passed { fix: Fix::new(&fix.message, []), fixed: None, attempt, adds_table: false })
    }

    fn passes(&self, edited: &Loaded) -> Option<Attempt> {
        let attempt = self.gets_past(&self.question, &edited.program)?;
        let offers = self.offers.get_or_init(|| {
            let loaded = self.trials.loaded;
            let counted = loaded.offers.iter().take(MOST_OFFERS).filter_map(|offer| {
                let question =
                    RunSpec::new(&offer.goal, self.question.settings).within(OFFER_STEPS);
                let count = self.count(&question, &loaded.program).filter(|&count| count > 0)?;
                Some((question, count))
            });
            counted.collect()
        });
        let holds = |(question, count): &(RunSpec, usize)| {
            self.count(&question.within(OFFER_STEPS * 4), &edited.program) >= Some(*count)
        };
        offers.iter().all(holds).then_some(attempt)
    }

    /// How many different answers a question has. Their values may be what the fix corrects.
    fn count(&self, question: &RunSpec, program: &Program) -> Option<usize> {
        let attempt = question.attempt(program, MOST_ANSWERS, self.trials.budget)?;
        Some(attempt.answers.iter().map(Answer::to_string).collect::<FxHashSet<_>>().len())
    }

    fn gets_past(&self, question: &RunSpec, program: &Program) -> Option<Attempt> {
        let attempt = question.attempt(program, MOST_ANSWERS, self.trials.budget)?;
        let (answers, ends) =
            (&attempt.answers, matches!(attempt.end, Stop::Exhausted | Stop::Halted(_)));
        let is_past = match self.trouble {
            Trouble::NoAnswer | Trouble::Refusal => !answers.is_empty(),
            // A generator has no end, and is right if its answers are new.
            Trouble::NoEnd => ends || answers.len() == MOST_ANSWERS && !has_repeats(answers),
            Trouble::Duplicates => {
                ends && !has_repeats(answers)
                    && self
                        .kept
                        .as_ref()
                        .map_or(answers.is_empty(), |kept| kept.has_answers_of(&attempt))
            }
        };
        let keeps_answers = self.kept.as_ref().is_none_or(|kept| attempt.has_answers_of(kept));
        (is_past && keeps_answers && self.printed.is_subset(&words(&attempt.output)))
            .then_some(attempt)
    }

    /// A proposal joined with the first for the mistake that it brings to light, and so on.
    fn chains(&self, first: &Fix) -> Vec<Fix> {
        let chains = std::iter::successors(Some(first.clone()), |fix| self.extended(fix));
        chains.take(FURTHER_MISTAKES + 1).skip(1).collect()
    }

    fn extended(&self, first: &Fix) -> Option<Fix> {
        let (edited, budget) = (self.trials.load(first)?, self.trials.budget);
        let mut run = self.question.record(&edited.loaded.program, budget)?;
        let answers = if self.trouble == Trouble::NoEnd { MOST_ANSWERS } else { 1 };
        budget.record(&mut run, RECORDED_STEPS, answers);
        let end = run.end().cloned().unwrap_or(Stop::Paused);
        let is_troubled = run.answers().is_empty()
            || matches!(end, Stop::Paused | Stop::Limit(_)) && run.answers().len() < answers;
        (is_troubled && !budget.is_over()).then_some(())?;
        let next = diagnose(&mut run, &end).report.proposals.into_iter().next()?;
        let edits = [edited.original_edits(&next.edits)?, first.edits.clone()].concat();
        let more = if next.message == first.message {
            "likewise in one more place"
        } else {
            &next.message
        };
        Some(Fix::new(format!("{}; and {more}", first.message), edits))
    }
}

fn words(text: &str) -> FxHashSet<String> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn tabled_predicates(program: &Program) -> usize {
    program.predicates().filter(|(_, it)| it.space == Space::User && it.table.is_some()).count()
}

/// What a trial gave, for the user to judge whether that is what was meant.
fn result(attempt: &Attempt) -> String {
    let Some(first) = attempt.answers.first().map(Answer::to_string) else {
        return "the query then ends, with no answer".into();
    };
    let shown: String = first.chars().take(SHOWN_CHARS).collect();
    let cut = if shown.len() < first.len() { ellipsis() } else { "" };
    let more = match (attempt.answers.len() - 1, &attempt.end) {
        (_, Stop::Answer) => " and many more".into(),
        (0, _) => String::new(),
        (others, _) => format!(" and {others} more"),
    };
    format!("the query then gives `{shown}{cut}`{more}")
}
