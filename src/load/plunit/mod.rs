//! Loads plunit's units and tests. Each unit is a module.

mod case;

pub use case::{Case, Exclusion, Goals, Test, Unit};

use super::test_options::TestOptions;
use super::{Loader, Offer};
use crate::program::{Header, ModuleId, NewClause, is_control};
use crate::report::ReportKind;
use crate::syntax::Read;
use crate::term::{Atom, Functor, Span, Term, View, atoms};

/// A unit whose `end_tests` has not come yet.
#[derive(Copy, Clone)]
pub(super) struct OpenUnit {
    name: Atom,
    /// Its place in `Loaded::units`, unless its options are wrong.
    index: Option<usize>,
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
        self.discard_tests_of(name, module, directive);
        let own = self.case(None, &args, [head, Span { end, ..head }]);
        let open = OpenUnit { name, index: own.as_ref().map(|_| self.loaded.units.len()), outer };
        self.loaded.units.extend(own.map(|own| Unit { own, tests: Vec::new() }));
        self.source_file_mut().into_iter().for_each(|file| file.units.push(open));
    }

    /// As in plunit, a unit replaces an earlier one of the same name in its file.
    fn discard_tests_of(&mut self, name: Atom, module: ModuleId, directive: Term) {
        let earlier = self.loaded.units.iter_mut().filter(|unit| unit.own.module == module);
        let lost: usize = earlier.map(|unit| std::mem::take(&mut unit.tests).len()).sum();
        if lost == 0 {
            return;
        }
        let message = format!("a unit `{}` came before, and its tests are discarded", name.name());
        self.warn(ReportKind::Redefined, directive.origin(), message);
        let program = &mut self.loaded.program;
        for (fact, arity) in [("unit_", 3), ("test_", 5)] {
            let pred = program.own(ModuleId::LIBRARY, Functor::new(Atom::new(fact), arity));
            let facts = pred.into_iter().flat_map(|pred| program.predicate(pred).clauses());
            let unit_of = |id| program.templates.args(program.clause(id).head)[0].as_atom();
            let facts: Vec<_> = facts.filter(|&id| unit_of(id) == Some(name)).collect();
            facts.into_iter().for_each(|id| _ = program.erase(id, false));
        }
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
        let Some(open) = self.source_file().and_then(|file| file.units.last().copied()) else {
            return self.error(name.origin(), "this `end_tests` has no `begin_tests` before it");
        };
        if self.heap.deref(name).as_atom() != Some(open.name) {
            let message = format!("the unit that is open is `{}`", open.name.name());
            return self.error(name.origin(), message);
        }
        self.source_file_mut().and_then(|file| file.units.pop());
        self.loaded.program.host.source_module = open.outer;
        let span = open.index.map(|index| &mut self.loaded.units[index].own.span);
        if let Some((span, end)) = span.zip(end).filter(|(span, end)| end.file == span.file) {
            span.end = end.end;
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
        let is_rule = |neck| self.heap.unpack::<2>(read.term, neck).is_some();
        if name.name() != "test" || is_rule(atoms::RULE_ARROW) || is_rule(atoms::GRAMMAR_ARROW) {
            return false;
        }
        let args = args.to_vec();
        let places = [self.span(head.origin()).unwrap_or(read.span), read.span];
        if self.heap.unpack::<2>(read.term, atoms::NECK).is_none() {
            self.error(head.origin(), "a test needs a body, even if that is only `:- true`");
        } else if matches!(
            self.heap.view(args[0]),
            View::Var(_) | View::Compound(..) | View::Atom(atoms::NIL)
        ) {
            self.error(args[0].origin(), "the name of a test is an atom, a string or a number");
        } else if let Some(index) = index
            && let Some(mut test) = self.case(Some((unit, body)), &args, places)
        {
            let own = &self.loaded.units[index].own;
            test.timeout = test.timeout.or(own.timeout).filter(|&seconds| seconds > 0.0);
            test.occurs_check = test.occurs_check.or(own.occurs_check);
            self.offer_test(unit, &test);
            self.note_test_goals(body);
            self.loaded.units[index].tests.push(test);
        }
        true
    }

    /// Reads the name and the options of a test, given its unit and body, or else those of a unit.
    fn case(
        &mut self,
        of_test: Option<(Atom, Term)>,
        args: &[Term],
        [head, span]: [Span; 2],
    ) -> Option<Test> {
        let (list, (unit, body)) = (args.get(1).copied().unwrap_or(Term::NIL), of_test.unzip());
        let options = TestOptions::read(&mut self.heap, list, body);
        let TestOptions { goals, blocked, fixme, nondet, timeout, occurs_check, .. } =
            options.map_err(|(origin, problem)| self.error(origin, problem)).ok()?;
        let mark = match (blocked, fixme) {
            (Some(why), _) => self.heap.compound(Atom::new("blocked"), &[why]),
            (_, Some(why)) => self.heap.compound(Atom::new("fixme"), &[why]),
            _ => Term::named("run"),
        };
        self.tell_library(unit, args[0], mark, goals, head);
        let case = goals.store(&mut self.heap).ok()?;
        let ops = &self.loaded.program.syntax_of(self.module()).ops;
        let plain = |term| crate::term::Writer::new(&self.heap, ops).quoted(false).write(term);
        let (blocked, fixme, module) = (blocked.map(plain), fixme.map(plain), self.module());
        let test = Test::new(plain(args[0]), head, span, case);
        Some(Test { blocked, fixme, nondet, timeout, occurs_check, module, ..test })
    }

    /// The checks of a test whose body should succeed.
    fn checks(&self, wanted: Term) -> Option<Vec<Term>> {
        let View::Compound(atoms::TRUE, checks) = self.heap.view(wanted) else { return None };
        Some(checks.to_vec())
    }

    /// The same goals, for the library to call from outside the unit.
    fn qualified_goals(&mut self, goals: Goals) -> Goals {
        let module = self.module();
        let Goals { forall, condition, setup, body, mut wanted, cleanup } = goals;
        if let Some(checks) = self.checks(wanted) {
            let checks: Vec<_> = checks.into_iter().map(|it| self.in_module(module, it)).collect();
            let checks = self.heap.list(&checks);
            wanted = self.heap.compound(atoms::TRUE, &[checks]);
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
        let checks = self.checks(wanted).unwrap_or_default();
        let written = |goal: Term| match self.heap.functor(goal) {
            _ if self.text(goal).is_empty() => None,
            Some(f) if is_control(f) && f.name != atoms::COMMA => {
                Some(format!("({})", self.text(goal)))
            }
            _ => Some(self.text(goal).to_string()),
        };
        let goals: Vec<_> = [setup, body].into_iter().chain(checks).filter_map(written).collect();
        let source = format!("test {}:{}", unit.name(), test.name);
        self.loaded.offers.push(Offer {
            goal: goals.join(", "),
            source,
            span: test.span,
            module: test.module,
        });
    }
}
