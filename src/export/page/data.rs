//! The data of a page, as its script reads it. `assets/page/page.js` declares the same types.

use indexmap::IndexSet;
use serde::Serialize;

use crate::export::chars::visible;
use crate::export::figure::Ending;
use crate::tree::NodeId;

/// An index into `PageData::texts`. Most texts of a long run occur many times.
#[derive(Copy, Clone, Serialize)]
pub(super) struct TextId(usize);

#[derive(Default)]
pub(super) struct Texts(IndexSet<String>);

impl Texts {
    pub fn add(&mut self, text: &str) -> TextId {
        TextId(self.0.insert_full(visible(text).into_owned()).0)
    }

    pub fn into_list(self) -> Vec<String> {
        self.0.into_iter().collect()
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PageData {
    pub texts: Vec<String>,
    pub listings: Vec<Vec<SourceLine>>,
    pub runs: Vec<RunData>,
    pub tour: Vec<TourStop>,
    pub opens_with_calls: bool,
}

#[derive(Clone, Serialize)]
pub(super) struct TourStop {
    pub run: usize,
    pub step: usize,
    /// Another step, or with `calls` a call.
    pub selected: Option<usize>,
    pub caption: String,
    pub calls: bool,
}

/// A line of the program. A line with the number 0 is the name of a file.
#[derive(PartialEq, Serialize)]
pub(super) struct SourceLine {
    pub number: usize,
    /// The clause that starts on this line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clause: Option<u32>,
    /// Each token's class in the style sheet, and its text.
    pub tokens: Vec<(&'static str, String)>,
}

/// The first and the last token of a term, counted through the whole listing.
pub(super) type TokenRange = (usize, usize);

#[derive(Serialize)]
pub(super) struct RunData {
    pub query: String,
    pub mode: &'static str,
    /// An index into `PageData::listings`.
    pub listing: usize,
    /// The root, then each step after its parent.
    pub steps: Vec<StepData>,
    /// In preorder.
    pub calls: Vec<CallData>,
    /// Each answer's step, and its text.
    pub answers: Vec<(usize, TextId)>,
    /// Each step that printed, and what it printed.
    pub output: Vec<(usize, String)>,
    pub blamed: Vec<u32>,
    /// How the search ended, if the page has its end.
    pub ending: Option<String>,
    pub verdict: &'static str,
    /// Where the run was cut short, if it was.
    pub cut: Option<String>,
}

#[derive(Copy, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum StepState {
    True,
    /// It leaves no goal.
    Success,
    False,
    Wrong,
    Error,
    /// The alternatives that a cut removed.
    Pruned,
}

#[derive(Serialize)]
pub(super) struct StepData {
    pub parent: usize,
    pub state: StepState,
    /// The clause's number, or a word such as `is`.
    pub label: TextId,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clause: Option<u32>,
    /// The goals that are left, or why the step failed.
    pub row: TextId,
    pub says: TextId,
    pub goal: TextId,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head: Option<TextId>,
    #[serde(rename = "goalAt", skip_serializing_if = "Option::is_none")]
    pub goal_at: Option<TokenRange>,
    #[serde(rename = "headAt", skip_serializing_if = "Option::is_none")]
    pub head_at: Option<TokenRange>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub terms: Vec<TextId>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<TextId>,
    /// For a step that Prolog does not take, the step from which it shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<usize>,
    /// The innermost call that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub call: Option<usize>,
    /// It has children that the page lacks.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub more: bool,
}

#[derive(Serialize)]
pub(super) struct CallData {
    #[serde(skip)]
    pub made: NodeId,
    /// `None` for a goal of the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<usize>,
    pub goal: TextId,
    /// Its first step, and the step at which it came to `ending`.
    pub first: usize,
    pub last: usize,
    /// Each result's step, and its text.
    pub results: Vec<(usize, TextId)>,
    pub ending: Ending,
}
