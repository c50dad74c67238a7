//! The terminal's event loop. The app runs on another thread, so this one stays responsive.

mod driver;
mod editor;
mod modes;
#[cfg_attr(not(unix), path = "no_signals.rs")]
mod signals;

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyEventKind, MouseEventKind};
use ratatui::layout::Rect;

use self::driver::{Driver, Picture, Turn, TurnResult};
use self::modes::{
    Screen, enter_tui_mode, is_in_tui_mode, restore_terminal, with_terminal_restored,
};
use super::Launch;
use super::app::Request;
use super::keys::Action;
use super::look::Look;
use super::panes::bars;

/// If handling a key takes longer than this, a progress message is shown.
const KEY_PROGRESS_DELAY: Duration = Duration::from_millis(10);
/// The same delay for background work, and the interval between progress updates.
const WORK_PROGRESS_DELAY: Duration = Duration::from_millis(100);
/// With a timeout of zero, crossterm does not poll at all.
const MIN_POLL: Duration = Duration::from_micros(50);

struct Console {
    screen: Screen,
    driver: Driver,
    look: Look,
    picture: Picture,
    /// The events that arrived while the app was busy.
    typed_ahead: VecDeque<Event>,
}

pub fn run(launch: Launch) -> io::Result<()> {
    let look = Look { ascii: launch.ascii, colour: launch.colour };
    // The command line has already decided between NO_COLOR and --color.
    crossterm::style::force_color_output(true);
    let served = with_terminal_restored(|| {
        let (screen, driver) = (enter_tui_mode()?, Driver::start(launch)?);
        let (picture, typed_ahead) = Default::default();
        let mut console = Console { screen, driver, look, picture, typed_ahead };
        let served = console.serve();
        // Dropping it would write to a terminal that may be gone, and complain if that fails.
        std::mem::forget(console);
        served
    });
    served.or_else(|error| if signals::has_hung_up() { Ok(()) } else { Err(error) })
}

/// The next event other than a mouse movement, if one arrives in time.
fn read(patience: Duration) -> io::Result<Option<Event>> {
    while event::poll(patience.max(MIN_POLL))? {
        match event::read()? {
            Event::Mouse(mouse)
                if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_)) =>
            {
                if !event::poll(MIN_POLL)? {
                    break;
                }
            }
            event => return Ok(Some(event)),
        }
    }
    match signals::has_hung_up() {
        true => Err(io::ErrorKind::BrokenPipe.into()),
        false => Ok(None),
    }
}

impl Console {
    fn serve(&mut self) -> io::Result<()> {
        let mut turn = Turn::Draw;
        loop {
            let Some(TurnResult { picture, request, patience }) = self.take(turn)? else {
                return Ok(());
            };
            if let Some(picture) = picture {
                self.picture = picture;
                self.show(None)?;
            }
            turn = match request {
                Some(Request::Quit) => return Ok(()),
                Some(Request::Suspend) => Turn::Served(self.suspend()?),
                Some(Request::Edit { path, line }) => {
                    restore_terminal();
                    let edited = editor::edit(&path, line);
                    signals::take_resumed();
                    self.screen = enter_tui_mode()?;
                    let advice = "Set $EDITOR to the editor that you use.";
                    Turn::Served(edited.map_err(|failure| format!("{failure}. {advice}")))
                }
                None => match self.typed_ahead.pop_front() {
                    Some(event) => Turn::Event(event),
                    None => read(patience)?.map_or(Turn::Tick, Turn::Event),
                },
            };
            self.recover()?;
        }
    }

    fn suspend(&mut self) -> io::Result<Result<(), String>> {
        if !signals::suspend() {
            return Ok(Err("There is no shell to go back to, so tsld is not suspended.".into()));
        }
        while !is_in_tui_mode() {
            std::thread::sleep(KEY_PROGRESS_DELAY);
            self.recover()?;
        }
        Ok(Ok(()))
    }

    /// Sets up the terminal again if the process was stopped and resumed, by any means.
    fn recover(&mut self) -> io::Result<()> {
        if signals::take_resumed() {
            self.screen = enter_tui_mode()?;
            self.show(None)?;
        }
        Ok(())
    }

    /// Sends a turn to the app, and shows progress until it replies. `None` if the user quits
    /// first.
    fn take(&mut self, turn: Turn) -> io::Result<Option<TurnResult>> {
        let start = Instant::now();
        let mut progress_due =
            if let Turn::Event(_) = turn { KEY_PROGRESS_DELAY } else { WORK_PROGRESS_DELAY };
        let (mut wait, mut showed_progress) = (KEY_PROGRESS_DELAY, false);
        _ = self.driver.turns.send((turn, self.screen.size()?.into()));
        loop {
            match self.driver.results.recv_timeout(wait) {
                Ok(result) => {
                    if showed_progress && result.picture.is_none() {
                        self.show(None)?;
                    }
                    return Ok(Some(result));
                }
                // The panic has been reported.
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(Box::new(driver::THREAD))
                }
                Err(RecvTimeoutError::Timeout) => wait = KEY_PROGRESS_DELAY / 2,
            }
            if start.elapsed() >= progress_due {
                (progress_due, showed_progress) = (start.elapsed() + WORK_PROGRESS_DELAY, true);
                self.show(Some(start.elapsed()))?;
            }
            while let Some(event) = read(Duration::ZERO)? {
                if !self.queue_event(event, start.elapsed())? {
                    return Ok(None);
                }
            }
            self.recover()?;
        }
    }

    /// Queues an event that arrived while the app was busy, and acts at once on an interrupt or a
    /// suspend. Returns false to quit.
    fn queue_event(&mut self, event: Event, waited: Duration) -> io::Result<bool> {
        let pressed = event.as_key_event().filter(|key| key.kind != KeyEventKind::Release);
        let (busy, typing) = (&self.driver.busy, self.picture.cursor.is_some());
        match pressed.and_then(Action::of).filter(|_| waited >= WORK_PROGRESS_DELAY) {
            Some(Action::Interrupt) if busy.is_stopped() => return Ok(false),
            Some(Action::Quit) if busy.is_stopped() && !typing => return Ok(false),
            Some(Action::Escape | Action::Interrupt) => busy.stop(),
            Some(Action::Quit) if !typing => busy.stop(),
            Some(Action::Suspend) => return self.suspend().map(|_| true),
            _ => {}
        }
        self.typed_ahead.push_back(event);
        Ok(true)
    }

    /// Draws the last picture, with a progress message if `busy_for` is given.
    fn show(&mut self, busy_for: Option<Duration>) -> io::Result<()> {
        let _no_signal_between = io::stdout().lock();
        if !is_in_tui_mode() {
            return Ok(());
        }
        let (Picture { buffer, cursor }, look) = (&self.picture, self.look);
        self.screen.draw(|frame| {
            let all = frame.area();
            for at in all.intersection(buffer.area).positions() {
                frame.buffer_mut()[at].clone_from(&buffer[at]);
            }
            if let Some(time) = busy_for {
                let bar = Rect { y: all.bottom().saturating_sub(1), height: 1, ..all };
                bars::busy(look, &self.driver.busy, time, bar, frame.buffer_mut());
            } else if let Some(cursor) = *cursor {
                frame.set_cursor_position(cursor);
            }
        })?;
        Ok(())
    }
}
