//! Finding a wrong answer: tests, expectations, suspects, the hunt, and fixes.

use std::fs;

use super::*;

const SUM: &str = "\
total([], 0).
total([X|Xs], T) :- total(Xs, R), add(X, R, T).
add(A, B, C) :- C is A - B.
";
const MERGE_SORT: &str = include_str!("../../../tests/cases/merge_sort.pl");
const TESTS: &str = "\
:- begin_tests(sums).
test(none, T == 0) :- total([], T).
test(two, T == 5) :- total([2,3], T).
test(three, T == 9) :- total([2,3,4], T).
:- end_tests(sums).
";

#[test]
fn the_hunt_ends_at_the_clause_that_is_wrong_and_a_reply_can_be_taken_back() {
    let mut user = debugging(SUM, "total([2,3], T)");
    user.press("H").sees("This answer is wrong: T = -1").press("Enter").sees("question 1");
    user.write("s").sees("question 2").write("u").sees("question 1").press("Esc H Enter");
    for _ in 0..8 {
        let screen = user.screen();
        let Some(given) = screen.lines().find(|line| line.starts_with("┃gives")) else { break };
        user.write(if given.contains("-1") { "n" } else { "y" });
    }
    user.sees("Found after").sees("line 3").is_at("add(2, 3, T)");
    user.press("H End Enter").sees("under suspicion");
}

#[test]
fn a_hunt_from_the_wrong_part_of_an_answer_asks_first_about_its_maker() {
    let program = format!("{SUM}both(A-B) :- total([1], A), total([4,3], C), total([C], B).\n");
    debugging(&program, "both(P)").press("c y Right H").sees("call    add(1, 0, ");
}

#[test]
fn a_model_program_answers_the_questions() {
    let against = source(&SUM.replace("A - B", "A + B"));
    let mut user = User::new(Launch { against, ..launch(source(SUM), "total([2,3], T)") });
    user.sees("Not as expected")
        .press("H Enter")
        .sees("the other program answered")
        .is_at("add(2, 3, T)");
}

#[test]
fn an_expectation_gives_suspects_whose_fix_is_applied_in_memory_and_undone() {
    let mut user = debugging(SUM, "total([2,3], T)");
    user.press("c x").write("T = 5").press("Enter").sees("Not as expected").sees("add/3");
    user.press("A")
        .sees("Apply this fix?")
        .sees("+ add(A, B, C) :- C is A + B.")
        .press("Esc")
        .sees("T = -1");
    user.press("A Enter").sees("as expected").sees("✓ T = 5").press("U").sees("✓ T = -1");
    let expect = vec!["T = -1".into()];
    User::new(Launch { expect, ..launch(source(SUM), "total([2,3], T)") })
        .sees("The answers are as expected.");
    debugging("n(1).\nn(2).\n", "n(X)")
        .press("x")
        .write("X = 2 ; X = 1")
        .press("Enter")
        .sees("are as expected");
}

#[test]
fn tests_run_again_on_a_save_and_a_fix_never_overwrites_a_change() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sum.pl");
    fs::write(&path, SUM).unwrap();
    fs::write(folder.path().join("sum.plt"), TESTS).unwrap();
    let mut user = User::new(launch(vec![Input::File(path.clone())], ""));
    user.press("Up Enter").sees("2 failed, 1 passed").sees("sums:two").press("Enter").is_at("add(");
    user.sees("expected 5, got -1").press("X A Enter").sees("3 passed").sees("T = 5");
    assert_eq!(fs::read_to_string(&path).unwrap(), SUM.replace("A - B", "A + B"));
    user.press("U").sees("2 failed");
    assert_eq!(fs::read_to_string(&path).unwrap(), SUM);

    user.press("A");
    fs::write(&path, format!("{SUM}% mine\n")).unwrap();
    user.app.handle(event(Key::Plain(KeyCode::Enter)));
    user.draw();
    user.sees("Not applied");
    assert!(fs::read_to_string(&path).unwrap().ends_with("A - B.\n% mine\n"));
}

#[test]
fn a_diagnosis_offers_the_fix_that_was_tried() {
    let mut user = debugging(BACKWARDS, "backwards([1,2,3], Result)");
    user.press("w").sees("A apply fix").press("A Enter").sees("Result = [3, 2, 1]");
}

#[test]
fn a_query_with_answers_gets_its_remarks() {
    debugging("p(1).\np(X) :- q(X).\nq(1).\n", "p(X)").press("c w").sees("┌ Why").sees("X = 1");
    debugging(REVERSE, "nrev([1], R)").press("c w").sees("H hunts down");
}

#[test]
fn the_hunts_end_quotes_as_much_of_the_clause_as_fits() {
    let mut user = debugging(MERGE_SORT, "merge_sort([3,1,2], S)");
    user.press("a H Enter").write("n").write("y").write("n").write("y").sees("The hunt's end");
    user.sees("line 8  combine([X|Xs], [Y|Ys], [X|Zs])");
}

#[test]
fn the_clause_that_a_hunt_found_leads_the_suspects_whichever_came_first() {
    let hunt = |user: &mut User| {
        user.press("H Enter").write("n").write("y").write("n").write("y").sees("Found after");
    };
    let mut user = debugging(MERGE_SORT, "merge_sort([3,1,2], S)");
    hunt(user.press("a"));
    user.press("x").write("S = [1,2,3]").press("Enter").sees("1 line 8").sees("the hunt found");

    // Generated calls show little here, since only lists of three elements have an answer.
    let mut user = debugging(MERGE_SORT, "merge_sort([3,1,2], [A,B,C])");
    user.press("a x").write("A = 1, B = 2, C = 3").press("Enter").sees("cannot tell them apart");
    hunt(user.press("Esc"));
    user.press("X").sees("1 line 8").sees("the hunt found").misses("cannot tell");
}

#[test]
fn the_goals_outside_a_slice_are_marked_as_struck() {
    let program = "p(X) :-\n    between(1, 4, X),\n    X > 0,\n    X < 9,\n    X > 4.\n";
    let mut user = debugging(program, "p(X)");
    user.press("w").sees("2 goals cannot hold together");
    let screen = user.screen();
    let is_struck =
        |goal| screen.lines().any(|line| line.contains(goal) && line.contains("◂ struck"));
    assert_eq!(["between(1", "X > 0", "X < 9", "X > 4"].map(is_struck), [false, true, true, false]);
}

#[test]
fn a_question_shows_its_last_argument_however_long_the_first_is() {
    let program = "p(N) :- numlist(1, 200, L), size(L, N).\nsize(L, wrong(N)) :- length(L, N).";
    debugging(program, "p(N)").press("H Enter").sees("question 1").sees("], wrong(200))");
}

#[test]
fn an_expectation_of_an_unknown_goal_is_not_met() {
    let mut user = debugging("p(1).", "nope(X)");
    user.press("c x").write("false").press("Enter").sees("Not as expected");
}

#[test]
fn grammar_rules_are_named_as_they_are_written() {
    let program = "s --> [a], t.\nt --> [b].";
    let against = source(&program.replace("[b]", "[c]"));
    let mut user = User::new(Launch { against, ..launch(source(program), "s([a|T], [])") });
    user.sees("Not as expected").press("H Enter").sees("of t//0");
}

#[test]
fn an_answer_decides_between_rival_fixes_and_is_saved_as_a_test() {
    let folder = tempfile::tempdir().unwrap();
    let [program, taken, saved] = ["f.pl", "f.plt", "f_tests.plt"].map(|it| folder.path().join(it));
    fs::write(&program, "f(X, Y, Z) :- Z is X - Y.\n").unwrap();
    let mut user = User::new(launch(vec![Input::File(program)], "f(2, 2, Z)"));
    user.press("c x").write("Z = 4").press("Enter").sees("Which result of `f(0, 0, Z)` is right?");
    fs::write(&taken, "% mine\n").unwrap();
    user.press("Down Down Enter").misses("`f(0, 0, Z)`").misses("X + Y");
    user.press("End").sees("Save your 1 answer").press("Enter").sees("Wrote 1 test");
    assert_eq!(fs::read_to_string(taken).unwrap(), "% mine\n");
    let tests = fs::read_to_string(saved).unwrap();
    assert!(tests.contains("test(answer_1, all(Z == [1])) :- f(0, 0, Z)."), "{tests}");
}

#[test]
fn generated_calls_show_a_difference_from_the_model_that_the_query_does_not() {
    let against = source("adult(Age) :- Age >= 18.\n");
    let program = source("adult(Age) :- Age > 18.\n");
    User::new(Launch { against, ..launch(program, "adult(30)") })
        .sees("as expected")
        .sees("On `adult(18)`, the model gives `true`");
}
