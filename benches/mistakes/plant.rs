//! Students' mistakes, planted in the text of a program one at a time.

use std::ops::{Range, RangeInclusive};

use fastrand::Rng;

use super::clauses::{Clause, Tokens};

type Edit = (Range<usize>, String);
/// Lists the edits that make one kind of mistake in a clause. If a place allows many, one is chosen
/// at random.
type Planter = fn(&Clause, &[Clause], &mut Rng) -> Vec<Edit>;

/// With the weights of Brancas et al., "What Bugs Do Prolog Students Write?".
pub const KINDS: [(&str, u32, Planter); 15] = [
    ("clause deleted", 11, |clause, _, _| vec![(clause.bytes.clone(), String::new())]),
    ("argument replaced", 14, replace_argument),
    ("predicate renamed", 13, rename_predicate),
    ("operator changed", 13, change_operator),
    ("cut removed", 13, |clause, _, _| delete_goals(clause, true)),
    ("negation removed", 10, remove_negation),
    ("goal added", 9, add_goal),
    ("variable replaced", 7, replace_variable),
    ("goal deleted", 7, |clause, _, _| delete_goals(clause, false)),
    ("arguments swapped", 5, swap_arguments),
    ("argument dropped", 4, drop_argument),
    ("list brackets", 3, change_brackets),
    ("constant", 2, change_constant),
    ("goals swapped", 2, swap_goals),
    ("cut added", 2, add_cut),
];

const OPERATORS: [&[&str]; 3] = [
    &["<", ">", "=<", ">=", "=:=", "=\\=", "=", "\\=", "==", "\\==", "is"],
    &["#<", "#>", "#=<", "#>=", "#=", "#\\="],
    &["+", "-", "*", "/", "//", "mod"],
];

/// A program with one mistake.
pub struct Mutant {
    pub text: String,
    /// The lines of the faulty clause; `None` if it was deleted.
    pub lines: Option<RangeInclusive<u64>>,
    /// The predicate that the clause was of.
    pub predicate: String,
    /// The clause before and after, for a list of misses.
    pub change: String,
}

/// One mistake of a kind, each place for it being as likely as any other.
pub fn plant(
    source: &str,
    clauses: &[Clause],
    planter: Planter,
    random: &mut Rng,
) -> Option<Mutant> {
    let ways = clauses
        .iter()
        .flat_map(|it| planter(it, clauses, random).into_iter().map(move |edit| (it, edit)));
    let ways: Vec<_> = ways.filter(|(_, (range, new))| source[range.clone()] != *new).collect();
    let (clause, (range, new)) = random.choice(ways)?;
    let text = format!("{}{new}{}", &source[..range.start], &source[range.end..]);
    let after = clause.bytes.start..clause.bytes.end + new.len() - range.len();
    let line = |offset: usize| text[..offset].matches('\n').count() as u64 + 1;
    let flat = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(Mutant {
        lines: (!after.is_empty()).then(|| line(after.start)..=line(after.end)),
        predicate: clause.predicate(),
        change: format!("{}  ==>  {}", flat(&source[clause.bytes.clone()]), flat(&text[after])),
        text,
    })
}

fn words<'a>(clause: &Clause<'a>, is_one: fn(&str) -> bool) -> Vec<(usize, &'a str)> {
    (0..clause.tokens.len())
        .map(|at| (at, clause.word(at)))
        .filter(|(_, word)| is_one(word))
        .collect()
}

fn variables<'a>(clause: &Clause<'a>) -> Vec<(usize, &'a str)> {
    words(clause, |word| word.starts_with(char::is_uppercase))
}

/// The arguments of each term of a clause that is written as a name with brackets.
fn argument_lists(clause: &Clause) -> Vec<Vec<Tokens>> {
    (0..clause.tokens.len())
        .filter(|&at| clause.has_arguments(at))
        .map(|at| clause.arguments(at + 1))
        .collect()
}

/// The constants that are arguments, or parts of them.
fn constants<'a>(clause: &Clause<'a>) -> Vec<(usize, &'a str)> {
    let mut found = words(clause, |word| {
        word.starts_with(|c: char| c.is_lowercase() || c.is_numeric() || "\"'".contains(c))
    });
    let calls = clause.calls();
    found.retain(|&(at, word)| {
        !clause.has_arguments(at)
            && calls.iter().all(|it| it.0 != at)
            && !["is", "mod", "in", "ins", "rem", "div"].contains(&word)
    });
    found
}

/// A variable of the clause, a constant, or an argument from anywhere in the program.
fn any_term(clause: &Clause, program: &[Clause], random: &mut Rng) -> String {
    let other = &program[random.usize(..program.len())];
    let term = match random.u32(..10) {
        0..4 => random.choice(variables(clause)).map(|it| it.1),
        4..6 => random.choice(constants(other)).map(|it| it.1),
        6..9 => random.choice(argument_lists(other).concat()).map(|it| other.text(&it)),
        _ => None,
    };
    term.or(random.choice(["_", "[]", "0"])).unwrap_or_default().into()
}

fn replace_argument(clause: &Clause, program: &[Clause], random: &mut Rng) -> Vec<Edit> {
    argument_lists(clause)
        .concat()
        .iter()
        .map(|it| (clause.range(it), any_term(clause, program, random)))
        .collect()
}

/// Uses another of the program's predicate names of the same arity or, one time in three, a
/// misspelling.
fn rename_predicate(clause: &Clause, program: &[Clause], random: &mut Rng) -> Vec<Edit> {
    let calls = |of: &'_ Clause| {
        of.calls()
            .into_iter()
            .map(|(at, arity)| (of.word(at).to_string(), arity))
            .collect::<Vec<_>>()
    };
    let mut known: Vec<_> = program.iter().flat_map(calls).collect();
    known.sort();
    known.dedup();
    let rename = |(at, arity): (usize, usize)| {
        let name = clause.word(at);
        let others: Vec<_> = known.iter().filter(|it| it.1 == arity && it.0 != name).collect();
        let other = random.choice(others).filter(|_| random.u32(..3) > 0);
        (clause.tokens[at].clone(), other.map_or_else(|| format!("{name}s"), |it| it.0.clone()))
    };
    clause.calls().into_iter().map(rename).collect()
}

fn change_operator(clause: &Clause, _: &[Clause], random: &mut Rng) -> Vec<Edit> {
    let change = |at: usize| {
        let family = OPERATORS.iter().find(|family| family.contains(&clause.word(at)))?;
        let is_infix = at > 0 && !["(", ",", "[", "is"].contains(&clause.word(at - 1));
        is_infix.then_some((clause.tokens[at].clone(), format!(" {} ", random.choice(*family)?)))
    };
    (0..clause.tokens.len()).filter_map(change).collect()
}

fn delete_goals(clause: &Clause, cuts: bool) -> Vec<Edit> {
    let mut edits = Vec::new();
    for run in &clause.runs {
        for (at, goal) in
            run.iter().enumerate().filter(|(_, goal)| (clause.word(goal.start) == "!") == cuts)
        {
            let own = clause.range(goal);
            let range = match (at.checked_sub(1), run.get(at + 1)) {
                (_, Some(next)) => own.start..clause.range(next).start,
                (Some(before), None) => clause.range(&run[before]).end..own.end,
                _ if clause.runs.len() > 1 || clause.is_grammar_rule => continue,
                _ => clause.range(&clause.head).end..own.end,
            };
            edits.push((range, String::new()));
        }
    }
    edits
}

fn remove_negation(clause: &Clause, _: &[Clause], _: &mut Rng) -> Vec<Edit> {
    let negations = words(clause, |word| word == "\\+" || word == "not");
    negations.into_iter().map(|(at, _)| (clause.tokens[at].clone(), String::new())).collect()
}

/// A call of one of the program's predicates, or a comparison.
fn add_goal(clause: &Clause, program: &[Clause], random: &mut Rng) -> Vec<Edit> {
    let other = &program[random.usize(..program.len())];
    let call = random.choice(other.calls()).filter(|_| random.u32(..3) > 0);
    let operator = random.choice(OPERATORS[0]).unwrap_or(&"=");
    let mut term = || match random.choice(variables(clause)).filter(|_| random.u32(..5) > 0) {
        Some((_, variable)) => variable.to_string(),
        None => any_term(clause, program, random),
    };
    let goal = match call {
        Some((name, 0)) => other.word(name).into(),
        Some((name, arity)) => format!(
            "{}({})",
            other.word(name),
            (0..arity).map(|_| term()).collect::<Vec<_>>().join(", ")
        ),
        None => format!("{} {operator} {}", term(), term()),
    };
    insertions(clause, &goal)
}

fn add_cut(clause: &Clause, _: &[Clause], _: &mut Rng) -> Vec<Edit> {
    insertions(clause, "!")
}

fn insertions(clause: &Clause, goal: &str) -> Vec<Edit> {
    let end = clause.bytes.end - 1;
    let last = (end..end, format!("{} {goal}", if clause.runs.is_empty() { " :-" } else { "," }));
    let starts = clause.goals().map(|it| clause.range(it).start);
    starts.map(|at| (at..at, format!("{goal}, "))).chain([last]).collect()
}

fn replace_variable(clause: &Clause, _: &[Clause], random: &mut Rng) -> Vec<Edit> {
    let all = variables(clause);
    let replace = |&(at, name): &(usize, &str)| {
        let other = random.choice(&all).filter(|it| it.1 != name && random.u32(..4) > 0);
        (clause.tokens[at].clone(), other.map_or_else(|| format!("{name}2"), |it| it.1.into()))
    };
    all.iter().map(replace).collect()
}

fn swapped(clause: &Clause, one: &Tokens, other: &Tokens) -> Edit {
    let between = if one.end == other.start { "" } else { clause.text(&(one.end..other.start)) };
    (
        clause.range(&(one.start..other.end)),
        format!("{}{between} {}", clause.text(other), clause.text(one)),
    )
}

fn swap_arguments(clause: &Clause, _: &[Clause], _: &mut Rng) -> Vec<Edit> {
    let mut edits = Vec::new();
    for list in argument_lists(clause) {
        for (at, one) in list.iter().enumerate() {
            edits.extend(list[at + 1..].iter().map(|other| swapped(clause, one, other)));
        }
    }
    edits
}

fn swap_goals(clause: &Clause, _: &[Clause], _: &mut Rng) -> Vec<Edit> {
    clause
        .runs
        .iter()
        .flat_map(|run| run.windows(2))
        .map(|pair| swapped(clause, &pair[0], &pair[1]))
        .collect()
}

fn drop_argument(clause: &Clause, _: &[Clause], _: &mut Rng) -> Vec<Edit> {
    let mut edits = Vec::new();
    for list in argument_lists(clause).into_iter().filter(|list| list.len() > 1) {
        edits.push((clause.range(&list[0]).start..clause.range(&list[1]).start, String::new()));
        edits.extend(
            list.windows(2)
                .map(|it| (clause.range(&it[0]).end..clause.range(&it[1]).end, String::new())),
        );
    }
    edits
}

/// A comma for a bar, brackets around a variable or a list, or none around one element.
fn change_brackets(clause: &Clause, _: &[Clause], _: &mut Rng) -> Vec<Edit> {
    let bars = words(clause, |word| word == "|").into_iter();
    let mut edits: Vec<_> =
        bars.map(|(at, _)| (clause.tokens[at].clone(), ",".to_string())).collect();
    for argument in argument_lists(clause).concat() {
        let (range, text) = (clause.range(&argument), clause.text(&argument));
        if text.starts_with('[') && argument.len() == 3 {
            edits.push((range, clause.word(argument.start + 1).into()));
        } else if text.starts_with(|c: char| c == '[' || c.is_uppercase()) {
            edits.push((range, format!("[{text}]")));
        }
    }
    edits
}

fn change_constant(clause: &Clause, program: &[Clause], random: &mut Rng) -> Vec<Edit> {
    let mut atoms: Vec<_> = program.iter().flat_map(constants).map(|it| it.1).collect();
    atoms.retain(|it| !it.starts_with(char::is_numeric));
    let change = |(at, word): (usize, &str)| {
        let new = match word.parse::<u64>() {
            Ok(number) => {
                random.choice([number + 1, number.abs_diff(1), 2 * number + 2])?.to_string()
            }
            Err(_) => random.choice(&atoms)?.to_string(),
        };
        Some((clause.tokens[at].clone(), new))
    };
    constants(clause).into_iter().filter_map(change).collect()
}
