//! Dicts and attributed variables: their programs, their types, and the reports on their mistakes.

use std::process::Command;

use serde_json::json;

use crate::common::Folder;

const SUITES: [&str; 2] =
    [include_str!("../cases/dicts.pl"), include_str!("../cases/attributes.pl")];

const PEOPLE: &str = r#"
person(Name, Age, person{name:Name, age:Age, home:_{city:"Oslo", zip:150}}).
older(P, P.put(age, Age)) :- get_dict(age, P, Before), Age = Before.
city(P, City) :- City = P.home.city.
label(null, none).
label(D, Label) :- is_dict(D), Label = D.get(name, null).
area(rect{width:W, height:H}, A) :- A is W * H.
slots(Week, Last) :- Count is Week.days * Week.periods, Count > 0, Last is Count - 1.
without([], _).
without([Key|Keys], Options) :- del_dict(Key, Options, _, Rest), without(Keys, Rest).
defaults :- merge_options(_{a:1}, _{b:2}, Options), without([a], Options).
made(D) :- findall(K-1, member(K, [b]), More), dict_create(D, t, [a-1|More]).
main(Labels) :-
    person(ann, 3, P), older(P, Q), city(Q, "Oslo"),
    maplist(label, [P, _{name:bob, size:[1]}, t{}], Labels),
    label(null, _),
    forall(get_dict(_, P, Value), nonvar(Value)).
"#;

fn said(program: &str, goal: &str) -> String {
    let ran = Folder::with(program).run(&["query", "case.pl", "-q", goal]);
    ran.err + &ran.out
}

#[track_caller]
fn assert_says(said: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(said.contains(part), "no `{part}` in:\n{said}"));
}

#[test]
fn the_suites_pass() {
    for suite in SUITES {
        let (ran, count) =
            (Folder::with(suite).run(&["test", "case.pl"]), suite.matches("\ntest(").count());
        assert_says(&ran.out, &[&format!("{count} passed, 0 failed")]);
    }
}

#[test]
#[ignore = "needs swipl"]
fn the_suites_pass_in_swi_prolog() {
    for suite in SUITES {
        let folder = Folder::with(suite);
        let mut swipl = Command::new("swipl");
        swipl.args(["-q", "-g", "run_tests", "-t", "halt", "case.pl"]).current_dir(folder.0.path());
        let done = swipl.output().expect("swipl is installed");
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    }
}

#[test]
fn dicts_of_any_keys_and_values_have_one_type() {
    let folder = Folder::with(PEOPLE);
    let result = folder.json(&["query", "case.pl", "-q", "main(L)", "--types", "strict"]);
    assert_eq!(result["answers"], json!([{ "L": "[ann,bob,null]" }]));
    assert_eq!(folder.json(&["check", "case.pl"])["findings"], json!([]));
    let types = folder.run(&["types", "case.pl"]).out;
    assert_says(&types, &[":- pred city(dict, any).", ":- pred area(dict, number)."]);
    assert_says(&said(PEOPLE, "area(3, A)"), &["ill_typed_call", ": rect{height:A,width:B}"]);
    assert_says(&said("", "_{a:1} = _{a:x}"), &["false: no answer"]);
}

#[test]
fn a_program_may_declare_its_own_type_called_dict() {
    let program = ":- type dict ---> empty ; entry(atom, dict).\n:- pred p(dict).\np(empty).\n";
    assert_says(&said(program, "p(X)"), &["X = empty"]);
    assert_says(&said(":- pred p(dict).\np(_).\n", "p(empty)"), &["wrong: no answer"]);
}

#[test]
fn a_missing_key_is_explained_and_a_near_one_is_the_fix() {
    for lookup in ["X = P.nmae", "X = P.get(nmae)", "get_dict(nmae, P, X)", "_{nmae:X} :< P"] {
        let program = format!("{PEOPLE}name_of(P, X) :- {lookup}.\n");
        let said = said(&program, "person(ann, 3, _P), name_of(_P, X)");
        let fixed = lookup.replace("nmae", "name");
        let keys = "its keys are `age`, `home` and `name`";
        assert_says(
            &said,
            &["the dict `P` has no key `nmae`", "was made here", keys, &fixed, "X = ann"],
        );
        assert_eq!(said.matches("fix:").count(), 1, "{said}");
    }
    assert_says(&said(PEOPLE, "area(rect{width:1, height:2, depth:3}, A)"), &["one lacks `depth`"]);
    assert_says(&said(PEOPLE, "person(ann, 3, P), X = P.get(home/town)"), &["`city` and `zip`"]);
}

#[test]
fn a_function_in_a_lambda_is_said_to_be_evaluated_first() {
    let program = "names(Ps, Ns) :- maplist([P, N]>>(N = P.name), Ps, Ns).\n";
    let said = said(program, "names([_{name:ann}], Ns)");
    assert_says(
        &said,
        &["before the whole call of `maplist`", "get_dict(name, P, N)", "Ns = [ann]"],
    );
}

#[test]
fn a_bad_dict_is_a_syntax_error_at_its_key() {
    for (dict, place, says) in [
        ("t{a:1, b:2, a:3}", "1:15", "has the key `a` twice"),
        ("t{\"a\":1}", "1:5", "cannot be a dict key"),
        ("t{a:1, K:2}", "1:10", "put_dict/4"),
        ("t{a=1}", "1:6", "needs `:` after its key"),
        ("t{a:1,}", "1:9", "key is missing"),
    ] {
        let said = said(&format!("p({dict}).\n"), "true");
        assert_says(&said, &["syntax_error", &format!("case.pl:{place}"), says]);
    }
}

#[test]
fn a_tree_shows_functional_notation_and_woken_hooks() {
    let tree = |program, goal| Folder::with(program).run(&["tree", "case.pl", "-q", goal]).out;
    let program = "next(P, N) :- N is P.age + 1.\n";
    assert_says(&tree(program, "next(p{age:1}, N)"), &["P.age₁ = p{age:1}.age, N is P.age₁+1"]);
    let program = "wrap(X, Y) :- Y = _{item:X}.\n";
    assert_says(&tree(program, "wrap(1, Y)"), &["(1) Y = _{item:1}"]);
    let hooked = tree("attr_unify_hook(_, _).\n", "put_attr(X, user, a), X = 1");
    assert_says(&hooked, &["attr_unify_hook(a, 1)", "woken by X = 1"]);
}

#[test]
fn an_answer_shows_attributes_as_their_module_describes_them() {
    assert_says(&said(SUITES[1], "among(X, [a,b]), dif(X, Y)"), &["among(X,[a,b]), dif(X, Y)\n"]);
    assert_says(&said("", "put_attr(X, m, f(Y))"), &["put_attr(X,m,f(Y))\n"]);
    let endless = "attribute_goals(X) --> attribute_goals(X).\n";
    assert_says(&said(endless, "put_attr(X, user, 1)"), &["put_attr(X,user,1)\n"]);
    assert_says(&said("", "put_attr(X, m, 1), X = 2"), &["module has no attr_unify_hook/2"]);
}

#[test]
fn a_function_in_the_options_of_a_test_sees_no_binding() {
    let tests = ":- begin_tests(u).
test(literal, X == _{a:1}.a) :- X = 1.
test(variable, [forall(member(D, [_{a:1}])), true(X == D.a)]) :- X = 1.
:- end_tests(u).
";
    let ran = Folder::with(tests).run(&["test", "case.pl"]);
    assert_says(&ran.out, &["passed   u:literal", "instantiation_error", "1 passed, 1 failed"]);
}

#[test]
fn a_failing_test_gets_a_fix_with_another_key() {
    let program = "cost(I, X) :- X is I.price * I.price.
stocked(I) :- I.count > 0.
:- begin_tests(u).
test(cost, X == 15) :- cost(_{price:5, count:3}, X).
:- end_tests(u).
";
    assert_says(
        &Folder::with(program).run(&["test", "case.pl"]).out,
        &["`count` in place of `price`"],
    );
}
