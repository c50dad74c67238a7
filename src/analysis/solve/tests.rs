use super::loop_detector::at_limit;
use super::search::AnswerSearch;
use super::{NEVER, Question};
use crate::analysis::diagnosis::is_endless;
use crate::engine::Settings;
use crate::load::{Input, Purpose, load};

fn program(text: &str) -> crate::program::Program {
    load(&[Input::Text { name: "a.pl".into(), text: text.into() }], Purpose::Run).program
}

/// Whether the call that a query is making at its limit is certain to loop.
fn loops_at_limit(text: &str, query: &str) -> bool {
    let program = program(text);
    let posed = Question::new(query, Settings::default()).within(5000).pose(&program).unwrap();
    let Ok(mut search) = AnswerSearch::run(&program, posed, 0, &mut (), &NEVER);
    at_limit(&mut search.machine, &search.query).is_some_and(|mut run| is_endless(&mut run))
}

#[test]
fn a_loop_that_begins_late_is_found_where_the_run_stopped() {
    let text = "p(X) :- p(X), q(X).\np(b).\nq(_).\nc(0).\nc(N) :- N > 0, M is N - 1, c(M).";
    assert!(loops_at_limit(text, "c(100), p(a)"));
    assert!(!loops_at_limit(text, "c(100000), p(a)"));
}

#[test]
fn only_a_limit_around_a_loop_makes_it_uncertain() {
    let is_certain = |rest: &str, query: &str| {
        let program = program(&format!("p(X) :- p(X), q(X).\nq(_).\n{rest}"));
        let mut run = Question::new(query, Settings::default()).record(&program).unwrap();
        super::advance(&mut run, 300, 1, &NEVER);
        is_endless(&mut run)
    };
    let limited = "safe(G) :- call_with_time_limit(1, G).";
    assert!(is_certain("% call_with_depth_limit/3 would end it", "p(a)"));
    assert!(is_certain("call_with_care(G) :- G.", "call_with_care(p(a))"));
    assert!(is_certain(limited, "safe(true), p(a)"));
    assert!(!is_certain(limited, "safe(p(a))"));
    assert!(!is_certain(limited, "safe(findall(X, \\+ p(X), _))"));
}

#[test]
fn a_sole_answer_is_kept_if_only_the_order_of_its_lists_changes() {
    let program = program("");
    let attempt = |value: &str| {
        let question = Question::new(format!("X = {value}"), Settings::default());
        question.attempt(&program, 2, &NEVER).unwrap()
    };
    let keeps = |old, new| attempt(new).has_answers_of(&attempt(old));
    assert!(keeps("[a-1, b-2]", "[b-2, a-1]"));
    assert!(keeps("f([a, a, b])", "f([b, a])"));
    assert!(!keeps("[a-1, b-2]", "[a-2, b-1]"));
    assert!(!keeps("[1, 2]", "[-1, 2]"));
    assert!(!keeps("[a, b]", "[[a], b]"));
    assert!(!keeps("f('[', a, b)", "f('[', b, a)"));
}
