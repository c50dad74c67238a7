//! Hunts in small programs with one mistake, with a correct program or a script for the user.

use super::*;
use crate::analysis::run::UNLIMITED;
use crate::engine::{Machine, Settings};
use crate::load::{Input, Purpose, load};
use crate::program::Program;
use crate::types::Mode;

const SORT: &str = "\
order([], []).
order([X], [X]).
order([A,B|T], S) :- halve([A,B|T], L, R), order(L, SL), order(R, SR), blend(SL, SR, S).
halve([], [], []).
halve([X], [X], []).
halve([A,B|T], [A|L], [B|R]) :- halve(T, L, R).
blend([], L, L).
blend([X|Xs], [], [X|Xs]).
blend([X|Xs], [Y|Ys], [X|Z]) :- X < Y, blend(Xs, [Y|Ys], Z).
blend([X|Xs], [Y|Ys], [X,Y|Z]) :- X =:= Y, blend(Xs, Ys, Z).
blend([X|Xs], [Y|Ys], [Y|Z]) :- X > Y, blend([X|Xs], Ys, Z).
";
const UNSORTED: &str = "order([72,91,72,80], S)";

fn program(text: &str) -> Program {
    let loaded = load(&[Input::Text { name: "test.pl".into(), text: text.into() }], Purpose::Run);
    assert!(!loaded.has_errors(), "{text}");
    loaded.program
}

fn settings() -> Settings {
    Settings { mode: Mode::Lenient, max_steps: 20_000, ..Settings::default() }
}

fn recorded(text: &str, goal: &str) -> Run {
    let mut machine = Machine::new(program(text), settings());
    let query = machine.read_query(goal).unwrap();
    let mut run = Run::new(machine, query);
    while run.end().is_none() {
        run.advance(u64::MAX);
    }
    run
}

fn next(hunt: &mut Hunt, run: &mut Run) -> Result<Question, Box<Conclusion>> {
    loop {
        match hunt.next(run) {
            Next::Working => {}
            Next::Ask(question) => return Ok(question),
            Next::Found(found) => return Err(found.into()),
        }
    }
}

/// Replies as the correct program would, and gives the conclusion with the goals asked about.
fn as_user(mut hunt: Hunt, run: &mut Run, right: &str) -> (Conclusion, Vec<String>) {
    let (mut model, mut asked) = (Model::new(&program(right), settings(), &UNLIMITED), Vec::new());
    loop {
        match next(&mut hunt, run) {
            Ok(question) => {
                let reply = model.reply(run, &question).unwrap_or(Reply::Skip);
                asked.push(question.goal.text);
                hunt.reply(run, reply);
            }
            Err(found) => return (*found, asked),
        }
    }
}

fn first_answer(run: &mut Run) -> Hunt {
    Hunt::new(run, Symptom::WrongAnswer(run.answers()[0]))
}

/// The message that the hunt ends with, once `old` has become `new` in a correct program.
fn planted(right: &str, (old, new): (&str, &str), goal: &str) -> String {
    assert!(right.contains(old));
    let mut machine = Machine::new(program(&right.replacen(old, new, 1)), settings());
    let query = machine.read_query(goal).unwrap();
    let found = against(machine, query, &program(right), &UNLIMITED).conclusion;
    found.map_or("nothing".into(), |found| found.report.message)
}

#[track_caller]
fn assert_finds(right: &str, change: (&str, &str), goal: &str, start: &str) {
    let message = planted(right, change, goal);
    assert!(message.starts_with(start), "{message}");
}

#[test]
fn a_wrong_answer_leads_to_the_clause_whose_calls_were_right() {
    let mut run = recorded(&SORT.replace("[X,Y|Z]", "[X|Z]"), UNSORTED);
    let (found, asked) = as_user(first_answer(&mut run), &mut run, SORT);
    assert!(found.certain);
    assert_eq!(
        found.report.message,
        "clause 10 of blend/3 is wrong: `blend([72], [72], SL₁)` gives `SL₁ = [72]`, though all that it called was right"
    );
    assert!(asked.len() <= 5, "{asked:?}");
}

#[test]
fn a_missing_answer_leads_to_the_predicate_and_shows_each_clause() {
    let mut run = recorded(&SORT.replace("halve([X], [X], []).\n", ""), "order([3,1,2], S)");
    let (found, _) = as_user(Hunt::new(&mut run, Symptom::Missing), &mut run, SORT);
    assert_eq!((found.clause, found.certain), (None, false));
    assert!(found.report.message.starts_with("halve/3 seems to lack a clause: `halve([2], "));
    assert_eq!(found.report.secondary.len(), 2);
}

#[test]
fn nothing_is_asked_twice_nor_about_the_library() {
    let right = "f(L, S) :- maplist(d, L, M), sum_list(M, S). d(X, Y) :- Y is 2 * X.";
    let mut run = recorded(&right.replace("sum_list", "max_list"), "f([1,1,2,1,2], S)");
    let (found, mut asked) = as_user(first_answer(&mut run), &mut run, right);
    asked.iter_mut().for_each(|goal| goal.truncate(3));
    assert_eq!(asked, ["d(1", "d(2"]);
    assert!(found.report.message.starts_with("clause 1 of f/2 is wrong"));
}

#[test]
fn undo_asks_again_and_trust_clears_a_whole_predicate() {
    let mut run = recorded("f(S) :- d(1, A), d(2, B), S is A - B. d(X, Y) :- Y is 2 * X.", "f(S)");
    let mut hunt = first_answer(&mut run);
    let first = next(&mut hunt, &mut run).unwrap();
    hunt.reply(&mut run, Reply::Wrong(first.results[0].0));
    assert!(next(&mut hunt, &mut run).unwrap_err().report.message.starts_with("clause 2"));
    assert!(hunt.undo() && !hunt.undo());
    assert_eq!(next(&mut hunt, &mut run).unwrap().call, first.call);
    hunt.reply(&mut run, Reply::Trust);
    assert!(next(&mut hunt, &mut run).unwrap_err().report.message.starts_with("clause 1"));
    assert_eq!(hunt.asked(), 1);
}

#[test]
fn a_skipped_call_leaves_the_conclusion_in_doubt() {
    let mut run = recorded("f(S) :- d(S). d(1).", "f(S)");
    let mut hunt = first_answer(&mut run);
    next(&mut hunt, &mut run).unwrap();
    hunt.reply(&mut run, Reply::Skip);
    let found = next(&mut hunt, &mut run).unwrap_err();
    assert!(!found.certain && found.report.notes[0].contains("d/1"), "{:?}", found.report);
}

#[test]
fn a_call_that_should_not_have_been_made_blames_its_caller() {
    let mut run = recorded("f(N) :- size(oops, N). size([], 0).", "f(N)");
    let mut hunt = Hunt::new(&mut run, Symptom::Missing);
    next(&mut hunt, &mut run).unwrap();
    hunt.reply(&mut run, Reply::BadCall);
    let message = next(&mut hunt, &mut run).unwrap_err().report.message;
    assert_eq!(
        message,
        "clause 1 of f/1 is wrong: `f(N)` calls `size(oops, N)`, which it should not"
    );
}

#[test]
fn a_wrong_part_leads_straight_to_its_maker() {
    let text = "f([A,B,C,D]) :- a(A), a(B), b(C), a(D). a(X) :- c(X). b(X) :- e(X). c(1). e(X) :- X is 3 + 4.";
    let mut run = recorded(text, "f(L)");
    let mut hunt = first_answer(&mut run);
    let answer = run.query_shown(run.answers()[0], 80).remove(0).1;
    let part = answer.parts.iter().find(|part| &answer.text[part.range.clone()] == "7").unwrap();
    hunt.point_at(&mut run, part.value);
    assert!(next(&mut hunt, &mut run).unwrap().goal.text.starts_with("e("));
}

#[test]
fn a_cut_is_named_as_a_doubt_to_a_user_and_settled_by_a_model() {
    let right = "big(X, Y, X) :- X >= Y, !. big(_, Y, Y).";
    let mut run = recorded(&right.replace(">=", "=:="), "big(3, 1, M)");
    let (found, _) = as_user(first_answer(&mut run), &mut run, right);
    assert!(!found.certain && found.report.notes[0].contains("cut"), "{:?}", found.report);
    assert_finds(right, (">=", "=:="), "big(3, 1, M)", "clause 1 of big/3 is wrong");
    assert_finds(right, (", !", ""), "big(3, 1, M)", "clause 1 of big/3 is wrong");
}

#[test]
fn a_model_finds_each_kind_of_symptom() {
    assert_finds(SORT, ("X > Y", "X > Y, fail"), UNSORTED, "clause 11 of blend/3 is wrong");
    assert_finds(SORT, ("X < Y", "X =< Y"), UNSORTED, "clause 9 of blend/3 is wrong");
    assert_finds(SORT, ("X < Y", "X < Z"), UNSORTED, "clause 9 of blend/3 is wrong");
    assert_finds(SORT, ("order(R, SR)", "order([A,B|T], SR)"), UNSORTED, "clause 3 of order/2");
    assert_finds(SORT, ("blend([], L, L).", ""), UNSORTED, "blend/3 lacks a clause");
    assert_finds("a :- b. b.", (". b.", "."), "a", "b/0 is missing");
    assert_finds(SORT, ("X < Y", "Y > X"), UNSORTED, "nothing");
}

#[test]
fn a_model_sees_through_negation_order_effects_and_tables() {
    let negation = "ok(X) :- \\+ bad(X). bad(1). bad(2).";
    assert_finds(negation, ("bad(2)", "bad(3)"), "ok(2)", "clause 3 of bad/1 is wrong");
    let order = "all(L) :- findall(X-Y, pair(X, Y), L). pair(X, Y) :- n(X), n(Y). n(1). n(2).";
    assert_finds(order, ("n(X), n(Y)", "n(Y), n(X)"), "all(L)", "clause 2 of pair/2 is wrong");
    let effects = ":- dynamic n/1. n(0). up :- retract(n(A)), B is A + 1, assertz(n(B)). go(N) :- up, up, n(N).";
    assert_finds(effects, ("A + 1", "A + 2"), "go(N)", "clause 2 of up/0 is wrong");
    let output = "go :- hello, nl. hello :- write(hi).";
    assert_finds(output, ("hi", "ho"), "go", "clause 2 of hello/0 is wrong");
    let table =
        ":- table p/2. p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y). e(a, b). e(b, c). e(c, a).";
    assert_finds(table, ("e(b, c)", "e(b, d)"), "p(a, Y)", "clause 4 of e/2 is wrong");
    assert_finds(table, ("e(Z, Y)", "e(Z, Y), Y \\== c"), "p(a, Y)", "clause 1 of p/2 is wrong");
    let posts = ":- use_module(library(clpfd)). go(L) :- L = [X, Y], L ins 1..3, rise(X, Y), label(L). rise(X, Y) :- X #< Y.";
    assert_finds(posts, ("#<", "#=<"), "go(L)", "clause 2 of rise/2 is wrong");
    let woken = "go(X, Y) :- freeze(X, twice(X, Y)), X = 2. twice(X, Y) :- Y is 2 * X.";
    assert_finds(woken, ("2 * X", "3 * X"), "go(X, Y)", "clause 2 of twice/2 is wrong");
}

#[test]
fn a_helper_that_only_shares_its_name_with_the_models_is_not_judged() {
    let own =
        "back(L, R) :- rev(L, [x], R).\nrev([], A, A).\nrev([X|T], A, R) :- rev(T, [X|A], R).";
    for model in [
        "back(L, R) :- rev([], L, R).\nrev(A, [], A).\nrev(A, [X|T], R) :- rev([X|A], T, R).",
        "back(L, R) :- reverse(L, R).\nrev(L, A, R) :- append(A, L, R).",
        "back(L, R) :- rev(L, _, R).\nrev(L, N, R) :- length(L, N), reverse(L, R).",
    ] {
        let mut machine = Machine::new(program(own), settings());
        let query = machine.read_query("back([a, b], R)").unwrap();
        let found = against(machine, query, &program(model), &UNLIMITED).conclusion.unwrap();
        assert!(found.report.message.starts_with("clause 1 of back/2 may be wrong"), "{found:?}");
        assert_eq!(found.unjudged.len(), 1);
    }
}
