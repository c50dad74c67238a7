//! The exit codes.

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Exit {
    True = 0,
    False = 1,
    Error = 2,
    Wrong = 3,
    Unknown = 4,
}
