//! `unbound`: the variable that a built-in needed, and which goal left it without a value.

use crate::analysis::clash::called_as;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::words::predicate_name;
use crate::analysis::mistakes::{self, Hint, Mistake, typos};
use crate::analysis::source::{Rule, Spot, Written};
use crate::program::is_arithmetic;
use crate::report::ReportKind;
use crate::term::{Term, atoms};
use crate::tree::NodeId;

const MAX_CALLERS: usize = 10_000;

pub fn unbound(failed: &FailedCall) -> Account {
    let name = predicate_name(&failed.machine.program, failed.functor);
    let Some((var, held, free)) = needed(failed) else {
        let mut account = Account::new(
            ReportKind::Unbound,
            format!("{name} needs more of its arguments to have values"),
        );
        account.at(failed.span, called_as(failed));
        return account;
    };
    let state = if failed.heap().is_var(held) { "is unbound" } else { "holds an unbound variable" };
    let claim = format!("{name} needs a value for `{}`, which {state}", var.text());
    let mut account = Account::new(ReportKind::Unbound, claim);
    account.at(failed.span, called_as(failed));
    account.mark(var.span(), format!("{} has no value yet", var.text()));
    // Follow the variable outwards through the callers that passed it, to the rule that introduced
    // it.
    let (mut owner, mut levels) = ((failed.node, var), 0);
    for call in failed.calls().user_calls(failed.node).skip(1).take(MAX_CALLERS) {
        let Some((passed, _)) = failed.carrier(call, free) else { break };
        if !passed.is(owner.1) && passed.clause != owner.1.clause {
            let goal = failed.written_at(call).and_then(|spot| spot.term.span());
            if levels < 3 {
                account.mark(goal, format!("this call leaves {} unbound", passed.text()));
            }
            levels += 1;
        }
        owner = (call, passed);
    }
    let (call, owned) = owner;
    let computes_leftwards = |Spot { term: goal, .. }| {
        let [left, right] = goal.pair(atoms::IS)?;
        (right.is_var() && !left.args().is_empty()).then(|| swap_is_operands(goal, var, left))
    };
    if let Some(hint) = failed
        .spot
        .and_then(computes_leftwards)
        .or_else(|| mistakes::evaluated_early(failed, var))
        .or_else(|| as_constraint(failed, free))
        .or_else(|| failed.spot.and_then(reassigned))
        .or_else(|| mistakes::test_for_binding(failed))
        .or_else(|| mistakes::at_goal(failed.spot?, &[Mistake::ResultAsAccumulator]))
    {
        hint.add_to(&mut account);
    } else if let Some(spot) = failed.written_at(call) {
        advise(failed, &mut account, (call, spot.rule, spot.term), owned, levels > 0);
    }
    if !failed.heap().is_var(held) {
        account.mark(failed.span_of(free), "the unbound variable comes from here");
    }
    account
}

/// The hint for `N is N + 1` with `N` unbound. The proposal that renames the old value fits this
/// case and is listed last, so the order is reversed.
fn reassigned(spot: Spot) -> Option<Hint> {
    let known = mistakes::in_clause(spot.rule, &[Mistake::Reassigned]).into_iter().rev();
    Hint::merged(known.filter(|it| Some(it.place) == spot.term.span()))
}

/// Arithmetic on a variable that has a domain, but no value yet.
fn as_constraint(failed: &FailedCall, free: Term) -> Option<Hint> {
    failed.heap().domain(failed.heap().deref(free)).filter(|_| is_arithmetic(failed.functor))?;
    let sign = match failed.name() {
        "is" | "=:=" => "#=".into(),
        "=\\=" => "#\\=".into(),
        sign => format!("#{sign}"),
    };
    let text =
        format!("`{}` needs values, where a constraint does not: write `{sign}`", failed.name());
    Some(Hint::new(text).by([failed.spot?.term.renamed(&sign)]))
}

fn swap_is_operands(goal: Written, var: Written, value: Written) -> Hint {
    let meant = format!("{} is {}", var.text(), value.text());
    Hint::new(format!("`is` computes its right side and binds its left: `{meant}`"))
        .by([goal.replaced_by(meant)])
}

/// The variable of the goal that lacks a value, what it holds, and the unbound variable in that.
fn needed<'a>(failed: &FailedCall<'a>) -> Option<(Written<'a>, Term, Term)> {
    let heap = failed.heap();
    let inputs =
        &failed.args()[usize::from(failed.functor.name == atoms::IS).min(failed.args().len())..];
    let free = inputs.iter().find_map(|&arg| heap.variables(arg).first().copied())?;
    let (var, held) = failed.carrier(failed.node, free)?;
    let expression = failed.spot?.term.pair(atoms::IS).map(|[_, right]| right);
    let in_expression = expression.and_then(|it| it.subterms().find(|part| part.same_var(var)));
    Some((in_expression.unwrap_or(var), held, free))
}

/// Looks in the rule that a variable belongs to for what should have bound it before a goal.
fn advise(
    failed: &FailedCall,
    account: &mut Account,
    (call, rule, goal): (NodeId, Rule, Written),
    var: Written,
    passed: bool,
) {
    let (name, goals) = (var.text(), rule.goals());
    let is_test = |goal: Written| goal.functor().is_some_and(is_arithmetic);
    let binds = |other: &&Written| match other.pair(atoms::IS) {
        Some([result, _]) => result.same_var(var),
        None => !is_test(**other) && other.mentions(var),
    };
    let apart = goals.iter().filter(|other| !other.holds(goal));
    let (before, after): (Vec<_>, Vec<_>) = apart.partition(|other| other.span() < goal.span());

    let twin = rule.variables().find(|&other| {
        let alike = typos(name, other.text()).is_some() && !other.same_var(var);
        alike && rule.uses(var) == 1 && (rule.uses(other) == 1 || name.len() > 3)
    });
    let lower = rule.walk().map(|(term, _)| term).find(|term| {
        term.term.as_atom().is_some() && mistakes::capitalised(term.text()).as_deref() == Some(name)
    });
    let swapped = goal.pair(atoms::IS).filter(|&[left, right]| {
        right.same_var(var)
            && failed
                .value_at(call, left)
                .filter(|_| left.is_var())
                .is_none_or(|it| !failed.heap().is_var(it))
    });

    if let Some(hint) =
        lower.filter(|_| !before.iter().any(binds)).and_then(|it| mistakes::as_variable(rule, it))
    {
        hint.add_to(account);
    } else if let Some(twin) = twin {
        mistakes::misspelt_variable(var, twin).add_to(account);
    } else if let Some(&earlier) = before.iter().rev().find(|goal| binds(goal)) {
        account.mark(earlier.span(), format!("this goal succeeded, but left {name} unbound"));
        let origin = |id| failed.machine.written(failed.calls().goal_at(id)).origin();
        let steps = failed.tree.ancestors(call).take(MAX_CALLERS);
        let mut steps = steps.filter(|&id| {
            failed.tree.parent(id).is_some_and(|it| origin(it) == earlier.term.origin())
        });
        let Some(clause) = steps.next().and_then(|step| failed.tree.node(step).clause()) else {
            return;
        };
        account.mark(failed.head_span(clause), "by this clause");
        let position = earlier
            .args()
            .iter()
            .position(|arg| arg.same_var(var))
            .filter(|_| is_arithmetic(failed.functor));
        let hint = position.and_then(|at| {
            mistakes::base_case_without_result(Rule::of(failed.machine, clause), at)
        });
        hint.into_iter().for_each(|hint| hint.add_to(account));
    } else if let Some(&later) =
        after.iter().find(|goal| binds(goal)).filter(|_| !passed || rule.head.is_some())
    {
        account.mark(later.span(), format!("{name} would get its value only here"));
        let hint = rule.conjunction_of(goal).and_then(|(goals, from)| {
            Some(mistakes::too_early(&goals, from, goals.iter().position(|it| it.holds(*later))?))
        });
        let advice = || {
            format!("goals run from left to right: put {} before {}", later.quoted(), goal.quoted())
        };
        hint.unwrap_or_else(|| Hint::new(advice())).add_to(account);
    } else if let Some([left, _]) = swapped {
        swap_is_operands(goal, var, left).add_to(account);
    } else if goal.pair(atoms::IS).is_some_and(|[left, _]| left.same_var(var)) {
        account.guess(format!("a variable never changes its value, and `{name}` has none yet: start from another variable"));
    } else if passed && is_arithmetic(failed.functor) {
        account.guess("arithmetic works in one direction only: give that argument a value first, or try values with `between/3`");
    } else if rule.uses(var) == 1 && rule.head.is_some() {
        account.note(format!(
            "`{name}` appears only once in its clause, so nothing can give it a value"
        ));
    }
}
