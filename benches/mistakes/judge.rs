//! Running tsld and swipl on a program with a mistake, and judging what they say.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::plant::Mutant;

/// Far more steps than any of the correct programs takes. Loops are given up there.
const MAX_STEPS: &str = "1000000";
/// The time limit is enforced from here, since SWI-Prolog sometimes hangs on halting after
/// `call_with_time_limit/2`.
const SWIPL_TIME: Duration = Duration::from_secs(20);

/// A program, and its test file if that is separate.
pub struct Program {
    pub path: PathBuf,
    pub source: String,
    pub tests: Option<PathBuf>,
}

impl Program {
    pub fn read(path: PathBuf) -> Program {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let beside = [path.with_extension("plt"), path.with_file_name(format!("{stem}_tests.plt"))];
        let source = std::fs::read_to_string(&path).expect("a program is readable");
        Program { tests: beside.into_iter().find(|it| it.is_file()), path, source }
    }

    /// Writes another version of the program to a folder, with its tests beside it.
    pub fn write(&self, text: &str, folder: &Path) -> Program {
        let inside = |path: &Path| folder.join(path.file_name().unwrap_or_default());
        std::fs::write(inside(&self.path), text).expect("the scratch folder is writable");
        if let Some(tests) = &self.tests {
            std::fs::copy(tests, inside(tests)).expect("the scratch folder is writable");
        }
        Program {
            path: inside(&self.path),
            source: text.into(),
            tests: self.tests.as_deref().map(inside),
        }
    }

    /// What `tsld test` prints, with its exit code and its time.
    pub fn test(&self, flags: &[&str]) -> (Value, i32, Duration) {
        let binary = std::env::var("TSLD_BINARY").unwrap_or(env!("CARGO_BIN_EXE_tsld").into());
        let mut tsld = Command::new(binary);
        tsld.arg("test").arg(&self.path).args(flags).args(["--format", "json", "--", "--all"]);
        let start = Instant::now();
        let done = tsld.stdin(Stdio::null()).output().expect("tsld starts");
        // A crash counts as neither locating nor fixing the mistake.
        let json = serde_json::from_slice(&done.stdout).unwrap_or_else(|_| {
            eprintln!("no JSON: {}\n{}", String::from_utf8_lossy(&done.stderr), self.source);
            Value::Null
        });
        (json, done.status.code().unwrap_or(-1), start.elapsed())
    }

    pub fn test_briefly(&self, flags: &[&str]) -> (Value, i32, Duration) {
        self.test(&[flags, &["--max-steps", MAX_STEPS]].concat())
    }

    pub fn passes_in_swipl(&self) -> bool {
        let mut swipl = Command::new("swipl");
        swipl.args(["--on-error=print", "-g", "run_tests", "-t", "halt(0)"]).arg(&self.path);
        swipl.args(self.tests.iter().flat_map(|tests| ["-s".as_ref(), tests.as_os_str()]));
        let quiet = swipl
            .args(["--", "--all"])
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let (mut child, start) = (quiet.spawn().expect("swipl is installed"), Instant::now());
        while start.elapsed() < SWIPL_TIME && matches!(child.try_wait(), Ok(None)) {
            std::thread::sleep(Duration::from_millis(5));
        }
        _ = child.kill();
        child.wait().is_ok_and(|status| status.success())
    }
}

/// Whether the first suspect is the faulty clause or, for one that was deleted, in its predicate.
pub fn is_placed(found: &Value, mutant: &Mutant) -> bool {
    let first = &found["suspects"][0];
    match &mutant.lines {
        Some(lines) => first["line"].as_u64().is_some_and(|line| lines.contains(&line)),
        None => first["predicate"] == *mutant.predicate,
    }
}

/// The text with the first fix of any suspect, if one was offered.
pub fn with_first_fix(found: &Value, text: &str) -> Option<String> {
    let suspects = found["suspects"].as_array()?;
    let edits = suspects.iter().find_map(|suspect| suspect["fixes"][0]["edits"].as_array())?;
    let offset = |line: &Value, column: &Value| {
        let [line, column] = [line, column].map(|it| it.as_u64().unwrap_or(1) as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let place =
        |it: &Value| offset(&it["line"], &it["column"])..offset(&it["end_line"], &it["end_column"]);
    let mut edits: Vec<_> =
        edits.iter().map(|it| (place(it), it["text"].as_str().unwrap_or_default())).collect();
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let mut text = text.to_string();
    edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, new));
    Some(text)
}
