//! What each term of a file becomes: a clause, a grammar rule, a `=>` rule, a test or a directive.

use super::{Loader, Offer};
use crate::program::{ClauseError, ClauseId, NewClause, Space, Style, committed, is_control};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::grammar::{GrammarError, translate_rule};
use crate::syntax::indicators::unqualified;
use crate::syntax::{Read, expand_functions};
use crate::term::{Atom, Functor, Heap, Origin, Term, atoms};

impl Style {
    /// How a clause is written, with the head and the body that it stands for. The head may still
    /// name a module.
    pub fn of_clause(heap: &mut Heap, clause: Term) -> Result<(Style, [Term; 2]), GrammarError> {
        let clause = unqualified(heap, clause);
        if let Some([left, body]) = heap.unpack(clause, atoms::RULE_ARROW) {
            return Ok((Style::SingleSided, committed(heap, left, body, left.origin()).into()));
        }
        let (style, clause) = match heap.unpack::<2>(clause, atoms::GRAMMAR_ARROW) {
            Some(_) => (Style::Grammar, translate_rule(heap, clause)?),
            None => (Style::Plain, clause),
        };
        Ok((style, heap.unpack(clause, atoms::NECK).unwrap_or([clause, Term::atom(atoms::TRUE)])))
    }
}

impl Loader {
    pub(super) fn take(&mut self, read: Read) {
        if self.is_lost(read.span) {
            let is_goal =
                [atoms::NECK, atoms::QUERY].map(|name| self.heap.unpack::<1>(read.term, name));
            self.loaded.program.host.numbered += u32::from(matches!(is_goal, [None, None]));
            return;
        }
        if let Some([directive]) = self.heap.unpack(read.term, atoms::NECK) {
            return self.directive(directive);
        }
        if self.is_skipping() {
            return;
        }
        if let Some([goal]) = self.heap.unpack(read.term, atoms::QUERY) {
            return match self.redefined.is_some()
                || self.is_declaration(goal) && self.finds_files(goal)
            {
                true => self.directive(goal),
                false => self.offer(goal.origin(), "in the file"),
            };
        }
        let number = (self.space == Space::User).then(|| {
            self.loaded.program.host.numbered += 1;
            self.loaded.program.host.numbered
        });
        let (style, [head, mut body]) = match Style::of_clause(&mut self.heap, read.term) {
            Ok(parts) => parts,
            Err(error) => return self.error(error.origin, error.message),
        };
        body = self.with_functions(body);
        let owner = [read.term, head].into_iter().find_map(|t| self.heap.unpack(t, atoms::COLON));
        let mut head = self.unqualified(head);
        if self.take_test(head, body, &read) {
            return;
        }

        if let (Some(&(span, what)), Some(functor)) =
            (read.unsupported.first(), self.heap.functor(head))
        {
            let message = format!("{what} are not supported");
            self.report(
                Report::new(Severity::Warning, ReportKind::Unsupported, &message).at(span, ""),
            );
            head = self.heap.generic(functor).at(head.origin());
            body = self.unsupported(&message).at(self.loaded.program.sources.origin(span));
        }
        let new =
            NewClause { space: self.space, number, span: Some(read.span), style, first: false };
        if let Some(functor) = self.heap.functor(head) {
            self.redefine(functor, head.origin());
        }
        self.add(head, body, new);
        match (owner, self.heap.functor(head)) {
            (Some([module, _]), _) => self.extend_module(module, head),
            (_, Some(functor)) if self.space == Space::User => {
                self.names.define(functor, read.span.file)
            }
            _ => {}
        }
    }

    /// A clause for a module that was not loaded joins clauses that tsld cannot see.
    fn extend_module(&mut self, module: Term, head: Term) {
        let program = &mut self.loaded.program;
        let name = self.heap.deref(module).as_atom();
        let loaded = name.is_some_and(|name| program.has_module(name));
        let pred = self.heap.functor(head).and_then(|functor| program.find(functor));
        if let Some(pred) = pred.filter(|&p| !loaded && program.predicate(p).space == Space::User) {
            program.predicate_mut(pred).multifile = true;
        }
    }

    pub(super) fn unqualified(&self, term: Term) -> Term {
        unqualified(&self.heap, term)
    }

    pub(super) fn with_functions(&mut self, body: Term) -> Term {
        match self.space {
            Space::User => {
                expand_functions(&mut self.heap, &self.loaded.program.host.functions, body)
            }
            Space::Library => body,
        }
    }

    pub(super) fn add(&mut self, head: Term, body: Term, new: NewClause) {
        let functor = self.heap.functor(head);
        if functor.is_some_and(|functor| is_control(functor) || functor == Functor::CONS) {
            let report = Report::new(
                Severity::Error,
                ReportKind::LoadError,
                "this cannot be the head of a clause",
            );
            let help = "a clause has one head: look for a dot in place of a comma before it, \
                        or a comma in place of a dot or of `:-`";
            let report = report.at(self.span(head.origin()), "").help(help);
            return self.report(self.with_head_cure(report, head, body.origin() == Origin::NONE));
        }
        let (origin, message) =
            match self.loaded.program.add_clause(&mut self.heap, head, body, new) {
                Ok(id) => return self.check_neighbours(id, functor, new),
                Err(ClauseError::Protected(functor)) => {
                    let message =
                        format!("{functor} is built in, so this clause is ignored, as in Prolog");
                    let report =
                        Report::new(Severity::Warning, ReportKind::BuiltinRedefined, message);
                    let help = format!(
                        "give your predicate another name, such as `my_{}`",
                        functor.name.name()
                    );
                    return self.report(report.at(self.span(head.origin()), "").help(help));
                }
                Err(ClauseError::BadHead(_)) if self.heap.is_var(head) => (
                    head.origin(),
                    "a head must start with a lower-case letter; this is a variable",
                ),
                Err(ClauseError::BadHead(_)) => {
                    (head.origin(), "a number or a string cannot be a head")
                }
                Err(ClauseError::BadGoal(goal)) => {
                    (goal.origin(), "a number or a string cannot be a goal")
                }
                Err(ClauseError::TooLarge) => {
                    (head.origin(), "this clause is over the limit for a term")
                }
            };
        self.error(origin, message);
    }

    /// Warns of a clause that would mean something else in SWI-Prolog.
    fn check_neighbours(&mut self, id: ClauseId, functor: Option<Functor>, new: NewClause) {
        let (Some(functor), Some(span), Space::User) = (functor, new.span, new.space) else {
            return;
        };
        let program = &self.loaded.program;
        let clause = program.clause(id);
        if new.style == Style::SingleSided
            && self.single_sided.iter().all(|&(pred, _)| pred != clause.pred)
        {
            self.single_sided.push((clause.pred, clause.head.origin()));
        }
        let predicate = program.predicate(clause.pred);
        let before = predicate.clauses().rev().nth(1).and_then(|other| program.clause(other).span);
        let in_module = self.open.last().is_some_and(|file| file.is_module);
        let message = if in_module
            && !predicate.multifile
            && before.is_some_and(|b| b.file != span.file)
        {
            format!("{functor} is defined in another file too, and in tsld their clauses add up")
        } else if matches!(functor.name.name(), "term_expansion" | "goal_expansion")
            && before.is_none()
        {
            self.loaded.lacking.push(functor.to_string());
            format!("{functor} is not supported: the clauses that follow are read as they stand")
        } else {
            return;
        };
        self.warn(ReportKind::Unsupported, clause.head.origin(), message);
    }

    /// The goal that stops a run, to say what tsld lacks.
    pub(super) fn unsupported(&mut self, message: &str) -> Term {
        self.heap.compound(Atom::new("$unsupported"), &[Term::named(message)])
    }

    /// A call that no `=>` rule matches is an error rather than a failure.
    pub(super) fn close_single_sided(&mut self) {
        for (pred, origin) in std::mem::take(&mut self.single_sided) {
            let functor = self.loaded.program.predicate(pred).functor;
            let origin =
                self.loaded.program.private(functor, origin).map_or(Origin::NONE, |_| origin);
            let (head, context) =
                (self.heap.generic(functor).at(origin), self.heap.var(Origin::NONE));
            let formal = self
                .heap
                .compound(Atom::new("existence_error"), &[Term::named("matching_rule"), head]);
            let ball = self.heap.compound(atoms::ERROR, &[formal, context]);
            let body = self.heap.compound(Atom::new("throw"), &[ball]);
            self.add(head, body, NewClause::default());
        }
    }

    /// With `:- initialization(main, main)`, `main/0` calls `main/1` on the flag `argv`.
    pub(super) fn supply_main(&mut self) {
        let main = Atom::new("main");
        let has = |arity| self.loaded.program.find(Functor::new(main, arity)).is_some();
        if self.loaded.offers.iter().any(|offer| offer.goal == "main") && has(1) && !has(0) {
            let words: Vec<_> =
                self.loaded.program.host.argv.iter().map(|it| Term::named(it)).collect();
            let words = self.heap.list(&words);
            let body = self.heap.compound(main, &[words]);
            self.add(Term::atom(main), body, NewClause::default());
        }
    }

    pub(super) fn offer(&mut self, goal: Origin, source: &str) {
        if let Some(span) = self.span(goal) {
            let goal = self.loaded.program.sources.text(span).to_string();
            self.loaded.offers.push(Offer { goal, source: source.into(), span });
        }
    }
}
