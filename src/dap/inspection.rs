//! The stack, scopes and variables of a stopped run.

use super::protocol::{Arguments, Body, Scope, StackFrame, ValueDetails, Variable};
use super::session::Session;
use super::{Adapter, NOT_STOPPED, Reply, launched, required};
use crate::debugger::{Frame, Group, Item};

/// The most frames or variables in one response. A client pages for more.
const MAX_PAGE: usize = 1000;
/// A client is asked to page through a group with more items than this.
const MAX_UNPAGED: usize = 100;
const STALE: &str = "this reference is not from the present stop";

enum Handle {
    Frame(Frame),
    Group(Group),
}

/// What the client refers to by number. Numbers are not reused, so one from an earlier stop is
/// refused instead of being misread.
#[derive(Default)]
pub struct Handles {
    expired: usize,
    live: Vec<Handle>,
}

impl Handles {
    pub fn clear(&mut self) {
        self.expired += std::mem::take(&mut self.live).len();
    }

    fn add(&mut self, handle: Handle) -> usize {
        self.live.push(handle);
        self.expired + self.live.len()
    }

    fn get(&self, number: usize) -> Option<&Handle> {
        self.live.get(number.checked_sub(self.expired + 1)?)
    }

    pub fn variable(&mut self, Item { name, value, type_name, parts }: Item) -> Variable {
        let indexed_variables = parts.as_ref().map(|it| it.1).filter(|&count| count > MAX_UNPAGED);
        let variables_reference = parts.map_or(0, |(group, _)| self.add(Handle::Group(group)));
        Variable {
            name,
            value,
            details: ValueDetails { type_name, variables_reference, indexed_variables },
        }
    }
}

/// A count of 0 means all.
fn page_size(count: Option<usize>) -> usize {
    count.filter(|&count| count > 0).map_or(MAX_PAGE, |count| count.min(MAX_PAGE))
}

impl Session {
    /// The frame with an id, or else the innermost.
    pub fn frame(&self, id: Option<usize>) -> Result<Frame, String> {
        let frame = match id.map(|id| self.handles.get(id)) {
            _ if !self.is_stopped() => return Err(NOT_STOPPED.into()),
            Some(Some(Handle::Frame(frame))) => Some(*frame),
            Some(_) => None,
            None => self.stepper.frames().next(),
        };
        frame.ok_or_else(|| STALE.into())
    }
}

impl Adapter {
    pub(super) fn stack_trace(&mut self, arguments: Arguments) -> Reply {
        let session = launched(&mut self.session)?;
        session.frame(None)?;
        let (start, levels) = (arguments.start_frame.unwrap_or(0), page_size(arguments.levels));
        let frames: Vec<_> = session.stepper.frames().skip(start).take(levels).collect();
        // The protocol lets the total grow from page to page, so a deep stack is not counted.
        let total_frames =
            session.stepper.frames().take(start.saturating_add(2 * MAX_PAGE)).count();
        let mut stack_frames = Vec::new();
        for frame in frames {
            let span = session.stepper.debugger.frame_span(frame);
            stack_frames.push(StackFrame {
                id: session.handles.add(Handle::Frame(frame)),
                name: session.stepper.debugger.frame_name(frame),
                location: span
                    .map(|span| self.locations.of(session.program(), span))
                    .unwrap_or_default(),
            });
        }
        Ok(Some(Body::StackTrace { stack_frames, total_frames }))
    }

    pub(super) fn scopes(&mut self, arguments: Arguments) -> Reply {
        let session = launched(&mut self.session)?;
        let frame = session.frame(Some(required(arguments.frame_id, "frameId")?))?;
        let mut scopes = Vec::new();
        for (name, group) in [
            ("Variables", Group::Variables(frame)),
            ("Goal", Group::Goal(frame)),
            ("Constraints", Group::Constraints(frame)),
            ("Choice points", Group::ChoicePoints(frame.step)),
            ("Database", Group::Database(frame.step)),
        ] {
            let is_optional = matches!(group, Group::Constraints(_) | Group::Database(_));
            if !is_optional || !session.stepper.debugger.items(&group, 0..1).is_empty() {
                let variables_reference = session.handles.add(Handle::Group(group));
                scopes.push(Scope { name, variables_reference, expensive: false });
            }
        }
        Ok(Some(Body::Scopes { scopes }))
    }

    pub(super) fn variables(&mut self, arguments: Arguments) -> Reply {
        let session = launched(&mut self.session)?;
        let number = required(arguments.variables_reference, "variablesReference")?;
        let Some(Handle::Group(group)) = session.handles.get(number) else {
            return Err(STALE.into());
        };
        let (start, debugger) = (arguments.start.unwrap_or(0), &mut session.stepper.debugger);
        let is_paged = matches!(group, Group::Parts(..) | Group::Clauses(..))
            && !debugger.items(group, MAX_UNPAGED..MAX_UNPAGED + 1).is_empty();
        let items = match arguments.filter {
            Some(filter) if is_paged != (filter == "indexed") => Vec::new(),
            _ => debugger.items(group, start..start.saturating_add(page_size(arguments.count))),
        };
        let variables = items.into_iter().map(|item| session.handles.variable(item)).collect();
        Ok(Some(Body::Variables { variables }))
    }

    pub(super) fn source(&mut self, arguments: Arguments) -> Reply {
        let number =
            arguments.source.and_then(|it| it.source_reference).or(arguments.source_reference);
        let mut files = launched(&mut self.session)?.program().sources.files();
        let (_, file) =
            files.find(|(id, _)| Some(id.0 + 1) == number).ok_or("there is no such source")?;
        Ok(Some(Body::SourceText { content: file.text.clone() }))
    }

    pub(super) fn exception_info(&mut self) -> Reply {
        let exception = launched(&mut self.session)?.exception.clone();
        let (exception_id, description) =
            exception.ok_or("the run has not stopped at an exception")?;
        Ok(Some(Body::ExceptionInfo { exception_id, description, break_mode: "always" }))
    }
}
