//! Moving about the source: the picker, going to a definition and back, and searching.

use super::App;
use crate::program::{Definition, PredId};
use crate::tui::drawers::Aim;
use crate::tui::look::{PLAIN, counted, grouped, joined, keyed, line};
use crate::tui::panes::Pane;
use crate::tui::popups::{Menu, Popup};
use crate::workspace::source::{self, Named, Spot};

impl App {
    pub(super) fn open_picker(&mut self) {
        let all = self.program().map(|it| [source::predicates(it), source::files(&it.sources)]);
        let all: Vec<_> = all.into_iter().flatten().flatten().collect();
        if all.is_empty() {
            return self.say("No file is open. {G} has examples.");
        }
        self.popup = Some(Popup::Menu(Menu::of_destinations("Go to a predicate or a file", all)));
    }

    /// Shows a line in the Program pane, and remembers the way back.
    pub(super) fn jump_to_source(&mut self, spot: Spot) {
        self.panes.program.jump(spot, self.focus);
        self.focus = Pane::Program;
    }

    pub(super) fn jump_back(&mut self) {
        match self.panes.program.jump_back() {
            Some(pane) if self.shown_panes().contains(&pane) => self.focus = pane,
            Some(_) => {}
            None => self.say("There is no place to go back to. {@} goes to a predicate or a file."),
        }
    }

    /// Whether the keys that search and that go to a definition apply to the Program pane.
    pub(super) fn is_in_source(&self) -> bool {
        self.focus == Pane::Program || self.viewer.is_none()
    }

    fn selected_predicate(&self) -> Option<PredId> {
        let viewer = self.viewer.as_ref()?;
        let call = match self.aim() {
            Aim::Call(call) | Aim::Frame(_, Some(call)) => call,
            _ => viewer.selected_call()?,
        };
        viewer.calls().predicate(call)
    }

    /// Goes to the definition of the selected call, or of a name on the line at the cursor.
    pub(super) fn go_to_definition(&mut self) {
        let Some(program) = self.program() else { return };
        let Named { predicates, files } = match self.is_in_source() {
            true => self
                .panes
                .program
                .place()
                .map(|at| source::named_on(program, at))
                .unwrap_or_default(),
            false => {
                Named { predicates: Vec::from_iter(self.selected_predicate()), files: Vec::new() }
            }
        };
        let defined = predicates.iter().filter_map(|&pred| source::definition(program, pred));
        let found: Vec<_> = defined.chain(files).collect();
        let why_not = match predicates.first().map(|&it| (it, program.predicate(it).definition)) {
            Some((pred, Definition::Builtin(_))) => {
                format!("{} is built in.", program.indicator(pred))
            }
            Some((pred, _)) => format!("{} has no clause in the source.", program.indicator(pred)),
            None => "Nothing here names a predicate that is defined.".into(),
        };
        match &found[..] {
            [] => self.notice = Some(line(why_not, PLAIN)),
            [only] => {
                self.jump_to_source(only.spot);
                let place = line(format!("{} is defined here.", only.name), PLAIN);
                self.notice = Some(joined([place, keyed(" {Backspace} goes back.")]));
            }
            _ => {
                self.popup =
                    Some(Popup::Menu(Menu::of_destinations("Go to the definition of", found)));
            }
        }
    }

    pub(super) fn search_source(&mut self, text: String) {
        let from = self.panes.program.place();
        self.panes.program.sought = Some(text);
        if let Some(spot) =
            self.find_in_source(|hits| hits.partition_point(|&hit| Some(hit) < from))
        {
            self.jump_to_source(spot);
        }
    }

    pub(super) fn next_source_hit(&mut self, forward: bool) {
        let from = self.panes.program.place();
        let index = |hits: &[Spot]| match forward {
            true => hits.partition_point(|&hit| Some(hit) <= from),
            false => hits.partition_point(|&hit| Some(hit) < from) + hits.len() - 1,
        };
        if let Some(spot) = self.find_in_source(index) {
            self.panes.program.move_to(spot);
            self.focus = Pane::Program;
        }
    }

    /// The hit at an index, which wraps around. The status line says which it is.
    fn find_in_source(&mut self, index: impl Fn(&[Spot]) -> usize) -> Option<Spot> {
        let (window, sources) = (&self.panes.program, self.sources()?);
        let shown = window.place().map(|(file, _)| file);
        let hits = source::lines_with(sources, window.sought.as_ref()?, shown);
        if hits.is_empty() {
            self.say("That is not in the source.");
            return None;
        }
        let at = index(&hits) % hits.len();
        let (name, number) = (source::file_name(sources, hits[at].0), hits[at].1);
        let (nth, all) = (grouped(at as u64 + 1), counted(hits.len(), "matching line"));
        let place = line(format!("{name}:{number}, {nth} of {all}."), PLAIN);
        self.notice = Some(joined([place, keyed(" {N} finds the next, and {P} the previous.")]));
        Some(hits[at])
    }
}
