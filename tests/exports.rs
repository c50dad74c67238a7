//! The exports of a real run, with atoms that each format would take for its own syntax.

mod common;

use std::process::Command;

use common::Folder;

const AWKWARD: &str = r#"'a "b" <c> & \\ $ % _ {d} ] #'"#;

fn folder() -> Folder {
    Folder::with(format!(
        "odd({AWKWARD}).\nodd('é\\n\\e').\nboth(X, [Y|_]) :- odd(X), \\+ odd(1), !, odd(Y).\n"
    ))
}

fn export(folder: &Folder, format: &str) -> String {
    let ran = folder.run(&[
        "tree",
        "case.pl",
        "-q",
        "both(X, L)",
        "--types",
        "lenient",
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
    assert!(export(&folder, "text").contains(AWKWARD));
    for format in ["svg", "mermaid"] {
        assert!(!export(&folder, format).contains("<c>"), "{format}");
    }
    for format in ["text", "json", "dot", "mermaid", "svg", "latex"] {
        assert!(!export(&folder, format).contains('\x1b'), "{format}");
    }
}

#[test]
#[ignore = "needs dot and pdflatex"]
fn graphviz_and_pdflatex_accept_them() {
    let folder = folder();
    for (format, file, program, flags) in [
        ("dot", "tree.dot", "dot", ["-Tsvg", "-O"]),
        ("latex", "tree.tex", "pdflatex", ["-interaction=nonstopmode", "-halt-on-error"]),
    ] {
        std::fs::write(folder.0.path().join(file), export(&folder, format)).unwrap();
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
