pub use crate::workspace::Found;
