//! The names, constants and constructors that a program and its tests use: what mutations draw on.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Outline, called};
use crate::analysis::source::{Site, Written};
use crate::program::{Program, Space};
use crate::term::{Atom, Functor};

/// More constants than this are data, not words of the program.
const MAX_CONSTANTS: usize = 60;

/// The library predicates that programs call most, by arity.
const COMMON: [&str; 5] = [
    "true fail nl",
    "atom number integer var nonvar atomic is_list compound float ground assertz asserta retract retractall label all_different all_distinct",
    "member memberchk length reverse msort sort last sum_list max_list min_list list_to_set flatten permutation succ atom_chars atom_codes \
     atom_length atom_number atom_string string_chars string_codes string_length string_lower string_upper number_codes char_code keysort \
     pairs_values pairs_keys atomic_list_concat append maplist dif char_type code_type upcase_atom downcase_atom max_member min_member subset clumped",
    "append select nth0 nth1 delete between numlist subtract union intersection maplist include exclude findall bagof setof atom_concat \
     string_concat atomic_list_concat plus selectchk pairs_keys_values",
    "foldl maplist partition select sort split_string nth0 nth1",
];

/// What the tests add to a program's words.
#[derive(Default)]
pub struct Tested {
    /// Those of the tests that fail.
    pub constants: IndexSet<String>,
    pub names: FxHashSet<Atom>,
    /// The predicates that were called, and do not exist.
    pub undefined: IndexSet<Functor>,
}

pub struct Vocabulary<'a> {
    pub program: &'a Program,
    /// One for each site.
    pub clauses: Vec<Outline<'a>>,
    /// The program's own predicates.
    pub predicates: IndexSet<Functor>,
    /// The library's, each with whether the program calls it.
    pub library: IndexMap<Functor, bool>,
    pub undefined: IndexSet<Functor>,
    pub constants: IndexSet<&'a str>,
    pub constructors: IndexSet<Functor>,
    /// The constants of the tests that fail.
    pub tested: IndexSet<String>,
    /// The names that some test has, or some body of another predicate.
    pub mentioned: FxHashSet<Atom>,
    /// The terms other than variables that are written as each argument of each name.
    slots: FxHashMap<(Functor, usize), Vec<Written<'a>>>,
    /// For each predicate, the predicate of each goal that calls it from outside.
    callers: FxHashMap<Functor, Vec<Functor>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(program: &'a Program, sites: &'a [Site], tested: Tested) -> Vocabulary<'a> {
        let mut words = Vocabulary {
            program,
            clauses: Vec::new(),
            predicates: IndexSet::new(),
            library: IndexMap::new(),
            undefined: tested.undefined,
            constants: IndexSet::new(),
            constructors: IndexSet::new(),
            tested: tested.constants,
            mentioned: tested.names,
            slots: FxHashMap::default(),
            callers: FxHashMap::default(),
        };
        sites.iter().for_each(|site| words.learn(Outline::new(program, site)));
        for (arity, names) in COMMON.iter().enumerate() {
            for name in names.split_whitespace() {
                words.library.entry(Functor::new(Atom::new(name), arity)).or_insert(false);
            }
        }
        let declared = program.predicates().filter(|(_, it)| it.space == Space::User && it.dynamic);
        words.predicates.extend(declared.map(|(_, predicate)| predicate.functor));
        words.library.retain(|functor, _| !words.predicates.contains(functor));
        words.constants.truncate(MAX_CONSTANTS);
        words.tested.truncate(MAX_CONSTANTS);
        words
    }

    fn learn(&mut self, clause: Outline<'a>) {
        let own = clause.functor();
        self.predicates.extend(own);
        for (goal, in_grammar) in clause.goals() {
            let names = goal.subterms().filter_map(|term| Some(term.functor()?.name));
            self.mentioned.extend(names.filter(|&name| own.is_none_or(|own| own.name != name)));
            let Some(functor) = called(goal, in_grammar).filter(|&it| own != Some(it)) else {
                continue;
            };
            self.callers.entry(functor).or_default().extend(own);
            if !goal.name().starts_with(char::is_lowercase) || goal.is_infix() {
                continue;
            } else if !self.is_defined(functor, &clause) {
                self.undefined.insert(functor);
            } else if self.program.offered(functor).is_some() {
                self.library.insert(functor, true);
            }
        }
        for argument in clause.arguments.iter().filter(|it| !it.term.is_var()) {
            let term = argument.term;
            if term.is_constant() {
                self.constants.insert(term.text());
            } else if !argument.is_evaluated && !term.is_list() && !term.is_dict_syntax() {
                self.constructors.extend(term.functor());
            }
            let known = self.slots.entry(argument.slot).or_default();
            if known.len() < MAX_CONSTANTS && known.iter().all(|it| it.text() != term.text()) {
                known.push(term);
            }
        }
        self.clauses.push(clause);
    }

    /// Whether a goal of a clause could call this.
    pub fn is_defined(&self, functor: Functor, from: &Outline) -> bool {
        self.program.lookup(self.program.clause(from.site.id).module, functor).is_some()
    }

    pub fn callers(&self, functor: Functor) -> impl Iterator<Item = Functor> {
        self.callers.get(&functor).into_iter().flatten().copied()
    }

    pub fn in_slot(&self, slot: (Functor, usize)) -> &[Written<'a>] {
        self.slots.get(&slot).map_or(&[], Vec::as_slice)
    }
}
