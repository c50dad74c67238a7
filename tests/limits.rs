//! Large and hostile inputs: no recursion on depth, no blow-up on sharing, and limits that say so.

#[path = "common/random.rs"]
mod random;

use tsld::{Mode, Program, Settings, Solution, Verdict};

/// Far deeper than a test thread's stack could recurse.
const DEEP: usize = 100_000;
const WALK: &str = "len([], 0).\nlen([_|T], N) :- len(T, M), N is M + 1.\n\
                    double(0, a).\ndouble(N, f(T, T)) :- N > 0, M is N - 1, double(M, T).\nany(_).\n";

fn solve(text: &str, goal: &str, adjust: impl FnOnce(&mut Settings)) -> Solution {
    let mut settings = Settings::default();
    adjust(&mut settings);
    Program::from_text("case.pl", text).unwrap().query(goal, settings, 1).unwrap()
}

#[test]
fn long_lists_and_deep_terms_are_ordinary() {
    let nested = format!("{}a{}", "f(".repeat(DEEP), ")".repeat(DEEP));
    let text = format!("{WALK}deep({nested}).\nsum(1{}).\n", "+1".repeat(DEEP));
    for goal in [
        format!("numlist(1, {DEEP}, _L), len(_L, {DEEP})"),
        format!("length(_L, {DEEP}), len(_L, {DEEP})"),
        "deep(_A), deep(_B), _A = _B, deep(_A), _A == _B, assertz(kept(_A)), kept(_B)".into(),
        format!("sum(_S), {} is _S", DEEP + 1),
    ] {
        assert_eq!(solve(&text, &goal, |_| ()).verdict, Verdict::True, "{goal}");
    }
    assert_eq!(solve(&text, "deep(T)", |_| ()).answers[0].bindings[0].1, nested);
    assert_eq!(solve(&text, "deep(T), T = 1", |_| ()).verdict, Verdict::Wrong);
}

#[test]
fn heavy_sharing_does_not_blow_up() {
    let both = "double(60, _A), double(60, _B)";
    for (goal, verdict) in [
        ("any([_A, _B]), _A = _B, _A == _B, ground(_A)", Verdict::True),
        ("_A = [_B]", Verdict::False),
        ("any([_A, 1])", Verdict::False),
    ] {
        assert_eq!(solve(WALK, &format!("{both}, {goal}"), |_| ()).verdict, verdict, "{goal}");
    }
}

#[test]
fn each_limit_is_named() {
    let text = &format!(
        "{WALK}loop :- loop.\ngrow(X) :- grow([X]), any.\nany.\n\
         twice(A) :- atom_concat(A, A, B), twice(B).\n"
    );
    for (goal, steps, says) in [
        ("loop", 5000, "--max-steps"),
        ("grow(_)", u64::MAX, "--max-memory"),
        ("length(_, 10000000000000)", 5000, "--max-memory"),
        ("length(_, _), fail", 100_000, "work on large terms"),
        ("double(60, _T), nl(_T)", 5000, "cells"),
        ("twice(a)", 5000, "--max-memory"),
        ("_ is 9 ** (9 ** 12)", 5000, "bits"),
    ] {
        let solution =
            solve(text, goal, |limits| (limits.max_steps, limits.max_memory) = (steps, 8 << 20));
        let said = solution.diagnosis.unwrap().to_string();
        assert!(solution.verdict == Verdict::Unknown && said.contains(says), "{said}");
    }
}

#[test]
fn endless_capturing_of_output_is_stopped() {
    let said = solve("p :- with_output_to(string(_), p).", "p", |_| ()).diagnosis.unwrap();
    assert!(said.to_string().contains("limit of 1000 calls"), "{said}");
}

#[test]
fn directives_get_few_steps_after_one_reached_a_limit() {
    let text = ":- _ is 9 ** (9 ** 12), assertz(ran(huge)).\n\
                :- between(1, inf, N), N > 60000, assertz(ran(long)).\n:- assertz(ran(short)).\n";
    assert_eq!(solve(text, "ran(X)", |_| ()).answers[0].to_string(), "X = short");
}

/// Programs with a few characters cut, swapped or repeated. `FUZZ_ROUNDS` asks for more of them.
#[test]
fn mangled_programs_end_in_a_result_or_an_error() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let pieces = [
        "(", ")", "[", "]", "|", ",", ".", "'", "\"", "_", "!", "\\+", ";", "->", ":-", "-->",
        "{}", "0'", "é", "1", "a",
    ];
    let mut ran = 0;
    for seed in 0..rounds {
        let (text, goal) = random::program(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut words: Vec<&str> = text.split_inclusive([' ', '(', ',', '[']).collect();
        for _ in 0..random.usize(1..3) {
            let [at, other] = [(); 2].map(|()| words.len() - 1 - random.usize(..60));
            match random.u8(..4) {
                0 => words[at] = pieces[random.usize(..pieces.len())],
                1 => words.swap(at, other),
                _ => words[at] = words[other],
            }
        }
        let mut settings = Settings::default();
        (settings.mode, settings.max_steps) =
            ([Mode::Strict, Mode::Lenient, Mode::Off][seed as usize % 3], 2000);
        match Program::from_text("case.pl", &words.concat()) {
            Err(error) => assert!(error.messages.iter().all(|message| message.place.is_some())),
            Ok(program) => {
                let solution = program
                    .query(&goal[6..goal.find(", error(Error").unwrap()], settings, 3)
                    .unwrap();
                assert_eq!(solution.answers.is_empty(), solution.diagnosis.is_some());
                let findings = program.check(settings);
                assert!(
                    findings.type_errors.iter().all(|clause| !findings.undecided.contains(clause))
                );
                ran += 1;
            }
        }
    }
    assert!(ran > rounds / 20, "only {ran} programs still loaded");
}
