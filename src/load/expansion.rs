//! The expansion stage. The library's `expansion.pl` applies the hooks; this hands it each term, and
//! ties what comes back to the term's place in the source.

use super::jobs::{Job, TaskKind, trouble};
use super::{Loader, Purpose};
use crate::program::host::{Reply, SavedTerm};
use crate::program::{Expansion, Hook, ModuleId};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::Read;
use crate::term::{Origin, Span, Tag, Term, atoms};

/// The terms that hooks are given before the first term of a file and after its last.
pub(super) const MARKERS: [&str; 2] = ["begin_of_file", "end_of_file"];

/// A term that was read, kept off the heap.
#[derive(Clone)]
pub(super) struct SavedRead {
    term: SavedTerm,
    /// All but its terms, which are gone.
    read: Read,
    /// A hook made or changed it.
    expanded: bool,
}

impl Loader {
    /// Whether the program itself has hooks that apply in a module.
    pub(super) fn has_own_hooks(&self, module: ModuleId) -> bool {
        let hooks = |kind| self.loaded.program.hooks(kind, module);
        let mut all = Expansion::ALL.into_iter().flat_map(hooks).flatten();
        all.any(|hook| !matches!(hook, Hook::Library(_)))
    }

    /// Has the hooks applied to a term, and says whether there are any that could change it.
    pub(super) fn expand(&mut self, read: &Read) -> bool {
        if let Some([directive]) = self.heap.unpack(read.term, atoms::NECK) {
            self.import_library_of(directive);
        }
        let (program, module) = (&self.loaded.program, self.module());
        if !program.may_expand || self.expansion_ran_away || module == ModuleId::LIBRARY {
            return false;
        }
        let necks = [atoms::NECK, atoms::QUERY, atoms::GRAMMAR_ARROW, atoms::RULE_ARROW];
        let has_goals = self.heap.functor(read.term).is_some_and(|it| necks.contains(&it.name));
        let applies = |kind| !program.hooks(kind, module).is_empty();
        if !(applies(Expansion::Term) || has_goals && applies(Expansion::Goal)) {
            return false;
        }
        let Ok(term) = SavedTerm::new(&self.heap, read.term) else { return false };
        let binding = |(name, var): &(String, Term)| {
            self.heap.compound(atoms::EQUALS, &[Term::named(name), *var])
        };
        let bindings: Vec<_> = read.variables.iter().map(binding).collect();
        let (bindings, terms) = (self.heap.list(&bindings), self.heap.var(Origin::NONE));
        let goal = self.library_goal("expand_source_", &[read.term, bindings, terms]);
        let read = Read { term: Term::NIL, variables: Vec::new(), ..read.clone() };
        let origin = self.loaded.program.sources.origin(read.span);
        let saved = SavedRead { term, read, expanded: false };
        self.ask(terms, goal, TaskKind::Expansion(saved), origin);
        true
    }

    /// Gives the hooks one of the `MARKERS`.
    pub(super) fn expand_marker(&mut self, marker: &str, span: Span) {
        if self.loaded.program.may_expand {
            let term = Term::named(marker);
            self.expand(&Read { term, variables: Vec::new(), span, unsupported: Vec::new() });
        }
    }

    pub(super) fn expansion_ended(&mut self, source: SavedRead, reply: Reply) {
        let Reply::Succeeded(answer) = &reply else { return self.expansion_failed(source, reply) };
        let (original, list) = (source.term.load(&mut self.heap), answer.load(&mut self.heap));
        let (span, terms) = (source.read.span, self.heap.list_items(list).0);
        let origin = match original.origin() {
            Origin::NONE => self.loaded.program.sources.origin(span),
            origin => origin,
        };
        let (mut jobs, mut is_kept) = (Vec::new(), false);
        for term in terms {
            // A hook that adds terms often keeps the original among them.
            if !is_kept && self.heap.variant(term, original) {
                is_kept = true;
                jobs.push(Job::Term(source.clone()));
                continue;
            }
            let placed = self.placed_within(term, span, origin);
            if let Ok(term) = SavedTerm::new(&self.heap, placed) {
                jobs.push(Job::Term(SavedRead { term, read: source.read.clone(), expanded: true }));
            }
        }
        jobs.into_iter().rev().for_each(|job| self.jobs().push_front(job));
    }

    /// As in SWI-Prolog, the term is lost. But where a hook needs what tsld lacks, the program may
    /// well be usable as it is written.
    fn expansion_failed(&mut self, source: SavedRead, reply: Reply) {
        let message = format!("expanding this term {}", trouble(&reply).unwrap_or_default());
        let goes_on = matches!(reply, Reply::Unsupported(_) | Reply::Barred(_))
            && self.purpose != Purpose::Test;
        let severity = if goes_on { Severity::Warning } else { Severity::Error };
        let mut report =
            Report::new(severity, ReportKind::Expansion, message).at(source.read.span, "");
        if goes_on {
            report = report.note("it is loaded as it is written");
            self.jobs().push_front(Job::Term(source));
        }
        if matches!(reply, Reply::Limited(_)) {
            self.expansion_ran_away = true;
            report = report.note("the terms after it are loaded as they are written");
        }
        for hook in Expansion::ALL.map(|kind| self.first_hook(kind)) {
            report = report.also(hook, "the first clause of a hook that applies here");
        }
        self.loaded.lacking.push("term_expansion/2".into());
        self.report(report);
    }

    fn first_hook(&self, kind: Expansion) -> Option<Span> {
        let program = &self.loaded.program;
        let (Hook::Plain(pred) | Hook::WithPositions(pred)) =
            *program.hooks(kind, self.module()).first()?.first()?
        else {
            return None;
        };
        self.span(program.clause(program.predicate(pred).clauses().next()?).head.origin())
    }

    /// Gives each part of a fresh copy that was not written within `span` the origin of the nearest
    /// part around it that was. Views then never point into a hook for an expanded clause.
    fn placed_within(&mut self, term: Term, span: Span, whole: Origin) -> Term {
        let (sources, heap) = (&self.loaded.program.sources, &mut self.heap);
        let place = |term: Term, around: Origin| match sources.span(term.origin()) {
            Some(written) if span.contains(written) => term,
            // A variable's origin gives it its name.
            _ if term.tag() == Tag::Ref => term.at(Origin::NONE),
            _ => term.at(around),
        };
        let root = place(term, whole);
        let mut todo = vec![root];
        while let Some(parent) = todo.pop() {
            if parent.tag() != Tag::Compound {
                continue;
            }
            for cell in (parent.addr() + 2..).take(heap.args(parent).len()) {
                let arg = place(heap.cell(cell), parent.origin());
                heap.replace(cell, arg);
                todo.push(arg);
            }
        }
        root
    }

    pub(super) fn take_saved(&mut self, saved: SavedRead) {
        let term = saved.term.load(&mut self.heap);
        let name = term.as_atom().map(|name| name.name());
        if !name.is_some_and(|name| MARKERS.contains(&name)) {
            self.take_expanded(Read { term, ..saved.read }, saved.expanded);
        } else if let Some(file) = self.open.last_mut().filter(|_| name == Some(MARKERS[1])) {
            file.reader.skip_rest();
        }
    }
}
