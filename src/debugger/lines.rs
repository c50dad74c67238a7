//! Finds the breakpoints that a line of a file, or the name of a predicate, stands for.

use super::Breakpoint;
use crate::engine::meta_arguments_of;
use crate::program::{ClauseId, MetaArgument, ModuleId, Op, Program, is_control};
use crate::syntax::indicators::{indicator, unqualified};
use crate::syntax::read_text;
use crate::term::{FileId, Heap, Span, Term};

/// A head or a goal, with the breakpoint that stops there.
struct Site {
    clause: ClauseId,
    span: Span,
    breakpoint: Breakpoint,
}

pub(super) fn head_span(program: &Program, id: ClauseId) -> Option<Span> {
    let (clause, whole) = (program.clause(id), program.clause(id).span?);
    let head = program.sources.span(clause.head.origin());
    Some(head.filter(|&head| whole.contains(head)).unwrap_or(whole))
}

/// The goals of a clause, with those that it passes to `findall/3`, `\+` and the like.
fn goals(program: &Program, id: ClauseId) -> Vec<Term> {
    let is_step = |op| matches!(op, Op::Call(_) | Op::Arithmetic(..) | Op::Cut { .. });
    let own = program.goals_of(id).filter(|goal| is_step(goal.op));
    let (mut todo, mut found) = (own.map(|goal| goal.term).collect::<Vec<_>>(), Vec::new());
    while let Some(goal) = todo.pop() {
        let Some(functor) = program.templates.view(goal).functor() else { continue };
        let args = if functor.arity > 0 { program.templates.args(goal) } else { &[] };
        if is_control(functor) && functor.arity == 2 {
            todo.extend(args);
            continue;
        } else if matches!((functor.name.name(), functor.arity), ("^" | ">>", 2)) {
            todo.push(args[1]);
            continue;
        }
        found.push(goal);
        let pred = program.lookup(program.clause(id).module, functor);
        let Some(kinds) = pred.and_then(|pred| meta_arguments_of(program, pred)) else { continue };
        let is_goal = |kind| matches!(kind, MetaArgument::Closure(_) | MetaArgument::Existential);
        todo.extend(args.iter().zip(&*kinds).filter(|(_, kind)| is_goal(**kind)).map(|it| *it.0));
    }
    found
}

/// The heads and goals of the clauses of a file that end at an offset or after it, in order.
fn sites(program: &Program, file: FileId, from: u32) -> Vec<Site> {
    let mut sites = Vec::new();
    for (id, clause) in program.written() {
        let whole = clause.span.filter(|span| span.file == file && span.end >= from);
        let Some((whole, number)) = whole.zip(clause.number) else { continue };
        let head = head_span(program, id).unwrap_or(whole);
        sites.push(Site { clause: id, span: head, breakpoint: Breakpoint::Clause(number) });
        let spans =
            goals(program, id).into_iter().filter_map(|it| program.sources.span(it.origin()));
        let site = |span| Site { clause: id, span, breakpoint: Breakpoint::Goal(span) };
        sites.extend(spans.filter(|&span| whole.contains(span) && span != whole).map(site));
    }
    sites.sort_by_key(|site| site.span.start);
    sites
}

/// The breakpoints for the line that holds an offset, and where the first of them is. They are at
/// each clause's first goal from the offset on, or else at the heads. A line with neither stands for
/// the goal that it is a part of, or for the next head or goal.
pub fn at_line(program: &Program, file: FileId, from: u32) -> Option<(Span, Vec<Breakpoint>)> {
    let (source, mut sites) = (program.sources.file(file), sites(program, file, from));
    let (line, wanted) = (|site: &Site| source.line_of(site.span.start), source.line_of(from));
    sites.retain(|site| site.span.end > from);
    let nearest = sites.iter().rfind(|site| line(site) <= wanted).or(sites.first()).map(line)?;
    sites.retain(|site| line(site) == nearest);
    let is_goal = |site: &Site| matches!(site.breakpoint, Breakpoint::Goal(_));
    if sites.iter().any(is_goal) {
        sites.retain(is_goal);
    }
    sites.dedup_by_key(|site| site.clause);
    Some((sites[0].span, sites.iter().map(|site| site.breakpoint).collect()))
}

/// The breakpoints for `name/arity`, for `name//arity`, or for a name with any arity.
pub fn at_predicate(program: &Program, text: &str) -> Result<Vec<Breakpoint>, String> {
    let mut heap = Heap::default();
    let misread = || format!("`{text}` is not a predicate; write a name, or name/arity");
    let read = read_text(&mut heap, program.syntax_of(ModuleId::USER), text);
    let term = unqualified(&heap, read.map_err(|_| misread())?.term);
    let (name, arity) = match heap.deref(term).as_atom() {
        Some(name) => (name, None),
        None => {
            indicator(&heap, term).map(|it| (it.name, Some(it.arity))).map_err(|_| misread())?
        }
    };
    let known = program.predicates().map(|(_, predicate)| predicate.functor);
    let named = known.filter(|it| it.name == name && arity.is_none_or(|arity| arity == it.arity));
    let found: Vec<_> = named.map(Breakpoint::Predicate).collect();
    if found.is_empty() { Err(format!("the program has no predicate {text}")) } else { Ok(found) }
}
