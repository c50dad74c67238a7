//! Control, unification and exceptions. The engine itself runs those that call a goal.

use super::{Builtin, Run, Solution};
use crate::engine::inner::Inner;
use crate::engine::{Machine, Raised, Res};
use crate::term::{Term, View, atoms};
use crate::unify::{Unified, unify};

const CALL: &str = "Calls the closure with the other arguments added.";

pub static TABLE: [Builtin; 34] = [
    Builtin::once("true", "Succeeds.", |_, _| Ok(true)).iso(),
    Builtin::once("otherwise", "Succeeds.", |_, _| Ok(true)),
    Builtin::once("fail", "Fails.", |_, _| Ok(false)).iso(),
    Builtin::once("false", "Fails.", |_, _| Ok(false)).iso(),
    Builtin::many("repeat", "Succeeds again and again.", repeat).iso(),
    Builtin::new("call(goal)", "Calls the goal. A cut inside it is local.", Run::Call).iso(),
    Builtin::new("call(goal, any)", CALL, Run::Call).iso(),
    Builtin::new("call(goal, any, any)", CALL, Run::Call).iso(),
    Builtin::new("call(goal, any, any, any)", CALL, Run::Call).iso(),
    Builtin::new("call(goal, any, any, any, any)", CALL, Run::Call).iso(),
    Builtin::new("call(goal, any, any, any, any, any)", CALL, Run::Call).iso(),
    Builtin::new("call(goal, any, any, any, any, any, any)", CALL, Run::Call).iso(),
    Builtin::new("call(goal, any, any, any, any, any, any, any)", CALL, Run::Call).iso(),
    Builtin::new(":(atom, goal)", "Calls the goal as that module would.", Run::Qualified),
    Builtin::new("\\+(goal)", "Succeeds if the goal has no answer.", Run::Inner(Inner::Not)).iso(),
    Builtin::new("not(goal)", "Succeeds if the goal has no answer.", Run::Inner(Inner::Not)),
    Builtin::new(
        "findall(any, goal, list(any))",
        "Lists the template for each answer of the goal.",
        Run::Inner(Inner::Findall),
    )
    .iso(),
    Builtin::new(
        "forall(goal, goal)",
        "The second goal holds for each answer of the first.",
        Run::Inner(Inner::Forall),
    ),
    Builtin::new(
        "fails_for_this(goal)",
        "The step by which `forall/2` looks for a counterexample.",
        Run::Inner(Inner::Counterexample),
    )
    .iso(),
    Builtin::new(
        "catch(goal, any, goal)",
        "Calls the recovery if the goal throws a ball that unifies.",
        Run::Catch,
    )
    .iso(),
    Builtin::once("throw(any)", "Throws the ball to the nearest `catch/3`.", throw).effect().iso(),
    Builtin::once("halt", "Ends the run.", |_, _| Err(Raised::Halt(0))).effect().iso(),
    Builtin::once("halt(int)", "Ends the run.", halt).effect().iso(),
    Builtin::new("=(A, A)", "Typed unification.", Run::Unify).iso(),
    Builtin::once("\\=(any, any)", "The terms do not unify.", differ).iso(),
    Builtin::once(
        "unify_with_occurs_check(A, A)",
        "Unification; `=` has the occurs check too.",
        |m, args| Ok(unify(&mut m.heap, args[0], args[1]) == Unified::Yes),
    )
    .iso(),
    Builtin::once(
        "$",
        "A cut, after which the clause's goals must succeed exactly once.",
        |_, _| Ok(true),
    ),
    Builtin::once(
        "det_start_(int)",
        "Checks determinism until the newest choice point is removed.",
        |m, args| {
            let height = m.start_det();
            Ok(m.unify(args[0], Term::small(height as i32)))
        },
    )
    .effect(),
    Builtin::once(
        "det_exit_(int, any, atom)",
        "Raises an error if a choice point is left.",
        det_exit,
    )
    .effect(),
    Builtin::once("guard_(int)", "Has a cut of the newest choice run a cleanup.", |m, args| {
        let height = m.guard();
        Ok(m.unify(args[0], Term::small(height as i32)))
    })
    .effect(),
    Builtin::once(
        "stays_guarded_(int, atom)",
        "Whether a guarded goal has left a choice.",
        |m, args| {
            let open = m.stays_guarded(args[0].small_value() as u32);
            Ok(m.unify(args[1], Term::atom(if open { atoms::TRUE } else { atoms::FALSE })))
        },
    )
    .effect(),
    Builtin::once("unguard_", "Says that a guarded goal has failed.", |m, _| {
        Ok(m.guards.pop().is_some())
    })
    .effect(),
    // `Machine::raise` recognises this goal, and throws the interrupted exception instead of this
    // ball.
    Builtin::once("rethrow_", "Goes on with the exception that waited for a cleanup.", |_, _| {
        Err(Raised::Throw(Term::NIL))
    })
    .effect(),
    Builtin::once(
        "$unsupported(atom)",
        "Stands where a program uses what tsld lacks.",
        unsupported,
    )
    .effect(),
];

fn unsupported(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Err(Raised::Unsupported(m.writer().quoted(false).write(args[0])))
}

fn det_exit(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match m.has_open_choice_above(args[0].small_value() as u32) {
        true => Err(m.determinism_error(args[1], "nondet", args[2])),
        false => Ok(true),
    }
}

fn repeat(_: &mut Machine, _: &[Term], _: u64) -> Res<Solution> {
    Ok(Solution { holds: true, more: Some(0) })
}

fn throw(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Err(if m.heap.is_var(args[0]) { m.instantiation_error() } else { Raised::Throw(args[0]) })
}

fn halt(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match m.heap.view(args[0]) {
        View::Int(code) => Err(Raised::Halt(code)),
        _ => Err(m.type_error("integer", args[0])),
    }
}

fn differ(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let mark = m.heap.mark();
    let unifies = match unify(&mut m.heap, args[0], args[1]) {
        // As in Prolog, unless the program has asked for the occurs check.
        Unified::Cyclic => {
            !m.changed_flag("occurs_check").is_some_and(|it| it.same(Term::atom(atoms::TRUE)))
        }
        unified => unified == Unified::Yes,
    };
    let depends = unifies && !m.speculating && m.would_wake(mark);
    m.heap.rollback_to(mark);
    if depends {
        // Only the goals that it wakes can tell whether the unification holds.
        let origin = m.goal_origin();
        let equation = m.heap.compound(atoms::EQUALS, args).at(origin);
        let negation = m.heap.compound(atoms::NOT, &[equation]).at(origin);
        m.then_solve(negation);
    }
    Ok(!unifies || depends)
}
