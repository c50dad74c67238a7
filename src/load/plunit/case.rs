//! Tests and units, as loading leaves them.

use std::sync::Arc;

use crate::load::OccursCheck;
use crate::program::ModuleId;
use crate::term::{Heap, Span, Stored, Templates, Term, TooLarge, atoms};

/// The goals of a test or of a unit, which share their variables. One that is absent is `true`.
#[derive(Copy, Clone)]
pub struct Goals {
    pub forall: Term,
    pub condition: Term,
    pub setup: Term,
    pub body: Term,
    /// `true(Check, ...)`, `fail`, `throws(Ball)`, `all(Comparison)` or `set(Comparison)`.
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

    fn from_arguments(args: &[Term]) -> Goals {
        let [forall, condition, setup, body, wanted, cleanup] = std::array::from_fn(|at| args[at]);
        Goals { forall, condition, setup, body, wanted, cleanup }
    }

    pub(super) fn to_term(self, heap: &mut Heap) -> Term {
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
        Goals::from_arguments(heap.args(term))
    }

    /// The goals as templates.
    pub fn stored(&self) -> (&Templates, Goals) {
        (&self.0, Goals::from_arguments(self.0.args(self.1.term)))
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
    /// In seconds. This and `occurs_check` are the unit's, unless the test has its own.
    pub timeout: Option<f64>,
    pub occurs_check: Option<OccursCheck>,
    /// Set once its condition and its unit's have been tried.
    pub exclusion: Option<Exclusion>,
}

/// Why a condition keeps a test from running, in words.
#[derive(Clone)]
pub enum Exclusion {
    Unmet(String),
    /// tsld could not run the condition to its end.
    Undecided(String),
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
            timeout: None,
            occurs_check: None,
            exclusion: None,
        }
    }

    pub fn is_selected(&self) -> bool {
        self.blocked.is_none() && self.exclusion.is_none()
    }
}

#[derive(Clone)]
pub struct Unit {
    /// Its name, place and options, as those of a test whose body is the unit's tests.
    pub own: Test,
    pub tests: Vec<Test>,
}
