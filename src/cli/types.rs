//! `tsld types`.

use std::path::PathBuf;

use serde_json::json;

use super::console::Console;
use super::{Exit, load_to_run};
use crate::infer::{DataType, PredicateType, declarations};

pub fn run(console: &mut Console, files: &[PathBuf]) -> anyhow::Result<Exit> {
    let Some(loaded) = load_to_run(console, files, false)? else { return Ok(Exit::Error) };
    let inferred = declarations(&loaded.program);
    if console.is_json() {
        let ty = |it: &DataType| json!({ "name": it.name, "constructors": it.constructors });
        let predicate = |it: &PredicateType| json!({ "name": it.name, "arity": it.arity, "arguments": it.arguments });
        let types: Vec<_> = inferred.types.iter().map(ty).collect();
        let predicates: Vec<_> = inferred.predicates.iter().map(predicate).collect();
        console.json(&json!({ "types": types, "predicates": predicates }))?;
    } else {
        inferred.to_string().lines().try_for_each(|line| console.line(line))?;
    }
    Ok(Exit::True)
}
