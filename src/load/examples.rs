//! The gallery: example programs that are built into the binary.

use super::Input;

/// A program whose first line is `% Title: what it teaches`.
pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($name:ident)*) => {
        &[$(Example {
            name: stringify!($name),
            text: include_str!(concat!("../../examples/", stringify!($name), ".pl")),
        },)*]
    };
}

pub const EXAMPLES: &[Example] = examples!(
    paper1 paper2 family append reverse factorial cut negation grammar trees peano quicksort
    queens puzzle tabling bug_total bug_mergesort bug_comma bug_append bug_swap bug_loop
    bug_timetable
);

impl Example {
    /// The example of this name, with or without `.pl`.
    pub fn named(name: &str) -> Option<&'static Example> {
        EXAMPLES.iter().find(|example| example.name == name.strip_suffix(".pl").unwrap_or(name))
    }

    pub fn teaches(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['%', ' '])
    }

    pub fn input(&self) -> Input {
        Input::Text { name: format!("{}.pl", self.name), text: self.text.into() }
    }
}
