use std::fs;
use std::os::unix::fs::symlink;

use super::*;

/// A folder `work` with a program in it, and other files around it.
fn layout() -> (tempfile::TempDir, Disk) {
    let top = tempfile::tempdir().unwrap();
    let at = |name: &str| top.path().join(name);
    for folder in ["work/sub", "work/.git", "workshop"] {
        fs::create_dir_all(at(folder)).unwrap();
    }
    let files = "notes.txt lib.pl workshop/a.txt work/main.pl work/sub/a.txt work/.env work/.git/x";
    files.split(' ').for_each(|name| fs::write(at(name), name).unwrap());
    for (link, target) in [
        ("inner", "sub/a.txt"),
        ("outer", "../notes.txt"),
        ("dangling", "../gone.txt"),
        ("up", ".."),
        ("shown", ".env"),
        ("disguised.pl", "../notes.txt"),
        ("circle", "circle"),
    ] {
        symlink(target, at("work").join(link)).unwrap();
    }
    symlink(at("work/sub/a.txt"), at("work/absolute")).unwrap();
    let disk = Disk::new(&[&at("work/main.pl")], &[]);
    (top, disk)
}

#[test]
fn reading_stays_below_the_named_files() {
    let (top, disk) = layout();
    let read = |name: &str| disk.read(&top.path().join("work").join(name), 99);
    for name in ["sub/a.txt", "inner", "absolute", "../work/sub/./a.txt", "up/work/sub/a.txt"] {
        assert_eq!(read(name), Ok("work/sub/a.txt".into()), "{name}");
    }
    let outside = "../notes.txt ../gone.txt ../lib.pl ../workshop/a.txt outer dangling up/notes.txt \
                   .env .gone .git/x shown disguised.pl";
    for name in outside.split(' ') {
        assert_eq!(read(name), Err(FileError::Barred), "{name}");
    }
    assert_eq!(read("gone"), Err(FileError::Missing));
    assert_eq!(read("sub"), Err(FileError::Folder));
    assert!(read("circle").is_err());
    assert_eq!(disk.read(&top.path().join("work/inner"), 3), Err(FileError::NoRoom));
    assert!(disk.entries(&top.path().join("work")).unwrap().iter().all(|n| !n.starts_with('.')));
}

#[test]
fn only_prolog_files_load_from_outside() {
    let (top, disk) = layout();
    let at = |name: &str| top.path().join(name);
    assert_eq!(disk.read_source(&at("lib.pl"), 99), Ok("lib.pl".into()));
    for name in ["notes.txt", "work/disguised.pl", "work/.env"] {
        assert_eq!(disk.read_source(&at(name), 99), Err(FileError::Barred), "{name}");
    }
    assert_eq!(disk.read_named(&at("work/disguised.pl"), 99), Err(FileError::Barred));
}

#[test]
fn a_folder_or_one_file_can_be_allowed() {
    let (top, _) = layout();
    let at = |name: &str| top.path().join(name);
    let disk = Disk::new(&[], &[at("workshop"), at("work/.env")]);
    assert!(
        disk.read(&at("workshop/a.txt"), 99).is_ok() && disk.read(&at("work/.env"), 99).is_ok()
    );
    assert_eq!(disk.read(&at("work/main.pl"), 99), Err(FileError::Barred));
}

#[test]
fn writing_covers_the_disk_and_leaves_it_alone() {
    let (top, mut disk) = layout();
    let [old, new] = ["a.txt", "b.txt"].map(|name| top.path().join("work/sub").join(name));
    let before = disk.clone();
    disk.create(&new, Kind::File);
    disk.contents_mut(&new).unwrap().push(b'x');
    disk.remove(&old);
    assert_eq!(
        (disk.read(&new, 9), disk.read(&old, 99)),
        (Ok("x".into()), Err(FileError::Missing))
    );
    assert_eq!(Vec::from_iter(disk.entries(old.parent().unwrap()).unwrap()), ["b.txt"]);
    assert!(old.exists() && !new.exists() && before.kind(&new).is_err());
}
