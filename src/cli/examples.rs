//! `tsld examples`.

use std::io::Write;

use anyhow::Context;
use serde::Serialize;

use super::console::Console;
use super::exit::Exit;
use crate::load::{EXAMPLES, Example};

#[derive(Serialize)]
struct GalleryJson<'a> {
    examples: Vec<ExampleJson<'a>>,
}

#[derive(Serialize)]
struct ExampleJson<'a> {
    name: &'a str,
    teaches: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
}

impl ExampleJson<'_> {
    fn without_text(example: &Example) -> ExampleJson<'_> {
        ExampleJson { name: example.name, teaches: example.teaches(), text: None }
    }
}

pub fn run(console: &mut Console, name: Option<&str>) -> anyhow::Result<Exit> {
    let Some(name) = name else { return Ok(list(console).map(|()| Exit::True)?) };
    let example = Example::named(name)
        .with_context(|| format!("there is no example {name}; `tsld examples` lists them"))?;
    if console.is_json() {
        console.json(&ExampleJson {
            text: Some(example.text),
            ..ExampleJson::without_text(example)
        })?;
    } else {
        console.out.write_all(example.text.as_bytes())?;
    }
    Ok(Exit::True)
}

fn list(console: &mut Console) -> std::io::Result<()> {
    if console.is_json() {
        let examples = EXAMPLES.iter().map(ExampleJson::without_text).collect();
        return console.json(&GalleryJson { examples });
    }
    let width = EXAMPLES.iter().map(|example| example.name.len()).max().unwrap_or_default();
    EXAMPLES.iter().try_for_each(|example| {
        console.line(&format!("{:width$}  {}", example.name, example.teaches()))
    })
}
