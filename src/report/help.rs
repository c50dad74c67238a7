//! The advice in a report.

use std::fmt;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Help {
    /// It holds whatever the program was meant to do.
    Advice(String),
    /// It may be wrong: no trial has confirmed it.
    Guess(String),
    /// It suggests another type mode, so a front end can say how to switch.
    SwitchMode(String),
    /// It suggests a type declaration.
    Declare(String),
}

impl fmt::Display for Help {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Help::Advice(text) | Help::SwitchMode(text) | Help::Declare(text) => f.write_str(text),
            Help::Guess(text) => write!(f, "a guess: {text}"),
        }
    }
}
