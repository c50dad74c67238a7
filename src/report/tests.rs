use super::*;
use crate::term::Place;

/// A file, and a way to the span of the first occurrence of a text in it.
fn file(text: &'static str) -> (Sources, impl Fn(&str) -> Span) {
    let mut sources = Sources::default();
    let file = sources.add("a.pl", text.into(), Place::Program);
    (sources, move |part: &str| {
        let start = text.find(part).unwrap() as u32;
        Span { file, start, end: start + part.len() as u32 }
    })
}

#[test]
fn a_fix_is_drawn_as_the_lines_that_it_changes() {
    let (sources, at) = file("a.\np(N) :-\n\tM = N - 1,\n\tp(M).");
    let fix =
        Fix::new("mend it", [Edit::replace(at("="), "is"), Edit::after(at(":-"), "\n\tN > 0,")]);
    let fix = Fix { evidence: "it works".into(), ..fix };
    let diff = "fix: mend it\n --> a.pl:3\n3 -     M = N - 1,\n3 +     N > 0,\n4 +     M is N - 1,";
    let wanted = format!("possible {diff}\n  = low confidence: it works");
    assert_eq!(fix.render(&sources, false, 80), wanted);
    let fix = Fix { confidence: super::Confidence::High, ..fix };
    assert_eq!(fix.render(&sources, false, 80), format!("{diff}\n  = high confidence: it works"));
}

#[test]
fn edits_that_touch_become_one_and_those_that_overlap_are_refused() {
    let (sources, at) = file("p :- q.");
    let fix = Fix::new("", [Edit::replace(at("q"), "r"), Edit::before(at("q"), "\\+ ")]);
    assert_eq!(fix.edits, [Edit::replace(at("q"), "\\+ r")]);
    assert_eq!(edited_texts(&sources, &[Edit::delete(at(":- q")), Edit::delete(at("q."))]), None);
}

#[test]
fn a_long_line_is_cut_down_to_its_change() {
    let (sources, at) = file(format!("p([{}x{}]).", "a,".repeat(500), ",b".repeat(500)).leak());
    let text = Fix::new("", [Edit::replace(at("x"), "y")]).render(&sources, false, 80);
    assert!(text.len() < 400 && text.contains("a,x,b") && text.contains("a,y,b"), "{text}");
}

#[test]
fn controls_in_an_excerpt_are_shown_and_labels_stay_in_place() {
    let (sources, at) = file("p('\u{9b}\x1b', X).");
    let report = Report::new(Severity::Note, ReportKind::Singleton, "claim").at(at("X"), "");
    let text = report.render(&sources, false, 80);
    assert!(text.ends_with("1 | p('\\x9B\\\\x1B\\', X).\n  |                 ^"), "{text}");
}

#[test]
fn a_fix_takes_the_place_of_a_guess() {
    let mut report = Report::new(Severity::Error, ReportKind::Singleton, "claim").help("sure");
    report.add_guess("try this");
    report.accept(Vec::new());
    assert_eq!(report.help_texts(), ["sure", "a guess: try this"]);
    report.accept(vec![Fix::new("do that", [Edit::delete(file("a.").1("a"))])]);
    assert_eq!(report.help_texts(), ["do that", "sure"]);
    assert_eq!(report.other_help().collect::<Vec<_>>(), ["sure"]);
}

#[test]
fn advice_that_is_worded_like_a_guess_stays() {
    let mut report =
        Report::new(Severity::Error, ReportKind::Singleton, "claim").help("a guess: sure");
    report.accept(vec![Fix::new("do that", [Edit::delete(file("a.").1("a"))])]);
    assert_eq!(report.help_texts(), ["a guess: sure"]);
}
