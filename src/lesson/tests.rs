use std::path::Path;

use super::{LESSONS, OpenLesson, StepPath};
use crate::analysis::run::{RunSpec, UNLIMITED};
use crate::engine::Settings;
use crate::load::{Input, Purpose, load};
use crate::tree::{NodeId, Run};

fn recorded(text: &str, query: &str) -> Run {
    let program =
        load(&[Input::Text { name: "a.pl".into(), text: text.into() }], Purpose::Run).program;
    RunSpec::new(query, Settings::default()).record(&program, &UNLIMITED).unwrap()
}

#[test]
fn every_step_outside_the_library_is_found_again_by_its_path() {
    let text = "p(1).\np(2).\nq(X) :- member(X, [3,1,2]), \\+ p(X), !.\nq(0).\n";
    let query = "maplist(p, [A]), (q(X) ; between(1, 2, X)), member(A, [2])";
    let mut whole = recorded(text, query);
    UNLIMITED.record(&mut whole, u64::MAX, usize::MAX);
    let steps = (0..=whole.tree().last().0).map(NodeId);
    let steps: Vec<_> = steps.filter(|&it| !whole.tree().node(it).is_internal()).collect();
    assert!(steps.len() > 30);
    for step in steps {
        let written = String::from(StepPath::of(&whole, step));
        let path = StepPath::try_from(written.clone()).unwrap();
        assert_eq!(path.locate(&mut recorded(text, query)), Ok(step), "{written}");
    }
}

#[test]
fn a_path_does_not_depend_on_how_many_steps_the_library_takes() {
    let path = StepPath::try_from("2 r1 1".to_owned()).unwrap();
    let [short, long] = ["[1]", "[0,0,0,1]"].map(|list| {
        let mut run = recorded(&format!("p(1).\nq(X) :- last({list}, X), p(X).\n"), "q(X)");
        let step = path.locate(&mut run).unwrap();
        assert_eq!(run.answers(), [step]);
        step
    });
    assert!(short < long);
}

#[test]
fn each_built_in_lesson_has_its_marks_and_is_written_back_whole() {
    for built_in in LESSONS {
        let open = built_in.open().unwrap_or_else(|error| panic!("{}", error.report.message));
        let (inputs, options) = open.inputs(Purpose::Run.into());
        let (loaded, lesson) = (load(&inputs, options), &open.lesson);
        assert!(!loaded.has_errors() && lesson.marks.len() > 4);
        for mark in &lesson.marks {
            let mut run = lesson.record(mark.query, &loaded.program, Settings::default()).unwrap();
            for path in [&mark.step].into_iter().chain(&mark.selected).chain(&mark.unfolded) {
                assert!(path.locate(&mut run).is_ok(), "{}", mark.caption);
            }
        }
        let again = OpenLesson::parse(Path::new("a.tsld"), &lesson.to_text().unwrap());
        assert_eq!(again.ok().map(|it| it.lesson).as_ref(), Some(lesson));
    }
}

#[test]
fn a_damaged_lesson_gets_an_error_with_its_line() {
    let whole = "version = 1\n[[file]]\nname = 'a.pl'\ntext = 'p.'\n[[query]]\ngoal = 'p'\n\
                 types = 'off'\n[[mark]]\nquery = 1\nstep = '1'\n";
    assert!(OpenLesson::parse(Path::new("a.tsld"), whole).is_ok());
    for (old, new, line, says) in [
        ("version = 1", "version = 2", 1, "version 2"),
        ("'a.pl'", "'../a.pl'", 3, "relative path"),
        ("'a.pl'", "'/etc/a.pl'", 3, "relative path"),
        ("'p.'", "'p.", 4, "string"),
        ("'off'", "'loose'", 7, "strict"),
        ("'off'\n", "'off'\nafter = 1\n", 8, "earlier query"),
        ("query = 1", "query = 2", 9, "no query"),
        ("'1'", "'1 x'", 10, "path"),
        ("step =", "stop =", 10, "unknown field"),
    ] {
        let error = OpenLesson::parse(Path::new("a.tsld"), &whole.replace(old, new)).err().unwrap();
        assert!(error.report.message.contains(says), "{}", error.report.message);
        assert_eq!(error.sources.line(error.report.span().unwrap()), line, "{says}");
    }
}
