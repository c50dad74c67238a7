//! The clauses that an index has under one key.

use std::collections::VecDeque;

/// The orders of clauses, ascending. Both ends are cheap to change, as queues and stacks of facts need.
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

    /// Adds an order that is below all the others, or above them.
    pub fn add(&mut self, order: i32) {
        match self {
            Bucket::One(only) => {
                *self = Bucket::Many(Box::new([order.min(*only), order.max(*only)].into()))
            }
            Bucket::Many(orders) if orders.front() > Some(&order) => orders.push_front(order),
            Bucket::Many(orders) => orders.push_back(order),
        }
    }

    /// Removes one of the orders, and says whether that was the last.
    pub fn remove(&mut self, order: i32) -> bool {
        let Bucket::Many(orders) = self else { return true };
        if let Ok(at) = orders.binary_search(&order) {
            orders.remove(at);
        }
        orders.is_empty()
    }

    /// The first of the orders from `least` up for which `found` has something.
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
