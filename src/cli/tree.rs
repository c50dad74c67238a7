//! `tsld tree`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::ValueHint;

use super::args::{self, Target};
use super::console::Console;
use super::exit::Exit;
use super::lessons::{lesson_among, read_lesson};
use super::loading::pose;
use crate::analysis::explore::Reach;
use crate::analysis::remark_note;
use crate::export::{
    self, Drawing, Extent, Figure, Format, PageOptions, Slides, Style, calls_figure, textbook_tree,
    whole_tree, write_page,
};
use crate::load::{Purpose, load};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Sources;
use crate::tree::Run;

/// About how many characters of goals a node shows: to a reader, and to a program.
const SHOWN_WIDTH: usize = 160;
const DATA_WIDTH: usize = 10_000;
/// The same for how many results a call shows.
const SHOWN_RESULTS: usize = 12;
const DATA_RESULTS: usize = 1000;
const STEPS_DEPTH: u32 = 30;
const CALLS_DEPTH: u32 = 200;

#[derive(Copy, Clone, PartialEq, Eq, clap::ValueEnum)]
enum View {
    /// The TSLD-tree: a node for each step
    Steps,
    /// A node for each call, with its results, and its body's calls beneath
    Calls,
}

#[derive(Copy, Clone, PartialEq, Eq, clap::ValueEnum)]
enum TreeStyle {
    /// The TSLD-tree of the paper, with every head that was tried
    Paper,
    /// The SLD tree as textbooks draw it, with only the clauses that match
    Textbook,
}

#[derive(clap::Args)]
pub struct Flags {
    /// Prolog files that make one program, a lesson, or the name of a built-in example
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The goal, with or without `?-` and the final dot. A lesson has its own
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    query: Option<String>,
    /// Run what did load, even if some clause or file did not
    #[arg(long)]
    keep_going: bool,
    /// What the tree is of
    #[arg(long, value_enum, default_value_t = View::Steps)]
    view: View,
    /// How a tree of steps is drawn
    #[arg(long, value_enum, default_value_t = TreeStyle::Paper)]
    style: TreeStyle,
    /// Leave a textbook tree empty but for its root, as an exam question
    #[arg(long)]
    blank: bool,
    /// Show at most this many levels [default: 30 of steps, 200 of calls]
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
    /// Show at most this many nodes, the shallowest first
    #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = clap::value_parser!(u32).range(1..))]
    max_nodes: u32,
    /// List the numbered clauses that the tree cites
    #[arg(long)]
    clauses: bool,
    /// End each branch at its first false step
    #[arg(long)]
    no_doomed: bool,
}

pub fn run(console: &mut Console, flags: &Flags) -> anyhow::Result<Exit> {
    let (format, is_textbook) = (console.common.format, flags.style == TreeStyle::Textbook);
    let is_page = format == args::Format::Html;
    ensure!(is_textbook || !flags.blank, "--blank is for --style textbook");
    ensure!(!is_textbook || flags.view == View::Steps, "--style textbook draws steps, not calls");
    ensure!(!is_textbook || !is_page, "--style textbook is for text and pictures, not for html");
    ensure!(!flags.blank || format != args::Format::Json, "--blank is for text and pictures");
    ensure!(!is_page || flags.depth.is_none(), "a page is cut by --max-nodes, not by --depth");
    if let Some(path) = lesson_among(&flags.files, flags.query.is_some())? {
        return of_lesson(console, flags, path);
    }
    let query =
        flags.query.clone().context("give the goal with -q, as in `tsld tree FILE -q GOAL`")?;
    let target = Target { files: flags.files.clone(), query, keep_going: flags.keep_going };
    let Some((_, mut machine, query)) = pose(console, &target)? else {
        return Ok(Exit::Error);
    };
    machine.io.input_ended = true;
    let run = Run::new(machine, query);
    match format.of_tree() {
        Some(format) => draw(console, flags, run, format)?,
        None => {
            let options = flags.page_options(format!("?- {}.", run.query.text));
            let mut runs = [run];
            let notes = write_page(&mut runs, &options, &mut console.out)?;
            warn_of_remarks(console, &runs[0]);
            print_notes(console, notes)?;
        }
    }
    Ok(Exit::True)
}

/// A lesson's page follows its marks. Any other format draws the tree of the query that it opens with.
fn of_lesson(console: &mut Console, flags: &Flags, path: &Path) -> anyhow::Result<Exit> {
    let Some(open) = read_lesson(console, path)? else { return Ok(Exit::Error) };
    let (inputs, options) = open.inputs(console.common.load_options(Purpose::Run));
    let (loaded, lesson, settings) =
        (load(&inputs, options), &open.lesson, console.common.settings());
    loaded.reports.iter().for_each(|report| console.warn(&loaded.program.sources, report));
    if let Some(format) = console.common.format.of_tree() {
        let run = lesson.record(lesson.first_scene().query, &loaded.program, settings)?;
        draw(console, flags, run, format)?;
    } else {
        let options = flags.page_options(lesson.title.clone());
        let notes = lesson.write_page(&loaded.program, settings, options, &mut console.out)?;
        print_notes(console, notes)?;
    }
    Ok(Exit::True)
}

impl Flags {
    fn page_options(&self, title: String) -> PageOptions {
        PageOptions {
            max_steps: self.max_nodes as usize,
            doomed: !self.no_doomed,
            opens_with_calls: self.view == View::Calls,
            ..PageOptions::new(title)
        }
    }
}

fn print_notes(console: &mut Console, notes: Vec<String>) -> io::Result<()> {
    console.out.flush()?;
    for note in notes {
        console.warn(&Sources::default(), &Report::new(Severity::Note, ReportKind::TooLarge, note));
    }
    Ok(())
}

fn warn_of_remarks(console: &Console, run: &Run) {
    for remark in &run.machine.remarks {
        console.warn(&run.machine.program.sources, &remark_note(&run.machine, remark));
    }
}

fn draw(console: &mut Console, flags: &Flags, mut run: Run, format: Format) -> io::Result<()> {
    let mut figure = figure(&mut run, flags, format == Format::Json);
    figure.for_slides(&run, Slides { clauses: flags.clauses, live_only: flags.no_doomed });
    warn_of_remarks(console, &run);
    let sources = &run.machine.program.sources;
    if let Some(notice) = export::notice(&figure, format) {
        let help = "show less with --max-nodes, --depth or --no-doomed, or use --format svg";
        console.warn(
            sources,
            &Report::new(Severity::Warning, ReportKind::TooLarge, notice).help(help),
        );
    }
    let style = Style { ascii: console.common.ascii, colour: console.colour };
    export::write(&figure, format, style, &mut console.out)?;
    if figure.nodes.len() >= flags.max_nodes as usize
        && !figure.complete
        && figure.is_mostly_doomed()
    {
        let so_far = if figure.finished { "" } else { " before it was stopped" };
        let steps = counted(run.machine.steps() as usize, "step");
        let cut = "--max-nodes cut this tree, which is mostly doomed branches";
        let advice = format!("--no-doomed shows only the live search, which took {steps}{so_far}");
        // Any other format is for a program to read.
        if format == Format::Text {
            writeln!(console.out, "{cut}.\n{advice}.")?;
        } else {
            console.out.flush()?;
            console.warn(
                sources,
                &Report::new(Severity::Note, ReportKind::TooLarge, cut).help(advice),
            );
        }
    }
    Ok(())
}

fn figure(run: &mut Run, flags: &Flags, is_data: bool) -> Figure {
    if is_data {
        run.write_as_data();
    }
    let (width, max_results) =
        if is_data { (DATA_WIDTH, DATA_RESULTS) } else { (SHOWN_WIDTH, SHOWN_RESULTS) };
    let max_nodes = flags.max_nodes as usize;
    if flags.view == View::Steps {
        let depth = flags.depth.unwrap_or(STEPS_DEPTH);
        let reach = Reach { depth, max_nodes, doomed: !flags.no_doomed };
        return match flags.style {
            TreeStyle::Paper => whole_tree(run, reach, width),
            _ if flags.blank => {
                Figure { drawing: Drawing::Blank, ..textbook_tree(run, reach, width) }
            }
            TreeStyle::Textbook => textbook_tree(run, reach, width),
        };
    }
    while run.end().is_none() {
        run.advance(u64::MAX);
    }
    let (depth, until) = (flags.depth.unwrap_or(CALLS_DEPTH), run.tree().last());
    let is_open = &|_, level| level < depth;
    calls_figure(
        run,
        &Extent { until, proof: None, is_open, max_calls: max_nodes, max_results, width },
    )
}
