//! Measures time and memory. Memory is read from `/proc`, and is NaN on systems without it.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::TSLD;
use crate::terminal::Terminal;

/// Limits that no benchmark reaches.
pub const HIGH_LIMITS: [&str; 4] = ["--max-steps", "1000000000", "--max-memory", "8000"];
const ROUNDS: usize = 5;

pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

/// Starts a Markdown table.
pub fn table(headings: &[&str]) {
    row(headings);
    row(&vec!["---"; headings.len()]);
}

pub fn median(runs: usize, measure: impl FnMut() -> f64) -> f64 {
    middle(std::iter::repeat_with(measure).take(runs).collect())
}

fn middle(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// The median of each figure over several rounds. Each round measures all of them, so that a slow
/// period of the machine affects them equally.
pub fn medians<const N: usize>(round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let rounds: Vec<_> = std::iter::repeat_with(round).take(ROUNDS).collect();
    std::array::from_fn(|at| middle(rounds.iter().map(|round| round[at]).collect()))
}

/// The time of a whole command of tsld's.
pub fn seconds(args: &[&str]) -> f64 {
    let (mut command, start) = (Command::new(TSLD), Instant::now());
    // Cargo's folders would be searched for each system library.
    command.env_remove("LD_LIBRARY_PATH");
    assert!(command.args(args).output().unwrap().status.success());
    start.elapsed().as_secs_f64()
}

/// The seconds that a program prints as `took(Seconds)`; NaN if it is not installed.
pub fn self_timed(program: &str, args: &[&str]) -> f64 {
    let Ok(done) = Command::new(program).args(args).output() else { return f64::NAN };
    let printed = String::from_utf8_lossy(&done.stdout);
    let seconds = printed.lines().find_map(|line| line.strip_prefix("took(")?.strip_suffix(')'));
    seconds.unwrap_or_else(|| panic!("{program} {args:?} printed {printed}")).parse().unwrap()
}

/// The steps to the answer of `bench` in a mode, if it comes within a limit.
pub fn steps_to_answer(file: &str, mode: &str, max_steps: &str) -> Option<u64> {
    let args = ["query", file, "-q", "once(bench)", "--types", mode, "--format", "json"];
    let done = Command::new(TSLD).args(args).args(["--max-steps", max_steps]).output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&done.stdout).unwrap();
    result["steps"].as_u64().filter(|_| result["verdict"] == "true")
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

/// The time and the peak memory of a process, until it has solved a goal.
#[derive(Copy, Clone)]
pub struct Cost {
    pub seconds: f64,
    pub bytes: f64,
}

/// Wraps a goal so that the process waits for input at the end, and its memory can still be read.
fn then_wait(goal: &str) -> String {
    format!("once(({goal})), writeln(done), flush_output, read(_)")
}

fn cost(command: &mut Command) -> Option<Cost> {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "done");
    let cost = Cost { seconds: start.elapsed().as_secs_f64(), bytes: peak_bytes(child.id()) };
    child.kill().unwrap();
    child.wait().unwrap();
    Some(cost)
}

/// Of `query` in strict mode, loading included.
pub fn query_cost(file: &str, goal: &str) -> Cost {
    cost(Command::new(TSLD).args(["query", file, "-q", &then_wait(goal)]).args(HIGH_LIMITS))
        .unwrap()
}

/// NaN if it is not installed.
pub fn swipl_cost(file: &str, goal: &str) -> Cost {
    cost(Command::new("swipl").args(["-g", &then_wait(goal), "-t", "halt", file]))
        .unwrap_or(Cost { seconds: f64::NAN, bytes: f64::NAN })
}

/// The medians of two costs.
pub fn compared(mut round: impl FnMut() -> [Cost; 2]) -> [Cost; 2] {
    let all = medians(|| {
        let [one, other] = round();
        [one.seconds, one.bytes, other.seconds, other.bytes]
    });
    [0, 2].map(|at| Cost { seconds: all[at], bytes: all[at + 1] })
}

/// Waits until the debugger has done the work that it starts in the background.
pub fn wait_until_idle(debugger: &mut Terminal, pid: u32) {
    let ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
        stat.split(' ').skip(13).take(2).filter_map(|field| field.parse::<u64>().ok()).sum::<u64>()
    };
    loop {
        let before = ticks();
        settle(debugger);
        if ticks() <= before + 1 {
            return;
        }
    }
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
