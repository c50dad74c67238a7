//! What each term of a file becomes: a clause, a grammar rule, a `=>` rule, a test or a directive.

use super::Loader;
use crate::engine::expand_functions;
use crate::program::{
    ClauseError, ClauseId, ModuleId, NewClause, Predicate, Style, committed, is_control,
};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::Read;
use crate::syntax::grammar::{GrammarError, translate_rule};
use crate::syntax::indicators::unqualified;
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
    /// Takes a term as it was read.
    pub(super) fn take(&mut self, read: Read) {
        let directive = self.heap.unpack(read.term, atoms::NECK).map(|[directive]| directive);
        if self.is_lost(read.span) {
            let is_query = self.heap.unpack::<1>(read.term, atoms::QUERY).is_some();
            self.loaded.program.host.numbered += u32::from(directive.is_none() && !is_query);
        } else if !directive.is_some_and(|it| self.conditional(it))
            && !self.is_skipping()
            && !self.expand(&read)
        {
            self.take_expanded(read, false);
        }
    }

    /// Takes a term that the hooks are done with. `expanded` says whether they made or changed it.
    pub(super) fn take_expanded(&mut self, read: Read, expanded: bool) {
        if !self.accepts_first_term(read.term) {
            return;
        }
        let (module, term) = self.strip_module(self.module(), read.term);
        if let Some([directive]) = self.heap.unpack(term, atoms::NECK) {
            self.directive(module, directive);
        } else if let Some([goal]) = self.heap.unpack(term, atoms::QUERY) {
            match self.runs_all_directives() || self.is_declaration(goal) && self.finds_files(goal)
            {
                true => self.directive(module, goal),
                false => self.offer(module, goal.origin(), "in the file"),
            }
        } else {
            self.take_clause(module, Read { term, ..read }, expanded);
        }
    }

    fn take_clause(&mut self, body_module: ModuleId, read: Read, expanded: bool) {
        let number = (body_module != ModuleId::LIBRARY).then(|| {
            self.loaded.program.host.numbered += 1;
            self.loaded.program.host.numbered
        });
        let (style, [head, body]) = match Style::of_clause(&mut self.heap, read.term) {
            Ok(parts) => parts,
            Err(error) => return self.error(error.origin, error.message),
        };
        let (rewritten, mut body) = self.rewrite_functions(Some(head), body);
        if rewritten != Some(head) {
            body = self.with_functions_of_options(head, body);
        }
        let (module, mut head) = self.strip_module(body_module, rewritten.unwrap_or(head));
        if let Some(&(span, what)) = read.unsupported.first() {
            let message = format!("{what} are not supported");
            let origin = self.loaded.program.sources.origin(span);
            self.warn(ReportKind::Unsupported, origin, &message);
            body = self.unsupported(&message).at(origin);
        }
        if module == self.module() && self.take_test(head, body, &read) {
            return;
        }
        if let Some(functor) = self.heap.functor(head) {
            if !read.unsupported.is_empty() {
                head = self.heap.generic(functor).at(head.origin());
            }
            if !self.may_define(module, functor, head.origin()) {
                return;
            }
            self.add_base_types(module, functor);
        }
        let (span, body_module) = (Some(read.span), Some(body_module));
        let new = NewClause { module, body_module, number, span, style, expanded, first: false };
        let Some(id) = self.add(head, body, new) else { return };
        let program = &mut self.loaded.program;
        let pred = program.clause(id).pred;
        // A clause for a module that was not loaded joins clauses that tsld cannot see.
        if module != program.host.source_module && !program.has_module(program.module(module).name)
        {
            program.predicate_mut(pred).multifile = true;
        }
        self.replace_earlier_clauses(pred, head.origin());
        if style == Style::SingleSided && !self.single_sided.contains(&pred) {
            self.single_sided.push(pred);
        }
    }

    /// A program's clauses for `error:has_type/2` come after those for the built-in types.
    fn add_base_types(&mut self, module: ModuleId, functor: Functor) {
        let program = &self.loaded.program;
        let is_empty = |pred| program.predicate(pred).clause_count() == 0;
        if (functor.arity, functor.name.name()) == (2, "has_type")
            && program.module(module).name.name() == "error"
            && program.own(module, functor).is_none_or(is_empty)
        {
            let head = self.heap.generic(functor);
            let args = self.heap.args(head).to_vec();
            let body = self.heap.compound(Atom::new("$has_base_type"), &args);
            self.add(head, body, NewClause::in_module(module));
        }
    }

    /// plunit evaluates the functions in a test's options when it collects the tests, while no
    /// variable has a value. So the body of a test first evaluates a copy of them.
    fn with_functions_of_options(&mut self, head: Term, body: Term) -> Term {
        let in_unit = self.source_file().is_some_and(|file| !file.units.is_empty());
        let is_test = in_unit && self.heap.unpack::<2>(head, Atom::new("test")).is_some();
        let Some(copy) = is_test.then(|| self.heap.copy(head).ok()).flatten() else { return body };
        match self.rewrite_functions(Some(copy), Term::atom(atoms::TRUE)).1 {
            calls if calls.as_atom().is_some() => body,
            calls => self.heap.compound(atoms::COMMA, &[calls, body]),
        }
    }

    /// The last stage of expansion, which turns functional notation into goals. A directive has no
    /// head.
    pub(super) fn rewrite_functions(
        &mut self,
        head: Option<Term>,
        body: Term,
    ) -> (Option<Term>, Term) {
        match self.module() {
            ModuleId::LIBRARY => (head, body),
            module => {
                expand_functions(&mut self.loaded.program, &mut self.heap, module, (head, body))
            }
        }
    }

    /// Adds a clause, or reports why it cannot be added.
    pub(super) fn add(&mut self, head: Term, body: Term, new: NewClause) -> Option<ClauseId> {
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
            self.report(self.with_head_correction(report, head, body.origin() == Origin::NONE));
            return None;
        }
        let (origin, message) =
            match self.loaded.program.add_clause(&mut self.heap, head, body, new) {
                Ok(id) => return Some(id),
                Err(ClauseError::Protected(functor)) => {
                    let message =
                        format!("{functor} is built in, so this clause is ignored, as in Prolog");
                    let report =
                        Report::new(Severity::Warning, ReportKind::BuiltinRedefined, message);
                    let help = format!(
                        "give your predicate another name, such as `my_{}`",
                        functor.name.name()
                    );
                    self.report(report.at(self.span(head.origin()), "").help(help));
                    return None;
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
        None
    }

    /// The goal that stops a run, to say what tsld lacks.
    pub(super) fn unsupported(&mut self, message: &str) -> Term {
        self.heap.compound(Atom::new("$unsupported"), &[Term::named(message)])
    }

    /// A call that no `=>` rule matches is an error rather than a failure.
    pub(super) fn close_single_sided(&mut self) {
        for pred in std::mem::take(&mut self.single_sided) {
            let Predicate { functor, module, .. } = *self.loaded.program.predicate(pred);
            let (head, context) = (self.heap.generic(functor), self.heap.var(Origin::NONE));
            let goal =
                if module == ModuleId::LIBRARY { head } else { self.in_module(module, head) };
            let formal = self
                .heap
                .compound(Atom::new("existence_error"), &[Term::named("matching_rule"), goal]);
            let ball = self.heap.compound(atoms::ERROR, &[formal, context]);
            let body = self.heap.compound(Atom::new("throw"), &[ball]);
            self.add(head, body, NewClause::in_module(module));
        }
    }
}
