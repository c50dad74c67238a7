//! The clause store: predicates, their clauses, and the goals that clause bodies compile to.

mod autoload;
mod body;
mod bucket;
mod clause;
mod code;
mod compile;
mod entries;
mod fast_op;
mod globals;
pub mod host;
pub mod inferred;
mod key;
mod predicate;
mod private;
mod reclaim;
mod switch;
mod tabled;

use rustc_hash::FxHashMap;

pub use clause::{Clause, ClauseError, ClauseId, NewClause, Style, committed};
pub use code::{Goal, Op, Pc, is_arithmetic, is_comparison, is_control};
pub use fast_op::{FastOp, Operands, Relation, Test};
pub use globals::Globals;

pub use predicate::{Cursor, Definition, Filter, Lookahead, PredId, Predicate, Space};
pub use switch::{Candidates, CompiledClause, Switch};
pub use tabled::TableMode;

use crate::syntax::Syntax;
use crate::term::{Arena, Atom, Functor, Items, Origin, Place, Sources, Span, Templates, Term};
use crate::types::Declarations;

/// A loaded program. A run changes its own copy, so that the next run starts afresh.
#[derive(Clone)]
pub struct Program {
    pub sources: Sources,
    pub syntax: Syntax,
    pub declarations: Declarations,
    pub inferred: inferred::Inferred,
    pub templates: Templates,
    /// The values of `nb_setval/2`.
    pub globals: Globals,
    /// The files that it may read and has written, and what it was started with.
    pub host: host::Host,
    /// If set, each clause that is added (`true`) or erased, for a record to take.
    pub journal: Option<Vec<(ClauseId, bool)>>,
    /// The modules that were loaded.
    pub modules: Vec<Atom>,
    /// Where each of the user's modules is declared.
    pub module_origins: Vec<(Atom, Origin)>,
    /// Modules share one space of names, but for these.
    private: FxHashMap<Functor, Vec<(Span, PredId)>>,
    autoload: autoload::Autoload,
    code: Arena<Goal>,
    /// Erased clauses stay, since a derivation may be inside one, until `reclaim` takes them.
    clauses: Arena<Clause>,
    /// The asserted clauses that are erased, and that no call can find any more.
    unused: Vec<ClauseId>,
    /// How many clauses were erased since `reclaim` ran.
    erasures: usize,
    /// For each clause in turn, the origins of the variables that only its body has.
    locals: Arena<Origin>,
    predicates: Vec<Predicate>,
    names: FxHashMap<(Space, Functor), PredId>,
    /// The code for each arrangement of control constructs that was called at run time.
    skeletons: FxHashMap<Box<[Option<Functor>]>, Pc>,
    /// Counts changes to the clauses, for the logical update view.
    generation: u32,
}

impl Program {
    /// A program with no predicates, not even the built-in ones.
    pub fn empty(declarations: Declarations) -> Program {
        Program {
            sources: Sources::default(),
            syntax: Syntax::default(),
            declarations,
            inferred: Default::default(),
            templates: Templates::default(),
            globals: Globals::default(),
            host: host::Host::default(),
            journal: None,
            modules: Vec::new(),
            module_origins: Vec::new(),
            private: FxHashMap::default(),
            autoload: Default::default(),
            code: code::fixed_goals(),
            clauses: Arena::default(),
            unused: Vec::new(),
            erasures: 0,
            locals: Arena::default(),
            predicates: Vec::new(),
            names: FxHashMap::default(),
            skeletons: FxHashMap::default(),
            generation: 0,
        }
    }

    /// Growing the tables step by step would be much of a short command's time.
    pub fn reserve_predicates(&mut self, count: usize) {
        self.predicates.reserve(count);
        self.names.reserve(count);
        self.autoload.reserve(count);
    }

    #[inline(always)]
    pub fn goal(&self, pc: Pc) -> &Goal {
        &self.code[pc.0 as usize]
    }

    /// Every goal, by its address.
    #[inline(always)]
    pub fn code(&self) -> Items<'_, Goal> {
        self.code.items()
    }

    #[inline(always)]
    pub fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }

    /// Every clause in load order, the library's and the erased ones too.
    pub fn clauses(&self) -> impl Iterator<Item = (ClauseId, &Clause)> {
        (0..).map(ClauseId).zip(self.clauses.iter())
    }

    /// The clauses that the user wrote.
    pub fn written(&self) -> impl Iterator<Item = (ClauseId, &Clause)> {
        self.clauses().filter(|(_, clause)| clause.number.is_some())
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The goals of a clause's body, control constructs included, in no particular order.
    pub fn goals_of(&self, id: ClauseId) -> impl Iterator<Item = &Goal> {
        let first = self.clause(id).entry.0 as usize;
        self.code.from(first).iter().take_while(move |goal| goal.clause == Some(id))
    }

    #[inline(always)]
    pub fn predicate(&self, id: PredId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }

    #[inline(always)]
    pub fn predicate_mut(&mut self, id: PredId) -> &mut Predicate {
        &mut self.predicates[id.0 as usize]
    }

    pub fn predicates(&self) -> impl Iterator<Item = (PredId, &Predicate)> {
        (0..).map(PredId).zip(&self.predicates)
    }

    /// The predicate that a call to `id` runs: the library's, unless the user has one.
    #[inline(always)]
    pub fn target(&self, id: PredId) -> PredId {
        match self.predicate(id).definition {
            Definition::Library(target) => target,
            _ => id,
        }
    }

    /// The predicate that a user's call would run, if there is one.
    pub fn find(&self, functor: Functor) -> Option<PredId> {
        let named = self.names.get(&(Space::User, functor)).map(|&id| self.target(id));
        let defined = |&id: &PredId| self.predicate(id).definition != Definition::Unknown;
        named.filter(defined).or_else(|| self.offered(functor).filter(defined))
    }

    /// The built-in or library predicate of this name, unless it is private or not imported.
    pub fn offered(&self, functor: Functor) -> Option<PredId> {
        let found = self.names.get(&(Space::Library, functor)).copied();
        let is_private = functor.name.name().ends_with('_');
        found.filter(|&id| !is_private && self.predicate(id).needs_import.is_none())
    }

    /// The entry for a name, if there is one.
    #[inline]
    pub fn in_space(&self, space: Space, functor: Functor) -> Option<PredId> {
        self.names.get(&(space, functor)).copied()
    }

    /// The entry for a name that is about to be called, with the library's clauses for it read.
    #[inline]
    pub fn name(&mut self, space: Space, functor: Functor) -> PredId {
        let id = self.entry(space, functor);
        let target = self.predicate(self.target(id));
        let unread = target.definition == Definition::Clauses && target.signature.is_none();
        if target.space == Space::Library && unread {
            self.load_mentioned(functor.name);
        }
        id
    }

    /// The entry for a name, which is made if there is none.
    pub fn entry(&mut self, space: Space, functor: Functor) -> PredId {
        if let Some(&id) = self.names.get(&(space, functor)) {
            return id;
        }
        let id = PredId(self.predicates.len() as u32);
        let definition = self.offered(functor).map_or(Definition::Unknown, Definition::Library);
        self.predicates.push(Predicate::new(functor, space, definition));
        self.names.insert((space, functor), id);
        id
    }

    /// Makes a name stand for clauses of its own, in place of any in the library.
    pub fn define(&mut self, space: Space, functor: Functor) -> Result<PredId, ClauseError> {
        if self.offered(functor).is_some_and(|id| self.predicate(id).protected) {
            return Err(ClauseError::Protected(functor));
        }
        let id = self.entry(space, functor);
        self.predicate_mut(id).definition = Definition::Clauses;
        Ok(id)
    }

    /// Says that a predicate's clauses are asserted somewhere, declared so or not.
    pub fn assume_dynamic(&mut self, functor: Functor) {
        if let Ok(pred) = self.define(Space::User, functor) {
            self.predicate_mut(pred).dynamic = true;
        }
    }

    /// Whether tsld has the clauses of this module.
    pub fn has_module(&self, name: Atom) -> bool {
        name.name() == "user" || self.modules.contains(&name)
    }

    /// Where a goal that is only known at run time looks for its predicate.
    pub fn space_of(&self, goal: Term) -> Space {
        match self.sources.place(goal.origin()) {
            Some(Place::Library) => Space::Library,
            _ => Space::User,
        }
    }

    /// Has later copies share the clauses so far, so that copying costs the same however many there are.
    pub fn share(&mut self) {
        self.sources.share();
        self.templates.share();
        self.code.share();
        self.clauses.share();
        self.locals.share();
    }

    /// Forgets which calls were under way, once their machine is gone.
    pub fn release_clauses(&mut self) {
        self.predicates.iter_mut().for_each(|predicate| predicate.held_by = None);
    }

    pub fn generation(&self) -> u32 {
        self.generation
    }

    pub fn bytes(&self) -> usize {
        let per_clause = size_of::<Clause>() + 64;
        self.templates.bytes()
            + self.globals.bytes()
            + self.code.bytes()
            + self.clauses.len() * per_clause
    }
}
