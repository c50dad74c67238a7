//! Constraints that look a value up: in a list, or among the rows of a relation.

use super::{Kind, Status};
use crate::engine::clpfd::{Domain, Fault, Int, Result, Store};
use crate::term::Term;

pub fn element(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (index, value, elements) = (args[0], args[1], &args[2..]);
    store.clamp(index, Int::ONE, elements.len().into())?;
    let at = |place: &Int| elements[place.to_usize().unwrap_or(1) - 1];
    let (wanted, mut places, mut found) = (store.domain(value), Vec::new(), Vec::new());
    for place in store.domain(index).within(Int::ONE, elements.len().into()).values() {
        let shared = store.domain(at(&place)).intersection(&wanted);
        if !shared.is_empty() {
            places.push(place);
            found.extend_from_slice(shared.intervals());
        }
    }
    store.restrict(index, &Domain::of_values(places))?;
    match store.value(index) {
        Some(place) => store.equate(at(&place), value).map(|()| Status::Entailed),
        None => store.restrict(value, &found.into_iter().collect()).map(|()| Status::Open),
    }
}

pub fn tuple(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (mut rows, vars) = (store.heap.list_items(args[0]).0, &args[1..]);
    let domains: Vec<_> = vars.iter().map(|&var| store.domain(var)).collect();
    let (before, mut columns) = (rows.len(), vec![Vec::new(); vars.len()]);
    store.work += (before * vars.len()) as u64;
    rows.retain(|&row| {
        let cells = store.heap.list_items(row).0;
        let values: Vec<_> = cells.iter().filter_map(|&cell| Int::of(store.heap, cell)).collect();
        let fits = values.len() == vars.len()
            && domains.iter().zip(&values).all(|(domain, value)| domain.contains(value));
        if fits {
            columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
        }
        fits
    });
    if rows.is_empty() {
        return Err(Fault::Empty(None));
    }
    for (&var, column) in vars.iter().zip(columns) {
        store.restrict(var, &Domain::of_values(column))?;
    }
    if domains.iter().filter(|domain| domain.value().is_none()).count() <= 1 {
        return Ok(Status::Entailed);
    } else if 2 * rows.len() > before {
        return Ok(Status::Open);
    }
    // Replace this propagator by one with only the remaining rows, so that later runs read fewer.
    let fewer = [&[store.heap.list(&rows)], vars].concat();
    store.keep(Kind::Tuple, &fewer);
    Ok(Status::Entailed)
}
