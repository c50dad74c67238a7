//! Prolog's flags.

use std::sync::LazyLock;

use super::args::{atom, strip_source_module};
use super::text::{if_bound, options};
use super::{Builtin, Solution};
use crate::engine::{Machine, Res};
use crate::program::ModuleId;
use crate::syntax::{DoubleQuotes, read_text};
use crate::term::{Atom, Term, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 3] = [
    Builtin::once("set_prolog_flag(any, any)", "Sets a flag. Only `double_quotes`, `back_quotes`, `unknown` and `determinism_error` change what tsld does.", set_flag).effect().iso(),
    Builtin::once("create_prolog_flag(any, any, list(any))", "The same; with `keep(true)`, only if the flag has no value.", create_flag).effect(),
    Builtin::many("current_prolog_flag(any, any)", "A flag and its value.", current_flag).effect().iso(),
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
    ("determinism_error", "error"),
    ("char_conversion", "false"),
    ("debug", "false"),
    ("encoding", "utf8"),
    ("iso", "false"),
    ("occurs_check", "true"),
    ("prefer_rationals", "false"),
    ("unix", "true"),
    ("unknown", "error"),
    ("verbose", "silent"),
];

/// A flag that was set is stored as a global variable, with this prefix on its name.
const SET: &str = "$prolog_flag ";

fn set_flag(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, flag) = strip_source_module(m, args[0]);
    let args = [flag, args[1]];
    let name = atom(m, args[0])?.name();
    if m.heap.is_var(args[1]) {
        return Err(m.instantiation_error());
    }
    if FIXED.iter().any(|&(fixed, _)| fixed == name) {
        return Err(m.error("permission_error", &["modify", "flag"], Some(args[0])));
    }
    match name {
        "double_quotes" => m.program.syntax_mut(module).double_quotes = quotes(m, name, args[1])?,
        "back_quotes" => m.program.syntax_mut(module).back_quotes = quotes(m, name, args[1])?,
        "unknown" => {
            m.program.module_mut(module).unknown_fails = match atom(m, args[1])?.name() {
                "fail" | "warning" => Some(true),
                "error" => Some(false),
                _ => return Err(m.domain_error(name, args[1])),
            }
        }
        _ => {}
    }
    m.program.globals.set(Atom::new(&format!("{SET}{name}")), &m.heap, args[1])?;
    Ok(true)
}

impl Machine {
    /// Whether the flag `determinism_error` is `error`.
    pub(in crate::engine) fn enforces_det(&mut self) -> bool {
        static KEY: LazyLock<Atom> =
            LazyLock::new(|| Atom::new(&format!("{SET}determinism_error")));
        let value = self.program.globals.get(*KEY, &mut self.heap);
        value.is_none_or(|value| value.same(Term::atom(atoms::ERROR)))
    }
}

/// The value of the flag or the option `double_quotes` or `back_quotes`.
pub fn quotes(m: &mut Machine, flag: &str, value: Term) -> Res<DoubleQuotes> {
    DoubleQuotes::from_name(atom(m, value)?.name()).ok_or_else(|| m.domain_error(flag, value))
}

fn create_flag(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, flag) = strip_source_module(m, args[0]);
    let name = atom(m, flag)?.name();
    let keeps =
        |&(option, value): &(&str, Term)| option == "keep" && value.same(Term::named("true"));
    Ok(options(m, args[2])?.iter().any(keeps) && flag_value(m, module, name).is_some()
        || set_flag(m, args)?)
}

impl Machine {
    /// The value of a flag, if the program has set it.
    pub fn changed_flag(&mut self, name: &str) -> Option<Term> {
        self.program.globals.get(Atom::new(&format!("{SET}{name}")), &mut self.heap)
    }

    /// Sets a flag to an atom, or unsets it, and returns the atom that it was set to.
    pub fn replace_flag(&mut self, name: &str, value: Option<Atom>) -> Option<Atom> {
        let key = Atom::new(&format!("{SET}{name}"));
        let old = self.take_global(key).and_then(Term::as_atom);
        if let Some(value) = value {
            _ = self.program.globals.set(key, &self.heap, Term::atom(value));
        }
        old
    }
}

fn flag_value(m: &mut Machine, module: ModuleId, name: &str) -> Option<Term> {
    match name {
        "double_quotes" => {
            return Some(Term::named(m.program.syntax_of(module).double_quotes.name()));
        }
        "back_quotes" => return Some(Term::named(m.program.syntax_of(module).back_quotes.name())),
        "unknown" if !m.program.unknown_fails(module) => return Some(Term::atom(atoms::ERROR)),
        _ => {}
    }
    if let Some(value) = m.changed_flag(name) {
        return Some(value);
    }
    if name == "argv" {
        let words: Vec<_> = m.program.host.argv.iter().map(|word| Term::named(word)).collect();
        return Some(m.heap.list(&words));
    }
    let (_, text) = FIXED.iter().chain(DEFAULTS).find(|&&(flag, _)| flag == name)?;
    Some(read_text(&mut m.heap, &m.program.syntax, text).ok()?.term)
}

fn current_flag(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (module, flag) = strip_source_module(m, args[0]);
    let args = [flag, args[1]];
    let names = match if_bound(m, args[0], atom)? {
        Some(name) => vec![name.name()],
        None => {
            let set = m.program.globals.names().filter_map(|key| key.name().strip_prefix(SET));
            let known = FIXED.iter().chain(DEFAULTS).map(|&(name, _)| name);
            let names: std::collections::BTreeSet<_> =
                known.chain(set).chain(["argv", "back_quotes", "double_quotes"]).collect();
            names.into_iter().collect()
        }
    };
    for (at, name) in names.iter().enumerate().skip(state as usize) {
        let mark = m.heap.mark();
        let value = flag_value(m, module, name);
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
