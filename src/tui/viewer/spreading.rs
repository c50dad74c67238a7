//! Opens the calls view as far as the screen has room, until the user folds it their own way.

use std::collections::VecDeque;

use super::{Line, Viewer};

impl Viewer {
    /// Only a frame knows the room that there is.
    pub fn spread_calls_later(&mut self) {
        self.call_folds.spreads = !self.call_folds.chosen;
    }

    /// Opens calls level by level while their rows fit in `height`, if that is due.
    pub fn spread_calls(&mut self, height: usize) {
        if !std::mem::take(&mut self.call_folds.spreads) {
            return;
        }
        let (rows, mut opened) = (self.call_rows(), Vec::new());
        let mut todo = VecDeque::from_iter([rows.root()]);
        todo.extend(rows.walk(rows.root(), true).take(height));
        let mut room = height.saturating_sub(todo.len());
        while let Some(line) = todo.pop_front().filter(|_| room > 0) {
            let Line::Call(call) = line else { continue };
            if rows.is_open(line) {
                continue;
            }
            let below: Vec<_> =
                rows.calls.rows(Some(call)).take(room + 1).map(Line::from).collect();
            // A call with too many rows is still better open than a screen that is mostly empty.
            if !below.is_empty() && (below.len() <= room || 2 * room > height) {
                room = room.saturating_sub(below.len());
                opened.push(call);
                todo.extend(below);
            }
        }
        self.call_folds.opened.extend(opened);
    }
}
