//! Which predicates there are, and their properties.

use indexmap::IndexSet;

use crate::engine::builtins::{Solution, args, meta_arguments_of};
use crate::engine::{Machine, Res};
use crate::program::{Definition, ModuleId, Space, is_control};
use crate::term::{Atom, Functor, Origin, Term, View, atoms};

/// Library predicates that are built-ins in SWI-Prolog. They report `built_in`, since
/// meta-interpreters test for it.
const SYSTEM: [&str; 14] = [
    "once",
    "ignore",
    "apply",
    "bagof",
    "setof",
    "^",
    "findall",
    "findnsols",
    "memberchk",
    "phrase",
    "flag",
    "call_cleanup",
    "setup_call_cleanup",
    "with_output_to",
];

fn is_built_in(m: &Machine, module: ModuleId, functor: Functor) -> bool {
    let Some(id) = m.program.lookup(module, functor) else { return is_control(functor) };
    let predicate = m.program.predicate(id);
    matches!(predicate.definition, Definition::Builtin(_))
        || predicate.space == Space::Library && SYSTEM.contains(&functor.name.name())
}

fn is_current(m: &Machine, module: ModuleId, functor: Functor) -> bool {
    let found = m.program.lookup(module, functor).map(|id| m.program.predicate(id));
    found.is_some_and(|found| found.space == Space::User) || is_built_in(m, module, functor)
}

/// What a goal asks about: a term in one module, or in each if that is a variable.
#[derive(Copy, Clone)]
struct Subject {
    module: ModuleId,
    module_variable: Option<Term>,
    term: Term,
}

impl Subject {
    fn read(m: &mut Machine, module: ModuleId, term: Term) -> Subject {
        let (module, term) = m.program.strip_module(&m.heap, module, term);
        match m.heap.unpack(term, atoms::COLON).filter(|&[name, _]| m.heap.is_var(name)) {
            Some([name, inner]) => {
                Subject { module, module_variable: Some(name), term: m.heap.deref(inner) }
            }
            None => Subject { module, module_variable: None, term },
        }
    }

    /// The predicates to consider, given what is known of their name and arity.
    fn candidates(
        self,
        m: &Machine,
        name: Option<Atom>,
        arity: Option<u32>,
    ) -> Vec<(ModuleId, Functor)> {
        let program = &m.program;
        if let (Some(name), Some(arity), None) = (name, arity, self.module_variable) {
            return vec![(self.module, Functor { name, arity })];
        }
        let fits = |it: &Functor| {
            name.is_none_or(|name| name == it.name) && arity.is_none_or(|arity| arity == it.arity)
        };
        let names = |module| program.names_in(module).into_iter().filter(fits);
        match self.module_variable {
            Some(_) => {
                program.modules().flat_map(|(id, _)| names(id).map(move |it| (id, it))).collect()
            }
            None => {
                // Inherited predicates count only if the name is given.
                let modules = program.ancestors(self.module).into_iter().take(if name.is_some() {
                    usize::MAX
                } else {
                    1
                });
                let visible: IndexSet<_> = modules.flat_map(names).collect();
                visible.into_iter().map(|it| (self.module, it)).collect()
            }
        }
    }

    fn unify_module(self, m: &mut Machine, module: ModuleId) -> bool {
        let name = Term::atom(m.program.module(module).name);
        self.module_variable.is_none_or(|variable| m.unify(variable, name))
    }

    /// The candidates for a subject that is a head, or a variable that stands for any.
    fn heads(self, m: &Machine, name: Option<Atom>) -> Vec<(ModuleId, Functor)> {
        match m.heap.functor(self.term) {
            Some(Functor { name, arity }) => self.candidates(m, Some(name), Some(arity)),
            None if m.heap.is_var(self.term) => self.candidates(m, name, None),
            None => Vec::new(),
        }
    }

    fn unify_head(self, m: &mut Machine, (module, functor): (ModuleId, Functor)) -> bool {
        let head = if m.heap.is_var(self.term) { m.heap.generic(functor) } else { self.term };
        self.unify_module(m, module) && m.unify(self.term, head)
    }
}

pub fn current_indicator(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let whole = Subject::read(m, m.context(), args[0]);
    let (name, arity, hidden) = match m.heap.view(whole.term) {
        View::Compound(atoms::SLASH, &[name, arity]) => (name, arity, 0),
        View::Compound(atoms::DOUBLE_SLASH, &[name, arity]) => (name, arity, 2),
        View::Var(_) => {
            let parts = [(); 2].map(|()| m.heap.var(Origin::NONE));
            let indicator = m.heap.compound(atoms::SLASH, &parts);
            m.unify(whole.term, indicator);
            (parts[0], parts[1], 0)
        }
        _ => return Err(m.type_error("predicate_indicator", whole.term)),
    };
    let mut subject = Subject::read(m, whole.module, name);
    subject.module_variable = subject.module_variable.or(whole.module_variable);
    let known_arity = match (m.heap.view(subject.term), m.heap.view(arity)) {
        (_, View::Int(..0)) => return Err(m.domain_error("not_less_than_zero", arity)),
        (View::Atom(_) | View::Var(_), View::Int(arity)) => {
            Some(u32::try_from(arity.saturating_add(hidden)).unwrap_or(u32::MAX))
        }
        (View::Atom(_) | View::Var(_), View::Var(_)) => None,
        _ => return Err(m.type_error("predicate_indicator", whole.term)),
    };
    let candidates = subject.candidates(m, subject.term.as_atom(), known_arity);
    Ok(args::search(m, from, candidates.len(), |m, at| {
        let (module, functor) = candidates[at];
        let shown = i64::from(functor.arity) - hidden;
        shown >= 0
            && is_current(m, module, functor)
            && subject.unify_module(m, module)
            && m.unify(subject.term, Term::atom(functor.name))
            && m.unify(arity, Term::small(shown as i32))
    }))
}

pub fn current_head(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let subject = Subject::read(m, m.context(), args[1]);
    if !m.heap.is_var(subject.term) {
        args::callable(m, subject.term)?;
    }
    let candidates = subject.heads(m, args[0].as_atom());
    Ok(args::search(m, from, candidates.len(), |m, at| {
        let (module, functor) = candidates[at];
        is_current(m, module, functor)
            && args::matches(m, args[0], Term::atom(functor.name))
            && subject.unify_head(m, candidates[at])
    }))
}

const PROPERTIES: [&str; 20] = [
    "interpreted",
    "visible",
    "built_in",
    "foreign",
    "static",
    "dynamic",
    "exported",
    "imported_from",
    "transparent",
    "meta_predicate",
    "file",
    "line_count",
    "multifile",
    "number_of_clauses",
    "number_of_rules",
    "tabled",
    "det",
    "iso",
    "defined",
    "implementation_module",
];

/// The property of this name, if the predicate that a module sees has it.
fn property(m: &mut Machine, (module, functor): (ModuleId, Functor), name: &str) -> Option<Term> {
    let id = m.program.lookup(module, functor);
    if id.is_none() && !is_control(functor) {
        return None;
    }
    m.program.load_mentioned(functor.name);
    let (program, is_built_in) = (&m.program, is_built_in(m, module, functor));
    let predicate = id.map(|id| program.predicate(id));
    let written = predicate.filter(|found| found.definition == Definition::Clauses);
    let dynamic = written.is_some_and(|found| found.dynamic);
    let home = match predicate.filter(|_| !is_built_in) {
        None => Atom::new("system"),
        Some(found) => found.library.unwrap_or(program.module(found.module).name),
    };
    let place = || {
        let mut clauses = written.filter(|it| it.space == Space::User)?.clauses();
        clauses.find_map(|id| program.clause(id).span)
    };
    let value = match name {
        "number_of_clauses" => Term::small(written?.clause_count() as i32),
        "number_of_rules" => {
            let is_rule = |&id: &_| !program.clause(id).body.same(Term::atom(atoms::TRUE));
            Term::small(written?.clauses().filter(is_rule).count() as i32)
        }
        "imported_from" if home != program.module(module).name => Term::atom(home),
        "implementation_module" => Term::atom(home),
        "file" => Term::named(&program.host.absolute_name(place()?.file)?),
        "line_count" => Term::small(program.sources.line(place()?) as i32),
        "meta_predicate" => {
            let arguments = meta_arguments_of(program, id?)?;
            let arguments: Vec<_> = arguments.iter().map(|it| it.to_term()).collect();
            m.heap.compound(functor.name, &arguments)
        }
        _ => {
            let holds = match name {
                "visible" | "defined" => true,
                "interpreted" => written.is_some(),
                "foreign" => written.is_none(),
                "built_in" => is_built_in,
                "static" => !dynamic,
                "dynamic" => dynamic,
                "exported" => program.module(module).exports.contains(&functor),
                "transparent" => {
                    predicate?.transparent || meta_arguments_of(program, id?).is_some()
                }
                "multifile" => written?.multifile,
                "det" => written?.det,
                "tabled" => written?.table.is_some(),
                "iso" => predicate.is_none_or(|found| found.protected),
                _ => false,
            };
            return holds.then(|| Term::named(name));
        }
    };
    Some(m.heap.compound(Atom::new(name), &[value]))
}

pub fn predicate_property(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let subject = Subject::read(m, m.context(), args[0]);
    let candidates = subject.heads(m, None);
    let wanted = m.heap.functor(args[1]).map(|functor| functor.name.name());
    // As in SWI-Prolog, this one is given only on request.
    let is_wanted = |&name: &&str| wanted.map_or(name != "implementation_module", |it| it == name);
    let names: Vec<_> = PROPERTIES.into_iter().filter(is_wanted).collect();
    Ok(args::search(m, from, candidates.len() * names.len(), |m, at| {
        let candidate = candidates[at / names.len()];
        property(m, candidate, names[at % names.len()])
            .is_some_and(|found| m.unify(args[1], found) && subject.unify_head(m, candidate))
    }))
}
