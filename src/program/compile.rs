//! Compiles a clause body to a chain of goals.

use super::body::{Few, assemble, dissect};
use super::{ClauseError, ClauseId, FastOp, ModuleId, Operands, Program, Scope, Space};
use super::{Definition, Goal, Op, Pc, PredId, Predicate, is_arithmetic};
use crate::term::{Heap, Origin, Place, Term, View, atoms};
use crate::unify::{MAX_ARITY, MAX_SLOTS};

/// A part of a body that is yet to be compiled, into the goal at `at`.
struct Pending {
    term: Term,
    at: Pc,
    after: Pc,
    cut: Option<u32>,
}

impl Program {
    /// Compiles a control construct that is called at run time. Constructs of the same shape share
    /// their code. Returns the entry point and the construct's goals, which become the first slots
    /// of its frame.
    pub fn skeleton(
        &mut self,
        heap: &mut Heap,
        body: Term,
        scope: Scope,
    ) -> Result<(Pc, Few<Term>), ClauseError> {
        let mut parts = dissect(heap, body)?;
        let key: Few<_> = parts.iter().map(|&(control, _)| control).collect();
        let goals: Few<_> = parts.iter().filter(|p| p.0.is_none()).map(|p| p.1).collect();
        let variant = (scope.module, scope.context != scope.module);
        let known =
            self.skeletons.get(&key[..]).and_then(|all| all.iter().find(|it| it.0 == variant));
        let entry = match known {
            Some(&(_, entry)) => entry,
            None => {
                for (control, term) in &mut parts {
                    *term =
                        control.map_or_else(|| heap.var(Origin::NONE), |_| term.at(Origin::NONE));
                }
                let general = assemble(heap, &parts);
                let stored = self.templates.store(heap, general)?;
                let (entry, _) = self.compile(stored.term, stored.slots, variant, None);
                self.skeletons.entry(key[..].into()).or_default().push((variant, entry));
                entry
            }
        };
        Ok((entry, goals))
    }

    /// Adds a module's code for goals that are only known at run time, and returns its address.
    pub(super) fn add_solvers(&mut self, module: ModuleId) -> Pc {
        let plain = Goal { module, ..*self.goal(Pc::SOLVE) };
        self.code.extend_from_slice(&[plain, Goal { slots: 2, transparent: true, ..plain }]);
        Pc(self.code.len() as u32 - 2)
    }

    /// The code that calls the goal in a frame's first slot. If the scope has a context module of
    /// its own, the second slot holds that.
    #[inline]
    pub fn solver(&self, scope: Scope) -> Pc {
        match scope.module {
            module if module != scope.context => Pc(self.module(module).solve.0 + 1),
            ModuleId::USER | ModuleId::LIBRARY => Pc::SOLVE,
            module => self.module(module).solve,
        }
    }

    /// Compiles a body template. Returns its entry point and the number of slots that it needs.
    pub(super) fn compile(
        &mut self,
        body: Term,
        mut slots: u32,
        (module, transparent): (ModuleId, bool),
        clause: Option<ClauseId>,
    ) -> (Pc, u32) {
        // Looking up a predicate may autoload and compile library code, so this body is built in a
        // separate buffer.
        let mut code = Unlinked(vec![self.code[0]]);
        let entry = Pc(0);
        let mut todo = vec![Pending { term: body, at: entry, after: Unlinked::EXIT, cut: None }];
        let mut clause_cut = None;
        while let Some(Pending { term, at, after, cut }) = todo.pop() {
            let goal = |op, next| Goal {
                op,
                term,
                next,
                after,
                slots: 0,
                clause,
                space: module.space(),
                module,
                transparent,
                fast_op: FastOp::No,
                operands: Operands::NONE,
            };
            let (first, second) = match self.templates.view(term) {
                View::Compound(atoms::COMMA, &[first, second]) => {
                    let middle = code.reserve();
                    todo.push(Pending { term: second, at: middle, after, cut });
                    todo.push(Pending { term: first, at, after: middle, cut });
                    continue;
                }
                View::Compound(atoms::SEMICOLON | atoms::BAR, &[first, second]) => {
                    (first, Some(second))
                }
                View::Compound(atoms::ARROW | atoms::SOFT_ARROW, [_, _]) => (term, None),
                View::Atom(atoms::CUT) => {
                    let new_slot = || {
                        slots += 1;
                        slots - 1
                    };
                    let slot = cut.unwrap_or_else(|| *clause_cut.get_or_insert_with(new_slot));
                    code.0[at.0 as usize] = goal(Op::Cut { slot }, after);
                    continue;
                }
                _ => {
                    let (op, fast_op) = self.goal_op(term, module);
                    code.0[at.0 as usize] = Goal { fast_op, ..goal(op, after) };
                    continue;
                }
            };
            let next = code.reserve();
            let other = second.map_or(Unlinked::EXIT, |term| {
                let at = code.reserve();
                todo.push(Pending { term, at, after, cut });
                at
            });
            code.0[at.0 as usize] = match self.templates.view(first) {
                View::Compound(arrow @ (atoms::ARROW | atoms::SOFT_ARROW), &[condition, then]) => {
                    let (slot, commit, then_at) = (slots, code.reserve(), code.reserve());
                    // The second slot is the barrier of a cut inside the condition.
                    slots += 2;
                    let (soft, has_else) = (arrow == atoms::SOFT_ARROW, second.is_some());
                    code.0[commit.0 as usize] = goal(Op::Commit { slot, soft, has_else }, then_at);
                    todo.push(Pending { term: then, at: then_at, after, cut });
                    todo.push(Pending {
                        term: condition,
                        at: next,
                        after: commit,
                        cut: Some(slot + 1),
                    });
                    goal(Op::If { slot, other }, next)
                }
                _ => {
                    todo.push(Pending { term: first, at: next, after, cut });
                    goal(Op::Or { other }, next)
                }
            };
        }
        slots += u32::from(transparent);
        (self.link(&code, slots), slots)
    }

    /// Adds a body to the program's code, relocates its addresses and returns its entry point.
    fn link(&mut self, code: &Unlinked, slots: u32) -> Pc {
        let (start, padding) = (self.code.len(), self.code[0]);
        self.code.extend_from_slice(&code.0);
        let entry = self.code.settle(start, &padding);
        let relocate = |pc: &mut Pc| {
            *pc = if *pc == Unlinked::EXIT { Pc::EXIT } else { Pc(pc.0 + entry as u32) }
        };
        for goal in &mut self.code.own_from(entry)[..code.0.len()] {
            goal.slots = slots;
            let args = self.templates.args(goal.term);
            goal.operands = Operands::of_builtin(args);
            if let (Op::Call(pred), FastOp::No) = (goal.op, goal.fast_op)
                && !goal.transparent
                && !goal.qualifies_for(target_of(&self.predicates, pred))
                && args.len() <= MAX_ARITY
                && (slots as usize) < MAX_SLOTS
            {
                let built;
                (goal.operands, built) = Operands::of_call(args);
                let has_origin = self.sources.place(goal.term.origin()).is_some_and(|place| {
                    (place == Place::Library) == (goal.space == Space::Library)
                });
                goal.fast_op = FastOp::Call {
                    pred,
                    built,
                    may_reuse: goal.after == Unlinked::EXIT && has_origin,
                };
            }
            relocate(&mut goal.next);
            relocate(&mut goal.after);
            if let Op::Or { other } | Op::If { other, .. } = &mut goal.op {
                relocate(other);
            }
        }
        Pc(entry as u32)
    }

    fn goal_op(&mut self, goal: Term, module: ModuleId) -> (Op, FastOp) {
        let Some(functor) = self.templates.view(goal).functor() else {
            return (Op::Solve, FastOp::No);
        };
        if is_arithmetic(functor) {
            return (
                Op::Arithmetic(self.name(ModuleId::LIBRARY, functor), functor.name),
                FastOp::of(functor),
            );
        }
        let pred = self.name(module, functor);
        let fast_op = match FastOp::of(functor) {
            fast_op @ FastOp::Constraint(_) => fast_op,
            fast_op if self.predicate(self.target(pred)).protected => fast_op,
            _ => FastOp::No,
        };
        (Op::Call(pred), fast_op)
    }
}

fn target_of(predicates: &[Predicate], entry: PredId) -> &Predicate {
    match predicates[entry.0 as usize].definition {
        Definition::Link(target) => &predicates[target.0 as usize],
        _ => &predicates[entry.0 as usize],
    }
}

/// The code of one body before it is linked, with addresses relative to its start.
struct Unlinked(Vec<Goal>);

impl Unlinked {
    const EXIT: Pc = Pc(u32::MAX);

    fn reserve(&mut self) -> Pc {
        self.0.push(self.0[0]);
        Pc(self.0.len() as u32 - 1)
    }
}
