//! Tells the text of tests from that of the program which they test.

use crate::load::Loaded;
use crate::term::Span;

/// Where the tests are written. A file that is named as tests are, is theirs with its helpers.
pub fn places_of_tests(loaded: &Loaded) -> Vec<Span> {
    let place = |span: Span| {
        let has_others = loaded
            .program
            .written()
            .any(|(_, clause)| clause.span.is_some_and(|it| it.file != span.file));
        let is_named = is_named_as_tests(&loaded.program.sources.file(span.file).name);
        if is_named && has_others { Span { start: 0, end: u32::MAX, ..span } } else { span }
    };
    loaded.units.iter().map(|unit| place(unit.own.span)).collect()
}

/// `x.plt`, `test_x.pl` or `XTests.pl`, but not `shortest.pl`.
fn is_named_as_tests(file: &str) -> bool {
    let path = std::path::Path::new(file);
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut words = stem.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase);
    path.extension().is_some_and(|it| it == "plt")
        || stem.contains("Test")
        || words.any(|word| word.starts_with("test") || word.ends_with("tests"))
}
