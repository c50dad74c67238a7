//! Algorithmic (declarative) debugging: finds the clause behind a wrong or missing answer by asking
//! whether calls are right.
//!
//! `suspects` finds the calls that a fault depends on, `divide_and_query` chooses which to ask
//! about, and `oracle` remembers the replies. The three are independent. Replies come from the user
//! or from a `Model`.

mod against;
mod conclusion;
mod divide_and_query;
mod model;
mod observed;
mod oracle;
mod question;
mod replay;
mod suspect_tree;
mod suspects;
#[cfg(test)]
mod tests;

pub use against::against;
pub use conclusion::Conclusion;
pub use model::Model;
pub use question::{Question, Reply};
pub(super) use suspects::clause_used;

use self::conclusion::Findings;
use self::divide_and_query::State;
use self::observed::{Observed, is_provisional};
use self::oracle::{Oracle, Verdict, occurrence};
use self::suspect_tree::SuspectTree;
use self::suspects::{Fault, Suspect};
use crate::tree::{Call, How, NodeId, Run, Value};

/// The maximum number of steps through which a wrong subterm is traced, and of earlier answers
/// searched for a duplicate.
const MAX_HOPS: usize = 256;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Symptom {
    /// The answer at this leaf is wrong, or one too many.
    WrongAnswer(NodeId),
    /// The query lacks an answer: it may have failed, raised or come to a limit.
    Missing,
    /// Something is wrong with this call.
    At(Call),
}

pub enum Next {
    /// A slice of work is done, and more is left.
    Working,
    Ask(Question),
    Found(Conclusion),
}

/// The state that a reply can change, other than the oracle's memory.
#[derive(Clone)]
struct Progress {
    fault: Fault,
    /// The suspects below the fault that have been judged.
    judged: Vec<(Suspect, State)>,
    /// A call that should not have been made. Its caller is at fault, unless that should not have
    /// been made either.
    bad_call: Option<Call>,
    /// The call to ask about next, if it is a suspect.
    lead: Option<Call>,
}

pub struct Hunt {
    progress: Progress,
    suspects: SuspectTree,
    oracle: Oracle,
    /// The state before each reply, for undo.
    earlier: Vec<Progress>,
    asking: Option<(Suspect, Question)>,
    /// Every call is judged with all its results, even in a pure proof.
    is_thorough: bool,
}

impl Hunt {
    pub fn new(run: &mut Run, symptom: Symptom) -> Hunt {
        let is_repeat = matches!(symptom, Symptom::WrongAnswer(leaf) if is_repeated(run, leaf));
        let calls = run.calls();
        let mut goals = calls.callees(None);
        let only = goals.next().filter(|&goal| calls.is_own(goal) && goals.next().is_none());
        let fault = |call, result| Fault { call, result, whole: false };
        Hunt::at(match symptom {
            Symptom::WrongAnswer(leaf) => {
                let only = only.filter(|&goal| calls.exits_at(goal, leaf));
                Fault { whole: is_repeat, ..fault(only, Some(leaf)) }
            }
            Symptom::Missing => fault(only, None),
            Symptom::At(call) => {
                let own = own_call(run, call);
                let mut results = own.into_iter().flat_map(|call| calls.results(call));
                let only = results.next().filter(|_| results.next().is_none());
                Fault { whole: true, ..fault(own, only) }
            }
        })
    }

    fn at(fault: Fault) -> Hunt {
        let (suspects, oracle, earlier, asking) = Default::default();
        let progress = Progress { fault, judged: Vec::new(), bad_call: None, lead: None };
        Hunt { progress, suspects, oracle, earlier, asking, is_thorough: false }
    }

    /// The number of replies that have not been undone.
    pub fn asked(&self) -> usize {
        self.earlier.len()
    }

    /// How many calls may still be asked about.
    pub fn suspects_left(&self) -> usize {
        self.suspects.left(State::Open).len()
    }

    pub fn next(&mut self, run: &mut Run) -> Next {
        if let Some((_, question)) = &self.asking {
            return Next::Ask(question.clone());
        } else if !self.read_suspects(run) {
            return Next::Working;
        }
        let Some(suspect) = self.suspects.choose(self.progress.lead) else {
            return Next::Found(self.findings(run).conclude(run));
        };
        let (observed, steps) = Observed::of(run, suspect);
        let is_unfinished = suspect.result.is_none() && is_provisional(run, suspect.call);
        match self.oracle.recall(&observed).or(is_unfinished.then_some(Verdict::Skipped)) {
            Some(verdict) => self.judge(run, suspect, verdict, &observed, &steps),
            None => self.asking = Some((suspect, Question::new(run, suspect, observed, steps))),
        }
        self.asking.as_ref().map_or(Next::Working, |(_, question)| Next::Ask(question.clone()))
    }

    /// Replies to the question that `next` gave.
    pub fn reply(&mut self, run: &mut Run, reply: Reply) {
        let Some((suspect, Question { observed, steps, .. })) = self.asking.take() else { return };
        self.earlier.push(Progress { lead: Some(suspect.call), ..self.progress.clone() });
        let verdict = match reply {
            Reply::Right | Reply::Trust => Verdict::Right,
            Reply::Wrong(step) | Reply::WrongPart(step, _) => {
                steps.iter().position(|&it| it == step).map_or(Verdict::Missing, Verdict::Wrong)
            }
            Reply::Missing => Verdict::Missing,
            Reply::BadCall => Verdict::BadCall,
            Reply::Skip => Verdict::Skipped,
        };
        self.judge(run, suspect, verdict, &observed, &steps);
        match run.calls().predicate(suspect.call).filter(|_| reply == Reply::Trust) {
            Some(pred) => {
                self.oracle.trust(pred);
                self.suspects = SuspectTree::default();
            }
            None => self.oracle.remember(observed, verdict),
        }
        if let Reply::WrongPart(_, part) = reply {
            self.point_at(run, part);
        }
    }

    /// Marks a subterm of the wrong result as the wrong part. The call that created it is asked
    /// about next.
    pub fn point_at(&mut self, run: &mut Run, part: Value) {
        self.progress.lead = maker(run, self.progress.fault.call, part);
    }

    /// Undoes the last reply. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(progress) = self.earlier.pop() else { return false };
        self.oracle.take_back();
        (self.progress, self.suspects, self.asking) = (progress, SuspectTree::default(), None);
        true
    }

    fn judge(
        &mut self,
        run: &Run,
        suspect: Suspect,
        verdict: Verdict,
        seen: &Observed,
        steps: &[NodeId],
    ) {
        let progress = &mut self.progress;
        let made_bad_call =
            progress.bad_call.is_some_and(|bad| own_caller(run, bad) == Some(suspect.call));
        let (result, whole) = match verdict {
            Verdict::Right | Verdict::Wrong(_) | Verdict::Missing if made_bad_call => (None, true),
            Verdict::Wrong(at) => (Some(steps[at]), occurrence(&seen.results, at) > 1),
            Verdict::Missing => (None, true),
            Verdict::BadCall => {
                (progress.bad_call, progress.lead) =
                    (Some(suspect.call), own_caller(run, suspect.call));
                progress.judged.push((suspect, State::Right));
                return self.suspects = SuspectTree::default();
            }
            Verdict::Right | Verdict::Skipped => {
                let state = if verdict == Verdict::Right { State::Right } else { State::Skipped };
                progress.judged.push((suspect, state));
                return self.suspects.mark(suspect, state);
            }
        };
        progress.bad_call = progress.bad_call.filter(|_| made_bad_call);
        progress.fault = Fault { call: Some(suspect.call), result, whole };
        (progress.lead, self.suspects) = (None, SuspectTree::default());
    }

    /// The call that should not have been made, if the fault's own clause made it.
    fn bad_call(&self, run: &Run) -> Option<Call> {
        self.progress.bad_call.filter(|&bad| own_caller(run, bad) == self.progress.fault.call)
    }

    /// Collects another batch of suspects. Returns whether all are collected.
    fn read_suspects(&mut self, run: &Run) -> bool {
        let bad_call = self.bad_call(run);
        let state = |suspect: Suspect| {
            let is_trusted =
                run.calls().predicate(suspect.call).is_some_and(|it| self.oracle.trusts(it));
            // What came after a call that should not have been made cannot be its cause.
            if is_trusted || bad_call.is_some_and(|bad| suspect.call >= bad) {
                return State::Right;
            }
            let judged = self.progress.judged.iter().find(|judged| judged.0 == suspect);
            judged.map_or(State::Open, |judged| judged.1)
        };
        self.suspects.read(run, self.progress.fault, self.is_thorough, state)
    }

    fn findings(&self, run: &Run) -> Findings {
        Findings {
            fault: self.progress.fault,
            bad_call: self.bad_call(run),
            is_partial: self.suspects.is_partial(),
            has_callees: !self.suspects.is_empty(),
            skipped: self.suspects.left(State::Skipped),
        }
    }
}

/// A call itself if it is of one of the user's predicates, or else the nearest such caller.
fn own_call(run: &Run, call: Call) -> Option<Call> {
    Some(call).filter(|&call| run.calls().is_own(call)).or_else(|| own_caller(run, call))
}

fn own_caller(run: &Run, call: Call) -> Option<Call> {
    run.calls().stack(call.0).find(|&caller| run.calls().is_own(caller))
}

/// Whether an earlier answer of the query is the same as this one.
fn is_repeated(run: &mut Run, leaf: NodeId) -> bool {
    let earlier = run.answers().iter().rev().copied().filter(|&answer| answer < leaf);
    let (earlier, answer) = (Vec::from_iter(earlier.take(MAX_HOPS)), run.answer(leaf, None));
    earlier.into_iter().any(|other| run.answer(other, None) == answer)
}

/// The user's call that created a subterm of the result of `of`. If the subterm was an input to
/// `of`, the call that last put it in its place.
fn maker(run: &mut Run, of: Option<Call>, mut part: Value) -> Option<Call> {
    let (mut placer, mut maker) = (None, None);
    for _ in 0..MAX_HOPS {
        let source = run.source(part, 0);
        let calls = run.calls();
        maker = source.call.and_then(|call| own_call(run, call));
        if of.is_some_and(|of| maker.is_none_or(|maker| !calls.is_within(maker, of))) {
            return placer;
        }
        placer = placer.or(maker);
        match source.next.first().filter(|_| source.how != How::Computed) {
            Some(&(_, from)) => part = from,
            None => break,
        }
    }
    maker.or(placer)
}
