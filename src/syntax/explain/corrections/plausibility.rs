//! Scores how implausible a parse of a clause is, compared with the rest of its file.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::syntax::explain::recover::clause_end;
use crate::syntax::lexer::{Kind, Lexer};
use crate::term::{Atom, Functor, Heap, Term, View, atoms};

/// The penalty for a clause that nobody would write on purpose.
pub const IMPOSSIBLE: u32 = 100;
/// The penalty for a name that is used elsewhere, but only with other arities.
pub const WRONG_ARITY: u32 = 3;
/// The number of bytes before and after a clause that are used as evidence.
const NEARBY_BYTES: usize = 1 << 15;
const MAX_ARITY: usize = 10;

pub struct Usage<'a> {
    text: &'a str,
    clause: usize,
    defined: &'a dyn Fn(Functor) -> bool,
    /// The arities that each name has in the other clauses.
    arities: OnceCell<FxHashMap<Atom, Vec<u32>>>,
}

impl<'a> Usage<'a> {
    pub fn new(text: &'a str, clause: usize, defined: &'a dyn Fn(Functor) -> bool) -> Usage<'a> {
        Usage { text, clause, defined, arities: OnceCell::new() }
    }

    fn scan(&self) -> FxHashMap<Atom, Vec<u32>> {
        let (text, mut arities) = (self.text, FxHashMap::<_, Vec<_>>::default());
        let far = self.clause.saturating_sub(NEARBY_BYTES);
        let from = text.as_bytes()[..far].iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
        for range in [from..self.clause, clause_end(text, self.clause)..self.clause + NEARBY_BYTES]
        {
            let (mut lexer, mut open) = (Lexer::new(text, range.start), Vec::new());
            let mut previous = lexer.token();
            while previous.kind != Kind::EndOfText && previous.end <= range.end {
                let token = lexer.token();
                let is_call = previous.kind == Kind::Name
                    && token.kind == Kind::Open
                    && previous.touches(token);
                match token.kind {
                    kind if kind.opens() => open.push((is_call.then_some(previous), 1)),
                    Kind::Comma => open.last_mut().into_iter().for_each(|call| call.1 += 1),
                    Kind::End => open.clear(),
                    kind if kind.closes() => {
                        if let Some((Some(name), arity)) = open.pop() {
                            arities.entry(Atom::new(&text[name.range()])).or_default().push(arity);
                        }
                    }
                    _ => {}
                }
                previous = token;
            }
        }
        arities
    }

    /// 0 for a name that is used elsewhere with this arity, 1 for a new name, and `WRONG_ARITY` for
    /// one that is only used with other arities.
    fn name_penalty(&self, functor: Functor) -> u32 {
        let seen = self.arities.get_or_init(|| self.scan()).get(&functor.name);
        let other = |arity| (self.defined)(Functor::new(functor.name, arity));
        if seen.is_some_and(|it| it.contains(&functor.arity)) || (self.defined)(functor) {
            0
        } else if seen.is_some() || (0..MAX_ARITY).any(other) {
            WRONG_ARITY
        } else {
            1
        }
    }

    pub fn penalty(&self, heap: &Heap, clause: Term) -> u32 {
        let (head, body) = match heap.view(clause) {
            View::Compound(atoms::NECK | atoms::QUERY, &[goal]) => (None, Some(goal)),
            View::Compound(atoms::GRAMMAR_ARROW | atoms::RULE_ARROW, &[head, body]) => {
                let head = heap.unpack(head, atoms::COMMA).map_or(head, |[head, _]| head);
                (Some(head), Some(body))
            }
            View::Compound(atoms::NECK, &[head, body]) => (Some(head), Some(body)),
            _ => (Some(clause), None),
        };
        let in_grammar = heap.unpack::<2>(clause, atoms::GRAMMAR_ARROW).is_some();
        let is_bad = |head| {
            heap.functor(head).is_none_or(|it| is_connective(it.name) || it.name == atoms::CONS)
        };
        let mut penalty = if head.is_some_and(is_bad) { IMPOSSIBLE } else { 0 };
        let mut todo: Vec<_> = head.into_iter().chain(body).map(|term| (term, true)).collect();
        let mut own = FxHashMap::default();
        while let Some((term, is_goal)) = todo.pop() {
            let Some(functor) = heap.functor(term) else {
                penalty += u32::from(is_goal && !in_grammar)
                    * if heap.is_var(term) { 2 } else { IMPOSSIBLE };
                continue;
            };
            let name = functor.name;
            let is_word = name.name().starts_with(char::is_alphabetic);
            let differs = functor.arity > 0
                && is_word
                && *own.entry(name).or_insert(functor.arity) != functor.arity;
            penalty += match name {
                atoms::NECK | atoms::GRAMMAR_ARROW => 5,
                atoms::BAR if !in_grammar => 5,
                atoms::CONS | atoms::NIL => 2 * u32::from(is_goal && !in_grammar),
                _ if differs => WRONG_ARITY,
                _ if is_word
                    && (is_goal || functor.arity > 0)
                    && self.name_penalty(functor) > 0 =>
                {
                    self.name_penalty(functor)
                }
                // Penalise a goal in a position where data is expected.
                _ => u32::from(
                    !is_goal
                        && (name == atoms::CUT || name == atoms::COMMA || (self.defined)(functor)),
                ),
            };
            let passes = is_goal && is_connective(name)
                || matches!(name.name(), "findall" | "forall" | "not");
            let goal_at = |at| passes && (name.name() != "findall" || at == 1);
            todo.extend(heap.args(term).iter().enumerate().map(|(at, &arg)| (arg, goal_at(at))));
        }
        penalty
    }
}

fn is_connective(name: Atom) -> bool {
    matches!(name, atoms::COMMA | atoms::SEMICOLON | atoms::ARROW | atoms::SOFT_ARROW | atoms::NOT)
}

/// The functors of a clause in order, however its conjunctions are grouped. Two parses with the
/// same shape are treated as equivalent.
pub fn shape(heap: &Heap, clause: Term) -> Vec<(Option<Functor>, usize)> {
    let (mut todo, mut shape) = (vec![clause], Vec::new());
    while let Some(term) = todo.pop() {
        let parts = match heap.unpack::<2>(term, atoms::COMMA) {
            Some(_) => heap.operands(term, atoms::COMMA),
            None => heap.args(term).to_vec(),
        };
        shape.push((heap.functor(term), parts.len()));
        todo.extend(parts);
    }
    shape
}
