//! The styles of `write/1`, `writeq/1`, `write_canonical/1` and `write_term/2`.

use rustc_hash::FxHashMap;

use super::args::{integer, list};
use super::text::{atomic_or, options};
use crate::engine::{Machine, Res};
use crate::program::{ModuleId, Space};
use crate::term::{Addr, Atom, Functor, Op, Origin, Templates, Term, View, atoms, variable_name};

pub type Names = FxHashMap<Addr, String>;

/// A way to turn a term into text.
pub type Style = fn(&mut Machine, Term) -> Res<String>;

pub fn plain(m: &mut Machine, term: Term) -> Res<String> {
    Ok(m.output_writer(ModuleId::USER).quoted(false).try_write(term)?)
}

pub fn quoted(m: &mut Machine, term: Term) -> Res<String> {
    Ok(m.output_writer(ModuleId::USER).try_write(term)?)
}

/// Whether the program has a `portray/1` for `print/1` to call.
pub fn portraying(m: &Machine) -> bool {
    let own = m
        .program
        .lookup(ModuleId::USER, Functor::new(Atom::new("portray"), 1))
        .map(|id| m.program.predicate(id));
    own.is_some_and(|own| own.space == Space::User && own.clause_count() > 0)
}

pub fn canonical(m: &mut Machine, term: Term) -> Res<String> {
    let names = letters(m, term)?;
    let name = |var: Term| names.get(&var.addr()).cloned();
    Ok(m.writer().ignore_ops(true).braces(false).number_vars(false).names(&name).try_write(term)?)
}

/// `A`, `B` and so on for the variables of a term, and `_` for singletons.
pub fn letters(m: &Machine, term: Term) -> Res<Names> {
    let variables = m.heap.variables(term);
    let (mut templates, mut uses) = (Templates::default(), vec![0_usize; variables.len()]);
    let stored = templates.store(&m.heap, term)?;
    templates.occurrences(stored.term).for_each(|(slot, _)| uses[slot as usize] += 1);
    let mut letters = (0..).map(variable_name);
    let mut name =
        |uses| if uses > 1 { letters.next() } else { None }.unwrap_or_else(|| "_".into());
    Ok(variables.iter().zip(uses).map(|(var, uses)| (var.addr(), name(uses))).collect())
}

pub fn boolean(m: &mut Machine, term: Term) -> Res<bool> {
    match term.as_atom().map(|atom| atom.name()) {
        Some("true" | "on") => Ok(true),
        Some("false" | "off") => Ok(false),
        _ => Err(m.type_error("bool", term)),
    }
}

fn given_names(m: &mut Machine, bindings: Term) -> Res<Names> {
    let mut names = Names::default();
    for binding in list(m, bindings)? {
        let Some([name, var]) = m.heap.unpack(binding, atoms::EQUALS) else {
            return Err(m.type_error("variable_assignment", binding));
        };
        let name = atomic_or(m, name, "atom")?;
        if let View::Var(addr) = m.heap.view(var) {
            names.entry(addr).or_insert(name.into());
        }
    }
    Ok(names)
}

/// The text of a term under the options of `write_term/2`; `quoted` is that option's default.
pub fn with_options(m: &mut Machine, mut term: Term, list: Term, quoted: bool) -> Res<String> {
    let [mut quoted, mut ignore_ops, mut number_vars, mut spaced, mut stop, mut nl] =
        [quoted, false, false, false, false, false];
    let (mut names, mut priority, mut module) = (Names::default(), Op::MAX, ModuleId::USER);
    for (name, value) in options(m, list)? {
        match name {
            "module" => module = m.module_argument(value)?,
            "quoted" => quoted = boolean(m, value)?,
            "ignore_ops" => ignore_ops = boolean(m, value)?,
            "numbervars" => number_vars = boolean(m, value)?,
            "fullstop" => stop = boolean(m, value)?,
            "nl" => nl = boolean(m, value)?,
            "spacing" => spaced = value.same(Term::named("next_argument")),
            "variable_names" => names.extend(given_names(m, value)?),
            "priority" => priority = super::operators::priority(m, value)?,
            "max_depth" => {
                if let depth @ 1.. = integer(m, value)? {
                    term = cut_below(m, term, depth)?;
                }
            }
            _ => {}
        }
    }
    let name = |var: Term| names.get(&var.addr()).cloned();
    let writer =
        m.output_writer(module).quoted(quoted).ignore_ops(ignore_ops).number_vars(number_vars);
    let text = writer.spaced(spaced).priority(priority).names(&name).try_write(term)?;
    Ok(match (stop, nl) {
        (true, _) => with_full_stop(text) + if nl { "\n" } else { " " },
        (false, true) => text + "\n",
        (false, false) => text,
    })
}

/// Adds a dot that cannot be read as part of the last token.
pub fn with_full_stop(text: String) -> String {
    let joins = text.ends_with(crate::term::chars::is_symbol);
    text + if joins { " ." } else { "." }
}

/// A copy with `...` for what lies deeper than `limit`. Each element of a list is one level deeper.
fn cut_below(m: &mut Machine, term: Term, limit: i64) -> Res<Term> {
    let root = m.heap.var(Origin::NONE);
    let mut todo = vec![(root, term, 1, false)];
    while let Some((hole, term, depth, is_tail)) = todo.pop() {
        m.reserve(0)?;
        let copy = match m.heap.view(term) {
            View::Atom(atoms::NIL) if is_tail => term,
            _ if depth + i64::from(is_tail) > limit => Term::named("..."),
            View::Compound(name, args) => {
                let args = args.to_vec();
                let holes: Vec<_> = args.iter().map(|_| m.heap.var(Origin::NONE)).collect();
                for (index, (&hole, arg)) in holes.iter().zip(args).enumerate() {
                    todo.push((hole, arg, depth + 1, name == atoms::CONS && index == 1));
                }
                m.heap.compound(name, &holes)
            }
            _ => term,
        };
        m.heap.replace(hole.addr(), copy);
        m.heap.seal();
    }
    Ok(root)
}
