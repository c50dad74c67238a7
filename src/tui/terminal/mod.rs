//! The terminal's loop. The app works on another thread, so this one always answers.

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
use self::modes::{Screen, give_back, guarded, is_taken, take_over};
use super::Launch;
use super::app::Request;
use super::keys::Action;
use super::look::Look;
use super::panes::bars;

/// A key that takes longer than this is answered with a sign of progress.
const KEY_AWAITED: Duration = Duration::from_millis(10);
/// The same for work that nobody is waiting on, and the time between such signs.
const WORK_AWAITED: Duration = Duration::from_millis(100);
/// Given no time at all, crossterm does not look.
const GLANCE: Duration = Duration::from_micros(50);

struct Console {
    screen: Screen,
    driver: Driver,
    look: Look,
    picture: Picture,
    /// What came while the app was busy.
    typed_ahead: VecDeque<Event>,
}

pub fn run(launch: Launch) -> io::Result<()> {
    let look = Look { ascii: launch.ascii, colour: launch.colour };
    // The command line has weighed NO_COLOR against --color already.
    crossterm::style::force_color_output(true);
    let served = guarded(|| {
        let (screen, driver) = (take_over()?, Driver::start(launch)?);
        let (picture, typed_ahead) = Default::default();
        let mut console = Console { screen, driver, look, picture, typed_ahead };
        let served = console.serve();
        // Dropping it would write to a terminal that may be gone, and complain if that fails.
        std::mem::forget(console);
        served
    });
    served.or_else(|error| if signals::has_hung_up() { Ok(()) } else { Err(error) })
}

/// The next event that means something, if one comes in time.
fn read(patience: Duration) -> io::Result<Option<Event>> {
    while event::poll(patience.max(GLANCE))? {
        match event::read()? {
            Event::Mouse(mouse)
                if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Drag(_)) =>
            {
                if !event::poll(GLANCE)? {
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
                    give_back();
                    let edited = editor::edit(&path, line);
                    signals::take_resumed();
                    self.screen = take_over()?;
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
        while !is_taken() {
            std::thread::sleep(KEY_AWAITED);
            self.recover()?;
        }
        Ok(Ok(()))
    }

    /// Takes the terminal again if the process has been stopped, whoever did that.
    fn recover(&mut self) -> io::Result<()> {
        if signals::take_resumed() {
            self.screen = take_over()?;
            self.show(None)?;
        }
        Ok(())
    }

    /// Has the app take a turn, and keeps the user company meanwhile. `None` if they will not wait.
    fn take(&mut self, turn: Turn) -> io::Result<Option<TurnResult>> {
        let start = Instant::now();
        let mut sign_due = if let Turn::Event(_) = turn { KEY_AWAITED } else { WORK_AWAITED };
        let (mut wait, mut signed) = (KEY_AWAITED, false);
        _ = self.driver.turns.send((turn, self.screen.size()?.into()));
        loop {
            match self.driver.results.recv_timeout(wait) {
                Ok(result) => {
                    if signed && result.picture.is_none() {
                        self.show(None)?;
                    }
                    return Ok(Some(result));
                }
                // The panic has been reported.
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(Box::new(driver::THREAD))
                }
                Err(RecvTimeoutError::Timeout) => wait = KEY_AWAITED / 2,
            }
            if start.elapsed() >= sign_due {
                (sign_due, signed) = (start.elapsed() + WORK_AWAITED, true);
                self.show(Some(start.elapsed()))?;
            }
            while let Some(event) = read(Duration::ZERO)? {
                if !self.hold(event, start.elapsed())? {
                    return Ok(None);
                }
            }
            self.recover()?;
        }
    }

    /// Keeps an event for later, unless it cannot wait. Says whether to go on.
    fn hold(&mut self, event: Event, waited: Duration) -> io::Result<bool> {
        let pressed = event.as_key_event().filter(|key| key.kind != KeyEventKind::Release);
        let (busy, typing) = (&self.driver.busy, self.picture.cursor.is_some());
        match pressed.and_then(Action::of).filter(|_| waited >= WORK_AWAITED) {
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

    /// Puts the last picture on screen, with a sign of progress if the app has been busy so long.
    fn show(&mut self, busy_for: Option<Duration>) -> io::Result<()> {
        let _no_signal_between = io::stdout().lock();
        if !is_taken() {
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
