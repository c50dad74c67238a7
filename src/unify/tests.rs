//! The fast unification against the paper's rules.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::paper::{TooBig, Trace, trace};
use super::{CompiledHead, Context, Head, MAX_SLOTS, Outcome, Stopped, Unifier};
use crate::syntax::{Syntax, read_text};
use crate::term::{Heap, Templates, Term};
use crate::types::{Declarations, Mode, Signature, Typing};

const TYPES: [&str; 3] = [
    "'--->'(tree(A), (leaf ; node(tree(A), A)))",
    "'--->'(nat, (0 ; s(nat)))",
    "'--->'(box, (any(any) ; many(list(any)) ; weight(number)))",
];
const SIGNATURES: [&str; 4] =
    ["p(A, list(A))", "p(any, list(any))", "p(number, A)", "p(tree(A), A)"];

static SYNTAX: LazyLock<Syntax> = LazyLock::new(Syntax::default);
static DECLARATIONS: LazyLock<Declarations> = LazyLock::new(declarations);

fn read(heap: &mut Heap, text: &str) -> Term {
    read_text(heap, &SYNTAX, text).unwrap().term
}

fn declarations() -> Declarations {
    let (mut heap, mut declarations) = (Heap::default(), Declarations::new(|_| false));
    let types = TYPES.map(|text| read(&mut heap, text));
    types.iter().for_each(|&ty| declarations.name_type(&heap, ty).unwrap());
    types.iter().for_each(|&ty| declarations.define_type(&heap, ty).unwrap());
    declarations
}

fn by_paper(
    heap: &Heap,
    left: &[Term],
    right: &[Term],
    of: Option<&Signature>,
) -> Result<Trace, TooBig> {
    let name = |var: Term| Some(format!("V{}", var.addr()));
    trace(Mode::Strict, heap, &SYNTAX.ops, &DECLARATIONS, [left, right], of, &name)
}

/// Mostly variables and lists, so that steps often succeed and their types interact.
fn term() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        8 => prop::sample::select(&["X", "Y", "Z", "U", "V", "_"][..]),
        3 => Just("[]"),
        3 => prop::sample::select(&["0", "1", "a", "b", "1.5", "\"s\"", "leaf"][..]),
    ];
    leaf.prop_map(String::from).prop_recursive(3, 6, 2, |inner| {
        let forms = [
            "[$|#]",
            "[$|#]",
            "[$]",
            "[$]",
            "f($)",
            "g($,#)",
            "node($,#)",
            "s($)",
            "any($)",
            "many($)",
            "weight($)",
        ];
        (prop::sample::select(forms.to_vec()), inner.clone(), inner)
            .prop_map(|(form, first, second)| form.replace('$', &first).replace('#', &second))
    })
}

/// A goal, a head, and maybe a signature.
fn step() -> impl Strategy<Value = (String, String, Option<&'static str>)> {
    let atom = || (term(), term()).prop_map(|(first, second)| format!("p({first},{second})"));
    (atom(), atom(), prop::option::weighted(0.2, prop::sample::select(&SIGNATURES[..])))
}

/// A wide goal and head, mostly of shared variables, `[]` and short lists.
fn fitting_step() -> impl Strategy<Value = (String, String)> {
    let arg = || {
        let forms = [
            "$",
            "$",
            "$",
            "$",
            "$",
            "$",
            "[]",
            "[]",
            "f($)",
            "f([])",
            "[$,[1]]",
            "[$,[a]]",
            "[$|#]",
            "[$,f([1])]",
            "[$,f([a])]",
            "_",
            "_",
        ];
        let var = || prop::sample::select(&["X", "Y", "Z", "U", "V"][..]);
        (prop::sample::select(forms.to_vec()), var(), var())
            .prop_map(|(form, first, second)| form.replace('$', first).replace('#', second))
    };
    let atom = || prop::collection::vec(arg(), 4).prop_map(|args| format!("p({})", args.join(",")));
    (atom(), atom())
}

fn seeded(cases: u32) -> Config {
    let cases = std::env::var("FUZZ_ROUNDS").map_or(cases, |rounds| rounds.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(2016), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// The goals share their variables, so each step meets what the steps before it remembered.
    #[test]
    fn a_series_of_steps_agrees_with_the_paper(steps in prop::collection::vec(step(), 1..8)) {
        let (mut heap, declarations) = (Heap::default(), DECLARATIONS.clone());
        let mut unifier = Unifier::new(&mut heap);
        let context = Context::new(Mode::Strict, &declarations);
        let goals: Vec<_> = steps.iter().map(|step| step.0.as_str()).collect();
        let goals = read(&mut heap, &format!("goals({})", goals.join(",")));
        for (at, (_, head, signature)) in steps.iter().enumerate() {
            let (goal, head) = (heap.args(goals)[at], read(&mut heap, head));
            let signature = signature.map(|text| {
                let declared = read(&mut heap, text);
                declarations.read_signature(&heap, declared).unwrap().1
            });
            let (args, signature) = (heap.args(goal).to_vec(), signature.as_ref());
            let Ok(paper) = by_paper(&heap, &args, heap.args(head), signature) else { break };
            let mut typing = Typing::new(&heap, &declarations);
            let typed = typing.step(&args, heap.args(head), signature).and_then(|()| typing.finish());
            prop_assert_eq!(typed.is_err(), paper.outcome == Outcome::Wrong);

            let mut templates = Templates::default();
            let stored = templates.store(&heap, head).unwrap();
            let pattern = Head { args: templates.args(stored.term), vars: stored.slots, lone: 0, signature };
            let mut slots = vec![Term::UNSET; stored.slots as usize];
            let fast = unifier.head(&mut heap, context, &templates, &args, &pattern, &mut slots);
            prop_assert_eq!(fast.outcome, paper.outcome);
            if fast.outcome == Outcome::True {
                let instance = templates.build(&mut heap, stored.term, &mut slots);
                prop_assert!(heap.identical(goal, instance));
            }
        }
    }

    /// Heads that are made to unify with their goals, so that only types can refuse them.
    #[test]
    fn deferred_types_let_no_ill_typed_step_through(steps in prop::collection::vec(fitting_step(), 1..5)) {
        let (mut heap, declarations) = (Heap::default(), DECLARATIONS.clone());
        let mut unifier = Unifier::new(&mut heap);
        unifier.lazy = true;
        let context = Context { classify: false, ..Context::new(Mode::Strict, &declarations) };
        let goals: Vec<_> = steps.iter().map(|step| step.0.as_str()).collect();
        let goals = read(&mut heap, &format!("goals({})", goals.join(",")));
        for (at, (_, head)) in steps.iter().enumerate() {
            let (goal, head) = (heap.args(goals)[at], read(&mut heap, head));
            let args = heap.args(goal).to_vec();
            let Ok(paper) = by_paper(&heap, &args, heap.args(head), None) else { break };
            let mut templates = Templates::default();
            let stored = templates.store(&heap, head).unwrap();
            let pattern = Head { args: templates.args(stored.term), vars: stored.slots, lone: 0, signature: None };
            let mut slots = vec![Term::UNSET; stored.slots as usize];
            let (mark, compiled) = (heap.mark(), CompiledHead::new(&templates, stored.term, stored.slots).unwrap());
            let wide = std::array::from_fn(|at| args[at % args.len()]);
            if unifier.type_goal(&mut heap, context, &args, None) {
                let walked = unifier.run_typed(&mut heap, &context, &templates, &wide, (&compiled, false), &mut [Term::UNSET; MAX_SLOTS]);
                prop_assert!(walked == Err(Stopped::InDoubt) || walked.is_ok() == (paper.outcome == Outcome::True));
            }
            heap.rollback_to(mark);
            let fast = unifier.head(&mut heap, context, &templates, &args, &pattern, &mut slots);
            prop_assert_eq!(fast.outcome == Outcome::True, paper.outcome == Outcome::True);
        }
    }

    #[test]
    fn a_series_of_equations_gives_the_papers_unifiers(sides in prop::collection::vec((term(), term()), 1..8)) {
        let (mut heap, declarations) = (Heap::default(), DECLARATIONS.clone());
        let mut unifier = Unifier::new(&mut heap);
        let context = Context::new(Mode::Strict, &declarations);
        let equations: Vec<_> = sides.iter().map(|(left, right)| format!("{left} = {right}")).collect();
        let equations = read(&mut heap, &format!("all({})", equations.join(",")));
        for equation in heap.args(equations).to_vec() {
            let (left, right) = (heap.args(equation)[0], heap.args(equation)[1]);
            let Ok(paper) = by_paper(&heap, &[left], &[right], None) else { break };
            let vars = heap.variables(equation);
            prop_assert_eq!(unifier.equation(&mut heap, context, left, right).outcome, paper.outcome);
            let value = |var: &Term| {
                let name = format!("V{}", var.addr());
                paper.bindings.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1.clone())
            };
            let theirs = read(&mut heap, &format!("[{}]", vars.iter().map(value).collect::<Vec<_>>().join(",")));
            let ours = heap.list(&vars);
            prop_assert!(heap.variant(ours, theirs));
        }
    }
}

fn rules(text: &str) -> (Outcome, Vec<u8>) {
    let mut heap = Heap::default();
    let equation = read(&mut heap, text);
    let (left, right) = heap.args(equation).split_at(1);
    let trace = by_paper(&heap, left, right, None).unwrap();
    (trace.outcome, trace.steps.iter().map(|step| step.rule).collect())
}

#[test]
fn each_failure_ends_in_its_rule() {
    for (text, outcome, last) in [
        ("1 = a", Outcome::Wrong, 3),
        ("X = [1,a]", Outcome::Wrong, 3),
        ("X = f(X)", Outcome::Wrong, 6),
        ("[] = [1]", Outcome::False, 9),
        ("0 = s(0)", Outcome::False, 9),
        ("X = [a|X]", Outcome::False, 12),
    ] {
        let (found, rules) = rules(text);
        assert_eq!((found, rules.last()), (outcome, Some(&last)), "{text}");
    }
}

#[test]
fn types_are_solved_before_terms() {
    let (outcome, rules) = rules("g(X,1) = g(Y,X)");
    assert_eq!(outcome, Outcome::True);
    assert!(rules.is_sorted_by_key(|&rule| rule > 6) && rules.contains(&5) && rules.contains(&11));
}

#[test]
fn terms_that_are_too_large_to_trace_are_refused() {
    let mut heap = Heap::default();
    let long = heap.list(&[Term::small(1); 1000]);
    assert_eq!(by_paper(&heap, &[long], &[long], None), Err(TooBig));
    let doubling: Vec<_> = (0..40).map(|n| format!("g(X{n},X{n})")).collect();
    let vars: Vec<_> = (1..=40).map(|n| format!("X{n}")).collect();
    let equation = read(&mut heap, &format!("f({}) = f({})", vars.join(","), doubling.join(",")));
    let (left, right) = heap.args(equation).split_at(1);
    assert_eq!(by_paper(&heap, left, right, None), Err(TooBig));
}
