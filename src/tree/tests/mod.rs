//! Compares recorded runs with unrecorded ones, and tests moving the heap between nodes.

mod calls;
mod fast_loop;
mod history;
#[path = "../../../tests/common/random.rs"]
mod random;

use super::{NodeId, Run, Tree, Untried};
use crate::engine::{By, Machine, Query, Settings, Stop, Unrecorded};
use crate::load::{Input, Purpose, load};
use crate::program::Program;
use crate::types::Mode;
use crate::unify::Outcome;

/// The seeds of a property test: these few, unless `FUZZ_ROUNDS` asks for more.
fn seeds(few: u64) -> std::ops::Range<u64> {
    0..std::env::var("FUZZ_ROUNDS").map_or(few, |rounds| rounds.parse().unwrap())
}

fn program(text: &str) -> Program {
    let loaded = load(&[Input::Text { name: "test.pl".into(), text: text.into() }], Purpose::Run);
    assert!(!loaded.has_errors(), "{text}");
    loaded.program
}

fn pose(program: &Program, goal: &str, settings: Settings) -> (Machine, Query) {
    let mut machine = Machine::new(program.clone(), settings);
    let query = machine.read_query(goal).unwrap();
    (machine, query)
}

fn recorded(text: &str, goal: &str) -> Run {
    let (machine, query) = pose(&program(text), goal, Settings::default());
    let mut run = Run::new(machine, query);
    while run.end().is_none() {
        run.advance(u64::MAX);
    }
    run
}

fn summary(machine: &Machine, answers: &[String], end: &Stop) -> String {
    let end = match end {
        Stop::Limit(limit) => limit.to_string(),
        other => format!("{:?}", std::mem::discriminant(other)),
    };
    let remarks: Vec<_> =
        machine.remarks.iter().map(|remark| (remark.kind, remark.origin)).collect();
    format!("{answers:?} {:?} {} steps {end} {remarks:?}", machine.io.output, machine.steps())
}

fn without_record(program: &Program, goal: &str, settings: Settings) -> String {
    let (mut machine, query) = pose(program, goal, settings);
    machine.start(query.goal);
    let mut answers = Vec::new();
    loop {
        match machine.run(&mut Unrecorded, u64::MAX) {
            Stop::Answer => answers.push(machine.answer(&query, None).to_string()),
            end => return summary(&machine, &answers, &end),
        }
    }
}

/// Between steps it looks at other nodes and opens doomed ones, as a user would.
fn with_record(program: &Program, goal: &str, settings: Settings, seed: u64) -> String {
    let (machine, query) = pose(program, goal, settings);
    let (mut run, mut random) = (Run::new(machine, query), fastrand::Rng::with_seed(seed));
    let mut seen = Vec::new();
    while run.end().is_none() {
        run.advance(random.u64(1..40));
        let node = NodeId(random.u32(..=run.tree().last().0));
        if run.is_expandable(node) {
            run.expand(node);
        }
        run.detail(node, 80);
        seen.push((node, run.goals(node, 80)));
    }
    for (node, goals) in seen {
        assert_eq!(run.goals(node, 80), goals, "a node's goals never change");
    }
    let answers: Vec<_> =
        run.answers().to_vec().iter().map(|&id| run.answer(id, None).to_string()).collect();
    summary(&run.machine, &answers, run.end().unwrap())
}

#[test]
fn recording_changes_no_answer_output_note_or_count_of_steps() {
    let mut with_answers = 0;
    for seed in seeds(100) {
        let (text, goal) = random::program(seed);
        let program = program(&text);
        for mode in [Mode::Strict, Mode::Lenient, Mode::Off] {
            let max_steps = if seed % 3 == 0 { 1 + seed % 40 } else { 600 };
            let settings = Settings { mode, max_steps, ..Settings::default() };
            let plain = without_record(&program, &goal, settings);
            assert_eq!(
                plain,
                with_record(&program, &goal, settings, seed),
                "{mode:?} {goal}\n{text}"
            );
            with_answers += usize::from(!plain.starts_with("[]"));
        }
    }
    assert!(with_answers > 15, "only {with_answers} runs had answers");
}

#[test]
fn the_output_and_the_tally_are_known_at_every_step() {
    let run = recorded("t(1). t(2).", "t(X), write(X)");
    let printed = |id| run.machine.io.output_at(run.tree().clock(id)).len();
    let at = |id| (printed(NodeId(id)), run.tree().tally(NodeId(id)).answers);
    assert_eq!([0, 1, 2, 3, 4].map(at), [(0, 0), (0, 0), (1, 1), (1, 1), (2, 2)]);
    assert_eq!(run.machine.io.output, "12");
}

#[test]
fn what_a_cut_removed_is_untried_before_it_and_marked_after() {
    let run = recorded("p(1) :- !. p(2).", "p(X)");
    let children = run.tree().children(Tree::ROOT);
    let By::Pruned(Some(second)) = run.tree().node(children[1]).by() else { panic!("no mark") };
    assert_eq!(run.untried_after(children[0]), Some(Untried::Clauses(second)));
    assert_eq!(run.untried_after(children[1]), None);
}

#[test]
fn variables_keep_their_source_names_with_the_depth_of_their_step() {
    let mut run = recorded("len([], 0). len([_|T], N) :- len(T, M), N is M + 1.", "len([a], Size)");
    assert_eq!(run.goals(NodeId(2), 80), ["len([], M₁)", "Size is M₁+1"]);
    let detail = run.detail(NodeId(2), 80);
    assert!(detail.terms.contains(&("T₁".into(), "[]".into())), "{detail:?}");
    assert!(detail.types.contains(&("T₁".into(), "list(atom)".into())), "{detail:?}");
}

#[test]
fn a_library_call_leads_straight_to_its_exits() {
    let mut run = recorded("", "member(X, [a,b]), atom(X)");
    let visible = run.tree().exits(Tree::ROOT).to_vec();
    assert_eq!(
        visible.iter().map(|&id| run.goals(id, 80).concat()).collect::<Vec<_>>(),
        ["atom(a)", "atom(b)"]
    );
}

#[test]
fn the_heap_reaches_a_far_node_in_slices() {
    let text = "up(N, N). up(N, M) :- N < 14000, K is N + 1, up(K, M).";
    let mut run = recorded(text, "member(S, [0, 1]), up(S, 14000)");
    for answer in run.answers().to_vec() {
        let slices = (1..20).find(|_| run.approach(answer));
        assert!(slices > Some(1), "{slices:?}");
        assert_eq!(run.tree.here, answer);
    }
    assert_eq!(run.answer(run.answers()[0], None).to_string(), "S = 0");
}

#[test]
fn what_a_loop_found_of_a_long_term_does_not_hold_in_an_earlier_branch() {
    // The first round puts the variable in the list, and then fails before it would bind it.
    let goal = "B = b(V), length(Long, 300), append(Long, T, L), \
        between(1, 200, N), ( N =:= 1 -> T = [B], fail, V = L ; V = L, fail )";
    let settings = Settings { mode: Mode::Lenient, ..Settings::default() };
    let (machine, query) = pose(&program(":- type box ---> b(any)."), goal, settings);
    let mut run = Run::new(machine, query);
    while run.via(run.tree().last()).as_deref() != Some("fail") {
        assert!(run.end().is_none());
        run.advance(1);
    }
    let failed = run.tree().last();
    run.advance(500);
    assert!(run.tree().occurs_check.is_some());
    run.expand(failed);
    let binding = run.tree().first_child(failed).unwrap();
    assert_eq!(run.tree().node(binding).outcome(), Outcome::False);
}
