//! The predicates of SWI-Prolog that tsld refuses or lacks, so that a call to one is reported as
//! such and not as the user's mistake.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::term::Functor;

/// The libraries whose everyday predicates tsld has.
const LIBRARIES: &str = "\
    aggregate ansi_term apply apply_macros arithmetic assoc backcomp base64 broadcast charsio \
    clpfd codesio csv ctypes date dcg/basics dcg/high_order debug dicts dif edinburgh error \
    filesex gensym hashtable heaps http/json json listing lists md5 memfile nb_set occurs option \
    optparse ordsets oset pairs pcre pio plunit portray_text pprint prolog_code pure_input \
    quintus random rbtrees readln readutil record settings sha solution_sequences sort \
    statistics strings tabling term_to_json terms thread time ugraphs uri utf8 varnumbers when writef yall";

pub fn has_library(name: &str) -> bool {
    LIBRARIES.split(' ').any(|library| library == name)
}

/// The words of missing.txt, each with its heading.
#[derive(Default)]
struct Listed {
    names: FxHashMap<(&'static str, u32), &'static str>,
    prefixes: Vec<(&'static str, &'static str)>,
}

/// Read when a predicate is first found missing, so a correct program never pays for it.
static LISTED: LazyLock<Listed> = LazyLock::new(|| {
    let (mut listed, mut heading) = (Listed::default(), "");
    for line in include_str!("missing.txt").lines() {
        let Some(words) = line.strip_prefix("  ") else {
            heading = line;
            continue;
        };
        for word in words.split(' ') {
            match word.rsplit_once('/') {
                Some((name, arities)) => {
                    let arities = arities.split(',').filter_map(|arity| arity.parse().ok());
                    listed.names.extend(arities.map(|arity| ((name, arity), heading)));
                }
                None => listed.prefixes.push((word.trim_end_matches('*'), heading)),
            }
        }
    }
    listed
});

/// Why tsld does not run a predicate that SWI-Prolog has. Call this only for an undefined
/// predicate.
pub fn why_missing(functor: Functor) -> Option<String> {
    let name = &*functor.name.name().replace(' ', "~");
    let by_prefix = || LISTED.prefixes.iter().find(|(prefix, _)| name.starts_with(prefix));
    let heading = LISTED.names.get(&(name, functor.arity)).or_else(|| Some(&by_prefix()?.1));
    Some(match heading.and_then(|heading| heading.split_once(' ')) {
        Some(("refused", deed)) => format!("{functor} is refused: a program may not {deed}"),
        Some((_, part)) => format!("{functor} is unsupported: tsld does not have {part}"),
        None if name.len() > 1 && name.starts_with('$') => {
            format!("{functor} is unsupported: it is internal to SWI-Prolog")
        }
        None => return None,
    })
}
