//! Constraint generation for one clause: its head, its control constructs, and the scopes of its
//! variables.

use rustc_hash::FxHashMap;

use super::merge::Merge;
use super::signatures::declared_signature;
use super::solve::Solver;
use crate::program::inferred::{ClassId, Classes, Marks, Variable, common_value};
use crate::program::{Clause, ClauseId, Pc, Style};
use crate::term::{Atom, Origin, Stored, Tag, Templates, Term, View, atoms};

/// Goals nested deeper than this are ignored.
const MAX_NESTED: usize = 32;
/// A disjunction is ignored if its number of variables times its number of arms exceeds this.
const MAX_IN_ARMS: usize = 1 << 14;

/// The maximum number of variable names that an atom is compared with, to detect a typo.
const MAX_NAMES: usize = 64;

/// How the types found inside an inner search apply to the clause's variables.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Scope {
    /// They apply to the head's variables, as with `findall/3`.
    Search,
    /// The head's variables may also have other types, as with `\+`.
    Tentative,
}

pub struct ClauseReader<'a, 'p> {
    pub solver: &'a mut Solver<'p>,
    pub templates: &'a Templates,
    /// `None` in a query.
    pub clause: Option<(ClauseId, &'p Clause)>,
    /// The class of each variable, in the arm that is being read.
    pub variables: Vec<ClassId>,
    /// How often each variable occurs in the clause, and where it first does.
    occurrences: Vec<(u32, Origin)>,
    /// The names of the variables, to detect an atom that was meant to be one of them.
    pub names: Vec<&'p str>,
    /// A clash is no mistake here, as in the goal of `catch/3`.
    pub guarded: bool,
    /// The module that is written before the goal being read.
    pub module: Option<Atom>,
    nested: usize,
}

impl<'a, 'p: 'a> ClauseReader<'a, 'p> {
    fn new(
        solver: &'a mut Solver<'p>,
        templates: &'a Templates,
        parts: &[Term],
        vars: u32,
    ) -> Self {
        let (sources, mut names) = (&solver.program.sources, Vec::new());
        let mut occurrences = vec![(0, Origin::NONE); vars as usize];
        let parts = parts.iter().filter(|_| vars > 0);
        for (slot, origin) in parts.flat_map(|&part| templates.occurrences(part)) {
            let (count, first) = &mut occurrences[slot as usize];
            if *count == 0 {
                *first = origin;
                let span = sources.span(origin).filter(|_| names.len() < MAX_NAMES);
                names.extend(span.map(|span| sources.text(span)));
            }
            *count += 1;
        }
        let variables = (0..vars).map(|_| solver.found.classes.fresh(Marks::FREE)).collect();
        let (clause, guarded, module, nested) = Default::default();
        ClauseReader {
            solver,
            templates,
            clause,
            variables,
            occurrences,
            names,
            guarded,
            module,
            nested,
        }
    }

    pub fn read_query(solver: &'a mut Solver<'p>, templates: &'a Templates, query: Stored) {
        let first = solver.found.variables.len();
        let mut reader = ClauseReader::new(solver, templates, &[query.term], query.slots);
        reader.body(query.term);
        reader.note_sorts(first);
    }

    pub fn read_clause(solver: &'a mut Solver<'p>, id: ClauseId, is_last: bool) {
        let (program, first) = (solver.program, solver.found.variables.len());
        let (clause, templates) = (program.clause(id), &program.templates);
        let mut reader =
            ClauseReader::new(solver, templates, &[clause.head, clause.body], clause.vars);
        reader.clause = Some((id, clause));
        let param =
            |reader: &ClauseReader, at: usize| reader.solver.group.members[&clause.pred][at];
        let args = templates.args(clause.head);
        if clause.vars == 0 && clause.entry == Pc::EXIT {
            // A plain fact needs no classes of its own, which keeps a large table cheap.
            (0..args.len()).for_each(|at| reader.put(args[at], param(&reader, at)));
            return;
        }
        let own: Vec<_> = args.iter().map(|&arg| reader.class_of(arg)).collect();
        if let Some(signature) = declared_signature(program, clause.pred) {
            let declared = reader.instance(signature, &[]);
            own.iter().zip(declared).for_each(|(&arg, declared)| reader.meet(arg, declared));
        }
        reader.body(clause.body);
        reader.note_sorts(first);
        let written = own.len() - if clause.style == Style::Grammar { 2 } else { 0 };
        mark_catch_alls(reader.classes(), &own[..written], is_last);
        for (at, arg) in own.into_iter().enumerate() {
            let param = param(&reader, at);
            reader.join(arg, param);
        }
    }

    /// Notes the sorts of the variables, before other clauses add to their classes.
    fn note_sorts(&mut self, first: usize) {
        let found = &mut self.solver.found;
        for Variable { class, sort, .. } in &mut found.variables[first..] {
            *sort = common_value(found.classes[*class].symbols.iter().map(|it| it.name.sort()));
        }
    }

    pub fn classes(&mut self) -> &mut Classes {
        &mut self.solver.found.classes
    }

    pub fn meet(&mut self, given: ClassId, expected: ClassId) {
        self.solver.found.merge(given, expected, Merge::Meet, None);
    }

    pub fn join(&mut self, one: ClassId, other: ClassId) {
        self.solver.found.merge(one, other, Merge::Join, None);
    }

    /// Reads a body. Plain goals come before disjunctions and inner searches, since every success
    /// passes through them.
    pub fn body(&mut self, body: Term) {
        let (mut todo, mut later) = (vec![body], Vec::new());
        while let Some(goal) = todo.pop() {
            match self.templates.view(goal) {
                View::Compound(atoms::COMMA | atoms::ARROW | atoms::SOFT_ARROW, &[left, right]) => {
                    todo.extend([right, left]);
                }
                View::Compound(atoms::SEMICOLON | atoms::BAR, [_, _]) => later.push(goal),
                _ if self.has_scope(goal) => later.push(goal),
                _ => self.goal(goal, &[]),
            }
        }
        for goal in later {
            match self.templates.view(goal) {
                View::Compound(atoms::SEMICOLON | atoms::BAR, [_, _]) => self.arms(goal),
                _ => self.goal(goal, &[]),
            }
        }
    }

    pub fn nested(&mut self, read: impl FnOnce(&mut Self)) {
        if self.nested < MAX_NESTED {
            self.nested += 1;
            read(self);
            self.nested -= 1;
        }
    }

    /// The slots of the variables in `terms` whose type is not yet known, each with its number of
    /// occurrences there.
    fn undecided(&mut self, terms: &[Term]) -> Vec<(usize, u32)> {
        let mut counts = FxHashMap::<usize, u32>::default();
        for (slot, _) in terms.iter().flat_map(|&term| self.templates.occurrences(term)) {
            *counts.entry(slot as usize).or_default() += 1;
        }
        let classes = &self.solver.found.classes;
        let is_undecided = |&(slot, _): &(usize, u32)| {
            let class = &classes[self.variables[slot]];
            class.symbols.is_empty() || class.has_any(Marks::FREE | Marks::OPEN)
        };
        let mut slots: Vec<_> = counts.into_iter().filter(is_undecided).collect();
        slots.sort();
        slots
    }

    /// Calls `read` with fresh classes for the variables in `slots`, and returns those classes.
    fn with_fresh_classes(
        &mut self,
        slots: &[(usize, u32)],
        read: impl FnOnce(&mut Self),
    ) -> Vec<ClassId> {
        let outer: Vec<_> = slots.iter().map(|&(slot, _)| self.variables[slot]).collect();
        for (&(slot, _), &outer) in slots.iter().zip(&outer) {
            let marks = self.classes()[outer].marks & (Marks::FREE | Marks::OPEN);
            self.variables[slot] = self.classes().fresh(marks);
        }
        self.nested(read);
        let restore = |(&(slot, _), outer)| std::mem::replace(&mut self.variables[slot], outer);
        slots.iter().zip(outer).map(restore).collect()
    }

    /// Reads a disjunction. Its arms are alternatives, so their types are joined like those of
    /// clauses.
    fn arms(&mut self, whole: Term) {
        let (mut arms, mut rest) = (Vec::new(), whole);
        while let View::Compound(atoms::SEMICOLON | atoms::BAR, &[arm, others]) =
            self.templates.view(rest)
        {
            arms.push(arm);
            rest = others;
        }
        arms.push(rest);
        let slots = self.undecided(&[whole]);
        if slots.len() * arms.len() > MAX_IN_ARMS {
            return;
        }
        let rows: Vec<_> =
            arms.iter().map(|&arm| self.with_fresh_classes(&slots, |it| it.body(arm))).collect();
        let mut results = Vec::new();
        for (at, &(slot, count)) in slots.iter().enumerate() {
            // A variable that occurs only inside the disjunction is independent in each arm.
            if count < self.occurrences[slot].0 {
                rows[1..].iter().for_each(|row| self.join(row[at], rows[0][at]));
                results.push((self.variables[slot], rows[0][at]));
            }
        }
        results.into_iter().for_each(|(outer, joined)| self.meet(outer, joined));
    }

    /// Reads an inner search, whose own variables may be used again for something else.
    pub fn scoped(&mut self, scope: Scope, terms: &[Term], read: impl FnOnce(&mut Self)) {
        let mut slots = self.undecided(terms);
        slots.retain(|&(slot, _)| {
            self.solver.found.classes[self.variables[slot]].has_any(Marks::FREE)
        });
        let all = terms.iter().flat_map(|&term| self.templates.occurrences(term));
        let own =
            all.filter(|&(slot, at)| at != Origin::NONE && self.occurrences[slot as usize].1 == at);
        slots.extend(own.map(|(slot, _)| (slot as usize, 0)));
        slots.sort();
        slots.dedup_by_key(|&mut (slot, _)| slot);
        let inner = self.with_fresh_classes(&slots, read);
        let head_vars = self.clause.map_or(0, |(_, clause)| clause.head_vars as usize);
        for (&(slot, _), inner) in slots.iter().zip(inner).filter(|(it, _)| it.0 < head_vars) {
            let class = &mut self.classes()[inner];
            if scope == Scope::Tentative && !class.has_any(Marks::DEMANDED) {
                class.marks |= Marks::FREE;
            } else if scope == Scope::Tentative {
                class.marks |= Marks::FREE_IN_BASE_CASE;
            }
            self.meet(self.variables[slot], inner);
        }
    }

    pub fn is_variable(term: Term) -> bool {
        term.tag() == Tag::Ref
    }
}

/// Marks as `OPEN` the arguments in which a catch-all clause accepts any term. A base case is not a
/// catch-all, since another argument selects it. In the last clause, only an earlier argument
/// counts as selecting it.
fn mark_catch_alls(classes: &mut Classes, args: &[ClassId], is_last: bool) {
    let picks = |&arg: &ClassId| !classes[arg].has_any(Marks::FREE | Marks::OPEN);
    let first_picking = args.iter().position(picks);
    let count = first_picking.map_or(args.len(), |at| if is_last { at } else { 0 });
    for &arg in &args[..count] {
        if classes[arg].has_any(Marks::FREE) && !classes[arg].has_any(Marks::OPEN) {
            classes[arg].marks |= Marks::OPEN | Marks::CATCH_ALL;
        }
    }
}
