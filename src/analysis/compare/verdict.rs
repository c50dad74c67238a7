//! Whether two outcomes of one call differ, and how.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::analysis::generate::{Answer, End, Outcome};

/// What matters about a call's answers.
#[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
pub enum AnswersAs {
    /// How often each comes, but not their order.
    #[default]
    Bag,
    Set,
    First,
}

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    MissingPredicate,
    WrongAnswer,
    MissingAnswer,
    ExtraAnswer,
    RepeatedAnswer,
    Error,
    Loop,
}

impl Kind {
    pub fn words(self) -> &'static str {
        match self {
            Kind::MissingPredicate => "the predicate is missing",
            Kind::WrongAnswer => "a wrong answer",
            Kind::MissingAnswer => "an answer is missing",
            Kind::ExtraAnswer => "an answer too many",
            Kind::RepeatedAnswer => "an answer is repeated",
            Kind::Error => "it stops with an error",
            Kind::Loop => "it does not end",
        }
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Verdict {
    Same,
    Differs(Kind),
    /// Nothing differed before it reached a limit.
    Unfinished,
    /// More steps would not decide it.
    Undecided,
}

/// The answers of `one` that are left when each of `other` has cancelled an equal one.
pub fn surplus<'a>(one: &'a [Answer], other: &[Answer], answers_as: AnswersAs) -> Vec<&'a Answer> {
    let mut counts = FxHashMap::<&Answer, usize>::default();
    other.iter().for_each(|answer| *counts.entry(answer).or_default() += 1);
    let is_left = |answer: &&Answer| match counts.get_mut(*answer) {
        None | Some(0) => true,
        Some(count) => {
            *count -= usize::from(answers_as != AnswersAs::Set);
            false
        }
    };
    one.iter().filter(is_left).collect()
}

impl AnswersAs {
    /// How many of a program's answers are enough to judge it.
    pub fn enough(self, expected: &Outcome) -> usize {
        match self {
            AnswersAs::First => 1,
            AnswersAs::Bag => expected.answers.len() + 8,
            AnswersAs::Set => usize::MAX,
        }
    }

    /// `expected` must be complete.
    pub fn judge(self, expected: &Outcome, got: &Outcome) -> Verdict {
        let is_complete =
            got.end == End::Complete || self == AnswersAs::First && !got.answers.is_empty();
        if matches!(got.end, End::Unknown(_)) {
            return Verdict::Undecided;
        } else if is_complete && got.answers == expected.answers {
            return Verdict::Same;
        }
        let extra = surplus(&got.answers, &expected.answers, self);
        let is_lacking = !surplus(&expected.answers, &got.answers, self).is_empty();
        let is_new = !surplus(&got.answers, &expected.answers, AnswersAs::Set).is_empty();
        // Different constraints can allow the same values.
        let is_constrained = |it: &Outcome| it.answers.iter().any(|it| !it.constraints.is_empty());
        if is_new && is_constrained(expected) && is_constrained(got) {
            return Verdict::Undecided;
        }
        Verdict::Differs(match got.end {
            _ if is_new && is_lacking => Kind::WrongAnswer,
            _ if is_new => Kind::ExtraAnswer,
            End::Raised(_) | End::Halted => Kind::Error,
            _ if is_lacking && is_complete => Kind::MissingAnswer,
            _ if !extra.is_empty() => Kind::RepeatedAnswer,
            _ if is_complete => return Verdict::Same,
            _ => return Verdict::Unfinished,
        })
    }
}
