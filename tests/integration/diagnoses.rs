//! Diagnoses of long and refused runs, and expectations in each mode.

use crate::common::Folder;

const COUNT: &str = "count(0) :- !.\ncount(N) :- M is N - 1, count(M).\n";

fn query(program: &str, args: &[&str]) -> serde_json::Value {
    Folder::with(program).json(&[&["query", "case.pl", "-q"], args].concat())
}

#[test]
fn a_recursion_that_has_ended_is_not_blamed_for_a_limit() {
    let found = &query(COUNT, &["count(100), X is 2 ** (2 ** 30)"])["diagnosis"];
    assert_eq!(found["kind"], "limit");
    assert_eq!(found["labels"][0]["message"], "the result of this goal is too large");
}

#[test]
fn a_cycle_that_a_search_enters_late_is_a_loop() {
    let program = "e(a, b).\ne(b, c).\ne(c, d).\ne(d, c).\ngo(z, _).
go(X, Seen) :- e(X, Y), \\+ member(Y, [Seen]), go(Y, [Y|Seen]).";
    let found =
        &query(program, &["go(a, [])", "--types", "lenient", "--max-steps", "4000"])["diagnosis"];
    assert_eq!(found["kind"], "loop");
    assert!(found["notes"].to_string().contains("c -> d -> c"), "{found}");
}

#[test]
fn a_run_that_is_too_long_to_record_is_diagnosed_from_its_end_or_not_at_all() {
    let program = format!(
        "{COUNT}late :- count(30000), 7 mod 2 =:= 0.\nback :- member(X, [1, 2]), X < 3, (X = 1 -> count(30000) ; count(200)), fail."
    );
    let late = &query(&program, &["late", "--max-memory", "3"])["diagnosis"];
    assert_eq!((&late["kind"], &late["line"]), (&"failed_test".into(), &3.into()));
    let back = query(&program, &["back", "--max-memory", "3"]);
    assert_eq!(
        (&back["verdict"], &back["diagnosis"]["kind"]),
        (&"false".into(), &"undecided".into())
    );
}

#[test]
fn prologs_run_is_diagnosed_too_after_a_refusal() {
    let program = "flat([], []).\nflat([H|T], F) :- is_list(H), flat(H, A), flat(T, B), append(A, B, F).\nflat([H|T], [H|F]) :- atom(H), flat(T, F).";
    let found = query(program, &["flat([a, [b, 1]], F)"]);
    assert_eq!(found["diagnosis"]["kind"], "ill_typed_call");
    assert!(found["prolog_diagnosis"]["message"].as_str().unwrap().contains("(1)"), "{found}");
}

#[test]
fn lenient_mode_is_advised_only_if_no_fix_removes_the_clash() {
    let advises = |program: &str, goal| {
        Folder::with(program).run(&["query", "case.pl", "-q", goal]).out.contains("--types lenient")
    };
    assert!(!advises(
        "rev([], []).\nrev([X|T], R) :- rev(T, S), append(S, X, R).",
        "rev([1, 2], R)"
    ));
    assert!(advises("", "X = [1, a]"));
}

#[test]
fn an_expectation_is_never_met_by_a_refusal() {
    let folder = Folder::with("keep(L, L).");
    std::fs::write(folder.0.path().join("model.pl"), "keep(L, S) :- sort(L, S).").unwrap();
    let code = |args: &[&str]| folder.run(&[&["query", "case.pl", "-q"], args].concat()).code;
    assert_eq!(code(&["X = [1, a]", "--expect", "X = [1, a]"]), 0);
    assert_eq!(code(&["X = [1, a]", "--expect", "X = [1, a]", "--types", "strict"]), 1);
    for mode in [&[][..], &["--types", "strict"]] {
        assert_eq!(code(&[&["X = [1, a]", "--expect", "false"], mode].concat()), 1);
        assert_eq!(code(&[&["keep([a, 1, a], S)", "--against", "model.pl"], mode].concat()), 1);
    }
}

#[test]
fn an_unknown_goal_does_not_meet_an_expectation() {
    for format in ["text", "json"] {
        let args = ["query", "case.pl", "-q", "nope(X)", "--expect", "false", "--format", format];
        let ran = Folder::with("p(1).").run(&args);
        assert_eq!((ran.code, ran.err.as_str()), (1, ""));
    }
}

/// The predicate and the line of the first suspect, against a model.
fn first_suspect(program: &str, model: &str, goal: &str) -> (String, u64) {
    let folder = Folder::with(program);
    std::fs::write(folder.0.path().join("model.pl"), model).unwrap();
    let found =
        &folder.json(&["query", "case.pl", "-q", goal, "--against", "model.pl"])["suspects"][0];
    (found["predicate"].as_str().unwrap().into(), found["line"].as_u64().unwrap())
}

#[test]
fn blame_goes_inside_a_helper_that_the_model_lacks() {
    let program = "total(L, S) :- add(L, 0, S).\nadd([], S, S).\nadd([X|T], A, S) :- B is A - X, add(T, B, S).";
    let model = "total([], 0).\ntotal([X|T], S) :- total(T, R), S is R + X.";
    assert_eq!(first_suspect(program, model, "total([2, 3], S)"), ("add/3".into(), 3));
}
