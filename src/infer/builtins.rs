//! Inference rules for the built-ins that reveal more about their arguments than their signatures
//! do.

use super::clause::ClauseReader;
use super::merge::Merge;
use crate::program::inferred::{ClassId, Marks, Name};
use crate::program::is_control;
use crate::term::{Term, View, atoms};

/// The sorts that a type test accepts: empty if it accepts terms of any functor, and `None` if
/// `test` is not a type test.
fn passed_by(test: &str) -> Option<&'static [Name]> {
    Some(match test {
        "number" | "integer" | "float" | "rational" => &[Name::Number],
        "atom" => &[Name::AnyAtom],
        "string" => &[Name::String],
        "is_list" => &[Name::List],
        "atomic" => &[Name::Number, Name::AnyAtom, Name::String],
        "is_dict" => &[Name::DICT],
        "compound" | "callable" => &[],
        _ => return None,
    })
}

impl ClauseReader<'_, '_> {
    /// Reads a type test or a comparison with a non-variable term. Returns false if the goal is
    /// neither.
    pub fn test(&mut self, name: &str, goal: Term) -> bool {
        let tested = Marks::TESTED | Marks::NO_WARNING;
        let (subject, asked) = match (name, self.templates.args(goal)) {
            ("var", &[subject]) => (subject, self.classes().fresh(Marks::empty())),
            (_, &[subject]) => {
                let Some(names) = passed_by(name) else { return false };
                let class = self.classes().fresh(if names.is_empty() {
                    tested | Marks::OPEN
                } else {
                    tested
                });
                for &name in names {
                    let symbol = self.classes().new_symbol(name, goal.origin(), 0);
                    self.classes().push(class, symbol);
                }
                (subject, class)
            }
            ("==" | "\\==" | "\\=" | "dif", &[left, right]) => {
                let (subject, value) =
                    if Self::is_variable(left) { (left, right) } else { (right, left) };
                if Self::is_variable(value) {
                    return false;
                }
                let class = self.class_of(value);
                let marks = if name == "==" { tested } else { tested | Marks::FREE };
                self.classes()[class].marks |= marks;
                (subject, class)
            }
            _ => return false,
        };
        let subject = self.class_of(subject);
        // A test shows which sorts may occur, but adds none to a class whose sorts are known.
        let known = &self.classes()[subject];
        if known.symbols.is_empty() || known.has_any(Marks::FREE | Marks::OPEN) {
            self.meet(subject, asked);
        } else {
            self.classes()[subject].marks |= Marks::NO_WARNING;
        }
        true
    }

    /// Reads a higher-order call, such as `maplist/3`. Returns false if the goal is not one.
    pub fn higher_order(&mut self, name: &str, goal: Term) -> bool {
        let Some((&closure, terms)) = self.templates.args(goal).split_first() else { return false };
        let lists = match (name, terms.len()) {
            ("call", _) | ("phrase", 1 | 2) => 0,
            ("maplist" | "convlist", count) => count,
            ("foldl", count @ 3..) => count - 2,
            ("include" | "exclude", 2) | ("partition", 3) => 1,
            _ => return false,
        };
        let args: Vec<_> = terms.iter().map(|&term| self.class_of(term)).collect();
        let mut given = args.clone();
        let pred = self.predicate(goal, 0);
        for at in 0..lists {
            given[at] = self.classes().fresh(Marks::FREE);
            let list = self.list_of(given[at], terms[at].origin());
            let site = pred.and_then(|pred| self.site(goal, pred, at + 1));
            self.solver.found.merge(args[at], list, Merge::Meet, site);
        }
        match name {
            "phrase" => {
                let elements = self.classes().fresh(Marks::FREE);
                let list = self.list_of(elements, terms[0].origin());
                for (at, &arg) in args.iter().enumerate() {
                    let site = pred.and_then(|pred| self.site(goal, pred, at + 1));
                    self.solver.found.merge(arg, list, Merge::Meet, site);
                }
                self.grammar_body(closure, list);
                return true;
            }
            "include" | "exclude" | "partition" => {
                args[1..].iter().for_each(|&part| self.meet(part, args[0]));
                given.truncate(1);
            }
            _ => {}
        }
        if Self::is_variable(closure) {
            // An unknown closure may put anything there.
            for &class in &given {
                if self.classes()[class].symbols.is_empty() {
                    self.classes()[class].marks |= Marks::OPEN;
                }
            }
        }
        self.nested(|it| it.goal(closure, &given));
        if name == "foldl" {
            self.solver.group.elements.push((args[lists], args[lists + 1]));
        }
        true
    }

    fn grammar_body(&mut self, body: Term, list: ClassId) {
        let mut todo = vec![body];
        while let Some(part) = todo.pop() {
            match self.templates.view(part) {
                View::Compound(atoms::CURLY, &[goal]) => self.nested(|it| it.goal(goal, &[])),
                View::Compound(atoms::CONS, _) | View::String(_) => {}
                view if view.functor().is_some_and(is_control) => {
                    todo.extend(self.templates.args(part));
                }
                _ => self.nested(|it| it.goal(part, &[list, list])),
            }
        }
    }

    /// Reads a built-in that works on terms of any type, such as `=/2`, `sort/2` or `arg/3`.
    /// Returns false if the goal is not one.
    pub fn term_builtin(&mut self, name: &str, goal: Term) -> bool {
        let arity = self.templates.args(goal).len();
        match (name, arity) {
            ("=", 2) => {
                let [left, right] = [0, 1].map(|at| self.class_of(self.templates.args(goal)[at]));
                self.meet(left, right);
            }
            ("sort" | "msort" | "keysort" | "copy_term", 2) | ("predsort", 3) | ("sort", 4) => {
                let args = self.call(goal, &[]);
                self.meet(args[arity - 2], args[arity - 1]);
            }
            ("numlist", 3) => {
                let bounds = [0, 1].map(|at| self.templates.view(self.templates.args(goal)[at]));
                if let [View::Int(low), View::Int(high)] = bounds {
                    self.solver.found.list_integers(low..=high);
                }
                self.call(goal, &[]);
            }
            ("arg" | "setarg" | "nb_setarg", 3) => {
                let args = self.call(goal, &[]);
                self.link_all_fields(args[1], args[2]);
            }
            ("=..", 2) | ("compound_name_arguments", 3) => {
                let args = self.call(goal, &[]);
                let any = self.classes().fresh(Marks::empty());
                let elements = self.classes().elements(args[arity - 1]).unwrap_or(any);
                self.link_all_fields(args[0], elements);
            }
            (".", 3) => {
                let args = self.call(goal, &[]);
                // A list of entries has keys too, so another sort here is no certain mistake.
                let marks = Marks::DEMANDED | Marks::NO_WARNING;
                let function = self.templates.view(self.templates.args(goal)[1]);
                let puts = matches!(function, View::Compound(name, _) if name.name() == "put");
                for arg in [args[0]].into_iter().chain(puts.then_some(args[2])) {
                    let (dict, _) = self.classes().holding(Name::DICT, goal.origin(), marks);
                    self.meet(arg, dict);
                }
            }
            ("functor", 3) | ("clause", 2) => {
                let args = self.call(goal, &[]);
                let terms = if name == "clause" { &args[..] } else { &args[..1] };
                terms.iter().for_each(|&term| self.classes()[term].marks |= Marks::OPEN);
            }
            (
                "read" | "read_term" | "term_to_atom" | "term_string" | "nb_getval" | "b_getval",
                _,
            ) => {
                let args = self.call(goal, &[]);
                let at = match name {
                    "read_term" => arity.saturating_sub(2),
                    _ if name.starts_with("term") => 0,
                    _ => arity - 1,
                };
                self.classes()[args[at]].marks |= Marks::OPEN;
                let anything = self.classes().fresh(Marks::OPEN);
                self.note_term(goal, anything);
            }
            _ => return false,
        }
        true
    }

    /// For `arg/3` and the like: `whole` may be any term, and all its fields share the class
    /// `field`, which may mix sorts.
    fn link_all_fields(&mut self, whole: ClassId, field: ClassId) {
        self.classes()[field].marks |= Marks::OPEN | Marks::MIXED;
        let any = self.classes().fresh(Marks::OPEN);
        self.classes()[any].any_field = Some(field);
        self.join(whole, any);
    }
}
