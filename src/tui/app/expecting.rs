//! What the program should do: its tests, the answers that the user expects, and a model program.

mod answering;

use std::sync::Arc;

use self::answering::Answers;
use super::App;
use super::queries::Subject;
use crate::analysis::hunt::Conclusion;
use crate::analysis::testing::Stated;
use crate::engine::Settings;
use crate::load::{Input, Loaded, load};
use crate::tui::drawers::{Drawer, Kind, List};
use crate::tui::look::{FALSE, PLAIN, STRONG, joined, keyed, line};
use crate::tui::panes::Pane;
use crate::tui::testing::Testing;
use crate::tui::viewer::Viewer;
use crate::types::Mode;

#[derive(Default)]
pub(super) struct Expectations {
    pub tests: Option<Testing>,
    /// The comparison of the query's answers with those that are stated, or with the model's.
    pub of_query: Option<Testing>,
    /// The query, once there is one, and its answers.
    stated: Option<(Option<String>, Vec<String>)>,
    pub model: Option<Arc<Loaded>>,
    pub answers: Answers,
    /// The test that was open is opened again once it has run.
    pub reopens: bool,
}

impl Expectations {
    pub fn is_pending(&self) -> bool {
        self.tests.iter().chain(&self.of_query).any(Testing::is_pending)
    }

    /// Has what a hunt found lead the suspects.
    pub fn reconsider(&mut self, found: &Conclusion) {
        self.tests.iter_mut().chain(&mut self.of_query).for_each(|it| it.reconsider(found));
    }
}

impl App {
    /// Takes in `--expect` and `--against`.
    pub(super) fn expect_from_the_start(&mut self, answers: Vec<String>, against: &[Input]) {
        if answers.is_empty() && against.is_empty() {
            return;
        }
        self.expectations.stated = (!answers.is_empty()).then_some((None, answers));
        if !against.is_empty() {
            let model = load(against, self.workspace.options.clone());
            let error = model.errors().next().map(|error| error.one_line(&model.program.sources));
            match error {
                Some(error) => {
                    self.complain(format!("The program of --against is left out: {error}"))
                }
                None => self.expectations.model = Some(Arc::new(model)),
            }
            self.run_tests();
        }
        if let Some(Subject::Query(query)) = self.subject.clone() {
            self.compare(&query);
            self.drawer = self
                .expectations
                .of_query
                .as_ref()
                .map(|_| Drawer::List(List::new(Kind::Suspects)));
        }
    }

    /// Tests and expectations pass and fail as in Prolog, unless the user or the file asks for another mode.
    fn test_settings(&self) -> Settings {
        let asked =
            self.mode_chosen || self.workspace.loaded.as_ref().is_some_and(|it| it.mode.is_some());
        Settings { mode: if asked { self.settings.mode } else { Mode::Lenient }, ..self.settings }
    }

    pub(super) fn run_tests(&mut self) {
        let (stated, model) = (
            self.expectations.answers.added_to(Stated::Tests { only: None }),
            self.expectations.model.clone(),
        );
        let start = || Testing::start(&self.workspace, self.test_settings(), stated, model, None);
        self.expectations.tests = self.workspace.has_tests().then(start).flatten();
    }

    /// Compares a query's answers with those that it should have, if anything says which.
    pub(super) fn compare(&mut self, query: &str) {
        self.compare_knowing(query, None);
    }

    fn compare_knowing(&mut self, query: &str, found: Option<Conclusion>) {
        let settings = self.test_settings();
        let Expectations { stated, model, of_query, answers: given, .. } = &mut self.expectations;
        stated.take_if(|(known, _)| known.get_or_insert_with(|| query.into()) != query);
        // The model has not seen what earlier queries asserted.
        let modelled = model.is_some() && !self.top_level.has_asserted();
        let answers =
            stated.as_ref().map(|(_, answers)| answers.clone()).or(modelled.then(Vec::new));
        *of_query = answers.and_then(|answers| {
            let stated = given.added_to(Stated::Answers { query: query.into(), answers });
            Testing::start(&self.workspace, settings, stated, model.clone(), found)
        });
    }

    pub(super) fn expect(&mut self, text: &str) {
        let Some(Subject::Query(query)) = self.subject.clone() else { return };
        self.expectations.stated = Some((Some(query.clone()), vec![text.into()]));
        self.compare_knowing(&query, self.hunt.as_ref().and_then(|hunting| hunting.found.clone()));
        self.open_drawer(Drawer::List(List::new(Kind::Suspects)));
        if self.top_level.has_asserted() {
            self.say(
                "This is judged on the program as loaded, without what earlier queries asserted.",
            );
        }
    }

    /// What `Up` recalls at the prompt for an expectation: the answers given, and what was stated.
    pub(super) fn answers_to_start_from(&mut self) -> Vec<String> {
        const MAX_RECALLED: usize = 20;
        let given = self.viewer.as_mut().map(|viewer| {
            let answers: Vec<_> = viewer.run.answers().iter().take(MAX_RECALLED).copied().collect();
            answers.into_iter().map(|answer| viewer.answer(answer)).collect::<Vec<_>>()
        });
        let stated = self.expectations.stated.as_ref().map(|(_, answers)| answers.clone());
        given
            .into_iter()
            .chain(stated)
            .filter(|it| !it.is_empty())
            .map(|it| it.join(" ; "))
            .collect()
    }

    /// The comparison that has failed, the query's before the tests', and whether it is the query's.
    pub(super) fn failing(&self) -> Option<(&Testing, bool)> {
        let failed = self.comparisons().find(|(testing, _)| testing.has_failed());
        failed.or(self.comparisons().find(|(testing, _)| testing.differs()))
    }

    /// Stops the search for fixes, if its list is open and it is under way.
    pub(super) fn stop_fix_search(&self) -> bool {
        let is_shown =
            self.drawer.as_ref().is_some_and(|drawer| drawer.list(Kind::Suspects).is_some());
        is_shown && self.failing().is_some_and(|(testing, _)| testing.stop_search())
    }

    /// Those that there are, in the same order.
    pub(super) fn comparisons(&self) -> impl Iterator<Item = (&Testing, bool)> {
        let Expectations { tests, of_query, .. } = &self.expectations;
        of_query.iter().map(|it| (it, true)).chain(tests.iter().map(|it| (it, false)))
    }

    /// Takes in what the background runs have found, and says whether that was anything.
    pub(super) fn poll_expectations(&mut self) -> bool {
        let Expectations { tests, of_query, reopens, .. } = &mut self.expectations;
        let heard = tests.iter_mut().chain(of_query).fold(false, |heard, it| it.poll() | heard);
        if let (Some(tests), Some(Subject::Test { unit, name })) = (tests, &self.subject)
            && *reopens
            && let Some(at) =
                tests.results.iter().position(|it| it.unit == *unit && it.name == *name)
        {
            let (drawer, focus) = (self.drawer.take(), self.focus);
            self.open_test(at);
            (self.drawer, self.focus) = (drawer, focus);
            return true;
        }
        heard
    }

    /// Shows a test's run, at the call that matters.
    pub(super) fn open_test(&mut self, index: usize) {
        self.expectations.reopens = false;
        let Some(result) =
            self.expectations.tests.as_ref().and_then(|it| it.results.get(index)).cloned()
        else {
            return;
        };
        self.busy.with("Running the test");
        let Some((run, node)) = result.open() else {
            return self
                .say("This test did not get as far as its body, so there is no run to show.");
        };
        let mut viewer = Viewer::new(run);
        viewer.go_to(viewer.newest_live());
        let (unit, name) = (result.unit.clone(), result.name.clone());
        (self.drawer, self.calls, self.expectations.of_query) = (None, true, None);
        self.show(Some(viewer));
        if let Some(viewer) = &mut self.viewer {
            // An answer's own step is some built-in's, of which the clause around it says more.
            let (calls, answered) = (viewer.calls(), viewer.answers().contains(&node));
            let mut around = std::iter::successors(calls.of_step(node), |&call| calls.caller(call));
            match around.find(|&call| !answered || calls.is_own(call)) {
                Some(call) => viewer.jump_to_call(call),
                None => viewer.jump_to(node),
            }
            viewer.fold_call(true);
        }
        let said = match (&result.expected, &result.got) {
            (Some(expected), Some(got)) => format!(": expected {expected}, got {got}."),
            _ if result.reason.is_empty() => ".".into(),
            _ => format!(": {}.", result.reason),
        };
        let words =
            [line(format!("{unit}:{name} {}", result.status.name()), STRONG), line(said, FALSE)];
        self.notice = Some(joined(
            words.into_iter().chain([line(" ", PLAIN), keyed("{T} lists the tests.")]),
        ));
        (self.subject, self.focus) = (Some(Subject::Test { unit, name }), Pane::Derivation);
    }
}
