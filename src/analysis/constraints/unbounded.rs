//! Explains the error of labelling a variable with an infinite domain: which variable, and where it
//! came from.

use super::Goal;
use super::names::Names;
use crate::engine::clpfd::{Int, domain_of, is_unbounded};
use crate::engine::{By, Machine, Resolvent};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::{Place, Span, Term};
use crate::tree::{Calls, NodeId, Run, Tree};

/// How many goals are looked at, before the labelling and after it.
const MAX_STEPS: usize = 10_000;
const MAX_LATER_GOALS: usize = 50;
/// How many of the variable's constraints are shown.
const MAX_SHOWN: usize = 2;

/// The report on a step of labelling that raised an instantiation error for such a variable.
pub fn explain_unbounded(run: &mut Run, step: NodeId) -> Option<Report> {
    let parent = run.tree().parent(step).filter(|_| run.tree().node(step).by() == By::Raise)?;
    run.inspect(parent, |machine, tree| {
        let at = tree.node(parent).next;
        let (_, vars) = Goal::at(machine, at)?.labeling(&mut machine.heap)?;
        let (mut vars, _) = machine.heap.list_items(vars);
        vars.retain(|&var| is_unbounded(&machine.heap, var));
        let var = machine.heap.deref(*vars.first()?);
        let (name, domain) = (Names::of(machine, &[at]).name(var), domain_of(&machine.heap, var)?);
        let name = name.map_or_else(|| "a variable".into(), |name| name.text);
        let lacks = match domain.bounds() {
            (Int::Inf, Int::Sup) => "no bounds",
            (Int::Inf, _) => "no lower bound",
            _ => "no upper bound",
        };
        let claim = format!("{name} cannot be labelled, since it has {lacks}");
        let mut report = Report::new(Severity::Error, ReportKind::UnboundedVariable, claim).at(
            Calls::new(machine, tree).nearest_user_span(parent),
            format!("{name} is in {domain}"),
        );
        let mut labels = vec![(source(machine, tree, var), "it comes from here")];
        let earlier = tree.ancestors(parent).skip(1).take(MAX_STEPS).map(|id| tree.node(id).next);
        let earlier = earlier.filter_map(|at| constraint_on(machine, at, var, |_| true));
        labels.extend(
            earlier
                .take(MAX_SHOWN)
                .map(|span| (Some(span), "this constrains it, but leaves it unbounded")),
        );
        let later: Vec<_> = machine.goals(at).skip(1).take(MAX_LATER_GOALS).collect();
        let late = later
            .into_iter()
            .find_map(|at| constraint_on(machine, at, var, |name| matches!(name, "in" | "ins")));
        labels.push((late, "its domain comes only here"));
        for (span, text) in labels {
            if report.span() != span
                && report.secondary.iter().all(|label| Some(label.span) != span)
            {
                report = report.also(span, text);
            }
        }
        if vars.len() > 1 {
            report = report.note(format!(
                "the list has {} too",
                counted(vars.len() - 1, "other unbounded variable")
            ));
        }
        Some(report.help(match late {
            Some(_) => "post all the constraints first, and label last",
            None => "give it a finite domain first, as `X in 0..9` or `Xs ins 0..9` does",
        }))
    })
}

/// Where the user first wrote a variable, or else the call that made it.
fn source(machine: &Machine, tree: &Tree, var: Term) -> Option<Span> {
    let (sources, origin) = (&machine.program.sources, machine.heap.cell(var.addr()).origin());
    let written = sources.span(origin).filter(|_| sources.place(origin) != Some(Place::Library));
    written.or_else(|| {
        Calls::new(machine, tree).nearest_user_span(tree.parent(tree.maker(var.addr())?)?)
    })
}

/// Where the selected goal was written, if it is a constraint on a variable and its name is `wanted`.
fn constraint_on(
    machine: &mut Machine,
    at: Resolvent,
    var: Term,
    wanted: fn(&str) -> bool,
) -> Option<Span> {
    let goal = Goal::at(machine, at).filter(|goal| wanted(goal.name) && !machine.in_library(at))?;
    let span = machine.program.sources.span(machine.written(machine.settled(at)).origin());
    span.filter(|_| goal.variables(&machine.heap).iter().any(|it| it.same(var)))
}
