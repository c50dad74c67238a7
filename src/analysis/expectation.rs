//! Judges the answers of a query by what Prolog would give.

use super::run::Budget;
use super::testing::{Progress, Stated, Status, TestResult, answers_of, run};
use crate::engine::Settings;
use crate::load::Loaded;
use crate::types::Mode;

fn as_prolog(settings: Settings) -> Settings {
    match settings.mode {
        Mode::Strict => Settings { mode: Mode::Lenient, ..settings },
        _ => settings,
    }
}

/// The answers of a model. They are Prolog's in any mode, since a refusal is not an answer.
pub fn model_answers(
    model: &Loaded,
    settings: Settings,
    query: &str,
    budget: &Budget,
) -> Result<Vec<String>, String> {
    answers_of(model, as_prolog(settings), query, budget)
}

/// The settings in which to judge an expectation. Strict mode may meet one only because it refuses
/// a step, so where it meets one, Prolog's answers decide.
pub fn judging_settings(
    loaded: &Loaded,
    settings: Settings,
    stated: &Stated,
    progress: &Progress,
) -> Settings {
    let is_met = |results: Vec<TestResult>| results.iter().all(|it| it.status == Status::Passed);
    let needs_prolog = settings.mode == Mode::Strict
        && matches!(stated, Stated::Answers { .. })
        && run(loaded, settings, stated, progress, &mut |_| {}).is_ok_and(is_met);
    if needs_prolog { as_prolog(settings) } else { settings }
}
