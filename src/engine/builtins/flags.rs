//! Prolog's flags, and the libraries that a running program asks for.

use super::args::atom;
use super::missing::has_library;
use super::text::if_bound;
use super::{Builtin, Solution};
use crate::engine::{Machine, Raised, Res};
use crate::syntax::{DoubleQuotes, read_text};
use crate::term::{Atom, Term, atoms};

const LOAD: &str = "Does nothing for `library(Name)`: the library is always loaded.";

#[rustfmt::skip]
pub static TABLE: [Builtin; 6] = [
    Builtin::once("set_prolog_flag(any, any)", "Sets a flag. Only `double_quotes` changes what tsld does.", set_flag).effect().iso(),
    Builtin::many("current_prolog_flag(any, any)", "A flag and its value.", current_flag).effect().iso(),
    Builtin::once("exists_source(any)", "tsld has `library(Name)`.", exists_source).effect(),
    Builtin::once("use_module(any)", LOAD, load).effect(),
    Builtin::once("use_module(any, any)", LOAD, load).effect(),
    Builtin::once("ensure_loaded(any)", LOAD, load).effect(),
];

/// The flags that cannot be set, with the text of their values.
const FIXED: &[(&str, &str)] = &[
    ("bounded", "false"),
    ("max_integer", "9223372036854775807"),
    ("min_integer", "-9223372036854775808"),
    ("max_tagged_integer", "72057594037927935"),
    ("min_tagged_integer", "-72057594037927936"),
    ("max_arity", "unbounded"),
    ("integer_rounding_function", "toward_zero"),
    ("dialect", "swi"),
    ("version", "90004"),
    ("version_data", "swi(9,0,4,[])"),
];

/// The values of other flags until they are set.
const DEFAULTS: &[(&str, &str)] = &[
    ("argv", "[swipl]"),
    ("back_quotes", "codes"),
    ("char_conversion", "false"),
    ("debug", "false"),
    ("encoding", "utf8"),
    ("iso", "false"),
    ("occurs_check", "true"),
    ("prefer_rationals", "false"),
    ("unknown", "error"),
];

/// A flag that was set is a global variable, with this before its name.
const SET: &str = "$flag ";

/// A flag and its value, without the module that the flag may name.
fn unqualified(m: &Machine, args: &[Term]) -> [Term; 2] {
    [m.heap.unpack(args[0], atoms::COLON).map_or(args[0], |[_, flag]| m.heap.deref(flag)), args[1]]
}

fn set_flag(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let args = unqualified(m, args);
    let name = atom(m, args[0])?.name();
    if m.heap.is_var(args[1]) {
        return Err(m.instantiation_error());
    }
    if FIXED.iter().any(|&(fixed, _)| fixed == name) {
        return Err(m.error("permission_error", &["modify", "flag"], Some(args[0])));
    }
    if name == "double_quotes" {
        let meaning = DoubleQuotes::from_name(atom(m, args[1])?.name());
        m.program.syntax.double_quotes = meaning.ok_or_else(|| m.domain_error(name, args[1]))?;
    } else {
        m.program.globals.set(Atom::new(&format!("{SET}{name}")), &m.heap, args[1])?;
    }
    Ok(true)
}

fn flag_value(m: &mut Machine, name: &str) -> Option<Term> {
    if name == "double_quotes" {
        return Some(Term::named(m.program.syntax.double_quotes.name()));
    }
    if let Some(value) = m.program.globals.get(Atom::new(&format!("{SET}{name}")), &mut m.heap) {
        return Some(value);
    }
    let (_, text) = FIXED.iter().chain(DEFAULTS).find(|&&(flag, _)| flag == name)?;
    Some(read_text(&mut m.heap, &m.program.syntax, text).ok()?.term)
}

fn current_flag(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let args = unqualified(m, args);
    let names = match if_bound(m, args[0], atom)? {
        Some(name) => vec![name.name()],
        None => {
            let set = m.program.globals.names().filter_map(|key| key.name().strip_prefix(SET));
            let known = FIXED.iter().chain(DEFAULTS).map(|&(name, _)| name);
            let names: std::collections::BTreeSet<_> =
                known.chain(set).chain(["double_quotes"]).collect();
            names.into_iter().collect()
        }
    };
    for (at, name) in names.iter().enumerate().skip(state as usize) {
        let mark = m.heap.mark();
        let value = flag_value(m, name);
        if value.is_some_and(|value| m.unify(args[0], Term::named(name)) && m.unify(args[1], value))
        {
            return Ok(Solution {
                holds: true,
                more: (at + 1 < names.len()).then_some(at as u64 + 1),
            });
        }
        if names.len() > 1 {
            m.heap.rollback_to(mark);
            m.unmatched = None;
        }
    }
    Ok(Solution::last(false))
}

/// The name in `library(Name)`.
fn library(m: &mut Machine, spec: Term) -> Res<Option<String>> {
    if !m.heap.is_ground(spec) {
        return Err(m.instantiation_error());
    }
    let name = m.heap.unpack(spec, Atom::new("library"));
    Ok(name.map(|[name]| m.writer().quoted(false).try_write(name)).transpose()?)
}

fn exists_source(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(library(m, args[0])?.is_some_and(|name| has_library(&name)))
}

fn load(m: &mut Machine, args: &[Term]) -> Res<bool> {
    library(m, args[0])?.map(|_| true).ok_or_else(|| {
        let file = m.writer().elide(60).write(args[0]);
        Raised::Unsupported(format!(
            "loading {file} is refused: a running program may not touch files; load it with a directive"
        ))
    })
}
