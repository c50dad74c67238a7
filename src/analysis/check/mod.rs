//! `check`: the clauses that can only go wrong, and warnings of likely mistakes. It runs nothing.

mod proofs;
mod silence;
#[cfg(test)]
mod tests;
mod warnings;

pub use proofs::finding_tree;
pub(super) use warnings::first_suspect;

use self::proofs::Path;
use self::silence::Silence;
use self::warnings::punctuation::{Misread, misread_text};
use crate::analysis::fix::Trials;
use crate::engine::{Machine, Settings};
use crate::load::{Loaded, changed_by, is_provided};
use crate::program::{ClauseId, Pc, Program, Space};
use crate::report::{Report, ReportKind, Severity};
use crate::term::Span;
use crate::types::Mode;

/// Each trial explains every type error again, so the more there are, the fewer fixes are tried.
const TRIED_REPORTS: usize = 200;
/// The budget of each search and proof in a trial.
const TRIAL_STEPS: u64 = 5_000;

#[derive(Clone, PartialEq, Debug)]
pub struct Finding {
    pub report: Report,
    pub clause: Option<ClauseId>,
    /// The blamed clause that this one is blamed for calling. That one's report mentions this.
    pub cause: Option<ClauseId>,
    /// A type error that lenient mode does not have.
    pub only_strict: bool,
    /// Empty for a warning.
    path: Path,
}

impl Finding {
    fn new(report: Report, clause: Option<ClauseId>) -> Finding {
        Finding { report, clause, cause: None, only_strict: false, path: Vec::new() }
    }
}

#[derive(Clone, PartialEq, Debug, Default)]
pub struct Checked {
    /// In source order, the loader's reports among them.
    pub findings: Vec<Finding>,
    /// The clauses that were neither cleared nor blamed.
    pub undecided: Vec<ClauseId>,
}

/// Checks a program that was loaded with `Purpose::Check`, and tries the fixes of what it finds.
pub fn check(loaded: &Loaded, settings: Settings) -> Checked {
    let misread = misread_text(loaded);
    let mut checked = findings(loaded, settings, &misread);
    try_fixes(loaded, settings, &misread, &mut checked);
    checked
}

/// What a quick check finds, with its proposals untried.
pub(super) fn untried_findings(loaded: &Loaded, settings: Settings) -> Vec<Report> {
    let settings = Settings { max_steps: settings.max_steps.min(TRIAL_STEPS), ..settings };
    let checked = check_without_fixes(loaded, settings);
    checked.findings.into_iter().map(|finding| finding.report).collect()
}

/// The findings of `check`, with their proposals still untried, which takes far less time.
pub fn check_without_fixes(loaded: &Loaded, settings: Settings) -> Checked {
    findings(loaded, settings, &misread_text(loaded))
}

fn try_fixes(loaded: &Loaded, settings: Settings, misread: &[Misread], checked: &mut Checked) {
    let Checked { findings: all, .. } = checked;
    let type_errors = all.iter().filter(|it| it.report.kind == ReportKind::TypeError).count();
    let mut proposing = all.iter_mut().filter(|it| !it.report.proposals.is_empty());
    proposing.nth(TRIED_REPORTS / (1 + type_errors));
    proposing.for_each(|finding| finding.report.proposals.clear());
    if all.iter().all(|finding| finding.report.proposals.is_empty()) {
        return;
    }
    let (before, trials) = (as_reports(loaded, checked.clone()), Trials::new(loaded));
    let reports = checked.findings.iter_mut().map(|finding| &mut finding.report);
    let (mut of_misread, mut others): (Vec<_>, Vec<_>) =
        reports.partition(|report| misread.iter().any(|it| it.report == **report));
    // A clause that is whole again may show mistakes of its own, which do not count against that.
    trials
        .settle_findings(&mut of_misread, |edited| of_reading(edited, &self::misread_text(edited)));
    let settings = Settings { max_steps: settings.max_steps.min(TRIAL_STEPS), ..settings };
    trials.settle_findings(&mut others, |edited| match std::ptr::eq(edited, loaded) {
        true => before.clone(),
        false => as_reports(edited, findings(edited, settings, &self::misread_text(edited))),
    });
}

/// All that was found. A fix that leaves a clause undecided is not known to work.
fn as_reports(loaded: &Loaded, Checked { findings, undecided }: Checked) -> Vec<Report> {
    let undecided = undecided.into_iter().map(|clause| {
        Report::new(Severity::Note, ReportKind::Undecided, "")
            .at(loaded.program.clause(clause).span, "")
    });
    findings.into_iter().map(|finding| finding.report).chain(undecided).collect()
}

fn findings(loaded: &Loaded, settings: Settings, misread: &[Misread]) -> Checked {
    let (machine, silence) = (Machine::new(open_program(loaded), settings), Silence::new(loaded));
    let (mut findings, mut guesses) = warnings::warnings(loaded, &machine);
    let mut checked = Checked::default();
    if loaded.lost_a_type && settings.mode != Mode::Off {
        let message = "types were not checked, since a `:- type` declaration has an error";
        findings.push(Finding::new(
            Report::new(Severity::Warning, ReportKind::Unchecked, message),
            None,
        ));
    } else if settings.mode != Mode::Off {
        let (proven, blamed) =
            proofs::prove(machine, |id| silence.covers(id, ReportKind::TypeError));
        // A type error says more than a guess at one, but the guess may know the fix.
        let is_blamed = |id| blamed.binary_search(&id).is_ok();
        let guessed: Vec<_> =
            guesses.extract_if(.., |it| it.clause.is_some_and(is_blamed)).collect();
        checked = proven;
        for finding in checked.findings.iter_mut().filter(|finding| finding.cause.is_none()) {
            let own = guessed.iter().filter(|guess| guess.clause == finding.clause);
            finding.report.proposals.splice(..0, own.flat_map(|it| it.report.proposals.clone()));
        }
    }
    findings.extend(guesses);
    findings.retain(|finding| !is_within(misread, finding.report.span()));
    let mut all = with_clauses(loaded, of_reading(loaded, misread));
    all.extend(findings);
    all.retain(|it| it.clause.is_none_or(|clause| !silence.covers(clause, it.report.kind)));
    checked.findings.splice(..0, all);
    checked.findings.sort_by_key(|it| it.report.span().map(|span| (span.file, span.start)));
    checked.undecided.retain(|&clause| !silence.covers(clause, ReportKind::Undecided));
    checked.undecided.sort();
    checked
}

fn is_within(misread: &[Misread], span: Option<Span>) -> bool {
    span.is_some_and(|span| misread.iter().any(|it| it.region.contains(span)))
}

/// The loader's reports, with each likely typo replacing the reports that it explains.
fn of_reading(loaded: &Loaded, misread: &[Misread]) -> Vec<Report> {
    let own = loaded.reports.iter().filter(|report| !is_within(misread, report.span()));
    own.chain(misread.iter().map(|it| &it.report)).cloned().collect()
}

/// Gives each warning the clause that it is about.
fn with_clauses(loaded: &Loaded, reports: Vec<Report>) -> Vec<Finding> {
    if reports.is_empty() {
        return Vec::new();
    }
    let spans = loaded.program.written().filter_map(|(id, clause)| Some((clause.span?, id)));
    let mut spans: Vec<_> = spans.collect();
    spans.sort();
    let clause = |report: &Report| {
        let span = report.span().filter(|_| report.severity != Severity::Error)?;
        let after = spans.partition_point(|(it, _)| (it.file, it.start) <= (span.file, span.start));
        spans[..after].last().filter(|(whole, _)| whole.contains(span)).map(|&(_, id)| id)
    };
    reports
        .into_iter()
        .map(|report| (clause(&report), report))
        .map(|(id, it)| Finding::new(it, id))
        .collect()
}

/// A copy of the program in which every predicate that may have other clauses is dynamic: those
/// that it asserts to, that lost a clause to an error, or that it imports in place of tsld's own.
fn open_program(loaded: &Loaded) -> Program {
    let source = &loaded.program;
    let rules = source.written().filter(|(_, clause)| clause.entry != Pc::EXIT);
    let changed = rules.flat_map(|(_, clause)| changed_by(&source.templates, clause.body));
    let named = source.predicates().filter(|(_, predicate)| predicate.space == Space::User);
    let damaged = named.map(|(_, it)| it.functor).filter(|it| loaded.damaged.contains(&it.name));
    let imported = loaded.imported.iter().filter(|(functor, library)| {
        let of_library = |pred| source.predicate(pred).space == Space::Library;
        !is_provided(library) && source.find(*functor).is_some_and(of_library)
    });
    let mut program = source.clone();
    for functor in changed.chain(damaged).chain(imported.map(|(functor, _)| *functor)) {
        program.assume_dynamic(functor);
    }
    crate::infer::prepare(&mut program);
    program
}
