//! The language server: the time from an edit to its diagnostics, of hover and completion, and its
//! memory over many edits.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::language_client::LanguageClient;
use crate::measure::{median, resident_bytes, row, table};
use crate::{TSLD, rules, write};

const SAMPLES: usize = 21;
const MODULES: usize = 40;
const LINES_PER_MODULE: usize = 500;
const EDITS: usize = 10_000;
/// The first line of the edited file. Each edit gives it an atom that was never seen before.
const EDITED_LINE: &str = "edited(a00000) :- p1([1], _).\n";
const FILE: &str = "main.pl";

/// A server with `FILE` open, in a folder of its own that has the other files.
fn serving(folder: &Path, text: &str, others: &[(String, String)]) -> LanguageClient {
    std::fs::create_dir(folder).unwrap();
    for (name, text) in others {
        write(folder, name, text);
    }
    let mut command = Command::new(TSLD);
    command.arg("lsp");
    let mut client = LanguageClient::spawn(command, folder);
    client.initialize();
    assert_eq!(client.open(FILE, &format!("{EDITED_LINE}{text}")), serde_json::json!([]));
    client
}

fn edit(client: &mut LanguageClient, number: usize) -> i64 {
    client.edit(FILE, 0, [8, 13], &format!("{number:05}"))
}

fn latencies(name: &str, mut client: LanguageClient) {
    let mut count = 0;
    // The request, if any, and whether it is sent before the edit's diagnostics have come.
    let cases =
        [(None, false), (Some("hover"), false), (Some("hover"), true), (Some("completion"), true)];
    let cells = cases.map(|(method, at_once)| {
        let seconds = median(SAMPLES, || {
            std::thread::sleep(std::time::Duration::from_millis(200));
            count += 1;
            let (mut start, version) = (Instant::now(), edit(&mut client, count));
            if !at_once {
                client.diagnostics(FILE, version);
            }
            if let Some(method) = method {
                start = Instant::now();
                let found =
                    client.request(&format!("textDocument/{method}"), client.at(FILE, 0, 19));
                assert!(found.to_string().contains("p1(list("), "{found}");
            }
            let seconds = start.elapsed().as_secs_f64();
            if at_once {
                client.diagnostics(FILE, version);
            }
            seconds
        });
        format!("{:.1} ms", seconds * 1e3)
    });
    row(&[name, &cells[0], &cells[1], &cells[2], &cells[3]]);
}

pub fn editor(folder: &Path) {
    let heading = format!("median of {SAMPLES} edits");
    table(&[&heading, "diagnostics", "hover after them", "hover at once", "completion at once"]);
    latencies("a file of 1,000 clauses", serving(&folder.join("file"), &rules(1000), &[]));
    let module =
        |n| (format!("m{n}.pl"), format!(":- module(m{n}, []).\n{}", rules(LINES_PER_MODULE)));
    let imports: String = (1..MODULES).map(|n| format!(":- use_module(m{n}).\n")).collect();
    let (main, modules) =
        (imports + &rules(LINES_PER_MODULE), Vec::from_iter((1..MODULES).map(module)));
    latencies("a project of 20,000 lines", serving(&folder.join("project"), &main, &modules));
    println!();

    table(&["edits of a file of 100 clauses", "resident memory"]);
    let mut client = serving(&folder.join("memory"), &rules(100), &[]);
    for count in 1..=EDITS {
        let version = edit(&mut client, count);
        client.diagnostics(FILE, version);
        if [100, EDITS / 10, EDITS / 2, EDITS].contains(&count) {
            let megabytes = resident_bytes(client.server.id()) / 1e6;
            row(&[&count.to_string(), &format!("{megabytes:.1} MB")]);
        }
    }
    println!();
}
