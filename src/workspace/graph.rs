//! Which of a project's files load which, judged without loading them.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Document;
use super::document::Load;
use crate::load::Input;

/// Files are known by their index in `documents`.
pub struct LoadGraph {
    pub documents: Vec<Arc<Document>>,
    loads: Vec<Vec<usize>>,
    loaded_by: Vec<Vec<usize>>,
}

/// For `x.plt` or `x_tests.plt`, the `x.pl` that it tests.
fn tested_file(path: &Path) -> Option<PathBuf> {
    let stem = path.file_name()?.to_str()?.strip_suffix(".plt")?;
    Some(path.with_file_name(format!("{}.pl", stem.trim_end_matches("_tests"))))
}

/// Whether a directive in the file `from` may mean the file `path`, which has the right stem.
fn may_mean(load: &Load, from: &Path, path: &Path) -> bool {
    let (Some(named), Some(folder)) = (load.path.parent(), path.parent()) else { return false };
    let mut beside = from.parent().unwrap_or(from).to_owned();
    for part in named.components() {
        match part {
            Component::ParentDir => _ = beside.pop(),
            Component::CurDir => {}
            _ => beside.push(part),
        }
    }
    let has_extension = match load.path.extension() {
        Some(extension) => path.extension() == Some(extension),
        None => tested_file(path).is_none(),
    };
    has_extension && (beside == folder || load.is_aliased && folder.ends_with(named))
}

fn reachable(edges: &[Vec<usize>], start: usize) -> BTreeSet<usize> {
    let (mut seen, mut todo) = (BTreeSet::from([start]), vec![start]);
    while let Some(next) = todo.pop() {
        todo.extend(edges[next].iter().copied().filter(|&it| seen.insert(it)));
    }
    seen
}

impl LoadGraph {
    pub fn new(documents: Vec<Arc<Document>>) -> LoadGraph {
        let mut by_stem = FxHashMap::<Option<&OsStr>, Vec<usize>>::default();
        for (at, document) in documents.iter().enumerate() {
            by_stem.entry(document.path.file_stem()).or_default().push(at);
        }
        let mut loads = vec![Vec::new(); documents.len()];
        let mut loaded_by = loads.clone();
        for (from, document) in documents.iter().enumerate() {
            let tested = tested_file(&document.path).map(|path| Load { path, is_aliased: false });
            for load in document.summary().loads.iter().chain(&tested) {
                for &to in by_stem.get(&load.path.file_stem()).into_iter().flatten() {
                    if to != from && may_mean(load, &document.path, &documents[to].path) {
                        loads[from].push(to);
                        loaded_by[to].push(from);
                    }
                }
            }
        }
        LoadGraph { documents, loads, loaded_by }
    }

    fn position(&self, path: &Path) -> Option<usize> {
        self.documents.iter().position(|document| document.path == path)
    }

    /// The files that lead to a file and that nothing loads, the one with the most files first.
    pub fn entry_files(&self, path: &Path) -> Vec<&Path> {
        let above = self.position(path).map(|at| reachable(&self.loaded_by, at));
        let mut entries = Vec::from_iter(above.unwrap_or_default());
        entries.retain(|&at| self.loaded_by[at].is_empty());
        entries.sort_by_cached_key(|&at| Reverse(reachable(&self.loads, at).len()));
        entries.into_iter().map(|at| &*self.documents[at].path).collect()
    }

    /// What to load for a file: itself, after the file that it tests.
    pub fn inputs(&self, path: &Path) -> Vec<Input> {
        let tested = tested_file(path).filter(|tested| self.position(tested).is_some());
        tested.into_iter().chain([path.into()]).map(Input::File).collect()
    }
}
