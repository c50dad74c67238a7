//! Streams and files.

use super::Builtin;

pub static TABLE: [Builtin; 0] = [];
