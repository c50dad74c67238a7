//! All the values of some shapes, in order of size.
//!
//! A constructor or a list cell has size 1. A constant's size grows with the logarithm of its rank, so
//! small inputs repeat the same few constants.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::shapes::{Shape, ShapeId};
use super::value::Value;

/// No more values of one size are made.
const MOST_OF_A_SIZE: usize = 1500;
const MAX_SIZE: usize = 24;

type Rows = Rc<Vec<Vec<Value>>>;

pub struct Enumerator<'a> {
    shapes: &'a [Shape],
    values: FxHashMap<(ShapeId, usize), Rc<Vec<Value>>>,
    lists: FxHashMap<(ShapeId, usize), Rows>,
    tuples: FxHashMap<(&'a [ShapeId], usize), Rows>,
}

/// Every row of values of the `wanted` shapes, the smallest first.
pub fn enumerate<'a>(
    shapes: &'a [Shape],
    wanted: &'a [ShapeId],
) -> impl Iterator<Item = Vec<Value>> {
    let (values, lists, tuples) = Default::default();
    let mut enumerator = Enumerator { shapes, values, lists, tuples };
    (0..=MAX_SIZE).flat_map(move |size| {
        let rows = enumerator.tuples(wanted, size);
        (0..rows.len()).map(move |at| rows[at].clone())
    })
}

fn size_of_rank(rank: usize) -> usize {
    if rank < 2 { rank } else { (rank - 1).ilog2() as usize + 2 }
}

impl<'a> Enumerator<'a> {
    fn values(&mut self, id: ShapeId, size: usize) -> Rc<Vec<Value>> {
        if let Some(known) = self.values.get(&(id, size)) {
            return known.clone();
        }
        let shape = &self.shapes[id];
        let constants = shape.constants.iter().enumerate();
        let mut all: Vec<_> = constants
            .filter(|&(rank, _)| size_of_rank(rank) == size)
            .map(|it| it.1.clone())
            .collect();
        if let Some(element) = shape.element {
            all.extend(self.lists(element, size).iter().cloned().map(Value::List));
        }
        for (name, fields) in shape.constructors.iter().filter(|_| size > 0) {
            let rows = self.tuples(fields, size - 1);
            let share = MOST_OF_A_SIZE / shape.constructors.len();
            all.extend(rows.iter().take(share).map(|args| Shape::construct(*name, args.clone())));
        }
        self.values.entry((id, size)).or_insert(Rc::new(all)).clone()
    }

    fn lists(&mut self, element: ShapeId, size: usize) -> Rows {
        if let Some(known) = self.lists.get(&(element, size)) {
            return known.clone();
        }
        let rows = match size.checked_sub(1) {
            None => vec![Vec::new()],
            Some(size) => self.prefixed(element, size, &|it, size| it.lists(element, size)),
        };
        self.lists.entry((element, size)).or_insert(Rc::new(rows)).clone()
    }

    fn tuples(&mut self, fields: &'a [ShapeId], size: usize) -> Rows {
        if let Some(known) = self.tuples.get(&(fields, size)) {
            return known.clone();
        }
        let rows = match fields.split_first() {
            None => Vec::from_iter((size == 0).then(Vec::new)),
            Some((&first, rest)) => self.prefixed(first, size, &|it, size| it.tuples(rest, size)),
        };
        self.tuples.entry((fields, size)).or_insert(Rc::new(rows)).clone()
    }

    /// Each value of `first` before each row of `rest`, with `size` shared between them. If there are
    /// too many, they are thinned evenly.
    fn prefixed(
        &mut self,
        first: ShapeId,
        size: usize,
        rest: &dyn Fn(&mut Self, usize) -> Rows,
    ) -> Vec<Vec<Value>> {
        let mut splits = Vec::new();
        for own in 0..=size {
            let heads = self.values(first, own);
            if !heads.is_empty() {
                splits.push((heads, rest(self, size - own)));
            }
        }
        let total: usize = splits.iter().map(|(heads, tails)| heads.len() * tails.len()).sum();
        let mut rows = Vec::new();
        for (heads, tails) in splits {
            for at in (0..heads.len() * tails.len()).step_by(total.div_ceil(MOST_OF_A_SIZE) | 1) {
                let (head, tail) = (&heads[at / tails.len()], &tails[at % tails.len()]);
                rows.push(std::iter::once(head).chain(tail).cloned().collect());
            }
        }
        rows
    }
}
