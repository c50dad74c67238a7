//! Verdicts and proofs on random programs, against a plain search of every derivation.

use fastrand::Rng;

use super::decide::{Decider, Decision};
use super::generic_goal;
use super::pattern::Detail;
use super::search_order::Groups;
use super::tables::{DETAILS, Proof, Prover, Tables};
use crate::analysis::check::open_program;
use crate::engine::{Alternative, Machine, Resolvent, Settings, World};
use crate::load::{Input, Purpose, load};
use crate::program::ClauseId;
use crate::types::Mode;
use crate::unify::Outcome;

/// `FUZZ_ROUNDS` asks for another number of them.
const PROGRAMS: u64 = 40;

/// Predicates with endless answers, for the random clauses to call.
const GIVEN: &str = "
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
half(1, []).
half(X, [_|T]) :- half(Y, T), X is Y / 2.
same(X, X).
";

/// The coarse ones put unknown values into short derivations too, where a search can check them.
const SCALES: [&[(Detail, usize)]; 5] = [
    &DETAILS,
    &[(Detail::Atoms, 12)],
    &[(Detail::Types, 12)],
    &[(Detail::Outline, 12)],
    &[(Detail::Whole, 1)],
];

fn term(rng: &mut Rng, depth: u32) -> String {
    let simple =
        ["X", "Y", "Z", "X", "Y", "Z", "X", "Y", "0", "1", "a", "b", "[]", "[]", "0.5", "pi"];
    let inner = |rng: &mut Rng| term(rng, depth - 1);
    match rng.u32(0..12) {
        0 if depth > 0 => format!("s({})", inner(rng)),
        1 if depth > 0 => format!("[{}]", inner(rng)),
        2 if depth > 0 => format!("[{}|{}]", inner(rng), simple[rng.usize(0..3)]),
        _ => simple[rng.usize(..simple.len())].into(),
    }
}

fn goal(rng: &mut Rng, nested: bool) -> String {
    let (a, b, var) = (term(rng, 2), term(rng, 2), term(rng, 0));
    match rng.u32(0..20) {
        0 => format!("{var} is {} + 1", term(rng, 0)),
        1 => format!("{var} > 0"),
        2 | 3 => format!("{var} = {a}"),
        4 => format!("{}({a}, {var})", ["length", "member", "succ", "atom_length"][rng.usize(..4)]),
        5 if !nested => format!("\\+ {}", goal(rng, true)),
        6 if !nested => format!("({} ; {})", goal(rng, true), goal(rng, true)),
        7 => format!("{}({var}, {})", ["len", "half", "same"][rng.usize(..3)], term(rng, 0)),
        8 => format!("call(p({a}), {b})"),
        9..=12 => format!("p({a}, {b})"),
        13..=16 => format!("q({a})"),
        _ => format!("r({a}, {var})"),
    }
}

fn program(rng: &mut Rng) -> String {
    let mut text = String::from(GIVEN);
    if rng.u32(0..6) == 0 {
        text += ":- type nat ---> 0 ; s(nat).\n";
    }
    for (name, arity) in [("p", 2), ("q", 1), ("r", 2)] {
        for clause in 0..rng.usize(1..=3) {
            let args: Vec<_> = (0..arity).map(|_| term(rng, 2)).collect();
            let goals = if clause == 0 { rng.usize(0..4) / 3 } else { rng.usize(0..=3) };
            let body: Vec<_> = (0..goals).map(|_| goal(rng, false)).collect();
            let neck = if body.is_empty() { "" } else { " :- " };
            text += &format!("{name}({}){neck}{}.\n", args.join(", "), body.join(", "));
        }
    }
    text
}

/// The leaves that a bounded search came to.
#[derive(Default, Debug)]
struct Leaves {
    witness: bool,
    wrong: bool,
    cut_short: bool,
    steps: u32,
}

fn search(machine: &mut Machine, at: Resolvent, by: Alternative, depth: u32, seen: &mut Leaves) {
    seen.steps += 1;
    let before = machine.snapshot();
    let step = machine.speculate(at, by);
    if step.outcome == Outcome::Wrong {
        seen.wrong = true;
    } else if machine.is_empty(step.next) {
        seen.witness = true;
    } else if depth == 0 || seen.steps > 1500 {
        seen.cut_short = true;
    } else if !seen.witness {
        for alternative in machine.alternatives(step.next, World::Open) {
            search(machine, step.next, alternative, depth - 1, seen);
        }
    }
    machine.rollback_to(before);
}

fn leaves(machine: &mut Machine, clause: ClauseId) -> Leaves {
    let goal = generic_goal(machine, clause);
    let root = machine.query(goal);
    let mut seen = Leaves::default();
    for depth in [4, 8, 16] {
        (seen.cut_short, seen.steps) = (false, 0);
        search(machine, root, Alternative::Clause(clause), depth, &mut seen);
    }
    seen
}

/// Calls `test` with each random program in each typed mode, and with the leaves of each clause.
fn for_each_program(mut test: impl FnMut(&mut Machine, &[(ClauseId, Leaves)], &str)) {
    let asked = std::env::var("FUZZ_ROUNDS").ok().and_then(|count| count.parse().ok());
    for seed in 0..asked.unwrap_or(PROGRAMS) {
        let text = program(&mut Rng::with_seed(seed));
        let loaded =
            load(&[Input::Text { name: "random".into(), text: text.clone() }], Purpose::Check);
        assert!(!loaded.has_errors(), "{text}");
        for mode in [Mode::Strict, Mode::Lenient] {
            let settings = Settings { mode, max_steps: 2_000, ..Settings::default() };
            let mut machine = Machine::new(open_program(&loaded), settings);
            let clauses = loaded.program.written().map(|(id, _)| (id, leaves(&mut machine, id)));
            let clauses: Vec<_> = clauses.collect();
            test(&mut machine, &clauses, &format!("seed {seed}, {mode:?}:{text}"));
        }
    }
}

#[test]
fn verdicts_agree_with_exhaustive_search() {
    let (mut finite, mut endless) = (0, 0);
    for_each_program(|machine, clauses, case| {
        let mut decider = Decider::new(machine);
        for (number, (clause, seen)) in (1..).zip(clauses) {
            let decision = decider.decide(*clause);
            let blamed = matches!(decision, Decision::Blamed(_));
            if seen.witness {
                assert_eq!(decision, Decision::Cleared, "clause {number} of {case}");
            } else if !seen.cut_short {
                assert!(blamed, "clause {number} is {decision:?} in {case}");
                finite += 1;
            } else {
                endless += u32::from(blamed);
            }
        }
    });
    assert!(finite > 30 && endless > 3, "only {finite} and {endless} clauses were blamed");
}

#[test]
fn proofs_are_sound_however_coarse_their_patterns() {
    let mut proven = [0; SCALES.len()];
    for_each_program(|machine, clauses, case| {
        for (scale, details) in SCALES.into_iter().enumerate() {
            let (mut groups, mut tables) = (Groups::default(), Tables::new(details));
            for (number, (clause, seen)) in (1..).zip(clauses) {
                let goal = generic_goal(machine, *clause);
                let max_depth = if scale == 0 && number % 2 == 0 { 1 } else { u32::MAX };
                let prover = Prover::new(machine, &mut groups, &mut tables);
                let proof = prover.prove(goal, *clause, max_depth, 600);
                let sound = match proof {
                    Proof::Witness => seen.witness || seen.cut_short,
                    Proof::Endless => !seen.witness && !seen.wrong,
                    Proof::OnlyWrong => !seen.witness,
                    Proof::Open | Proof::Unfinished => true,
                };
                assert!(
                    sound,
                    "{proof:?} with {details:?}, but {seen:?}: clause {number} of {case}"
                );
                proven[scale] += u32::from(proof == Proof::OnlyWrong);
            }
        }
    });
    assert!(proven.iter().all(|&count| count > 15), "too few proofs: {proven:?}");
}
