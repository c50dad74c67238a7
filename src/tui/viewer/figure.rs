//! The view as folded, as a figure: all of it for an export, or the part around the selection.

use std::collections::VecDeque;
use std::iter::successors;

use rustc_hash::{FxHashMap, FxHashSet};

use super::folds::Passed;
use super::{ROW_WIDTH, Row, Viewer};
use crate::engine::Stop;
use crate::export::{self, Extent, Figure, FigureNode};
use crate::term::chars::mark;
use crate::tree::{Call, Untried};
use crate::tui::look::counted;
use crate::unify::Outcome;

const MAX_EXPORTED_ROWS: usize = 10_000;
/// The diagram holds this much around the selection, which is more than a screen shows.
const NEAR_ROWS: usize = 200;
const NEAR_ANCESTORS: usize = 24;
const NEAR_SIBLINGS: usize = 12;

impl Viewer {
    /// The whole view, or its upper levels if it is huge.
    pub fn whole_figure(&mut self) -> Figure {
        if self.in_calls {
            return self.calls_figure();
        }
        let root = self.outline().root();
        self.figure(&[root], MAX_EXPORTED_ROWS, MAX_EXPORTED_ROWS).0
    }

    fn calls_figure(&mut self) -> Figure {
        let (calls, folds) = (self.debugger.run.calls(), &self.call_folds);
        // A figure starts at the query, so the way down to the top of the view is open.
        let above = successors(folds.top, |&call| calls.caller(call)).take(MAX_EXPORTED_ROWS);
        let above: FxHashSet<_> = above.collect();
        let open = [&folds.opened, &folds.path, &above];
        let extent = Extent {
            until: self.debugger.horizon(),
            proof: folds.proof,
            is_open: &|call, _| open.iter().any(|open| open.contains(&call)),
            max_calls: MAX_EXPORTED_ROWS,
            max_results: MAX_EXPORTED_ROWS,
            width: ROW_WIDTH,
        };
        export::calls_figure(&mut self.debugger.run, &extent)
    }

    /// The surroundings of the selection, with the row of each node.
    pub fn near_figure(&mut self) -> (Figure, Vec<Row>) {
        let outline = self.outline();
        let branch = successors(Some(self.selected), |&row| outline.parent(row).map(Row::Step));
        let branch: Vec<_> = branch.take(NEAR_ANCESTORS).collect();
        self.figure(&branch, NEAR_SIBLINGS, NEAR_ROWS)
    }

    /// Grows a figure outwards from a branch, which is given from its lowest row up.
    fn figure(&mut self, branch: &[Row], breadth: usize, size: usize) -> (Figure, Vec<Row>) {
        let outline = self.outline();
        let mut below = FxHashMap::<Row, Vec<Row>>::default();
        let (mut level, mut count) = (VecDeque::from_iter(branch.iter().copied()), 0);
        while let Some(row) = level.pop_front() {
            let at = branch.iter().position(|&known| known == row);
            let lower = at.and_then(|at| branch.get(at.checked_sub(1)?)).copied();
            if count >= size && lower.is_none() {
                continue;
            }
            let earlier = successors(lower, |&row| outline.previous_sibling(row));
            let first = earlier.take(breadth / 2).last().or_else(|| outline.first_child(row));
            let children: Vec<_> =
                successors(first, |&row| outline.next_sibling(row)).take(breadth).collect();
            count += children.len();
            level.extend(children.iter().filter(|&&child| Some(child) != lower));
            below.insert(row, children);
        }

        let blamed = self.blamed().to_vec();
        let (mut nodes, mut rows) = (Vec::new(), Vec::new());
        let mut todo = Vec::from_iter(branch.last().map(|&top| (top, None)));
        while let Some((row, parent)) = todo.pop() {
            let children = below.remove(&row).unwrap_or_default();
            let outline = self.outline();
            let folded = match (row, children.first().zip(children.last())) {
                (_, Some((&first, &last))) => {
                    outline.previous_sibling(first).or(outline.next_sibling(last)).is_some()
                }
                (Row::Step(id), None) => outline.can_open(id),
                _ => false,
            };
            todo.extend(children.into_iter().rev().map(|child| (child, Some(nodes.len()))));
            let node = self.figure_node(row);
            let blamed = node.clause.is_some_and(|number| blamed.contains(&number));
            nodes.push(FigureNode { parent, folded, blamed, ..node });
            rows.push(row);
        }
        let complete = self.is_complete() && count < size;
        let finished =
            !self.is_of_check() && self.end().is_some_and(|end| !matches!(end, Stop::Limit(_)));
        let title = self.debugger.run.query.text.clone();
        (Figure { title, nodes, complete, finished, blamed, ..Figure::default() }, rows)
    }

    /// Any row in words. One that is no single step has its words in place of goals, or as a note.
    pub fn figure_node(&mut self, row: Row) -> FigureNode {
        let doomed = self.debugger.run.tree().node(row.node()).is_doomed();
        let plain = |via: String, words: &str| FigureNode {
            via: Some(via),
            goals: vec![words.into()],
            ..FigureNode::default()
        };
        let failed = |via: String, outcome, note| {
            let wrong = outcome == Outcome::Wrong;
            let outcome = if wrong { export::StepResult::Wrong } else { export::StepResult::False };
            FigureNode { via: Some(via), outcome, note, doomed, ..FigureNode::default() }
        };
        match row {
            Row::Step(id) => self.text(id).clone(),
            Row::Untried(last) => {
                let (via, cites) = match self.outline().untried(last) {
                    Some(Untried::Clauses(first)) => self.debugger.run.clauses_from(first),
                    Some(Untried::SecondArm) => ("other arm".into(), Vec::new()),
                    _ => ("more".into(), Vec::new()),
                };
                let parent = self.outline().parent(row);
                let node = match parent.and_then(|parent| self.called(parent)) {
                    Some(called) => plain(via, &format!("{called} not tried yet")),
                    None => plain(via, "not tried yet"),
                };
                FigureNode { cites, ..node }
            }
            Row::Folded(call) => {
                let name = match self.called(call) {
                    Some(called) => called.name.name().into(),
                    None => self.debugger.run.selected_name(call).unwrap_or_default(),
                };
                let passed = self.folds.passed.get(&call).copied();
                match self.failure_of(call) {
                    Some((last, outcome)) => {
                        let reason = self.text(last).note.clone();
                        failed(name, outcome, reason.filter(|_| outcome == Outcome::Wrong))
                    }
                    None => {
                        let Some(Passed { last, exit }) = passed else {
                            return plain(name, "library steps");
                        };
                        let tree = self.debugger.run.tree();
                        let steps =
                            counted(tree.tally(last).steps - tree.tally(call).steps, "step");
                        match exit.map(|exit| self.result_text(Call(call), exit)) {
                            None | Some("") => plain(name, &steps),
                            Some(result) => plain(name, &format!("{result}, in {steps}")),
                        }
                    }
                }
            }
            Row::Failures { first, last, count } => {
                let tree = self.debugger.run.tree();
                let run = successors(Some(first), |&id| tree.next_sibling(id)).take(count as usize);
                let wrong = run.filter(|&id| tree.node(id).outcome() == Outcome::Wrong).count();
                let (via, cites) = match [first, last].map(|id| self.debugger.run.clause_number(id))
                {
                    [Some(first), Some(last)] => {
                        (format!("{first}{}{last}", mark("–", "-")), vec![first, last])
                    }
                    _ => ("clauses".into(), Vec::new()),
                };
                let (outcome, note) = match wrong as u32 {
                    0 => (Outcome::False, format!("{count} heads")),
                    wrong if wrong == count => (Outcome::Wrong, format!("{count} heads")),
                    wrong => (Outcome::False, format!("{count} heads, {wrong} of them wrong")),
                };
                FigureNode { cites, ..failed(via, outcome, Some(note)) }
            }
        }
    }
}
