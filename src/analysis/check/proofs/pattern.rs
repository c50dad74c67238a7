//! The abstract domain. A pattern is a term stored off the heap that stands for a set of terms.
//! Patterns are equal if they differ only in the names of variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::origins::{Origins, origins_matter};
use crate::engine::Machine;
use crate::term::{Addr, Functor, Heap, Origin, Place, Tag, Term, View, atoms};
use crate::types::{Class, Shape, Type, TypeName};

/// What is known of a value that a proof no longer tracks exactly.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum AbstractValue {
    /// Any term. It may be a variable, or share variables with others of this kind.
    Any,
    Int,
    Float,
    Rational,
    String,
    /// An atom that is neither `[]`, nor a declared constructor, nor known to arithmetic.
    Atom,
}

/// A constraint on a variable: it is argument `at` of a postponed built-in.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub struct Constraint {
    pub builtin: Functor,
    pub at: u32,
}

/// What a variable on the heap stands for.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum VarInfo {
    /// A real variable: it is unbound in every derivation, and no unknown value contains it.
    Free(SmallVec<[Constraint; 2]>),
    Unknown(AbstractValue),
}

/// What each variable stands for, by address. A missing variable is free and unconstrained.
pub type VarInfos = FxHashMap<Addr, VarInfo>;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
enum Symbol {
    Variable(u32),
    /// An atom or a small integer.
    Word(Term),
    Boxed(Rc<[Term]>, Origin),
    Compound(Functor, Origin),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub struct Pattern {
    /// In preorder.
    symbols: Vec<Symbol>,
    variables: Vec<VarInfo>,
    /// Some symbol has lost an origin that could affect a step.
    lacks_origins: bool,
}

/// The level of abstraction of a pattern. Every level but `Whole` has finitely many patterns.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Detail {
    Whole,
    /// Numbers and strings become their types, and deep subterms become any term.
    Atoms,
    /// Atoms become their type too, and origins are dropped.
    Types,
    /// Only the outermost type of each argument is left.
    Outline,
}

impl Detail {
    /// The depth at which a compound loses its arguments.
    fn depth(self) -> usize {
        match self {
            Detail::Whole => usize::MAX,
            Detail::Atoms | Detail::Types => 3,
            Detail::Outline => 1,
        }
    }
}

/// The abstract value of a constant; `None` if more than its type can decide whether a step is
/// wrong.
pub fn kind_of(machine: &Machine, term: Term) -> Option<AbstractValue> {
    let (heap, declarations) = (&machine.heap, &machine.program.declarations);
    match heap.view(term) {
        View::Int(_) | View::BigInt => Some(AbstractValue::Int),
        View::Float(_) => Some(AbstractValue::Float),
        View::Rational => Some(AbstractValue::Rational),
        View::String(_) => Some(AbstractValue::String),
        View::Atom(name) => {
            let plain = matches!(declarations.atom_shape(name), Shape::Base(TypeName::ATOM));
            let evaluable = Type::Class(Class::Evaluable);
            (plain && evaluable.breach(heap, declarations, term, 1).is_some())
                .then_some(AbstractValue::Atom)
        }
        View::Var(_) | View::Compound(..) => None,
    }
}

impl Pattern {
    pub const MAX_SYMBOLS: usize = 1024;

    /// The pattern of a term that no proof has abstracted; `None` if it is too large.
    pub fn of_concrete(machine: &Machine, term: Term, detail: Detail) -> Option<Self> {
        Pattern::of(machine, &VarInfos::default(), Origins::exact(&machine.program), term, detail)
    }

    /// The pattern of a term; `None` if it is too large.
    pub fn of(
        machine: &Machine,
        var_infos: &VarInfos,
        origins: Origins,
        term: Term,
        detail: Detail,
    ) -> Option<Self> {
        let heap = &machine.heap;
        let (mut pattern, mut numbers) = (Pattern::default(), FxHashMap::default());
        let (mut todo, mut cut) = (vec![(term, 0)], Vec::new());
        while let Some((term, depth)) = todo.pop() {
            if pattern.symbols.len() + todo.len() > Self::MAX_SYMBOLS {
                return None;
            }
            let term = heap.deref(term);
            let abstracted = match detail {
                Detail::Whole => None,
                Detail::Atoms => kind_of(machine, term).filter(|&kind| kind != AbstractValue::Atom),
                _ => kind_of(machine, term),
            };
            // A goal's own origin is never compared, and leaving it out lets calls share a table.
            let needs_origin = depth > 0 && origins_matter(machine);
            let mut origin = || {
                let is_detailed = matches!(detail, Detail::Whole | Detail::Atoms);
                if needs_origin && is_detailed && origins.is_known(term.origin()) {
                    return term.origin();
                }
                pattern.lacks_origins |= needs_origin;
                library_origin(machine, term)
            };
            let symbol = match (term.tag(), abstracted.filter(|_| depth > 0)) {
                _ if depth > detail.depth() => {
                    cut.push(term);
                    Symbol::Variable(pattern.variable(VarInfo::Unknown(AbstractValue::Any)))
                }
                (_, Some(kind)) => Symbol::Variable(pattern.variable(VarInfo::Unknown(kind))),
                (Tag::Ref, _) => {
                    Symbol::Variable(*numbers.entry(term.addr()).or_insert_with(|| {
                        let info = var_infos.get(&term.addr()).cloned();
                        pattern.variable(info.unwrap_or(VarInfo::Free(SmallVec::new())))
                    }))
                }
                (Tag::Compound, _) => {
                    todo.extend(heap.args_at(term).iter().rev().map(|&arg| (arg, depth + 1)));
                    Symbol::Compound(heap.functor_at(term), origin())
                }
                (Tag::Boxed, _) => Symbol::Boxed(heap.box_at(term).into(), origin()),
                _ => Symbol::Word(term.at(origin())),
            };
            pattern.symbols.push(symbol);
        }
        // A variable that also occurs in a truncated subterm may be bound through that subterm.
        let hidden = cut.into_iter().flat_map(|term| heap.variables(term));
        for number in hidden.filter_map(|var| numbers.get(&var.addr())) {
            if let free @ VarInfo::Free(_) = &mut pattern.variables[*number as usize] {
                *free = VarInfo::Unknown(AbstractValue::Any);
            }
        }
        Some(pattern)
    }

    fn variable(&mut self, info: VarInfo) -> u32 {
        self.variables.push(info);
        self.variables.len() as u32 - 1
    }

    /// The most general pattern for a goal of this predicate: every argument is unknown.
    pub fn anything(functor: Functor) -> Pattern {
        let first = match functor.arity {
            0 => Symbol::Word(Term::atom(functor.name)),
            _ => Symbol::Compound(functor, Origin::NONE),
        };
        let symbols = std::iter::once(first).chain((0..functor.arity).map(Symbol::Variable));
        let variables = vec![VarInfo::Unknown(AbstractValue::Any); functor.arity as usize];
        Pattern { symbols: symbols.collect(), variables, lacks_origins: false }
    }

    pub fn size(&self) -> usize {
        self.symbols.len()
    }

    /// Whether it stands for one term only.
    pub fn is_exact(&self) -> bool {
        !self.lacks_origins && self.variables.iter().all(|info| matches!(info, VarInfo::Free(_)))
    }

    /// Builds the pattern on the heap, with fresh variables.
    pub fn build(&self, heap: &mut Heap, var_infos: &mut VarInfos) -> Term {
        let vars: Vec<_> = self.variables.iter().map(|_| heap.var(Origin::NONE)).collect();
        var_infos.extend(vars.iter().map(|var| var.addr()).zip(self.variables.iter().cloned()));
        let mut built = Vec::new();
        for symbol in self.symbols.iter().rev() {
            let term = match *symbol {
                Symbol::Variable(number) => vars[number as usize],
                Symbol::Word(word) => word,
                Symbol::Boxed(ref cells, origin) => {
                    let boxed = Term::new(Tag::Boxed, heap.top().into());
                    cells.iter().for_each(|&cell| _ = heap.push(cell));
                    boxed.at(origin)
                }
                Symbol::Compound(Functor { name, arity }, origin) => {
                    let first = built.len() - arity as usize;
                    let args: SmallVec<[Term; 8]> = built.drain(first..).rev().collect();
                    heap.compound(name, &args).at(origin)
                }
            };
            built.push(term);
        }
        built[0]
    }
}

/// A closure that the library wrote names a predicate of the library's, so it keeps its origin.
fn library_origin(machine: &Machine, term: Term) -> Origin {
    let name = machine.heap.functor(term).map(|functor| functor.name);
    let callable = name.is_some_and(|name| name != atoms::NIL && name != atoms::CONS);
    match machine.program.sources.place(term.origin()) {
        Some(Place::Library) if callable => term.origin(),
        _ => Origin::NONE,
    }
}
