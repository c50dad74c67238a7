//! What follows from a choice in a menu, or from the answer to a prompt.

use std::path::PathBuf;

use super::App;
use crate::tui::popups::{Choice, Popup, Question};
use crate::tui::viewer::{Target, Until, Viewer};

/// A path as a shell would take it, as far as `~/` goes.
fn typed_path(text: &str) -> PathBuf {
    let below_home = text.strip_prefix("~/").zip(std::env::home_dir());
    below_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// A menu that stays open, with the box of its selected item ticked or cleared.
fn ticked(mut popup: Option<Popup>, ticked: bool) -> Option<Popup> {
    if let Some(Popup::Menu(menu)) = &mut popup {
        menu.tick(ticked);
    }
    popup
}

impl App {
    pub(super) fn choose(&mut self, choice: Choice) {
        let popup = self.popup.take();
        match choice {
            Choice::Nothing => {}
            Choice::Example(example, query) => self.open(vec![example.input()], query),
            Choice::Lesson(lesson) => match lesson.open() {
                Ok(open) => self.open_lesson(open),
                Err(error) => self.complain(error.report.message),
            },
            Choice::Ask(question, text) => self.ask(question, text),
            Choice::Breakpoint(breakpoint) => {
                let set = self.toggle_breakpoint(breakpoint);
                self.popup = ticked(popup, set);
            }
            Choice::Slides(option) => {
                *option(&mut self.slides) ^= true;
                self.popup = ticked(popup, *option(&mut self.slides));
            }
            Choice::GoTo(spot) => self.jump_to_source(spot),
            Choice::Query(text) => _ = self.pose_next(&text),
            Choice::Act(action) => self.command(action),
            Choice::Hunt(symptom) => self.choose_symptom(symptom),
            Choice::ResumeHunt => self.resume_hunt(),
            Choice::Apply(fix) => self.apply(&fix),
            Choice::Overwrite(path, export) => self.export(&path, export, true),
            Choice::Finding(index) => self.show_finding(index),
            Choice::EndInput => {
                self.viewer.iter_mut().for_each(|it| it.run.machine.io.input_ended = true);
            }
            Choice::Answer(Question::Input, text) => {
                self.viewer.iter_mut().for_each(|viewer| viewer.give_input(&text));
            }
            Choice::Answer(Question::Caption, text) => self.mark(&text),
            Choice::Answer(_, text) if text.trim().is_empty() => {}
            Choice::Answer(Question::Query, text) => {
                if self.pose_next(&text) {
                    self.travel(Until::Answers(1));
                }
            }
            Choice::Answer(Question::Expected, text) => self.expect(&text),
            Choice::Answer(Question::Search, text) => {
                self.searched = Some(text.clone());
                self.viewer.iter_mut().for_each(Viewer::forget_hits);
                self.seek(Target::Text(text), true);
            }
            Choice::Answer(Question::SourceSearch, text) => self.search_source(text),
            Choice::Answer(Question::Path(export), text) => {
                self.export(&typed_path(text.trim()), export, false);
            }
        }
    }
}
