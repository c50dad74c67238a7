//! Fixes for the mistakes that people make, as `--expect` finds them.

use serde_json::Value;

use crate::common::Folder;

fn json(program: &str, words: &[&str]) -> Value {
    Folder::with(program).json(&[words, &["case.pl", "--max-steps", "3000"]].concat())
}

fn messages(reports: &[Value]) -> Vec<String> {
    let fixes = reports.iter().flat_map(|report| report["fixes"].as_array().unwrap());
    fixes.map(|fix| fix["message"].as_str().unwrap().into()).collect()
}

/// The messages of all the fixes that are offered, the first suspect's first.
fn fixes(program: &str, query: &str, expected: &str) -> Vec<String> {
    messages(
        json(program, &["query", "-q", query, "--expect", expected])["suspects"]
            .as_array()
            .unwrap(),
    )
}

#[track_caller]
fn assert_first_fix(program: &str, query: &str, expected: &str, parts: &[&str]) {
    let fixes = fixes(program, query, expected);
    assert!(
        fixes.first().is_some_and(|fix| parts.iter().all(|part| fix.contains(part))),
        "{fixes:#?}"
    );
}

#[test]
fn check_a_diagnosis_and_an_expectation_word_one_fix_alike() {
    let program = "size([], 0).\nsize([_, T], N) :- size(T, M), N is M + 1.";
    let query = "size([a,b,c], N)";
    let checked = messages(json(program, &["check"])["findings"].as_array().unwrap());
    let plain = messages(&[json(program, &["query", "-q", query])["diagnosis"].clone()]);
    assert!(
        checked[0].ends_with("write `[_|T]`") && plain[0].starts_with(&checked[0]),
        "{checked:?} {plain:?}"
    );
    assert_eq!(fixes(program, query, "N = 3")[0], plain[0]);
}

#[test]
fn one_edit_is_made_in_several_places() {
    let program = "last_of([x], x).\nlast_of([_|rest], x) :- last_of(rest, x).";
    assert_first_fix(program, "last_of([1,2], L)", "L = 2", &["capital letter", "likewise"]);
}

#[test]
fn two_edits_are_made_in_one_clause() {
    let program = "down(0, []).\ndown(N, [N|T]) :- N < 0, M is N - 1, count_down(M, T).";
    assert_first_fix(
        program,
        "down(2, L)",
        "L = [2,1]",
        &["`down` in place of `count_down`", "in place of `<`"],
    );
}

#[test]
fn two_base_cases_are_added() {
    let program = "sizes([L|Ls], [N|Ns]) :- size(L, N), sizes(Ls, Ns).\nsize([_|T], N) :- size(T, M), N is M + 1.";
    assert_first_fix(program, "sizes([[a]], Ns)", "Ns = [1]", &["sizes([], [])", "size([], 0)"]);
}

#[test]
fn a_result_gets_an_accumulator() {
    let program = "total([], _).\ntotal([X|Xs], T) :- More is T + X, total(Xs, More).";
    assert_first_fix(program, "total([2,5], T)", "T = 7", &["start it as `0`"]);
}

#[test]
fn a_test_in_a_helper_waits_for_its_values() {
    let program = "hue(red).\nhue(blue).\napart(A, B) :- A \\== B.\ntwo(A, B) :- apart(A, B), hue(A), hue(B).";
    let expected = "A = red, B = blue ; A = blue, B = red";
    assert_first_fix(
        program,
        "two(A, B)",
        expected,
        &["`apart(A, B)` only tests", "after `hue(B)`"],
    );
}

#[test]
fn a_missing_inequality_comes_before_edits_that_only_break_the_rule() {
    let program =
        "in(ann, a1).\nin(bo, a1).\nmate(X, Y) :- in(X, C), in(Y, C).\nboth(X, Y) :- mate(X, Y).";
    let fixes = fixes(program, "mate(ann, ann)", "false");
    assert!(fixes[0].ends_with("add `X \\= Y`"), "{fixes:#?}");
    assert!(
        fixes.iter().all(|fix| !fix.contains("`both`") && !fix.contains("negate `in(X")),
        "{fixes:#?}"
    );
}

#[test]
fn a_fact_is_not_turned_into_a_wildcard() {
    let fixes = fixes("likes(ann, tea).\nlikes(bo, tea).", "likes(ann, milk)", "true");
    assert!(!fixes.is_empty() && fixes.iter().all(|fix| !fix.contains("`_`")), "{fixes:#?}");
}
