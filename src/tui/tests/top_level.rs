//! One query after another, a program that talks, and going on where a run stopped.

use super::*;
use crate::types::Mode;

const GAME: &str = "\
:- dynamic taken/2.
play :- turn(x), turn(o), turn(x), writeln(over).
turn(P) :- forall(between(1, 6, Row), format('row ~d~n', [Row])), write('move? '), read(M),
    assertz(taken(M, P)).
";

#[test]
fn what_one_query_asserts_the_next_sees_until_a_reset() {
    let mut user = debugging(":- dynamic seen/1.\n", "true");
    user.ask("assertz(seen(1)), assertz(seen(2)), writeln(noted)").sees("R resets");
    user.ask("seen(X)").is_at("✓ X = 1").sees("; more").press(";").is_at("✓ X = 2");
    user.resize(100, 40).sees("?- assertz(seen(1))").sees("1 true").sees("│noted");
    user.ask("seen(").press("Esc").sees("2 X = 2");
    user.press("t").sees("2 X = 2");
    user.press("R").misses("noted").misses("R resets").press("c").sees("No answer");
}

#[test]
fn a_query_that_stopped_early_leaves_only_what_it_was_seen_to_assert() {
    let mut user = debugging(":- dynamic n/1.\n", "forall(between(1, 50, N), assertz(n(N)))");
    user.press("D b c c c c c Esc").ask("findall(N, n(N), L)").sees("L = [1, 2, 3, 4, 5]");
}

#[test]
fn every_variable_of_a_long_answer_shows() {
    let mut user = debugging("", "numlist(1, 30, L), sum_list(L, Sum)");
    user.press("c").sees("29, 30]").sees("Sum = 465");
    user.ask("numlist(1, 900, A), B = A, Last = end").sees("B = [1, 2").sees("Last = end");
}

#[test]
fn a_program_that_talks_has_room_and_what_was_typed_shows_and_is_replayed() {
    let mut user = debugging(GAME, "play");
    user.press("c").sees("row 1").sees("row 6").write("5").press("Enter").sees("move? 5.");
    user.write("7").press("Enter Esc").sees("c takes you back");
    user.press("t")
        .sees("waiting for input")
        .sees("move? 7.")
        .write("9")
        .press("Enter")
        .sees("over");
    user.press("r").sees("over").press("0 s").misses("waiting for input");
    user.press("p p p r").sees("with the same input to step");
}

#[test]
fn one_key_goes_on_past_a_limit() {
    let mut launch = launch(source(COUNT), "count(200)");
    launch.settings.max_steps = 500;
    User::new(launch)
        .press("c")
        .sees("> raise the limit")
        .press(">")
        .sees("5,000 steps")
        .sees("1 answer");
    debugging(COUNT, "count(1)").press(">").sees("Neither a limit");
}

#[test]
fn a_run_stops_once_it_is_certain_to_loop() {
    let mut user = debugging("p(X) :- p(X), q.\nq.\n", "p(_)");
    user.press("c").sees("would never end").press("w").sees("┌ Why").sees("never ends");
}

#[test]
fn the_run_stops_where_strict_parts_from_prolog_and_one_key_goes_on_as_prolog_does() {
    let start = || debugging("", "true, X = [1, a], Y = 2");
    start()
        .press("c")
        .sees("Stopped: strict")
        .sees("step 2 ")
        .press(">")
        .sees("lenient")
        .is_at("✓ X = [1, a]");
    start().press("c c").sees("No answer").sees("strict");
}

#[test]
fn the_mode_suits_the_program_unless_it_is_given() {
    let tree = "add(X, nil, t(nil, X, nil)).\nadd(X, t(L, V, R), t(M, V, R)) :- X < V, add(X, L, M).\n\
                add(X, t(L, V, R), t(L, V, M)) :- X > V, add(X, R, M).\n";
    let query = "add(1, nil, A), add(2, A, B)";
    User::new(launch(source(tree), query))
        .sees("Lenient mode")
        .sees("nil")
        .press("c")
        .sees("1 answer")
        .sees("0 wrong");
    let mode = |launch| User::new(launch).app.settings.mode;
    assert_eq!(mode(Launch { mode_given: true, ..launch(source(tree), query) }), Mode::Strict);
    assert_eq!(mode(launch(source(&format!("% tsld: types off\n{tree}")), query)), Mode::Off);
    assert_eq!(mode(launch(source(REVERSE), "nrev([1], R)")), Mode::Strict);
}

#[test]
fn an_action_is_found_by_its_name_or_another_or_a_slip() {
    for typed in ["costs", "profile", "costliest predicate", "profiel"] {
        debugging(REVERSE, "nrev([1], R)")
            .press("c .")
            .write(typed)
            .press("Enter")
            .sees("own steps");
    }
    debugging(REVERSE, "nrev([1], R)")
        .press("Ctrl-P")
        .write("zzz")
        .sees("No action")
        .press("Esc n")
        .sees("step 1 ");
}

#[test]
fn written_files_show_and_rewind() {
    let mut user = debugging("", "tell('out.txt'), write(one), nl, write(two), told");
    user.resize(100, 30)
        .press("c")
        .sees("in memory only")
        .sees("│two")
        .press("p p")
        .misses("│two")
        .sees("│one");
    user.press("0").misses("in memory only");
}
