//! Compares tabled programs with results computed directly from their graphs.

use std::collections::BTreeSet;

use crate::{Mode, Program, Settings};

fn answers(program: &str, goal: &str) -> Vec<String> {
    let settings = Settings { mode: Mode::Lenient, ..Settings::default() };
    let program = Program::from_text("tabled.pl", program).unwrap();
    program.query(goal, settings, 0).unwrap().answers.iter().map(ToString::to_string).collect()
}

/// The least cost from each node to each, by Floyd and Warshall's method.
fn costs(nodes: usize, edges: &[(usize, usize, u32)]) -> Vec<Vec<Option<u32>>> {
    let mut least = vec![vec![None; nodes]; nodes];
    let lower = |known: Option<u32>, cost: u32| Some(known.map_or(cost, |known| known.min(cost)));
    edges.iter().for_each(|&(from, to, cost)| least[from][to] = lower(least[from][to], cost));
    for via in 0..nodes {
        for (from, to) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
            if let (Some(first), Some(second)) = (least[from][via], least[via][to]) {
                least[from][to] = lower(least[from][to], first + second);
            }
        }
    }
    least
}

#[test]
fn every_way_to_write_the_shortest_path_finds_it_in_random_graphs() {
    let steps = [
        "p(X, Z, A), e(Z, Y, B)",
        "e(X, Z, A), p(Z, Y, B)",
        "p(X, Z, A), p(Z, Y, B)",
        "q(X, Z, A), e(Z, Y, B)",
        "e(X, Z, A), q(Z, Y, B)",
    ];
    let mut random = fastrand::Rng::with_seed(12);
    for _ in 0..120 {
        let nodes = random.usize(1..7);
        let edges: Vec<_> = (0..random.usize(1..12))
            .map(|_| (random.usize(..nodes), random.usize(..nodes), random.u32(1..9)))
            .collect();
        let mode = ["min", "lattice(least/3)"][random.usize(..2)];
        let step = steps[random.usize(..steps.len())];
        let mut rules =
            [format!("p(X, Y, C) :- {step}, C is A + B."), "p(X, Y, C) :- e(X, Y, C).".into()];
        random.shuffle(&mut rules);
        let facts: String = edges.iter().map(|edge| format!("e{edge:?}.\n")).collect();
        let program = format!(
            ":- table p(_, _, {mode}), q(_, _, min).\n{}\nq(X, Y, C) :- p(X, Y, C).\n\
             least(A, B, C) :- C is min(A, B).\n{facts}",
            rules.join("\n")
        );
        let (least, mut wanted) = (costs(nodes, &edges), BTreeSet::new());
        for (from, to) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
            wanted.extend(least[from][to].map(|cost| format!("X = {from}, Y = {to}, C = {cost}")));
        }
        let each = format!("between(0, {nodes}, X), p(X, Y, C)");
        for goal in ["p(X, Y, C)", &each] {
            let mut found = answers(&program, goal);
            found.sort();
            assert_eq!(found, Vec::from_iter(wanted.iter().cloned()), "{program}\n?- {goal}");
        }
    }
}

#[test]
fn an_exception_leaves_no_half_filled_table() {
    let program = ":- table n/1.\n:- dynamic armed/0.\narmed.\nn(0).\n\
                   n(N) :- n(M), M < 3, N is M + 1, ( N == 2, retract(armed) -> throw(stop) ; true ).";
    assert_eq!(
        answers(program, "catch(n(_), stop, true), findall(_N, n(_N), L)"),
        ["L = [0,1,2,3]"]
    );
}

#[test]
fn a_table_lasts_until_it_is_abolished() {
    let program = ":- table t/1.\n:- dynamic d/1.\nd(1).\nt(X) :- d(X).";
    let goal =
        "t(_), assertz(d(2)), findall(_X, t(_X), A), abolish_all_tables, findall(_X, t(_X), B)";
    assert_eq!(answers(program, goal), ["A = [1], B = [1,2]"]);
}

#[test]
fn each_mode_keeps_its_own_value() {
    let program =
        ":- table m(_, first, last, min, max).\nm(k, V, V, V, V) :- member(V, [2, 1, 4, 3]).";
    assert_eq!(answers(program, "m(k, A, B, C, D)"), ["A = 2, B = 3, C = 1, D = 4"]);
}

#[test]
fn answers_that_a_lattice_drops_count_against_the_memory_limit() {
    let text = ":- table t(lattice(old/3)).\nold(X, _, X).\n\
                t(T) :- functor(Wide, f, 500), ( T = small ; between(1, 2000, N), T = N-Wide ).";
    let settings = Settings { mode: Mode::Lenient, max_memory: 8 << 20, ..Settings::default() };
    let solution = Program::from_text("t.pl", text).unwrap().query("t(_)", settings, 0).unwrap();
    assert!(solution.diagnosis.unwrap().text.contains("--max-memory"));
}
