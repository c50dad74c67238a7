//! The breakpoints that the client asks for. They may come before the program is loaded.

use std::path::PathBuf;

use super::locations::file_at;
use super::protocol::{Arguments, Body, BreakpointStatus, WantedBreakpoint};
use super::{Adapter, Reply, required};
use crate::debugger::{Breakpoint, Conditional, HitCount, at_line, at_predicate};
use crate::term::Span;

/// The name, the label and the meaning of each exception filter.
pub const FILTERS: [(&str, &str, Breakpoint); 3] = [
    ("raised", "Exceptions, even if caught", Breakpoint::Exception),
    ("wrong", "Wrong steps", Breakpoint::Wrong),
    ("illTyped", "Ill-typed calls (every clause is wrong)", Breakpoint::IllTyped),
];

/// A request replaces all the breakpoints of one set.
#[derive(Clone, PartialEq)]
pub enum Set {
    Lines(PathBuf),
    Predicates,
    Filters,
}

pub struct Requested {
    id: u32,
    set: Set,
    wanted: WantedBreakpoint,
}

fn unless_blank(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.trim().is_empty())
}

impl Adapter {
    pub(super) fn set_line_breakpoints(&mut self, arguments: Arguments) -> Reply {
        let source = required(arguments.source, "source")?;
        let path = PathBuf::from(source.path.unwrap_or_default());
        self.locations.note_path(&path);
        self.replace_breakpoints(Set::Lines(path), arguments.breakpoints.unwrap_or_default())
    }

    pub(super) fn set_filters(&mut self, filters: Vec<String>) -> Reply {
        let wanted = |name| WantedBreakpoint { name: Some(name), ..WantedBreakpoint::default() };
        self.replace_breakpoints(Set::Filters, filters.into_iter().map(wanted).collect())
    }

    pub(super) fn replace_breakpoints(&mut self, set: Set, wanted: Vec<WantedBreakpoint>) -> Reply {
        self.breakpoints.retain(|it| it.set != set);
        let kept = self.breakpoints.len();
        for wanted in wanted {
            self.last_breakpoint += 1;
            self.breakpoints.push(Requested { id: self.last_breakpoint, set: set.clone(), wanted });
        }
        Ok(Some(Body::Breakpoints { breakpoints: self.install_breakpoints().split_off(kept) }))
    }

    /// Finds every breakpoint in the program and gives them to the run. Returns the status of each.
    pub(super) fn install_breakpoints(&mut self) -> Vec<BreakpointStatus> {
        let (mut statuses, mut installed) = (Vec::new(), Vec::new());
        for requested @ Requested { id, wanted, .. } in &self.breakpoints {
            let count = unless_blank(&wanted.hit_condition).map(str::parse::<HitCount>).transpose();
            let (location, message) = match (count, self.find(requested)) {
                (Ok(count), Ok((span, places))) => {
                    let condition = unless_blank(&wanted.condition).map(String::from);
                    installed.push(Conditional::new(*id, places, condition, count));
                    let found = span.zip(self.session.as_ref());
                    (found.map(|(span, it)| self.locations.of(it.program(), span)), None)
                }
                (Err(message), _) | (_, Err(message)) => (None, Some(message)),
            };
            statuses.push(BreakpointStatus {
                id: *id,
                verified: message.is_none(),
                message,
                location,
            });
        }
        if let Some(session) = self.session.as_mut().filter(|session| session.debugs) {
            session.stepper.breakpoints = installed;
        }
        statuses
    }

    fn find(&self, requested: &Requested) -> Result<(Option<Span>, Vec<Breakpoint>), String> {
        let Requested { set, wanted, .. } = requested;
        let program =
            self.session.as_ref().map(|it| it.program()).ok_or("the program is not loaded yet");
        let name = wanted.name.as_deref();
        match set {
            Set::Filters => match FILTERS.iter().find(|filter| Some(filter.0) == name) {
                Some(filter) => Ok((None, vec![filter.2])),
                None => Err("there is no such filter".into()),
            },
            Set::Predicates => Ok((None, at_predicate(program?, required(name, "name")?)?)),
            Set::Lines(path) => {
                let (program, line) = (program?, required(wanted.line, "line")?);
                let file = file_at(program, path).ok_or("the program has not loaded this file")?;
                let offset = self.locations.offset(program, file, line, wanted.column);
                let found = offset.and_then(|offset| at_line(program, file, offset));
                let (span, places) = found.ok_or("there is no clause at this line or after it")?;
                Ok((Some(span), places))
            }
        }
    }
}
