//! Every key, through the real key handling.

use crossterm::event::KeyEventKind;

use super::*;
use crate::tui::app::Request;

#[test]
fn stepping_back_rewinds_the_tree_the_answers_and_the_output() {
    let mut user = debugging("say(X) :- write(X), nl.\n", "say(hello)");
    user.press("n").sees("step 1 ").misses("Output");
    user.press("n n").sees("│hello").sees("Answers").sees("The search is over: 1 answer.");
    user.press("p").sees("│hello").misses("Answers").press("p").misses("Output");
    user.press("p p").sees("step 0 ").sees("This is the start.");
    user.press("c");
    assert_eq!(user.app.viewer.unwrap().output(), "hello\n");
}

#[test]
fn long_output_wraps_and_scrolls() {
    let mut user = debugging("", "numlist(1, 200, L), write(L)");
    user.press("c").sees("│[1,2,3,").press("Esc").sees("200]").sees("↑ more").misses("[1,2,3,");
    user.press("Shift-Tab Home").sees("┃[1,2,3,").press("End").sees("200]");
}

#[test]
fn step_over_ends_where_the_call_succeeds_or_fails() {
    let mut user = debugging(REVERSE, "nrev([1,2], R), app([], [], [1]), true");
    user.press("s").is_at("app([], [], [1]), true").sees("query R = [2, 1]");
    user.press("s").is_at("(4) ✗ false").sees("0 answers");
}

#[test]
fn answers_come_one_at_a_time() {
    let mut user = debugging(REVERSE, "app(X, Y, [1])");
    user.press("a").is_at("✓ X = [], Y = [1]").press("a").is_at("✓ X = [1], Y = []");
    user.press("a").sees("No more answers.").press("Esc").sees("The search is over: 2 answers.");
    user.press("0").sees("step 0 ").press("c Home j g").sees("step 1 ");
}

#[test]
fn a_long_run_is_interrupted_and_diagnosed() {
    for key in [Key::Plain(KeyCode::Esc), Key::Control('c')] {
        let mut user = debugging(COUNT, "count(5000000)");
        user.app.handle(event(Key::Plain(KeyCode::Char('c'))));
        while user.app.viewer.as_ref().unwrap().tally().steps < 100 {
            user.app.tick(user.clock);
        }
        user.draw();
        user.sees("Running, at depth").send(event(key)).sees("Interrupted at step");
        assert_eq!(user.app.take_request(), None);
        user.press("w").sees("┌ Why").sees("the run was stopped before its end");
    }
}

#[test]
fn a_limit_is_named_and_keeps_the_tree() {
    let mut launch = launch(source("p :- p.\n"), "p");
    launch.settings.max_steps = 500;
    User::new(launch).press("c").sees("the limit of 500 steps").sees("unknown").is_at("500→");
}

#[test]
fn play_steps_at_its_pace() {
    let mut user = debugging(COUNT, "count(9)");
    user.press("Space").sees("step 1 ").wait(1000).sees("step 2 ");
    user.press("Space").wait(5000).sees("step 2 ");
    user.press("+").sees("every 0.5 s").press("= - - -").sees("every 2 s");
}

#[test]
fn breakpoints_stop_at_clauses_predicates_and_ill_typed_calls() {
    let mut user = debugging(REVERSE, "nrev([1,2], R)");
    user.press("Tab End k b").sees("Breakpoint set on clause 4.").sees("●");
    user.press("Esc c").sees("Breakpoint on clause 4.").press("b").sees("removed");
    user.press("0 B End Enter").sees("[x] app/3").press("Esc c").sees("Breakpoint: app/3 is next.");
    user.is_at("app([], [2]");
    // The first wrong step leaves another clause to try, so its call is well typed.
    let mut user = debugging("p(1).\np(a).\nq(1).\n", "p(a), q(a)");
    user.press("B Space Esc c").sees("Breakpoint: an ill-typed call.").sees("step 3 ");
}

#[test]
fn arrows_and_letters_move_and_fold() {
    for [up, down, left, right] in [["Up", "Down", "Left", "Right"], ["k", "j", "h", "l"]] {
        let mut user = debugging(EXAMPLE_1, "r(X)");
        user.press("c Home").is_at("r(X)").press(down).press(right).is_at("(1) q(1)");
        user.press(left).is_at("▶ (1) q(1)").misses("(3) ✓").press(right).sees("(3) ✓");
        user.press(down).press(left).press(up).is_at("(5)").press("End").is_at("(4) ! wrong");
    }
    let mut user = debugging(COUNT, "count(50)");
    user.press("c Home PageDown PageDown").misses("0 ▼ count(50)");
    user.press("PageUp PageUp").is_at("0 ▼ count(50)").press("Enter").is_at("▶ count(50)");
}

#[test]
fn opening_what_is_unexplored_explores_it() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    user.press("Enter Enter").is_at("(1) q(1)").press("j").is_at("(2) p/1 not tried yet");
    user.press("Enter").is_at("(2) q(0)").sees("1 answer");
    let mut user = debugging(EXAMPLE_1, "p(0), q(a)");
    user.press("n").is_at("▶ (1) ✗ false").press("Enter j").is_at("(3) ! wrong").sees("step 1 ");
}

#[test]
fn whole_subtrees_open_and_fold() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    user.press("E").sees("(3) ✓ X = 1").sees("(3) ✗ false");
    user.press("W").is_at("▶ r(X)").press("Enter").sees("▶ (5)").press("Home E").sees("(3) ✓");
    debugging(REVERSE, "nrev([1], R)").press("E").sees("This subtree goes on");
}

#[test]
fn a_run_of_failed_heads_is_one_row() {
    let facts: String = (1..=7).map(|n| format!("n(f({n})).\n")).collect();
    let mut user = debugging(&facts, "n(f(7))");
    user.press("a k").is_at("(1–6) ✗ false: 6 heads").press("Enter").is_at("(1) ✗").sees("(6) ✗");
}

#[test]
fn a_cut_leaves_its_mark_from_then_on() {
    let mut user = debugging("p(1) :- !.\np(2).\n", "p(X)");
    user.press("n").sees("(2) p/1 not tried yet").press("n").sees("(2) ✂ cut");
    user.press("p").sees("(2) p/1 not tried yet").misses("✂");
}

#[test]
fn library_steps_start_folded() {
    let mut user = debugging("", "append([1,2], [3], L)");
    user.press("n").is_at("(append) ✓ L = [1, 2, 3]").sees("(append) library steps");
    user.misses("types (none)");
    user.press("k Enter").is_at("(library) ✗ false").sees("Program library(lists)");
    user.press("L").sees("(append) library steps").press("L 0 n").sees("step 1 ");
    let mut user = debugging("", "( member(1, 2) ; member(1, [2]) ; true )");
    user.press("n n").is_at("(member) ! wrong").press("n n n").is_at("(member) ✗ false");
    user.press("n p").is_at("(member) ✗ false");
    debugging("c(a).", "once(c(X)), c(Y)").press("a").sees("(!) library steps").sees("(!) c(Y)");
}

#[test]
fn why_runs_the_query_and_goes_to_the_diagnosis() {
    debugging("p(1).\nq :- p(a).\n", "q")
        .press("w")
        .sees("┌ Why")
        .sees("q :- p(a).")
        .sees("◂ here")
        .is_at("! wrong")
        .press("Esc")
        .misses("┌ Why");
    debugging(EXAMPLE_2, "q(X)").press("w").sees("The query has an answer.");
}

#[test]
fn brackets_visit_the_wrong_steps() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    user.press("]").sees("Step 4").press("]").sees("Step 7").press("]").sees("no wrong step after");
    user.press("[").sees("Step 4").sees("step 7 ").press("[").sees("no wrong step before");
}

#[test]
fn a_unification_goes_forward_and_back_by_rules() {
    let mut user = debugging(EXAMPLE_1, "p(X)");
    user.press("u").sees("Nothing is unified here.").press("n u").sees("as generated");
    user.press("c").sees("{X = 1}").sees("{X : int}").press("0 n p").sees("as generated");
    user.press("Esc").misses("Unification");
    debugging(EXAMPLE_2, "p(a)").press("n u n").sees("▸ atom ≐ int").sees("rule 3");
}

#[test]
fn a_finding_opens_its_tree_over_the_querys() {
    let mut user = debugging(EXAMPLE_2, "p(X)");
    user.sees("type error").misses("blamed").press("n C").sees("1 type error");
    user.press("j Home End Enter Esc C").click("! type error").sees("by check").is_at("! wrong");
    user.press("n").sees("does not run").press("Esc").sees("?- p(X).").sees("step 1 ");
    debugging(EXAMPLE_1, "r(X)").press("c").sees("blamed in this tree").misses("type error");
    debugging(EXAMPLE_1, "r(X)").press("C").sees("no type error");
    debugging("p(a b).\nq.\n", "q").press("C").sees("Check: 1 error, 0 type errors");
}

#[test]
fn search_goes_round_the_tree() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    user.press("c /").write("q(0").press("Enter").is_at("(2) q(0)");
    user.press("/").write("wrong").press("Enter").sees("Step 7").press("N").sees("Step 4");
    user.press("P").sees("Step 7").press("/").write("zzz").press("Enter").sees("not in the tree");
}

#[test]
fn zoom_filter_diagram_and_full_screen_change_the_view() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    user.press("c End z").sees("zoomed").misses("(1) q(1)").press("z").sees("(1) q(1)");
    user.press("F").sees("(3) ✓").misses("! wrong").press("F").sees("! wrong").misses("(3) ✓");
    user.press("F v").sees("(1) X = 1").press("Home j j l").is_at("q(0)").press("v").sees("▼ r(X)");
    user.press("f").misses("Program").press("Tab").sees("Program").misses("Derivation");
    user.press("f Shift-Tab Shift-Tab");
    assert_eq!(user.app.focus, Pane::Answers);
    user.press("Enter").is_at("✓ X = 1");
}

#[test]
fn the_mode_turns_on_the_same_query() {
    let mut user = debugging("", "X = [1, a]");
    user.press("i").sees("no notes").press("c").sees("strict mode refused").sees("t switches");
    user.press("Esc").misses("refused").press("i").sees("refused");
    user.press("t")
        .sees("lenient")
        .sees("✓ X = [1, a]")
        .press("t")
        .sees("off")
        .press("t")
        .sees("strict");
}

#[test]
fn a_query_is_typed_with_completion_and_history() {
    let mut user = debugging(REVERSE, "app(X, Y, [])");
    user.press(":")
        .write("nr")
        .press("Tab")
        .write("([1], R")
        .press("Enter")
        .sees(" ?- nrev([1], R\n");
    user.write(").").press("Enter a").sees("✓ R = [1]");
    user.press(": Up Up").sees(" ?- app(X, Y, [])\n").press("Down").sees(" ?- nrev([1], R)\n");
    user.press("Esc Q").sees("nrev(A, B).").press("Enter").is_at("nrev(A, B)");
    user.press(":").write("nr").press("Tab").send(Event::Paste("(日本".into()));
    user.press("Tab").sees(" ?- nrev(日");
}

#[test]
fn releases_do_not_count_but_altgr_and_pastes_do() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    let key =
        |c, modifiers, kind| Event::Key(KeyEvent::new_with_kind(KeyCode::Char(c), modifiers, kind));
    let altgr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    user.send(key('n', KeyModifiers::NONE, KeyEventKind::Release)).sees("step 0 ");
    user.send(key(']', altgr, KeyEventKind::Press)).is_at("! wrong");
    user.send(Event::Paste("q(1), % a comment\r\nX = ".into()));
    user.send(key('[', altgr, KeyEventKind::Press)).write("]").press("Enter a").sees("✓ X = []");
    assert_eq!(user.app.take_request(), None);
}

#[test]
fn read_asks_once_and_halt_ends_only_the_run() {
    let mut user = debugging("", "read(X), read(Y), halt");
    user.press("c")
        .sees("waiting for input")
        .write("foo")
        .press("Enter")
        .send(event(Key::Control('d')));
    user.sees("halted").press("0 c").sees("halted").sees("query X = foo, Y = end_of_file");
    assert_eq!(user.app.take_request(), None);
}

#[test]
fn the_mouse_selects_folds_and_scrolls() {
    let mut user = debugging(EXAMPLE_1, "r(X)");
    user.press("c").click("q(1)  {").is_at("(1) q(1)").click("▼ (2)").is_at("▶ (2) q(0)");
    user.send(mouse(MouseEventKind::ScrollUp, 5, 5)).is_at("(1) q(1)");
    user.click("q(a).").press("b").sees("clause 4");
}

#[test]
fn the_gallery_and_the_help_open_and_close() {
    let mut user = User::new(launch(Vec::new(), ""));
    user.press("? Space").sees("an answer; □").press("Esc").sees("Examples");
    user.press("Right Enter").sees("paper1.pl").is_at("q(X)").press("o").sees("built in");
    user.press("G Esc").is_at("q(X)").press("G j Enter").sees("paper2.pl");
    for (key, request) in
        [("Ctrl-Z", Request::Suspend), ("Ctrl-C", Request::Quit), ("q", Request::Quit)]
    {
        assert_eq!(user.press(key).app.take_request(), Some(request));
    }
}
