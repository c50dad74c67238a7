//! A model of SWI-Prolog's clause indexing, for the features that can tell whether a call has left
//! a choice point.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Clause, ClauseId, PredId, Program};
use crate::term::{Heap, Tag, Term, View, atoms};

/// With at most this many clauses, a bound first argument is preferred to any other index.
const FEW_CLAUSES: usize = 10;
const INDEXED_ARGUMENTS: usize = 4;
/// An index is built only if it is expected to speed a call up by more than this.
const MIN_SPEEDUP: f64 = 1.5;
/// SWI-Prolog also weighs how evenly an index spreads the clauses, so it may prefer one that has
/// only this share of the best speedup. All of those count, so that no choice point is invented.
const CLOSE_SPEEDUP: f64 = 0.8;
const MAX_DEPTH: usize = 7;

/// A hash of the outermost symbol of an argument; `None` for a variable.
type Key = Option<u64>;

impl Program {
    /// The first clause from the order number `from` on that SWI-Prolog would keep a choice point
    /// for, in a call with these arguments.
    pub fn swipl_candidate(
        &self,
        pred: PredId,
        from: i32,
        heap: &Heap,
        arguments: &[Term],
    ) -> Option<ClauseId> {
        let (program, predicate) = (self, self.predicate(pred));
        let heads = |id| (id, head_arguments(program, program.clause(id)));
        let mut rows: Vec<_> = predicate.clauses().map(heads).collect();
        let mut arguments = arguments.to_vec();
        for _ in 0..MAX_DEPTH {
            let keys: Vec<Key> = arguments.iter().map(|&arg| key(heap.view(arg))).collect();
            let column =
                |at: usize| rows.iter().map(move |(_, row)| key(program.templates.view(row[at])));
            let chosen = chosen_arguments(&keys, &column);
            let Some(&at) = chosen.first() else { break };
            let mut fits = vec![true; rows.len()];
            for &at in &chosen {
                fits.iter_mut()
                    .zip(column(at))
                    .for_each(|(fits, it)| *fits &= it.is_none() || it == keys[at]);
            }
            let has_variable = column(at).any(|it| it.is_none());
            let mut fits = fits.into_iter();
            rows.retain(|_| fits.next() == Some(true));
            if has_variable || heap.args(arguments[at]).is_empty() {
                break;
            }
            arguments = heap.args(arguments[at]).to_vec();
            rows.iter_mut().for_each(|(_, row)| *row = program.templates.args(row[at]).to_vec());
            // Inside a compound, indexing stops if the first argument is a variable in every clause.
            if rows.iter().all(|(_, row)| row[0].tag() == Tag::Ref) {
                break;
            }
        }
        rows.into_iter().map(|(id, _)| id).find(|&id| program.clause(id).order >= from)
    }
}

/// The arguments that may pick the clauses for a call with these keys, the likeliest first.
fn chosen_arguments<C: Iterator<Item = Key>>(
    keys: &[Key],
    column: &impl Fn(usize) -> C,
) -> Vec<usize> {
    let Some(first) = keys.first() else { return Vec::new() };
    let count = column(0).count();
    let matching: Vec<_> = column(0).filter(|it| it.is_none() || it == first).take(2).collect();
    let repeats = matching.len() == 2 && matching.iter().all(|it| it == first);
    if first.is_some() && count <= FEW_CLAUSES && !repeats {
        return vec![0];
    }
    let speedup = |at: usize| {
        let mut symbols: Vec<_> = column(at).flatten().collect();
        let variables = (count - symbols.len()) as f64;
        symbols.sort();
        symbols.dedup();
        let (count, unique) = (count as f64, symbols.len() as f64);
        count * unique / (count - variables + variables * unique).max(1.0)
    };
    let bound = (0..keys.len().min(INDEXED_ARGUMENTS)).filter(|&at| keys[at].is_some());
    let gains = bound.clone().map(|at| (at, speedup(at)));
    let mut useful: Vec<_> = gains.filter(|&(_, gain)| gain > MIN_SPEEDUP).collect();
    useful.sort_by(|a, b| b.1.total_cmp(&a.1));
    let Some(&(_, best)) = useful.first() else {
        // An argument that has one symbol in all clauses may still be indexed inside.
        let is_uniform = |&at: &usize| at == 0 || column(at).all(|it| it == keys[at]);
        return bound.filter(is_uniform).take(1).collect();
    };
    useful.into_iter().filter(|&(_, gain)| gain >= CLOSE_SPEEDUP * best).map(|it| it.0).collect()
}

fn key(view: View) -> Key {
    Some(match view {
        View::Var(_) => return None,
        View::Atom(name) => FxBuildHasher.hash_one((0, name)),
        View::Int(value) => FxBuildHasher.hash_one((1, value)),
        View::Compound(name, args) => FxBuildHasher.hash_one((2, name, args.len())),
        view => FxBuildHasher.hash_one(format!("{view:?}")),
    })
}

/// A head's arguments, with those that the body starts by unifying replaced by their values.
fn head_arguments(program: &Program, clause: &Clause) -> Vec<Term> {
    let templates = &program.templates;
    let mut arguments = templates.args(clause.head).to_vec();
    let mut rest = Some(clause.body).filter(|_| !program.predicate(clause.pred).dynamic);
    while let Some(body) = rest.take() {
        let goal = match templates.view(body) {
            View::Compound(atoms::COMMA, &[goal, others]) => {
                rest = Some(others);
                goal
            }
            _ => body,
        };
        match templates.view(goal) {
            View::Compound(name, &[left, right])
                if name.name() == "=" && left.tag() == Tag::Ref =>
            {
                arguments.iter_mut().filter(|arg| arg.same(left)).for_each(|arg| *arg = right);
            }
            _ => break,
        }
    }
    arguments
}
