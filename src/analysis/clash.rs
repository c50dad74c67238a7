//! A wrong step in words: the claim, the two subterms, and the signature that they break.

use super::explain::Account;
use super::explain::failed_call::{FailedCall, same_value, with_failed_call};
use super::explain::miss::Miss;
use super::explain::words::{a_value_of, described, is_infix, predicate_name};
use super::mistakes;
use super::source::Rule;
use super::source::rewrite::clause_before;
use crate::engine::{Machine, Why, WhyKind};
use crate::infer::{declaration_joining, mixed_on_purpose};
use crate::report::{Fix, Help, Report, ReportKind};
use crate::term::{Functor, atoms};
use crate::tree::{NodeId, Run};
use crate::types::{Class, Type};

pub(super) const LENIENT: &str =
    "`--types lenient` gives Prolog's answers, and uses types only to explain failures";

/// Why the step to a node is wrong. The primary label is the user's goal, even for a step of the library.
pub fn wrong_step(run: &mut Run, node: NodeId, kind: ReportKind) -> Report {
    let call = run.tree().parent(node).unwrap_or(node);
    with_failed_call(run, call, &[node], |failed| ill_typed(failed, kind)).report
}

/// Says what to do about a step that only strict mode refuses.
pub(super) fn add_ways_out(report: &mut Report, machine: &Machine, why: &Why) {
    let joins = why.kind == WhyKind::TypesDiffer && !why.right.expected;
    match joins
        .then(|| declaration_joining(&machine.program, why.left.origin, why.right.origin))
        .flatten()
    {
        Some(declaration) => {
            let text = format!("if these belong together, declare it: `{declaration}`");
            let first = machine.program.written().next().map(|(id, _)| Rule::of(machine, id));
            let edit = first.and_then(|rule| clause_before(rule, &declaration));
            report.add_guess(&text);
            report.proposals.extend(edit.map(|edit| Fix::new(text, [edit])));
        }
        None if why.right.expected => {
            report.help.push(Help::Advice(
                "this breaks a signature, which no `:- type` declaration would change".into(),
            ));
        }
        None => report.help.push(Help::Declare(
            "a `:- type` declaration can put several constructors in one type".into(),
        )),
    }
    report.help.push(Help::SwitchMode(LENIENT.into()));
}

/// The account of a call whose steps are wrong.
pub(super) fn ill_typed(failed: &FailedCall, kind: ReportKind) -> Account {
    let Some(miss) = failed.misses.first() else {
        let mut account = Account::new(kind, format!("`{}` can only go wrong", failed.shown));
        account.at(failed.span, "the types in this goal do not fit");
        return account;
    };
    let mut account = Account::new(kind, claim(failed, miss));
    account.at(failed.span, called_as(failed));
    failed.mark_side(&mut account, miss.sides[0], &miss.why.left);
    if !miss.why.right.expected && miss.sides[0] != miss.sides[1] {
        failed.mark_side(&mut account, miss.sides[1], &miss.why.right);
    }
    for &culprit in miss.culprits() {
        // A list that mixes types is the fault of whoever built it.
        account.relate(failed.holder(culprit).and_then(|holder| failed.span_of(holder)));
    }
    for clause in failed.misses.iter().filter_map(|miss| miss.clause).take(3) {
        account.relate(failed.head_span(clause));
    }
    let is_operator = is_infix(&failed.machine.program, failed.functor) || failed.name() == ".";
    if let Some(signature) = failed.signature.filter(|_| !is_operator) {
        let declared = signature.show(failed.name());
        account.note(format!("the signature of {} is `{declared}`", failed.functor));
    }
    let is_style = |miss: &Miss| {
        miss.refused
            && mixed_on_purpose(
                &failed.machine.program,
                miss.why.left.origin,
                miss.why.right.origin,
            )
    };
    let helped = match failed.misses.iter().any(is_style) {
        true => mistakes::suggest_despite_style(failed, &mut account),
        false => mistakes::suggest(failed, &mut account),
    };
    let refused = failed.misses.iter().find(|miss| miss.refused);
    account.is_refusal = refused.is_some();
    match refused {
        Some(miss) if helped || miss.why.right.expected => {
            account.note("Prolog would take this step without checking types");
        }
        Some(miss) => {
            account.note("Prolog would take this step, but strict mode refuses it");
            add_ways_out(&mut account.report, failed.machine, &miss.why);
        }
        None => {}
    }
    account
}

/// The goal with its values, unless that is just what was written.
pub fn called_as(failed: &FailedCall) -> String {
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    let written = failed.span.map(|span| failed.machine.program.sources.text(span));
    match written.is_some_and(|text| squeezed(text) == squeezed(&failed.shown)) {
        true => failed.on_input().trim_start().into(),
        false => format!("called as {}{}", failed.shown, failed.on_input()),
    }
}

fn claim(failed: &FailedCall, miss: &Miss) -> String {
    let [left, right] = miss.sides.map(|side| described(failed.machine, side));
    let name = predicate_name(&failed.machine.program, failed.functor);
    let positions = miss.sides.map(|side| failed.position_of(side));
    let whole = |at: usize| same_value(failed.heap(), failed.args()[at], miss.sides[0]);
    let place = positions[0].map_or(String::new(), |at| {
        format!(" {} its {}", if whole(at) { "as" } else { "in" }, failed.argument(at))
    });
    let why = &miss.why;
    if why.kind == WhyKind::TypeNests {
        let (text, inner, outer) = (&why.left.text, &why.left.ty, &why.right.ty);
        return format!("`{text}` would need a type that contains itself: {inner} = {outer}");
    }
    if why.right.expected {
        let wanted = a_value_of(&why.right.ty.text);
        let param = failed.signature.zip(positions[0]).and_then(|(of, at)| of.params.get(at));
        let computes = param.is_some_and(|param| param.ty == Type::Class(Class::Evaluable));
        return match positions[0] {
            _ if failed.heap().is_var(miss.sides[0]) => {
                format!("{name} needs {wanted}, but `{}` has type {}", why.left.text, why.left.ty)
            }
            _ if computes => format!("{name} needs {wanted}, but gets {left}"),
            Some(0) if failed.functor == Functor::new(atoms::IS, 2) => {
                format!("`is` gives a number, which can never match {left}")
            }
            Some(_) if failed.signature.is_some() => {
                format!("{name} needs {wanted}{place}, but gets {left}")
            }
            _ => format!("this call of {name} puts {left} where {wanted} is needed"),
        };
    }
    let ends_in = |list, end| {
        let cell = failed.heap().unpack(list, atoms::CONS);
        cell.is_some_and(|[_, tail]| same_value(failed.heap(), tail, end))
            && !failed.heap().is_var(end)
            && failed.heap().unpack::<2>(end, atoms::CONS).is_none()
    };
    let [one, other] = miss.sides;
    for (list, end) in [(one, other), (other, one)] {
        if ends_in(list, end) {
            let (list, end) = (failed.machine.shown(list), described(failed.machine, end));
            return format!("`{list}` is no list: its tail is {end}");
        }
    }
    let is_equation = failed.functor == Functor::new(atoms::EQUALS, 2);
    match positions {
        [Some(0), Some(0)] if failed.terminals().is_some() => {
            format!("the input mixes {left} with {right}")
        }
        [Some(1), Some(1)] if failed.terminals().is_some() => {
            format!("these terminals, with the input that follows, mix {left} with {right}")
        }
        _ if failed.terminals().is_some() => {
            format!(
                "the grammar expects {right} here, but the input has {left}: their types differ"
            )
        }
        [Some(one), Some(other)] if one == other => {
            format!("the {} of {name} mixes {left} with {right}", failed.argument(one))
        }
        _ if is_equation || failed.name() == "is" => {
            format!("{left} can never match {right}: their types differ")
        }
        [Some(_), Some(_)] => format!("{name} needs {left} and {right} to have the same type"),
        [Some(_), None] if miss.clause.is_some() => {
            format!("{name} gets {left}{place}, where its clause has {right}")
        }
        _ => format!("in this call of {name}, {left} meets {right}, which has another type"),
    }
}
