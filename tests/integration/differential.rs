//! Runs the same goals in tsld and in SWI-Prolog, and wants the same answers and output.
//!
//! These need `swipl`, so they run only when asked for. They are long, so give them an optimised
//! binary: `TSLD_BINARY=target/release/tsld cargo test --test integration -- --ignored`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::{Value, json};

use crate::common::{Folder, parallel, problems, random, tabled};

/// As in differential.pl.
const MAX_ANSWERS: usize = 20;
/// Where Debian's gprolog-doc puts the classic benchmark programs.
const CLASSICS: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

struct Case {
    file: Option<PathBuf>,
    goal: String,
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn files(folder: &Path, keep: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let paths = entries.map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| keep(path.file_name().unwrap().to_str().unwrap())).collect();
    paths.sort();
    paths
}

fn goals_of(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('%'))
}

/// What a goal of differential.pl prints.
fn swipl(goal: &str, argv: &[&Path]) -> String {
    let mut swipl = Command::new("swipl");
    swipl.args(["--no-threads", "-q", "-g", goal, "-t", "halt"]).env("LANG", "C.UTF-8");
    let done = swipl.arg(in_repository("tests/differential.pl")).arg("--").args(argv).output();
    String::from_utf8(done.expect("swipl is installed").stdout).unwrap()
}

fn in_swipl(cases: &[Case], occurs_check: bool) -> Vec<Value> {
    let quoted = |text: &str| text.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n");
    let line = |case: &Case| {
        let file = case.file.as_deref().map_or("", |file| file.to_str().unwrap());
        format!("case('{}', '{}', {occurs_check}).\n", quoted(file), quoted(&case.goal))
    };
    let list = tempfile::NamedTempFile::new().unwrap();
    fs::write(&list, cases.iter().map(line).collect::<String>()).unwrap();
    let printed = swipl("run_cases", &[list.path()]);
    let result = |record: &str| match record.split_once('\x1f') {
        Some((output, answers)) => {
            json!({ "answers": answers.parse::<Value>().unwrap(), "output": output })
        }
        None => json!("no result"),
    };
    let results: Vec<_> = printed.split_terminator('\x1e').map(result).collect();
    assert_eq!(results.len(), cases.len(), "swipl gave no result for some case");
    results
}

fn in_tsld(case: &Case, folder: &Folder) -> Value {
    let (query, count) = (format!("--query={}", case.goal), MAX_ANSWERS.to_string());
    let mut args = vec!["query", &query, "--answers", &count];
    args.extend(["--types", "lenient", "--max-steps", "1000000000"]);
    args.extend(case.file.as_deref().and_then(Path::to_str));
    let result = folder.json(&args);
    let Some(answers) = result["answers"].as_array() else { return result };
    let pairs = |answer: &Value| json!(Vec::from_iter(answer.as_object().unwrap()));
    json!({ "answers": Vec::from_iter(answers.iter().map(pairs)), "output": result["output"] })
}

/// The kinds of the findings of `check` in each program. Each must be a program of its own, since a
/// call that loads a file excuses every unknown name.
fn kinds_found(programs: impl Iterator<Item = String>, mode: &str) -> Vec<Vec<String>> {
    let (folder, mut kinds) = (Folder::with(""), Vec::new());
    for (number, program) in programs.enumerate() {
        fs::write(folder.0.path().join(format!("{number}.pl")), program).unwrap();
        kinds.push(Vec::new());
    }
    let result = folder.json(&["check", ".", "--types", mode]);
    for finding in result["findings"].as_array().unwrap() {
        let file = Path::new(finding["file"].as_str().unwrap());
        let number: usize = file.file_stem().unwrap().to_str().unwrap().parse().unwrap();
        kinds[number].push(finding["kind"].as_str().unwrap().into());
    }
    kinds
}

/// Compares, and gives the number of cases that have an answer.
fn compare(cases: &[Case], occurs_check: bool) -> usize {
    compare_with(cases, &in_swipl(cases, occurs_check))
}

fn compare_with(cases: &[Case], expected: &[Value]) -> usize {
    let folder = Folder::with("");
    let found = parallel::map(cases, |case| in_tsld(case, &folder));
    let mut differences = Vec::new();
    for ((case, theirs), ours) in cases.iter().zip(expected).zip(found) {
        if ours != *theirs {
            differences.push(format!(
                "{:?} ?- {}\n  tsld  {ours}\n  swipl {theirs}",
                case.file, case.goal
            ));
        }
    }
    assert!(
        differences.is_empty(),
        "{} of {} differ:\n{}",
        differences.len(),
        cases.len(),
        differences.join("\n")
    );
    expected.iter().filter(|result| result["answers"] != json!([])).count()
}

fn builtin_cases() -> Vec<Case> {
    let texts = files(&in_repository("tests/cases"), |name| name.starts_with("builtins_"));
    let texts: Vec<_> = texts.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let goals = texts.iter().flat_map(|text| goals_of(text));
    goals.map(|goal| Case { file: None, goal: goal.into() }).collect()
}

/// The goals of the built-ins with SWI-Prolog's results, which two tests need.
static BUILTINS: LazyLock<(Vec<Case>, Vec<Value>)> = LazyLock::new(|| {
    let cases = builtin_cases();
    let expected = in_swipl(&cases, false);
    (cases, expected)
});

#[test]
#[ignore = "needs swipl"]
fn the_builtins_in_all_their_modes() {
    assert!(compare_with(&BUILTINS.0, &BUILTINS.1) > 1000);
}

#[test]
#[ignore = "needs swipl"]
fn no_call_that_succeeds_breaks_a_signature() {
    let (cases, expected) = &*BUILTINS;
    let succeeding = cases.iter().zip(expected).filter(|(_, it)| it["answers"] != json!([]));
    // A goal that catches an error may well be there to raise one.
    let goals = succeeding.map(|(case, _)| case.goal.as_str()).filter(|it| !it.contains("catch"));
    // The first shows that a broken signature is found.
    let goals: Vec<_> = ["_ is a"].into_iter().chain(goals).collect();
    let found = kinds_found(goals.iter().map(|goal| format!("goal :- {goal}.")), "lenient");
    let blamed = goals.iter().zip(found).filter(|(_, kinds)| has(kinds, "type_error"));
    assert_eq!(blamed.map(|(goal, _)| *goal).collect::<Vec<_>>(), ["_ is a"]);
}

fn has(kinds: &[String], kind: &str) -> bool {
    kinds.iter().any(|it| it == kind)
}

#[test]
#[ignore = "needs swipl"]
fn every_name_is_provided_or_named_as_unsupported() {
    let printed = swipl("print_calls", &[]);
    assert!(printed.lines().count() > 2000);
    // The first shows that an unknown name is found.
    let unknown = ("", "calls :- no_such_name(_).");
    let calls = printed.lines().filter_map(|line| line.split_once('\t'));
    let calls: Vec<_> = [unknown].into_iter().chain(calls).collect();
    let programs =
        calls.iter().flat_map(|(import, call)| [call.to_string(), format!("{import}\n{call}")]);
    let found = kinds_found(programs, "strict");
    let is_misread = |bare: &[String], imported: &[String]| {
        has(bare, "unknown_predicate")
            || has(bare, "unsupported") != has(imported, "unsupported")
            || has(bare, "syntax_error")
            || has(imported, "syntax_error")
    };
    let misread = calls.iter().zip(found.chunks(2)).filter(|(_, it)| is_misread(&it[0], &it[1]));
    assert_eq!(misread.map(|(call, _)| *call).collect::<Vec<_>>(), [unknown]);
}

#[test]
#[ignore = "needs swipl"]
fn the_gallery_and_the_course_programs() {
    let folder = tempfile::tempdir().unwrap();
    let mut cases = Vec::new();
    // The loop has no end to compare.
    for path in
        files(&in_repository("examples"), |name| name.ends_with(".pl") && name != "bug_loop.pl")
    {
        let text = fs::read_to_string(&path).unwrap();
        let (queries, program): (Vec<_>, Vec<_>) =
            text.lines().partition(|line| line.starts_with("?-"));
        // SWI-Prolog would run the queries while loading. It reports our declarations, and goes on.
        let file = folder.path().join(path.file_name().unwrap());
        fs::write(&file, program.join("\n")).unwrap();
        // The answers of a table come in no defined order.
        let goal = |query: &str| match text.contains(":- table") {
            true => {
                format!("G = ({}), setof(G, G, _All), member(G, _All)", query.trim_end_matches('.'))
            }
            false => query.into(),
        };
        cases.extend(
            queries.iter().map(|query| Case { file: Some(file.clone()), goal: goal(&query[2..]) }),
        );
    }
    let programs = files(&in_repository("tests/programs"), |name| name.ends_with(".pl"));
    cases.extend(
        programs.into_iter().map(|file| Case { file: Some(file), goal: "once(main)".into() }),
    );
    assert!(compare(&cases, false) > 40);
}

#[test]
#[ignore = "needs swipl"]
fn random_programs_with_cut_negation_and_arithmetic() {
    let folder = tempfile::tempdir().unwrap();
    let case = |seed| {
        let ((text, goal), file) =
            (random::program(seed), folder.path().join(format!("seed{seed}.pl")));
        fs::write(&file, text).unwrap();
        Case { file: Some(file), goal }
    };
    assert!(compare(&(0..=1000).map(case).collect::<Vec<_>>(), true) > 400);
}

/// Cases for goals of library(clpfd), with the folder of the file that imports it.
fn with_constraints(goals: impl Iterator<Item = String>) -> (Vec<Case>, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("import.pl");
    fs::write(&file, ":- use_module(library(clpfd)).").unwrap();
    (goals.map(|goal| Case { file: Some(file.clone()), goal }).collect(), folder)
}

#[test]
#[ignore = "needs swipl"]
fn constraints_in_all_their_modes() {
    let text = fs::read_to_string(in_repository("tests/cases/constraints.txt")).unwrap();
    let (cases, _folder) = with_constraints(goals_of(&text).map(String::from));
    assert!(compare(&cases, false) > 60);
}

#[test]
#[ignore = "needs swipl"]
fn random_constraint_problems() {
    let goal = |seed| {
        let problems::Problem { goals, options, .. } = problems::problem(seed);
        let (posted, list) = (goals.join(", "), problems::VARIABLES.join(", "));
        // The other options select by the domains, which the two systems may narrow differently.
        let (_, options) = options.split_once(',').unwrap();
        format!("findall([{list}], ({posted}, labeling([{options}], [{list}])), All)")
    };
    // With ^ and xor, SWI-Prolog 9.0.4 often differs from brute force, which holds tsld there.
    let goals = (0..500).map(goal).filter(|goal| !goal.contains('^') && !goal.contains("xor"));
    let (cases, _folder) = with_constraints(goals);
    assert!(compare(&cases, false) > 200);
}

#[test]
#[ignore = "needs swipl"]
fn random_tabled_programs() {
    let folder = tempfile::tempdir().unwrap();
    let case = |seed| {
        let ((text, goal), file) =
            (tabled::program(seed), folder.path().join(format!("seed{seed}.pl")));
        fs::write(&file, text).unwrap();
        Case { file: Some(file), goal }
    };
    assert_eq!(compare(&(0..500).map(case).collect::<Vec<_>>(), false), 500);
}

#[test]
#[ignore = "needs swipl and gprolog-doc"]
fn the_classic_benchmark_programs() {
    // Each includes common.pl, which times it. Ours has a clock that stands still.
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("common.pl"), "get_cpu_time(0).").unwrap();
    let mut cases = Vec::new();
    for path in files(Path::new(CLASSICS), |name| name.ends_with(".pl") && name != "common.pl") {
        let (text, file) =
            (fs::read(&path).unwrap(), folder.path().join(path.file_name().unwrap()));
        if String::from_utf8_lossy(&text).contains("benchmark(") {
            fs::write(&file, text).unwrap();
            // sdda never ends in SWI-Prolog either, if it is asked to print.
            let prints = !path.ends_with("sdda.pl");
            cases.push(Case { file: Some(file), goal: format!("once(benchmark({prints}))") });
        }
    }
    assert!(cases.len() >= 15);
    // reducer and tak_gvar rely on GNU Prolog, and have no answer in either system.
    assert_eq!(compare(&cases, false), cases.len() - 2);
}
