//! The diagnosis of typical mistakes, as `tsld query` gives it.

use std::process::{Command, Stdio};

use serde_json::Value;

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
    include_str!("cases/mistakes.txt").split("\n=== ").skip(1).map(|text| {
        let parts: Vec<_> = text.splitn(5, '\n').collect();
        let words: Vec<_> = parts[2].split_whitespace().collect();
        Case {
            name: parts[0].trim(),
            query: parts[1].trim(),
            kind: words[0],
            line: words[1].parse().unwrap(),
            flags: words[2..].to_vec(),
            help: parts[3].trim(),
            program: parts[4],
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

fn helps(diagnosis: &Value) -> Vec<&str> {
    diagnosis["help"].as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

#[test]
fn each_mistake_gets_its_kind_its_line_and_its_help() {
    let mut faults = Vec::new();
    for case in cases() {
        let diagnosis = &json(case.program, case.query, &case.flags)["diagnosis"];
        let related = diagnosis["related_lines"].as_array().into_iter().flatten();
        let mut lines = related.chain([&diagnosis["line"]]).map(|line| line.as_u64().unwrap_or(0));
        let helps = helps(diagnosis);
        let helped = match case.help {
            "-" => helps.is_empty(),
            part => helps.iter().any(|help| help.contains(part)),
        };
        if diagnosis["kind"] != case.kind || !lines.any(|line| line == case.line) || !helped {
            faults.push(format!("{}: {diagnosis:#}", case.name));
        }
    }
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
    ];
    let texts = cases().filter(|case| shown.contains(&case.name));
    let texts: Vec<_> = texts.map(|case| query(case.program, case.query, &case.flags)).collect();
    assert_eq!(texts.len(), shown.len());
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn a_proposed_declaration_loads_and_settles_the_clash() {
    let undeclared: Vec<_> = cases().filter(|case| case.name.starts_with("undeclared")).collect();
    assert!(!undeclared.is_empty());
    for case in undeclared {
        let result = json(case.program, case.query, &[]);
        let declaration = helps(&result["diagnosis"])[0].split('`').nth(1).unwrap();
        let declared = json(&format!("{declaration}\n{}", case.program), case.query, &[]);
        assert_eq!(declared["verdict"], "true", "{declaration}");
        assert_eq!(declared["notes"], serde_json::json!([]), "{declaration}");
    }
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
    let result = json(program, "numlist(1, 50000, _L), len(_L, N)", &["--max-steps", "1000000"]);
    assert_eq!(result["diagnosis"]["kind"], "no_matching_clause");
    assert_eq!(result["diagnosis"]["line"], 2);
}

#[test]
fn a_clause_that_check_warns_of_is_named_as_a_cause() {
    let program = "max(X, Y, X) :- X @> Y.\nmax(X, Y, Y) :- X @> y, Y @> X.\n";
    let diagnosis = &json(program, "max(1, 2, M)", &[])["diagnosis"];
    assert!(diagnosis["notes"].to_string().contains("write `Y`"), "{diagnosis:#}");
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
        ("phrase(n(two), [cat])", "no clause of n//1 matches `n(two)` on the input [cat]"),
        ("phrase(t, [cat])", "n//1 gets the integer `1` as its first argument"),
        ("phrase(u, [cat])", "there is n//1, but this call has 0 arguments"),
    ] {
        let text = query(program, goal, &[]);
        assert!(text.contains(part), "{text}");
    }
}
