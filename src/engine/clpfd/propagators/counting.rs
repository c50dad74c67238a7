//! Constraints on how often each value is taken.

use super::Status;
use super::matching::{Matching, components};
use crate::engine::clpfd::{Domain, Fault, Int, Result, Store};
use crate::term::Term;

/// The approximate memory for one edge, in the edge list and in the graph together.
const EDGE_BYTES: usize = 64;

/// Removes the known values from the domains of the unassigned variables, and returns those
/// variables.
fn without_known_values(store: &mut Store, vars: &[Term]) -> Result<Vec<Term>> {
    let (mut known, mut open) = (Vec::new(), Vec::new());
    for &var in vars {
        match store.value(var) {
            Some(value) => known.push(value),
            None => open.push(var),
        }
    }
    let count = Int::from(known.len());
    let taken = Domain::of_values(known);
    if taken.size() != count {
        return Err(Fault::Empty(None));
    }
    let free = taken.complement();
    open.iter().try_for_each(|&var| store.restrict(var, &free))?;
    Ok(open)
}

pub fn different(store: &mut Store, vars: &[Term]) -> Result<Status> {
    Ok(Status::entailed_if(without_known_values(store, vars)?.len() <= 1))
}

/// Removes each value that its variable has in no assignment that respects the counts.
fn keep_matched(
    store: &mut Store,
    vars: &[Term],
    values: &[Int],
    counts: &[(usize, usize)],
) -> Result<Matching> {
    let (mut candidates, mut edges) = (Vec::<Vec<_>>::new(), 0);
    for &var in vars {
        let domain = store.domain(var);
        let own: Vec<_> = domain.values().filter_map(|it| values.binary_search(&it).ok()).collect();
        edges += own.len();
        store.reserve(edges * EDGE_BYTES)?;
        candidates.push(own);
    }
    store.work += 4 * edges as u64;
    let matching = Matching::new(&candidates, counts).ok_or(Fault::Empty(None))?;
    for (at, (&var, candidates)) in vars.iter().zip(&candidates).enumerate() {
        if candidates.iter().any(|&value| !matching.allows(at, value)) {
            let kept = candidates.iter().filter(|&&value| matching.allows(at, value));
            store.restrict(var, &Domain::of_values(kept.map(|&value| values[value].clone())))?;
        }
    }
    Ok(matching)
}

pub fn distinct(store: &mut Store, vars: &[Term]) -> Result<Status> {
    let open = without_known_values(store, vars)?;
    if open.len() <= 1 {
        return Ok(Status::Entailed);
    }
    // A variable with at least as many values as there are variables always has one left, so it
    // needs no matching.
    let count = Int::from(open.len());
    let (narrow, wide): (Vec<_>, Vec<_>) =
        open.iter().partition(|&&var| store.domain(var).size() < count);
    let intervals = narrow.iter().flat_map(|&var| store.domain(var).intervals().to_vec());
    let values: Vec<_> = intervals.collect::<Domain>().values().collect();
    let matching = keep_matched(store, &narrow, &values, &vec![(0, 1); values.len()])?;
    let free =
        Domain::of_values(matching.used_up().map(|value| values[value].clone())).complement();
    wide.iter().try_for_each(|&var| store.restrict(var, &free))?;
    Ok(Status::Open)
}

/// Each variable is the number of the next node, from 1, and all nodes are on one cycle.
pub fn circuit(store: &mut Store, vars: &[Term]) -> Result<Status> {
    distinct(store, vars)?;
    let mut edges = Vec::new();
    for (from, &var) in vars.iter().enumerate() {
        let targets = store.domain(var).within(Int::ONE, vars.len().into());
        edges.extend(targets.values().filter_map(|to| Some((from, to.to_usize()? - 1))));
        store.reserve(edges.len() * EDGE_BYTES)?;
    }
    store.work += edges.len() as u64;
    match components(vars.len(), edges).iter().all(|&component| component == 0) {
        true => Ok(Status::Open),
        false => Err(Fault::Empty(None)),
    }
}

/// Propagates `global_cardinality/2`. The keys must be sorted.
pub fn cardinality(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (vars, pairs) = args[1..].split_at(args[0].small_value() as usize);
    let keys: Vec<_> = pairs.iter().step_by(2).map(|&key| store.bounds(key).0).collect();
    let keys_only = Domain::of_values(keys.iter().cloned());
    vars.iter().try_for_each(|&var| store.restrict(var, &keys_only))?;
    let domains: Vec<_> = vars.iter().map(|&var| store.domain(var)).collect();
    let mut counts = Vec::new();
    for (pair, key) in pairs.chunks_exact(2).zip(&keys) {
        let sure = domains.iter().filter(|domain| domain.value() == Some(key)).count();
        let possible = domains.iter().filter(|domain| domain.contains(key)).count();
        store.clamp(pair[1], sure.into(), possible.into())?;
        let (least, most) = store.bounds(pair[1]);
        counts.push((least.to_usize().unwrap_or(0), most.to_usize().unwrap_or(0)));
    }
    store.work += (vars.len() * keys.len()) as u64;
    // The counts add up to the number of variables.
    let (all_least, all_most) =
        counts.iter().fold((0, 0), |sums, it| (sums.0 + it.0, sums.1 + it.1));
    for (pair, &(least, most)) in pairs.chunks_exact(2).zip(&counts) {
        let left_by = |others: usize| &Int::from(vars.len()) - &others.into();
        store.clamp(pair[1], left_by(all_most - most), left_by(all_least - least))?;
    }
    keep_matched(store, vars, &keys, &counts)?;
    Ok(Status::entailed_if(domains.iter().all(|domain| domain.value().is_some())))
}
