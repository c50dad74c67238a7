//! The predicates of SWI-Prolog that tsld refuses or lacks, so that they are named and never misread.

use crate::term::Functor;

/// Why tsld does not run a predicate that SWI-Prolog has.
pub fn why_missing(functor: Functor) -> Option<String> {
    (functor.name.name() == "shell")
        .then(|| format!("{functor} is refused: it would start a process"))
}
