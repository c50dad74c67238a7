//! The warning `odd_argument`: one head, or one terminal, stands out among the others.

use rustc_hash::FxHashMap;

use super::sorts::{place, with_evidence};
use crate::analysis::mistakes::{Hint, as_sort};
use crate::analysis::source::Written;
use crate::infer::{Call, Calls, Expectations, Shown, Sort};
use crate::program::{ClauseId, PredId, Program, Style};
use crate::report::{Report, ReportKind};
use crate::term::{Origin, Term, atoms};

/// One atom among strings, or one number among atoms, stands out only against this many.
const MANY: usize = 4;

/// The sorts of some terms, each with the first term that has it and with their number.
#[derive(Default)]
struct Tally {
    sorts: Vec<(Shown, usize)>,
    has_nil: bool,
}

impl Tally {
    fn add(&mut self, term: Term, sort: Option<Sort>) {
        self.has_nil |= term.same(Term::NIL);
        let Some(sort) = sort else { return };
        match self.sorts.iter_mut().find(|(shown, _)| shown.sort == sort) {
            Some((_, count)) => *count += 1,
            None => self.sorts.push((Shown { sort, origin: term.origin() }, 1)),
        }
    }

    /// If one term has this sort and the others agree on another: that one, and how many they are.
    fn against(&self, odd: Sort) -> Option<(Shown, usize)> {
        match self.sorts[..] {
            [(own, 1), others] | [others, (own, 1)] if own.sort == odd => Some(others),
            _ => None,
        }
    }
}

pub struct OddArguments {
    heads: FxHashMap<(PredId, usize), Tally>,
    /// Those of all the grammar rules together.
    terminals: Tally,
}

impl OddArguments {
    pub fn new(program: &Program, calls: &Calls) -> OddArguments {
        let mut all = Tally::default();
        for (id, _) in program.written().filter(|(_, clause)| clause.style == Style::Grammar) {
            for terminal in terminals(program, id, &calls.of(id)) {
                all.add(terminal.term, Sort::of(program, terminal.term));
            }
        }
        OddArguments { heads: FxHashMap::default(), terminals: all }
    }

    pub fn warning(
        &mut self,
        program: &Program,
        expectations: &Expectations,
        id: ClauseId,
        calls: &[Call],
    ) -> Option<Report> {
        let clause = program.clause(id);
        let head = Written::of(program, id, clause.head);
        let mut positions = 0..program.templates.args(clause.head).len();
        let in_head = positions.find_map(|at| self.in_head(expectations, clause.pred, head, at));
        let own = terminals(program, id, if clause.style == Style::Grammar { calls } else { &[] });
        in_head.or_else(|| own.into_iter().find_map(|term| self.among_terminals(term)))
    }

    fn in_head(
        &mut self,
        expectations: &Expectations,
        pred: PredId,
        head: Written,
        at: usize,
    ) -> Option<Report> {
        let program = head.program();
        let term = program.templates.args(head.term)[at];
        let (sort, predicate) = (Sort::of(program, term)?, program.predicate(pred));
        let tally = self.heads.entry((pred, at)).or_insert_with(|| {
            let mut tally = Tally::default();
            for id in predicate.clauses() {
                let arg = program.templates.args(program.clause(id).head)[at];
                tally.add(arg, expectations.sort_of(arg));
            }
            tally
        });
        let is_declared = predicate.signature.as_ref().is_some_and(|it| !it.implied);
        let (others, count) = tally.against(sort).filter(|_| !is_declared)?;
        // An atom among lists or numbers, such as `none`, is a usual way to say that there is none.
        let stands_out = match (sort, others.sort) {
            (Sort::String, Sort::Atom) => true,
            (Sort::Atom, Sort::String) | (Sort::Number, Sort::Atom) => count >= MANY,
            (Sort::Number, Sort::List) => !tally.has_nil,
            (Sort::List, Sort::Number) => term.same(Term::NIL),
            _ => false,
        };
        (stands_out && !expectations.is_lax(term.origin())).then_some(())?;
        let (place, usual) = (place(program, pred, at, false), others.sort.one());
        let rest = if count == 1 { "another clause" } else { "the other clauses" };
        let message = format!("{place} is {} here, but {usual} in {rest}", sort.one());
        let arg = head.args()[at];
        let report = super::warning(ReportKind::OddArgument, message)
            .at(arg.span()?, format!("this never matches {usual}"));
        let report = with_evidence(program, report, others, "it");
        let hint = match (sort, others.sort) {
            (Sort::Number, Sort::List) => {
                Some(Hint::new("the empty list is written `[]`").by([arg.replaced_by("[]")]))
            }
            _ => as_sort(head, arg, others.sort),
        };
        Some(match hint {
            Some(hint) => hint.advising(report),
            None => report.help(format!("write {usual} here too")),
        })
    }

    /// `["cat"]`, in a grammar whose other terminals are atoms.
    fn among_terminals(&self, term: Written) -> Option<Report> {
        let program = term.program();
        let sort = Sort::of(program, term.term).filter(|&sort| sort == Sort::String)?;
        let (others, _) = self.terminals.against(sort).filter(|it| it.0.sort == Sort::Atom)?;
        let message = "this terminal is a string, but the grammar's others are atoms";
        let report = super::warning(ReportKind::OddArgument, message)
            .at(term.span(), "this never matches an atom")
            .also(program.sources.span(others.origin), "an atom");
        Some(as_sort(term, term, others.sort)?.advising(report))
    }
}

/// The terminals of a grammar rule, which its translation has in equations.
fn terminals<'a>(program: &'a Program, id: ClauseId, calls: &[Call]) -> Vec<Written<'a>> {
    let equations =
        calls.iter().filter_map(|call| Written::of(program, id, call.term).pair(atoms::EQUALS));
    let lists = equations.filter(|[left, _]| left.term.origin() == Origin::NONE);
    lists.flat_map(|[_, list]| list.elements().0).collect()
}
