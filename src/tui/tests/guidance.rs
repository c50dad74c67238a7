//! What the screen tells a user who has read no manual.

use super::*;

const QUERY: &str = "backwards([1,2,3], Result)";

#[test]
fn no_clause_is_blamed_before_a_wrong_step_shows() {
    let mut user = debugging(BACKWARDS, QUERY);
    for _ in 0..7 {
        user.press("n").sees("0 wrong").misses("blamed");
    }
    user.press("c c").sees("blamed so far");
    // The doomed branch is all wrong, which counts once it is opened.
    let mut user = debugging("p(1).\nq(1).\n", "p(0), q(a)");
    user.press("c").misses("blamed").press("Enter").sees("blamed in this tree");
}

#[test]
fn a_refusal_is_noted_and_the_diagnosis_does_not_repeat_it() {
    let mut user = debugging(BACKWARDS, QUERY);
    user.press("c").sees("strict mode refused").is_at("(append) ! wrong");
    user.press("c").sees("No answer: the query is false. Press w");
    user.misses("Enter shows").press("w").misses("Press w");
    user.resize(80, 60).sees("Prolog would take this step").misses("strict mode refused");
    user.press("i").sees("strict mode refused");
}

#[test]
fn a_run_that_ends_by_failing_rests_on_its_last_answer() {
    let mut user = debugging("p(1).\np(2).\np(3).\n", "p(X), X < 3");
    user.press("c").is_at("✓ X = 2").sees("The search is over: 2 answers.").sees("step 6 ");
    user.press("p n n").is_at("✗ false");
    user.press("0 a a a").is_at("✗ false").sees("No more answers.").sees("step 6 ");
    debugging(EXAMPLE_2, "q(X)").press("c").is_at("✓ X = a");
}

#[test]
fn the_header_keeps_the_name_and_the_query_and_its_height() {
    let top = |user: &User| user.screen().lines().position(|line| line.contains("Derivation"));
    for width in [60, 100, 104] {
        let mut user = debugging(BACKWARDS, QUERY);
        let before = top(user.resize(width, 24));
        user.press("c c").sees(&format!("test.pl  ?- {QUERY}.")).sees("4 false · 2 wrong   false");
        assert_eq!(top(&user), before);
    }
}

#[test]
fn the_end_of_a_list_is_named_or_left_unmarked() {
    let mut user = debugging(BACKWARDS, QUERY);
    assert_eq!(user.press("n").marked_in_header(), "[1,2,3]");
    assert_eq!(user.press("c c Esc").sees("[] is not [X").marked_in_header(), "");
    let mut user = debugging("p([_|T]) :- _ is T + 1.\n", "p([1])");
    user.press("c").sees("list's end, query").press("w").sees("the end of a list ◂");
}

#[test]
fn a_small_window_turns_to_the_diagnosis() {
    let mut user = debugging(BACKWARDS, QUERY);
    user.resize(40, 12).press("w").sees("append/3 needs a list").press("Esc").sees("Derivation");
}

#[test]
fn a_key_that_runs_starts_the_query_on_offer() {
    User::new(launch(Vec::new(), "")).press("n").sees("?- r(X).").sees("step 1 ");
    debugging(BACKWARDS, "").sees("Pick a query").press("Enter w").sees("append/3 needs a list");
}

#[test]
fn hints_fit_what_the_tree_holds() {
    let mut user = debugging(REVERSE, "nrev([1], R)");
    user.press("c w").sees("H hunts down").misses("wrong steps");
    user.press("F").misses("None shows").press("F").sees("None shows so far.");
    user.press("F /").write("app").press("Enter").sees("N finds the next");
}

#[test]
fn a_test_that_cannot_run_is_listed_with_its_reason() {
    let program = "p.\n:- begin_tests(u).\ntest(a) :- thread_create(p, _, []).\n:- end_tests(u).\n";
    let mut user = debugging(program, "p");
    user.press("T").sees("1 cannot run").sees("thread_create/3 is unsupported");
    user.press("Esc X").sees("No test fails, but not all can run");
}
