//! The tree as one JSON object, streamed with a line for each node.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::figure::{Ending, Figure, Leaf, StepResult, View};

#[derive(Serialize)]
struct Node<'a> {
    id: usize,
    parent: Option<usize>,
    clause: Option<u32>,
    goals: &'a [String],
    #[serde(serialize_with = "as_object")]
    bindings: &'a [(String, String)],
    leaf: Option<Leaf>,
    via: Option<&'a str>,
    outcome: StepResult,
    doomed: bool,
    inner: bool,
    cut: bool,
    blamed: bool,
    folded: bool,
    note: Option<&'a str>,
}

fn as_object<S: Serializer>(pairs: &[(String, String)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

#[derive(Serialize)]
struct Call<'a> {
    id: usize,
    parent: Option<usize>,
    own: bool,
    goal: &'a str,
    results: Vec<&'a str>,
    clauses: Vec<Option<u32>>,
    ending: Ending,
    raised: Option<&'a str>,
    folded: bool,
}

#[derive(Serialize)]
struct Clause<'a> {
    number: u32,
    text: &'a str,
}

pub(super) fn write(figure: &Figure, out: &mut impl Write) -> io::Result<()> {
    let (query, complete) = (text(&figure.title)?, figure.complete);
    write!(out, r#"{{"query":{query},"complete":{complete},"#)?;
    if !figure.clauses.is_empty() {
        let clauses = figure.clauses.iter().map(|(number, text)| Clause { number: *number, text });
        write!(out, r#""clauses":{},"#, text(&Vec::from_iter(clauses))?)?;
    }
    match figure.view {
        View::Steps => {
            write!(out, r#""blamed":{},"nodes":["#, text(&figure.blamed)?)?;
            lines(steps(figure), out)
        }
        View::Calls => {
            write!(out, r#""calls":["#)?;
            lines(calls(figure), out)
        }
    }
}

/// JSON with all control characters escaped, so that it is safe on a terminal. Serde escapes only
/// those below a space.
fn text(value: &impl Serialize) -> io::Result<String> {
    let text = serde_json::to_string(value)?;
    if text.is_ascii() && !text.contains('\x7f') {
        return Ok(text);
    }
    let escape = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    Ok(text.chars().map(escape).collect())
}

fn lines(items: impl Iterator<Item = impl Serialize>, out: &mut impl Write) -> io::Result<()> {
    for (at, item) in items.enumerate() {
        write!(out, "{}\n{}", if at == 0 { "" } else { "," }, text(&item)?)?;
    }
    out.write_all(b"\n]}\n")
}

fn steps(figure: &Figure) -> impl Iterator<Item = Node<'_>> {
    figure.nodes.iter().enumerate().map(|(id, node)| Node {
        id,
        parent: figure.parent(id),
        clause: node.clause,
        goals: &node.goals,
        bindings: &node.bindings,
        leaf: node.leaf,
        via: node.via.as_deref(),
        outcome: node.outcome,
        doomed: node.doomed,
        inner: node.inner,
        cut: node.cut,
        blamed: node.blamed,
        folded: node.folded,
        note: node.note.as_deref(),
    })
}

/// The calls in time order, which differs from the figure's preorder after backtracking.
fn calls(figure: &Figure) -> impl Iterator<Item = Call<'_>> {
    let nodes = figure.nodes.iter().enumerate();
    let mut calls: Vec<_> = nodes.filter_map(|(at, it)| Some((at, it.call.as_deref()?))).collect();
    calls.sort_by_key(|(_, call)| call.made);
    let mut ids = vec![None; figure.nodes.len()];
    calls.iter().enumerate().for_each(|(id, &(at, _))| ids[at] = Some(id));
    calls.into_iter().enumerate().map(move |(id, (at, call))| Call {
        id,
        parent: figure.parent(at).and_then(|parent| ids[parent]),
        own: call.own,
        goal: figure.nodes[at].goals.first().map_or("", |goal| goal),
        results: call.results.iter().map(|result| &*result.term).collect(),
        clauses: call.results.iter().map(|result| result.clause).collect(),
        ending: call.ending,
        raised: figure.nodes[at].note.as_deref(),
        folded: figure.nodes[at].folded,
    })
}
