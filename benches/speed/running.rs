//! Whole programs, against SWI-Prolog: as a query in each mode, and recorded in the debugger.

use std::fs;
use std::path::Path;
use std::time::Instant;

use crate::measure::{self, HIGH_LIMITS, medians, row, shown_steps, table};
use crate::terminal::Terminal;
use crate::{OVER, TSLD, facts, write};

const OWN: [&str; 8] = ["nrev", "fib", "queens", "tak", "zebra", "derive", "sieve", "everyday"];

/// Where Debian's gprolog-doc puts the classic programs.
const CLASSICS_FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";
/// Each with enough rounds to take SWI-Prolog at least a few hundredths of a second, and the
/// argument that makes it do all its work.
const CLASSICS: [(&str, u32, &str); 17] = [
    ("boyer", 2, "false"),
    ("browse", 2, "false"),
    ("cal", 3, "false"),
    ("chat_parser", 7, "false"),
    ("crypt", 160, "false"),
    ("ham", 2, "false"),
    ("meta_qsort", 250, "false"),
    ("nand", 60, "false"),
    ("nrev", 1, "false"),
    ("poly_10", 17, "false"),
    ("qsort", 1700, "false"),
    ("queens", 1, "false"),
    ("queensn", 1, "false"),
    ("query", 250, "fail"),
    ("sendmore", 6, "false"),
    ("tak", 2, "false"),
    ("zebra", 42, "false"),
];

fn own(name: &str) -> String {
    format!("{}/benches/programs/{name}.pl", env!("CARGO_MANIFEST_DIR"))
}

/// Each program's name and file. All define `bench/0`.
fn programs(folder: &Path) -> Vec<(String, String)> {
    let mut programs: Vec<_> = OWN.iter().map(|&name| (name.to_string(), own(name))).collect();
    let lookups = "bench :- between(1, 5, _), between(1, 200000, N), f(N, _), fail.\nbench.\n";
    programs.push(("lookups".into(), write(folder, "lookups.pl", &(facts(200_000) + lookups))));
    for (name, rounds, argument) in CLASSICS {
        let Ok(bytes) = fs::read(format!("{CLASSICS_FOLDER}/{name}.pl")) else { continue };
        let driver = format!(
            "get_count(1).\nget_cpu_time(0).\n\
             bench :- between(1, {rounds}, _), once(benchmark({argument})), fail.\nbench.\n"
        );
        let text = String::from_utf8_lossy(&bytes).replace(":- include(common).", &driver);
        programs.push((format!("classic {name}"), write(folder, &format!("{name}.pl"), &text)));
    }
    programs
}

/// The seconds that a goal takes without loading: in SWI-Prolog, or as a query in a mode.
fn timed(file: &str, goal: &str, mode: Option<&str>) -> f64 {
    let goal =
        format!("get_time(A), once({goal}), get_time(B), T is B - A, nl, print(took(T)), nl");
    match mode {
        None => measure::self_timed("swipl", &["-g", &goal, "-t", "halt", file]),
        Some(mode) => {
            let args = ["query", file, "--types", mode, "-q", &goal];
            measure::self_timed(TSLD, &[&args[..], &HIGH_LIMITS].concat())
        }
    }
}

/// The seconds that the debugger takes to run `bench` in a mode, and its bytes for each step.
fn recorded(file: &str, mode: &str) -> (f64, f64) {
    let args = [file, "--types", mode, "-q", "once(bench)"];
    let mut debugger = Terminal::run(&[&args[..], &HIGH_LIMITS].concat(), "");
    debugger.shows("step 0 ");
    let pid = debugger.child.process_id().unwrap();
    measure::wait_until_idle(&mut debugger, pid);
    let (before, start) = (measure::resident_bytes(pid), Instant::now());
    debugger.press("c").shows(OVER);
    let seconds = start.elapsed().as_secs_f64();
    (seconds, (measure::peak_bytes(pid) - before) / shown_steps(&debugger))
}

fn ratio(value: f64) -> String {
    if value.is_nan() { String::new() } else { format!("{value:.2}") }
}

pub fn classics(folder: &Path) {
    table(&["program", "steps", "swipl", "lenient", "strict", "recording", "bytes a step"]);
    let mut ratios = Vec::new();
    for (name, file) in programs(folder) {
        let steps = measure::steps_to_answer(&file, "lenient", HIGH_LIMITS[1]).unwrap();
        let is_accepted =
            measure::steps_to_answer(&file, "strict", &(2 * steps).to_string()) == Some(steps);
        let [swipl, lenient, strict, recording, bytes] = medians(|| {
            let time = |mode| timed(&file, "bench", mode);
            let (swipl, lenient) = (time(None), time(Some("lenient")));
            let strict = if is_accepted { time(Some("strict")) } else { f64::NAN };
            let (recording, bytes) =
                recorded(&file, if is_accepted { "strict" } else { "lenient" });
            [swipl, lenient, strict, recording, bytes]
        });
        let ours = [lenient, strict, recording].map(|time| time / swipl);
        let [lenient, strict, recording] = ours.map(ratio);
        let (steps, swipl) = (format!("{:.1} M", steps as f64 / 1e6), format!("{swipl:.2} s"));
        row(&[&name, &steps, &swipl, &lenient, &strict, &recording, &format!("{bytes:.0}")]);
        ratios.push(ours);
    }
    let column = |at: usize| ratios.iter().map(move |all| all[at]).filter(|ratio| !ratio.is_nan());
    let mean = |at| (column(at).map(f64::ln).sum::<f64>() / column(at).count() as f64).exp();
    let worst = |at| column(at).fold(f64::NAN, f64::max);
    for (name, values) in
        [("**geometric mean**", [0, 1, 2].map(mean)), ("**worst**", [0, 1, 2].map(worst))]
    {
        let [lenient, strict, recording] = values.map(ratio);
        row(&[name, "", "", &lenient, &strict, &recording, ""]);
    }
    println!();
}

/// Constraints and tables.
pub fn solvers(_: &Path) {
    table(&["problem", "swipl", "`query`", "ratio"]);
    for (name, file, goal) in [
        ("30 queens with `ff`", "constraints", "queens(30, _)"),
        ("a hard Sudoku", "constraints", "sudoku(_)"),
        ("SEND+MORE, 100 times", "constraints", "forall(between(1, 100, _), money(_))"),
        ("transitive closure of 1,000 nodes", "closure", "closure(_)"),
    ] {
        let [swipl, ours] =
            medians(|| [None, Some("lenient")].map(|mode| timed(&own(file), goal, mode)));
        row(&[name, &format!("{swipl:.3} s"), &format!("{ours:.3} s"), &ratio(ours / swipl)]);
    }
    println!();
}
