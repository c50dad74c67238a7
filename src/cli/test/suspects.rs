//! Looking for suspects behind a progress bar, and printing them.

use std::io;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::bail;

use crate::analysis::suspects::{Inquiry, Suspects, suspects};
use crate::analysis::testing::Progress;
use crate::cli::args::Format;
use crate::cli::console::{Console, progress_bar};
use crate::cli::loading::inputs;
use crate::load::{Loaded, Options, load};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Sources;

const REDRAW: Duration = Duration::from_millis(100);
/// Text has no more suspects than this; JSON has them all.
const MOST_PRINTED: usize = 3;

/// The program of `--against`, if there is one.
pub fn load_model(
    console: &Console,
    files: &[PathBuf],
    options: &Options,
) -> anyhow::Result<Option<Loaded>> {
    if files.is_empty() {
        return Ok(None);
    }
    let model = load(&inputs(files), options.clone());
    model.errors().for_each(|error| console.warn(&model.program.sources, error));
    if model.has_errors() {
        bail!("the program of --against does not load, so it cannot be trusted");
    }
    Ok(Some(model))
}

pub fn find(inquiry: &Inquiry) -> Suspects {
    let (progress, (running, done)) = (&Progress::default(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = progress_bar("trying changes [{wide_bar}] {percent}%", None);
            while done.recv_timeout(REDRAW) == Err(mpsc::RecvTimeoutError::Timeout) {
                let (position, length) = progress.counts();
                bar.set_length(length as u64);
                bar.set_position(position as u64);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        suspects(inquiry, progress)
    })
}

pub fn print(console: &mut Console, sources: &Sources, found: &Suspects) -> io::Result<()> {
    if let Some(doubt) = found.doubt.as_ref().filter(|_| console.common.format == Format::Text) {
        console.report(sources, &Report::new(Severity::Note, ReportKind::Undecided, doubt))?;
    }
    for (rank, suspect) in (1..).zip(found.ranked.iter().take(MOST_PRINTED)) {
        match console.common.format {
            Format::Short => console.line(&suspect.report(rank).one_line(sources))?,
            _ => console.report(sources, &suspect.report(rank))?,
        }
    }
    match found.questions.filter(|&count| count > 0 && console.common.format == Format::Text) {
        Some(count) => console
            .line(&format!("the program of --against answered {}", counted(count, "question"))),
        None => Ok(()),
    }
}
