//! Slices of failures and loops, and the diagnosis of a grammar.

use serde_json::Value;

use crate::common::Folder;

fn diagnosis(program: &str, query: &str) -> Value {
    let args = ["query", "case.pl", "-q", query, "--types", "lenient", "--max-steps", "6000"];
    Folder::with(program).json(&args)["diagnosis"].clone()
}

/// The text of each goal in the slice.
fn slice(program: &str, query: &str) -> Vec<String> {
    let text = |goal: &Value| {
        let [line, from, to] =
            ["line", "column", "end_column"].map(|key| goal[key].as_u64().unwrap() as usize - 1);
        let source = if goal["file"].is_null() { query } else { program };
        source.lines().nth(line).unwrap()[from..to].to_string()
    };
    diagnosis(program, query)["slice"].as_array().unwrap().iter().map(text).collect()
}

const RACE: &str = "before(A, B, [A|T]) :- member(B, T).
before(A, B, [_|T]) :- before(A, B, T).
race(Order) :-
    permutation([ann, bob, cy, di], Order),
    before(ann, bob, Order),
    before(di, cy, Order),
    before(bob, cy, Order),
    before(cy, ann, Order),
    write(Order).
";

#[test]
fn a_puzzle_is_explained_by_its_conflicting_clues_and_not_by_a_helper() {
    let clues = ["before(ann, bob, Order)", "before(bob, cy, Order)", "before(cy, ann, Order)"];
    assert_eq!(slice(RACE, "race(O)")[1..], clues);
    let found = diagnosis(RACE, "race(O)");
    assert_eq!((&found["kind"], &found["line"]), (&"conflicting_goals".into(), &8.into()));
    let out = Folder::with(RACE).run(&["query", "case.pl", "-q", "race(O)", "--ascii"]).out;
    assert!(
        out.contains("6 |     ~~before(di, cy, Order)~~,\n7 |     before(bob, cy, Order),"),
        "{out}"
    );
    assert!(out.is_ascii());
}

#[test]
fn a_puzzle_that_needs_every_clue_is_explained_by_them_too() {
    let program =
        RACE.replace("    before(di, cy, Order),\n", "").replace(",\n    write(Order)", "");
    assert_eq!(diagnosis(&program, "race(O)")["message"], "4 goals cannot hold together");
}

#[test]
fn constraints_take_part_in_a_slice() {
    let program = ":- use_module(library(clpfd)).\np :- [X, Y] ins 1..3, X #< Y, label([X, Y]), X > 0, X + Y > 5.";
    assert_eq!(slice(program, "p"), ["[X, Y] ins 1..3", "X #< Y", "label([X, Y])", "X + Y > 5"]);
}

#[test]
fn a_test_that_needs_its_variables_bound_keeps_the_goals_that_bind_them() {
    // Each of these tests fails by itself while `X` is unbound, which says nothing about the program.
    for test in [
        "X \\= a",
        "\\+ X = a",
        "X == b",
        "number(X)",
        "(X = a -> fail ; true)",
        "other(X)",
        "once(not_a(X))",
    ] {
        let program = format!(
            "p :- member(X, [a, a, a]), member(_, [1, 2]), {test}.\nother(a) :- !, fail.\nother(_).\nnot_a(X) :- X \\= a."
        );
        let goals = slice(&program, "p");
        assert_eq!((goals.len(), goals[0].as_str()), (2, "member(X, [a, a, a])"), "{test}");
    }
}

#[test]
fn an_arithmetic_error_is_not_taken_for_a_failure() {
    let goals = slice("p :- between(1, 3, X), between(1, 3, _), Y is X * 2, Y > 6.", "p");
    assert_eq!(goals, ["between(1, 3, X)", "Y is X * 2", "Y > 6"]);
}

#[test]
fn no_slice_is_claimed_where_leaving_goals_out_is_unsound() {
    let cases = [
        // The test comes too early.
        "p :- q(_).\nq(X) :- X \\= a, member(X, [a, b]), X = b.",
        // A misspelt variable in the first goal is the mistake, so that goal may not be struck.
        "p :- member(Y, [b, c]), X \\= a, write(Y).",
        "p :- member(X, [1, 2, 3]), !, X > 0, X > 1.",
        ":- dynamic q/1.\np :- member(X, [1, 2, 3]), assertz(q(X)), q(4).",
        "p :- nb_setval(k, 1), member(X, [2, 3, 4]), nb_getval(k, X).",
        // A change to the goal before the cut would end this loop.
        "n(0).\nn(s(X)) :- n(X).\np :- n(X), X = a, !.",
    ];
    for program in cases {
        assert_eq!(slice(program, "p"), [""; 0], "{program}");
    }
}

#[test]
fn a_predicate_that_also_runs_under_negation_keeps_all_its_goals() {
    let program = "q(X) :- member(X, [1, 2, 3]), X > 1.\np :- q(X), \\+ q(X).";
    let out = Folder::with(program).run(&["query", "case.pl", "-q", "p"]).out;
    assert!(out.contains("false: no answer") && !out.contains("~~"), "{out}");
}

#[test]
fn a_loop_is_shown_without_the_goals_and_clauses_that_it_does_not_need() {
    let program = "e(a, b).\nr(X, Y) :- e(X, Y).\nr(X, Y) :- r(X, Z), e(Z, Y).\n";
    assert_eq!(slice(program, "r(b, Y)"), ["r(X, Z)"]);
    let out = Folder::with(program)
        .run(&["query", "case.pl", "-q", "r(b, Y)", "--max-steps", "6000"])
        .out;
    assert!(
        out.contains("2 | ~~r(X, Y) :- e(X, Y).~~\n3 | r(X, Y) :- r(X, Z), ~~e(Z, Y)~~."),
        "{out}"
    );
}

#[test]
fn a_clause_whose_cut_could_end_a_loop_is_not_struck() {
    let program = "c(0) :- !.\nc(N) :- M is N - 2, c(M), write(M).\n";
    let out =
        Folder::with(program).run(&["query", "case.pl", "-q", "c(3)", "--max-steps", "2000"]).out;
    assert!(out.contains("1 | c(0) :- !.\n2 | c(N) :- M is N - 2, c(M), ~~write(M)~~."), "{out}");
}

const ENGLISH: &str = "s --> det(N), noun(N), verb(N).
det(_) --> [the].
det(sg) --> [a].
noun(N) --> [W], { word(W, N) }.
verb(sg) --> [barks].
verb(pl) --> [bark].
verb(pl) --> [sleep].
word(dog, sg).
word(dogs, pl).
word(cat, sg).
";

#[test]
fn a_grammar_lists_every_token_that_could_have_come() {
    let sum = "e --> t, r.\nr --> \"+\", !, t, r.\nr --> [].\nt --> [C], { code_type(C, digit) }.\nt --> \"(\", e, \")\".";
    for (program, query, note) in [
        (
            ENGLISH,
            "phrase(s, [a, bird])",
            "after `a` the grammar can take `dog` or `cat`; the input has `bird` there",
        ),
        (
            ENGLISH,
            "s([the, dogs], [])",
            "after `the dogs` the grammar can take `bark` or `sleep`; the input ends there",
        ),
        (
            sum,
            "phrase(e, `1+*`)",
            "after `1+` the grammar can take `(` or `0` to `9`; the input has `*` there",
        ),
        (
            sum,
            "phrase(e, `1)`)",
            "after `1` the grammar can take `+` or the end of the input; the input has `)` there",
        ),
    ] {
        assert_eq!(diagnosis(program, query)["notes"][0], note);
    }
}

#[test]
fn a_clashing_feature_is_traced_to_the_word_that_gave_it() {
    for (input, message, line) in [
        ("[the, dogs, barks]", "`barks` goes with `sg`, but here the grammar has `pl`", 9),
        ("[a, dogs, bark]", "`dogs` goes with `pl`, but here the grammar has `sg`", 3),
    ] {
        let found = diagnosis(ENGLISH, &format!("phrase(s, {input})"));
        assert_eq!(found["message"], message);
        let mut labels = found["labels"].as_array().unwrap().iter();
        let origin = labels.find(|it| it["message"].as_str().unwrap().ends_with("comes from here"));
        assert_eq!(origin.unwrap()["line"], line);
        assert_eq!(found["fixes"], serde_json::json!([]));
    }
}
