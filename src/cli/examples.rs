//! `tsld examples`.

use std::io::Write;

use anyhow::Context;
use serde_json::json;

use super::Exit;
use super::console::Console;
use crate::load::{EXAMPLES, Example};

pub fn run(console: &mut Console, name: Option<&str>) -> anyhow::Result<Exit> {
    let Some(name) = name else { return Ok(list(console).map(|()| Exit::True)?) };
    let example = Example::named(name)
        .with_context(|| format!("there is no example {name}; `tsld examples` lists them"))?;
    if console.is_json() {
        console.json(
            &json!({ "name": example.name, "teaches": example.teaches(), "text": example.text }),
        )?;
    } else {
        console.out.write_all(example.text.as_bytes())?;
    }
    Ok(Exit::True)
}

fn list(console: &mut Console) -> std::io::Result<()> {
    if console.is_json() {
        let entry =
            |example: &Example| json!({ "name": example.name, "teaches": example.teaches() });
        return console
            .json(&json!({ "examples": EXAMPLES.iter().map(entry).collect::<Vec<_>>() }));
    }
    let width = EXAMPLES.iter().map(|example| example.name.len()).max().unwrap_or_default();
    EXAMPLES.iter().try_for_each(|example| {
        console.line(&format!("{:width$}  {}", example.name, example.teaches()))
    })
}
