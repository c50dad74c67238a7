//! What an edit does to a program's agreement with the model.

use super::comparison::Comparison;
use super::reference::Reference;
use super::verdict::Verdict;
use crate::analysis::generate::Caller;
use crate::analysis::run::Budget;
use crate::program::Program;

/// Once so many calls have reached their limit, the edited program is taken to be no better on the
/// others that did before.
const MOST_UNFINISHED: usize = 20;
/// A call that agreed and now reaches its limit is given this many steps before it counts as broken.
const SECOND_TRY: u64 = 300_000;

#[derive(Clone, Default, Debug)]
pub struct Change {
    /// The calls that agree now, and those of them that did not before.
    pub same: usize,
    pub mended: usize,
    /// The calls that did not agree and still do not, and the first of them.
    pub remaining: usize,
    pub example: Option<String>,
    /// Any that remain break a precondition that the samples suggest.
    pub is_whole: bool,
}

impl Reference {
    /// `None` if a call that agreed `before` does not agree in the edited program, or the budget ends.
    pub fn change(&self, before: &Comparison, edited: &Program, budget: &Budget) -> Option<Change> {
        let (mut own, mut unfinished) = (Caller::new(edited, self.settings), 0);
        let mut change = Change { is_whole: true, ..Change::default() };
        for (group, verdicts) in self.groups.iter().zip(&before.verdicts) {
            for (case, &old) in group.cases.iter().zip(verdicts) {
                let mut new = old;
                if old != Verdict::Unfinished || unfinished < MOST_UNFINISHED {
                    new = group.attempt(&mut own, case, budget).0;
                }
                if (old, new) == (Verdict::Same, Verdict::Unfinished) {
                    new = group.attempt_within(&mut own, case, SECOND_TRY, budget).0;
                }
                unfinished += usize::from(new == Verdict::Unfinished);
                match (old, new) {
                    (_, Verdict::Same) => {
                        change.same += 1;
                        change.mended += usize::from(old != Verdict::Same);
                    }
                    (Verdict::Same, _) => return None,
                    // It may only be slow, as it was before.
                    (
                        Verdict::Unfinished | Verdict::Undecided,
                        Verdict::Unfinished | Verdict::Undecided,
                    ) if !before.has_loop() => {}
                    _ => {
                        change.remaining += 1;
                        change.is_whole &= !group.generator.is_plausible(&case.inputs);
                        let goal = || group.own_call(&case.inputs).text(&edited.syntax.ops);
                        change.example.get_or_insert_with(goal);
                    }
                }
            }
        }
        (!budget.is_over()).then_some(change)
    }
}
