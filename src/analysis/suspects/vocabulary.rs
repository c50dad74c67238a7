//! The names, constants and constructors that a program and its tests use: what edits draw on.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::baseline::Baseline;
use super::source::{Part, Shape, Source};
use crate::program::{Program, Space};
use crate::term::{Atom, Functor, Origin, Tag, View, atoms, quote_atom};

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

pub struct Vocabulary<'a> {
    pub program: &'a Program,
    pub sources: Vec<&'a Source>,
    /// The program's own predicates.
    pub predicates: IndexSet<Functor>,
    /// The library's, those that the program calls first.
    pub library: IndexMap<Functor, bool>,
    pub constants: IndexSet<&'a str>,
    pub constructors: IndexSet<Functor>,
    /// The terms other than variables that are written as each argument of each name.
    pub slots: IndexMap<(Functor, usize), Vec<(&'a Source, &'a Part)>>,
    /// The constants of the tests that fail.
    pub tested: IndexSet<String>,
    /// The predicates that tests called, and that do not exist.
    pub wanted: Vec<Functor>,
    /// The names that some body or some test has.
    pub mentioned: FxHashSet<Atom>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(baseline: &'a Baseline, wanted: Vec<Functor>) -> Vocabulary<'a> {
        let program = &baseline.suite.program;
        let sources: Vec<_> = baseline.sites.iter().map(|site| &site.source).collect();
        let parts = baseline.suite.tests().flat_map(|test| test.case.parts());
        let named =
            parts.filter_map(|(templates, term)| Some(templates.view(term).functor()?.name));
        let mut words = Vocabulary {
            program,
            sources: Vec::new(),
            predicates: IndexSet::new(),
            library: IndexMap::new(),
            constants: IndexSet::new(),
            constructors: IndexSet::new(),
            slots: IndexMap::new(),
            tested: IndexSet::new(),
            wanted,
            mentioned: named.collect(),
        };
        for &source in &sources {
            words.learn(source);
        }
        for (arity, names) in COMMON.iter().enumerate() {
            for name in names.split_whitespace() {
                words.library.entry(Functor::new(Atom::new(name), arity)).or_insert(false);
            }
        }
        let declared = program.predicates().filter(|(_, it)| it.space == Space::User && it.dynamic);
        words.predicates.extend(declared.map(|(_, predicate)| predicate.functor));
        words.library.retain(|functor, _| !words.predicates.contains(functor));
        for (templates, term) in
            baseline.failing().flat_map(|check| baseline.test(check).case.parts())
        {
            let text = match (templates.view(term), program.sources.span(term.origin())) {
                (View::Int(value), _) => value.to_string(),
                (View::Atom(name), _) if term.origin() != Origin::NONE && name != atoms::NIL => {
                    quote_atom(name).to_string()
                }
                (_, Some(span)) if term.tag() == Tag::Boxed => program.sources.text(span).into(),
                _ => continue,
            };
            words.tested.insert(text);
        }
        words.constants.truncate(MAX_CONSTANTS);
        words.tested.truncate(MAX_CONSTANTS);
        Vocabulary { sources, ..words }
    }

    fn learn(&mut self, source: &'a Source) {
        self.predicates.extend(called(&source.head, source.is_grammar_rule));
        for (goal, in_grammar) in source.goals() {
            self.mentioned
                .extend(goal.walk().into_iter().filter_map(|part| Some(part.functor()?.name)));
            let is_word = goal.name().starts_with(char::is_lowercase) && !goal.is_infix();
            if let Some(functor) =
                called(goal, in_grammar).filter(|&it| is_word && self.program.offered(it).is_some())
            {
                self.library.insert(functor, true);
            }
        }
        for argument in source.arguments.iter().filter(|it| it.part.shape != Shape::Variable) {
            let part = &argument.part;
            if part.is_constant() {
                self.constants.insert(source.of(part));
            } else if !argument.is_evaluated {
                self.constructors.extend(part.functor());
            }
            let known = self.slots.entry(argument.slot).or_default();
            if known.len() < MAX_CONSTANTS
                && known.iter().all(|(of, it)| of.of(it) != source.of(part))
            {
                known.push((source, part));
            }
        }
    }

    pub fn is_defined(&self, functor: Functor) -> bool {
        self.program.find(functor).is_some()
    }

    /// How many goals call a predicate from outside it.
    pub fn callers(&self, functor: Functor) -> usize {
        let others =
            self.sources.iter().filter(|it| called(&it.head, it.is_grammar_rule) != Some(functor));
        let goals = others.flat_map(|source| source.goals());
        goals.filter(|&(goal, in_grammar)| called(goal, in_grammar) == Some(functor)).count()
    }

    /// The clauses of the predicate that a clause is of, itself included.
    pub fn siblings(&self, of: &Source) -> impl Iterator<Item = &'a Source> {
        let functor = of.head.functor();
        self.sources.iter().copied().filter(move |source| source.head.functor() == functor)
    }

    pub fn in_slot(&self, slot: (Functor, usize)) -> &[(&'a Source, &'a Part)] {
        self.slots.get(&slot).map_or(&[], Vec::as_slice)
    }
}

/// The predicate that a goal or a grammar symbol stands for.
pub fn called(goal: &Part, in_grammar: bool) -> Option<Functor> {
    let functor = goal.functor()?;
    Some(Functor { arity: functor.arity + if in_grammar { 2 } else { 0 }, ..functor })
}
