//! A call of a predicate that does not exist, in the words that `check` and a diagnosis share.

mod imports;

use self::imports::{import_fix, why_hidden};
use crate::analysis::explain::words::{indicator, nonterminal, prolog_sign};
use crate::program::Program;
use crate::report::{Edit, Fix, Report, ReportKind, Severity, counted};
use crate::term::{Functor, Place, Span, quote_atom};

pub struct UnknownCall {
    pub functor: Functor,
    /// Where the goal or the closure was written.
    pub span: Option<Span>,
    /// It was written as a nonterminal.
    pub in_grammar: bool,
    /// How many of its arguments were not written, but added by its caller.
    pub added: usize,
}

impl UnknownCall {
    /// `near` are the predicates that may be meant, the likeliest first.
    pub fn report(&self, program: &Program, severity: Severity, near: &[Functor]) -> Report {
        let (functor, name) = (self.functor, self.functor.name.name());
        let hidden = self.span.and_then(|span| why_hidden(program, functor, span));
        let claim = match self.in_grammar {
            _ if hidden.is_some() => format!("{functor} is not visible here"),
            true => format!("there is no nonterminal {}", nonterminal(functor)),
            false => format!("there is no predicate {functor}"),
        };
        let label = match self.added {
            _ if hidden.is_some() => hidden.clone().unwrap_or_default(),
            added @ 1.. if !self.in_grammar => {
                format!("called with {} more", counted(added, "argument"))
            }
            _ => "no clause defines it".into(),
        };
        let mut report =
            Report::new(severity, ReportKind::UnknownPredicate, claim).at(self.span, label);
        if let Some(import) = self.span.and_then(|span| import_fix(program, functor, span)) {
            report.add_guess(&import.message);
            report.proposals.push(import);
            return report;
        } else if hidden.is_some() {
            return report.help(format!(
                "write its module before the call, as in `module:{}`",
                quote_atom(functor.name)
            ));
        }
        if let Some(sign) = prolog_sign(name).filter(|_| functor.arity == 2) {
            let advice = format!("Prolog writes `{sign}` for `{name}`");
            report.add_guess(&advice);
            report.proposals.extend(self.renamed(program, advice, sign));
            return report;
        }
        for &other in near {
            let shown = indicator(program, other);
            report = report.also(first_head(program, other), format!("{shown} is defined here"));
            if other.arity == functor.arity {
                let advice = format!("the predicate is spelt {shown}");
                report.proposals.extend(self.renamed(program, advice, &quote_atom(other.name)));
            }
        }
        // Another name is beside the point if this one is there with another arity.
        let is_namesake =
            |it: &&Functor| (it.name == functor.name) == (near[0].name == functor.name);
        let names = near
            .iter()
            .filter(is_namesake)
            .map(|&it| indicator(program, it))
            .collect::<Vec<_>>()
            .join(" or ");
        report.add_guess(&match near.first() {
            Some(best) if best.name == functor.name => {
                let given = functor.arity as usize - 2 * usize::from(self.in_grammar);
                format!("there is {names}, but this call has {}", counted(given, "argument"))
            }
            Some(_) => format!("did you mean {names}?"),
            None if self.in_grammar => {
                "write a rule for it; a terminal goes in brackets, and a goal in `{}`".into()
            }
            None => {
                format!("define it, or declare `:- dynamic {functor}.` if it may have no clauses")
            }
        });
        report
    }

    /// The fix that puts another name in the place of the call's.
    fn renamed(&self, program: &Program, message: String, new: &str) -> Option<Fix> {
        let (span, old) = (self.span?, quote_atom(self.functor.name));
        let start = span.start + program.sources.text(span).find(&*old)? as u32;
        Some(Fix::new(
            message,
            [Edit::replace(Span { start, end: start + old.len() as u32, ..span }, new)],
        ))
    }
}

fn first_head(program: &Program, functor: Functor) -> Option<Span> {
    let first = program.predicate(program.find(functor)?).clauses().next()?;
    let head = program.clause(first).head.origin();
    program.sources.span(head).filter(|_| program.sources.place(head) == Some(Place::Program))
}
