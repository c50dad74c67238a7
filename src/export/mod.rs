//! A tree as plain data, and the ways to show it: files in six formats, a page that steps, and a
//! diagram for the terminal.

mod chars;
mod diagram;
mod dot;
mod figure;
mod from_calls;
mod from_tree;
mod json;
mod label;
mod latex;
mod latex_chars;
mod layout;
mod mermaid;
mod narration;
mod page;
mod save;
mod shapes;
mod slides;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod textbook;
mod user_steps;

use std::io::{self, BufWriter, Write};

pub use chars::{to_ascii, visible};
pub use diagram::Diagram;
pub use figure::{Drawing, Figure, FigureNode, Leaf, StepResult};
pub use from_calls::{Extent, calls_figure};
pub use from_tree::whole_tree;
pub use label::Role;
pub use layout::Rect;
pub use narration::{QUOTED_CHARS, Sentence, brief, ending_sentence};
pub use page::{Mark, PageOptions, html_text, report_page, write_page};
pub use save::{SaveError, save};
pub use slides::Slides;
pub use text::Style;
pub use textbook::textbook_tree;

/// A kind of file that a tree can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Dot,
    Mermaid,
    Svg,
    Latex,
}

impl Format {
    pub const ALL: [Self; 6] =
        [Self::Text, Self::Json, Self::Dot, Self::Mermaid, Self::Svg, Self::Latex];

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Dot => "dot",
            Self::Mermaid => "mermaid",
            Self::Svg => "svg",
            Self::Latex => "latex",
        }
    }

    /// The usual file extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Mermaid => "mmd",
            Self::Latex => "tex",
            Self::Json | Self::Dot | Self::Svg => self.name(),
        }
    }
}

/// A warning for the user about exporting this figure in this format, if there is one.
pub fn notice(figure: &Figure, format: Format) -> Option<String> {
    (format == Format::Mermaid).then(|| mermaid::notice(figure))?
}

/// Writes `figure` as `format`, with a buffer of its own.
///
/// A tree too large for LaTeX fails with [`io::ErrorKind::InvalidInput`] before anything is written.
pub fn write(
    figure: &Figure,
    format: Format,
    style: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    let alphabet = chars::Alphabet::new(style.ascii);
    match format {
        Format::Text => text::write(figure, style, &mut out),
        Format::Json => json::write(figure, &mut out),
        Format::Dot => dot::write(figure, alphabet, &mut out),
        Format::Mermaid => mermaid::write(figure, alphabet, &mut out),
        Format::Svg => svg::write(figure, alphabet, &mut out),
        Format::Latex => latex::write(figure, &mut out),
    }?;
    out.flush()
}
