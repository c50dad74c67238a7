//! Builds classes from the terms of a clause and from the types of a signature.

use smallvec::SmallVec;

use super::clause::ClauseReader;
use super::merge::Merge;
use crate::program::Style;
use crate::program::inferred::{ClassId, Marks, Name, Symbol, Variable};
use crate::term::{Origin, Term, View, atoms};
use crate::types::{Class, Shape, Signature, Type, TypeName};

/// A term that is yet to be put in a class, with the marks that this class gets.
type Todo = SmallVec<[(Term, ClassId, Marks); 8]>;

impl ClauseReader<'_, '_> {
    pub fn class_of(&mut self, term: Term) -> ClassId {
        if !Self::is_variable(term) {
            let class = self.classes().fresh(Marks::empty());
            self.put(term, class);
            return class;
        }
        let (origin, class) = (term.origin(), self.variables[term.addr() as usize]);
        if origin != Origin::NONE {
            self.solver.found.variables.push(Variable { origin, class, sort: None });
        }
        class
    }

    /// Adds a term to a class.
    pub fn put(&mut self, term: Term, class: ClassId) {
        let (program, templates) = (self.solver.program, self.templates);
        let mut todo: Todo = smallvec::smallvec![(term, class, Marks::empty())];
        // Tails are merged last, after the elements before them have been added.
        let mut tails = Vec::new();
        while let Some((term, class, marks)) = todo.pop() {
            if Self::is_variable(term) {
                let variable = self.class_of(term);
                match marks.is_empty() {
                    true => self.join(variable, class),
                    false => self.solver.group.elements.push((variable, class)),
                }
                continue;
            }
            let view = templates.view(term);
            let name = match (view, program.declarations.shape(view)) {
                (_, Shape::List) => {
                    tails
                        .extend(self.put_list(term, class, marks, &mut todo).map(|it| (it, class)));
                    continue;
                }
                (_, Shape::Declared(constructor)) => {
                    let symbol = self.add(term, Name::Declared(constructor.owner), class, marks);
                    self.nested(|it| it.put_fields(term, symbol, &constructor.fields));
                    continue;
                }
                (_, Shape::IntOr(_) | Shape::Base(TypeName::LAMBDA)) => continue,
                (_, Shape::Base(TypeName::DICT)) => {
                    self.add(term, Name::DICT, class, marks);
                    for &[value, _] in view.dict_parts().map_or(&[][..], |(_, fields)| fields) {
                        todo.push((value, self.classes().fresh(Marks::empty()), Marks::empty()));
                    }
                    continue;
                }
                (View::Int(0), _) => Name::Zero,
                (View::Float(_) | View::Rational, _) => Name::Float,
                (View::String(_), _) => Name::String,
                _ => view.functor().map_or(Name::Int, Name::Constructor),
            };
            let symbol = self.add(term, name, class, marks);
            let fields = templates.args(term).iter().zip(symbol.fields()).rev();
            todo.extend(fields.map(|(&arg, field)| (arg, field, marks)));
        }
        for (tail, list) in tails {
            let tail = self.class_of(tail);
            let is_list = self.classes().elements(tail).is_some();
            self.solver.found.merge(
                tail,
                list,
                if is_list { Merge::Tail } else { Merge::Meet },
                None,
            );
        }
    }

    /// Adds a list to a class, and returns its tail if that is a variable.
    fn put_list(
        &mut self,
        list: Term,
        class: ClassId,
        marks: Marks,
        todo: &mut Todo,
    ) -> Option<Term> {
        let elements = self.add(list, Name::List, class, marks).fields().start;
        let (mut items, mut rest) = (Vec::new(), list);
        while let View::Compound(atoms::CONS, &[item, tail]) = self.templates.view(rest) {
            if let View::Int(value) = self.templates.view(item)
                && item.origin() != list.origin()
            {
                self.solver.found.list_integers([value]);
            }
            items.push(item);
            self.note_term(tail, class);
            rest = tail;
        }
        let side_by_side = match self.clause {
            _ if items.len() < 2 => marks,
            _ if items.iter().any(|&item| Self::is_variable(item)) => marks | Marks::CONTAINER,
            Some(_) => marks | Marks::MIXED,
            None => marks | Marks::LISTED_IN_QUERY,
        };
        let is_grammar = self.clause.is_some_and(|(_, clause)| clause.style == Style::Grammar);
        let of_text = |item: &Term| item.origin() == list.origin() && item.as_atom().is_none();
        let own = &mut self.classes()[elements].marks;
        if items.first().is_some_and(of_text) {
            *own |= Marks::CODES;
        } else if is_grammar && Self::is_variable(rest) {
            *own |= Marks::CONTAINER;
        }
        *own |= side_by_side;
        todo.extend(items.into_iter().rev().map(|item| (item, elements, side_by_side)));
        if list.same(Term::NIL) {
            self.classes()[class].marks |= Marks::NIL;
        } else if !rest.same(Term::NIL) && !Self::is_variable(rest) {
            todo.push((rest, class, marks | Marks::NO_WARNING));
        }
        Some(rest).filter(|&rest| Self::is_variable(rest))
    }

    fn put_fields(&mut self, term: Term, symbol: Symbol, fields: &Signature) {
        let mut parameters: Vec<_> = symbol.fields().map(Some).collect();
        for (&arg, field) in self.templates.args(term).iter().zip(&fields.params) {
            let (given, expected) =
                (self.class_of(arg), self.class_of_type(&field.ty, &mut parameters, arg.origin()));
            self.meet(given, expected);
        }
    }

    /// Records the class of a term under the term's origin.
    pub fn note_term(&mut self, term: Term, class: ClassId) {
        let is_asserted = self.clause.is_some_and(|(_, clause)| clause.number.is_none());
        if term.origin() != Origin::NONE && !Self::is_variable(term) && !is_asserted {
            self.solver.found.terms.push((term.origin(), class));
        }
    }

    fn add(&mut self, term: Term, name: Name, class: ClassId, marks: Marks) -> Symbol {
        self.note_term(term, class);
        let likely_typo = match name {
            Name::Constructor(functor) if functor.arity == 0 => {
                self.names.iter().any(|name| name.eq_ignore_ascii_case(functor.name.name()))
            }
            Name::Constructor(functor) => {
                *self.solver.found.uses.entry(functor).or_default() += 1;
                functor.name == atoms::BAR
            }
            _ => false,
        };
        let own = &mut self.classes()[class];
        own.marks |= marks;
        if let Some(known) = own.symbols.iter_mut().find(|symbol| symbol.name == name) {
            known.written = known.written.saturating_add(1);
            known.likely_typo &= likely_typo;
            return *known;
        }
        let symbol = Symbol { likely_typo, ..self.classes().new_symbol(name, term.origin(), 1) };
        self.classes().push(class, symbol);
        let own = &mut self.classes()[class];
        let has = |name| own.symbol(name).is_some();
        if matches!(name, Name::Zero | Name::Int | Name::Float)
            && has(Name::Float)
            && (has(Name::Int) || has(Name::Zero))
        {
            own.marks |= Marks::INT_AND_FLOAT;
        }
        symbol
    }

    /// Instantiates a declared signature. Each parameter's symbols get the origin of the matching
    /// argument.
    pub fn instance(&mut self, signature: &Signature, args: &[Term]) -> Vec<ClassId> {
        let mut variables = vec![None; signature.vars as usize];
        let origin = |at| args.get(at).map_or(Origin::NONE, |arg: &Term| arg.origin());
        let params = signature.params.iter().enumerate();
        params.map(|(at, it)| self.class_of_type(&it.ty, &mut variables, origin(at))).collect()
    }

    fn class_of_type(
        &mut self,
        ty: &Type,
        variables: &mut [Option<ClassId>],
        at: Origin,
    ) -> ClassId {
        let (name, args) = match ty {
            Type::Var(number) => {
                let fresh = || self.classes().fresh(Marks::FREE);
                return *variables[*number as usize].get_or_insert_with(fresh);
            }
            Type::Class(Class::Number | Class::Evaluable | Class::Integral) => {
                (Name::Number, &[][..])
            }
            Type::Class(_) => return self.classes().fresh(Marks::FREE),
            Type::Named(name, args) => match *name {
                TypeName::INT => (Name::Int, &args[..]),
                TypeName::FLOAT | TypeName::RATIONAL => (Name::Float, &args[..]),
                TypeName::ATOM => (Name::AnyAtom, &args[..]),
                TypeName::STRING => (Name::String, &args[..]),
                TypeName::LIST => (Name::List, &args[..]),
                TypeName::DICT => (Name::DICT, &args[..]),
                name if Name::Constructor(name.functor()) == Name::PAIR => (Name::PAIR, &args[..]),
                name => (Name::Declared(name), &args[..]),
            },
        };
        self.solver.found.uses_pairs |= name == Name::PAIR;
        // Most built-ins take a list of entries for a dict, so a position may well hold both.
        let tolerance = if name == Name::DICT { Marks::NO_WARNING } else { Marks::empty() };
        let (class, symbol) = self.classes().holding(name, at, Marks::DEMANDED | tolerance);
        for (arg, field) in args.iter().zip(symbol.fields()) {
            let arg = self.class_of_type(arg, variables, at);
            self.join(arg, field);
        }
        class
    }

    /// A class of lists with these elements.
    pub fn list_of(&mut self, elements: ClassId, at: Origin) -> ClassId {
        let (class, symbol) = self.classes().holding(Name::List, at, Marks::DEMANDED);
        self.join(elements, symbol.fields().start);
        class
    }
}
