//! Indexes `assets/library/`, so that a command reads only the files whose names it meets.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// The name and arity of a line such as `:- pred '>>'(any, goal).`
fn declared(line: &str) -> Option<(String, usize)> {
    let text = line.strip_prefix(":- pred ")?.trim_end().strip_suffix('.')?;
    let (name, params) = match text.strip_prefix('\'') {
        Some(quoted) => {
            quoted.split_once('\'').map(|(name, rest)| (name.replace("\\\\", "\\"), rest))?
        }
        None => {
            let (name, params) = text.split_at(text.find('(').unwrap_or(text.len()));
            (name.into(), params)
        }
    };
    let (mut depth, mut arity) = (0, usize::from(!params.is_empty()));
    for c in params.chars() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        arity += usize::from(c == ',' && depth == 1);
    }
    Some((name, arity))
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new("assets/library");
    println!("cargo::rerun-if-changed={}", folder.display());
    let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths: Vec<PathBuf> = entries.collect::<std::io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    paths.sort();
    let mut index = String::from("&[\n");
    for path in paths {
        let text = std::fs::read_to_string(&path)?.replace('\r', "");
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = stem.strip_prefix("dcg_").map_or(stem.to_string(), |rest| format!("dcg/{rest}"));
        let defines: Vec<_> = text.lines().filter_map(declared).collect();
        writeln!(index, "File {{ name: {name:?}, defines: &{defines:?}, text: {text:?} }},")?;
    }
    let out = PathBuf::from(std::env::var("OUT_DIR")?).join("library.rs");
    Ok(std::fs::write(out, index + "]")?)
}
