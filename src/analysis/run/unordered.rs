//! Compares answers whose lists may have been collected in another order.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use crate::engine::{Machine, Query};
use crate::term::{Addr, Term, View};

/// A deeper or larger answer gets no such form, and must then be matched exactly.
const MAX_DEPTH: usize = 64;
const MAX_SUBTERMS: usize = 1 << 16;

/// A term in which each list is the set of its elements.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Unordered {
    /// Numbered by first occurrence.
    Variable(usize),
    Constant(String),
    Compound(&'static str, Vec<Unordered>),
    /// The elements and the tail.
    List(BTreeSet<Unordered>, Box<Unordered>),
}

impl Unordered {
    /// The current values of the variables that an answer shows.
    pub fn of_answer(machine: &Machine, query: &Query) -> Option<Vec<Unordered>> {
        let mut reader = Reader { machine, variables: IndexSet::new(), room: MAX_SUBTERMS };
        query.shown_variables().map(|&(_, value)| reader.read(value, MAX_DEPTH)).collect()
    }
}

struct Reader<'a> {
    machine: &'a Machine,
    variables: IndexSet<Addr>,
    room: usize,
}

impl Reader<'_> {
    fn read(&mut self, term: Term, depth: usize) -> Option<Unordered> {
        let (heap, depth) = (&self.machine.heap, depth.checked_sub(1)?);
        self.room = self.room.checked_sub(1)?;
        let (items, tail) = heap.list_items(term);
        Some(match heap.view(term) {
            _ if !items.is_empty() => {
                let items = items.iter().map(|&it| self.read(it, depth)).collect::<Option<_>>()?;
                Unordered::List(items, Box::new(self.read(tail, depth)?))
            }
            View::Var(addr) => Unordered::Variable(self.variables.insert_full(addr).0),
            View::Compound(name, args) => {
                let args = args.iter().map(|&it| self.read(it, depth)).collect::<Option<_>>()?;
                Unordered::Compound(name.name(), args)
            }
            _ => Unordered::Constant(self.machine.writer().write(term)),
        })
    }
}
