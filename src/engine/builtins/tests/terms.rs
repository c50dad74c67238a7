//! Tests of arithmetic, terms and the database that a comparison with SWI-Prolog cannot make.

use crate::engine::builtin_program;
use crate::engine::{Limit, Machine, Settings, Stop, Unrecorded};
use crate::term::{Atom, Functor, Term, atoms};
use crate::types::Mode;

fn machine() -> Machine {
    Machine::new(builtin_program(), Settings { mode: Mode::Lenient, ..Settings::default() })
}

/// Runs to the first answer, with `_T` bound to `given`.
fn run_with(m: &mut Machine, given: Term, text: &str) -> (Stop, String) {
    let query = m.read_query(text).unwrap();
    if let Some((_, var)) = query.variables.iter().find(|(name, _)| name == "_T") {
        assert!(m.unify(*var, given));
    }
    m.start(query.goal);
    let stop = m.run(&mut Unrecorded, u64::MAX);
    let answer = matches!(stop, Stop::Answer).then(|| m.answer(&query, None).to_string());
    (stop, answer.unwrap_or_else(|| "no".into()))
}

fn answer(m: &mut Machine, text: &str) -> String {
    run_with(m, Term::NIL, text).1
}

fn stop(text: &str) -> Stop {
    run_with(&mut machine(), Term::NIL, text).0
}

/// `1`, added to itself this many times over.
fn doubled(m: &mut Machine, times: usize) -> Term {
    (0..times).fold(Term::small(1), |sum, _| m.heap.compound(atoms::PLUS, &[sum, sum]))
}

#[test]
fn a_huge_result_is_refused_before_it_is_computed() {
    for expression in [
        "9**(9**12)",
        "2^(2^100)",
        "1<<(1<<40)",
        "1>> -(1<<70)",
        "(1<<16000000)*(1<<16000000)",
        "2r3^100000000",
        "(1<<16777215)+(1<<16777215)",
    ] {
        let stop = stop(&format!("_ is {expression}"));
        assert!(matches!(stop, Stop::Limit(Limit::IntegerSize(0x100_0000))), "{expression}");
    }
    for expression in
        ["gcd(1<<9000000, 1<<8000000)", "1 rdiv (1<<9000000)", "powm(3, 1<<99999, 1<<99999)"]
    {
        let stop = stop(&format!("_ is {expression}"));
        assert!(matches!(stop, Stop::Limit(Limit::IntegerSize(_))), "{expression}");
    }
    assert_eq!(answer(&mut machine(), "X is msb(1<<16777215)"), "X = 16777215");
}

#[test]
fn the_edges_of_64_bits_are_exact() {
    let answer = answer(&mut machine(), "X is min_integer / -1, X =:= round(float(max_integer))");
    assert_eq!(answer, "X = 9223372036854775808");
}

#[test]
fn a_sum_too_deep_for_recursion_has_a_value() {
    for flipped in [false, true] {
        let mut m = machine();
        let sum = (0..60_000).fold(Term::small(0), |sum, _| {
            let one = Term::small(1);
            m.heap.compound(atoms::PLUS, &if flipped { [one, sum] } else { [sum, one] })
        });
        assert_eq!(run_with(&mut m, sum, "X is _T").1, "X = 60000");
    }
}

#[test]
fn a_widely_shared_expression_ends_in_a_limit() {
    let mut m = machine();
    let (small, huge) = (doubled(&mut m, 12), doubled(&mut m, 60));
    assert_eq!(run_with(&mut m, small, "X is _T").1, "X = 4096");
    assert!(matches!(run_with(&mut m, huge, "_ is _T").0, Stop::Limit(Limit::TermSize)));
}

#[test]
fn a_widely_shared_term_is_not_unfolded() {
    let mut m = machine();
    let huge = doubled(&mut m, 60);
    let goal = "ground(_T), copy_term(_T, _C), _C == _T, msort([_T, _T], _), term_hash(_T, _), \
                term_variables(f(_T), Vs), _S = s(a), setarg(1, _S, _T)";
    assert_eq!(run_with(&mut m, huge, goal).1, "Vs = []");
}

#[test]
fn the_culprit_keeps_its_place() {
    for (goal, written) in
        [("_ is 1 + foo", "foo"), ("_ is 7 mod 2.5", "2.5"), ("_ is (1/2) mod 3", "1/2")]
    {
        let mut m = machine();
        let Stop::Uncaught(exception) = run_with(&mut m, Term::NIL, goal).0 else {
            panic!("{goal}")
        };
        let ball = exception.ball(&mut m.heap);
        let culprit = m.heap.args(m.heap.args(ball)[0])[1];
        let span = m.program.sources.span(culprit.origin()).unwrap();
        assert_eq!(m.program.sources.text(span).trim_matches(['(', ')']), written);
        assert!(exception.wrong);
    }
}

#[test]
fn a_huge_term_is_refused_before_it_is_built() {
    for goal in
        ["length(_, 10000000000)", "functor(_, f, 10000000000)", "_N is 2**80, length(_, _N)"]
    {
        assert!(matches!(stop(goal), Stop::Limit(Limit::Memory(_))), "{goal}");
    }
}

#[test]
fn the_last_solution_leaves_no_choice() {
    let goals = [
        "between(1, 3, X), X > 2",
        "arg(_, f(a, b), b)",
        "assertz(p(1)), assertz(p(2)), retract(p(1))",
    ];
    for goal in goals {
        let mut m = machine();
        assert_ne!(answer(&mut m, goal), "no");
        assert!(m.is_exhausted(), "{goal}");
    }
}

#[test]
fn a_change_in_place_that_would_corrupt_the_heap_is_refused() {
    let goals = ["T = f(a), setarg(1, T, g(h(T)))", "T = f(a), nb_linkarg(1, T, g(T))"];
    for goal in goals {
        assert!(matches!(stop(goal), Stop::Unsupported { .. }), "{goal}");
    }
    assert_eq!(answer(&mut machine(), "T = f(a), setarg(1, T, X), X = T"), "no");
}

#[test]
fn an_order_that_is_not_transitive_still_sorts() {
    let goal = "findall(_X, (between(1, 300, _I), _N is 2**53 + _I * 7 mod 11, \
                (_X = _N ; _X is float(_N))), _L), msort(_L, _S), length(_S, N)";
    assert_eq!(answer(&mut machine(), goal), "N = 600");
}

#[test]
fn updating_a_global_takes_no_more_memory() {
    let bytes = |rounds: u32| {
        let mut m = machine();
        let goal =
            format!("forall(between(1, {rounds}, _I), nb_setval(k, f(_I))), nb_getval(k, X)");
        assert_eq!(answer(&mut m, &goal), format!("X = f({rounds})"));
        m.program.bytes()
    };
    assert_eq!(bytes(10), bytes(10_000));
}

#[test]
fn a_queue_that_leaves_choices_does_not_reread_its_erased_front() {
    let mut m = machine();
    let goal = "forall(between(0, 999, _I), assertz(q(_I))), q(_), \
                forall(between(0, 899, _J), retract(q(_J)))";
    assert_eq!(answer(&mut m, goal), "true");
    let queue = m.program.find(Functor::new(Atom::new("q"), 1)).unwrap();
    assert!(m.is_held(queue));
    assert_eq!(m.program.cursor(queue, &m.heap, &[], false).from, 900);
}

/// The predicate grows past the size at which it has indexes and gaps, and shrinks again.
#[test]
fn the_database_agrees_with_a_plain_list() {
    let (mut m, mut random) = (machine(), fastrand::Rng::with_seed(1));
    let mut facts: Vec<(u32, u32)> = Vec::new();
    answer(&mut m, "dynamic(p/2)");
    for round in 0..800 {
        let (key, adding) = (random.u32(0..40), if round < 400 { 8 } else { 2 });
        let id = facts.get(random.usize(..=facts.len())).map_or(round, |fact| fact.1);
        let goal = match random.u32(0..10) {
            choice if choice < adding && random.bool() => {
                facts.push((key, round));
                format!("assertz(p({key}, {round}))")
            }
            choice if choice < adding => {
                facts.insert(0, (key, round));
                format!("asserta(p({key}, {round}))")
            }
            9 => {
                facts.iter().position(|fact| fact.0 == key).map(|at| facts.remove(at));
                format!("(retract(p({key}, _)) -> true ; true)")
            }
            _ => {
                facts.retain(|fact| fact.1 != id);
                format!("retractall(p(_, {id}))")
            }
        };
        // An open call keeps erased clauses from being dropped.
        let held = if random.u32(0..4) == 0 { "(p(_, _) ; true), " } else { "" };
        let ids = facts.iter().filter(|fact| fact.0 == key).map(|fact| fact.1.to_string());
        let expected = format!("L = [{}]", ids.collect::<Vec<_>>().join(","));
        assert_eq!(
            answer(&mut m, &format!("{held}{goal}, findall(_X, p({key}, _X), L)")),
            expected
        );
    }
}

#[test]
fn a_widely_shared_condition_or_grammar_body_ends_in_a_limit() {
    let mut m = machine();
    let condition = m.heap.compound(Atom::new("nonvar"), &[Term::NIL]);
    let terminals = m.heap.string(&"a".repeat(1 << 16));
    for (part, goal) in
        [(condition, "when(_T, true)"), (terminals, "dcg_translate_rule((a --> _T), _)")]
    {
        let all = (0..60).fold(part, |all, _| m.heap.compound(atoms::COMMA, &[all, all]));
        assert!(matches!(run_with(&mut m, all, goal).0, Stop::Limit(Limit::TermSize)), "{goal}");
    }
}
