//! The guided hunt: what is wrong, then the questions, then the clause.

use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::App;
use super::work::{Then, Work};
use crate::analysis::hunt::{Conclusion, Hunt, Model, Next, Symptom};
use crate::analysis::run::UNLIMITED;
use crate::tree::Value;
use crate::tui::drawers::{Drawer, Hunting};
use crate::tui::look::{STRONG, counted, joined, keyed, line};
use crate::tui::panes::{Pane, Panel, Topic};
use crate::tui::popups::{Menu, Popup};
use crate::tui::viewer::{Line, Until};

/// How many answers are offered as the wrong one.
const MAX_ANSWERS_OFFERED: usize = 12;

impl App {
    /// Takes up the hunt that was left, or asks what is wrong.
    pub(super) fn hunt(&mut self) {
        match &self.drawer {
            Some(Drawer::Hunt(_)) => {
                self.focus = Pane::Drawer;
                return self.begin(Work::Hunt);
            }
            Some(Drawer::Origin(picker)) => {
                if let Some((answer, part)) = picker.part_of_answer() {
                    return self.start_hunt(Symptom::WrongAnswer(answer), Some(part));
                }
            }
            _ => {}
        }
        let Some(viewer) = &mut self.viewer else { return };
        let all = viewer.run.answers();
        if all.is_empty() && viewer.run.end().is_none() && !self.interrupted {
            return self.begin(Work::travel(Until::Answers(1), Then::Hunt(None)));
        } else if all.is_empty() && self.hunt.is_none() {
            return self.start_hunt(Symptom::Missing, None);
        }
        let from =
            all.partition_point(|&answer| answer < viewer.place()).min(all.len().saturating_sub(1));
        let order = all[from..].iter().chain(&all[..from]).take(MAX_ANSWERS_OFFERED);
        let mut symptoms = Vec::new();
        for answer in order.copied().collect::<Vec<_>>() {
            let words = format!("This answer is wrong: {}", viewer.answer(answer));
            symptoms.push((words, Symptom::WrongAnswer(answer)));
        }
        symptoms.insert(symptoms.len().min(1), ("An answer is missing".into(), Symptom::Missing));
        if let Some(call) = viewer.line().and_then(Line::call) {
            symptoms.insert(
                0,
                (format!("This call is wrong: {}", viewer.goal_text(call)), Symptom::At(call)),
            );
        }
        let left = self.hunt.as_ref().map(|hunting| hunting.over);
        self.popup = Some(Popup::Menu(Menu::of_symptoms(symptoms, left)));
    }

    /// That an answer is missing can only be told once the search is over.
    pub(super) fn choose_symptom(&mut self, symptom: Symptom) {
        let unfinished = self.viewer.as_ref().is_some_and(|viewer| viewer.run.end().is_none());
        match symptom {
            Symptom::Missing if unfinished && !self.interrupted => {
                self.begin(Work::travel(Until::End, Then::Hunt(Some(symptom))));
            }
            _ => self.start_hunt(symptom, None),
        }
    }

    /// `part` is the part of the answer that is wrong, if the user has pointed at one.
    pub(super) fn start_hunt(&mut self, symptom: Symptom, part: Option<Value>) {
        let Some(viewer) = &mut self.viewer else { return };
        viewer.go_to(viewer.newest_live());
        let (mut hunt, settings) =
            (Hunt::new(&mut viewer.run, symptom), viewer.run.machine.settings);
        part.into_iter().for_each(|part| hunt.point_at(&mut viewer.run, part));
        let model = self
            .expectations
            .model
            .as_ref()
            .map(|it| Model::new(&it.program, settings, &UNLIMITED));
        self.hunt = Some(Box::new(Hunting::new(hunt, model)));
        self.resume_hunt();
    }

    /// Puts the hunt back on screen. If it was over, its last reply is taken back.
    pub(super) fn resume_hunt(&mut self) {
        let Some(mut hunting) = self.hunt.take() else { return };
        if std::mem::take(&mut hunting.over) {
            (hunting.undone, hunting.found) = (hunting.hunt.undo(), None);
        }
        self.set_calls(true);
        self.viewer.iter_mut().for_each(|viewer| viewer.go_to(viewer.newest_live()));
        self.open_drawer(Drawer::Hunt(hunting));
        self.begin(Work::Hunt);
    }

    pub(super) fn hunt_a_slice(&mut self, deadline: Instant) {
        let (Some(Drawer::Hunt(hunting)), Some(viewer)) = (&mut self.drawer, &mut self.viewer)
        else {
            return;
        };
        hunting.question = None;
        loop {
            let model = hunting.model.as_mut().filter(|_| !hunting.undone);
            match (hunting.hunt.next(&mut viewer.run), model) {
                (Next::Working, _) => {}
                (Next::Found(found), Some(model)) if hunting.answered_by_model > 0 => {
                    if let Some(settled) = model.settle(&mut hunting.hunt, &mut viewer.run, found) {
                        return self.conclude(settled);
                    }
                }
                (Next::Found(conclusion), _) => return self.conclude(conclusion),
                (Next::Ask(question), model) => {
                    let Some(reply) = model.and_then(|it| it.reply(&mut viewer.run, &question))
                    else {
                        viewer.jump_to_call(question.call);
                        return hunting.ask(question);
                    };
                    hunting.hunt.reply(&mut viewer.run, reply);
                    hunting.answered_by_model += 1;
                }
            }
            if Instant::now() >= deadline {
                break;
            }
        }
        self.work = Some(Work::Hunt);
    }

    fn conclude(&mut self, conclusion: Conclusion) {
        let (Some(Drawer::Hunt(mut hunting)), Some(viewer)) =
            (self.drawer.take(), &mut self.viewer)
        else {
            return;
        };
        // A finding's tree is of another load, whose clauses have other numbers.
        hunting.found = (conclusion.certain && !viewer.is_of_check()).then(|| conclusion.clone());
        hunting.found.iter().for_each(|found| self.expectations.reconsider(found));
        let Conclusion { call, step, report, certain, .. } = conclusion;
        match call {
            Some(call) => {
                viewer.jump_to_call(call);
                viewer.fold_call(true);
            }
            None => viewer.jump_to(step),
        }
        let (claim, asked) =
            (if certain { "Found" } else { "The best guess" }, hunting.hunt.asked());
        let by_model = match hunting.answered_by_model {
            0 => String::new(),
            count => format!(", of which the other program answered {count}"),
        };
        let fix = match self.failing() {
            Some(_) => " {X} has the fixes that were tried; {o} opens your editor.",
            None => {
                " {x} says what you expected, so that fixes can be tried; {o} opens your editor."
            }
        };
        let words = format!("{claim} after {}{by_model}.", counted(asked, "question"));
        self.notice = Some(joined([line(words, STRONG), keyed(fix)]));
        hunting.over = true;
        (self.hunt, self.focus) = (Some(hunting), Pane::Derivation);
        self.open_panel(Panel::new(Topic::Hunt, vec![report]));
    }

    /// Takes a key that replies to the hunt's question, and says whether it was one.
    pub(super) fn reply_to_hunt(&mut self, key: KeyEvent) -> bool {
        let asks = self.focus == Pane::Drawer
            && self.popup.is_none()
            && key.modifiers == KeyModifiers::NONE;
        let (true, Some(Drawer::Hunt(hunting)), Some(viewer)) =
            (asks, &mut self.drawer, &mut self.viewer)
        else {
            return false;
        };
        match (hunting.reply(key.code), key.code) {
            (Some(reply), _) => {
                hunting.hunt.reply(&mut viewer.run, reply);
                hunting.undone = false;
            }
            (None, KeyCode::Char('u')) => hunting.undone = hunting.hunt.undo(),
            // A reply that comes before its question must not step the run.
            (None, code) => {
                return matches!(code, KeyCode::Char('y' | 'n' | 'm' | 'b' | 's' | 't'));
            }
        }
        self.begin(Work::Hunt);
        true
    }
}
