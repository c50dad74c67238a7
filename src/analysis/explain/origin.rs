//! Following a value back: to the variable that carries it, the goal that bound that, and its source.

use super::Account;
use super::failed_call::{FailedCall, same_value};
use crate::analysis::source::{Rule, Spot, Written};
use crate::engine::Witness;
use crate::term::{Mark, Tag, Term};
use crate::tree::NodeId;

/// A value is followed through no more callers than this.
const MAX_CALLERS: usize = 64;
const MARKED_VALUES: usize = 3;

impl<'a> FailedCall<'a> {
    /// The selected goal of a node on the branch, as it was written.
    pub fn written_at(&self, node: NodeId) -> Option<Spot<'a>> {
        let at = self.calls().goal_at(node);
        let origin = self.machine.written(at).origin();
        let Some(clause) = self.machine.program.goal(at.pc).clause else {
            return Rule::locate(self.machine, self.query, origin);
        };
        let rule = Rule::of(self.machine, clause);
        let (term, parent) = rule.walk().find(|(term, _)| term.term.origin() == origin)?;
        Some(Spot { rule, term, parent })
    }

    /// What a variable of the goal at a node stands for, with its bindings not yet followed.
    pub fn value_at(&self, node: NodeId, var: Written) -> Option<Term> {
        if var.clause.is_none() {
            return Some(var.term);
        }
        let goals = self.calls().enclosing(node).take(MAX_CALLERS);
        let mut goals = goals.map(|id| self.calls().goal_at(id));
        let at = goals.find(|at| self.machine.program.goal(at.pc).clause == var.clause)?;
        self.machine.variables_at(at).get(var.term.addr() as usize).copied()
    }

    /// The named variables of the goal at a node, each once, with what they stand for.
    pub fn variables_at(&self, node: NodeId) -> Vec<(Written<'a>, Term)> {
        let mut found: Vec<(Written, Term)> = Vec::new();
        let terms = self.written_at(node).into_iter().flat_map(|spot| spot.term.subterms());
        for var in terms.filter(|term| term.is_var() && term.span().is_some()).take(32) {
            if found.iter().all(|(known, _)| !known.same_var(var)) {
                found.extend(self.value_at(node, var).map(|value| (var, value)));
            }
        }
        found
    }

    /// The variable that brings a value into the goal at a node.
    pub fn carrier(&self, node: NodeId, value: Term) -> Option<(Written<'a>, Term)> {
        let variables = self.variables_at(node);
        let exact = variables.iter().find(|(_, held)| same_value(self.heap(), *held, value));
        exact.or_else(|| variables.iter().find(|(_, held)| self.holds(*held, value))).copied()
    }

    /// The step that gave a variable its value.
    fn binder(&self, mut var: Term) -> Option<NodeId> {
        let mut cell = None;
        while var.tag() == Tag::Ref {
            (cell, var) = (Some(var.addr()), self.heap().cell(var.addr()));
        }
        let cell = cell.filter(|_| var.tag() != Tag::Unbound)?;
        // The step that is being explained leaves its bindings in place, and they are on no branch.
        let is_provisional =
            self.heap().changes_since(Mark::default()).iter().any(|it| it.addr == cell);
        (!is_provisional).then_some(())?;
        let binds = |&id: &NodeId| self.tree.changes(id).iter().any(|change| change.addr == cell);
        self.tree.ancestors(self.node).find(binds)
    }

    /// The goal of a variable's own rule that bound it, and the step inside that goal that did.
    pub fn bound_by(&self, var: Written, held: Term) -> Option<(Written<'a>, NodeId)> {
        let step = self.binder(held)?;
        let frame = self.calls().goal_at(self.node).frame;
        let mut calls = self.calls().enclosing(self.tree.parent(step)?);
        let call = calls.find(|&id| self.calls().goal_at(id).frame <= frame)?;
        let goal = self.written_at(call)?.term;
        goal.mentions(var).then_some((goal, step))
    }

    /// The rules whose heads bound the variables of the goal.
    pub fn feeders(&self) -> Vec<Rule<'a>> {
        let steps = self.variables_at(self.node).into_iter().take(4);
        let steps = steps.filter_map(|(_, held)| self.binder(held));
        let clauses = steps.filter_map(|step| self.tree.node(step).clause());
        let own = clauses.filter(|&id| self.machine.program.clause(id).number.is_some());
        own.map(|id| Rule::of(self.machine, id)).collect()
    }

    /// Marks one of two clashing subterms, and the way that it came.
    pub fn mark_side(&self, account: &mut Account, value: Term, witness: &Witness) {
        let typed = format!("{} : {}", witness.text, witness.ty);
        let in_goal = self.span.zip(self.span_of(value)).is_some_and(|(all, it)| all.contains(it));
        match self.carrier(self.node, value) {
            Some((var, held)) if !in_goal && !self.heap().is_var(value) => {
                let verb = if same_value(self.heap(), held, value) { "is" } else { "holds" };
                account.mark(var.span(), format!("{} {verb} {typed}", var.text()));
                self.mark_way(account, var, held, value);
            }

            _ => account.mark(self.span_of(value), typed),
        }
    }

    /// Marks where the first few bound variables of the goal got their values.
    pub fn mark_values(&self, account: &mut Account) {
        let variables = self.variables_at(self.node).into_iter();
        let bound = variables.filter(|&(_, held)| !self.heap().is_var(held));
        bound.take(MARKED_VALUES).for_each(|(var, held)| self.mark_way(account, var, held, held));
    }

    /// Marks where a variable's value, or a part of it, was made and where the variable got it.
    pub fn mark_way(&self, account: &mut Account, var: Written, held: Term, value: Term) {
        let value = self.heap().deref(value);
        let source = self.span_of(value);
        let computed = self.source_of(value).is_some() && self.literal(value).is_none();
        let verb = if computed { "was computed" } else { "comes from" };
        let ends = source.is_some_and(|span| self.machine.program.sources.text(span) == "]");
        let label = format!("{} {verb} here", self.machine.shown(value));
        account.mark(source, if ends { "[] is the end of this list".into() } else { label });
        if let Some((goal, step)) = self.bound_by(var, held) {
            if !goal.span().zip(source).is_some_and(|(goal, source)| goal.contains(source)) {
                account.mark(goal.span(), format!("{} was bound here", var.text()));
            }
            let clause = self.tree.node(step).clause();
            account.relate(clause.and_then(|clause| self.head_span(clause)));
            return;
        }
        // It came in through the head. The call that passed it on may be the one at fault.
        let mut calls = self.calls().user_calls(self.node).skip(1).take(MAX_CALLERS);
        let own = self.spot.and_then(|spot| spot.rule.head).and_then(Written::functor);
        let outside = |&id: &NodeId| {
            self.written_at(id).is_some_and(|spot| spot.rule.head.and_then(Written::functor) != own)
        };
        if let Some((passed, _)) = calls.find(outside).and_then(|call| self.carrier(call, value)) {
            let of_query = passed.clause.is_none();
            account.mark(passed.span().filter(|_| !of_query), "and is passed on here");
        }
    }
}
