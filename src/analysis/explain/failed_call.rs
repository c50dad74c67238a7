//! All that is known of one call that did not succeed: its goal, and why each step from it missed.

use super::argument_changes::{Change, repairs, with_types};
use super::miss::{Miss, miss};
use crate::analysis::source::{MAX_SUBTERMS, Rule, Spot};
use crate::engine::clpfd::shown_goal;
use crate::engine::{Machine, Query, signature_of};
use crate::program::ClauseId;
use crate::term::{Atom, Functor, Heap, Origin, Place, Span, Term, atoms};
use crate::tree::{Calls, NodeId, Run, Tree};
use crate::types::Signature;
use crate::unify::Outcome;

/// No more steps of one call are put into words, and fewer still if its goal is large.
const MAX_MISSES: usize = 48;
const MAX_MISSES_OF_LARGE_GOAL: usize = 4;
const SHOWN_CHARS: usize = 60;

pub struct FailedCall<'a> {
    pub machine: &'a Machine,
    pub tree: &'a Tree,
    pub query: &'a Query,
    /// The node of the user's goal, which is further out if the steps are the library's.
    pub node: NodeId,
    pub goal: Term,
    /// The goal as it stood, in brief.
    pub shown: String,
    pub span: Option<Span>,
    pub functor: Functor,
    /// The goal as it was written.
    pub spot: Option<Spot<'a>>,
    pub signature: Option<&'a Signature>,
    /// The nearest head comes first.
    pub misses: Vec<Miss>,
    /// The changes that make the call well typed, if its steps are all wrong.
    pub repairs: Vec<Change>,
}

/// The steps from a node that are not true.
pub fn failed_steps(tree: &Tree, call: NodeId) -> Vec<NodeId> {
    let mut steps = tree.children(call);
    steps.retain(|&step| tree.node(step).outcome() != Outcome::True);
    steps
}

/// Looks at the selected goal of the node `call`, and at these steps from it.
pub fn with_failed_call<T>(
    run: &mut Run,
    call: NodeId,
    steps: &[NodeId],
    look: impl FnOnce(&FailedCall) -> T,
) -> T {
    let query = run.query.clone();
    run.inspect(call, |machine, tree| {
        let node = Calls::new(machine, tree).user_calls(call).next().unwrap_or(call);
        let at = Calls::new(machine, tree).goal_at(node);
        let goal = machine.selected(at);
        let goal = shown_goal(&mut machine.heap, goal);
        let pred = machine.called(at);
        let large = subterms(&machine.heap, goal).count() == MAX_SUBTERMS;
        let limit = if large { MAX_MISSES_OF_LARGE_GOAL } else { MAX_MISSES };
        let tried_at = Calls::new(machine, tree).goal_at(call);
        let misses =
            steps.iter().take(limit).filter_map(|&step| miss(machine, tree, tried_at, step));
        let mut misses: Vec<_> = misses.collect();
        misses.sort_by_key(|miss| std::cmp::Reverse(miss.matching));
        let entered = tree
            .children_reversed(call)
            .any(|id| tree.node(id).outcome() == Outcome::True && tree.node(id).is_live());
        let tests = machine.heap.unpack::<2>(goal, Atom::new("==")).is_some();
        let tried =
            node == call && !tests && !large && !entered && misses.iter().all(Miss::is_of_types);
        let position = misses.first().filter(|_| tried).and_then(|miss| {
            let is_culprit = |&arg: &Term| same_value(&machine.heap, arg, miss.sides[0]);
            machine.heap.args(goal).iter().position(is_culprit)
        });
        let repairs = position.map(|at| with_types(machine, |machine| repairs(machine, goal, at)));
        let machine = &*machine;
        let failed = FailedCall {
            machine,
            tree,
            query: &query,
            node,
            goal,
            shown: String::new(),
            span: Calls::new(machine, tree).user_span(node),
            functor: machine.heap.functor(goal).unwrap_or(Functor::new(atoms::CALL, 1)),
            spot: Rule::locate(machine, &query, goal.origin()),
            signature: pred.and_then(|pred| signature_of(&machine.program, pred)),
            misses,
            repairs: repairs.unwrap_or_default(),
        };
        look(&FailedCall { shown: failed.show_goal(), ..failed })
    })
}

/// A term on the heap and its subterms, level by level, each with the compound that holds it.
pub fn subterms(heap: &Heap, term: Term) -> impl Iterator<Item = (Term, Option<Term>)> {
    let mut todo = std::collections::VecDeque::from([(heap.deref(term), None)]);
    let next = move || {
        let (term, holder) = todo.pop_front()?;
        let args = heap.args(term).iter().take(MAX_SUBTERMS.saturating_sub(todo.len()));
        todo.extend(args.map(|&arg| (heap.deref(arg), Some(term))));
        Some((term, holder))
    };
    std::iter::from_fn(next).take(MAX_SUBTERMS)
}

/// Whether two terms are one value from one place. Building a goal twice gives two copies of it.
pub fn same_value(heap: &Heap, one: Term, other: Term) -> bool {
    let (one, other) = (heap.deref(one), heap.deref(other));
    if heap.is_var(one) || heap.is_var(other) {
        return one.same(other);
    }
    let placed = one.origin() == other.origin() && one.origin() != Origin::NONE;
    one == other || placed && heap.functor(one) == heap.functor(other)
}

impl<'a> FailedCall<'a> {
    pub fn heap(&self) -> &'a Heap {
        &self.machine.heap
    }

    pub fn calls(&self) -> Calls<'a> {
        Calls::new(self.machine, self.tree)
    }

    pub fn args(&self) -> &'a [Term] {
        self.heap().args(self.goal)
    }

    pub fn name(&self) -> &'static str {
        self.functor.name.name()
    }

    /// The goal with its values. Its unbound variables have the names that its own clause gives them.
    fn show_goal(&self) -> String {
        let (heap, own) = (self.heap(), self.variables_at(self.node));
        let name = |var: Term| {
            let named = own.iter().find(|(_, held)| heap.deref(*held).same(var));
            let users = self.span_of(heap.cell(var.addr())).and(self.machine.source_name(var));
            let other = users.filter(|&name| own.iter().all(|(var, _)| var.text() != name));
            Some(named.map(|(var, _)| var.text()).or(other).unwrap_or("_").to_string())
        };
        let writer = || self.machine.writer().for_people(true).names(&name).elide(SHOWN_CHARS);
        if let Some(terminals) = self.terminals().filter(|text| text.len() <= SHOWN_CHARS) {
            return terminals.into();
        }
        match (self.args(), self.machine.program.syntax.ops.infix(self.functor.name)) {
            ([own @ .., _, _], _) if self.calls_nonterminal() => {
                let name = writer().write(Term::atom(self.functor.name));
                let own: Vec<_> =
                    own.iter().map(|&arg| writer().priority(999).write(arg)).collect();
                if own.is_empty() { name } else { format!("{name}({})", own.join(", ")) }
            }
            (&[dict, function, _], _) if self.functor.name == atoms::DOT => {
                format!("{}.{}", writer().priority(0).write(dict), writer().write(function))
            }
            (&[left, right], Some(op)) => {
                let left = writer().priority(op.left()).write(left);
                format!("{left} {} {}", self.name(), writer().priority(op.right()).write(right))
            }
            (&[goal], _) if self.functor.name == atoms::NOT => {
                format!("\\+ {}", writer().priority(900).write(goal))
            }
            _ => writer().write(self.goal),
        }
    }

    pub fn holds(&self, whole: Term, part: Term) -> bool {
        subterms(self.heap(), whole).any(|(term, _)| same_value(self.heap(), term, part))
    }

    /// The position of the goal's argument that has this subterm.
    pub fn position_of(&self, part: Term) -> Option<usize> {
        let whole = self.args().iter().position(|&arg| same_value(self.heap(), arg, part));
        whole.or_else(|| self.args().iter().position(|&arg| self.holds(arg, part)))
    }

    /// The compound inside the goal that has this subterm as an argument.
    pub fn holder(&self, part: Term) -> Option<Term> {
        let mut parts = self.args().iter().flat_map(|&arg| subterms(self.heap(), arg));
        parts.find(|&(term, _)| same_value(self.heap(), term, part))?.1
    }

    /// Where the user wrote or computed a value.
    pub fn span_of(&self, value: Term) -> Option<Span> {
        let sources = &self.machine.program.sources;
        let span = sources.span(value.origin())?;
        (sources.file(span.file).place != Place::Library).then_some(span)
    }

    /// What the user wrote where a value comes from: the value, or the goal that computed it.
    pub fn source_of(&self, value: Term) -> Option<Spot<'a>> {
        Rule::locate(self.machine, self.query, value.origin())
    }

    /// The place of a value that was written out, rather than computed.
    pub fn literal(&self, value: Term) -> Option<Spot<'a>> {
        let spot = self.source_of(value)?;
        (spot.term.functor() == self.heap().functor(value) && !spot.term.is_var()).then_some(spot)
    }

    pub fn head_span(&self, clause: ClauseId) -> Option<Span> {
        let clause = self.machine.program.clause(clause);
        self.span_of(clause.head).or(clause.span)
    }
}
