//! Properties that all the samples share, and that the predicate may therefore rely on.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::shapes::{Shape, ShapeId};
use super::value::Value;

/// A property of the inputs with these indexes.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Invariant {
    NoNegatives(usize),
    Sorted(usize),
    Distinct(usize),
    Rectangular(usize),
    /// A binary tree whose keys ascend. `layout` has the indexes of a node's left subtree, key and
    /// right subtree.
    SearchTree {
        input: usize,
        layout: [usize; 3],
    },
    SameLength(usize, usize),
    AtMost(usize, usize),
    /// The first input is a position in the second.
    Position(usize, usize),
}

impl Invariant {
    /// Those that every sample has, and that some sample is large enough to show.
    pub fn shared(shapes: &[Shape], ids: &[ShapeId], samples: &[Vec<Value>]) -> Vec<Invariant> {
        let mut all = Vec::new();
        for (one, &id) in ids.iter().enumerate() {
            let simple = [Self::NoNegatives, Self::Sorted, Self::Distinct, Self::Rectangular];
            all.extend(simple.map(|make| make(one)));
            all.extend(
                tree_layout(&shapes[id], id).map(|layout| Self::SearchTree { input: one, layout }),
            );
            for other in (0..ids.len()).filter(|&other| other != one) {
                all.push(Self::Position(one, other));
                if one < other {
                    all.extend([Self::SameLength(one, other), Self::AtMost(one, other)]);
                }
            }
        }
        all.retain(|it| {
            samples.iter().all(|row| it.holds(row)) && samples.iter().any(|row| it.shows(row))
        });
        all
    }

    fn shows(self, row: &[Value]) -> bool {
        let length = |at: usize| row[at].as_list().map_or(0, <[Value]>::len);
        match self {
            Self::NoNegatives(at) => row[at].subterms().any(|it| it.as_int().is_some()),
            Self::Sorted(at) => {
                let ascents = row[at].parts().windows(2);
                length(at) > 1
                    && ascents.filter(|it| it[0].order(&it[1]) == Some(Ordering::Less)).count() > 0
            }
            Self::Distinct(at) => length(at) > 2,
            Self::Rectangular(at) => {
                length(at) > 1 && row[at].parts().iter().all(|it| it.as_list().is_some())
            }
            Self::SearchTree { input, layout } => keys(&row[input], layout).len() > 1,
            Self::SameLength(one, other) => length(one) > 1 && length(other) > 1,
            Self::AtMost(one, other) => row[one].as_int().zip(row[other].as_int()).is_some(),
            Self::Position(int, list) => row[int].as_int().is_some() && length(list) > 1,
        }
    }

    pub fn holds(self, row: &[Value]) -> bool {
        let length = |value: &Value| value.parts().len();
        match self {
            Self::NoNegatives(at) => {
                row[at].subterms().all(|it| it.as_int().is_none_or(|it| it >= 0))
            }
            Self::Sorted(at) => {
                row[at].parts().is_sorted_by(|a, b| a.order(b).is_some_and(Ordering::is_le))
            }
            Self::Distinct(at) => FxHashSet::from_iter(row[at].parts()).len() == length(&row[at]),
            Self::Rectangular(at) => row[at].parts().is_sorted_by(|a, b| length(a) == length(b)),
            Self::SearchTree { input, layout } => {
                keys(&row[input], layout).is_sorted_by(|a, b| a.order(b) == Some(Ordering::Less))
            }
            Self::SameLength(one, other) => length(&row[one]) == length(&row[other]),
            Self::AtMost(one, other) => row[one].as_int() <= row[other].as_int(),
            Self::Position(int, list) => {
                row[int].as_int().is_some_and(|it| (1..=length(&row[list]) as i64).contains(&it))
            }
        }
    }

    /// Changes a row so that it is likely to hold.
    pub fn establish(self, row: &mut [Value]) {
        let by_order = |a: &Value, b: &Value| sort_key(a).cmp(&sort_key(b));
        match self {
            _ if self.holds(row) => {}
            Self::NoNegatives(at) => make_natural(&mut row[at]),
            Self::Sorted(at) => row[at].parts_mut().sort_by(by_order),
            Self::Distinct(at) => {
                let mut seen = FxHashSet::default();
                if let Value::List(items) = &mut row[at] {
                    items.retain(|it| seen.insert(it.clone()));
                }
            }
            Self::Rectangular(at) => truncate_to_shortest(row[at].parts_mut().iter_mut().collect()),
            Self::SearchTree { input, layout } => {
                let mut sorted: Vec<_> = keys(&row[input], layout).into_iter().cloned().collect();
                sorted.sort_by(by_order);
                for at in 1..sorted.len() {
                    if let (Value::Int(before), Value::Int(own)) = (&sorted[at - 1], &sorted[at]) {
                        sorted[at] = Value::Int(before.saturating_add(1).max(*own));
                    }
                }
                relabel(&mut row[input], layout, &mut sorted.into_iter());
            }
            Self::SameLength(one, other) => {
                let both = row.iter_mut().enumerate().filter(|(at, _)| [one, other].contains(at));
                truncate_to_shortest(both.map(|(_, list)| list).collect());
            }
            Self::AtMost(one, other) => {
                if row[other].as_int().is_some() {
                    row.swap(one, other);
                }
            }
            Self::Position(int, list) => {
                let length = row[list].parts().len().max(1) as i64;
                row[int] = Value::Int(row[int].as_int().unwrap_or(0).rem_euclid(length) + 1);
            }
        }
    }

    /// What is true of a row that breaks it. `name` names an input, as "argument 2" does.
    pub fn breach(self, name: &dyn Fn(usize) -> String) -> String {
        match self {
            Self::NoNegatives(at) => format!("{} has a negative number", name(at)),
            Self::Sorted(at) => format!("{} is not sorted", name(at)),
            Self::Distinct(at) => format!("{} repeats an element", name(at)),
            Self::Rectangular(at) => format!("the rows of {} differ in length", name(at)),
            Self::SearchTree { input, .. } => format!("{} is not a search tree", name(input)),
            Self::SameLength(one, other) => {
                format!("{} and {} differ in length", name(one), name(other))
            }
            Self::AtMost(one, other) => format!("{} is greater than {}", name(one), name(other)),
            Self::Position(int, list) => {
                format!("{} is not between 1 and the length of {}", name(int), name(list))
            }
        }
    }
}

fn sort_key(value: &Value) -> (Option<&'static str>, Option<i64>) {
    (if let Value::Atom(atom) = value { Some(atom.name()) } else { None }, value.as_int())
}

fn make_natural(value: &mut Value) {
    match value {
        Value::Int(int) => *int = int.saturating_abs(),
        _ => value.parts_mut().iter_mut().for_each(make_natural),
    }
}

fn truncate_to_shortest(lists: Vec<&mut Value>) {
    let shortest = lists.iter().map(|list| list.parts().len()).min().unwrap_or(0);
    for list in lists {
        if let Value::List(items) = list {
            items.truncate(shortest);
        }
    }
}

fn tree_layout(shape: &Shape, id: ShapeId) -> Option<[usize; 3]> {
    let [(_, fields)] = &shape.constructors[..] else { return None };
    let (subtrees, others): (Vec<_>, Vec<_>) = (0..fields.len()).partition(|&at| fields[at] == id);
    let [left, right] = subtrees[..] else { return None };
    Some([left, *others.first()?, right])
}

fn keys(tree: &Value, layout: [usize; 3]) -> Vec<&Value> {
    let [Some(left), Some(key), Some(right)] = layout.map(|at| tree.parts().get(at)) else {
        return Vec::new();
    };
    [keys(left, layout), vec![key], keys(right, layout)].concat()
}

fn relabel(tree: &mut Value, layout: [usize; 3], keys: &mut dyn Iterator<Item = Value>) {
    let (parts, [left, key, right]) = (tree.parts_mut(), layout);
    if layout.iter().all(|&at| at < parts.len()) {
        relabel(&mut parts[left], layout, keys);
        parts[key] = keys.next().unwrap_or(Value::Int(0));
        relabel(&mut parts[right], layout, keys);
    }
}
