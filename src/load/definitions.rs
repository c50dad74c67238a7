//! What a new definition does to an earlier one: an import of its name, or another file's clauses.

use super::consult::Caller;
use super::{Loader, Purpose};
use crate::program::{ClauseId, ImportKind, ModuleId, PredId};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{FileId, Functor, Origin};

impl Loader {
    /// Whether a module may define a name that it may have imported. Warns if it did import it.
    pub(super) fn may_define(
        &mut self,
        module: ModuleId,
        functor: Functor,
        origin: Origin,
    ) -> bool {
        let Some(import) = self.loaded.program.import_of(module, functor) else { return true };
        let from = match import.from {
            ModuleId::LIBRARY => "a library",
            from => self.module_name(from),
        };
        let message = match import.kind {
            ImportKind::Implicit => return true,
            ImportKind::Weak => {
                format!("this definition of {functor} hides the one imported from {from}")
            }
            ImportKind::Listed => {
                format!(
                    "{functor} is imported by name from {from}, so this is ignored, as in Prolog"
                )
            }
        };
        self.warn(ReportKind::Redefined, origin, message);
        import.kind == ImportKind::Weak
    }

    /// Before a file gives a predicate its first clause, erases those that it had, as SWI-Prolog
    /// does. The clauses of files that the user named together add up instead.
    pub(super) fn replace_earlier_clauses(&mut self, pred: PredId, origin: Origin) {
        let Some(file) = self.source_file_mut() else { return };
        if !file.defined.insert(pred) {
            return;
        }
        let (source, keeps_asserted) = (file.id, file.declared_dynamic.contains(&pred));
        let (program, is_named) = (&self.loaded.program, self.is_named(source));
        let predicate = program.predicate(pred);
        let is_replaced = |&id: &ClauseId| match program.clause(id).span {
            Some(span) => {
                let other = program.host.source_of(span.file);
                other != source && !(is_named && self.is_named(other))
            }
            None => predicate.dynamic && !keeps_asserted && self.runs_all_directives(),
        };
        let replaced: Vec<_> =
            predicate.clauses().filter(|_| !predicate.multifile).filter(is_replaced).collect();
        let earlier = replaced.iter().find_map(|&id| program.clause(id).span);
        if let Some(earlier) = earlier.filter(|_| self.caller != Caller::Run) {
            let (name, other) = (predicate.functor, &program.sources.file(earlier.file).name);
            let message = format!("this clause replaces those that {other} has for {name}");
            let report = Report::new(Severity::Warning, ReportKind::Redefined, message);
            let report = report.at(self.span(origin), "").also(earlier, "the earlier definition");
            self.report(
                report.help(format!("`:- multifile {name}.` in both files lets them add up")),
            );
        }
        // `check` has to look at the clauses of both files.
        if self.purpose != Purpose::Check {
            self.erase_loaded(replaced);
        }
    }

    fn is_named(&self, file: FileId) -> bool {
        let loaded = self.loaded.program.host.loaded.iter().find(|it| it.id == file);
        self.caller == Caller::User && loaded.is_none_or(|it| self.named.contains(&it.identity))
    }

    /// Erases the clauses of a file that is about to be read again, and of those that it includes.
    pub(super) fn unload(&mut self, source: FileId) {
        let program = &self.loaded.program;
        let is_its = |&id: &ClauseId| {
            program.clause(id).span.is_some_and(|at| program.host.source_of(at.file) == source)
        };
        let clauses = program.predicates().flat_map(|(_, predicate)| predicate.clauses());
        self.erase_loaded(clauses.filter(is_its).collect());
        self.loaded.program.host.loaded.retain(|file| file.source != source);
    }

    /// Unlike `retract/1`, this leaves a static predicate static.
    fn erase_loaded(&mut self, clauses: Vec<ClauseId>) {
        let program = &mut self.loaded.program;
        for id in clauses {
            let pred = program.clause(id).pred;
            let dynamic = program.predicate(pred).dynamic;
            program.erase(id, true);
            // A call that is under way may hold a cursor, which only a dynamic predicate keeps valid.
            program.predicate_mut(pred).dynamic = dynamic || self.caller == Caller::Run;
        }
    }
}
