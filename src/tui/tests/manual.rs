//! The manual agrees with the code.

use super::{BACKWARDS, EXAMPLE_2, User, debugging, launch};
use crate::tui::keys::{Binding, GROUPS};

/// Holds the manual to a text between two marks. With `UPDATE_DOCS`, it is rewritten instead.
fn manual_has(marks: [&str; 2], text: &str) {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/debugger.md");
    let manual = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let start = manual.find(marks[0]).unwrap() + marks[0].len();
    let end = start + manual[start..].find(marks[1]).unwrap();
    match std::env::var_os("UPDATE_DOCS") {
        Some(_) => std::fs::write(path, [&manual[..start], text, &manual[end..]].concat()).unwrap(),
        None => assert!(manual[start..end] == *text, "it should have:\n\n{text}"),
    }
}

#[test]
fn the_manual_shows_a_real_screen_and_lists_every_key() {
    manual_has(["```text\n", "```"], &debugging(EXAMPLE_2, "q(X)").press("c End").screen());
    let row = |binding: &Binding| {
        let keys: Vec<_> = binding.key_names().iter().map(|key| format!("`{key}`")).collect();
        format!("| {} | {} |\n", keys.join(" "), binding.does)
    };
    let table = |(title, bindings): &(&str, &[Binding])| {
        format!("| {title} | |\n| --- | --- |\n{}\n", bindings.iter().map(row).collect::<String>())
    };
    manual_has(["## Keys\n\n", "## "], &GROUPS.iter().map(table).collect::<String>());
}

#[test]
fn the_tutorial_quotes_what_an_ordinary_terminal_shows() {
    let tutorial = include_str!("../../../docs/tutorial.md");
    let mut user = debugging(BACKWARDS, "backwards([1,2,3], Result)");
    for (keys, quotes) in [
        ("n", &["(1) ✗ false: [1, 2, 3] is not []"][..]),
        ("n", &["(2) backwards([2, 3], Rest₁), a…", "X₁ = 1", "X₁ : int"]),
        (
            "c",
            &[
                "(append) ! wrong",
                "2 wrong",
                "Note",
                "Stopped: strict mode refuses this step, which Prolog takes.",
            ],
        ),
        ("w", &["append/3 needs a list as its second argument, but gets the integer `3`"]),
    ] {
        user.press(keys);
        for quote in quotes {
            assert!(tutorial.contains(quote), "the tutorial lacks {quote:?}");
            user.sees(quote);
        }
    }
    let example = crate::load::Example::named("bug_mergesort").unwrap();
    let mut user = User::new(launch(vec![example.input()], "mergesort([72,91,72,80], Sorted)"));
    for (keys, quote) in [
        ("c", "Sorted = [72, 72, 80]"),
        ("V", "▶ mergesort([91, 80], SortedRight₁)  ✓ SortedRight₁ = [80]"),
        ("Home H", "This answer is wrong"),
        ("Enter n y n y", "clause 10 of merge/3 is wrong"),
        ("X", "write `[X|Xs]` in place of `Xs`"),
    ] {
        assert!(tutorial.contains(quote), "the tutorial lacks {quote:?}");
        user.press(keys).sees(quote);
    }
}
