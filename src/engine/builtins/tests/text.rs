//! Tests that a comparison with SWI-Prolog cannot make: input that arrives in pieces, and limits.

use crate::engine::builtins::{Run, Solution, builtin_program, builtins};
use crate::engine::{Limit, Machine, Raised, Res, Settings};
use crate::syntax::read_text;

fn machine() -> Machine {
    Machine::new(builtin_program(), Settings::default())
}

/// Every solution of one built-in goal, and `no` for each try that does not hold.
fn tries(m: &mut Machine, goal: &str) -> Res<Vec<String>> {
    let goal = read_text(&mut m.heap, &m.program.syntax, goal).unwrap().term;
    let functor = m.heap.functor(goal).unwrap();
    let builtin = builtins().iter().find(|builtin| builtin.functor() == functor).unwrap();
    let (args, mark) = (m.heap.args(goal).to_vec(), m.heap.mark());
    let (mut found, mut state) = (Vec::new(), Some(0));
    while let Some(at) = state {
        let solution = match builtin.run {
            Run::Once(run) => Solution::last(run(m, &args)?),
            Run::Many(run) => run(m, &args, at)?,
            _ => panic!("{functor} calls a goal"),
        };
        found.push(if solution.holds { m.writer().write(goal) } else { "no".into() });
        m.heap.rollback_to(mark);
        state = solution.more;
    }
    Ok(found)
}

fn solved(m: &mut Machine, goal: &str) -> String {
    tries(m, goal).unwrap().concat()
}

/// The goal waits, having read nothing, until the last piece has come.
fn fed(goal: &str, pieces: &[&str]) -> (String, String) {
    let mut m = machine();
    for piece in pieces {
        assert!(matches!(tries(&mut m, goal), Err(Raised::NeedsInput)), "{goal} before {piece}");
        assert_eq!(m.io.read, 0);
        m.io.input += piece;
    }
    (solved(&mut m, goal), m.io.input[m.io.read..].into())
}

#[test]
fn reading_waits_until_it_has_enough() {
    let cases: &[(&str, &[&str], &str, &str)] = &[
        (
            "read(_)",
            &["% one\n", "f('a.", " b',\n", "1).", "\nnext"],
            "read(f('a. b',1))",
            "\nnext",
        ),
        ("read(_)", &["1.", "5. "], "read(1.5)", " "),
        ("read(_)", &["/* a. ", "*/ b. "], "read(b)", " "),
        ("get_char(_)", &["éa"], "get_char(é)", "a"),
        ("peek_char(_)", &["éa"], "peek_char(é)", "éa"),
        ("get(_)", &[" \n", " ab"], "get(97)", "b"),
        ("get_single_char(_)", &[" y", "es\nno"], "get_single_char(121)", "no"),
        ("skip(10)", &["a", "b\nc"], "skip(10)", "c"),
        (
            "read_line_to_codes(user_input,_)",
            &["a", "\r\nb"],
            "read_line_to_codes(user_input,[97])",
            "b",
        ),
        (
            "read_string(user,',',' ',_,_)",
            &["  ", "a ", ",b"],
            "read_string(user,',',' ',44,\"a\")",
            "b",
        ),
    ];
    for &(goal, pieces, answer, left) in cases {
        assert_eq!(fed(goal, pieces), (answer.into(), left.into()));
    }
}

#[test]
fn reading_goes_on_after_a_syntax_error_and_stops_at_the_end() {
    let mut m = machine();
    (m.io.input, m.io.input_ended) = ("a b. c. d".into(), true);
    assert!(matches!(tries(&mut m, "read(_)"), Err(Raised::Error(_))));
    assert_eq!(solved(&mut m, "read(_)"), "read(c)");
    assert!(matches!(tries(&mut m, "read(_)"), Err(Raised::Error(_))));
    assert_eq!(solved(&mut m, "read(_)"), "read(end_of_file)");
    assert_eq!(solved(&mut m, "get_char(_)"), "get_char(end_of_file)");
    assert_eq!(solved(&mut m, "get_code(_)"), "get_code(-1)");
    assert_eq!(
        solved(&mut m, "read_line_to_string(user,_)"),
        "read_line_to_string(user,end_of_file)"
    );
}

#[test]
fn huge_output_meets_a_limit() {
    for goal in [
        "tab(10**12)",
        "format('~1000000000000c', [97])",
        "format('~99999999999999999999999n')",
        "format('a~t~99999999999999999999999|~1+')",
        "format('~*f', [1000000000, 1r3])",
        "writef('%r', [abc, 1000000000000])",
    ] {
        let mut m = machine();
        assert!(matches!(tries(&mut m, goal), Err(Raised::Limit(_))), "{goal}");
        assert!(m.io.output.len() < 2);
    }
}

#[test]
fn a_text_is_not_made_beyond_the_memory_limit() {
    let mut m = machine();
    m.settings.max_memory = m.bytes() + (8 << 20);
    let goal = format!("string_codes(\"{}\", _)", "a".repeat(1 << 20));
    assert!(matches!(tries(&mut m, &goal), Err(Raised::Limit(Limit::Memory(_)))));
}

#[test]
fn a_search_makes_no_try_that_fails() {
    for (goal, solutions) in [
        ("sub_atom(banana, _, _, _, an)", 2),
        ("sub_atom(abc, _, _, _, _)", 10),
        ("atom_concat(_, _, é)", 2),
        ("char_type(_, digit(_))", 10),
        ("current_op(_, _, -)", 2),
    ] {
        let found = tries(&mut machine(), goal).unwrap();
        assert_eq!(found.len(), solutions, "{goal}");
        assert!(!found.contains(&"no".into()), "{goal}");
    }
}

#[test]
fn text_concat_keeps_the_form_of_its_text() {
    let mut m = machine();
    assert_eq!(solved(&mut m, "text_concat(a, b, _)"), "text_concat(a,b,ab)");
    assert_eq!(solved(&mut m, "text_concat(a, \"b\", _)"), "text_concat(a,\"b\",\"ab\")");
    assert_eq!(solved(&mut m, "text_concat(_, b, [a,b])"), "text_concat([a],b,[a,b])");
}

#[test]
fn user_error_is_kept_apart_from_the_output() {
    let mut m = machine();
    solved(&mut m, "format(user_error, oops, [])");
    assert_eq!((&*m.io.output, &*m.io.errors), ("", "oops"));
}
