//! Names for the inferred types: from their shape, or from the names that the program uses for
//! their values.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::is_evaluable;
use crate::program::Program;
use crate::program::inferred::{ClassId, Evidence, Family, Name, Symbol};
use crate::term::{Atom, Functor};

/// Variable names that describe a role, not a type.
const GENERIC_NAMES: [&str; 12] =
    ["acc", "rest", "result", "res", "next", "new", "old", "out", "first", "head", "left", "right"];

pub fn name_types(program: &Program, found: &Evidence, families: &mut [Family]) {
    let owned = |(at, family): (usize, &Family)| -> Vec<_> {
        family.classes.iter().map(|&class| (class, at)).collect()
    };
    let owners: FxHashMap<ClassId, usize> = families.iter().enumerate().flat_map(owned).collect();
    let mut words = vec![IndexMap::<String, usize>::new(); families.len()];
    for variable in &found.variables {
        let Some(&at) = owners.get(&found.classes.root(variable.class)) else { continue };
        let text = program.sources.span(variable.origin).map_or("", |it| program.sources.text(it));
        let word = text.trim_matches(|c: char| c == '_' || c.is_ascii_digit()).to_lowercase();
        if word.len() >= 3 && !GENERIC_NAMES.contains(&word.as_str()) {
            *words[at].entry(word).or_default() += 1;
        }
    }
    // A table such as `shape(circle(1))` names the values that it lists.
    let mut tables: Vec<_> = found.signatures.iter().filter(|(_, it)| it.len() == 1).collect();
    tables.sort();
    for (&pred, params) in tables {
        let name = program.predicate(pred).functor.name.name();
        if let Some(&at) = owners.get(&found.classes.root(params[0])) {
            words[at].entry(name.trim_start_matches("is_").into()).or_default();
        }
    }
    let mut taken = FxHashSet::default();
    for (family, words) in families.iter_mut().zip(words) {
        let usual = words.into_iter().rev().max_by_key(|&(_, count)| count).map(|(word, _)| word);
        let is_plain = |word: &String| {
            !crate::term::needs_quotes(word) && word.starts_with(char::is_alphabetic)
        };
        let stem = by_shape(found, family).or(usual).filter(is_plain).unwrap_or("item".into());
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let names = [stem.clone()].into_iter().chain(numbered).map(|name| Atom::new(&name));
        let is_free = |&name: &Atom| {
            !program.declarations.has_type_named(name)
                && !program.syntax.ops.is_op(name)
                && taken.insert(name)
        };
        family.name = { names }.find(is_free).unwrap_or(family.name);
    }
}

fn by_shape(found: &Evidence, family: &Family) -> Option<String> {
    let classes = &found.classes;
    let functors: Vec<Functor> =
        family.constructors.iter().filter_map(|it| it.0.compound()).collect();
    let is_sign = |functor: &Functor| !functor.name.name().starts_with(char::is_alphabetic);
    let branches = |&id: &ClassId| {
        let own = |symbol: &Symbol| symbol.fields().filter(|&it| classes.root(it) == id).count();
        classes[id].symbols.iter().map(own).max()
    };
    let is_zero = |&(name, _): &(Name, _)| name == Name::Zero;
    let stem = match (family.classes.iter().filter_map(branches).max(), &functors[..]) {
        (_, []) => "cell",
        (_, [only]) if only.arity == 1 && family.constructors.iter().any(is_zero) => "nat",
        (Some(1), [only]) if only.arity == 1 => "nat",
        (Some(1..), _) if functors.len() > 2 || functors.iter().any(is_sign) => "expr",
        (Some(2..), _) => "tree",
        (_, all)
            if all.iter().any(|&it| is_evaluable(it) && is_sign(&it))
                && (all.len() > 1 || family.classes.is_empty()) =>
        {
            "expr"
        }
        (_, [only]) if is_sign(only) => "pair",
        (_, [first, others @ ..])
            if family.constructors.len() == functors.len()
                && others.iter().all(|it| it.name == first.name) =>
        {
            first.name.name()
        }
        _ => return None,
    };
    Some(stem.into())
}
