//! The keys that the command bar names: those that apply now, the most useful first.

use super::App;
use crate::tui::drawers::{Aim, Drawer, Kind};
use crate::tui::keys::Action::{self, *};
use crate::tui::panes::Pane;
use crate::tui::panes::bars::Hint;
use crate::tui::viewer::{Line, Row, Viewer};

fn worded(action: Action, word: &'static str) -> Hint {
    (action.hint().0, word)
}

fn plain(actions: &[Action]) -> Vec<Hint> {
    actions.iter().map(|action| action.hint()).collect()
}

impl App {
    /// Those that give way when the bar is full, and those that never do.
    pub fn hints(&self) -> [Vec<Hint>; 2] {
        let in_drawer = self.drawer.as_ref().filter(|_| self.focus == Pane::Drawer);
        let mut hints = match (&self.popup, in_drawer, &self.viewer) {
            (Some(popup), ..) => return [popup.hints(self.look), Vec::new()],
            _ if self.is_working() => vec![worded(Escape, "interrupt")],
            (_, Some(Drawer::Hunt(hunting)), _) => return [hunting.hints(self.look), Vec::new()],
            (_, Some(drawer), _) => return [self.of_drawer(drawer), plain(&[Escape, Palette])],
            (_, _, None) => {
                let tests = self.workspace.has_tests().then(|| Tests.hint());
                let source =
                    if self.focus == Pane::Program { self.of_source() } else { Vec::new() };
                let rest = plain(&[Query, Queries, GoTo, Findings, Edit, Gallery]);
                self.of_fixes().into_iter().chain(source).chain(tests).chain(rest).collect()
            }
            _ if self.next_play.is_some() => {
                [vec![worded(Play, "pause")], plain(&[Faster, Slower, Diagram])].concat()
            }
            (_, _, Some(viewer)) => self.of_run(viewer),
        };
        if self.teaching.has_marks() {
            hints.splice(0..0, plain(&[NextMark, PreviousMark]));
        }
        let mut seen = Vec::new();
        hints.retain(|(key, _)| {
            !seen.contains(key) && {
                seen.push(key.clone());
                true
            }
        });
        [hints, plain(&[Palette, Help, Quit])]
    }

    fn arrows(&self, vertical: bool, word: &'static str) -> Hint {
        let keys = if vertical {
            self.look.pick("↑↓", "j k")
        } else {
            self.look.pick("←→", "h l")
        };
        (keys.into(), word)
    }

    fn of_fixes(&self) -> Vec<Hint> {
        let shown = self.panel.is_some() || self.errors.is_some();
        let apply = (shown && !self.fixes().is_empty()).then(|| worded(Apply, "apply fix"));
        Vec::from_iter(apply.or((!self.applied.is_empty()).then(|| Undo.hint())))
    }

    fn of_source(&self) -> Vec<Hint> {
        let back =
            Vec::from_iter(self.panes.program.can_jump_back().then(|| worded(Return, "back")));
        [vec![worded(Enter, "definition")], back, plain(&[Search, GoTo, Breakpoint])].concat()
    }

    fn of_drawer(&self, drawer: &Drawer) -> Vec<Hint> {
        let Drawer::List(list) = drawer else {
            let hunts =
                matches!(drawer, Drawer::Origin(picker) if picker.part_of_answer().is_some());
            let keys = [
                self.arrows(true, "term"),
                self.arrows(false, "part"),
                worded(Enter, "go to its step"),
            ];
            return keys.into_iter().chain(hunts.then(|| worded(Hunt, "it is wrong"))).collect();
        };
        let own = match (list.kind, list.aim()) {
            (Kind::Stack, _) => {
                let keys = [worded(Enter, "go there"), self.arrows(false, "choices")];
                [keys.into(), plain(&[Step, Back, Out, Origin])].concat()
            }
            (Kind::Database, _) => {
                let keys = [
                    self.arrows(false, "last, next change"),
                    worded(Breakpoint, "break on change"),
                ];
                [keys.into(), plain(&[Step, Back])].concat()
            }
            (Kind::Costs, _) => {
                [vec![worded(Enter, "its costliest call")], plain(&[Continue, Breakpoint])].concat()
            }
            (Kind::Tests, _) => {
                [vec![worded(Enter, "open")], plain(&[Suspects, Edit, Query])].concat()
            }
            (Kind::Suspects, Aim::Result(_)) => vec![worded(Enter, "this result is right")],
            (Kind::Suspects, Aim::SaveAnswers) => vec![worded(Enter, "save")],
            (Kind::Suspects, aim) => {
                let fix =
                    matches!(aim, Aim::Suspect(_) | Aim::Question) && !self.fixes().is_empty();
                let undo = (!self.applied.is_empty()).then(|| Undo.hint());
                let keys = fix.then(|| worded(Apply, "apply fix")).into_iter().chain(undo);
                keys.chain(plain(&[Edit, Hunt, Expect])).collect()
            }
        };
        [vec![self.arrows(true, "move")], own].concat()
    }

    fn of_pane(&self, viewer: &Viewer) -> Vec<Hint> {
        let scroll = vec![self.arrows(true, "move")];
        match (self.focus, viewer.line(), viewer.selected()) {
            (Pane::Derivation, Some(Line::Answer(_) | Line::Result(..)), _) => {
                [scroll, vec![worded(Enter, "proof")]].concat()
            }
            (Pane::Derivation, Some(line), _) if viewer.call_rows().can_open(line) => {
                [scroll, plain(&[Enter])].concat()
            }
            (Pane::Derivation, Some(_), _) => scroll,
            (Pane::Derivation, None, Row::Step(id)) => {
                let outline = viewer.outline();
                Vec::from_iter((outline.can_open(id) && !outline.is_open(id)).then(|| Enter.hint()))
            }
            (Pane::Derivation, ..) => plain(&[Enter]),
            (Pane::Program, ..) => {
                [self.of_source(), plain(&[Edit, NextPane, FullScreen]), scroll].concat()
            }
            (Pane::Answers, ..) => {
                [scroll, vec![worded(Enter, "go there"), NextPane.hint()]].concat()
            }
            _ => [scroll, plain(&[NextPane, FullScreen])].concat(),
        }
    }

    fn of_run(&self, viewer: &Viewer) -> Vec<Hint> {
        let mut here = self.of_pane(viewer);
        if viewer.is_of_check() {
            let rest = plain(&[Findings, Unify, OpenAll, Edit, Diagram]);
            return [vec![worded(Escape, "back")], self.of_fixes(), here, rest].concat();
        } else if self.full_screen {
            here.insert(0, worded(FullScreen, "all panes"));
        } else if self.panel.is_some() {
            here.splice(0..0, plain(&[Escape, Edit]));
        }
        let in_calls = viewer.line().is_some();
        let view = if in_calls { worded(Calls, "steps") } else { Calls.hint() };
        let changed = self.top_level.has_changed_database(viewer);
        let database = Vec::from_iter(changed.then(|| Database.hint()));
        let at_answer = viewer.answers().last() == Some(&viewer.now());
        let running = match (viewer.end(), viewer.answers().is_empty()) {
            (None, _) if at_answer => [
                vec![(";".into(), "more"), view.clone()],
                database,
                plain(&[Query, Hunt, Origin, Counts, Back]),
            ]
            .concat(),
            (None, _) if viewer.waits_for_input() => [plain(&[Continue, Back]), database].concat(),
            (None, _) => [plain(&[Step, Back, Over, Answer, Continue]), database].concat(),
            (Some(_), true) if !self.is_explained() => [plain(&[Why, Back]), database].concat(),
            (Some(_), _) if in_calls => [plain(&[Hunt, Origin, Counts]), database].concat(),
            (Some(_), _) => [
                plain(&[Back]),
                database,
                vec![view.clone()],
                plain(&[Hunt, Query, Origin, Counts]),
            ]
            .concat(),
        };
        let looks = self.focus != Pane::Derivation
            || self.panel.is_some()
            || in_calls && viewer.end().is_some();
        let middle = if looks { [here, running] } else { [running, here] }.concat();
        let way_on = Vec::from_iter(self.way_on().map(|words| worded(GoOn, words)));
        let findings =
            Vec::from_iter((!self.workspace.findings.all().is_empty()).then(|| Findings.hint()));
        let rest = [
            Why, Query, Stack, Origin, Counts, Unify, Expect, Findings, Diagram, Gallery, Mode,
            Play, Search, GoTo, Export,
        ];
        let stopped = viewer.end().is_some() || viewer.waits_for_input();
        let typed = !viewer.run.machine.io.input.is_empty();
        let retype = Vec::from_iter((stopped && typed).then(|| Retype.hint()));
        [way_on, self.of_fixes(), retype, middle, vec![view], findings, plain(&rest)].concat()
    }
}
