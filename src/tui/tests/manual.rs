//! The manual's table of keys is the code's.

use crate::tui::keys::{Binding, GROUPS};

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
    let manual = include_str!("../../../docs/debugger.md").replace("\r\n", "\n");
    assert!(manual.contains(&format!("## Keys\n\n{expected}## ")), "it should have:\n\n{expected}");
}
