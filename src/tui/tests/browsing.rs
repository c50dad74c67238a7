//! Finding one's way in a large program: the picker, definitions, source search and filters.

use std::fs;

use tempfile::TempDir;

use super::*;

const FILES: [(&str, &str); 3] = [
    (
        "main.pl",
        ":- use_module(lib/shapes).\n:- use_module(lib/words, [greet//1 as hello]).\n\
         main(A) :-\n    area(1, A),\n    words:helper(_),\n    maplist(area, [1], _), other.\n\
         other :- write(done).\nsay --> hello(_).\n",
    ),
    (
        "lib/shapes.pl",
        ":- module(shapes, [area/2]).\nhelper(3).\narea(R, A) :-\n    helper(Pi),\n    A is Pi * R.\n",
    ),
    (
        "lib/words.pl",
        ":- module(words, [greet//1]).\n\n% A HELPER.\nhelper(hi).\ngreet(W) -->\n    { helper(W) }.\n",
    ),
];

fn project(query: &str) -> (TempDir, User) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    FILES.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let user = User::new(launch(vec![Input::File(folder.path().join("main.pl"))], query));
    (folder, user)
}

impl User {
    fn pick(&mut self, name: &str) -> &mut User {
        self.press("@").write(name).press("Enter")
    }

    /// Checks where the cursor of the Program pane is.
    #[track_caller]
    fn is_on(&mut self, name: &str, line: usize) -> &mut User {
        assert_eq!(self.app.focus, Pane::Program, "{}", self.screen());
        assert_eq!(self.app.panes.program.place().unwrap().1, line, "{}", self.screen());
        self.sees(&format!("Program {name} "))
    }
}

#[test]
fn the_picker_finds_predicates_and_files_and_names_a_module_only_for_namesakes() {
    let (_folder, mut user) = project("main(A)");
    user.press("@").sees(" area/2 ").sees("shapes:helper/1").sees("words:helper/1");
    user.write("wohel").misses("shapes:helper/1").press("Enter").is_on("words.pl", 4);
    user.pick("shapes.pl").is_on("shapes.pl", 1);
    user.press("@").write("qqq").sees("Nothing matches.").press("Enter").sees("Nothing matches.");
    assert_eq!(user.app.take_request(), None);
    user.press("Esc Backspace").is_on("words.pl", 4).press("Backspace");
    assert_eq!(user.app.focus, Pane::Derivation);
    user.press("Backspace").sees("no place to go back to");
}

#[test]
fn a_name_leads_to_the_definition_that_its_module_sees() {
    let (_folder, mut user) = project("main(A)");
    user.pick("main/1").press("j Enter").is_on("shapes.pl", 3).sees("area/2 is defined here.");
    user.press("j Enter").is_on("shapes.pl", 2);
    user.press("Backspace").is_on("shapes.pl", 4).press("Backspace").is_on("main.pl", 4);
    user.press("j Enter").is_on("words.pl", 4);
    user.press("j j Enter").is_on("words.pl", 4).sees("words:helper/1 is defined");
    user.pick("say").press("Enter").is_on("words.pl", 5);
    user.press("Home Enter").is_on("words.pl", 5);
    user.pick("main.pl").press("Enter").is_on("shapes.pl", 1);
}

#[test]
fn a_line_with_several_names_offers_them_and_one_with_none_says_why() {
    let (_folder, mut user) = project("main(A)");
    user.pick("other").press("Enter").sees("write/1 is built in.");
    user.press("k Enter").sees("Go to the definition of").sees("maplist/3").sees("other/0");
    user.write("area").press("Enter").is_on("shapes.pl", 3);
    user.pick("words.pl").press("j j Enter").sees("Nothing here names a predicate");
}

#[test]
fn the_palette_goes_to_the_definition_of_the_selected_call() {
    let (_folder, mut user) = project("main(A)");
    user.press("n n n .").write("definition").press("Enter").is_on("shapes.pl", 2);
}

#[test]
fn search_in_the_source_goes_round_all_files() {
    let (_folder, mut user) = project("main(A)");
    user.pick("words.pl").press("/").write("helper").press("Enter").is_on("words.pl", 3);
    user.sees("of 6 matching lines").press("N N").is_on("words.pl", 6);
    user.press("N").is_on("main.pl", 5).press("P").is_on("words.pl", 6);
    user.press("/").write("HELPER").press("Enter").sees("1 of 1 matching line.");
    user.press("/").write("zzz").press("Enter").sees("not in the source").is_on("words.pl", 3);
    user.press("Esc .").write("grep").press("Enter").write("Pi *").press("Enter");
    user.is_on("shapes.pl", 5);
}

#[test]
fn typing_narrows_the_breakpoints() {
    let mut user = debugging(REVERSE, "nrev([1,2], R)");
    user.press("B").write("ap").misses("] nrev/2").press("Space").sees("[x] app/3");
    user.press("Backspace Backspace").sees("[ ] nrev/2").sees("[x] app/3");
    user.press("Esc c").sees("Breakpoint: app/3 is next.");
}
