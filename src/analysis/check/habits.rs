//! The sort that the clauses of a predicate give each of its arguments, where they agree.
//!
//! This is a guess at what the author meant, so it leads to warnings and never to blame.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Calls;
use super::mentions::{DEPTHS, Mention, Mentions, Slot, Sort};
use crate::program::{Clause, PredId, Program};
use crate::term::{Tag, Term, View, atoms};
use crate::types::{Class, Type};

/// A sort is passed on through this many predicates.
const ROUNDS: usize = 4;
/// The variables of a clause that mentions more terms than this are not followed.
pub const MOST_MENTIONS: usize = 256;

/// A sort, and the template that shows it.
#[derive(Copy, Clone)]
pub struct Evidence {
    pub sort: Sort,
    /// `None` if a signature gives it.
    pub shown_by: Option<Term>,
}

/// What the heads of a predicate have in one slot.
#[derive(Copy, Clone, Default)]
pub struct Tally {
    /// The first two sorts, each with how often it came.
    votes: [Option<(Evidence, usize)>; 2],
    has_more_sorts: bool,
    /// Some clause seems to take any term.
    pub is_open: bool,
    pub has_nil: bool,
}

impl Tally {
    fn add(&mut self, new: Evidence) {
        let fits = |vote: &&mut Option<(Evidence, _)>| vote.is_none_or(|it| it.0.sort == new.sort);
        match self.votes.iter_mut().find(fits) {
            Some(vote) => vote.get_or_insert((new, 0)).1 += 1,
            None => self.has_more_sorts = true,
        }
    }

    /// The sort of all the clauses that show one.
    pub fn only(&self) -> Option<Evidence> {
        self.votes[0].filter(|_| self.votes[1].is_none()).map(|(evidence, _)| evidence)
    }

    pub fn has_only(&self, sort: Sort) -> bool {
        self.votes.iter().flatten().all(|(evidence, _)| evidence.sort == sort)
    }

    /// If one clause has this sort and the others agree on another: that one, and how many they are.
    pub fn against(&self, odd: Sort) -> Option<(Evidence, usize)> {
        let [Some(first), Some(second)] = self.votes else { return None };
        let (own, others) = if first.0.sort == odd { (first, second) } else { (second, first) };
        (own.0.sort == odd && own.1 == 1 && !self.has_more_sorts).then_some(others)
    }
}

pub struct Habits<'a> {
    program: &'a Program,
    tallies: FxHashMap<Slot, Tally>,
    /// Those of all the grammar rules together.
    pub terminals: Tally,
    /// The predicates in which the tail of a list need not be a list.
    pub improper: FxHashSet<PredId>,
}

impl<'a> Habits<'a> {
    pub fn new(program: &'a Program, calls: &Calls) -> Habits<'a> {
        let (mut of_patterns, mut with_variables) = (FxHashMap::<_, Tally>::default(), Vec::new());
        let (mut terminals, mut improper) = (Tally::default(), FxHashSet::default());
        for (id, clause) in program.written() {
            let predicate = program.predicate(clause.pred);
            if predicate.dynamic || predicate.multifile {
                continue;
            }
            let mentions = Mentions::of(program, clause, &calls.of(id));
            improper.extend(mentions.has_improper_list.then_some(clause.pred));
            for &term in &mentions.terminals {
                let evidence = |sort| Evidence { sort, shown_by: Some(term) };
                Sort::of(program, term).into_iter().for_each(|sort| terminals.add(evidence(sort)));
            }
            for mention in mentions.all.iter().filter(|it| it.call.is_none() && !it.is_var()) {
                let (term, tally) = (mention.term, of_patterns.entry(mention.slot).or_default());
                tally.has_nil |= term.same(Term::NIL);
                if bar_operands(program, term).is_some()
                    || namesake(program, clause, term).is_some()
                {
                    tally.is_open = true;
                } else if let Some(sort) = Sort::of(program, term) {
                    tally.add(Evidence { sort, shown_by: Some(term) });
                }
            }
            with_variables.extend((clause.head_vars > 0).then_some((clause, mentions)));
        }
        let mut habits = Habits { program, tallies: of_patterns.clone(), terminals, improper };
        habits.tallies.values_mut().for_each(|tally| tally.is_open = true);
        for _ in 0..ROUNDS {
            let mut tallies = of_patterns.clone();
            for (clause, mentions) in &with_variables {
                habits.count_variables(clause, mentions, &mut tallies);
            }
            habits.tallies = tallies;
        }
        habits
    }

    fn count_variables(&self, clause: &Clause, of: &Mentions, into: &mut FxHashMap<Slot, Tally>) {
        let params = self.program.templates.args(clause.head);
        let is_followed = of.all.len() <= MOST_MENTIONS && !self.improper.contains(&clause.pred);
        let is_base_case = |at: usize| {
            let ends = |param: &Term| param.same(Term::NIL) || param.same(Term::small(0));
            params.iter().enumerate().any(|(other, param)| other != at && ends(param))
        };
        for &Mention { term, slot, .. } in
            of.all.iter().filter(|it| it.call.is_none() && it.is_var())
        {
            // A base case and a clause that only hands a term on leave its sort to the others.
            let hands_on =
                |it: &Mention| it.call.is_some() && it.slot == slot && it.term.same(term);
            let is_indifferent =
                is_followed && (is_base_case(slot.at) || of.all.iter().any(hands_on));
            let is_tail = slot.depth == 0 && !params[slot.at].same(term);
            for below in u8::from(is_tail)..DEPTHS - slot.depth {
                let tally = into.entry(slot.deeper(below)).or_default();
                let found =
                    is_followed.then(|| self.of_variable(of, term, below, |it| it.slot != slot));
                match found.flatten() {
                    Some(evidence) => tally.add(evidence),
                    None => tally.is_open |= !is_indifferent,
                }
            }
        }
    }

    pub fn tally(&self, slot: Slot) -> Tally {
        self.tallies.get(&slot).copied().unwrap_or_default()
    }

    /// What a slot takes, by its signature or else by all its clauses.
    pub fn expected(&self, slot: Slot) -> Option<Evidence> {
        let sort = match slot.declared(self.program) {
            None => return self.tallies.get(&slot).filter(|tally| !tally.is_open)?.only(),
            Some(Some(Type::Named(name, _))) => Sort::named(*name),
            Some(Some(Type::Class(Class::Number | Class::Evaluable))) => Sort::Number,
            Some(_) => return None,
        };
        Some(Evidence { sort, shown_by: None })
    }

    /// The sort of a variable, or `below` it of its elements, by the mentions that `count`.
    pub fn of_variable(
        &self,
        mentions: &Mentions,
        var: Term,
        below: u8,
        counts: impl Fn(&Mention) -> bool,
    ) -> Option<Evidence> {
        let evident = mentions.evident.iter().find(|(other, _)| below == 0 && other.same(var));
        let uses = mentions.all.iter().filter(|it| it.term.same(var) && it.is_certain());
        let by_use = uses
            .filter(|it| counts(it))
            .filter_map(|it| Some((it.term, self.expected(it.slot.deeper(below))?.sort)));
        let (term, sort) = evident.copied().into_iter().chain(by_use).next()?;
        Some(Evidence { sort, shown_by: Some(term) })
    }
}

pub fn bar_operands(program: &Program, template: Term) -> Option<[Term; 2]> {
    match program.templates.view(template) {
        View::Compound(atoms::BAR, &[head, tail]) => Some([head, tail]),
        _ => None,
    }
}

/// The variable of a clause whose name is that of an atom, but for its case.
pub fn namesake(program: &Program, clause: &Clause, atom: Term) -> Option<Term> {
    let name = atom.as_atom().filter(|_| clause.vars > 0)?.name();
    let text = |term: Term| Some(program.sources.text(program.sources.span(term.origin())?));
    (text(atom)? == name).then_some(())?;
    let terms = [clause.head, clause.body].into_iter();
    let is_small = clause.span.is_some_and(|span| span.range().len() <= 16 * MOST_MENTIONS);
    let occurrences = terms.filter(|_| is_small).flat_map(|it| program.templates.occurrences(it));
    let mut vars = occurrences.map(|(slot, at)| Term::new(Tag::Ref, slot.into()).at(at));
    vars.find(|&var| text(var).is_some_and(|text| text.eq_ignore_ascii_case(name)))
}
