//! The manual agrees with the code.

use super::{EXAMPLE_2, debugging};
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
