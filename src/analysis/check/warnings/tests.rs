//! What each warning finds, and what it leaves alone.

use crate::analysis::check::tests::{LEN, fixed, found, found_in, help};
use crate::types::Mode;

#[test]
fn self_nesting_catches_a_comma_for_a_bar_and_its_kin() {
    for (text, fixed) in [
        ("n([], 0).\nn([H, T], N) :- n(T, M), N is M + H.", "`[H|T]`"),
        ("r([], A, A).\nr([H|T], A, R) :- r(T, [A, H], R).", "`[H|A]`"),
        ("c([], []).\nc([H|T], [R|H]) :- c(T, R).", "`[H|R]`"),
        ("n([]).\nn([_|[T]]) :- n(T).", "`[_|T]`"),
        ("k([], [_]).\nk([_|T], R) :- k(T, [R]).", "`[H|T]`"),
    ] {
        assert_eq!(found(text), "self_nesting 2", "{text}");
        assert!(help(text).contains(fixed), "{}", help(text));
    }
}

#[test]
fn self_nesting_spares_code_for_nested_lists() {
    for text in [
        "d([H|_], N) :- d(H, M), N is M + 1.\nd(_, 0).",
        "w([]).\nw([H|T]) :- ( is_list(H) -> w(H) ; write(H) ), w(T).",
        "w([]).\nw([H|T]) :- w(H), w(T).",
        "t([]).\nt([_, L, R]) :- t(L), t(R).",
        "s([]).\ns([_|T]) :- s(T).\ns(X) :- s([X]).",
    ] {
        assert_eq!(found(text), "", "{text}");
    }
}

#[test]
fn unknown_predicates_are_found_inside_meta_calls() {
    for body in [
        "\\+ nope",
        "findall(X, (true, nope(X)), _)",
        "setof(X, Y^nope(X, Y), _)",
        "maplist(inc, [1])",
        "foldl([A, B, C]>>nope(A, B, C), [], 0, _)",
        "phrase(([a], nope, {true}), _)",
        "phrase_from_file(([a], nope), f)",
        "twice(inc(1))",
    ] {
        let text = format!("inc(_, _).\ntwice(G) :- call(G, 1, _).\np :- {body}.");
        assert_eq!(found(&text), "unknown_predicate 3", "{body}");
    }
    assert_eq!(found("inc(_, _).\np :- maplist(inc, [1], _), call(inc(1), _), m:nope."), "");
    assert_eq!(found("g --> [].\np :- phrase_from_file(g, f), call_dcg(g, [], _)."), "");
    assert_eq!(found(":- use_module(library(other)).\np :- nope."), "unreadable_file 1");
    assert_eq!(
        found(":- use_module(library(other), [make/1]).\n:- make(it).\np :- it."),
        "unreadable_file 1, unsupported 1"
    );
    assert_eq!(found("p :- shell(a), shell(b)."), "unsupported 1");
    assert!(help("colour(a).\np :- color(a).").contains("colour/1"));
    assert!(help("p(X) :- (X => 3).").contains("`>=`"));
}

#[test]
fn singletons_and_scattered_clauses_are_warned_of() {
    assert_eq!(
        found("p(X, _Y, _, __z).\nq(_x).\ns --> [X], s, {write(X)}."),
        "singleton 1, singleton 2"
    );
    assert!(help("p(Result) :- Reslt = 1, write(Result).").contains("`Result`"));
    assert_eq!(found("p(1).\nq.\np(2).\nr.\np(3)."), "discontiguous 3");
    assert_eq!(found(":- discontiguous p/1.\np(1).\nq.\np(2)."), "");
}

const APP: &str = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n";

#[test]
fn a_bar_without_brackets_is_warned_of_where_lists_belong() {
    let text = "p([], []).\np([H|T], H|R) :- p(T, R).";
    assert_eq!(found(text), "missing_brackets 2");
    assert!(help(text).contains("`[H|R]`"));
    assert_eq!(found("p((A|B)) :- p(A), p(B).\np([])."), "");
    assert_eq!(found("p(A|B) :- p(A), p(B).\np(leaf)."), "");
}

#[test]
fn an_argument_of_another_sort_than_its_clauses_take_is_warned_of() {
    let swapped = "big([], _).\nbig([X|Xs], N) :- X > N, big(N, Xs).";
    assert_eq!(found_in(Mode::Off, swapped), "mismatched_argument 2");
    let in_an_arm = format!("{APP}p(N, R) :- N > 0, ( N > 9 -> R = [] ; app([0], N, R) ).");
    assert_eq!(found(&in_an_arm), "mismatched_argument 3");
    assert!(help(&in_an_arm).contains("`app([0], [N], R)`"));
    assert!(help(&format!("{LEN}p(L) :- ( len(3, [L]) ; true ).")).contains("`len([L], 3)`"));
    assert_eq!(found("p(a).\nq(X) :- ( p(\"a\") -> X = 1 ; X = 2 )."), "mismatched_argument 2");
}

#[test]
fn code_that_takes_several_sorts_on_purpose_is_left_alone() {
    for text in [
        "p([]).\np([_|_]).\np(_).\nq :- p(1).",
        "l([]).\nn(0).\np(X) :- ( is_list(X) -> l(X) ; n(X) ).",
        "l([]).\np :- catch(l(1), _, true).",
        ":- dynamic l/1.\nl([]).\np :- l(1).",
        "n(X) :- X > 0.\np :- n(1 + 2), n(pi).",
        "op(plus).\nr([_|plus]).\nr([_, _|Op]) :- op(Op).",
        "size(none).\nsize(1).\nsize(2).",
        "t(count, Count) :- Count = 0.\nt(sum(_), 1).",
    ] {
        assert_eq!(found_in(Mode::Off, text), "", "{text}");
    }
}

#[test]
fn a_head_that_stands_out_among_its_clauses_is_warned_of() {
    assert_eq!(found("c(red).\nc(\"green\").\nc(blue)."), "odd_argument 2");
    assert_eq!(found("age(a, 1).\nage(b, [])."), "odd_argument 2");
    assert_eq!(found("w(0).\nw([_|T]) :- w(T)."), "odd_argument 1");
    assert_eq!(found("a --> [the].\nn --> [\"cat\"]."), "odd_argument 2");
    assert_eq!(found("c(red).\nc(\"green\"). % tsld: ignore odd_argument"), "");
}

#[test]
fn an_atom_for_a_variable_is_warned_of() {
    let text = "p([], 0).\np(items, N) :- length(Items, N), write(Items).";
    assert_eq!(found(text), "lower_case_variable 2");
    assert!(help(text).contains("`Items`"));
    assert_eq!(found("p(X, Y) :- X @< y, write(Y)."), "lower_case_variable 1");
    assert!(help("q(_).\np(Who) :- q(who).").contains("capital letter: `Who`"));
}

#[test]
fn a_punctuation_mistake_that_leaves_valid_syntax_is_fixed() {
    for (text, expected) in [
        ("r(a).\np(X) :-\n  r(X).\n  r(X).", "r(a).\np(X) :-\n  r(X),\n  r(X)."),
        ("p(X) :-\n  X = 1.\n  write(X).\n  nl.", "p(X) :-\n  X = 1,\n  write(X),\n  nl."),
        ("dynamic(a/1).", ":- dynamic(a/1)."),
        ("use_module(library(lists)).", ":- use_module(library(lists))."),
        ("q(1).\np(X) : q(X).", "q(1).\np(X) :- q(X)."),
        ("n --> [a].\ns -> n, n.", "n --> [a].\ns --> n, n."),
        ("k(1), k(2).", "k(1). k(2)."),
        ("c(N) --> [_], N is 1.", "c(N) --> [_], { N is 1 }."),
    ] {
        assert_eq!(fixed(text), expected);
    }
}

#[test]
fn what_only_looks_like_a_mistake_is_left_alone() {
    for text in [
        "len(L, N) :- go(L, 0, N).\n  go([], N, N).\n  go([_|T], A, N) :- B is A + 1, go(T, B, N).",
        "p :-\n  q.\n  q.",
        "module(cs101, logic).\ntable(oak).\nuser:portray(a).",
        "rule1 : wet.\nrule2 : cold.",
        "q(1).\np(X) :- q(X), X > 0 ; X = 0.",
        "q(1).\np(X) :-\n  q(X)\n  ;\n  q(Y), X = Y.",
        "p(X, Y) :- X is Y + 0, f(Z) \\= X, Z = 1.",
    ] {
        assert_eq!(found_in(Mode::Off, text), "", "{text}");
    }
}

#[test]
fn a_warning_with_one_correction_has_it_as_a_fix() {
    for (text, part) in [
        ("q(1, 1).\np(X) :- q(X, Y), Y = 1 ; Y = 2.", "( Y = 1 ; Y = 2 )"),
        ("p(Y) :- Y is X + 1, X = 1.", "X = 1, Y is X + 1"),
        ("c([], 0).\nc([_|T], N) :- c(T, N), N is N + 1.", "N is N0 + 1"),
        ("n([]).\nn([_, T]) :- n(T).", "[_|T]"),
        ("p([], []).\np([H|T], H|R) :- p(T, R).", "[H|R]"),
        ("c(red).\nc(\"green\").", "c(green)"),
        ("w(0).\nw([_|T]) :- w(T).", "w([])"),
        ("p(Total) :- Totl = 1.", "Total = 1"),
        ("colour(a).\np :- color(a).", ":- colour(a)"),
        ("p(L, N) :- N > 0, length(N, L).", "length(L, N)"),
    ] {
        assert!(fixed(text).contains(part), "{}", fixed(text));
    }
}
