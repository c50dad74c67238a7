//! Breakpoints with a condition or a hit count.

use std::str::FromStr;

use super::{Breakpoint, Debugger};
use crate::analysis::run::Budget;
use crate::tree::NodeId;

/// Which hits of a breakpoint stop the run. They are numbered from 1, from the start of the run, so
/// the same ones stop it in both directions.
#[derive(Copy, Clone, Debug)]
pub struct HitCount {
    test: fn(usize, usize) -> bool,
    number: usize,
}

impl FromStr for HitCount {
    type Err = String;

    fn from_str(text: &str) -> Result<HitCount, String> {
        let misread = || format!("`{text}` is not a hit count; write it as in 3, >=3, <3 or %3");
        let (sign, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let number = digits.trim().parse().map_err(|_| misread())?;
        let test: fn(usize, usize) -> bool = match sign.trim() {
            "" | "=" | "==" => |hit, number| hit == number,
            ">" => |hit, number| hit > number,
            ">=" => |hit, number| hit >= number,
            "<" => |hit, number| hit < number,
            "<=" | "=<" => |hit, number| hit <= number,
            "%" if number > 0 => |hit, number| hit.is_multiple_of(number),
            _ => return Err(misread()),
        };
        Ok(HitCount { test, number })
    }
}

/// A breakpoint that stopped the run.
pub struct Hit {
    pub id: u32,
    pub place: Breakpoint,
    /// Its condition could not be decided, for this reason.
    pub error: Option<String>,
}

pub struct Conditional {
    id: u32,
    /// Either all of them are heads, or none is.
    pub(super) places: Vec<Breakpoint>,
    /// A goal that must succeed in the innermost frame.
    condition: Option<String>,
    count: Option<HitCount>,
    /// The hits among the first `counted` nodes.
    hits: Vec<NodeId>,
    counted: u32,
}

impl Conditional {
    pub fn new(
        id: u32,
        places: Vec<Breakpoint>,
        condition: Option<String>,
        count: Option<HitCount>,
    ) -> Conditional {
        Conditional { id, places, condition, count, hits: Vec::new(), counted: 0 }
    }

    pub(super) fn is_at_head(&self) -> bool {
        matches!(self.places.first(), Some(Breakpoint::Clause(_)))
    }

    /// Whether it stops the run at the cursor.
    pub(super) fn stops(&mut self, debugger: &mut Debugger, budget: &Budget) -> Option<Hit> {
        let now = debugger.now();
        let hit = self.hit_at(debugger, now, budget)?;
        let Some(count) = self.count.filter(|_| hit.error.is_none()) else { return Some(hit) };
        for id in (self.counted..now.0).map(NodeId) {
            if debugger.run.tree().node(id).is_live() && self.hit_at(debugger, id, budget).is_some()
            {
                self.hits.push(id);
            }
        }
        self.hits.extend((self.counted <= now.0).then_some(now));
        self.counted = self.counted.max(now.0 + 1);
        (count.test)(self.hits.partition_point(|&id| id <= now), count.number).then_some(hit)
    }

    fn hit_at(&self, debugger: &mut Debugger, step: NodeId, budget: &Budget) -> Option<Hit> {
        let place = self.places.iter().copied().find(|&place| debugger.hits(step, place))?;
        let hit = Hit { id: self.id, place, error: None };
        let Some(condition) = &self.condition else { return Some(hit) };
        let frame = debugger.frames(step, self.is_at_head()).next()?;
        let found = debugger.evaluate(frame, condition, 1, budget);
        (found.error.is_some() || !found.answers.is_empty())
            .then_some(Hit { error: found.error, ..hit })
    }
}
