//! The predicates that a name may have been meant for.

use crate::program::{Definition, PredId, Program, Space};
use crate::term::Functor;

const MAX_NAMES: usize = 3;

/// How many typing errors separate two names, if few enough for one to be meant as the other.
/// Case and underscores count for nothing.
pub fn typos(one: &str, other: &str) -> Option<usize> {
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    let (one, other) = (plain(one), plain(other));
    let lengths = [one.chars().count(), other.chars().count()];
    let allowed = match lengths[0].max(lengths[1]) {
        0..=2 | 64.. => 0,
        3..=7 => 1,
        _ => 2,
    };
    let words = one.starts_with(char::is_alphabetic) && other.starts_with(char::is_alphabetic);
    if !words || lengths[0].abs_diff(lengths[1]) > allowed {
        return None;
    }
    let distance = if one == other {
        0
    } else {
        allowed.checked_sub(1).map(|_| strsim::osa_distance(&one, &other))?
    };
    (distance <= allowed).then_some(distance)
}

/// As `typos`, for a search among many names, where a short one is always near another.
pub(super) fn is_misspelling(one: &str, other: &str) -> bool {
    typos(one, other).is_some_and(|count| count == 0 || one.len() > 3)
}

/// Whether one name is the other with a prefix or a suffix, as after a renaming that missed a place.
pub(super) fn is_related(one: &str, other: &str) -> bool {
    let extends = |long: &str, short: &str| {
        short.len() > 2 && (long.starts_with(short) || long.ends_with(short))
    };
    extends(one, other) || extends(other, one)
}

/// The defined predicates that have this name and another arity, or nearly this name and the same
/// arity. The likeliest come first, and the library's count only if the user has none.
pub fn near_names(program: &Program, functor: Functor) -> Vec<Functor> {
    near_names_among(program, functor, program.predicates().map(|(id, _)| id))
}

pub fn near_names_among(
    program: &Program,
    functor: Functor,
    among: impl Iterator<Item = PredId>,
) -> Vec<Functor> {
    let mut near = Vec::new();
    for predicate in among.map(|id| program.predicate(id)) {
        let (other, of_library) = (predicate.functor, predicate.space == Space::Library);
        let defined = matches!(predicate.definition, Definition::Clauses | Definition::Builtin(_));
        if other == functor || !defined || of_library && program.offered(other).is_none() {
            continue;
        }
        let apart = other.arity.abs_diff(functor.arity) as usize;
        let distance = match typos(functor.name.name(), other.name.name()) {
            _ if other.name == functor.name => 0,
            // Among the library's many names, a short one is always near another.
            Some(1..) if of_library && functor.name.name().len() < 4 => continue,
            Some(typos) if apart == 0 || typos == 0 => typos + 1,
            _ => continue,
        };
        near.push((of_library, distance, apart, other));
    }
    near.sort_by_key(|&(of_library, distance, apart, _)| (of_library, distance, apart));
    let best = near.first().map(|&(of_library, ..)| of_library);
    near.retain(|&(of_library, ..)| Some(of_library) == best);
    near.into_iter().take(MAX_NAMES).map(|(.., other)| other).collect()
}
