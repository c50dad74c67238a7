use super::loop_detector::at_limit;
use super::search::AnswerSearch;
use crate::analysis::diagnosis::is_endless;
use crate::analysis::run::{RunSpec, UNLIMITED};
use crate::engine::Settings;
use crate::load::{Input, Purpose, load};

fn program(text: &str) -> crate::program::Program {
    load(&[Input::Text { name: "a.pl".into(), text: text.into() }], Purpose::Run).program
}

/// Whether the call that a query is making at its limit is certain to loop.
fn loops_at_limit(text: &str, query: &str) -> bool {
    let program = program(text);
    let posed =
        RunSpec::new(query, Settings::default()).within(5000).pose(&program, &UNLIMITED).unwrap();
    let Ok(mut search) = AnswerSearch::run(&program, posed, 0, &mut (), &UNLIMITED);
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
        let mut run =
            RunSpec::new(query, Settings::default()).record(&program, &UNLIMITED).unwrap();
        UNLIMITED.record(&mut run, 300, 1);
        is_endless(&mut run)
    };
    let limited = "safe(G) :- call_with_time_limit(1, G).";
    assert!(is_certain("% call_with_depth_limit/3 would end it", "p(a)"));
    assert!(is_certain("call_with_care(G) :- G.", "call_with_care(p(a))"));
    assert!(is_certain(limited, "safe(true), p(a)"));
    assert!(!is_certain(limited, "safe(p(a))"));
    assert!(!is_certain(limited, "safe(findall(X, \\+ p(X), _))"));
}
