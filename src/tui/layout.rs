//! Where the panes go.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};

use super::panes::Pane;

/// Below this size there is room for one pane only.
const MIN_SPLIT: (u16, u16) = (50, 10);
/// From this height, the Step pane stays beside a report.
const TALL: u16 = 34;
/// From this width, the calls view has room for a call and its result beside the program.
const WIDE: u16 = 130;
/// The minimum height of the tree and the program when the Output pane is below them.
const MIN_TOP: u16 = 7;

pub struct PaneSetup<'a> {
    pub shown: &'a [Pane],
    pub focus: Pane,
    /// The pane that runs across the bottom.
    pub band: Option<Pane>,
    /// The user did not ask for the band, so it is kept small.
    pub modest_band: bool,
    /// The program is waiting for input, so its output takes priority.
    pub listening: bool,
    pub calls: bool,
    pub diagram: bool,
}

pub fn is_cramped(body: Rect) -> bool {
    body.width < MIN_SPLIT.0 || body.height < MIN_SPLIT.1
}

/// `rows` gives the rows that a pane needs and those that it could fill, in a width and a height.
pub fn arrange(
    setup: &PaneSetup,
    body: Rect,
    mut rows: impl FnMut(Pane, usize, usize) -> (usize, usize),
) -> Vec<(Pane, Rect)> {
    let PaneSetup { shown, focus, band, modest_band, listening, calls, diagram } = *setup;
    let mut framed = |pane, area: Rect| {
        let (needed, all) = rows(pane, area.width.saturating_sub(2).into(), area.height.into());
        [needed, all].map(|rows| rows.min(area.height.into()) as u16 + 2)
    };
    let band_height = band.map_or(0, |pane| match (pane, framed(pane, body)[1]) {
        (Pane::Output, wanted) if listening && wanted > body.height - MIN_TOP => body.height,
        (Pane::Output, wanted) => wanted.min(body.height - MIN_TOP),
        (_, wanted) if modest_band && focus != pane => wanted.min(body.height / 3),
        (_, wanted) => wanted.min((u32::from(body.height) * 3 / 5) as u16),
    });
    let [top, bottom] = Layout::vertical([Fill(1), Length(band_height)]).areas(body);
    let mut areas = Vec::from_iter(band.map(|pane| (pane, bottom)));

    // The band repeats what the Step pane shows, so that pane is dropped first, and then the logs.
    let roomy = band.is_none() || modest_band || body.height >= TALL;
    let has_room = |pane| {
        let talks = band == Some(Pane::Output) && pane == Pane::Answers;
        shown.contains(&pane) && band != Some(pane) && (roomy || talks || focus == pane)
    };
    let mut logs = Vec::from_iter(
        [Pane::Answers, Pane::Output, Pane::Files].into_iter().filter(|&it| has_room(it)),
    );
    let sides = |area, share| Layout::horizontal([Percentage(share), Fill(1)]).areas(area);
    if calls && body.width < WIDE && roomy {
        // The calls list the answers themselves, and take the whole width.
        logs.retain(|&pane| pane != Pane::Answers || focus == pane);
        let [tree, below] =
            Layout::vertical([Fill(1), Length((top.height * 2 / 5).min(16))]).areas(top);
        let [left, program] = sides(below, 50);
        let beside =
            logs.iter().find(|&&log| log == focus).or(logs.first().filter(|_| focus != Pane::Step));
        let beside = beside.copied().unwrap_or(Pane::Step);
        areas.extend([(Pane::Derivation, tree), (beside, left), (Pane::Program, program)]);
    } else {
        let [mut left, right] = sides(
            top,
            if calls {
                55
            } else if diagram {
                62
            } else {
                50
            },
        );
        let step_height = if has_room(Pane::Step) { top.height.min(36) * 9 / 20 } else { 0 };
        let [program, step] = Layout::vertical([Fill(1), Length(step_height)]).areas(right);
        // The logs together leave the tree a third of the column.
        let mut spare = top.height.saturating_sub((top.height / 3).max(4));
        for (others, &pane) in logs.iter().enumerate().rev() {
            let [needed, all] = framed(pane, left);
            let usual = if focus == pane { top.height * 3 / 5 } else { top.height / 5 + 2 };
            let height = needed.min(top.height / 2 + 1).max(all.min(usual));
            let height = height.min(spare.saturating_sub(3 * others as u16).max(3));
            let [above, log] = Layout::vertical([Fill(1), Length(height)]).areas(left);
            (left, spare) = (above, spare.saturating_sub(height));
            areas.push((pane, log));
        }
        areas.extend([(Pane::Derivation, left), (Pane::Program, program), (Pane::Step, step)]);
    }
    areas.into_iter().filter(|(_, area)| !area.is_empty()).collect()
}
