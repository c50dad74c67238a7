//! Reads a lesson's file, and says where a damaged one is wrong.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::{BuiltInLesson, Lesson, VERSION};
use crate::program::host::Disk;
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::decode_source;
use crate::term::{Place, Sources, Span};

/// Each query may run up to the limits, so a file may not have any number of them.
const MAX_QUERIES: usize = 200;
const MAX_BYTES: usize = 64 << 20;

/// A lesson, and where it was read from.
#[derive(Clone)]
pub struct OpenLesson {
    pub lesson: Lesson,
    pub path: PathBuf,
}

pub struct LessonError {
    pub report: Report,
    /// The text that the report points into.
    pub sources: Sources,
}

/// Whether a name on the command line means a lesson: a `.tsld` file, or one of the gallery's.
pub fn is_lesson(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("tsld")) || built_in(path).is_some()
}

/// The gallery's lesson of this name, unless a file has that name.
pub fn built_in(path: &Path) -> Option<&'static BuiltInLesson> {
    let is_missing = !path.exists() && !path.with_extension("pl").exists();
    BuiltInLesson::named(path.to_str().filter(|_| is_missing)?)
}

/// The version is read first, since a later one may have any other keys.
#[derive(Deserialize)]
struct Header {
    version: Spanned<u32>,
}

/// The numbers that refer to queries, with their places.
#[derive(Deserialize)]
struct References {
    query: Spanned<Vec<QueryReference>>,
    start: Option<SceneReference>,
    #[serde(default)]
    mark: Vec<SceneReference>,
}

#[derive(Deserialize)]
struct QueryReference {
    after: Option<Spanned<usize>>,
}

#[derive(Deserialize)]
struct SceneReference {
    query: Spanned<usize>,
}

/// What is wrong with a lesson's text, and where.
type Fault = (String, Option<Range<usize>>);

impl OpenLesson {
    pub fn read(path: &Path) -> Result<OpenLesson, Box<LessonError>> {
        if let Some(lesson) = built_in(path) {
            return lesson.open();
        }
        let bytes = Disk::default().read_named(path, MAX_BYTES).map_err(|error| error.to_string());
        match bytes.and_then(|bytes| decode_source(&bytes).map_err(|error| error.to_string())) {
            Ok(decoded) => OpenLesson::parse(path, &decoded.text),
            Err(reason) => {
                let message = format!("cannot read {}: {reason}", path.display());
                let report = Report::new(Severity::Error, ReportKind::Lesson, message);
                Err(LessonError { report, sources: Sources::default() }.into())
            }
        }
    }

    pub fn parse(path: &Path, text: &str) -> Result<OpenLesson, Box<LessonError>> {
        let (reason, place) = match parse(text) {
            Ok(lesson) => return Ok(OpenLesson { lesson, path: path.into() }),
            Err(fault) => fault,
        };
        let mut sources = Sources::default();
        let file = sources.add(path.display().to_string(), text.into(), Place::Program);
        let place = place.filter(|it| text.get(it.clone()).is_some()).unwrap_or(0..0);
        // The place of a missing key is its whole table, of which the first line is enough.
        let length = text[place.clone()].find('\n').unwrap_or(place.len());
        let span = Span { file, start: place.start as u32, end: (place.start + length) as u32 };
        let message = format!("this lesson cannot be opened: {}", reason.trim_end());
        let report =
            Report::new(Severity::Error, ReportKind::Lesson, message).at(Some(span), "here");
        Err(LessonError { report, sources }.into())
    }
}

fn parse(text: &str) -> Result<Lesson, Fault> {
    let fault = |error: toml::de::Error| (error.message().to_owned(), error.span());
    let Header { version } = toml::from_str(text).map_err(fault)?;
    if *version.get_ref() != VERSION {
        let found = version.get_ref();
        let reason =
            format!("its format is version {found}, and this tsld reads version {VERSION}");
        return Err((reason, Some(version.span())));
    }
    let lesson = toml::from_str(text).map_err(fault)?;
    let References { query: queries, start, mark: marks } = toml::from_str(text).map_err(fault)?;
    let count = queries.get_ref().len();
    if !(1..=MAX_QUERIES).contains(&count) {
        return Err((
            format!("it must have from 1 to {MAX_QUERIES} queries"),
            Some(queries.span()),
        ));
    }
    let check = |number: &Spanned<usize>, most: usize, reason: &str| {
        let is_known = (1..=most).contains(number.get_ref());
        if is_known { Ok(()) } else { Err((reason.to_owned(), Some(number.span()))) }
    };
    for (earlier, query) in queries.get_ref().iter().enumerate() {
        let reason = "`after` must be the number of an earlier query";
        query.after.iter().try_for_each(|after| check(after, earlier, reason))?;
    }
    for scene in start.iter().chain(&marks) {
        check(&scene.query, count, "there is no query of this number")?;
    }
    Ok(lesson)
}
