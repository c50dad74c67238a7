//! Clocks and scales. Memory is read from `/proc`, and is NaN where there is none.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::TSLD;
use crate::terminal::Terminal;

/// Limits that no benchmark reaches.
pub const ROOM: [&str; 4] = ["--max-steps", "1000000000", "--max-memory", "8000"];
const RUNS: usize = 5;

pub fn median(runs: usize, measure: impl FnMut() -> f64) -> f64 {
    let mut all: Vec<_> = std::iter::repeat_with(measure).take(runs).collect();
    all.sort_by(f64::total_cmp);
    all[runs / 2]
}

/// The time of a whole command of tsld's.
pub fn seconds(args: &[&str]) -> f64 {
    let start = Instant::now();
    assert!(Command::new(TSLD).args(args).output().unwrap().status.success());
    start.elapsed().as_secs_f64()
}

/// The median of the seconds that a program prints first; `None` if it is not installed.
pub fn self_timed(program: &str, args: &[&str]) -> Option<f64> {
    Command::new(program).arg("--version").output().ok()?;
    Some(median(RUNS, || {
        let printed = Command::new(program).args(args).output().unwrap().stdout;
        String::from_utf8(printed).unwrap().lines().next().unwrap().parse().unwrap()
    }))
}

fn status_bytes(pid: u32, key: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next());
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes.parse::<f64>().unwrap() * 1024.0)
}

pub fn peak_bytes(pid: u32) -> f64 {
    status_bytes(pid, "VmHWM:")
}

pub fn resident_bytes(pid: u32) -> f64 {
    status_bytes(pid, "VmRSS:")
}

/// The time and the peak memory of loading a file and solving a goal.
pub fn query_cost(file: &str, goal: &str) -> (f64, f64) {
    // It waits for input at the end, so that its memory can still be read.
    let goal = format!("once(({goal})), writeln(done), read(_)");
    let mut bytes = f64::NAN;
    let time = median(RUNS, || {
        let (start, mut command) = (Instant::now(), Command::new(TSLD));
        command.args(["query", file, "-q", &goal]).args(ROOM);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "done");
        let time = start.elapsed().as_secs_f64();
        bytes = peak_bytes(child.id());
        child.wait().unwrap();
        time
    });
    (time, bytes)
}

/// The step number in the debugger's header.
pub fn shown_steps(debugger: &Terminal) -> f64 {
    let screen = debugger.parser.screen().contents();
    let number = screen.split_once("step ").unwrap().1.split(' ').next().unwrap();
    number.replace(',', "").parse().unwrap()
}

pub fn drain(debugger: &mut Terminal, quiet: Duration) -> Option<Instant> {
    let mut last = None;
    while let Ok(bytes) = debugger.output.recv_timeout(quiet) {
        last = Some(Instant::now());
        debugger.parser.process(&bytes);
    }
    last
}

/// Waits until the debugger has stopped drawing.
pub fn settle(debugger: &mut Terminal) {
    drain(debugger, Duration::from_millis(300));
}
