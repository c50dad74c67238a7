//! Holds clpfd to brute force, and to what it promises of large and endless problems.

use tsld::{Mode, Program, Settings, Solution, Verdict};

use crate::common::problems;

fn run(text: &str, goal: &str) -> Solution {
    let program = Program::from_text("p.pl", &format!(":- use_module(library(clpfd)).\n{text}"));
    let mut settings = Settings::default();
    (settings.mode, settings.max_steps) = (Mode::Lenient, 20_000);
    program.unwrap().query(goal, settings, 0).unwrap()
}

fn answers(goal: &str) -> String {
    let answers: Vec<_> = run("", goal).answers.iter().map(ToString::to_string).collect();
    answers.join("; ")
}

/// The instances of a list of four variables that a goal gives, in order.
fn labelled(list: &str, goal: &str) -> Vec<[i64; 4]> {
    let solution = run("", &format!("findall({list}, ({goal}), All)"));
    let all = solution.answers.first().and_then(|answer| answer.bindings.last());
    all.and_then(|(_, text)| serde_json::from_str(text).ok())
        .unwrap_or_else(|| panic!("{goal}: {solution:?}"))
}

#[test]
fn random_problems_have_the_solutions_that_brute_force_finds() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap());
    let mut solvable = 0;
    for seed in 0..rounds {
        let problems::Problem { goals, solutions, options } = problems::problem(seed);
        let (posted, list) = (goals.join(", "), format!("[{}]", problems::VARIABLES.join(", ")));
        let plain = format!("{posted}, label({list})");
        assert_eq!(labelled(&list, &plain), solutions, "{plain}");
        // A copy is constrained by the goals that an answer shows, so these must say everything.
        let other = format!("{posted}, copy_term({list}, Copy), labeling([{options}], Copy)");
        let mut found = labelled("Copy", &other);
        found.sort_unstable();
        assert_eq!(found, solutions, "{other}");
        solvable += u64::from(!solutions.is_empty());
    }
    assert!(solvable > rounds / 2);
}

#[test]
fn an_answer_shows_what_is_left() {
    assert_eq!(answers("X in 0..9, X #< 5, X #> 0"), "X in 1..4");
    assert_eq!(answers("X #= Y + 1, Y in 1\\/3"), "X in 2\\/4, X#=Y+1, Y in 1\\/3");
    assert_eq!(answers("X #> 2 #<==> B, B = 0"), "B = 0, X in inf..2");
}

#[test]
fn integers_have_no_bounds() {
    assert_eq!(answers("X * X #= 10^40, X #> 0"), "X = 100000000000000000000");
    assert_eq!(
        answers("X #= 9223372036854775807 + Y, Y in 0..1, indomain(X)"),
        "X = 9223372036854775807, Y = 0; X = 9223372036854775808, Y = 1"
    );
    assert_eq!(answers("2^N #= 2^200"), "N = 200");
}

#[test]
fn propagation_that_would_not_end_stops() {
    for goal in
        ["X #> Y, Y #> X, X #> 0", "X #> 1, X #< Y, Y * Y #= X", "X #= Y + 1, Y #= X + 1, X #\\= 0"]
    {
        assert_eq!(run("", goal).verdict, Verdict::True, "{goal}");
    }
    let long = run("", "X #> Y, Y #> X, X in 0..100000000000").diagnosis.unwrap().to_string();
    assert!(long.contains("rounds of propagation"), "{long}");
}

#[test]
fn a_factor_keeps_to_the_limit_for_an_integer() {
    let said = run("", "_K is 1 << 9000000, _ #= _ * _K * _K").diagnosis.unwrap().text;
    assert!(said.contains("bits"), "{said}");
}

const DOUBLED: &str = "doubled(0, _, T, T) :- !.
doubled(N, F, T, All) :- Two =.. [F, T, T], M is N - 1, doubled(M, F, Two, All).";

#[test]
fn a_widely_shared_choice_of_values_is_one_domain() {
    let solution = run(DOUBLED, "doubled(60, #\\/, X #= 1, _All), call(_All)");
    assert_eq!(solution.answers[0].to_string(), "X = 1");
}

#[test]
fn one_constraint_keeps_to_the_memory_limit() {
    let program = Program::from_text("p.pl", &format!(":- use_module(library(clpfd)).\n{DOUBLED}"));
    let (program, mut settings) = (program.unwrap(), Settings::default());
    (settings.mode, settings.max_memory) = (Mode::Lenient, 8 << 20);
    for goal in [
        "doubled(60, +, _, E), E #= 3",
        "doubled(60, #/\\, _ #> _, E), call(E)",
        "length(L, 500), circuit(L)",
        "length(L, 500), L ins 1..499, all_distinct(L)",
        "length(R, 2000), length(L, 2000), maplist(=(R), L), lex_chain(L)",
    ] {
        let said = program.query(goal, settings, 0).unwrap().diagnosis.unwrap().text;
        assert!(said.contains("--max-memory"), "{goal}: {said}");
    }
}

#[test]
fn a_constrained_variable_is_an_integer() {
    for goal in ["X in 1..3, X = a", "X #> 0, X = [1]", "X #= a + 1", "all_different([1, a])"] {
        assert_eq!(run("", goal).verdict, Verdict::Wrong, "{goal}");
    }
}

#[test]
fn its_names_are_the_users_without_the_import() {
    let program = Program::from_text("p.pl", "p(S) :- sum(a, b, S).").unwrap();
    let kinds: Vec<_> =
        program.check(Settings::default()).messages.iter().map(|it| it.kind).collect();
    assert_eq!(kinds, ["unknown_predicate"]);
}

/// The claim of a diagnosis, and the lines that it shows of the program.
fn diagnosis(text: &str, goal: &str) -> (String, Vec<usize>) {
    let message = run(text, goal).diagnosis.unwrap();
    let number = |line: &str| line.split_once('|')?.0.trim().parse().ok();
    let shown = message.to_string();
    let in_program = shown.split("query:").next().unwrap().lines();
    let marked = in_program
        .clone()
        .zip(in_program.skip(1))
        .filter(|(_, under)| number(under).is_none() && under.contains(['^', '-']));
    (message.text, marked.filter_map(|(line, _)| number(line)).collect())
}

#[test]
fn a_conflict_names_the_variable_and_only_the_constraints_that_it_needs() {
    let text = "p(X, Y, Z) :-\n[X, Y, Z] ins 1..9,\nZ #> 2,\nY #> 6,\nZ #\\= X,\nX #> Y,\nX #< 8.";
    let claim = "3 constraints together leave `X` no value".to_string();
    assert_eq!(diagnosis(text, "p(_, _, _)"), (claim, vec![5, 7, 8]));
}

#[test]
fn a_conflict_goes_back_past_a_value_that_propagation_gave() {
    let text = "p(X) :-\nX in 1..3,\nX #> 2,\nX #\\= 3.";
    assert_eq!(diagnosis(text, "p(_)").1, [3, 4, 5]);
}

#[test]
fn a_conflict_that_only_labelling_finds_is_not_blamed_on_its_choices() {
    let text = "p(A, B, C) :-\n[A, B, C] ins 1..2,\nA + B #> 0,\nall_different([A, B, C]),\nlabel([A, B, C]).";
    let claim = "no values of `A`, `B` and `C` satisfy 2 constraints together".to_string();
    assert_eq!(diagnosis(text, "p(_, _, _)"), (claim, vec![3, 5, 6]));
}

#[test]
fn an_unbounded_variable_is_named_with_the_call_that_made_it() {
    let text = "p(Vs) :-\nlength(Vs, 2),\nVs = [1|_],\nlabel(Vs).";
    let claim = "element 2 of `Vs` cannot be labelled, since it has no bounds".to_string();
    assert_eq!(diagnosis(text, "p(_)"), (claim, vec![3, 5]));
}

#[test]
fn a_forged_call_of_the_solver_is_wrong() {
    for state in ["'$fd'([a],[],[],1,1)", "'$fd'(['$fd'(0)],[],[],1,1)", "'$fd'([],[],[])", "a"] {
        for goal in [
            format!("'$propagate'(1, {state})"),
            format!("freeze(X, '$propagate'(X, {state})), X = 1"),
            format!("G =.. ['$propagate', X, {state}], freeze(X, G), X = 1"),
        ] {
            assert_eq!(run("", &goal).verdict, Verdict::Wrong, "{goal}");
        }
    }
}
