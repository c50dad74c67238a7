//! The commands as scripts see them: flags, JSON, exit codes, and files as people save them.

use std::io::Read;

use crate::common::Folder;
use serde_json::{Value, json};

const EXAMPLE_1: &str = "p(1).\np(0).\nq(1).\nq(a).\nr(X) :- p(X), q(X).\n";
const REVERSE: &str = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n\
                       rev([], []).\nrev([H|T], R) :- rev(T, S), app(S, [H], R).\n";

/// Each branch of a tree: its clauses, then its leaf.
fn branches(tree: &Value) -> Vec<String> {
    let nodes = tree["nodes"].as_array().unwrap();
    let mut paths: Vec<String> = Vec::new();
    for node in nodes {
        let above = node["parent"].as_u64().map(|parent| &paths[parent as usize]);
        paths.push(above.map_or(String::new(), |above| format!("{above}{} ", node["clause"])));
    }
    let leaves =
        nodes.iter().zip(paths).filter_map(|(node, path)| Some(path + node["leaf"].as_str()?));
    leaves.collect()
}

#[test]
fn each_verdict_has_its_exit_code() {
    let folder = Folder::with(format!("{EXAMPLE_1}loop :- loop.\n"));
    for (goal, verdict, code) in [
        ("r(1)", "true", 0),
        ("?- r(0).", "false", 1),
        ("nowhere", "error", 2),
        ("r(a)", "wrong", 3),
        ("loop", "unknown", 4),
    ] {
        let args = ["query", "case.pl", "-q", goal, "--max-steps", "1000"];
        let (ran, said) = (folder.run(&args), folder.json(&args));
        assert_eq!((ran.code, &said["verdict"]), (code, &json!(verdict)));
        assert_eq!(said["diagnosis"].is_null(), verdict == "true");
        assert!(ran.out.lines().last().unwrap().starts_with(verdict));
    }
}

#[test]
fn the_papers_trees_are_as_it_draws_them() {
    let first = Folder::with(EXAMPLE_1).json(&["tree", "case.pl", "-q", "r(X)"]);
    assert_eq!(branches(&first), ["5 1 3 success", "5 1 4 wrong", "5 2 3 false", "5 2 4 wrong"]);
    assert_eq!((&first["blamed"], &first["complete"]), (&json!([4]), &json!(true)));
    assert_eq!(first["nodes"][2]["bindings"], json!({ "X": "1" }));
    let second = Folder::with("").json(&["tree", "paper2", "-q", "q(X)"]);
    assert_eq!(branches(&second), ["2 success", "3 1 wrong"]);
    assert_eq!(second["blamed"], json!([1, 3]));
}

#[test]
fn a_false_step_goes_on_to_the_goals_after_it() {
    let tree = Folder::with(EXAMPLE_1).json(&["tree", "case.pl", "-q", "p(7), p(a)"]);
    assert_eq!(branches(&tree), ["1 1 wrong", "1 2 wrong", "2 1 wrong", "2 2 wrong"]);
    let off =
        Folder::with(EXAMPLE_1).json(&["tree", "case.pl", "-q", "p(7), p(a)", "--types", "off"]);
    assert_eq!(branches(&off), ["1 false", "2 false"]);
}

#[test]
fn an_endless_tree_is_cut_short_and_still_shows_its_answers() {
    let folder = Folder::with(format!("{REVERSE}up(X) :- up(X).\nup(1).\n"));
    for goal in ["rev([1,2], R)", "up(X)"] {
        let tree = folder.json(&["tree", "case.pl", "-q", goal, "--depth", "7"]);
        assert_eq!(tree["complete"], false);
        assert!(branches(&tree).iter().any(|branch| branch.ends_with("success")), "{goal}");
    }
    let few = folder.json(&["tree", "case.pl", "-q", "rev([1,2], R)", "--max-nodes", "5"]);
    assert_eq!(few["nodes"].as_array().unwrap().len(), 5);
}

#[test]
fn what_a_cut_removed_stays_visible() {
    let ran = Folder::with("p(1) :- !.\np(2).\np(3).\n").run(&["tree", "case.pl", "-q", "p(X)"]);
    assert!(ran.out.contains("─ (2, 3) cut"), "{}", ran.out);
}

#[test]
fn every_clause_of_a_large_predicate_has_its_own_child() {
    let facts: String = (0..100).map(|n| format!("f({n}).\n")).collect();
    let tree = Folder::with(facts).json(&["tree", "case.pl", "-q", "f(50)"]);
    assert_eq!(branches(&tree).len(), 100);
}

#[test]
fn answers_are_limited_and_leave_out_underscore_variables() {
    let folder = Folder::with("");
    let answers =
        |count| folder.json(&["query", "-q", "between(1, 12, X), _Y = X", "--answers", count]);
    assert_eq!(answers("2")["answers"], json!([{ "X": "1" }, { "X": "2" }]));
    assert_eq!((&answers("2")["more"], &answers("0")["more"]), (&json!(true), &json!(false)));
    assert_eq!(answers("0")["answers"].as_array().unwrap().len(), 12);
}

#[test]
fn a_program_reads_standard_input_and_prints_once_even_if_it_fails() {
    let ran =
        Folder::with("").run_with_input(&["query", "-q", "read(X), write(got(X)), X = b"], "a.\n");
    assert_eq!((ran.code, ran.out.matches("got(a)").count()), (1, 1), "{}", ran.out);
}

#[test]
fn unify_gives_the_substitution_pair_and_the_rules() {
    let folder = Folder::with(":- type nat ---> 0 ; s(nat).\n");
    let said = folder.json(&["unify", "[X|T]", "[1]"]);
    assert_eq!(said["bindings"], json!({ "X": "1", "T": "[]" }));
    assert_eq!(said["types"], json!({ "X": "int", "T": "list(int)" }));
    assert_eq!(said["steps"].as_array().unwrap().last().unwrap()["rule"], 7);
    let code = |more: &[&str]| folder.run(&[&["unify", "0", "s(0)"], more].concat()).code;
    let codes =
        [&[][..], &["--with", "case.pl"], &["--types", "lenient"], &["--types", "off"]].map(code);
    assert_eq!(codes, [3, 1, 3, 1]);
    let long = format!("{:?}", (0..2000).collect::<Vec<_>>());
    assert_eq!(folder.json(&["unify", "[_,X|_]", &long])["bindings"]["X"], "1");
}

#[test]
fn files_load_as_people_save_them() {
    let text = "% Bücher\nbook('café', 1).\nbook(naïve, 2).\n";
    let utf16 = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(", ", ",\u{a0}"),
        format!("#!/usr/bin/env swipl\n{text}"),
        format!(
            ":- module(books, [book/2]).\n:- use_module(library(lists)).\n{text}?- book(X, 1).\n"
        ),
    ];
    let legacy = [utf16.collect::<Vec<_>>(), text.chars().map(|c| c as u8).collect()];
    for bytes in texts.map(String::into_bytes).into_iter().chain(legacy) {
        let said = Folder::with(bytes).json(&["query", "case.pl", "-q", "book(B, _)"]);
        assert_eq!(said["answers"], json!([{ "B": "café" }, { "B": "naïve" }]));
    }
}

#[test]
fn bad_input_is_named_with_its_place() {
    let folder = Folder::with("a(1.\na(2).\na (3).\n");
    let ran = folder.run(&["query", "case.pl", "-q", "a(X)"]);
    assert!(
        ran.code == 2 && ran.err.contains("case.pl:1:") && ran.err.contains("case.pl:3:"),
        "{}",
        ran.err
    );
    assert_eq!(folder.json(&["query", "case.pl", "-q", "a(X)"])["errors"][1]["line"], 3);
    for (args, says) in [
        (&["query", "missing.pl", "-q", "true"][..], "cannot read missing.pl"),
        (&["query", "-q", "foo("], "query:1:"),
        (&["query", "-q", "true", "--format", "svg"], "tsld tree"),
        (&["examples", "none"], "no example"),
        (&["case.pl"], "tsld query"),
    ] {
        let ran = folder.run(args);
        assert!(ran.code == 2 && ran.err.contains(says), "{args:?}: {}", ran.err);
    }
}

#[test]
fn colour_comes_only_when_asked_for_and_ascii_is_ascii() {
    let folder = Folder::with(REVERSE);
    let tree = |more: &[&str]| {
        folder.run(&[&["tree", "case.pl", "-q", "rev([1], R)", "--depth", "4"], more].concat()).out
    };
    assert!(!tree(&[]).contains('\x1b') && tree(&["--color", "always"]).contains('\x1b'));
    assert!(!tree(&[]).is_ascii() && tree(&["--ascii"]).is_ascii());
    assert!(folder.run(&["unify", "[X]", "[1]", "--ascii"]).out.is_ascii());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(REVERSE);
    for args in [
        &["tree", "case.pl", "-q", "rev([1,2,3], R)", "--max-nodes", "5000"][..],
        &["query", "-q", "repeat, write(x), fail"],
    ] {
        let mut child = folder.command(args).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 1]).unwrap();
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn the_gallery_is_listed_and_every_example_loads() {
    let folder = Folder::with("");
    let listed = folder.json(&["examples"]);
    let on_disk = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let programs =
        on_disk.filter(|entry| entry.as_ref().unwrap().path().extension().unwrap() == "pl");
    assert_eq!(listed["examples"].as_array().unwrap().len(), programs.count());
    for example in listed["examples"].as_array().unwrap() {
        let name = example["name"].as_str().unwrap();
        assert!(folder.run(&["examples", name]).out.contains("\n?- "), "{name} offers no query");
        assert_eq!(folder.json(&["query", name, "-q", "true"])["notes"], json!([]), "{name}");
    }
}

#[test]
fn it_has_a_version_and_completions() {
    let folder = Folder::with("");
    assert_eq!(folder.run(&["--version"]).out.trim(), concat!("tsld ", env!("CARGO_PKG_VERSION")));
    assert!(folder.run(&["completions", "bash"]).out.contains("--max-steps"));
}

#[test]
fn a_tree_that_doomed_branches_fill_names_the_way_out() {
    let folder =
        Folder::with("e(a, b).\ne(b, c).\np(X, Y) :- e(X, Y).\np(X, Y) :- e(X, Z), p(Z, Y).\n");
    let tree = |more: &[&str]| folder.run(&[&["tree", "case.pl", "-q", "p(a, X)"], more].concat());
    let live = folder.json(&["tree", "case.pl", "-q", "p(a, X)", "--no-doomed"]);
    let steps = live["nodes"].as_array().unwrap().len() - 1;
    let said = format!("--no-doomed shows only the live search, which took {steps} steps");
    assert!(tree(&["--max-nodes", "300"]).out.ends_with(&format!("{said}.\n")));
    let picture = tree(&["--max-nodes", "300", "--format", "dot"]);
    assert!(picture.err.contains("--no-doomed") && !picture.out.contains("--no-doomed"));
    for flags in [&["--max-nodes", "4"][..], &["--depth", "6"], &["--no-doomed"]] {
        assert!(!tree(flags).out.contains("--no-doomed"), "{flags:?}");
    }
}

#[test]
fn the_manual_page_has_a_section_of_exit_codes() {
    let folder = Folder::with("");
    let printed = folder.run(&["man"]);
    assert_eq!((printed.err.as_str(), folder.run(&["man", "pages"]).code), ("", 0));
    let saved = std::fs::read_to_string(folder.0.path().join("pages/tsld.1")).unwrap();
    for page in [printed.out, saved] {
        assert!(
            page.contains(".SH \"EXIT STATUS\"\n.TP\n0\n") && !page.contains("EXTRA"),
            "{page}"
        );
    }
}

#[test]
fn an_endless_generator_is_moved_only_after_a_goal_that_may_bind_it() {
    let advice = |goal| Folder::with("").run(&["query", "-q", goal, "--max-steps", "3000"]).out;
    for goal in ["length(_,_), fail", "length(L,_), 1 > 2", "length(L,_), false, L = []"] {
        let said = advice(goal);
        assert!(said.contains("bind them first") && !said.contains("put it after"), "{said}");
    }
    let said = advice("length(L,N), L = [a,b], N > 2");
    let unwrapped = said.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(unwrapped.contains("put it after `L = [a,b]`"), "{said}");
}

#[test]
fn a_missing_file_is_not_said_to_lack_tests() {
    let folder = Folder::with("p.\n");
    let (missing, bare) = (folder.run(&["test", "nosuch.pl"]), folder.run(&["test", "case.pl"]));
    assert_eq!((missing.code, bare.code), (2, 2));
    assert!(missing.err.contains("no such file") && !missing.err.contains("no test"));
    assert!(bare.err.contains("no test was found"));
}

#[test]
fn a_tail_that_is_no_list_is_called_so() {
    for (goal, claim) in [
        ("X = [1|2]", "`[1|2]` is no list: its tail is the integer `2`"),
        ("X = f([a,b|c])", "is no list: its tail is the atom `c`"),
        ("X = [1|[a]]", "mixes the integer `1` with the atom `a`"),
    ] {
        let said = Folder::with("").run(&["query", "-q", goal]).out;
        assert!(said.contains(claim), "{said}");
    }
}

#[test]
fn a_conflict_gives_domains_as_the_run_had_them() {
    let folder = Folder::with(":- use_module(library(clpfd)).\n");
    let goal = "X in 1..5, Y in 1..5, X #> Y + 2, Y #> 3";
    let said = folder.run(&["query", "case.pl", "-q", goal]).out;
    assert!(said.contains("`Y` is in 1..2"), "{said}");
}

#[test]
fn a_fix_that_only_avoids_the_wrong_clause_does_not_come_first() {
    let folder = Folder::with(include_str!("../cases/merge_sort.pl"));
    for (file, goal, line) in
        [("case.pl", "merge_sort([3,1,2], S)", 8), ("bug_mergesort", "mergesort([3,1,2], S)", 24)]
    {
        let args = ["query", file, "-q", goal, "--expect", "S = [1,2,3]"];
        assert_eq!(folder.json(&args)["suspects"][0]["line"], line, "{file}");
        // Only in the second program do fixes in several clauses stay likely.
        let has_doubt = folder.run(&args).out.contains("one query is all the evidence");
        assert_eq!(has_doubt, file == "bug_mergesort", "{file}");
    }
    assert!(folder.json(&["test", "bug_mergesort"])["doubt"].is_null());
}
