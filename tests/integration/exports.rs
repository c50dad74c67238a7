//! The exports of a real run, with atoms that each format would take for its own syntax.

use std::process::Command;

use crate::common::Folder;

const AWKWARD: &str = r#"'a "b" <c> & \\ $ % _ {d} ] #'"#;

fn folder() -> Folder {
    Folder::with(format!(
        "odd({AWKWARD}).\nodd('é\\n\\e').\nboth(X, [Y|_]) :- odd(X), \\+ odd(1), !, odd(Y).\n"
    ))
}

const FORMATS: [&str; 6] = ["text", "json", "dot", "mermaid", "svg", "latex"];

fn export(folder: &Folder, view: &str, format: &str) -> String {
    let ran = folder.run(&[
        "tree",
        "case.pl",
        "-q",
        "both(X, L)",
        "--types",
        "lenient",
        "--clauses",
        "--view",
        view,
        "--format",
        format,
    ]);
    assert_eq!((ran.code, ran.err.as_str()), (0, ""));
    ran.out
}

#[test]
fn awkward_atoms_stay_text() {
    let folder = folder();
    let tree = folder.json(&["tree", "case.pl", "-q", "odd(X)"]);
    assert_eq!(tree["nodes"][1]["bindings"]["X"], AWKWARD);
    for view in ["steps", "calls"] {
        let [text, json, dot, mermaid, svg, latex] = FORMATS.map(|it| export(&folder, view, it));
        assert!(text.contains(AWKWARD));
        assert!(!svg.contains("<c>") && !mermaid.contains("<c>"));
        assert!(![text, json, dot, mermaid, svg, latex].concat().contains('\x1b'));
    }
}

#[test]
fn a_slide_has_its_clauses_and_no_doomed_branch() {
    let folder = Folder::with("p(1).\np(2).\nunused.\nq(X) :-\n    p(X),\n    p(X).\n");
    let slide = folder.run(&["tree", "case.pl", "-q", "q(2)", "--clauses", "--no-doomed"]).out;
    let tree = "\
?- q(2).
↓  (4) p(2), p(2)
├─ (1) false: 2 is not 1
└─ (2) p(2)
   ├─ (1) false: 2 is not 1
   └─ (2) □ success
";
    let clauses = "(1) p(1).\n(2) p(2).\n(4) q(X) :-\n        p(X),\n        p(X).\n";
    assert_eq!(slide, format!("{tree}\n{clauses}"));
}

#[test]
fn only_an_unfinished_search_is_said_to_go_on() {
    let folder = Folder::with("down(0).\ndown(s(N)) :- down(N).\n");
    for view in ["steps", "calls"] {
        let tree = |goal| {
            let flags = ["--view", view, "--depth", "2", "--max-steps", "99"];
            folder.run(&[&["tree", "case.pl", "-q", goal], &flags[..]].concat()).out
        };
        assert!(tree("down(s(s(s(0))))").contains("The search is over."), "{view}");
        assert!(tree("down(N)").contains("goes on"), "{view}");
    }
}

#[test]
fn calls_come_in_the_order_in_which_they_were_made() {
    let folder = Folder::with("a(X) :- b(X).\na(3) :- b(_).\nb(1).\nc(_).\n");
    let tree = folder.json(&["tree", "case.pl", "-q", "a(X), once(c(X))", "--view", "calls"]);
    let call = |it: &serde_json::Value| format!("{} {} {}", it["parent"], it["own"], it["results"]);
    let calls: Vec<_> = tree["calls"].as_array().unwrap().iter().map(call).collect();
    let expected = [
        r#"null true ["a(1)","a(3)"]"#,
        r#"0 true ["b(1)"]"#,
        r#"null false ["once(c(1))"]"#,
        r#"2 true ["c(1)"]"#,
        r#"0 true ["b(1)"]"#,
    ];
    assert_eq!(calls[..5], expected);
}

#[test]
#[ignore = "needs dot and pdflatex"]
fn graphviz_and_pdflatex_accept_them() {
    let folder = folder();
    let tools = [
        ("dot", "tree.dot", "dot", ["-Tsvg", "-O"]),
        ("latex", "tree.tex", "pdflatex", ["-interaction=nonstopmode", "-halt-on-error"]),
    ];
    let cases = ["steps", "calls"].into_iter().flat_map(|view| tools.map(|tool| (view, tool)));
    for (view, (format, file, program, flags)) in cases {
        std::fs::write(folder.0.path().join(file), export(&folder, view, format)).unwrap();
        let done = Command::new(program)
            .args(flags)
            .arg(file)
            .current_dir(folder.0.path())
            .output()
            .unwrap();
        assert!(
            done.status.success() && done.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&done.stdout)
        );
    }
}
