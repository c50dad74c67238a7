use super::*;
use crate::analysis::testing::run;
use crate::analysis::testing::tests::{inputs, lenient};
use crate::report::edited_texts;

const SETS: &str = include_str!("../../../benches/mistakes/tuning/sets.pl");
const SORT: &str = include_str!("../../../benches/mistakes/tuning/merge_sort.pl");
const GRAMMAR: &str = include_str!("../../../benches/mistakes/tuning/calculator.pl");
const BANK: &str = include_str!("../../../benches/mistakes/tuning/bank.pl");

/// The suspects of a program's tests, and its text after the first one's first fix.
fn inquire(text: &str, model: Option<&str>) -> (Suspects, Option<String>) {
    let (inputs, stated) = (inputs(text), Stated::Tests { only: None });
    let options = Options { settings: lenient(), ..Purpose::Run.into() };
    let (loaded, progress) = (load(&inputs, options.clone()), Progress::default());
    let results = run(&loaded, options.settings, &stated, &progress, &mut |_| {}).unwrap();
    let model = model.map(|text| load(&self::inputs(text), Purpose::Run));
    let against = model.as_ref();
    let inquiry = Inquiry {
        inputs: &inputs,
        options: &options,
        loaded: &loaded,
        stated: &stated,
        results: &results,
        against,
    };
    let found = suspects(&inquiry, &progress);
    let fix = found.ranked.first().and_then(|first| first.fixes.first());
    let mended = fix.and_then(|fix| edited_texts(&loaded.program.sources, &fix.edits));
    (found, mended.map(|mut texts| texts.remove(0).1))
}

fn with_mistakes(program: &str, mistakes: &[(&str, &str)]) -> String {
    mistakes.iter().fold(program.into(), |text: String, (right, wrong)| {
        assert!(text.contains(right), "{right}");
        text.replacen(right, wrong, 1)
    })
}

#[test]
fn the_first_fix_gives_back_the_program() {
    let mistakes = [
        (SORT, "merge_lists(Xs, [Y|Ys], Zs).", "merge_lists(Xs, Ys, Zs)."),
        (SORT, "merge_sort(Right, SortedRight)", "merge_sort(Left, SortedRight)"),
        (SORT, "split(Rest, Left, Right).", "splat(Rest, Left, Right)."),
        (SORT, "split(Rest, Left, Right).", "split(Rest, Left)."),
        (SORT, "A =< B", "A < B"),
        (SETS, "\\+ member(X, Xs), is", "member(X, Xs), is"),
        (SETS, "member(X, B), !, set", "member(X, B), set"),
        (SETS, "[X|C]) :- set_union", "[X, C]) :- set_union"),
        (SETS, "set_intersection([], _, []).\n", ""),
        (GRAMMAR, "Acc - T", "T - Acc"),
        (BANK, "Balance >= Amount", "Balance > Amount"),
    ];
    for (program, right, wrong) in mistakes {
        let (found, mended) = inquire(&with_mistakes(program, &[(right, wrong)]), None);
        let bare = |text: &str| text.replace(' ', "");
        assert!(mended.is_some_and(|it| bare(&it) == bare(program)), "{wrong}: {found:#?}");
    }
}

#[test]
fn two_mistakes_get_one_fix() {
    let mistakes = [
        ("member(X, B), !, set", "member(X, B), set"),
        ("\\+ member(X, Xs), is", "member(X, Xs), is"),
    ];
    assert_eq!(inquire(&with_mistakes(SETS, &mistakes), None).1.as_deref(), Some(SETS));
}

#[test]
fn a_predicate_that_is_missing_is_named() {
    let text =
        "p(X, Y) :- helper(X, Y).\n:- begin_tests(u).\ntest(a) :- p(a, f(b, c)).\n:- end_tests(u).";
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
    let wrong = with_mistakes(SORT, &[("split([X], [X], []).", "split([X], [], []).")]);
    let (found, _) = inquire(&wrong, Some(SORT));
    assert_eq!(found.ranked[0].predicate, "split/3");
    assert!(found.questions.is_some_and(|count| (1..=10).contains(&count)), "{found:?}");
}
