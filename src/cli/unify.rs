//! `tsld unify`.

use std::io;
use std::path::PathBuf;

use serde::Serialize;

use super::console::Console;
use super::exit::Exit;
use super::json::Object;
use super::loading::load_to_run;
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::read_pair;
use crate::term::{Heap, Term, Writer};
use crate::types::{Mode, Typing};
use crate::unify::paper::{Sets, Trace, trace};
use crate::unify::{Context, Outcome, Unifier};

/// For all bindings together, which sharing can make exponentially long.
const MAX_BINDING_CHARS: usize = 1 << 18;

pub fn run(
    console: &mut Console,
    left: &str,
    right: &str,
    with: &[PathBuf],
) -> anyhow::Result<Exit> {
    let Some(loaded) = load_to_run(console, with, false)? else { return Ok(Exit::Error) };
    let (mut program, mut heap) = (loaded.program, Heap::default());
    let read = read_pair(
        &mut heap,
        &mut program.sources,
        &program.syntax,
        ("left", left),
        ("right", right),
    );
    let (left, right) = match read {
        Ok(pair) => pair,
        Err(error) => {
            return Ok(console.fail(&program.sources, &[error.into()]).map(|()| Exit::Error)?);
        }
    };
    let mut names = right.variables;
    let unnamed = [left.term, right.term].into_iter().flat_map(|term| heap.variables(term));
    let unnamed: Vec<_> =
        unnamed.filter(|var| names.iter().all(|(_, named)| !named.same(*var))).collect();
    names.extend(unnamed.into_iter().zip(1..).map(|(var, number)| (format!("_{number}"), var)));
    let name =
        |var: Term| names.iter().find(|(_, named)| named.same(var)).map(|pair| pair.0.clone());
    let (mode, rows) = (console.common.settings().mode, [&[left.term][..], &[right.term]]);
    let (ops, declarations) = (&program.syntax.ops, &program.declarations);
    let traced = trace(mode, &heap, ops, declarations, rows, None, &name);

    // The engine's unification has the last word: it knows each mode, and takes terms of any size.
    let mut typing = Typing::new(&heap, declarations);
    let typed = typing.step(rows[0], rows[1], None).and_then(|()| typing.finish());
    let types =
        if typed.is_ok() && mode == Mode::Strict { typing.substitution() } else { Vec::new() };
    let context = Context::new(mode, declarations);
    let outcome =
        Unifier::new(&mut heap).equation(&mut heap, context, left.term, right.term).outcome;
    let trace = match traced {
        Ok(trace) => Trace { outcome, ..trace },
        Err(too_big) => {
            console.warn(
                &program.sources,
                &Report::new(Severity::Note, ReportKind::NoTrace, too_big.to_string()),
            );
            let share = MAX_BINDING_CHARS / names.len().max(1);
            let value = |var| Writer::new(&heap, ops).names(&name).elide(share).write(var);
            let bound = names.iter().map(|(name, var)| (name.clone(), value(*var)));
            let bindings = bound.filter(|(name, value)| name != value).collect();
            let types = types.into_iter().filter_map(|(var, ty)| Some((name(var)?, ty))).collect();
            let (context, generated, steps) = Default::default();
            Trace { context, generated, steps, outcome, bindings, types }
        }
    };
    if console.is_json() { console.json(&as_json(&trace)) } else { print(console, &trace) }?;
    Ok(match trace.outcome {
        Outcome::True => Exit::True,
        Outcome::False => Exit::False,
        Outcome::Wrong => Exit::Wrong,
    })
}

fn braces(items: &[String]) -> String {
    format!("{{{}}}", items.join(", "))
}

fn print(console: &mut Console, trace: &Trace) -> io::Result<()> {
    let Sets { terms, types } = &trace.generated;
    for (title, set) in [("context", &trace.context), ("terms", terms), ("types", types)] {
        if !set.is_empty() {
            console.line(&format!("{title:8} {}", braces(set)))?;
        }
    }
    let mut before = &trace.generated;
    for step in &trace.steps {
        console.line("")?;
        console.line(&format!("rule {:<3} {}", step.rule, step.words()))?;
        console.line(&format!("  on     {}", step.constraint))?;
        match step.is_on_types() {
            _ if *before == step.after => {}
            true => console.line(&format!("  types  {}", braces(&step.after.types)))?,
            false => console.line(&format!("  terms  {}", braces(&step.after.terms)))?,
        }
        before = &step.after;
    }
    console.line("")?;
    let pairs = |pairs: &[(String, String)], sign| {
        braces(
            &pairs.iter().map(|(var, value)| format!("{var} {sign} {value}")).collect::<Vec<_>>(),
        )
    };
    match trace.outcome {
        Outcome::True => {
            let text = format!(
                "true: terms {}, types {}",
                pairs(&trace.bindings, "="),
                pairs(&trace.types, ":")
            );
            console.strong_line(&text, 2)
        }
        Outcome::False => console.strong_line("false", 3),
        Outcome::Wrong => console.strong_line("wrong", 1),
    }
}

#[derive(Serialize)]
struct TraceJson<'a> {
    result: &'static str,
    bindings: Object<'a>,
    types: Object<'a>,
    context: &'a [String],
    generated: SetsJson<'a>,
    steps: Vec<StepJson<'a>>,
}

#[derive(Serialize)]
struct SetsJson<'a> {
    terms: &'a [String],
    types: &'a [String],
}

#[derive(Serialize)]
struct StepJson<'a> {
    rule: u8,
    words: &'static str,
    constraint: &'a str,
    after: SetsJson<'a>,
}

fn as_json<'a>(trace: &'a Trace) -> TraceJson<'a> {
    let sets = |Sets { terms, types }: &'a Sets| SetsJson { terms, types };
    let steps = trace.steps.iter().map(|step| StepJson {
        rule: step.rule,
        words: step.words(),
        constraint: &step.constraint,
        after: sets(&step.after),
    });
    TraceJson {
        result: trace.outcome.name(),
        bindings: Object(&trace.bindings),
        types: Object(&trace.types),
        context: &trace.context,
        generated: sets(&trace.generated),
        steps: steps.collect(),
    }
}
