use super::*;
use crate::load::{Purpose, load};
use crate::report::ReportKind;
use crate::types::Mode;

const PLUNIT: &str = include_str!("../../../tests/cases/plunit.pl");

pub(in crate::analysis) fn inputs(text: &str) -> [Input; 1] {
    [Input::Text { name: "case.pl".into(), text: text.into() }]
}

pub(in crate::analysis) fn lenient() -> Settings {
    Settings { mode: Mode::Lenient, max_steps: 5000, ..Settings::default() }
}

fn stated(text: &str, stated: &Stated) -> Result<Vec<TestResult>, String> {
    run(&load(&inputs(text), Purpose::Run), lenient(), stated, &Progress::default(), &mut |_| {})
}

/// The results of some tests of a program.
fn results(program: &str, tests: &str) -> Vec<TestResult> {
    let text = format!("{program}\n:- begin_tests(u).\n{tests}\n:- end_tests(u).\n");
    stated(&text, &Stated::Tests { only: None }).unwrap()
}

fn expecting(query: &str, answers: &[&str]) -> Result<TestResult, String> {
    let answers = answers.iter().map(|answer| answer.to_string()).collect();
    Ok(stated("", &Stated::Answers { query: query.into(), answers })?.remove(0))
}

#[test]
fn only_picks_a_unit_or_a_test() {
    let count =
        |only: &str| stated(PLUNIT, &Stated::Tests { only: Some(only.into()) }).unwrap().len();
    assert_eq!(
        ["other_helpers", "helpers:pass_own", "help", "helpers:none"].map(count),
        [2, 1, 0, 0]
    );
}

#[test]
fn the_first_difference_is_marked_and_named() {
    let cases = [
        ("[1,2,3]", "[1,3]", ["2", "3"], "`2` is missing"),
        ("[1,2]", "[1,2,2]", ["]", "2"], "`2` comes again"),
        ("[1,2]", "[2,1]", ["1", "2"], "the same elements, in another order"),
        ("f(a,[g(10)])", "f(a,[g(12)])", ["10", "12"], "`12`, where `10` was expected"),
        ("\"é\"", "é", ["\"é\"", "é"], "`é` is an atom, where a string was expected"),
    ];
    for (expected, got, parts, words) in cases {
        let result = results("", &format!("test(t, X == {expected}) :- X = {got}.")).remove(0);
        let difference = result.difference.unwrap();
        assert_eq!([&expected[difference.expected], &got[difference.got]], parts);
        assert_eq!(difference.words, words);
    }
}

#[test]
fn a_long_value_is_cut_around_the_difference() {
    let test = "test(t, X == Y) :- numlist(1, 99, X), select(70, X, 0, Y).";
    let lines = results("", test)[0].comparison(60);
    assert!(lines.iter().all(|line| line.len() <= 60), "{lines:#?}");
    assert_eq!(lines[2].find('^'), lines[1].find("70"));
}

#[test]
fn a_body_that_fails_shows_what_it_came_close_to() {
    let tests = "test(a) :- twice(2, 5).\ntest(b) :- twice(2, Y), Y == 5.\ntest(c) :- twice(2, Y), assertion(5 =:= Y).";
    for result in results("twice(X, Y) :- Y is 2 * X.", tests) {
        assert_eq!([result.expected, result.got], ["5", "4"].map(|it| Some(it.into())));
    }
}

#[test]
fn a_loop_fails_alone_and_is_explained() {
    let results = results("up(X) :- up(X), true.", "test(a) :- up(1).\ntest(b) :- true.");
    assert_eq!([results[0].status, results[1].status], [Status::Failed, Status::Passed]);
    assert_eq!(results[0].diagnosis().unwrap().0.report.kind, ReportKind::Loop);
}

#[test]
fn a_test_is_posed_in_the_state_that_it_ran_in() {
    let program = ":- dynamic n/1.\nadd(X) :- assertz(n(X)).";
    let tests = "test(a) :- add(1).\ntest(b, [setup(add(2)), L == []]) :- findall(X, n(X), L).";
    let (mut machine, query) = results(program, tests)[1].pose().unwrap();
    machine.start(query.goal);
    machine.run(&mut crate::engine::Unrecorded, u64::MAX);
    assert_eq!(machine.answer(&query, None).to_string(), "L = [1,2]");
}

#[test]
fn a_state_that_was_not_kept_is_rebuilt() {
    let tests: String = (0..40).map(|n| format!("test(t) :- add({n}).\n")).collect();
    let text = format!(
        ":- dynamic n/1.\nadd(X) :- assertz(n(X)).\n:- begin_tests(u, [setup(add(first))]).\n{tests}\
         test(count, N == 0) :- aggregate_all(count, n(_), N).\n:- end_tests(u)."
    );
    // That leaves room for only a few copies of the program.
    let settings = Settings { max_memory: 16 << 20, ..lenient() };
    let (loaded, all) = (load(&inputs(&text), Purpose::Run), Stated::Tests { only: None });
    let results = run(&loaded, settings, &all, &Progress::default(), &mut |_| {}).unwrap();
    let (mut machine, query) = results[40].pose().unwrap();
    machine.start(query.goal);
    machine.run(&mut crate::engine::Unrecorded, u64::MAX);
    assert_eq!(machine.answer(&query, None).to_string(), "N = 41");
}

#[test]
fn expected_answers_count_in_any_order_but_as_often_as_they_come() {
    let reason = |query, answers: &[&str]| expecting(query, answers).unwrap().reason;
    assert_eq!(reason("member(X, [1,2])", &["X = 2", "X = 1"]), "");
    assert_eq!(reason("X = f(_), Y = Z, _Hidden = 1", &["Z = Y, X = f(_)."]), "");
    assert_eq!(reason("dif(X, a)", &["dif(X, a)"]), "");
    assert_eq!(reason("fail", &["false"]), "");
    assert_eq!(reason("dif(X, a)", &["true"]), "wrong answer");
    assert_eq!(reason("member(X, [1,1])", &["X = 1"]), "an answer too many");
    assert_eq!(reason("between(1, inf, X)", &["X = 1"]), "an answer too many");
    assert_eq!(reason("X = 1", &["X = 1", "X = 2"]), "an answer is missing");
}

#[test]
fn an_expected_answer_that_makes_no_sense_is_an_error() {
    for answers in [&["X = "][..], &["Y = 1"], &["X = 1", "false"], &["yes"], &["X = 1, X = 2"]] {
        assert!(expecting("X = 1", answers).is_err(), "{answers:?}");
    }
}

#[test]
fn no_part_of_an_expectation_is_dropped() {
    let status = |query, answers: &[&str]| expecting(query, answers).unwrap().status;
    for all in [
        &["X=a ; X=b ; X=c"][..],
        &["X = c", "X = a ; X = b."],
        &["X = a ;\nX = b ;\nX = c ;\nfalse."],
        &["(X = a ; X = b)", "X = c. % the last"],
        &["member(A, [a,b,c]), X = A"],
    ] {
        assert_eq!(status("member(X, [a,b,c])", all), Status::Passed, "{all:?}");
        assert_eq!(status("member(X, [a,c])", all), Status::Failed, "{all:?}");
    }
    assert_eq!(status("X = (a;b), Y = ';'", &["X = (a;b), Y = ';'"]), Status::Passed);
    let waits = "length(_L, 9), dif(Y, b), dif(X, a)";
    assert_eq!(status(waits, &["dif(X, a), dif(Y, b)"]), Status::Passed);
    assert_eq!(status("length(_L, 9), X = X", &["dif(X, a)"]), Status::Failed);
    for (answer, why) in [
        ("X = a. X = b.", "after its full stop"),
        ("X = a, b = Y", "gives a value to Y"),
        ("X = a, dif(Y, b)", "gives a value to Y"),
        ("X = a, (Y = 1 ; Y = 2)", "gives a value to Y"),
        ("X = a ; X = b, X = c", "cannot hold"),
        ("false ; X = a", "no other can be expected"),
        ("X = a, repeat", "too many answers"),
    ] {
        let error = expecting("X = a", &[answer]).err().unwrap_or_default();
        assert!(error.contains(why), "{answer}: {error}");
    }
}
