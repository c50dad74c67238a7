//! Plants type mistakes in the working examples, and counts those that tsld finds and places.
//!
//! `cargo bench --bench mistakes` prints the table; `-- --misses` also lists what was misplaced,
//! and `-- --unfound` what `check` did not find.

#[path = "mistakes/plant.rs"]
mod plant;

use std::io::BufReader;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use plant::{KINDS, Mutant, mutants};
use serde_json::Value;

const MAX_STEPS: &str = "100000";
/// The findings that rest on typing, and the warnings that compare the sorts of arguments.
const BY_TYPING: [&str; 2] = ["type_error", "self_nesting"];
const BY_SORTS: [&str; 4] =
    ["mismatched_argument", "odd_argument", "lower_case_variable", "missing_brackets"];
const PATIENCE: Duration = Duration::from_secs(if cfg!(debug_assertions) { 60 } else { 5 });

#[derive(Default, Clone, Copy)]
struct Counts {
    planted: u32,
    changed: u32,
    typed: u32,
    found: u32,
    only_warned: u32,
    answered: u32,
    placed: u32,
}

/// What a command prints, or null if it is not done in time: that finds and places nothing.
fn tsld(command: &str, file: &Path, more: &[&str]) -> Value {
    let mut tsld = Command::new(env!("CARGO_BIN_EXE_tsld"));
    tsld.arg(command).arg(file).args(more).args(["--format", "json"]);
    let spawned = tsld.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = spawned.expect("tsld starts");
    let (output, (sender, receiver)) = (child.stdout.take().expect("it is piped"), mpsc::channel());
    std::thread::spawn(move || sender.send(serde_json::from_reader(BufReader::new(output))));
    let printed = receiver.recv_timeout(PATIENCE);
    _ = child.kill();
    _ = child.wait();
    match printed {
        Ok(json) => json.unwrap_or_else(|error| panic!("no JSON from {command} {more:?}: {error}")),
        Err(_) => {
            eprintln!("gave up on {command} {more:?}");
            Value::Null
        }
    }
}

fn ask(file: &Path, query: &str) -> Value {
    tsld("query", file, &["-q", query, "--max-steps", MAX_STEPS])
}

/// The kind and clause of each finding.
fn findings(file: &Path) -> Vec<(String, Value)> {
    let checked = tsld("check", file, &[]);
    let found = checked["findings"].as_array().into_iter().flatten();
    found.map(|it| (it["kind"].as_str().unwrap_or_default().into(), it["clause"].clone())).collect()
}

/// A working program's queries with their results, and what `check` says of it.
struct Working<'a> {
    results: Vec<(&'a str, Value)>,
    findings: Vec<(String, Value)>,
}

/// Counts one mistake. If it is misplaced, gives the query that shows so.
fn measure<'a>(
    working: &Working<'a>,
    mutant: &Mutant,
    file: &Path,
    counts: &mut Counts,
) -> Option<&'a str> {
    std::fs::write(file, &mutant.text).expect("the scratch file is writable");
    counts.planted += 1;
    let differs = |before: &Value, after: &Value| {
        ["verdict", "answers"].iter().any(|&key| before[key] != after[key])
    };
    let results = working.results.iter().map(|(query, before)| (*query, before, ask(file, query)));
    let changed: Vec<_> = results.filter(|(_, before, after)| differs(before, after)).collect();
    if changed.is_empty() {
        return None;
    }
    counts.changed += 1;
    let mut new = findings(file);
    new.retain(|finding| !working.findings.contains(finding));
    assert!(new.iter().all(|(kind, _)| kind != "syntax_error"), "not Prolog:\n{}", mutant.text);
    let has = |kinds: &[&str]| new.iter().any(|(kind, _)| kinds.contains(&kind.as_str()));
    let found = has(&BY_TYPING) || has(&BY_SORTS);
    counts.typed += u32::from(has(&BY_TYPING));
    counts.found += u32::from(found);
    counts.only_warned += u32::from(!found && !new.is_empty());
    // One query counts: the first that lost its answers, or else the first that fails in a new way.
    let failing = changed.iter().filter(|(.., after)| after["verdict"] != "true");
    let Some((query, _, result)) = failing.min_by_key(|(_, before, _)| before["verdict"] != "true")
    else {
        counts.answered += 1;
        return None;
    };
    let diagnosis = &result["diagnosis"];
    let related = diagnosis["related_lines"].as_array().into_iter().flatten();
    let mut lines = related.chain([&diagnosis["line"]]).filter_map(Value::as_u64);
    let placed = lines.any(|line| mutant.lines.contains(&line));
    counts.placed += u32::from(placed);
    (!placed).then_some(query)
}

fn print_row(name: &str, counts: Counts) {
    let Counts { planted, changed, typed, found, only_warned, answered, placed } = counts;
    let share = |part: u32, whole: u32| match whole {
        0 => "-".to_string(),
        _ => format!("{part} ({:.0}%)", 100.0 * f64::from(part) / f64::from(whole)),
    };
    let (found, warned) = (share(found, changed), share(only_warned, changed));
    let typed = share(typed, changed);
    let (of_all, of_failing) = (share(placed, changed), share(placed, changed - answered));
    println!(
        "| {name} | {planted} | {changed} | {found} | {typed} | {warned} | {answered} | {of_all} | {of_failing} |"
    );
}

fn main() {
    let lists_misses = std::env::args().any(|arg| arg == "--misses");
    let lists_unfound = std::env::args().any(|arg| arg == "--unfound");
    let folder = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"));
    let mut paths: Vec<_> =
        folder.expect("examples/ is there").flatten().map(|it| it.path()).collect();
    paths.sort();
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let file = scratch.path().join("mutant.pl");
    let mut table = [Counts::default(); KINDS.len()];
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // The bug hunts and the paper's second example have a mistake already.
        if !name.ends_with(".pl") || name.starts_with("bug_") || name == "paper2.pl" {
            continue;
        }
        let source = std::fs::read_to_string(&path).expect("an example is readable");
        let queries = source.lines().filter(|line| line.starts_with("?-"));
        let results = queries.map(|query| (query, ask(&path, query))).collect();
        let working = Working { results, findings: findings(&path) };
        for mutant in mutants(&source) {
            let row = KINDS.iter().position(|(kind, _)| *kind == mutant.kind).unwrap_or_default();
            let unfound = |counts: Counts| counts.changed - counts.found;
            let unfound_before = unfound(table[row]);
            let missed = measure(&working, &mutant, &file, &mut table[row]);
            let line = mutant.text.lines().zip(source.lines()).find(|(new, old)| new != old);
            let line = line.unwrap_or_default().0.trim();
            if let Some(query) = missed.filter(|_| lists_misses) {
                eprintln!("misplaced in {name}: {line} {query}");
            }
            if lists_unfound && unfound(table[row]) > unfound_before {
                eprintln!("not found in {name}: {line}");
            }
        }
    }
    println!(
        "| mistake | planted | change a result | `check` finds | by `type_error` or `self_nesting` | other warning only | still answered | placed | placed, of those with no answer |"
    );
    println!("| --- |{}", " ---: |".repeat(8));
    KINDS.iter().zip(table).for_each(|((kind, _), counts)| print_row(kind, counts));
    let sum = |field: fn(&Counts) -> u32| table.iter().map(field).sum();
    let all = Counts {
        planted: sum(|it| it.planted),
        changed: sum(|it| it.changed),
        typed: sum(|it| it.typed),
        found: sum(|it| it.found),
        only_warned: sum(|it| it.only_warned),
        answered: sum(|it| it.answered),
        placed: sum(|it| it.placed),
    };
    print_row("**all**", all);
}
