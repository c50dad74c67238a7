//! Compares the indexed call tree with the one that a scan of every node gives.

use std::iter::successors;

use super::{pose, program, random, recorded, seeds};
use crate::engine::Settings;
use crate::tree::{Call, CallRow, CallStatus, Calls, NodeId, Run, Tree};
use crate::types::Mode;
use crate::unify::Outcome;

/// Runs that span many blocks of the index, with callbacks, last calls and many results.
const LONG: [(&str, &str); 3] = [
    ("n(0). n(X) :- n(Y), X is Y + 1.", "n(X), X > 19, !"),
    (
        "d(X, Y) :- member(K, [1, 2]), Y is K * X. go(S) :- numlist(1, 6, L), maplist(d, L, M), sum_list(M, S).",
        "go(S), forall(between(1, 3, I), d(I, _))",
    ),
    ("up(N, N). up(N, M) :- N < 100, K is N + 1, up(K, M).", "up(0, M), catch(up(99, M), _, true)"),
];

fn runs() -> impl Iterator<Item = Run> {
    let long = LONG.map(|(text, goal)| (text.to_string(), goal.to_string()));
    seeds(16).map(random::program).chain(long).map(|(text, goal)| {
        let max_steps = if LONG.iter().any(|long| long.0 == text) { 600 } else { 200 };
        let settings = Settings { mode: Mode::Lenient, max_steps, ..Settings::default() };
        let (machine, query) = pose(&program(&text), &goal, settings);
        Run::new(machine, query)
    })
}

fn finished(mut run: Run) -> Run {
    while run.end().is_none() {
        run.advance(u64::MAX);
    }
    run
}

fn rows_both_ways(calls: Calls, under: Option<Call>) -> Vec<CallRow> {
    let forwards: Vec<_> = successors(calls.first_row(under), |&row| calls.next_row(row)).collect();
    let mut backwards: Vec<_> =
        successors(calls.last_row(under), |&row| calls.previous_row(row)).collect();
    backwards.reverse();
    assert_eq!(forwards, backwards);
    forwards
}

#[test]
fn each_call_stands_once_beneath_its_caller_with_all_its_results() {
    let mut seen = 0;
    for run in runs().map(finished) {
        let (calls, tree, machine) = (run.calls(), run.tree(), &run.machine);
        let all: Vec<_> = tree.nodes_from(Tree::ROOT).filter_map(|(id, _)| calls.at(id)).collect();
        let caller = |call: Call| calls.enclosing(call.0).skip(1).find_map(|id| calls.at(id));
        let callers: Vec<_> = all.iter().map(|&call| caller(call)).collect();
        for under in all.iter().copied().map(Some).chain([None]) {
            let made = all.iter().zip(&callers).filter(|(_, caller)| **caller == under);
            let mut expected: Vec<_> = made.map(|(&call, _)| CallRow::Call(call)).collect();
            if let Some(call) = under {
                let rest = machine.settled(machine.after(calls.goal_at(call.0)));
                let depth = tree.node(call.0).depth();
                let live = tree.nodes_from(call.0).skip(1).filter(|(_, node)| node.is_live());
                let exits =
                    live.take_while(|(_, node)| node.depth() > depth).filter(|(id, node)| {
                        node.outcome() == Outcome::True && calls.goal_at(*id) == rest
                    });
                let exits: Vec<_> = exits.map(|(id, _)| id).collect();
                assert_eq!(calls.results(call).collect::<Vec<_>>(), exits);
                assert_eq!(calls.last_result(call), exits.last().copied());
                expected.extend(exits.iter().skip(1).map(|&exit| CallRow::Result(call, exit)));
            }
            expected.sort_by_key(|row| row.node());
            assert_eq!(rows_both_ways(calls, under), expected, "{}", run.query.text);
            seen += expected.len();
        }
    }
    assert!(seen > 500, "only {seen} rows");
}

#[test]
fn a_proof_has_the_calls_on_its_branch() {
    for run in runs().map(finished) {
        for &answer in run.answers().iter().rev().take(2) {
            let proof = run.calls().in_proof_of(answer);
            let (mut found, mut todo) = (Vec::new(), vec![None]);
            while let Some(under) = todo.pop() {
                let rows = rows_both_ways(proof, under).into_iter().map(CallRow::call);
                todo.extend(rows.inspect(|&call| found.push(call)).map(Some));
            }
            found.sort_by_key(|&call| std::cmp::Reverse(call));
            let branch: Vec<_> =
                run.tree().ancestors(answer).filter_map(|id| proof.at(id)).collect();
            assert_eq!(found, branch, "{}", run.query.text);
            assert!(found.iter().all(|&call| proof.results(call).count() == 1));
        }
    }
}

#[test]
fn choice_points_and_statuses_read_later_as_they_did_at_the_time() {
    for mut run in runs() {
        let view = |run: &Run, now| {
            let calls = run.calls().until(now);
            let mut open: Vec<_> = calls.choice_points(now).map(|it| it.node).collect();
            open.sort_unstable();
            (open, calls.stack(now).take(3).map(|call| calls.status(call)).collect::<Vec<_>>())
        };
        let mut seen = Vec::new();
        while run.end().is_none() && seen.len() < 150 {
            run.advance(1);
            let now = run.tree().previous_live(NodeId(run.tree().last().0 + 1)).unwrap();
            seen.extend(run.end().is_none().then(|| (now, view(&run, now))));
        }
        let run = finished(run);
        for (now, then) in seen {
            assert_eq!(view(&run, now), then, "{now:?} of {}", run.query.text);
        }
    }
}

#[test]
fn a_call_says_how_it_ended() {
    let text = "n(1). n(2). bad :- throw(oops). loop :- loop.";
    let status = |goal| {
        let settings = Settings { max_steps: 100, ..Settings::default() };
        let (machine, query) = pose(&program(text), goal, settings);
        finished(Run::new(machine, query)).calls().status(Call(Tree::ROOT))
    };
    let statuses = ["n(X)", "n(X), !", "n(3)", "n(a)", "loop"].map(status);
    assert_eq!(
        statuses,
        [
            CallStatus::Done,
            CallStatus::Cut,
            CallStatus::Failed,
            CallStatus::Wrong,
            CallStatus::Stopped
        ]
    );
    assert!(matches!(status("bad"), CallStatus::Raised(_)));
    assert_eq!(status("catch(bad, _, true)"), CallStatus::Done);
    let run = recorded(text, "n(X)");
    assert_eq!(run.calls().until(run.answers()[0]).status(Call(Tree::ROOT)), CallStatus::Open);
}

#[test]
fn the_stack_has_each_caller_with_its_variables() {
    let mut run =
        recorded("a(X) :- Y is X + 1, \\+ b(Y, _). b(P, Q) :- P = Q, c. c :- fail.", "a(1)");
    let step = run.tree().nodes_from(Tree::ROOT).filter_map(|(id, _)| run.calls().at(id)).last();
    let (step, mut frames) = (step.unwrap().0, Vec::new());
    for call in run.calls().stack(step).collect::<Vec<_>>() {
        let variables = run.frame_variables(call.0, step, 80);
        let values = variables.iter().map(|(name, value)| format!(" {name}={}", value.text));
        let goal = run.machine.program.sources.text(run.calls().nearest_user_span(call.0).unwrap());
        frames.push(goal.to_string() + &values.collect::<String>());
    }
    assert_eq!(frames, ["c P=2 Q=2", "b(Y, _) X=1 Y=2", "\\+ b(Y, _) X=1 Y=2", "a(1)"]);
}

#[test]
fn a_step_says_what_woke_it_or_which_table_answered() {
    let mut run = recorded("", "freeze(X, Y = 1), X = 2");
    assert_eq!(run.step_remark(run.answers()[0], 80).unwrap(), "woken by X = 2");
    let mut run = recorded(":- table p/1. p(1). p(2).", "p(X)");
    let answer = run.answers()[1];
    assert_eq!(run.step_remark(answer, 80).unwrap(), "answered from the table");
    let (call, result) = run.derivation(answer).unwrap();
    assert_eq!(run.goal_text(call, result, 80), "p(2)");
}
