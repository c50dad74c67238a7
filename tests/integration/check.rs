//! `tsld check` on files and folders.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn check(folder: &Path, args: &[&str]) -> (String, i32) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tsld"));
    let output = command.current_dir(folder).arg("check").args(args).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    (String::from_utf8(output.stdout).unwrap(), output.status.code().unwrap())
}

/// The kind, the file's name and the line of each finding, and the exit code.
fn findings(folder: &Path, args: &[&str]) -> (Value, i32) {
    let (text, code) = check(folder, &[args, &["--format", "json"]].concat());
    let value: Value = serde_json::from_str(&text).unwrap();
    let brief = value["findings"].as_array().unwrap().iter().map(|finding| {
        let name = finding["file"].as_str().and_then(|file| Path::new(file).file_name()?.to_str());
        json!([finding["kind"], name, finding["line"]])
    });
    (brief.collect(), code)
}

#[test]
fn named_files_are_one_program_and_a_folders_are_each_their_own() {
    let folder = folder(&[("a.pl", "p(1)."), ("sub/b.pro", "q :- p(a)."), ("c.txt", "no Prolog")]);
    let together = findings(folder.path(), &["a.pl", "sub/b.pro"]);
    assert_eq!(together, (json!([["type_error", "b.pro", 1]]), 1));
    assert_eq!(findings(folder.path(), &["."]), (json!([["unknown_predicate", "b.pro", 1]]), 0));
}

#[test]
fn a_file_that_several_include_is_reported_once() {
    let files = [("a.pl", "a.\n:- include(z)."), ("b/b.pl", ":- include('../z').")];
    let folder = folder(&[files[0], files[1], ("z.pl", "\nz :- 1 = a.")]);
    assert_eq!(findings(folder.path(), &["."]), (json!([["type_error", "z.pl", 2]]), 1));
    assert!(
        check(folder.path(), &["."]).0.ends_with("checked 2 clauses in 3 files: 1 type error\n")
    );
}

#[cfg(unix)]
#[test]
fn links_may_loop_or_dangle() {
    let folder = folder(&[("sub/a.pl", "p(X).")]);
    for (target, link) in [("..", "sub/up"), ("self", "self"), ("gone", "dangling")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    assert_eq!(findings(folder.path(), &["."]), (json!([["singleton", "a.pl", 1]]), 0));
}

#[test]
fn what_cannot_be_read_is_said() {
    let folder = folder(&[("empty/notes.txt", ""), ("bad.pl", "p(a b).\nq :- 1 = a.")]);
    assert_eq!(findings(folder.path(), &["empty"]), (json!([["empty_folder", null, null]]), 0));
    assert_eq!(
        findings(folder.path(), &["none.pl"]),
        (json!([["unreadable_file", null, null]]), 2)
    );
    let both = json!([["syntax_error", "bad.pl", 1], ["type_error", "bad.pl", 2]]);
    assert_eq!(findings(folder.path(), &["bad.pl"]), (both, 2));
}

#[test]
fn a_caller_has_its_own_finding_in_json_only() {
    let folder = folder(&[("a.pl", "top :- low(1).\nlow(X) :- X > a.")]);
    let (text, _) = check(folder.path(), &["a.pl"]);
    assert_eq!(text.matches("error[type_error]").count(), 1, "{text}");
    assert!(text.contains("so this call from top/0 goes wrong too"), "{text}");
    let value: Value =
        serde_json::from_str(&check(folder.path(), &["a.pl", "--format=json"]).0).unwrap();
    let [first, second] =
        [0, 1].map(|at| json!([value["findings"][at]["clause"], value["findings"][at]["cause"]]));
    assert_eq!((first, second), (json!([1, 2]), json!([2, null])));
}

#[test]
fn undecided_clauses_are_listed() {
    let folder = folder(&[("a.pl", "p(1).\nq :- p(X), p(X), p(X).")]);
    let (text, code) = check(folder.path(), &["a.pl", "--max-steps", "1"]);
    assert!(text.contains("a.pl:2: q/0") && text.contains("1 undecided clause"), "{text}");
    assert_eq!(code, 0);
}

#[cfg(unix)]
#[test]
fn hidden_entries_are_passed_over_and_no_link_hides_its_file() {
    let folder = folder(&[("main.pl", "p(X)."), ("._main.pl", "("), (".git/a.pl", "(")]);
    for link in ["latest", "alias.pl"] {
        std::os::unix::fs::symlink("main.pl", folder.path().join(link)).unwrap();
    }
    assert_eq!(findings(folder.path(), &["."]), (json!([["singleton", "main.pl", 1]]), 0));
    assert_eq!(findings(folder.path(), &[".git"]).1, 2);
}

#[test]
fn the_short_format_has_a_line_for_each_finding() {
    let folder = folder(&[("a.pl", "p(X).\nq :- 1 = a.")]);
    let (text, code) = check(folder.path(), &["a.pl", "--format", "short"]);
    let starts: Vec<_> = text.lines().map(|line| line.split_once("]: ").unwrap().0).collect();
    assert_eq!(
        (starts, code),
        (vec!["a.pl:1:3: warning[singleton", "a.pl:2:6: error[type_error"], 1)
    );
}

#[test]
fn the_errors_of_strict_mode_alone_are_explained_once_and_a_comment_ends_them() {
    let mixed = "p([1, a]).\nq([b, 2]).\n";
    let folder = folder(&[("a.pl", mixed), ("b.pl", &format!("% tsld: types lenient\n{mixed}"))]);
    let (text, code) = check(folder.path(), &["a.pl"]);
    assert_eq!((text.matches("error[").count(), text.matches("a.pl:").count(), code), (1, 2, 1));
    assert_eq!(findings(folder.path(), &["b.pl"]), (json!([]), 0));
    assert_eq!(findings(folder.path(), &["b.pl", "--types", "strict"]).1, 1);
}
