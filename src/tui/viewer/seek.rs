//! Looking through the steps taken so far, for a text or for a wrong step.

use std::ops::Range;
use std::time::Instant;

use super::Viewer;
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
    /// How often it has gone over to the other kind of hit.
    turns: u8,
}

/// The hits of a text. The calls themselves come first, and then the rows that only mention it.
pub(super) struct Hits {
    text: String,
    mentions: bool,
    /// The first that was found of this kind. Coming round to it ends the kind.
    first: Option<NodeId>,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Sought {
    Found,
    Missing,
}

/// The characters as they are compared, each with the bytes that it stands for: `T₂` may be typed as
/// `T_2`, and spaces do not count.
fn compared(text: &str) -> impl Iterator<Item = (char, Range<usize>)> {
    let mut lowered = false;
    let all = text.char_indices().flat_map(move |(at, c)| {
        let digit = u32::from(c).checked_sub(u32::from('₀')).and_then(|d| char::from_digit(d, 10));
        let starts = !std::mem::replace(&mut lowered, digit.is_some()) && digit.is_some();
        let spelled = starts.then_some('_').into_iter().chain([digit.unwrap_or(c)]);
        spelled.map(move |spelled| (spelled, at..at + c.len_utf8()))
    });
    all.filter(|(c, _)| !c.is_whitespace())
}

fn normal(text: &str) -> String {
    compared(text).map(|(c, _)| c).collect()
}

impl Viewer {
    pub fn begin_seek(&mut self, target: Target, forward: bool) -> Seek {
        let (mut at, last) = (self.place(), self.debugger.run.tree().last().0);
        if !self.in_calls || target == Target::Wrong {
            at = self.pinned_or_selected();
        }
        let left = match &target {
            Target::Text(text) => {
                let text = normal(text);
                let known = self.hits.take().filter(|hits| hits.text == text);
                self.hits = known.or(Some(Hits { text, mentions: false, first: None }));
                last + 1
            }
            Target::Wrong if forward => last - at.0,
            Target::Wrong => at.0,
        };
        Seek { target, forward, at, left, turns: 0 }
    }

    pub fn forget_hits(&mut self) {
        self.hits = None;
    }

    /// The bytes of a row's text that the search has found.
    pub fn hit_in(&self, text: &str) -> Option<Range<usize>> {
        let (wanted, normal) = (&self.hits.as_ref()?.text, normal(text));
        let before = normal[..normal.find(wanted)?].chars().count();
        let mut found = compared(text).skip(before).take(wanted.chars().count());
        let (_, first) = found.next()?;
        Some(first.start..found.last().map_or(first.end, |(_, last)| last.end))
    }

    /// Goes on with a search and selects what it finds, or gives `None` at the deadline.
    pub fn seek(&mut self, seek: &mut Seek, deadline: Instant) -> Option<Sought> {
        let (count, of_text) =
            (self.debugger.run.tree().last().0 + 1, seek.target != Target::Wrong);
        while seek.left > 0 || of_text && self.turn_hits(seek) {
            seek.left -= 1;
            seek.at.0 = (seek.at.0 + if seek.forward { 1 } else { count - 1 }) % count;
            let id = seek.at;
            if !of_text
                && self.debugger.run.tree().node(id).outcome() == Outcome::Wrong
                && self.shows(id)
            {
                self.jump_to(id);
                return Some(Sought::Found);
            } else if of_text && self.is_hit(id) {
                let hits = self.hits.as_mut()?;
                if seek.forward && hits.first == Some(id) && seek.turns == 0 {
                    (seek.left, seek.at.0) = (0, (id.0 + count - 1) % count);
                    continue;
                }
                hits.first = hits.first.filter(|_| seek.turns == 0).or(Some(id));
                match self.calls().at(id).filter(|_| self.in_calls) {
                    Some(call) => self.jump_to_call(call),
                    None => self.jump_to(id),
                }
                return Some(Sought::Found);
            }
            if seek.left.is_multiple_of(NODES_PER_CLOCK_READING) && Instant::now() >= deadline {
                return None;
            }
        }
        Some(Sought::Missing)
    }

    /// Starts a round for the other kind of hit, unless there is no hope of one.
    fn turn_hits(&mut self, seek: &mut Seek) -> bool {
        let Some(hits) = &mut self.hits else { return false };
        let hopeless = seek.turns == 2 || seek.turns == 1 && hits.first.is_none();
        if !hopeless {
            hits.mentions = !hits.mentions;
            (seek.left, seek.turns) = (self.debugger.run.tree().last().0 + 1, seek.turns + 1);
        }
        !hopeless
    }

    fn is_hit(&mut self, id: NodeId) -> bool {
        let texts = if self.in_calls { self.texts_of_call(id) } else { self.texts_of_step(id) };
        let (Some([itself, rest]), Some(hits)) = (texts, &self.hits) else { return false };
        let has = |text: &str| normal(text).contains(&hits.text);
        if hits.mentions { !has(&itself) && has(&(itself + &rest)) } else { has(&itself) }
    }

    /// Whether a node has happened, and stepping would not pass over it.
    fn shows(&self, id: NodeId) -> bool {
        let tree = self.debugger.run.tree();
        let recorded = |&id: &NodeId| !tree.node(id).is_speculated();
        let from = tree.ancestors(id).find(recorded).unwrap_or(id);
        match self.outline().hidden_in(from) {
            _ if from > self.debugger.horizon() => false,
            Some(call) if self.folds.passed.contains_key(&call) => !tree.node(from).is_internal(),
            Some(_) => from == id && tree.node(id).is_live() && self.is_stop(id) == Some(true),
            None => true,
        }
    }

    /// What a step's row says of itself and its first goal, and the rest of it.
    fn texts_of_step(&mut self, id: NodeId) -> Option<[String; 2]> {
        if !self.shows(id) {
            return None;
        }
        let answer =
            self.debugger.run.answers().binary_search(&id).is_ok().then(|| self.answer(id));
        let text = self.text(id);
        let mut itself = Vec::from_iter(text.clause.map(|number| format!("({number})")));
        itself.extend(answer);
        itself.extend(match text.outcome {
            crate::export::StepResult::True => None,
            outcome => Some(format!("{outcome:?}:").to_lowercase()),
        });
        itself.extend(text.note.clone());
        // The goals of a failed step are never called.
        let called = usize::from(!text.doomed).min(text.goals.len());
        itself.extend_from_slice(&text.goals[..called]);
        let pending = text.goals[called..].iter().map(|goal| format!(",{goal}"));
        let bound = text.bindings.iter().map(|(name, value)| format!("{{{name}={value}}}"));
        Some([itself.concat(), pending.chain(bound).chain(text.via.clone()).collect()])
    }

    /// The call that is made at a node, and its first result.
    fn texts_of_call(&mut self, id: NodeId) -> Option<[String; 2]> {
        if self.answers().binary_search(&id).is_ok() {
            return Some([String::new(), self.answer(id)]);
        }
        let live = id <= self.debugger.now() && self.debugger.run.tree().node(id).is_live();
        let call = live.then(|| self.calls().at(id))??;
        let mentions = self.hits.as_ref().is_some_and(|hits| hits.mentions);
        let exit = mentions.then(|| self.calls().results(call).next()).flatten();
        let result = exit.map(|exit| self.result_text(call, exit).to_string());
        Some([self.goal_text(call).into(), result.unwrap_or_default()])
    }
}
