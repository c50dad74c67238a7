//! Switches the terminal to raw mode and the alternate screen, and restores it however the program
//! ends.

use std::io::{self, BufWriter, Stdout};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::cursor::Show;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::execute;
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::driver;

/// A frame goes out in one write, so that it never shows half drawn.
const FRAME_BYTES: usize = 1 << 16;

pub type Screen = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

static IN_TUI_MODE: AtomicBool = AtomicBool::new(false);

pub fn is_in_tui_mode() -> bool {
    IN_TUI_MODE.load(Ordering::SeqCst)
}

pub fn enter_tui_mode() -> io::Result<Screen> {
    let _no_signal_between = io::stdout().lock();
    // A shell may have changed the settings while we were stopped, which crossterm cannot know.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    IN_TUI_MODE.store(true, Ordering::SeqCst);
    let mut out = BufWriter::with_capacity(FRAME_BYTES, io::stdout());
    let clear = terminal::Clear(terminal::ClearType::All);
    execute!(out, EnterAlternateScreen, clear, EnableMouseCapture)?;
    // Old Windows consoles lack it, and send a paste as keys.
    _ = execute!(out, EnableBracketedPaste);
    Terminal::new(CrosstermBackend::new(out))
}

/// Restores the terminal. Errors are ignored, since the terminal may be gone.
pub fn restore_terminal() {
    let _no_frame_between = io::stdout().lock();
    if IN_TUI_MODE.swap(false, Ordering::SeqCst) {
        _ = execute!(io::stdout(), DisableBracketedPaste);
        _ = execute!(io::stdout(), DisableMouseCapture, LeaveAlternateScreen, Show);
        _ = terminal::disable_raw_mode();
    }
}

/// Runs `work`, and restores the terminal however it ends: by returning, by a panic, or by a
/// signal.
pub fn with_terminal_restored(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let (report, drawing) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        // The app itself reports a panic in a background job.
        let thread = std::thread::current();
        if thread.id() == drawing || thread.name() == Some(driver::THREAD) {
            restore_terminal();
            report(panic);
        }
    }));
    super::signals::watch()?;
    let result = work();
    restore_terminal();
    result
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// The test runs itself again in a pseudo-terminal, and there it panics.
    #[test]
    fn a_panic_leaves_the_terminal_as_it_was_with_its_message_showing() {
        const INSIDE: &str = "TSLD_TEST_PANICS";
        if std::env::var_os(INSIDE).is_some() {
            _ = with_terminal_restored(|| {
                enter_tui_mode()?.hide_cursor()?;
                panic!("raw mode is {}", terminal::is_raw_mode_enabled()?);
            });
            return;
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let settings = format!("{:?}", pty.master.get_termios());
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_leaves_the_terminal", "--nocapture"]);
        command.env(INSIDE, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut bytes = Vec::new();
        _ = pty.master.try_clone_reader().unwrap().read_to_end(&mut bytes);
        assert!(!child.wait().unwrap().success());

        let mut parser = vt100::Parser::default();
        parser.process(&bytes);
        let screen = parser.screen();
        assert!(screen.contents().contains("raw mode is true"), "{}", screen.contents());
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(format!("{:?}", pty.master.get_termios()), settings);
    }
}
