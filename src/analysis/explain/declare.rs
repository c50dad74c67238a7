//! The `:- type` declaration that would settle a clash.
//!
//! Places that share a variable, or are one argument of a predicate or a constructor, fall in one
//! class. The constructors that were written in a class make a type.

use rustc_hash::FxHashMap;

use super::source::{Rule, Written, clauses_near};
use crate::engine::{Machine, Query, Why, WhyKind};
use crate::program::{ClauseId, Space, is_control};
use crate::syntax::read_text;
use crate::term::{Functor, Heap, Origin, View, atoms, quote_atom};
use crate::types::Shape;

/// Constructors are gathered from this many clauses on either side of the clashing terms.
const REACH: u32 = 400;
const MAX_CONSTRUCTORS: usize = 12;

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
enum Key {
    Argument(Functor, usize),
    Field(Functor, usize),
    Variable(Option<u32>, u32),
}

/// What was written in the places of one class.
#[derive(Default)]
struct Class {
    /// With the order in which they were met.
    constructors: Vec<(usize, Functor)>,
    zero: bool,
    bases: Vec<&'static str>,
    element: Option<usize>,
}

#[derive(Default)]
struct Classes {
    parents: Vec<usize>,
    classes: Vec<Class>,
    keys: FxHashMap<Key, usize>,
    origins: FxHashMap<Origin, usize>,
}

impl Classes {
    fn fresh(&mut self) -> usize {
        self.classes.push(Class::default());
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn find(&mut self, mut class: usize) -> usize {
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    fn of(&mut self, key: Key) -> usize {
        let class = self.keys.get(&key).copied().unwrap_or_else(|| self.fresh());
        self.keys.insert(key, class);
        self.find(class)
    }

    fn merge(&mut self, one: usize, other: usize) {
        let mut next = Some((one, other));
        while let Some((one, other)) = next.take() {
            let (one, other) = (self.find(one), self.find(other));
            if one != other {
                self.parents[other] = one;
                let gone = std::mem::take(&mut self.classes[other]);
                gone.constructors.into_iter().for_each(|met| self.add(one, met));
                gone.bases.into_iter().for_each(|base| self.add_base(one, base));
                let kept = &mut self.classes[one];
                next = kept.element.zip(gone.element);
                (kept.zero, kept.element) = (kept.zero || gone.zero, kept.element.or(gone.element));
            }
        }
    }

    fn add(&mut self, class: usize, (order, functor): (usize, Functor)) {
        let known = &mut self.classes[class].constructors;
        if known.len() <= MAX_CONSTRUCTORS && known.iter().all(|met| met.1 != functor) {
            known.push((order, functor));
        }
    }

    fn add_base(&mut self, class: usize, base: &'static str) {
        if !self.classes[class].bases.contains(&base) {
            self.classes[class].bases.push(base);
        }
    }

    fn place(&mut self, term: Written, class: usize) {
        let mut todo = vec![(term, class)];
        while let Some((term, class)) = todo.pop() {
            let class = self.find(class);
            self.origins.insert(term.term.origin(), class);
            match (term.view(), term.functor()) {
                (View::Var(slot), _) => {
                    let var = self.of(Key::Variable(term.clause.map(|id| id.0), slot));
                    self.merge(class, var);
                }
                _ if term.is_list() => {
                    let element = self.classes[class].element.unwrap_or_else(|| self.fresh());
                    self.classes[class].element = Some(element);
                    todo.extend(term.args().into_iter().zip([element, class]).rev());
                }
                (_, Some(functor)) => {
                    self.add(class, (self.origins.len(), functor));
                    for (at, arg) in term.args().into_iter().enumerate() {
                        todo.push((arg, self.of(Key::Field(functor, at))));
                    }
                }
                (View::Int(0), _) => self.classes[class].zero = true,
                (View::Float(_), _) => self.add_base(class, "float"),
                (View::String(_), _) => self.add_base(class, "string"),
                _ => self.add_base(class, "int"),
            }
        }
    }

    fn take_in(&mut self, machine: &Machine, rule: Rule) {
        let program = &machine.program;
        let mut goals: Vec<_> = rule.goals().into_iter().rev().chain(rule.head).collect();
        while let Some(goal) = goals.pop() {
            let Some(functor) = goal.functor() else { continue };
            let pred = program.find(functor).map(|pred| program.predicate(pred));
            let own = pred.is_some_and(|pred| pred.space == Space::User);
            let shared = self.fresh();
            for (at, arg) in goal.args().into_iter().enumerate() {
                let called = arg
                    .functor()
                    .is_some_and(|f| is_control(f) || f.arity > 0 && program.find(f).is_some());
                let class = match functor.name {
                    _ if own => self.of(Key::Argument(functor, at)),
                    atoms::EQUALS => shared,
                    atoms::IS if at == 0 => {
                        self.add_base(shared, "int");
                        shared
                    }
                    _ if called => {
                        goals.push(arg);
                        continue;
                    }
                    _ => self.fresh(),
                };
                self.place(arg, class);
            }
        }
    }

    /// The type of a field of the type `own`. What has no simple name is `any`, which always fits.
    fn name(&mut self, class: usize, own: (usize, &str), lists: usize) -> String {
        let class = self.find(class);
        let Class { constructors, zero, bases, element } = &self.classes[class];
        let only_atoms = constructors.iter().all(|met| met.1.arity == 0);
        match (&constructors[..], *zero, &bases[..], *element) {
            _ if class == own.0 => own.1.into(),
            ([], false, [], Some(element)) if lists > 0 => {
                format!("list({})", self.name(element, own, lists - 1))
            }
            ([], true, [], None) | ([], _, ["int"], None) => "int".into(),
            ([], false, [base], None) => base.to_string(),
            ([_, ..], false, [], None) if only_atoms => "atom".into(),
            _ => "any".into(),
        }
    }
}

/// A declaration that loads beside the program's own, and puts both sides of a clash in one type.
pub fn proposed_type(machine: &Machine, query: &Query, why: &Why) -> Option<String> {
    let program = &machine.program;
    (why.kind == WhyKind::TypesDiffer && !why.right.expected).then_some(())?;
    let mut classes = Classes::default();
    let spots = [&why.left, &why.right].map(|side| Rule::locate(machine, query, side.origin));
    let mut centres: Vec<_> = spots.iter().filter_map(|spot| spot.as_ref()?.term.clause).collect();
    if centres.is_empty() {
        // Both are in the query, which comes after the last clause.
        centres.push(ClauseId(program.clause_count() as u32));
    }
    let rules = clauses_near(program, &centres, REACH).into_iter().map(|id| Rule::of(machine, id));
    rules.chain([Rule::of_query(machine, query)]).for_each(|rule| classes.take_in(machine, rule));
    let [left, right] =
        [&why.left, &why.right].map(|side| classes.origins.get(&side.origin).copied());
    classes.merge(left?, right?);
    let own = classes.find(left?);
    let Class { constructors, zero, bases, element } = &classes.classes[own];
    let (mut constructors, zero) = (constructors.clone(), *zero);
    let free = |&(_, functor): &(usize, Functor)| match functor.arity {
        0 => matches!(program.declarations.atom_shape(functor.name), Shape::Base(_)),
        _ => matches!(program.declarations.compound_shape(functor), Shape::Functor(_)),
    };
    let closed = bases.is_empty() && element.is_none() && constructors.len() <= MAX_CONSTRUCTORS;
    let compound = constructors.iter().any(|met| met.1.arity > 0);
    (closed && compound && constructors.iter().all(free)).then_some(())?;
    constructors.sort_by_key(|&(order, functor)| (functor.arity > 0, order));
    let mut recursive_fields = |functor: Functor| {
        (0..functor.arity as usize).filter(|&at| classes.of(Key::Field(functor, at)) == own).count()
    };
    let branching = constructors.iter().map(|met| recursive_fields(met.1)).max();
    let is_operator =
        |functor: Functor| functor.arity == 2 && program.syntax.ops.infix(functor.name).is_some();
    let stem = match branching {
        Some(1) if zero || constructors.iter().any(|met| met.1.name.name() == "s") => "nat",
        Some(1..) if constructors.iter().any(|met| is_operator(met.1)) => "expr",
        Some(2..) => "tree",
        _ => "item",
    };
    ["", "2", "3", "4"].into_iter().find_map(|suffix| {
        let name = format!("{stem}{suffix}");
        let mut parts: Vec<_> = zero.then(|| "0".to_string()).into_iter().collect();
        for &(_, functor) in &constructors {
            let field = |at| {
                let class = classes.of(Key::Field(functor, at));
                classes.name(class, (own, &name), 3)
            };
            let fields: Vec<_> = (0..functor.arity as usize).map(field).collect();
            let symbol = quote_atom(functor.name);
            parts.push(match &fields[..] {
                [] if program.syntax.ops.is_op(functor.name) => format!("({symbol})"),
                [] => symbol.to_string(),
                [a, b] if is_operator(functor) => format!("({a} {} {b})", functor.name.name()),
                _ => format!("{symbol}({})", fields.join(", ")),
            });
        }
        let body = parts.join(" ; ");
        loads(machine, &name, &body).then(|| format!(":- type {name} ---> {body}."))
    })
}

fn loads(machine: &Machine, name: &str, body: &str) -> bool {
    let (mut heap, mut declarations) = (Heap::default(), machine.program.declarations.clone());
    let read = read_text(&mut heap, &machine.program.syntax, &format!("'--->'({name}, ({body}))"));
    read.is_ok_and(|read| {
        declarations.name_type(&heap, read.term).is_ok()
            && declarations.define_type(&heap, read.term).is_ok()
    })
}
