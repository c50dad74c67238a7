//! Tests of cleanups, non-backtrackable values and clause references. Each compares a run that has
//! the garbage collector with a recorded run, which has none.

use crate::engine::{Machine, Settings, Stop, Unrecorded};
use crate::load::{Input, Purpose, load};
use crate::program::Program;
use crate::tree::Run;
use crate::types::Mode;

fn program(text: &str) -> Program {
    let loaded = load(&[Input::Text { name: "test.pl".into(), text: text.into() }], Purpose::Run);
    assert!(!loaded.has_errors(), "{text}");
    loaded.program
}

fn machine(program: &Program, mode: Mode) -> Machine {
    Machine::new(program.clone(), Settings { mode, ..Settings::default() })
}

/// The machine at the first answer of a goal, without a record.
fn solved(program: &Program, goal: &str, mode: Mode) -> Machine {
    let mut machine = machine(program, mode);
    let query = machine.read_query(goal).unwrap();
    machine.start(query.goal);
    assert!(matches!(machine.run(&mut Unrecorded, u64::MAX), Stop::Answer), "{goal}");
    machine
}

/// The same with a record.
fn recorded(program: &Program, goal: &str, mode: Mode) -> Machine {
    let mut machine = machine(program, mode);
    let query = machine.read_query(goal).unwrap();
    let mut run = Run::new(machine, query);
    run.advance(u64::MAX);
    run.machine
}

/// Each goal prints this in both modes, and takes as many steps with a record as without.
fn assert_prints(text: &str, cases: &[(&str, &str)]) {
    let program = program(text);
    for (&(goal, printed), mode) in
        cases.iter().flat_map(|it| [(it, Mode::Strict), (it, Mode::Lenient)])
    {
        let [plain, recorded] = [solved, recorded].map(|run| run(&program, goal, mode));
        assert_eq!([&plain.io.output, &recorded.io.output], [printed; 2], "{goal}");
        assert_eq!(plain.steps(), recorded.steps(), "{goal}");
    }
}

#[test]
fn a_cleanup_runs_once_however_its_goal_ends() {
    let text = "two(1). two(2).
        c(G) :- setup_call_catcher_cleanup(true, G, How, (functor(How, Name, _), write(Name))).";
    assert_prints(
        text,
        &[
            ("c(two(1)), write(z)", "exitz"),
            ("c(two(X)), write(X), fail ; true", "1exit2"),
            ("c(two(3)) ; true", "fail"),
            ("c(two(X)), write(X), !, write(z)", "1!z"),
            ("( c(two(X)) -> write(X) ; true )", "!1"),
            ("\\+ \\+ c(two(_)), write(z)", "!z"),
            ("catch(c(c(throw(x))), E, write(E))", "exceptionexceptionx"),
            ("catch(call_cleanup(throw(a), throw(b)), E, write(E))", "a"),
        ],
    );
}

#[test]
fn assigned_terms_outlive_backtracking_and_collection() {
    assert_prints(
        "add(S, I) :- N = [I], arg(1, S, L), nb_linkarg(2, L, N), nb_linkarg(1, S, N).",
        &[
            (
                "S = s([]), ( between(1, 4, I), arg(1, S, L), nb_setarg(1, S, [f(I)|L]), fail ; write(S) )",
                "s([f(4),f(3),f(2),f(1)])",
            ),
            (
                "nb_setval(k, c(0)), forall(between(1, 9, I), (nb_getval(k, C), nb_setarg(1, C, I))), nb_getval(k, V), write(V)",
                "c(9)",
            ),
            ("H = [0], S = s(H), ( between(1, 3, I), add(S, I), fail ; write(H) )", "[0,1,2,3]"),
            ("T = f(a), G = g(T), ground(G), setarg(1, T, _), \\+ ground(G), write(open)", "open"),
        ],
    );
}

#[test]
fn a_reference_names_one_clause_until_it_is_erased() {
    assert_prints(
        "each(X) :- recorded(k, X).",
        &[
            (
                "assertz(p(1), R), assertz(p(2)), instance(R, C), erase(R), \\+ erase(R), p(X), write(C/X)",
                "(p(1):-true)/2",
            ),
            ("recordz(k, a), recorda(k, b), forall(each(X), write(X))", "ba"),
        ],
    );
}

const LOOPS: &str = include_str!("../../benches/programs/growth.pl");

#[test]
fn a_loop_that_keeps_nothing_stays_the_same_size() {
    let program = program(LOOPS);
    for (name, rounds) in
        [("lists", 20), ("counter", 100), ("rules", 100), ("globals", 100), ("wakings", 100)]
    {
        let [short, long] = [rounds, 4 * rounds].map(|rounds| {
            let mut machine = solved(&program, &format!("{name}({rounds})"), Mode::Strict);
            machine.collect_garbage();
            machine.heap.bytes() + machine.program.bytes() + 8 * machine.frames.top as usize
        });
        assert!(long < short + 3000, "{name} grew from {short} to {long} bytes");
    }
}

#[test]
fn a_failure_driven_loop_does_not_search_a_long_term_in_every_round() {
    let program = program(LOOPS);
    for binding in ["X = Long", "member(_, [a, b, c]), X = f(g(Long))", "\\+ \\+ X = Long"] {
        for run in [solved, recorded] {
            let [short, long] = [500, 2000].map(|size| {
                let rounds = format!("between(1, {size}, _), {binding}, fail");
                let goal =
                    format!("B = b(X), variables({size}, Long), B \\== Long, ( {rounds} ; true )");
                run(&program, &goal, Mode::Lenient).heap.searched
            });
            assert!(0 < long && long < 6 * short, "{binding} searched {short}, then {long} cells");
        }
    }
}

#[test]
fn a_loop_that_tries_an_update_and_drops_it_does_not_search_the_tree_in_every_round() {
    let program = program(&format!(
        "{LOOPS}
        tries(0, _) :- !.
        tries(N, Tree) :- push(Tree, N, Next), \\+ \\+ push(Next, 1, _), M is N - 1, tries(M, Next)."
    ));
    let [small, large] = [10, 14].map(|depth| {
        let goal = format!("full({depth}, Tree), tries(1000, Tree)");
        solved(&program, &goal, Mode::Lenient).heap.searched
    });
    assert!(0 < large && large < 4 * small, "it searched {small}, then {large} cells");
}

#[test]
fn a_call_goes_on_seeing_the_clauses_that_are_erased_under_it() {
    let text = ":- dynamic p/1, q/1.
        p(1). p(2). p(3).
        churn(0) :- !.
        churn(N) :- assertz(p(N)), retract(p(N)), M is N - 1, churn(M).";
    assert_prints(
        text,
        &[
            ("p(X), retractall(p(_)), churn(20), write(X), fail ; true", "123"),
            ("assertz((q(X) :- retract((q(_) :- _)), churn(20), write(f(X)))), q(a)", "f(a)"),
        ],
    );
}

#[test]
fn the_occurs_check_holds_for_terms_that_remember_their_variables() {
    let text = "last_of([X], X) :- !.
        last_of([_|Xs], X) :- last_of(Xs, X).
        wrap(X, [X|_]).";
    let searched = "length(L, 300), B = b(V, W), V = L, last_of(L, Z)";
    let cases = [
        (format!("{searched}, ( Z = f(L) -> true ; write(ok) )"), "ok"),
        (format!("{searched}, ( wrap(L, Z) -> true ; write(ok) )"), "ok"),
        // What the occurs check cached about a list must be dropped when, after backtracking, the
        // list contains the variable.
        (
            "B = b(V), length(Long, 300), append(Long, T, L), member(T, [[], [V]]), \
             between(1, 200, N), ( V = L -> R = y ; R = n ), N mod 100 =:= 1, write(R), fail ; true"
                .into(),
            "yynn",
        ),
        (format!("{searched}, Z = g(W), ( W = L -> true ; write(ok) )"), "ok"),
    ];
    assert_prints(text, &cases.each_ref().map(|(goal, printed)| (goal.as_str(), *printed)));
}
