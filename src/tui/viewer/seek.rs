//! Looking through the steps taken so far, for a text or for a wrong step.

use std::time::Instant;

use super::Viewer;
use crate::export::to_ascii;
use crate::tree::NodeId;
use crate::unify::Outcome;

const NODES_PER_CLOCK_READING: u32 = 32;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Target {
    Wrong,
    Text(String),
}

/// A search under way. One for a text goes round the ends.
#[derive(Debug)]
pub struct Seek {
    pub target: Target,
    pub forward: bool,
    at: NodeId,
    /// How many nodes are yet to be looked at.
    pub left: u32,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Sought {
    Found,
    Missing,
}

/// Text as it is compared: `T₂` may be typed as `T_2`, and spaces do not count.
fn normal(text: &str) -> String {
    to_ascii(text).split_whitespace().collect()
}

impl Viewer {
    pub fn begin_seek(&self, target: Target, forward: bool) -> Seek {
        let (mut at, last) = (self.selected.node(), self.run.tree().last().0);
        if self.outline().row_of(self.pinned) == self.selected {
            at = self.pinned;
        }
        let left = match target {
            Target::Text(_) => last + 1,
            Target::Wrong if forward => last - at.0,
            Target::Wrong => at.0,
        };
        Seek { target, forward, at, left }
    }

    /// Goes on with a search and selects what it finds, or gives `None` at the deadline.
    pub fn seek(&mut self, seek: &mut Seek, deadline: Instant) -> Option<Sought> {
        let count = self.run.tree().last().0 + 1;
        let text = if let Target::Text(text) = &seek.target { Some(normal(text)) } else { None };
        while seek.left > 0 {
            seek.left -= 1;
            seek.at.0 = (seek.at.0 + if seek.forward { 1 } else { count - 1 }) % count;
            let id = seek.at;
            let found = match &text {
                None => self.run.tree().node(id).outcome() == Outcome::Wrong && self.shows(id),
                Some(text) => self.shows(id) && normal(&self.searched_text(id)).contains(text),
            };
            if found {
                self.jump_to(id);
                return Some(Sought::Found);
            }
            if seek.left.is_multiple_of(NODES_PER_CLOCK_READING) && Instant::now() >= deadline {
                return None;
            }
        }
        Some(Sought::Missing)
    }

    /// Whether a node has happened, and stepping would not pass over it.
    fn shows(&self, id: NodeId) -> bool {
        let tree = self.run.tree();
        let recorded = |&id: &NodeId| !tree.node(id).is_speculated();
        let from = tree.ancestors(id).find(recorded).unwrap_or(id);
        match self.outline().hidden_in(from) {
            _ if from > self.horizon => false,
            Some(_) => from == id && tree.node(id).is_live() && self.is_stop(id) == Some(true),
            None => true,
        }
    }

    fn searched_text(&mut self, id: NodeId) -> String {
        let is_answer = self.run.answers().binary_search(&id).is_ok();
        let mut parts = Vec::from_iter(is_answer.then(|| self.answer(id).to_string()));
        let text = self.text(id);
        parts.extend(text.clause.map(|number| format!("({number})")).or(text.via.clone()));
        parts.extend(match text.outcome {
            crate::export::Outcome::True => None,
            outcome => Some(format!("{outcome:?}:").to_lowercase()),
        });
        parts.extend(text.note.clone());
        parts.push(text.goals.join(","));
        parts.extend(text.bindings.iter().map(|(name, value)| format!("{{{name}={value}}}")));
        parts.concat()
    }
}
