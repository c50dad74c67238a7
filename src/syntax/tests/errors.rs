use super::*;

/// Each program has one mistake: its line, the text that is marked, words of the message or the
/// help, and how many clauses are still read.
const MISTAKES: &[(&str, usize, &str, &str, usize)] = &[
    ("a.\nname(‘Ann Lee’).\nb.", 2, "‘", "curly quote", 2),
    ("a :- write(“Hi. There”).\nb.", 1, "“", "curly quote", 1),
    ("a :- X is 3 – 1.", 1, "–", "dash", 0),
    ("a(1).\na(2)\na(3).\n", 2, ")", "dot is missing", 2),
    ("a :-\n  b\n\n% c\nc :- d.", 2, "b", "dot is missing", 1),
    ("a :- b\n:- dynamic c/1.", 1, "b", "dot is missing", 1),
    ("a.\nb\n\n", 2, "b", "dot is missing", 1),
    ("a(1)\n  b(2).", 1, ")", "`:-` if a body follows", 0),
    ("a :-\n  b\n  c.\nd.", 2, "b", "comma is missing", 1),
    ("p([a,\nb\nc]).\nd.", 2, "b", "comma is missing", 1),
    ("a :-\n  b,\nc :- d.", 2, ",", "not in a dot", 1),
    ("a :- b, .\nc.", 1, ",", "remove the comma", 1),
    ("a(1).a(2).", 1, ".", "needs a space", 1),
    ("a :- X = +.\nb.", 1, "+.", "space before the dot", 1),
    ("a.\n/* b.\n/* c */\nd.", 2, "/*", "comment is never closed", 1),
    ("a. */\nb.", 1, "*/", "closes no comment", 2),
    ("// a note\na.", 1, "//", "does not start a comment", 1),
    ("a :- write('hi).\nb :- write('x').", 1, "'hi).", "not closed", 1),
    ("a :- write('it's'), nl.\nb('x').", 1, "'", "too early", 1),
    ("a :- write('One.\nTwo.'),\n  b\n  c.\nd.", 3, "b", "comma is missing", 1),
    ("a :- write('hi),\n  write(', you').\nb.", 1, "'hi),", "not closed", 1),
    (":- mode(p(?list)).", 1, "?", "op(200, fy, ?)", 0),
    ("p(o'neil).\nq.", 1, "'neil).", "apostrophe", 1),
    ("p('C:\\dir').\nq.", 1, "\\d", "backslash", 1),
    ("a (3).\nb.", 1, "a (", "space between", 1),
    ("Likes(a, b).", 1, "Likes", "lower-case", 0),
    ("p[a].", 1, "p[", "round brackets", 0),
    ("a(1.\nb.", 1, "(", "never closed", 1),
    ("a(1\nb(2).", 1, "(", "never closed", 1),
    ("p([a, b).", 1, "[", "close it with `]`", 0),
    ("p(a)).", 1, ")", "no opening bracket", 0),
    ("p([A|B|C]).", 1, "|", "only one `|`", 0),
    ("p([A|B, C]).", 1, ",", "only one term", 0),
    ("p(X) :- X <= 1.", 1, "<=", "`=<`", 0),
    ("p(X) :- X => 1.", 1, "=>", "`>=`", 0),
    ("p(X) :- X != 1.", 1, "!=", "`\\=`", 0),
    ("p(X) :- 1 < X =< 3.", 1, "=<", "`A < B, B =< C`", 0),
    ("p(X) :- X = \\+ a.", 1, "\\+", "brackets", 0),
    ("p(X) :- X=-1.", 1, "=-", "space between `=` and `-`", 0),
    ("p(X) :- X #= 1.", 1, "#=", "clpfd", 0),
    ("p :- not q.", 1, "not", "`\\+ Goal`", 0),
    (":- record\n  point(x, y).", 1, "record", "not an operator", 0),
    ("p(new york).", 1, "new york", "'new york'", 0),
    ("john likes mary.", 1, "john likes", "op(700, xfx, likes)", 0),
    ("p(.5).", 1, ".5", "`0.5`", 0),
    ("p(1st).", 1, "1st", "starts with a digit", 0),
    ("p(1.0e999).", 1, "1.0e999", "too large", 0),
    ("p(\x1b).", 1, "\x1b", "U+001B", 0),
];

#[test]
fn errors_name_their_cause_and_reading_goes_on() {
    for &(program, line, marked, says, clauses) in MISTAKES {
        let mut fixture = Fixture::default();
        let results = fixture.file(program);
        let errors: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
        let [error] = errors[..] else { panic!("{program}: {errors:?}") };
        let place = (fixture.sources.line(error.span), fixture.sources.text(error.span));
        assert_eq!((place, results.len() - 1), ((line, marked), clauses), "{program}");
        let words = format!("{error} {}", error.help.as_deref().unwrap_or_default());
        assert!(words.contains(says), "{program}: {words}");
    }
}
