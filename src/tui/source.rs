pub use crate::workspace::source::*;
