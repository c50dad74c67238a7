//! Modules. Each owns its predicates, imports, exports, operators and flags.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::imports::Import;
use super::{Pc, PredId, Program, Space};
use crate::syntax::Syntax;
use crate::term::{
    Atom, FileId, Functor, Heap, OpError, OpKind, Ops, Origin, Sources, Span, Term, atoms,
};

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
pub struct ModuleId(pub u32);

impl ModuleId {
    pub const USER: ModuleId = ModuleId(0);
    /// What `user` inherits from. It holds only what a program puts there, such as hooks.
    pub const SYSTEM: ModuleId = ModuleId(1);
    /// The built-ins and the whole library. No program can name it.
    pub const LIBRARY: ModuleId = ModuleId(2);

    pub fn space(self) -> Space {
        if self == ModuleId::LIBRARY { Space::Library } else { Space::User }
    }
}

/// The arguments of `op/3`, for one name.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub kind: OpKind,
    pub name: Atom,
}

/// The directive that started a module.
#[derive(Copy, Clone, Debug)]
pub enum Header {
    /// `:- module/2`, with the place of its export list.
    Module { exports: Span },
    /// `:- begin_tests`.
    Unit(Span),
}

impl Header {
    pub fn span(self) -> Span {
        let (Header::Module { exports: span } | Header::Unit(span)) = self;
        span
    }
}

#[derive(Clone)]
pub struct Module {
    pub name: Atom,
    /// `None` for a module that exists only because a goal or a clause named it.
    pub header: Option<Header>,
    pub exports: Vec<Functor>,
    pub exported_operators: Vec<Operator>,
    /// The flag `unknown`, if the module has set it: whether a call to an unknown predicate fails.
    pub unknown_fails: Option<bool>,
    /// The goals of test bodies. SWI-Prolog compiles them, which matters to `import_on_first_call`.
    pub test_goals: FxHashSet<Origin>,
    /// The modules that it inherits predicates from, in order.
    pub(super) bases: SmallVec<[ModuleId; 1]>,
    /// The predicates that it defines, and a link for each other name that its goals call.
    pub(super) entries: FxHashMap<Functor, PredId>,
    pub(super) imports: FxHashMap<Functor, Import>,
    /// The libraries that it imports whole.
    pub(super) libraries: Vec<Atom>,
    /// The code that calls the goal in a frame's first slot in this module. The next address does
    /// the same with another context module.
    pub(super) solve: Pc,
    /// Its operators, inherited ones included, and its flags. `None` means `Program::syntax`.
    syntax: Option<Arc<Syntax>>,
    own_operators: Vec<Operator>,
}

impl Module {
    fn new(name: Atom, base: Option<ModuleId>, solve: Pc) -> Module {
        Module {
            name,
            header: None,
            exports: Vec::new(),
            exported_operators: Vec::new(),
            unknown_fails: None,
            test_goals: FxHashSet::default(),
            bases: base.into_iter().collect(),
            entries: FxHashMap::default(),
            imports: FxHashMap::default(),
            libraries: Vec::new(),
            solve,
            syntax: None,
            own_operators: Vec::new(),
        }
    }

    pub fn bases(&self) -> &[ModuleId] {
        &self.bases
    }
}

/// All the modules of a program.
#[derive(Clone, Default)]
pub(super) struct Modules {
    pub all: Vec<Module>,
    by_name: FxHashMap<Atom, ModuleId>,
    /// For each file with text outside `user`: the byte at which each module's text starts.
    regions: FxHashMap<FileId, Vec<(u32, ModuleId)>>,
    /// See `Program::shown_operators`. `None` while `user` has them all.
    shown_operators: Option<Arc<Ops>>,
}

impl Program {
    pub(super) fn create_standard_modules(&mut self) {
        let [user, system, library] = ["user", "system", "$library"].map(Atom::new);
        for (name, base) in [(user, Some(ModuleId::SYSTEM)), (system, None), (library, None)] {
            let solve = self.add_solvers(ModuleId(self.modules.all.len() as u32));
            self.modules.all.push(Module::new(name, base, solve));
        }
        self.modules.by_name.extend([(user, ModuleId::USER), (system, ModuleId::SYSTEM)]);
    }

    #[inline]
    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules.all[id.0 as usize]
    }

    pub fn module_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.modules.all[id.0 as usize]
    }

    /// Every module that a program can name.
    pub fn modules(&self) -> impl Iterator<Item = (ModuleId, &Module)> {
        (0..).map(ModuleId).zip(&self.modules.all).filter(|&(id, _)| id != ModuleId::LIBRARY)
    }

    /// Whether there are modules besides the standard ones.
    pub fn has_own_modules(&self) -> bool {
        self.modules.all.len() > ModuleId::LIBRARY.0 as usize + 1
    }

    pub fn find_module(&self, name: Atom) -> Option<ModuleId> {
        self.modules.by_name.get(&name).copied()
    }

    /// The module with this name, which is created if there is none.
    pub fn module_named(&mut self, name: Atom) -> ModuleId {
        self.find_module(name).unwrap_or_else(|| self.create_module(name, ModuleId::USER))
    }

    /// A new module, with the operators of its base and the default flags.
    pub fn create_module(&mut self, name: Atom, base: ModuleId) -> ModuleId {
        let id = ModuleId(self.modules.all.len() as u32);
        let syntax = Syntax { ops: self.syntax_of(base).ops.clone(), ..Syntax::default() };
        let module = Module::new(name, Some(base), self.add_solvers(id));
        self.modules.all.push(Module { syntax: Some(Arc::new(syntax)), ..module });
        self.modules.by_name.insert(name, id);
        self.qualifies_arguments = true;
        id
    }

    /// Whether tsld has the clauses of the module with this name.
    pub fn has_module(&self, name: Atom) -> bool {
        let is_loaded = |id| id == ModuleId::USER || self.module(id).header.is_some();
        self.find_module(name).is_some_and(is_loaded) || self.has_library_file(name)
    }

    /// The innermost module that a term names, or else `module`, and the term without it.
    pub fn strip_module(
        &mut self,
        heap: &Heap,
        mut module: ModuleId,
        mut term: Term,
    ) -> (ModuleId, Term) {
        while let Some([name, inner]) = heap.unpack(term, atoms::COLON)
            && let Some(name) = heap.deref(name).as_atom()
        {
            (module, term) = (self.module_named(name), inner);
        }
        (module, heap.deref(term))
    }

    /// `Module:Term`, at the place of the term.
    pub fn qualify(&self, heap: &mut Heap, module: ModuleId, term: Term) -> Term {
        let (name, origin) = (Term::atom(self.module(module).name), heap.deref(term).origin());
        heap.compound(atoms::COLON, &[name.at(origin), term]).at(origin)
    }

    /// A module and all that it inherits from, in the order in which they are searched.
    pub fn ancestors(&self, module: ModuleId) -> SmallVec<[ModuleId; 4]> {
        let (mut found, mut todo): (SmallVec<_>, SmallVec<[_; 4]>) =
            (SmallVec::new(), smallvec![module]);
        while let Some(next) = todo.pop() {
            if !found.contains(&next) {
                found.push(next);
                todo.extend(self.module(next).bases.iter().rev().copied());
            }
        }
        found
    }

    /// Changes what a module inherits from. Returns false, and changes nothing, if it would then
    /// inherit from itself.
    pub fn set_bases(&mut self, module: ModuleId, bases: &[ModuleId]) -> bool {
        if bases.iter().any(|&base| self.ancestors(base).contains(&module)) {
            return false;
        }
        self.module_mut(module).bases = bases.into();
        self.relink_all();
        true
    }

    /// Whether a call to an unknown predicate fails in this module, instead of raising an error.
    pub fn unknown_fails(&self, module: ModuleId) -> bool {
        self.ancestors(module).iter().find_map(|&it| self.module(it).unknown_fails) == Some(true)
    }

    /// The operators and flags with which a module's text is read.
    pub fn syntax_of(&self, module: ModuleId) -> &Syntax {
        self.module(module).syntax.as_deref().unwrap_or(&self.syntax)
    }

    /// What a reader needs for a module's text.
    pub fn sources_and_syntax(&mut self, module: ModuleId) -> (&mut Sources, &Syntax) {
        let own = self.modules.all[module.0 as usize].syntax.as_deref();
        (&mut self.sources, own.unwrap_or(&self.syntax))
    }

    /// A module's syntax, to change a flag. Operators are changed by `define_operator`.
    pub fn syntax_mut(&mut self, module: ModuleId) -> &mut Syntax {
        match &mut self.modules.all[module.0 as usize].syntax {
            Some(syntax) => Arc::make_mut(syntax),
            None => &mut self.syntax,
        }
    }

    /// Defines an operator in a module, and in those that inherit it from there.
    pub fn define_operator(&mut self, module: ModuleId, op: Operator) -> Result<(), OpError> {
        self.syntax_mut(module).ops.define(op.priority, op.kind, op.name)?;
        self.show_operator(module, op);
        let is_rival = |it: &Operator| it.name == op.name && it.kind.fixity() == op.kind.fixity();
        let own = &mut self.module_mut(module).own_operators;
        own.retain(|it| !is_rival(it));
        own.push(op);
        let inherits = |&heir: &ModuleId| {
            let defines = |it: &ModuleId| self.module(*it).own_operators.iter().any(is_rival);
            heir != module && self.ancestors(heir).into_iter().find(defines) == Some(module)
        };
        for heir in self.modules().map(|(id, _)| id).filter(inherits).collect::<Vec<_>>() {
            self.syntax_mut(heir).ops.define(op.priority, op.kind, op.name)?;
        }
        Ok(())
    }

    /// The operators with which terms are shown to people: `user`'s, and any other module's that
    /// conflict with none of those. Goals then look as they do in the source.
    pub fn shown_operators(&self) -> &Ops {
        self.modules.shown_operators.as_deref().unwrap_or(&self.syntax.ops)
    }

    fn show_operator(&mut self, module: ModuleId, op: Operator) {
        let shown = match (module, &mut self.modules.shown_operators) {
            (ModuleId::LIBRARY, _) | (ModuleId::USER | ModuleId::SYSTEM, None) => return,
            (ModuleId::USER | ModuleId::SYSTEM, Some(shown)) => shown,
            _ if self.syntax.ops.is_op(op.name) => return,
            (_, shown) => shown.get_or_insert_with(|| Arc::new(self.syntax.ops.clone())),
        };
        _ = Arc::make_mut(shown).define(op.priority, op.kind, op.name);
    }

    /// Notes that a file's text is read into `module` from this byte on.
    pub fn note_region(&mut self, file: FileId, start: u32, module: ModuleId) {
        if self.module_at(Span { file, start, end: start }) != module {
            self.modules.regions.entry(file).or_default().push((start, module));
        }
    }

    /// The module into which a piece of text was read.
    pub fn module_at(&self, span: Span) -> ModuleId {
        let regions = self.modules.regions.get(&span.file).map_or(&[][..], Vec::as_slice);
        let around = regions.iter().rfind(|&&(start, _)| start <= span.start);
        around.map_or(ModuleId::USER, |&(_, module)| module)
    }
}
