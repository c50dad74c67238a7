//! Reads the predicate indicators (`Name/Arity`) and file names in declarations, exports and
//! imports.

use crate::term::{Atom, Functor, Heap, Seen, Templates, Term, View, atoms};

/// The part of a term that keeps it from being `Name/Arity`.
#[derive(Copy, Clone, Debug)]
pub enum NoIndicator {
    Shape(Term),
    Name(Term),
    Arity(Term),
}

/// A term without the `Module:` before it.
pub fn unqualified(heap: &Heap, mut term: Term) -> Term {
    while let Some([_, inner]) = heap.unpack(term, atoms::COLON) {
        term = inner;
    }
    term
}

/// The members of a list or of a conjunction, without modules and `as` options.
pub fn items(heap: &Heap, term: Term) -> Vec<Term> {
    items_with_options(heap, term).into_iter().map(|item| item.term).collect()
}

/// Like `items`, each with the innermost module that is written before it .
pub fn qualified_items(heap: &Heap, term: Term) -> Vec<(Option<Atom>, Term)> {
    items_with_options(heap, term).into_iter().map(|item| (item.module, item.term)).collect()
}

/// One member of a declaration.
pub struct Item {
    pub term: Term,
    pub module: Option<Atom>,
    /// What follows each enclosing `as`.
    pub options: Vec<Term>,
}

pub fn items_with_options(heap: &Heap, term: Term) -> Vec<Item> {
    let (mut items, mut seen) = (Vec::new(), Seen::default());
    let mut todo = vec![Item { term, module: None, options: Vec::new() }];
    while let Some(Item { term, module, options }) = todo.pop() {
        let part = |term| Item { term, module, options: options.clone() };
        match heap.view(term) {
            View::Compound(..) if seen.again(heap.deref(term)) => {}
            View::Compound(atoms::COLON, &[name, inner]) => {
                todo.push(Item { module: heap.deref(name).as_atom().or(module), ..part(inner) })
            }
            View::Compound(atoms::COMMA | atoms::CONS, &[first, rest]) => {
                todo.extend([part(rest), part(first)])
            }
            View::Compound(name, &[inner, own]) if name.name() == "as" => {
                todo.push(Item { options: [&[own], &options[..]].concat(), ..part(inner) })
            }
            View::Atom(atoms::NIL) => {}
            _ => items.push(part(term)),
        }
    }
    items
}

/// Reads `Name/Arity` or `Name//Arity`.
pub fn indicator(heap: &Heap, term: Term) -> Result<Functor, NoIndicator> {
    match heap.view(unqualified(heap, term)) {
        View::Compound(atoms::SLASH, &[name, arity]) => functor(heap, name, arity, 0),
        View::Compound(atoms::DOUBLE_SLASH, &[name, arity]) => functor(heap, name, arity, 2),
        _ => Err(NoIndicator::Shape(term)),
    }
}

/// The functor with this name, and with `hidden` arguments beyond this arity.
pub fn functor(
    heap: &Heap,
    name: Term,
    arity: Term,
    hidden: usize,
) -> Result<Functor, NoIndicator> {
    let name = heap.deref(unqualified(heap, name));
    let atom = name.as_atom().ok_or(NoIndicator::Name(name))?;
    match heap.view(arity) {
        View::Int(count @ 0..) if count < Templates::MAX_TERM_CELLS as i64 => {
            Ok(Functor::new(atom, count as usize + hidden))
        }
        _ => Err(NoIndicator::Arity(arity)),
    }
}

/// The text of a file's name: `name`, `'a/b.pl'`, `"name"` or `a/b`.
pub fn file_name(heap: &Heap, mut term: Term) -> Option<String> {
    let segment = |term| match heap.view(term) {
        View::Atom(name) => Some(name.name()),
        View::String(text) => Some(text),
        _ => None,
    };
    let mut segments = Vec::new();
    while let Some([folder, last]) = heap.unpack(term, atoms::SLASH) {
        segments.push(segment(last)?);
        term = folder;
    }
    segments.push(segment(term)?);
    segments.reverse();
    Some(segments.join("/"))
}
