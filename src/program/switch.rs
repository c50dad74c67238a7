//! Switch tables for small static predicates: each key maps to the set of clauses that it may
//! match.

use smallvec::{SmallVec, smallvec};

use super::key::{INDEXED_ARGS, Key, WILDCARD, key_of_goal, key_of_head};
use super::{Clause, ClauseId, Filter, Lookahead, Pc, Predicate, Program, Style};
use crate::term::{Heap, Origin, Tag, Templates, Term};
use crate::unify::CompiledHead;

/// A set of clauses, with a bit for each.
pub type Candidates = u64;

/// The most arguments that one switch indexes. More would cost more than they save.
const MAX_COLUMNS: usize = 3;

#[derive(Debug)]
pub struct Switch {
    pub ids: Box<[ClauseId]>,
    /// One for each clause. Empty if there is any clause that the fast path cannot enter.
    pub clauses: Box<[CompiledClause]>,
    all: Candidates,
    /// The clauses whose head differs from the previous clause's only in its atoms and integers.
    pub alike: Candidates,
    first: Option<Column>,
    others: Box<[Column]>,
}

/// All that the fast path needs to enter a clause. `Clause` documents the fields.
#[derive(Debug)]
pub struct CompiledClause {
    pub id: ClauseId,
    pub entry: Pc,
    pub head: CompiledHead,
    pub locals: Box<[Origin]>,
    pub head_vars: u32,
    pub slots: u32,
}

/// The keys of one argument, in a perfect hash table.
#[derive(Debug)]
struct Column {
    arg: usize,
    multiplier: u64,
    shift: u32,
    rows: Box<[(Key, Candidates)]>,
    /// The clauses that have a variable in this argument, and so match any key.
    wildcard: Candidates,
}

impl Column {
    const TRIES_PER_SIZE: u32 = 12;

    /// Returns `None` if all clauses have the same key.
    fn new(arg: usize, keys: &[Key]) -> Option<Column> {
        keys.iter().find(|&&key| key != keys[0])?;
        let with = |wanted| (0..).zip(keys).map(|(at, &key)| u64::from(key == wanted) << at).sum();
        let (wildcard, mut random): (Candidates, _) = (with(WILDCARD), fastrand::Rng::with_seed(0));
        let mut distinct: Vec<_> = keys.iter().copied().filter(|&key| key != WILDCARD).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let mut buckets = Vec::new();
        (Self::TRIES_PER_SIZE..).find_map(|attempt| {
            let bits = distinct.len().ilog2() + attempt / Self::TRIES_PER_SIZE + 1;
            let (multiplier, shift) = (random.u64(..) | 1, u64::BITS - bits);
            let bucket_of = |key: Key| (key.wrapping_mul(multiplier) >> shift) as usize;
            buckets.clear();
            buckets.extend(distinct.iter().map(|&key| bucket_of(key)));
            buckets.sort_unstable();
            buckets.is_sorted_by(|a, b| a < b).then(|| {
                let mut rows = vec![(WILDCARD, wildcard); 1 << bits];
                distinct.iter().for_each(|&key| rows[bucket_of(key)] = (key, with(key) | wildcard));
                Column { arg, multiplier, shift, rows: rows.into(), wildcard }
            })
        })
    }

    #[inline(always)]
    fn candidates(&self, heap: &Heap, args: &[Term]) -> Candidates {
        let key = key_of_goal(heap, args, self.arg);
        if key == WILDCARD {
            return Candidates::MAX;
        }
        match self.rows.get((key.wrapping_mul(self.multiplier) >> self.shift) as usize) {
            Some(&(found, clauses)) if found == key => clauses,
            _ => self.wildcard,
        }
    }
}

fn are_alike(templates: &Templates, one: Term, other: Term) -> bool {
    let mut todo: SmallVec<[_; 16]> = smallvec![(one, other)];
    while let Some((one, other)) = todo.pop() {
        let is_alike = match (one.tag(), other.tag()) {
            (Tag::Compound, Tag::Compound) => {
                templates.header_at(one) == templates.header_at(other)
            }
            (Tag::Atom, Tag::Atom) => one.same(Term::NIL) == other.same(Term::NIL),
            (Tag::Int, Tag::Int) => true,
            (Tag::Ref, Tag::Ref) => one.same(other),
            _ => false,
        };
        if !is_alike {
            return false;
        }
        todo.extend(templates.args(one).iter().copied().zip(templates.args(other).iter().copied()));
    }
    true
}

impl Switch {
    pub(super) fn new(program: &Program, predicate: &Predicate) -> Switch {
        let clauses = || predicate.clauses().map(|id| (id, program.clause(id)));
        let column = |arg| {
            let keys =
                clauses().map(|(_, clause)| key_of_head(&program.templates, clause.head, arg));
            Column::new(arg, &keys.collect::<Vec<_>>())
        };
        let compiled = clauses().map(|(id, clause)| {
            let head = CompiledHead::new(&program.templates, clause.head, clause.slots);
            let Clause { entry, head_vars, slots, style, .. } = *clause;
            let (head, locals) =
                (head.filter(|_| style != Style::SingleSided)?, program.locals_of(clause).into());
            Some(CompiledClause { id, entry, head, locals, head_vars, slots })
        });
        let heads = || clauses().map(|(_, clause)| clause.head);
        let alike = (1..).zip(heads().zip(heads().skip(1)));
        let alike = alike.map(|(at, (a, b))| u64::from(are_alike(&program.templates, a, b)) << at);
        let mut columns =
            (0..INDEXED_ARGS.min(predicate.functor.arity as usize)).filter_map(column);
        Switch {
            ids: predicate.clauses().collect(),
            clauses: compiled.collect::<Option<_>>().unwrap_or_default(),
            all: Candidates::MAX >> (Candidates::BITS as usize - predicate.clause_count()),
            alike: alike.sum(),
            first: columns.next(),
            others: columns.take(MAX_COLUMNS - 1).collect(),
        }
    }

    /// The first argument that tells clauses apart.
    #[inline(always)]
    pub fn first_column(&self) -> Option<usize> {
        self.first.as_ref().map(|column| column.arg)
    }

    /// The clauses from position `from` on that a goal may match.
    #[inline(always)]
    pub fn candidates(&self, from: u32, heap: &Heap, args: &[Term], filter: Filter) -> Candidates {
        let mut left = self.all & Candidates::MAX.checked_shl(from).unwrap_or(0);
        let Some(first) = &self.first else { return left };
        if filter == Filter::AnyArgument || filter == Filter::FirstArgument && first.arg == 0 {
            left &= first.candidates(heap, args);
        }
        // The other columns matter only on a retry, or while a new call still has several
        // candidates.
        if (from > 0 || left & left.wrapping_sub(1) != 0) && filter == Filter::AnyArgument {
            for column in &self.others {
                left &= column.candidates(heap, args);
            }
        }
        left
    }

    #[inline(always)]
    pub(super) fn look_ahead(
        &self,
        from: u32,
        heap: &Heap,
        args: &[Term],
        filter: Filter,
    ) -> Lookahead {
        let at = self.candidates(from, heap, args, filter).trailing_zeros();
        let clause = self.ids.get(at as usize).map(|&clause| (clause, at as i32));
        Lookahead { skipped: at.min(self.ids.len() as u32).saturating_sub(from), clause }
    }
}
