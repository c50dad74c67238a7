//! The calls of one run of a page, each with the steps at which it changes.

use rustc_hash::FxHashMap;

use super::data::{CallData, StepData, Texts};
use super::steps::Recorded;
use crate::export::{Extent, calls_figure};
use crate::tree::{Call, NodeId, Run};

const MAX_RESULTS: usize = 12;

/// The calls up to the step `last`. It also tells each step which call it belongs to.
pub(super) fn page_calls(
    run: &mut Run,
    recorded: &Recorded,
    last: NodeId,
    steps: &mut [StepData],
    texts: &mut Texts,
    width: usize,
) -> Vec<CallData> {
    let extent = Extent {
        until: last,
        proof: None,
        is_open: &|_, _| true,
        max_calls: 2 * steps.len(),
        max_results: MAX_RESULTS,
        width,
    };
    let figure = calls_figure(run, &extent);
    let (calls, mut indices) = (run.calls().until(last), FxHashMap::default());
    let step_of = |node| recorded.live_index_from(run, node);
    let mut data = Vec::new();
    // The figure's first node is the query.
    for node in figure.nodes.iter().skip(1) {
        let Some(text) = &node.call else { continue };
        let call = Call(NodeId(text.made));
        let results = text.results.iter().zip(calls.results(call)).map(|(result, exit)| {
            let values = result.values.join(", ");
            (step_of(exit), texts.add(if values.is_empty() { "true" } else { &values }))
        });
        let results = results.collect();
        indices.insert(call, data.len());
        data.push(CallData {
            made: call.0,
            parent: node.parent.and_then(|parent| parent.checked_sub(1)),
            goal: texts.add(&node.goals.concat()),
            first: step_of(NodeId(text.made + 1)),
            last: step_of(calls.last_step(call)),
            results,
            ending: text.ending,
        });
    }
    for (data, step) in steps.iter_mut().zip(&recorded.steps).skip(1) {
        data.call = calls.of_step(step.node).and_then(|call| indices.get(&call).copied());
    }
    data
}
