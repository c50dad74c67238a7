//! What a clause puts in each argument of its head and of its calls, and what sort of term that is.

use super::calls::Call;
use crate::engine::signature_of;
use crate::program::{Clause, PredId, Program, Style};
use crate::term::{Functor, Origin, Tag, Term, View, atoms};
use crate::types::{Class, Shape, Type, TypeName};

/// An argument, and its elements if it is a list.
pub const DEPTHS: u8 = 2;

/// The outermost symbol of a type, without the differences that working programs pass over.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Sort {
    Number,
    Atom,
    String,
    List,
    Compound,
    Declared(TypeName),
}

impl Sort {
    pub fn named(name: TypeName) -> Sort {
        match name {
            TypeName::INT | TypeName::FLOAT | TypeName::RATIONAL => Sort::Number,
            TypeName::ATOM => Sort::Atom,
            TypeName::STRING => Sort::String,
            TypeName::LIST => Sort::List,
            _ if name == TypeName::of_functor(name.functor()) => Sort::Compound,
            _ => Sort::Declared(name),
        }
    }

    /// `None` for a variable, and for an integer that is a constructor too.
    pub fn of(program: &Program, template: Term) -> Option<Sort> {
        let view = (template.tag() != Tag::Ref).then(|| program.templates.view(template))?;
        match program.declarations.shape(view) {
            Shape::IntOr(_) => None,
            shape => Some(Sort::named(shape.name())),
        }
    }

    /// Such as "a list".
    pub fn one(self) -> String {
        match self {
            Sort::Number => "a number".into(),
            Sort::Atom => "an atom".into(),
            Sort::String => "a string".into(),
            Sort::List => "a list".into(),
            Sort::Compound => "a compound term".into(),
            Sort::Declared(name) => format!("a value of type {}", name.functor().name.name()),
        }
    }
}

/// An argument of a predicate, or at depth 1 the elements of that argument.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub struct Slot {
    pub pred: PredId,
    pub at: usize,
    pub depth: u8,
}

impl Slot {
    pub fn deeper(self, by: u8) -> Slot {
        Slot { depth: self.depth + by, ..self }
    }

    /// The type that a signature gives it. The outer `None` means that there is no signature.
    pub fn declared(self, program: &Program) -> Option<Option<&Type>> {
        let whole = &signature_of(program, self.pred)?.params[self.at].ty;
        Some((0..self.depth).try_fold(whole, |ty, _| match ty {
            Type::Named(TypeName::LIST, elements) => elements.first(),
            _ => None,
        }))
    }
}

/// A template in a slot. The tail of a list is in the slot of the whole.
#[derive(Copy, Clone)]
pub struct Mention {
    pub term: Term,
    pub slot: Slot,
    /// `None` in the head.
    pub call: Option<Call>,
}

impl Mention {
    pub fn is_var(&self) -> bool {
        self.term.tag() == Tag::Ref
    }

    /// Whether every success of the clause goes through it.
    pub fn is_certain(&self) -> bool {
        self.call.is_none_or(|call| call.certain)
    }
}

#[derive(Default)]
pub struct Mentions {
    /// Those under a signature, then the head's, then the rest: the more telling come first.
    pub all: Vec<Mention>,
    /// The variables that are the tail of a list, or one side of `=`, with the sort this gives them.
    pub evident: Vec<(Term, Sort)>,
    /// A list in the head ends in something that is no list, as `[X|plus]` does.
    pub has_improper_list: bool,
    /// The terminals of a grammar rule.
    pub terminals: Vec<Term>,
}

impl Mentions {
    pub fn of(program: &Program, clause: &Clause, calls: &[Call]) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.add_goal(program, clause.pred, clause.head, None);
        for &call in calls.iter().filter(|call| call.added == 0 && !call.guarded) {
            let Some(functor) = call.functor(program) else { continue };
            let (is_equation, sides) =
                (functor == Functor::new(atoms::EQUALS, 2), program.templates.args(call.term));
            if is_equation && clause.style == Style::Grammar && sides[0].origin() == Origin::NONE {
                let mut rest = sides[1];
                while let View::Compound(atoms::CONS, &[item, tail]) = program.templates.view(rest)
                {
                    mentions.terminals.push(item);
                    rest = tail;
                }
            }
            if is_equation && call.certain {
                for (var, value) in [(sides[0], sides[1]), (sides[1], sides[0])] {
                    let sort = Sort::of(program, value).filter(|_| var.tag() == Tag::Ref);
                    mentions.evident.extend(sort.map(|sort| (var, sort)));
                }
            }
            if let Some(pred) = program.find(functor) {
                mentions.add_goal(program, pred, call.term, Some(call));
            }
        }
        if !calls.is_empty() {
            let inferred = |it: &Mention| signature_of(program, it.slot.pred).is_none();
            mentions.all.sort_by_key(|it| (inferred(it), it.call.is_some()));
        }
        mentions
    }

    fn add_goal(&mut self, program: &Program, pred: PredId, goal: Term, call: Option<Call>) {
        for (at, &term) in program.templates.args(goal).iter().enumerate() {
            let mention = Mention { term, slot: Slot { pred, at, depth: 0 }, call };
            match mention.slot.declared(program) {
                Some(Some(Type::Class(Class::Evaluable))) => self.add_operands(program, mention),
                Some(Some(Type::Class(Class::Goal))) => {}
                _ => self.add(program, mention),
            }
        }
    }

    fn add(&mut self, program: &Program, whole: Mention) {
        self.all.push(whole);
        let mut rest = whole.term;
        while let View::Compound(atoms::CONS, &[term, tail]) = program.templates.view(rest) {
            if whole.slot.depth + 1 < DEPTHS {
                self.add(program, Mention { term, slot: whole.slot.deeper(1), ..whole });
            }
            rest = tail;
        }
        let is_improper = rest != whole.term && rest.tag() != Tag::Ref && !rest.same(Term::NIL);
        self.has_improper_list |= is_improper && whole.call.is_none();
        if rest.tag() == Tag::Ref && !whole.is_var() {
            self.all.push(Mention { term: rest, ..whole });
            self.evident.extend(whole.is_certain().then_some((rest, Sort::List)));
        }
    }

    fn add_operands(&mut self, program: &Program, expression: Mention) {
        let mut todo = vec![expression.term];
        while let Some(term) = todo.pop() {
            match program.templates.view(term) {
                // `[X]` and `"a"` stand for a character's code.
                View::Compound(atoms::CONS, _) | View::String(_) => {}
                View::Compound(name, _) if name.name() == "roundtoward" => {}
                View::Compound(_, operands) => todo.extend(operands),
                _ => self.all.push(Mention { term, ..expression }),
            }
        }
    }
}
