//! Writing the view to a file.

use std::path::Path;

use super::App;
use crate::export::{self, Format, SaveError};
use crate::tui::look::{PLAIN, counted, line};
use crate::tui::popups::{Menu, Popup};

impl App {
    pub(super) fn export(&mut self, path: &Path, format: Format, overwrite: bool) {
        let Some(viewer) = &mut self.viewer else { return };
        self.busy.with("Exporting");
        let (mut figure, mut bytes) = (viewer.whole_figure(), Vec::new());
        figure.for_slides(&viewer.run, self.slides);
        let style = export::Style { ascii: self.look.ascii, colour: false };
        if let Err(error) = export::write(&figure, format, style, &mut bytes) {
            return self.complain(format!("Not exported: {error}."));
        }
        match export::save(path, &bytes, overwrite) {
            Ok(()) => {
                let nodes = counted(figure.nodes.len(), "node");
                let caveat = export::notice(&figure, format).unwrap_or_default();
                self.notice =
                    Some(line(format!("Wrote {nodes} to {}. {caveat}", path.display()), PLAIN));
            }
            Err(SaveError::AlreadyExists(path)) => {
                self.popup = Some(Popup::Menu(Menu::of_overwriting(path, format)));
            }
            Err(error) => self.complain(format!("Not exported: {error}.")),
        }
    }
}
