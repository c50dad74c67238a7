//! Programs of several files: modules, finding files, and expansion.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::common::Folder;

/// The folders in `tests/projects`, with the number of tests in each.
const SUITES: [(&str, usize); 2] = [("modules", 81), ("expansion", 29)];

fn suite(name: &str) -> String {
    format!("{}/tests/projects/{name}/tests.pl", env!("CARGO_MANIFEST_DIR"))
}

fn project(files: &[(&str, &str)]) -> Folder {
    let folder = Folder(tempfile::tempdir().unwrap());
    for (name, text) in files {
        let path = folder.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn unit(name: &str, tests: &str) -> String {
    format!(":- begin_tests({name}).\n{tests}\n:- end_tests({name}).\n")
}

/// Each test as `file name result`.
fn results(report: &Value) -> Vec<String> {
    let line =
        |test: &Value| ["file", "name", "result"].map(|it| test[it].as_str().unwrap()).join(" ");
    report["tests"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_suites_on_modules_and_expansion_pass() {
    for (name, count) in SUITES {
        let results = results(&project(&[]).json(&["test", &suite(name), "--no-suspects"]));
        let others: Vec<_> = results.iter().filter(|it| !it.ends_with(" passed")).collect();
        assert_eq!((results.len(), others), (count, Vec::new()));
    }
}

#[test]
#[ignore = "needs swipl"]
fn the_suites_on_modules_and_expansion_pass_in_swipl() {
    for (name, _) in SUITES {
        let args = ["-q", "-g", "(run_tests -> halt(0) ; halt(1))", &suite(name)];
        let done = Command::new("swipl").args(args).output().unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    }
}

const HIDING: &str = ":- module(a, [p/1]).\np(X) :- q(X).\nq(1).\nsame(a).\n";

#[test]
fn a_query_may_call_a_private_predicate_that_only_one_module_has() {
    let other = ":- module(b, []).\n:- use_module(library(clpfd)).\nsame(b).\n";
    let folder = project(&[("a.pl", HIDING), ("b.pl", other)]);
    let ask = |goal| folder.run(&["query", "a.pl", "b.pl", "-q", goal]);
    assert!(ask("maplist(q, [X])").out.contains("X = 1"));
    assert!(ask("X #= 1 + 1").out.contains("X = 2"));
    assert!(ask("b:same(X)").out.contains("X = b"));
    assert_eq!(ask("same(X)").code, 2);
}

#[test]
fn named_files_add_up_and_loaded_ones_replace() {
    let folder = project(&[("a.pl", "n(1).\n"), ("b.pl", "n(2).\n"), ("both.pl", ":- [a, b].\n")]);
    assert!(
        folder.run(&["query", "a.pl", "b.pl", "-q", "findall(N, n(N), L)"]).out.contains("[1,2]")
    );
    let ran = folder.run(&["query", "both.pl", "-q", "findall(N, n(N), L)"]);
    assert!(ran.out.contains("[2]") && ran.err.contains("multifile"), "{}{}", ran.out, ran.err);
}

#[test]
fn check_offers_the_export_or_the_import_that_is_missing() {
    for (main, wanted) in [
        (":- use_module(lib/a).\nr(X) :- q(X).\n", ", q/1"),
        (":- use_module(lib/a, []).\nr(X) :- p(X).\n", ":- use_module('lib/a', [p/1])."),
    ] {
        let report =
            project(&[("lib/a.pl", HIDING), ("main.pl", main)]).json(&["check", "main.pl"]);
        let finding = &report["findings"][0];
        assert_eq!(finding["kind"], "unknown_predicate");
        assert!(finding["fixes"].to_string().contains(wanted), "{finding}");
    }
    let qualified = [("a.pl", HIDING), ("main.pl", ":- use_module(a).\nr(X) :- a:q(X).\n")];
    assert_eq!(
        project(&qualified).json(&["check", "main.pl"])["findings"],
        Value::Array(Vec::new())
    );
}

#[test]
fn libraries_are_found_through_a_pack_and_through_the_flag() {
    let tests = ":- use_module(library(a)).\n:- use_module(extra(b)).\n".to_string()
        + &unit("u", "test(t) :- p(1), b, read_file_to_terms('data.txt', [x], []).");
    let folder = project(&[
        ("pack.pl", "name(a).\n"),
        ("prolog/a.pl", HIDING),
        ("more/b.pl", ":- module(b, [b/0]).\nb.\n"),
        ("data.txt", "x.\n"),
        ("tests/t.pl", &tests),
    ]);
    assert_eq!(
        results(&folder.json(&["test", "tests", "-p", "extra=more"])),
        ["tests/t.pl t passed"]
    );
    let ran = folder.run(&["check", "tests/t.pl"]);
    assert!(ran.code == 2 && ran.out.contains("-p extra=DIR"), "{}", ran.out);
}

#[test]
fn the_working_folder_is_readable_only_as_the_root_of_a_project() {
    let folder = project(&[("data.txt", "x.\n"), ("src/a.pl", "")]);
    let args = ["query", "src/a.pl", "-q", "read_file_to_terms('data.txt', [x], [])"];
    let succeeds =
        |home: &Path| folder.command(&args).env("HOME", home).output().unwrap().status.success();
    let elsewhere = tempfile::tempdir().unwrap();
    assert!(!succeeds(elsewhere.path()));
    fs::create_dir(folder.0.path().join(".git")).unwrap();
    assert!(succeeds(elsewhere.path()));
    assert!(cfg!(windows) || !succeeds(folder.0.path()));
}

#[test]
fn a_runner_file_loads_its_tests_from_a_predicate() {
    let tests = ":- use_module('../a').\n".to_string() + &unit("u", "test(t) :- p(1).");
    let runner = "run :- forall(member(F, ['./tests/../tests/t']), consult(F)), run_tests, halt.\n";
    for start in ["", ":- initialization(run).\n", ":- initialization(run, main).\n"] {
        let runner = format!("{runner}{start}");
        let folder = project(&[("a.pl", HIDING), ("tests/t.pl", &tests), ("run.pl", &runner)]);
        assert_eq!(results(&folder.json(&["test", "run.pl"])), ["tests/t.pl t passed"], "{start}");
    }
}

#[test]
fn loops_and_cycles_are_reported_at_their_place() {
    for (program, wanted) in [
        ("goal_expansion(g(X), g(s(X))).\np :- g(0).\n", "case.pl:2:1: error[expansion]"),
        ("term_expansion(a, b) :- repeat, fail.\na.\n", "case.pl:2:1: error[expansion]"),
        ("term_expansion(a, b) :- throw(oops).\na.\n", "raised oops"),
        (":- include(other).\n", "case.pl includes itself, through other.pl"),
        (":- use_module(library(no_such_library)).\n", "cannot find library(no_such_library)"),
    ] {
        let folder = project(&[("case.pl", program), ("other.pl", ":- include(case).\n")]);
        let ran = folder.run(&["check", "case.pl", "--format", "short", "--max-steps", "20000"]);
        assert!(ran.code == 2 && ran.out.contains(wanted), "{program}: {}", ran.out);
    }
}

#[test]
fn check_judges_what_a_term_expands_to_and_offers_no_edit_of_it() {
    let program =
        "term_expansion(size(N), (area(A) :- atom_length(N, L), lenght(A, L))).\nsize(abc).\n";
    let report = Folder::with(program).json(&["check", "case.pl"]);
    let finding = &report["findings"][0];
    assert_eq!((&finding["kind"], &finding["line"]), (&"unknown_predicate".into(), &2.into()));
    assert_eq!(finding["fixes"], Value::Array(Vec::new()));
}

#[test]
fn check_runs_a_flag_directive_whole() {
    let program = ":- O = [quoted(true)], set_prolog_flag(answer_write_options, O).\n";
    assert_eq!(
        Folder::with(program).json(&["check", "case.pl"])["findings"],
        Value::Array(Vec::new())
    );
}

#[test]
fn check_finds_a_change_to_a_static_predicate() {
    let lines = |program: &str| {
        let report = Folder::with(program).json(&["check", "case.pl"]);
        let findings = report["findings"].as_array().unwrap().iter();
        findings
            .filter(|it| it["kind"] == "not_dynamic")
            .map(|it| it["line"].to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(lines("n(1).\nreset :- retractall(n(_)).\n:- assertz(n(2)).\n"), ["2", "3"]);
    assert!(lines("reset :- retractall(n(_)).\n:- reset.\nn(1).\n").is_empty());
    assert!(lines("n(1).\nreset :- abolish(n/1), assertz(n(2)).\n").is_empty());
    assert!(lines("n(1).\nreset :- assertz(other:n(2)).\n").is_empty());
}

#[test]
fn check_and_the_types_follow_module_scope() {
    let own =
        ":- module(a, []).\nlast(1, 2).\nok(X) :- X > 0, \\+ last(X, 2).\nbad :- last(x, _).\n";
    let folder =
        project(&[("a.pl", own), ("b.pl", ":- module(b, []).\nlast(x, y).\nok :- last(x, _).\n")]);
    let report = folder.json(&["check", "a.pl", "b.pl"]);
    let places = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["file"], it["line"]));
    assert_eq!(places.collect::<Vec<_>>(), ["\"a.pl\" 4"]);
    let types = folder.run(&["types", "a.pl", "b.pl"]).out;
    assert!(types.contains(":- pred b:last("), "{types}");
    fs::write(folder.0.path().join("types.pl"), types).unwrap();
    assert!(!folder.run(&["check", "a.pl", "b.pl", "types.pl"]).out.contains("unused_signature"));
}

#[test]
fn a_runner_that_is_cut_short_is_an_error() {
    let tests =
        unit("u", "test(t) :- true.") + ":- shell(true).\n" + &unit("v", "test(t) :- fail.");
    let folder = project(&[("t.pl", &tests), ("run.pl", "run :- consult(t), run_tests.\n")]);
    let ran = folder.run(&["test", "run.pl"]);
    assert!(ran.code == 2 && ran.err.contains("cut short"), "{}", ran.err);
}

#[test]
fn a_test_needs_the_import_that_swipl_needs() {
    let tests = unit("u", "test(t) :- phrase(integer(1), `1`).");
    let result = |import: &str| {
        results(&Folder::with(format!("{import}{tests}")).json(&["test", "case.pl"]))
    };
    assert_eq!(result(""), ["case.pl t failed"]);
    assert_eq!(result(":- use_module(library(dcg/basics)).\n"), ["case.pl t passed"]);
}

#[test]
fn a_plt_file_sees_private_predicates_unless_it_imports_its_module() {
    for (import, wanted) in
        [("", "src/a.plt t passed"), (":- use_module(a).\n", "src/a.plt t failed")]
    {
        let tests = import.to_string() + &unit("a", "test(t) :- q(1).");
        let folder = project(&[("src/a.pl", HIDING), ("src/a.plt", &tests)]);
        assert_eq!(results(&folder.json(&["test", ".", "--no-suspects"])), [wanted]);
    }
}

#[test]
fn at_a_projects_root_a_test_finds_only_the_files_that_swipl_does() {
    let tests = unit("u", "test(t) :- exists_file('data.txt').");
    let folder = project(&[("tests/t.pl", &tests), ("tests/data.txt", "")]);
    let run = || results(&folder.json(&["test", "tests", "--no-suspects"]));
    assert_eq!(run(), ["tests/t.pl t passed"]);
    fs::write(folder.0.path().join("pack.pl"), "name(a).\n").unwrap();
    assert_eq!(run(), ["tests/t.pl t failed"]);
}

#[test]
fn an_expansion_may_give_negative_numbers() {
    let ran = Folder::with("term_expansion(a, b(-1, -2)).\na.\n")
        .run(&["query", "case.pl", "-q", "b(X, Y)"]);
    assert!(ran.out.starts_with("X = -1, Y = -2"), "{}{}", ran.out, ran.err);
}

#[test]
fn a_query_goes_on_without_an_expansion_that_tsld_cannot_run() {
    let ran = Folder::with("term_expansion(a, b) :- shell(true).\na.\n")
        .run(&["query", "case.pl", "-q", "a"]);
    assert!(ran.code == 0 && ran.err.contains("warning[expansion]"), "{}", ran.err);
}
