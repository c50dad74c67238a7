//! The warnings on an argument that does not fit what the rest of the program has in its place:
//! `missing_brackets`, `lower_case_variable`, `mismatched_argument` and `odd_argument`.

use super::calls::{Call, Calls};
use super::habits::{Evidence, Habits, MOST_MENTIONS, bar_operands, namesake};
use super::mentions::{DEPTHS, Mention, Mentions, Slot, Sort};
use crate::analysis::explain::words::{argument, predicate_name};
use crate::engine::is_evaluable;
use crate::program::{Clause, Program};
use crate::report::{Report, Severity};
use crate::term::chars::ellipsis;
use crate::term::{Atom, Span, Term, View, atoms, quote_atom};

const MOST_QUOTED_BYTES: usize = 40;
/// One atom among strings, or one number among atoms, stands out only against this many.
const MANY: usize = 4;
const ORDERINGS: [&str; 4] = ["@<", "@>", "@=<", "@>="];

pub struct Misfits<'a> {
    program: &'a Program,
    habits: Habits<'a>,
}

impl<'a> Misfits<'a> {
    pub fn new(program: &'a Program, calls: &Calls) -> Misfits<'a> {
        Misfits { program, habits: Habits::new(program, calls) }
    }

    /// The warning on a clause that makes these calls. A second would mostly repeat the first.
    pub fn warning(&self, clause: &Clause, calls: &[Call]) -> Option<Report> {
        let mentions = Mentions::of(self.program, clause, calls);
        let written = || mentions.all.iter().filter(|it| self.span(it.term).is_some());
        written()
            .find_map(|it| self.missing_brackets(it).or_else(|| self.lower_case(clause, it)))
            .or_else(|| {
                let judged = written().filter(|_| !self.habits.improper.contains(&clause.pred));
                judged.rev().find_map(|it| self.mismatched(&mentions, it))
            })
            .or_else(|| written().find_map(|it| self.odd(it)))
            .or_else(|| mentions.terminals.iter().find_map(|&it| self.odd_terminal(it)))
    }

    fn missing_brackets(&self, mention: &Mention) -> Option<Report> {
        let [head, tail] = bar_operands(self.program, mention.term)?;
        let (span, slot) = (self.span(mention.term)?, mention.slot);
        let file = self.program.sources.file(span.file);
        // Whoever means the operator puts it in parentheses, or quotes it.
        let before = file.text[..span.start as usize].trim_end().strip_suffix('(');
        let is_grouped = before.is_some_and(|it| !it.ends_with(|c: char| c.is_alphanumeric()))
            || self.program.sources.text(span).starts_with(['(', '\'']);
        let takes_lists = match self.habits.expected(slot) {
            Some(expected) => expected.sort == Sort::List,
            None => self.habits.tally(slot).has_only(Sort::List),
        };
        let may_be_tail = Sort::of(self.program, tail).is_none_or(|sort| sort == Sort::List);
        (takes_lists && may_be_tail && !is_grouped).then_some(())?;
        let (head, tail) = (self.text(head), self.text(tail));
        let report = warning("missing_brackets", format!("`{head}|{tail}` is not a list"))
            .at(span, "without brackets, this is a term named `|`")
            .help(format!("a list needs its brackets: write `[{head}|{tail}]`"));
        Some(self.with_evidence(report, self.habits.tally(slot).only(), 0))
    }

    fn lower_case(&self, clause: &Clause, mention: &Mention) -> Option<Report> {
        (Sort::of(self.program, mention.term)? == Sort::Atom).then_some(())?;
        let slot = mention.slot;
        let expected = self.habits.expected(slot).or(self.habits.tally(slot).only());
        // Atoms and compound terms are often the constructors of one type.
        let expected = expected.filter(|it| {
            it.sort != Sort::Compound && !self.fits(mention.term, Sort::Atom, it.sort)
        });
        let name = self.program.predicate(slot.pred).functor.name.name();
        (expected.is_some() || ORDERINGS.contains(&name)).then_some(())?;
        let var = namesake(self.program, clause, mention.term)?;
        let (atom, name) = (self.text(mention.term), self.text(var));
        let message = match expected.map(|it| it.sort.one()) {
            Some(wanted) => {
                format!("`{atom}` is an atom, but {} should be {wanted}", self.place(slot))
            }
            None => format!("this compares with the atom `{atom}`, not with the variable `{name}`"),
        };
        let report = warning("lower_case_variable", message)
            .at(self.span(mention.term), "this is an atom, not a variable")
            .also(self.span(var), "the clause has this variable")
            .help(format!("a variable starts with a capital letter: write `{name}`"));
        Some(self.with_evidence(report, expected.filter(|it| it.shown_by != Some(var)), 0))
    }

    fn mismatched(&self, mentions: &Mentions, mention: &Mention) -> Option<Report> {
        let (call, term) = (mention.call?, mention.term);
        let (below, given, expected) = (0..DEPTHS - mention.slot.depth).find_map(|below| {
            let expected = self.habits.expected(mention.slot.deeper(below))?;
            let given = self.sort_in_call(mentions, call, term, below)?;
            (!self.fits(term, given.sort, expected.sort)).then_some((below, given, expected))
        })?;
        let (place, wanted) = (self.place(mention.slot.deeper(below)), expected.sort.one());
        let verb = if below == 0 { "is" } else { "holds" };
        let label = format!("`{}` {verb} {}", self.text(term), given.sort.one());
        let message = format!("{place} should be {wanted}, but {label}");
        let mut report = warning("mismatched_argument", message)
            .at(self.span(term), format!("{wanted} is expected here"));
        if let Some(other) = given.shown_by.filter(|&other| other != term) {
            report = report.also(self.span(other), format!("{label} here"));
        }
        report.help.extend(
            self.swap(mentions, mention).or_else(|| {
                (below == 0).then(|| self.rewriting(term, given.sort, expected.sort))?
            }),
        );
        Some(self.with_evidence(report, Some(expected), below))
    }

    /// The sort of a term of a call, or `below` it of its elements, leaving that call aside.
    fn sort_in_call(&self, of: &Mentions, call: Call, term: Term, below: u8) -> Option<Evidence> {
        match Sort::of(self.program, term) {
            Some(sort) => (below == 0).then_some(Evidence { sort, shown_by: None }),
            None if of.all.len() > MOST_MENTIONS => None,
            None => {
                let is_elsewhere = |it: &Mention| it.call.is_none_or(|it| it.term != call.term);
                self.habits.of_variable(of, term, below, is_elsewhere)
            }
        }
    }

    /// The help for an argument that fits another place of its call, whose own does not.
    fn swap(&self, mentions: &Mentions, mention: &Mention) -> Option<String> {
        let (call, slot) = (mention.call?, mention.slot);
        let args = self.program.templates.args(call.term);
        (args[slot.at] == mention.term).then_some(())?;
        let fits = |from: usize, at: usize| {
            let given = self.sort_in_call(mentions, call, args[from], 0)?;
            Some(given.sort == self.habits.expected(Slot { at, ..slot })?.sort)
        };
        let other = (0..args.len()).find(|&other| {
            let exchanged = [fits(slot.at, other), fits(other, slot.at)];
            fits(other, other) != Some(true)
                && exchanged.contains(&Some(true))
                && !exchanged.contains(&Some(false))
        })?;
        let [first, second] =
            [slot.at.min(other), slot.at.max(other)].map(|at| self.text(args[at]));
        Some(format!("`{first}` and `{second}` would fit the other way round"))
    }

    fn odd(&self, mention: &Mention) -> Option<Report> {
        let Mention { term, slot, call } = *mention;
        (call.is_none() && slot.depth == 0).then_some(())?;
        let (sort, tally) = (Sort::of(self.program, term)?, self.habits.tally(slot));
        let (others, count) =
            tally.against(sort).filter(|_| slot.declared(self.program).is_none())?;
        // An atom among lists or numbers, such as `none`, is a usual way to say that there is none.
        let stands_out = match (sort, others.sort) {
            (Sort::String, Sort::Atom) => !tally.is_open,
            (Sort::Atom, Sort::String) | (Sort::Number, Sort::Atom) => {
                count >= MANY && !tally.is_open
            }
            (Sort::Number, Sort::List) => !tally.has_nil && !tally.is_open,
            (Sort::List, Sort::Number) => term.same(Term::NIL) && !tally.is_open,
            _ => false,
        };
        stands_out.then_some(())?;
        let (place, usual) = (self.place(slot), others.sort.one());
        let rest = if count == 1 { "another clause" } else { "the other clauses" };
        let message = format!("{place} is {} here, but {usual} in {rest}", sort.one());
        let help = match (sort, others.sort) {
            (Sort::Number, Sort::List) => Some("the empty list is written `[]`".into()),
            _ => self.rewriting(term, sort, others.sort),
        };
        let report = warning("odd_argument", message)
            .at(self.span(term), format!("this never matches {usual}"))
            .help(help.unwrap_or(format!("write {usual} here too")));
        Some(self.with_evidence(report, Some(others), 0))
    }

    /// `["cat"]`, in a grammar whose other terminals are atoms.
    fn odd_terminal(&self, term: Term) -> Option<Report> {
        let sort = Sort::of(self.program, term).filter(|&sort| sort == Sort::String)?;
        let (others, _) =
            self.habits.terminals.against(sort).filter(|it| it.0.sort == Sort::Atom)?;
        let message = "this terminal is a string, but the grammar's others are atoms".into();
        let report = warning("odd_argument", message)
            .at(self.span(term), "this never matches an atom")
            .also(others.shown_by.and_then(|it| self.span(it)), "an atom");
        Some(report.help(self.rewriting(term, sort, others.sort)?))
    }

    /// How a term of one sort is written in another, where that is plain.
    fn rewriting(&self, term: Term, given: Sort, wanted: Sort) -> Option<String> {
        let text = self.text(term);
        match (self.program.templates.view(term), given, wanted) {
            (View::String(name), _, Sort::Atom) if name.len() <= MOST_QUOTED_BYTES => {
                let atom = quote_atom(Atom::new(name));
                Some(format!("double quotes make a string; the atom is written `{atom}`"))
            }
            (View::Atom(_), Sort::Atom, Sort::String) => {
                Some(format!("the string is written `\"{}\"`", text.trim_matches('\'')))
            }
            (View::Compound(atoms::CONS, &[item, rest]), ..) if rest.same(Term::NIL) => {
                Some(format!("to pass the element itself, write `{}`", self.text(item)))
            }
            (.., Sort::List) => Some(format!("a list of that one element is written `[{text}]`")),
            _ => None,
        }
    }

    fn fits(&self, term: Term, given: Sort, wanted: Sort) -> bool {
        let functor = self.program.templates.view(term).functor();
        let may_be_computed = functor.map_or(given == Sort::Compound, is_evaluable);
        given == wanted || wanted == Sort::Number && may_be_computed
    }

    fn with_evidence(&self, report: Report, evidence: Option<Evidence>, below: u8) -> Report {
        let Some(Evidence { sort, shown_by: Some(term) }) = evidence else { return report };
        let span = self.span(term).filter(|&span| {
            report.primary.iter().chain(&report.secondary).all(|label| label.span != span)
        });
        let part = if below == 0 { "it" } else { "an element" };
        report.also(span, format!("here {part} is {}", sort.one()))
    }

    fn place(&self, slot: Slot) -> String {
        let name = predicate_name(self.program, self.program.predicate(slot.pred).functor);
        let whole = match name.starts_with('`') {
            true => format!("an operand of {name}"),
            false => format!("the {} of {name}", argument(slot.at)),
        };
        if slot.depth == 0 { whole } else { format!("an element of {whole}") }
    }

    fn span(&self, term: Term) -> Option<Span> {
        self.program.sources.span(term.origin())
    }

    fn text(&self, term: Term) -> &'a str {
        let text = self.span(term).map_or("_", |span| self.program.sources.text(span));
        if text.len() > MOST_QUOTED_BYTES || text.contains('\n') { ellipsis() } else { text }
    }
}

fn warning(kind: &'static str, message: String) -> Report {
    Report::new(Severity::Warning, kind, message)
}
