//! Adding, finding and erasing clauses, under the logical update view.

use smallvec::SmallVec;

use super::declare::{changeable, define, is_reserved};
use crate::engine::builtins::{Solution, args};
use crate::engine::{Machine, RemarkKind, Res};
use crate::program::{
    ClauseError, ClauseId, Cursor, Definition, Filter, ModuleId, NewClause, PredId, Style,
    committed, is_control,
};
use crate::term::{Functor, Origin, Term, View, atoms};
use crate::unify::{Unified, unify};

const TRUE: Term = Term::atom(atoms::TRUE);

/// The innermost module before a term, or else `module`, and the term without it.
fn in_module(m: &mut Machine, module: ModuleId, term: Term) -> Res<(ModuleId, Term)> {
    let (module, term) = m.program.strip_module(&m.heap, module, term);
    match m.heap.unpack(term, atoms::COLON) {
        Some([name, _]) => Err(m.type_error("module", name)),
        None => Ok((module, term)),
    }
}

fn head_and_body(m: &Machine, clause: Term) -> (Term, Term) {
    m.heap.unpack(clause, atoms::NECK).map_or((clause, TRUE), Into::into)
}

/// The module, the functor and the bare term of a head. The library has its own private names.
fn read_head(m: &mut Machine, module: ModuleId, head: Term) -> Res<(ModuleId, Functor, Term)> {
    let (module, head) = in_module(m, module, head)?;
    let functor = args::callable(m, head)?;
    let is_private = functor.name.name().ends_with('_');
    Ok((if is_private { m.program.module_for(module, head) } else { module }, functor, head))
}

/// The dynamic predicate that a module has or imports by this name; `None` if the name is unused
/// there, and an error if it is static.
fn dynamic_predicate(m: &mut Machine, module: ModuleId, functor: Functor) -> Res<Option<PredId>> {
    if module == ModuleId::LIBRARY {
        return Ok(Some(m.program.name(module, functor)));
    }
    match changeable(m, module, functor) {
        Some(id) if m.program.predicate(id).dynamic => Ok(Some(id)),
        Some(id) => Err(m.static_procedure(m.program.predicate(id).module, functor)),
        None if is_reserved(m, functor) => Err(m.static_procedure(ModuleId::LIBRARY, functor)),
        None => Ok(None),
    }
}

pub fn assert(m: &mut Machine, clause: Term, first: bool) -> Res<bool> {
    add(m, clause, first).map(|_| true)
}

pub fn add(m: &mut Machine, clause: Term, first: bool) -> Res<ClauseId> {
    let (body_module, clause) = in_module(m, m.context(), clause)?;
    let ((head, body), style) = match m.heap.view(clause) {
        View::Compound(atoms::RULE_ARROW, &[head, body]) => {
            (committed(&mut m.heap, head, body, Origin::NONE), Style::SingleSided)
        }
        _ => (head_and_body(m, clause), Style::Plain),
    };
    let (module, functor, head) = read_head(m, body_module, head)?;
    if m.heap.is_var(body) && !m.heap.variables(head).iter().any(|v| v.same(m.heap.deref(body))) {
        return Err(m.instantiation_error());
    }
    let known = dynamic_predicate(m, module, functor)?.map(|id| m.program.predicate(id).module);
    let body_module = (module != ModuleId::LIBRARY).then_some(body_module);
    let new =
        NewClause { first, style, body_module, ..NewClause::in_module(known.unwrap_or(module)) };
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
            let unified = self.unify(m, id);
            if unified == Unified::Yes {
                return Some(id);
            }
            m.heap.rollback_to(mark);
            if unified == Unified::Cyclic {
                m.remark(RemarkKind::Cyclic, m.running, None);
            }
        }
    }

    fn unify(&self, m: &mut Machine, id: ClauseId) -> Unified {
        let (clause, heap) = (m.program.clause(id), &mut m.heap);
        let mut slots: SmallVec<[Term; 16]> =
            SmallVec::from_elem(Term::UNSET, clause.vars as usize);
        let head = m.program.templates.build(heap, clause.head, &mut slots);
        let of_head = unify(heap, self.head, head);
        let Some(pattern) = self.body.filter(|_| of_head != Unified::No) else { return of_head };
        let mut body = m.program.templates.build(heap, clause.body, &mut slots);
        if clause.module != m.program.predicate(clause.pred).module && !body.same(TRUE) {
            body = m.program.qualify(heap, clause.module, body);
        }
        of_head.max(unify(heap, pattern, body))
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
        (self.unify(m, id) == Unified::Yes).then_some((id, more))
    }
}

fn found(m: &mut Machine, pred: PredId, more: Option<u64>) -> Solution {
    if more.is_some() {
        m.hold(pred);
    }
    Solution { holds: true, more }
}

pub fn retract(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (module, clause) = in_module(m, m.context(), args[0])?;
    let (head, body) = head_and_body(m, clause);
    let (module, functor, head) = read_head(m, module, head)?;
    let Some(pred) = dynamic_predicate(m, module, functor)? else {
        return Ok(Solution::last(false));
    };
    let Some((id, more)) = ClauseSearch::new(m, pred, head, Some(body), state).solve(m) else {
        return Ok(Solution::last(false));
    };
    m.program.erase(id, m.is_held(pred));
    Ok(found(m, pred, more))
}

pub fn retractall(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, functor, head) = read_head(m, m.context(), args[0])?;
    let Some(pred) = dynamic_predicate(m, module, functor)? else {
        let pred = define(m, module, functor)?;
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
    let (module, head) = in_module(m, m.context(), args[0])?;
    let functor = args::callable(m, head)?;
    // A goal from a library clause may name a private predicate.
    let pred = match m.program.module_for(module, head) {
        ModuleId::LIBRARY => Some(m.program.name(ModuleId::LIBRARY, functor)),
        _ => m.program.lookup(module, functor),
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
