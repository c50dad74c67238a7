use super::{Budget, Earlier, Reach, RunSpec, UNLIMITED};
use crate::engine::{Settings, Stop};
use crate::load::{Input, Purpose, load};

fn program(text: &str) -> crate::program::Program {
    load(&[Input::Text { name: "a.pl".into(), text: text.into() }], Purpose::Run).program
}

fn spec(query: &str) -> RunSpec {
    RunSpec::new(query, Settings::default())
}

#[test]
fn a_budget_counts_the_work_of_built_ins() {
    let (program, budget) = (program(""), Budget::new(2000));
    let attempt = spec("repeat, length(_, 1000), fail").attempt(&program, 1, &budget).unwrap();
    assert!(matches!(attempt.end, Stop::Limit(_)));
    assert!(attempt.steps < 200, "{} steps", attempt.steps);
    assert!(budget.is_over());
}

#[test]
fn a_part_charges_its_parent_and_is_cancelled_with_it() {
    let whole = Budget::new(100);
    let (first, second) = (whole.part(70), whole.part(70));
    first.spend(60);
    assert_eq!((whole.left(), first.left(), second.left()), (40, 10, 70));
    assert_eq!(whole.part(70).limit(), 40);
    first.cancel();
    assert!(!second.is_cancelled());
    whole.cancel();
    assert!(spec("repeat, fail").attempt(&program(""), 1, &second).is_none());
}

#[test]
fn an_earlier_query_is_replayed_as_far_as_it_ran() {
    let program = program(":- dynamic seen/1.");
    let seen = |reach| {
        let query = "member(X, [a, b, c]), read(Y), assertz(seen(X-Y))".into();
        let earlier =
            Earlier { query, settings: Settings::default(), input: "1. 2. 3. ".into(), reach };
        let spec = RunSpec { earlier: vec![earlier], ..spec("findall(_X, seen(_X), L)") };
        spec.attempt(&program, 1, &UNLIMITED).unwrap().answers[0].to_string()
    };
    assert_eq!(seen(Reach::Steps(1)), "L = []");
    assert_eq!(seen(Reach::Answers(2)), "L = [a-1,b-2]");
    assert_eq!(seen(Reach::End), "L = [a-1,b-2,c-3]");
    assert!(spec("true").after(["seen(_)".into()]).pose(&program, &UNLIMITED).is_err());
}

#[test]
fn a_sole_answer_is_kept_if_only_the_order_of_its_lists_changes() {
    let program = program("");
    let attempt =
        |value: &str| spec(&format!("X = {value}")).attempt(&program, 2, &UNLIMITED).unwrap();
    let keeps = |old, new| attempt(new).has_answers_of(&attempt(old));
    assert!(keeps("[a-1, b-2]", "[b-2, a-1]"));
    assert!(keeps("f([a, a, b])", "f([b, a])"));
    assert!(!keeps("[a-1, b-2]", "[a-2, b-1]"));
    assert!(!keeps("[1, 2]", "[-1, 2]"));
    assert!(!keeps("[a, b]", "[[a], b]"));
    assert!(!keeps("f('[', a, b)", "f('[', b, a)"));
}
