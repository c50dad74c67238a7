//! The time that the debugger takes to answer each key in each view, in very large trees.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::measure::{HIGH_LIMITS, drain, settle, shown_steps, table};
use crate::terminal::{PATIENCE, Terminal};
use crate::{LISTS, OVER, write};

const ESC: &str = "\x1b";
/// A frame is complete once no output has arrived for this long.
const QUIET: Duration = Duration::from_millis(3);
/// Work that shows progress for longer than this is interrupted.
const TOLERATED: Duration = Duration::from_millis(400);
/// A multiple of 2 and 3, so that a key that cycles through two or three states ends where it
/// began.
const PRESSES: usize = 6;
/// The keys that leave the debugger.
const LEAVING: [&str; 4] = ["q", "o", "Ctrl-C", "Ctrl-Z"];
/// The keys that discard the tree, which are pressed last.
const RESTARTING: [&str; 3] = ["r", "t", "R"];
const SIGNS_OF_PROGRESS: [&str; 4] = ["Esc interrupt", "Stopping", "Counting…", "next question…"];
/// Each with the keys that open it from the outline.
const VIEWS: [(&str, &[&str]); 8] = [
    ("outline", &[]),
    ("diagram", &["v"]),
    ("calls", &["p", "V"]),
    ("stack", &["p", "S"]),
    ("database", &["D"]),
    ("costs", &["#"]),
    ("origin", &["y"]),
    ("hunt", &["H", "\r"]),
];

/// The first name of each key, read from the manual. A test checks the manual against the
/// debugger's key table.
fn every_key() -> Vec<&'static str> {
    let manual = include_str!("../../docs/debugger.md");
    let table = manual.split("\n## ").find(|section| section.starts_with("Keys")).unwrap();
    table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect()
}

fn bytes_of(name: &str) -> &str {
    match name {
        "Esc" => ESC,
        "Space" => " ",
        "Enter" => "\r",
        "Tab" => "\t",
        "Shift-Tab" => "\x1b[Z",
        "Up" => "\x1b[A",
        "Down" => "\x1b[B",
        "Right" => "\x1b[C",
        "Left" => "\x1b[D",
        "Home" => "\x1b[H",
        "End" => "\x1b[F",
        "PageUp" => "\x1b[5~",
        "PageDown" => "\x1b[6~",
        character => character,
    }
}

#[derive(Default)]
struct Times {
    /// From each key to the end of the first frame after it.
    answers: Vec<Duration>,
    /// The keys whose first frame was a sign of progress.
    long: BTreeSet<String>,
    /// The longest from `Esc` to the end of such work.
    interruption: Duration,
}

impl Terminal {
    fn has(&self, text: &str) -> bool {
        self.parser.screen().contents().contains(text)
    }

    fn is_busy(&self) -> bool {
        SIGNS_OF_PROGRESS.iter().any(|sign| self.has(sign))
    }

    /// Says whether the work under way ended in time.
    fn finishes_within(&mut self, time: Duration) -> bool {
        let start = Instant::now();
        while self.is_busy() && start.elapsed() < time {
            drain(self, QUIET);
        }
        !self.is_busy()
    }

    /// Presses a key, and gives the time to the end of the next frame.
    fn answer_to(&mut self, key: &str) -> Duration {
        drain(self, QUIET);
        let start = Instant::now();
        let bytes = self.press(key).output.recv_timeout(PATIENCE).unwrap();
        let first = Instant::now();
        self.parser.process(&bytes);
        // A frame is one write, of which a terminal passes on a few thousand bytes at a time.
        drain(self, QUIET / 6).unwrap_or(first) - start
    }

    fn finish(&mut self, key: &str) {
        self.answer_to(key);
        assert!(self.finishes_within(PATIENCE));
    }

    fn time(&mut self, name: &str, times: &mut Times) {
        times.answers.push(self.answer_to(bytes_of(name)));
        if self.is_busy() {
            times.long.insert(name.into());
        }
        if !self.finishes_within(TOLERATED) {
            let start = Instant::now();
            self.finish(ESC);
            times.interruption = times.interruption.max(start.elapsed());
        }
        let in_window = !self.has(". find") && !self.has("s skip");
        if in_window {
            times.answers.push(self.answer_to(ESC));
        }
    }

    /// Goes to the end of the run in the outline, and from there into a view.
    fn open(&mut self, keys: &[&str]) {
        (0..4).for_each(|_| self.finish(ESC));
        if self.has("Calls") {
            self.finish("V");
        }
        if self.has("· more") {
            self.finish("v");
        }
        if self.has("matched/tried") {
            self.finish("#");
            self.finish("#");
        }
        ["c"].iter().chain(keys).for_each(|key| self.finish(key));
    }
}

fn print_row(tree: &str, view: &str, Times { mut answers, long, interruption }: Times) {
    answers.sort();
    let milliseconds = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    let [middle, most, all] =
        [50, 99, 100].map(|rank| milliseconds(answers[(answers.len() * rank).div_ceil(100) - 1]));
    let (count, long, stop) = (answers.len(), long.len(), milliseconds(interruption));
    println!("| {tree} | {view} | {count} | {middle} | {most} | {all} | {long} | {stop} |");
}

pub fn keys(folder: &Path) {
    let times = ["presses", "median", "99th percentile", "slowest"];
    let long = ["keys that showed progress", "slowest to interrupt"];
    table(&[&["tree", "view"][..], &times, &long].concat());
    let fib = include_str!("../programs/fib.pl");
    let file = write(folder, "keys.pl", &format!(":- dynamic done/1.\n{LISTS}{fib}"));
    let trees = [
        ("10 million steps", "assertz(done(0)), once(bench), fib(24, _), fib(25, N)"),
        ("1 million deep", "assertz(done(0)), numlist(1, 1000000, _L), app(_L, [], N)"),
    ];
    let keys = every_key().into_iter();
    let keys: Vec<_> =
        keys.filter(|key| !LEAVING.contains(key) && !RESTARTING.contains(key)).collect();
    let run = |goal: &str| {
        let mut debugger = Terminal::run(&[&[&file, "-q", goal][..], &HIGH_LIMITS].concat(), "");
        debugger.shows("step 0 ").press("c");
        debugger
    };
    for (tree, goal) in trees {
        let mut debugger = run(goal);
        settle(debugger.shows(OVER));
        let tree = format!("{tree} ({} steps)", shown_steps(&debugger));
        for (view, opening) in VIEWS {
            let mut times = Times::default();
            for key in &keys {
                debugger.open(opening);
                (0..PRESSES).for_each(|_| debugger.time(key, &mut times));
            }
            print_row(&tree, view, times);
        }
        let mut times = Times::default();
        for key in RESTARTING {
            debugger.open(&[]);
            debugger.time(key, &mut times);
        }
        drop(debugger);
        let mut debugger = run(&format!("{goal}, !, fail"));
        settle(debugger.shows("No answer"));
        (0..PRESSES).for_each(|_| debugger.time("w", &mut times));
        print_row(&tree, "running again, and `w` with no answer", times);
    }
    println!();
}
