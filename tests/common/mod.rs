//! What the integration tests share: running the real binary in a folder of its own, and generators.

pub mod language_client;
pub mod parallel;
pub mod problems;
pub mod random;
pub mod tabled;
#[cfg(unix)]
pub mod terminal;

use std::io::Write;
use std::path::{self, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// The binary under test. `TSLD_BINARY` names another, such as an optimised one for the long tests.
fn binary() -> PathBuf {
    let named = std::env::var_os("TSLD_BINARY");
    path::absolute(named.unwrap_or(env!("CARGO_BIN_EXE_tsld").into())).unwrap()
}

pub struct Folder(pub tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    /// A folder with `case.pl` in it.
    pub fn with(program: impl AsRef<[u8]>) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        std::fs::write(folder.0.path().join("case.pl"), program).unwrap();
        folder
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(binary());
        command.args(args).current_dir(self.0.path()).env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run_with_input(&self, args: &[&str], input: &str) -> Ran {
        let mut child = self.command(args).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let done = child.wait_with_output().unwrap();
        let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { code: done.status.code().unwrap(), out, err }
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        self.run_with_input(args, "")
    }

    pub fn json(&self, args: &[&str]) -> Value {
        let ran = self.run(&[args, &["--format", "json"]].concat());
        serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("exit {}: {}", ran.code, ran.err))
    }
}
