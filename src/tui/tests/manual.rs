//! The manual agrees with the code.

use super::{BACKWARDS, EXAMPLE_2, debugging};
use crate::tui::keys::{Binding, GROUPS};

fn manual() -> String {
    include_str!("../../../docs/debugger.md").replace("\r\n", "\n")
}

#[test]
fn the_manual_shows_a_real_screen() {
    let screen = debugging(EXAMPLE_2, "q(X)").press("c").screen();
    assert!(manual().contains(&screen), "it should have:\n\n{screen}");
}

#[test]
fn the_manual_lists_every_key() {
    let row = |binding: &Binding| {
        let keys: Vec<_> = binding.keys.iter().map(|key| format!("`{}`", key.name())).collect();
        format!("| {} | {} |\n", keys.join(" "), binding.does)
    };
    let table = |(title, bindings): &(&str, &[Binding])| {
        format!("| {title} | |\n| --- | --- |\n{}\n", bindings.iter().map(row).collect::<String>())
    };
    let expected: String = GROUPS.iter().map(table).collect();
    let manual = manual();
    assert!(manual.contains(&format!("## Keys\n\n{expected}## ")), "it should have:\n\n{expected}");
}

#[test]
fn the_tutorial_quotes_what_an_ordinary_terminal_shows() {
    let tutorial = include_str!("../../../docs/tutorial.md");
    let mut user = debugging(BACKWARDS, "backwards([1,2,3], Result)");
    for (keys, quotes) in [
        ("n", &["(1) ✗ false: [1, 2, 3] is not []"][..]),
        ("n", &["(2) backwards([2, 3], Rest₁), a…", "X₁ = 1", "X₁ : int"]),
        ("c", &["(append) ! wrong", "2 wrong", "Note", "blamed so far"]),
        ("w", &["append/3 needs a list as its second argument, but gets the integer `3`"]),
    ] {
        user.press(keys);
        for quote in quotes {
            assert!(tutorial.contains(quote), "the tutorial lacks {quote:?}");
            user.sees(quote);
        }
    }
}
