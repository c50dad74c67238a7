pub use crate::workspace::Job;
