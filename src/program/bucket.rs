//! The clauses that a hash index stores under one key.

use std::collections::VecDeque;

/// The order numbers of clauses (see `Entry::order`), ascending. Both ends are cheap to change,
/// which suits facts that are used as a queue or a stack.
#[derive(Clone, Debug)]
pub enum Bucket {
    One(i32),
    /// Boxed, since most keys of a large index have one clause.
    #[expect(clippy::box_collection)]
    Many(Box<VecDeque<i32>>),
}

impl Bucket {
    pub fn len(&self) -> usize {
        match self {
            Bucket::One(_) => 1,
            Bucket::Many(orders) => orders.len(),
        }
    }

    /// Adds an order number, which must be below or above all the others.
    pub fn add(&mut self, order: i32) {
        match self {
            Bucket::One(only) => {
                *self = Bucket::Many(Box::new([order.min(*only), order.max(*only)].into()))
            }
            Bucket::Many(orders) if orders.front() > Some(&order) => orders.push_front(order),
            Bucket::Many(orders) => orders.push_back(order),
        }
    }

    /// Removes an order number. Returns whether the bucket is now empty.
    pub fn remove(&mut self, order: i32) -> bool {
        let Bucket::Many(orders) = self else { return true };
        if let Ok(at) = orders.binary_search(&order) {
            orders.remove(at);
        }
        orders.is_empty()
    }

    /// Calls `found` on each order number from `least` up, and returns its first result.
    pub fn find_from<T>(&self, least: i32, mut found: impl FnMut(i32) -> Option<T>) -> Option<T> {
        match self {
            Bucket::One(only) => (*only >= least).then(|| found(*only)).flatten(),
            Bucket::Many(orders) => {
                let first = orders.partition_point(|&order| order < least);
                orders.range(first..).copied().find_map(found)
            }
        }
    }
}
