//! The directives that are goals rather than declarations: which of them are run, and when.

use super::consult::Caller;
use super::effects::Effects;
use super::jobs::{Job, TaskKind, trouble};
use super::{Loader, Purpose, static_change};
use crate::program::host::{Reply, Request, SavedTerm, Source};
use crate::program::{ModuleId, is_control};
use crate::report::ReportKind;
use crate::term::{Origin, Term};

pub(super) struct DirectiveGoal {
    goal: SavedTerm,
    module: ModuleId,
    origin: Origin,
    kind: GoalKind,
}

/// What decides whether a goal is run, where loading does not run them all.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum GoalKind {
    /// It is always run: it sets a flag, or the like.
    Declaration,
    /// It is run if it changes the program.
    Directive,
    /// It is run if it does nothing but set the program up.
    Initialization,
}

impl Loader {
    /// Has a goal dealt with once the files that are named before it are loaded.
    pub(super) fn schedule(
        &mut self,
        module: ModuleId,
        goal: Term,
        origin: Origin,
        kind: GoalKind,
    ) {
        let (_, goal) = self.rewrite_functions(None, goal);
        match SavedTerm::new(&self.heap, goal) {
            Ok(goal) => {
                self.jobs().push_back(Job::Directive(DirectiveGoal { goal, module, origin, kind }))
            }
            Err(_) => self.warn(ReportKind::Directive, origin, "this directive is too large"),
        }
    }

    /// Whether every directive is run, as in SWI-Prolog.
    pub(super) fn runs_all_directives(&self) -> bool {
        match self.purpose {
            Purpose::Test => true,
            Purpose::Run => self.caller != Caller::User,
            Purpose::Check => false,
        }
    }

    /// Runs a directive's goal, or takes what it would do for granted, or offers it as a query.
    pub(super) fn run_or_offer(&mut self, directive: DirectiveGoal) {
        if self.runs_all_directives() || directive.kind == GoalKind::Declaration {
            return self.run_directive(&directive);
        }
        let (templates, goal) = (&directive.goal.templates, directive.goal.stored.term);
        let effects = Effects::of(&self.loaded.program, templates, goal);
        if directive.kind == GoalKind::Directive && !effects.sets_up() {
            self.offer(directive.module, directive.origin, "directive");
        }
        let is_wanted = match directive.kind {
            GoalKind::Initialization => effects.sets_up(),
            _ => effects.changes_program(),
        };
        // What is read next can depend on search paths and flags, and on all that a hook looks at.
        let affects_reading =
            effects.sets_up() && (effects.configures || self.has_own_hooks(directive.module));
        if is_wanted && (self.purpose == Purpose::Run || affects_reading) {
            self.run_directive(&directive);
        } else if is_wanted {
            self.assume_effects(&directive, effects);
        }
    }

    fn run_directive(&mut self, directive: &DirectiveGoal) {
        let goal = directive.goal.load(&mut self.heap);
        let goal = self.in_module(directive.module, goal);
        self.ask(Term::NIL, goal, TaskKind::Directive, directive.origin);
    }

    /// In place of running a goal, `check` reads the files that it names, and takes the predicates
    /// that it would assert to be dynamic.
    fn assume_effects(&mut self, directive: &DirectiveGoal, effects: Effects) {
        let (program, templates) = (&mut self.loaded.program, &directive.goal.templates);
        let mut todo = vec![directive.goal.stored.term];
        while let Some(goal) = todo.pop() {
            if templates.view(goal).functor().is_some_and(is_control) {
                todo.extend(templates.args(goal));
            }
            self.loaded.reports.extend(static_change(program, templates, directive.module, goal));
        }
        for functor in effects.changed {
            // Asserting makes a predicate dynamic only if it has no clauses yet.
            if program.namesakes(functor).all(|pred| program.predicate(pred).clause_count() == 0) {
                program.assume_dynamic(functor);
            }
        }
        for (name, term) in effects.loads.into_iter().flatten() {
            let from = self.current_path();
            if let Ok(path) = self.loaded.program.host.find_source(name, from.as_deref()) {
                let request = Request::new(Source::Found(path), directive.module, term.origin());
                self.jobs().push_back(Job::Load(request));
            }
        }
    }

    pub(super) fn directive_ended(&mut self, origin: Origin, reply: Reply) {
        // SWI-Prolog would have gone on, and perhaps defined something.
        if matches!(reply, Reply::Limited(_) | Reply::Unsupported(_) | Reply::Barred(_)) {
            self.loaded.lacking.push("a directive that stopped".into());
        }
        if let Some(trouble) = trouble(&reply) {
            self.warn(ReportKind::Directive, origin, format!("this directive {trouble}"));
        }
    }

    /// A runner file has a predicate that loads the tests and runs them. It is called for the
    /// files that it loads.
    pub(super) fn schedule_test_runner(&mut self) {
        let program = &self.loaded.program;
        let runner = program.clauses().find_map(|(_, clause)| {
            let predicate = program.predicate(clause.pred);
            (predicate.functor.arity == 0 && predicate.module != ModuleId::LIBRARY).then_some(())?;
            let effects = Effects::of(program, &program.templates, clause.body);
            (effects.runs_tests && !effects.loads.is_empty())
                .then_some((predicate.module, clause.head))
        });
        if let Some((module, head)) = runner {
            self.schedule(module, head, head.origin(), GoalKind::Directive);
        }
    }

    /// A file that a clause loads may define any name.
    pub(super) fn note_run_time_loads(&mut self) {
        let (program, mut effects) = (&mut self.loaded.program, Effects::default());
        for (_, clause) in
            program.written().filter(|(_, it)| !program.templates.args(it.body).is_empty())
        {
            effects.note_loads(program, &program.templates, clause.body);
        }
        let first = program.host.loaded.first().map(|file| file.path.clone());
        for load in effects.loads {
            let found = load.map(|(name, _)| program.host.find_source(name, first.as_deref()));
            match found {
                Some(Ok(path)) if program.host.loaded_file(&path).is_none() => {
                    self.loaded.lacking.push(path.display().to_string());
                    program.host.watched.insert(path);
                }
                None => self.loaded.lacking.push("consult/1".into()),
                Some(_) => {}
            }
        }
    }
}
