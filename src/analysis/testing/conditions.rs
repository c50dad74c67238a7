//! Decides which tests run. As in plunit, all conditions are tried before the first test starts.

use super::Suite;
use super::describe::stop_words;
use super::results::obstacle;
use super::runner::{Failure, Runner, Watcher, is_absent};
use super::uncertainty::unknown_call;
use crate::engine::{Machine, Settings, Stop};
use crate::load::{Exclusion, Gap, Test};

/// The step limit of a condition once an earlier one has reached a limit, since tests often share one.
const STEPS_AFTER_A_LIMIT: u64 = 100_000;

struct Unwatched;

impl Watcher for Unwatched {
    const SLICE: u64 = u64::MAX;

    fn goes_on(&mut self, _: &mut Machine) -> bool {
        true
    }
}

impl Suite {
    /// Marks the tests that are not to run. The program keeps what the conditions did to it.
    pub(super) fn selected(self, settings: Settings) -> Suite {
        let Suite { program, mut units, gaps } = self;
        let mut runner = Runner::new(program, settings);
        for unit in &mut units {
            let of_unit = exclusion(&mut runner, &gaps, &unit.own, "its unit's condition");
            for test in &mut unit.tests {
                test.blocked = unit.own.blocked.clone().or(test.blocked.take());
                let own = || exclusion(&mut runner, &gaps, test, "the condition");
                test.exclusion = of_unit.clone().or_else(own);
            }
        }
        let mut program = runner.machine.into_program();
        program.query_module = Default::default();
        Suite { program, units, gaps }
    }
}

fn exclusion(runner: &mut Runner, gaps: &[Gap], test: &Test, subject: &str) -> Option<Exclusion> {
    if test.blocked.is_some() || is_absent(test.case.stored().1.condition) {
        return None;
    }
    let failure = runner.condition(test, &mut Unwatched);
    let machine = &mut runner.machine;
    if let Some(why) = unknown_call(machine, gaps.first().map(|gap| &gap.what)) {
        return Some(Exclusion::Undecided(why));
    }
    let failure = failure?;
    let Failure::Stopped(stop, _) = &failure else {
        return obstacle(&failure).map(Exclusion::Undecided);
    };
    if let Stop::Limit(_) = stop {
        machine.settings.max_steps = machine.settings.max_steps.min(STEPS_AFTER_A_LIMIT);
    }
    let words = format!("{subject} {}", stop_words(machine, stop));
    Some(match stop {
        Stop::Exhausted | Stop::Uncaught(_) => Exclusion::Unmet(words),
        _ => Exclusion::Undecided(obstacle(&failure).unwrap_or(words)),
    })
}
