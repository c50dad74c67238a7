//! The order in which files, terms and directives are taken, and the goals that must run during loading.

use std::collections::VecDeque;

use super::directive_goals::DirectiveGoal;
use super::expansion::SavedRead;
use super::{Input, Loader};
use crate::program::host::{LoadContext, Reply, Request, SavedTerm};
use crate::report::ReportKind;
use crate::term::{Atom, Origin, Term, atoms};

/// What is to be done before the next term is read.
pub(super) enum Job {
    Input(Input),
    Load(Request),
    /// One of the terms that an expansion gave.
    Term(SavedRead),
    Directive(DirectiveGoal),
    Task(Task),
}

/// A goal for the loader's driver to run.
pub(super) struct Task {
    /// `Answer-Goal`, or `throw(Ball)`.
    pub term: SavedTerm,
    pub kind: TaskKind,
    pub origin: Origin,
}

/// Why a goal is run, and so what is done with the reply.
pub(super) enum TaskKind {
    Directive,
    /// The condition of `:- if` or `:- elif`.
    Condition,
    /// The answer is the list of the terms that this one expands to.
    Expansion(SavedRead),
    /// The answer is the list of the paths that the request's alias may stand for.
    Search(Request),
}

impl Loader {
    /// The queue of the innermost open file.
    pub(super) fn jobs(&mut self) -> &mut VecDeque<Job> {
        self.open.last_mut().map_or(&mut self.jobs, |file| &mut file.jobs)
    }

    /// Leaves the jobs that `schedule` adds for the end of the file.
    pub(super) fn after_file(&mut self, schedule: impl FnOnce(&mut Loader)) {
        let earlier = self.jobs().len();
        schedule(self);
        if let Some(file) = self.open.last_mut() {
            file.at_end.extend(file.jobs.drain(earlier..));
        }
    }

    /// Queues `goal` to run next. The reply holds the value of `answer`.
    pub(super) fn ask(&mut self, answer: Term, goal: Term, kind: TaskKind, origin: Origin) {
        let pair = self.heap.compound(atoms::MINUS, &[answer, goal]);
        match SavedTerm::new(&self.heap, pair) {
            Ok(term) => self.jobs().push_front(Job::Task(Task { term, kind, origin })),
            Err(_) => self.warn(ReportKind::Directive, origin, "this term is too large"),
        }
    }

    /// A goal that calls one of the library's private predicates.
    pub(super) fn library_goal(&mut self, name: &str, args: &[Term]) -> Term {
        self.heap.compound(Atom::new(name), args).at(self.loaded.program.library_origin())
    }

    /// Reads on, up to the next task or to the end of all files.
    pub(super) fn advance(&mut self) -> Option<Task> {
        loop {
            let (mark, deferred) = (self.heap.mark(), self.deferred_declarations());
            match self.jobs().pop_front() {
                Some(Job::Task(task)) => {
                    self.loaded.program.host.loading = self.load_context(task.origin);
                    return Some(task);
                }
                Some(Job::Input(input)) => self.open_input(input),
                Some(Job::Load(request)) => self.load(request),
                Some(Job::Term(saved)) => self.take_saved(saved),
                Some(Job::Directive(goal)) => self.run_or_offer(goal),
                None if self.open.is_empty() => return None,
                None if self.read_term() => {}
                None => self.close_file(),
            }
            if self.deferred_declarations() == deferred {
                self.heap.rollback_to(mark);
            }
        }
    }

    /// How many declarations wait on the heap for the end of the load.
    fn deferred_declarations(&self) -> usize {
        self.types.len() + self.signatures.len()
    }

    fn load_context(&self, origin: Origin) -> LoadContext {
        let source = self.source_file().and_then(|file| file.path.clone());
        LoadContext { file: self.current_path(), source, term: self.span(origin) }
    }

    /// Handles the reply to a task.
    pub(super) fn receive(&mut self, task: Task, reply: Reply) {
        let mark = self.heap.mark();
        self.note_unfinished(&task, &reply);
        match task.kind {
            TaskKind::Directive => self.directive_ended(task.origin, reply),
            TaskKind::Condition => self.condition_ended(task.origin, reply),
            TaskKind::Expansion(read) => self.expansion_ended(read, reply),
            TaskKind::Search(request) => self.search_ended(request, reply),
        }
        self.heap.rollback_to(mark);
    }
}

/// How a goal went wrong, as the end of a sentence; `None` if it succeeded.
pub(super) fn trouble(reply: &Reply) -> Option<String> {
    Some(match reply {
        Reply::Succeeded(_) => return None,
        Reply::Failed => "failed".into(),
        Reply::Raised(exception) => format!("raised {exception}"),
        Reply::Endless => {
            "does not end: goal_expansion keeps rewriting what it has made of a goal".into()
        }
        Reply::Limited(limit) => format!("reached {limit}"),
        Reply::Unsupported(reason) | Reply::Barred(reason) => format!("stopped: {reason}"),
    })
}
