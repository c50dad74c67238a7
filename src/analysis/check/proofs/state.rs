//! The abstract state: what a proof knows of a resolvent's variables, and how a step changes that.

use smallvec::SmallVec;

use super::origins::{Origins, origins_in, origins_matter};
use super::pattern::{AbstractValue, Constraint, Detail, Pattern, VarInfo, VarInfos, kind_of};
use crate::engine::Machine;
use crate::program::Program;
use crate::term::{Functor, Origin, Root, Seen, Term};
use crate::types::{Class, Type, TypeName};

/// With the heap, this stands for the resolvents of many derivations.
#[derive(Clone)]
pub struct State {
    pub var_infos: VarInfos,
    /// No precision was lost on the way here, so a real derivation has exactly this state.
    pub exact: bool,
    /// See `Origins::borrowed`.
    borrowed: Vec<Origin>,
}

impl State {
    pub fn new(exact: bool) -> State {
        State { var_infos: VarInfos::default(), exact, borrowed: Vec::new() }
    }

    pub fn origins<'a>(&'a self, program: &'a Program) -> Origins<'a> {
        Origins { program, borrowed: (!self.exact).then_some(&self.borrowed[..]) }
    }

    pub fn pattern(&self, machine: &Machine, term: Term, detail: Detail) -> Option<Pattern> {
        Pattern::of(machine, &self.var_infos, self.origins(&machine.program), term, detail)
    }

    /// Whether a goal's arguments lack an origin that could affect its step.
    pub fn lacks_origins(&self, machine: &Machine, goal: Term) -> bool {
        let mut all = machine.heap.args(goal).iter().flat_map(|&arg| origins_in(machine, arg));
        let origins = self.origins(&machine.program);
        !self.exact && origins_matter(machine) && !all.all(|origin| origins.is_known(origin))
    }

    /// Notes that terms with this origin may really have been written elsewhere.
    pub fn borrow_origin(&mut self, origin: Origin) {
        if !self.borrowed.contains(&origin) {
            self.borrowed.push(origin);
        }
    }

    /// The kind of a dereferenced variable, if it stands for an unknown value.
    pub fn kind(&self, var: Term) -> Option<AbstractValue> {
        match self.var_infos.get(&var.addr()) {
            Some(&VarInfo::Unknown(kind)) => Some(kind),
            _ => None,
        }
    }

    pub fn unknowns(&self, machine: &Machine, term: Term) -> Vec<(Term, AbstractValue)> {
        let vars = machine.heap.variables(term).into_iter();
        vars.filter_map(|var| Some((var, self.kind(var)?))).collect()
    }

    pub fn has_free(&self, machine: &Machine, term: Term) -> bool {
        machine.heap.variables(term).into_iter().any(|var| self.kind(var).is_none())
    }

    /// Makes the free variables of a term unknown, since they may have been bound to anything.
    pub fn forget(&mut self, machine: &Machine, term: Term) {
        for var in machine.heap.variables(term) {
            if self.kind(var).is_none() {
                self.var_infos.insert(var.addr(), VarInfo::Unknown(AbstractValue::Any));
            }
        }
    }

    /// Updates the state after a unification that may have bound these unknowns. Returns false if
    /// one was bound to a value that it cannot have.
    pub fn follow(&mut self, machine: &Machine, unknowns: &[(Term, AbstractValue)]) -> bool {
        for &(var, kind) in unknowns {
            let value = machine.heap.deref(var);
            if origins_matter(machine) {
                // The real value is equal to this one, but keeps its own origins.
                origins_in(machine, value).for_each(|origin| self.borrow_origin(origin));
            }
            if kind == AbstractValue::Any {
                self.forget(machine, value);
            } else if !machine.heap.is_var(value) {
                if kind_of(machine, value) != Some(kind) {
                    return false;
                }
            } else if self
                .kind(value)
                .is_some_and(|other| other != kind && other != AbstractValue::Any)
            {
                return false;
            } else {
                self.var_infos.insert(value.addr(), VarInfo::Unknown(kind));
            }
        }
        true
    }

    /// Replaces the engine's postponed goals by the constraints on the variables of `terms`. No
    /// other constraint can affect a step with those terms.
    pub fn postpone(&self, machine: &mut Machine, terms: &[Term]) {
        machine.heap.set_root(Root::Postponed, Term::NIL);
        let vars: Vec<_> = terms.iter().flat_map(|&term| machine.heap.variables(term)).collect();
        for var in vars {
            let Some(VarInfo::Free(constraints)) = self.var_infos.get(&var.addr()) else {
                continue;
            };
            for &Constraint { builtin, at } in constraints {
                let arg = |place| if place == at { var } else { machine.heap.var(Origin::NONE) };
                let args: SmallVec<[Term; 4]> = (0..builtin.arity).map(arg).collect();
                let goal = machine.heap.compound(builtin.name, &args);
                machine.add_postponed(goal);
            }
        }
    }

    /// Converts the engine's postponed goals back into constraints on single variables. Losing a
    /// constraint is sound, since a constraint can only make a step wrong.
    pub fn resume(&mut self, machine: &Machine) {
        let heap = &machine.heap;
        for goal in machine.postponed().into_iter().rev() {
            let Some(builtin) = heap.functor(goal) else { continue };
            let Some(signature) = machine.builtin_signature(builtin) else { continue };
            for (at, (param, &arg)) in (0..).zip(signature.params.iter().zip(heap.args(goal))) {
                let (mut todo, mut seen) = (vec![arg], Seen::default());
                while let Some(term) = todo.pop().map(|term| heap.deref(term)) {
                    let is_cell = heap.functor(term) == Some(Functor::CONS);
                    match &param.ty {
                        Type::Class(Class::Any | Class::Goal) => {}
                        ty if heap.is_var(term) => {
                            self.constrain(machine, term, Constraint { builtin, at }, ty);
                        }
                        Type::Class(Class::Evaluable) if !is_cell && !seen.again(term.addr()) => {
                            todo.extend(heap.args(term));
                        }
                        Type::Named(TypeName::LIST, of) if of[0] == Type::Class(Class::Any) => {
                            self.exact &= !heap.is_var(heap.list_items(term).1);
                        }
                        Type::Class(class) if *class != Class::Evaluable => {}
                        _ => self.exact &= heap.variables(term).is_empty(),
                    }
                }
            }
        }
    }

    fn constrain(&mut self, machine: &Machine, var: Term, new: Constraint, ty: &Type) {
        let info = self.var_infos.entry(var.addr()).or_insert(VarInfo::Free(SmallVec::new()));
        let says_the_same = |old: &Constraint| {
            machine
                .builtin_signature(old.builtin)
                .is_some_and(|of| of.params[old.at as usize].ty == *ty)
        };
        if let VarInfo::Free(constraints) = info
            && !constraints.iter().any(says_the_same)
        {
            constraints.push(new);
        }
        // A type variable ties two arguments together.
        self.exact &= !matches!(ty, Type::Var(_));
    }
}
