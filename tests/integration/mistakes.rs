//! The diagnosis of typical mistakes, as `tsld query` gives it.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::common::parallel;

struct Case {
    name: &'static str,
    query: &'static str,
    kind: &'static str,
    line: u64,
    flags: Vec<&'static str>,
    help: &'static str,
    program: &'static str,
}

fn cases() -> impl Iterator<Item = Case> {
    include_str!("../cases/mistakes.txt").split("\n=== ").skip(1).map(|text| {
        let parts: Vec<_> = text.splitn(5, '\n').collect();
        let words: Vec<_> = parts[2].split_whitespace().collect();
        Case {
            name: parts[0].trim(),
            query: parts[1].trim(),
            kind: words[0],
            line: words[1].parse().unwrap(),
            flags: words[2..].to_vec(),
            help: parts[3].trim(),
            program: parts.get(4).unwrap_or(&""),
        }
    })
}

fn query(program: &str, goal: &str, flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("program.pl"), program).unwrap();
    let limit = ["--max-steps", "3000"].into_iter().filter(|_| !flags.contains(&"--max-steps"));
    let output = Command::new(env!("CARGO_BIN_EXE_tsld"))
        .args(["query", "program.pl", "--color", "never", "-q", goal])
        .args(limit)
        .args(flags)
        .current_dir(&folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

fn json(program: &str, goal: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&query(program, goal, &[flags, &["--format", "json"]].concat())).unwrap()
}

fn texts<'a>(values: &'a Value, key: Option<&str>) -> Vec<&'a str> {
    let values = values.as_array().into_iter().flatten();
    values.filter_map(|value| key.map_or(value, |key| &value[key]).as_str()).collect()
}

/// The diagnosis, or else the first remark.
fn finding(result: &Value) -> &Value {
    if result["diagnosis"].is_null() { &result["remarks"][0] } else { &result["diagnosis"] }
}

/// A program after a fix, made from its JSON alone.
fn edited(program: &str, fix: &Value) -> String {
    let mut chars: Vec<_> = program.chars().collect();
    let offset = |line: &Value, column: &Value| {
        let before = program.split_inclusive('\n').take(line.as_u64().unwrap() as usize - 1);
        before.map(|line| line.chars().count()).sum::<usize>() + column.as_u64().unwrap() as usize
            - 1
    };
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let range =
            offset(&edit["line"], &edit["column"])..offset(&edit["end_line"], &edit["end_column"]);
        chars.splice(range, edit["text"].as_str().unwrap().chars());
    }
    chars.into_iter().collect()
}

fn fault(case: &Case) -> Option<String> {
    let result = json(case.program, case.query, &case.flags);
    let found = finding(&result);
    let related = found["related_lines"].as_array().into_iter().flatten();
    let mut lines = related.chain([&found["line"]]).map(|line| line.as_u64().unwrap_or(0));
    let (helps, fixes) = (texts(&found["help"], None), texts(&found["fixes"], Some("message")));
    let helped = match (case.help, case.help.strip_prefix("fix: ")) {
        ("-", _) => helps.is_empty() && fixes.is_empty(),
        (_, Some(part)) => fixes.first().is_some_and(|fix| fix.contains(part)),
        (part, None) => fixes.is_empty() && helps.iter().any(|help| help.contains(part)),
    };
    let kind = found["kind"].as_str().unwrap_or("none");
    if kind != case.kind || !lines.any(|line| line == case.line) || !helped {
        return Some(format!("{}: {found:#}", case.name));
    }
    found["fixes"].as_array()?.iter().find_map(|fix| {
        let after = json(&edited(case.program, fix), case.query, &case.flags);
        let kept = |answer| after["answers"].as_array().unwrap().contains(answer);
        let works = after["verdict"] == "true" || kind == "loop" && after["verdict"] == "false";
        let holds = works
            && finding(&after)["kind"] != kind
            && result["answers"].as_array()?.iter().all(kept);
        (!holds).then(|| format!("{}: {fix:#} leads to {after:#}", case.name))
    })
}

#[test]
fn each_mistake_gets_its_kind_its_line_and_a_help_or_a_fix_that_works() {
    let faults: Vec<_> =
        parallel::map(cases(), |case| fault(&case)).into_iter().flatten().collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn one_of_each_kind_reads_well() {
    let shown = [
        "closure with the wrong arity",
        "goals in the wrong order",
        "division by zero",
        "no guard",
        "base case of the wrong type",
        "comma for bar in head",
        "equals for is",
        "answers round a cycle",
        "two witnesses",
        "a long count",
        "strict loses some answers",
    ];
    let texts = cases().filter(|case| shown.contains(&case.name));
    let texts: Vec<_> = texts.map(|case| query(case.program, case.query, &case.flags)).collect();
    assert_eq!(texts.len(), shown.len());
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn the_columns_of_a_fix_count_characters_whatever_the_line_ends() {
    let program = "% é\r\np('é', N) :-\r\n\t'日' = _, M = N - 1, M == 1.\r\n";
    let fix = &json(program, "p(_, 2)", &[])["diagnosis"]["fixes"][0];
    assert_eq!(edited(program, fix), program.replace("M = N", "M is N"));
}

#[test]
fn what_prolog_gives_is_told_only_where_strict_mode_changes_it() {
    let program = "b([1, 2]).\nb([x, 2]).\np(X) :- b([X|_]).\nq :- b(B), print(B), fail.\nq.";
    let answers = serde_json::json!([{ "X": "1" }, { "X": "x" }]);
    assert_eq!(json(program, "p(X)", &[])["prolog"]["answers"], answers);
    assert_eq!(json(program, "q", &[])["prolog"]["output"], "[1,2][x,2]");
    assert_eq!(json(program, "b(B), B = [1|_]", &[])["prolog"], Value::Null);
    assert_eq!(json(program, "p(X)", &["--types", "lenient"])["prolog"], Value::Null);
}

#[test]
fn a_certain_loop_is_stopped_early_but_after_all_that_prolog_gives() {
    let program = "a(X) :- between(1, 40, X).\na(X) :- a(Y), Y = 40, X = last.";
    let flags = ["--max-steps", "1000000", "--answers", "0"];
    let result = json(program, "a(X), print(X)", &flags);
    assert_eq!(result["answers"].as_array().unwrap().len(), 41);
    assert!(result["steps"].as_u64().unwrap() < 1_000_000, "{result}");
}

#[test]
fn a_call_that_repeats_with_another_database_is_left_to_end() {
    let program = "p :- nb_getval(n, N), ( N < 30000 -> M is N + 1, nb_setval(n, M), p ; true ).";
    assert_eq!(json(program, "nb_setval(n, 0), p", &["--max-steps", "1000000"])["verdict"], "true");
}

#[test]
fn a_recursion_may_change_its_arity_on_the_way() {
    let program = "a(N) :- next(N, G), call(G).\na(N, _) :- next(N, G), call(G).
        next(N, G) :- M is N + 1, ( M > 5 -> L = [x] ; L = [] ), G =.. [a, M|L].";
    let result = json(program, "a(0)", &["--types", "lenient", "--max-steps", "9000"]);
    assert_eq!(result["diagnosis"]["kind"], "limit");
}

#[test]
fn a_broken_clause_brings_the_name_of_the_way_on() {
    assert!(json("p(1).\np(2.", "p(X)", &[])["help"].as_str().unwrap().contains("--keep-going"));
    assert_eq!(json("p(1).", "p(X", &[])["help"], Value::Null);
}

#[test]
fn a_refused_step_is_told_once() {
    let text = query("p([1, a]).", "p(X)", &[]);
    assert_eq!(text.matches("--types lenient").count(), 1, "{text}");
}

#[test]
fn an_ill_typed_answer_gets_a_note() {
    let text = query("", "X = [A|B], A = 1, B = 2", &[]);
    assert!(text.contains("ill_typed_answer"), "{text}");
}

#[test]
fn a_failure_at_the_bottom_of_a_deep_recursion_is_found() {
    let program = "len([_|T], N) :-\n  len(T, M), N is M + 1.";
    let result = json(program, "numlist(1, 2000, _L), len(_L, N)", &["--max-steps", "30000"]);
    assert_eq!(result["diagnosis"]["kind"], "no_matching_clause");
    assert_eq!(result["diagnosis"]["line"], 2);
}

#[test]
fn a_clause_that_check_warns_of_is_named_as_a_cause() {
    let program = "max(X, Y, X) :- X @> Y.\nmax(X, Y, Y) :- X @> y, Y @> X.\n";
    let diagnosis = &json(program, "max(1, 2, M)", &[])["diagnosis"];
    assert!(diagnosis["notes"].to_string().contains("capital letter: `Y`"), "{diagnosis:#}");
}

#[test]
fn a_wrong_negation_is_traced_to_the_call_inside() {
    let text = query("p(\"a\").\nq(X) :- \\+ p(X).", "q(a)", &[]);
    assert!(text.contains("the atom is written `a`"), "{text}");
}

#[test]
fn a_grammar_is_spoken_of_as_it_was_written() {
    let program = "s --> n(one), [runs].\nn(one) --> [cat].\nt --> n(1).\nu --> n.";
    for (goal, part) in [
        ("phrase(s, [cat, runs, off])", "should end after `[runs]`, but goes on with `[off]`"),
        ("phrase(s, [1])", "expects the atom `cat` here, but the input has the integer `1`"),
        ("phrase(n(two), [cat])", "`cat` goes with `one`, but here the grammar has `two`"),
        ("phrase(t, [cat])", "n//1 gets the integer `1` as its first argument"),
        ("phrase(u, [cat])", "there is n//1, but this call has 0 arguments"),
    ] {
        let text = query(program, goal, &[]);
        assert!(text.contains(part), "{text}");
    }
}
