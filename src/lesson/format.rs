//! The stored form of a lesson, which is TOML. Every later release must read all that it wrote, so
//! a change to these types needs a new `VERSION` and a way to read the old one.

use std::path::{Component, Path};

use serde::{Deserialize, Serialize};

use super::StepPath;
use crate::types::Mode;

pub const VERSION: u32 = 1;

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breakpoints: Vec<LessonBreakpoint>,
    #[serde(rename = "file", default)]
    pub files: Vec<LessonFile>,
    #[serde(rename = "query")]
    pub queries: Vec<LessonQuery>,
    /// Where it opens if it has no mark.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Scene>,
    #[serde(rename = "mark", default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Scene>,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LessonFile {
    pub name: FileName,
    /// It is loaded only when another file, or a query, asks for it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub imported: bool,
    pub text: String,
}

/// A relative path with `/` between its parts, which cannot lead out of its folder.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct FileName(pub(super) String);

impl TryFrom<String> for FileName {
    type Error = &'static str;

    fn try_from(name: String) -> Result<FileName, Self::Error> {
        let is_plain = |part: Component| matches!(part, Component::Normal(_));
        match !name.is_empty() && Path::new(&name).components().all(is_plain) {
            true => Ok(FileName(name)),
            false => Err("a file's name must be a relative path without `..`"),
        }
    }
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LessonQuery {
    pub goal: String,
    #[serde(with = "StoredMode")]
    pub types: Mode,
    /// What was typed for it to read.
    #[serde(default, skip_serializing_if = "is_default")]
    pub input: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub input_ended: bool,
    /// The number of the query that runs before it, counted from 1. It sees what that one asserted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Option<usize>,
    /// How far it runs, when another query comes after it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stopped_at: StoppedAt,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Mode", rename_all = "lowercase")]
enum StoredMode {
    Strict,
    Lenient,
    Off,
}

#[derive(Clone, PartialEq, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoppedAt {
    #[default]
    End,
    Answer(usize),
    Step(StepPath),
}

/// What the debugger shows at one step of one query.
#[derive(Clone, PartialEq, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    /// The query's number, counted from 1.
    pub query: usize,
    /// The last step that has been taken.
    pub step: StepPath,
    #[serde(default, skip_serializing_if = "is_default")]
    pub caption: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub view: SceneView,
    /// The selected step, or in the view of calls the step that made the selected call.
    #[serde(default, skip_serializing_if = "is_default")]
    pub selected: Option<StepPath>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pane: Option<ScenePane>,
    /// The step at the top of the view.
    #[serde(default, skip_serializing_if = "is_default")]
    pub root: StepPath,
    #[serde(default, skip_serializing_if = "is_default")]
    pub branches: Branches,
    #[serde(default, skip_serializing_if = "is_default")]
    pub library_steps: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub folded: Vec<StepPath>,
    /// The doomed branches, the library calls and the lists of failed heads that are unfolded.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unfolded: Vec<StepPath>,
    /// The calls that were stepped over.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stepped_over: Vec<StepPath>,
    /// The calls that are open in the view of calls. Without it, they open as far as there is room.
    #[serde(default, skip_serializing_if = "is_default")]
    pub open_calls: Option<Vec<StepPath>>,
    /// The answer or result whose proof alone the view of calls shows.
    #[serde(default, skip_serializing_if = "is_default")]
    pub proof: Option<StepPath>,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SceneView {
    #[default]
    Outline,
    Diagram,
    Calls,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ScenePane {
    Stack,
    Database,
    Costs,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Branches {
    #[default]
    All,
    Answers,
    Wrong,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LessonBreakpoint {
    Clause(u32),
    Call { name: String, arity: u16 },
    Change { name: String, arity: u16 },
    IllTyped,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Lesson {
    pub fn new(title: String) -> Lesson {
        let (breakpoints, files, queries, start, marks) = Default::default();
        Lesson { version: VERSION, title, breakpoints, files, queries, start, marks }
    }

    /// The text of its file.
    pub fn to_text(&self) -> Result<String, toml::ser::Error> {
        Ok(format!(
            "# A lesson for the Prolog debugger tsld: `tsld FILE` opens it.\n{}",
            toml::to_string(self)?
        ))
    }

    /// The scene that it opens with.
    pub fn first_scene(&self) -> Scene {
        let stored = self.marks.first().or(self.start.as_ref());
        stored.cloned().unwrap_or(Scene { query: 1, ..Scene::default() })
    }

    /// A query with those that run before it, the first of them first.
    pub fn chain(&self, number: usize) -> Vec<&LessonQuery> {
        let numbered = |number: usize| self.queries.get(number.checked_sub(1)?);
        let mut chain: Vec<_> =
            std::iter::successors(numbered(number), |query| numbered(query.after?)).collect();
        chain.reverse();
        chain
    }

    /// The number of a query, which is added unless the lesson has it. The same query with more
    /// input is the same run, only continued.
    pub fn number_of(&mut self, query: LessonQuery) -> usize {
        let is_same = |known: &LessonQuery| {
            let continues = |long: &LessonQuery, short: &LessonQuery| {
                long.input.starts_with(&short.input)
                    && (!short.input_ended || long.input_ended && long.input == short.input)
            };
            (&known.goal, known.types, known.after, &known.stopped_at)
                == (&query.goal, query.types, query.after, &query.stopped_at)
                && (continues(known, &query) || continues(&query, known))
        };
        let at = self.queries.iter().position(is_same).unwrap_or(self.queries.len());
        match self.queries.get_mut(at) {
            None => self.queries.push(query),
            Some(known) if query.input.len() > known.input.len() || query.input_ended => {
                *known = query
            }
            Some(_) => {}
        }
        at + 1
    }
}
