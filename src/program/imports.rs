//! Imports: what one module takes from another, and the import lists that select it.

use smallvec::SmallVec;

use super::{ModuleId, Operator, PredId, Program, Space};
use crate::syntax::indicators::indicator;
use crate::term::{Atom, Functor, Heap, OpKind, Origin, Seen, Term, View};

/// One imported predicate.
#[derive(Copy, Clone, Debug)]
pub struct Import {
    pub from: ModuleId,
    /// Its name there, which `as` may change.
    pub functor: Functor,
    pub kind: ImportKind,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum ImportKind {
    /// It came with all of a module's exports, so a local definition may replace it.
    Weak,
    /// An import list names it, so a local definition is refused.
    Listed,
    /// A call or a typed query brought it in.
    Implicit,
}

/// Which exports of a module to import.
#[derive(Clone, Debug, Default)]
pub struct ImportList {
    /// Whether the items are all that is imported, or the exceptions.
    pub is_exhaustive: bool,
    pub predicates: Vec<ListedPredicate>,
    pub operators: Vec<OperatorPattern>,
}

/// `Name/Arity`, or `Name/Arity as Alias`.
#[derive(Copy, Clone, Debug)]
pub struct ListedPredicate {
    pub functor: Functor,
    pub alias: Functor,
    pub origin: Origin,
}

/// `op(Priority, Kind, Name)`, in which any part may be unbound.
#[derive(Copy, Clone, Debug)]
pub struct OperatorPattern(Option<u16>, Option<OpKind>, Option<Atom>);

impl OperatorPattern {
    pub fn matches(self, op: Operator) -> bool {
        self.0.is_none_or(|it| it == op.priority)
            && self.1.is_none_or(|it| it == op.kind)
            && self.2.is_none_or(|it| it == op.name)
    }

    /// The one operator that it stands for, if no part is unbound.
    pub fn operator(self) -> Option<Operator> {
        Some(Operator { priority: self.0?, kind: self.1?, name: self.2? })
    }
}

impl ImportList {
    /// Reads `all`, a list, or `except(List)`. The error is the part that is none of these.
    pub fn read(heap: &Heap, term: Term) -> Result<ImportList, Term> {
        if heap.deref(term).same(Term::named("all")) {
            return Ok(ImportList::default());
        }
        let exceptions = heap.unpack(term, Atom::new("except")).map(|[list]| list);
        let (items, tail) = heap.list_items(exceptions.unwrap_or(term));
        if !heap.deref(tail).same(Term::NIL) {
            return Err(term);
        }
        let mut list = ImportList { is_exhaustive: exceptions.is_none(), ..ImportList::default() };
        for item in items {
            let atom = |term| heap.deref(term).as_atom();
            if let Some([priority, kind, name]) = heap.unpack(item, Atom::new("op")) {
                let priority = match heap.view(priority) {
                    View::Int(priority) => u16::try_from(priority).ok(),
                    _ => None,
                };
                let kind = atom(kind).and_then(|kind| OpKind::from_name(kind.name()));
                list.operators.push(OperatorPattern(priority, kind, atom(name)));
                continue;
            }
            let renamed = heap.unpack(item, Atom::new("as"));
            let functor = indicator(heap, renamed.map_or(item, |[old, _]| old)).or(Err(item))?;
            let name = renamed.map_or(Some(functor.name), |[_, new]| atom(new)).ok_or(item)?;
            let (alias, origin) = (Functor { name, ..functor }, heap.deref(item).origin());
            list.predicates.push(ListedPredicate { functor, alias, origin });
        }
        Ok(list)
    }

    /// The predicates to import from a module with these exports. Those that the list does not
    /// name get `origin`.
    pub fn select(&self, exports: &[Functor], origin: Origin) -> Vec<ListedPredicate> {
        if self.is_exhaustive {
            return self.predicates.clone();
        }
        let select = |&functor: &Functor| match self.listed(functor) {
            Some(item) => (item.alias != functor).then_some(item),
            None => Some(ListedPredicate { functor, alias: functor, origin }),
        };
        exports.iter().filter_map(select).collect()
    }

    fn listed(&self, functor: Functor) -> Option<ListedPredicate> {
        self.predicates.iter().find(|it| it.functor == functor).copied()
    }

    /// The operators to import from a module that exports these.
    pub fn select_operators(&self, exported: &[Operator]) -> Vec<Operator> {
        let is_listed = |op| self.operators.iter().any(|pattern| pattern.matches(op));
        let selected = exported.iter().copied().filter(|&op| is_listed(op) == self.is_exhaustive);
        let spelt_out = self.operators.iter().filter_map(|pattern| pattern.operator());
        selected.chain(spelt_out.filter(|_| self.is_exhaustive)).collect()
    }
}

impl Program {
    pub fn import_of(&self, module: ModuleId, functor: Functor) -> Option<Import> {
        self.module(module).imports.get(&functor).copied()
    }

    /// Imports a predicate under the name `alias`. The error is another predicate that the module
    /// already has under that name, and which it keeps.
    pub fn import(&mut self, into: ModuleId, alias: Functor, import: Import) -> Result<(), PredId> {
        let earlier = self.import_of(into, alias).filter(|it| it.kind != ImportKind::Implicit);
        if earlier.is_some() || self.own(into, alias).is_some() {
            let wanted = self.own_or_imported(import.from, import.functor);
            match self.own_or_imported(into, alias) {
                Some(known) if Some(known) != wanted && wanted.is_some() => return Err(known),
                Some(_) => return Ok(()),
                None => {}
            }
        }
        if into != import.from || alias != import.functor {
            self.module_mut(into).imports.insert(alias, import);
        }
        if alias != import.functor && !self.renamed_imports.contains(&alias) {
            self.renamed_imports.push(alias);
        }
        self.relink(alias);
        Ok(())
    }

    pub fn export(&mut self, module: ModuleId, functor: Functor) {
        let exports = &mut self.module_mut(module).exports;
        if !exports.contains(&functor) {
            exports.push(functor);
        }
    }

    /// Imports all of a library. Most of its predicates are visible without that, but a definition
    /// in `user` hides them from a module that does not import them.
    pub fn import_library(&mut self, into: ModuleId, library: Atom) {
        if !self.module(into).libraries.contains(&library) {
            self.module_mut(into).libraries.push(library);
            self.library_exports(library).into_iter().for_each(|functor| self.relink(functor));
        }
    }

    /// Hides a library from the modules that do not import it.
    pub fn require_import(&mut self, library: Atom) {
        let own = self.predicates.iter_mut().filter(|it| it.library == Some(library));
        own.for_each(|predicate| predicate.needs_import = true);
    }

    /// The public predicates of a library.
    pub fn library_exports(&self, library: Atom) -> Vec<Functor> {
        let own = self.predicates.iter().filter(|it| it.library == Some(library));
        own.map(|it| it.functor).filter(|it| !it.name.name().ends_with('_')).collect()
    }

    /// In SWI-Prolog, the first call from compiled code to an inherited predicate imports it. From
    /// then on `assertz/1` in that module changes it; before, it creates a local predicate.
    pub fn import_on_first_call(&mut self, module: ModuleId, target: PredId) {
        let functor = self.predicate(target).functor;
        let is_inherited = self.own_or_imported(module, functor).is_none();
        if is_inherited && self.predicate(target).space == Space::User {
            self.import_implicitly(module, functor, target);
        }
    }

    fn import_implicitly(&mut self, into: ModuleId, alias: Functor, pred: PredId) {
        let (from, functor) = (self.predicate(pred).module, self.predicate(pred).functor);
        _ = self.import(into, alias, Import { from, functor, kind: ImportKind::Implicit });
    }

    /// Lets a typed query call the predicates that it names and that only one module has.
    pub fn import_for_query(&mut self, heap: &Heap, query: Term) {
        /// A closure lacks up to this many arguments.
        const MOST_ADDED: u32 = 7;
        let (mut todo, mut seen): (SmallVec<[Term; 16]>, _) = ([query][..].into(), Seen::default());
        while let Some(term) = todo.pop().filter(|_| self.has_own_modules()) {
            let Some(written) = heap.functor(term).filter(|_| !seen.again(heap.deref(term))) else {
                continue;
            };
            todo.extend_from_slice(heap.args(term));
            for arity in written.arity..=written.arity + MOST_ADDED {
                let (module, functor) = (self.query_module, Functor { arity, ..written });
                if let Some(pred) = self.find(functor)
                    && self.lookup(module, functor).is_none()
                {
                    self.import_implicitly(module, functor, pred);
                }
            }
        }
    }
}
