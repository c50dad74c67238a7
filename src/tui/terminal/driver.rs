//! The thread that owns the app. It handles one `Turn` at a time, and returns the screen to show.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::tui::app::{App, Request};
use crate::tui::busy::Busy;
use crate::tui::{Launch, screen};

pub const THREAD: &str = "debugger";
/// The usual stack size of a main thread.
const STACK_BYTES: usize = 8 << 20;

pub enum Turn {
    Draw,
    Tick,
    Event(Event),
    /// What the app asked for is done, or failed for this reason.
    Served(Result<(), String>),
}

#[derive(Default)]
pub struct Picture {
    pub buffer: Buffer,
    pub cursor: Option<Position>,
}

pub struct TurnResult {
    /// `None` if the screen has not changed.
    pub picture: Option<Picture>,
    pub request: Option<Request>,
    /// How long the app can wait for a key.
    pub patience: Duration,
}

pub struct Driver {
    /// Each with the screen's size.
    pub turns: Sender<(Turn, Rect)>,
    pub results: Receiver<TurnResult>,
    pub busy: Arc<Busy>,
}

fn take(app: &mut App, turn: Turn, area: Rect) -> TurnResult {
    let mut changed = true;
    match turn {
        Turn::Draw => {}
        Turn::Tick => changed = app.tick(Instant::now()),
        Turn::Event(event) => app.handle(event),
        Turn::Served(result) => app.served(result),
    }
    let request = app.take_request();
    let picture = (changed && request.is_none()).then(|| {
        let mut buffer = Buffer::empty(area);
        Picture { cursor: screen::draw(app, &mut buffer), buffer }
    });
    TurnResult { picture, request, patience: app.patience(Instant::now()) }
}

impl Driver {
    pub fn start(launch: Launch) -> io::Result<Driver> {
        let ((turns, asked), (answer, results)) = (channel(), channel());
        let busy = Arc::new(Busy::default());
        let shared = busy.clone();
        std::thread::Builder::new().name(THREAD.into()).stack_size(STACK_BYTES).spawn(
            move || {
                let mut app = App::new(launch, shared);
                for (turn, area) in asked {
                    _ = answer.send(take(&mut app, turn, area));
                    app.busy.done();
                }
            },
        )?;
        Ok(Driver { turns, results, busy })
    }
}
