//! Writing a file: the view as a picture, the run as a page that steps, or the lesson.

use std::io;
use std::path::Path;

use super::App;
use crate::export::{self, Format, PageOptions, SaveError, write_page};
use crate::lesson::OpenLesson;
use crate::load::load;
use crate::tui::look::{PLAIN, counted, line};
use crate::tui::popups::{Export, Menu, Popup};

/// A file's bytes, what they are, and any caveat.
struct Written {
    bytes: Vec<u8>,
    what: String,
    caveat: String,
}

impl App {
    pub(super) fn export(&mut self, path: &Path, export: Export, overwrite: bool) {
        self.busy.with("Exporting");
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        let written = match export {
            Export::View(format) => self.view_as(format),
            Export::Page => self.page(&title),
            Export::Lesson => self.lesson_text(path, &title),
        };
        let Written { bytes, what, caveat } = match written {
            Ok(written) => written,
            Err(error) => return self.complain(format!("Not written: {error}.")),
        };
        match export::save(path, &bytes, overwrite) {
            Ok(()) => {
                self.teaching.is_unsaved &= export != Export::Lesson;
                let said = format!("Wrote {what} to {}. {caveat}", path.display());
                self.notice = Some(line(said, PLAIN));
            }
            Err(SaveError::AlreadyExists(path)) => {
                self.popup = Some(Popup::Menu(Menu::of_overwriting(path, export)));
            }
            Err(error) => self.complain(format!("Not written: {error}.")),
        }
    }

    fn view_as(&mut self, format: Format) -> io::Result<Written> {
        let viewer = self.viewer.as_mut().ok_or_else(no_query)?;
        let (mut figure, mut bytes) = (viewer.whole_figure(), Vec::new());
        figure.for_slides(&viewer.run, self.slides);
        let style = export::Style { ascii: self.look.ascii, colour: false };
        export::write(&figure, format, style, &mut bytes)?;
        let caveat = export::notice(&figure, format).unwrap_or_default();
        Ok(Written { bytes, what: counted(figure.nodes.len(), "node"), caveat })
    }

    /// With marks, the page is a tour of them. Otherwise it has the run on screen.
    fn page(&mut self, title: &str) -> io::Result<Written> {
        let (mut bytes, doomed) = (Vec::new(), !self.slides.live_only);
        let lesson = self.teaching.has_marks().then(|| self.whole_lesson(title)).flatten();
        let notes = if let Some((lesson, loaded)) = lesson.zip(self.workspace.loaded.as_ref()) {
            let options = PageOptions { doomed, ..PageOptions::new(&lesson.title) };
            lesson.write_page(&loaded.program, self.settings, options, &mut bytes)?
        } else {
            let viewer =
                self.viewer.as_mut().filter(|it| !it.is_of_check()).ok_or_else(no_query)?;
            let title = format!("?- {}.", viewer.query_line());
            let options =
                PageOptions { doomed, opens_with_calls: self.calls, ..PageOptions::new(title) };
            let notes = write_page(std::slice::from_mut(&mut viewer.run), &options, &mut bytes);
            viewer.place_remarks();
            notes?
        };
        Ok(Written { bytes, what: "a page that steps".into(), caveat: notes.join(" ") })
    }

    fn lesson_text(&mut self, path: &Path, title: &str) -> io::Result<Written> {
        let lesson = self.whole_lesson(title).ok_or_else(no_query)?;
        let text = lesson.to_text().map_err(io::Error::other)?;
        // It is read back, so that no teacher learns in class that it does not open.
        let open =
            OpenLesson::parse(path, &text).map_err(|it| io::Error::other(it.report.message))?;
        let (inputs, options) = open.inputs(self.workspace.options.purpose.into());
        let lacks = load(&inputs, options).errors().count() > self.workspace.errors().count();
        let caveat =
            if lacks { "Its program does not load whole without its other files." } else { "" };
        let what = format!("a lesson with {}", counted(lesson.marks.len(), "mark"));
        Ok(Written { bytes: text.into_bytes(), what, caveat: caveat.into() })
    }
}

fn no_query() -> io::Error {
    io::Error::other("no query's run is on screen")
}
