//! `tsld types`.

use std::path::PathBuf;

use serde::Serialize;

use super::console::Console;
use super::exit::Exit;
use super::loading::load_to_run;
use crate::infer::declarations;

#[derive(Serialize)]
struct TypesJson<'a> {
    types: Vec<TypeJson<'a>>,
    predicates: Vec<PredicateJson<'a>>,
}

#[derive(Serialize)]
struct TypeJson<'a> {
    name: &'a str,
    constructors: &'a [String],
}

#[derive(Serialize)]
struct PredicateJson<'a> {
    name: &'a str,
    arity: usize,
    arguments: &'a [String],
}

pub fn run(console: &mut Console, files: &[PathBuf]) -> anyhow::Result<Exit> {
    let Some(loaded) = load_to_run(console, files, false)? else { return Ok(Exit::Error) };
    let inferred = declarations(&loaded.program);
    if console.is_json() {
        let types = inferred
            .types
            .iter()
            .map(|it| TypeJson { name: &it.name, constructors: &it.constructors });
        let predicates = inferred.predicates.iter().map(|it| PredicateJson {
            name: &it.name,
            arity: it.arity,
            arguments: &it.arguments,
        });
        console.json(&TypesJson { types: types.collect(), predicates: predicates.collect() })?;
    } else {
        inferred.to_string().lines().try_for_each(|line| console.line(line))?;
    }
    Ok(Exit::True)
}
