//! `tsld compare`.

use serde_json::{Value, json};

use crate::common::Folder;

const DEDUP: &str = "dedup(L, S) :- list_to_set(L, S).\n";
const FACTORIAL: &str = "f(0, 1).\nf(N, F) :- N > 0, N < 20, M is N - 1, f(M, G), F is N * G.\n";

fn folder(program: &str, model: &str) -> Folder {
    let folder = Folder::with(program);
    std::fs::write(folder.0.path().join("model.pl"), model).unwrap();
    folder
}

/// The exit code and the JSON, without the search for suspects.
fn compare(program: &str, model: &str, flags: &[&str]) -> (i32, Value) {
    let fixed =
        ["compare", "case.pl", "--against", "model.pl", "--no-suspects", "--format", "json"];
    let ran = folder(program, model).run(&[&fixed, flags].concat());
    (ran.code, serde_json::from_str(&ran.out).unwrap_or(json!({"error": ran.err})))
}

fn first(program: &str, model: &str, flags: &[&str]) -> Value {
    let (code, report) = compare(program, model, flags);
    assert_eq!((code, &report["same"]), (1, &json!(false)), "{report}");
    report["differences"][0].clone()
}

#[test]
fn the_smallest_difference_says_how_it_is_unlike_the_samples() {
    let keeps_last = "dedup([], []).\ndedup([H|T], R) :- memberchk(H, T), !, dedup(T, R).\ndedup([H|T], [H|R]) :- dedup(T, R).\n";
    let found = first(keeps_last, DEDUP, &["-q", "dedup([a,b,c], S)"]);
    assert_eq!(found["goal"], "dedup([a,b,a], S)");
    assert_eq!((&found["expected"], &found["got"]), (&json!("S = [a,b]"), &json!("S = [b,a]")));
    assert_eq!(
        found["unlike_samples"],
        json!(["argument 1 is not sorted", "argument 1 repeats an element"])
    );
}

#[test]
fn a_difference_that_only_a_long_input_shows_is_shrunk() {
    let program = "n(L, N) :- length(L, M), N is min(M, 9).\n";
    let found = first(program, "n(L, N) :- length(L, N).\n", &["-q", "n([b,a,b], N)"]);
    assert_eq!(found["goal"], "n([a,a,a,a,a,a,a,a,a,a], N)");
}

#[test]
fn constants_and_their_neighbours_are_tried() {
    let found = first("big(N) :- N > 5000.\n", "big(N) :- N >= 5000.\n", &["-q", "big(7)"]);
    assert_eq!((&found["goal"], &found["kind"]), (&json!("big(5000)"), &json!("missing_answer")));
}

#[test]
fn samples_come_from_mode_lines_tests_and_types() {
    let size = |extra| {
        format!("size(nil, 0).\nsize(t(L,R), N) :- size(L, A), size(R, B), N is A + {extra} + 1.\n")
    };
    let tests = ":- begin_tests(u).\ntest(t, N == 0) :- T = nil, size(T, N).\n:- end_tests(u).\n";
    for hint in ["%! size(+Tree, -N) is det.\n", tests, ""] {
        let found = first(&size("B * 0"), &(size("B") + hint), &[]);
        assert!(
            found["goal"].as_str().unwrap().starts_with("size(t(nil,t(nil,nil)), "),
            "{hint}: {found}"
        );
    }
}

#[test]
fn a_condition_makes_inputs_and_narrows_them() {
    let (program, model) = ("a(N, N).\n", "a(N, A) :- A is abs(N).\n");
    assert_eq!(compare(program, model, &["-q", "a(N, A)", "--where", "N >= 0"]).0, 0);
    assert_eq!(first(program, model, &["-q", "a(N, A)", "--where", "N < -1"])["goal"], "a(-2, A)");
    assert_eq!(compare(program, model, &["-q", "a(1, A)", "--where", "N > 0"]).0, 2);
}

#[test]
fn answers_are_compared_as_asked() {
    let (program, model) = ("p(_, a).\np(_, b).\np(_, b).\n", "p(_, b).\np(_, a).\n");
    let flags = |how| ["-q", "p(1, X)", "--answers-as", how];
    assert_eq!(first(program, model, &flags("bag"))["kind"], "repeated_answer");
    assert_eq!(compare(program, model, &flags("set")).0, 0);
    assert_eq!(first(program, model, &flags("first"))["kind"], "wrong_answer");
}

#[test]
fn a_missing_predicate_differs_unless_it_is_mapped() {
    let (program, model) = ("next(N, M) :- M is N + 1.\n", "last(N, M) :- M is 1 + N.\n");
    assert_eq!(first(program, model, &["-q", "last(1, M)"])["kind"], "missing_predicate");
    for sample in ["last(1, M)", "next(1, M)"] {
        assert_eq!(compare(program, model, &["-q", sample, "--map", "next=last"]).0, 0);
    }
}

#[test]
fn a_loop_differs_but_a_slow_run_does_not() {
    let flags = ["-q", "f(3, F)", "--max-steps", "3000"];
    let found = first("f(0, 1).\nf(N, F) :- M is N - 1, f(M, G), F is N * G.\n", FACTORIAL, &flags);
    assert_eq!((&found["goal"], &found["kind"]), (&json!("f(0, F)"), &json!("loop")));

    let slow = "f(N, F) :- (N =:= 15 -> wait(9000) ; true), g(N, F).\nwait(0) :- !.\nwait(N) :- M is N - 1, wait(M).\n";
    let (code, report) =
        compare(&format!("{slow}{}", FACTORIAL.replace("f(", "g(")), FACTORIAL, &flags);
    assert_eq!((code, &report["predicates"][0]["undecided"]), (0, &json!(1)), "{report}");
}

#[test]
fn nothing_is_called_the_same_when_nothing_could_be_tried() {
    let sample = ["-q", "p(1, X)"];
    for (program, model) in [
        ("p(_, 1).\n", "p(_, _) :- throw(no).\n"),
        ("p(_, 1).\n", "p(_, X) :- random_between(1, 9, X).\n"),
        ("p(_, _) :- thread_create(true, _, []).\n", "p(_, 1).\n"),
    ] {
        let (code, report) = compare(program, model, &sample);
        assert_eq!(
            (code, &report["same"], &report["tried"]),
            (2, &json!(false), &json!(0)),
            "{report}"
        );
        assert_eq!(report["differences"], json!([]));
    }
}

#[test]
fn each_call_starts_from_the_program_as_loaded() {
    let counts =
        ":- dynamic seen/1.\np(N, C) :- assertz(seen(N)), aggregate_all(count, seen(_), C).\n";
    assert_eq!(compare(counts, "p(_, 1).\n", &["-q", "p(1, C)"]).0, 0);
}
