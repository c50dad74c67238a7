//! Random keys, clicks, pastes and sizes: nothing panics, and the rows stay one consistent tree.

use fastrand::Rng;

use super::*;
use crate::tui::popups::{Popup, Prompt, Question};
use crate::tui::viewer::{Line, Row, Viewer};

const PROGRAM: &str = "\
n(f(1)). n(f(2)). n(f(3)). n(f(4)). n(f(5)). n(f(6)). n(a).\n\
max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).\n\
down(0).\ndown(N) :- N > 0, M is N - 1, down(M).\n\
up(N) :- N > 0, !, M is N - 1, up(M).\nup(_).\n\
bad(X, Unused) :- n(X), X > 0, max(a, \"é\t日本\", _).\n\
loop :- loop.\n\
:- dynamic kept/1.\nkeep(X) :- assertz(kept(X)), ( retract(kept(1)) -> true ; true ).\n\
:- table far/1.\nfar(1).\nfar(N) :- far(M), M < 3, N is M + 1.\n\
";
/// Only some runs have them, since each reload looks for suspects again.
const TESTS: &str = "\
:- begin_tests(t).\ntest(a, X == 1) :- max(1, 2, X).\ntest(b) :- up(1).\n:- end_tests(t).\n";

const QUERIES: &[&str] = &[
    "n(f(6)), n(X)",
    "member(X, [1,2,3]), append(A, _, [X,2]), A = [_]",
    "maplist(max(2), [1,3], L), \\+ n(b), forall(n(X), write(X)), member(1, 2)",
    "findall(X, (n(X) ; X = 0), L), ( L = [] -> true ; nl )",
    "catch((member(X, [1,0]), Y is 1 / X, fail), _, true), read(T), bad(_, T)",
    "down(90), up(40), n(f(0))",
    "between(1, 200, X), X < 0",
    "( n(X) *-> n(X) ; true ), nope",
    "loop",
    "member(X, [1,2,3]), keep(X), freeze(Y, kept(Y)), far(Y), tell(f), write(Y), told",
    "max(1, 2, X), L = [X, a], max(2, 1, 1), up(3)",
    "n(",
    "",
];

/// The rows by plain descent, which takes none of the shortcuts.
fn preorder(viewer: &Viewer) -> Vec<Row> {
    let (outline, mut rows) = (viewer.outline(), Vec::new());
    let mut todo = vec![outline.root()];
    while let Some(row) = todo.pop() {
        rows.push(row);
        todo.extend(outline.children(row).collect::<Vec<_>>().into_iter().rev());
    }
    rows
}

fn check_calls(viewer: &Viewer, selected: Line, story: impl Fn() -> String) {
    let (rows, mut lines) = (viewer.call_rows(), Vec::new());
    let mut todo = vec![rows.root()];
    while let Some(line) = todo.pop() {
        lines.push(line);
        todo.extend(rows.children(line).collect::<Vec<_>>().into_iter().rev());
    }
    assert!(rows.walk(rows.root(), true).eq(lines[1..].iter().copied()), "{}", story());
    assert!(rows.walk(rows.last(), false).eq(lines.iter().rev().skip(1).copied()), "{}", story());
    assert!(lines.contains(&selected), "{selected:?} is lost in {}", story());
}

fn check_rows(viewer: &Viewer, log: &[Event]) {
    let named =
        |event: &Event| event.as_key_event().map_or("other".into(), |key| key.code.to_string());
    let story = || {
        format!(
            "?- {} after {:?}",
            viewer.run.query.text,
            Vec::from_iter(log.iter().map(named)).join(" ")
        )
    };
    if let Some(selected) = viewer.line() {
        return check_calls(viewer, selected, story);
    }
    let (outline, rows) = (viewer.outline(), preorder(viewer));
    assert!(outline.walk(outline.root(), true).eq(rows[1..].iter().copied()), "{}", story());
    assert_eq!(Some(&outline.last()), rows.last(), "{}", story());
    assert!(
        outline.walk(outline.last(), false).eq(rows.iter().rev().skip(1).copied()),
        "{}",
        story()
    );
    assert!(rows.contains(&viewer.selected()), "{:?} is lost in {}", viewer.selected(), story());
}

fn random_event(rng: &mut Rng, user: &User) -> Event {
    let keys: Vec<_> = bindings().flat_map(|binding| binding.keys).collect();
    let common = rng.choice(Vec::from_iter("nnnnpjkkllhss\r\r\rcVySHD".chars())).unwrap();
    let (x, y) = (rng.u16(..=user.size.0), rng.u16(..=user.size.1));
    match rng.u8(..20) {
        0..5 if user.app.popup.is_some() => {
            event(Key::Plain([KeyCode::Esc, KeyCode::Enter][rng.usize(..2)]))
        }
        0..8 if common == '\r' => event(Key::Plain(KeyCode::Enter)),
        0..8 => event(Key::Plain(KeyCode::Char(common))),
        8 | 9 => mouse(MouseEventKind::Down(MouseButton::Left), x, y),
        10 => mouse([MouseEventKind::ScrollUp, MouseEventKind::ScrollDown][rng.usize(..2)], x, y),
        11 if rng.u8(..4) == 0 => {
            Event::Paste(["é\u{301}日\x1b\n%", "n(X)", "\t", "false"][rng.usize(..4)].into())
        }
        _ => event(*keys[rng.usize(..keys.len())]),
    }
}

#[test]
fn nothing_panics_or_is_lost_from_the_steps() {
    wander(0, "n");
}

#[test]
fn nothing_panics_or_is_lost_from_the_calls() {
    wander(1, "a V");
}

#[test]
fn nothing_panics_or_is_lost_from_a_hunt() {
    wander(2, "H Enter");
}

#[test]
fn nothing_panics_or_is_lost_from_an_origin() {
    wander(3, "c y");
}

/// Takes one seed in four, and starts each with some keys.
fn wander(first_seed: usize, opening: &str) {
    let folder = tempfile::tempdir().unwrap();
    let seeds = std::env::var("FUZZ_ROUNDS").map_or(QUERIES.len(), |n| n.parse().unwrap());
    for seed in (first_seed..seeds).step_by(4) {
        let mut rng = Rng::with_seed(seed as u64);
        let mut launch = launch(
            source(&[PROGRAM, if seed % 20 == 11 { TESTS } else { "" }].concat()),
            QUERIES[seed % QUERIES.len()],
        );
        (launch.ascii, launch.mode_given, launch.settings.max_steps) =
            (rng.bool(), rng.bool(), 600);
        let (mut user, mut log) = (User::new(launch), Vec::new());
        user.press(opening);
        for _ in 0..if seeds > QUERIES.len() { 120 } else { 30 } {
            if let Some(Popup::Prompt(Prompt { question: question @ Question::Path(_), .. })) =
                user.app.popup
            {
                // Whatever was typed, only this file is written.
                let path = folder.path().join("export").to_str().unwrap().to_owned();
                user.app.popup = Some(Popup::Prompt(Prompt::new(question, path)));
                user.press("Enter");
            }
            user.size = match rng.u8(..24) {
                0 => (rng.u16(1..5), rng.u16(1..8)),
                1 => (rng.u16(1..60), rng.u16(1..16)),
                2 | 3 => (rng.u16(45..150), rng.u16(10..42)),
                _ => user.size,
            };
            // Each `>` makes the loop ten times as long.
            user.app.settings.max_steps = user.app.settings.max_steps.min(600);
            log.push(random_event(&mut rng, &user));
            user.send(log[log.len() - 1].clone()).app.take_request();
            user.app.viewer.iter().for_each(|viewer| check_rows(viewer, &log));
            let foreign = |c: char| !c.is_ascii() && !"é\u{301}日本".contains(c);
            assert!(!user.app.look.ascii || !user.screen().contains(foreign), "{}", user.screen());
        }
    }
}
