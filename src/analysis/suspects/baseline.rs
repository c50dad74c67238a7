//! What the repair search works on: the clauses that may be edited, and the tests to hold them to.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::mistakes::mutations::Tested;
use crate::analysis::source::{Site, site_at};
use crate::analysis::testing::{Status, Suite, TestResult, places_of_tests};
use crate::engine::Settings;
use crate::load::{Loaded, Test};
use crate::program::{ClauseId, PredId, Program};
use crate::report::Edit;
use crate::term::{Atom, Functor, Origin, Place, Span, Tag, Templates, Term, View, quote_atom};
use crate::types::Mode;

/// A test may take this many steps, and so many times what it took before.
const BASE_STEPS: u64 = 1500;
const SLOWDOWN: u64 = 4;
/// A test that failed early may need as many steps as those that pass, up to this.
const MAX_BORROWED_STEPS: u64 = 6000;
/// Of a predicate with more clauses than this, only those that failing tests used are edited.
const MAX_CLAUSES: usize = 200;

/// A test, with how it went before any change.
pub struct Check {
    unit: usize,
    test: usize,
    pub status: Status,
    pub steps: u64,
    /// The steps after which a changed program is taken to loop.
    pub steps_allowed: u64,
    pub used: FxHashSet<ClauseId>,
    /// The names that it has itself, and those of the clauses that it used.
    pub calls: FxHashSet<Atom>,
    mentions: FxHashSet<Atom>,
}

impl Check {
    /// Whether it passed or failed. Any other test is no evidence.
    pub fn has_run(&self) -> bool {
        matches!(self.status, Status::Passed | Status::Failed)
    }
}

pub struct Baseline {
    pub suite: Suite,
    pub settings: Settings,
    /// In the order of their text.
    pub sites: Vec<Site>,
    /// The clauses that failing tests used, and that were expanded or are too long to edit.
    pub opaque: Vec<ClauseId>,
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
            let mut mentions = FxHashSet::default();
            let calls = own
                .filter_map(|(templates, term)| Some(templates.view(term).functor()?.name))
                .collect();
            result.used.iter().for_each(|&id| {
                add_names(&program.templates, program.clause(id).body, &mut mentions)
            });
            let steps_allowed = BASE_STEPS + SLOWDOWN * steps + borrowed;
            let steps = if result.endless { steps_allowed } else { steps };
            Check {
                unit,
                test,
                status: result.status,
                steps,
                steps_allowed,
                used: result.used.iter().copied().collect(),
                calls,
                mentions,
            }
        };
        let checks: Vec<_> = places.zip(results).map(check).collect();
        let mut by_cost: Vec<_> = (0..checks.len()).collect();
        by_cost.sort_by_key(|&at| checks[at].steps);
        let mut baseline = Baseline {
            settings: Settings { mode: Mode::Off, max_steps: u64::MAX / 64, ..settings },
            sites: Vec::new(),
            opaque: Vec::new(),
            checks,
            by_cost,
            bytes: results.iter().filter(|it| !it.endless).map(|it| it.bytes).max().unwrap_or(0),
            has_state: results.iter().any(|result| result.has_effects),
            protected: places_of_tests(loaded),
            suite,
        };
        baseline.find_sites();
        baseline
    }

    /// Sorts the clauses that may be at fault into those that may be edited, and the others.
    fn find_sites(&mut self) {
        let (program, mut taken) = (&self.suite.program, FxHashMap::<PredId, usize>::default());
        let (mut sites, mut opaque) = (Vec::new(), Vec::new());
        for (id, clause) in program.written() {
            let count = taken.entry(clause.pred).or_default();
            *count += 1;
            let is_used = || self.failing().any(|check| check.used.contains(&id));
            if (*count <= MAX_CLAUSES || *count <= 100 * MAX_CLAUSES && is_used())
                && clause.span.is_some_and(|span| self.may_edit(span))
                && program.predicate(clause.pred).has(id, clause.order)
            {
                match Site::read(program, id) {
                    Some(site) => sites.push(site),
                    None => opaque.extend(is_used().then_some(id)),
                }
            }
        }
        sites.sort_by_key(|site| site.span);
        (self.sites, self.opaque) = (sites, opaque);
    }

    /// Whether a place is in the program, and not in its tests.
    pub fn may_edit(&self, span: Span) -> bool {
        self.program()
            .sources
            .files()
            .nth(span.file.0 as usize)
            .is_some_and(|(_, it)| it.place == Place::Program)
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
    pub fn reaches(&self, check: &Check, clause: ClauseId) -> bool {
        let name = self.program().predicate(self.program().clause(clause).pred).functor.name;
        check.used.contains(&clause)
            || check.calls.contains(&name)
            || check.mentions.contains(&name)
    }

    /// Whether some edits change only clauses, so that they can be tried without loading.
    pub fn can_swap(&self, edits: &[Edit]) -> bool {
        let is_inside = |edit: &Edit| {
            site_at(&self.sites, edit.span).is_some_and(|at| self.sites[at].has(edit))
        };
        edits.iter().all(|edit| is_inside(edit) && !edit.text.starts_with(":-"))
    }

    /// The words of the tests, which have called these predicates that do not exist.
    pub fn tested(&self, undefined: impl Iterator<Item = Functor>) -> Tested {
        let sources = &self.program().sources;
        let parts = self.failing().flat_map(|check| self.test(check).case.parts());
        let constants = parts.filter_map(|(templates, term)| match templates.view(term) {
            View::Int(value) => Some(value.to_string()),
            View::Atom(name) if term.origin() != Origin::NONE && !term.same(Term::NIL) => {
                Some(quote_atom(name).to_string())
            }
            _ if term.tag() == Tag::Boxed => {
                Some(sources.text(sources.span(term.origin())?).into())
            }
            _ => None,
        });
        let names = self.checks.iter().flat_map(|check| &check.calls).copied().collect();
        Tested { constants: constants.collect(), names, undefined: undefined.collect() }
    }
}

fn add_names(templates: &Templates, body: Term, names: &mut FxHashSet<Atom>) {
    let functors = templates.subterms(body).filter_map(|term| templates.view(term).functor());
    names.extend(functors.map(|functor| functor.name));
}
