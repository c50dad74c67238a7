//! The side effects that a goal may have, judged from its text and from the clauses that it can reach.

use rustc_hash::FxHashSet;

use crate::infer::asserted_head;
use crate::program::host::LOADERS;
use crate::program::{Program, Space};
use crate::term::{Functor, Templates, Term, View, atoms};

const CHANGES_CLAUSES: &[&str] = &["assert", "asserta", "assertz", "retract", "retractall"];
const CHANGES_STATE: &[&str] = &[
    "abolish",
    "nb_setval",
    "b_setval",
    "op",
    "dynamic",
    "flag",
    "set_flag",
    "set_setting",
    "load_settings",
    "recorda",
    "recordz",
    "working_directory",
    "chdir",
];
/// These decide how the rest of a file is read, or what its modules see.
const CONFIGURES: &[&str] = &[
    "set_prolog_flag",
    "create_prolog_flag",
    "op",
    "export",
    "import",
    "add_import_module",
    "meta_predicate",
    "multifile",
    "compile_aux_clauses",
    "pack_attach",
];
const PRINTS: &[&str] = &[
    "write",
    "writeln",
    "print",
    "writeq",
    "write_canonical",
    "write_term",
    "format",
    "writef",
    "portray_clause",
    "listing",
    "put_char",
];
const READS: &[&str] =
    &["read", "get_char", "get_code", "get0", "get", "get_single_char", "readln"];

#[derive(Default)]
pub(super) struct Effects {
    /// It asserts, retracts or declares.
    pub changes: bool,
    /// The predicates that it asserts to or retracts from, as far as it names them.
    pub changed: Vec<Functor>,
    /// The files that it loads; `None` for one whose name is computed at run time.
    pub loads: Vec<Option<(&'static str, Term)>>,
    /// It prints more than fixed text.
    pub prints_results: bool,
    /// It waits for the user, halts, or runs the tests.
    pub interacts: bool,
    pub runs_tests: bool,
    /// It sets a search path, or its own text sets a flag, declares something, or loads a file whose
    /// name it computes.
    pub configures: bool,
}

/// Every name and arity in a template, with the subterm that has it.
fn symbols(templates: &Templates, template: Term) -> impl Iterator<Item = (Functor, Term)> {
    let mut todo = vec![template];
    std::iter::from_fn(move || {
        loop {
            let term = todo.pop()?;
            todo.extend(templates.args(term));
            if let Some(functor) = templates.view(term).functor() {
                return Some((functor, term));
            }
        }
    })
}

/// The goals of a body that are lists, as `[file]` is.
fn list_goals(templates: &Templates, body: Term) -> Vec<Term> {
    let (mut todo, mut found) = (vec![body], Vec::new());
    while let Some(goal) = todo.pop() {
        match templates.view(goal) {
            View::Compound(atoms::CONS, [_, _]) => found.push(goal),
            View::Compound(atoms::COMMA | atoms::SEMICOLON | atoms::ARROW, args) => {
                todo.extend(args)
            }
            _ => {}
        }
    }
    found
}

impl Effects {
    pub fn of(program: &Program, templates: &Templates, goal: Term) -> Effects {
        // A file may have thousands of such directives, so they must not each search the program.
        if templates
            .view(goal)
            .functor()
            .is_some_and(|it| CHANGES_CLAUSES.contains(&it.name.name()))
        {
            let configures = symbols(templates, goal).any(|(functor, _)| is_search_path(functor));
            let changed = changed_by(templates, goal);
            return Effects { changes: true, changed, configures, ..Effects::default() };
        }
        let (mut effects, mut seen) = (Effects::default(), FxHashSet::default());
        let (mut bodies, mut reads, mut opens) = (vec![(templates, goal)], false, false);
        while let Some((templates, body)) = bodies.pop() {
            effects.note_loads(program, templates, body);
            effects.changed.extend(changed_by(templates, body));
            let is_own_text = seen.is_empty();
            effects.configures |= is_own_text && effects.loads.contains(&None);
            for (functor, term) in symbols(templates, body) {
                // A closure lacks the arguments that meta-predicates such as `maplist/2` add.
                let mut arities = functor.arity..=functor.arity.max(4);
                let found = arities
                    .find_map(|arity| program.find_at(Functor { arity, ..functor }, term.origin()));
                let name = functor.name.name();
                effects.configures |= is_search_path(functor)
                    || is_own_text && functor.arity > 0 && CONFIGURES.contains(&name);
                effects.interacts |= matches!(name, "user_input" | "current_input");
                let Some(pred) = found else { continue };
                let predicate = program.predicate(pred);
                if predicate.space == Space::User {
                    let clauses =
                        predicate.clauses().take(if seen.insert(pred) { usize::MAX } else { 0 });
                    let own = clauses
                        .map(|id| program.clause(id).body)
                        .filter(|it| !it.same(Term::atom(atoms::TRUE)));
                    bodies.extend(own.map(|body| (&program.templates, body)));
                    continue;
                }
                let is_fixed = functor.arity > 0 && templates.occurrences(term).next().is_none();
                effects.changes |= CHANGES_CLAUSES.contains(&name) || CHANGES_STATE.contains(&name);
                effects.prints_results |=
                    PRINTS.contains(&name) && (!is_fixed || name == "listing");
                effects.runs_tests |= name == "run_tests";
                if name == "load_test_files" {
                    effects.loads.push(None);
                }
                effects.interacts |= matches!(name, "halt" | "run_tests");
                reads |= READS.contains(&name) && functor.arity == 1;
                opens |= matches!(name, "see" | "set_input");
            }
        }
        Effects { interacts: effects.interacts || reads && !opens, ..effects }
    }

    /// Adds the files that one body loads.
    pub fn note_loads(&mut self, program: &Program, templates: &Templates, body: Term) {
        let is_loader = |(functor, _): &(Functor, Term)| {
            let built_in = |pred| program.predicate(pred).space == Space::Library;
            LOADERS.contains(&functor.name.name()) && program.find(*functor).is_some_and(built_in)
        };
        let mut named = list_goals(templates, body);
        named.extend(
            symbols(templates, body).filter(is_loader).map(|(_, goal)| templates.args(goal)[0]),
        );
        for (_, goal) in symbols(templates, body).filter(|(it, _)| it.name.name() == "maplist") {
            if let &[closure, files] = templates.args(goal)
                && closure.as_atom().is_some_and(|name| is_loader(&(Functor::new(name, 1), goal)))
            {
                named.push(files);
            }
        }
        while let Some(term) = named.pop() {
            match templates.view(term) {
                View::Compound(atoms::CONS, &[first, rest]) => named.extend([rest, first]),
                View::Atom(atoms::NIL) => {}
                View::Compound(alias, [_]) if alias.name() == "library" => {}
                View::Atom(name) => self.loads.push(Some((name.name(), term))),
                _ => self.loads.push(None),
            }
        }
    }

    pub fn changes_program(&self) -> bool {
        self.changes || self.configures || !self.loads.is_empty()
    }

    /// Whether it prepares the program for queries, as opposed to doing the program's main work.
    pub fn sets_up(&self) -> bool {
        self.changes_program() && !self.interacts && !self.prints_results
    }
}

/// The predicates whose clauses a body asserts or retracts, as far as it names them.
pub fn changed_by(templates: &Templates, body: Term) -> Vec<Functor> {
    let heads = symbols(templates, body).filter_map(|(_, goal)| asserted_head(templates, goal));
    heads.filter_map(|(head, _)| templates.view(head).functor()).collect()
}

fn is_search_path(functor: Functor) -> bool {
    matches!(
        (functor.name.name(), functor.arity),
        ("file_search_path", 2) | ("library_directory", 1)
    )
}
