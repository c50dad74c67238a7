//! A tree of steps or of calls as plain data, with its terms already written out.

use serde::Serialize;

/// A tree, or the part of one that is to be shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Figure {
    /// The query.
    pub title: String,
    /// The root, then one node for each step, in preorder.
    pub nodes: Vec<FigureNode>,
    /// False when a limit cut the tree short, so that blame only holds so far.
    pub complete: bool,
    /// The numbers of the clauses that are blamed in this tree.
    pub blamed: Vec<u32>,
    /// The live search has ended, even if the figure omits some nodes.
    pub finished: bool,
    pub view: View,
    pub drawing: Drawing,
    /// The clauses to list with the tree: each one's number, and its text as written.
    pub clauses: Vec<(u32, String)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    /// A node for each step.
    #[default]
    Steps,
    /// A node for each call, with its results. The root is the query.
    Calls,
}

/// The conventions by which a tree of steps is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Drawing {
    /// The TSLD-tree, as the paper draws it.
    #[default]
    Paper,
    /// The SLD tree, as textbooks draw it.
    Textbook,
    /// The same layout, with empty boxes in place of all but the root.
    Blank,
}

/// A step, and the goals that it leaves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FigureNode {
    /// The index of an earlier node; `None` at the root.
    pub parent: Option<usize>,
    /// The number of the input clause.
    pub clause: Option<u32>,
    /// The edge's label if no numbered clause was used: "is", "then", "library".
    pub via: Option<String>,
    /// The numbers of the clauses that `via` names, if the edge stands for several.
    pub cites: Vec<u32>,
    /// The goals left after the step.
    pub goals: Vec<String>,
    /// The step's unifier, as variables and their values.
    pub bindings: Vec<(String, String)>,
    pub outcome: StepResult,
    /// How the branch ends, if it ends here.
    pub leaf: Option<Leaf>,
    /// The branch has had a false step, so it can give no answer.
    pub doomed: bool,
    /// Belongs to the inner search of a built-in such as `\+` or `findall/3`.
    pub inner: bool,
    /// Pruned by a cut, and never run.
    pub cut: bool,
    /// The input clause is blamed in this tree.
    pub blamed: bool,
    /// Has children that are not shown.
    pub folded: bool,
    /// A short reason, such as "atom is not int".
    pub note: Option<String>,
    /// In a figure of calls, the results of the call. `goals` then holds only the call's goal.
    pub call: Option<Box<CallText>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallText {
    /// Orders the calls by when they were made.
    pub made: u32,
    /// It calls one of the user's predicates.
    pub own: bool,
    pub results: Vec<CallResult>,
    pub ending: Ending,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallResult {
    /// The number of the clause that gave it.
    pub clause: Option<u32>,
    /// The goal at its exit, and the values or domains of its variables: `X = 1`, `Y in 1..4`.
    pub term: String,
    pub values: Vec<String>,
}

/// The status of a call after the results that are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    Done,
    Open,
    Cut,
    /// It has results that are not shown.
    More,
    Running,
    False,
    Wrong,
    Error,
}

/// The result of one step: the outcome of its unification, or an exception.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StepResult {
    #[default]
    True,
    False,
    Wrong,
    Error,
}

/// How a derivation ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Leaf {
    Success,
    False,
    Wrong,
}

impl Figure {
    /// The parent of a node. A link that does not point backwards could close a cycle, and counts as none.
    pub(super) fn parent(&self, index: usize) -> Option<usize> {
        self.nodes[index].parent.filter(|&parent| parent < index)
    }

    /// Whether most of its nodes come after a false step.
    pub fn is_mostly_doomed(&self) -> bool {
        let parents = (0..self.nodes.len()).filter_map(|index| self.parent(index));
        2 * parents.filter(|&parent| self.nodes[parent].doomed).count() > self.nodes.len()
    }

    /// The query as one would type it.
    pub(super) fn heading(&self) -> String {
        format!("?- {}.", self.query())
    }

    /// The title without the `?-` and the final dot that it may have come with.
    pub(super) fn query(&self) -> &str {
        let title = self.title.trim();
        let title = title.strip_prefix("?-").unwrap_or(title);
        title.strip_suffix('.').unwrap_or(title).trim()
    }

    /// Remarks on the whole tree, as sentences to print under it.
    pub(super) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if !self.blamed.is_empty() {
            let clauses: Vec<_> = self.blamed.iter().map(|clause| format!("({clause})")).collect();
            let so_far = if self.complete { "" } else { " so far" };
            let them = if clauses.len() == 1 { "it" } else { "one of them" };
            remarks.push(format!("Blamed in this tree{so_far}: {}.", clauses.join(", ")));
            remarks.push(format!("Every branch{so_far} that uses {them} is wrong."));
        }
        if !self.complete && !self.finished {
            remarks.push("The tree goes on beyond what is shown.".to_owned());
        } else if self.nodes.iter().any(|node| node.folded) {
            remarks.push("The search is over. What is marked \"more\" is folded away.".to_owned());
        }
        remarks
    }
}
