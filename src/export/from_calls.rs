//! From the tree of calls to a figure.

use std::collections::VecDeque;

use super::figure::{CallResult, CallText, Ending, Figure, FigureNode, View};
use crate::engine::Stop;
use crate::tree::{Call, CallRow, CallStatus, Calls, NodeId, Run};

/// How much of the tree of calls a figure has.
pub struct Extent<'a> {
    /// The figure shows the calls as they were after this step.
    pub until: NodeId,
    /// Only the proof of this answer or result.
    pub proof: Option<NodeId>,
    /// Whether a call's callees are shown, given its level from 1.
    pub is_open: &'a dyn Fn(Call, u32) -> bool,
    /// The maximum number of calls, chosen shallowest first. It also limits the total of results
    /// beyond each call's first.
    pub max_calls: usize,
    /// The maximum number of results for one call.
    pub max_results: usize,
    /// About how many characters of a term are shown.
    pub width: usize,
}

/// A call that is to be shown.
struct ShownCall {
    call: Call,
    results: Vec<NodeId>,
    has_more_results: bool,
    callees: Vec<usize>,
    folded: bool,
}

impl Extent<'_> {
    fn calls<'a>(&self, run: &'a Run) -> Calls<'a> {
        let calls = run.calls().until(self.until);
        self.proof.map_or(calls, |node| calls.in_proof_of(node))
    }

    /// Chooses the calls to show, breadth first. The first entry stands for the query.
    fn choose(&self, calls: Calls) -> Vec<ShownCall> {
        let blank = |call| {
            let (results, callees) = Default::default();
            ShownCall { call, results, has_more_results: false, callees, folded: false }
        };
        let (mut chosen, mut spare) = (vec![blank(Call(NodeId(0)))], self.max_calls);
        let mut level = VecDeque::from([(0, None, 0)]);
        while let Some((at, of, depth)) = level.pop_front() {
            let mut callees = calls.rows(of).filter(|row| matches!(row, CallRow::Call(_)));
            let is_open = of.is_none_or(|call| (self.is_open)(call, depth));
            let room = if is_open { (self.max_calls + 1).saturating_sub(chosen.len()) } else { 0 };
            for call in callees.by_ref().take(room).map(CallRow::call) {
                let mut all = calls.results(call);
                let results: Vec<_> = all.by_ref().take(self.max_results.min(spare + 1)).collect();
                spare -= results.len().saturating_sub(1);
                let index = chosen.len();
                level.push_back((index, Some(call), depth + 1));
                chosen[at].callees.push(index);
                chosen.push(ShownCall {
                    results,
                    has_more_results: all.next().is_some(),
                    ..blank(call)
                });
            }
            chosen[at].folded = callees.next().is_some();
        }
        chosen
    }
}

/// The figure of a run's calls. Terms are written in time order, so that the heap moves through the
/// run only once.
pub fn calls_figure(run: &mut Run, extent: &Extent) -> Figure {
    let chosen = extent.choose(extent.calls(run));
    let mut nodes: Vec<_> = chosen.iter().map(|it| node_without_terms(run, extent, it)).collect();
    nodes[0] =
        FigureNode { goals: vec![format!("?- {}.", run.query.text)], ..FigureNode::default() };
    let mut moments: Vec<_> = (1..chosen.len())
        .flat_map(|at| {
            let results = chosen[at].results.iter().enumerate();
            let results = results.map(move |(nth, &step)| (step, at, Some(nth)));
            results.chain([(chosen[at].call.0, at, None)])
        })
        .collect();
    moments.sort_unstable();
    let mut variables = vec![None; chosen.len()];
    for (step, at, result) in moments {
        let (call, width) = (chosen[at].call, extent.width);
        let Some((nth, text)) = result.zip(nodes[at].call.as_mut()) else {
            nodes[at].goals = vec![run.goal_text(call, step, width)];
            variables[at] = Some(run.goal_variables(call));
            nodes[at].via = run.call_remark(call, width);
            continue;
        };
        text.results[nth].term = run.goal_text(call, step, width);
        let Some(variables) = &variables[at] else { continue };
        let bound = run.bindings_at(variables, step, width).into_iter();
        let bound = bound.map(|(name, value)| format!("{name} = {}", value.text));
        text.results[nth].values = bound.chain(run.domains_at(variables, step)).collect();
    }
    for (at, it) in chosen.iter().enumerate().skip(1) {
        if let CallStatus::Raised(step) = extent.calls(run).status(it.call) {
            nodes[at].note = run.thrown(step, extent.width);
        }
    }

    let mut figure =
        Figure { title: run.query.text.clone(), view: View::Calls, ..Figure::default() };
    let mut todo = vec![(0, None)];
    while let Some((at, parent)) = todo.pop() {
        todo.extend(chosen[at].callees.iter().rev().map(|&it| (it, Some(figure.nodes.len()))));
        let node = std::mem::take(&mut nodes[at]);
        figure.nodes.push(FigureNode { parent, folded: chosen[at].folded, ..node });
    }
    let is_over = run.end().is_some_and(|end| !matches!(end, Stop::Limit(_)));
    figure.finished =
        extent.proof.is_some() || is_over && run.tree().next_live(extent.until).is_none();
    figure.complete = figure.finished && !chosen.iter().any(|it| it.folded || it.has_more_results);
    figure
}

/// A call's node, with the texts of its terms left empty.
fn node_without_terms(run: &Run, extent: &Extent, chosen: &ShownCall) -> FigureNode {
    let (calls, call) = (extent.calls(run), chosen.call);
    let result = |&step| {
        let clause = calls.clause_of(call, step);
        let clause = clause.and_then(|clause| run.machine.program.clause(clause).number);
        CallResult { clause, ..CallResult::default() }
    };
    let ending = match calls.status(call) {
        _ if chosen.has_more_results => Ending::More,
        CallStatus::Running | CallStatus::Stopped => Ending::Running,
        CallStatus::Open => Ending::Open,
        CallStatus::Done => Ending::Done,
        CallStatus::Cut => Ending::Cut,
        CallStatus::Failed => Ending::False,
        CallStatus::Wrong => Ending::Wrong,
        CallStatus::Raised(_) => Ending::Error,
    };
    let results = chosen.results.iter().map(result).collect();
    let text = CallText { made: call.0.0, own: calls.is_own(call), results, ending };
    FigureNode { call: Some(text.into()), ..FigureNode::default() }
}
