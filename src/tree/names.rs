//! Display names for variables: the source name with the depth of the step that created the
//! variable, as in `T₂`.

use std::borrow::Cow;
use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{NodeId, Tree};
use crate::engine::Machine;
use crate::program::Style;
use crate::term::chars::{ellipsis, subscript};
use crate::term::{Addr, Origin, Term, Writer, variable_name};

/// A variable with no source name gets a letter when it is first shown, and keeps it.
#[derive(Default)]
pub(super) struct Names {
    /// Write machine-readable terms: as `writeq/1` prints them, with `T_2` for `T₂`.
    pub as_data: bool,
    /// Write the library's private goals wherever they wait, not only among the library's steps.
    pub shows_private: bool,
    letters: RefCell<FxHashMap<Addr, usize>>,
    used: RefCell<FxHashMap<(NodeId, String), usize>>,
}

impl Names {
    /// A number that tells `var` from other variables with the same name and creating step. Numbers
    /// are given in the order in which the variables are first shown.
    fn number(&self, var: Addr, maker: NodeId, name: &str) -> usize {
        *self.letters.borrow_mut().entry(var).or_insert_with(|| {
            let mut used = self.used.borrow_mut();
            let count = used.entry((maker, name.into())).or_default();
            std::mem::replace(count, *count + 1)
        })
    }
}

/// The names at one node.
#[derive(Copy, Clone)]
pub(super) struct Namer<'a> {
    pub names: &'a Names,
    pub tree: &'a Tree,
    /// The step to which variables newer than the tree are attributed, such as those of a head that
    /// is built only for display.
    pub step: NodeId,
}

impl Namer<'_> {
    /// The name of the variable in a cell, given where it was first written.
    pub fn name(&self, machine: &Machine, var: Addr, origin: Origin) -> String {
        let maker = self.tree.maker(var);
        let node = self.tree.node(maker.unwrap_or(self.step));
        let depth = match node.depth() {
            0 => String::new(),
            depth if self.names.as_data => format!("_{depth}"),
            depth => subscript(depth),
        };
        let sources = &machine.program.sources;
        let written = sources.span(origin).map(|span| short_name(sources.text(span)));
        let written = written.as_deref();
        if let Some(name) = written.filter(|&name| name != "_") {
            // A built-in such as `findall/3` may make many copies of one variable.
            let copier = maker.filter(|_| node.clause().is_none() && node.depth() > 0);
            return match copier.map_or(0, |maker| self.names.number(var, maker, name)) {
                0 => format!("{name}{depth}"),
                copy => format!("{name}{depth}{}", variable_name(copy).to_lowercase()),
            };
        }
        let number = match maker {
            Some(maker) => self.names.number(var, maker, "_"),
            None if written.is_some() => return "_".into(),
            None => (var - self.tree.heap_tops.after(self.tree.last())) as usize,
        };
        let style = node.clause().map(|clause| machine.program.clause(clause).style);
        match style {
            // These are the lists that a grammar rule passes along.
            Some(Style::Grammar) if written.is_none() => {
                format!("S{}{depth}", variable_name(number).to_lowercase())
            }
            _ => format!("_{}{depth}", variable_name(number)),
        }
    }

    /// The name of an unbound variable.
    pub fn of(&self, machine: &Machine, var: Term) -> String {
        self.name(machine, var.addr(), machine.heap.cell(var.addr()).origin())
    }

    /// A term, cut to about `width` characters.
    pub fn write(&self, machine: &Machine, term: Term, width: usize) -> String {
        self.write_at(machine, term, width, 1200)
    }

    /// Writes a term as an operand of the given priority.
    pub fn write_at(&self, machine: &Machine, term: Term, width: usize, priority: u16) -> String {
        self.with_writer(machine, width, priority, |writer| writer.write(term))
    }

    pub fn with_writer<T>(
        &self,
        machine: &Machine,
        width: usize,
        priority: u16,
        write: impl FnOnce(Writer) -> T,
    ) -> T {
        let name = |var| Some(self.of(machine, var));
        let writer = machine.writer().for_people(!self.names.as_data);
        write(writer.priority(priority).names(&name).elide(width))
    }
}

/// The result of functional notation is named by its text, such as `P.age`, which may be long.
pub(super) fn short_name(written: &str) -> Cow<'_, str> {
    const MAX_BYTES: usize = 24;
    let is_long = written.len() > MAX_BYTES || written.contains(char::is_control);
    match written.find(['(', '{']).filter(|_| is_long) {
        Some(at) if written[at..].starts_with('(') => {
            format!("{}({})", &written[..at], ellipsis()).into()
        }
        Some(at) => format!("{}{{{}}}", &written[..at], ellipsis()).into(),
        None => written.into(),
    }
}
