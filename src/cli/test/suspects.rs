//! Looking for suspects behind a progress bar, and printing them.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::bail;

use crate::analysis::compare::{Comparison, Conclusion};
use crate::analysis::suspects::{Inquiry, Suspects, suspects};
use crate::analysis::testing::Progress;
use crate::cli::args::Format;
use crate::cli::compare;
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

/// In text, this lists the suspects first if the search for fixes is a long one.
pub fn find_showing(console: &mut Console, inquiry: &Inquiry) -> io::Result<Suspects> {
    let (is_text, mut printed) = (console.common.format == Format::Text, console.out.flush());
    let found = find_with(inquiry, &mut |so_far| {
        if is_text && printed.is_ok() && !so_far.ranked.is_empty() {
            printed = print_so_far(console, &inquiry.loaded.program.sources, &so_far);
        }
    });
    printed.map(|()| found)
}

fn find_with(inquiry: &Inquiry, on_wait: &mut dyn FnMut(Suspects)) -> Suspects {
    let (progress, (sender, news)) = (&Progress::default(), mpsc::channel());
    let bar = progress_bar("trying changes [{wide_bar}] {percent}%", None);
    std::thread::scope(|scope| {
        let search = scope.spawn(move || {
            suspects(&Inquiry { on_wait: &|so_far| _ = sender.send(so_far), ..*inquiry }, progress)
        });
        loop {
            match news.recv_timeout(REDRAW) {
                Ok(so_far) => bar.suspend(|| on_wait(so_far)),
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    let (position, length) = progress.counts();
                    bar.set_length(length as u64);
                    bar.set_position(position as u64);
                }
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
            }
        }
        bar.finish_and_clear();
        search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn print_so_far(console: &mut Console, sources: &Sources, so_far: &Suspects) -> io::Result<()> {
    console.line("suspects so far, while the search for a fix goes on:")?;
    for suspect in so_far.ranked.iter().take(MOST_PRINTED) {
        let (file, line) = (&sources.file(suspect.span.file).name, sources.line(suspect.span));
        console.line(&format!("  {file}:{line}: {}: {}", suspect.predicate, suspect.reason))?;
    }
    console.line("")?;
    console.out.flush()
}

/// The comparison that `--against` adds to a query or to tests.
fn print_generated(console: &mut Console, comparison: &Comparison) -> io::Result<()> {
    let calls = counted(comparison.tried(), "generated call");
    match comparison.conclusion() {
        Conclusion::Same => console.line(&format!("no difference from the model on {calls}")),
        Conclusion::Unknown => {
            console.line("the comparison with the model on generated calls is undecided")
        }
        Conclusion::Differs => {
            console.strong_line("the program differs from the model on generated calls:", 3)?;
            console.line("")?;
            compare::text::differences(console, comparison)
        }
    }
}

pub fn print(console: &mut Console, sources: &Sources, found: &Suspects) -> io::Result<()> {
    let is_text = console.common.format == Format::Text;
    if let Some(comparison) = found.generated.as_ref().filter(|_| is_text) {
        print_generated(console, comparison)?;
    }
    if let Some(doubt) = found.doubt.as_ref().filter(|_| is_text) {
        console.report(sources, &Report::new(Severity::Note, ReportKind::Undecided, doubt))?;
    }
    for (rank, suspect) in (1..).zip(found.ranked.iter().take(MOST_PRINTED)) {
        match console.common.format {
            Format::Short => console.line(&suspect.report(rank).one_line(sources))?,
            _ => console.report(sources, &suspect.report(rank))?,
        }
    }
    if let Some(question) = found.disagreement.as_ref().filter(|_| is_text) {
        console.report(sources, &question.report())?;
    }
    match found.questions.filter(|&count| count > 0 && is_text) {
        Some(count) => console
            .line(&format!("the program of --against answered {}", counted(count, "question"))),
        None => Ok(()),
    }
}
