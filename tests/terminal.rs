//! The real binary in a pseudo-terminal, from start to finish.
#![cfg(unix)]

#[path = "common/terminal.rs"]
mod terminal;

use std::process::Command;

use terminal::{PATIENCE, Terminal};

impl Terminal {
    /// Waits for the end, checks that the terminal is as it was, and says if the exit was clean.
    fn ends_restored(&mut self) -> bool {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(format!("{:?}", self.master.get_termios()), self.settings);
        self.child.wait().unwrap().success()
    }
}

#[test]
fn from_the_gallery_to_a_wrong_step_and_out() {
    let mut terminal = Terminal::run(&[], "");
    terminal.shows("Examples").press("j\r").shows("The first goal is q(X).");
    terminal.press("n").shows("✓ X = a").press("c").shows("wrong: atom is not int");
    terminal.shows("blamed in this tree").press("p").shows("step 2 ");
    terminal.press("\x1b[200~p(2)\x1b[201~\rc").shows("No answer: the query is false.");
    assert!(terminal.press("q").ends_restored());
}

#[test]
fn a_loop_is_interrupted() {
    let mut terminal = Terminal::run(&["-q", "repeat, fail", "--max-steps", "100000000"], "");
    terminal.shows("step 0 ").press("c").shows("Running").press("\x1b").shows("Interrupted");
    assert!(terminal.press("\x03").ends_restored());
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    for signal in ["TERM", "HUP", "INT"] {
        let mut terminal = Terminal::run(&["paper2", "-q", "q(X)"], "");
        let pid = terminal.shows("step 0 ").child.process_id().unwrap();
        let kill = Command::new("sh").args(["-c", &format!("kill -{signal} {pid}")]).status();
        assert!(kill.unwrap().success());
        assert!(!terminal.ends_restored());
    }
}

#[test]
fn the_editor_gets_the_line_and_its_change_is_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let (program, editor) = (folder.path().join("a.pl"), folder.path().join("editor.sh"));
    std::fs::write(&program, "\np(0).\n").unwrap();
    std::fs::write(&editor, r#"echo "p('$1')." > "$2""#).unwrap();
    let editor = format!("sh '{}'", editor.display());
    let mut terminal = Terminal::run(&[program.to_str().unwrap(), "-q", "p(X)"], &editor);
    terminal.shows("step 0 ").press("c").shows("X = 0").press("o").shows("X = '+2'");
    assert!(terminal.press("q").ends_restored());
}

#[test]
fn without_a_terminal_it_names_the_query_command() {
    let output = Command::new(env!("CARGO_BIN_EXE_tsld")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("tsld query"));
}
