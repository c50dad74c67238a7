//! A question for the oracle: a call with its results.

use super::observed::{Ending, Observed, steps_inside};
use super::suspects::Suspect;
use crate::engine::NodeId;
use crate::report::counted;
use crate::tree::{Call, CallStatus, Run, Shown, Value};

const WIDTH: usize = 600;
const MAX_RESULTS: usize = 50;
const MAX_CHANGES: usize = 4;
const MAX_CALLERS: usize = 8;

#[derive(Clone, Debug)]
pub struct Question {
    pub call: Call,
    pub goal: Shown,
    /// Each with the step at which the call exited.
    pub results: Vec<(NodeId, Shown)>,
    /// What came after those, in words.
    pub ending: String,
    pub asks: String,
    /// Whether the call may be said to lack an answer.
    pub may_lack: bool,
    /// What else affects the reply: a cut, a negation, or the database.
    pub caveat: Option<String>,
    pub(super) observed: Observed,
    /// The steps of all the results, shown or not.
    pub(super) steps: Vec<NodeId>,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Reply {
    Right,
    /// This result is wrong, or should not come again.
    Wrong(NodeId),
    /// It lacks an answer, or should not have failed, raised or run on.
    Missing,
    /// This part of this result is wrong.
    WrongPart(NodeId, Value),
    /// It should never have been made with these arguments.
    BadCall,
    Skip,
    /// Every call of its predicate is right.
    Trust,
}

impl Question {
    pub(super) fn new(
        run: &mut Run,
        suspect: Suspect,
        observed: Observed,
        steps: Vec<NodeId>,
    ) -> Question {
        let call = suspect.call;
        let goal = run.constrained_goal(call, call.0, WIDTH);
        let shown = steps.iter().take(MAX_RESULTS);
        let results: Vec<_> =
            shown.map(|&it| (it, run.constrained_goal(call, it, WIDTH))).collect();
        let (status, then) =
            (run.calls().status(call), if steps.is_empty() { "" } else { "and then " });
        let ending = match (&observed.ending, status) {
            _ if steps.len() > results.len() => format!("and {} more", steps.len() - results.len()),
            (Ending::Complete, CallStatus::Wrong) => "goes wrong".into(),
            (Ending::Complete, CallStatus::Failed) => "fails".into(),
            (Ending::Complete, _) => "and no more".into(),
            (Ending::Raised(_), CallStatus::Raised(step)) => match run.thrown(step, WIDTH) {
                Some(ball) => format!("{then}raises {ball}"),
                None => format!("{then}ends the run"),
            },
            (Ending::Endless, _) => format!("{then}runs until the limit"),
            _ => String::new(),
        };
        let asks = match (steps.len(), &observed.ending) {
            (0, _) | (1, Ending::Unknown) => "Is that right?",
            (_, Ending::Unknown) => "Is each of these right?",
            (_, Ending::Complete) => "Is that right, with no answer missing?",
            _ => "Is all that right?",
        };
        let was_cut = suspect.result.is_none() && status == CallStatus::Cut;
        let caveats = [
            was_cut.then(|| {
                "A cut kept it from giving more, so the order of its answers counts.".into()
            }),
            negation(run, call),
            effects(run, call, &observed),
        ];
        let caveats: Vec<String> = caveats.into_iter().flatten().collect();
        Question {
            call,
            goal,
            results,
            ending,
            asks: asks.into(),
            may_lack: observed.ending != Ending::Unknown || was_cut || observed.database.is_some(),
            caveat: (!caveats.is_empty()).then(|| caveats.join(" ")),
            observed,
            steps,
        }
    }
}

fn negation(run: &Run, call: Call) -> Option<String> {
    let calls = run.calls();
    let library = calls.stack(call.0).take(MAX_CALLERS).take_while(|&it| !calls.is_own(it));
    let mut names = library.filter_map(|caller| Some(calls.functor(caller)?.name.name()));
    let name = names.find(|name| matches!(*name, "\\+" | "not"))?;
    Some(format!("It runs under {name}, which only asks whether it has an answer."))
}

fn effects(run: &mut Run, call: Call, observed: &Observed) -> Option<String> {
    observed.database?;
    let changes: Vec<_> =
        steps_inside(run, call).flat_map(|step| run.database_changes(step)).copied().collect();
    if changes.is_empty() {
        return Some("It depends on the database as it stood then.".into());
    }
    let mut words: Vec<_> = (changes.iter().take(MAX_CHANGES))
        .map(|change| {
            let verb = if change.added { "added" } else { "removed" };
            format!("{verb} {}", run.clause_text(change.clause, WIDTH / 10))
        })
        .collect();
    if changes.len() > words.len() {
        words.push(format!("made {}", counted(changes.len() - words.len(), "more change")));
    }
    Some(format!("It also {}: judge that too.", words.join(", ")))
}
