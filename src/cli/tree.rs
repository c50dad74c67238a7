//! `tsld tree`.

use std::io;

use super::args::Target;
use super::console::Console;
use super::{Exit, pose};
use crate::analysis::remark_note;
use crate::export::{self, Format, Style, whole_tree};
use crate::tree::Run;

/// About how many characters of goals a node shows: to a reader, and to a program.
const SHOWN_WIDTH: usize = 160;
const DATA_WIDTH: usize = 10_000;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    target: Target,
    /// Show at most this many steps of each branch
    #[arg(long, value_name = "N", default_value_t = 30)]
    depth: u32,
    /// Show at most this many nodes, the shallowest first
    #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = clap::value_parser!(u32).range(1..))]
    max_nodes: u32,
}

pub fn run(console: &mut Console, flags: &Flags) -> io::Result<Exit> {
    let &Flags { ref target, depth, max_nodes } = flags;
    let Some((_, mut machine, query)) = pose(console, target)? else { return Ok(Exit::Error) };
    machine.io.input_ended = true;
    let mut run = Run::new(machine, query);
    let format = console.common.format.of_tree().unwrap_or(Format::Text);
    if format == Format::Json {
        run.write_as_data();
    }
    let width = if format == Format::Json { DATA_WIDTH } else { SHOWN_WIDTH };
    let figure = whole_tree(&mut run, depth, max_nodes as usize, width);
    let sources = &run.machine.program.sources;
    run.machine
        .remarks
        .iter()
        .for_each(|remark| console.warn(sources, &remark_note(&run.machine, &run.query, remark)));
    let style = Style { ascii: console.common.ascii, colour: console.colour };
    export::write(&figure, format, style, &mut console.out)?;
    Ok(Exit::True)
}
