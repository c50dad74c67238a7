use super::domain_changes;
use crate::engine::{Machine, Settings};
use crate::load::{Input, Purpose, load};
use crate::tree::{NodeId, Run};

/// What each step of a query did to domains. The steps are queried in reverse, as when a user steps
/// back.
fn changes(goal: &str) -> Vec<String> {
    let import = Input::Text { name: "p.pl".into(), text: ":- use_module(library(clpfd)).".into() };
    let mut machine = Machine::new(load(&[import], Purpose::Run).program, Settings::default());
    let query = machine.read_query(goal).unwrap();
    let mut run = Run::new(machine, query);
    while run.end().is_none() {
        run.advance(u64::MAX);
    }
    let mut steps = Vec::new();
    for step in (1..=run.tree().last().0).rev() {
        let changes = domain_changes(&mut run, NodeId(step)).into_iter();
        let texts: Vec<_> =
            changes.map(|it| format!("{} {} > {}", it.name, it.before, it.after)).collect();
        steps.insert(0, texts.join(", "));
    }
    steps
}

#[test]
fn a_step_shows_the_domains_that_it_narrows_however_far_off() {
    let expected = [
        "X inf..sup > 1..5",
        "Y inf..sup > 2..6",
        "X 1..5 > 3..5, Y 2..6 > 4..6",
        "",
        "X 3..5 > 4",
    ];
    assert_eq!(changes("X in 1..5, Y #= X + 1, X #> 2, Y = 5"), expected);
}

#[test]
fn a_false_step_shows_the_domain_that_it_empties() {
    assert_eq!(changes("X in 1..3, X #> 5")[1], "X 1..3 > no value");
}

#[test]
fn each_alternative_of_labelling_shows_its_choice() {
    let steps = changes("[X, Y] ins 1..2, X #\\= Y, X + Y #\\= 3, label([X, Y])");
    assert_eq!(steps[3], "X 1..2 > 1, Y 1..2 > no value");
    assert_eq!(steps.len(), 5);
}
