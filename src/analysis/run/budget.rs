//! The bound on an analysis's work, which is also how another thread cancels it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, LazyLock};

use crate::engine::{Limit, Machine, Stop, Unrecorded};
use crate::tree::Run;

/// The steps between two looks at the budget grow from the first of these to the second. They start
/// few, because a number that is squared at each call soon takes seconds to multiply.
const FEWEST_STEPS_AT_ONCE: u64 = 16;
const MOST_STEPS_AT_ONCE: u64 = 1 << 10;

/// For work that only its own step limit bounds. It must never be cancelled.
pub static UNLIMITED: LazyLock<Budget> = LazyLock::new(Budget::unlimited);

/// A machine's steps, plus the work of its built-ins as an equivalent number of steps.
pub fn cost(machine: &Machine) -> u64 {
    machine.steps() + machine.work_in_steps()
}

/// A number of steps, measured as `cost` does. A clone shares the balance of the original.
#[derive(Clone, Debug)]
pub struct Budget(Arc<Account>);

#[derive(Debug)]
struct Account {
    limit: u64,
    spent: AtomicU64,
    cancelled: AtomicBool,
    parent: Option<Budget>,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::unlimited()
    }
}

impl Budget {
    pub fn new(steps: u64) -> Budget {
        Budget::under(None, steps)
    }

    pub fn unlimited() -> Budget {
        Budget::new(u64::MAX)
    }

    fn under(parent: Option<Budget>, limit: u64) -> Budget {
        Budget(Arc::new(Account { limit, spent: 0.into(), cancelled: false.into(), parent }))
    }

    /// At most `steps` of what is left now. This budget is charged for what the part spends, and
    /// cancels it. A part looks only at its own balance, so parts may run in parallel and still give
    /// the same results on every machine.
    pub fn part(&self, steps: u64) -> Budget {
        Budget::under(Some(self.clone()), steps.min(self.left()))
    }

    /// This budget's account, and those of the budgets that it is a part of.
    fn accounts(&self) -> impl Iterator<Item = &Account> {
        std::iter::successors(Some(&*self.0), |it| it.parent.as_ref().map(|parent| &*parent.0))
    }

    pub fn spend(&self, steps: u64) {
        self.accounts().for_each(|account| _ = account.spent.fetch_add(steps, Relaxed));
    }

    pub fn limit(&self) -> u64 {
        self.0.limit
    }

    pub fn spent(&self) -> u64 {
        self.0.spent.load(Relaxed)
    }

    pub fn left(&self) -> u64 {
        self.limit().saturating_sub(self.spent())
    }

    /// Asks the work to stop soon and return what it has.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.accounts().any(|account| account.cancelled.load(Relaxed))
    }

    pub fn is_over(&self) -> bool {
        self.left() == 0 || self.is_cancelled()
    }

    /// Runs a started machine to its next answer or its end. The result is `Paused` only if the
    /// budget is cancelled, and a step limit if it runs out.
    pub fn next_answer(&self, machine: &mut Machine) -> Stop {
        self.run_until(machine, u64::MAX)
    }

    /// Like `next_answer`, but also pauses once the machine has taken `steps` steps in all.
    pub fn run_until(&self, machine: &mut Machine, steps: u64) -> Stop {
        loop {
            if self.is_cancelled() || machine.steps() >= steps {
                return Stop::Paused;
            } else if self.left() == 0 {
                return Stop::Limit(Limit::Steps(self.limit()));
            }
            let (before, slice) = (cost(machine), self.slice(machine, steps));
            let stop = machine.run(&mut Unrecorded, slice);
            self.spend(cost(machine).saturating_sub(before));
            if !matches!(stop, Stop::Paused) {
                return stop;
            }
        }
    }

    /// Continues a recorded run until it ends, waits for input, has `steps` steps or `answers`
    /// answers in all, or the budget is over.
    pub fn record(&self, run: &mut Run, steps: u64, answers: usize) {
        while run.end().is_none()
            && run.answers().len() < answers
            && run.machine.steps() < steps
            && !self.is_over()
        {
            let before = cost(&run.machine);
            let stop = run.advance(self.slice(&run.machine, steps));
            self.spend(cost(&run.machine).saturating_sub(before));
            if matches!(stop, Stop::NeedsInput) {
                return;
            }
        }
    }

    /// How many steps to take next, on the way to `steps` in all.
    fn slice(&self, machine: &Machine, steps: u64) -> u64 {
        let usual = (machine.steps() / FEWEST_STEPS_AT_ONCE)
            .clamp(FEWEST_STEPS_AT_ONCE, MOST_STEPS_AT_ONCE);
        usual.min(steps - machine.steps()).min(self.left())
    }
}
