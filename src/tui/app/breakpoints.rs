//! Setting and removing breakpoints.

use super::App;
use crate::tui::drawers::Aim;
use crate::tui::look::{PLAIN, joined, keyed, line};
use crate::tui::narration::breakpoint_name;
use crate::tui::panes::Pane;
use crate::tui::popups::{Menu, Popup};
use crate::tui::viewer::{Breakpoint, Row};
use crate::workspace::NumberedClause;

impl App {
    /// The clause on the line that the Program pane is at.
    pub(super) fn clause_at_cursor(&self) -> Option<&NumberedClause> {
        let (file, line) = self.panes.program.place()?;
        let range = self.sources()?.file(file).line_range(line);
        let clause = self.workspace.clauses_from(file, range.start as u32).first()?;
        (clause.span.file == file && clause.span.start as usize <= range.end).then_some(clause)
    }

    /// Toggles a breakpoint on what is selected: a predicate of the database, the clause at the
    /// Program pane's cursor, or the step's clause.
    pub(super) fn break_here(&mut self) {
        let at_cursor = || self.clause_at_cursor().map(|clause| Breakpoint::Clause(clause.number));
        let breakpoint = match self.aim() {
            Aim::Dynamic(functor) => Some(Breakpoint::Change(functor)),
            Aim::Call(call) => self
                .viewer
                .as_ref()
                .and_then(|it| it.calls().functor(call))
                .map(Breakpoint::Predicate),
            _ if matches!(self.focus, Pane::Program | Pane::Drawer) || self.viewer.is_none() => {
                at_cursor()
            }
            _ => self.viewer.as_mut().and_then(|viewer| {
                let (row, id) = (viewer.selected(), viewer.selected().node());
                let caller = viewer.outline().parent(row).unwrap_or(id);
                let number = viewer.run.clause_number(id).filter(|_| row == Row::Step(id));
                let called = || viewer.run.selected_predicate(caller).map(Breakpoint::Predicate);
                number.map(Breakpoint::Clause).or_else(called)
            }),
        };
        let Some(breakpoint) = breakpoint else {
            return self.say("There is no clause here. {B} lists the predicates to stop at.");
        };
        let what = breakpoint_name(breakpoint, &self.workspace);
        self.notice = Some(match self.toggle_breakpoint(breakpoint) {
            true => {
                let hint =
                    keyed(" {c} runs to it, {<} runs back to it, and {B} lists all breakpoints.");
                joined([line(format!("Breakpoint set on {what}."), PLAIN), hint])
            }
            false => line(format!("Breakpoint removed from {what}."), PLAIN),
        });
    }

    pub(super) fn list_breakpoints(&mut self) {
        let menu =
            Menu::of_breakpoints(&self.workspace, &self.dynamic_predicates(), &self.breakpoints);
        self.popup = Some(Popup::Menu(menu));
    }

    /// Says whether it is now set.
    pub(super) fn toggle_breakpoint(&mut self, breakpoint: Breakpoint) -> bool {
        let removed = self.breakpoints.extract_if(.., |known| *known == breakpoint).count() > 0;
        self.breakpoints.extend((!removed).then_some(breakpoint));
        !removed
    }
}
