//! Unification of classes. Alternatives are always joined. Classes that must both hold are met, and
//! if they have nothing in common they stay separate, so that a bug does not become part of a type.

use crate::engine::is_evaluable;
use crate::program::inferred::{Clash, Class, ClassId, Classes, Marks, Name, Sort, Symbol};
use crate::term::Functor;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Merge {
    /// Either may hold, as with two clauses, two arms or two elements.
    Join,
    /// Both hold, as with an argument and what a call takes.
    Meet,
    /// The meet of a recursive call's argument with its parameter, which keeps its `FREE` mark.
    Recursion,
    /// The meet of a list with its tail, when the tail is known to be a list.
    Tail,
    /// The meet of constructors that are known to belong to one type.
    SameType,
}

impl Classes {
    pub fn merge(&mut self, given: ClassId, expected: ClassId, how: Merge) -> Vec<Clash> {
        let (mut todo, mut clashing) = (vec![(given, expected, how, Some(0))], Vec::new());
        while let Some((given, expected, how, depth)) = todo.pop() {
            let (given, expected) = (self.find(given), self.find(expected));
            if given == expected {
                continue;
            }
            let Some(marks) = merged_marks(&self[given], &self[expected], how) else {
                clashing.push(Clash { given, expected, depth });
                continue;
            };
            // The older is kept, so that a signature's classes stay where they were made.
            let (kept, gone) = (given.min(expected), given.max(expected));
            let sides = |of_kept, of_gone| match kept == given {
                true => (of_kept, of_gone),
                false => (of_gone, of_kept),
            };
            let Class { symbols, any_field, .. } = self.link(gone, kept);
            self[kept].marks = marks;
            let is_new = any_field.is_some() || !symbols.is_empty();
            for symbol in symbols {
                let Some(own) = self[kept].symbols.iter_mut().find(|it| it.name == symbol.name)
                else {
                    self.push(kept, symbol);
                    continue;
                };
                combine(own, &symbol, how);
                let how = if how == Merge::SameType { Merge::Meet } else { how };
                let depth = depth.filter(|_| symbol.name == Name::List);
                for (own, other) in own.fields().zip(symbol.fields()) {
                    let (given, expected) = sides(own, other);
                    todo.push((given, expected, how, depth.map(|it: u8| it.saturating_add(1))));
                }
            }
            let own = self[kept].any_field;
            self[kept].any_field = own.or(any_field);
            if let Some(any) = own.or(any_field).filter(|_| is_new) {
                let compounds = self[kept].symbols.iter().filter(|it| it.name != Name::List);
                let fields = compounds.flat_map(Symbol::fields).chain(any_field);
                todo.extend(fields.map(|field| (field, any, Merge::Join, None)));
            }
        }
        clashing
    }
}

fn combine(own: &mut Symbol, other: &Symbol, how: Merge) {
    if own.written == 0 && other.written > 0 {
        own.origin = other.origin;
    }
    own.likely_typo &= other.likely_typo;
    own.written = match how {
        Merge::Join => own.written.saturating_add(other.written),
        _ => own.written.max(other.written),
    };
}

/// The marks of the merged class; `None` if the two must stay separate.
fn merged_marks(one: &Class, other: &Class, how: Merge) -> Option<Marks> {
    let mut marks = one.marks | other.marks;
    let both = [one, other];
    if how == Merge::Join {
        let has = |class: &Class, name| class.symbol(name).is_some();
        let mixes = |a, b| has(a, Name::Float) && (has(b, Name::Int) || has(b, Name::Zero));
        return Some(if mixes(one, other) || mixes(other, one) {
            marks | Marks::INT_AND_FLOAT
        } else {
            marks
        });
    }
    // While a predicate is being read, a free variable beside symbols may be only a base case.
    let open = if how == Merge::Recursion { Marks::OPEN } else { Marks::OPEN | Marks::FREE };
    let is_open = both.iter().any(|class| class.has_any(open) && !class.symbols.is_empty())
        || marks.contains(Marks::OPEN);
    if both.iter().all(|class| !class.symbols.is_empty())
        && how != Merge::SameType
        && !overlap(one, other)
    {
        if is_open {
            marks |= Marks::MIXED;
        } else if (how == Merge::Tail || marks.contains(Marks::CONTAINER))
            && are_scalars(one, other)
        {
            marks |= Marks::CONTAINER;
        } else if !(marks.contains(Marks::ELEMENT) && are_options(one, other)) {
            return None;
        }
    }
    if how != Merge::Recursion {
        let is_closed = |class: &&Class| !class.has_any(open) && !class.symbols.is_empty();
        if is_open && both.iter().any(is_closed) {
            marks = (marks - Marks::OPEN) | Marks::CONTAINER;
        }
        marks.set(
            Marks::FREE,
            both.iter().all(|class| class.has_any(open)) && marks.contains(Marks::FREE),
        );
    }
    Some(marks)
}

/// Whether some term could belong to both.
fn overlap(one: &Class, other: &Class) -> bool {
    let common = |a: &Symbol, b: &Symbol| match (a.name, b.name) {
        (a, b) if a == b => true,
        (Name::Zero, _) if one.has_zero_as_constructor() => false,
        (_, Name::Zero) if other.has_zero_as_constructor() => false,
        (a, b) => a.sort() == b.sort() && matches!(a.sort(), Sort::Number | Sort::Atom),
    };
    let is_expression = |class: &Class| {
        let is_function = |it: &Symbol| matches!(it.name, Name::Constructor(f) if is_evaluable(f));
        class.symbols.iter().all(is_function)
    };
    one.symbols.iter().any(|a| other.symbols.iter().any(|b| common(a, b)))
        || one.has(Sort::Number) && is_expression(other)
        || other.has(Sort::Number) && is_expression(one)
}

/// Whether both have numbers, atoms or compound terms, as a game board or a token list does.
/// Character codes never mix with other sorts.
fn are_scalars(one: &Class, other: &Class) -> bool {
    let is_scalar = |it: &Symbol| {
        !it.likely_typo && matches!(it.name.sort(), Sort::Number | Sort::Atom | Sort::Compound)
    };
    let codes = one.has_any(Marks::CODES) || other.has_any(Marks::CODES);
    !codes && one.symbols.iter().any(is_scalar) && other.symbols.iter().any(is_scalar)
}

/// Whether both have compound terms, with no name in common, as when an option is looked up in a
/// list that lacks it.
fn are_options(one: &Class, other: &Class) -> bool {
    let is_named = |it: &Functor| it.name.name().starts_with(char::is_alphabetic);
    let differ = |a: Functor| other.compounds().all(|b| a.name != b.name);
    [one, other].iter().all(|class| class.compounds().next().is_some())
        && one.compounds().all(differ)
        && one.compounds().chain(other.compounds()).any(|it| is_named(&it))
}
