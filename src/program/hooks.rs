//! Which expansion hooks apply in a module.

use super::{ModuleId, PredId, Program};
use crate::term::{Atom, Functor};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Expansion {
    Term,
    Goal,
}

impl Expansion {
    pub const ALL: [Expansion; 2] = [Expansion::Term, Expansion::Goal];

    pub fn hook_name(self) -> &'static str {
        ["term_expansion", "goal_expansion"][self as usize]
    }

    /// The private predicate by which a library expands: `record_term_expansion_/2`, for one.
    fn library_hook(self, library: Atom) -> Functor {
        Functor::new(Atom::new(&format!("{}_{}_", library.name(), self.hook_name())), 2)
    }
}

#[derive(Copy, Clone, Debug)]
pub enum Hook {
    /// One with two arguments.
    Plain(PredId),
    /// One with four arguments, of which two are the positions of subterms.
    WithPositions(PredId),
    Library(PredId),
}

impl Program {
    /// The hooks that apply in a module, in the order in which they do. Of each group, only the
    /// first that succeeds counts.
    pub fn hooks(&self, kind: Expansion, module: ModuleId) -> Vec<Vec<Hook>> {
        if !self.may_expand {
            return Vec::new();
        }
        let name = Atom::new(kind.hook_name());
        let of_module = |module| {
            let hook = |arity| {
                let found = self.own_or_imported(module, Functor::new(name, arity));
                found.filter(|&pred| self.predicate(pred).clause_count() > 0)
            };
            hook(4).map(Hook::WithPositions).into_iter().chain(hook(2).map(Hook::Plain)).collect()
        };
        let of_libraries = self.library_hooks.iter().filter(|&&(its, _)| its == kind);
        let groups = self.ancestors(module).into_iter().map(of_module);
        let groups = groups.chain(of_libraries.map(|&(_, pred)| vec![Hook::Library(pred)]));
        groups.filter(|group: &Vec<Hook>| !group.is_empty()).collect()
    }

    /// Has a library's hooks, if it has any, apply in every module from now on.
    pub fn enable_hooks_of(&mut self, library: Atom) {
        for kind in Expansion::ALL {
            let hook = self.own(ModuleId::LIBRARY, kind.library_hook(library));
            if let Some(hook) = hook.filter(|&hook| !self.library_hooks.contains(&(kind, hook))) {
                self.library_hooks.push((kind, hook));
                self.may_expand = true;
            }
        }
    }
}
