//! Steps and answers in words. Writing a term moves the heap to its node, so what was written is kept.

use super::{MAX_CACHED_ROWS, ROW_WIDTH, Row, Viewer, WHOLE_WIDTH};
use crate::analysis::answer_note;
use crate::analysis::constraints::{DomainChange, domain_changes};
use crate::export::FigureNode;
use crate::infer::signature_text;
use crate::report::Report;
use crate::term::{Functor, Span};
use crate::tree::{Call, CallStatus, Detail, Leaf, NodeId, Tree};
use crate::unify::Outcome;

const MAX_CHANGES_SHOWN: usize = 20;
const MAX_CACHED_INSPECTIONS: usize = 256;

/// All that the Step and Program panes show of the selected row.
#[derive(Clone, Default)]
pub struct Inspection {
    /// The step that `detail` is of.
    pub step: NodeId,
    pub detail: Detail,
    /// It stands for a whole library call, which has no one substitution of types.
    pub is_of_call: bool,
    /// The goals that are left, and where the first was written.
    pub goals: Vec<String>,
    pub next_span: Option<Span>,
    pub query_bindings: Vec<(String, String)>,
    /// Why an answer has no type.
    pub note: Option<Report>,
    /// What woke its goal, or that a table answered it; then, where that answer was derived.
    pub remark: Option<String>,
    pub derivation: Option<(Call, NodeId)>,
    pub domains: Vec<DomainChange>,
    /// The clauses that it added to the database, or removed.
    pub stored: Vec<(bool, String)>,
}

impl Viewer {
    /// The folded library call that a step comes out of.
    fn call_left_by(&self, id: NodeId) -> Option<NodeId> {
        self.outline().above(id).filter(|&above| self.outline().is_folded_call(above))
    }

    /// If a folded call has failed with no result, its last step, and whether it is false or wrong.
    pub(super) fn failure_of(&self, call: NodeId) -> Option<(NodeId, Outcome)> {
        let Some(passed) = self.folds.passed.get(&call) else {
            return self
                .debugger
                .run
                .library_failure(call)
                .filter(|&(last, _)| last <= self.debugger.horizon());
        };
        match self.calls().status(Call(call)) {
            _ if passed.exit.is_some() => None,
            CallStatus::Wrong => Some((passed.last, Outcome::Wrong)),
            CallStatus::Raised(_) | CallStatus::Stopped => None,
            _ => Some((passed.last, Outcome::False)),
        }
    }

    /// A step in words. One that leaves a folded library call stands for the whole call.
    pub fn text(&mut self, id: NodeId) -> &FigureNode {
        if self.texts.len() > MAX_CACHED_ROWS {
            self.texts.clear();
        }
        let call = self.call_left_by(id);
        self.texts.entry((id, call)).or_insert_with(|| match call {
            Some(call) => {
                FigureNode::of_library_result(&mut self.debugger.run, call, id, ROW_WIDTH)
            }
            None => FigureNode::of(&mut self.debugger.run, id, ROW_WIDTH),
        })
    }

    /// The predicate of a node's selected goal. A folded goal that is private to the library goes by
    /// the name that the user called.
    pub(super) fn called(&mut self, id: NodeId) -> Option<Functor> {
        let id = self.public_call(id).map_or(id, |call| call.0);
        *self.called.entry(id).or_insert_with(|| self.debugger.run.selected_predicate(id))
    }

    fn public_call(&mut self, id: NodeId) -> Option<Call> {
        self.outline().is_folded_call(id).then(|| self.debugger.run.public_call(id))?
    }

    /// An answer's bindings and constraints, one by one.
    pub fn answer_parts(&mut self, id: NodeId) -> &[String] {
        if self.answers.len() > MAX_CACHED_INSPECTIONS {
            self.answers.clear();
        }
        self.answers.entry(id).or_insert_with(|| self.debugger.answer_parts(id))
    }

    pub fn answer(&mut self, id: NodeId) -> String {
        self.answer_parts(id).join(", ")
    }

    /// The first of the clauses that a step added to the database, or removed.
    pub fn stored_by(&mut self, step: NodeId) -> Vec<(bool, String)> {
        let changes = self.debugger.run.database_changes(step).iter().take(MAX_CHANGES_SHOWN);
        let changes: Vec<_> = changes.map(|change| (change.added, change.clause)).collect();
        changes
            .into_iter()
            .map(|(added, id)| (added, self.debugger.run.clause_text(id, ROW_WIDTH)))
            .collect()
    }

    /// Whether the selected row can be shown without a move of the heap.
    pub fn is_inspected(&self) -> bool {
        self.inspected.contains_key(&(self.selected, self.outline().parent(self.selected)))
    }

    pub fn inspection(&mut self) -> &Inspection {
        let key = (self.selected, self.outline().parent(self.selected));
        if !self.inspected.contains_key(&key) {
            if self.inspected.len() >= MAX_CACHED_INSPECTIONS {
                self.inspected.clear();
            }
            let seen = self.inspect(key.0);
            self.inspected.insert(key, seen);
        }
        &self.inspected[&key]
    }

    fn inspect(&mut self, row: Row) -> Inspection {
        let (id, call) = (row.node(), self.call_left_by(row.node()));
        let call = if let Row::Folded(call) = row { Some(call) } else { call };
        let step = call.and_then(|call| self.debugger.run.tree().first_child(call)).unwrap_or(id);
        let mut seen = Inspection { step, is_of_call: call.is_some(), ..Inspection::default() };
        let waiting = self.outline().parent(row).filter(|_| matches!(row, Row::Untried(_)));
        let public = call.or(waiting).and_then(|node| self.public_call(node));
        let first = public.and_then(|call| self.debugger.run.tree().first_child(call.0));
        seen.detail = self.debugger.run.detail(first.unwrap_or(step), WHOLE_WIDTH);
        if call.is_some() || matches!(row, Row::Untried(_)) {
            let Detail { goal, goal_span, signature, .. } = seen.detail;
            seen.detail = Detail { goal, goal_span, signature, ..Detail::default() };
        }
        let machine = &self.debugger.run.machine;
        let caller = self.debugger.run.tree().parent(step).unwrap_or(step);
        let pred = self
            .debugger
            .run
            .calls()
            .at(caller)
            .and_then(|call| self.debugger.run.calls().predicate(call));
        let inferred = || signature_text(&machine.program, pred?);
        seen.detail.signature = seen.detail.signature.take().or_else(inferred);
        match (row, call) {
            (Row::Folded(call), _) => {
                let failure = self.failure_of(call);
                seen.detail.why =
                    failure.and_then(|(last, _)| self.debugger.run.why(last, WHOLE_WIDTH));
            }
            (Row::Step(_), Some(call)) => {
                let last = self.debugger.run.detail(id, WHOLE_WIDTH);
                (seen.step, seen.detail.why, seen.detail.thrown) = (id, last.why, last.thrown);
                seen.detail.terms = self.debugger.run.bindings_since(call, id, WHOLE_WIDTH);
            }
            _ => {}
        }
        if !matches!(row, Row::Untried(_)) && step != Tree::ROOT {
            (seen.remark, seen.derivation) = (
                self.debugger.run.step_remark(step, ROW_WIDTH),
                self.debugger.run.derivation(step),
            );
            seen.domains = domain_changes(&mut self.debugger.run, step);
            seen.stored = self.stored_by(step);
        }
        let at = if let Row::Untried(_) = row { self.outline().parent(row) } else { None };
        seen.query_bindings = self.debugger.run.query_bindings(at.unwrap_or(id), WHOLE_WIDTH);
        let node = *self.debugger.run.tree().node(id);
        if row == Row::Step(id) && self.outline().can_open(id) {
            seen.goals = self.debugger.run.goals(id, WHOLE_WIDTH);
            seen.next_span = self.debugger.run.selected_span(id);
        } else if row == Row::Step(id) && node.leaf() == Some(Leaf::Success) && !node.is_inner() {
            let query = self.debugger.run.query.clone();
            seen.note = self.debugger.run.inspect(id, |machine, _| answer_note(machine, &query));
        }
        seen
    }
}
