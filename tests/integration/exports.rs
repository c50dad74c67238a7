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
fn a_tree_with_the_librarys_steps_lists_its_goals_in_every_row() {
    let folder = Folder::with("small(X) :- X < 3.\n");
    let tree = folder.run(&["tree", "case.pl", "-q", "partition(small, [1], A, B)"]).out;
    assert!(tree.contains("(1) 1 < 3, same_("), "{tree}");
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

const CUT: &str =
    "p(1).\np(2).\nq(2).\nr(X) :- p(X), q(X).\nr(X) :- member(X, [7, 8]), !.\nr(9).\nr(_, _).\n";

#[test]
fn a_textbook_tree_has_matching_clauses_unifiers_answers_failures_and_cuts() {
    let ran = Folder::with(CUT).run(&["tree", "case.pl", "-q", "r(X)", "--style", "textbook"]);
    let tree = "\
?- r(X).
├─ (4) p(X), q(X)  {X₁/X}
│  ├─ (1) q(1)  {X/1}
│  │  ↓  fail
│  └─ (2) q(2)  {X/2}
│     ↓  (3) □ success: X = 2
├─ (5) member(X, [7, 8]), !  {X₁/X}
│  ├─ (member) !  {X/7}
│  │  ↓  (!) □ success: X = 7
│  └─ (member) cut
└─ (6) cut  {X/9}
";
    assert_eq!(ran.out, tree);
}

#[test]
fn a_blank_tree_has_the_same_layout_and_none_of_the_answers() {
    let folder = Folder::with(CUT);
    let drawn = |format: &str, more: &[&str]| {
        let words = ["tree", "case.pl", "-q", "r(X)", "--style", "textbook", "--format", format];
        folder.run(&[&words[..], more].concat()).out
    };
    let underlines =
        [("svg", "underline"), ("latex", "underline"), ("dot", "<U>"), ("mermaid", "<u>")];
    for (format, underline) in underlines {
        let (solved, blank) = (drawn(format, &[]), drawn(format, &["--blank"]));
        assert!(solved.matches(underline).count() > 4 && solved.contains("X/7"), "{format}");
        assert_eq!(blank.matches(underline).count(), 1, "{format}");
        assert!(
            ["X/", ">fail<", " fail}", "member", "Dotted"].iter().all(|it| !blank.contains(it)),
            "{blank}"
        );
    }
    let edges = |svg: String| {
        let lines = svg.lines().filter(|line| line.starts_with("<polyline"));
        lines.map(|line| line.split('"').nth(1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(edges(drawn("svg", &[])), edges(drawn("svg", &["--blank"])));
}

#[test]
fn without_types_nothing_is_doomed() {
    let tree = Folder::with(CUT).run(&["tree", "case.pl", "-q", "r(2)", "--types", "off"]).out;
    assert!(tree.contains("false") && !tree.contains("doomed"), "{tree}");
}

#[test]
fn a_page_holds_its_run_as_data_that_cannot_end_the_script() {
    let folder = Folder::with("odd('</script><!--').\n");
    let page = folder.run(&["tree", "case.pl", "-q", "odd(X)", "--format", "html"]).out;
    let data = page.split_once(r#"id="data">"#).unwrap().1.split_once("</script>").unwrap().0;
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    let answer = data["runs"][0]["answers"][0][1].as_u64().unwrap() as usize;
    assert_eq!(data["texts"][answer], "X = '</script><!--'");
    assert!(!page.contains("<!--") && !page.contains("http://") && !page.contains("https://"));
}
