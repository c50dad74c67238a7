//! Drives the loader from a running program, whose `'$load'/1` calls each task as a goal of the run.

use std::sync::Arc;

use super::first_load::NestedLoads;
use super::jobs::{Job, Task};
use super::{Loader, Purpose, stand_in};
use crate::program::Program;
use crate::program::host::{LoadContext, Loading, Reply, SavedTerm, StartLoading};
use crate::report::{Report, ReportKind, Severity};

/// Who started a load.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Caller {
    /// The user, by naming files.
    User,
    /// A directive of those files.
    Directive,
    /// A query or a test.
    Run,
}

struct RunningLoad {
    loader: Loader,
    task: Option<Task>,
    /// What was being loaded when this load began.
    outer: Option<LoadContext>,
    /// Where its tests and other findings go, if it is part of the first load.
    first_load: Option<NestedLoads>,
}

pub(super) fn starter(purpose: Purpose, first_load: Option<NestedLoads>) -> StartLoading {
    Arc::new(move |requests, max_memory| {
        let mut loader = Loader::new(stand_in(), purpose);
        loader.caller = if first_load.is_some() { Caller::Directive } else { Caller::Run };
        loader.settings.max_memory = max_memory;
        loader.jobs.extend(requests.into_iter().map(Job::Load));
        Box::new(RunningLoad { loader, task: None, outer: None, first_load: first_load.clone() })
    })
}

impl Loading for RunningLoad {
    fn resume(
        &mut self,
        program: &mut Program,
        reply: Option<Reply>,
        reports: &mut Vec<Report>,
    ) -> Option<SavedTerm> {
        let loader = &mut self.loader;
        let outer = self.outer.get_or_insert_with(|| program.host.loading.clone());
        loader.named_in = outer.file.clone();
        std::mem::swap(program, &mut loader.loaded.program);
        if let Some((task, reply)) = self.task.take().zip(reply) {
            loader.receive(task, reply);
        }
        self.task = loader.advance();
        if self.task.is_none() {
            loader.finish_definitions();
        }
        std::mem::swap(program, &mut loader.loaded.program);
        if loader.open.is_empty() {
            program.host.loading = outer.clone();
        }
        if self.first_load.is_none() {
            reports.append(&mut loader.loaded.reports);
        }
        self.task.as_ref().map(|task| task.term.clone())
    }
}

/// Done on drop, so that a load which is cut short still hands over what it has found.
impl Drop for RunningLoad {
    fn drop(&mut self) {
        if let Some(Ok(mut nested)) = self.first_load.as_ref().map(|nested| nested.lock()) {
            let unfinished = self.loader.open.iter().rfind(|file| file.is_unfinished());
            if let Some(last_term) = unfinished.map(|file| file.last_term) {
                let message = "loading was cut short here, so the rest of this file is missing";
                self.loader.report(
                    Report::new(Severity::Error, ReportKind::LoadError, message).at(last_term, ""),
                );
            }
            let empty = super::Loaded::new(stand_in(), self.loader.purpose);
            nested.push(std::mem::replace(&mut self.loader.loaded, empty));
        }
    }
}
