//! Whole screens.

use insta::assert_snapshot;
use ratatui::style::Color;

use super::*;

#[test]
fn the_papers_examples() {
    assert_snapshot!("start", debugging(EXAMPLE_2, "q(X)").screen());
    assert_snapshot!("example_2", debugging(EXAMPLE_2, "q(X)").press("c End").screen());
    assert_snapshot!("example_1_diagram", debugging(EXAMPLE_1, "r(X)").press("c End v f").screen());
}

#[test]
fn a_large_screen() {
    let mut user = debugging(REVERSE, "nrev([1,2,3], R), write(R)");
    assert_snapshot!(user.resize(140, 36).press("a k").screen());
}

#[test]
fn windows() {
    let mut user = debugging(REVERSE, "nrev([1,2], R)");
    assert_snapshot!("unification", user.press("n n u n n").screen());
    assert_snapshot!("help", user.press("Esc ?").resize(80, 64).screen());
}

#[test]
fn calls_and_the_stack() {
    let mut user = debugging(REVERSE, "nrev([1,2,3], R)");
    assert_snapshot!("calls", user.press("c V Home j j").screen());
    assert_snapshot!("stack", user.press("j V S").screen());
}

#[test]
fn ascii_leaves_the_users_own_signs_alone() {
    let program = "sign('×', '→ …'). % ✓ done\n";
    let mut user =
        User::new(Launch { ascii: true, ..launch(source(program), "sign(A, B), write(B)") });
    user.resize(120, 24).press("c").sees("sign('×', '→ …'). % ✓ done").sees("|→ …");
    user.sees("A = ×, B = '→ …'").sees("+ A = ×");
}

#[test]
fn a_deep_derivation_keeps_to_the_left() {
    let program = "len([], 0).\nlen([_|T], N) :- len(T, M), N is M + 1.\n";
    let mut user = debugging(program, "numlist(1, 2500, L), len(L, N), N > 0");
    assert_snapshot!(user.press("a").screen());
}

#[test]
fn ascii_and_no_colour_hold_on_every_screen() {
    let mut user = User::new(Launch {
        ascii: true,
        colour: false,
        ..launch(source(REVERSE), "nrev([1,2], R)")
    });
    assert_snapshot!("ascii", user.press("a").screen());
    for keys in
        ["v", "v u n", "Esc ?", "Space", "Space", "Esc Q", "Esc B", "Esc @", "Esc :", "Esc G"]
    {
        assert!(user.press(keys).screen().is_ascii(), "{}", user.screen());
        assert!(user.frame.content.iter().all(|it| (it.fg, it.bg) == (Color::Reset, Color::Reset)));
    }
}

#[test]
fn control_characters_are_shown_and_not_sent() {
    let mut user = debugging("p('\x1b[2J') :- write('\x1b[1m\x07'). % \x1b]0;\u{9b}\n", "p(X)");
    user.resize(120, 24).press("c").sees(r"p('\x1B\[2J')").sees(r"│\x1B\[1m\x7\");
    assert!(!user.screen().contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn a_goal_and_a_head_far_apart_both_show() {
    let program = format!("top :- far(1).\n{}far(a).\n", "\n".repeat(90));
    debugging(&program, "top").press("n n").sees("top :- far(1).").sees("92 (2) far(a).");
}
