//! What `tsld test` reports besides passing and failing: tests that cannot run, JUnit and coverage.

use std::fs;

use crate::common::Folder;

fn unit(program: &str, tests: &str) -> Folder {
    Folder::with(format!("{program}\n:- begin_tests(u).\n{tests}\n:- end_tests(u).\n"))
}

/// Checks that each test's name starts with its result: `pass`, `fail`, `skip` or `cannot`.
fn assert_named_results(folder: &Folder) -> serde_json::Value {
    let json = folder.json(&["test", "case.pl", "--max-steps", "3000"]);
    let tests = json["tests"].as_array().unwrap();
    assert!(!tests.is_empty(), "{json:#}");
    for test in tests {
        let result = &test["result"].as_str().unwrap()[..4];
        let word = if test["cannot_run"].is_string() { "cannot" } else { result };
        assert!(test["name"].as_str().unwrap().starts_with(word), "{test:#}");
        assert!(word != "cannot" || result == "fail", "{test:#}");
    }
    json
}

#[test]
fn a_test_that_needs_what_tsld_lacks_cannot_run_and_has_no_suspect() {
    let program = "doubles(X, X*2).\nspawn :- thread_create(true, _, []).
        down(0).\ndown(N) :- N > 0, M is N - 1, down(M).";
    let tests = "test(cannot_negated) :- \\+ doubles(Y, Y).
        test(cannot_cyclic) :- doubles(Y, Y).
        test(cannot_retract, fail) :- assertz(same(X, f(X))), retract(same(Y, Y)).
        test(cannot_argument, fail) :- arg(_, g(f(X)), X).
        test(cannot_catch, throws(_)) :- catch(throw(A-f(A)), X-X, true).
        test(cannot_quotation, fail) :- a = {|string||a|}.
        test(cannot_body, throws(_)) :- spawn.
        test(cannot_setup, setup(spawn)) :- true.
        test(cannot_check, true(spawn)) :- true.
        test(cannot_condition, condition(spawn)) :- true.
        test(cannot_forall, forall(doubles(Y, Y))) :- fail.
        test(cannot_captured) :- with_output_to(atom(_), spawn).
        test(cannot_large) :- down(1000000).
        test(cannot_sleep, timeout(0.1)) :- sleep(1).
        test(skip_fixme, fixme(threads)) :- spawn.
        test(pass_prints) :- write(seen).
        test(pass_differs, occurs_check(true)) :- X \\= f(X).
        test(pass_differs_only_then, fail) :- X \\= f(X).";
    let json = assert_named_results(&unit(program, tests));
    assert_eq!([&json["cannot_run"], &json["failed"]], [14, 14]);
    assert_eq!(json["suspects"], serde_json::json!([]));
    assert_eq!(json["tests"][15]["output"], "seen");
}

#[test]
fn so_does_one_whose_failed_assertion_has_a_hook() {
    let program = ":- multifile prolog:assertion_failed/2.\nprolog:assertion_failed(_, _).";
    let tests = "test(cannot_hook) :- assertion(fail).\ntest(pass_holds) :- assertion(true).";
    assert_eq!(assert_named_results(&unit(program, tests))["cannot_run"], 1);
}

#[test]
fn so_does_one_that_depends_on_what_such_a_test_would_have_left() {
    let program = ":- dynamic stock/1, other/1.
        fill :- thread_create(true, _, []), assertz(stock(1)).\nempty :- \\+ stock(_).";
    let tests = "test(cannot_fill) :- fill.
        test(cannot_find) :- stock(1).
        test(cannot_miss) :- empty.
        test(fail_unrelated) :- other(1).
        test(pass_reset, setup(retractall(user:stock(_)))) :- empty.
        test(pass_known_again) :- empty.
        test(cannot_but_cleans_up, cleanup(retractall(user:stock(_)))) :- fill.
        test(pass_clean) :- empty.";
    assert_named_results(&unit(program, tests));
}

#[test]
fn and_one_that_depends_on_what_was_not_loaded() {
    let program = ":- use_module(library(http/http_session)).\n:- dynamic port/1, cyclic/0.
        :- X = f(X) -> assertz(cyclic) ; true.
        :- thread_create(true, _, []), assertz(port(80)).
        reads(a).\nreads(b) :- some operator.";
    let tests = "test(cannot_unknown, throws(_)) :- http_session_data(_).
        test(cannot_condition, condition(http_in_session(_))) :- true.
        test(cannot_unread, fail) :- reads(b).
        test(cannot_cycle_in_directive, fail) :- cyclic.
        test(cannot_directive, fail) :- port(_).
        test(pass_unrelated) :- true.";
    assert_named_results(&unit(program, tests));
}

#[test]
fn a_loop_is_a_failure_unless_the_test_waits_for_a_limit() {
    let tests =
        "test(fail_loop) :- up(1).\ntest(cannot_overflow, error(resource_error(_))) :- up(1).";
    assert_named_results(&unit("up(X) :- up(X), true.", tests));
}

#[test]
fn a_search_that_shows_neither_a_loop_nor_progress_fails() {
    let program = "rev([], []).\nrev([H|T], R) :- append(S, [H], R), rev(T, S).";
    assert_named_results(&unit(program, "test(fail_all, all(R == [[2,1]])) :- rev([1,2], R)."));
}

#[test]
fn the_library_gives_the_reason_too() {
    let text = ":- begin_tests(u).\ntest(a, fail) :- X = f(X).\n:- end_tests(u).";
    let mut settings = tsld::Settings::default();
    settings.mode = tsld::Mode::Lenient;
    let ran = tsld::Program::from_text("u.pl", text).unwrap().test(settings).unwrap();
    assert_eq!(ran.tests[0].outcome, tsld::TestOutcome::Failed);
    assert!(ran.tests[0].cannot_run.as_ref().is_some_and(|why| why.contains("cyclic term")));
}

#[test]
fn cannot_run_is_an_error_unless_another_test_fails() {
    let unsupported = "test(a) :- thread_create(true, _, []).";
    let alone = unit("", unsupported);
    let text = alone.run(&["test", "case.pl"]);
    assert!(text.out.contains("CANNOT RUN u:a: thread_create/3"), "{}", text.out);
    assert!(text.out.contains("0 failed, 0 skipped, 1 cannot run"), "{}", text.out);
    let junit = alone.run(&["test", "case.pl", "--format", "junit"]);
    assert!(junit.out.contains("<error") && !junit.out.contains("<failure"), "{}", junit.out);
    let with_failure = unit("", &format!("{unsupported}\ntest(b) :- fail."));
    assert_eq!([text.code, junit.code, with_failure.run(&["test", "case.pl"]).code], [2, 2, 1]);
}

#[test]
fn junit_has_times_distinct_names_and_only_characters_of_xml() {
    let tests = "test(a) :- true.\ntest(a) :- put_code(0xFFFE), put_code(0xFFFF), fail.";
    let xml = unit("", tests).run(&["test", "case.pl", "--format", "junit"]).out;
    assert!(xml.contains(r#"name="a""#) && xml.contains(r#"name="a (line 4)""#), "{xml}");
    assert!(xml.contains("\u{fffd}\u{fffd}") && !xml.contains(['\u{fffe}', '\u{ffff}']), "{xml}");
    assert_eq!(xml.matches(" time=").count(), 4, "{xml}");
}

#[test]
fn coverage_counts_the_clauses_of_the_program() {
    let program = "sign(0, zero) :- !.\nsign(N, plus) :- N > 0.\nsign(_, minus).\nspare.";
    let tests = "helper.\ntest(a) :- sign(0, zero).\ntest(b) :- sign(1, plus), sign(0, zero).";
    let folder = unit(program, tests);
    let text = folder.run(&["test", "case.pl", "--coverage", "--lcov", "lcov.info"]).out;
    assert!(
        text.contains("sign/2: line 3") && text.contains("spare/0: all, from line 4"),
        "{text}"
    );
    assert!(text.ends_with("coverage: 2 of 4 clauses used (50%)\n"), "{text}");
    let lcov = fs::read_to_string(folder.0.path().join("lcov.info")).unwrap();
    assert!(
        lcov.ends_with("DA:1,2\nDA:2,1\nDA:3,0\nDA:4,0\nLF:4\nLH:2\nend_of_record\n"),
        "{lcov}"
    );
    assert_eq!(folder.json(&["test", "case.pl", "--coverage"])["coverage"]["used"], 2);
    assert_eq!(folder.run(&["test", "case.pl", "--lcov", "case.pl"]).code, 2);
}
