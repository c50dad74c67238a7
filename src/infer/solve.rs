//! The driver of type inference. It reads the call graph's strongly connected components, callees
//! first, so that each call outside a recursion sees a finished signature.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::calls::{Call, Calls};
use super::clause::ClauseReader;
use super::goals::asserted_head;
use super::merge::Merge;
use super::signatures::declared_signature;
use crate::program::inferred::{Clash, Class, ClassId, Classes, Evidence, Marks, Name, Site, Sort};
use crate::program::{ClauseId, Definition, PredId, Program, Space, Style};

/// The constraints deferred until a whole strongly connected component has been read.
#[derive(Default)]
pub struct Component {
    /// The signatures of its predicates so far.
    pub members: FxHashMap<PredId, Vec<ClassId>>,
    /// Each argument of a recursive call, with the class of its parameter.
    pub recursions: Vec<(ClassId, ClassId, Option<Site>)>,
    /// Each variable that is an element of a list, with the class of that list's elements.
    pub elements: Vec<(ClassId, ClassId)>,
}

pub struct Solver<'a> {
    pub program: &'a Program,
    pub calls: Calls<'a>,
    pub found: Evidence,
    pub group: Component,
    /// The arguments of asserted facts, kept until their predicate is read.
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
        solver.read_component(&preds, |solver, pred| {
            let own = clauses.get(&pred).map_or(&[][..], Vec::as_slice);
            for &id in own {
                ClauseReader::read_clause(solver, id, own.last() == Some(&id));
            }
        });
    }
    for (templates, query) in program.inferred.queries.iter().map(|query| &**query) {
        let (first, clashes) = (solver.found.classes.count(), solver.found.clashes.len());
        ClauseReader::read_query(&mut solver, templates, *query);
        solver.finish_component(first, clashes);
    }
    let mut found = solver.found;
    found.terms.sort_by_key(|&(origin, _)| origin);
    found.variables.sort_by_key(|variable| variable.origin);
    found
}

impl Solver<'_> {
    /// The strongly connected components of the call graph, callees first. A predicate that asserts
    /// comes before, or with, the predicate that it adds to.
    fn callees_first(&self, clauses: &FxHashMap<PredId, Vec<ClauseId>>) -> Vec<Vec<PredId>> {
        let (program, mut graph) = (self.program, DiGraph::<PredId, ()>::new());
        let own = program
            .predicates()
            .filter(|(_, it)| it.space == Space::User && it.definition == Definition::Clauses);
        let nodes: FxHashMap<_, _> = own.map(|(pred, _)| (pred, graph.add_node(pred))).collect();

        for caller in graph.node_indices() {
            let own = clauses.get(&graph[caller]).into_iter().flatten();
            for call in own.flat_map(|&clause| self.calls.of(clause)) {
                let changed = asserted_head(&program.templates, call.term);
                let callee = changed.map_or(call, |(term, _)| Call { term, added: 0, ..call });
                match (
                    callee.predicate(program).and_then(|pred| nodes.get(&pred).copied()),
                    changed,
                ) {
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

    fn read_component(&mut self, preds: &[PredId], mut read: impl FnMut(&mut Self, PredId)) {
        let (first, clashes) = (self.found.classes.count(), self.found.clashes.len());
        for &pred in preds {
            let predicate = self.program.predicate(pred);
            let has_more = predicate.dynamic || predicate.multifile;
            let marks = if has_more { Marks::NO_WARNING } else { Marks::empty() };
            let params = (0..predicate.functor.arity).map(|_| self.found.classes.fresh(marks));
            self.group.members.insert(pred, params.collect());
        }
        preds.iter().for_each(|&pred| read(self, pred));
        preds.iter().for_each(|&pred| self.join_asserted(pred, first));
        self.finish_component(first, clashes);
        preds.iter().for_each(|&pred| self.mark_containers(pred));
    }

    fn join_asserted(&mut self, pred: PredId, first: ClassId) {
        let classes = &mut self.found.classes;
        for mut row in self.asserted.remove(&pred).unwrap_or_default() {
            if row.iter().any(|&arg| classes.root(arg) < first) {
                row = classes.copy(&row);
            }
            for (arg, &param) in row.into_iter().zip(&self.group.members[&pred]) {
                let is_free = classes[arg].has_any(Marks::FREE);
                classes[param].marks |= if is_free { Marks::OPEN } else { Marks::MIXED };
                classes.merge(arg, param, Merge::Join);
            }
        }
    }

    /// Solves the deferred constraints, and decides which classes from `first` on are `OPEN`.
    fn finish_component(&mut self, first: ClassId, earlier_clashes: usize) {
        let Component { members, recursions, elements } = std::mem::take(&mut self.group);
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
            let is_walked = class.has_any(Marks::DEMANDED)
                || class.has(Sort::List)
                || classes.is_recursive(param);
            if is_walked && class.has_any(Marks::FREE) && !class.has_any(Marks::TESTED) {
                classes[param].marks = (class.marks - Marks::FREE) | Marks::FREE_IN_BASE_CASE;
            }
        }
        for id in classes.roots_from(first).collect::<Vec<_>>() {
            resolve_free_marks(&mut classes[id]);
        }
        found.retry(earlier_clashes, |_, _| Merge::Meet);
        found.signatures.extend(members);
    }

    /// Marks as `CONTAINER` the elements that a predicate copies between lists while it adds or
    /// replaces some.
    fn mark_containers(&mut self, pred: PredId) {
        let Evidence { classes, signatures, .. } = &mut self.found;
        let first = self.program.predicate(pred).clauses().next();
        let is_grammar = first.is_some_and(|id| self.program.clause(id).style == Style::Grammar);
        if !is_grammar && declared_signature(self.program, pred).is_none() {
            mark_containers(classes, &signatures[&pred]);
        }
    }
}

/// A class that has symbols and is also `FREE` somewhere becomes `OPEN`, unless arithmetic requires
/// a number there.
fn resolve_free_marks(class: &mut Class) {
    if class.has_any(Marks::CATCH_ALL) && class.symbols.is_empty() {
        class.marks -= Marks::OPEN;
    }
    class.marks -= Marks::CATCH_ALL;
    if class.symbols.is_empty() || !class.has_any(Marks::FREE | Marks::OPEN) {
        return;
    }
    let is_numeric = class.has_only(Sort::Number)
        && class.symbol(Name::Number).is_some()
        && !class.has_any(Marks::TESTED);
    class.marks -= Marks::FREE | Marks::OPEN;
    class.marks |= if is_numeric { Marks::FREE_IN_BASE_CASE } else { Marks::OPEN };
}

/// Marks as `CONTAINER` an element class that a signature has in three lists, or in two lists with
/// an element added.
pub fn mark_containers(classes: &mut Classes, params: &[ClassId]) {
    let elements: Vec<_> = params.iter().filter_map(|&param| classes.elements(param)).collect();
    for &element in &elements {
        let lists = elements.iter().filter(|&&other| other == element).count();
        let is_added = params.iter().any(|&param| classes.root(param) == element)
            || !classes[element].has_any(Marks::DEMANDED) && !classes[element].symbols.is_empty();
        if lists + usize::from(is_added) >= 3 {
            classes[element].marks |= Marks::CONTAINER;
        }
    }
}

impl Evidence {
    /// A type is given no more integers than this as constructors. Its declaration lists each one,
    /// so more would be unreadable, and suggest that the program means any integer.
    pub const MAX_INTEGERS: usize = 32;

    pub fn list_integers(&mut self, values: impl IntoIterator<Item = i64>) {
        let room = (Self::MAX_INTEGERS + 1).saturating_sub(self.listed_integers.len());
        self.listed_integers.extend(values.into_iter().take(room));
    }

    pub fn merge(&mut self, given: ClassId, expected: ClassId, how: Merge, site: Option<Site>) {
        let clashing = self.classes.merge(given, expected, how);
        self.clashes.extend(clashing.into_iter().map(|clash| (clash, site)));
    }

    /// Tries the clashes from `first` on again, since their classes may have grown.
    pub fn retry(&mut self, first: usize, how: impl Fn(&Classes, Clash) -> Merge) {
        for (outer, site) in self.clashes.split_off(first) {
            let how = how(&self.classes, outer);
            for inner in self.classes.merge(outer.given, outer.expected, how) {
                let depth = outer.depth.zip(inner.depth).map(|(a, b)| a.saturating_add(b));
                self.clashes.push((Clash { depth, ..inner }, site));
            }
        }
    }
}
