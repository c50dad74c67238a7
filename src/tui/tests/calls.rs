//! The calls view, and the drawers that look inside a run.

use super::*;

const PICK: &str = "n(1).\nn(2).\nn(3).\nbig(X) :- n(X), X > 1.\n";

#[test]
fn a_call_shows_what_it_gave_with_its_calls_folded_beneath() {
    let mut user = debugging(REVERSE, "nrev([1,2], R), app([], [], [1])");
    user.press("c V Home W")
        .sees("▶ nrev([1, 2], R)  ✓ R = [2, 1]")
        .sees("app([], [], [1])  ✗ fails");
    user.misses("nrev([2]").press("j l").sees("▶ nrev([2], S₁)  ✓ S₁ = [2]");
    user.press("E").sees("nrev([], ").press("W").misses("nrev([2]");
}

#[test]
fn the_selection_carries_over_between_views() {
    let mut user = debugging(REVERSE, "nrev([1,2], R)");
    user.press("c V Home j l").is_at("nrev([2], S₁)").press("V").sees("goal  nrev([2], S₁)");
    user.press("j V").is_at("nrev([], ").press("^").is_at("nrev([2]").press("v").sees("Derivation");
}

#[test]
fn further_results_are_rows_and_an_answer_shows_just_its_proof() {
    let mut user = debugging(PICK, "big(X)");
    user.resize(80, 40).press("c V Home E").sees("1 > 1  ✗ fails").sees("n/1 again  ✓ X = 3");
    user.press("End Enter").sees("just this proof").sees("3 > 1").misses("1 > 1").misses("2 > 1");
    user.press("Esc").sees("1 > 1");
}

#[test]
fn far_down_the_view_starts_above_the_selection_and_climbs() {
    let mut user = debugging(COUNT, "count(300)");
    user.press("c /").write("count(5)").press("Enter V").sees("more callers above");
    user.press(&["^"; 24].join(" ")).is_at("count(").press("Home").is_at("?- count(300)");
}

#[test]
fn stepping_over_reports_the_result_and_leaves_the_call_folded_until_it_is_retried() {
    let mut user = debugging(PICK, "big(X), X > 2");
    user.press("s").sees("big(X) gives X = 2.").sees("▶ (big) X = 2").misses("1 > 1");
    user.press("k Enter").sees("1 > 1").press("0 s p").sees("1 > 1");
    user.press("0 s s").sees("2 > 2 fails.").misses("1 > 1").press("n Home").sees("1 > 1");
    debugging(PICK, "big(1)").press("s").sees("big(1) fails.").is_at("(big) ✗ false");
    debugging(PICK, "big(X)")
        .press("V s")
        .is_at("▶ big(X)  ✓ X = 2")
        .press("0 n O")
        .sees("big(X) gives X = 2.");
}

#[test]
fn the_stack_has_each_caller_with_its_line_and_variables_and_the_choice_points() {
    let mut user = debugging(PICK, "big(Y)");
    user.press("n n S")
        .sees("1 caller · 1 choice point")
        .sees("big/1          line 4")
        .sees("X = 1");
    user.sees("(2, 3) left").press("Right Enter").is_at("n(Y)");
    let mut user = debugging(REVERSE, "nrev([1,2], R)");
    user.press("n n n n S")
        .sees("2 callers")
        .press("j")
        .sees("H = 1, T = [2]")
        .press("Enter")
        .sees("1 caller");
    user.press("Esc ^").is_at("nrev([1, 2], R)");
    let mut user = debugging(COUNT, "count(90)");
    user.press("a S").press(&["j"; 20].join(" ")).sees("N = 21, M = 20");
}

#[test]
fn a_part_of_a_term_is_followed_back_to_where_it_was_computed_and_on() {
    let mut user = debugging("twice(X, pair(X, Y)) :- Y is 2 * X.\n", "twice(21, P)");
    user.press("c y Right Right").sees("42 was computed by").press("Enter").is_at("(is) ✓");
    user.sees("X = 21").press("Enter").sees("21 is written in").sees("It begins here.");
    debugging("", "numlist(1, 90, L)").press("c y").sees("▸ L  [1, 2, ");
}

#[test]
fn the_database_rewinds_and_a_change_stops_the_run() {
    let program = ":- dynamic at/1.\nat(0).\ngo(N) :- retract(at(_)), assertz(at(N)).\n";
    let mut user = debugging(program, "go(1), go(2), true");
    user.press("D").sees("  at(0).").press("b c").sees("at/1 changed").sees("- removed  at(0)");
    user.press("c")
        .sees("+ added    at(1)")
        .press("p")
        .misses("  at(1).")
        .press("c c c c")
        .sees("  at(2).");
    user.press("Left Left").sees("change 2 of 4").sees("  at(1).").press("Right").sees("0 clauses");
    user.press("<").sees("+ added    at(1)");
}

#[test]
fn counts_are_in_the_program_and_the_costs_lead_into_the_tree() {
    let mut user = debugging(&format!("{REVERSE}unused.\n"), "nrev([1,2,3,4,5], R)");
    user.resize(100, 40).press("c #").sees("◂ 5/6").sees("never reached").sees("matched/tried");
    user.press("Enter").sees("Calls").is_at("app([5, 4, 3, 2], [1]");
}

#[test]
fn the_signature_is_that_of_the_step_or_of_the_clause_at_the_cursor() {
    let mut user = debugging(REVERSE, "nrev([1], R)");
    user.sees("pred  nrev(list(").misses("app(list(").press("Tab End k").sees("app(list(");
}

#[test]
fn search_finds_the_call_itself_first_and_shows_the_match() {
    let program = "a_very_long_name_indeed_for_a_goal.\nlast.\n";
    let mut user = debugging(program, "true, a_very_long_name_indeed_for_a_goal, last");
    user.press("c Home /")
        .write("last")
        .press("Enter")
        .sees("Step 2")
        .press("N")
        .sees("Step 0")
        .is_at(", last");
    user.press("N N").sees("Step 2");
}

#[test]
fn a_step_says_what_woke_it_what_it_did_to_domains_and_that_a_table_answered() {
    debugging("", "freeze(X, write(hi)), X = 3").press("c").sees("woken by X = 3");
    let mut user = debugging(":- use_module(library(clpfd)).\n", "X in 1..9, X #> 6");
    user.press("c").sees("X: 1..9 → 7..9");
    let graph = ":- table path/2.\npath(X, Y) :- path(X, Z), edge(Z, Y).\npath(X, Y) :- edge(X, Y).\nedge(a, b).\n";
    let mut user = debugging(graph, "path(a, Y)");
    user.press("c").sees("answered from the table").press("y").sees("head  edge(a, b)");
}
