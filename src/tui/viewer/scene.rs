//! What a viewer shows, as a lesson stores it: the step, the selection and the folds, each by its path.

use super::call_rows::CallFolds;
use super::folds::{Filter, Folds, Passed};
use super::{Line, Viewer};
use crate::lesson::{Branches, Scene, SceneView, StepPath};
use crate::tree::{Call, NodeId, Tree};

/// Unfolding a whole subtree can open any number of nodes. A lesson keeps the earliest.
const MAX_STORED_FOLDS: usize = 500;

impl Viewer {
    fn paths(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<StepPath> {
        let mut nodes: Vec<_> =
            nodes.filter(|&it| !self.debugger.run.tree().node(it).is_internal()).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
            .into_iter()
            .take(MAX_STORED_FOLDS)
            .map(|node| StepPath::of(&self.debugger.run, node))
            .collect()
    }

    /// The parts of a scene that are the viewer's.
    pub fn scene(&self) -> Scene {
        let (folds, calls, path) =
            (&self.folds, &self.call_folds, |node| StepPath::of(&self.debugger.run, node));
        let selected = match self.line() {
            Some(line) => line.call().map(|call| call.0),
            None => Some(self.pinned_or_selected()).filter(|&node| node != self.debugger.now()),
        };
        let unfolded = folds.opened.iter().chain(&folds.entered).chain(&folds.listed);
        let open_calls = calls.opened.iter().chain(&calls.path).map(|call| call.0);
        Scene {
            step: path(self.debugger.now()),
            view: if self.in_calls { SceneView::Calls } else { SceneView::Outline },
            selected: selected.map(path),
            root: path(folds.root),
            branches: match folds.filter() {
                Filter::All => Branches::All,
                Filter::Answers => Branches::Answers,
                Filter::Wrong => Branches::Wrong,
            },
            library_steps: folds.shows_library,
            folded: self.paths(folds.closed.iter().copied()),
            unfolded: self.paths(unfolded.copied()),
            stepped_over: self.paths(folds.passed.keys().copied()),
            open_calls: self.in_calls.then(|| self.paths(open_calls)),
            proof: calls.proof.filter(|_| self.in_calls).map(path),
            ..Scene::default()
        }
    }

    /// Runs on until the tree has a step; see `StepPath::locate`.
    pub fn locate(&mut self, path: &StepPath) -> Result<NodeId, NodeId> {
        let found = path.locate(&mut self.debugger.run);
        self.place_remarks();
        found
    }

    fn locate_all(&mut self, paths: &[StepPath]) -> Vec<NodeId> {
        paths.iter().filter_map(|path| self.locate(path).ok()).collect()
    }

    /// Shows a scene. Returns false if the tree lacks its step, and the nearest one shows instead.
    pub fn restore(&mut self, scene: &Scene) -> bool {
        let found = self.locate(&scene.step);
        let (Ok(step) | Err(step)) = found;
        let now = self.debugger.run.tree().nearest_live(step);
        (self.folds, self.call_folds) = (Folds::default(), CallFolds::default());
        (self.in_calls, self.line) = (false, Line::Query);
        self.folds.shows_library = scene.library_steps;
        self.go_to(now);
        self.restore_folds(scene);
        let selected = scene.selected.as_ref().and_then(|path| self.locate_shown(path));
        self.reveal(selected.unwrap_or(now));
        // Selecting a step unfolds the way to it, which the scene may have folded again.
        let closed = self.locate_all(&scene.folded);
        self.refold().closed.extend(closed);
        if scene.view == SceneView::Calls {
            self.restore_calls(scene, selected);
        }
        found.is_ok()
    }

    /// A step, if it shows at the present moment.
    fn locate_shown(&mut self, path: &StepPath) -> Option<NodeId> {
        let (node, tree) = (self.locate(path).ok()?, self.debugger.run.tree());
        let moment = if tree.node(node).is_speculated() { tree.nearest_live(node) } else { node };
        (moment <= self.debugger.horizon()).then_some(node)
    }

    fn restore_folds(&mut self, scene: &Scene) {
        for node in self.locate_all(&scene.unfolded) {
            self.open_node(node);
            self.folds.listed.insert(node);
            self.folds
                .entered
                .extend(self.debugger.run.tree().enters_library(node).then_some(node));
        }
        for node in self.locate_all(&scene.stepped_over) {
            let Some(call) = self.calls().at(node).filter(|_| node < self.debugger.now()) else {
                continue;
            };
            let exit = self.calls().results(call).next();
            let last = exit.unwrap_or_else(|| self.calls().last_step(call));
            if self.folds.passed_around(self.debugger.run.tree(), node).is_none() {
                self.folds.passed.insert(node, Passed { last, exit });
            }
        }
        self.folds.root = self.locate_shown(&scene.root).unwrap_or(Tree::ROOT);
        self.refold().set_filter(match scene.branches {
            Branches::All => Filter::All,
            Branches::Answers => Filter::Answers,
            Branches::Wrong => Filter::Wrong,
        });
    }

    fn restore_calls(&mut self, scene: &Scene, selected: Option<NodeId>) {
        self.show_calls(true);
        if let Some(paths) = &scene.open_calls {
            let opened = self.locate_all(paths).into_iter().map(Call).collect();
            self.call_folds = CallFolds { opened, chosen: true, ..CallFolds::default() };
        }
        let proof = scene.proof.as_ref().and_then(|path| self.locate_shown(path));
        self.call_folds.proof = proof.filter(|&node| self.debugger.run.tree().node(node).is_live());
        let call = selected.and_then(|node| self.calls().at(node));
        let line = call.map_or_else(|| self.current_line(), Line::Call);
        self.reveal_line(line);
        self.select_line(line);
    }
}
