//! The time that the debugger takes to answer a key, in very large trees.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::measure::{ROOM, drain, settle, shown_steps};
use crate::terminal::{PATIENCE, Terminal};
use crate::{LISTS, OVER, write};

pub fn keys(folder: &Path) {
    println!(
        "| tree | keys | median | 99th percentile | slowest |\n| --- | --- | --- | --- | --- |"
    );
    let file = write(folder, "keys.pl", &format!("{LISTS}{}", include_str!("../programs/fib.pl")));
    let trees = [
        ("10 million steps", "once(bench), fib(24, _), fib(25, _)"),
        ("1 million deep", "numlist(1, 1000000, _L), app(_L, [], _)"),
    ];
    for (tree, goal) in trees {
        let mut debugger = Terminal::run(&[&[&file, "-q", goal][..], &ROOM].concat(), "");
        debugger.shows("step 0 ").press("c").shows(OVER);
        let steps = shown_steps(&debugger);
        let stepping =
            ["p".repeat(400), "n".repeat(200), "k".repeat(200), "j".repeat(200)].concat();
        let stepping: Vec<_> = stepping.split_inclusive(|_| true).collect();
        let jumps = ["\x1b[H", "\x1b[F"].repeat(10);
        for (name, keys) in [("1,000 of `p` `n` `k` `j`", stepping), ("20 of `Home` `End`", jumps)]
        {
            let times = key_times(&mut debugger, &keys);
            let [middle, most, all] =
                [50, 99, 100].map(|rank| times[(times.len() * rank).div_ceil(100) - 1] * 1e3);
            println!(
                "| {tree} ({steps} steps) | {name} | {middle:.1} ms | {most:.1} ms | {all:.1} ms |"
            );
        }
    }
    println!();
}

/// The time from each key to the last byte of its frame, in order of size.
fn key_times(debugger: &mut Terminal, keys: &[&str]) -> Vec<f64> {
    settle(debugger);
    let time = |key: &&str| {
        let start = Instant::now();
        let bytes = debugger.press(key).output.recv_timeout(PATIENCE).unwrap();
        let first = Instant::now();
        debugger.parser.process(&bytes);
        (drain(debugger, Duration::from_millis(3)).unwrap_or(first) - start).as_secs_f64()
    };
    let mut times: Vec<_> = keys.iter().map(time).collect();
    times.sort_by(f64::total_cmp);
    times
}
