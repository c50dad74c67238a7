//! What queries come to in each mode, with declarations, directives and real programs.

use std::fs;

use tsld::Mode::{Lenient, Off, Strict};
use tsld::{Mode, Program, Settings, Solution};

fn settings(mode: Mode) -> Settings {
    let mut settings = Settings::default();
    settings.mode = mode;
    settings
}

fn solve(text: &str, goal: &str, mode: Mode) -> Solution {
    Program::from_text("case.pl", text).unwrap().query(goal, settings(mode), 10).unwrap()
}

/// The answers, or else the verdict.
fn result(text: &str, goal: &str, mode: Mode) -> String {
    let solution = solve(text, goal, mode);
    let answers: Vec<_> = solution.answers.iter().map(ToString::to_string).collect();
    if answers.is_empty() { solution.verdict.name().into() } else { answers.join(" ; ") }
}

fn load_error(text: &str) -> (String, usize) {
    let message = Program::from_text("case.pl", text).unwrap_err().messages.remove(0);
    (message.text, message.place.unwrap().1)
}

#[test]
fn each_mode_has_its_verdict() {
    for (goal, verdicts) in [
        ("member(1, 2)", ["wrong", "wrong", "false"]),
        ("member(2, [1,3])", ["false", "false", "false"]),
        ("append([], 1, 1)", ["wrong", "true", "true"]),
        ("_ = [1, a]", ["wrong", "true", "true"]),
        ("[1, a] = []", ["wrong", "false", "false"]),
        ("f(1, a) = f(2, 3)", ["wrong", "wrong", "false"]),
        ("X = f(X)", ["wrong", "false", "false"]),
        ("X = [a|X]", ["false", "false", "false"]),
        ("3 is 3.0", ["wrong", "wrong", "false"]),
        ("_ is a + 1", ["wrong", "wrong", "error"]),
        ("_ is _ + 1", ["error", "error", "error"]),
        ("1 = 2, 1 = a", ["wrong", "wrong", "false"]),
        ("\\+ member(1, 2)", ["wrong", "true", "true"]),
        ("\\+ member(2, [1]), member(1, 2)", ["wrong", "wrong", "false"]),
        ("forall(member(_X, [1]), _X = a)", ["wrong", "false", "false"]),
        ("(1 = [] -> fail ; true)", ["true", "true", "true"]),
        ("catch(_ is a, _, true)", ["true", "true", "true"]),
        ("\\+ atom(1), 1 \\= a, 1 \\== a, 1 @< a", ["true", "true", "true"]),
        ("format(\"~w~w\", [1, a]), _ =.. [f, 1, a]", ["true", "true", "true"]),
        ("_E = [[]], _ = [[1]|_E], _ = [[a]|_E]", ["true", "true", "true"]),
    ] {
        assert_eq!([Strict, Lenient, Off].map(|mode| result("", goal, mode)), verdicts, "{goal}");
    }
}

#[test]
fn each_step_has_a_new_context_and_sees_terms_as_they_stand() {
    let text = "any(_).\nword(a).\nswap([_|T], X, [X|T]).\n";
    assert_eq!(result(text, "any([X, 1]), word(X)", Strict), "X = a");
    assert_eq!(result(text, "_L = [X, 1], word(X), any(_L)", Strict), "wrong");
    assert_eq!(result(text, "swap([1], a, _)", Strict), "wrong");
}

#[test]
fn answers_never_differ_from_prologs_in_silence() {
    let shapes = "size(circle(R), R).\nsize(square(S), S).\n";
    for goal in [
        "maplist(size, [circle(1), square(2)], _)",
        "\\+ size(1, _)",
        "X = [a|X]",
        "length([1,a], _)",
    ] {
        let solution = solve(shapes, goal, Strict);
        let said: Vec<_> = solution.notes.iter().map(|note| note.kind).collect();
        assert!(said.contains(&"differs_from_prolog"), "{goal}: {said:?}");
    }
    assert_eq!(solve(shapes, "size(1, _)", Strict).notes, []);
}

#[test]
fn declarations_put_constructors_in_one_type() {
    let text = ":- pred depth(tree(_), nat).\n:- type nat ---> 0 ; s(nat).\n\
                :- type tree(A) ---> leaf ; node(tree(A), A).\n\
                depth(leaf, 0).\ndepth(node(T, _), s(N)) :- depth(T, N).\nsame(X, X).\n";
    for (goal, expected) in [
        ("depth(node(leaf, a), N)", "N = s(0)"),
        ("depth(leaf, s(0))", "false"),
        ("depth(leaf, 1)", "wrong"),
        ("depth(node(node(leaf, 1), a), _)", "wrong"),
        ("same(0, 1)", "false"),
        ("same(leaf, a)", "wrong"),
    ] {
        assert_eq!(result(text, goal, Strict), expected, "{goal}");
    }
    let loose = ":- pred p(any, number).\np(1, 1).\n";
    assert_eq!(
        ["p(a, 1)", "p([1,a], 1)", "p(1, a)"].map(|goal| result(loose, goal, Strict)),
        ["false", "false", "wrong"]
    );
}

#[test]
fn a_signature_and_a_head_see_one_type_for_an_empty_list() {
    let text = ":- pred p(A, list(A)).\np([], [0]).\n";
    assert_eq!(result(text, "p(_, [])", Strict), "wrong");
}

#[test]
fn what_an_exempt_argument_binds_makes_no_step_wrong() {
    assert_eq!(result(":- pred p(any, A).\np(X, X).\n", "p([], 0)", Strict), "false");
}

#[test]
fn an_error_after_an_answer_is_noted_even_if_a_catch_passed_it_on() {
    let goal = "(true ; catch((true, true, call((true, call(throw(up))))), other, true))";
    assert_eq!(solve("", goal, Strict).notes[0].text, "the search for more answers raised up");
}

#[test]
fn bad_declarations_are_load_errors() {
    for (text, says) in [
        (":- type a ---> x.\n:- type b ---> x.\n", "already belongs to the type a"),
        ("p.\n:- type a ---> f(colour).\n", "unknown type colour"),
        ("p.\n:- type a ---> f(B).\n", "unbound type variable"),
        ("p(1).\n:- pred p(integer).\n", "it is called int"),
        (":- type a ---> x.\n:- type a ---> y.\n", "twice"),
        ("p.\n:- type a ---> [].\n", "list"),
    ] {
        let (message, line) = load_error(text);
        assert!(message.contains(says) && line == 2, "{message} at {line}");
    }
}

#[test]
fn goals_are_not_data() {
    let text = "twice(G) :- G, G.\nagain(G) :- twice(G).\nsay(F, Args) :- format(F, Args).\n";
    let goal = "again(format(\"~w~w\", [1, a])), say(\"~w~w\", [2, b])";
    assert_eq!(solve(text, goal, Strict).output, "1a1a2b");
}

#[test]
fn a_users_definition_replaces_the_librarys_for_the_user_only() {
    let text = "member(X, X).\nappend(mine, _, _).\n";
    assert_eq!(
        result(text, "member(1, 1), append(A, _, _), append([[1],[2]], L)", Strict),
        "A = mine, L = [1,2]"
    );
}

#[test]
fn loading_runs_only_the_directives_that_declare_or_assert() {
    let text = ":- dynamic n/1.\nfill :- forall(member(X, [1,2]), assertz(n(X))).\n:- fill.\n\
                :- write(noise), halt.\n:- initialization(assertz(n(3))).\n?- assertz(n(4)).\n\
                :- if(fail).\nn(5).\n:- elif(current_op(_, _, is)).\nn(6).\n:- else.\nn(7).\n:- endif.\n";
    assert_eq!(result(text, "n(X)", Strict), "X = 1 ; X = 2 ; X = 6 ; X = 3");
    assert_eq!(solve(text, "true", Strict).output, "");
}

#[test]
fn what_is_missing_is_named_and_cannot_be_caught() {
    for (text, goal, says) in [
        (":- table p/1 as incremental.\np(1).\n", "p(_)", "incremental tabling"),
        (":- table p/1.\np(1).\n", "tnot(p(1))", "tnot"),
        ("p(X) :- X = {|html||<p>|}.\n", "p(_)", "quasi-quotations"),
        ("", "shell(ls)", "refused"),
    ] {
        let solution = solve(text, &format!("catch({goal}, _, true)"), Lenient);
        let said = solution.diagnosis.unwrap().to_string();
        assert!(solution.verdict.name() == "error" && said.contains(says), "{said}");
    }
}

#[test]
fn the_course_programs_print_what_swi_prolog_prints() {
    let mut count = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "pl" {
            let solution =
                Program::from_files(&[&path]).unwrap().query("main", settings(Lenient), 1).unwrap();
            let expected = fs::read_to_string(path.with_extension("out")).unwrap();
            assert_eq!((solution.verdict.name(), solution.output), ("true", expected), "{path:?}");
            count += 1;
        }
    }
    assert!(count >= 20);
}

#[test]
fn modules_keep_private_predicates_of_one_name_apart() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/modules/main.pl");
    for mode in [Strict, Lenient, Off] {
        let solution = Program::from_files(&[path]).unwrap().query("main", settings(mode), 1);
        assert_eq!(solution.unwrap().output, include_str!("../modules/main.out"));
    }
}

#[test]
fn heaps_dates_and_small_libraries() {
    for (goal, answer) in [
        ("list_to_heap([2-a,1-b,3-c], _H), heap_to_list(_H, L)", "L = [1-b,2-a,3-c]"),
        ("day_of_the_week(date(2000,2,29), D)", "D = 2"),
        ("date_time_stamp(date(2020,14,35), S)", "S = 1615075200.0"),
        ("stamp_date_time(-1.5, D, 0)", "D = date(1969,12,31,23,59,58.5,0,-,-)"),
        ("transpose([[1,2],[3,4]], T)", "T = [[1,3],[2,4]]"),
        ("option(a(X), [b(0), a=1])", "X = 1"),
        ("ord_selectchk(b, S, [a,c]), ord_selectchk(X, S, _)", "S = [a,b,c], X = a"),
        ("select_option(a(1), [a(2), a(1)], _)", "false"),
        ("upper_lower(_, 0'1)", "false"),
        ("phrase(prolog_var_name(N), `Ab c`, _)", "N = 'Ab'"),
        ("current_prolog_flag(max_tagged_integer, _N), _N =:= max_tagged_integer", "true"),
        (r#"string_lines("a\n\nb\n", L)"#, r#"L = ["a","","b"]"#),
    ] {
        assert_eq!(result("", goal, Strict), answer);
    }
}

#[test]
fn distinct_tells_a_variable_from_a_numbered_one_and_wakes_nothing() {
    let count =
        |goal| result("", &format!("aggregate_all(count, distinct(_X, {goal}), N)"), Lenient);
    assert_eq!(count("member(_X, ['$VAR'(0), _, _])"), "N = 2");
    assert_eq!(count("freeze(_X, fail)"), "N = 1");
}

#[test]
fn a_script_starts_with_an_empty_command_line() {
    let script = ":- initialization(main, main).\nmain(Arguments) :- print(Arguments).";
    assert_eq!(solve(script, "main", Strict).output, "[]");
}
