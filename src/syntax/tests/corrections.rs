use super::*;

/// A text with a syntax error, and the text after its correction.
const CORRECTED: &[(&str, &str)] = &[
    ("p(X) :- X <= 1.", "p(X) :- X =< 1."),
    ("p(X) :- X => 1, X <= 9.", "p(X) :- X >= 1, X =< 9."),
    ("p(X) :- X != a.", "p(X) :- X \\= a."),
    ("p(X) :- X mod 2 != 0.", "p(X) :- X mod 2 =\\= 0."),
    ("p(X) :- X <> a && q || r.", "p(X) :- X \\= a, q ; r."),
    ("p(X) <- q(X).", "p(X) :- q(X)."),
    ("p(X) :- X<-1.", "p(X) :- X< -1."),
    ("p(X) :- X=-1.", "p(X) :- X= -1."),
    ("p(X) :- 1 < X < 3.", "p(X) :- 1 < X, X < 3."),
    ("p(X) if q(X) and not r(X).", "p(X) :- q(X), \\+ r(X)."),
    ("p(X, Y) :- Y is 2X.", "p(X, Y) :- Y is 2*X."),
    ("p (X) :- q (X).", "p(X) :- q(X)."),
    ("Likes(a, b).", "likes(a, b)."),
    ("p(G, X) :- G(X).", "p(G, X) :- call(G, X)."),
    ("p(1, 2).\np[3, 4].", "p(1, 2).\np(3, 4)."),
    ("a(1)\na(2).", "a(1).\na(2)."),
    ("a(1) a(2).", "a(1). a(2)."),
    ("a(1).a(2).", "a(1). a(2)."),
    ("a :- b", "a :- b."),
    ("a :-\n  b\n  c.", "a :-\n  b,\n  c."),
    ("a :-\nb\nc.", "a :-\nb,\nc."),
    ("a :-\nb\nc :- d.", "a :-\nb.\nc :- d."),
    ("a(X)\n  b(X),\n  c.", "a(X) :-\n  b(X),\n  c."),
    ("a :- b(1) c(2).", "a :- b(1), c(2)."),
    ("a :- write(x) nl.", "a :- write(x), nl."),
    ("a :-\n  b;\nc :- d.", "a :-\n  b.\nc :- d."),
    ("a :- b;", "a :- b."),
    ("a :- b, .", "a :- b."),
    ("a :- .", "a."),
    ("a :- b,, c.", "a :- b, c."),
    ("a :- b..\n", "a :- b.\n"),
    ("p([f(1) 2.5,]).", "p([f(1), 2.5])."),
    ("p(a, b).\np(c d).", "p(a, b).\np(c, d)."),
    ("p(paris).\np(new york).", "p(paris).\np('new york')."),
    ("p(.5, 1st).", "p(0.5, '1st')."),
    ("p(‘Ann Lee’, “a – b”).", "p('Ann Lee', \"a – b\")."),
    ("p(X) :- X is 3 – 1.", "p(X) :- X is 3 - 1."),
    ("p(a，b)。", "p(a,b)."),
    ("a :- write('it's').", "a :- write('it''s')."),
    ("p(o'neil).", "p('o''neil')."),
    ("a :- write('hi), nl.\nb.", "a :- write('hi'), nl.\nb."),
    ("a :- write('hi\"), nl.", "a :- write('hi'), nl."),
    ("p('C:\\dir\\new').", "p('C:\\\\dir\\\\new')."),
    ("// don't\na.", "% don't\na."),
    ("# a note\na.", "% a note\na."),
    ("a. -- a note\n", "a. % a note\n"),
    ("a :-\n  b, // why\n  c.", "a :-\n  b, % why\n  c."),
    ("(* a note *)\na.", "/* a note */\na."),
    ("a(1.", "a(1)."),
    ("a(1\nb(2).", "a(1).\nb(2)."),
    ("p(a)).", "p(a)."),
    ("p(X :- q(X).", "p(X) :- q(X)."),
    ("p([H|T) :- q(H, T).", "p([H|T]) :- q(H, T)."),
    ("p(X) :- q(X].", "p(X) :- q(X)."),
    ("q(1).\nr(1).\np(X) :- q(X, r(X).", "q(1).\nr(1).\np(X) :- q(X), r(X)."),
    (
        "l([], 0).\nl([_|T], N) :- l(T, M, N is M + 1.",
        "l([], 0).\nl([_|T], N) :- l(T, M), N is M + 1.",
    ),
    ("p([, []).", "p([], [])."),
    ("p(0).\np1).", "p(0).\np(1)."),
    ("p(X)  p(Y), X > Y.", "p(X) :-  p(Y), X > Y."),
    ("p(a. b).", "p(a, b)."),
];

/// Each of these has either no correction or several that mean different things.
const NOT_CORRECTED: &[&str] = &[
    "p(new york).",
    "p([a, b).",
    "p(X, Y) :- X Y.",
    "p(X) :- X is (1 + 2 * 3)) * 4 + (5.",
    "p([H T]).",
    "john likes mary.",
    "/* open",
    "p(X) :- X <= .",
];

fn corrected(text: &str) -> Option<String> {
    let mut fixture = Fixture::default();
    let last_valid = fixture.file(text).into_iter().map_while(Result::ok).last();
    let start = last_valid.map_or(0, |read| read.span.end as usize);
    let defined = |functor: crate::term::Functor| {
        matches!(&*functor.to_string(), "nl/0" | "is/2" | "write/1")
    };
    correction(text, start, &fixture.syntax, &defined).map(|correction| correction.applied(text))
}

#[test]
fn an_error_with_one_plausible_correction_gets_it() {
    let wrong = CORRECTED.iter().map(|&(mistake, wanted)| (mistake, corrected(mistake), wanted));
    let wrong: Vec<_> = wrong.filter(|(_, got, wanted)| got.as_deref() != Some(wanted)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn an_error_with_several_plausible_corrections_gets_none() {
    assert_eq!(
        NOT_CORRECTED.iter().filter_map(|mistake| corrected(mistake)).collect::<Vec<_>>(),
        [""; 0]
    );
}
