//! The threads that do the server's work, so that its main loop can always take a cancellation.

use std::io;
use std::sync::mpsc::{Sender, channel};

type Task = Box<dyn FnOnce() + Send>;

/// Each queue has one thread, so slow work of one kind never delays another.
#[derive(Copy, Clone)]
pub enum Queue {
    /// Completion and signature help, which should keep up with typing.
    Typing,
    Navigation,
    Diagnostics,
    Fixes,
    Runs,
}

pub struct Workers(Vec<Sender<Task>>);

impl Workers {
    pub fn start() -> io::Result<Workers> {
        let start = |_| -> io::Result<Sender<Task>> {
            let (sender, tasks) = channel::<Task>();
            std::thread::Builder::new().spawn(move || tasks.into_iter().for_each(|task| task()))?;
            Ok(sender)
        };
        (0..=Queue::Runs as usize).map(start).collect::<Result<_, _>>().map(Workers)
    }

    pub fn submit(&self, queue: Queue, task: Task) {
        _ = self.0[queue as usize].send(task);
    }
}
