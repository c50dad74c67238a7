//! The tree as one JSON object, streamed with a line for each node.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::figure::{Figure, Leaf, Outcome};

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
    outcome: Outcome,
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

pub(super) fn write(figure: &Figure, out: &mut impl Write) -> io::Result<()> {
    write!(
        out,
        r#"{{"query":{},"complete":{},"blamed":{},"nodes":["#,
        serde_json::to_string(&figure.title)?,
        figure.complete,
        serde_json::to_string(&figure.blamed)?,
    )?;
    for (id, node) in figure.nodes.iter().enumerate() {
        out.write_all(if id == 0 { b"\n" } else { b",\n" })?;
        let node = Node {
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
        };
        serde_json::to_writer(&mut *out, &node)?;
    }
    out.write_all(b"\n]}\n")
}
