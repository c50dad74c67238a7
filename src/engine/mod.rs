//! One TSLD-step at a time.
//!
//! `resolve` is the step itself. `live` drives it in Prolog's order, and `speculate` drives it where
//! Prolog never goes: in doomed branches and in `check`.

mod attributes;
mod builtin_step;
pub mod builtins;
mod choices;
mod cleanup;
pub mod clpfd;
mod collector;
mod control;
mod determinism;
mod exceptions;
mod fast_arithmetic;
mod fast_path;
mod frames;
mod functions;
mod inner;
pub mod io;
mod live;
mod machine;
mod non_backtrackable;
mod postponed;
mod query;
mod raise;
mod record;
mod remark;
mod resolve;
mod resolvents;
mod scope;
mod sequence;
mod speculate;
mod suspension;
mod tabling;
#[cfg(test)]
mod tests;
mod try_clauses;
mod why;

#[cfg(test)]
pub use builtins::{FAMILIES, evaluable_functions};
pub use builtins::{
    builtin_program, builtins, has_library, is_evaluable, meta_arguments_of, signature_of,
    why_missing,
};
pub use frames::Resolvent;
pub use functions::expand_functions;
pub use io::Io;
pub use machine::{Machine, Settings, Snapshot};
pub use query::{Answer, Query};
pub use raise::{Exception, Limit, Raised, Res, Stop};
pub use record::{By, Misses, NodeId, Recorder, Step, Unrecorded};
pub use remark::{Remark, RemarkKind};
pub use resolvents::Resolvents;
pub use speculate::{Alternative, Role, World};
pub use suspension::Wakes;
pub use tabling::Variant;
pub use why::{Why, WhyKind, Witness};
