//! Random inputs: larger than enumeration reaches, or a sample with one part changed.

use fastrand::Rng;

use super::shapes::{Shape, ShapeId};
use super::shrink::{part_at, positions};
use super::value::Value;

/// A recursion that no constant ends is cut off at this depth.
const MAX_DEPTH: usize = 24;

pub struct Random<'a> {
    shapes: &'a [Shape],
    pub rng: Rng,
    /// The constants of the row that is being made. Equal elements are where many mistakes show.
    used: Vec<Value>,
}

impl<'a> Random<'a> {
    pub fn new(shapes: &'a [Shape], seed: u64) -> Random<'a> {
        Random { shapes, rng: Rng::with_seed(seed), used: Vec::new() }
    }

    /// A value of each shape, with up to about `size` parts.
    pub fn row(&mut self, shapes: &[ShapeId], size: usize) -> Vec<Value> {
        self.used.clear();
        shapes.iter().map(|&id| self.value(id, size, 0)).collect()
    }

    /// A row with one part replaced, removed, doubled or swapped with another.
    pub fn mutated(&mut self, shapes: &[ShapeId], row: &[Value]) -> Vec<Value> {
        let (places, mut row) = (positions(self.shapes, shapes, row), row.to_vec());
        let all = row.iter().flat_map(Value::subterms);
        self.used = all.filter(|it| it.is_leaf()).cloned().collect();
        let Some((path, id)) = self.rng.choice(&places) else { return row };
        match part_at(&mut row, path) {
            Value::List(items) if !items.is_empty() && self.shapes[*id].element.is_some() => {
                let [one, other] = [(); 2].map(|()| self.rng.usize(..items.len()));
                match self.rng.u8(..3) {
                    0 => _ = items.remove(one),
                    1 => items.insert(other, items[one].clone()),
                    _ => items.swap(one, other),
                }
            }
            part => *part = self.value(*id, 2, 0),
        }
        row
    }

    fn value(&mut self, id: ShapeId, size: usize, depth: usize) -> Value {
        let shape = &self.shapes[id];
        let kinds = shape.constructors.len() + usize::from(shape.element.is_some());
        let stops = size == 0 || kinds == 0 || self.rng.usize(..=size) == 0;
        if stops && !shape.constants.is_empty() {
            return self.constant(shape);
        } else if depth > MAX_DEPTH || kinds == 0 {
            return Value::List(Vec::new());
        }
        let mut chosen = shape.constructors.get(self.rng.usize(..kinds));
        if size == 0 {
            let ending = shape.constructors.iter().filter(|it| !it.1.contains(&id));
            chosen = chosen.filter(|it| !it.1.contains(&id)).or(ending.min_by_key(|it| it.1.len()));
        }
        match (chosen, shape.element) {
            (Some((name, fields)), _) => {
                let recursive = fields.iter().filter(|&&it| it == id).count();
                let size = size.saturating_sub(1) / recursive.max(1);
                let args = fields.iter().map(|&it| self.value(it, size, depth + 1)).collect();
                Shape::construct(*name, args)
            }
            (None, Some(element)) => {
                let mut items: Vec<Value> = Vec::new();
                for _ in 0..self.rng.usize(size / 3..=size) {
                    let item = match items.last() {
                        Some(last) if self.rng.u8(..6) == 0 => last.clone(),
                        _ => self.value(element, size / 2, depth + 1),
                    };
                    items.push(item);
                }
                Value::List(items)
            }
            (None, None) => Value::List(Vec::new()),
        }
    }

    fn constant(&mut self, shape: &Shape) -> Value {
        let (all, rng) = (&shape.constants, &mut self.rng);
        let again = rng.choice(&self.used).filter(|it| shape.has_constant(it)).cloned();
        let kind = rng.u8(..8);
        let mut among = |most: usize| all[rng.usize(..all.len().min(most))].clone();
        let value = match (kind, again) {
            (0 | 1, Some(again)) => again,
            (2, _) if shape.has_integers => {
                // Sums and multiples of constants are the boundaries of rules such as leap years'.
                let [one, other] = [(); 2].map(|()| among(usize::MAX).as_int().unwrap_or(1));
                let factor = among(8).as_int().unwrap_or(1);
                Value::Int(
                    one.saturating_mul(factor).saturating_add(other * i64::from(factor == 1)),
                )
            }
            (..5, _) => among(usize::MAX),
            _ => among(8),
        };
        self.used.push(value.clone());
        value
    }
}
