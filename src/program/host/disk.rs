//! The file system as a program sees it: the readable part of the disk, overlaid with its writes.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use super::guard::{Admitted, Guard, followed, is_hidden, is_prolog_file, tidied};
use super::project::is_project_root;

const MAX_FILE_BYTES: usize = 128 << 20;

#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub enum FileError {
    #[error("there is no such file")]
    Missing,
    #[error("there is no such Prolog file, and any other file there needs --allow-read")]
    Unseen,
    #[error(
        "it is hidden or lies outside the folders of the files that were named; \
         --allow-read PATH lets a folder or a file be read"
    )]
    Barred,
    #[error("it is a folder")]
    Folder,
    #[error("it is no regular file")]
    Irregular,
    #[error("it is over the limit of {} MB for a file", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("it is over the memory limit (--max-memory)")]
    NoRoom,
    #[error("{0}")]
    Other(String),
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> FileError {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => FileError::Missing,
            io::ErrorKind::IsADirectory => FileError::Folder,
            _ => FileError::Other(error.to_string()),
        }
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Kind {
    File,
    Folder,
}

#[derive(Clone)]
enum Written {
    File(Arc<Vec<u8>>),
    Folder,
    Removed,
}

/// Relative paths are relative to the folder that tsld was started in.
#[derive(Clone, Default)]
pub struct Disk {
    guard: Guard,
    start: PathBuf,
    names_are_absolute: bool,
    is_at_project_root: bool,
    /// Where the program has moved to, with `working_directory/2`.
    current: PathBuf,
    /// The folder of the first file that was named, until the program chooses one itself.
    home: Option<PathBuf>,
    /// The program's changes, by absolute path. They never reach the disk.
    written: BTreeMap<PathBuf, Written>,
    /// Shared by all copies of a program, so that it tells of every run.
    reached_outside: Arc<AtomicBool>,
}

impl Disk {
    /// Lets the folders of the `named` files be read, what is `allowed`, and the working folder if
    /// it is the root of their project.
    pub fn new(named: &[&Path], allowed: &[PathBuf]) -> Disk {
        let start = std::env::current_dir().unwrap_or_default();
        let names_are_absolute = named.first().is_some_and(|file| file.is_absolute());
        let mut disk = Disk { start, names_are_absolute, ..Disk::default() };
        for folder in named.iter().filter_map(|file| file.parent()) {
            // A program that comes through `/dev/stdin` or a pipe has no folder of its own.
            if folder != Path::new("/dev")
                && !folder.starts_with("/dev/fd")
                && !folder.starts_with("/proc")
            {
                disk.guard.allow(&disk.absolute(folder));
                disk.home.get_or_insert_with(|| folder.into());
            }
        }
        allowed.iter().for_each(|path| disk.guard.allow(&disk.start.join(path)));
        let files: Vec<_> = named.iter().map(|file| disk.identity(file)).collect();
        if is_project_root(&followed(&disk.start), &files, std::env::home_dir().as_deref()) {
            disk.guard.allow(&disk.start);
            disk.is_at_project_root = true;
        }
        disk
    }

    /// Lets only a program's `own` files and folders be read or loaded, and what is `allowed`.
    /// Relative names start from the first of its own.
    pub fn confined<'a>(own: &'a [PathBuf], allowed: impl Iterator<Item = &'a PathBuf>) -> Disk {
        let mut disk = Disk::new(&[], &own.iter().chain(allowed).cloned().collect::<Vec<_>>());
        let folder = |own: &'a PathBuf| if own.is_dir() { Some(&**own) } else { own.parent() };
        disk.current = own.first().and_then(folder).map(PathBuf::from).unwrap_or_default();
        disk.guard.is_confined = true;
        disk
    }

    /// Whether any copy of a confined program was refused a path outside those that it may read.
    pub fn has_reached_outside(&self) -> bool {
        self.reached_outside.load(Ordering::Relaxed)
    }

    pub fn is_outside(&self, path: &Path) -> bool {
        self.guard.is_outside(&self.absolute(path))
    }

    pub(super) fn note_refusal(&self, path: &Path) {
        if self.guard.is_confined && self.is_outside(path) {
            self.reached_outside.store(true, Ordering::Relaxed);
        }
    }

    /// At a project's root, has relative names mean only what they do in SWI-Prolog.
    pub fn prefer_project_root(&mut self) {
        self.home.take_if(|_| self.is_at_project_root);
    }

    /// A path as reports show it: without `.` and `..`, and relative to the working folder if it is
    /// below it, unless the user names files by absolute paths.
    pub fn normalised(&self, path: &Path) -> PathBuf {
        let absolute = self.absolute(path);
        match absolute.strip_prefix(&self.start) {
            Ok(below) if !self.names_are_absolute => below.into(),
            _ => tidied(path),
        }
    }

    pub fn in_working_folder(&self, name: &str) -> PathBuf {
        self.current.join(name)
    }

    pub fn absolute(&self, path: &Path) -> PathBuf {
        tidied(&self.start.join(path))
    }

    /// A path that is the same for every name of a file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        followed(&self.absolute(path))
    }

    pub fn current_folder(&self) -> PathBuf {
        self.absolute(&self.current)
    }

    pub fn change_folder(&mut self, path: PathBuf) {
        (self.current, self.home) = (path, None);
    }

    /// Whether a name is relative to a working folder that may not be read.
    pub fn is_out_of_sight(&self, name: &str) -> bool {
        let hidden = Path::new(name).file_name().is_some_and(is_hidden);
        Path::new(name).is_relative()
            && !hidden
            && self.guard.admit(&self.absolute(&self.current.join(name))).is_none()
    }

    /// The path that a program means by a name: in the working folder, or else beside the program
    /// if it is there or if only that folder may be read.
    pub fn locate(&self, name: &str) -> PathBuf {
        let here = self.current.join(name);
        let Some(beside) = self.home.as_ref().map(|home| home.join(name)) else { return here };
        if beside == here {
            return here;
        }
        match (self.kind(&here), self.kind(&beside)) {
            (Err(FileError::Missing | FileError::Barred), Ok(_))
            | (Err(FileError::Barred), Err(FileError::Missing)) => beside,
            _ => here,
        }
    }

    pub fn kind(&self, path: &Path) -> Result<Kind, FileError> {
        let kind = self.kind_under(path, Guard::admit);
        if matches!(kind, Err(FileError::Barred)) {
            self.note_refusal(path);
        }
        kind
    }

    pub(super) fn source_kind(&self, path: &Path) -> Result<Kind, FileError> {
        self.kind_under(path, Guard::admit_source)
    }

    fn kind_under(&self, path: &Path, admit: Admit) -> Result<Kind, FileError> {
        match self.written.get(&self.absolute(path)) {
            Some(Written::File(_)) => Ok(Kind::File),
            Some(Written::Folder) => Ok(Kind::Folder),
            Some(Written::Removed) => Err(FileError::Missing),
            None => match self.metadata(path, admit)? {
                found if found.is_dir() => Ok(Kind::Folder),
                found if found.is_file() => Ok(Kind::File),
                _ => Err(FileError::Irregular),
            },
        }
    }

    fn admitted(&self, path: &Path, admit: Admit) -> Result<Admitted, FileError> {
        admit(&self.guard, &self.absolute(path)).ok_or(FileError::Barred)
    }

    fn metadata(&self, path: &Path, admit: Admit) -> Result<cap_std::fs::Metadata, FileError> {
        let way = self.admitted(path, admit)?;
        Ok(way.folder()?.metadata(&way.below)?)
    }

    pub fn size(&self, path: &Path) -> Result<u64, FileError> {
        self.kind(path)?;
        match self.in_memory(path) {
            Some(bytes) => Ok(bytes.len() as u64),
            None => Ok(self.metadata(path, Guard::admit).map_or(0, |found| found.len())),
        }
    }

    /// When an entry was last changed. For one in memory, that is taken to be now.
    pub fn modified(&self, path: &Path) -> Result<SystemTime, FileError> {
        self.kind(path)?;
        match self.written.contains_key(&self.absolute(path)) {
            true => Ok(SystemTime::now()),
            false => Ok(self.metadata(path, Guard::admit)?.modified()?.into_std()),
        }
    }

    pub fn was_removed(&self, path: &Path) -> bool {
        matches!(self.written.get(&self.absolute(path)), Some(Written::Removed))
    }

    /// How many entries the program has created or removed.
    pub fn entries_written(&self) -> usize {
        self.written.len()
    }

    /// A file that the program has written.
    pub fn in_memory(&self, path: &Path) -> Option<&Arc<Vec<u8>>> {
        match self.written.get(&self.absolute(path)) {
            Some(Written::File(bytes)) => Some(bytes),
            _ => None,
        }
    }

    /// A file's bytes, if there are no more than `room`.
    pub fn read(&self, path: &Path, room: usize) -> Result<Vec<u8>, FileError> {
        self.read_under(path, room, Guard::admit)
    }

    /// The same for a file that a program loads.
    pub fn read_source(&self, path: &Path, room: usize) -> Result<Vec<u8>, FileError> {
        self.read_under(path, room, Guard::admit_source)
    }

    /// The same for a file that the user named, which may be hidden or a pipe. Only a link that
    /// passes some other file off as a program is refused.
    pub fn read_named(&self, path: &Path, room: usize) -> Result<Vec<u8>, FileError> {
        if is_prolog_file(path) {
            self.admitted(path, Guard::admit_source)?;
        }
        read_up_to(std::fs::File::open(path)?, room)
    }

    fn read_under(&self, path: &Path, room: usize, admit: Admit) -> Result<Vec<u8>, FileError> {
        if self.kind_under(path, admit).inspect_err(|_| self.note_refusal(path))? == Kind::Folder {
            return Err(FileError::Folder);
        } else if let Some(bytes) = self.in_memory(path) {
            return read_up_to(&bytes[..], room);
        }
        let way = self.admitted(path, admit)?;
        read_up_to(way.folder()?.open(&way.below)?, room)
    }

    /// The names in a folder, in order and without the hidden ones.
    pub fn entries(&self, path: &Path) -> Result<BTreeSet<String>, FileError> {
        if self.kind(path)? != Kind::Folder {
            return Err(FileError::Missing);
        }
        let (folder, mut names) = (self.absolute(path), BTreeSet::new());
        if !self.written.contains_key(&folder) {
            let way = self.admitted(path, Guard::admit)?;
            let found =
                way.folder()?.read_dir(&way.below)?.flatten().map(|entry| entry.file_name());
            names
                .extend(found.filter(|name| !is_hidden(name)).filter_map(|n| n.into_string().ok()));
        }
        for (path, entry) in self.written.iter().filter(|(path, _)| path.parent() == Some(&folder))
        {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            match entry {
                Written::Removed => names.remove(&*name),
                _ => names.insert(name.into()),
            };
        }
        Ok(names)
    }

    /// Whether an entry could be made at a path. An unreadable folder is assumed to exist.
    pub fn can_create(&self, path: &Path) -> bool {
        let folder = self.absolute(path).parent().map(|folder| self.kind(folder));
        matches!(folder, Some(Ok(Kind::Folder) | Err(FileError::Barred)))
    }

    /// The bytes of a file in memory, to change them. `path` is absolute.
    pub fn contents_mut(&mut self, path: &Path) -> Option<&mut Vec<u8>> {
        match self.written.get_mut(path) {
            Some(Written::File(bytes)) => Some(Arc::make_mut(bytes)),
            _ => None,
        }
    }

    /// Makes an empty file or a folder, in memory.
    pub fn create(&mut self, path: &Path, kind: Kind) {
        let entry =
            if kind == Kind::File { Written::File(Arc::default()) } else { Written::Folder };
        self.written.insert(self.absolute(path), entry);
    }

    /// Hides an entry from the program.
    pub fn remove(&mut self, path: &Path) {
        self.written.insert(self.absolute(path), Written::Removed);
    }
}

type Admit = fn(&Guard, &Path) -> Option<Admitted>;

fn read_up_to(file: impl Read, room: usize) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    file.take(room.min(MAX_FILE_BYTES) as u64 + 1).read_to_end(&mut bytes)?;
    match bytes.len() {
        length if length > MAX_FILE_BYTES => Err(FileError::TooLarge),
        length if length > room => Err(FileError::NoRoom),
        _ => Ok(bytes),
    }
}
