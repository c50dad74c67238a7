//! Clause bodies as chains of goals, each of which knows what follows it.

use super::{ClauseError, ClauseId, Operands, PredId, Program, Quick, Space};
use smallvec::{SmallVec, smallvec};

use crate::term::{Arena, Atom, Functor, Heap, Origin, Place, Templates, Term, View, atoms};
use crate::unify::{MAX_ARITY, MAX_SLOTS};

type Few<T> = SmallVec<[T; 8]>;

/// The address of a `Goal`.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Pc(pub u32);

/// Goals that every program has.
impl Pc {
    pub const EXIT: Pc = Pc(0);
    pub const ANSWER: Pc = Pc(1);
    pub const INNER_EXIT: Pc = Pc(2);
    pub const CATCH_EXIT: Pc = Pc(3);
    /// Solves the goal in its frame's only slot.
    pub const SOLVE: Pc = Pc(4);
    /// The same for a woken goal. A second slot has the variable that woke it.
    pub const WOKEN: Pc = Pc(5);
    /// Solves a tabled goal by its clauses, to fill its table.
    pub const FILL: Pc = Pc(6);
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Op {
    Call(PredId),
    /// `is/2` or a comparison, which has a shortcut for small integers.
    Arithmetic(PredId, Atom),
    /// The goal is in a slot. It is callable, and no control construct.
    Solve,
    /// Cuts to the barrier in this slot: the clause's, or that of the condition that it is in.
    Cut {
        slot: u32,
    },
    /// `next` is the first arm.
    Or {
        other: Pc,
    },
    /// `next` is the condition, and `slot` gets the barrier for it. `Pc::EXIT` means no else.
    If {
        slot: u32,
        other: Pc,
    },
    /// The end of a condition. This and the rest take no step, and are no goals to a user.
    Commit {
        slot: u32,
        soft: bool,
        has_else: bool,
    },
    /// The end of a body.
    Exit,
    /// The end of the query.
    Answer,
    /// The end of the goal of `\+`, `findall/3` or their kin.
    InnerExit,
    /// The end of the goal of `catch/3`.
    CatchExit,
}

#[derive(Copy, Clone, Debug)]
pub struct Goal {
    pub op: Op,
    /// The goal as a template over its frame's slots.
    pub term: Term,
    pub next: Pc,
    /// What follows the whole goal. It differs from `next` for `;` and `->`.
    pub after: Pc,
    /// How many slots its frame has.
    pub slots: u32,
    pub clause: Option<ClauseId>,
    pub space: Space,
    pub quick: Quick,
    pub operands: Operands,
}

pub(super) fn fixed_goals() -> Arena<Goal> {
    let fixed = [
        (Op::Exit, 0),
        (Op::Answer, 0),
        (Op::InnerExit, 1),
        (Op::CatchExit, 1),
        (Op::Solve, 1),
        (Op::Solve, 2),
        (Op::Solve, 1),
    ];
    let (term, next, space) = (Term::UNSET, Pc::EXIT, Space::User);
    let mut code = Arena::default();
    for (op, slots) in fixed {
        code.push(Goal {
            op,
            term,
            next,
            after: next,
            slots,
            clause: None,
            space,
            quick: Quick::No,
            operands: Operands::NONE,
        });
    }
    code
}

/// Whether the body compiler deals with this functor, so that it is no predicate to call.
pub fn is_control(functor: Functor) -> bool {
    use atoms::{ARROW, BAR, COMMA, CUT, SEMICOLON, SOFT_ARROW};
    matches!(
        (functor.name, functor.arity),
        (COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW, 2) | (CUT, 0)
    )
}

pub fn is_comparison(functor: Functor) -> bool {
    use atoms::{AT_LEAST, AT_MOST, GREATER, LESS, OTHER_VALUE, SAME_VALUE};
    let compares =
        matches!(functor.name, LESS | GREATER | AT_MOST | AT_LEAST | SAME_VALUE | OTHER_VALUE);
    compares && functor.arity == 2
}

pub fn is_arithmetic(functor: Functor) -> bool {
    is_comparison(functor) || functor == Functor::new(atoms::IS, 2)
}

/// `$` is a cut after which the goals must succeed once, so `$, Goals` is `!, $(Goals)`.
fn without_dollar(heap: &mut Heap, goal: Term) -> Term {
    let goal = heap.deref(goal);
    let cut = |dollar: Term| Term::atom(atoms::CUT).at(dollar.origin());
    match heap.unpack(goal, atoms::COMMA).map(|both| both.map(|it| heap.deref(it))) {
        Some([first, rest]) if first.as_atom() == Some(atoms::DOLLAR) => {
            let once = heap.compound(atoms::DOLLAR, &[rest]).at(rest.origin());
            heap.compound(atoms::COMMA, &[cut(first), once]).at(goal.origin())
        }
        _ if goal.as_atom() == Some(atoms::DOLLAR) => cut(goal),
        _ => goal,
    }
}

/// A body in preorder: its control constructs, and `None` for each goal, with those goals.
/// A variable becomes `call/1` of it.
fn dissect(heap: &mut Heap, body: Term) -> Result<Few<(Option<Functor>, Term)>, ClauseError> {
    let (mut parts, mut todo): (Few<_>, Few<_>) = (Few::new(), smallvec![body]);
    while let Some(term) = todo.pop() {
        let term = without_dollar(heap, term);
        match heap.functor(term) {
            _ if parts.len() > Templates::MAX_TERM_CELLS / 8 => return Err(ClauseError::TooLarge),
            Some(functor) if is_control(functor) => {
                parts.push((Some(functor), heap.deref(term)));
                todo.extend(heap.args(term).iter().rev().copied());
            }
            Some(_) => parts.push((None, heap.deref(term))),
            None if heap.is_var(term) => {
                parts.push((None, heap.compound(atoms::CALL, &[term]).at(term.origin())));
            }
            None => return Err(ClauseError::BadGoal(term)),
        }
    }
    Ok(parts)
}

fn assemble(heap: &mut Heap, parts: &[(Option<Functor>, Term)]) -> Term {
    let mut built = Vec::new();
    for &(control, term) in parts.iter().rev() {
        let term = match control {
            Some(Functor { name, arity: 2 }) => {
                let args = [built.pop(), built.pop()].map(|arg| arg.unwrap_or(term));
                heap.compound(name, &args).at(term.origin())
            }
            _ => term,
        };
        built.push(term);
    }
    built[0]
}

/// The body with `call/1` around each variable that stands as a goal.
pub(super) fn with_calls(heap: &mut Heap, body: Term) -> Result<Term, ClauseError> {
    if heap.deref(body).as_atom().is_some_and(|name| name != atoms::DOLLAR) {
        return Ok(body);
    }
    let parts = dissect(heap, body)?;
    Ok(assemble(heap, &parts))
}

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
