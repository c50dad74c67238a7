//! The lessons that are built into the binary.

use std::path::Path;

use super::{LessonError, OpenLesson};

pub struct BuiltInLesson {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! lessons {
    ($($name:ident)*) => {
        &[$(BuiltInLesson {
            name: stringify!($name),
            text: include_str!(concat!("../../examples/", stringify!($name), ".tsld")),
        },)*]
    };
}

pub const LESSONS: &[BuiltInLesson] = lessons!(lesson_search lesson_cut lesson_wrong lesson_hunt);

impl BuiltInLesson {
    pub fn named(name: &str) -> Option<&'static BuiltInLesson> {
        LESSONS.iter().find(|lesson| lesson.name == name)
    }

    pub fn open(&self) -> Result<OpenLesson, Box<LessonError>> {
        OpenLesson::parse(&Path::new(self.name).with_extension("tsld"), self.text)
    }

    pub fn teaches(&self) -> String {
        format!(
            "A guided lesson: {}",
            self.open().map(|open| open.lesson.title).unwrap_or_default()
        )
    }
}
