//! Lessons: a program, its queries, and marked steps with captions, saved in one `.tsld` file.

mod format;
mod gallery;
mod path;
mod program;
mod reading;
mod replay;
#[cfg(test)]
mod tests;

pub use format::{
    Branches, Lesson, LessonBreakpoint, LessonFile, LessonQuery, Scene, ScenePane, SceneView,
    StoppedAt, VERSION,
};
pub use gallery::{BuiltInLesson, LESSONS};
pub use path::StepPath;
pub use reading::{LessonError, OpenLesson, built_in, is_lesson};
