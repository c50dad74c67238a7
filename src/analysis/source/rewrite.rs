//! Edits to a clause that keep its layout and its comments.

use super::{Rule, Sequence, Written};
use crate::report::Edit;
use crate::term::Span;

/// What parts a goal from a new one beside it: a line break, if it stands on a line of its own.
fn separator(goal: Written) -> Option<String> {
    let (before, after) = goal.line_around()?;
    let starts_line = before.chars().all(|c| c.is_whitespace() || "(;->".contains(c));
    let ends_line =
        after.trim_start_matches([',', '.', ' ', '\t']).chars().next().is_none_or(|c| c == '%');
    Some(match starts_line && ends_line {
        true => format!(",\n{}", before.replace(|c: char| !c.is_whitespace(), " ")),
        false => ", ".into(),
    })
}

/// The text of a new goal beside another. Among nonterminals, it goes in braces.
fn beside(goal: Written, text: &str) -> String {
    if goal.has_hidden_lists() { format!("{{ {text} }}") } else { text.into() }
}

pub fn insert_before(goal: Written, text: &str) -> Option<Edit> {
    Some(Edit::before(goal.outer_span()?, beside(goal, text) + &separator(goal)?))
}

pub fn insert_after(goal: Written, text: &str) -> Option<Edit> {
    Some(Edit::after(goal.outer_span()?, separator(goal)? + &beside(goal, text)))
}

/// Puts a goal at a position of a sequence.
pub fn insert_at(rule: Rule, sequence: &Sequence, at: usize, text: &str) -> Option<Edit> {
    match (sequence.goals.get(at), sequence.goals.last()) {
        (next, Some(only)) if sequence.needs_brackets => {
            let old = only.outer_text();
            let [first, second] = if next.is_some() { [text, old] } else { [old, text] };
            Some(Edit::replace(only.outer_span()?, format!("({first}, {second})")))
        }
        (Some(&next), _) => insert_before(next, text),
        (None, Some(&last)) => insert_after(last, text),
        (None, None) => prepend_goal(rule, text).pop(),
    }
}

/// Puts a goal last in a body. A fact becomes a rule.
pub fn append_goal(rule: Rule, text: &str) -> Vec<Edit> {
    match rule.body.conjuncts().last() {
        Some(&last) => insert_after(last, text).into_iter().collect(),
        None => prepend_goal(rule, text),
    }
}

/// Puts a goal first in a body. A fact becomes a rule.
pub fn prepend_goal(rule: Rule, text: &str) -> Vec<Edit> {
    let edits = || match rule.body.conjuncts().first() {
        None => Some(vec![Edit::after(rule.head?.outer_span()?, format!(" :- {text}"))]),
        Some(&first) if first.is_choice() && !first.is_bracketed() => {
            let span = first.span()?;
            Some(vec![Edit::before(span, format!("{text}, ( ")), Edit::after(span, " )")])
        }
        Some(_) if rule.body.in_grammar_rule() => {
            let first =
                rule.body.subterms().filter_map(Written::outer_span).min_by_key(|it| it.start)?;
            Some(vec![Edit::before(first, format!("{{ {text} }}, "))])
        }
        Some(&first) => Some(vec![insert_before(first, text)?]),
    };
    edits().unwrap_or_default()
}

/// Removes one of several goals with a comma: the one on its own line, if it can choose.
fn taken_out(goals: &[Written], at: usize) -> Option<Edit> {
    let span = goals[at].outer_span()?;
    let starts_line = goals[at].line_around()?.0.trim().is_empty();
    Some(Edit::delete(match goals.get(at + 1).filter(|_| at == 0 || starts_line) {
        Some(next) => {
            // A comment between the two stays.
            let gap = Span { start: span.end, end: next.outer_span()?.start, ..span };
            let comment = next.text_at(gap).find(['%', '/']);
            Span { end: comment.map_or(gap.end, |at| gap.start + at as u32), ..span }
        }
        None => Span { start: goals.get(at.checked_sub(1)?)?.outer_span()?.end, ..span },
    }))
}

/// Removes a goal with its comma, or the whole body with its `:-`.
pub fn remove_goal(rule: Rule, goal: Written) -> Option<Edit> {
    let (goals, at) = rule.conjunction_of(goal)?;
    let span = goal.outer_span()?;
    match goals.len() {
        1 if goal.is(rule.body) => {
            Some(Edit::delete(Span { start: rule.head?.outer_span()?.end, ..span }))
        }
        1 => Some(Edit::replace(span, "true")),
        _ => taken_out(&goals, at),
    }
}

/// Puts other goals in the places of these, which follow one another.
pub fn replace_goals(goals: &[Written], texts: &[String]) -> Option<Vec<Edit>> {
    let shared = goals.len().min(texts.len()).checked_sub(1)?;
    let changed = goals.iter().zip(texts).filter(|(goal, text)| goal.outer_text() != *text);
    let edits = changed.map(|(goal, text)| Some(Edit::replace(goal.outer_span()?, text)));
    let mut edits: Vec<_> = edits.collect::<Option<_>>()?;
    for text in &texts[shared + 1..] {
        edits.push(insert_after(goals[shared], text)?);
    }
    if goals.len() > texts.len() {
        let start = goals[shared].outer_span()?.end;
        edits.push(Edit::delete(Span { start, ..goals.last()?.outer_span()? }));
    }
    Some(edits)
}

/// Moves one of a conjunction's goals to another position in it.
pub fn move_goal(goals: &[Written], from: usize, to: usize) -> Option<Vec<Edit>> {
    // A goal that shares its line does not push the others down by a line each.
    if separator(goals[from])? == ", " {
        let (text, place) = (goals[from].outer_text(), goals[to].outer_span()?);
        let new = if to > from {
            Edit::after(place, format!(", {text}"))
        } else {
            Edit::before(place, format!("{text}, "))
        };
        return Some(vec![taken_out(goals, from)?, new]);
    }
    let mut texts: Vec<_> = goals.iter().map(|goal| goal.outer_text().to_string()).collect();
    let moved = texts.remove(from);
    texts.insert(to, moved);
    replace_goals(goals, &texts)
}

/// Puts a new clause or a directive on a line of its own, before a clause.
pub fn clause_before(rule: Rule, text: &str) -> Option<Edit> {
    let head = rule.head?;
    let indent = Some(head.line_around()?.0).filter(|before| before.trim().is_empty());
    Some(Edit::before(rule.span()?, format!("{text}\n{}", indent.unwrap_or_default())))
}

/// Puts a new clause on a line of its own, after a clause.
pub fn clause_after(rule: Rule, text: &str) -> Option<Edit> {
    let span = rule.span()?;
    let file = rule.body.program.sources.file(span.file);
    let rest = &file.text[span.end as usize..file.line_range(file.line_of(span.end)).end];
    // A comment stays with the clause that it follows.
    let comment = if rest.trim_start().starts_with('%') { rest.len() as u32 } else { 0 };
    Some(Edit::after(Span { end: span.end + comment, ..span }, format!("\n{text}")))
}

/// Gives each occurrence of a variable in a term another name.
pub fn rename(within: Written, var: Written, name: &str) -> Vec<Edit> {
    let uses = within.subterms().filter(|term| term.same_var(var));
    uses.filter_map(|term| Some(Edit::replace(term.span()?, name))).collect()
}

/// Gives a term one more argument, at a position.
pub fn insert_argument(term: Written, at: usize, text: &str) -> Option<Edit> {
    let args = Some(term.parts()).filter(|_| !term.is_operation())?;
    Some(match (args.get(at), args.last()) {
        (Some(next), _) => Edit::before(next.outer_span()?, format!("{text}, ")),
        (None, Some(last)) => Edit::after(last.outer_span()?, format!(", {text}")),
        (None, None) => Edit::after(term.span()?, format!("({text})")),
    })
}

/// Takes an argument out of a term, or an element out of a list.
pub fn remove_argument(term: Written, at: usize) -> Option<Edit> {
    let args = Some(term.parts()).filter(|_| !term.is_operation())?;
    let span = args.get(at)?.outer_span()?;
    Some(Edit::delete(match (at.checked_sub(1), args.get(1)) {
        (Some(before), _) => Span { start: args[before].outer_span()?.end, ..span },
        (None, Some(next)) => Span { end: next.outer_span()?.start, ..span },
        (None, None) => {
            let whole = term.span()?;
            Span { start: whole.start + term.text().find('(')? as u32, ..whole }
        }
    }))
}

/// Exchanges two terms, with their brackets.
pub fn swap(one: Written, other: Written) -> Option<Vec<Edit>> {
    let replaced =
        |old: Written, new: Written| Some(Edit::replace(old.outer_span()?, new.outer_text()));
    Some(vec![replaced(one, other)?, replaced(other, one)?])
}
