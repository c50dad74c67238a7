//! The clauses that an index has under one key.

use std::collections::VecDeque;

/// Orders of clauses, ascending. Both ends are cheap to change, as queues and stacks of facts need.
#[derive(Clone, Debug)]
pub enum Orders {
    One(i32),
    /// Boxed, since most keys of a large index have one clause.
    #[expect(clippy::box_collection)]
    Many(Box<VecDeque<i32>>),
}

impl Orders {
    pub fn len(&self) -> usize {
        match self {
            Orders::One(_) => 1,
            Orders::Many(orders) => orders.len(),
        }
    }

    /// Adds an order that is below all the others, or above them.
    pub fn add(&mut self, order: i32) {
        match self {
            Orders::One(only) => {
                *self = Orders::Many(Box::new([order.min(*only), order.max(*only)].into()))
            }
            Orders::Many(orders) if orders.front() > Some(&order) => orders.push_front(order),
            Orders::Many(orders) => orders.push_back(order),
        }
    }

    /// Removes one of the orders, and says whether that was the last.
    pub fn remove(&mut self, order: i32) -> bool {
        let Orders::Many(orders) = self else { return true };
        if let Ok(at) = orders.binary_search(&order) {
            orders.remove(at);
        }
        orders.is_empty()
    }

    /// The first of the orders from `least` up for which `found` has something.
    pub fn find_from<T>(&self, least: i32, mut found: impl FnMut(i32) -> Option<T>) -> Option<T> {
        match self {
            Orders::One(only) => (*only >= least).then(|| found(*only)).flatten(),
            Orders::Many(orders) => {
                let first = orders.partition_point(|&order| order < least);
                orders.range(first..).copied().find_map(found)
            }
        }
    }
}
