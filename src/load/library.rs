//! The library, which is written in Prolog and is there without an import.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Loaded, Loader, Purpose};
use crate::engine::builtin_program;
use crate::program::{Program, Space};
use crate::term::Atom;

const FILES: &[(&str, &str)] = &[
    ("control", include_str!("../../assets/library/control.pl")),
    ("solutions", include_str!("../../assets/library/solutions.pl")),
    ("lists", include_str!("../../assets/library/lists.pl")),
    ("apply", include_str!("../../assets/library/apply.pl")),
    ("yall", include_str!("../../assets/library/yall.pl")),
    ("pairs", include_str!("../../assets/library/pairs.pl")),
    ("ordsets", include_str!("../../assets/library/ordsets.pl")),
    ("assoc", include_str!("../../assets/library/assoc.pl")),
    ("heaps", include_str!("../../assets/library/heaps.pl")),
    ("utilities", include_str!("../../assets/library/utilities.pl")),
    ("random", include_str!("../../assets/library/random.pl")),
    ("dcg/basics", include_str!("../../assets/library/dcg_basics.pl")),
    ("dcg/high_order", include_str!("../../assets/library/dcg_high_order.pl")),
];

/// The built-ins and the library: what every program starts from.
pub fn library() -> Program {
    static LOADED_BEFORE: AtomicBool = AtomicBool::new(false);
    static KEPT: LazyLock<Program> = LazyLock::new(|| load_library().program);
    // Most commands load one program, and need not pay for a copy.
    if LOADED_BEFORE.swap(true, Ordering::Relaxed) { KEPT.clone() } else { load_library().program }
}

fn load_library() -> Loaded {
    let mut loader = Loader::new(builtin_program(), Space::Library, Purpose::Run);
    for (name, text) in FILES {
        loader.load_text(&format!("library({name})"), text.replace('\r', ""), None);
        loader.loaded.program.modules.push(Atom::new(name));
    }
    loader.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Definition;

    #[test]
    fn the_library_loads_without_a_word_and_calls_only_what_exists() {
        let Loaded { program, reports, .. } = load_library();
        let said: Vec<_> = reports.iter().map(|report| report.one_line(&program.sources)).collect();
        assert_eq!(said, [""; 0]);
        let unknown = program.predicates().filter(|(_, p)| p.definition == Definition::Unknown);
        assert_eq!(unknown.map(|(_, p)| p.functor.to_string()).collect::<Vec<_>>(), [""; 0]);
    }
}
