//! The values of `nb_setval/2`, each in its own arena, so that replacing one frees it.

use std::collections::BTreeMap;

use crate::term::{Atom, Heap, Stored, Templates, Term, TooLarge};

#[derive(Clone, Default)]
pub struct Globals {
    values: BTreeMap<Atom, (Templates, Stored)>,
    template_bytes: usize,
}

impl Globals {
    pub fn set(&mut self, name: Atom, heap: &Heap, value: Term) -> Result<(), TooLarge> {
        let mut templates = Templates::default();
        let stored = templates.store(heap, value)?;
        self.template_bytes += templates.bytes();
        if let Some((old, _)) = self.values.insert(name, (templates, stored)) {
            self.template_bytes -= old.bytes();
        }
        Ok(())
    }

    /// A copy of the value.
    pub fn get(&self, name: Atom, heap: &mut Heap) -> Option<Term> {
        self.values.get(&name).map(|(templates, stored)| templates.load(heap, *stored))
    }

    pub fn remove(&mut self, name: Atom) {
        if let Some((old, _)) = self.values.remove(&name) {
            self.template_bytes -= old.bytes();
        }
    }

    pub fn names(&self) -> impl Iterator<Item = Atom> {
        self.values.keys().copied()
    }

    pub fn bytes(&self) -> usize {
        self.template_bytes + self.values.len() * size_of::<(Atom, Templates, Stored)>()
    }
}
