//! Adding, finding and erasing clauses, under the logical update view.

use smallvec::SmallVec;

use super::declare::{define, is_reserved, own};
use crate::engine::builtins::{Solution, args};
use crate::engine::{Machine, Res};
use crate::program::{
    ClauseError, ClauseId, Cursor, Definition, Filter, NewClause, PredId, Space, Style, committed,
    is_control,
};
use crate::term::{Functor, Origin, Term, View, atoms};
use crate::unify::{Unified, unify};

const TRUE: Term = Term::atom(atoms::TRUE);

/// A term without its `Module:`, which must be an atom.
fn in_module(m: &mut Machine, mut term: Term) -> Res<Term> {
    while let Some([module, inner]) = m.heap.unpack(term, atoms::COLON) {
        if m.heap.deref(module).as_atom().is_none() {
            return Err(m.type_error("module", module));
        }
        term = m.program.within(&m.heap, module, inner, 0);
    }
    Ok(m.heap.deref(term))
}

fn head_and_body(m: &Machine, clause: Term) -> (Term, Term) {
    m.heap.unpack(clause, atoms::NECK).map_or((clause, TRUE), Into::into)
}

/// The namespace of a dynamic predicate. The library may assert facts under its private names.
fn space_of(m: &Machine, functor: Functor, head: Term) -> Space {
    if functor.name.name().ends_with('_') { m.program.space_of(head) } else { Space::User }
}

/// The dynamic predicate of this name; `None` if the name is unused, and an error if it is static.
fn dynamic_predicate(m: &mut Machine, functor: Functor, head: Term) -> Res<Option<PredId>> {
    if space_of(m, functor, head) == Space::Library {
        return Ok(Some(m.program.name(Space::Library, functor)));
    }
    match m.program.private(functor, head.origin()).or_else(|| own(m, functor)) {
        Some(id) if m.program.predicate(id).dynamic => Ok(Some(id)),
        None if !is_reserved(m, functor) => Ok(None),
        _ => Err(m.static_procedure(functor)),
    }
}

pub fn assert(m: &mut Machine, clause: Term, first: bool) -> Res<bool> {
    add(m, clause, first).map(|_| true)
}

pub fn add(m: &mut Machine, clause: Term, first: bool) -> Res<ClauseId> {
    let clause = in_module(m, clause)?;
    let ((head, body), style) = match m.heap.view(clause) {
        View::Compound(atoms::RULE_ARROW, &[head, body]) => {
            (committed(&mut m.heap, head, body, Origin::NONE), Style::SingleSided)
        }
        _ => (head_and_body(m, clause), Style::Plain),
    };
    let head = in_module(m, head)?;
    let functor = args::callable(m, head)?;
    if m.heap.is_var(body) && !m.heap.variables(head).iter().any(|v| v.same(m.heap.deref(body))) {
        return Err(m.instantiation_error());
    }
    dynamic_predicate(m, functor, head)?;
    let new = NewClause { first, style, space: space_of(m, functor, head), ..Default::default() };
    let id = m.program.add_clause(&mut m.heap, head, body, new).map_err(|error| match error {
        ClauseError::BadGoal(_) => m.type_error("callable", body),
        error => m.clause_error(error),
    })?;
    m.program.predicate_mut(m.program.clause(id).pred).dynamic = true;
    Ok(id)
}

/// A search for the clauses that unify with a head and a body.
struct ClauseSearch {
    cursor: Cursor,
    head: Term,
    /// `None` matches any body.
    body: Option<Term>,
}

impl ClauseSearch {
    /// Starts a search, or resumes it from a `Solution::more`. That state does not hold the index,
    /// so the index is chosen again.
    fn new(
        m: &mut Machine,
        pred: PredId,
        head: Term,
        body: Option<Term>,
        state: u64,
    ) -> ClauseSearch {
        let mut cursor = m.program.cursor(pred, &m.heap, m.heap.args(head), true);
        if state != 0 {
            (cursor.generation, cursor.from) = ((state >> 32) as u32, state as i32);
        }
        ClauseSearch { cursor, head, body }
    }

    fn candidate(&self, m: &Machine) -> Option<(ClauseId, i32)> {
        let predicate = m.program.predicate(self.cursor.pred);
        predicate
            .look_ahead(self.cursor, &m.heap, m.heap.args(self.head), Filter::FirstArgument)
            .clause
    }

    /// The next clause that unifies, with its bindings made.
    fn next(&mut self, m: &mut Machine) -> Option<ClauseId> {
        let mark = m.heap.mark();
        loop {
            let (id, order) = self.candidate(m)?;
            self.cursor.from = order + 1;
            if self.unifies(m, id) {
                return Some(id);
            }
            m.heap.rollback_to(mark);
        }
    }

    fn unifies(&self, m: &mut Machine, id: ClauseId) -> bool {
        let (clause, heap) = (m.program.clause(id), &mut m.heap);
        let mut slots: SmallVec<[Term; 16]> =
            SmallVec::from_elem(Term::UNSET, clause.vars as usize);
        let mut part = |template, pattern| {
            let built = m.program.templates.build(heap, template, &mut slots);
            unify(heap, pattern, built) == Unified::Yes
        };
        part(clause.head, self.head) && self.body.is_none_or(|body| part(clause.body, body))
    }

    /// The next clause, and the state to go on from if another may follow it.
    fn solve(mut self, m: &mut Machine) -> Option<(ClauseId, Option<u64>)> {
        // The look-ahead needs the head as it was called, so undo the match first and repeat it
        // afterwards.
        let mark = m.heap.mark();
        let id = self.next(m)?;
        m.heap.rollback_to(mark);
        // A predicate with a clause is past generation 0, so the state is never 0.
        let state = |order: i32| u64::from(self.cursor.generation) << 32 | u64::from(order as u32);
        let more = self.candidate(m).map(|(_, order)| state(order));
        self.unifies(m, id).then_some((id, more))
    }
}

fn found(m: &mut Machine, pred: PredId, more: Option<u64>) -> Solution {
    if more.is_some() {
        m.hold(pred);
    }
    Solution { holds: true, more }
}

pub fn retract(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (head, body) = head_and_body(m, args::unqualified(m, args[0]));
    let head = args::unqualified(m, head);
    let functor = args::callable(m, head)?;
    let Some(pred) = dynamic_predicate(m, functor, head)? else { return Ok(Solution::last(false)) };
    let Some((id, more)) = ClauseSearch::new(m, pred, head, Some(body), state).solve(m) else {
        return Ok(Solution::last(false));
    };
    m.program.erase(id, m.is_held(pred));
    Ok(found(m, pred, more))
}

pub fn retractall(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let head = args::unqualified(m, args[0]);
    let functor = args::callable(m, head)?;
    let Some(pred) = dynamic_predicate(m, functor, head)? else {
        let pred = define(m, functor)?;
        m.program.predicate_mut(pred).dynamic = true;
        return Ok(true);
    };
    let (mut search, mark) = (ClauseSearch::new(m, pred, head, None, 0), m.heap.mark());
    let mut matched = Vec::new();
    while let Some(id) = search.next(m) {
        matched.push(id);
        m.heap.rollback_to(mark);
    }
    for id in matched {
        m.program.erase(id, m.is_held(pred));
    }
    Ok(true)
}

/// `clause/2`, and `clause/3` with its reference unbound.
pub fn clause(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let head = args::unqualified(m, args[0]);
    let functor = args::callable(m, head)?;
    // A goal from a library clause may name a private predicate.
    let pred = match m.program.space_of(head) {
        Space::Library => Some(m.program.name(Space::Library, functor)),
        Space::User => m.program.find_at(functor, head.origin()),
    };
    let is_builtin =
        |&id: &PredId| matches!(m.program.predicate(id).definition, Definition::Builtin(_));
    if is_control(functor) || pred.as_ref().is_some_and(is_builtin) {
        let indicator = m.heap.indicator(functor);
        return Err(m.error("permission_error", &["access", "private_procedure"], Some(indicator)));
    }
    let Some(pred) = pred else { return Ok(Solution::last(false)) };
    Ok(match ClauseSearch::new(m, pred, head, Some(args[1]), state).solve(m) {
        Some((id, more)) => {
            let holds =
                args.get(2).is_none_or(|&wanted| super::references::unify_reference(m, wanted, id));
            Solution { holds, ..found(m, pred, more) }
        }
        None => Solution::last(false),
    })
}
