//! Standard output and standard error, with colour and width as the terminal allows.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;

use super::args::{Common, Format};
use super::json::ReportJson;
use crate::export::visible;
use crate::report::Report;
use crate::term::{Place, Sources, Span};

/// The width of reports that go to a file or a pipe.
const PLAIN_WIDTH: usize = 100;

const KEEP_GOING: &str = "`--keep-going` runs what did load, as SWI-Prolog does";

/// The JSON of a command that could not start.
#[derive(Serialize)]
struct FailureJson {
    verdict: &'static str,
    errors: Vec<ReportJson>,
    help: Option<&'static str>,
}

pub struct Console<'a> {
    pub common: &'a Common,
    pub out: BufWriter<StdoutLock<'static>>,
    pub is_terminal: bool,
    pub colour: bool,
    pub width: usize,
    /// The command has `--keep-going`, to be named when loading fails.
    pub can_keep_going: bool,
}

impl<'a> Console<'a> {
    pub fn new(common: &'a Common) -> Console<'a> {
        let is_terminal = io::stdout().is_terminal();
        let columns = is_terminal.then(crossterm::terminal::size).and_then(Result::ok);
        let width = columns.map_or(PLAIN_WIDTH, |(columns, _)| columns.into());
        let out = BufWriter::new(io::stdout().lock());
        let colour = common.colour(is_terminal);
        Console { common, out, is_terminal, colour, width, can_keep_going: false }
    }

    pub fn is_json(&self) -> bool {
        self.common.format == Format::Json
    }

    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, value)?;
        writeln!(self.out)
    }

    /// A line of our own, which may quote the user's text.
    pub fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{}", visible(text))
    }

    /// A line in bold, in the colour with this ANSI number.
    pub fn strong_line(&mut self, text: &str, colour: u8) -> io::Result<()> {
        match self.colour {
            true => writeln!(self.out, "\x1b[1;3{colour}m{}\x1b[0m", visible(text)),
            false => self.line(text),
        }
    }

    pub fn report(&mut self, sources: &Sources, report: &Report) -> io::Result<()> {
        self.rendered(&report.render(sources, self.colour, self.width))
    }

    /// A report that was rendered for this console's colour and width.
    pub fn rendered(&mut self, report: &str) -> io::Result<()> {
        writeln!(self.out, "{report}\n")
    }

    /// A report on standard error.
    pub fn warn(&self, sources: &Sources, report: &Report) {
        let text =
            report.render(sources, self.common.colour(io::stderr().is_terminal()), self.width);
        _ = writeln!(io::stderr(), "{text}\n");
    }

    /// Says why a command could not start. JSON output is still one object.
    pub fn fail(&mut self, sources: &Sources, errors: &[Report]) -> io::Result<()> {
        errors.iter().for_each(|error| self.warn(sources, error));
        let in_program = |span: Span| sources.file(span.file).place == Place::Program;
        let loaded_in_part = errors.iter().any(|error| error.span().is_none_or(in_program))
            && sources.files().any(|(_, file)| file.place == Place::Program);
        let help = (self.can_keep_going && loaded_in_part).then_some(KEEP_GOING);
        help.inspect(|help| _ = writeln!(io::stderr(), "help: {help}"));
        if !self.is_json() {
            return Ok(());
        }
        let errors = errors.iter().map(|error| ReportJson::new(sources, error)).collect();
        self.json(&FailureJson { verdict: "error", errors, help })
    }
}

/// A bar on standard error, which shows only on a terminal.
pub fn progress_bar(template: &str, length: Option<u64>) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    ProgressBar::with_draw_target(length, ProgressDrawTarget::stderr())
        .with_style(style.progress_chars("=> "))
}
