//! Lessons: what a teacher marks and saves comes back when the file is opened.

use std::fs;
use std::path::Path;

use super::{EXAMPLE_1, User, debugging, launch};
use crate::lesson::{LESSONS, OpenLesson};
use crate::load::Input;
use crate::tui::Launch;
use crate::tui::viewer::Breakpoint;

fn opening(path: &Path) -> User {
    let lesson = OpenLesson::read(path).unwrap_or_else(|error| panic!("{}", error.report.message));
    User::new(Launch { lesson: Some(lesson), ..launch(Vec::new(), "") })
}

impl User {
    fn mark(&mut self, caption: &str) -> &mut User {
        self.write(".mark").press("Enter").write(caption).press("Enter")
    }

    fn save_lesson(&mut self, path: &Path) -> &mut User {
        self.write(".lesson").press("Enter");
        self.write(path.to_str().unwrap()).press("Enter").sees("Wrote a lesson")
    }

    /// The panes, without the caption's frame, the status and the command bar.
    fn panes(&self) -> String {
        let screen = self.screen();
        let is_frame = |line: &&str| line.starts_with("┌ Mark") || line.starts_with("┌ a:");
        screen.lines().skip(2).take(19).filter(|it| !is_frame(it)).collect::<Vec<_>>().join("\n")
    }
}

#[test]
fn marks_come_back_with_their_queries_views_folds_and_breakpoints() {
    let (folder, mut screens) = (tempfile::tempdir().unwrap(), Vec::new());
    let (path, mut user) = (folder.path().join("a.tsld"), debugging(EXAMPLE_1, "r(X)"));
    screens.push(user.press("n n").mark("The first <choice>").panes());
    screens.push(user.press("c Home Down Down Left").mark("Folded").panes());
    screens.push(user.ask("p(7), p(a)").press("Up Enter Down").mark("Doomed").panes());
    screens.push(user.press("t").ask("r(X)").press("V").mark("Calls, lenient").panes());
    user.app.breakpoints.push(Breakpoint::IllTyped);
    user.press("q").sees("The marks are not saved").save_lesson(&path);

    let mut student = opening(&path);
    assert_eq!(student.app.breakpoints, user.app.breakpoints);
    for (nth, screen) in (1..).zip(&screens) {
        assert_eq!(&student.sees(&format!("a: {nth} of 4")).panes(), screen, "mark {nth}");
        student.press("m");
    }
    student
        .sees("last mark")
        .sees("lenient")
        .press("M M M")
        .sees("The first <choice>")
        .sees("strict");
}

#[test]
fn a_lesson_holds_imported_files_typed_input_and_what_earlier_queries_asserted() {
    let folder = tempfile::tempdir().unwrap();
    let [main, util, path] = ["main.pl", "lib/util.pl", "a.tsld"].map(|it| folder.path().join(it));
    fs::create_dir(util.parent().unwrap()).unwrap();
    fs::write(&main, ":- use_module(lib/util).\n:- dynamic seen/1.\n").unwrap();
    fs::write(&util, ":- module(util, [ask/1]).\nask(X) :- read(X).\n").unwrap();
    let mut user = User::new(launch(vec![Input::File(main.clone())], "ask(X), assertz(seen(X))"));
    user.press("a").write("hello").press("Enter").ask("seen(Y)").sees("Y = hello");
    user.mark("It was typed").save_lesson(&path);
    fs::remove_file(main).and(fs::remove_dir_all(util.parent().unwrap())).unwrap();
    opening(&path).sees("It was typed").sees("Y = hello");
}

#[test]
fn a_lesson_opens_no_folder_to_its_program() {
    let folder = tempfile::tempdir().unwrap();
    let (path, secret) = (folder.path().join("a.tsld"), folder.path().join("secret.txt"));
    fs::write(&secret, "hunter2").unwrap();
    let text = format!(
        "version = 1\nfile = [{{name = 'a.pl', text = ''}}, {{name = 'b.pl', text = ''}}]\n[[query]]\n\
         goal = '''read_file_to_string({secret:?}, S, [])'''\ntypes = 'off'\n"
    );
    fs::write(&path, text).unwrap();
    opening(&path).press("c").sees("Stopped").misses("hunter2");
}

#[test]
fn the_gallery_lessons_go_through_all_their_marks() {
    for lesson in LESSONS {
        let (mut user, marks) =
            (opening(Path::new(lesson.name)), lesson.open().ok().unwrap().lesson.marks);
        for nth in 1..=marks.len() {
            user.sees(&format!("{nth} of {}", marks.len()))
                .misses("no longer in the tree")
                .press("m");
        }
    }
    User::new(launch(Vec::new(), "")).press("End Enter").sees("A wrong answer, hunted down: 1 of");
}
