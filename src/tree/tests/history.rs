//! Where values came from, the database at each step, and where the steps went.

use super::recorded;
use crate::tree::{Counts, NodeId, Profile, Tree};

/// The sources of a part of the first answer's last variable, each followed by its first input.
fn trail(text: &str, goal: &str, part: &str) -> Vec<String> {
    let mut run = recorded(text, goal);
    let shown = run.query_shown(run.answers()[0], 80).pop().unwrap().1;
    let part = shown.parts.iter().find(|it| &shown.text[it.range.clone()] == part).unwrap();
    let (mut value, mut words) = (Some(part.value), Vec::new());
    while let Some(source) = value.map(|value| run.source(value, 120)) {
        value = source.next.first().map(|next| next.1);
        words.push(source.words);
    }
    words
}

#[test]
fn a_number_is_followed_through_arithmetic_to_where_it_was_written() {
    let text = "len([], 0). len([_|T], N) :- len(T, M), N is M + 1.";
    assert_eq!(
        trail(text, "len([a, b], N)", "2"),
        [
            "2 was computed by N is 1+1",
            "1 was computed by M₁ is 0+1",
            "0 is written in clause 1, for len([], M₂)"
        ]
    );
}

#[test]
fn a_value_is_followed_past_the_calls_that_only_hand_it_on() {
    let text =
        "go(L) :- member(Q, [4, 5]), Q > 4, keep([Q], L). keep(A, B) :- same(A, B). same(X, X).";
    assert_eq!(trail(text, "go(L)", "5"), ["5 was bound by member(Q₁, [4, 5])"]);
}

#[test]
fn a_value_is_followed_through_findall_and_the_database() {
    let text = "sq(Y) :- between(2, 3, X), Y is X * X.";
    let through_findall = trail(text, "findall(Y, sq(Y), L)", "9");
    assert_eq!(
        through_findall[1..],
        ["9 was computed by Y is 3*3", "3 was computed by between(2, 3, X₂)"]
    );
    let tabled = trail(&format!(":- table sq/1. {text}"), "sq(_), sq(Y), Y > 4", "9");
    assert!(
        tabled[1].starts_with("9 was computed by") && tabled[1].ends_with("is 3*3"),
        "{tabled:?}"
    );
    let stored = trail(":- dynamic v/1. put :- X is 6 * 7, assertz(v(X)).", "put, v(V)", "42");
    assert_eq!(
        stored,
        ["42 was bound by an asserted clause, for v(V)", "42 was computed by X₁ is 6*7"]
    );
}

#[test]
fn every_part_covers_its_own_text() {
    let mut run = recorded("", "X = f([g(1), g(2)|T], -(2), {b}, 3 - 4)");
    let shown = run.query_shown(run.answers()[0], 80).remove(0).1;
    for part in &shown.parts {
        let words = run.source(part.value, 300).words;
        assert!(words.starts_with(&shown.text[part.range.clone()]), "{words}");
    }
    assert_eq!(shown.parts.len(), 14);
}

#[test]
fn the_database_is_known_at_every_step() {
    let goal = "assertz(n(2)), asserta(n(0)), retract(n(1)), retractall(n(_))";
    let mut run = recorded(":- dynamic n/1. n(1).", goal);
    let states = [0, 1, 2, 3, 4].map(NodeId).map(|now| {
        let [(pred, count)] = run.database(now)[..] else { panic!("not one predicate") };
        let clauses = run.clauses_at(pred, now, 9);
        assert_eq!(clauses.len(), count);
        clauses.into_iter().map(|clause| run.clause_text(clause, 80)).collect::<String>()
    });
    assert_eq!(states, ["n(1)", "n(1)n(2)", "n(0)n(1)n(2)", "n(0)n(2)", ""]);
    assert_eq!(run.database_changes(NodeId(4)).len(), 2);
}

#[test]
fn counts_rewind_and_recursion_adds_no_step_twice() {
    let run =
        recorded("go :- len([a], _). len([], 0). len([_|T], N) :- len(T, M), N is M + 1.", "go");
    let (mut counts, mut profile, last) =
        (Counts::default(), Profile::default(), run.tree().last());
    let read = |counts: &Counts| {
        let of = run.machine.program.written().map(|(clause, _)| counts.of(clause));
        of.map(|count| (count.tried, count.matched)).collect::<Vec<_>>()
    };
    while !counts.catch_up(&run, last, 2) | !profile.catch_up(&run, last, 2) {}
    assert_eq!(read(&counts), [(1, 1), (2, 1), (2, 1)]);
    assert!(counts.catch_up(&run, Tree::ROOT, 99));
    assert_eq!(read(&counts), [(0, 0); 3]);
    let costs = profile.costs().into_iter().map(|it| (it.calls, it.own_steps, it.total_steps));
    assert_eq!(costs.collect::<Vec<_>>(), [(2, 5, 5), (1, 1, 6)]);
}

#[test]
fn costs_are_wound_back_and_forth_without_counting_from_the_start() {
    let text = "even(0). even(N) :- N > 0, M is N - 1, odd(M). odd(N) :- M is N - 1, even(M).";
    let run = recorded(text, "forall(between(1, 60, N), (K is 2 * N, even(K)))");
    let (mut profile, last) = (Profile::default(), run.tree().last());
    while !profile.catch_up(&run, last, 500) {}
    for now in [last.0 - 1, 7, last.0 - 30, last.0 / 2].map(NodeId) {
        let mut fresh = Profile::default();
        fresh.catch_up(&run, now, usize::MAX);
        assert!(last.0 > 10_000 && profile.catch_up(&run, now, 5000), "{now:?} of {last:?}");
        assert_eq!(profile.costs(), fresh.costs());
    }
}
