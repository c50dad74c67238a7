//! Smaller variants of a row of inputs.

use super::shapes::{Shape, ShapeId};
use super::value::Value;

/// A longer list only loses whole stretches, and its elements are left as they are.
const LONG: usize = 32;
const STRETCHES: usize = 8;

/// The indexes that lead to a part of a row.
pub type Path = Vec<usize>;

/// The parts of a row with their shapes, the outermost first.
pub fn positions(shapes: &[Shape], ids: &[ShapeId], row: &[Value]) -> Vec<(Path, ShapeId)> {
    let mut found: Vec<_> =
        row.iter().enumerate().map(|(at, it)| (vec![at], ids[at], it)).collect();
    let mut next = 0;
    while let Some((path, id, value)) =
        found.get(next).cloned().filter(|_| found.len() < LONG * LONG)
    {
        for (at, part) in value.parts().iter().enumerate().filter(|_| value.parts().len() <= LONG) {
            let path = [&path[..], &[at]].concat();
            found.extend(shapes[id].of_part(value, at).map(|id| (path, id, part)));
        }
        next += 1;
    }
    found.into_iter().map(|(path, id, _)| (path, id)).collect()
}

pub fn part_at<'a>(row: &'a mut [Value], path: &[usize]) -> &'a mut Value {
    path[1..].iter().fold(&mut row[path[0]], |value, &at| &mut value.parts_mut()[at])
}

fn part<'a>(row: &'a [Value], path: &[usize]) -> &'a Value {
    path[1..].iter().fold(&row[path[0]], |value, &at| &value.parts()[at])
}

/// The first smaller row that `is_wanted` accepts. The largest reductions are tried first.
pub fn first_smaller(
    shapes: &[Shape],
    ids: &[ShapeId],
    row: &[Value],
    is_wanted: &mut dyn FnMut(&[Value]) -> bool,
) -> Option<Vec<Value>> {
    let places = positions(shapes, ids, row);
    for (path, id) in &places {
        let old = part(row, path);
        for new in smaller(&shapes[*id], *id, old) {
            // A constant is first replaced everywhere at once, since its repetition may be what matters.
            let equal = places.iter().filter(|(other, id)| {
                old.is_leaf() && part(row, other) == old && shapes[*id].has_constant(&new)
            });
            let equal: Vec<_> = equal.map(|(path, _)| path).collect();
            for paths in
                [equal, vec![path]].into_iter().enumerate().filter(|(at, it)| it.len() + at > 1)
            {
                let mut changed = row.to_vec();
                paths.1.iter().for_each(|path| *part_at(&mut changed, path) = new.clone());
                if is_wanted(&changed) {
                    return Some(changed);
                }
            }
        }
    }
    None
}

fn smaller<'a>(
    shape: &'a Shape,
    id: ShapeId,
    value: &'a Value,
) -> Box<dyn Iterator<Item = Value> + 'a> {
    let parts = value.parts().iter().enumerate();
    let own =
        parts.filter(move |&(at, _)| shape.of_part(value, at) == Some(id)).map(|it| it.1.clone());
    let plainer = shape.constants.iter().take_while(move |it| *it != value).take(4).cloned();
    match value {
        &Value::Int(int) if shape.has_integers => {
            let listed = shape.constants.iter().filter_map(Value::as_int);
            let mut all: Vec<_> =
                listed.chain([int / 2, int - int.signum(), int.saturating_abs()]).collect();
            let size = |it: &i64| (it.unsigned_abs(), *it < 0);
            all.retain(|it| size(it) < size(&int));
            all.sort_by_key(size);
            all.dedup();
            Box::new(all.into_iter().map(Value::Int))
        }
        Value::List(items) if items.is_empty() => Box::new(std::iter::empty()),
        Value::List(items) if shape.element.is_some() => {
            let shortest = if items.len() > LONG { items.len() / STRETCHES } else { 1 };
            let lengths = std::iter::successors(Some(items.len()), |it| Some(it / 2));
            let without = move |length: usize| {
                (0..items.len()).step_by(length).map(move |start| {
                    Value::List(
                        [&items[..start], &items[items.len().min(start + length)..]].concat(),
                    )
                })
            };
            Box::new(
                lengths
                    .take_while(move |&it| it >= shortest)
                    .flat_map(without)
                    .chain(own.take(LONG)),
            )
        }
        _ => Box::new(plainer.chain(own)),
    }
}
