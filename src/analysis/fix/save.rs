//! Writing a fix to the user's files, and taking it back.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::load::Loaded;
use crate::report::{Fix, edited_texts};
use crate::syntax::{decode, encode_like};

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("this fix does not fit the program")]
    Unfit,
    #[error("{0} is no file on disk")]
    NoFile(String),
    #[error("{} has changed on disk, so it was left as it is", .0.display())]
    Changed(PathBuf),
    #[error("{} is read-only", .0.display())]
    ReadOnly(PathBuf),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Failed(PathBuf, String),
}

#[derive(Clone)]
struct Change {
    path: PathBuf,
    old: Vec<u8>,
    new: Vec<u8>,
}

/// A fix that is on disk, with what it replaced.
pub struct Saved {
    changes: Vec<Change>,
}

/// Writes a fix in each file's own encoding and line ends, unless a file is not as it was loaded.
pub fn save(loaded: &Loaded, fix: &Fix) -> Result<Saved, SaveError> {
    let (sources, mut changes) = (&loaded.program.sources, Vec::new());
    for (id, text) in edited_texts(sources, &fix.edits).ok_or(SaveError::Unfit)? {
        let file = sources.file(id);
        let path = loaded.path_of(id).ok_or_else(|| SaveError::NoFile(file.name.clone()))?;
        let old = read(path)?;
        if !decode(&old).is_ok_and(|now| now == file.text) {
            return Err(SaveError::Changed(path.into()));
        }
        let new = encode_like(&old, &text).map_err(|error| failed(path, error))?;
        changes.push(Change { path: path.into(), old, new });
    }
    commit(&changes).map(|()| Saved { changes })
}

impl Saved {
    /// Puts the old bytes back, unless a file has changed since.
    pub fn undo(&self) -> Result<(), SaveError> {
        let back = |Change { path, old, new }| Change { path, old: new, new: old };
        commit(&self.changes.iter().cloned().map(back).collect::<Vec<_>>())
    }
}

fn failed(path: &Path, error: impl ToString) -> SaveError {
    SaveError::Failed(path.into(), error.to_string())
}

/// Only a regular file is opened: a pipe would never answer.
fn read(path: &Path) -> Result<Vec<u8>, SaveError> {
    match path.is_file() {
        true => fs::read(path).map_err(|error| failed(path, error)),
        false => Err(SaveError::NoFile(path.display().to_string())),
    }
}

/// Changes all the files, or none.
fn commit(changes: &[Change]) -> Result<(), SaveError> {
    for (at, Change { path, old, new }) in changes.iter().enumerate() {
        replace(path, old, new).inspect_err(|_| {
            changes[..at].iter().for_each(|done| _ = replace(&done.path, &done.new, &done.old));
        })?;
    }
    Ok(())
}

/// Writes a file beside the old one and renames it, so that a reader sees one or the other whole.
fn replace(path: &Path, old: &[u8], new: &[u8]) -> Result<(), SaveError> {
    let failed = |error: io::Error| failed(path, error);
    // A symbolic link stays one, and the file that it leads to changes.
    let target = path.canonicalize().map_err(failed)?;
    let metadata = target.metadata().map_err(failed)?;
    if metadata.permissions().readonly() {
        return Err(SaveError::ReadOnly(path.into()));
    }
    let draft =
        target.with_file_name(format!(".tsld-{}-{:x}", std::process::id(), fastrand::u32(..)));
    let mut file = File::create_new(&draft).map_err(failed)?;
    let mut finish = || {
        let can_stand_in = take_identity(&file, &metadata) && copy_attributes(&target, &file);
        file.set_permissions(metadata.permissions()).map_err(failed)?;
        file.write_all(new).and_then(|()| file.sync_all()).map_err(failed)?;
        if read(&target)? != old {
            return Err(SaveError::Changed(path.into()));
        }
        match can_stand_in {
            true => fs::rename(&draft, &target),
            false => overwrite(&target, new).inspect_err(|_| _ = overwrite(&target, old)),
        }
        .map_err(failed)
    };
    let result = finish();
    _ = fs::remove_file(&draft);
    result
}

fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Gives a new file the owner of an old one, and says whether it can take its place. It cannot if
/// that has other names, which a rename would leave with the old text.
#[cfg(unix)]
fn take_identity(new: &File, old: &fs::Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Gives a new file the extended attributes of an old one, and says whether it has them all.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn copy_attributes(old: &Path, new: &File) -> bool {
    use rustix::fs::{XattrFlags, fsetxattr, getxattr, listxattr};
    use rustix::io::Errno;
    const MAX_BYTES: usize = 1 << 16;
    let (mut names, mut value) = (vec![0u8; MAX_BYTES], vec![0u8; MAX_BYTES]);
    let length = match listxattr(old, &mut names[..]) {
        Ok(length) => length,
        Err(error) => return error == Errno::NOTSUP,
    };
    names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()).all(|name| {
        let size = getxattr(old, name, &mut value[..]);
        size.and_then(|size| fsetxattr(new, name, &value[..size], XattrFlags::empty())).is_ok()
    })
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn copy_attributes(_: &Path, _: &File) -> bool {
    true
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &fs::Metadata) -> bool {
    true
}
