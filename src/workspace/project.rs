//! The folders and the unsaved texts of an editor, and the programs that they make.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::graph::LoadGraph;
use super::{Analysis, Document, disk};
use crate::analysis::run::Budget;
use crate::load::{Input, Options};
use crate::program::{Definition, ModuleId};
use crate::term::{Atom, Functor};
use crate::types::Mode;

/// How many of the files that seem to load a file are tried, before it is loaded alone.
const MAX_ENTRY_FILES: usize = 3;
/// How many times a program is loaded again with the neighbours that define what it lacks.
const MAX_NEIGHBOUR_ROUNDS: usize = 4;

type ByFile = Mutex<BTreeMap<PathBuf, Arc<Analysis>>>;

/// Takes changes. Each one makes a new `Snapshot`, and marks the last one as outdated.
pub struct Project(Arc<Snapshot>);

/// A project at one moment. Any thread may ask it questions.
pub struct Snapshot {
    state: State,
    /// Cancelled by the next change.
    budget: Budget,
    graph: OnceLock<LoadGraph>,
    programs: Mutex<Vec<Arc<Analysis>>>,
    by_file: ByFile,
}

/// What one snapshot passes on to the next.
#[derive(Clone)]
struct State {
    options: Options,
    mode: Option<Mode>,
    folders: Vec<PathBuf>,
    buffers: BTreeMap<PathBuf, Arc<Document>>,
    saved: Arc<OnceLock<Vec<Arc<Document>>>>,
    /// For each open file, the last analysis that was prepared.
    recent: Arc<ByFile>,
}

/// These locks guard caches, which a panic cannot leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Project {
    pub fn new(options: Options, mode: Option<Mode>) -> Project {
        let (folders, buffers, saved, recent) = Default::default();
        Project(Snapshot::new(State { options, mode, folders, buffers, saved, recent }))
    }

    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.0
    }

    fn change(&mut self, change: &dyn Fn(&mut State)) {
        let mut state = self.0.state.clone();
        change(&mut state);
        self.0.budget.cancel();
        self.0 = Snapshot::new(state);
    }

    pub fn change_folders(&mut self, added: &[PathBuf], removed: &[PathBuf]) {
        self.change(&|state| {
            state.folders.retain(|folder| !removed.contains(folder));
            state.folders.extend_from_slice(added);
        });
        self.reload();
    }

    /// Has a text stand in for its file, which need not exist.
    pub fn set_buffer(&mut self, document: Document) {
        let document = Arc::new(document);
        self.change(&|state| {
            if state.buffers.insert(document.path.clone(), document.clone()).is_none() {
                state.saved = Arc::default();
            }
        });
    }

    pub fn close_buffer(&mut self, path: &Path) {
        self.change(&|state| _ = state.buffers.remove(path));
        lock(&self.0.state.recent).remove(path);
        self.reload();
    }

    /// Forgets what was read from the disk.
    pub fn reload(&mut self) {
        self.change(&|state| state.saved = Arc::default());
    }
}

impl State {
    /// The files under the folders. For an open file outside them, those beside it and one level up.
    fn read_saved(&self) -> Vec<Arc<Document>> {
        let mut folders: BTreeMap<&Path, usize> = BTreeMap::new();
        for path in self.buffers.keys().filter(|path| path.is_absolute()) {
            let is_inside = self.folders.iter().any(|folder| path.starts_with(folder));
            let above = path.ancestors().skip(1).take(if is_inside { 1 } else { 2 });
            folders.extend(above.map(|folder| (folder, 1)));
        }
        folders.extend(self.folders.iter().map(|folder| (&**folder, usize::MAX)));
        let mut paths: Vec<_> =
            folders.into_iter().flat_map(|(it, depth)| disk::prolog_files(it, depth)).collect();
        paths.sort();
        paths.dedup();
        let read = |path: PathBuf| disk::read(&path).map(|it| Arc::new(Document::new(path, it)));
        paths.into_iter().filter_map(read).collect()
    }
}

impl Snapshot {
    fn new(state: State) -> Arc<Snapshot> {
        let (budget, graph, programs, by_file) = Default::default();
        Arc::new(Snapshot { state, budget, graph, programs, by_file })
    }

    /// The same unsaved texts, with the other files read again.
    pub fn reloaded(&self) -> Arc<Snapshot> {
        Snapshot::new(State { saved: Arc::default(), ..self.state.clone() })
    }

    pub fn is_outdated(&self) -> bool {
        self.budget.is_cancelled()
    }

    pub fn buffer(&self, path: &Path) -> Option<&Arc<Document>> {
        self.state.buffers.get(path)
    }

    /// A file's unsaved text, or else what is on the disk.
    pub fn document(&self, path: &Path) -> Option<Arc<Document>> {
        let saved = || Some(Arc::new(Document::new(path.into(), disk::read(path)?)));
        self.buffer(path).cloned().or_else(saved)
    }

    pub(super) fn graph(&self) -> &LoadGraph {
        self.graph.get_or_init(|| {
            let State { saved, buffers, .. } = &self.state;
            let saved = saved.get_or_init(|| self.state.read_saved()).iter();
            let closed = saved.filter(|document| !buffers.contains_key(&document.path));
            let mut documents: Vec<_> = closed.chain(buffers.values()).cloned().collect();
            documents.sort_by(|one, other| one.path.cmp(&other.path));
            LoadGraph::new(documents)
        })
    }

    /// The program that a file is a part of.
    pub(super) fn analysis(&self, path: &Path) -> Arc<Analysis> {
        if let Some(known) = lock(&self.by_file).get(path) {
            return known.clone();
        }
        let graph = self.graph();
        let entries = graph.entry_files(path).into_iter().take(MAX_ENTRY_FILES);
        let mut programs = entries.map(|entry| self.program(graph.inputs(entry)));
        let whole = programs.find(|program| program.file(path).is_some());
        let mut analysis = whole.unwrap_or_else(|| self.program(graph.inputs(path)));
        for _ in 0..MAX_NEIGHBOUR_ROUNDS {
            let neighbours = self.needed_neighbours(&analysis, path);
            if neighbours.is_empty() {
                break;
            }
            analysis = self.program([neighbours, analysis.inputs.clone()].concat());
        }
        lock(&self.by_file).insert(path.into(), analysis.clone());
        analysis
    }

    /// Does ahead of time what hovering and completing in an open file need.
    pub fn prepare(&self, path: &Path) {
        if self.is_outdated() {
            return;
        }
        let analysis = self.analysis(path);
        analysis.program().inferred_types();
        if let Some(file) = analysis.file(path) {
            analysis.index(file);
        }
        if !self.is_outdated() {
            lock(&self.state.recent).insert(path.into(), analysis);
        }
    }

    /// An analysis that is ready now, though it may be of an earlier text.
    pub(super) fn recent_analysis(&self, path: &Path) -> Arc<Analysis> {
        let recent = lock(&self.state.recent).get(path).cloned();
        recent.unwrap_or_else(|| self.analysis(path))
    }

    fn program(&self, inputs: Vec<Input>) -> Arc<Analysis> {
        let mut programs = lock(&self.programs);
        if let Some(known) = programs.iter().find(|program| program.inputs == inputs) {
            return known.clone();
        }
        let State { options, mode, buffers, .. } = &self.state;
        let mut options = options.clone();
        options.embedded = buffers.values().map(|it| (it.path.clone(), it.text().into())).collect();
        programs.push(Arc::new(Analysis::new(inputs, options, *mode)));
        programs[programs.len() - 1].clone()
    }

    /// The files beside a file that define what its program calls and lacks, as when several are
    /// named on one command line. One that defines any of the same predicates is another program.
    fn needed_neighbours(&self, analysis: &Analysis, path: &Path) -> Vec<Input> {
        let program = analysis.program();
        let entries = program.predicates().map(|(_, predicate)| predicate);
        let unknown = entries
            .filter(|it| it.definition == Definition::Unknown && it.module == ModuleId::USER);
        let mut lacking: Vec<_> =
            unknown.map(|it| (it.functor.name.name().to_string(), it.functor.arity)).collect();
        let is_defined = |(name, arity): &(String, u32)| {
            let own = program.own(ModuleId::USER, Functor { name: Atom::new(name), arity: *arity });
            own.is_some_and(|pred| !program.predicate(pred).multifile)
        };
        let mut needed = Vec::new();
        for document in self.graph().documents.iter().filter(|it| it.path.parent() == path.parent())
        {
            let summary = document.summary();
            if !summary.is_module
                && lacking.iter().any(|name| summary.heads.contains_key(name))
                && !summary.heads.keys().any(is_defined)
                && analysis.file(&document.path).is_none()
            {
                lacking.retain(|name| !summary.heads.contains_key(name));
                needed.push(Input::File(document.path.clone()));
            }
        }
        needed
    }
}
