//! What touches the disk: reloading, the editor, and exports.

use std::fs;

use super::*;
use crate::tui::app::Request;

#[test]
fn a_save_reloads_and_a_broken_clause_leaves_the_rest_running() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    fs::write(&path, "p(1).\n").unwrap();
    let mut user = User::new(launch(vec![Input::File(path.clone())], "p(X)"));
    user.press("c").sees("✓ X = 1");
    fs::write(&path, "p(2).\np(a b).\n").unwrap();
    user.wait(300).sees("The program has 1 error").sees("p(a b).").sees("✓ X = 2");
    assert_eq!(
        user.press("o").app.take_request(),
        Some(Request::Edit { path: path.clone(), line: 2 })
    );
    fs::write(&path, "\n\np(22).\n").unwrap();
    user.wait(300).sees("Reloaded.").sees("✓ X = 22").misses("The program has");
    assert_eq!(
        user.press("o").app.take_request(),
        Some(Request::Edit { path: path.clone(), line: 3 })
    );
    fs::write(&path, "\n\np(33).\n").unwrap();
    user.press("r").sees("✓ X = 33");
}

#[test]
fn a_missing_file_is_waited_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    let mut user = User::new(launch(vec![Input::File(path.clone())], ""));
    user.sees("cannot read").press("n").sees("There is no query yet.");
    fs::write(&path, EXAMPLE_2).unwrap();
    user.wait(300).sees("Pick a query").press("Down Enter a").sees("✓ A = a");
}

#[test]
fn a_consulted_file_is_waited_for_under_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    fs::write(&path, ":- consult(later).\np(0).\n").unwrap();
    let mut user = User::new(launch(vec![Input::File(path)], "q(X)"));
    user.press("c").sees("The program has 1 error");
    fs::write(folder.path().join("later.pl"), "q(7).\n").unwrap();
    user.wait(300).sees("✓ X = 7").misses("The program has");
}

#[test]
fn an_export_holds_the_view_as_folded_and_never_overwrites_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree.txt");
    let mut user = debugging(EXAMPLE_1, "r(X)");
    let export = |user: &mut User| {
        user.press("e Enter").sees("tree.txt").send(event(Key::Control('u')));
        user.write(path.to_str().unwrap()).press("Enter");
    };
    export(user.press("c"));
    let whole = fs::read_to_string(&path).unwrap();
    assert!(whole.contains("(3) false") && whole.contains("Blamed in this tree: (4)."), "{whole}");
    export(user.press("End h h"));
    user.sees("tree.txt exists").press("Enter Enter").sees("tree.txt exists");
    assert_eq!(fs::read_to_string(&path).unwrap(), whole);
    user.press("j Enter").sees("Wrote 6 nodes");
    assert!(!fs::read_to_string(&path).unwrap().contains("(3) false"));
}
