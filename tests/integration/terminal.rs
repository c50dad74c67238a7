//! The real binary in a pseudo-terminal, from start to finish.

use std::process::Command;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::common::terminal::{PATIENCE, Terminal};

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
    terminal.press("\x1b[200~p(2)\x1b[201~\r").shows("No answer: the query is false.");
    assert!(terminal.press("q").ends_restored());
}

#[test]
fn a_loop_is_interrupted() {
    let mut terminal =
        Terminal::run(&["-q", "between(1, 90000000, N), N < 0", "--max-steps", "100000000"], "");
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
fn the_editor_is_a_shell_command_and_its_failure_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("a $(b).pl");
    std::fs::write(&program, "p(0).\n").unwrap();
    let open = |editor| Terminal::run(&[program.to_str().unwrap(), "-q", "p(X)"], editor);
    let mut terminal = open(r#"save() { echo "p($((6 * 7)))." > "$2"; }; save"#);
    terminal.shows("step 0 ").press("c").shows("X = 0").press("o").shows("X = 42");
    open("false").shows("step 0 ").press("o").shows("false failed (exit status: 1)");
    open("no-such-editor").shows("step 0 ").press("o").shows("there is no such command");
}

#[test]
fn a_key_after_a_burst_of_input_is_heard() {
    let mut terminal = Terminal::run(&["paper2", "-q", "q(X)"], "");
    let moves = "\x1b[<35;10;10M".repeat(300);
    assert!(terminal.shows("step 0 ").press(&format!("{moves}q")).ends_restored());
}

#[test]
fn color_always_wins_over_no_color() {
    let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_tsld"));
    command.args(["--color", "always"]);
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::of(command);
    let brand = terminal.shows("quit").parser.screen().cell(0, 1).unwrap();
    assert_ne!(brand.fgcolor(), vt100::Color::Default);
}

#[test]
fn a_job_is_suspended_and_resumed_under_a_script_and_from_outside() {
    let folder = tempfile::tempdir().unwrap();
    let (script, pid) = (folder.path().join("run.sh"), folder.path().join("pid"));
    let inner = format!("echo $$ > {}; exec \"$TSLD\" paper2 -q \"q(X)\"", pid.display());
    std::fs::write(&script, format!("sh -c '{inner}'\necho done\n")).unwrap();
    let mut command = CommandBuilder::new("sh");
    command.arg("-i");
    command.env("PS1", "ready> ");
    command.env("TSLD", env!("CARGO_BIN_EXE_tsld"));
    let mut terminal = Terminal::of(command);
    terminal.prints("ready>").press(&format!("sh {}\n", script.display())).shows("step 0 ");
    terminal
        .press("\x1a")
        .prints("Stopped")
        .press("fg\n")
        .shows("step 0 ")
        .press("n")
        .shows("step 1 ");

    let signal = |name| {
        let kill = format!("kill -{name} $(cat {})", pid.display());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    };
    signal("TSTP");
    assert!(!terminal.prints("ready>").parser.screen().alternate_screen());
    // The terminal is given back just before the process stops.
    std::thread::sleep(PATIENCE / 200);
    signal("CONT");
    terminal.shows("step 1 ").press("n").shows("step 2 ").press("q").prints("done");
}

#[test]
fn it_ends_when_a_terminal_that_sends_no_sighup_is_closed() {
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_tsld"));
    command.set_controlling_tty(false);
    let mut child = pty.slave.spawn_command(command).unwrap();
    let mut reader = pty.master.try_clone_reader().unwrap();
    std::io::Read::read_exact(&mut reader, &mut [0; 200]).unwrap();
    drop((reader, pty));
    let start = std::time::Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
        std::thread::sleep(PATIENCE / 3000);
    }
    let ended = child.try_wait().unwrap().is_some();
    _ = (!ended).then(|| child.kill());
    assert!(ended);
}

#[test]
fn without_a_terminal_it_names_the_query_command() {
    let output = Command::new(env!("CARGO_BIN_EXE_tsld")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("tsld query"));
}

#[test]
fn on_a_terminal_the_manual_page_says_how_to_read_it() {
    Terminal::run(&["man"], "").prints("tsld man | man -l -");
}
