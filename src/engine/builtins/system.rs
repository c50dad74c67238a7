//! Clocks and counters, and the switches of SWI-Prolog's own debugger, which do nothing here.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::SystemTime;

use super::arithmetic::cpu_seconds;
use super::{Builtin, args};
use crate::engine::{Machine, Res};
use crate::term::Term;

const fn ignored(declared: &'static str) -> Builtin {
    Builtin::once(declared, "Does nothing.", |_, _| Ok(true))
}

#[rustfmt::skip]
pub static TABLE: [Builtin; 25] = [
    Builtin::once("statistics", "Prints the steps and the memory used so far.", report).effect(),
    Builtin::once("statistics(atom, any)", "Reads a clock or a counter, such as `cputime`, `runtime` or `inferences`.", statistics).effect(),
    Builtin::once("get_time(float)", "The seconds since 1970.", get_time).effect(),
    Builtin::once("tracing", "Fails.", |_, _| Ok(false)),
    ignored("sleep(number)"), ignored("tty_clear"), ignored("set_prolog_stack(any, any)"),
    ignored("garbage_collect"), ignored("garbage_collect_atoms"), ignored("trim_stacks"),
    ignored("trace"), ignored("trace(any)"), ignored("trace(any, any)"), ignored("notrace"), ignored("gtrace"),
    ignored("guitracer"), ignored("debug"),
    ignored("nodebug"), ignored("debugging"), ignored("spy(any)"), ignored("nospy(any)"),
    ignored("nospyall"), ignored("leash(any)"), ignored("visible(any)"), ignored("style_check(any)"),
];

/// When the process started, estimated at the first reading of the wall clock.
static EPOCH: LazyLock<f64> = LazyLock::new(|| unix_seconds() - cpu_seconds());

fn unix_seconds() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |time| time.as_secs_f64())
}

fn get_time(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let now = m.heap.float(unix_seconds());
    Ok(m.unify(args[0], now))
}

fn report(m: &mut Machine, _: &[Term]) -> Res<bool> {
    let (steps, bytes) = (m.steps(), m.bytes());
    m.put(&format!("% {steps} steps, {bytes} bytes in use\n"))?;
    Ok(true)
}

/// `[Now, SinceLastReading]` for one of three clocks.
fn reading(m: &mut Machine, clock: usize, now: f64) -> Term {
    thread_local!(static LAST: [Cell<i64>; 3] = Default::default());
    let now = now as i64;
    let since = now - LAST.with(|last| last[clock].replace(now));
    pair(m, now, since)
}

fn pair(m: &mut Machine, first: i64, second: i64) -> Term {
    let items = [first, second].map(|value| m.heap.int(value));
    m.heap.list(&items)
}

fn statistics(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (used, limit) = (m.bytes() as i64, m.settings.max_memory as i64);
    let value = match args::atom(m, args[0])?.name() {
        "cputime" | "process_cputime" => m.heap.float(cpu_seconds()),
        "runtime" => reading(m, 0, cpu_seconds() * 1000.0),
        "walltime" => reading(m, 1, (unix_seconds() - *EPOCH) * 1000.0),
        "real_time" => reading(m, 2, unix_seconds()),
        "system_time" => pair(m, 0, 0),
        "epoch" | "process_epoch" => m.heap.float(*EPOCH),
        "inferences" => m.heap.int(m.steps() as i64),
        "stack" | "globalused" | "localused" | "trailused" | "heapused" => m.heap.int(used),
        "stack_limit" => m.heap.int(limit),
        "memory" | "core" | "program" | "global_stack" | "local_stack" => {
            pair(m, used, limit - used)
        }
        _ => return Err(m.domain_error("statistics_key", args[0])),
    };
    Ok(m.unify(args[1], value))
}
