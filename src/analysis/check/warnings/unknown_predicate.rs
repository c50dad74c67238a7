//! The warnings `unknown_predicate` and `unsupported`, on calls that have nothing to run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::quote::span;
use super::with_cure;
use crate::analysis::explain::near_names;
use crate::analysis::explain::words::{indicator, is_nonterminal, nonterminal, prolog_sign};
use crate::engine::why_missing;
use crate::infer::Call;
use crate::load::Loaded;
use crate::program::{Clause, Program, Style};
use crate::report::{Edit, Report, Severity, counted};
use crate::term::{Functor, Place, Span, Tag, quote_atom};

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
        if program.find_at(functor, call.term.origin()).is_some()
            || self.loaded.damaged.contains(&functor.name)
        {
            return None;
        }
        let span = span(program, call.term).or(clause.span)?;
        let imported = self.loaded.imported.iter().find(|(name, _)| *name == functor);
        let lacking = || {
            imported.map(|(_, library)| format!("{functor} is unsupported: tsld lacks {library}"))
        };
        if let Some(reason) = why_missing(functor).or_else(lacking) {
            let report = Report::new(Severity::Warning, "unsupported", reason);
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
        let message = match in_grammar {
            true => format!("unknown nonterminal {}", nonterminal(functor)),
            false => format!("unknown predicate {functor}"),
        };
        let label = match call.added {
            0 => "no clause defines it".to_string(),
            added => format!("called with {} more", counted(added, "argument")),
        };
        let report = Report::new(Severity::Warning, "unknown_predicate", message).at(span, label);
        let name = name_in(program, call, functor);
        if let Some(own) = habit {
            let cure = format!("Prolog writes `{own}` for `{sign}`");
            return Some(with_cure(report, cure, name.map(|name| Edit::replace(name, own))));
        }
        let as_goal = Functor { arity: functor.arity.saturating_sub(2), ..functor };
        if in_grammar && program.find(as_goal).is_some() && !is_nonterminal(program, as_goal) {
            let cure = format!("{as_goal} is a goal, and in a grammar rule a goal goes in braces");
            return Some(with_cure(
                report,
                cure,
                [Edit::before(span, "{ "), Edit::after(span, " }")],
            ));
        }
        Some(self.suggest(report, functor, in_grammar, name))
    }

    fn suggest(
        &mut self,
        mut report: Report,
        functor: Functor,
        in_grammar: bool,
        name: Option<Span>,
    ) -> Report {
        let program = self.program;
        if self.near.len() < MOST_SEARCHES {
            self.near.entry(functor).or_insert_with(|| near_names(program, functor));
        }
        let near = self.near.get(&functor).map_or(&[][..], Vec::as_slice);
        let Some(best) = near.first() else {
            if in_grammar {
                return report
                    .help("write a rule for it; a terminal goes in brackets, and a goal in `{}`");
            }
            return report.help(format!(
                "define it, or declare `:- dynamic {functor}.` if it may have no clauses"
            ));
        };
        for &other in near {
            let first =
                program.find(other).and_then(|pred| program.predicate(pred).clauses().next());
            let head = first.map(|clause| program.clause(clause).head.origin());
            let head = head.filter(|&head| program.sources.place(head) == Some(Place::Program));
            let span = head.and_then(|head| program.sources.span(head));
            report = report.also(span, format!("{} is defined here", indicator(program, other)));
        }
        let names = near.iter().map(|&it| indicator(program, it)).collect::<Vec<_>>().join(" or ");
        if let [only] = near
            && only.arity == functor.arity
        {
            let edit = name.map(|name| Edit::replace(name, quote_atom(only.name)));
            return with_cure(report, format!("call {names}"), edit);
        }
        report.help(match best.name == functor.name {
            true => format!(
                "it is given {}; did you mean {names}?",
                counted(functor.arity as usize - 2 * usize::from(in_grammar), "argument")
            ),
            false => format!("did you mean {names}?"),
        })
    }
}

/// Where the name of a call is written: at its start, or else between its two operands.
fn name_in(program: &Program, call: Call, functor: Functor) -> Option<Span> {
    let (whole, name) = (span(program, call.term)?, functor.name.name());
    let first = program.templates.args(call.term).first().and_then(|&arg| span(program, arg));
    let from = first.filter(|first| first.start == whole.start).map_or(whole.start, |it| it.end);
    let rest = program.sources.text(Span { start: from, ..whole });
    let start = whole.end - rest.trim_start().len() as u32;
    rest.trim_start().starts_with(name).then_some(Span {
        start,
        end: start + name.len() as u32,
        ..whole
    })
}
