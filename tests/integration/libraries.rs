//! The libraries whose behaviour needs a whole program, or that SWI-Prolog 9.0.4 cannot judge.
//! The expected values are those of SWI-Prolog 9.2.9.

use crate::common::Folder;

/// What a query prints on both streams, in lenient mode.
fn printed(program: &str, goal: &str) -> String {
    let ran = Folder::with(program).run(&["query", "case.pl", "--types", "lenient", "-q", goal]);
    ran.out + &ran.err
}

#[track_caller]
fn assert_answers(program: &str, cases: &[(&str, &str)]) {
    let program = format!("{program}\nraises(G, E) :- catch((G, E = none), error(E, _), true).");
    for (goal, answer) in cases {
        assert_eq!(printed(&program, goal).lines().next(), Some(*answer), "{goal}");
    }
}

const RECORDS: &str = ":- use_module(library(record)).
    :- record point(x:integer=0, y:integer=0), box(corner:point, label).";

#[test]
fn a_record_gets_its_predicates() {
    assert_answers(
        RECORDS,
        &[
            ("make_point([y(2)], _P), set_x_of_point(3, _P, Q)", "Q = point(3,2)"),
            ("make_point([z(1), x(1)], P, Unused)", "P = point(1,0), Unused = [z(1)]"),
            ("raises(set_x_of_point(a, point(1, 2), _), E)", "E = type_error(integer,a)"),
            ("raises(make_box([corner(1)], _), E)", "E = type_error((record user:point),1)"),
        ],
    );
    let checked = Folder::with(RECORDS).json(&["check", "case.pl"]);
    assert_eq!(checked["findings"], serde_json::json!([]));
}

#[test]
fn settings_have_types_that_a_program_may_add() {
    assert_answers(
        ":- multifile error:has_type/2.
         error:has_type(even, X) :- error:has_type(integer, X), 0 =:= X mod 2.
         :- setting(size, even, 6, 'The size').",
        &[
            ("setting(size, A), set_setting(size, 4), setting(size, B)", "A = 6, B = 4"),
            ("raises(set_setting(size, 3), E)", "E = type_error(even,3)"),
            ("raises(setting(other, _), E)", "E = existence_error(setting,user:other)"),
            ("raises(must_be(list(even), [2, 5]), E)", "E = type_error(even,5)"),
            ("\\+ is_of_type(odd, 1), raises(must_be(odd, 1), E)", "E = existence_error(type,odd)"),
        ],
    );
}

#[test]
fn det_follows_the_indexing_of_swi_prolog() {
    let program = ":- det((p/1, second/2, first/2, deep/1)).
        p(1). p(2).
        second(_, a). second(_, b).
        first(a, 1). first(_, 2).
        deep(f(a)). deep(f(b)).";
    assert_answers(
        program,
        &[
            ("raises((p(1), second(_, a), deep(f(a)), first(b, 2)), E)", "E = none"),
            ("raises(p(_), E)", "E = determinism_error(p/1,det,nondet,property)"),
            ("raises(p(3), E)", "E = determinism_error(p/1,det,fail,property)"),
            ("raises(first(a, 1), E)", "E = determinism_error(first/2,det,nondet,property)"),
            ("set_prolog_flag(determinism_error, silent), findall(_X, p(_X), L)", "L = [1,2]"),
        ],
    );
    assert!(printed(program, "p(3)").contains("`p/1` must succeed exactly once, but it fails"));
}

#[test]
fn json_and_concurrent_goals() {
    assert_answers(
        ":- use_module(library(http/json)).",
        &[
            ("atom_json_dict(A, _{a: 1, b: [x]}, [])", r#"A = '{"a":1,"b": ["x" ]}'"#),
            (r#"atom_json_term('"\\ud83d\\ude00"', _A, []), atom_codes(_A, C)"#, "C = [128512]"),
            ("concurrent_maplist(member, L, [[1, 2], [3]])", "L = [1,3]"),
        ],
    );
}

#[test]
fn a_pattern_that_cannot_be_matched_as_pcre_does_is_unsupported() {
    for goal in [
        r#"re_match("(a(?1)?b)", ab)"#,
        r#"re_match("a(*SKIP)b", ab)"#,
        r#"re_matchsub("(a*)*", aa, _, [])"#,
        r#"re_match("a", a, [newline(cr)])"#,
    ] {
        let caught = format!("catch({goal}, _, true)");
        assert!(printed("", &caught).contains("is unsupported"), "{goal}");
    }
}
