//! The text of one file, and what its tokens say about its place in a project.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::tokens::{Token, arguments, head_arity, tokens};
use crate::program::host::LOADERS;
use crate::syntax::Highlight;
use crate::term::{Place, SourceFile, Sources};

pub struct Document {
    pub path: PathBuf,
    pub source: Arc<SourceFile>,
    summary: OnceLock<Summary>,
}

#[derive(Default)]
pub(super) struct Summary {
    pub is_module: bool,
    pub loads: Vec<Load>,
    /// The name and the arity of each predicate that has a clause, with its name in the first.
    pub heads: BTreeMap<(String, u32), Range<usize>>,
}

/// A file that a directive names.
pub(super) struct Load {
    pub path: PathBuf,
    /// It is written as `alias(path)`, so its folder is not known before loading.
    pub is_aliased: bool,
}

impl Document {
    /// The text's lines must end in `\n`.
    pub fn new(path: PathBuf, text: String) -> Document {
        let mut sources = Sources::default();
        let id = sources.add(path.display().to_string(), text, Place::Program);
        Document { path, source: sources.file(id).clone(), summary: OnceLock::new() }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub(super) fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| {
            let (mut summary, mut clause) = (Summary::default(), Vec::new());
            for token in tokens(self.text(), 0..self.text().len()) {
                if token.is_final_dot() {
                    summary.add(&clause);
                    clause.clear();
                } else {
                    clause.push(token);
                }
            }
            summary.add(&clause);
            summary
        })
    }
}

impl Summary {
    fn add(&mut self, clause: &[Token]) {
        match clause {
            [neck, goal @ ..] if matches!(neck.text, ":-" | "?-") => self.add_directive(goal),
            [head, ..] if head.is_name() => {
                self.heads.entry((head.name().into(), head_arity(clause))).or_insert(head.range());
            }
            _ => {}
        }
    }

    fn add_directive(&mut self, goal: &[Token]) {
        match goal.first().map(|token| token.text) {
            Some("module") => self.is_module = true,
            Some("[") => self.add_loads(goal),
            _ => {}
        }
        for (at, token) in goal.iter().enumerate() {
            if (LOADERS.contains(&token.text) || token.text == "include")
                && let Some(files) = arguments(&goal[at..]).first()
            {
                let count = goal[at + 2..].partition_point(|it| it.start < files.end);
                self.add_loads(&goal[at + 2..][..count]);
            }
        }
    }

    /// Takes one file's name, or a list of them.
    fn add_loads(&mut self, files: &[Token]) {
        for file in files.split(|token| token.text == ",") {
            let parts = file.iter().filter(|token| {
                matches!(token.kind, Highlight::Atom | Highlight::String) || token.text == "../"
            });
            self.loads.push(Load {
                path: parts.map(|token| token.name().trim_matches('"')).collect(),
                is_aliased: file.iter().any(|token| token.kind == Highlight::Functor),
            });
        }
    }
}
