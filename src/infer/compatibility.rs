//! Works out which sorts and functors a program mixes on purpose.

use rustc_hash::{FxHashMap, FxHashSet};

use super::merge::Merge;
use crate::engine::is_evaluable;

use crate::program::inferred::{
    Clash, Class, Classes, Compatibility, Evidence, Marks, Mix, Name, Partition, Sort, Symbol,
};
use crate::term::Functor;

/// A functor that is written once counts as a typo for a similar one written at least this often.
const MIN_USES_OF_CORRECT_NAME: u32 = 3;

impl Class {
    /// Whether its only number is 0, and it also has a functor that is not arithmetic, as in Peano
    /// numbers.
    pub fn has_zero_as_constructor(&self) -> bool {
        let mut numbers = self.symbols.iter().filter(|it| it.name.sort() == Sort::Number);
        self.symbol(Name::Zero).is_some()
            && numbers.all(|it| it.name == Name::Zero)
            && self.compounds().any(|functor| !is_evaluable(functor))
    }
}

impl Mix {
    /// The sorts that a class mixes on purpose. Constructors always may. A number, a list or a
    /// string among them needs more evidence than one unusual head, which may be the bug.
    pub fn in_class(class: &Class) -> Mix {
        if class.has_any(Marks::OPEN) {
            return Mix::all();
        }
        let sorts = |keep: fn(&&Symbol) -> bool| {
            class.symbols.iter().filter(keep).fold(Mix::empty(), |mix, it| mix | Mix::of(it.name))
        };
        let (all, without_typos) = (sorts(|_| true), sorts(|symbol| !symbol.likely_typo));
        let int_and_float =
            if class.has_any(Marks::INT_AND_FLOAT) { Mix::INT_AND_FLOAT } else { Mix::empty() };
        let kinds = [Mix::NUMBER, Mix::CONSTRUCTOR, Mix::STRING, Mix::LIST];
        let is_varied = kinds.iter().filter(|&&kind| without_typos.intersects(kind)).count() > 2;
        if class.has_any(Marks::MIXED | Marks::TESTED)
            || is_varied && !class.has_any(Marks::LISTED_IN_QUERY)
        {
            return without_typos | (all & Mix::ATOM) | int_and_float;
        }
        let written = |sort| -> usize {
            let own = class.symbols.iter().filter(|it| it.name.sort() == sort);
            own.map(|it| usize::from(it.written)).sum()
        };
        let is_container = class.has_any(Marks::CONTAINER | Marks::LISTED_IN_QUERY);
        let mut mix = int_and_float | (without_typos & Mix::CONSTRUCTOR);
        let numbers_belong = match class.compounds().collect::<Vec<_>>()[..] {
            [] => {
                without_typos.contains(Mix::ATOM)
                    && (written(Sort::Number) != 1 || written(Sort::Atom) < 4 || is_container)
            }
            _ if class.has_zero_as_constructor() => true,
            // A number that comes only from a query or a container does not mix with constructors.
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
        if without_typos.intersects(Mix::CONSTRUCTOR) && class.has_any(Marks::NIL) && !is_container
        {
            mix |= all & Mix::LIST;
        }
        if written(Sort::String) > 1 && written(Sort::Atom) > 1 {
            mix |= Mix::STRING;
        }
        if without_typos.contains(Mix::COMPOUND) {
            mix |= all & Mix::ATOM;
        }
        mix
    }
}

impl Compatibility {
    /// Also merges the classes that clashed before their constructors were known to belong
    /// together.
    pub fn new(found: &mut Evidence) -> Compatibility {
        let mut compatibility = Compatibility::of_classes(found);
        if !found.clashes.is_empty() {
            let how = |classes: &Classes, Clash { given, expected, depth }| {
                let both = [&classes[given], &classes[expected]];
                // Two predicates use different constructors in the same field of a term.
                let share_a_field = depth.is_none() && both.into_iter().all(asks_for_constructors);
                if share_a_field || compatibility.are_related(both[0], both[1]) {
                    Merge::SameType
                } else {
                    Merge::Meet
                }
            };
            found.retry(0, how);
            compatibility = Compatibility::of_classes(found);
        }
        let classes = &mut found.classes;
        for (apart, _) in &found.clashes {
            if classes[apart.expected].has_any(Marks::NO_WARNING | Marks::FREE_IN_BASE_CASE) {
                classes[apart.expected].marks |= Marks::GIVEN_OTHER_SORT;
            }
        }
        compatibility.mixes = (0..classes.count()).map(|_| Mix::empty()).collect();
        for id in 0..classes.count() {
            if classes.find(id) == id {
                compatibility.mixes[id as usize] = Mix::in_class(&classes[id]);
            }
        }
        for &(copy, source) in classes.copies.iter().rev() {
            let (copy, source) = (classes.root(copy), classes.root(source));
            let mix = compatibility.mixes[copy as usize];
            let is_shared = |it: &Symbol| !it.likely_typo && mix.intersects(Mix::of(it.name));
            if classes[source].symbols.iter().any(is_shared) {
                compatibility.mixes[source as usize] |= mix;
            }
        }
        compatibility
    }

    fn of_classes(found: &Evidence) -> Compatibility {
        let roots = || found.classes.roots_from(0).map(|id| &found.classes[id]);
        let mixed = || roots().filter(|class| class.symbols.len() > 1);
        let (mut typos, mut families) = (FxHashSet::default(), Partition::default());
        for class in mixed() {
            let is_typo =
                |&odd: &Functor| class.compounds().any(|usual| is_typo(found, odd, usual));
            let once = class.compounds().filter(|functor| found.uses.get(functor) == Some(&1));
            typos.extend(once.filter(is_typo));
        }
        let without_typos = |class: &'_ Class| -> Vec<Functor> {
            class.compounds().filter(|functor| !typos.contains(functor)).collect()
        };
        mixed().for_each(|class| families.unite(without_typos(class)));
        let mut constants = FxHashMap::<Functor, Mix>::default();
        for class in mixed() {
            let mut mix = if class.has(Sort::Atom) { Mix::ATOM } else { Mix::empty() };
            mix.set(Mix::ZERO, class.has_zero_as_constructor());
            if let Some(&functor) = without_typos(class).first() {
                *constants.entry(families.root(functor)).or_default() |= mix;
            }
        }
        let (mixes, written_mixes) = Default::default();
        Compatibility { mixes, families, constants, typos, written_mixes }
    }

    fn are_related(&self, one: &Class, other: &Class) -> bool {
        let is_related_to = |class: &Class, functor| {
            class.compounds().any(|own| self.families.are_together(own, functor))
                || class.symbols.iter().any(|it| {
                    it.name != Name::Int && self.constants_of(functor).contains(Mix::of(it.name))
                })
        };
        one.compounds().any(|functor| is_related_to(other, functor))
            || other.compounds().any(|functor| is_related_to(one, functor))
    }
}

fn asks_for_constructors(class: &Class) -> bool {
    let is_constructor =
        |it: &Symbol| !it.likely_typo && matches!(it.name, Name::Constructor(_) | Name::Zero);
    class.has_any(Marks::DEMANDED) && class.symbols.iter().all(is_constructor)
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
