//! Small versions of a failing test whose input is huge.
//!
//! Nothing says what the small calls should give. But an edit that changes none of them, or leaves them
//! all without an answer, is not worth a run of the test itself. Any other must still pass that test.

use super::baseline::Baseline;
use crate::analysis::generate::{
    Call, Caller, End, Generator, Outcome, SampleReader, Value, is_meant_for,
};
use crate::analysis::run::Budget;
use crate::engine::Settings;
use crate::program::Program;

/// A test is shrunk if it takes more steps than this, and an input has more subterms.
const LONG_TEST: u64 = 20_000;
const HUGE_INPUT: usize = 200;
const CALLS: usize = 12;
/// The fewest and the most subterms of a small input. An empty one would not enter a recursion.
const SIZES: std::ops::RangeInclusive<usize> = 4..=40;
const MOST_ANSWERS: usize = 20;
const STEPS_PER_CALL: u64 = 2_000;

pub struct Shrunk {
    /// Each with the outcome that it has in the unchanged program.
    calls: Vec<(Call, Outcome)>,
    settings: Settings,
}

impl Shrunk {
    /// `None` unless even the quickest failing test is long because of its input.
    pub fn of(baseline: &Baseline, budget: &Budget) -> Option<Shrunk> {
        let (program, settings) = (baseline.program(), baseline.settings);
        let check =
            baseline.failing().next().filter(|it| it.steps > LONG_TEST && !baseline.has_state)?;
        let wanted = &|functor| is_meant_for(program, functor).then_some(functor);
        let samples =
            SampleReader { program, wanted, budget }.in_tests([baseline.test(check)].into_iter());
        let [generator] = &Generator::all(&samples, &[program], None)[..] else { return None };
        generator.samples().find(|row| Value::size_of(row).0 > HUGE_INPUT)?;
        let mut is_small =
            |row: &[Value]| SIZES.contains(&Value::size_of(row).0) && generator.is_plausible(row);
        let mut caller = Caller::new(program, settings);
        let run = |row: &Vec<Value>| {
            let call = generator.call(row);
            let outcome = caller.run(&call, MOST_ANSWERS, STEPS_PER_CALL, budget);
            (call, outcome)
        };
        let all = generator.inputs(10 * CALLS, 0, &mut is_small);
        let calls: Vec<_> = all.iter().step_by(all.len() / CALLS + 1).map(run).collect();
        let has_outputs = calls.first().is_some_and(|(call, _)| !call.shown().is_empty());
        let is_answered = calls.iter().any(|(_, outcome)| !outcome.answers.is_empty());
        (has_outputs && is_answered).then_some(Shrunk { calls, settings })
    }

    pub fn is_worth_trying(&self, edited: &Program, budget: &Budget) -> bool {
        // Workers run at once, so the shared balance must not decide anything here.
        let (mut caller, own) = (Caller::new(edited, self.settings), Budget::unlimited());
        let (mut is_changed, mut is_answered) = (false, false);
        for (call, before) in &self.calls {
            let after = caller.run(call, MOST_ANSWERS, STEPS_PER_CALL, &own);
            is_changed |= after.answers != before.answers || after.end != before.end;
            is_answered |=
                !after.answers.is_empty() && after.end != End::Limit && after.is_ground();
        }
        budget.spend(own.spent());
        is_changed && is_answered
    }
}
