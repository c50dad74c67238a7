//! Which predicate a name stands for in a module.
//!
//! A compiled goal holds its module's entry for the name. An entry that is not a definition is a
//! link to one, and links are updated whenever a definition or an import changes. So a call never
//! searches through modules.

use std::collections::BTreeSet;

use super::{ClauseError, Definition, ModuleId, PredId, Predicate, Program, Space, Style};
use crate::term::{Atom, Functor, Heap, Origin, Place, Term, quote_atom};

/// A chain of imports that is longer than this is a cycle in which no module has a definition.
const MAX_IMPORT_CHAIN: usize = 64;

/// Whether SWI-Prolog declares this predicate dynamic and multifile in `user`, for programs to extend.
pub fn is_hook(functor: Functor) -> bool {
    is_expansion_hook(functor)
        || matches!(
            (functor.name.name(), functor.arity),
            ("file_search_path", 2) | ("library_directory", 1) | ("message_hook", 3)
        )
}

fn is_expansion_hook(functor: Functor) -> bool {
    matches!(functor.arity, 2 | 4)
        && matches!(functor.name.name(), "term_expansion" | "goal_expansion")
}

/// Such as `noun//1`, for `noun/3`.
pub fn nonterminal(functor: Functor) -> String {
    format!("{}//{}", quote_atom(functor.name), functor.arity.saturating_sub(2))
}

impl Program {
    /// The predicate that a call to the entry `id` runs.
    #[inline(always)]
    pub fn target(&self, id: PredId) -> PredId {
        match self.predicate(id).definition {
            Definition::Link(target) | Definition::IndirectLink(target) => target,
            _ => id,
        }
    }

    /// A module's entry for a name, if it has one.
    #[inline]
    pub fn existing_entry(&self, module: ModuleId, functor: Functor) -> Option<PredId> {
        self.module(module).entries.get(&functor).copied()
    }

    /// The predicate of this name that a module itself defines.
    pub fn own(&self, module: ModuleId, functor: Functor) -> Option<PredId> {
        self.existing_entry(module, functor).filter(|&id| self.predicate(id).is_defined())
    }

    /// The predicate of this name that a module defines or imports, but does not just inherit.
    pub fn own_or_imported(&self, mut module: ModuleId, mut functor: Functor) -> Option<PredId> {
        for _ in 0..MAX_IMPORT_CHAIN {
            if let Some(id) = self.own(module, functor) {
                return Some(id);
            }
            let home = self.module(module);
            let Some(import) = home.imports.get(&functor) else {
                // `lists:append(X, Y, Z)` works without an import.
                let implied = home.header.is_none().then_some(home.name);
                let is_imported = |name| home.libraries.contains(&name) || implied == Some(name);
                return self
                    .public_in_library(functor)
                    .filter(|&id| self.predicate(id).library.is_some_and(is_imported));
            };
            (module, functor) = (import.from, import.functor);
        }
        None
    }

    /// The predicate that a call in `module` runs.
    pub fn lookup(&self, module: ModuleId, functor: Functor) -> Option<PredId> {
        let mut ancestors = self.ancestors(module).into_iter();
        ancestors.find_map(|it| self.own_or_imported(it, functor)).or_else(|| self.offered(functor))
    }

    fn public_in_library(&self, functor: Functor) -> Option<PredId> {
        self.own(ModuleId::LIBRARY, functor).filter(|_| !functor.name.name().ends_with('_'))
    }

    /// The built-in or library predicate of this name, unless it is private or needs an import.
    pub fn offered(&self, functor: Functor) -> Option<PredId> {
        self.public_in_library(functor).filter(|&id| !self.predicate(id).needs_import)
    }

    /// The predicate that a typed query calls: `user`'s, or else the only one that any module has.
    pub fn find(&self, functor: Functor) -> Option<PredId> {
        self.lookup(self.query_module, functor).or_else(|| {
            let mut found = self.modules().filter_map(|(id, _)| self.own_or_imported(id, functor));
            let first = found.next()?;
            found.all(|other| other == first).then_some(first)
        })
    }

    /// The module whose text holds `origin`, unless that is a query's or the library's.
    pub fn module_of(&self, origin: Origin) -> Option<ModuleId> {
        let span = self.sources.span(origin)?;
        (self.sources.file(span.file).place == Place::Program).then(|| self.module_at(span))
    }

    /// The predicate that a name stands for where it was written.
    pub fn find_at(&self, functor: Functor, origin: Origin) -> Option<PredId> {
        match self.module_of(origin) {
            Some(module) => self.lookup(module, functor),
            None => self.find(functor),
        }
    }

    /// The predicate that `Module:Goal` calls, for a module that `has_module`.
    pub fn lookup_in(&self, module: Atom, functor: Functor) -> Option<PredId> {
        match self.find_module(module) {
            Some(module) => self.lookup(module, functor),
            None => self.public_in_library(functor),
        }
    }

    /// The predicates of this name that the program's modules define.
    pub fn namesakes(&self, functor: Functor) -> impl Iterator<Item = PredId> {
        self.modules().filter_map(move |(id, _)| self.own(id, functor))
    }

    /// The names of the program's predicates that a module defines or imports, oldest first.
    pub fn names_in(&self, module: ModuleId) -> Vec<Functor> {
        let home = self.module(module);
        let names = home.entries.keys().chain(home.imports.keys());
        let found = names.filter_map(|&name| Some((self.own_or_imported(module, name)?, name)));
        let own: BTreeSet<_> =
            found.filter(|&(id, _)| self.predicate(id).space == Space::User).collect();
        own.into_iter().map(|(_, name)| name).collect()
    }

    /// `name/2`, or `name//0` for grammar rules, after `module:` if several modules define that name.
    pub fn indicator(&self, pred: PredId) -> String {
        let Predicate { functor, module, space, .. } = *self.predicate(pred);
        let name = if self.is_grammar(pred) { nonterminal(functor) } else { functor.to_string() };
        match space == Space::User && self.namesakes(functor).nth(1).is_some() {
            true => format!("{}:{name}", self.module(module).name.name()),
            false => name,
        }
    }

    /// `name/2`, or `name//0` if that name stands for grammar rules.
    pub fn name_of(&self, functor: Functor) -> String {
        if self.is_nonterminal(functor) { nonterminal(functor) } else { functor.to_string() }
    }

    /// Whether a name stands for grammar rules.
    pub fn is_nonterminal(&self, functor: Functor) -> bool {
        self.find(functor).is_some_and(|pred| self.is_grammar(pred))
    }

    fn is_grammar(&self, pred: PredId) -> bool {
        let first = self.predicate(pred).clauses().next();
        first.is_some_and(|clause| self.clause(clause).style == Style::Grammar)
    }

    /// The module in which a goal that is only known at run time is looked up, when code in
    /// `module` calls it. The library's goals find its private predicates by their origin.
    #[inline]
    pub fn module_for(&self, module: ModuleId, goal: Term) -> ModuleId {
        match module == ModuleId::USER && self.sources.place(goal.origin()) == Some(Place::Library)
        {
            true => ModuleId::LIBRARY,
            false => module,
        }
    }

    /// The entry that such a goal calls, if it exists already.
    pub fn named_by(&self, heap: &Heap, module: ModuleId, goal: Term) -> Option<PredId> {
        self.existing_entry(self.module_for(module, goal), heap.functor(goal)?)
    }

    /// The entry for a name that is about to be called, with the library's clauses for it read.
    #[inline]
    pub fn name(&mut self, module: ModuleId, functor: Functor) -> PredId {
        let id = self.entry(module, functor);
        let target = self.predicate(self.target(id));
        let unread = target.definition == Definition::Clauses && target.signature.is_none();
        if target.space == Space::Library && unread {
            self.load_mentioned(target.functor.name);
        }
        id
    }

    /// A module's entry for a name, which is created if there is none.
    #[inline]
    pub fn entry(&mut self, module: ModuleId, functor: Functor) -> PredId {
        self.existing_entry(module, functor).unwrap_or_else(|| self.add_entry(module, functor))
    }

    #[cold]
    fn add_entry(&mut self, module: ModuleId, functor: Functor) -> PredId {
        let id = PredId(self.predicates.len() as u32);
        self.predicates.push(Predicate::new(functor, module));
        self.module_mut(module).entries.insert(functor, id);
        if module != ModuleId::LIBRARY {
            self.link_entry(id);
            if self.predicate(id).definition == Definition::Unknown && is_hook(functor) {
                _ = self.define(ModuleId::USER, functor);
            }
        }
        id
    }

    /// Makes a name stand for a module's own clauses, in place of what it imported or inherited.
    pub fn define(&mut self, module: ModuleId, functor: Functor) -> Result<PredId, ClauseError> {
        if self.offered(functor).is_some_and(|id| self.predicate(id).protected) {
            return Err(ClauseError::Protected(functor));
        }
        let id = self.entry(module, functor);
        if self.predicate(id).definition != Definition::Clauses {
            let is_shared = matches!(module, ModuleId::USER | ModuleId::SYSTEM) && is_hook(functor);
            let predicate = self.predicate_mut(id);
            predicate.definition = Definition::Clauses;
            predicate.dynamic |= is_shared;
            predicate.multifile |= is_shared;
            self.may_expand |= is_expansion_hook(functor);
            self.module_mut(module).imports.remove(&functor);
            if module != ModuleId::LIBRARY {
                self.relink(functor);
            }
        }
        Ok(id)
    }

    /// Takes away a definition whose clauses are all erased.
    pub fn undefine(&mut self, id: PredId) {
        let predicate = self.predicate_mut(id);
        (predicate.definition, predicate.dynamic) = (Definition::Unknown, false);
        let functor = predicate.functor;
        self.relink(functor);
    }

    /// Says that some goal asserts clauses for this name, whether it is declared dynamic or not.
    /// The goal's module is not known, so this holds for every module.
    pub fn assume_dynamic(&mut self, functor: Functor) {
        let mut preds: Vec<_> = self.namesakes(functor).collect();
        if preds.is_empty() {
            preds.extend(self.define(ModuleId::USER, functor));
        }
        preds.into_iter().for_each(|pred| self.predicate_mut(pred).dynamic = true);
    }

    /// Points an entry that is no definition at the predicate that its name now stands for.
    fn link_entry(&mut self, id: PredId) {
        let Predicate { functor, module, .. } = *self.predicate(id);
        if self.predicate(id).is_defined() {
            return;
        }
        let Some(target) = self.lookup(module, functor) else {
            return self.predicate_mut(id).definition = Definition::Unknown;
        };
        let is_indirect = self.predicate(target).space == Space::User
            && self.own_or_imported(module, functor).is_none();
        let link = if is_indirect { Definition::IndirectLink } else { Definition::Link };
        self.predicate_mut(id).definition = link(target);
    }

    /// Updates every link that a change to this name can affect.
    pub(super) fn relink(&mut self, functor: Functor) {
        for functor in std::iter::once(functor).chain(self.renamed_imports.clone()) {
            let entries = self.modules().filter_map(|(id, _)| self.existing_entry(id, functor));
            entries.collect::<Vec<_>>().into_iter().for_each(|id| self.link_entry(id));
        }
    }

    pub(super) fn relink_all(&mut self) {
        let entries = self.modules().flat_map(|(_, module)| module.entries.values().copied());
        entries.collect::<Vec<_>>().into_iter().for_each(|id| self.link_entry(id));
    }
}
