//! Signals, job control, and a terminal that goes away.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::process::{self, Signal};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::low_level::{emulate_default_handler, raise};

use super::modes::{is_in_tui_mode, restore_terminal};

static RESUMED: AtomicBool = AtomicBool::new(false);

/// Handles signals on a separate thread, which responds even while an editor runs or the terminal
/// has hung up.
pub fn watch() -> io::Result<()> {
    let all = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT];
    let mut signals = signal_hook::iterator::Signals::new(all)?;
    let continued = std::sync::Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGCONT, continued.clone())?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGCONT => {
                    RESUMED.store(true, Ordering::SeqCst);
                    // This wakes the wait for a key.
                    _ = raise(SIGWINCH);
                }
                SIGTSTP if !has_shell() => {}
                // While an editor has the terminal, Ctrl-C is meant for it.
                SIGINT | SIGQUIT if !is_in_tui_mode() => {}
                _ => {
                    let _no_more_frames = io::stdout().lock();
                    continued.store(false, Ordering::SeqCst);
                    restore_terminal();
                    // If the shell took the terminal first, restoring it has already stopped this
                    // process.
                    if signal != SIGTSTP || !continued.load(Ordering::SeqCst) {
                        _ = emulate_default_handler(signal);
                    }
                }
            }
        }
    });
    Ok(())
}

/// Whether a shell with job control can resume this process. Such a shell gives each job its own
/// process group.
fn has_shell() -> bool {
    process::getsid(None).is_ok_and(|session| session != process::getpgrp())
}

/// Stops the whole job, as Ctrl-Z does, so that a script that started tsld stops too. Returns
/// whether it could.
pub fn suspend() -> bool {
    has_shell() && {
        restore_terminal();
        if process::kill_current_process_group(Signal::TSTP).is_err() {
            RESUMED.store(true, Ordering::SeqCst);
        }
        true
    }
}

/// Whether the process has been stopped and started since this was last asked.
pub fn take_resumed() -> bool {
    RESUMED.swap(false, Ordering::SeqCst)
}

/// Whether the terminal was closed. SIGHUP reports that only for the session's controlling
/// terminal.
pub fn has_hung_up() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let input = io::stdin();
    let mut polled = [PollFd::new(&input, PollFlags::IN)];
    let closed = poll(&mut polled, Some(&Timespec::default())).is_ok()
        && polled[0].revents().contains(PollFlags::HUP);
    closed || rustix::termios::tcgetattr(&input).is_err()
}
