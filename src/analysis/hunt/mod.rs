//! The guided hunt: from a wrong answer or a missing one to the clause at fault, by asking whether
//! calls are right.
//!
//! `suspects` reads the calls that a fault rests on, `strategy` chooses among them, and `oracle`
//! remembers the replies. Only `Hunt` knows of all three. The replies come from a user or a `Model`.

mod conclusion;
mod model;
mod observed;
mod oracle;
mod question;
mod replay;
mod strategy;
mod suspects;
#[cfg(test)]
mod tests;

pub use conclusion::Conclusion;
pub use model::{Hunted, Model, against};
pub use question::{Question, Reply};

use self::conclusion::Findings;
use self::observed::{Observed, is_provisional};
use self::oracle::{Oracle, Verdict, occurrence};
use self::strategy::{Search, State};
use self::suspects::{Fault, Suspect, below, clause_used};
use crate::tree::{Call, How, NodeId, Run, Value};

const MAX_SUSPECTS: usize = 20_000;
const SUSPECTS_PER_SLICE: usize = 64;
/// A wrong part is followed through so many steps towards its maker.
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

/// All that a reply can change, but for the oracle's memory.
#[derive(Clone)]
struct Progress {
    fault: Fault,
    /// The suspects below the fault that have been judged.
    judged: Vec<(Suspect, Verdict)>,
    /// The call to ask about next, if it is a suspect.
    lead: Option<Call>,
}

/// The suspects below the fault, as far as they have been read.
#[derive(Default)]
struct Field {
    suspects: Vec<Suspect>,
    search: Search,
    /// Those before this one have had their own suspects added, and so has the fault.
    read: Option<usize>,
    /// The suspects that lack some of theirs; `None` is the fault.
    partial: Vec<Option<usize>>,
}

pub struct Hunt {
    progress: Progress,
    field: Field,
    oracle: Oracle,
    /// How things stood before each reply.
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
                let own =
                    [call].into_iter().chain(calls.stack(call.0)).find(|&it| calls.is_own(it));
                let mut results = own.into_iter().flat_map(|call| calls.results(call));
                let only = results.next().filter(|_| results.next().is_none());
                Fault { whole: true, ..fault(own, only) }
            }
        })
    }

    fn at(fault: Fault) -> Hunt {
        let (field, oracle, earlier, asking) = Default::default();
        let progress = Progress { fault, judged: Vec::new(), lead: None };
        Hunt { progress, field, oracle, earlier, asking, is_thorough: false }
    }

    /// How many replies stand.
    pub fn asked(&self) -> usize {
        self.earlier.len()
    }

    /// How many calls may still be asked about.
    pub fn suspects_left(&self) -> usize {
        self.field.search.left(State::Open).len()
    }

    pub fn next(&mut self, run: &mut Run) -> Next {
        if let Some((_, question)) = &self.asking {
            return Next::Ask(question.clone());
        } else if !self.read_suspects(run) {
            return Next::Working;
        }
        let Field { suspects, search, .. } = &self.field;
        let is_lead = |&at: &usize| Some(suspects[at].call) == self.progress.lead;
        let lead =
            self.progress.lead.and_then(|_| search.left(State::Open).into_iter().find(is_lead));
        let Some(suspect) = lead.or_else(|| search.choose()).map(|at| suspects[at]) else {
            return Next::Found(self.findings().conclude(run));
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
                self.field = Field::default();
            }
            None => self.oracle.remember(observed, verdict),
        }
        if let Reply::WrongPart(_, part) = reply {
            self.point_at(run, part);
        }
    }

    /// Says which part of the result that is known to be wrong is so. Its maker is asked about next.
    pub fn point_at(&mut self, run: &mut Run, part: Value) {
        self.progress.lead = maker(run, self.progress.fault.call, part);
    }

    /// Takes the last reply back, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(progress) = self.earlier.pop() else { return false };
        self.oracle.take_back();
        (self.progress, self.field, self.asking) = (progress, Field::default(), None);
        true
    }

    fn judge(
        &mut self,
        run: &Run,
        suspect: Suspect,
        verdict: Verdict,
        observed: &Observed,
        steps: &[NodeId],
    ) {
        let (result, whole) = match verdict {
            Verdict::Wrong(at) => (Some(steps[at]), occurrence(&observed.results, at) > 1),
            Verdict::Missing => (None, true),
            _ => {
                let caller =
                    || run.calls().stack(suspect.call.0).find(|&it| run.calls().is_own(it));
                self.progress.lead = (verdict == Verdict::BadCall).then(caller).flatten();
                self.progress.judged.push((suspect, verdict));
                let places = self.field.suspects.iter().enumerate().filter(|it| *it.1 == suspect);
                return places.for_each(|(at, _)| self.field.search.mark(at, state_of(verdict)));
            }
        };
        self.progress.fault = Fault { call: Some(suspect.call), result, whole };
        self.progress.judged.push((suspect, Verdict::Skipped));
        (self.progress.lead, self.field) = (None, Field::default());
    }

    /// Reads a slice of the suspects, level by level, and says whether that was the last.
    fn read_suspects(&mut self, run: &Run) -> bool {
        let (field, progress, calls) = (&mut self.field, &self.progress, run.calls());
        let state = |suspect: Suspect| {
            let is_trusted = calls.predicate(suspect.call).is_some_and(|it| self.oracle.trusts(it));
            let judged = progress.judged.iter().find(|judged| judged.0 == suspect);
            judged
                .map(|judged| state_of(judged.1))
                .filter(|_| !is_trusted)
                .or(is_trusted.then_some(State::Right))
        };
        let start = field.suspects.len() + field.read.unwrap_or(0);
        while field.read.is_none_or(|read| read < field.suspects.len()) {
            if field.suspects.len() + field.read.unwrap_or(0) > start + SUSPECTS_PER_SLICE {
                return false;
            }
            let parent = field.read;
            field.read = Some(parent.map_or(0, |read| read + 1));
            let above = parent.map(|at| field.suspects[at]);
            if above.and_then(state) == Some(State::Right) {
                continue;
            } else if field.suspects.len() > MAX_SUSPECTS {
                field.partial.push(parent);
                continue;
            }
            let mut fault = above.map_or(progress.fault, Fault::from);
            fault.whole |= self.is_thorough;
            let below = below(run, fault);
            field.partial.extend(below.is_partial.then_some(parent));
            for suspect in below.suspects {
                field.search.add(parent, kind_of(run, suspect));
                field.search.mark(field.suspects.len(), state(suspect).unwrap_or(State::Open));
                field.suspects.push(suspect);
            }
        }
        true
    }

    fn findings(&self) -> Findings {
        let (field, judged) = (&self.field, &self.progress.judged);
        let skipped = field.search.left(State::Skipped);
        let is_open = |at: &Option<usize>| at.is_none_or(|at| skipped.contains(&at));
        let is_bad = |&&(suspect, verdict): &&(Suspect, Verdict)| {
            verdict == Verdict::BadCall && field.suspects.contains(&suspect)
        };
        Findings {
            fault: self.progress.fault,
            bad_call: judged.iter().find(is_bad).map(|(suspect, _)| suspect.call),
            is_partial: field.partial.iter().any(is_open),
            has_callees: !field.suspects.is_empty(),
            skipped: skipped.iter().map(|&at| field.suspects[at]).collect(),
        }
    }
}

fn state_of(verdict: Verdict) -> State {
    if verdict == Verdict::Skipped { State::Skipped } else { State::Right }
}

/// Suspects are of one kind if one clause gave them, or else if they call one predicate.
fn kind_of(run: &Run, Suspect { call, result }: Suspect) -> u64 {
    let result = result.or_else(|| run.calls().results(call).next());
    match result.and_then(|result| clause_used(run, call, result)) {
        Some(clause) => clause.0.into(),
        None => run.calls().predicate(call).map_or(u64::MAX, |pred| u64::from(pred.0) << 32),
    }
}

/// Whether an earlier answer of the query is the same as this one.
fn is_repeated(run: &mut Run, leaf: NodeId) -> bool {
    let earlier = run.answers().iter().rev().copied().filter(|&answer| answer < leaf);
    let (earlier, answer) = (Vec::from_iter(earlier.take(MAX_HOPS)), run.answer(leaf, None));
    earlier.into_iter().any(|other| run.answer(other, None) == answer)
}

/// The user's call that made a part of a call's result. Of a part that the call was given, the
/// one that last put it in its place.
fn maker(run: &mut Run, of: Option<Call>, mut part: Value) -> Option<Call> {
    let (mut placer, mut maker) = (None, None);
    for _ in 0..MAX_HOPS {
        let source = run.source(part, 0);
        let calls = run.calls();
        let around =
            source.call.into_iter().flat_map(|it| [it].into_iter().chain(calls.stack(it.0)));
        maker = { around }.find(|&it| calls.is_own(it));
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
