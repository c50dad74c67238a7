//! Moments at which a first-time user could lose the thread.

use std::fs;

use super::*;

const FAMILY: &str = "p(tom, bob).\np(tom, liz).\np(bob, ann).\ngp(X, Z) :- p(X, Y), p(Y, Z).\n";

#[test]
fn asking_for_another_answer_in_vain_says_which_choice_was_open_and_why_it_failed() {
    let mut user = debugging(FAMILY, "gp(tom, Z)");
    user.resize(160, 24).press("a ;").misses("An answer").sees("step 10 ").sees("Step 10 ─");
    user.sees("Clause 2 was left to try for p(tom, Y₁), but then no clause matches p(liz, Z).");
    for (query, words) in [
        ("p(bob, X)", "The last one left no choice open."),
        ("p(tom, bob)", "but its head does not match: bob is not liz."),
        ("member(X, [1,5]), X < 3", "member(X, [1, 5]) was left to retry, but then 5 < 3 fails"),
        ("member(1, [1,2])", "but it gives no other solution."),
        (
            "(X = 1 ; X = 2), X < 2",
            "The other arm of a disjunction was left to try, but then 2 < 2",
        ),
        ("p(tom, bob), p(tom, bob)", "The other choices fail too."),
    ] {
        user.ask(query).press(";").sees("No more answers. ").sees(words);
    }
    debugging(FAMILY, "gp(tom, Z)").press("c").sees("Step 5 of 10");
}

#[test]
fn a_saved_syntax_error_shows_until_it_is_mended() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    fs::write(&path, "p(1).\n").unwrap();
    let mut user = User::new(launch(vec![Input::File(path.clone())], "p(X)"));
    user.press("c f");
    fs::write(&path, "p(2).\np(a b).\n").unwrap();
    user.wait(300).sees("Reloaded with 1 error (line 2).").sees("is missing between");
    user.press("Esc Esc S").misses("is missing between").sees(" 1 load error ");
    fs::write(&path, "p(22).\n").unwrap();
    user.wait(300).sees("Reloaded.").misses("error");
}

#[test]
fn typing_in_the_opening_list_narrows_it_or_makes_a_query() {
    let program = "encode([], none).\nencode([X], X).\nquote(a).\n";
    let mut user = debugging(program, "");
    user.write("encode(").sees("Pick a query").misses("?- quote");
    assert!(user.app.viewer.is_none());
    user.write("[q], R)").press("Enter").sees("✓ R = q");
    assert_eq!(user.app.take_request(), None);
    debugging(program, "").write("qt").press("Enter").is_at("quote(A)");
    // It is also a fuzzy match of `quote(A)`, which must not run in its place.
    debugging(program, "").write("quote(a)").press("Enter").sees("?- quote(a).");
    debugging(program, "").write("encode(").press("Enter").sees(" ?- encode(\n");
    debugging(program, "").write("quo").send(Event::Paste("te(X)".into())).sees(" ?- quote(X)\n");
}

#[test]
fn a_line_of_input_can_be_typed_again() {
    let mut user = debugging("", "read(X), read(Y), Z is X + Y");
    user.press("I").sees("Nothing was typed").press("c Up").sees("waiting for input");
    user.write("oops").press("Enter").write("2").press("Enter").sees("I retype input");
    user.press("I").sees("|: 2.").press("Up").sees("|: oops.");
    user.send(event(Key::Control('u'))).write("1").press("Enter").send(event(Key::Control('d')));
    user.press("I").sees("|:\n").write("4").press("Enter").sees("Z = 5");
    user.press("0 n I").sees("|: 1.");
}

#[test]
fn a_shortened_goal_keeps_what_differs_and_what_was_just_bound() {
    let house = |pet: &str| format!("house(colour_unknown, nation_unknown, {pet}, drink_unknown)");
    let street = |pet| format!("[{0}, {0}, {0}, {1}]", house("none"), house(pet));
    let program = format!(
        "differ :- {} = {}.\nbind :- P = zebra, look({}).\nlook(_).\n",
        street("fox"),
        street("horse"),
        street("P")
    );
    let mut user = debugging(&program, "differ");
    let both = format!("[…, …, …, {}] = […, …, …, {}]", house("fox"), house("horse"));
    user.resize(200, 24).press("n f").sees(&both);
    user.ask("bind").sees(&format!("look([…, …, …, {}])", house("zebra")));
}

#[test]
fn the_calls_open_as_far_as_there_is_room_until_the_user_folds_them() {
    let mut user = debugging(COUNT, "count(30)");
    user.press("c V").sees("?- count(30).").sees("count(28)").sees("answer 1").misses("count(20)");
    user.press("Home j h V V c").misses("count(29)");
    debugging(COUNT, "count(30)").resize(140, 50).press("V c").sees("count(20)");
}

#[test]
fn the_librarys_private_names_show_only_among_its_steps() {
    let mut user = debugging("small(X) :- X < 3.\n", "partition(small, [1,5], A, B)");
    user.resize(160, 40);
    for _ in 0..9 {
        user.press("n").misses("same_").misses("partition_");
    }
    user.sees("small(1), the rest of partition/4").press("L").sees("same_(");
}
