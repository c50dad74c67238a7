//! What `check` finds in small programs, and what it leaves alone.

use std::fs::read_to_string;
use std::path::Path;

use super::{Checked, Finding, check, finding_tree};
use crate::engine::Settings;
use crate::load::{Input, Loaded, Purpose, load};
use crate::report::edited_texts;
use crate::tree::Leaf;
use crate::types::Mode;

pub(super) const LEN: &str = "len([], 0).\nlen([_|T], N) :- len(T, M), N is M + 1.\n";

/// Small programs are decided within a budget that keeps these tests quick.
fn settings(mode: Mode) -> Settings {
    Settings { mode, max_steps: 10_000, ..Settings::default() }
}

fn loaded(text: &str) -> Loaded {
    load(&[Input::Text { name: "test.pl".into(), text: text.into() }], Purpose::Check)
}

/// What `check` finds, with no fix tried.
fn checked_under(text: &str, settings: Settings) -> (Loaded, Checked) {
    let loaded = loaded(text);
    let checked = super::findings(&loaded, settings, &super::misread_text(&loaded));
    (loaded, checked)
}

fn checked(text: &str, mode: Mode) -> (Loaded, Checked) {
    checked_under(text, settings(mode))
}

/// Each finding as `kind line`, then each undecided clause.
pub(super) fn found_in(mode: Mode, text: &str) -> String {
    let (Loaded { program, .. }, Checked { findings, undecided }) = checked(text, mode);
    let line = |span: Option<_>| span.map_or(0, |span| program.sources.line(span));
    let findings = findings.iter().map(|finding| {
        let cause = finding.cause.map(|id| format!(" from {}", line(program.clause(id).span)));
        format!(
            "{} {}{}",
            finding.report.kind,
            line(finding.report.span()),
            cause.unwrap_or_default()
        )
    });
    let undecided =
        undecided.iter().map(|&id| format!("undecided {}", line(program.clause(id).span)));
    findings.chain(undecided).collect::<Vec<_>>().join(", ")
}

pub(super) fn found(text: &str) -> String {
    found_in(Mode::Strict, text)
}

pub(super) fn help(text: &str) -> String {
    check(&loaded(text), settings(Mode::Strict)).findings[0].report.help_texts().join("; ")
}

#[test]
fn a_type_error_is_placed_at_the_offending_goal() {
    assert_eq!(found("p(1).\nq(X) :-\n  p(X),\n  p(a)."), "type_error 4");
    assert_eq!(found("p(1).\nvia(X) :- p(X).\nq :-\n  via(a)."), "type_error 4");
    assert_eq!(found("p(1).\nq :- \\+ (true,\n  p(a))."), "type_error 3");
    assert_eq!(found("p([1, a])."), "type_error 1");
    assert_eq!(found_in(Mode::Lenient, "p([1, a])."), "");
    assert_eq!(found_in(Mode::Off, "p(1).\nq :- p(a)."), "mismatched_argument 2");
}

#[test]
fn blame_is_proven_on_endless_trees() {
    for mode in [Mode::Strict, Mode::Lenient] {
        let after_len = |text| found_in(mode, &format!("{LEN}{text}"));
        assert_eq!(after_len("name(ann).\nbad(L) :- len(L, N), name(N)."), "type_error 4");
        assert_eq!(after_len("bad(L) :- len(L, N), N = 1.0."), "type_error 3");
        assert_eq!(after_len("bad(L, R) :- len(L, N), append(N, L, R)."), "type_error 3");
        assert_eq!(after_len("bad(L) :- len(L, N), N > one."), "type_error 3");
        assert_eq!(
            after_len("bad(A, B) :- len(A, M), len(B, N), S is M + N, S = none."),
            "type_error 3"
        );
        assert_eq!(after_len("size(700).\ngood(L) :- len(L, N), size(N)."), "");
    }
    assert_eq!(
        found(&format!("{LEN}name(ann).\nbad(L) :- len(L, N), \\+ name(N).")),
        "type_error 4"
    );
}

#[test]
fn a_witness_beyond_the_search_is_never_taken_for_blame() {
    // Only from 5,000 up does `X = N` fail and leave X unbound.
    let late = "bad(L) :- len(L, N), M is N // 5000, f(M, X) = f(0, 1), X = a.";
    assert_eq!(found(&format!("{LEN}{late}")), "undecided 3");
}

#[test]
fn a_loop_is_no_error() {
    assert_eq!(found("loop(X) :- loop(X)."), "");
    assert_eq!(found("count(N) :- M is N + 1, write(M), count(M)."), "");
    assert_eq!(found("p(1).\nloop :- p(a), loop."), "type_error 2");
    assert!(
        !found("show(menu).\nshow(item(_)).\nloop :- show(menu), loop.").contains("type_error")
    );
}

#[test]
fn a_recursion_that_cannot_reach_its_base_case_is_blamed() {
    assert_eq!(found("down(0).\ndown(N) :-\n  N > 0,\n  down(N - 1)."), "type_error 4");
}

#[test]
fn long_and_doubling_chains_are_decided() {
    let chain = |last: &str, step: &str| {
        let steps =
            (1..70).map(|n| format!("p{n}(X) :- {}.\n", step.replace('#', &(n - 1).to_string())));
        format!("{last}\n{}", steps.collect::<String>())
    };
    assert_eq!(found(&chain("p0(_).", "p#(X), p#(X)")), "");
    assert_eq!(found(&chain("p0(1).", "p#(Y), X is Y + 1")), "");
    let blamed = found(&chain("p0(X) :- X is a.", "p#(X)"));
    assert_eq!(blamed.matches("from 1").count(), 69, "{blamed}");
}

#[test]
fn a_large_predicate_is_judged_by_all_its_facts() {
    let facts: String = (0..3000).map(|n| format!("f(k{n}, {n}). ")).collect();
    assert_eq!(
        found(&format!("{facts}\np :- f(_, a).\nq :- f(K, _), K > 0.")),
        "type_error 2, type_error 3"
    );
    assert_eq!(found(&format!("{facts} f(last, a).\np :- f(_, V), V = b.")), "");
}

#[test]
fn callers_are_reported_under_their_cause() {
    let text = "top :- mid(1).\nmid(X) :- low(X).\nlow(X) :- X > a.";
    assert_eq!(found(text), "type_error 1 from 3, type_error 2 from 3, type_error 3");
    let labels = &checked(text, Mode::Strict).1.findings[2].report.secondary;
    assert!(labels.iter().any(|label| label.text.contains("call from top/0")), "{labels:?}");
    assert_eq!(found("p([1, a]).\nq :- p(_)."), "type_error 1, type_error 2 from 1");
}

#[test]
fn predicates_that_change_are_passed() {
    assert_eq!(
        found("n(none).\nset :- assertz(n(1)).\np :- n(X), X > 0, seen(X), retract(seen(_))."),
        "not_dynamic 2"
    );
    assert_eq!(found(":- dynamic p/1.\np(X) :- X is a."), "type_error 2");
    assert_eq!(
        found(":- use_module(library(other), [last/2]).\np :- last(1, 2)."),
        "unreadable_file 1"
    );
    assert_eq!(found("other:hook(1).\np :- hook(a)."), "unknown_predicate 2");
}

#[test]
fn an_endless_loop_may_read_a_list_of_options() {
    for goal in ["option(a(_), [], 1)", "merge_options([a(1)], [b(1)], _)"] {
        let findings = found(&format!("serve :- {goal}, serve."));
        assert!(!findings.contains("type_error"), "{goal}: {findings}");
    }
}

#[test]
fn a_lost_clause_raises_no_false_alarm() {
    assert_eq!(found("p(1).\np(a b).\nq :- p(a).\nr :- 1 = a."), "syntax_error 2, type_error 4");
    assert_eq!(
        found("p(1)\nother(2).\nq :- p(1), other(2), none."),
        "syntax_error 1, unknown_predicate 3"
    );
    assert_eq!(found(":- dynamic a/1 b/1.\nq :- a(1), b(1)."), "syntax_error 1");
    assert_eq!(found(":- include(nowhere).\nq :- there."), "unreadable_file 1");
    assert_eq!(found(":- type t ---> a ; f(t.\np([a, f(a)])."), "unchecked 0, syntax_error 1");
}

#[test]
fn a_comment_silences_one_clause() {
    assert_eq!(found("% tsld: ignore\np(X) :- 1 = a.\nq(X)."), "singleton 3");
    assert_eq!(found("p(X). % tsld: ignore\nq(X)."), "singleton 2");
    assert_eq!(found("p(X) :- % tsld: ignore singleton\n  1 = a."), "type_error 2");
    assert_eq!(found("p(X) :- 1 = a. /* tsld: ignore type_error, singleton */\nq :- p(1)."), "");
    assert_eq!(found("p(X, '% tsld: ignore')."), "singleton 1");
    assert_eq!(found("p(X).\n:- style_check(-singleton).\nq(X)."), "singleton 1");
}

#[test]
fn every_finding_has_a_tree() {
    let text =
        format!("{LEN}'odd one'(L, X) :- len(L, N), N = a.\n:- dynamic (-)/0.\n(-) :- 1 = a.");
    let (loaded, Checked { findings, .. }) = checked(&text, Mode::Strict);
    let ends = findings.iter().map(|finding| {
        let (run, node) = finding_tree(&loaded, Settings::default(), finding).unwrap();
        (run.tree().node(node).depth(), run.tree().node(node).leaf())
    });
    assert_eq!(
        ends.collect::<Vec<_>>(),
        [(1, None), (3, Some(Leaf::Wrong)), (2, Some(Leaf::Wrong))]
    );
}

/// The name and the findings of each Prolog file in a folder of the project that has any.
fn flagged(folder: &str, mode: Mode) -> Vec<(String, Vec<Finding>)> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|extension| extension == "pl"));
    let flagged = programs.filter_map(|path| {
        let Checked { findings, undecided } = checked_under(
            &read_to_string(&path).unwrap(),
            Settings { mode, ..Settings::default() },
        )
        .1;
        assert_eq!(undecided, [], "{path:?}");
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        (!findings.is_empty()).then_some((name, findings))
    });
    flagged.collect()
}

#[test]
fn only_the_examples_with_planted_bugs_have_findings() {
    let names = flagged("examples", Mode::Strict).into_iter().map(|(name, _)| name);
    assert_eq!(names.filter(|name| !name.starts_with("bug_")).collect::<Vec<_>>(), ["paper2.pl"]);
}

#[test]
fn working_programs_are_faulted_only_by_strict_mode_for_mixing_types() {
    assert_eq!(flagged("tests/programs", Mode::Lenient), []);
    for (name, findings) in flagged("tests/programs", Mode::Strict) {
        for Finding { report, .. } in findings {
            assert!(report.help_texts().concat().contains("--types lenient"), "{name}: {report:?}");
        }
    }
}

#[test]
fn every_type_error_is_explained_in_full() {
    let text: String = (0..400).map(|n| format!("p{n}(X) :- X is a.\n")).collect();
    let findings = checked(&text, Mode::Strict).1.findings;
    assert_eq!(findings[399].report.message, findings[0].report.message);
}

#[test]
fn grammar_rules_are_spoken_of_as_they_were_written() {
    for (text, part) in [
        ("s --> [a, 1].", "these terminals"),
        ("n(a) --> [].\ns --> n(1).", "s//0"),
        ("n(a) --> [].\ns --> n(a, b).", "no nonterminal n//2"),
        ("a --> [].\nb --> [].\na --> [x].", "discontiguous a//0"),
    ] {
        let report = format!("{:?}", checked(text, Mode::Strict).1.findings[0].report);
        assert!(report.contains(part) && !report.contains("`=`"), "{report}");
    }
}

/// The program once the first fix that `check` offers is made.
pub(super) fn fixed(text: &str) -> String {
    let loaded = loaded(text);
    let checked = check(&loaded, settings(Mode::Strict));
    let fix = checked.findings.iter().find_map(|finding| finding.report.fixes.first());
    let edits = &fix.unwrap_or_else(|| panic!("no fix for {text}")).edits;
    edited_texts(&loaded.program.sources, edits).unwrap().remove(0).1.trim_end().into()
}

#[test]
fn the_result_of_a_search_may_be_its_template_too() {
    for search in ["findall", "bagof", "setof"] {
        assert_eq!(found(&format!("p(N) :- {search}(S, member(S, [1, 2]), S), length(S, N).")), "");
    }
    assert_eq!(found("q(a).\np(N) :- aggregate_all(count, q(N), N), N > 0."), "");
}

#[test]
fn tables_constraints_and_coroutines_raise_no_false_alarm() {
    let import = ":- use_module(library(clpfd)).\n";
    for text in [
        ":- table p/2.\ne(a, b).\np(X, Y) :- p(X, Z), e(Z, Y).\np(X, Y) :- e(X, Y).",
        "p(Y) :- freeze(X, Y is X + 1), when(ground(Y), Y > 0), X = 1.",
        "p(X, Y) :- Y #= Z + 1, E = X * 2, Z #= E, [X, Y] ins 0..9, label([X, Y]).",
    ] {
        assert_eq!(found(&format!("{import}{text}")), "", "{text}");
    }
    assert_eq!(found(&format!("{import}q(a).\np(X) :- X #> 0, q(X).")), "type_error 3");
    assert!(fixed("p(L) :- all_different(L).").starts_with(import));
}

#[test]
fn an_error_says_whether_only_strict_mode_has_it() {
    let findings = checked("p([1, a]).\nq(X) :- X is a.", Mode::Strict).1.findings;
    assert_eq!(findings.iter().map(|it| it.only_strict).collect::<Vec<_>>(), [true, false]);
}
