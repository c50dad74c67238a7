//! One query being looked at: its debugger, with the folds and the selection.

mod call_rows;
mod call_texts;
mod calls;
mod counts_and_blame;
mod exhaustion;
mod figure;
mod folding;
mod folds;
mod inspection;
mod motion;
mod outline;
mod scene;
mod seek;
mod spreading;

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;

use self::call_rows::CallFolds;
pub use self::call_rows::Line;
use self::counts_and_blame::Tallies;
pub use self::exhaustion::{Cause, FailedChoice};
pub use self::folds::Filter;
use self::folds::Folds;
pub use self::inspection::Inspection;
pub use self::outline::{Outline, Row};
use self::seek::Hits;
pub use self::seek::{Seek, Sought, Target};
use crate::debugger::Debugger;
pub use crate::debugger::{Arrival, Breakpoint, ROW_WIDTH, Stops, Until, WHOLE_WIDTH};
use crate::export::FigureNode;
use crate::term::Functor;
use crate::tree::{Call, NodeId, Run, Tree, Variables};

const MAX_CACHED_ROWS: usize = 8192;

pub struct Viewer {
    debugger: Debugger,
    folds: Folds,
    selected: Row,
    /// The node last jumped to, which is never folded in with its failed siblings.
    pinned: NodeId,
    /// The calls view is on, with its own folds and its selected row.
    in_calls: bool,
    call_folds: CallFolds,
    line: Line,
    tallies: Tallies,
    hits: Option<Hits>,
    texts: FxHashMap<(NodeId, Option<NodeId>), FigureNode>,
    /// A goal as it stood at a node, and what it had bound by then.
    call_texts: FxHashMap<(Call, NodeId), [String; 2]>,
    call_variables: FxHashMap<Call, Variables>,
    answers: FxHashMap<NodeId, Vec<String>>,
    called: FxHashMap<NodeId, Option<Functor>>,
    inspected: FxHashMap<(Row, Option<NodeId>), Inspection>,
}

impl Viewer {
    /// At the start of a run, which may have been recorded further.
    pub fn new(run: Run) -> Viewer {
        Viewer {
            debugger: Debugger::new(run),
            folds: Folds::default(),
            selected: Row::Step(Tree::ROOT),
            pinned: Tree::ROOT,
            in_calls: false,
            call_folds: CallFolds::default(),
            line: Line::Query,
            tallies: Tallies::default(),
            hits: None,
            texts: FxHashMap::default(),
            call_texts: FxHashMap::default(),
            call_variables: FxHashMap::default(),
            answers: FxHashMap::default(),
            called: FxHashMap::default(),
            inspected: FxHashMap::default(),
        }
    }

    pub fn into_debugger(self) -> Debugger {
        self.debugger
    }

    pub fn outline(&self) -> Outline<'_> {
        Outline {
            run: &self.debugger.run,
            folds: &self.folds,
            horizon: self.debugger.horizon(),
            pinned: self.pinned,
        }
    }

    pub fn folds(&self) -> &Folds {
        &self.folds
    }

    pub fn selected(&self) -> Row {
        self.selected
    }

    /// Selects a row that shows.
    pub fn select(&mut self, row: Row) {
        self.selected = row;
    }
}

/// A viewer is a debugger with folds. Its own `travel` and `go_to` take the place of the debugger's.
impl Deref for Viewer {
    type Target = Debugger;

    fn deref(&self) -> &Debugger {
        &self.debugger
    }
}

impl DerefMut for Viewer {
    fn deref_mut(&mut self) -> &mut Debugger {
        &mut self.debugger
    }
}
