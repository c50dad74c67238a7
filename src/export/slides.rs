//! Prunes a figure and lists its clauses, for slides, exam trees and size limits.

use std::collections::BTreeSet;

use super::figure::{Drawing, Figure, FigureNode, Leaf, StepResult};
use crate::tree::Run;
use crate::types::Mode;

#[derive(Copy, Clone, Debug, Default, PartialEq, Eq)]
pub struct Slides {
    /// List the numbered clauses that the figure cites.
    pub clauses: bool,
    /// End each branch at its first false step.
    pub live_only: bool,
}

impl Figure {
    pub fn for_slides(&mut self, run: &Run, slides: Slides) {
        // Without types a false step simply ends its branch.
        if slides.live_only || run.machine.settings.mode == Mode::Off {
            self.leave_out_doomed();
        }
        if slides.clauses {
            let cited: BTreeSet<_> = self.nodes.iter().flat_map(cited).collect();
            // Which clauses the tree uses is part of the answer to an exam question.
            let lists_all = self.drawing != Drawing::Paper;
            let program = &run.machine.program;
            let listed = program.written().filter_map(|(_, clause)| {
                let number = clause.number.filter(|number| lists_all || cited.contains(number))?;
                Some((number, program.sources.text(clause.span?).to_owned()))
            });
            self.clauses = listed.collect();
        }
    }

    fn leave_out_doomed(&mut self) {
        let is_live = |at| self.parent(at).is_none_or(|parent| !self.nodes[parent].doomed);
        self.keep(&(0..self.nodes.len()).map(is_live).collect::<Vec<_>>());
        for node in self.nodes.iter_mut().filter(|node| node.doomed) {
            let leaf = if node.outcome == StepResult::Wrong { Leaf::Wrong } else { Leaf::False };
            (node.leaf, node.doomed, node.folded) = (Some(leaf), false, false);
            node.goals.clear();
        }
    }

    /// The figure reduced to its `count` shallowest nodes.
    pub(super) fn shallowest(&self, count: usize) -> Figure {
        let mut depths = vec![0; self.nodes.len()];
        for at in 0..depths.len() {
            depths[at] = self.parent(at).map_or(0, |parent| depths[parent] + 1);
        }
        let mut order: Vec<_> = (0..depths.len()).collect();
        order.sort_by_key(|&at| depths[at]);
        let mut kept = vec![false; depths.len()];
        order.into_iter().take(count).for_each(|at| kept[at] = true);
        let mut figure = Figure { complete: false, ..self.clone() };
        figure.keep(&kept);
        figure
    }

    /// Drops the nodes for which `kept` is false. The parent of a kept node must be kept too.
    fn keep(&mut self, kept: &[bool]) {
        let mut places = vec![None; kept.len()];
        for (at, mut node) in std::mem::take(&mut self.nodes).into_iter().enumerate() {
            node.parent = node.parent.and_then(|parent| *places.get(parent)?);
            if kept[at] {
                places[at] = Some(self.nodes.len());
                self.nodes.push(node);
            } else if let Some(parent) = node.parent {
                self.nodes[parent].folded = true;
            }
        }
    }
}

/// The numbers of the clauses that a node refers to.
fn cited(node: &FigureNode) -> impl Iterator<Item = u32> {
    let results = node.call.iter().flat_map(|call| &call.results).filter_map(|it| it.clause);
    node.clause.into_iter().chain(node.cites.iter().copied()).chain(results)
}
