//! The state that a goal may read and change, judged by the names in it and in the clauses that it
//! can reach. Arities and modules are ignored, which errs on the side of too much.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::infer::asserted_head;
use crate::program::host::LOADERS;
use crate::program::{Program, Space};
use crate::term::{Atom, Templates, Term};

const ASSERTS: &[&str] = &["assert", "asserta", "assertz"];
/// These replace the state that their first argument names.
const REPLACES: &[&str] = &["nb_setval", "nb_linkval", "set_flag", "set_prolog_flag", "setenv"];
/// These add to it.
const EXTENDS: &[&str] = &["flag", "recorda", "recordz"];
const WRITES_FILES: &[&str] = &["tell", "make_directory", "rename_file", "shell", "process_create"];
const READS_FILES: &[&str] = &[
    "open",
    "see",
    "exists_file",
    "exists_directory",
    "read_file_to_string",
    "read_file_to_codes",
    "read_file_to_terms",
    "phrase_from_file",
];

#[derive(Clone, Default)]
pub struct Footprint {
    pub mentions: FxHashSet<Atom>,
    /// The dynamic predicates and global variables that it changes, and if it writes files, the
    /// built-ins that read them.
    pub changes: FxHashSet<Atom>,
    /// Those of them that it clears or replaces.
    pub resets: FxHashSet<Atom>,
    /// It changes state whose name it computes.
    pub changes_unnamed: bool,
}

/// The footprint of each predicate's own clauses.
pub struct Footprints(FxHashMap<Atom, Footprint>);

impl Footprint {
    fn add(&mut self, templates: &Templates, term: Term) {
        for part in templates.subterms(term) {
            let Some(functor) = templates.view(part).functor() else { continue };
            let (name, args) = (functor.name.name(), templates.args(part));
            self.mentions.insert(functor.name);
            let key = args
                .first()
                .copied()
                .filter(|_| REPLACES.contains(&name) || EXTENDS.contains(&name));
            let target = asserted_head(templates, part).map(|(head, _)| head).or(key);
            match target.map(|target| templates.view(target).functor()) {
                Some(Some(target)) => {
                    self.changes.insert(target.name);
                    let adds = ASSERTS.contains(&name) || EXTENDS.contains(&name);
                    self.resets.extend((!adds).then_some(target.name));
                }
                Some(None) => self.changes_unnamed = true,
                None => self.changes_unnamed |= ASSERTS.contains(&name) || LOADERS.contains(&name),
            }
            let is_mode = |mode: &Term| mode.as_atom().is_none_or(|it| it.name() != "read");
            if WRITES_FILES.contains(&name) || name == "open" && args.get(1).is_some_and(is_mode) {
                self.changes.extend(READS_FILES.iter().map(|name| Atom::new(name)));
            }
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.mentions.contains(&Atom::new(name))
    }
}

impl Footprints {
    pub fn new(program: &Program) -> Footprints {
        let own = || program.predicates().filter(|(_, it)| it.space == Space::User);
        let defined = own().filter(|(_, it)| it.clause_count() > 0 || it.dynamic);
        let names: FxHashSet<_> = defined.map(|(_, it)| it.functor.name).collect();
        let mut all = FxHashMap::<Atom, Footprint>::default();
        for (_, predicate) in own() {
            let footprint = all.entry(predicate.functor.name).or_default();
            for clause in predicate.clauses().map(|id| program.clause(id)) {
                footprint.add(&program.templates, clause.body);
                // A head may hold goals that are called later. The rest of it is data.
                let parts = program.templates.subterms(clause.head);
                let symbols = parts.filter_map(|part| program.templates.view(part).functor());
                footprint
                    .mentions
                    .extend(symbols.map(|it| it.name).filter(|it| names.contains(it)));
            }
        }
        Footprints(all)
    }

    /// The footprint of some goals, with that of all that they can call.
    pub fn of(&self, templates: &Templates, goals: &[Term]) -> Footprint {
        let mut whole = Footprint::default();
        goals.iter().for_each(|&goal| whole.add(templates, goal));
        let mut todo: Vec<_> = whole.mentions.iter().copied().collect();
        while let Some(name) = todo.pop() {
            let Some(part) = self.0.get(&name) else { continue };
            todo.extend(part.mentions.iter().filter(|&&name| whole.mentions.insert(name)));
            whole.changes.extend(&part.changes);
            whole.resets.extend(&part.resets);
            whole.changes_unnamed |= part.changes_unnamed;
        }
        whole
    }
}
