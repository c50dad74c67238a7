mod builtins_page;

use std::fs;

use super::*;
use crate::engine::{Machine, Stop, Unrecorded};

/// Files in a folder `work`, of which the first is loaded.
struct Folder(tempfile::TempDir, Vec<Input>);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let top = tempfile::tempdir().unwrap();
        let work = top.path().join("work");
        fs::create_dir(&work).unwrap();
        files.iter().for_each(|(name, text)| fs::write(work.join(name), text).unwrap());
        Folder(top, vec![Input::File(work.join(files[0].0))])
    }

    fn load(&self) -> Loaded {
        load(&self.1, Purpose::Run)
    }
}

/// The answers and then the output, or why the run stopped.
fn answers(loaded: &Loaded, goal: &str) -> String {
    let mut machine = Machine::new(
        loaded.program.clone(),
        Settings { mode: Mode::Lenient, ..Settings::default() },
    );
    let (query, mut said) = (machine.read_query(goal).unwrap(), Vec::new());
    machine.start(query.goal);
    loop {
        match machine.run(&mut Unrecorded, u64::MAX) {
            Stop::Answer => said.push(machine.answer(&query, None).to_string()),
            Stop::Unsupported { reason, .. } => return reason,
            Stop::Uncaught(exception) => {
                let formal = exception.formal(&mut machine.heap);
                return machine.shown(formal);
            }
            _ => return said.join("; ") + &machine.io.output,
        }
    }
}

fn said(loaded: &Loaded) -> String {
    loaded.reports.iter().map(|report| report.one_line(&loaded.program.sources) + "\n").collect()
}

#[test]
fn files_load_from_directives_from_initialization_and_from_clauses() {
    let main = ":- initialization(consult(a)).\n:- [b].\nload :- [c].\n:- load.\n\
                :- initialization(init).\ninit :- assertz(n(4)), write(ready).\n\
                :- initialization(main).\nmain :- assertz(n(5)), n(X), write(X).\n:- multifile n/1.\n:- dynamic n/1.\n";
    let folder = Folder::with(&[
        ("main.pl", main),
        ("a.pl", "n(3)."),
        ("b.prolog", "n(1)."),
        ("c.pl", "c(2)."),
    ]);
    assert_eq!(answers(&folder.load(), "n(X) ; c(X)"), "X = 1; X = 3; X = 4; X = 2");
    let checked = load(&folder.1, Purpose::Check);
    assert_eq!((answers(&checked, "c(X)"), said(&checked)), ("X = 2".into(), String::new()));
}

#[test]
fn a_consult_during_a_run_replaces_clauses_and_runs_directives_in_their_place() {
    let level = ":- retractall(at(_)).\n:- dynamic at/1.\nat(cave).\nroom(2).\nnew(1).\nnew(2).\n:- at(X), write(X).\n:- initialization(write(end)).\n:- write(-).";
    let folder = Folder::with(&[("main.pl", "room(1).\n"), ("level.pl", level)]);
    let loaded = folder.load();
    let goal = "assertz(at(home)), consult(level), consult(level), room(R), at(A)";
    assert_eq!(answers(&loaded, goal), "R = 2, A = cavecave-endcave-end");
    assert_eq!(answers(&loaded, "[level], new(N)"), "N = 1; N = 2cave-end");
    assert_eq!(answers(&loaded, "room(R)"), "R = 1");
    assert_eq!(answers(&loaded, "consult(gone)"), "existence_error(source_sink, gone)");
}

#[test]
fn what_is_written_can_be_consulted_and_never_reaches_the_disk() {
    let folder = Folder::with(&[("main.pl", ":- dynamic score/1.\n"), ("log.txt", "a\n")]);
    let goal = "assertz(score(3)), tell(saved), listing(score/1), told, retractall(score(_)), [saved], score(N), \
                append('log.txt'), write(b), told, read_file_to_string('log.txt', S, [])";
    assert_eq!(answers(&folder.load(), goal), "N = 3, S = \"a\\nb\"");
    assert_eq!(fs::read_dir(folder.0.path().join("work")).unwrap().count(), 2);
    assert_eq!(fs::read(folder.0.path().join("work/log.txt")).unwrap(), b"a\n");
}

#[test]
fn a_refusal_names_the_flag_and_tells_nothing_of_the_file() {
    let main = ":- include('../notes.txt').\n:- ['../lib'].\n";
    let folder =
        Folder::with(&[("main.pl", main), ("../notes.txt", "two words"), ("../lib.pl", "h(1).")]);
    let loaded = folder.load();
    assert!(said(&loaded).contains("--allow-read") && !said(&loaded).contains("words"));
    assert_eq!(answers(&loaded, "h(X)"), "X = 1");
    let ask = |loaded: &Loaded, goal: &str, name: &str| {
        let path = folder.0.path().join(name);
        answers(loaded, &format!("catch({goal}, _, true)").replace('F', &format!("{path:?}")))
            .replace(name, "")
    };
    for goal in [
        "open(F, read, _)",
        "exists_file(F)",
        "size_file(F, _)",
        "consult(F)",
        "copy_file(F, a)",
        "delete_file(F)",
    ] {
        assert!(ask(&loaded, goal, "notes.txt").contains("--allow-read"), "{goal}");
        assert_eq!(ask(&loaded, goal, "notes.txt"), ask(&loaded, goal, "gone.txt"));
    }
    let allowed = load(
        &folder.1,
        Options { allow_read: vec![folder.0.path().into()], ..Purpose::Run.into() },
    );
    assert_eq!(ask(&allowed, "read_file_to_string(F, S, [])", "notes.txt"), "S = \"two words\"");
}

#[test]
fn a_missing_file_is_watched_under_each_extension_and_the_rest_loads() {
    let loaded =
        Folder::with(&[("main.pl", "a(1).\n:- [later].\na(2 .\na(3).\na(4)\na(5).\na(6).\n")])
            .load();
    let names: Vec<_> = loaded.paths.iter().map(|path| path.file_name().unwrap()).collect();
    assert_eq!(names, ["main.pl", "later", "later.pl", "later.prolog"]);
    assert_eq!(answers(&loaded, "a(X)"), "X = 1; X = 3; X = 6");
    assert!(said(&loaded).contains("line 6 is lost too"));
}

#[test]
fn texts_can_be_replaced_without_the_disk() {
    let loaded = Folder::with(&[("main.pl", ":- [part].\na(1).\n"), ("part.pl", "b(1).\n")]).load();
    let part = loaded.program.host.loaded[1].id;
    assert!(loaded.path_of(part).is_some_and(|path| path.ends_with("part.pl") && !path.exists()));
    assert_eq!(
        answers(&loaded.with_texts(&[(part, "b(2).".into())]), "a(X), b(Y)"),
        "X = 1, Y = 2"
    );
}

fn text(text: &str, options: impl Into<Options>) -> Loaded {
    load(&[Input::Text { name: "case.pl".into(), text: text.into() }], options)
}

#[test]
fn loading_obeys_the_limits_and_the_guard() {
    let settings = Settings { max_memory: 4 << 20, max_steps: 500, ..Settings::default() };
    let facts: String = (0..100_000).map(|n| format!("f({n}).\n")).collect();
    for (program, purpose, flag) in [
        (":- functor(T, f, 900000), nb_setval(k, T).", Purpose::Run, "--max-memory"),
        (":- if(functor(_, f, 900000)).\n:- endif.", Purpose::Check, "--max-memory"),
        (":- if((between(1, 900, _), fail)).\n:- endif.", Purpose::Check, "--max-steps"),
        (":- if(exists_file('/a')).\n:- endif.", Purpose::Check, "--allow-read"),
        (&facts, Purpose::Check, "--max-memory"),
        (&format!("f([{}0]).", "0,".repeat(100_000)), Purpose::Run, "--max-memory"),
    ] {
        let said = said(&text(program, Options { settings, ..purpose.into() }));
        assert!(said.contains(flag) && said.lines().count() == 1, "{said}");
    }
}

#[test]
fn a_condition_that_raises_is_silent_whatever_it_throws() {
    let loaded = text(":- if(throw('--max-steps')).\n:- endif.", Purpose::Check);
    assert_eq!(said(&loaded), "");
}

#[test]
fn a_comment_sets_the_mode() {
    let mode = |program| text(program, Purpose::Check).mode;
    assert_eq!(mode("a. % tsld: types lenient\n"), Some(Mode::Lenient));
    assert_eq!(mode("a('\n% tsld: types lenient\n')."), None);
    assert!(said(&text("% tsld: types lax\n", Purpose::Check)).contains("strict, lenient or off"));
}

#[test]
fn an_import_list_renames_and_hides_nothing() {
    let program = ":- use_module(library(lists), [append/3 as join]).\n:- use_module(library(rare), [odd/1]).\n";
    let loaded = text(program, Purpose::Run);
    assert_eq!(answers(&loaded, "join([a], [b], L)"), "L = [a,b]");
    assert!(
        answers(&loaded, "odd(1)").contains("unsupported")
            && said(&loaded).contains("library(rare)")
    );
}

#[test]
fn declarations_change_how_goals_run() {
    let program = ":- arithmetic_function(twice/1).\ntwice(X, Y) :- Y is 2 * X.\n\
                   f(Y) :- Y is twice(twice(1) + 1), twice(Y) > 11.\n\
                   :- set_prolog_flag(unknown, fail).\nrest(R) --> [a|R].\n";
    let goal = "f(Y), \\+ nowhere, phrase(rest(R), [a, b])";
    assert_eq!(answers(&text(program, Purpose::Run), goal), "Y = 6, R = [b]");
}

#[test]
fn what_reads_as_no_clause_has_a_cure_too() {
    for (slip, wanted) in [
        ("a(X) : b(X), c.", "a(X) :- b(X), c."),
        ("a(X) ;- b(X).", "a(X) :- b(X)."),
        ("a(1),\na(2),\na(3).", "a(1).\na(2).\na(3)."),
        ("a(1);\nb :- c.", "a(1).\nb :- c."),
        (
            ":- module(m, []).\na(X) :- X #= 1.",
            ":- module(m, []).\n:- use_module(library(clpfd)).\na(X) :- X #= 1.",
        ),
    ] {
        let loaded = text(slip, Purpose::Check);
        let mut edited = slip.to_string();
        for edit in loaded.reports[0].proposals[0].edits.iter().rev() {
            edited.replace_range(edit.span.range(), &edit.text);
        }
        assert_eq!(edited, wanted);
    }
}

#[test]
fn test_files_load_when_they_are_asked_for() {
    let tests = ":- begin_tests(a).\ntest(one) :- a(1).\n:- end_tests(a).\n";
    let folder = Folder::with(&[("a.pl", ":- load_test_files([]).\na(1).\n"), ("a.plt", tests)]);
    assert_eq!(folder.load().units.len(), 1);
}

#[test]
fn a_table_reads_the_same_with_any_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let folder =
            Folder::with(&[("a.pl", ""), ("t.csv", &format!("a,1{end}\"b,\"\"c\",\"2\"{end}"))]);
        assert_eq!(
            answers(&folder.load(), "csv_read_file('t.csv', R)"),
            "R = [row(a,1),row('b,\"c',2)]"
        );
    }
}

#[test]
fn a_query_in_the_file_is_obeyed_if_it_declares_or_loads_what_is_there() {
    let main = "?- op(700, xfx, likes).\n?- [part].\n?- consult(gone).\nann likes bob.\n";
    let loaded = Folder::with(&[("main.pl", main), ("part.pl", "b(1).")]).load();
    assert_eq!(answers(&loaded, "ann likes X, b(Y)"), "X = bob, Y = 1");
    assert_eq!((said(&loaded), &*loaded.offers[0].goal), (String::new(), "consult(gone)"));
}
