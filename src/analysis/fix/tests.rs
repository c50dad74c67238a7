use std::fs;

use super::save::{SaveError, save};
use super::{Edited, Search, Trials};
use crate::analysis::mistakes::{Mistake, well_known};
use crate::analysis::run::Budget;
use crate::analysis::source::Rule;
use crate::load::{Input, Loaded, Purpose, load};
use crate::report::{Edit, Fix, edited_texts};
use crate::term::{Place, Span};

fn loaded(text: &str) -> Loaded {
    load(&[Input::Text { name: "a.pl".into(), text: text.into() }], Purpose::Run)
}

/// The first occurrence of a text in the user's file.
fn span_of(loaded: &Loaded, part: &str) -> Span {
    let mut files = loaded.program.sources.files();
    let (file, source) = files.find(|(_, it)| it.place == Place::Program).unwrap();
    let start = source.text.find(part).unwrap() as u32;
    Span { file, start, end: start + part.len() as u32 }
}

/// Each proposal for a program's clauses: its kind, and the text that it leads to.
fn proposed(text: &str) -> Vec<(Mistake, String)> {
    let program = loaded(text).program;
    let all = program.written().flat_map(|(id, _)| well_known(Rule::of(&program, id)));
    all.map(|it| (it.mistake, edited_texts(&program.sources, &it.fix.edits).unwrap().remove(0).1))
        .collect()
}

/// A kind, a program, and a part of it as one proposal of that kind leaves it.
#[rustfmt::skip]
const KNOWN: &[(Mistake, &str, &str)] = &[
    (Mistake::MissingGuard, "f([X|T], [X|R]) :- X < 0, f(T, R).\nf([_|T], R) :- f(T, R).", "f([X|T], R) :- X >= 0, f(T, R)."),
    (Mistake::MissingGuard, "d(X, [X|T], T).\nd(X, [H|T], [H|R]) :-\n  d(X, T, R).", ":-\n  X \\= H,\n  d("),
    (Mistake::MissingGuard, "g(M, a) :- M >= 90.\ng(M, b) :- M >= 80.\ng(_, c).", "g(M, c) :- M < 90, M < 80."),
    (Mistake::MissingGuard, "v(C, yes) :- vowel(C).\nv(_Letter, no).", "v(Letter, no) :- \\+ vowel(Letter)."),
    (Mistake::MissingGuard, "w(1, 1).\nw(2, 2).\nw(N, X) :- M is N - 1, w(M, X).", ":- N > 2, M is"),
    (Mistake::MissingGuard, "m(X, Y, X) :- X >= Y.\nm(X, Y, Y) :- Y >= X.", "m(X, Y, Y) :- X < Y."),
    (Mistake::MissingGuard, "r(A, _) :- A > 1.\nr(B, _) :- B < 0.\nr(_, 0).", "r(A, 0) :- A =< 1."),
    (Mistake::OutputBeforeCut, "m(X, Y, X) :- X >= Y, !.\nm(_, Y, Y).", "m(X, Y, Result) :- X >= Y, !, Result = X."),
    (Mistake::EarlyCut, "p(X) :-\n  q(X), !,\n  X > 1.", "  q(X),\n  X > 1, !."),
    (Mistake::LateCut, "p(X, Y) :- X > 1, q(Y), !.", "X > 1, !, q(Y)."),
    (Mistake::MissingCaret, "p(L) :- setof(X, q(_, X), L).", "setof(X, Any^q(Any, X), L)"),
    (Mistake::MissingCaret, "p(L) :- bagof(X, (q(Y, X), Y > 1), L).", "bagof(X, Y^(q(Y, X), Y > 1), L)"),
    (Mistake::NoSolutions, "p(L) :- setof(X, q(X), L).", "findall(X, q(X), Unsorted), sort(Unsorted, L)."),
    (Mistake::LooseDisjunction, "p :- a, b ; c, d.", "a, ( b ; c ), d."),
    (Mistake::LooseDisjunction, "p :- a, b -> c ; d, e.", "a, ( b -> c ; d ), e."),
    (Mistake::MissingElse, "p :- ( a -> b ; c -> d ), e.", "( a -> b ; c -> d ; true ), e."),
    (Mistake::EarlyTest, "p(X) :-\n  \\+ q(X), % why\n  r(X).", "  r(X), % why\n  \\+ q(X)."),
    (Mistake::NoGenerator, "b(x). b(y).\nr(x).\np(X) :- \\+ r(X).", "p(X) :- b(X), \\+ r(X)."),
    (Mistake::NarrowNegation, "p(X) :- h(X, H), h(_, O), \\+ H < O.", "h(X, H), \\+ ( h(_, O), H < O )."),
    (Mistake::NarrowNegation, "p(X) :- h(X, H), h(_, O), H >= O.", "h(X, H), \\+ ( h(_, O), H < O )."),
    (Mistake::NarrowNegation, "p(X) :- \\+ h(X, O), O > 1.", "\\+ ( h(X, O), O > 1 )."),
    (Mistake::StaleFact, "p :- n(N), M is N + 1, assertz(n(M)).", "p :- retract(n(N)), M is"),
    (Mistake::StaleFact, "p(K, V) :- assertz(n(K, V)).", "retractall(n(K, _)), assertz(n(K, V))."),
    (Mistake::Reassigned, "c([_|T], N) :- c(T, N), N is N + 1.", "c(T, N0), N is N0 + 1."),
    (Mistake::Reassigned, "c([_|T], N, R) :- N is N + 1, c(T, N, R).", "N1 is N + 1, c(T, N1, R)."),
    (Mistake::LeftRecursion, "a(X, Y) :- p(X, Y).\na(X, Y) :- a(X, Z), a(Z, Y).", "p(X, Z), a(Z, Y)."),
    (Mistake::WrongStart, "s([], 1).\ns([X|T], S) :- s(T, R), S is R + X.", "s([], 0)."),
    (Mistake::NotDistinct, "s(X, Y) :- p(Z, X), p(Z, Y).", "p(Z, Y), X \\= Y."),
    (Mistake::MissingElse, "t(X, S) :- u(S0) -> X > 0 -> S is S0 + X.", "u(S0) -> ( X > 0 -> S is S0 + X ; S = S0 )."),
    (Mistake::TestAsGenerator, "r(N, X) :- integer(X), N =:= X * X.", ":- between(1, N, X), N"),
    (Mistake::EarlyTest, "d(A, B) :- A \\== B.\np(X, Y) :- d(X, Y), q(X), q(Y).", ":- q(X), q(Y), d(X, Y)."),
    (Mistake::WrappedList, "w(X, V) :- \\+ member(X, [V]), w(X, [X|V]).", "member(X, V)"),
    (Mistake::DroppedTail, "a([]).\na([H|_]) :- b(H).", "a([H|Rest]) :- b(H), a(Rest)."),
    (Mistake::DroppedTail, "f([], []).\nf([H|T], R) :- f(H, R).", "f(H, R1), f(T, R2), append(R1, R2, R)."),
    (Mistake::ResultAsAccumulator, "s([], _).\ns([X|T], S) :- N is S + X, s(T, N).",
        "s(Arg1, S) :- s(Arg1, 0, S).\ns([], Result, Result).\ns([X|T], S, Result) :- N is S + X, s(T, N, Result)."),
    (Mistake::ResultAsAccumulator, "c([], _).\nc([X|T], R) :- c(T, [X|R]).", "c([], []).\nc([X|T], [X|R]) :- c(T, R)."),
    (Mistake::LateGuard, "n(N) :- M is N - 1, n(M), N > 0.", "M is N - 1, N > 0, n(M)."),
    (Mistake::EarlyRecursion, "m(X, Z) :- q(X), m(X, Y), j(Y, Z).", "q(X), j(Y, Z), m(X, Y)."),
    (Mistake::MissingCuts, "g(0, a).\ng(N, b) :- N < 9.\ng(_, c).", "g(0, a) :- !.\ng(N, b) :- N < 9, !.\ng(_, c)."),
    (Mistake::LowerCaseVariable, "e(x, y) :- k(x, y).", "e(X, Y) :- k(X, Y)."),
];

#[test]
fn each_known_mistake_is_proposed_its_fix_and_all_proposals_load() {
    for &(kind, text, fixed) in KNOWN {
        let all = proposed(text);
        assert!(all.iter().any(|it| it.0 == kind && it.1.contains(fixed)), "{fixed}: {all:#?}");
        all.iter().for_each(|(_, new)| assert!(!loaded(new).has_errors(), "{new}"));
    }
}

#[test]
fn only_a_proposal_that_loads_and_meets_the_criterion_passes() {
    let original = loaded("p(1).");
    let fix = |text: &str| Fix::new(text, [Edit::replace(span_of(&original, "1"), text)]);
    let has_two = |edited: &Edited| {
        edited.loaded.program.sources.files().any(|(_, it)| it.text.starts_with("p(2"))
    };
    let survivors = |trials| {
        let mut search = Search::new(trials, has_two);
        search.try_proposals(["2 a", "3", "1", "2", "2", " 2"].map(fix).into());
        search.survivors.into_iter().map(|it| it.fix).collect::<Vec<_>>()
    };
    assert_eq!(survivors(Trials::new(&original)), [fix("2")]);
    let cancelled = Budget::unlimited();
    cancelled.cancel();
    assert_eq!(survivors(Trials { loaded: &original, budget: &cancelled }), []);
}

#[test]
fn spans_are_followed_across_edits_both_ways() {
    let original = loaded("p(a, b, c).");
    let at = |part| span_of(&original, part);
    let edited = Edited::new(&original, &[Edit::replace(at("b"), "longer")]).unwrap();
    let now = |part| span_of(&edited.loaded, part);
    assert_eq!(
        [at("a"), at("c"), at("a, b")].map(|it| edited.moved(it)),
        ["a", "c", "a, longer"].map(now)
    );
    assert_eq!([now("c"), now("ong")].map(|it| edited.original(it)), [Some(at("c")), None]);
}

#[test]
fn a_fix_of_one_error_passes_though_it_brings_the_next_to_light() {
    let broken = loaded("p(\u{2018}a\u{2019}).\nq (1).\n");
    let errors = Trials::new(&broken).settled_errors();
    assert_eq!(errors.iter().map(|it| it.fixes.len()).collect::<Vec<_>>(), [1, 1], "{errors:#?}");
}

/// A file with these bytes, and the fix that puts 2 for its 1.
fn on_disk(bytes: &[u8]) -> (tempfile::TempDir, std::path::PathBuf, Loaded, Fix) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    fs::write(&path, bytes).unwrap();
    let loaded = load(&[Input::File(path.clone())], Purpose::Run);
    let fix = Fix::new("", [Edit::replace(span_of(&loaded, "1"), "2).\np(3")]);
    (folder, path, loaded, fix)
}

#[test]
fn a_saved_fix_keeps_the_encoding_and_line_ends_and_can_be_undone() {
    let old = b"% caf\xe9 cr\xe8me\r\np(1).\r\n";
    let (folder, path, loaded, fix) = on_disk(old);
    let saved = save(&loaded, &fix).unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"% caf\xe9 cr\xe8me\r\np(2).\r\np(3).\r\n");
    saved.undo().unwrap();
    assert_eq!(fs::read(&path).unwrap(), old);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_file_that_has_changed_is_left_alone() {
    let (_folder, path, loaded, fix) = on_disk(b"p(1).\n");
    let saved = save(&loaded, &fix).unwrap();
    fs::write(&path, "p(9).\n").unwrap();
    assert!(matches!(saved.undo(), Err(SaveError::Changed(_))));
    assert!(matches!(save(&loaded, &fix), Err(SaveError::Changed(_))));
    assert_eq!(fs::read(&path).unwrap(), b"p(9).\n");
}

#[cfg(unix)]
#[test]
fn saving_keeps_permissions_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, path, _, _) = on_disk(b"p(1).\n");
    let [soft, hard] = ["soft.pl", "hard.pl"].map(|name| folder.path().join(name));
    symlink(&path, &soft).unwrap();
    let loaded = load(&[Input::File(soft.clone())], Purpose::Run);
    let fix = Fix::new("", [Edit::replace(span_of(&loaded, "1"), "2")]);
    fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(matches!(save(&loaded, &fix), Err(SaveError::ReadOnly(_))));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o750)).unwrap();
    let saved = save(&loaded, &fix).unwrap();
    assert!(soft.is_symlink() && fs::read(&path).unwrap() == b"p(2).\n");
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o750);
    fs::hard_link(&path, &hard).unwrap();
    saved.undo().unwrap();
    assert_eq!(fs::read(&hard).unwrap(), b"p(1).\n");
}

#[cfg(target_os = "linux")]
#[test]
fn saving_keeps_extended_attributes() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    let (_folder, path, loaded, fix) = on_disk(b"p(1).\n");
    // Not every file system has them.
    if setxattr(&path, "user.note", b"kept", XattrFlags::empty()).is_ok() {
        save(&loaded, &fix).unwrap();
        let mut value = [0u8; 4];
        getxattr(&path, "user.note", &mut value[..]).unwrap();
        assert_eq!(&value, b"kept");
    }
}
