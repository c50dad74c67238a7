mod terms;
mod text;

use super::{builtins, why_missing};
use crate::term::{Atom, Functor};

#[test]
fn every_builtin_has_a_signature_of_its_arity_and_a_name_of_its_own() {
    let mut names = std::collections::HashSet::new();
    for builtin in builtins() {
        let functor = builtin.functor();
        assert_eq!(builtin.signature().params.len(), functor.arity as usize, "{functor}");
        assert!(names.insert(functor), "{functor} is defined twice");
    }
}

#[test]
fn what_is_missing_is_named_by_name_and_arity() {
    let why = |name, arity| why_missing(Functor::new(Atom::new(name), arity)).unwrap_or_default();
    assert_eq!(
        why("tcp_connect", 3),
        "tcp_connect/3 is refused: a program may not reach the network"
    );
    assert_eq!(why("sat", 1), "sat/1 is unsupported: tsld does not have library(clpb)");
    assert!(why("$hide", 1).contains("internal"));
    assert_eq!(why("sat", 2) + &why("parent", 2), "");
}
