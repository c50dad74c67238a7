//! Which symbols of different types belong together, so that one against another is only false.

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Sort;
use super::classes::{Class, ClassId, Classes, Marks, Name, Symbol};
use super::merge::{Clash, Merge};
use super::partition::Partition;
use super::solve::Evidence;
use crate::engine::is_evaluable;
use crate::program::Program;
use crate::term::{Functor, Origin, Place, View};
use crate::types::Shape;

/// A functor that is written once counts as a typo for a similar one written at least this often.
const MIN_USES_OF_CORRECT_NAME: u32 = 3;

bitflags! {
    /// A set of sorts that a class mixes on purpose.
    #[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
    pub struct Mix: u16 {
        const ZERO = 1;
        const INT = 1 << 1;
        const FLOAT = 1 << 2;
        const ATOM = 1 << 3;
        const STRING = 1 << 4;
        const LIST = 1 << 5;
        const COMPOUND = 1 << 6;
        const DECLARED = 1 << 7;
        /// Integers and floats mix with each other too.
        const INT_AND_FLOAT = 1 << 8;
        /// So do all functors.
        const ANYTHING = 1 << 9;
        const NUMBER = Mix::ZERO.bits() | Mix::INT.bits() | Mix::FLOAT.bits();
        const CONSTRUCTOR = Mix::ATOM.bits() | Mix::COMPOUND.bits();
    }
}

impl Mix {
    pub fn of(name: Name) -> Mix {
        match (name, name.sort()) {
            (Name::Zero, _) => Mix::ZERO,
            (Name::Int, _) => Mix::ZERO | Mix::INT,
            (Name::Float, _) => Mix::FLOAT,
            (_, Sort::Number) => Mix::NUMBER,
            (_, Sort::Atom) => Mix::ATOM,
            (_, Sort::String) => Mix::STRING,
            (_, Sort::List) => Mix::LIST,
            (_, Sort::Compound) => Mix::COMPOUND,
            (_, Sort::Declared(_)) => Mix::DECLARED,
        }
    }

    /// The sorts that a class mixes on purpose. Constructors always may. A number, a list or a
    /// string among them needs more evidence than one unusual head, which may be the bug.
    pub fn in_class(class: &Class) -> Mix {
        if class.is(Marks::OPEN) {
            return Mix::all();
        }
        let sorts = |keep: fn(&&Symbol) -> bool| {
            class.symbols.iter().filter(keep).fold(Mix::empty(), |mix, it| mix | Mix::of(it.name))
        };
        let (all, sound) = (sorts(|_| true), sorts(|symbol| !symbol.likely_typo));
        let fractions =
            if class.is(Marks::INT_AND_FLOAT) { Mix::INT_AND_FLOAT } else { Mix::empty() };
        let kinds = [Mix::NUMBER, Mix::CONSTRUCTOR, Mix::STRING, Mix::LIST];
        let is_varied = kinds.iter().filter(|&&kind| sound.intersects(kind)).count() > 2;
        if class.is(Marks::MIXED | Marks::TESTED) || is_varied && !class.is(Marks::LISTED_IN_QUERY)
        {
            return sound | (all & Mix::ATOM) | fractions;
        }
        let written = |sort| -> usize {
            let own = class.symbols.iter().filter(|it| it.name.sort() == sort);
            own.map(|it| usize::from(it.written)).sum()
        };
        let is_container = class.is(Marks::CONTAINER | Marks::LISTED_IN_QUERY);
        let mut mix = fractions | (sound & Mix::CONSTRUCTOR);
        let numbers_belong = match class.compounds().collect::<Vec<_>>()[..] {
            [] => {
                sound.contains(Mix::ATOM)
                    && (written(Sort::Number) != 1 || written(Sort::Atom) < 4 || is_container)
            }
            _ if class.has_zero_as_constructor() => true,
            // A number that only a query or a store brings stays apart from a type's constructors.
            _ if is_container => false,
            // `N + 1` for a number, or 1 for `s(0)`, is a mistake.
            [only] => !is_evaluable(only) && (only.arity > 1 || !all.contains(Mix::ZERO)),
            _ => true,
        };
        if numbers_belong
            || !mix.intersects(Mix::CONSTRUCTOR) && all.difference(Mix::NUMBER).is_empty()
        {
            mix |= all & Mix::NUMBER;
        }
        if sound.intersects(Mix::CONSTRUCTOR) && class.is(Marks::NIL) && !is_container {
            mix |= all & Mix::LIST;
        }
        if written(Sort::String) > 1 && written(Sort::Atom) > 1 {
            mix |= Mix::STRING;
        }
        if sound.contains(Mix::COMPOUND) {
            mix |= all & Mix::ATOM;
        }
        mix
    }
}

/// One side of a mismatch.
#[derive(Copy, Clone)]
pub struct Met {
    sort: Mix,
    functor: Option<Functor>,
    origin: Origin,
}

impl Met {
    pub fn differs_from(&self, other: &Met) -> bool {
        let are_integers = (Mix::ZERO | Mix::INT).contains(self.sort | other.sort);
        !are_integers && (self.sort, self.functor) != (other.sort, other.functor)
    }

    pub fn of_symbol(symbol: &Symbol, origin: Origin) -> Met {
        let sort = match symbol.name {
            Name::Int | Name::Number => Mix::INT,
            name => Mix::of(name),
        };
        Met { sort, functor: symbol.name.compound(), origin }
    }

    pub fn new(program: &Program, view: View, origin: Origin) -> Met {
        let sort = match (view, program.declarations.shape(view)) {
            (_, Shape::List) => Mix::LIST,
            (_, Shape::Declared(_)) => Mix::DECLARED,
            (View::Int(0), _) => Mix::ZERO,
            (View::Float(_) | View::Rational, _) => Mix::FLOAT,
            (View::String(_), _) => Mix::STRING,
            (View::Atom(_), _) => Mix::ATOM,
            (View::Compound(..), _) => Mix::COMPOUND,
            _ => Mix::INT,
        };
        Met { sort, functor: view.functor().filter(|_| sort == Mix::COMPOUND), origin }
    }
}

pub struct Kin {
    /// For each class, the sorts that it mixes, itself or through some call.
    pub mixes: Vec<Mix>,
    /// Sets of functors that share a class somewhere.
    families: Partition<Functor>,
    /// For each family, whether atoms or 0 share a class with it.
    constants: FxHashMap<Functor, Mix>,
    /// The functors that seem misspelt, or given an argument too few or too many.
    pub typos: FxHashSet<Functor>,
}

impl Kin {
    /// Also merges the classes that clashed before their constructors were known to belong
    /// together.
    pub fn new(found: &mut Evidence) -> Kin {
        let mut kin = Kin::of_classes(found);
        if !found.clashes.is_empty() {
            let how = |classes: &Classes, Clash { given, expected, depth }| {
                let both = [&classes[given], &classes[expected]];
                // Two predicates use different constructors in the same field of a term.
                let share_a_field = depth.is_none() && both.into_iter().all(asks_for_constructors);
                if share_a_field || kin.are_related(both[0], both[1]) {
                    Merge::Kin
                } else {
                    Merge::Meet
                }
            };
            found.retry(0, how);
            kin = Kin::of_classes(found);
        }
        let classes = &mut found.classes;
        for (apart, _) in &found.clashes {
            if classes[apart.expected].is(Marks::NO_WARNING | Marks::FREE_IN_BASE_CASE) {
                classes[apart.expected].marks |= Marks::GIVEN_OTHER_SORT;
            }
        }
        kin.mixes = (0..classes.count()).map(|_| Mix::empty()).collect();
        for id in 0..classes.count() {
            if classes.find(id) == id {
                kin.mixes[id as usize] = Mix::in_class(&classes[id]);
            }
        }
        for &(copy, source) in classes.copies.iter().rev() {
            let (copy, source) = (classes.root(copy), classes.root(source));
            let mix = kin.mixes[copy as usize];
            let is_shared = |it: &Symbol| !it.likely_typo && mix.intersects(Mix::of(it.name));
            if classes[source].symbols.iter().any(is_shared) {
                kin.mixes[source as usize] |= mix;
            }
        }
        kin
    }

    fn of_classes(found: &Evidence) -> Kin {
        let roots = || found.classes.roots_from(0).map(|id| &found.classes[id]);
        let mixed = || roots().filter(|class| class.symbols.len() > 1);
        let (mut typos, mut families) = (FxHashSet::default(), Partition::default());
        for class in mixed() {
            let is_typo =
                |&odd: &Functor| class.compounds().any(|usual| is_typo(found, odd, usual));
            let once = class.compounds().filter(|functor| found.uses.get(functor) == Some(&1));
            typos.extend(once.filter(is_typo));
        }
        let sound = |class: &'_ Class| -> Vec<Functor> {
            class.compounds().filter(|functor| !typos.contains(functor)).collect()
        };
        mixed().for_each(|class| families.unite(sound(class)));
        let mut constants = FxHashMap::<Functor, Mix>::default();
        for class in mixed() {
            let mut mix = if class.has(Sort::Atom) { Mix::ATOM } else { Mix::empty() };
            mix.set(Mix::ZERO, class.has_zero_as_constructor());
            if let Some(&functor) = sound(class).first() {
                *constants.entry(families.root(functor)).or_default() |= mix;
            }
        }
        Kin { mixes: Vec::new(), families, constants, typos }
    }

    fn are_related(&self, one: &Class, other: &Class) -> bool {
        let has_kin_in = |class: &Class, functor| {
            class.compounds().any(|own| self.families.are_together(own, functor))
                || class.symbols.iter().any(|it| {
                    it.name != Name::Int && self.constants_of(functor).contains(Mix::of(it.name))
                })
        };
        one.compounds().any(|functor| has_kin_in(other, functor))
            || other.compounds().any(|functor| has_kin_in(one, functor))
    }

    fn constants_of(&self, functor: Functor) -> Mix {
        // Pairs are used for everything, so what shares a class with one says nothing about
        // another.
        let own = (Name::Constructor(functor) != Name::PAIR).then(|| self.families.root(functor));
        own.and_then(|family| self.constants.get(&family)).copied().unwrap_or_default()
    }

    pub fn akin(&self, program: &Program, found: &Evidence, left: Met, right: Met) -> bool {
        let (sides, both) = ([left, right], left.sort | right.sort);
        let needed = match (left.functor, right.functor) {
            (Some(left), Some(right)) if self.families.are_together(left, right) => return true,
            (Some(_), Some(_)) => Mix::ANYTHING,
            (Some(own), None) | (None, Some(own)) => {
                if self.constants_of(own).contains(both - Mix::COMPOUND) {
                    return true;
                }
                both
            }
            _ if Mix::NUMBER.contains(both) => Mix::INT_AND_FLOAT,
            _ => both,
        };
        let mixes = |class: ClassId| self.mixes[class as usize].contains(needed);
        // The library's own terms, and those that were read or built, are of no type that is known.
        let is_foreign = |side: &Met| {
            program.sources.place(side.origin).is_none_or(|place| place == Place::Library)
                || found.classes_at(side.origin).next().is_none()
        };
        sides.iter().any(|side| found.classes_at(side.origin).any(mixes))
            || Mix::CONSTRUCTOR.contains(both) && sides.iter().any(is_foreign)
    }
}

fn asks_for_constructors(class: &Class) -> bool {
    let is_constructor =
        |it: &Symbol| !it.likely_typo && matches!(it.name, Name::Constructor(_) | Name::Zero);
    class.is(Marks::DEMANDED) && class.symbols.iter().all(is_constructor)
}

fn is_typo(found: &Evidence, odd: Functor, usual: Functor) -> bool {
    let (name, other) = (odd.name.name(), usual.name.name());
    let is_word = |name: &str| name.chars().all(char::is_alphabetic);
    let is_near = || match name == other {
        true => odd.arity.abs_diff(usual.arity) == 1 && odd.arity > 1,
        false => {
            odd.arity == usual.arity && other.len() > 3 && strsim::osa_distance(name, other) == 1
        }
    };
    is_word(name)
        && found.uses.get(&usual).is_some_and(|&uses| uses >= MIN_USES_OF_CORRECT_NAME)
        && is_near()
}
