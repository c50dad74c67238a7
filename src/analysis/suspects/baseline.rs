//! What the repair search works on: the clauses that may be edited, and the tests to hold them to.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::Source;
use crate::analysis::testing::{Status, Suite, TestResult, places_of_tests};
use crate::engine::Settings;
use crate::load::{Loaded, Test};
use crate::program::{ClauseId, PredId, Program};
use crate::term::{Atom, Place, Span, Templates, Term};
use crate::types::Mode;

/// A test may take this many steps, and so many times what it took before.
const BASE_STEPS: u64 = 1500;
const SLOWDOWN: u64 = 4;
/// A test that failed early may need as many steps as those that pass, up to this.
const MAX_BORROWED_STEPS: u64 = 6000;
/// Of a predicate with more clauses than this, only those that failing tests used are edited.
const MAX_CLAUSES: usize = 200;

/// A clause of the program that may be edited.
pub struct Site {
    pub id: ClauseId,
    pub pred: PredId,
    pub span: Span,
    pub source: Source,
}

impl Site {
    /// Where a range of its text is in the program.
    pub fn place(&self, range: &Range<usize>) -> Span {
        let at = |offset: usize| self.span.start + offset as u32;
        Span { start: at(range.start), end: at(range.end), ..self.span }
    }
}

/// A test, with how it went before any change.
pub struct Check {
    unit: usize,
    test: usize,
    pub status: Status,
    pub steps: u64,
    /// The steps after which a changed program is taken to loop.
    pub budget: u64,
    pub used: FxHashSet<ClauseId>,
    /// The names that it, or a clause that it used, mentions.
    mentions: FxHashSet<Atom>,
}

pub struct Baseline {
    pub suite: Suite,
    pub settings: Settings,
    pub sites: Vec<Site>,
    /// In the order of the suite.
    pub checks: Vec<Check>,
    /// The indexes of the checks, the quickest first.
    by_cost: Vec<usize>,
    /// Tests leave something behind, so they must run together and in order.
    pub has_state: bool,
    /// The most memory that the terms of any test took, of those that ended.
    pub bytes: usize,
    /// The units of tests, and the files that hold nothing else.
    protected: Vec<Span>,
}

impl Baseline {
    pub fn new(
        loaded: &Loaded,
        mut suite: Suite,
        settings: Settings,
        results: &[TestResult],
    ) -> Baseline {
        // Read once here, the library need not be read for each change that calls it.
        ["append", "maplist", "findall"]
            .into_iter()
            .for_each(|name| suite.program.load_mentioned(Atom::new(name)));
        let program = &suite.program;
        let passing = results.iter().filter(|result| result.status == Status::Passed);
        let borrowed = passing
            .map(|result| 2 * result.steps)
            .max()
            .unwrap_or(u64::MAX)
            .min(MAX_BORROWED_STEPS);
        let places = suite
            .units
            .iter()
            .enumerate()
            .flat_map(|(unit, it)| (0..it.tests.len()).map(move |test| (unit, test)));
        let check = |((unit, test), result): ((usize, usize), &TestResult)| {
            let steps = if result.endless { 0 } else { result.steps };
            let own = suite.units[unit].tests[test].case.parts();
            let mut mentions: FxHashSet<_> = own
                .filter_map(|(templates, term)| Some(templates.view(term).functor()?.name))
                .collect();
            result.used.iter().for_each(|&id| {
                add_names(&program.templates, program.clause(id).body, &mut mentions)
            });
            let budget = BASE_STEPS + SLOWDOWN * steps + borrowed;
            let steps = if result.endless { budget } else { steps };
            Check {
                unit,
                test,
                status: result.status,
                steps,
                budget,
                used: result.used.iter().copied().collect(),
                mentions,
            }
        };
        let checks: Vec<_> = places.zip(results).map(check).collect();
        let mut by_cost: Vec<_> = (0..checks.len()).collect();
        by_cost.sort_by_key(|&at| checks[at].steps);
        let mode = if settings.mode == Mode::Strict { Mode::Strict } else { Mode::Off };
        let mut baseline = Baseline {
            settings: Settings { mode, max_steps: u64::MAX / 64, ..settings },
            sites: Vec::new(),
            checks,
            by_cost,
            bytes: results.iter().filter(|it| !it.endless).map(|it| it.bytes).max().unwrap_or(0),
            has_state: results.iter().any(|result| result.has_effects),
            protected: places_of_tests(loaded),
            suite,
        };
        baseline.sites = baseline.find_sites();
        baseline
    }

    fn find_sites(&self) -> Vec<Site> {
        let program = &self.suite.program;
        let mut taken = FxHashMap::<PredId, usize>::default();
        let site = |(id, clause): (ClauseId, &crate::program::Clause)| {
            let (span, count) = (clause.span?, taken.entry(clause.pred).or_default());
            *count += 1;
            let is_used = || self.failing().any(|check| check.used.contains(&id));
            let is_wanted = *count <= MAX_CLAUSES || *count <= 100 * MAX_CLAUSES && is_used();
            (is_wanted
                && !clause.expanded
                && self.may_edit(span)
                && program.predicate(clause.pred).has(id, clause.order))
            .then_some(())?;
            let source =
                Source::read(program.sources.text(span), program.syntax_of(clause.module))?;
            Some(Site { id, pred: clause.pred, span, source })
        };
        program.written().filter_map(site).collect()
    }

    /// Whether a place is in the program, and not in its tests.
    pub fn may_edit(&self, span: Span) -> bool {
        self.suite.program.sources.file(span.file).place == Place::Program
            && !self.protected.iter().any(|tests| {
                tests.file == span.file && tests.start < span.end && span.start < tests.end
            })
    }

    pub fn program(&self) -> &Program {
        &self.suite.program
    }

    pub fn test(&self, check: &Check) -> &Test {
        &self.suite.units[check.unit].tests[check.test]
    }

    /// The checks with a status, the quickest first.
    pub fn with(&self, status: Status) -> impl Iterator<Item = &Check> {
        self.by_cost.iter().map(|&at| &self.checks[at]).filter(move |check| check.status == status)
    }

    pub fn failing(&self) -> impl Iterator<Item = &Check> {
        self.with(Status::Failed)
    }

    /// Whether a test may have called a clause's predicate.
    pub fn reaches(&self, check: &Check, site: &Site) -> bool {
        check.used.contains(&site.id)
            || check.mentions.contains(&self.program().predicate(site.pred).functor.name)
    }

    /// The index of the site that a place is in.
    pub fn site_at(&self, place: Span) -> Option<usize> {
        self.sites.iter().position(|site| site.span.contains(place))
    }
}

fn add_names(templates: &Templates, body: Term, names: &mut FxHashSet<Atom>) {
    let functors = templates.subterms(body).filter_map(|term| templates.view(term).functor());
    names.extend(functors.map(|functor| functor.name));
}
