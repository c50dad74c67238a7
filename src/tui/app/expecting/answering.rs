//! The user's answers to the question that decides between rival fixes.

use std::path::PathBuf;

use crate::analysis::confidence::{Answered, as_tests};
use crate::analysis::testing::Stated;
use crate::export::{self, SaveError};
use crate::report::counted;
use crate::tui::app::App;
use crate::tui::app::queries::Subject;
use crate::tui::drawers::{Drawer, Kind, List};
use crate::tui::look::{PLAIN, line};

/// So many numbered names are tried for the file of tests.
const MOST_FILES: usize = 100;

#[derive(Default)]
pub struct Answers {
    /// Each with the query whose expectation it adds to, or `None` if it adds to the tests.
    given: Vec<(Option<String>, Answered)>,
    /// How many of them are in a file.
    saved: usize,
}

impl Answers {
    pub fn unsaved(&self) -> usize {
        self.given.len() - self.saved
    }

    /// An expectation, with the answers that were given about it.
    pub fn added_to(&self, stated: Stated) -> Stated {
        let query = if let Stated::Answers { query, .. } = &stated { Some(query) } else { None };
        let own = self.given.iter().filter(|(about, _)| about.as_ref() == query);
        let calls: Vec<_> =
            own.map(|(_, it)| (it.goal.clone(), it.choice.answers.clone())).collect();
        if calls.is_empty() {
            stated
        } else {
            Stated::Calls { besides: Some(stated.into()), calls }
        }
    }
}

impl App {
    /// Takes one of the question's choices as right, and searches again.
    pub fn answer_question(&mut self, choice: usize) {
        let Some((testing, of_query)) = self.failing() else { return };
        let question = testing.suspects.as_ref().and_then(|it| it.disagreement.as_ref());
        let Some((question, choice)) = question.and_then(|it| Some((it, it.choices.get(choice)?)))
        else {
            return;
        };
        let answered = Answered { goal: question.goal.clone(), choice: choice.clone() };
        let query = match &self.subject {
            Some(Subject::Query(query)) if of_query => Some(query.clone()),
            _ => None,
        };
        self.expectations.answers.given.push((query.clone(), answered));
        match query {
            Some(query) => self.compare(&query),
            None => self.run_tests(),
        }
        self.open_drawer(Drawer::List(List::new(Kind::Suspects)));
    }

    /// Writes the new answers to a new file beside the program.
    pub fn save_answers(&mut self) {
        let program = self.workspace.first_path().unwrap_or_else(|| PathBuf::from("example"));
        let stem = program.file_stem().unwrap_or_default().to_string_lossy();
        let answers = &self.expectations.answers;
        let new: Vec<_> = answers.given[answers.saved..].iter().map(|(_, it)| it.clone()).collect();
        for number in 1..MOST_FILES {
            // `tsld test` finds the first two names by itself.
            let (name, unit) = match number {
                1 => (format!("{stem}.plt"), "answers".into()),
                2 => (format!("{stem}_tests.plt"), "answers_2".into()),
                _ => (format!("{stem}_tests_{number}.plt"), format!("answers_{number}")),
            };
            let path = program.with_file_name(name);
            match export::save(&path, as_tests(&unit, &new).as_bytes(), false) {
                Err(SaveError::AlreadyExists(_)) => continue,
                Err(error) => return self.complain(format!("Not saved: {error}.")),
                Ok(()) => {}
            }
            self.expectations.answers.saved += new.len();
            let words = format!("Wrote {} to {}.", counted(new.len(), "test"), path.display());
            self.notice = Some(line(words, PLAIN));
            return;
        }
        self.complain("Not saved: every name for the file of tests is taken.");
    }
}
