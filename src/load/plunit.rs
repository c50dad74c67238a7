//! plunit's units and tests: their options, and the module of each unit.

use std::sync::Arc;

use super::{Loader, Offer};
use crate::program::{Header, ModuleId, NewClause, is_control};
use crate::syntax::Read;
use crate::term::{Atom, Heap, Span, Stored, Templates, Term, TooLarge, View, atoms};

const COMPARISONS: [&str; 4] = ["==", "=", "=:=", "=@="];

/// The goals of a test or of a unit, which share their variables. One that is absent is `true`.
#[derive(Copy, Clone)]
pub struct Goals {
    pub forall: Term,
    pub condition: Term,
    pub setup: Term,
    pub body: Term,
    /// `true(Check)`, `fail`, `throws(Ball)`, `all(Comparison)` or `set(Comparison)`.
    pub wanted: Term,
    pub cleanup: Term,
}

/// `Goals`, kept off the heap.
#[derive(Clone)]
pub struct Case(Arc<Templates>, Stored);

impl Goals {
    /// A body that should succeed, with nothing around it.
    pub fn of(heap: &mut Heap, body: Term) -> Goals {
        let none = Term::atom(atoms::TRUE);
        let wanted = heap.compound(atoms::TRUE, &[none]);
        Goals { forall: none, condition: none, setup: none, body, wanted, cleanup: none }
    }

    fn to_term(self, heap: &mut Heap) -> Term {
        let Goals { forall, condition, setup, body, wanted, cleanup } = self;
        heap.compound(atoms::CALL, &[forall, condition, setup, body, wanted, cleanup])
    }

    pub fn store(self, heap: &mut Heap) -> Result<Case, TooLarge> {
        let (term, mut templates) = (self.to_term(heap), Templates::default());
        let stored = templates.store(heap, term)?;
        Ok(Case(Arc::new(templates), stored))
    }
}

impl Case {
    /// The goals, with new variables.
    pub fn load(&self, heap: &mut Heap) -> Goals {
        let term = self.0.load(heap, self.1);
        let [forall, condition, setup, body, wanted, cleanup] =
            std::array::from_fn(|at| heap.args(term)[at]);
        Goals { forall, condition, setup, body, wanted, cleanup }
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    /// Every subterm of the goals, in the order in which they run.
    pub fn parts(&self) -> impl Iterator<Item = (&Templates, Term)> {
        self.0.subterms(self.1.term).map(|term| (&*self.0, term))
    }
}

#[derive(Clone)]
pub struct Test {
    pub name: String,
    /// Its head, or the `begin_tests` of a unit.
    pub head: Span,
    /// All of its text.
    pub span: Span,
    pub case: Case,
    /// Where its goals run.
    pub module: ModuleId,
    /// The reasons that `blocked` and `fixme` give.
    pub blocked: Option<String>,
    pub fixme: Option<String>,
    /// It may leave a choice point.
    pub nondet: bool,
}

impl Test {
    pub fn new(name: String, head: Span, span: Span, case: Case) -> Test {
        Test {
            name,
            head,
            span,
            case,
            module: ModuleId::USER,
            blocked: None,
            fixme: None,
            nondet: false,
        }
    }
}

#[derive(Clone)]
pub struct Unit {
    /// Its name, place and options, as those of a test whose body is the unit's tests.
    pub own: Test,
    pub tests: Vec<Test>,
}

/// A unit whose `end_tests` has not come yet.
#[derive(Copy, Clone)]
pub(super) struct OpenUnit {
    name: Atom,
    /// Its place in `Loaded::units`.
    index: usize,
    /// The module around it.
    outer: ModuleId,
}

impl Loader {
    /// Starts a unit, which is a module that inherits from the one around it.
    pub(super) fn begin_tests(&mut self, directive: Term) {
        let args = self.heap.args(directive).to_vec();
        let (Some(name), Some(head)) =
            (self.heap.deref(args[0]).as_atom(), self.span(directive.origin()))
        else {
            return self.error(args[0].origin(), "the name of a unit is an atom");
        };
        let (outer, module) = (self.module(), self.unit_module(name, head));
        self.loaded.program.host.source_module = module;
        let end = self.loaded.program.sources.file(head.file).text.len() as u32;
        let (places, none) = ([head, Span { end, ..head }], Term::atom(atoms::TRUE));
        let Some(own) = self.case(None, &args, none, places) else { return };
        let open = OpenUnit { name, index: self.loaded.units.len(), outer };
        self.loaded.units.push(Unit { own, tests: Vec::new() });
        self.source_file_mut().into_iter().for_each(|file| file.units.push(open));
    }

    /// `plunit_NAME`. Units of one name in different files each get a module of their own.
    fn unit_module(&mut self, unit: Atom, head: Span) -> ModuleId {
        let (outer, program) = (self.module(), &mut self.loaded.program);
        let mut name = format!("plunit_{}", unit.name());
        let module = loop {
            let Some(known) = program.find_module(Atom::new(&name)) else {
                break program.create_module(Atom::new(&name), outer);
            };
            let file_name = |span: Span| &program.sources.file(span.file).name;
            if program.module(known).header.is_none_or(|it| file_name(it.span()) == file_name(head))
            {
                program.set_bases(known, &[outer]);
                break known;
            }
            name.push('_');
        };
        program.module_mut(module).header = Some(Header::Unit(head));
        module
    }

    pub(super) fn end_tests(&mut self, name: Term) {
        let end = self.span(name.origin());
        let Some(open) = self.source_file_mut().and_then(|file| file.units.pop()) else {
            return self.error(name.origin(), "this `end_tests` has no `begin_tests` before it");
        };
        self.loaded.program.host.source_module = open.outer;
        let span = &mut self.loaded.units[open.index].own.span;
        if let Some(end) = end.filter(|end| end.file == span.file) {
            span.end = end.end;
        }
        if self.heap.deref(name).as_atom() != Some(open.name) {
            self.error(name.origin(), format!("the unit that is open is `{}`", open.name.name()));
        }
    }

    /// Notes the goals that SWI-Prolog would compile into the clause for a test's body.
    fn note_test_goals(&mut self, body: Term) {
        let (module, mut todo) = (self.module(), vec![body]);
        while let Some(goal) = todo.pop() {
            match self.heap.functor(goal) {
                Some(functor) if is_control(functor) || functor.name == atoms::NOT => {
                    todo.extend_from_slice(self.heap.args(goal));
                }
                _ => _ = self.loaded.program.module_mut(module).test_goals.insert(goal.origin()),
            }
        }
    }

    /// Takes a clause as a test if it is one, and says so.
    pub(super) fn take_test(&mut self, head: Term, body: Term, read: &Read) -> bool {
        let open = self.source_file().and_then(|file| file.units.last().copied());
        let (Some(OpenUnit { name: unit, index, .. }), View::Compound(name, args @ ([_] | [_, _]))) =
            (open, self.heap.view(head))
        else {
            return false;
        };
        if name.name() != "test" {
            return false;
        }
        let args = args.to_vec();
        let places = [self.span(head.origin()).unwrap_or(read.span), read.span];
        if self.heap.unpack::<2>(read.term, atoms::NECK).is_none() {
            self.error(head.origin(), "a test needs a body, even if that is only `:- true`");
        } else if self.heap.is_var(args[0]) {
            self.error(args[0].origin(), "the name of a test cannot be a variable");
        } else if let Some(test) = self.case(Some(unit), &args, body, places) {
            self.offer_test(unit, &test);
            self.note_test_goals(body);
            self.loaded.units[index].tests.push(test);
        }
        true
    }

    /// Reads the name and the options of a test of `unit`, or with none, those of a unit.
    fn case(
        &mut self,
        unit: Option<Atom>,
        args: &[Term],
        body: Term,
        [head, span]: [Span; 2],
    ) -> Option<Test> {
        let options = args.get(1).map_or_else(Vec::new, |&options| {
            let (mut items, tail) = self.heap.list_items(options);
            items.extend((!tail.same(Term::NIL)).then_some(tail));
            items
        });
        let mut goals = Goals::of(&mut self.heap, body);
        let (mut blocked, mut fixme, mut nondet, mut wanted) = (None, None, false, None);
        // Of two options of one name, the first counts.
        for &option in options.iter().rev() {
            let name = self.heap.functor(option).map_or("", |functor| functor.name.name());
            match (name, self.heap.args(option), unit) {
                ("blocked", &[why], _) => blocked = Some(why),
                ("condition", &[goal], _) => goals.condition = goal,
                ("setup", &[goal], _) => goals.setup = goal,
                ("cleanup", &[goal], _) => goals.cleanup = goal,
                ("sto" | "timeout" | "occurs_check" | "concurrent", [_], _) => {}
                ("forall", &[goal], Some(_)) => goals.forall = goal,
                ("fixme", &[why], Some(_)) => fixme = Some(why),
                ("nondet", [], Some(_)) => nondet = true,
                _ => {
                    let problem = match self.wanted(option).filter(|_| unit.is_some()) {
                        Some(result) if wanted.replace(result).is_none() => continue,
                        Some(_) => "a test has one option at most that says what should come of it",
                        None if unit.is_some() => {
                            "this is no option of a test; a check is written `true(Goal)`"
                        }
                        None => "a unit's options are blocked, condition, setup, cleanup and sto",
                    };
                    self.error(option.origin(), problem);
                    unit.is_none().then_some(())?;
                }
            }
        }
        goals.wanted = wanted.unwrap_or(goals.wanted);
        let mark = match (blocked, fixme) {
            (Some(why), _) => self.heap.compound(Atom::new("blocked"), &[why]),
            (_, Some(why)) => self.heap.compound(Atom::new("fixme"), &[why]),
            _ => Term::named("run"),
        };
        self.tell_library(unit, args[0], mark, goals, head);
        let case = goals.store(&mut self.heap).ok()?;
        let ops = &self.loaded.program.syntax_of(self.module()).ops;
        let plain = |term| crate::term::Writer::new(&self.heap, ops).quoted(false).write(term);
        let test = Test::new(plain(args[0]), head, span, case);
        Some(Test {
            blocked: blocked.map(plain),
            fixme: fixme.map(plain),
            nondet,
            module: self.module(),
            ..test
        })
    }

    /// An option that says what should come of a test, in one of the forms of `Goals::wanted`.
    fn wanted(&mut self, option: Term) -> Option<Term> {
        let (name, args) = (self.heap.functor(option)?.name, self.heap.args(option).to_vec());
        let (form, argument) = match (name.name(), &args[..]) {
            ("fail" | "false", []) => return Some(Term::named("fail").at(option.origin())),
            ("true", []) => ("true", option),
            ("true", &[check]) => ("true", check),
            (name, [_, _]) if COMPARISONS.contains(&name) => ("true", option),
            ("throws" | "exception", &[ball]) => ("throws", ball),
            ("error", &[formal]) => {
                let context = self.heap.var(crate::term::Origin::NONE);
                ("throws", self.heap.compound(atoms::ERROR, &[formal, context]))
            }
            ("error", [_, _]) => ("throws", option),
            (form @ ("all" | "set"), &[comparison]) if self.heap.args(comparison).len() == 2 => {
                (form, comparison)
            }
            _ => return None,
        };
        Some(self.heap.compound(Atom::new(form), &[argument]).at(option.origin()))
    }

    /// The same goals, for the library to call from outside the unit.
    fn qualified_goals(&mut self, goals: Goals) -> Goals {
        let module = self.module();
        let Goals { forall, condition, setup, body, mut wanted, cleanup } = goals;
        if let Some([check]) = self.heap.unpack(wanted, atoms::TRUE) {
            let check = self.in_module(module, check);
            wanted = self.heap.compound(atoms::TRUE, &[check]);
        }
        let [forall, condition, setup, body, cleanup] =
            [forall, condition, setup, body, cleanup].map(|goal| self.in_module(module, goal));
        Goals { forall, condition, setup, body, wanted, cleanup }
    }

    /// Adds the fact by which `run_tests/0` knows a unit or a test.
    fn tell_library(&mut self, unit: Option<Atom>, name: Term, mark: Term, goals: Goals, at: Span) {
        let goals = self.qualified_goals(goals);
        let program = &mut self.loaded.program;
        let line = self.heap.int(program.sources.line(at) as i64);
        let goals = goals.to_term(&mut self.heap);
        let fact = match unit.map(Term::atom) {
            Some(unit) => self.heap.compound(Atom::new("test_"), &[unit, name, line, mark, goals]),
            None => self.heap.compound(Atom::new("unit_"), &[name, mark, goals]),
        };
        let new = NewClause::in_module(ModuleId::LIBRARY);
        _ = program.add_clause(&mut self.heap, fact, Term::atom(atoms::TRUE), new);
    }

    /// Offers a test as a query: its setup, its body, and then what it says of the answer.
    fn offer_test(&mut self, unit: Atom, test: &Test) {
        let Goals { setup, body, wanted, .. } = test.case.load(&mut self.heap);
        let check = self.heap.unpack(wanted, atoms::TRUE).map(|[check]| check);
        let written = |goal: Term| match self.heap.functor(goal) {
            _ if self.text(goal).is_empty() => None,
            Some(f) if is_control(f) && f.name != atoms::COMMA => {
                Some(format!("({})", self.text(goal)))
            }
            _ => Some(self.text(goal).to_string()),
        };
        let goals: Vec<_> = [setup, body].into_iter().chain(check).filter_map(written).collect();
        let source = format!("test {}:{}", unit.name(), test.name);
        self.loaded.offers.push(Offer {
            goal: goals.join(", "),
            source,
            span: test.span,
            module: test.module,
        });
    }
}
