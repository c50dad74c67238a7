//! `tsld grade` on classes as learning platforms export them.

use std::fs;

use serde_json::{Value, json};

use crate::common::Folder;

const MODEL: &str = "% the secret of the model\neven(N) :- N mod 2 =:= 0.\n";
const RIGHT: &str = "even(N) :- 0 is N mod 2.\n";
const GRADE: [&str; 6] = ["grade", "class", "--against", "case.pl", "-q", "even(4)"];

fn class(files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::with(MODEL);
    for (name, bytes) in files {
        let path = folder.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn graded(folder: &Folder, more: &[&str]) -> Value {
    folder.json(&[&GRADE[..], more].concat())
}

/// One key of each submission, by the submission's name.
fn each(class: &Value, key: &str) -> Value {
    let all = class["submissions"].as_array().unwrap().iter();
    all.map(|it| (it["name"].as_str().unwrap().to_owned(), it[key].clone())).collect()
}

#[test]
fn those_that_fail_alike_are_grouped_and_always_failing_earns_half() {
    let folder = class(&[
        ("class/ann.pl", RIGHT.as_bytes()),
        ("class/bo.pl", b"even(_) :- fail.\n"),
        ("class/cy.pl", b"even(N) :- N =\\= N.\n"),
        ("class/di.pl", b"even(N) :- N mod 2 =:= 1.\n"),
    ]);
    let class = graded(&folder, &[]);
    assert_eq!(each(&class, "score"), json!({"ann": 1.0, "bo": 0.5, "cy": 0.5, "di": 0.0}));
    assert_eq!(class["groups"], json!([["bo", "cy"], ["di"]]));
    let first = &class["submissions"][1]["differences"][0];
    assert_eq!([&first["goal"], &first["expected"], &first["got"]], ["even(0)", "true", "false"]);
    assert_eq!(class, graded(&folder, &[]));
}

#[test]
fn a_loop_scores_no_more_than_a_failure() {
    let folder = class(&[
        ("class/fails.pl", b"even(0).\n"),
        ("class/loops.pl", b"even(0) :- !.\neven(N) :- even(N).\n"),
    ]);
    let scores = each(&graded(&folder, &[]), "score");
    assert!(scores["loops"].as_f64().unwrap() < 0.1, "{scores}");
    assert!(scores["fails"].as_f64().unwrap() > 0.5, "{scores}");
}

#[test]
fn untidy_submissions_are_graded() {
    let utf16: Vec<u8> =
        [0xFEFF].into_iter().chain(RIGHT.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let folder = class(&[
        ("class/.DS_Store", b"\0\0"),
        ("class/Lee, A._12_file/deep/main.PL", b":- ensure_loaded(even).\n"),
        ("class/Lee, A._12_file/deep/even.pl", RIGHT.as_bytes()),
        ("class/Lee, A._12_file/report.pdf", b"%PDF\0\x01"),
        ("class/notepad/even.pl.txt", &utf16),
        ("class/twice/v1.pl", b"even(0).\n"),
        ("class/twice/v2.pl", RIGHT.as_bytes()),
        ("class/typo.pl", b"odd(N :- N mod 2 =:= 1.\neven(N) :- 0 is N mod 2.\n"),
        ("class/void/photo.png", b"\x89PNG\0"),
    ]);
    let class = graded(&folder, &[]);
    let results = json!({"Lee, A._12_file": "same", "notepad": "same", "twice": "same", "typo": "same", "void": "error"});
    assert_eq!(each(&class, "result"), results);
    assert!(each(&class, "notes")["twice"][0].as_str().unwrap().starts_with("v1.pl is left out"));
    assert_eq!(each(&class, "errors")["typo"][0]["kind"], "syntax_error");
}

#[test]
fn a_submission_reaches_neither_the_model_nor_a_classmate() {
    let folder = class(&[
        ("class/ann.pl", RIGHT.as_bytes()),
        ("class/copies.pl", b":- consult(ann).\n"),
        ("class/includes/a.pl", b":- include('../../case.pl').\n"),
        ("class/late.pl", b"even(N) :- consult('../case'), even(N).\n"),
        ("class/reads.pl", b"even(_) :- read_file_to_string('../case.pl', S, []), throw(S).\n"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("../case.pl", folder.0.path().join("class/link.pl")).unwrap();
    let class = graded(&folder, &[]);
    for (name, result) in each(&class, "result").as_object().unwrap() {
        assert_eq!(result, if name == "ann" { "same" } else { "error" }, "{name}");
    }
    assert!(!class.to_string().contains("secret"));
}

#[test]
fn forbidden_predicates_are_found_through_helpers_and_meta_calls() {
    let folder = class(&[
        (
            "class/built.pl",
            b"even(N) :- atom_concat(su, cc, P), G =.. [P, 0, _], G, 0 is N mod 2.\n",
        ),
        ("class/closure.pl", b"even(N) :- h, 0 is N mod 2.\nh :- maplist(succ, [1], _).\n"),
        ("class/cut.pl", b"even(N) :-\n    findall(x, (0 is N mod 2, !), [_]).\n"),
        (
            "class/own.pl",
            b"even(N) :- last(_, ['!']), once(0 is N mod 2).\nlast(_, _).\nunused :- !.\n",
        ),
    ]);
    let class = graded(&folder, &["--forbid", "succ/2", "--forbid", "!", "--forbid", "last/2"]);
    let used =
        |predicate, file, line| json!([{"predicate": predicate, "file": file, "line": line}]);
    let expected = json!({
        "built": used("succ/2", "built.pl", 1),
        "closure": used("succ/2", "closure.pl", 2),
        "cut": used("!/0", "cut.pl", 2),
        "own": [],
    });
    assert_eq!(each(&class, "forbidden"), expected);
}

#[test]
fn the_teachers_tests_count_and_a_students_own_do_not() {
    let tests = b":- begin_tests(t).\ntest(big) :- even(1000000000000).\ntest(odd) :- \\+ even(1).\n:- end_tests(t).\n";
    let own = b"even(N) :- N =\\= 10**12, 0 is N mod 2.\n:- begin_tests(mine).\ntest(a) :- true.\n:- end_tests(mine).\n";
    let folder = class(&[("t.plt", tests), ("loads.plt", b":- [case].\n"), ("class/ann.pl", own)]);
    let ann = &graded(&folder, &["--tests", "t.plt"])["submissions"][0];
    assert_eq!(ann["tests"], json!({"passed": 1, "total": 2, "failed": ["t:big"]}));
    assert_eq!((&ann["result"], &ann["score"]), (&json!("differs"), &json!(0.75)));
    assert_eq!(folder.run(&[&GRADE[..], &["--tests", "loads.plt"]].concat()).code, 2);
}

#[test]
fn feedback_gives_away_only_what_is_asked() {
    let folder = class(&[("class/ann.pl", b"even(N) :- N mod 2 =:= 1.\n")]);
    let [input, clause, fix] = ["input", "clause", "fix"]
        .map(|reveal| graded(&folder, &["--reveal", reveal])["submissions"][0]["suspects"].clone());
    assert_eq!(input, json!([]));
    assert_eq!((&clause[0]["line"], &clause[0]["fixes"]), (&json!(1), &json!([])));
    assert_eq!(fix[0]["fixes"][0]["confidence"], "high");
}

#[test]
fn the_folder_of_marks_keeps_names_as_text_and_is_not_overwritten() {
    let folder = class(&[("class/=1+1&.pl", b"even(0).\n"), ("class/@1+1&.pl", RIGHT.as_bytes())]);
    let words = [&GRADE[..], &["--out", "marks"]].concat();
    assert_eq!(folder.run(&words).code, 0);
    let read = |name: &str| fs::read_to_string(folder.0.path().join("marks").join(name)).unwrap();
    assert!(
        read("marks.csv").contains("\r\n'=1+1&,differs,")
            && read("marks.csv").contains("\r\n'@1+1&,same,100,")
    );
    assert!(read("index.html").contains(r#"<a href="feedback-_1_1_-2.html">@1+1&amp;</a>"#));
    let feedback = read("feedback-_1_1_.html");
    assert!(
        feedback.contains("id=\"player\"")
            && !feedback.contains("mod 2")
            && !feedback.contains("@1+1")
    );

    fs::write(folder.0.path().join("marks/marks.csv"), "edited").unwrap();
    let again = folder.run(&words);
    assert!(again.code == 2 && again.err.contains("--overwrite") && read("marks.csv") == "edited");
    assert_eq!(folder.run(&[&words[..], &["--overwrite"]].concat()).code, 0);
    assert_ne!(read("marks.csv"), "edited");
}
