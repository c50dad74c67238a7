//! The tokens of a grammar: how they are written, and which ones a program mentions.

use crate::engine::Machine;
use crate::program::Style;
use crate::term::{Functor, Heap, Term, View, atoms};

const MAX_CLAUSES: usize = 2000;

/// How the input is written.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Alphabet {
    Codes,
    Characters,
    Terms,
}

impl Alphabet {
    pub fn of(heap: &Heap, tokens: &[Term]) -> Alphabet {
        let is_code = |&it: &Term| matches!(heap.view(it), View::Int(9 | 10 | 13 | 32..=0xD7FF));
        let is_character = |&it: &Term| matches!(heap.view(it), View::Atom(name) if name.name().chars().count() == 1);
        match tokens {
            [_, ..] if tokens.iter().all(is_code) => Alphabet::Codes,
            [_, ..] if tokens.iter().all(is_character) => Alphabet::Characters,
            _ => Alphabet::Terms,
        }
    }

    pub fn text(self, machine: &Machine, token: Term) -> String {
        let character = match (self, machine.heap.view(token)) {
            (Alphabet::Codes, View::Int(code)) => u32::try_from(code).ok().and_then(char::from_u32),
            (Alphabet::Characters, View::Atom(name)) => name.name().parse().ok(),
            _ => None,
        };
        match character {
            Some(character) if character.is_control() => character.escape_default().to_string(),
            Some(character) => character.into(),
            None => machine.writer().names(&|_| Some("_".into())).elide(40).write(token),
        }
    }
}

/// The constants in a program's grammar rules and facts, and the elements of the lists in them.
pub fn mentioned_tokens(machine: &mut Machine, alphabet: Alphabet) -> Vec<Term> {
    let written = machine.program.written();
    let relevant = written
        .filter(|(_, it)| it.style == Style::Grammar || it.body.same(Term::atom(atoms::TRUE)));
    let mut clauses: Vec<_> = relevant.map(|(id, it)| (it.style != Style::Grammar, id)).collect();
    clauses.sort();
    let mut tokens = Vec::new();
    for (_, id) in clauses.into_iter().take(MAX_CLAUSES) {
        let (head, body) = machine.program.instance(&mut machine.heap, id);
        let (heap, mut todo) = (&machine.heap, vec![body, head]);
        while let Some(term) = todo.pop() {
            let is_cell = heap.functor(term) == Some(Functor::CONS);
            for (at, &arg) in heap.args(term).iter().enumerate() {
                let is_token = match (heap.view(arg), alphabet) {
                    (View::Var(_), _) | (View::Atom(atoms::NIL), _) => false,
                    (View::Compound(..), Alphabet::Terms) => is_cell && at == 0,
                    (_, Alphabet::Terms) => true,
                    _ => Alphabet::of(heap, &[arg]) == alphabet,
                };
                tokens.extend(is_token.then_some(arg));
            }
            todo.extend(heap.args(term).iter().rev());
        }
    }
    tokens
}
