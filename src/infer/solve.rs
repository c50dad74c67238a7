//! The inference: predicates are read after those that they call, so each call sees a signature.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::classes::{Class, ClassId, Classes, Marks, Name};
use super::clause::Reader;
use super::goals::asserted_head;
use super::merge::{Apart, Merge};
use super::{Sort, declared_signature};
use crate::program::{ClauseId, Definition, PredId, Program, Space, Style};
use crate::term::{Functor, Origin};

/// An argument of a call in one of the user's clauses.
#[derive(Copy, Clone)]
pub struct Site {
    pub clause: ClauseId,
    pub goal: Origin,
    pub pred: PredId,
    pub at: usize,
}

/// A variable as it is written once, with the sort that its own clause gives it.
pub struct Variable {
    pub origin: Origin,
    pub class: ClassId,
    pub sort: Option<Sort>,
}

/// All that the program's text shows.
#[derive(Default)]
pub struct Evidence {
    pub classes: Classes,
    pub signatures: FxHashMap<PredId, Vec<ClassId>>,
    /// The class of each term that is written or computed, in order of origin once all are in.
    pub terms: Vec<(Origin, ClassId)>,
    pub variables: Vec<Variable>,
    /// The meetings that failed, with the call of each if it is one to warn of.
    pub clashes: Vec<(Apart, Option<Site>)>,
    /// How often each functor is written.
    pub uses: FxHashMap<Functor, u32>,
    /// The first integers that are written as elements of lists.
    pub listed_integers: BTreeSet<i64>,
    /// Some signature of the library that has `K-V` is used.
    pub uses_pairs: bool,
}

/// What waits until all the clauses of predicates that call one another are read.
#[derive(Default)]
pub struct Group {
    /// Their signatures so far.
    pub members: FxHashMap<PredId, Vec<ClassId>>,
    /// Each argument of a call to one of them, with the class of its parameter.
    pub recursions: Vec<(ClassId, ClassId, Option<Site>)>,
    /// Each variable that is one of a list's elements, with the class of them all.
    pub elements: Vec<(ClassId, ClassId)>,
}

pub struct Solver<'a> {
    pub program: &'a Program,
    pub calls: Calls<'a>,
    pub found: Evidence,
    pub group: Group,
    /// The arguments of the facts that are asserted, until their predicate's turn comes.
    pub asserted: FxHashMap<PredId, Vec<Vec<ClassId>>>,
}

pub fn solve(program: &Program) -> Evidence {
    let (found, group, asserted) = Default::default();
    let mut solver = Solver { program, calls: Calls::new(program), found, group, asserted };
    let mut clauses: FxHashMap<PredId, Vec<ClauseId>> = FxHashMap::default();
    for (id, clause) in program.clauses().take(program.inferred.loaded_clauses) {
        if program.predicate(clause.pred).space == Space::User {
            clauses.entry(clause.pred).or_default().push(id);
        }
    }
    for preds in solver.callees_first(&clauses) {
        solver.read_group(&preds, |solver, pred| {
            let own = clauses.get(&pred).map_or(&[][..], Vec::as_slice);
            for &id in own {
                Reader::read_clause(solver, id, own.last() == Some(&id));
            }
        });
    }
    for (templates, query) in program.inferred.queries.iter().map(|query| &**query) {
        let (first, clashes) = (solver.found.classes.count(), solver.found.clashes.len());
        Reader::read_query(&mut solver, templates, *query);
        solver.settle(first, clashes);
    }
    let mut found = solver.found;
    found.terms.sort_by_key(|&(origin, _)| origin);
    found.variables.sort_by_key(|variable| variable.origin);
    found
}

impl Solver<'_> {
    /// The user's predicates in groups that call one another. One that asserts comes before, or
    /// with, the one that it asserts to.
    fn callees_first(&self, clauses: &FxHashMap<PredId, Vec<ClauseId>>) -> Vec<Vec<PredId>> {
        let (program, mut graph) = (self.program, DiGraph::<PredId, ()>::new());
        let own = program
            .predicates()
            .filter(|(_, it)| it.space == Space::User && it.definition == Definition::Clauses);
        let nodes: FxHashMap<_, _> = own.map(|(pred, _)| (pred, graph.add_node(pred))).collect();
        let node = |functor: Option<Functor>, origin| -> Option<NodeIndex> {
            nodes.get(&program.find_at(functor?, origin)?).copied()
        };
        for caller in graph.node_indices() {
            let own = clauses.get(&graph[caller]).into_iter().flatten();
            for call in own.flat_map(|&clause| self.calls.of(clause)) {
                let changed = asserted_head(&program.templates, call.term);
                let (term, functor) = match changed {
                    Some((head, _)) => (head, program.templates.view(head).functor()),
                    None => (call.term, call.functor(program)),
                };
                match (node(functor, term.origin()), changed) {
                    (Some(callee), Some((_, true))) => _ = graph.add_edge(callee, caller, ()),
                    (Some(callee), _) => _ = graph.add_edge(caller, callee, ()),
                    (None, _) => {}
                }
            }
        }
        let preds = |mut group: Vec<NodeIndex>| {
            group.sort();
            group.into_iter().map(|node| graph[node]).collect()
        };
        kosaraju_scc(&graph).into_iter().map(preds).collect()
    }

    fn read_group(&mut self, preds: &[PredId], mut read: impl FnMut(&mut Self, PredId)) {
        let (first, clashes) = (self.found.classes.count(), self.found.clashes.len());
        for &pred in preds {
            let predicate = self.program.predicate(pred);
            let has_more = predicate.dynamic || predicate.multifile;
            let marks = if has_more { Marks::QUIET } else { Marks::empty() };
            let params = (0..predicate.functor.arity).map(|_| self.found.classes.fresh(marks));
            self.group.members.insert(pred, params.collect());
        }
        preds.iter().for_each(|&pred| read(self, pred));
        preds.iter().for_each(|&pred| self.join_asserted(pred, first));
        self.settle(first, clashes);
        preds.iter().for_each(|&pred| self.mark_stores(pred));
    }

    fn join_asserted(&mut self, pred: PredId, first: ClassId) {
        let classes = &mut self.found.classes;
        for mut row in self.asserted.remove(&pred).unwrap_or_default() {
            if row.iter().any(|&arg| classes.root(arg) < first) {
                row = classes.copy(&row);
            }
            for (arg, &param) in row.into_iter().zip(&self.group.members[&pred]) {
                let is_free = classes[arg].is(Marks::FREE);
                classes[param].marks |= if is_free { Marks::OPEN } else { Marks::MIXED };
                classes.merge(arg, param, Merge::Join);
            }
        }
    }

    /// Does what waited, and decides which of the classes from `first` on are open.
    fn settle(&mut self, first: ClassId, earlier_clashes: usize) {
        let Group { members, recursions, elements } = std::mem::take(&mut self.group);
        let (found, is_recursive) = (&mut self.found, !recursions.is_empty());
        for id in found.classes.roots_from(first).collect::<Vec<_>>() {
            // One clause takes an element apart as a list, and another takes any element.
            let class = &mut found.classes[id];
            if class.marks.contains(Marks::ELEMENT | Marks::FREE) && class.has(Sort::List) {
                class.marks |= Marks::OPEN;
            }
        }
        for (arg, param, site) in recursions {
            found.merge(arg, param, Merge::Recursion, site);
        }
        for (variable, all) in elements {
            found.merge(variable, all, Merge::Join, None);
        }
        let classes = &mut found.classes;
        for &param in members.values().flatten().filter(|_| is_recursive) {
            let class = &classes[param];
            let is_walked =
                class.is(Marks::DEMANDED) || class.has(Sort::List) || classes.is_recursive(param);
            if is_walked && class.is(Marks::FREE) && !class.is(Marks::TESTED) {
                classes[param].marks = (class.marks - Marks::FREE) | Marks::LOOSE;
            }
        }
        for id in classes.roots_from(first).collect::<Vec<_>>() {
            settle_freedom(&mut classes[id]);
        }
        found.retry(earlier_clashes, |_, _| Merge::Meet);
        found.signatures.extend(members);
    }

    /// Marks the elements that a predicate moves between lists while it adds or replaces some.
    fn mark_stores(&mut self, pred: PredId) {
        let Evidence { classes, signatures, .. } = &mut self.found;
        let first = self.program.predicate(pred).clauses().next();
        let is_grammar = first.is_some_and(|id| self.program.clause(id).style == Style::Grammar);
        if !is_grammar && declared_signature(self.program, pred).is_none() {
            mark_stores(classes, &signatures[&pred]);
        }
    }
}

/// A class with symbols that is free somewhere takes any term, unless arithmetic needs it.
fn settle_freedom(class: &mut Class) {
    if class.is(Marks::CATCH_ALL) && class.symbols.is_empty() {
        class.marks -= Marks::OPEN;
    }
    class.marks -= Marks::CATCH_ALL;
    if class.symbols.is_empty() || !class.is(Marks::FREE | Marks::OPEN) {
        return;
    }
    let is_numeric = class.has_only(Sort::Number)
        && class.symbol(Name::Number).is_some()
        && !class.is(Marks::TESTED);
    class.marks -= Marks::FREE | Marks::OPEN;
    class.marks |= if is_numeric { Marks::LOOSE } else { Marks::OPEN };
}

/// Marks the elements that a signature has in three lists, or in two and on their own.
pub fn mark_stores(classes: &mut Classes, params: &[ClassId]) {
    let elements: Vec<_> = params.iter().filter_map(|&param| classes.elements(param)).collect();
    for &element in &elements {
        let lists = elements.iter().filter(|&&other| other == element).count();
        let is_added = params.iter().any(|&param| classes.root(param) == element)
            || !classes[element].is(Marks::DEMANDED) && !classes[element].symbols.is_empty();
        if lists + usize::from(is_added) >= 3 {
            classes[element].marks |= Marks::STORE;
        }
    }
}

impl Evidence {
    /// A type is given no more integers than this as constructors.
    pub const MOST_INTEGERS: usize = 32;

    pub fn list_integers(&mut self, values: impl IntoIterator<Item = i64>) {
        let room = (Self::MOST_INTEGERS + 1).saturating_sub(self.listed_integers.len());
        self.listed_integers.extend(values.into_iter().take(room));
    }

    pub fn merge(&mut self, given: ClassId, expected: ClassId, how: Merge, site: Option<Site>) {
        let apart = self.classes.merge(given, expected, how);
        self.clashes.extend(apart.into_iter().map(|apart| (apart, site)));
    }

    /// Tries the clashes from `first` on again, since their classes may have grown.
    pub fn retry(&mut self, first: usize, how: impl Fn(&Classes, Apart) -> Merge) {
        for (outer, site) in self.clashes.split_off(first) {
            let how = how(&self.classes, outer);
            for inner in self.classes.merge(outer.given, outer.expected, how) {
                let depth = outer.depth.zip(inner.depth).map(|(a, b)| a.saturating_add(b));
                self.clashes.push((Apart { depth, ..inner }, site));
            }
        }
    }

    /// The classes of what was written or computed at `origin`. A string of terminals has two.
    pub fn classes_at(&self, origin: Origin) -> impl Iterator<Item = ClassId> {
        let first = self.terms.partition_point(|&(other, _)| other < origin);
        let here = self.terms[first..].iter().take_while(move |&&(other, _)| other == origin);
        here.take(4).map(|&(_, class)| self.classes.root(class))
    }

    pub fn variable_at(&self, origin: Origin) -> Option<&Variable> {
        let at = self.variables.binary_search_by_key(&origin, |variable| variable.origin).ok()?;
        Some(&self.variables[at])
    }
}
