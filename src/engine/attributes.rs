//! The attributes that a program puts on variables, and the hooks that their modules define.

use super::{Machine, Settings, Stop, Unrecorded};
use crate::program::ModuleId;
use crate::term::{Atom, Functor, Origin, Templates, Term, Watch, atoms};
use crate::types::Mode;
use crate::unify::{Unified, unify};

/// If `attribute_goals//1` takes longer, an answer shows the attributes themselves.
const MAX_DESCRIBING_STEPS: u64 = 100_000;

impl Machine {
    /// The attributes of a term, oldest first. Only a variable has any.
    pub(super) fn attributes(&self, term: Term) -> Vec<(Atom, Term)> {
        self.heap.watch_of(term).map_or(Vec::new(), |watch| watch.attributes(&self.heap))
    }

    /// Sets or removes one attribute of a dereferenced variable.
    pub(super) fn set_attribute(&mut self, var: Term, module: Atom, value: Option<Term>) {
        let mut attributes = self.attributes(var);
        match (attributes.iter().position(|&(own, _)| own == module), value) {
            (Some(at), Some(value)) => attributes[at].1 = value,
            (Some(at), None) => _ = attributes.remove(at),
            (None, Some(value)) => attributes.push((module, value)),
            (None, None) => return,
        }
        self.heap.watch(var).set_attributes(&mut self.heap, &attributes);
    }

    /// The calls of `attr_unify_hook/2` that the binding of a variable causes. Call this before its
    /// goals and its domain move.
    pub(super) fn unify_hooks(&mut self, var: Term, watch: Watch) -> Vec<Term> {
        let (value, mut attributes) = (self.heap.deref(var), watch.attributes(&self.heap));
        // SWI-Prolog keeps the variable that has had attributes for longer, and calls the hooks of
        // the other.
        if self.heap.is_var(value) {
            let other = self.heap.watch_of(value).filter(|&other| self.is_in_use(other));
            if other.is_none_or(|other| watch.is_older_than(other) && self.is_in_use(watch)) {
                let kept = std::mem::replace(&mut attributes, self.attributes(value));
                if !(kept.is_empty() && attributes.is_empty()) {
                    self.heap.watch(value).set_attributes(&mut self.heap, &kept);
                }
            }
        }
        let hook = |(module, attribute)| {
            let goal = self.heap.compound(Atom::new("attr_unify_hook"), &[attribute, value]);
            match self.program.find_module(module) {
                Some(ModuleId::USER) => goal,
                _ => self.heap.compound(atoms::COLON, &[Term::atom(module), goal]),
            }
        };
        attributes.into_iter().map(hook).collect()
    }

    /// A `put_attr/3` goal for each attribute of a variable.
    pub(super) fn attribute_goals(&mut self, var: Term) -> Vec<Term> {
        let attributes = self.attributes(var).into_iter();
        let goal = |(module, value)| {
            self.heap.compound(atoms::PUT_ATTR, &[var, Term::atom(module), value])
        };
        attributes.map(goal).collect()
    }

    /// Carries out a residual goal if it is one of `attribute_goals`, and says whether it was.
    pub(super) fn restore_attribute(&mut self, goal: Term) -> bool {
        let Some([var, module, value]) = self.heap.unpack(goal, atoms::PUT_ATTR) else {
            return false;
        };
        let var = self.heap.deref(var);
        module.as_atom().inspect(|&module| self.set_attribute(var, module, Some(value))).is_some()
    }

    /// Whether some residual goal is an attribute whose module defines `attribute_goals//1`.
    pub(super) fn needs_describing(&self, goals: &[Term]) -> bool {
        let hook = |&goal: &Term| {
            let [_, module, _] = self.heap.unpack(goal, atoms::PUT_ATTR)?;
            let module = self.program.find_module(module.as_atom()?)?;
            self.program.lookup(module, Functor::new(Atom::new("attribute_goals"), 3))
        };
        goals.iter().any(|goal| hook(goal).is_some())
    }

    /// A call of one of the library's private predicates.
    pub(super) fn library_goal(&mut self, name: &str, args: &[Term]) -> Term {
        self.heap.compound(Atom::new(name), args).at(self.program.library_origin())
    }

    /// The residual goals, with attributes as `attribute_goals//1` describes them. The hooks run on
    /// another machine, so they cannot disturb this run. The caller must roll back.
    pub(super) fn described(&mut self, goals: &[Term]) -> Option<Vec<Term>> {
        self.needs_describing(goals).then_some(())?;
        let goals = self.heap.list(goals);
        let vars = self.heap.variables(goals);
        let (vars, mut templates) = (self.heap.list(&vars), Templates::default());
        let question = self.heap.cons(vars, goals);
        let question = templates.store(&self.heap, question).ok()?;

        let settings =
            Settings { mode: Mode::Off, max_steps: MAX_DESCRIBING_STEPS, ..self.settings };
        let mut other = Machine::new(self.program.clone(), settings);
        let question = templates.load(&mut other.heap, question);
        let [copies, goals] = other.heap.unpack(question, atoms::CONS)?;
        let described = other.heap.var(Origin::NONE);
        let answer = other.heap.cons(copies, described);
        let goal = other.library_goal("described_answer_", &[goals, described]);
        other.start(goal);
        matches!(other.run(&mut Unrecorded, u64::MAX), Stop::Answer).then_some(())?;

        let answer = templates.store(&other.heap, answer).ok()?;
        let answer = templates.load(&mut self.heap, answer);
        let [copies, described] = self.heap.unpack(answer, atoms::CONS)?;
        (unify(&mut self.heap, copies, vars) == Unified::Yes).then_some(())?;
        Some(self.heap.list_items(described).0)
    }
}
