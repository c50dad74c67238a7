//! `tsld tree`.

use std::io::{self, Write};

use super::args::Target;
use super::console::Console;
use super::exit::Exit;
use super::loading::pose;
use crate::analysis::explore::Reach;
use crate::analysis::remark_note;
use crate::export::{self, Extent, Figure, Format, Slides, Style, calls_figure, whole_tree};
use crate::report::{Report, ReportKind, Severity, counted};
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

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    target: Target,
    /// What the tree is of
    #[arg(long, value_enum, default_value_t = View::Steps)]
    view: View,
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

pub fn run(console: &mut Console, flags: &Flags) -> io::Result<Exit> {
    let Some((_, mut machine, query)) = pose(console, &flags.target)? else {
        return Ok(Exit::Error);
    };
    machine.io.input_ended = true;
    let mut run = Run::new(machine, query);
    let format = console.common.format.of_tree().unwrap_or(Format::Text);
    let mut figure = figure(&mut run, flags, format == Format::Json);
    figure.for_slides(&run, Slides { clauses: flags.clauses, live_only: flags.no_doomed });
    let sources = &run.machine.program.sources;
    for remark in &run.machine.remarks {
        console.warn(sources, &remark_note(&run.machine, remark));
    }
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
        let cure = format!("--no-doomed shows only the live search, which took {steps}{so_far}");
        // Any other format is for a program to read.
        if format == Format::Text {
            writeln!(console.out, "{cut}.\n{cure}.")?;
        } else {
            console.out.flush()?;
            console
                .warn(sources, &Report::new(Severity::Note, ReportKind::TooLarge, cut).help(cure));
        }
    }
    Ok(Exit::True)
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
        return whole_tree(run, Reach { depth, max_nodes, doomed: !flags.no_doomed }, width);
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
