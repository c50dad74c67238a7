//! The tests of the binary and of the public interface. They are one crate so that they are linked
//! once and run in parallel: add a module here, not a file in `tests/`.

#[path = "../common/mod.rs"]
mod common;

mod calls;
mod check;
mod commands;
mod compare;
mod confidence;
mod constraints;
mod debug_adapter;
mod diagnoses;
mod dicts;
mod differential;
mod docs;
mod exports;
mod grade;
mod language_server;
mod libraries;
mod limits;
mod mistakes;
mod planted;
mod plunit;
mod projects;
mod repairs;
mod semantics;
mod slices;
#[cfg(unix)]
mod terminal;
mod test_reports;
