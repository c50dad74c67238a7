//! A step, and the end of a search, as a sentence. The debugger and the page say the same.

use super::FigureNode;
use crate::analysis::{Judgement, Verdict};
use crate::engine::{By, Stop};
use crate::program::{Op, Pc};
use crate::report::counted;
use crate::term::chars::ellipsis;
use crate::tree::{Call, NodeId, Run, Tree};
use crate::unify::Outcome;

/// How much of a term a sentence quotes.
pub const QUOTED_CHARS: usize = 36;

pub fn brief(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARS) {
        Some((end, _)) => format!("{}{}", &text[..end], ellipsis()),
        None => text.into(),
    }
}

/// The texts that the sentence on a step quotes.
pub struct Sentence<'a> {
    pub words: &'a FigureNode,
    pub goal: &'a str,
    pub thrown: Option<&'a str>,
    /// The step stands for a whole call of the library.
    pub is_library_call: bool,
}

impl Sentence<'_> {
    /// The sentence on the step `id`, whose goal is the selected goal of `above`.
    pub fn of(&self, run: &Run, above: NodeId, id: NodeId) -> String {
        let (machine, node, goal) = (&run.machine, run.tree().node(id), brief(self.goal));
        let FigureNode { note, bindings, clause, .. } = self.words;
        let reason = note.as_ref().map(|note| format!(": {note}")).unwrap_or_default();
        let pairs: Vec<_> =
            bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let with = if pairs.is_empty() {
            String::new()
        } else {
            format!(", with {}", brief(&pairs.join(", ")))
        };
        let clause = clause.map_or("A clause".into(), |number| format!("Clause {number}"));
        let selected = machine.program.goal(machine.settled(run.tree().node(above).next).pc);
        let conditional = matches!(selected.op, Op::If { .. });
        let by = match node.by() {
            By::Raise => By::Raise,
            _ if self.is_library_call => By::Builtin,
            by => by,
        };
        let outcome = match self.words.outcome {
            super::StepResult::False => Outcome::False,
            super::StepResult::Wrong => Outcome::Wrong,
            _ => node.outcome(),
        };
        let goes_on = || {
            let (calls, is_live) = (run.calls(), node.is_live());
            is_live
                && calls.user_calls(above).next().is_some_and(|it| !calls.exits_at(Call(it), id))
        };
        match (by, outcome) {
            (By::Builtin, Outcome::True) if self.is_library_call && goes_on() => {
                format!("{goal} calls the next goal{with}.")
            }
            (By::Clause(id), Outcome::True) if machine.program.clause(id).entry == Pc::EXIT => {
                format!("{clause} matches {goal}{with}.")
            }
            (By::Clause(_), Outcome::True) => {
                format!("{clause} matches {goal}{with}; its body is next.")
            }
            (By::Clause(_), Outcome::False) => format!("{clause} does not match {goal}{reason}."),
            (By::Clause(_), Outcome::Wrong) => {
                format!("{clause} against {goal} is wrong, since the types clash{reason}.")
            }
            (By::Run(_), _) => format!("The index shows that these clauses cannot match {goal}."),
            (By::Pruned(_), _) => {
                format!("A cut removed these alternatives for {goal}; they never run.")
            }
            (By::NoClauses, _) => format!("{goal} is false: its predicate has no clauses."),
            (By::Cut, _) => "The cut commits to this clause, and to the choices made in it.".into(),
            (By::FirstArm, _) if conditional => "The condition is tried first.".into(),
            (By::SecondArm, _) if conditional => {
                "The condition failed, so the else arm runs.".into()
            }
            (By::FirstArm, _) => "The left arm of the disjunction runs first.".into(),
            (By::SecondArm, _) => "The right arm of the disjunction runs.".into(),
            (By::Inner, _) => format!("{goal} starts a search of its own."),
            (By::Call, _) => format!("{goal} calls its goal."),
            (By::Table, Outcome::True) => "The call takes an answer from its table.".into(),
            (By::Table, _) => "The table has no more answers for this call.".into(),
            (By::Recovery, _) => "catch/3 caught the exception, and runs its recovery.".into(),
            (By::Postponed, _) => {
                format!("{goal} lacks its arguments, so only its types count here.")
            }
            (By::Passed, _) => format!("{goal} is passed over here, binding nothing."),
            (_, Outcome::Wrong) => format!("{goal} is wrong{reason}."),
            (By::Raise, _) => match self.thrown {
                Some(ball) => format!("{goal} raises {}.", brief(ball)),
                None => format!("{goal} stops the run."),
            },
            (_, Outcome::False) => format!("{goal} is false{reason}."),
            (_, Outcome::True) => format!("{goal} succeeds{with}."),
        }
    }
}

/// Whether the search came back to `above` from a deeper branch, to take the live step `id`. Steps
/// inside the library count as part of their call.
pub(super) fn backtracks(tree: &Tree, above: NodeId, id: NodeId) -> bool {
    let node = tree.node(id);
    if !node.is_live() || node.by() == By::Recovery {
        return false;
    }
    let earlier = std::iter::successors(tree.previous_live(id), |&it| tree.previous_live(it));
    let mut earlier = earlier.take_while(|&it| it > above);
    earlier.find(|&it| !tree.node(it).is_internal()).is_some_and(|before| {
        tree.node(before).outcome() == Outcome::True || tree.parent(before) != Some(above)
    })
}

/// How a search ended, after some number of answers.
pub fn ending_sentence(end: &Stop, judgement: Judgement, answers: usize) -> String {
    let found = if answers == 0 { "no answer".into() } else { counted(answers, "answer") };
    match end {
        Stop::Limit(limit) => format!("Stopped at {limit}, with {found}."),
        Stop::Halted(code) => format!("The program halted with code {code}, after {found}."),
        Stop::Unsupported { reason, .. } => format!("Stopped: {reason}."),
        Stop::Uncaught(thrown) if thrown.wrong => {
            format!("A type error ended the run, with {found}.")
        }
        Stop::Uncaught(_) => format!("An exception ended the run, with {found}."),
        _ if answers > 0 => format!("The search is over: {found}."),
        _ if judgement.verdict == Verdict::Wrong => "No answer: every branch is wrong.".into(),
        _ if judgement.doomed_undecided => {
            "No answer: false, with doomed branches undecided.".into()
        }
        _ => "No answer: the query is false.".into(),
    }
}
