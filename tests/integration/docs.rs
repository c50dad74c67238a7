//! The commands that the README and the manual show must print what they show.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines up to the next are
//! its output. A `prolog` block that starts with `% NAME.pl` is saved under that name for the rest of
//! the page. `UPDATE_DOCS=1 cargo test` writes the outputs anew.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::Folder;

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let manual = manual.filter(|path| path.extension().is_some_and(|it| it == "md"));
    manual.chain([root.join("README.md")]).collect()
}

/// Runs `tsld ARGS` or `tsld ARGS > FILE`. Only single quotes are understood.
fn run(folder: &Folder, command: &str) -> String {
    let (command, file) = command
        .rsplit_once(" > ")
        .filter(|(_, file)| !file.contains('\''))
        .map_or((command, None), |(c, f)| (c, Some(f)));
    let parts = command.split('\'').enumerate();
    let words: Vec<_> = parts
        .flat_map(
            |(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect();
    assert_eq!(words[0], "tsld");
    let ran = folder.run(&words[1..]);
    match file {
        Some(file) => {
            fs::write(folder.0.path().join(file), ran.out).unwrap();
            ran.err
        }
        None if words.ends_with(&["--format", "json"]) => {
            format!("{:#}\n", folder.json(&words[1..words.len() - 2]))
        }
        None => ran.err + &ran.out,
    }
}

/// The page with the output that its commands have now, and how many those are.
fn refreshed(page: &str) -> (String, usize) {
    let (folder, mut commands) = (Folder::with(""), 0);
    let mut parts: Vec<String> = page.split("```").map(String::from).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        if let Some(program) = block.strip_prefix("prolog\n").filter(|text| text.starts_with("% "))
        {
            let name = program.lines().next().unwrap().trim_start_matches("% ");
            if name.ends_with(".pl") {
                fs::write(folder.0.path().join(name), program).unwrap();
            }
        } else if block.starts_with("console\n") {
            let lines = block.lines().filter_map(|line| line.strip_prefix("$ "));
            let shown: Vec<_> =
                lines.map(|line| format!("$ {line}\n{}", run(&folder, line))).collect();
            commands += shown.len();
            *block = format!("console\n{}", shown.concat());
        }
    }
    (parts.join("```"), commands)
}

#[test]
fn the_commands_print_what_the_pages_show() {
    let mut total = 0;
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap().replace('\r', "");
        let (fresh, commands) = refreshed(&page);
        total += commands;
        if std::env::var_os("UPDATE_DOCS").is_some() {
            fs::write(&path, fresh).unwrap();
        } else {
            let differing =
                page.lines().zip(fresh.lines()).find(|(shown, printed)| shown != printed);
            assert!(
                page == fresh,
                "{path:?} is out of date at {differing:?}: run `UPDATE_DOCS=1 cargo test`"
            );
        }
    }
    assert!(total >= 10, "only {total} commands were found");
}

#[test]
fn every_link_leads_to_a_file() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose: String = page.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(path.parent().unwrap().join(link).exists(), "{path:?} links to {link}");
        }
    }
}
