//! `:- table`.

use super::Loader;
use crate::program::{ModuleId, NewClause, TableMode};
use crate::report::ReportKind;
use crate::syntax::indicators::{Item, items_with_options, unqualified};
use crate::term::{Atom, Functor, Term, atoms};

/// The options after `as` that change no answer.
const HARMLESS: [&str; 4] = ["variant", "subsumptive", "shared", "private"];

impl Loader {
    pub(super) fn declare_tables(&mut self, module: ModuleId, specification: Term) {
        for Item { term, module: name, options } in items_with_options(&self.heap, specification) {
            let options = options.into_iter().flat_map(|it| self.heap.operands(it, atoms::COMMA));
            let mut names = options.filter_map(|it| Some(self.heap.functor(it)?.name.name()));
            let other = names.find(|name| !HARMLESS.contains(name));
            let module = name.map_or(module, |name| self.loaded.program.module_named(name));
            self.declare_table(module, term, other.map(|name| format!("{name} tabling")));
        }
    }

    /// `lacking` names a feature that the declaration needs and tsld does not have.
    fn declare_table(&mut self, module: ModuleId, item: Term, mut lacking: Option<String>) {
        let usage = "`table` takes Name/Arity, or a head with modes such as `path(_, _, min)`";
        let is_indicator = [atoms::SLASH, atoms::DOUBLE_SLASH].map(|it| Some(Functor::new(it, 2)));
        let moded =
            self.heap.functor(item).filter(|&it| it.arity > 0 && !is_indicator.contains(&Some(it)));
        let Some(functor) = moded.or_else(|| self.indicator(item)) else {
            return self.error(item.origin(), usage);
        };
        let mut modes = vec![TableMode::Index; functor.arity as usize];
        for (at, arg) in
            moded.map_or(Vec::new(), |_| self.heap.args(item).to_vec()).into_iter().enumerate()
        {
            match (self.table_mode(arg), self.heap.functor(arg).map(|it| it.name.name())) {
                (Some(mode), _) => modes[at] = mode,
                (_, Some(name @ ("sum" | "po"))) => {
                    lacking = Some(format!("the table mode `{name}`"))
                }
                _ => {
                    return self.error(
                        arg.origin(),
                        "a table's mode is _, min, max, first, last or lattice(Name/3)",
                    );
                }
            }
        }
        let Some(pred) = self.declared(module, functor, item.origin(), "tabled") else { return };
        let Some(lacking) = lacking else {
            return self.loaded.program.predicate_mut(pred).table = Some(modes.into());
        };
        let message = format!("{lacking} is not supported, so {functor} cannot be run");
        self.warn(ReportKind::Unsupported, item.origin(), &message);
        let (head, body) = (self.heap.generic(functor), self.unsupported(&message));
        let first = NewClause { first: true, ..NewClause::in_module(module) };
        self.add(head.at(item.origin()), body.at(item.origin()), first);
    }

    fn table_mode(&self, arg: Term) -> Option<TableMode> {
        let Some(functor) = self.heap.functor(arg) else {
            return self.heap.is_var(arg).then_some(TableMode::Index);
        };
        Some(match (functor.name.name(), self.heap.args(arg)) {
            ("index" | "+", []) => TableMode::Index,
            ("min", []) => TableMode::Min,
            ("max", []) => TableMode::Max,
            ("first" | "-", []) => TableMode::First,
            ("last", []) => TableMode::Last,
            ("lattice", &[join]) => TableMode::Lattice(self.join_name(join)?),
            _ => return None,
        })
    }

    /// The name in `join`, `join/3` or `join(_, _, _)`.
    fn join_name(&self, join: Term) -> Option<Atom> {
        let join = unqualified(&self.heap, join);
        let functor = self.indicator(join).or(self.heap.functor(join))?;
        matches!(functor.arity, 0 | 3).then_some(functor.name)
    }
}
