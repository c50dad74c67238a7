//! How fixes are judged on generated calls, with a model and without.

use serde_json::{Value, json};

use crate::common::Folder;

fn first_fix(report: &Value) -> &Value {
    let suspects = report["suspects"].as_array().unwrap();
    suspects
        .iter()
        .find_map(|suspect| suspect["fixes"].get(0))
        .unwrap_or_else(|| panic!("{report}"))
}

fn with_model(program: &str, model: &str) -> Folder {
    let folder = Folder::with(program);
    std::fs::write(folder.0.path().join("model.pl"), model).unwrap();
    folder
}

#[test]
fn a_fix_without_a_flaw_or_a_rival_leads_the_text() {
    let folder = Folder::with(
        "len([], 0).\nlen([_|T], N) :- N is M + 1, len(T, M).\n:- begin_tests(len).
test(none, N == 0) :- len([], N).\ntest(three, N == 3) :- len([a,b,c], N).\n:- end_tests(len).\n",
    );
    let one = folder.json(&["query", "case.pl", "-q", "len([a,b,c], N)", "--expect", "N = 3"]);
    assert_eq!(first_fix(&one)["confidence"], "low", "one example is too little: {one}");
    let args = ["test", "case.pl"];
    let report = folder.json(&args);
    assert_eq!(first_fix(&report)["confidence"], "high", "{report}");
    assert!(first_fix(&report)["evidence"].as_str().unwrap().contains("generated calls"));
    assert!(folder.run(&args).out.contains("\nfix: "));
}

#[test]
fn rival_fixes_have_low_confidence_and_a_call_that_separates_them() {
    let folder = Folder::with("f(X, Y, Z) :- Z is X - Y.\n");
    let args = ["query", "case.pl", "-q", "f(2, 2, Z)", "--expect", "Z = 4"];
    let report = folder.json(&args);
    assert_eq!(first_fix(&report)["confidence"], "low");
    let choices = &report["disagreement"]["choices"];
    assert!(choices[1].is_object() && choices[0]["answers"] != choices[1]["answers"], "{report}");
    let text = folder.run(&args).out;
    assert!(text.contains("possible fix: ") && !text.contains("\nfix: "), "{text}");
}

#[test]
fn a_model_picks_among_rival_fixes() {
    for operator in ["+", "*"] {
        let folder = with_model(
            "f(X, Y, Z) :- Z is X - Y.\n",
            &format!("f(A, B, C) :- C is B {operator} A.\n"),
        );
        let report =
            folder.json(&["query", "case.pl", "-q", "f(2, 2, Z)", "--against", "model.pl"]);
        let fix = first_fix(&report);
        assert_eq!(
            (&fix["confidence"], fix["edits"][0]["text"].as_str().unwrap().trim()),
            (&json!("high"), operator)
        );
    }
}

#[test]
fn against_reports_a_difference_that_the_query_does_not_show() {
    let folder = with_model("adult(Age) :- Age > 18.\n", "adult(Age) :- Age >= 18.\n");
    let args = ["query", "case.pl", "-q", "adult(30)", "--against", "model.pl"];
    let report = folder.json(&args);
    assert_eq!(report["expectation"]["met"], true);
    assert_eq!(report["generated"]["differences"][0]["goal"], "adult(18)");
    assert_eq!(first_fix(&report)["confidence"], "high");
    assert_eq!(folder.run(&args).code, 0);
}

#[test]
fn blame_goes_to_a_helper_that_the_model_lacks() {
    let program = "d([], []).\nd([X|Xs], [X|Ys]) :- del(X, Xs, Zs), d(Zs, Ys).\ndel(_, [], []).\n\
                   del(X, [X|T], T).\ndel(X, [Y|T], [Y|R]) :- X \\= Y, del(X, T, R).\n";
    let folder = with_model(program, "d(L, S) :- list_to_set(L, S).\n");
    let report = folder.json(&["query", "case.pl", "-q", "d([a,a,a], S)", "--against", "model.pl"]);
    assert_eq!(
        (&report["suspects"][0]["line"], &first_fix(&report)["confidence"]),
        (&json!(4), &json!("high"))
    );
}

#[test]
fn the_fix_of_a_syntax_error_says_that_nothing_was_run() {
    let report = Folder::with("p(X) :- q(X) q(X).\nq(1).\n").json(&["check", "case.pl"]);
    let evidence = report["findings"][0]["fixes"][0]["evidence"].as_str().unwrap();
    assert!(evidence.ends_with("no query was run"), "{evidence}");
}
