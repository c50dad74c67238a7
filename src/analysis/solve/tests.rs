use super::loop_watch::at_limit;
use super::search::Search;
use super::{NEVER, Question};
use crate::analysis::diagnosis::is_endless;
use crate::engine::Settings;
use crate::load::{Input, Purpose, load};

/// Whether the call that a query is making at its limit is certain to loop.
fn loops_at_limit(text: &str, query: &str) -> bool {
    let program =
        load(&[Input::Text { name: "a.pl".into(), text: text.into() }], Purpose::Run).program;
    let posed = Question::new(query, Settings::default()).within(5000).pose(&program).unwrap();
    let Ok(mut search) = Search::run(&program, posed, 0, &mut (), &NEVER);
    at_limit(&mut search.machine, &search.query).is_some_and(|mut run| is_endless(&mut run))
}

#[test]
fn a_loop_that_begins_late_is_found_where_the_run_stopped() {
    let text = "p(X) :- p(X), q(X).\np(b).\nq(_).\nc(0).\nc(N) :- N > 0, M is N - 1, c(M).";
    assert!(loops_at_limit(text, "c(100), p(a)"));
    assert!(!loops_at_limit(text, "c(100000), p(a)"));
}
