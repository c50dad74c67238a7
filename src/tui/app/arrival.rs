//! What is said and done once a travel through the run has arrived.

use super::App;
use super::work::{Then, Work};
use crate::engine::Stop;
use crate::tui::look::{PLAIN, STRONG, WRONG, joined, keyed, line};
use crate::tui::narration;
use crate::tui::panes::{Panel, Topic};
use crate::tui::viewer::{Arrival, Breakpoint, Until};

/// How many notes on files are shown unasked.
const MAX_NOTES: usize = 10;
pub(super) const SUBTREE_GOES_ON: &str = "This subtree goes on; {E} lower down opens more of it.";

impl App {
    pub(super) fn arrive(&mut self, arrival: Arrival, until: Until, then: Then) {
        let Some(viewer) = &mut self.viewer else { return };
        if viewer.end().is_some() {
            self.next_play = None;
        }
        let ran = matches!(until, Until::Answers(_) | Until::Breakpoint | Until::End);
        let last_answer = viewer.closing_answer().filter(|_| ran && arrival == Arrival::End);
        let asked_for_more = matches!((until, then), (Until::Answers(_), Then::Stay));
        if let Some(answer) = last_answer.filter(|_| !asked_for_more) {
            viewer.reveal(answer);
        }
        if ran {
            viewer.spread_calls_later();
        }
        match (arrival, until) {
            _ if asked_for_more
                && last_answer.is_some()
                && matches!(viewer.end(), Some(Stop::Exhausted)) =>
            {
                self.notice = Some(narration::no_more_answers(viewer));
            }
            (Arrival::Breakpoint(breakpoint), _) => {
                let lead = match breakpoint {
                    Breakpoint::Clause(number) => format!("Breakpoint on clause {number}. "),
                    Breakpoint::Predicate(functor) => format!(
                        "Breakpoint: {} is next. ",
                        viewer.run.machine.program.name_of(functor)
                    ),
                    Breakpoint::IllTyped => "Breakpoint: an ill-typed call. ".into(),
                    Breakpoint::Change(functor) => format!("Breakpoint: {functor} changed. "),
                    _ => "Breakpoint. ".into(),
                };
                self.notice =
                    Some(joined([line(lead, STRONG), joined(narration::selection(viewer))]));
            }
            (Arrival::Refusal, _) => {
                (self.refused, self.next_play) = (Some(until), None);
                let stopped =
                    line("Stopped: strict mode refuses this step, which Prolog takes.", WRONG);
                let keys = keyed(" {>} goes on as Prolog does, {c} in strict mode; {w} says why.");
                self.notice = Some(joined([stopped, keys]));
            }
            (Arrival::Endless, _) => {
                let stopped = line("Stopped: this run is in a loop, and would never end.", WRONG);
                self.notice =
                    Some(joined([stopped, keyed(" {w} says why; {c} runs on regardless.")]));
                self.interrupted = true;
            }
            (Arrival::End, Until::Wrong) => {
                self.notice =
                    Some(self.with_ending(line("There is no further wrong step.", STRONG)));
            }
            (_, Until::Return(call)) => {
                let exit = viewer.calls().exits_at(call, viewer.now()).then(|| viewer.now());
                if let Then::Fold = then {
                    viewer.fold_passed(call);
                }
                viewer.select_result(call, exit);
                let result = narration::result(viewer, call, exit);
                self.notice = Some(self.with_ending(result));
            }
            (_, Until::Back) if self.breakpoints.is_empty() => {
                self.notice = Some(joined([
                    line("The start.", PLAIN),
                    keyed(" {b} sets a breakpoint to run back to."),
                ]));
            }
            _ => {}
        }
        self.tell_remarks();
        match (then, &mut self.viewer) {
            (Then::Resumed, _) => self.resumed(until),
            (Then::GoOn(until), _) => self.work = Some(Work::travel(until, Then::Resumed)),
            (Then::Diagnose, _) => self.explain(),
            (Then::Hunt(Some(symptom)), _) => self.start_hunt(symptom, None),
            (Then::Hunt(None), _) => self.hunt(),
            (Then::OpenAll(node), Some(viewer)) => {
                self.notice = (!viewer.open_all(node)).then(|| keyed(SUBTREE_GOES_ON));
            }
            _ => {}
        }
    }

    /// Says, once, where the run parted from Prolog's, and what it met with in files.
    fn tell_remarks(&mut self) {
        let Some(viewer) = &self.viewer else { return };
        let all = viewer
            .remarks()
            .into_iter()
            .chain(viewer.run.machine.io.notes.iter().take(MAX_NOTES).cloned());
        let untold: Vec<_> = all.filter(|note| !self.told.contains(note)).collect();
        if !untold.is_empty() {
            self.told.extend(untold.iter().cloned());
            self.open_panel(Panel::new(Topic::Notes, untold));
        }
    }
}
