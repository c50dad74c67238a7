//! Tidy tree layout by subtree contours, after Reingold and Tilford, in linear time and without
//! recursion. Sizes have no unit.
//!
//! Each level of the tree has three horizontal bands: one for edges, one for edge labels, and one
//! for nodes. A label is directly above its node, and the wider of the two sets the width reserved,
//! so nothing overlaps.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Size {
    pub width: usize,
    pub height: usize,
}

/// A box, by its top left corner and its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    /// The first column past it.
    pub fn right(self) -> usize {
        self.x.saturating_add(self.width)
    }

    /// The first row below it.
    pub fn bottom(self) -> usize {
        self.y.saturating_add(self.height)
    }

    pub(super) fn centre(self) -> usize {
        self.x + self.width / 2
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.x.max(other.x) < self.right().min(other.right())
            && self.y.max(other.y) < self.bottom().min(other.bottom())
    }
}

/// A node to place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// The index of an earlier item.
    pub parent: Option<usize>,
    pub label: Size,
    pub body: Size,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gaps {
    /// Between neighbours in a row.
    pub across: usize,
    /// The minimum and maximum height of the band for edges. It is taller where children are far
    /// from their parent.
    pub fan: (usize, usize),
    /// Between a label and its node.
    pub stem: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub label: Rect,
    pub body: Rect,
    /// The bottom of the tallest node of its level, below which edges may run sideways.
    pub row_bottom: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub size: Size,
    pub places: Vec<Place>,
}

/// The bands of one level.
#[derive(Clone, Copy, Default)]
struct Row {
    top: usize,
    fan: usize,
    label: usize,
    stem: usize,
    body: usize,
}

/// An edge drops by at least one unit for this many units sideways, as far as [`Gaps::fan`] allows.
const MAX_WIDTH_PER_DROP: usize = 5;

pub(super) fn layout(items: &[Item], gaps: Gaps) -> Layout {
    let centres = centres(items, gaps.across);
    let mut depths = Vec::with_capacity(items.len());
    let mut rows: Vec<Row> = Vec::new();
    for (item, &centre) in items.iter().zip(&centres) {
        let depth = item.parent.map_or(0, |parent| depths[parent] + 1);
        depths.push(depth);
        rows.resize(rows.len().max(depth + 1), Row::default());
        let row = &mut rows[depth];
        if let Some(parent) = item.parent {
            let drop = centre.abs_diff(centres[parent]) / MAX_WIDTH_PER_DROP;
            row.fan = row.fan.max(drop.clamp(gaps.fan.0, gaps.fan.1));
        }
        row.label = row.label.max(item.label.height);
        row.body = row.body.max(item.body.height);
    }
    let mut size = Size::default();
    for row in &mut rows {
        row.top = size.height;
        row.stem = if row.label > 0 { gaps.stem } else { 0 };
        size.height += row.fan + row.label + row.stem + row.body;
    }
    let mut places = Vec::with_capacity(items.len());
    for ((item, centre), depth) in items.iter().zip(centres).zip(depths) {
        let row = rows[depth];
        let at = |Size { width, height }, y| Rect { x: centre - width / 2, y, width, height };
        let label = at(item.label, row.top + row.fan);
        let body = at(item.body, label.y + row.label + row.stem);
        size.width = size.width.max(label.right()).max(body.right());
        places.push(Place { label, body, row_bottom: body.y + row.body });
    }
    Layout { size, places }
}

/// The centre of each item, with the leftmost box at 0.
fn centres(items: &[Item], gap: usize) -> Vec<usize> {
    // The last list holds the roots.
    let mut children = vec![Vec::new(); items.len() + 1];
    for (index, item) in items.iter().enumerate() {
        children[item.parent.unwrap_or(items.len())].push(index);
    }
    let reach = |item: &Item| {
        let width = item.label.width.max(item.body.width) as i64;
        (width / 2, width - width / 2)
    };
    // Packing from one side crowds small subtrees against that side. The mean of a left and a right
    // packing keeps the minimum gaps, and spreads such subtrees evenly.
    let from_left = pack(&children, gap as i64, |index| reach(&items[index]));
    children.iter_mut().for_each(|siblings| siblings.reverse());
    let mirrored = pack(&children, gap as i64, |index| {
        let (left, right) = reach(&items[index]);
        (right, left)
    });
    let mean = |index: usize| (from_left[index] - mirrored[index]).div_euclid(2);
    let left_edges = items.iter().enumerate().map(|(index, item)| mean(index) - reach(item).0);
    let origin = left_edges.min().unwrap_or(0);
    (0..items.len()).map(|index| (mean(index) - origin) as usize).collect()
}

/// Sets each subtree as near to its earlier siblings as their contours allow, and each parent midway
/// between its first and last child. `reach` is how far an item extends left and right of its centre.
fn pack(children: &[Vec<usize>], gap: i64, reach: impl Fn(usize) -> (i64, i64)) -> Vec<i64> {
    let count = children.len() - 1;
    let mut contours = vec![Contour::default(); count + 1];
    // Relative to the parent at first.
    let mut centres = vec![0; count + 1];
    for index in (0..count).rev().chain([count]) {
        let mut contour = Contour::default();
        let mut last = 0;
        for &child in &children[index] {
            last = contour.append(std::mem::take(&mut contours[child]), gap);
            centres[child] = last;
        }
        children[index].iter().for_each(|&child| centres[child] -= last / 2);
        contour.shift -= last / 2;
        if index < count {
            let (left, right) = reach(index);
            contour.levels.push((-left - contour.shift, right - contour.shift));
            contours[index] = contour;
        }
    }
    for (index, below) in children[..count].iter().enumerate() {
        below.iter().for_each(|&child| centres[child] += centres[index]);
    }
    centres
}

/// The left and right edge of a forest at each level.
#[derive(Clone, Default)]
struct Contour {
    /// Deepest first, so that a parent is pushed.
    levels: Vec<(i64, i64)>,
    /// An offset added to every edge, so that moving a contour takes constant time.
    shift: i64,
}

impl Contour {
    /// Places `next` to the right of this forest, and returns how far it was moved. Only the levels
    /// that both have are visited, and the shallower contour is then dropped, which makes the whole
    /// layout linear.
    fn append(&mut self, mut next: Self, gap: i64) -> i64 {
        let shared = self.levels.iter().rev().zip(next.levels.iter().rev());
        let overlap =
            shared.map(|(ours, theirs)| ours.1 + self.shift - theirs.0 - next.shift).max();
        let moved = overlap.map_or(0, |overlap| overlap + gap);
        next.shift += moved;
        if next.levels.len() > self.levels.len() {
            std::mem::swap(self, &mut next);
        }
        let delta = next.shift - self.shift;
        for (kept, other) in self.levels.iter_mut().rev().zip(next.levels.iter().rev()) {
            *kept = (kept.0.min(other.0 + delta), kept.1.max(other.1 + delta));
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAPS: Gaps = Gaps { across: 2, fan: (1, 4), stem: 1 };

    fn item(parent: Option<usize>, width: usize) -> Item {
        Item { parent, label: Size::default(), body: Size { width, height: 1 } }
    }

    #[test]
    fn no_two_boxes_overlap_and_parents_are_centred() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let near = rng.usize(1..12);
            let items: Vec<_> = (0..rng.usize(1..50))
                .map(|index| Item {
                    parent: (index > 0).then(|| rng.usize(index.saturating_sub(near)..index)),
                    label: Size { width: rng.usize(0..20), height: rng.usize(0..3) },
                    body: Size { width: rng.usize(1..20), height: rng.usize(1..4) },
                })
                .collect();
            let Layout { size, places } = layout(&items, GAPS);
            let boxes: Vec<_> = places.iter().flat_map(|place| [place.label, place.body]).collect();
            for (index, one) in boxes.iter().enumerate() {
                assert!(one.right() <= size.width && one.bottom() <= size.height);
                let padded = Rect { width: one.width + GAPS.across, ..*one };
                let mut others = boxes.iter().enumerate().filter(|(other, _)| *other != index);
                assert!(others.all(|(_, other)| !padded.meets(*other)), "{items:?}");
            }
            for (index, place) in places.iter().enumerate() {
                let children = items.iter().zip(&places).filter(|(i, _)| i.parent == Some(index));
                let centres: Vec<_> = children.map(|(_, place)| place.body.centre()).collect();
                assert!(centres.is_sorted());
                if let (Some(first), Some(last)) = (centres.first(), centres.last()) {
                    assert!((first + last).abs_diff(2 * place.body.centre()) <= 2);
                }
            }
        }
    }

    #[test]
    fn a_leaf_tucks_in_above_a_wide_nephew() {
        let items = [item(None, 2), item(Some(0), 2), item(Some(1), 40), item(Some(0), 2)];
        assert_eq!(layout(&items, GAPS).size.width, 40);
    }

    #[test]
    fn a_leaf_between_two_wide_subtrees_stands_midway() {
        let (child, wide) = (item(Some(0), 2), |parent| item(Some(parent), 40));
        let places = layout(&[item(None, 2), child, wide(1), child, child, wide(4)], GAPS).places;
        assert_eq!(places[3].body.centre(), places[0].body.centre());
    }

    #[test]
    fn a_deep_comb_needs_no_stack() {
        let parent = |index: usize| index.checked_sub(1).map(|before| before / 2 * 2);
        let items: Vec<_> = (0..80_001).map(|index| item(parent(index), 2)).collect();
        assert_eq!(layout(&items, GAPS).size.height, 80_001);
    }
}
