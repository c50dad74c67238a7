//! The clause store: modules, their predicates, clauses, and the goals that bodies compile to.

mod autoload;
mod body;
mod bucket;
mod clause;
mod code;
mod compile;
mod entries;
mod fast_op;
mod globals;
mod hooks;
pub mod host;
mod imports;
pub mod inferred;
mod key;
mod meta;
mod module;
mod predicate;
mod reclaim;
mod resolution;
mod swipl_indexing;
mod switch;
mod tabled;

use rustc_hash::FxHashMap;

pub use clause::{Clause, ClauseError, ClauseId, NewClause, Style, committed};
pub use code::{Goal, Op, Pc, is_arithmetic, is_comparison, is_control};
pub use fast_op::{FastOp, Operands, Relation, Test};
pub use globals::Globals;
pub use hooks::{Expansion, Hook};
pub use imports::{Import, ImportKind, ImportList, ListedPredicate};
pub use meta::{MetaArgument, Scope};
pub use module::{Header, ModuleId, Operator};
pub use predicate::{Cursor, Definition, Filter, Lookahead, PredId, Predicate, Space};
pub use resolution::is_hook;
pub use resolution::nonterminal;
pub use switch::{Candidates, CompiledClause, Switch};
pub use tabled::TableMode;

use crate::syntax::Syntax;
use crate::term::{Arena, Functor, Items, Origin, Sources, Templates};
use crate::types::Declarations;

/// The code of a skeleton, for one module and whether it is transparent.
type Skeleton = ((ModuleId, bool), Pc);

/// A loaded program. A run changes its own copy, so that the next run starts afresh.
#[derive(Clone)]
pub struct Program {
    pub sources: Sources,
    /// The operators and flags of the module `user`.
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
    /// The module in which a query runs. A test's goals run in that of its unit.
    pub query_module: ModuleId,
    /// Whether any call may need its meta-arguments qualified. Without modules none does.
    pub qualifies_arguments: bool,
    /// Whether any expansion hook exists.
    pub may_expand: bool,
    modules: module::Modules,
    /// The names that some module has imported with `as`.
    renamed_imports: Vec<Functor>,
    library_hooks: Vec<(Expansion, PredId)>,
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

    /// The code for each arrangement of control constructs that was called at run time.
    skeletons: FxHashMap<Box<[Option<Functor>]>, Vec<Skeleton>>,
    /// Counts changes to the clauses, for the logical update view.
    generation: u32,
}

impl Program {
    /// A program with no predicates, not even the built-in ones.
    pub fn empty(declarations: Declarations) -> Program {
        let mut program = Program {
            sources: Sources::default(),
            syntax: Syntax::default(),
            declarations,
            inferred: Default::default(),
            templates: Templates::default(),
            globals: Globals::default(),
            host: host::Host::default(),
            journal: None,
            query_module: ModuleId::USER,
            qualifies_arguments: false,
            may_expand: false,
            modules: Default::default(),
            renamed_imports: Vec::new(),
            library_hooks: Vec::new(),
            autoload: Default::default(),
            code: code::fixed_goals(),
            clauses: Arena::default(),
            unused: Vec::new(),
            erasures: 0,
            locals: Arena::default(),
            predicates: Vec::new(),

            skeletons: FxHashMap::default(),
            generation: 0,
        };
        program.create_standard_modules();
        program
    }

    /// Growing the tables step by step would be much of a short command's time.
    pub fn reserve_predicates(&mut self, count: usize) {
        self.predicates.reserve(count);
        self.module_mut(ModuleId::LIBRARY).entries.reserve(count);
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
        // Most of a module is its table of operators.
        const PER_MODULE: usize = 4096;
        self.templates.bytes()
            + self.globals.bytes()
            + self.code.bytes()
            + self.clauses.len() * per_clause
            + self.modules.all.len() * PER_MODULE
    }
}
