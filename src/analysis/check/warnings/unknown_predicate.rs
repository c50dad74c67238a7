//! The warnings `unknown_predicate` and `unsupported`, on calls that have nothing to run.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::explain::words::{is_nonterminal, prolog_sign};
use crate::analysis::mistakes::unknown::UnknownCall;
use crate::analysis::mistakes::{Hint, near_names};
use crate::engine::why_missing;
use crate::infer::Call;
use crate::load::Loaded;
use crate::program::{Clause, Program, Style};
use crate::report::{Edit, Report, ReportKind, Severity};
use crate::term::{Functor, Tag};

/// Each search for near names looks through the program, so only this many names get one.
const MOST_SEARCHES: usize = 200;

pub struct Unknown<'a> {
    loaded: &'a Loaded,
    program: &'a Program,
    /// The unsupported names that have had their warning.
    told: FxHashSet<Functor>,
    near: FxHashMap<Functor, Vec<Functor>>,
}

impl<'a> Unknown<'a> {
    pub fn new(loaded: &'a Loaded, program: &'a Program) -> Unknown<'a> {
        Unknown { loaded, program, told: FxHashSet::default(), near: FxHashMap::default() }
    }

    pub fn warning(&mut self, call: Call, clause: &Clause) -> Option<Report> {
        let (program, functor) = (self.program, call.functor(self.program)?);
        if call.predicate(program).is_some() || self.loaded.damaged.contains(&functor.name) {
            return None;
        }
        let span = program.sources.span(call.term.origin()).or(clause.span)?;
        let imported = self.loaded.imported.iter().find(|(name, _)| *name == functor);
        let lacking = || {
            imported.map(|(_, library)| format!("{functor} is unsupported: tsld lacks {library}"))
        };
        if let Some(reason) = why_missing(functor).or_else(lacking) {
            let report = Report::new(Severity::Warning, ReportKind::Unsupported, reason);
            let label = "a run stops here; `check` counts it as passed";
            return self.told.insert(functor).then(|| report.at(span, label));
        }
        let sign = functor.name.name();
        let habit = prolog_sign(sign).filter(|_| functor.arity == 2);
        if habit.is_none() && !self.loaded.lacking.is_empty() {
            return None;
        }
        let last = program.templates.args(call.term).last();
        let in_grammar = clause.style == Style::Grammar
            && last.is_some_and(|it| {
                it.tag() == Tag::Ref && program.sources.span(it.origin()).is_none()
            });
        if self.near.len() < MOST_SEARCHES {
            self.near.entry(functor).or_insert_with(|| near_names(program, functor));
        }
        let near = self.near.get(&functor).map_or(&[][..], Vec::as_slice);
        let unknown = UnknownCall { functor, span: Some(span), in_grammar, added: call.added };
        let as_goal = Functor { arity: functor.arity.saturating_sub(2), ..functor };
        if in_grammar && program.find(as_goal).is_some() && !is_nonterminal(program, as_goal) {
            let report =
                Report { help: Vec::new(), ..unknown.report(program, Severity::Warning, &[]) };
            let advice =
                format!("{as_goal} is a goal, and in a grammar rule a goal goes in braces");
            let edits = [Edit::before(span, "{ "), Edit::after(span, " }")];
            return Some(Hint::new(advice).by(edits).advising(report));
        }
        Some(unknown.report(program, Severity::Warning, near))
    }
}
