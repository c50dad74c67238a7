//! A program's files into a lesson, and out of it again.

use std::path::{Path, PathBuf};

use super::format::FileName;
use super::{LessonFile, OpenLesson};
use crate::load::{Input, Loaded, Options};
use crate::program::Program;
use crate::term::Place;

impl LessonFile {
    /// The source files of a program that was loaded as `loaded`, and may since have loaded more.
    /// They are named from the deepest folder that holds them all.
    pub fn all_of(loaded: &Loaded, program: &Program) -> Vec<LessonFile> {
        let host = &program.host;
        let path_of = |id| host.loaded.iter().find(|it| it.id == id).map(|it| &*it.identity);
        let mut folders = host.loaded.iter().filter_map(|file| file.identity.parent());
        let first = folders.next().unwrap_or(Path::new(""));
        let holds_all = |top: &&Path| folders.clone().all(|folder| folder.starts_with(top));
        let top = first.ancestors().find(holds_all).unwrap_or(first);
        let mut files: Vec<LessonFile> = Vec::new();
        for (id, source) in program.sources.files().filter(|(_, it)| it.place == Place::Program) {
            let path = path_of(id).and_then(|path| path.strip_prefix(top).ok());
            let parts = path.unwrap_or(Path::new(&source.name)).iter();
            let name = parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
            let Ok(name) = FileName::try_from(name) else { continue };
            if files.iter().all(|known| known.name != name) {
                let imported = !loaded.was_named(id);
                files.push(LessonFile { name, imported, text: source.text.clone() });
            }
        }
        files
    }
}

impl OpenLesson {
    /// What to load for its program, and how.
    ///
    /// Files that load one another need paths. These lie below the lesson's own file, where nothing
    /// can be on disk, so they open no folder to the program.
    pub fn inputs(&self, options: Options) -> (Vec<Input>, Options) {
        let files = &self.lesson.files;
        if let [LessonFile { name, imported: false, text }] = &files[..] {
            let input = Input::Text { name: name.0.clone(), text: text.clone() };
            return (vec![input], Options { embedded: Vec::new(), ..options });
        }
        let path = |file: &LessonFile| -> PathBuf { self.path.join(&file.name.0) };
        let named = files.iter().filter(|file| !file.imported);
        let embedded = files.iter().map(|file| (path(file), file.text.as_str().into())).collect();
        (named.map(path).map(Input::File).collect(), Options { embedded, ..options })
    }
}
