//! Compares the record that the fast path makes with the one that the general path makes.

use super::{pose, program, random, seeds};
use crate::engine::Settings;
use crate::load::EXAMPLES;
use crate::program::Program;
use crate::tree::{NodeId, Run, Tree};
use crate::types::Mode;

const MODES: [Mode; 3] = [Mode::Strict, Mode::Lenient, Mode::Off];

fn record(program: &Program, goal: &str, settings: Settings, uses_fast_path: bool) -> Run {
    let (mut machine, query) = pose(program, goal, settings);
    machine.uses_fast_path = uses_fast_path;
    let (mut run, mut random) = (Run::new(machine, query), fastrand::Rng::with_seed(0));
    while run.end().is_none() {
        run.advance(random.u64(1..100));
    }
    run
}

fn all_about(run: &mut Run, id: NodeId) -> String {
    let (tree, node) = (run.tree(), *run.tree().node(id));
    let place = (tree.parent(id), tree.tally(id), tree.visible(id), run.calls().of_step(id));
    let kind = (node.by(), node.outcome(), node.leaf(), node.is_inner(), node.is_doomed());
    format!("{place:?} {kind:?} {:?} {:?}", run.goals(id, 80), run.bindings(id, 80))
}

/// Returns the number of wrong steps.
fn assert_same_record(text: &str, goal: &str, max_steps: u64) -> u32 {
    let (program, mut wrong) = (program(text), 0);
    for mode in MODES {
        let settings = Settings { mode, max_steps, ..Settings::default() };
        let [mut fast, mut general] = [true, false].map(|it| record(&program, goal, settings, it));
        for id in (0..=general.tree().last().0).map(NodeId) {
            let (found, expected) = (all_about(&mut fast, id), all_about(&mut general, id));
            assert_eq!(found, expected, "{id:?} {mode:?} {goal}\n{text}");
        }
        assert_eq!(fast.tree().last(), general.tree().last());
        assert_eq!(fast.machine.remarks, general.machine.remarks);
        wrong += fast.tree().tally(fast.tree().last()).wrong_steps;
    }
    wrong
}

#[test]
fn random_programs_have_the_same_record_either_way() {
    let programs = seeds(60).map(random::program);
    let wrong: u32 = programs.map(|(text, goal)| assert_same_record(&text, &goal, 300)).sum();
    assert!(wrong > 100, "only {wrong} steps were wrong");
}

#[test]
fn the_gallery_has_the_same_record_either_way() {
    for example in EXAMPLES.iter() {
        let mut lines = example.text.lines();
        let goal = lines.find_map(|line| line.strip_prefix("?- ")?.strip_suffix('.'));
        assert_same_record(example.text, goal.unwrap(), 200);
    }
}

/// Heads and goals that share variables, so that a clash may show only through a binding.
#[test]
fn random_heads_are_false_or_wrong_alike_either_way() {
    fn term(random: &mut fastrand::Rng, depth: u32) -> String {
        let leaves = ["X", "Y", "Z", "_", "X", "a", "b", "0", "1", "[]", "2.5", "nil", "\"s\""];
        match random.u32(..if depth == 0 { 1 } else { 9 }) {
            0..=3 => leaves[random.usize(..leaves.len())].into(),
            4 | 5 => format!("[{}|{}]", term(random, depth - 1), term(random, depth - 1)),
            kind => {
                let name = ["f", "t", "box"][kind as usize - 6];
                format!("{name}({}, {})", term(random, depth - 1), term(random, depth - 1))
            }
        }
    }
    let declarations = [
        "",
        "",
        ":- type tree(A) ---> nil ; t(A, tree(A)). :- type box ---> 0 ; box(any, int).",
        ":- pred p(any, list(A), A).",
        ":- pred p(A, A, B).",
    ];
    let mut wrong = 0;
    for seed in seeds(40) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut call = || format!("p({})", [1, 2, 1].map(|depth| term(random, depth)).join(", "));
        let mut text = declarations[seed as usize % declarations.len()].to_string();
        for head in [(); 4].map(|()| call()) {
            // The second is typed as the first is, unless `nil` or 0 is a constructor.
            text += &format!("\n{head}.\n{}.", head.replace('a', "nil").replace('1', "0"));
        }
        (0..6).for_each(|_| text += &format!("\nq :- {}.", call()));
        wrong += assert_same_record(&text, "q", 300);
    }
    assert!(wrong > 100, "only {wrong} steps were wrong");
}

#[test]
fn terms_are_taken_apart_alike_either_way() {
    let text = "copy(A, A) :- atomic(A), !.
        copy(Old, New) :- functor(Old, F, N), functor(New, F, N), each(N, Old, New).
        each(0, _, _) :- !.
        each(N, Old, New) :- arg(N, Old, A), arg(N, New, B), copy(A, B), M is N - 1, each(M, Old, New).";
    for goal in ["copy(f(g(1), [a]), T)", "copy(f(a, 1), f(a, b))", "copy(f(a), 1)"] {
        assert_same_record(text, goal, 300);
    }
}

#[test]
fn siblings_are_found_among_any_number() {
    let text = "p(1) :- !. p(_). q(N) :- between(1, 150, N), p(N), N mod 2 =:= 0, N > 140, !.";
    let mut run = record(&program(text), "q(_)", Settings::default(), true);
    for id in (0..=run.tree().last().0).map(NodeId) {
        if run.is_expandable(id) {
            run.expand(id);
        }
    }
    let (tree, mut most): (&Tree, _) = (run.tree(), 0);
    for (id, _) in tree.nodes_from(Tree::ROOT) {
        let forward = std::iter::successors(tree.first_child(id), |&it| tree.next_sibling(it));
        assert_eq!(forward.collect::<Vec<_>>(), tree.children(id));
        most = most.max(tree.children(id).len());
    }
    assert_eq!(most, 143);
}
