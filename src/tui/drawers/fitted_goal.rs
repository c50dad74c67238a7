//! Shortens a goal so that each of its arguments still shows.

use std::ops::Range;

use crate::term::chars::ellipsis;
use crate::tree::Shown;

/// No argument is cut to fewer characters than this.
const MIN_CHARS: usize = 9;

/// Where the goal's own arguments are in its text.
fn arguments(goal: &Shown) -> Vec<Range<usize>> {
    let mut ranges: Vec<_> = goal.parts.iter().skip(1).map(|part| part.range.clone()).collect();
    ranges.dedup_by(|later, earlier| later.start < earlier.end);
    ranges
}

/// The goal in about `room` characters, with the middles of its longest arguments left out. If it is
/// a result of `call`, arguments that the call left unchanged are cut first: the call is shown above.
pub fn fitted(goal: &Shown, call: Option<&Shown>, room: usize) -> String {
    let ranges = arguments(goal);
    let texts: Vec<_> = ranges.iter().map(|range| &goal.text[range.clone()]).collect();
    let given: Vec<_> = call
        .iter()
        .flat_map(|call| arguments(call).into_iter().map(|range| &call.text[range]))
        .collect();
    let mut lengths: Vec<_> = texts.iter().map(|text| text.chars().count()).collect();
    for _ in room..goal.text.chars().count() {
        let can_shrink = (0..lengths.len()).filter(|&at| lengths[at] > MIN_CHARS);
        let next = can_shrink.max_by_key(|&at| (given.get(at) == Some(&texts[at]), lengths[at]));
        let Some(at) = next else { break };
        lengths[at] -= 1;
    }
    let mut text = goal.text.clone();
    for (range, length) in ranges.into_iter().zip(lengths).rev() {
        let all: Vec<_> = goal.text[range.clone()].chars().collect();
        if length < all.len() {
            let kept = length - ellipsis().chars().count();
            let [start, end] =
                [&all[..kept - kept / 2], &all[all.len() - kept / 2..]].map(String::from_iter);
            text.replace_range(range, &format!("{start}{}{end}", ellipsis()));
        }
    }
    text
}
