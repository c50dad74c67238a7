//! An index of the places in a clause's tree that mutations change.

use crate::analysis::source::{Rule, Sequence, Site, Written};
use crate::program::{Program, is_arithmetic};
use crate::report::Edit;
use crate::term::Functor;

/// What a variable that occurs once costs an edit that leaves it so, and earns one that uses it.
const SINGLETON: f32 = 1.6;

/// A term that is data, and where it stands.
#[derive(Copy, Clone)]
pub struct Argument<'a> {
    pub term: Written<'a>,
    /// The goal or the term that it is an argument of, and which.
    pub slot: (Functor, usize),
    pub is_evaluated: bool,
    /// It is an argument of an operator, so a replacement may need brackets.
    pub is_operand: bool,
}

pub struct Outline<'a> {
    pub site: &'a Site,
    pub rule: Rule<'a>,
    pub head: Written<'a>,
    /// The body first, which for a fact has no goals.
    pub sequences: Vec<Sequence<'a>>,
    pub arguments: Vec<Argument<'a>>,
    /// Each named variable, with the offsets at which it occurs.
    pub variables: Vec<(&'a str, Vec<u32>)>,
}

impl<'a> Outline<'a> {
    pub fn new(program: &'a Program, site: &'a Site) -> Outline<'a> {
        let (rule, head) = (site.rule(program), site.head(program));
        let mut sequences = rule.sequences();
        // `C -> A` in `( C -> A ; B )` is no goal of its own.
        sequences.retain(|it| !matches!(it.goals[..], [arm] if arm.is_choice() && !arm.is_bracketed() && !arm.is(rule.body)));
        let mut outline =
            Outline { site, rule, head, sequences, arguments: Vec::new(), variables: Vec::new() };
        outline.add_arguments(head, false, &[]);
        for (goal, in_grammar) in outline.goals().collect::<Vec<_>>() {
            if !(goal.is_control() || in_grammar && goal.is_named("{}", 1)) {
                let evaluates =
                    goal.functor().is_some_and(is_arithmetic) || goal.name().starts_with('#');
                outline.add_arguments(goal, evaluates, goal.goal_positions());
            }
        }
        for (name, span) in rule.variables().filter_map(|var| Some((var.text(), var.span()?))) {
            match outline.variables.iter_mut().find(|(known, _)| *known == name) {
                _ if name == "_" => {}
                Some((_, places)) => places.push(span.start),
                None => outline.variables.push((name, vec![span.start])),
            }
        }
        outline
    }

    fn add_arguments(&mut self, of: Written<'a>, evaluates: bool, except: &[usize]) {
        let tail = of.list_parts().map(|(_, tail)| tail);
        for (at, term) in of.parts().into_iter().enumerate().filter(|(at, _)| !except.contains(at))
        {
            let at = tail.map_or(at, |tail| usize::from(tail.is_some_and(|tail| tail.is(term))));
            let slot = (of.functor().unwrap_or(Functor::CONS), at);
            let is_evaluated =
                evaluates && !(of.is_named("is", 2) && at == 0 || of.is_dict_syntax());
            self.arguments.push(Argument { term, slot, is_evaluated, is_operand: of.is_infix() });
            self.add_arguments(term, is_evaluated, &[]);
        }
    }

    /// The predicate that it is a clause of.
    pub fn functor(&self) -> Option<Functor> {
        called(self.head, self.site.is_grammar_rule)
    }

    pub fn body(&self) -> &[Written<'a>] {
        self.sequences.first().map_or(&[], |body| &body.goals)
    }

    pub fn is_ground_fact(&self) -> bool {
        self.body().is_empty() && self.rule.variables().next().is_none()
    }

    /// Every goal, each with whether it is a grammar symbol.
    pub fn goals(&self) -> impl Iterator<Item = (Written<'a>, bool)> {
        self.sequences.iter().flat_map(|it| it.goals.iter().map(|&goal| (goal, it.in_grammar)))
    }

    pub fn names(&self) -> Vec<&'a str> {
        self.variables.iter().map(|&(name, _)| name).collect()
    }

    pub fn places_of(&self, name: &str) -> &[u32] {
        self.variables.iter().find(|(it, _)| *it == name).map_or(&[], |(_, places)| places)
    }

    /// The variables that occur once, and are not marked so.
    pub fn singletons(&self) -> Vec<&'a str> {
        let once =
            self.variables.iter().filter(|(name, at)| at.len() == 1 && !name.starts_with('_'));
        once.map(|&(name, _)| name).collect()
    }

    /// The penalty for the singletons that some edits leave in it, less that for those it has.
    pub fn singleton_penalty(&self, edits: &[Edit]) -> f32 {
        let edits = || edits.iter().filter(|edit| self.site.has(edit));
        let new: Vec<_> = edits().flat_map(|edit| variables_in(&edit.text)).collect();
        let added = |name: &str| new.iter().filter(|&&it| it == name).count();
        let is_kept =
            |&&at: &&u32| edits().all(|edit| !(edit.span.start..edit.span.end).contains(&at));
        let mut gained = 0.0;
        for (name, places) in &self.variables {
            // A variable that is marked as unused is as odd twice as any other is once.
            let is_odd = |count| if name.starts_with('_') { count > 1 } else { count == 1 };
            let after = places.iter().filter(is_kept).count() + added(name);
            gained += f32::from(is_odd(after)) - f32::from(is_odd(places.len()));
        }
        let is_lone = |name: &&&str| {
            !name.starts_with('_') && added(name) == 1 && self.places_of(name).is_empty()
        };
        SINGLETON * (gained + new.iter().filter(is_lone).count() as f32)
    }
}

/// The predicate that a goal or a grammar symbol stands for.
pub fn called(goal: Written, in_grammar: bool) -> Option<Functor> {
    let functor = goal.functor()?;
    Some(Functor { arity: functor.arity + if in_grammar { 2 } else { 0 }, ..functor })
}

/// The variables in a piece of text. One in quotes counts too, which only skews a penalty.
pub fn variables_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| c.is_uppercase() || c == '_'))
}
