//! The options of a plunit test or unit. Those that plunit rejects are errors here too.

use super::Goals;
use crate::term::{Atom, Heap, Origin, Term, View, atoms};

const COMPARISONS: [&str; 4] = ["==", "=", "=:=", "=@="];

/// The value of the flag `occurs_check` while a test runs: `true`, `false` or `error`.
pub type OccursCheck = Atom;

pub(super) struct TestOptions {
    pub goals: Goals,
    pub blocked: Option<Term>,
    pub fixme: Option<Term>,
    pub nondet: bool,
    pub timeout: Option<f64>,
    pub occurs_check: Option<OccursCheck>,
    /// The goals of all `true` options, the last first.
    checks: Option<Vec<Term>>,
    /// Any other option that says what should come of the body.
    wanted: Option<Term>,
}

/// Where an option is wrong, and how.
pub(super) type BadOption = (Origin, &'static str);

impl TestOptions {
    /// Reads the options of a test with this body, or with none, those of a unit.
    pub fn read(heap: &mut Heap, list: Term, body: Option<Term>) -> Result<TestOptions, BadOption> {
        let items = match heap.list_items(list) {
            (items, tail) if tail.same(Term::NIL) => items,
            _ if body.is_some() => vec![list],
            _ => return Err((list.origin(), "the options of a unit are a list")),
        };
        let goals = Goals::of(heap, body.unwrap_or(Term::atom(atoms::TRUE)));
        let (blocked, fixme, nondet, timeout, occurs_check, checks, wanted) = Default::default();
        let mut options =
            TestOptions { goals, blocked, fixme, nondet, timeout, occurs_check, checks, wanted };
        // Of two options of one name, the first counts.
        for &option in items.iter().rev() {
            let taken = match options.take_common(heap, option) {
                Ok(false) if body.is_some() => options.take_of_test(heap, option),
                Ok(false) => {
                    Err("a unit's options are blocked, condition, setup, cleanup, timeout, \
                                  occurs_check and sto")
                }
                taken => taken.map(|_| ()),
            };
            taken.map_err(|problem| (option.origin(), problem))?;
        }
        if let Some(checks) = options.checks.as_mut().filter(|checks| !checks.is_empty()) {
            checks.reverse();
            options.wanted = Some(heap.compound(atoms::TRUE, checks).at(checks[0].origin()));
        }
        options.goals.wanted = options.wanted.unwrap_or(goals.wanted);
        Ok(options)
    }

    /// Takes an option that a unit may have too, and says whether it is one.
    fn take_common(&mut self, heap: &Heap, option: Term) -> Result<bool, &'static str> {
        let View::Compound(name, &[value]) = heap.view(option) else { return Ok(false) };
        let value = heap.deref(value);
        let word = value.as_atom().map_or("", |word| word.name());
        match name.name() {
            "blocked" if heap.variables(value).is_empty() => self.blocked = Some(value),
            "blocked" => return Err("the reason for `blocked` cannot hold a variable"),
            "condition" => self.goals.condition = goal(heap, value)?,
            "setup" => self.goals.setup = goal(heap, value)?,
            "cleanup" => self.goals.cleanup = goal(heap, value)?,
            "timeout" => {
                self.timeout = Some(match heap.view(value) {
                    View::Int(seconds) => seconds as f64,
                    View::Float(seconds) => seconds,
                    _ => return Err("a timeout is a number of seconds"),
                });
            }
            "occurs_check" if matches!(word, "true" | "false" | "error") => {
                self.occurs_check = value.as_atom()
            }
            "occurs_check" => return Err("`occurs_check` is true, false or error"),
            "sto" if word == "rational_trees" => self.occurs_check = Some(atoms::FALSE),
            "sto" if word == "finite_trees" => self.occurs_check = Some(atoms::TRUE),
            "sto" => return Err("`sto` is rational_trees or finite_trees"),
            "concurrent" if matches!(word, "true" | "false") => {}
            "concurrent" => return Err("`concurrent` is true or false"),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn take_of_test(&mut self, heap: &mut Heap, option: Term) -> Result<(), &'static str> {
        let name = heap.functor(option).map_or("", |functor| functor.name.name());
        let args = heap.args(option).to_vec();
        let stated = |heap: &mut Heap, form, term| Some(heap.compound(Atom::new(form), &[term]));
        let mut wanted = None;
        match (name, &args[..]) {
            ("forall", &[generator]) => self.goals.forall = goal(heap, generator)?,
            ("fixme", &[why]) => self.fixme = Some(why),
            ("nondet", []) => self.nondet = true,
            ("true", []) => self.add_checks(heap, Term::NIL),
            ("true", &[checks]) => self.add_checks(heap, checks),
            (_, [_, _]) if COMPARISONS.contains(&name) => self.add_checks(heap, option),
            ("fail", []) => wanted = Some(option),
            ("false", []) => return Err("plunit has no option `false`: write `fail`"),
            ("throws" | "exception", &[ball]) => wanted = stated(heap, "throws", ball),
            ("error", [_, _]) => wanted = stated(heap, "throws", option),
            ("error", &[formal]) => {
                let context = heap.var(Origin::NONE);
                let ball = heap.compound(atoms::ERROR, &[formal, context]);
                wanted = stated(heap, "throws", ball);
            }
            ("all" | "set", &[comparison]) => match heap.view(comparison) {
                View::Compound(it, [_, _]) if COMPARISONS.contains(&it.name()) => {
                    wanted = Some(option);
                }
                _ => return Err("`all` and `set` compare with a list by ==, =, =:= or =@="),
            },
            _ => return Err("this is no option of a test; a check is written `true(Goal)`"),
        }
        let earlier = wanted.and_then(|it| self.wanted.replace(it.at(option.origin())));
        match earlier.is_some() || self.wanted.is_some() && self.checks.is_some() {
            true => Err("a test has either checks, or one of fail, throws, error, all and set"),
            false => Ok(()),
        }
    }

    /// Adds a goal, or those of a list that may be nested.
    fn add_checks(&mut self, heap: &Heap, checks: Term) {
        let (all, mut todo) = (self.checks.get_or_insert_default(), vec![checks]);
        while let Some(term) = todo.pop() {
            match heap.unpack::<2>(term, atoms::CONS) {
                Some(parts) => todo.extend(parts),
                None => all.extend((!heap.deref(term).same(Term::NIL)).then_some(term)),
            }
        }
    }
}

fn goal(heap: &Heap, term: Term) -> Result<Term, &'static str> {
    heap.functor(term).map(|_| term).ok_or("this option takes a goal")
}
