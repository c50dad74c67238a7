//! The program that the user named: its files, watched for saves, and what `check` finds in them.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::disk::{Stamp, stamp};
use super::findings::Findings;
use crate::analysis::testing::with_test_files;
use crate::engine::Settings;
use crate::load::{Example, Input, Loaded, Options, Purpose, load};
use crate::program::{ClauseId, Definition, Space};
use crate::report::{Report, Severity};
use crate::term::{FileId, Functor, Place, Sources, Span, quote_atom, variable_name};

/// How many errors are marked in the source before the check has sorted them.
const MAX_MARKED_ERRORS: usize = 200;

const MAX_WATCHED: usize = 200;

#[derive(Copy, Clone, Debug)]
pub struct NumberedClause {
    pub span: Span,
    pub id: ClauseId,
    pub number: u32,
    pub functor: Functor,
}

pub struct Workspace {
    /// As the user named them.
    pub inputs: Vec<Input>,
    pub options: Options,
    /// As much as loads. `None` until a program is opened.
    pub loaded: Option<Arc<Loaded>>,
    /// By file and place.
    pub clauses: Vec<NumberedClause>,
    pub findings: Findings,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Workspace {
    /// Nothing is read until `reload`.
    pub fn new(inputs: Vec<Input>, options: Options) -> Workspace {
        let (loaded, clauses, findings, stamps) = Default::default();
        Workspace { inputs, options, loaded, clauses, findings, stamps }
    }

    /// The inputs, with the files of tests that lie beside them.
    fn all_inputs(&self) -> Vec<Input> {
        with_test_files(&self.inputs)
    }

    pub fn reload(&mut self) {
        // Stamped first, so that a save during the load is noticed.
        let before: Vec<_> = self.stamps.drain(..).map(|(path, _)| (stamp(&path), path)).collect();
        let loaded = load(&self.all_inputs(), self.options.clone());
        let tests = loaded.paths.iter().map(|path| path.with_extension("plt"));
        for path in loaded.paths.iter().cloned().chain(tests) {
            let known = before.iter().find(|(_, known)| *known == path);
            let stamp = known.map_or_else(|| stamp(&path), |known| known.0);
            self.stamps.push((path, stamp));
        }
        let program = &loaded.program;
        let written = program.clauses().filter_map(|(id, clause)| {
            let functor = program.predicate(clause.pred).functor;
            Some(NumberedClause { span: clause.span?, id, number: clause.number?, functor })
        });
        self.clauses = written.collect();
        self.clauses.sort_by_key(|clause| clause.span);
        self.loaded = Some(Arc::new(loaded));
        self.findings.program_changed();
    }

    pub fn is_of_gallery(&self) -> bool {
        let is_example = |input: &Input| matches!(input, Input::Text { name, .. } if Example::named(name).is_some());
        self.inputs.iter().any(is_example)
    }

    /// Whether no part of the program is a file.
    pub fn is_built_in(&self) -> bool {
        self.inputs.iter().all(|input| matches!(input, Input::Text { .. }))
    }

    pub fn has_tests(&self) -> bool {
        self.loaded.as_ref().is_some_and(|loaded| !loaded.units.is_empty())
    }

    pub fn errors(&self) -> impl Iterator<Item = &Report> {
        self.loaded.iter().flat_map(|loaded| loaded.errors())
    }

    /// The errors of loading and the findings of `check` whose place starts in a range of a file.
    pub fn reports_within(
        &self,
        file: FileId,
        range: &Range<usize>,
    ) -> impl Iterator<Item = &Report> {
        let here = move |report: &&Report| {
            report.span().is_some_and(|it| it.file == file && range.contains(&it.range().start))
        };
        let found = self.findings.within(file, range).iter().map(|finding| &finding.report);
        let unchecked =
            self.errors().take(if self.findings.found.is_some() { 0 } else { MAX_MARKED_ERRORS });
        found.filter(|report| report.severity != Severity::Note).chain(unchecked.filter(here))
    }

    /// Keeps the background check going, and says whether it has just ended.
    pub fn poll_check(&mut self, settings: Settings, wait: Duration) -> bool {
        let Some(loaded) = &self.loaded else { return false };
        let (inputs, options) = (&self.inputs, &self.options);
        let source =
            || (with_test_files(inputs), Options { purpose: Purpose::Check, ..options.clone() });
        self.findings.poll(source, &loaded.program.sources, settings, wait)
    }

    /// Watches the files that a run has consulted or looked for, too.
    pub fn watch<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        for path in paths.into_iter().take(MAX_WATCHED) {
            if self.stamps.iter().all(|(known, _)| known != path) {
                self.stamps.push((path.clone(), stamp(path)));
            }
        }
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
    pub fn clauses_from(&self, file: FileId, offset: u32) -> &[NumberedClause] {
        let before =
            |clause: &NumberedClause| (clause.span.file, clause.span.end) <= (file, offset);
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
        let Some(Loaded { program, .. }) = self.loaded.as_deref() else { return Vec::new() };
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
