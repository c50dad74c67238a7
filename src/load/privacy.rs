//! Which predicates a module must keep to itself, because another file has one of the same name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{FileId, Functor};

/// What each file defines and exports.
#[derive(Default)]
pub(super) struct Names {
    pub exports: FxHashMap<FileId, FxHashSet<Functor>>,
    definitions: FxHashMap<Functor, Vec<FileId>>,
    /// The `multifile` predicates, which files share on purpose.
    pub shared: FxHashSet<Functor>,
}

impl Names {
    pub fn define(&mut self, functor: Functor, file: FileId) {
        let files = self.definitions.entry(functor).or_default();
        if !files.contains(&file) {
            files.push(file);
        }
    }

    /// The definitions to set apart. One of each name stays in sight of queries and other files.
    pub fn collisions(&self) -> Vec<(FileId, Functor)> {
        let mut found = Vec::new();
        for (&functor, files) in &self.definitions {
            if files.len() > 1 && !self.shared.contains(&functor) {
                let hides = |file: &&FileId| {
                    self.exports.get(file).is_some_and(|exports| !exports.contains(&functor))
                };
                let hidden = files.iter().filter(hides);
                let kept = usize::from(hidden.clone().count() == files.len());
                found.extend(hidden.skip(kept).map(|&file| (file, functor)));
            }
        }
        found
    }
}
