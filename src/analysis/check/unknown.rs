//! The warnings `unknown_predicate` and `unsupported`, on calls that have nothing to run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Call;
use crate::analysis::explain::near_names;
use crate::analysis::explain::words::{indicator, nonterminal, prolog_sign};
use crate::engine::why_missing;
use crate::load::Loaded;
use crate::program::{Clause, Program, Style};
use crate::report::{Report, Severity, counted};
use crate::term::{Functor, Place, Tag};

/// Each search for near names looks through the program, so only this many names get one.
const MOST_SEARCHES: usize = 200;

pub struct Unknown<'a> {
    loaded: &'a Loaded,
    program: &'a Program,
    /// The names that need no word, or no further one.
    excused: FxHashSet<Functor>,
    near: FxHashMap<Functor, Vec<Functor>>,
}

impl<'a> Unknown<'a> {
    pub fn new(loaded: &'a Loaded, program: &'a Program) -> Unknown<'a> {
        let excused = loaded.imported.iter().map(|(functor, _)| *functor).collect();
        Unknown { loaded, program, excused, near: FxHashMap::default() }
    }

    pub fn warning(&mut self, call: Call, clause: &Clause) -> Option<Report> {
        let (program, functor) = (self.program, call.functor(self.program)?);
        if program.find(functor).is_some()
            || self.excused.contains(&functor)
            || self.loaded.damaged.contains(&functor.name)
        {
            return None;
        }
        let span = program.sources.span(call.term.origin()).or(clause.span)?;
        let internal = || {
            let reason = format!("{functor} is unsupported: it is internal to SWI-Prolog");
            functor.name.name().starts_with('$').then_some(reason)
        };
        if let Some(reason) = why_missing(functor).or_else(internal) {
            self.excused.insert(functor);
            let report = Report::new(Severity::Warning, "unsupported", reason);
            return Some(report.at(span, "a run stops here; `check` counts it as passed"));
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
        Some(match habit {
            Some(own) => report.help(format!("Prolog writes `{own}` for `{sign}`")),
            None => self.suggest(report, functor, in_grammar),
        })
    }

    fn suggest(&mut self, mut report: Report, functor: Functor, in_grammar: bool) -> Report {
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
        report.help(match best.name == functor.name {
            true => format!(
                "it is given {}; did you mean {names}?",
                counted(functor.arity as usize - 2 * usize::from(in_grammar), "argument")
            ),
            false => format!("did you mean {names}?"),
        })
    }
}
