//! Pretty-prints clauses, one goal per line: `portray_clause/1` and `listing/1`.

use super::args::integer;
use super::styles::{Names, letters, with_full_stop};
use super::text::if_bound;
use crate::engine::{Machine, Res};
use crate::program::{ClauseId, Definition, ModuleId, PredId, Space, Style};
use crate::syntax::indicators::qualified_items;
use crate::term::{Atom, Functor, Term, View, atoms, quote_atom};

/// The predicates whose arguments are laid out as goals.
const CALLERS: &str = "findall forall catch once ignore not call bagof setof aggregate_all";

/// What is left to write. Each term comes with the column at which it starts.
enum Piece {
    Text(String),
    Line(usize),
    Term(Term, u16),
    /// Goals, with no brackets around a conjunction.
    Body(Term, usize),
    /// The arms of a disjunction or a conditional, inside their brackets.
    Arms(Term, usize),
    /// An argument that is called.
    Closed(Term, usize),
}

fn text(text: &str) -> Piece {
    Piece::Text(text.into())
}

fn connective(m: &Machine, term: Term) -> Option<(Atom, Term, Term)> {
    match m.heap.view(term) {
        View::Compound(
            name @ (atoms::COMMA | atoms::SEMICOLON | atoms::ARROW | atoms::SOFT_ARROW),
            &[left, right],
        ) => Some((name, left, right)),
        _ => None,
    }
}

fn body(m: &Machine, goal: Term, at: usize) -> Vec<Piece> {
    use Piece::{Arms, Body, Closed, Line};
    match (connective(m, goal), m.heap.view(goal)) {
        (Some((atoms::COMMA, left, right)), _) => {
            vec![Body(left, at), text(","), Line(at), Body(right, at)]
        }
        (Some(_), _) => vec![text("(   "), Arms(goal, at), Line(at), text(")")],
        (_, View::Compound(atoms::NOT, &[inner])) => vec![text("\\+ "), Closed(inner, at + 3)],
        (_, View::Compound(name, args))
            if CALLERS.split(' ').any(|caller| caller == name.name())
                && args.iter().any(|&arg| connective(m, arg).is_some()) =>
        {
            let at = at + name.name().len() + 1;
            let rest = args[1..].iter().flat_map(|&arg| [text(","), Line(at), Closed(arg, at)]);
            let first = [text(name.name()), text("("), Closed(args[0], at)];
            first.into_iter().chain(rest).chain([text(")")]).collect()
        }
        _ => vec![Piece::Term(goal, 999)],
    }
}

fn arms(m: &Machine, goal: Term, at: usize) -> Vec<Piece> {
    use Piece::{Arms, Body, Line};
    let is_choice = |term| matches!(connective(m, term), Some((atoms::SEMICOLON, ..)));
    match connective(m, goal) {
        Some((atoms::SEMICOLON, left, right)) => {
            let left = if is_choice(left) { Body(left, at + 4) } else { Arms(left, at) };
            vec![left, Line(at), text(";   "), Arms(right, at)]
        }
        Some((arrow @ (atoms::ARROW | atoms::SOFT_ARROW), left, right)) => {
            let arrow = Piece::Text(format!("{:4}", arrow.name()));
            vec![Body(left, at + 4), Line(at), arrow, Body(right, at + 4)]
        }
        _ => vec![Body(goal, at + 4)],
    }
}

fn clause(m: &Machine, clause: Term) -> Vec<Piece> {
    use Piece::{Body, Line};
    match m.heap.view(clause) {
        View::Compound(atoms::NECK, &[head, goals])
            if m.heap.deref(goals).as_atom() == Some(atoms::TRUE) =>
        {
            vec![Piece::Term(head, 1199)]
        }
        View::Compound(
            neck @ (atoms::NECK | atoms::GRAMMAR_ARROW | atoms::RULE_ARROW),
            &[head, goals],
        ) => vec![Piece::Term(head, 1199), text(" "), text(neck.name()), Line(4), Body(goals, 4)],
        View::Compound(atoms::NECK, &[goals]) => vec![text(":- "), Body(goals, 3)],
        _ => vec![Piece::Term(clause, 1200)],
    }
}

fn lay_out(m: &Machine, term: Term, names: &Names) -> Res<String> {
    let name = |var: Term| names.get(&var.addr()).cloned();
    let writer = m.writer().spaced(true).names(&name);
    let (mut out, mut todo) = (String::new(), clause(m, term));
    todo.reverse();
    while let Some(piece) = todo.pop() {
        m.reserve(out.len())?;
        let mut parts = Vec::new();
        match piece {
            Piece::Text(text) => out += &text,
            Piece::Line(at) => out.extend(["\n", &" ".repeat(at)]),
            Piece::Term(term, priority) => out += &writer.priority(priority).try_write(term)?,
            Piece::Arms(goal, at) => parts = arms(m, goal, at),
            Piece::Closed(goal, at) if matches!(connective(m, goal), Some((atoms::COMMA, ..))) => {
                parts = vec![text("( "), Piece::Body(goal, at + 2), Piece::Line(at), text(")")];
            }
            Piece::Body(goal, at) | Piece::Closed(goal, at) => parts = body(m, goal, at),
        }
        todo.extend(parts.into_iter().rev());
    }
    Ok(with_full_stop(out) + "\n")
}

pub fn portrayed(m: &mut Machine, term: Term) -> Res<String> {
    lay_out(m, term, &letters(m, term)?)
}

/// A stored clause. One that comes from a file keeps the names of its variables.
fn stored(m: &mut Machine, id: ClauseId) -> Res<String> {
    let (head, goals) = m.program.instance(&mut m.heap, id);
    let clause = m.program.clause(id);
    let neck = if clause.style == Style::SingleSided { atoms::RULE_ARROW } else { atoms::NECK };
    let term = m.heap.compound(neck, &[head, goals]);
    let sources = &m.program.sources;
    let written = |var: &Term| {
        let span =
            sources.span(m.heap.cell(var.addr()).origin()).filter(|_| clause.span.is_some())?;
        Some((var.addr(), sources.text(span).to_owned()))
    };
    match m.heap.variables(term).iter().map(written).collect() {
        Some(names) if clause.style != Style::Grammar => lay_out(m, term, &names),
        _ => portrayed(m, term),
    }
}

/// The predicates that `Name`, `Name/Arity` or `Name//Arity` stands for.
fn named(m: &mut Machine, module: ModuleId, spec: Term) -> Res<Vec<PredId>> {
    let (name, arity) = match m.heap.view(spec) {
        View::Compound(slash @ (atoms::SLASH | atoms::DOUBLE_SLASH), &[name, arity]) => {
            let hidden = if slash == atoms::SLASH { 0 } else { 2 };
            (name, if_bound(m, arity, integer)?.map(|arity| arity.saturating_add(hidden)))
        }
        _ => (spec, None),
    };
    let Some(name) = m.heap.deref(name).as_atom() else {
        return Err(m.type_error("predicate_indicator", spec));
    };
    let wanted = |f: Functor| f.name == name && arity.is_none_or(|n| n == i64::from(f.arity));
    let named = m.program.predicates().filter(|(id, predicate)| {
        wanted(predicate.functor)
            && predicate.definition == Definition::Clauses
            && match m.program.lookup(module, predicate.functor) {
                Some(visible) => visible == *id,
                None => module == ModuleId::USER && predicate.space == Space::User,
            }
    });
    let mut found: Vec<_> = named.map(|(id, predicate)| (predicate.functor, id)).collect();
    found.sort_by_key(|(functor, _)| functor.arity);
    if found.is_empty() {
        return Err(m.error("existence_error", &["procedure"], Some(spec)));
    }
    Ok(found.into_iter().map(|(_, id)| id).collect())
}

fn list(m: &mut Machine, id: PredId) -> Res<()> {
    let predicate = m.program.predicate(id);
    let (Functor { name, arity }, clauses) =
        (predicate.functor, Vec::from_iter(predicate.clauses()));
    if predicate.dynamic {
        m.put(&format!(":- dynamic {}/{arity}.\n\n", quote_atom(name)))?;
    }
    for clause in clauses {
        let text = stored(m, clause)?;
        m.put(&text)?;
    }
    m.put("\n")
}

pub fn listing(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(&specs) = args.first() else {
        let own = m.program.predicates().filter(|(_, predicate)| {
            predicate.module == m.context() && predicate.definition == Definition::Clauses
        });
        let own: Vec<_> = own.map(|(id, _)| id).collect();
        return own.into_iter().try_for_each(|id| list(m, id)).map(|()| true);
    };
    for (name, spec) in qualified_items(&m.heap, specs) {
        let module = name.map(|name| m.program.module_named(name)).unwrap_or(m.context());
        named(m, module, spec)?.into_iter().try_for_each(|id| list(m, id))?;
    }
    Ok(true)
}
