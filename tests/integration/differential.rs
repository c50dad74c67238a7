//! Runs the same goals in tsld and in SWI-Prolog, and wants the same answers and output.
//!
//! These need `swipl`, so they run only when asked for: `cargo test --release --test integration -- --ignored differential`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tsld::{Mode, Program, Settings};

use crate::common::{problems, random, tabled};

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

fn in_tsld(case: &Case, mode: Mode) -> Value {
    let mut settings = Settings::default();
    (settings.mode, settings.max_steps) = (mode, 1_000_000_000);
    let program = Program::from_files(case.file.as_slice());
    match program.and_then(|program| program.query(&case.goal, settings, MAX_ANSWERS)) {
        Ok(solution) => {
            let answers: Vec<_> = solution.answers.iter().map(|answer| &answer.bindings).collect();
            json!({ "answers": answers, "output": solution.output })
        }
        Err(error) => json!(error.to_string()),
    }
}

/// Compares, and gives the number of cases that have an answer.
fn compare(cases: &[Case], occurs_check: bool) -> usize {
    let expected = in_swipl(cases, occurs_check);
    let mut differences = Vec::new();
    for (case, theirs) in cases.iter().zip(&expected) {
        let ours = in_tsld(case, Mode::Lenient);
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

#[test]
#[ignore = "needs swipl"]
fn the_builtins_in_all_their_modes() {
    assert!(compare(&builtin_cases(), false) > 1000);
}

#[test]
#[ignore = "needs swipl"]
fn no_call_that_succeeds_breaks_a_signature() {
    let cases = builtin_cases();
    let succeeding =
        cases.iter().zip(in_swipl(&cases, false)).filter(|(_, it)| it["answers"] != json!([]));
    // A goal that catches an error may well be there to raise one.
    let goals = succeeding.map(|(case, _)| &case.goal).filter(|goal| !goal.contains("catch"));
    let mut settings = Settings::default();
    settings.mode = Mode::Lenient;
    let is_blamed = |goal: &&String| {
        let program = Program::from_text("goal.pl", &format!("goal :- {goal}."));
        program.is_ok_and(|program| !program.check(settings).type_errors.is_empty())
    };
    assert_eq!(goals.filter(is_blamed).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs swipl"]
fn every_name_is_provided_or_named_as_unsupported() {
    let printed = swipl("print_calls", &[]);
    assert!(printed.lines().count() > 2000);
    // Each is a program of its own, since a call that loads a file excuses every unknown name.
    let warns = |text: &str, kind: &str| {
        let findings = Program::from_text("calls.pl", text).unwrap().check(Settings::default());
        findings.messages.iter().any(|message| message.kind == kind)
    };
    assert!(warns("calls :- no_such_name(_).", "unknown_predicate"));
    let is_misread = |&(import, call): &(&str, &str)| {
        warns(call, "unknown_predicate")
            || warns(call, "unsupported") != warns(&format!("{import}\n{call}"), "unsupported")
    };
    let calls = printed.lines().filter_map(|line| line.split_once('\t'));
    assert_eq!(calls.filter(is_misread).collect::<Vec<_>>(), []);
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
    // With its occurs check on, SWI-Prolog 9.0.4 never ends on one of them.
    let seeds = (0..=1000).filter(|&seed| seed != 813);
    assert!(compare(&seeds.map(case).collect::<Vec<_>>(), true) > 400);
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
