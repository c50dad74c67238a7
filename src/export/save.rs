//! Writes an export to a file without risking its old contents.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    /// The file is untouched. Ask, and save again with `overwrite`.
    #[error("{} already exists", .0.display())]
    AlreadyExists(PathBuf),
    #[error("cannot write {}: {reason}", path.display())]
    Io { path: PathBuf, reason: io::Error },
}

/// Writes `bytes` to `path`. An existing file is replaced only if `overwrite` is set, and then
/// atomically.
pub fn save(path: &Path, bytes: &[u8], overwrite: bool) -> Result<(), SaveError> {
    let saved = match create(path, bytes) {
        // A folder is not offered for overwriting, since that could only fail.
        Err(_) if path.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => match overwrite {
            true => replace(path, bytes),
            false => return Err(SaveError::AlreadyExists(path.to_owned())),
        },
        other => other,
    };
    saved.map_err(|reason| SaveError::Io { path: path.to_owned(), reason })
}

/// Makes a file that did not exist, and removes it again if it cannot be filled.
fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    let written = file.write_all(bytes).and_then(|()| file.sync_all());
    drop(file);
    written.inspect_err(|_| discard(path))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Opening changes nothing, and fails on a read-only file, which a rename would replace.
    let mut old = OpenOptions::new().write(true).open(path)?;
    let metadata = old.metadata()?;
    if !metadata.is_file() {
        // A pipe or a device is written to, not replaced.
        return old.write_all(bytes);
    }
    drop(old);
    // Replace the target of a symbolic link, not the link.
    let target = fs::canonicalize(path)?;
    let draft = target.with_file_name(format!(".tsld-{:016x}.tmp", fastrand::u64(..)));
    create(&draft, bytes)?;
    fs::set_permissions(&draft, metadata.permissions())
        .and_then(|()| fs::rename(&draft, &target))
        .inspect_err(|_| discard(&draft))
}

/// Removes a file after a failure. An error here is ignored, since the first error is the one to
/// report.
fn discard(path: &Path) {
    let _ = fs::remove_file(path);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overwrites_only_when_asked() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tree.svg");
        save(&path, b"first", false).unwrap();
        assert!(matches!(save(&path, b"second", false), Err(SaveError::AlreadyExists(_))));
        assert_eq!(fs::read(&path).unwrap(), b"first");
        save(&path, b"3rd", true).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"3rd");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_bad_path_is_named() {
        let folder = tempfile::tempdir().unwrap();
        for path in [folder.path().to_owned(), folder.path().join("missing/tree.svg")] {
            let message = save(&path, b"", false).unwrap_err().to_string();
            assert!(message.starts_with(&format!("cannot write {}: ", path.display())));
        }
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_outlive_an_overwrite() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        save(&link, b"new", true).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
