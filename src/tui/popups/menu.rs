//! A list to choose from: queries, breakpoints, formats, findings, symptoms, or whether to overwrite.

use std::path::PathBuf;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::{Choice, Question, Reply, centred, moved};
use crate::analysis::Finding;
use crate::analysis::hunt::Symptom;
use crate::export::{Format, Slides};
use crate::term::Functor;
use crate::term::chars::ellipsis;
use crate::tui::findings::Found;
use crate::tui::keys::Action;
use crate::tui::look::{
    ACCENT, Look, PLAIN, QUIET, SELECTED, STRONG, Text, WRONG, counted, joined, line,
};
use crate::tui::narration::breakpoint_name;
use crate::tui::panes::report::{finding_mark, place};
use crate::tui::viewer::Breakpoint;
use crate::tui::workspace::Workspace;

const MIN_WIDTH: usize = 44;
const MAX_WIDTH: usize = 120;
/// How many items the width is fitted to.
const MEASURED_ITEMS: usize = 200;

struct Item {
    text: Text,
    /// Stands at the right, where there is room.
    remark: String,
    /// Whether its box is ticked, if it has one.
    ticked: Option<bool>,
    choice: Choice,
}

pub struct Menu {
    title: Text,
    /// What `Enter` does.
    pub verb: &'static str,
    items: Vec<Item>,
    selected: usize,
    /// The first item shown, and where the items were drawn.
    top: usize,
    area: Rect,
}

fn item(text: impl Into<String>, remark: impl Into<String>, choice: Choice) -> Item {
    Item { text: line(text, PLAIN), remark: remark.into(), ticked: None, choice }
}

impl Menu {
    fn new(title: Text, verb: &'static str, items: Vec<Item>) -> Menu {
        Menu { title, verb, items, selected: 0, top: 0, area: Rect::ZERO }
    }

    pub fn of_queries(workspace: &Workspace) -> Menu {
        let offer = |(goal, source): (String, String)| {
            let shown = goal.split_whitespace().collect::<Vec<_>>().join(" ");
            item(format!("?- {shown}."), source, Choice::Query(goal))
        };
        let mut items: Vec<_> = workspace.queries().into_iter().map(offer).collect();
        if workspace.has_tests() {
            items.insert(
                0,
                item("The tests and their results", "or press T", Choice::Act(Action::Tests)),
            );
        }
        items.push(item(
            format!("Type another{}", ellipsis()),
            "or press :",
            Choice::Ask(Question::Query, String::new()),
        ));
        let first_query = usize::from(workspace.has_tests());
        Menu { selected: first_query, ..Menu::new(line("Pick a query", STRONG), "run", items) }
    }

    pub fn of_breakpoints(workspace: &Workspace, dynamic: &[Functor], set: &[Breakpoint]) -> Menu {
        let changes = dynamic.iter().copied().map(Breakpoint::Change);
        let own: Vec<_> =
            changes.chain(workspace.predicates().into_iter().map(Breakpoint::Predicate)).collect();
        let others =
            set.iter().copied().filter(|it| *it != Breakpoint::IllTyped && !own.contains(it));
        let entry = |breakpoint| {
            let remark = match breakpoint {
                Breakpoint::IllTyped => "every clause is wrong",
                Breakpoint::Clause(_) => "its head matches",
                Breakpoint::Predicate(_) => "it is called",
                Breakpoint::Change(_) => "assert or retract",
            };
            let ticked = Some(set.contains(&breakpoint));
            Item {
                ticked,
                ..item(breakpoint_name(breakpoint), remark, Choice::Breakpoint(breakpoint))
            }
        };
        let all = [Breakpoint::IllTyped].into_iter().chain(others).chain(own.iter().copied());
        Menu::new(
            line("Breakpoints: where c stops", STRONG),
            "set or remove",
            all.map(entry).collect(),
        )
    }

    pub fn of_findings(Found { loaded, checked }: &Found) -> Menu {
        let entry = |(index, Finding { report, .. }): (usize, &Finding)| {
            let (sign, word, style) = finding_mark(report);
            let place = report.span().map(|span| place(&loaded.program.sources, span) + ": ");
            let parts = [
                line(format!("{sign} {word}  "), style),
                line(place.unwrap_or_default(), ACCENT),
                line(&report.message, PLAIN),
            ];
            Item { text: joined(parts), ..item("", "", Choice::Finding(index)) }
        };
        let count =
            |word| checked.findings.iter().filter(|it| finding_mark(&it.report).1 == word).count();
        let mut title = "Check: ".to_string();
        if let errors @ 1.. = count("error") {
            title += &format!("{}, ", counted(errors, "error"));
        }
        title += &["type error", "warning"].map(|word| counted(count(word), word)).join(", ");
        if !checked.undecided.is_empty() {
            title += &format!(", {} undecided", counted(checked.undecided.len(), "clause"));
        }
        Menu::new(
            line(title, STRONG),
            "show",
            checked.findings.iter().enumerate().map(entry).collect(),
        )
    }

    pub fn of_formats(slides: Slides) -> Menu {
        let entry = |format: Format| {
            let remark = match format {
                Format::Text => "an outline",
                Format::Json => "for programs",
                Format::Dot => "for Graphviz",
                Format::Mermaid => "for Markdown pages",
                Format::Svg => "a picture, for slides",
                Format::Latex => "a document, for pdflatex",
            };
            let name = format!("tree.{}", format.extension());
            item(format.name(), remark, Choice::Ask(Question::Path(format), name))
        };
        let option = |text, on, choice| Item { ticked: Some(on), ..item(text, "", choice) };
        let options = [
            option(
                "list the clauses that it cites",
                slides.clauses,
                Choice::Slides(|it| &mut it.clauses),
            ),
            option(
                "leave out doomed branches",
                slides.live_only,
                Choice::Slides(|it| &mut it.live_only),
            ),
        ];
        let items = Format::ALL.map(entry).into_iter().chain(options).collect();
        Menu::new(line("Export the view as", STRONG), "choose", items)
    }

    /// Each symptom with its words. `last` says whether the last hunt is over, if there was one.
    pub fn of_symptoms(symptoms: Vec<(String, Symptom)>, last: Option<bool>) -> Menu {
        let symptoms = symptoms.into_iter().map(|(words, it)| item(words, "", Choice::Hunt(it)));
        let mut items: Vec<_> = symptoms.collect();
        match last {
            Some(false) => items.insert(0, item("Go on with the hunt", "", Choice::ResumeHunt)),
            Some(true) => items.push(item("Take back my last reply", "", Choice::ResumeHunt)),
            None => {}
        }
        Menu::new(line("Hunt: what is wrong?", STRONG), "start", items)
    }

    pub fn of_overwriting(path: PathBuf, format: Format) -> Menu {
        let name = path.display().to_string();
        let title =
            line(format!("{} exists", path.file_name().unwrap_or_default().display()), WRONG);
        let items = vec![
            item("Choose another name", "", Choice::Ask(Question::Path(format), name)),
            item("Overwrite it", "", Choice::Overwrite(path, format)),
            item("Cancel", "", Choice::Nothing),
        ];
        Menu::new(title, "choose", items)
    }

    /// Ticks the selected item's box, or clears it.
    pub fn tick(&mut self, ticked: bool) {
        self.items[self.selected].ticked = Some(ticked);
    }

    pub(super) fn is_at_query(&self) -> bool {
        matches!(self.items[self.selected].choice, Choice::Query(_))
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let item = &self.items[self.selected];
        if action == Action::Enter || item.ticked.is_some() && action == Action::Play {
            return Reply::Choose(item.choice.clone());
        }
        self.selected = moved(self.selected, action, self.items.len() - 1);
        Reply::Stay
    }

    pub(super) fn click(&mut self, at: Position) -> Reply {
        if !self.area.contains(at) {
            return Reply::Close;
        }
        self.selected = (self.top + usize::from(at.y - self.area.y)).min(self.items.len() - 1);
        self.act(Action::Enter)
    }

    pub(super) fn draw(&mut self, look: Look, area: Rect, buffer: &mut Buffer) {
        let widths =
            self.items.iter().take(MEASURED_ITEMS).map(|it| it.text.width() + it.remark.len());
        let width = (widths.max().unwrap_or(0) + 10).clamp(MIN_WIDTH, MAX_WIDTH);
        let height = (self.items.len() + 2).min(usize::from(area.height).saturating_sub(2).max(3));
        self.area = look.frame(self.title.clone(), true, centred(area, width, height), buffer);
        let (width, height) = (usize::from(self.area.width), usize::from(self.area.height));
        self.top = self.top.max((self.selected + 1).saturating_sub(height)).min(self.selected);
        for ((at, item), row) in self.items.iter().enumerate().skip(self.top).zip(self.area.rows())
        {
            let lead = item.ticked.map_or(" ", |ticked| if ticked { " [x] " } else { " [ ] " });
            let mut text = look.fit(joined([line(lead, PLAIN), item.text.clone()]), width);
            let remark = look.clean(line(format!(" {} ", item.remark), QUIET));
            if let Some(gap) = width.checked_sub(text.width() + remark.width()) {
                text = joined([text, line(" ".repeat(gap), PLAIN), remark]);
            }
            look.put([text], row, buffer);
            if at == self.selected {
                buffer.set_style(row, SELECTED);
            }
        }
        if self.items.len() > height {
            let place = format!("{} of {}", self.selected + 1, self.items.len());
            look.footnote(line(place, PLAIN), self.area, buffer);
        }
    }
}
