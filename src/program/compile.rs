//! Compiling a body to its chain of goals.

use super::body::{Few, assemble, dissect};
use super::{ClauseError, ClauseId, Operands, Program, Quick, Space};
use super::{Goal, Op, Pc, is_arithmetic};
use crate::term::{Heap, Origin, Place, Term, View, atoms};
use crate::unify::{MAX_ARITY, MAX_SLOTS};

/// A part of a body that is yet to be compiled, into the goal at `at`.
struct Part {
    term: Term,
    at: Pc,
    after: Pc,
    cut: Option<u32>,
}

impl Program {
    /// The code for a control construct that is called at run time: where it starts, and the
    /// construct's goals, which are the first slots of its frame.
    pub fn skeleton(
        &mut self,
        heap: &mut Heap,
        body: Term,
    ) -> Result<(Pc, Few<Term>), ClauseError> {
        let mut parts = dissect(heap, body)?;
        let key: Few<_> = parts.iter().map(|&(control, _)| control).collect();
        let goals: Few<_> = parts.iter().filter(|p| p.0.is_none()).map(|p| p.1).collect();
        let entry = match self.skeletons.get(&key[..]) {
            Some(&known) => known,
            None => {
                for (control, term) in &mut parts {
                    *term =
                        control.map_or_else(|| heap.var(Origin::NONE), |_| term.at(Origin::NONE));
                }
                let general = assemble(heap, &parts);
                let stored = self.templates.store(heap, general)?;
                let compiled = self.compile(stored.term, stored.slots, Space::User, None);
                *self.skeletons.entry(key[..].into()).or_insert(compiled.0)
            }
        };
        Ok((entry, goals))
    }

    /// Compiles a template, and gives its entry and the number of slots that it needs.
    pub(super) fn compile(
        &mut self,
        body: Term,
        mut slots: u32,
        space: Space,
        clause: Option<ClauseId>,
    ) -> (Pc, u32) {
        // Naming a predicate may read more of the library, so the code is put together apart.
        let mut code = Draft(vec![self.code[0]]);
        let entry = Pc(0);
        let mut todo = vec![Part { term: body, at: entry, after: Draft::EXIT, cut: None }];
        let mut clause_cut = None;
        while let Some(Part { term, at, after, cut }) = todo.pop() {
            let goal = |op, next| Goal {
                op,
                term,
                next,
                after,
                slots: 0,
                clause,
                space,
                quick: Quick::No,
                operands: Operands::NONE,
            };
            let (first, second) = match self.templates.view(term) {
                View::Compound(atoms::COMMA, &[first, second]) => {
                    let middle = code.reserve();
                    todo.push(Part { term: second, at: middle, after, cut });
                    todo.push(Part { term: first, at, after: middle, cut });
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
                    let (op, quick) = self.simple_op(term, space);
                    code.0[at.0 as usize] = Goal { quick, ..goal(op, after) };
                    continue;
                }
            };
            let next = code.reserve();
            let other = second.map_or(Draft::EXIT, |term| {
                let at = code.reserve();
                todo.push(Part { term, at, after, cut });
                at
            });
            code.0[at.0 as usize] = match self.templates.view(first) {
                View::Compound(arrow @ (atoms::ARROW | atoms::SOFT_ARROW), &[condition, then]) => {
                    let (slot, commit, then_at) = (slots, code.reserve(), code.reserve());
                    // The second slot is the barrier of a cut inside the condition.
                    slots += 2;
                    let (soft, has_else) = (arrow == atoms::SOFT_ARROW, second.is_some());
                    code.0[commit.0 as usize] = goal(Op::Commit { slot, soft, has_else }, then_at);
                    todo.push(Part { term: then, at: then_at, after, cut });
                    todo.push(Part {
                        term: condition,
                        at: next,
                        after: commit,
                        cut: Some(slot + 1),
                    });
                    goal(Op::If { slot, other }, next)
                }
                _ => {
                    todo.push(Part { term: first, at: next, after, cut });
                    goal(Op::Or { other }, next)
                }
            };
        }
        (self.place(&code, slots), slots)
    }

    fn place(&mut self, code: &Draft, slots: u32) -> Pc {
        let (start, padding) = (self.code.len(), self.code[0]);
        self.code.extend_from_slice(&code.0);
        let entry = self.code.settle(start, &padding);
        let placed =
            |pc: &mut Pc| *pc = if *pc == Draft::EXIT { Pc::EXIT } else { Pc(pc.0 + entry as u32) };
        for goal in &mut self.code.own_from(entry)[..code.0.len()] {
            goal.slots = slots;
            let args = self.templates.args(goal.term);
            goal.operands = Operands::of_builtin(args);
            if let (Op::Call(pred), Quick::No) = (goal.op, goal.quick)
                && args.len() <= MAX_ARITY
                && (slots as usize) < MAX_SLOTS
            {
                let built;
                (goal.operands, built) = Operands::of_call(args);
                let has_origin = self.sources.place(goal.term.origin()).is_some_and(|place| {
                    (place == Place::Library) == (goal.space == Space::Library)
                });
                goal.quick =
                    Quick::Call { pred, built, may_reuse: goal.after == Draft::EXIT && has_origin };
            }
            placed(&mut goal.next);
            placed(&mut goal.after);
            if let Op::Or { other } | Op::If { other, .. } = &mut goal.op {
                placed(other);
            }
        }
        Pc(entry as u32)
    }

    fn simple_op(&mut self, goal: Term, space: Space) -> (Op, Quick) {
        let Some(functor) = self.templates.view(goal).functor() else {
            return (Op::Solve, Quick::No);
        };
        if is_arithmetic(functor) {
            return (
                Op::Arithmetic(self.name(Space::Library, functor), functor.name),
                Quick::of(functor),
            );
        }
        let pred = self.name_at(space, functor, goal.origin());
        let quick = match Quick::of(functor) {
            quick @ Quick::Constraint(_) => quick,
            quick if self.predicate(self.target(pred)).protected => quick,
            _ => Quick::No,
        };
        (Op::Call(pred), quick)
    }
}

/// The code of one body, with addresses from its start.
struct Draft(Vec<Goal>);

impl Draft {
    const EXIT: Pc = Pc(u32::MAX);

    fn reserve(&mut self) -> Pc {
        self.0.push(self.0[0]);
        Pc(self.0.len() as u32 - 1)
    }
}
