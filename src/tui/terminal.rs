//! The terminal: taking it over, feeding the app, and giving it back whatever happens.

use std::io::{self, BufWriter, Stdout, Write};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crossterm::cursor::Show;
use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
    Event, MouseEvent, MouseEventKind,
};
use crossterm::execute;
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::app::{App, Request};
use super::{editor, screen};

/// A frame goes out in one write, so that it never shows half drawn.
const FRAME_BYTES: usize = 1 << 16;

type Screen = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

static TAKEN: AtomicBool = AtomicBool::new(false);

fn take_over() -> io::Result<Screen> {
    TAKEN.store(true, Ordering::SeqCst);
    terminal::enable_raw_mode()?;
    let mut out = BufWriter::with_capacity(FRAME_BYTES, io::stdout());
    let clear = terminal::Clear(terminal::ClearType::All);
    execute!(out, EnterAlternateScreen, clear, EnableMouseCapture)?;
    // Old Windows consoles lack it, and send a paste as keys.
    _ = execute!(out, EnableBracketedPaste);
    Terminal::new(CrosstermBackend::new(out))
}

/// Does all that it can: the terminal may be gone.
fn give_back() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        _ = execute!(io::stdout(), DisableBracketedPaste);
        _ = execute!(io::stdout(), DisableMouseCapture, LeaveAlternateScreen, Show);
        _ = terminal::disable_raw_mode();
    }
}

pub fn run(app: &mut App) -> io::Result<()> {
    guarded(|| serve(app))
}

/// Gives the terminal back however `work` ends: by returning, by a panic, or by a signal.
fn guarded(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let (report, drawing) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        // The app reports the death of a background thread itself.
        if std::thread::current().id() == drawing {
            give_back();
            report(panic);
        }
    }));
    #[cfg(unix)]
    watch_signals()?;
    let result = work();
    give_back();
    result
}

fn serve(app: &mut App) -> io::Result<()> {
    let mut screen = take_over()?;
    let mut changed = true;
    loop {
        if changed {
            screen.draw(|frame| screen::draw(app, frame))?;
        }
        changed = match event::poll(app.patience(Instant::now()))? {
            true => match event::read()? {
                Event::Mouse(MouseEvent { kind: MouseEventKind::Moved, .. }) => false,
                event => {
                    app.handle(event);
                    true
                }
            },
            false => app.tick(Instant::now()),
        };
        let Some(request) = app.take_request() else { continue };
        give_back();
        match request {
            Request::Quit => return Ok(()),
            Request::Suspend => suspend()?,
            Request::Edit { path, line } => {
                let chosen = ["VISUAL", "EDITOR"].map(|name| std::env::var(name).ok());
                let words = editor::command(chosen, &path, line);
                let outcome = Command::new(&words[0]).args(&words[1..]).status();
                app.edited(outcome.err().map(|error| format!("{}: {error}", words[0].display())));
            }
        }
        (screen, changed) = (take_over()?, true);
    }
}

fn suspend() -> io::Result<()> {
    io::stdout().flush()?;
    #[cfg(unix)]
    signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
    Ok(())
}

/// A thread of its own answers even while a step is slow or the terminal has hung up.
#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            // While an editor has the terminal, Ctrl-C is meant for it.
            if TAKEN.load(Ordering::SeqCst) || matches!(signal, SIGHUP | SIGTERM) {
                let _no_more_frames = io::stdout().lock();
                give_back();
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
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
            _ = guarded(|| {
                take_over()?.hide_cursor()?;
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
