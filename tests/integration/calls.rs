//! The tree of calls, against the calls that SWI-Prolog makes.

use std::iter::successors;
use std::process::Command;

use crate::common::{Folder, parallel, random};

const PROGRAMS: u64 = 400;

#[derive(PartialEq, Debug)]
struct Call {
    /// The nearest call of the program's own above it.
    parent: Option<usize>,
    goal: String,
    results: Vec<String>,
}

/// A term with its variables numbered by first occurrence. The programs have no quoted text.
fn renamed(term: &str) -> String {
    let mut variables = indexmap::IndexSet::new();
    let mut rest = term;
    let mut renamed = String::new();
    while !rest.is_empty() {
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(1));
        match token.starts_with(|c: char| c == '_' || c.is_uppercase()) {
            true => renamed += &format!("_{}", variables.insert_full(token).0),
            false => renamed += token,
        }
        rest = after;
    }
    renamed
}

/// `None` if there are too many to show.
fn ours(folder: &Folder, goal: &str) -> Option<Vec<Call>> {
    let tree =
        folder.json(&["tree", "case.pl", "-q", goal, "--view", "calls", "--types", "lenient"]);
    let (mut own, mut nearest) = (Vec::new(), Vec::new());
    let term = |term: &serde_json::Value| renamed(term.as_str().unwrap());
    for call in tree["calls"].as_array().unwrap() {
        let parent = call["parent"].as_u64().and_then(|parent| nearest[parent as usize]);
        nearest.push(if call["own"] == true { Some(own.len()) } else { parent });
        if call["own"] == true {
            let results = call["results"].as_array().unwrap().iter().map(term).collect();
            own.push(Call { parent, goal: term(&call["goal"]), results });
        }
    }
    (tree["complete"] == true).then_some(own)
}

fn theirs(folder: &Folder, goal: &str) -> Vec<Call> {
    let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/calls.pl");
    let done = Command::new("swipl")
        .args(["-q", "-g", "print_calls", "-t", "halt", driver, "--", "case.pl", goal])
        .current_dir(folder.0.path())
        .output()
        .expect("swipl is installed");
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    let mut calls: Vec<Call> = Vec::new();
    for line in String::from_utf8(done.stdout).unwrap().lines() {
        let Some(note) = line.strip_prefix('\x1f') else { continue };
        let [port, id, term] = note.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{note}")
        };
        match (port, id.parse().ok()) {
            ("call", parent) => calls.push(Call { parent, goal: renamed(term), results: vec![] }),
            (_, id) => calls[id.unwrap()].results.push(renamed(term)),
        }
    }
    calls
}

#[test]
fn random_programs_recurse_directly_and_through_each_other() {
    let (mut direct, mut mutual) = (0, 0);
    for seed in 0..12 {
        let (text, goal) = random::program(seed);
        let calls = ours(&Folder::with(text), &goal).unwrap_or_default();
        let name = |at: usize| calls[at].goal.split('(').next().unwrap();
        // Only a call that has a result has come down to a base case.
        for at in (0..calls.len()).filter(|&at| !calls[at].results.is_empty()) {
            let callers = successors(calls[at].parent, |&at| calls[at].parent);
            let distance = callers.map(name).position(|caller| caller == name(at));
            direct += usize::from(distance == Some(0) && name(at) != "among");
            mutual += usize::from(distance > Some(0));
        }
    }
    assert!(direct > 0 && mutual > 0, "{direct} direct and {mutual} mutual calls");
}

#[test]
#[ignore = "needs swipl"]
fn random_programs_make_the_same_calls_with_the_same_results() {
    let counts = parallel::map(0..PROGRAMS, |seed| {
        let (text, goal) = random::program(seed);
        let folder = Folder::with(&text);
        let ours = ours(&folder, &goal)?;
        let theirs = theirs(&folder, &goal);
        let first = ours.iter().zip(&theirs).find(|(ours, theirs)| ours != theirs);
        assert!(ours == theirs, "seed {seed}: {first:#?}\n?- {goal}.\n{text}");
        Some(ours.iter().map(|call| call.results.len()).sum::<usize>())
    });
    let compared = counts.iter().flatten().count() as u64;
    let results: usize = counts.iter().flatten().sum();
    assert!(compared > PROGRAMS * 9 / 10 && results > 1000, "{compared} with {results} results");
}
