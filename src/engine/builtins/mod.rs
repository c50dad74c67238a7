//! The built-in predicates, by family. The manual's list is generated from these tables.

mod args;
mod arithmetic;
mod atoms;
mod attributes;
mod bytes;
mod characters;
mod constraints;
mod control;
mod coroutines;
mod database;
mod dates;
mod dicts;
mod errors;
mod expansion;
mod files;
mod flags;
mod format;
mod globals;
mod input;
mod json;
mod listing;
mod missing;
mod modules;
mod mutation;
mod operators;
mod order;
mod output;
mod regex;
mod streams;
mod strings;
mod styles;
mod substrings;
mod system;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod type_checks;

use std::sync::{Arc, LazyLock, OnceLock};

#[cfg(test)]
pub use arithmetic::evaluable_functions;
pub use arithmetic::is_evaluable;
pub use missing::{has_library, why_missing};

use super::inner::Inner;
use super::{Machine, Res};
use crate::program::{Definition, MetaArgument, ModuleId, PredId, Program};
use crate::syntax::{Syntax, read_text};
use crate::term::{Atom, Functor, Heap, Term};
use crate::types::{Class, Declarations, Signature, Type};

/// The families, with their headings in the manual.
pub static FAMILIES: &[(&str, &[Builtin])] = &[
    ("Control", &control::TABLE),
    ("Coroutines", &coroutines::TABLE),
    ("Attributed variables", &attributes::TABLE),
    ("Tabling", &tables::TABLE),
    ("Arithmetic", &arithmetic::TABLE),
    ("Constraints, after `use_module(library(clpfd))`", &constraints::TABLE),
    ("Type tests", &type_checks::TABLE),
    ("Terms", &terms::TABLE),
    ("Dicts", &dicts::TABLE),
    ("Order and sorting", &order::TABLE),
    ("Database", &database::TABLE),
    ("Modules", &modules::TABLE),
    ("Expansion", &expansion::TABLE),
    ("Global variables", &globals::TABLE),
    ("Errors", &errors::TABLE),
    ("System", &system::TABLE),
    ("Dates", &dates::TABLE),
    ("Atoms", &atoms::TABLE),
    ("Strings", &strings::TABLE),
    ("Characters", &characters::TABLE),
    ("Bytes and hashes", &bytes::TABLE),
    ("Regular expressions", &regex::TABLE),
    ("JSON", &json::TABLE),
    ("Output", &output::TABLE),
    ("Formatted output", &format::TABLE),
    ("Reading", &input::TABLE),
    ("Streams and files", &files::TABLE),
    ("Files", &files::NAMES),
    ("Loading", &files::LOADING),
    ("Operators and grammar rules", &operators::TABLE),
    ("Flags", &flags::TABLE),
];

/// How a built-in runs. Functions get their arguments dereferenced.
#[derive(Copy, Clone)]
pub enum Run {
    /// It has at most one solution.
    Once(fn(&mut Machine, &[Term]) -> Res<bool>),
    /// It is called for each solution in turn, with 0 and then with each `Solution::more`.
    Many(fn(&mut Machine, &[Term], u64) -> Res<Solution>),
    Unify,
    Call,
    Qualified,
    InContext,
    Catch,
    Inner(Inner),
}

/// One try of a built-in that may have several solutions. A try that does not hold is a false step.
#[derive(Copy, Clone)]
pub struct Solution {
    pub holds: bool,
    pub more: Option<u64>,
}

impl Solution {
    pub fn last(holds: bool) -> Solution {
        Solution { holds, more: None }
    }
}

pub struct Builtin {
    /// The name and the types of the arguments, as `:- pred` has them but always in prefix form.
    pub declared: &'static str,
    /// One sentence for the manual and for editors.
    pub summary: &'static str,
    pub run: Run,
    /// It reads or changes something besides its arguments, so only the live search runs it.
    pub has_effect: bool,
    /// ISO Prolog reserves the name, so a program cannot replace it.
    pub protected: bool,
    signature: OnceLock<Signature>,
}

impl Builtin {
    const fn new(declared: &'static str, summary: &'static str, run: Run) -> Builtin {
        let signature = OnceLock::new();
        Builtin { declared, summary, run, has_effect: false, protected: false, signature }
    }

    const fn once(
        declared: &'static str,
        summary: &'static str,
        run: fn(&mut Machine, &[Term]) -> Res<bool>,
    ) -> Builtin {
        Builtin::new(declared, summary, Run::Once(run))
    }

    const fn many(
        declared: &'static str,
        summary: &'static str,
        run: fn(&mut Machine, &[Term], u64) -> Res<Solution>,
    ) -> Builtin {
        Builtin::new(declared, summary, Run::Many(run))
    }

    const fn effect(mut self) -> Builtin {
        self.has_effect = true;
        self
    }

    const fn iso(mut self) -> Builtin {
        self.protected = true;
        self
    }

    fn parts(&self) -> (&'static str, &'static str) {
        self.declared.split_at(self.declared.find('(').unwrap_or(self.declared.len()))
    }

    /// Its name and arity. They are found without the parser, since startup needs them for every
    /// built-in.
    pub fn functor(&self) -> Functor {
        let (name, params) = self.parts();
        let (mut depth, mut arity) = (0, usize::from(!params.is_empty()));
        for byte in params.bytes() {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            arity += usize::from(byte == b',' && depth == 1);
        }
        Functor::new(Atom::new(name), arity)
    }

    pub fn signature(&self) -> &Signature {
        static SYNTAX: LazyLock<Syntax> = LazyLock::new(Syntax::default);
        self.signature.get_or_init(|| {
            let mut heap = Heap::default();
            let read = read_text(&mut heap, &SYNTAX, &format!("p{}", self.parts().1));
            let term = read.expect("a test reads every built-in's signature").term;
            let declarations = Declarations::new(arithmetic::is_evaluable);
            let read = declarations.read_signature(&heap, term);
            read.expect("a test reads every built-in's signature").1
        })
    }

    /// Whether its signature has type variables, so that strict mode may refuse what it accepts.
    pub fn is_polymorphic(&self) -> bool {
        self.signature().vars > 0
    }

    /// Whether it belongs to library(clpfd).
    pub fn is_constraint(&self) -> bool {
        constraints::TABLE.as_ptr_range().contains(&std::ptr::from_ref(self))
    }

    /// Whether it calls this argument. The text is checked first to avoid parsing the signature,
    /// since loading asks this about most built-ins.
    pub fn takes_goal(&self, at: usize) -> bool {
        self.declared.contains("goal") && self.signature().params[at].ty == Type::Class(Class::Goal)
    }
}

/// Every built-in, at the index that `Definition::Builtin` has.
pub fn builtins() -> &'static [&'static Builtin] {
    static ALL: LazyLock<Vec<&Builtin>> =
        LazyLock::new(|| FAMILIES.iter().flat_map(|(_, table)| *table).collect());
    &ALL
}

/// The signature of a built-in, or the one that was declared for a predicate.
pub fn signature_of(program: &Program, pred: PredId) -> Option<&Signature> {
    let predicate = program.predicate(pred);
    match predicate.definition {
        Definition::Builtin(id) => Some(builtins()[id as usize].signature()),
        _ => predicate.signature.as_deref(),
    }
}

/// The `meta_predicate` declaration of a predicate, built in or not.
pub fn meta_arguments_of(program: &Program, pred: PredId) -> Option<Arc<[MetaArgument]>> {
    let predicate = program.predicate(pred);
    match predicate.definition {
        Definition::Builtin(id) => MetaArgument::of_library(predicate.functor, &|at| {
            builtins()[id as usize].takes_goal(at)
        }),
        _ => predicate.meta_arguments.clone(),
    }
}

/// A program that has the built-ins and nothing else.
pub fn builtin_program() -> Program {
    let mut program = Program::empty(Declarations::new(arithmetic::is_evaluable));
    // The library adds about twice as many predicates as there are built-ins.
    program.reserve_predicates(3 * builtins().len());
    let clpfd = Atom::new("clpfd");
    for (index, builtin) in (0..).zip(builtins()) {
        let id = program.entry(ModuleId::LIBRARY, builtin.functor());
        let predicate = program.predicate_mut(id);
        predicate.definition = Definition::Builtin(index);
        predicate.protected = builtin.protected;
        predicate.needs_import = builtin.is_constraint() && !builtin.declared.starts_with('$');
        predicate.library = predicate.needs_import.then_some(clpfd);
    }
    program
}
