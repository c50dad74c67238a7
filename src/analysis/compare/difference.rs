//! A call on which a program differs from the model, in words.

use super::reference::{Case, Group};
use super::verdict::{AnswersAs, Kind, surplus};
use crate::analysis::generate::{Answer, Call, End, Outcome, Value};
use crate::report::counted;
use crate::term::{Functor, Ops};

/// Of more answers than this, only those that differ are shown.
const MOST_SHOWN: usize = 8;

#[derive(Clone, Debug)]
pub struct Difference {
    /// Under the program's name for it.
    pub predicate: Functor,
    /// It can be given to `-q`.
    pub goal: String,
    pub kind: Kind,
    pub expected: String,
    pub got: String,
    /// How its inputs are unlike every sample, such as "argument 1 is not sorted".
    pub breaches: Vec<String>,
    /// The index of its group, and its case.
    pub(super) group: usize,
    pub(super) case: Case,
}

impl Difference {
    /// `got` is `None` if the program lacks the predicate.
    pub(super) fn new(
        (at, group): (usize, &Group),
        case: Case,
        kind: Kind,
        got: Option<&Outcome>,
        ops: &Ops,
    ) -> Difference {
        let (call, predicate) = (group.own_call(&case.inputs), group.own_functor());
        let text = |one: &Outcome, other: Option<&Outcome>| {
            outcome_text(&call, one, other.unwrap_or(one), group.answers_as, ops)
        };
        Difference {
            predicate,
            goal: call.text(ops),
            kind,
            expected: text(&case.expected, got),
            got: match got {
                Some(got) => text(got, Some(&case.expected)),
                None => format!("the program does not define {predicate}"),
            },
            breaches: group.generator.breaches(&case.inputs),
            group: at,
            case,
        }
    }

    pub(super) fn size(&self) -> (usize, u64) {
        Value::size_of(&self.case.inputs)
    }
}

/// One outcome, for showing beside another.
fn outcome_text(
    call: &Call,
    one: &Outcome,
    other: &Outcome,
    answers_as: AnswersAs,
    ops: &Ops,
) -> String {
    let (all, has_more) = (&one.answers, one.end == End::More && answers_as != AnswersAs::First);
    let mut shown: Vec<&Answer> = surplus(all, &other.answers, answers_as);
    if all.len() <= MOST_SHOWN || shown.is_empty() {
        shown = all.iter().collect();
    }
    shown.truncate(MOST_SHOWN);
    let mut parts: Vec<_> = shown.iter().map(|answer| answer.text(call, ops)).collect();
    if shown.len() < all.len() && !has_more {
        return format!("{}, among them {}", counted(all.len(), "answer"), parts.join(" ; "));
    }
    let then = if parts.is_empty() { "" } else { "then " };
    parts.extend(match &one.end {
        End::Complete => parts.is_empty().then(|| "false".into()),
        End::More => has_more.then(|| "and more".into()),
        End::Raised(error) => Some(format!("{then}raises {error}")),
        End::Halted => Some(format!("{then}halts")),
        End::Limit => Some(format!("{then}no end after {} steps", one.cost)),
        End::Unknown(reason) => Some(format!("{then}unknown: {reason}")),
    });
    parts.join(" ; ")
}
