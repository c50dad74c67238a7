use super::*;
use crate::analysis::testing::run;
use crate::analysis::testing::tests::{inputs, lenient};
use crate::load::{Options, Purpose, load};
use crate::report::edited_texts;

const KEEP: &str = "keep([], _, []).
keep([X|Xs], Bad, Ys) :- member(X, Bad), !, keep(Xs, Bad, Ys).
keep([X|Xs], Bad, [X|Ys]) :- keep(Xs, Bad, Ys).
small(X) :- \\+ X > 9.
:- begin_tests(u).
test(none, L == []) :- keep([], [a], L).
test(some, all(L == [[b,c]])) :- keep([a,b,c], [a], L).
test(nine) :- small(9).
test(ten, fail) :- small(10).
:- end_tests(u).";

const GRAMMAR: &str = "minus(V) --> [A, B], { V is A - B }.
:- begin_tests(u).
test(a, V == 5) :- phrase(minus(V), [7,2]).
test(b, V == -3) :- phrase(minus(V), [1,4]).
:- end_tests(u).";

const COUNTER: &str = ":- dynamic count/1.
count(0).
bump(New) :- retract(count(Old)), New is Old + 1, assertz(count(New)).
:- begin_tests(u).
test(first, N == 1) :- bump(N).
test(second, N == 2) :- bump(N).
:- end_tests(u).";

/// The suspects of a program's tests, and its text after the first one's first fix.
fn inquire(text: &str, model: Option<&str>) -> (Suspects, Option<String>) {
    let (inputs, stated) = (inputs(text), Stated::Tests { only: None });
    let options = Options { settings: lenient(), ..Purpose::Run.into() };
    let (loaded, progress) = (load(&inputs, options.clone()), Progress::default());
    let results = run(&loaded, options.settings, &stated, &progress, &mut |_| {}).unwrap();
    let model = model.map(|text| load(&self::inputs(text), Purpose::Run));
    let against = model.as_ref();
    let inquiry = Inquiry { against, ..Inquiry::new(&loaded, options.settings, &stated, &results) };
    let found = suspects(&inquiry, &progress);
    let fix = found.ranked.first().and_then(|first| first.fixes.first());
    let fixed = fix.and_then(|fix| edited_texts(&loaded.program.sources, &fix.edits));
    (found, fixed.map(|mut texts| texts.remove(0).1))
}

fn with_mistakes(program: &str, mistakes: &[(&str, &str)]) -> String {
    mistakes.iter().fold(program.into(), |text: String, (right, wrong)| {
        assert!(text.contains(right), "{right}");
        text.replacen(right, wrong, 1)
    })
}

fn assert_undone(program: &str, mistakes: &[(&str, &str)]) {
    let (found, fixed) = inquire(&with_mistakes(program, mistakes), None);
    assert_eq!(fixed.as_deref(), Some(program), "{found:#?}");
}

#[test]
fn a_cut_or_a_negation_is_put_back() {
    assert_undone(KEEP, &[("!, ", "")]);
    assert_undone(KEEP, &[("member(X, Bad), !", "\\+ member(X, Bad), !")]);
}

#[test]
fn a_call_of_no_predicate_is_fixed() {
    assert_undone(KEEP, &[("!, keep(", "!, kept(")]);
    assert_undone(KEEP, &[("!, keep(Xs, Bad, Ys)", "!, keep(Xs, Ys)")]);
}

#[test]
fn grammar_rules_and_programs_with_state_are_fixed() {
    assert_undone(GRAMMAR, &[("A - B", "A * B")]);
    assert_undone(COUNTER, &[("Old + 1", "Old - 1")]);
}

#[test]
fn a_clause_inside_a_module_name_is_fixed() {
    let program = GRAMMAR.replacen("minus", "user:(minus", 1).replacen("}.", "}).", 1);
    assert_undone(&program, &[("A - B", "A * B")]);
}

#[test]
fn a_base_case_is_written() {
    let tests = ":- begin_tests(u).\ntest(a, N == 2) :- size([a,b], N).\n:- end_tests(u).";
    let program = format!("size([], 0).\nsize([_|T], N) :- size(T, M), N is M + 1.\n{tests}");
    assert_undone(&program, &[("size([], 0).\n", "")]);
}

#[test]
fn two_mistakes_get_one_fix() {
    let (found, fixed) = inquire(&with_mistakes(KEEP, &[("!, ", ""), ("X > 9", "X >= 9")]), None);
    assert_eq!(found.ranked[0].fixes[0].edits.len(), 2, "{fixed:?}");
}

#[test]
fn a_predicate_that_is_missing_is_named() {
    let text =
        "p(X) :- helper(a, X).\n:- begin_tests(u).\ntest(a, X == f(b)) :- p(X).\n:- end_tests(u).";
    let first = inquire(text, None).0.ranked.remove(0);
    assert_eq!((first.predicate.as_str(), first.clause), ("helper/2", None));
}

#[test]
fn tests_and_their_helpers_are_never_edited() {
    let text = ":- begin_tests(u).\nless(X, Y) :- X > Y.\ntest(a) :- less(1, 2).\ntest(b) :- 1 > 2.\n:- end_tests(u).";
    assert_eq!(inquire(text, None).0.ranked, []);
}

#[test]
fn a_correct_program_names_the_clause() {
    let (found, _) = inquire(&with_mistakes(KEEP, &[("X > 9", "X < 9")]), Some(KEEP));
    assert_eq!(found.ranked[0].predicate, "small/1");
    assert!(found.questions.is_some_and(|count| (1..=10).contains(&count)), "{found:?}");
}
