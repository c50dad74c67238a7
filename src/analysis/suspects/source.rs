//! A clause's text with its structure, which is what the repair search edits.

use std::ops::Range;

use crate::syntax::{Reader, Syntax};
use crate::term::{Atom, Functor, Heap, Place, Sources, Term, View};

/// A longer clause is not edited: there would be too many ways to.
const MAX_BYTES: usize = 2000;
const ARITHMETIC: [&str; 13] =
    ["is", "<", ">", "=<", ">=", "=:=", "=\\=", "#=", "#\\=", "#<", "#>", "#=<", "#>="];
/// The arguments that are goals, by their positions.
const META: [(&str, usize, &[usize]); 13] = [
    ("\\+", 1, &[0]),
    ("not", 1, &[0]),
    ("once", 1, &[0]),
    ("ignore", 1, &[0]),
    ("forall", 2, &[0, 1]),
    ("^", 2, &[1]),
    ("findall", 3, &[1]),
    ("findall", 4, &[1]),
    ("bagof", 3, &[1]),
    ("setof", 3, &[1]),
    ("aggregate_all", 3, &[1]),
    ("aggregate", 3, &[1]),
    ("catch", 3, &[0, 2]),
];

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Shape {
    Variable,
    Atom(Atom),
    Integer(i64),
    /// A string or any other number.
    Literal,
    /// Its arguments are the elements, and then the tail if one is written.
    List {
        has_tail: bool,
    },
    Compound(Atom),
}

#[derive(Clone, Debug)]
pub struct Part {
    pub range: Range<usize>,
    /// With the brackets around it.
    pub outer: Range<usize>,
    pub shape: Shape,
    pub args: Vec<Part>,
}

/// A term that is data, and where it stands.
#[derive(Clone)]
pub struct Argument {
    pub part: Part,
    /// The goal or the term that it is an argument of, and which.
    pub slot: (Functor, usize),
    pub is_evaluated: bool,
    /// It is an argument of an operator, so a replacement may need brackets.
    pub is_operand: bool,
}

/// Goals that are joined by commas.
#[derive(Clone)]
pub struct Sequence {
    pub goals: Vec<Part>,
    /// It is one goal, in a place where a comma would mean something else.
    pub needs_brackets: bool,
    /// Its goals are grammar symbols.
    pub in_grammar: bool,
}

#[derive(Clone)]
pub struct Source {
    pub text: String,
    pub head: Part,
    pub is_grammar_rule: bool,
    /// The body first, if there is one.
    pub sequences: Vec<Sequence>,
    pub arguments: Vec<Argument>,
    /// Each named variable, with where it occurs.
    pub variables: Vec<(String, Vec<usize>)>,
}

impl Part {
    pub fn functor(&self) -> Option<Functor> {
        match self.shape {
            Shape::Atom(name) | Shape::Compound(name) => Some(Functor::new(name, self.args.len())),
            _ => None,
        }
    }

    pub fn name(&self) -> &'static str {
        self.functor().map_or("", |functor| functor.name.name())
    }

    pub fn is(&self, name: &str, arity: usize) -> bool {
        self.args.len() == arity && self.name() == name
    }

    pub fn is_control(&self) -> bool {
        self.args.len() == 2 && [",", ";", "|", "->", "*->"].contains(&self.name())
    }

    pub fn is_constant(&self) -> bool {
        self.args.is_empty() && self.shape != Shape::Variable
    }

    /// Whether it is written with its name between two arguments.
    pub fn is_infix(&self) -> bool {
        matches!((self.shape, &self.args[..]), (Shape::Compound(_), [left, _]) if left.outer.start == self.range.start)
    }

    /// Itself and all that is in it.
    pub fn walk(&self) -> Vec<&Part> {
        std::iter::once(self).chain(self.args.iter().flat_map(Part::walk)).collect()
    }

    fn new(heap: &Heap, sources: &Sources, term: Term) -> Option<Part> {
        let span = sources.span(term.origin())?;
        let (range, text) = (span.range(), sources.text(span));
        let mut args = Vec::new();
        let shape = match heap.view(term) {
            View::Var(_) => Shape::Variable,
            _ if text.starts_with(['"', '`'])
                && heap.functor(term).is_none_or(|it| it.arity == 0 || it == Functor::CONS) =>
            {
                Shape::Literal
            }
            View::Atom(name) => Shape::Atom(name),
            View::Int(value) if !text.contains('\'') => Shape::Integer(value),
            View::Compound(..) if heap.functor(term) == Some(Functor::CONS) => {
                let mut cell = term;
                // The cells of one list all end at its bracket.
                let is_own =
                    |cell: Term| sources.span(cell.origin()).is_some_and(|it| it.end == span.end);
                while let (true, &[first, rest]) = (is_own(cell), heap.args(cell)) {
                    args.push(first);
                    cell = rest;
                }
                args.extend((!is_own(cell)).then_some(cell));
                Shape::List { has_tail: !is_own(cell) }
            }
            View::Compound(name, inner) => {
                args = inner.to_vec();
                Shape::Compound(name)
            }
            _ => Shape::Literal,
        };
        let mut args: Vec<_> =
            args.into_iter().map(|arg| Part::new(heap, sources, arg)).collect::<Option<_>>()?;
        let whole = &sources.file(span.file).text;
        let lead = args.first().map_or("", |first| &whole[range.start..first.range.start]);
        let own_bracket =
            lead.find('(').filter(|&at| at > 0 && !lead[..at].ends_with(char::is_whitespace));
        let within = own_bracket.map_or(range.clone(), |at| range.start + at + 1..range.end - 1);
        args.iter_mut().for_each(|arg| arg.take_brackets(whole, &within));
        Some(Part { outer: range.clone(), range, shape, args })
    }

    fn take_brackets(&mut self, text: &str, within: &Range<usize>) {
        while let Some(before) = text.get(within.start..self.outer.start).map(str::trim_end)
            && let Some(after) = text.get(self.outer.end..within.end).map(str::trim_start)
            && before.ends_with('(')
            && after.starts_with(')')
        {
            self.outer = within.start + before.len() - 1..within.end - after.len() + 1;
        }
    }
}

impl Source {
    pub fn read(text: &str, syntax: &Syntax) -> Option<Source> {
        if text.len() > MAX_BYTES {
            return None;
        }
        let (mut heap, mut sources) = (Heap::default(), Sources::default());
        let file = sources.add("", text.into(), Place::Program);
        let read = Reader::new(&sources, file).next(&mut heap, &mut sources, syntax)?.ok()?;
        let whole = Part::new(&heap, &sources, read.term)?;
        let mut whole = &whole;
        while whole.is(":", 2) {
            whole = &whole.args[1];
        }
        let is_rule = whole.args.len() == 2 && [":-", "-->", "=>"].contains(&whole.name());
        let mut head = if is_rule { &whole.args[0] } else { whole };
        while head.is(",", 2) || head.is(":", 2) {
            head = &head.args[usize::from(head.is(":", 2))];
        }
        let mut source = Source {
            text: text.into(),
            head: head.clone(),
            is_grammar_rule: whole.is("-->", 2),
            sequences: Vec::new(),
            arguments: Vec::new(),
            variables: Vec::new(),
        };
        source.add_arguments(head, false, &[]);
        if is_rule {
            source.add_sequence(&whole.args[1], false, source.is_grammar_rule);
        }
        for part in whole.walk().into_iter().filter(|part| part.shape == Shape::Variable) {
            let name = &text[part.range.clone()];
            match source.variables.iter_mut().find(|(known, _)| known == name) {
                _ if name == "_" => {}
                Some((_, places)) => places.push(part.range.start),
                None => source.variables.push((name.into(), vec![part.range.start])),
            }
        }
        Some(source)
    }

    fn add_sequence(&mut self, whole: &Part, is_argument: bool, in_grammar: bool) {
        let (mut goals, mut rest) = (Vec::new(), whole);
        while rest.is(",", 2) && (goals.is_empty() || rest.outer == rest.range) {
            goals.push(rest.args[0].clone());
            rest = &rest.args[1];
        }
        // The brackets around a sequence are no part of its only goal, unless that needs them.
        let outer = if goals.is_empty() && !rest.is_control() { &rest.range } else { &rest.outer };
        goals.push(Part { outer: outer.clone(), ..rest.clone() });
        let needs_brackets = is_argument && whole.outer == whole.range;
        self.sequences.push(Sequence { goals: goals.clone(), needs_brackets, in_grammar });
        goals.iter().for_each(|goal| self.add_goal(goal, in_grammar));
    }

    fn add_goal(&mut self, goal: &Part, in_grammar: bool) {
        if goal.is_control() {
            for arm in &goal.args {
                match arm.is_control() && !arm.is(",", 2) && arm.outer == arm.range {
                    true => self.add_goal(arm, in_grammar),
                    false => self.add_sequence(arm, false, in_grammar),
                }
            }
        } else if in_grammar && goal.is("{}", 1) {
            self.add_sequence(&goal.args[0], false, false);
        } else {
            let meta = META.iter().find(|(name, arity, _)| goal.is(name, *arity));
            let inner = meta.map_or(&[][..], |meta| meta.2);
            inner.iter().for_each(|&at| self.add_sequence(&goal.args[at], true, in_grammar));
            self.add_arguments(
                goal,
                goal.args.len() == 2 && ARITHMETIC.contains(&goal.name()),
                inner,
            );
        }
    }

    fn add_arguments(&mut self, of: &Part, evaluates: bool, except: &[usize]) {
        for (at, part) in of.args.iter().enumerate().filter(|(at, _)| !except.contains(at)) {
            let is_tail = of.shape == Shape::List { has_tail: true } && at + 1 == of.args.len();
            let slot = of.functor().map_or((Functor::CONS, usize::from(is_tail)), |it| (it, at));
            let is_evaluated = evaluates && !(of.is("is", 2) && at == 0);
            let is_operand = of.is_infix();
            self.arguments.push(Argument { part: part.clone(), slot, is_evaluated, is_operand });
            self.add_arguments(part, is_evaluated, &[]);
        }
    }

    pub fn of(&self, part: &Part) -> &str {
        &self.text[part.range.clone()]
    }

    /// The text of a part, with its brackets.
    pub fn around(&self, part: &Part) -> &str {
        &self.text[part.outer.clone()]
    }

    /// Where a part's name is written.
    pub fn name_range(&self, part: &Part) -> Range<usize> {
        let range = match &part.args[..] {
            [] => part.range.clone(),
            [left, right] if part.is_infix() => left.outer.end..right.outer.start,
            [first, ..] => part.range.start..first.outer.start,
        };
        let text = &self.text[range.clone()];
        let start = range.start + text.len() - text.trim_start().len();
        start..start + text.trim().trim_end_matches('(').len()
    }

    /// Every goal, each with whether it is a grammar symbol.
    pub fn goals(&self) -> impl Iterator<Item = (&Part, bool)> {
        self.sequences.iter().flat_map(|it| it.goals.iter().map(|goal| (goal, it.in_grammar)))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.variables.iter().map(|(name, _)| name.as_str())
    }

    /// The variables that occur once, and are not marked so.
    pub fn singletons(&self) -> Vec<&str> {
        let once =
            self.variables.iter().filter(|(name, at)| at.len() == 1 && !name.starts_with('_'));
        once.map(|(name, _)| name.as_str()).collect()
    }

    /// What parts one goal from the next: a space, or a new line and its indentation.
    pub fn spacing_before(&self, goal: &Part) -> String {
        let before = &self.text[..goal.outer.start];
        let Some((_, line)) = before.rsplit_once('\n') else { return " ".into() };
        match line.trim() {
            "" => format!("\n{line}"),
            "(" | ";" | "->" if line.ends_with("  ") => format!("\n{}", " ".repeat(line.len())),
            _ => " ".into(),
        }
    }
}
