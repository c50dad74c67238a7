//! Clauses that a predicate may lack: a base case, a fact, a recursive clause, or one like another.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::{Change, Kind, applied, changes, variables_in};
use crate::analysis::mistakes::opposite;
use crate::analysis::suspects::source::{Shape, Source};
use crate::analysis::suspects::vocabulary::Vocabulary;
use crate::term::Functor;

/// What any new clause costs, before what is in it.
const NEW_CLAUSE: f32 = 3.6;
/// Few copies of a clause cost less than this besides.
const VARIANT: f32 = 2.5;
/// The most combinations of arguments that are kept.
const MOST: usize = 1500;

/// Clauses to add to a predicate, each as a change to the clause beside it, given by its index.
/// `calls` are the arguments of calls to it that tests made, with `None` for a variable.
pub fn new_clauses(
    clauses: &[&Source],
    words: &Vocabulary,
    calls: &[Vec<Option<String>>],
    ceiling: f32,
) -> Vec<(usize, Change)> {
    let mut found = Vec::new();
    let (Some(first), last) = (clauses.first(), clauses.len().saturating_sub(1)) else {
        return found;
    };
    let Some(functor) = first.head.functor() else { return found };
    let mut add = |at: usize, before: bool, text: &str, cost: f32| {
        if NEW_CLAUSE + cost > ceiling {
            return;
        }
        let end = clauses[at].text.len();
        let piece = if before {
            (0..0, format!("{text}\n").into())
        } else {
            (end..end, format!("\n{text}").into())
        };
        let cost = NEW_CLAUSE + cost;
        found.push((
            at,
            Change { kind: Kind::AddClause, pieces: [piece].into(), about: 0..0, cost },
        ));
    };
    let is_table = clauses.iter().all(|it| it.sequences.is_empty() && it.variables.is_empty());
    let (plain, committed) =
        if first.is_grammar_rule { (" --> [].", " --> [], !.") } else { (".", " :- !.") };
    if is_table {
        rows(functor, words, calls)
            .iter()
            .for_each(|(head, cost)| add(last, false, &format!("{head}."), *cost));
        return found;
    }
    let has_cuts = clauses.iter().any(|it| it.goals().any(|(goal, _)| goal.is("!", 0)));
    for (head, cost) in base_cases(functor, words, calls) {
        add(0, true, &format!("{head}{plain}"), cost);
        add(0, true, &format!("{head}{committed}"), cost + 0.6);
        add(last, false, &format!("{head}{plain}"), cost + if has_cuts { 0.1 } else { 0.8 });
    }
    for (text, cost) in recursions(functor).into_iter().filter(|_| !first.is_grammar_rule) {
        add(last, false, &text, cost);
    }
    for (at, clause) in
        clauses.iter().enumerate().take(8).filter(|_| ceiling > NEW_CLAUSE + VARIANT)
    {
        for (text, cost) in variants(clause, words) {
            add(at, false, &text, cost);
            if clause.text.contains('!') || text.contains('!') {
                add(at, true, &text, cost + 0.2);
            }
        }
    }
    found
}

fn lone_variables(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let all: SmallVec<[&str; 24]> = variables_in(text).filter(|it| !it.starts_with('_')).collect();
    let is_lone = |name: &&str| all.iter().filter(|it| *it == name).count() == 1;
    all.iter().copied().filter(is_lone).collect::<SmallVec<[&str; 4]>>().into_iter()
}

/// A clause with `_` for each variable that occurs once.
fn tidied(text: &str) -> String {
    let mut tidy = text.to_string();
    for name in lone_variables(text).rev() {
        let start = name.as_ptr() as usize - text.as_ptr() as usize;
        tidy.replace_range(start..start + name.len(), "_");
    }
    tidy
}

/// The cheapest ways to take one choice from each column.
fn combinations<T: Clone>(columns: &[Vec<(T, f32)>]) -> Vec<(Vec<T>, f32)> {
    let mut found = vec![(Vec::new(), 0.0f32)];
    for column in columns {
        let longer = found.iter().flat_map(|(start, sum)| {
            column.iter().map(move |(item, cost)| {
                ([&start[..], std::slice::from_ref(item)].concat(), sum + cost)
            })
        });
        found = longer.collect();
        found.sort_by(|a, b| a.1.total_cmp(&b.1));
        found.truncate(MOST);
    }
    found
}

/// Heads that end a recursion: small constants, and arguments that are handed over or ignored.
fn base_cases(
    functor: Functor,
    words: &Vocabulary,
    calls: &[Vec<Option<String>>],
) -> Vec<(String, f32)> {
    let column = |at: usize| {
        let mut options = IndexMap::<String, f32>::new();
        let mut offer = |text: &str, cost: f32| {
            let known = options.entry(text.into()).or_insert(cost);
            *known = known.min(cost);
        };
        let general = [
            ("X", 0.3),
            ("_", 0.5),
            ("[]", 0.4),
            ("0", 0.7),
            ("1", 1.0),
            ("[X]", 1.0),
            ("[X|_]", 1.3),
            ("[_]", 1.8),
            ("[_|_]", 2.2),
            ("Y", 1.0),
            ("[X|Y]", 1.2),
        ];
        general.into_iter().for_each(|(text, cost)| offer(text, cost));
        for (of, part) in words.in_slot((functor, at)) {
            offer(&tidied(of.of(part)), 1.8);
            let Some(inner) = part.functor().filter(|it| (1..=4).contains(&it.arity)) else {
                continue;
            };
            // The same constructor with one variable in it, and with constants or blanks around that.
            let leaves =
                words.constants.iter().filter(|it| it.starts_with(char::is_lowercase)).take(3);
            for (filler, place) in
                leaves.chain(&["_"]).flat_map(|it| (0..inner.arity).map(move |place| (it, place)))
            {
                let args: Vec<_> =
                    (0..inner.arity).map(|it| if it == place { "X" } else { filler }).collect();
                offer(&applied(inner, &args), 1.8);
            }
        }
        for value in calls.iter().filter_map(|call| call.get(at)?.as_deref()) {
            if !value.contains(['(', ',']) && !value.starts_with('[') {
                offer(value, if value.parse::<f64>().is_ok() { 3.0 } else { 1.2 });
            }
        }
        words.constants.iter().take(12).for_each(|text| offer(text, 2.6));
        words.tested.iter().take(12).for_each(|text| offer(text, 3.6));
        options.into_iter().collect::<Vec<_>>()
    };
    let columns: Vec<_> = (0..functor.arity as usize).map(column).collect();
    let head = |(args, cost): (Vec<String>, f32)| {
        (applied(functor, &args.iter().map(String::as_str).collect::<Vec<_>>()), cost)
    };
    combinations(&columns)
        .into_iter()
        .map(head)
        .filter(|(head, _)| lone_variables(head).next().is_none())
        .collect()
}

/// Facts for a table: a call that was made, with constants for its variables.
fn rows(functor: Functor, words: &Vocabulary, calls: &[Vec<Option<String>>]) -> Vec<(String, f32)> {
    let seen = |at: usize| words.in_slot((functor, at)).iter().map(|(of, part)| of.of(part));
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let column = |call: &[Option<String>], at: usize| -> Vec<(String, f32)> {
        if let Some(Some(value)) = call.get(at) {
            return vec![(value.clone(), 0.2)];
        }
        let numeric = seen(at).any(is_number);
        let mut options = IndexMap::new();
        let tested = words.tested.iter().map(|it| (it.clone(), 1.2));
        let known = seen(at)
            .map(|it| (it.to_string(), 1.0))
            .chain(tested)
            .chain(words.constants.iter().map(|it| (it.to_string(), 1.6)));
        let numbers = (0..=20)
            .chain([30, 40, 50, 60, 90, 100, 400, 500, 900, 1000])
            .map(|it: u32| (it.to_string(), 1.8));
        for (text, cost) in known.chain(numbers).filter(|(text, _)| is_number(text) == numeric) {
            options.entry(text).or_insert(cost);
        }
        options.into_iter().collect()
    };
    let mut found = Vec::new();
    for call in calls {
        let columns: Vec<_> = (0..functor.arity as usize).map(|at| column(call, at)).collect();
        let head = |args: &[String]| {
            applied(functor, &args.iter().map(String::as_str).collect::<Vec<_>>())
        };
        found.extend(combinations(&columns).iter().map(|(args, cost)| (head(args), *cost)));
    }
    found
}

/// Clauses that go on down a list, keeping, dropping, gathering or counting its first element.
fn recursions(functor: Functor) -> Vec<(String, f32)> {
    let column = |at: usize| {
        let (a, b) = (
            crate::term::variable_name(at as _),
            format!("{}1", crate::term::variable_name(at as _)),
        );
        let way = |head: &str, call: &str, before: String, after: String, cost: f32| {
            ([head.into(), call.into(), before, after], cost)
        };
        let mut ways = vec![
            way(&a, &a, String::new(), String::new(), 0.2),
            way(&format!("[H|{a}]"), &a, String::new(), String::new(), 0.4),
            way(&format!("[_|{a}]"), &a, String::new(), String::new(), 0.5),
            way(&a, &format!("[H|{a}]"), String::new(), String::new(), 1.0),
        ];
        for step in ["+ 1", "- 1", "+ H"] {
            ways.push(way(&a, &b, format!("{b} is {a} {step}, "), String::new(), 1.5));
            ways.push(way(&a, &b, String::new(), format!(", {a} is {b} {step}"), 1.5));
        }
        ways
    };
    let columns: Vec<_> = (0..functor.arity.min(7) as usize).map(column).collect();
    let clause = |(ways, cost): (Vec<[String; 4]>, f32)| {
        let all = |part: usize| ways.iter().map(|way| way[part].as_str()).collect::<Vec<_>>();
        let (head, call) = (applied(functor, &all(0)), applied(functor, &all(1)));
        (head != call
            && lone_variables(&format!("{head} {call} {:?}{:?}", all(2), all(3))).next().is_none())
        .then(|| (format!("{head} :- {}{call}{}.", all(2).concat(), all(3).concat()), 0.8 + cost))
    };
    combinations(&columns).into_iter().filter_map(clause).collect()
}

/// Copies of a clause for another case: with its guard reversed or left out, or another operator
/// throughout, and then one more change.
fn variants(clause: &Source, words: &Vocabulary) -> Vec<(String, f32)> {
    const SLIGHT: f32 = 5.0;
    let mut starts = vec![(clause.text.clone(), 0.8)];
    let own = changes(clause, words, SLIGHT);
    let body = clause.sequences.first().map_or(&[][..], |body| &body.goals);
    if let Some(guard) = body.first().filter(|goal| !goal.is("is", 2) && !goal.is_control()) {
        let name = clause.name_range(guard);
        let is_order = guard.name().contains(['<', '>']);
        let mut others = if is_order { vec!["<", ">", "=:="] } else { Vec::new() };
        others.extend(opposite(guard.name()));
        let turns = |change: &&Change| match change.kind {
            Kind::Negate | Kind::Affirm => {
                change.about == guard.outer && opposite(guard.name()).is_none()
            }
            Kind::Replace => change.about == name && others.contains(&&*change.pieces[0].1),
            _ => false,
        };
        starts
            .extend(own.iter().filter(turns).map(|change| (change.applied_to(&clause.text), 1.0)));
        let rest = body.iter().position(|goal| goal.is("!", 0)).unwrap_or(0) + 1;
        if let Some(next) = body.get(rest) {
            starts.push((
                format!(
                    "{}{}",
                    &clause.text[..guard.outer.start],
                    &clause.text[next.outer.start..]
                ),
                0.6,
            ));
        }
    }
    let mut found = Vec::new();
    for (text, cost) in starts {
        let Some(start) = Source::read(&text, &words.program.syntax) else { continue };
        let near = changes(&start, words, SLIGHT)
            .into_iter()
            .filter(|change| change.kind != Kind::RemoveClause);
        let near =
            near.map(|change| (change.applied_to(&text), change.cost)).chain([(text.clone(), 2.0)]);
        found
            .extend(near.map(|(text, more)| (tidied(&text), cost + more.clamp(2.0, SLIGHT) - 1.0)));
    }
    let constructors = clause
        .head
        .walk()
        .into_iter()
        .skip(1)
        .filter(|part| matches!(part.shape, Shape::Compound(_)) && part.is_infix());
    for part in constructors {
        let same = clause.arguments.iter().filter(|it| it.part.functor() == part.functor());
        let mut places: Vec<_> = same.map(|it| clause.name_range(&it.part)).collect();
        places.sort_by_key(|range| range.start);
        for other in ["+", "-", "*", "/"].into_iter().filter(|&other| other != part.name()) {
            let pieces = places.iter().map(|range| (range.clone(), other.into())).collect();
            let change = Change { kind: Kind::Replace, pieces, about: 0..0, cost: 0.0 };
            found.push((change.applied_to(&clause.text), 1.5));
        }
    }
    found
}
