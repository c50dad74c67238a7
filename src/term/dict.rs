//! Dicts, such as `point{x:1, y:2}`.
//!
//! As in SWI-Prolog, a dict is a compound with a reserved name, whose arguments are the tag and then
//! each value before its key. The keys are sorted, so plain unification matches values by key.

use super::{Heap, Term, View, atoms};

/// A key and its value.
pub type Entry = (Term, Term);

/// A key that was given twice.
#[derive(Copy, Clone, Debug)]
pub struct DuplicateKey(pub Term);

/// The parts of a dict on a heap.
#[derive(Copy, Clone)]
pub struct Dict<'a> {
    heap: &'a Heap,
    tag: Term,
    fields: &'a [[Term; 2]],
}

impl<'a> View<'a> {
    /// The tag and the `[value, key]` pairs, if the term or template is a dict.
    pub fn dict_parts(self) -> Option<(Term, &'a [[Term; 2]])> {
        let View::Compound(atoms::DICT, [tag, rest @ ..]) = self else { return None };
        let (fields, odd) = rest.as_chunks();
        odd.is_empty().then_some((*tag, fields))
    }
}

impl<'a> Dict<'a> {
    pub fn tag(self) -> Term {
        self.tag
    }

    /// In the standard order of the keys.
    pub fn entries(self) -> impl ExactSizeIterator<Item = Entry> + DoubleEndedIterator + 'a {
        self.fields.iter().map(|&[value, key]| (key, value))
    }

    pub fn entry(self, index: usize) -> Entry {
        let [value, key] = self.fields[index];
        (key, value)
    }

    /// The index of the key's entry, or else the index at which it belongs.
    pub fn position(self, key: Term) -> Result<usize, usize> {
        self.fields.binary_search_by(|&[_, own]| self.heap.compare(own, key))
    }

    pub fn get(self, key: Term) -> Option<Term> {
        self.position(key).ok().map(|at| self.fields[at][0])
    }
}

impl Heap {
    pub fn as_dict(&self, term: Term) -> Option<Dict<'_>> {
        let (tag, fields) = self.view(term).dict_parts()?;
        Some(Dict { heap: self, tag, fields })
    }

    /// Whether both terms are dicts, and one has a key that the other lacks.
    pub fn have_different_keys(&self, left: Term, right: Term) -> bool {
        self.as_dict(left).zip(self.as_dict(right)).is_some_and(|(left, right)| {
            left.fields.len() != right.fields.len()
                || left.entries().zip(right.entries()).any(|(a, b)| !self.identical(a.0, b.0))
        })
    }

    pub fn is_dict_key(&self, term: Term) -> bool {
        matches!(self.view(term), View::Atom(_) | View::Int(_))
    }

    /// A dict with these entries, which may come in any order. Of two equal keys, the error has the
    /// later one.
    pub fn dict(&mut self, tag: Term, mut entries: Vec<Entry>) -> Result<Term, DuplicateKey> {
        entries.sort_by(|a, b| self.compare(a.0, b.0));
        match entries.windows(2).find(|pair| self.identical(pair[0].0, pair[1].0)) {
            Some(pair) => Err(DuplicateKey(pair[1].0)),
            None => Ok(self.sorted_dict(tag, &entries)),
        }
    }

    /// A dict with entries whose keys are distinct and in the standard order.
    pub fn sorted_dict(&mut self, tag: Term, entries: &[Entry]) -> Term {
        let fields = entries.iter().flat_map(|&(key, value)| [value, self.deref(key)]);
        let args: Vec<Term> = std::iter::once(tag).chain(fields).collect();
        self.compound(atoms::DICT, &args)
    }
}
