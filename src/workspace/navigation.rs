//! Definitions, references and symbols, across the modules and the programs of a project.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::index::{Occurrence, Role};
use super::tokens::{Token, candidates, tokens};
use super::{Analysis, Location, Snapshot};
use crate::program::{ModuleId, PredId, Space};
use crate::syntax::Highlight;
use crate::term::{FileId, Functor, Span};

const MAX_FOUND_SYMBOLS: usize = 500;

/// A predicate, defined or not: the module that has it, and its name there.
pub(super) type Target = (ModuleId, Functor);

/// What a name in the text stands for.
pub(super) enum Subject {
    /// Its occurrences in its clause, and the index of the one that was asked about.
    Variable(Vec<Span>, usize),
    Predicate(Occurrence, Target),
}

#[derive(Copy, Clone)]
pub enum SymbolKind {
    Predicate,
    Test,
}

pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Its module or its unit of tests, unless that is `user`.
    pub container: Option<String>,
    pub location: Location,
}

/// An occurrence of a predicate, in the program through which it was found.
pub(super) struct Reference {
    pub analysis: Arc<Analysis>,
    pub occurrence: Occurrence,
    pub location: Location,
}

impl Analysis {
    pub(super) fn subject_at(&self, path: &Path, offset: usize) -> Option<Subject> {
        let file = self.file(path)?;
        let (index, text) = (self.index(file), &self.program().sources.file(file).text);
        let clause = tokens(text, index.clause_at(offset)?.span.range());
        let variables: Vec<_> = clause.filter(|it| it.kind == Highlight::Variable).collect();
        let span = |it: &Token| Span { file, start: it.start as u32, end: it.range().end as u32 };
        if let Some(own) =
            variables.iter().find(|it| it.start <= offset && offset <= it.range().end)
        {
            let is_same =
                |it: &&Token| it.text == own.text && it.text != "_" || it.start == own.start;
            let all: Vec<_> = variables.iter().filter(is_same).map(span).collect();
            let at = all.partition_point(|it| *it < span(own));
            return Some(Subject::Variable(all, at));
        }
        let occurrence = *index.occurrence_at(offset)?;
        Some(Subject::Predicate(occurrence, self.target(&occurrence)))
    }

    /// For data this is a guess: the predicate that it would call.
    pub(super) fn target(&self, &Occurrence { module, functor, role, .. }: &Occurrence) -> Target {
        let program = self.program();
        let pred = match role {
            Role::Head => None,
            Role::Data => {
                let all = candidates(program, module, (functor.name, functor.arity), false);
                let own = all.iter().find(|&&it| program.predicate(it).space == Space::User);
                own.or(all.first().filter(|_| functor.arity > 0)).copied()
            }
            Role::Call | Role::Declaration => program.lookup(module, functor),
        };
        let found = pred.map(|pred| program.predicate(pred));
        found.map_or((module, functor), |it| (it.module, it.functor))
    }

    pub(super) fn predicate(&self, (module, functor): Target) -> Option<PredId> {
        self.program().own(module, functor)
    }

    fn occurrences_in(&self, file: FileId, target: Target) -> Vec<Occurrence> {
        let all = self.index(file).occurrences.iter();
        let fitting = all.filter(|it| it.role != Role::Data || it.functor.name == target.1.name);
        fitting.filter(|it| self.target(it) == target).copied().collect()
    }

    /// In load order. Only the files that have its name are indexed.
    fn occurrences(&self, target: Target) -> Vec<Occurrence> {
        let program = self.program();
        let files = program.host.loaded.iter().map(|file| file.id);
        let name = target.1.name.name();
        let naming = files.filter(|&file| program.sources.file(file).text.contains(name));
        naming.flat_map(|file| self.occurrences_in(file, target)).collect()
    }

    /// The heads of a predicate's clauses, or if it has none, its declarations.
    pub(super) fn definitions(&self, target: Target) -> Vec<Location> {
        let mut all = self.occurrences(target);
        let has_clauses = all.iter().any(|it| it.role == Role::Head);
        all.retain(|it| it.role == if has_clauses { Role::Head } else { Role::Declaration });
        let found: Vec<_> = all.iter().filter_map(|it| self.location(it.span)).collect();
        if !found.is_empty() {
            return found;
        }
        // A clause that an expansion made has no head in the text.
        let program = self.program();
        let clauses =
            self.predicate(target).into_iter().flat_map(|it| program.predicate(it).clauses());
        clauses.filter_map(|id| self.location(program.clause(id).span?)).take(1).collect()
    }
}

impl Snapshot {
    /// A predicate's first clause in each file that has one, or a variable's first occurrence.
    pub fn definition(&self, path: &Path, offset: usize) -> Vec<Location> {
        let analysis = self.analysis(path);
        let mut found = match analysis.subject_at(path, offset) {
            Some(Subject::Variable(all, _)) => Vec::from_iter(analysis.location(all[0])),
            Some(Subject::Predicate(_, target)) => analysis.definitions(target),
            None => Vec::new(),
        };
        found.dedup_by(|one, other| one.path == other.path);
        found
    }

    pub fn references(&self, path: &Path, offset: usize, with_heads: bool) -> Vec<Location> {
        let analysis = self.analysis(path);
        match analysis.subject_at(path, offset) {
            Some(Subject::Variable(all, _)) => {
                all.into_iter().filter_map(|span| analysis.location(span)).collect()
            }
            Some(Subject::Predicate(_, target)) => {
                let mut all = self.predicate_references(&analysis, target);
                all.retain(|it| match it.occurrence.role {
                    Role::Head => with_heads,
                    Role::Data => it.is_in_broken_clause(),
                    Role::Call | Role::Declaration => true,
                });
                all.into_iter().map(|it| it.location).collect()
            }
            None => Vec::new(),
        }
    }

    /// The occurrences in a program, and in every other that has the predicate from the same file.
    pub(super) fn predicate_references(
        &self,
        own: &Arc<Analysis>,
        target: Target,
    ) -> Vec<Reference> {
        let mut homes: Vec<_> = own.definitions(target).into_iter().map(|it| it.path).collect();
        homes.dedup();
        let (module, functor) = (own.program().module(target.0).name, target.1);
        let mut programs = vec![(own.clone(), target)];
        for document in self.graph().documents.iter().filter(|_| !homes.is_empty()) {
            if !document.text().contains(functor.name.name())
                || programs.iter().any(|(program, _)| program.file(&document.path).is_some())
            {
                continue;
            }
            let other = self.analysis(&document.path);
            if let Some(module) = other.program().find_module(module)
                && other.definitions((module, functor)).iter().any(|it| homes.contains(&it.path))
            {
                programs.push((other, (module, functor)));
            }
        }
        let mut found = Vec::new();
        for (analysis, target) in programs {
            for occurrence in analysis.occurrences(target) {
                let Some(location) = analysis.location(occurrence.span) else { continue };
                found.push(Reference { analysis: analysis.clone(), occurrence, location });
            }
        }
        found.sort_by(|one, other| one.location.key().cmp(&other.location.key()));
        found.dedup_by(|one, other| one.location.key() == other.location.key());
        found
    }

    /// A file's predicates, each with its first run of clauses, and its tests.
    pub fn symbols(&self, path: &Path) -> Vec<Symbol> {
        let analysis = self.analysis(path);
        let Some(file) = analysis.file(path) else { return Vec::new() };
        let (index, program) = (analysis.index(file), analysis.program());
        let heads: Vec<_> = index.occurrences.iter().filter(|it| it.role == Role::Head).collect();
        let clause = |head: &Occurrence| {
            index.clause_at(head.span.start as usize).map_or(head.span, |clause| clause.span)
        };
        let (mut symbols, mut seen) = (Vec::new(), FxHashSet::default());
        let mut add = |name, kind, container, span| {
            let location = analysis.location(span);
            symbols.extend(location.map(|location| Symbol { name, kind, container, location }));
        };
        for run in heads.chunk_by(|a, b| (a.module, a.functor) == (b.module, b.functor)) {
            let Occurrence { module, functor, .. } = *run[0];
            if seen.insert((module, functor)) {
                let span = Span { end: clause(run[run.len() - 1]).end, ..clause(run[0]) };
                let name = program.module(module).name.name();
                let container = (module != ModuleId::USER).then(|| name.to_string());
                add(functor.to_string(), SymbolKind::Predicate, container, span);
            }
        }
        for unit in &analysis.loaded().units {
            for test in unit.tests.iter().filter(|test| test.span.file == file) {
                add(test.name.clone(), SymbolKind::Test, Some(unit.own.name.clone()), test.span);
            }
        }
        symbols.sort_by_key(|symbol| symbol.location.range.start);
        symbols
    }

    /// The project's predicates whose names have the letters of `sought`, in that order. Nothing is
    /// loaded for this.
    pub fn find_symbols(&self, sought: &str) -> Vec<Symbol> {
        let sought = sought.to_lowercase();
        let mut found = Vec::new();
        for document in &self.graph().documents {
            for ((name, arity), range) in &document.summary().heads {
                let name = format!("{name}/{arity}");
                let mut letters = name.chars().flat_map(char::to_lowercase);
                if sought.chars().all(|letter| letters.any(|it| it == letter)) {
                    let (path, source) = (document.path.clone(), document.source.clone());
                    let location = Location { path, source, range: range.clone() };
                    found.push(Symbol {
                        name,
                        kind: SymbolKind::Predicate,
                        container: None,
                        location,
                    });
                }
            }
        }
        found.sort_by_key(|symbol| (!symbol.name.starts_with(&sought), symbol.name.len()));
        found.truncate(MAX_FOUND_SYMBOLS);
        found
    }
}

impl Reference {
    pub fn is_in_broken_clause(&self) -> bool {
        let span = self.occurrence.span;
        let clause = self.analysis.index(span.file).clause_at(span.start as usize);
        clause.is_some_and(|clause| clause.is_broken)
    }
}
