//! Translates grammar rules into clauses. Each goal keeps the origin of its text.

use crate::term::{Atom, Heap, Origin, Term, View, atoms};

/// The most heap that one translation may use. A body with heavily shared subterms could otherwise
/// expand without bound.
const MAX_BYTES: usize = 64 << 20;

#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("{message}")]
pub struct GrammarError {
    pub origin: Origin,
    pub message: String,
    /// It is well formed, but has reached a limit.
    pub too_large: bool,
}

fn error<T>(origin: Origin, message: &str) -> Result<T, GrammarError> {
    Err(GrammarError { origin, message: message.into(), too_large: false })
}

/// The clause `Head :- Body` for a rule `Head --> Body` or `Head, Pushback --> Body`.
pub fn translate_rule(heap: &mut Heap, rule: Term) -> Result<Term, GrammarError> {
    let origin = origin_of(heap, rule);
    let Some([head, body]) = heap.unpack(rule, atoms::GRAMMAR_ARROW) else {
        return error(origin, "a grammar rule is written `head --> body`");
    };
    let [s0, s] = [(); 2].map(|()| heap.var(Origin::NONE));
    let (head, body) = match heap.unpack(head, atoms::COMMA) {
        None => (translate_head(heap, head, s0, s)?, translate_body(heap, body, s0, s)?),
        Some([head, pushback]) => {
            let left = heap.var(Origin::NONE);
            let head = translate_head(heap, head, s0, s)?;
            let goals =
                [translate_body(heap, body, s0, left)?, translate_body(heap, pushback, s, left)?];
            (head, heap.compound(atoms::COMMA, &goals).at(origin_of(heap, body)))
        }
    };
    Ok(heap.compound(atoms::NECK, &[head, body]).at(origin))
}

fn translate_head(heap: &mut Heap, head: Term, s0: Term, s: Term) -> Result<Term, GrammarError> {
    let origin = origin_of(heap, head);
    let (mut modules, mut head) = (Vec::new(), head);
    while let Some([module, inner]) = heap.unpack(head, atoms::COLON) {
        modules.push(module);
        head = inner;
    }
    match heap.functor(head).map(|functor| (functor.name, functor.arity)) {
        None
        | Some((atoms::NIL | atoms::CUT, 0) | (atoms::CURLY | atoms::NOT, 1))
        | Some((atoms::CONS | atoms::COMMA | atoms::SEMICOLON | atoms::BAR, 2))
        | Some((atoms::ARROW | atoms::SOFT_ARROW, 2)) => {
            error(origin, "the head of a grammar rule must be a name, with or without arguments")
        }
        Some(_) => {
            let head = nonterminal(heap, head, s0, s)?;
            let qualify = |head, &module| heap.compound(atoms::COLON, &[module, head]).at(origin);
            Ok(modules.iter().rev().fold(head, qualify))
        }
    }
}

enum Work {
    /// Translates a body, given its input list and its remainder.
    Body(Term, Term, Term),
    /// A goal or other operand that needs no translation.
    Ready(Term),
    /// Applies a control construct to the last results.
    Join(Atom, usize, Origin),
}

/// The goal that holds when `body` describes the list `s0` up to its rest `s`.
pub fn translate_body(
    heap: &mut Heap,
    body: Term,
    s0: Term,
    s: Term,
) -> Result<Term, GrammarError> {
    let (mut todo, mut done) = (vec![Work::Body(body, s0, s)], Vec::new());
    let most = heap.bytes() + MAX_BYTES;
    while heap.bytes() <= most {
        match todo.pop() {
            None => return Ok(done[0]),
            Some(Work::Body(part, s0, s)) => translate_part(heap, part, s0, s, &mut todo)?,
            Some(Work::Ready(term)) => done.push(term),
            Some(Work::Join(name, arity, origin)) => {
                let first = done.len() - arity;
                let joined = heap.compound(name, &done[first..]).at(origin);
                done.truncate(first);
                done.push(joined);
            }
        }
    }
    let message = "this grammar body is too large".into();
    Err(GrammarError { origin: origin_of(heap, body), message, too_large: true })
}

/// Pushes the work for one part of a body, last first.
fn translate_part(
    heap: &mut Heap,
    part: Term,
    s0: Term,
    s: Term,
    todo: &mut Vec<Work>,
) -> Result<(), GrammarError> {
    use Work::{Body, Join, Ready};
    let origin = origin_of(heap, part);
    let unchanged = |heap: &mut Heap| Ready(heap.compound(atoms::EQUALS, &[s0, s]).at(origin));
    let and = Join(atoms::COMMA, 2, origin);
    match heap.view(part) {
        View::Compound(
            name @ (atoms::COMMA | atoms::ARROW | atoms::SOFT_ARROW),
            &[left, right],
        ) => {
            let middle = heap.var(Origin::NONE);
            todo.extend([Join(name, 2, origin), Body(right, middle, s), Body(left, s0, middle)]);
        }
        View::Compound(atoms::SEMICOLON | atoms::BAR, &[left, right]) => {
            todo.extend([Join(atoms::SEMICOLON, 2, origin), Body(right, s0, s), Body(left, s0, s)]);
        }
        View::Compound(atoms::NOT, &[inner]) => {
            let inner = Body(inner, s0, heap.var(Origin::NONE));
            todo.extend([and, unchanged(heap), Join(atoms::NOT, 1, origin), inner]);
        }
        View::Compound(atoms::COLON, &[module, inner]) if !heap.is_var(inner) => {
            todo.extend([Join(atoms::COLON, 2, origin), Body(inner, s0, s), Ready(module)]);
        }
        View::Compound(atoms::CURLY, &[goal]) => todo.extend([and, unchanged(heap), Ready(goal)]),
        View::Atom(atoms::CUT) => todo.extend([and, unchanged(heap), Ready(part)]),
        View::Atom(atoms::CURLY) => todo.push(unchanged(heap)),
        View::Atom(atoms::NIL) | View::Compound(atoms::CONS, [_, _]) | View::String(_) => {
            todo.push(Ready(terminals(heap, part, s0, s)?));
        }
        View::Var(_) | View::Compound(atoms::COLON, [_, _]) => {
            todo.push(Ready(heap.compound(Atom::new("phrase"), &[part, s0, s]).at(origin)));
        }
        _ => todo.push(Ready(nonterminal(heap, part, s0, s)?)),
    }
    Ok(())
}

fn nonterminal(heap: &mut Heap, call: Term, s0: Term, s: Term) -> Result<Term, GrammarError> {
    let origin = origin_of(heap, call);
    let Some(functor) = heap.functor(call) else {
        return error(origin, "a number in a grammar rule must stand in a list, as in `[1]`");
    };
    let args = [heap.args(call), &[s0, s]].concat();
    Ok(heap.compound(functor.name, &args).at(origin))
}

/// The goal `S0 = [a,b|S]`. A string stands for its codes.
fn terminals(heap: &mut Heap, list: Term, s0: Term, s: Term) -> Result<Term, GrammarError> {
    let origin = origin_of(heap, list);
    // Each element, with the origin of its cell.
    let mut cells = Vec::new();
    if let View::String(text) = heap.view(list) {
        cells.extend(text.chars().map(|c| (Term::small(c as i32).at(origin), origin)));
    } else {
        let mut rest = list;
        while let Some([element, tail]) = heap.unpack(rest, atoms::CONS) {
            cells.push((element, origin_of(heap, rest)));
            rest = tail;
        }
        if heap.is_var(rest) {
            return Ok(heap.compound(Atom::new("$append"), &[list, s, s0]).at(origin));
        } else if !heap.deref(rest).same(Term::NIL) {
            return error(origin, "terminals must be a string, or a list such as `[a, b]`");
        }
    }
    let cons = |tail, &(element, origin)| heap.cons(element, tail).at(origin);
    let list = cells.iter().rev().fold(s, cons);
    Ok(heap.compound(atoms::EQUALS, &[s0, list]).at(origin))
}

/// Where a term's value was written. For an unbound variable, that is this occurrence.
fn origin_of(heap: &Heap, term: Term) -> Origin {
    Some(heap.deref(term).origin())
        .filter(|&origin| origin != Origin::NONE)
        .unwrap_or(term.origin())
}
