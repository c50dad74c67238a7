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

pub fn run(console: &mut Console, target: &Target, depth: u32, max_nodes: u32) -> io::Result<Exit> {
    let Some((_, mut machine, query)) = pose(console, target)? else { return Ok(Exit::Error) };
    machine.io.input_ended = true;
    let mut run = Run::new(machine, query);
    let format = console.common.format;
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
