//! Streams and files.

use super::Builtin;

pub static TABLE: [Builtin; 0] = [];
pub static NAMES: [Builtin; 0] = [];
pub static LOADING: [Builtin; 0] = [];
