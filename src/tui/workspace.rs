//! The program on screen: its files, watched for saves, and what `check` finds in them.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::findings::Findings;
use crate::engine::Settings;
use crate::load::{Input, Loaded, Purpose, load};
use crate::program::{Definition, Space};
use crate::term::{FileId, Functor, Place, Sources, Span, quote_atom, variable_name};

/// When a file was saved, and its size; `None` if it is not there.
type Stamp = Option<(Option<SystemTime>, u64)>;

/// A numbered clause, where it is written.
#[derive(Copy, Clone, Debug)]
pub struct Written {
    pub span: Span,
    pub number: u32,
    pub functor: Functor,
}

pub struct Workspace {
    inputs: Vec<Input>,
    /// The newest version that loaded whole.
    pub loaded: Option<Loaded>,
    /// The newest version, if it has errors.
    pub broken: Option<Loaded>,
    /// By file and place.
    pub clauses: Vec<Written>,
    pub findings: Findings,
    stamps: Vec<(PathBuf, Stamp)>,
}

fn stamp(path: &PathBuf) -> Stamp {
    std::fs::metadata(path).ok().map(|file| (file.modified().ok(), file.len()))
}

impl Workspace {
    /// Nothing is read until `reload`.
    pub fn new(inputs: Vec<Input>) -> Workspace {
        let (loaded, broken, clauses, findings, stamps) = Default::default();
        Workspace { inputs, loaded, broken, clauses, findings, stamps }
    }

    /// Reads the files, and says whether they make a whole program.
    pub fn reload(&mut self) -> bool {
        // Stamped first, so that a save during the load is noticed.
        let before: Vec<_> = self.stamps.drain(..).map(|(path, _)| (stamp(&path), path)).collect();
        let loaded = load(&self.inputs, Purpose::Run);
        for path in &loaded.paths {
            let known = before.iter().find(|(_, known)| known == path);
            self.stamps.push((path.clone(), known.map_or_else(|| stamp(path), |known| known.0)));
        }
        if loaded.has_errors() {
            self.broken = Some(loaded);
            return false;
        }
        let program = &loaded.program;
        let written = program.clauses().filter_map(|(_, clause)| {
            let functor = program.predicate(clause.pred).functor;
            Some(Written { span: clause.span?, number: clause.number?, functor })
        });
        self.clauses = written.collect();
        self.clauses.sort_by_key(|clause| clause.span);
        (self.loaded, self.broken) = (Some(loaded), None);
        self.findings.program_changed();
        true
    }

    /// Keeps the background check going, and says whether it has just ended.
    pub fn poll_check(&mut self, settings: Settings, wait: Duration) -> bool {
        let shown = self.loaded.as_ref().map(|loaded| &loaded.program.sources);
        shown.is_some_and(|shown| self.findings.poll(&self.inputs, shown, settings, wait))
    }

    pub fn was_saved(&self) -> bool {
        self.stamps.iter().any(|(path, known)| stamp(path) != *known)
    }

    /// The names of the inputs, without their folders.
    pub fn name(&self) -> String {
        let name = |input: &Input| match input {
            Input::File(path) => path.file_name().unwrap_or(path.as_os_str()).display().to_string(),
            Input::Text { name, .. } => name.clone(),
        };
        self.inputs.iter().map(name).collect::<Vec<_>>().join(" ")
    }

    /// Where a source is on disk, if it is.
    pub fn path_of(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.stamps.iter().map(|(path, _)| path);
        paths.find(|path| path.display().to_string() == name).cloned()
    }

    pub fn first_path(&self) -> Option<PathBuf> {
        self.stamps.first().map(|(path, _)| path.clone())
    }

    /// The clauses from the first that does not end before a place.
    pub fn clauses_from(&self, file: FileId, offset: u32) -> &[Written] {
        let before = |clause: &Written| (clause.span.file, clause.span.end) <= (file, offset);
        &self.clauses[self.clauses.partition_point(before)..]
    }

    /// The user's predicates, in the order of their first clauses.
    pub fn predicates(&self) -> Vec<Functor> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.clauses.iter().map(|clause| clause.functor).filter(|&it| seen.insert(it)).collect()
    }

    /// The queries that the files suggest, then each predicate's generic one, with their sources.
    pub fn queries(&self) -> Vec<(String, String)> {
        let offers = self.loaded.iter().flat_map(|loaded| &loaded.offers);
        let generic = |functor: Functor| {
            let variables: Vec<_> = (0..functor.arity as usize).map(variable_name).collect();
            let name = quote_atom(functor.name);
            let goal = match functor.arity {
                0 => name.into(),
                _ => format!("{name}({})", variables.join(", ")),
            };
            (goal, "generic query".to_string())
        };
        let offers = offers.map(|offer| (offer.goal.clone(), offer.source.clone()));
        offers.chain(self.predicates().into_iter().map(generic)).collect()
    }

    /// The names of the predicates that start so, the user's first.
    pub fn completions(&self, prefix: &str) -> Vec<String> {
        let Some(Loaded { program, .. }) = &self.loaded else { return Vec::new() };
        let defined = program.predicates().map(|(_, predicate)| predicate).filter(|predicate| {
            let callable =
                predicate.space == Space::User || program.offered(predicate.functor).is_some();
            let own = matches!(predicate.definition, Definition::Clauses | Definition::Builtin(_));
            own && callable && predicate.functor.name.name().starts_with(prefix)
        });
        let mut names: Vec<_> =
            defined.map(|it| (it.space != Space::User, it.functor.name.name())).collect();
        names.sort_unstable();
        let mut seen = rustc_hash::FxHashSet::default();
        names.into_iter().filter(|(_, name)| seen.insert(*name)).map(|it| it.1.into()).collect()
    }
}

/// The files of the user's program.
pub fn program_files(sources: &Sources) -> Vec<FileId> {
    sources.files().filter(|(_, file)| file.place == Place::Program).map(|(id, _)| id).collect()
}
