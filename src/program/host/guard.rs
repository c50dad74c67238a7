//! Which files on disk a program may read.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::Dir;

const PROLOG_EXTENSIONS: [&str; 4] = ["pl", "prolog", "pro", "plt"];
/// A path with more symbolic links than this is assumed to have a loop.
const MAX_LINKS: usize = 40;

pub fn is_prolog_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    PROLOG_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The path without `.`, and with each `..` taking away the name before it.
pub(super) fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() || tidy.has_root() => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// An absolute path with its symbolic links resolved. It need not exist, so that a refusal does not
/// reveal whether it does.
pub(super) fn followed(path: &Path) -> PathBuf {
    let (mut real, mut rest, mut links) = (PathBuf::new(), path.to_owned(), 0);
    loop {
        let mut parts = rest.components();
        let Some(part) = parts.next() else { return real };
        real = tidied(&real.join(part));
        rest = match fs::read_link(&real) {
            Ok(target) if links < MAX_LINKS => {
                links += 1;
                real.pop();
                target.join(parts.as_path())
            }
            _ => parts.as_path().to_owned(),
        };
    }
}

pub(super) fn is_hidden(name: &std::ffi::OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// The folders that may be read, with everything below them except hidden entries.
#[derive(Clone, Default, Debug)]
pub(super) struct Guard {
    /// With links resolved. A root may also be a single file.
    roots: Vec<PathBuf>,
    /// Not even a Prolog file may be loaded from elsewhere.
    pub is_confined: bool,
}

/// An entry that may be read, as a folder and a path within it. Opening it cannot leave that folder,
/// even if the disk changes meanwhile.
pub(super) struct Admitted {
    folder: PathBuf,
    pub below: PathBuf,
}

impl Admitted {
    fn entry(real: &Path) -> Admitted {
        let below = real.file_name().map_or(".".into(), PathBuf::from);
        Admitted { folder: real.parent().unwrap_or(real).into(), below }
    }

    pub fn folder(&self) -> io::Result<Dir> {
        Dir::open_ambient_dir(&self.folder, ambient_authority())
    }
}

impl Guard {
    pub fn allow(&mut self, path: &Path) {
        let real = followed(path);
        if !self.roots.contains(&real) {
            self.roots.push(real);
        }
    }

    /// Whether an absolute path leads out of all that may be read, hidden entries included.
    pub fn is_outside(&self, path: &Path) -> bool {
        let real = followed(path);
        !self.roots.iter().any(|root| real.starts_with(root))
    }

    /// Admits an absolute, normalised path if it may be read.
    pub fn admit(&self, path: &Path) -> Option<Admitted> {
        let real = followed(path);
        self.roots.iter().find_map(|root| {
            let below = real.strip_prefix(root).ok()?;
            let as_named = path.strip_prefix(root).unwrap_or(below);
            if below.iter().chain(as_named).any(is_hidden) {
                return None;
            }
            Some(match below.as_os_str().is_empty() {
                true if root.is_file() => Admitted::entry(root),
                true => Admitted { folder: root.clone(), below: ".".into() },
                false => Admitted { folder: root.clone(), below: below.into() },
            })
        })
    }

    /// The same for a file to load, which may lie anywhere if it has a Prolog extension.
    pub fn admit_source(&self, path: &Path) -> Option<Admitted> {
        self.admit(path).or_else(|| {
            let real = followed(path);
            (is_prolog_file(&real) && !self.is_confined).then(|| Admitted::entry(&real))
        })
    }
}
