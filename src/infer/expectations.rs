//! The sort that the program expects at each position, and the calls that pass another.

use rustc_hash::FxHashMap;

use super::signatures::declared_signature;
use crate::program::inferred::{Clash, Class, Marks, Site, Sort, Symbol, Types, common_value};
use crate::program::{ClauseId, PredId, Program};
use crate::term::{Origin, Tag, Term};

/// The maximum number of clauses that `argument_sort` examines.
const MAX_CLAUSES: usize = 64;

/// A sort, and a place in the source that is evidence for it.
#[derive(Copy, Clone)]
pub struct Shown {
    pub sort: Sort,
    pub origin: Origin,
}

/// An argument of a call that has nothing in common with what its predicate takes.
#[derive(Copy, Clone)]
pub struct Mismatch {
    pub goal: Origin,
    pub pred: PredId,
    pub at: usize,
    /// It is the elements of the argument that differ.
    pub in_elements: bool,
    pub given: Shown,
    pub expected: Shown,
}

/// The sort of a class, ignoring likely typos unless `with_typos`. Atoms are ignored if the class
/// has a compound term.
fn shown(class: &Class, with_typos: bool) -> Option<Shown> {
    let has_functor = class.compounds().next().is_some();
    let counts = |it: &&Symbol| {
        (with_typos || !it.likely_typo) && !(has_functor && it.name.sort() == Sort::Atom)
    };
    let mut symbols = class.symbols.iter().filter(counts);
    let sort = common_value(symbols.clone().map(|it| it.name.sort()))?;
    Some(Shown { sort, origin: symbols.next()?.origin })
}

fn is_strict(class: &Class) -> bool {
    !class.has_any(Marks::OPEN | Marks::NO_WARNING)
}

pub struct Expectations<'a> {
    program: &'a Program,
    types: &'a Types,
    mismatches: FxHashMap<ClauseId, Vec<Mismatch>>,
}

impl<'a> Expectations<'a> {
    pub fn new(program: &'a Program) -> Option<Expectations<'a>> {
        let (types, mut mismatches) =
            (program.inferred_types()?, FxHashMap::<_, Vec<_>>::default());
        let mismatch = |apart: Clash, Site { goal, pred, at, .. }: Site| {
            let [given, expected] =
                [apart.given, apart.expected].map(|id| &types.found.classes[id]);
            (is_strict(given) && is_strict(expected)).then_some(())?;
            let (given, expected) = (shown(given, true)?, shown(expected, false)?);
            let in_elements = apart.depth.filter(|&depth| depth <= 1)? == 1;
            (given.sort != expected.sort).then_some(Mismatch {
                goal,
                pred,
                at,
                in_elements,
                given,
                expected,
            })
        };
        for &(apart, site) in &types.found.clashes {
            let Some(site) = site else { continue };
            mismatches.entry(site.clause).or_default().extend(mismatch(apart, site));
        }
        Some(Expectations { program, types, mismatches })
    }

    pub fn mismatches(&self, clause: ClauseId) -> &[Mismatch] {
        self.mismatches.get(&clause).map_or(&[], Vec::as_slice)
    }

    fn class_at(&self, origin: Origin) -> Option<&'a Class> {
        let found = &self.types.found;
        found.classes_at(origin).next().map(|id| &found.classes[id])
    }

    /// The sort that the rest of the program has at the position of a likely typo.
    pub fn in_place_of(&self, clause: ClauseId, typo: Origin) -> Option<Shown> {
        let clash = self.mismatches(clause).iter().find(|it| it.given.origin == typo);
        clash.map(|it| it.expected).or_else(|| shown(self.class_at(typo)?, false))
    }

    /// Whether the class of the term at `origin` has nothing but likely typos.
    pub fn knows_nothing_of(&self, origin: Origin) -> bool {
        self.class_at(origin).is_some_and(|class| class.symbols.iter().all(|it| it.likely_typo))
    }

    /// Whether the place where a term is written may well hold several sorts.
    pub fn is_lax(&self, origin: Origin) -> bool {
        self.class_at(origin).is_none_or(|class| !is_strict(class) || class.has_any(Marks::MIXED))
    }

    /// The sort of a term of a clause. A variable's sort is inferred from its uses.
    pub fn sort_of(&self, term: Term) -> Option<Sort> {
        match term.tag() {
            Tag::Ref => variable_sort(self.program, term.origin()),
            _ => Sort::of(self.program, term),
        }
    }
}

/// The sort of the variable at `origin`, if its uses agree.
pub fn variable_sort(program: &Program, origin: Origin) -> Option<Sort> {
    let found = &program.inferred_types()?.found;
    let variable = found.variable_at(origin)?;
    let class = &found.classes[variable.class];
    let overall =
        || common_value(class.symbols.iter().filter(|it| !it.likely_typo).map(|it| it.name.sort()));
    variable.sort.or_else(|| overall().filter(|_| !class.has_any(Marks::OPEN)))
}

/// The sort of a predicate's argument: from its declared signature, or else from its clauses other
/// than `except`.
pub fn argument_sort(
    program: &Program,
    pred: PredId,
    at: usize,
    except: Option<ClauseId>,
) -> Option<Sort> {
    if let Some(signature) = declared_signature(program, pred) {
        return Sort::of_type(&signature.params.get(at)?.ty);
    }
    let clauses = program.predicate(pred).clauses().filter(|&id| Some(id) != except);
    common_value(clauses.take(MAX_CLAUSES).filter_map(|id| {
        let arg = *program.templates.args(program.clause(id).head).get(at)?;
        Sort::of(program, arg).or_else(|| variable_sort(program, arg.origin()))
    }))
}
