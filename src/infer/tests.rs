//! Tests of the types inferred for small programs, and of their effect on working programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{declarations, style_clash};
use crate::engine::{Machine, NodeId, Settings, Stop, Unrecorded};
use crate::load::{Input, Purpose, load};
use crate::program::Program;
use crate::tree::Run;
use crate::types::Mode;
use crate::unify::Outcome;

/// A longer run is judged by its beginning.
const STEPS: u64 = 10_000;
const TREE: &str = "add(X, nil, t(nil, X, nil)).
add(X, t(L, V, R), t(M, V, R)) :- X < V, add(X, L, M).
add(X, t(L, V, R), t(L, V, M)) :- X >= V, add(X, R, M).
size(nil, 0).
size(t(L, _, R), N) :- size(L, A), size(R, B), N is A + B + 1.
";
const PEANO: &str = "plus(0, N, N).\nplus(s(M), N, s(K)) :- plus(M, N, K).\n";
const SHAPES: &str = "area(circle(R), A) :- A is 3 * R * R.\narea(square(S), A) :- A is S * S.\n";

fn text(name: &str, text: &str) -> Input {
    Input::Text { name: name.into(), text: text.into() }
}

fn program(inputs: &[Input]) -> Program {
    let loaded = load(inputs, Purpose::Run);
    assert_eq!(loaded.errors().collect::<Vec<_>>(), Vec::<&_>::new());
    loaded.program
}

fn inferred(source: &str) -> String {
    declarations(&program(&[text("test.pl", source)])).to_string()
}

/// The reasons for a query's wrong live steps, with their counts. With no mode given, it is chosen
/// as the debugger does.
fn wrong_steps(program: &Program, goal: &str, mode: Option<Mode>) -> BTreeMap<String, usize> {
    let mut machine = Machine::new(program.clone(), Settings::default());
    let query = machine.read_query(goal).unwrap();
    let by_style = || style_clash(&machine.program).map_or(Mode::Strict, |_| Mode::Lenient);
    machine.settings.mode = mode.unwrap_or_else(by_style);
    (machine.settings.max_steps, machine.io.input_ended) = (STEPS, true);
    let mut run = Run::new(machine, query);
    while run.end().is_none() && run.answers().len() < 10 {
        run.advance(u64::MAX);
    }
    let nodes = run.tree().nodes_from(NodeId(0));
    let wrong = nodes.filter(|(_, node)| node.is_live() && node.outcome() == Outcome::Wrong);
    let mut reasons = BTreeMap::new();
    for id in wrong.map(|(id, _)| id).take(2_000).collect::<Vec<_>>() {
        let line = run.tree().parent(id).and_then(|call| run.selected_span(call));
        let line = line.map_or(0, |span| run.machine.program.sources.line(span));
        let why = run.why(id, 20).map(|why| format!("`{}`: {}", why.left.text, why.brief()));
        *reasons
            .entry(format!("{line}: {}", why.unwrap_or("a type error is raised".into())))
            .or_default() += 1;
    }
    reasons
}

fn goes_wrong(source: &str, goal: &str) -> bool {
    !wrong_steps(&program(&[text("test.pl", source)]), goal, Some(Mode::Lenient)).is_empty()
}

#[test]
fn constructors_that_stand_side_by_side_make_a_type() {
    assert_eq!(
        inferred(TREE),
        ":- type tree(A) ---> nil ; t(tree(A), A, tree(A)).\n\n\
         :- pred add(number, tree(number), tree(number)).\n:- pred size(tree(A), number).\n"
    );
    assert_eq!(inferred(PEANO), ":- type nat ---> 0 ; s(nat).\n\n:- pred plus(nat, nat, nat).\n");
    let shapes = inferred(&format!("{SHAPES}big(Shape) :- area(Shape, A), A > 9."));
    assert!(shapes.starts_with(":- type shape ---> circle(number) ; square(number)."), "{shapes}");
}

#[test]
fn a_signature_is_as_general_as_its_clauses() {
    let source = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n\
                  both(A, B) :- app([1], [2], A), app([\"a\"], [], B).\n\
                  get(_, [], none).\nget(K, [K-V|_], V).\ntwice(G) :- G, G.";
    assert_eq!(
        inferred(source),
        ":- pred app(list(A), list(A), list(A)).\n:- pred both(list(int), list(string)).\n\
         :- pred get(A, list(A - any), any).\n:- pred twice(goal).\n"
    );
}

#[test]
fn a_board_of_few_integers_and_marks_is_a_type() {
    let source = "start([1, 2, 3]).\nplay(C) :- start(A), select(1, A, x, B), select(2, B, o, C).";
    let types = inferred(source);
    assert!(types.starts_with(":- type cell ---> 1 ; 2 ; 3 ; x ; o."), "{types}");
    let declared = program(&[text("test.pl", source), text("types.pl", &types)]);
    assert_eq!(results(declared, "play(C)", Mode::Strict).0, ["C = [x,o,3]"]);
}

#[test]
fn what_is_declared_is_not_inferred() {
    let source = format!(":- type nat ---> 0 ; s(nat).\n:- pred one(nat).\none(s(0)).\n{PEANO}");
    assert_eq!(inferred(&source), ":- pred plus(nat, nat, nat).\n");
}

#[test]
fn one_constructor_against_another_is_false() {
    for (source, goal) in [
        (TREE, "foldl(add, [2, 1, 3], nil, T), size(T, 9)"),
        (PEANO, "plus(s(0), 0, 0)"),
        (&format!("{PEANO}zero(0)."), "zero(s(0))"),
        (&format!("{SHAPES}round(circle(_))."), "round(square(1))"),
        ("", "member(b(1), [a(1), c])"),
        ("", "memberchk(size(_), [mode(read)])"),
        ("", "member(x, [1, o, 3])"),
        ("new(q(0)).\npop(q(s(N)), q(N)).", "new(Q), pop(Q, _)"),
        ("ev(N, N) :- number(N).\nev(A + B, V) :- ev(A, X), ev(B, Y), V is X + Y.", "ev(1 + 2, _)"),
        (
            "f([], []) :- !.\nf([H|T], F) :- !, f(H, A), f(T, B), append(A, B, F).\nf(X, [X]).",
            "f([1, [a]], _)",
        ),
        (
            "put(N, P, [N|T], [P|T]).\nput(N, P, [H|T], [H|R]) :- put(N, P, T, R).",
            "put(1, x, [1, 2], B), put(2, o, B, _)",
        ),
        ("get(_, [], none).\nget(K, [K-V|_], V).", "get(a, [a-1], V), V = none"),
        (":- dynamic v/1.\nv(none).\nset(X) :- assertz(v(X)).", "set(1), v(1)"),
        ("", "list_to_assoc([a-1], A), put_assoc(b, A, 2, B), get_assoc(c, B, _)"),
    ] {
        assert!(!goes_wrong(source, goal), "{source}\n?- {goal}");
    }
}

#[test]
fn lists_numbers_and_strings_stay_apart() {
    for (source, goal) in [
        (TREE, "size([1], _)"),
        (TREE, "size(7, _)"),
        (TREE, "size(\"nil\", _)"),
        (TREE, "size(t(nil, 1), _)"),
        (PEANO, "plus(1, 0, _)"),
        (SHAPES, "maplist(area, [circle(1), 7], _)"),
        (&format!("{TREE}{SHAPES}"), "size(circle(1), _)"),
        ("", "member(a, [1, 2])"),
        ("", "1 = 1.0"),
        ("g --> \"ab\".", "phrase(g, [a, b])"),
    ] {
        assert!(goes_wrong(source, goal), "{source}\n?- {goal}");
    }
}

#[test]
fn a_bug_is_not_absorbed_as_a_type() {
    for (source, goal) in [
        ("len([], 0).\nlen([_|T], N + 1) :- len(T, N).", "len([a], 1)"),
        ("len(0, 0).\nlen([_|T], N) :- len(T, M), N is M + 1.", "len([a], _)"),
        ("len(nil, 0).\nlen([_|T], N) :- len(T, M), N is M + 1.", "len([a], _)"),
        ("len([], 0).\nlen([_, T], N) :- len(T, M), N is M + 1.", "len([a, b], _)"),
        ("len([], 0).\nlen(_|T, N) :- len(T, M), N is M + 1.", "len([a], _)"),
        ("age(ann, 3).\nold(X) :- age(_, X), age(X, _).", "old(_)"),
        ("c(red).\nc(\"green\").\nc(blue).", "c(green)"),
        ("down(0).\ndown(N) :- N > 0, down(N - 1).", "down(1)"),
        ("last([X], X).\nlast([_|t], X) :- last(T, X), T = T.", "last([1, 2], _)"),
    ] {
        assert!(goes_wrong(source, goal), "{source}\n?- {goal}");
        let clash = style_clash(&program(&[text("test.pl", source)]));
        assert_eq!(clash.map(|report| report.message), None, "{source}");
    }
    assert!(goes_wrong(&format!("{TREE}size(t(_, _), 1)."), "size(t(nil, 1, nil), 2)"));
}

#[test]
fn a_style_that_strict_mode_rejects_is_named() {
    let clash =
        |source: &str| style_clash(&program(&[text("test.pl", source)])).map(|it| it.message);
    assert_eq!(clash(TREE).unwrap(), "`nil` and `t/3` make one type, which is not declared");
    assert_eq!(clash("b([1, x]).").unwrap(), "integers and `x` stand in one place");
    assert_eq!(clash(&format!(":- type nat ---> 0 ; s(nat).\n{PEANO}")), None);
    assert_eq!(clash("p(X) :- format(\"~w~w\", [a, 1]), X =.. [f, 1]."), None);
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|it| it.extension().is_some_and(|it| it == "pl")).collect();
    paths.sort();
    paths
}

/// The course programs and the gallery's correct ones, each with its queries.
fn working_programs() -> Vec<(PathBuf, Vec<String>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let courses =
        files(&root.join("tests/programs")).into_iter().map(|it| (it, vec!["main".into()]));
    let is_correct =
        |path: &PathBuf| !name(path).starts_with("bug_") && !name(path).starts_with("paper");
    let gallery = files(&root.join("examples")).into_iter().filter(is_correct).map(|path| {
        let source = std::fs::read_to_string(&path).unwrap();
        (path, source.lines().filter(|it| it.starts_with("?-")).map(String::from).collect())
    });
    courses.chain(gallery).collect()
}

fn name(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn wrong_steps_of(programs: Vec<(PathBuf, Vec<String>)>) -> String {
    let mut lines = Vec::new();
    for (path, goals) in programs {
        let program = load(&[Input::File(path.clone())], Purpose::Run).program;
        for goal in goals {
            let reasons = wrong_steps(&program, &goal, None).into_iter().take(8);
            lines.extend(
                reasons.map(|(why, count)| format!("{}, {goal} {why} ({count})\n", name(&path))),
            );
        }
    }
    lines.concat()
}

#[test]
fn working_programs_have_no_wrong_step_but_those_that_they_are_meant_to_show() {
    insta::assert_snapshot!(wrong_steps_of(working_programs()));
}

#[test]
#[ignore = "needs Debian's gprolog-doc"]
fn the_classics_go_wrong_only_where_they_pass_improper_lists_to_the_library() {
    let all = files(Path::new("/usr/share/doc/gprolog-doc/examples/ExamplesPl")).into_iter();
    let classics = all.filter(|path| !["common", "hook"].contains(&name(path)));
    let goal = vec!["once(benchmark(false))".to_string()];
    insta::assert_snapshot!(wrong_steps_of(classics.map(|path| (path, goal.clone())).collect()));
}

/// The first answers of a goal, and what it prints.
fn results(program: Program, goal: &str, mode: Mode) -> (Vec<String>, String) {
    let mut machine = Machine::new(program, Settings { mode, ..Settings::default() });
    let (query, mut answers) = (machine.read_query(goal).unwrap(), Vec::new());
    (machine.settings.max_steps, machine.io.input_ended) = (STEPS, true);
    machine.start(query.goal);
    while answers.len() < 10 && matches!(machine.run(&mut Unrecorded, u64::MAX), Stop::Answer) {
        answers.push(machine.answer(&query, None).to_string());
    }
    (answers, machine.io.output.clone())
}

#[test]
fn strict_mode_accepts_working_programs_with_their_inferred_declarations() {
    let mut refused = Vec::new();
    for (path, goals) in working_programs() {
        let bare = program(&[Input::File(path.clone())]);
        let types = text("types.pl", &declarations(&bare).to_string());
        let declared = program(&[Input::File(path.clone()), types]);
        assert_eq!(declarations(&declared).predicates, [], "{path:?}");
        for goal in goals {
            let expected = results(bare.clone(), &goal, Mode::Lenient);
            let accepts = |it: &Program| results(it.clone(), &goal, Mode::Strict) == expected;
            if !accepts(&declared) {
                assert!(!accepts(&bare), "the declarations break {path:?}, {goal}");
                refused.push(format!("{}, {goal}\n", name(&path)));
            }
        }
    }
    // The course programs here pass the library a list that mixes numbers with other terms, which
    // no declaration can allow. The gallery's are meant to show a wrong query.
    insta::assert_snapshot!(refused.concat());
}
