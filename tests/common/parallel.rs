//! Spreads a test's independent cases over the processor's cores.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

/// The result for each case, in the order of the cases. A panic in one fails the calling test.
pub fn map<T: Send, R: Send>(
    cases: impl IntoIterator<Item = T>,
    run: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let queue = Mutex::new(Vec::from_iter(cases).into_iter().enumerate());
    let next = || queue.lock().unwrap().next();
    let work = || Vec::from_iter(std::iter::from_fn(next).map(|(at, case)| (at, run(case))));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut results: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        let joined = workers.into_iter().map(|worker| worker.join());
        joined.flat_map(|results| results.unwrap_or_else(|panic| resume_unwind(panic))).collect()
    });
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
