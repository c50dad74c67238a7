//! `tsld examples`.

use std::io::Write;

use anyhow::Context;
use serde::Serialize;

use super::console::Console;
use super::exit::Exit;
use crate::lesson::{BuiltInLesson, LESSONS};
use crate::load::{EXAMPLES, Example};

#[derive(Serialize)]
struct GalleryJson<'a> {
    examples: Vec<ExampleJson<'a>>,
    lessons: Vec<ExampleJson<'a>>,
}

#[derive(Serialize)]
struct ExampleJson<'a> {
    name: &'a str,
    teaches: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
}

pub fn run(console: &mut Console, name: Option<&str>) -> anyhow::Result<Exit> {
    let Some(name) = name else { return Ok(list(console).map(|()| Exit::True)?) };
    let example = Example::named(name).map(|it| (it.name, it.teaches().into(), it.text));
    let (name, teaches, text) = example
        .or(BuiltInLesson::named(name).map(|it| (it.name, it.teaches(), it.text)))
        .with_context(|| format!("there is no example {name}; `tsld examples` lists them"))?;
    if console.is_json() {
        console.json(&ExampleJson { name, teaches, text: Some(text) })?;
    } else {
        console.out.write_all(text.as_bytes())?;
    }
    Ok(Exit::True)
}

fn list(console: &mut Console) -> std::io::Result<()> {
    let entry = |name, teaches| ExampleJson { name, teaches, text: None };
    let gallery = GalleryJson {
        examples: EXAMPLES.iter().map(|it| entry(it.name, it.teaches().into())).collect(),
        lessons: LESSONS.iter().map(|it| entry(it.name, it.teaches())).collect(),
    };
    if console.is_json() {
        return console.json(&gallery);
    }
    let mut all = gallery.examples.iter().chain(&gallery.lessons);
    let width = all.clone().map(|it| it.name.len()).max().unwrap_or_default();
    all.try_for_each(|it| console.line(&format!("{:width$}  {}", it.name, it.teaches)))
}
