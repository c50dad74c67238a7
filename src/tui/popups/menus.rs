//! What each menu lists: queries, breakpoints, places in the source, findings, formats, symptoms,
//! or whether to overwrite.

use std::path::PathBuf;

use super::menu::{Item, Menu, item, query_item};
use super::{Choice, Export, Question};
use crate::analysis::Finding;
use crate::analysis::hunt::Symptom;
use crate::export::{Format, Slides};
use crate::term::Functor;
use crate::tui::keys::Action;
use crate::tui::look::{ACCENT, PLAIN, STRONG, WRONG, counted, joined, line};
use crate::tui::narration::breakpoint_name;
use crate::tui::panes::report::{finding_mark, place};
use crate::tui::viewer::Breakpoint;
use crate::workspace::Found;
use crate::workspace::Workspace;
use crate::workspace::source::Destination;

impl Menu {
    pub fn of_queries(workspace: &Workspace) -> Menu {
        let offer = |(goal, source): (String, String)| {
            let shown = goal.split_whitespace().collect::<Vec<_>>().join(" ");
            item(format!("?- {shown}."), source, Choice::Query(goal))
        };
        let mut items: Vec<_> = workspace.queries().into_iter().map(offer).collect();
        if workspace.has_tests() {
            items.insert(0, item("The tests and their results", "", Choice::Act(Action::Tests)));
        }
        items.push(query_item(""));
        let menu = Menu::new(line("Pick a query", STRONG), "run", items);
        menu.taking_queries(usize::from(workspace.has_tests()))
    }

    pub fn of_destinations(title: &str, destinations: Vec<Destination>) -> Menu {
        let entry = |it: Destination| item(it.name, it.remark, Choice::GoTo(it.spot));
        let items = destinations.into_iter().map(entry).collect();
        Menu::new(line(title, STRONG), "go there", items).filtered()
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
                Breakpoint::Predicate(_) | Breakpoint::Goal(_) => "it is called",
                Breakpoint::Wrong => "a step is wrong",
                Breakpoint::Exception => "it is raised",
                Breakpoint::Change(_) => "assert or retract",
            };
            let ticked = Some(set.contains(&breakpoint));
            Item {
                ticked,
                ..item(
                    breakpoint_name(breakpoint, workspace),
                    remark,
                    Choice::Breakpoint(breakpoint),
                )
            }
        };
        let all = [Breakpoint::IllTyped].into_iter().chain(others).chain(own.iter().copied());
        Menu::new(
            line("Breakpoints: where c stops", STRONG),
            "set or remove",
            all.map(entry).collect(),
        )
        .filtered()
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
            item(format.name(), remark, Choice::Ask(Question::Path(Export::View(format)), name))
        };
        let whole = |export, name: &str, remark: &str, file: &str| {
            item(name, remark, Choice::Ask(Question::Path(export), file.into()))
        };
        let wholes = [
            whole(Export::Page, "html", "a page that steps, for any browser", "run.html"),
            whole(Export::Lesson, "lesson", "the program, queries and marks", "lesson.tsld"),
        ];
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
        let items = Format::ALL.map(entry).into_iter().chain(wholes).chain(options).collect();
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

    pub fn of_overwriting(path: PathBuf, export: Export) -> Menu {
        let name = path.display().to_string();
        let title =
            line(format!("{} exists", path.file_name().unwrap_or_default().display()), WRONG);
        let items = vec![
            item("Choose another name", "", Choice::Ask(Question::Path(export), name)),
            item("Overwrite it", "", Choice::Overwrite(path, export)),
            item("Cancel", "", Choice::Nothing),
        ];
        Menu::new(title, "choose", items)
    }
}
