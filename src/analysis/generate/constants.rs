//! The constants that generated inputs are made of.

use indexmap::IndexSet;

use super::value::Value;
use crate::program::Program;
use crate::term::{Atom, View};

const MOST_CLAUSES: usize = 2_000;
const MOST_INTEGERS: usize = 24;
const MOST_ATOMS: usize = 100;
/// Every integer up to this is tried, after those that the program mentions.
const SMALL: i64 = 40;

/// The constants that programs mention, in the order in which they are written.
#[derive(Default)]
pub struct Constants {
    pub integers: IndexSet<i64>,
    /// The atoms that are arguments of facts.
    pub atoms: IndexSet<Atom>,
}

impl Constants {
    pub fn add_program(&mut self, program: &Program) {
        let templates = &program.templates;
        for (_, clause) in program.written().take(MOST_CLAUSES) {
            for term in templates.subterms(clause.head).chain(templates.subterms(clause.body)) {
                if let View::Int(int) = templates.view(term) {
                    self.add_integer(int);
                }
            }
            if clause.vars == 0 && self.atoms.len() < MOST_ATOMS {
                self.atoms.extend(templates.args(clause.head).iter().filter_map(|it| it.as_atom()));
            }
        }
    }

    pub fn add_integer(&mut self, int: i64) {
        if self.integers.len() < MOST_INTEGERS && !(0..4).contains(&int) {
            self.integers.insert(int);
        }
    }

    /// The integers to try, the plainest first. Mistakes sit at boundaries, so each constant comes
    /// with its neighbours.
    pub fn integers_with(&self, in_samples: impl Iterator<Item = i64>) -> Vec<Value> {
        let known: Vec<_> =
            in_samples.take(MOST_INTEGERS).chain(self.integers.iter().copied()).collect();
        let neighbours = known.iter().flat_map(|it| [it.saturating_sub(1), it.saturating_add(1)]);
        let all = [0, 1, 2, 3, -1, 4, 5].into_iter().chain(known.iter().copied()).chain(neighbours);
        let all: IndexSet<_> = all.chain([-2, -3]).chain(6..=SMALL).collect();
        all.into_iter().map(Value::Int).collect()
    }
}

/// Short texts over the first characters that the samples use, the shortest first.
pub fn texts<'a>(in_samples: impl Iterator<Item = &'a str>) -> Vec<String> {
    const ALPHABET: usize = 3;
    const LONGEST: usize = 4;
    let used = in_samples.flat_map(str::chars).chain(['a', 'b']).collect::<IndexSet<_>>();
    let mut texts = vec![String::new()];
    let mut at = 0;
    while let Some(text) = texts.get(at).filter(|it| it.chars().count() < LONGEST).cloned() {
        let width = if at == 0 { 4 * ALPHABET } else { ALPHABET - usize::from(at > 4 * ALPHABET) };
        texts.extend(used.iter().take(width).map(|c| format!("{text}{c}")));
        at += 1;
    }
    texts
}
