//! The project that the named files belong to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Disk;
use super::guard::followed;

/// Whether a folder is the root of a project that holds all of these files. A home folder never is,
/// though it may well be under version control.
pub(super) fn is_project_root(folder: &Path, files: &[PathBuf], home: Option<&Path>) -> bool {
    !files.is_empty()
        && files.iter().all(|file| file.starts_with(folder))
        && (folder.join("pack.pl").is_file() || folder.join(".git").exists())
        && !home.is_some_and(|home| followed(home).starts_with(folder))
}

impl Disk {
    /// The `prolog` folder of each pack that one of these files is in.
    pub fn pack_libraries(&self, named: &[&Path]) -> Vec<PathBuf> {
        let library = |file: &&Path| {
            let file = self.absolute(file);
            Some(file.ancestors().find(|it| it.join("pack.pl").is_file())?.join("prolog"))
        };
        named.iter().filter_map(library).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
