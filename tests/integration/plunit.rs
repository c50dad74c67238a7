//! `tsld test` and `--expect` from the command line, and their results beside plunit's.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::{Folder, parallel};

const DOUBLE: &str = "double(X, Y) :- Y is X + 2.\n";
const TESTS: &str = "pending :- current_prolog_flag(argv, ['--all'|_]).
:- begin_tests(double).
test(two, Y == 4) :- double(2, Y).
test('<three>', [condition(pending), Y == 6]) :- double(3, Y).
:- end_tests(double).
";

fn exercise() -> Folder {
    let folder = Folder::with(DOUBLE);
    fs::write(folder.0.path().join("case_tests.plt"), TESTS).unwrap();
    folder
}

#[test]
fn tests_are_found_beside_the_program_and_see_argv() {
    let folder = exercise();
    for files in [&["case.pl"][..], &["case_tests.plt"], &["case.pl", "case_tests.plt"]] {
        let json = folder.json(&[&["test"], files].concat());
        assert_eq!([&json["passed"], &json["failed"], &json["skipped"]], [1, 0, 1]);
    }
    assert_eq!(folder.run(&["test", "case.pl"]).code, 0);
    assert_eq!(folder.run(&["test", "case.pl", "--", "--all"]).code, 1);
}

#[test]
fn only_a_file_that_is_named_as_tests_are_is_spared_by_the_search() {
    let folder = Folder::with("other(1).");
    let text = format!("{DOUBLE}{TESTS}").replace("condition(pending), ", "");
    for (name, is_edited) in [("shortest.pl", true), ("test_double.pl", false)] {
        fs::write(folder.0.path().join(name), &text).unwrap();
        let json = folder.json(&["test", "case.pl", name]);
        assert_eq!(json["suspects"][0]["file"] == name, is_edited, "{json:#}");
    }
}

#[test]
fn short_and_junit_give_each_failure_its_place() {
    let run = |format| exercise().run(&["test", "case.pl", "--format", format, "--", "--all"]).out;
    let short = run("short");
    let lines: Vec<_> = short.lines().collect();
    assert!(
        lines[0].starts_with("case_tests.plt:4:1: test double:<three>: wrong answer"),
        "{short}"
    );
    assert!(lines[1].starts_with("case.pl:1:"), "{short}");
    let junit = run("junit");
    assert!(junit.contains(r#"failures="1""#) && junit.contains("&lt;three&gt;"), "{junit}");
}

#[test]
fn an_error_in_loading_or_no_test_is_exit_2() {
    let broken = Folder::with(format!("oops(.\n{DOUBLE}{TESTS}"));
    assert_eq!(broken.json(&["test", "case.pl"])["passed"], 1);
    assert_eq!(broken.run(&["test", "case.pl"]).code, 2);
    assert_eq!(Folder::with(DOUBLE).run(&["test", "case.pl"]).code, 2);
    assert_eq!(exercise().run(&["test", "case.pl", "--only", "triple"]).code, 2);
}

#[test]
fn a_query_exits_by_whether_its_answers_are_those_expected() {
    let folder = Folder::with(DOUBLE);
    fs::write(folder.0.path().join("model.pl"), "double(X, Y) :- Y is X * 2.").unwrap();
    let code = |goal, flag, value| folder.run(&["query", "case.pl", "-q", goal, flag, value]).code;
    assert_eq!(code("double(3, 6)", "--expect", "false"), 0);
    assert_eq!(code("double(3, Y)", "--expect", "Y = 6"), 1);
    assert_eq!(code("double(3, Y)", "--expect", "Y = "), 2);
    assert_eq!(code("double(2, Y)", "--against", "model.pl"), 0);
    assert_eq!(code("double(3, Y)", "--against", "model.pl"), 1);
}

const CASES: [&str; 2] =
    [include_str!("../cases/plunit.pl"), include_str!("../cases/plunit_9_2.pl")];

#[test]
fn each_test_has_the_result_that_its_name_says() {
    for text in CASES {
        let json = Folder::with(text).json(&["test", "case.pl", "--no-suspects"]);
        let tests = json["tests"].as_array().unwrap();
        assert_eq!(tests.len(), text.matches("\ntest(").count());
        for test in tests {
            let result = &test["result"].as_str().unwrap()[..4];
            let word = if test["choice_point"] == true { "open" } else { result };
            assert!(test["name"].as_str().unwrap().starts_with(word), "{test:#}");
        }
        assert_eq!(json["cannot_run"], 0);
    }
}

#[test]
fn run_tests_as_a_goal_fails_the_same_tests() {
    for text in CASES {
        let args = ["query", "case.pl", "-q", "\\+ run_tests", "--types", "off"];
        let ran = Folder::with(text).run(&args);
        let printed = ran.err + &ran.out;
        let reported = printed.lines().filter_map(|line| line.strip_prefix("test "));
        let failed: Vec<_> = reported.filter_map(|line| line.split([':', ',']).nth(1)).collect();
        let all = text.split("\ntest(").filter_map(|test| test.split([',', ')']).next());
        assert_eq!(failed, all.filter(|name| name.starts_with("fail_")).collect::<Vec<_>>());
    }
}

#[test]
fn what_plunit_rejects_is_an_error_and_the_other_tests_run() {
    let rejected = [
        "test(a, X < 1) :- X = 0.",
        "test(a, [fail, true]) :- true.",
        "test(a, [fail, throws(_)]) :- fail.",
        "test(a, false) :- fail.",
        "test(a, [nondet|_]) :- true.",
        "test(a, blocked(_)) :- true.",
        "test(a, setup(_)) :- true.",
        "test(a, timeout(soon)) :- true.",
        "test(a, sto(any)) :- true.",
        "test(a, all(X < [1])) :- X = 0.",
        "test(f(x)) :- true.",
        "test(a).",
        ":- begin_tests(v, setup(true)).\ntest(a) :- true.\n:- end_tests(v).",
    ];
    let text =
        format!(":- begin_tests(u).\n{}\ntest(b) :- true.\n:- end_tests(u).", rejected.join("\n"));
    let json = Folder::with(text).json(&["test", "case.pl"]);
    assert_eq!(json["errors"].as_array().unwrap().len(), rejected.len());
    assert_eq!(json["tests"].as_array().unwrap().len(), 1);
}

#[test]
fn a_unit_replaces_an_earlier_one_of_its_name() {
    let unit = |test| format!(":- begin_tests(u).\ntest({test}) :- true.\n:- end_tests(u).\n");
    let folder = Folder::with(unit("first") + &unit("second"));
    let ran = folder.run(&["test", "case.pl"]);
    assert!(ran.err.contains("discarded") && !ran.out.contains("first"), "{}", ran.out);
    assert!(ran.out.contains("u:second"), "{}", ran.out);
}

#[test]
fn expected_answers_are_compared_with_their_like() {
    let folder = Folder::with("p(0, z).\np(1, a).\np(2, b).\nd(X, Y) :- dif(X, a), dif(X, Y).");
    let expect = |goal, answers| {
        folder.json(&["query", "case.pl", "-q", goal, "--expect", answers])["expectation"].clone()
    };
    assert_eq!(expect("d(X, Y)", "dif(Y, X), dif(a, X)")["met"], true);
    assert_eq!(expect("d(X, Y)", "dif(Y, X), dif(a, Y)")["met"], false);
    let differing = expect("p(N, A)", "N = 2, A = c ; N = 1, A = a");
    assert_eq!(differing["expected"], "N = 1, A = a ; N = 2, A = c");
    assert_eq!(differing["got"], "N = 1, A = a ; N = 2, A = b ; N = 0, A = z");
}

/// Prints each test's line and result, from what plunit has recorded once it has run.
const REPORT: &str = "ignore(run_tests),
    forall(plunit:passed(_, _, L, Det, _), (Det == true -> format('~n~w passed~n', [L]) ; format('~n~w open~n', [L]))),
    forall((plunit:failed(_, _, L, _) ; plunit:failed_assertion(_, _, L, _, _, _, _)), format('~n~w failed~n', [L]))";

/// The result of each test that ran, by its line.
type Results = BTreeMap<u64, String>;

fn in_swipl(file: &Path) -> Results {
    let goal = format!("set_test_options([cleanup(false)]), {REPORT}");
    let printed =
        Command::new("swipl").args(["-g", &goal, "-t", "halt"]).arg(file).output().unwrap();
    let result = |line: &str| {
        line.split_once(' ').and_then(|(at, word)| Some((at.parse().ok()?, word.into())))
    };
    String::from_utf8_lossy(&printed.stdout).lines().filter_map(result).collect()
}

fn in_tsld(folder: &Folder) -> Results {
    let json = folder.json(&["test", "case.pl", "--no-suspects"]);
    let ran = json["tests"].as_array().unwrap().iter().filter(|test| test["result"] != "skipped");
    let result = |test: &serde_json::Value| {
        let word =
            if test["choice_point"] == true { "open" } else { test["result"].as_str().unwrap() };
        (test["line"].as_u64().unwrap(), word.into())
    };
    ran.map(result).collect()
}

#[test]
#[ignore = "needs swipl"]
fn results_and_choice_points_are_plunits() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let programs =
        fs::read_dir(root.join("benches/mistakes/tuning")).unwrap().map(|it| it.unwrap().path());
    parallel::map(programs.chain([root.join("tests/cases/plunit.pl")]), |path| {
        let text = fs::read_to_string(&path).unwrap();
        // Without its options, a test shows whether it leaves a choice point.
        let strip = |line: &str| match (line.split_once(", "), line.split_once(") :- ")) {
            (Some((name, _)), Some((head, body)))
                if line.starts_with("test(") && name.len() < head.len() =>
            {
                format!("{name}) :- {body}\n")
            }
            _ => format!("{line}\n"),
        };
        let bare = text.lines().map(strip).collect();
        // Whether labelling leaves one depends on how much was propagated.
        let labels = text.contains("label(");
        for text in [text, bare].into_iter().take(if labels { 1 } else { 2 }) {
            let folder = Folder::with(&text);
            let mut wanted = in_swipl(&folder.0.path().join("case.pl"));
            let is_nondet =
                |line: &str| line.split_once(", ").is_some_and(|it| it.1.contains("nondet"));
            for (at, _) in (1..).zip(text.lines()).filter(|(_, line)| is_nondet(line)) {
                wanted.entry(at).and_modify(|word| *word = word.replace("open", "passed"));
            }
            assert!(!wanted.is_empty(), "{}", path.display());
            assert_eq!(in_tsld(&folder), wanted, "{}", path.display());
        }
    });
}
