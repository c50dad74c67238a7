//! A page that steps: one HTML file with recorded runs, and the script that shows them.
//!
//! The script computes nothing about Prolog. All that it shows is in `data`, as text.

mod calls;
mod data;
mod source;
mod steps;

use std::io::{self, Write};

use self::data::{PageData, RunData, Texts, TourStop};
use self::source::Listing;
use self::steps::Recorded;
use super::chars::{visible, xml};
use crate::tree::{NodeId, Run};

const TEMPLATE: &str = include_str!("../../../assets/page/page.html");
const PLAYER: &str = include_str!("../../../assets/page/player.html");
const SCRIPT: &str = include_str!("../../../assets/page/page.js");
const STYLE_SHEET: &str = include_str!("../../../assets/page/page.css");

/// The most steps of one run that a page has.
const MAX_PAGE_STEPS: usize = 5000;
/// With the script and the style sheet, a page stays under 3 MB.
const MAX_DATA_BYTES: usize = 2_900_000;
/// Terms are shortened to each of these widths in turn, until the page is small enough.
const TERM_WIDTHS: [usize; 3] = [160, 64, 24];

/// What a page shows besides its runs.
pub struct PageOptions {
    pub title: String,
    /// HTML to stand above the run. Whoever makes it escapes the text in it.
    pub introduction: String,
    pub max_steps: usize,
    /// Whether a false step can be unfolded, to show its doomed branch.
    pub doomed: bool,
    /// Whether the blamed clauses are marked.
    pub blame: bool,
    /// Whether the page opens with calls, instead of steps.
    pub opens_with_calls: bool,
    pub tour: Vec<Mark>,
}

/// A stop of the guided tour.
pub struct Mark {
    /// An index into the page's runs.
    pub run: usize,
    pub step: NodeId,
    /// Another step, or with `shows_calls` the node of a call.
    pub selected: Option<NodeId>,
    pub caption: String,
    pub shows_calls: bool,
}

impl PageOptions {
    pub fn new(title: impl Into<String>) -> PageOptions {
        PageOptions {
            title: title.into(),
            introduction: String::new(),
            max_steps: MAX_PAGE_STEPS,
            doomed: true,
            blame: true,
            opens_with_calls: false,
            tour: Vec::new(),
        }
    }
}

/// Continues each run as far as a page has room for, and writes the page. Returns a sentence for
/// each run that was cut short, which the page shows too.
pub fn write_page(
    runs: &mut [Run],
    options: &PageOptions,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let mut max_steps = options.max_steps.min(MAX_PAGE_STEPS);
    let recorded: Vec<_> =
        runs.iter_mut().map(|run| Recorded::new(run, max_steps, options)).collect();
    let mut widths = TERM_WIDTHS.into_iter();
    let mut width = widths.next().unwrap_or_default();
    let (json, cuts) = loop {
        let data = page_data(runs, &recorded, options, max_steps, width);
        let json = script_safe(&serde_json::to_string(&data)?);
        if json.len() <= MAX_DATA_BYTES || max_steps == 0 {
            break (json, data.runs.into_iter().filter_map(|run| run.cut).collect());
        }
        match widths.next() {
            Some(narrower) => width = narrower,
            None => max_steps = max_steps * 3 / 4,
        }
    };
    let player = filled(PLAYER, &[("data", &json), ("script", SCRIPT)]);
    out.write_all(document(&options.title, &options.introduction, &player).as_bytes())?;
    Ok(cuts)
}

/// A page in the same style, with only a report. Whoever makes `html` escapes the text in it.
pub fn report_page(title: &str, html: &str) -> String {
    document(title, html, "")
}

fn document(title: &str, report: &str, player: &str) -> String {
    let body = match report {
        "" => player.into(),
        _ => format!("<main class=\"report\">\n{report}</main>\n{player}"),
    };
    filled(TEMPLATE, &[("title", &html_text(title)), ("style", STYLE_SHEET), ("body", &body)])
}

/// Replaces each `@@name@@` of a template in one pass, so that no user's text is taken for one.
fn filled(template: &str, values: &[(&str, &str)]) -> String {
    let value = |piece| values.iter().find(|(name, _)| *name == piece).map_or(piece, |it| it.1);
    template.split("@@").map(value).collect()
}

/// Any text as the content of an HTML element or of a quoted attribute.
pub fn html_text(text: &str) -> String {
    xml(&visible(text))
}

/// JSON in which nothing can end a `script` element, or start a comment in it.
fn script_safe(json: &str) -> String {
    json.replace('<', "\\u003c")
}

fn page_data(
    runs: &mut [Run],
    recorded: &[Recorded],
    options: &PageOptions,
    max_steps: usize,
    width: usize,
) -> PageData {
    let (mut texts, mut listings) = (Texts::default(), Vec::new());
    let mut data: Vec<RunData> = Vec::new();
    let mut tour = vec![None; options.tour.len()];
    for (at, (run, recorded)) in runs.iter_mut().zip(recorded).enumerate() {
        let shown = recorded.first(run, max_steps);
        let listing = Listing::new(run, &shown.steps);
        let mut run_data = shown.data(run, &listing, &mut texts, width);
        // The runs of a lesson share their program, which is written once.
        let same = listings.iter().position(|known| *known == listing.lines);
        run_data.listing = same.unwrap_or(listings.len());
        listings.extend(same.is_none().then_some(listing.lines));
        for (stop, mark) in tour.iter_mut().zip(&options.tour).filter(|(_, it)| it.run == at) {
            let lines = mark.caption.lines().map(|line| visible(line).into_owned());
            *stop = Some(TourStop {
                run: at,
                step: shown.index_at_or_before(mark.step),
                selected: mark.selected.and_then(|node| match mark.shows_calls {
                    true => run_data.calls.iter().position(|call| call.made == node),
                    false => Some(shown.index_at_or_before(node)),
                }),
                caption: lines.collect::<Vec<_>>().join("\n"),
                calls: mark.shows_calls,
            });
        }
        data.push(run_data);
    }
    PageData {
        texts: texts.into_list(),
        listings,
        runs: data,
        tour: tour.into_iter().flatten().collect(),
        opens_with_calls: options.opens_with_calls,
    }
}
