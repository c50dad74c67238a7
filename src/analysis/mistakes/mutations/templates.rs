//! The usual forms of a clause: base cases, facts of a table, and steps down a list.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::outline::variables_in;
use super::{Vocabulary, applied};
use crate::term::Functor;

/// The most combinations of arguments that are kept.
const MOST: usize = 1500;

fn lone_variables(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let all: SmallVec<[&str; 24]> = variables_in(text).filter(|it| !it.starts_with('_')).collect();
    let is_lone = |name: &&str| all.iter().filter(|it| *it == name).count() == 1;
    all.iter().copied().filter(is_lone).collect::<SmallVec<[&str; 4]>>().into_iter()
}

/// A clause with `_` for each variable that occurs once.
pub(super) fn tidied(text: &str) -> String {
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
            column.iter().map(move |(item, penalty)| {
                ([&start[..], std::slice::from_ref(item)].concat(), sum + penalty)
            })
        });
        found = longer.collect();
        found.sort_by(|a, b| a.1.total_cmp(&b.1));
        found.truncate(MOST);
    }
    found
}

/// The arguments of heads that end a recursion: small constants, and arguments that are handed over or ignored.
pub(super) fn base_cases(
    functor: Functor,
    words: &Vocabulary,
    calls: &[Vec<Option<String>>],
) -> Vec<(Vec<String>, f32)> {
    let column = |at: usize| {
        let mut options = IndexMap::<String, f32>::new();
        let mut offer = |text: &str, penalty: f32| {
            let known = options.entry(text.into()).or_insert(penalty);
            *known = known.min(penalty);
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
        general.into_iter().for_each(|(text, penalty)| offer(text, penalty));
        let seen = words.in_slot((functor, at));
        // The first call is one without an answer, if there is any.
        let end = calls
            .first()
            .and_then(|call| call.get(at)?.as_deref())
            .filter(|it| ["[]", "0"].contains(it));
        if let Some(end) = end.filter(|&end| seen.iter().all(|term| term.text() != end)) {
            offer(end, -0.6);
        }
        for term in seen {
            offer(&tidied(term.text()), 1.8);
            let Some(inner) = term.functor().filter(|it| {
                (1..=4).contains(&it.arity) && !term.is_list() && !term.is_dict_syntax()
            }) else {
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
        // An atom that a test passed may be one of the cases, if the clauses tell cases apart there.
        let has_cases = seen.iter().any(|term| !term.is_list() && !term.is_number());
        for value in calls.iter().filter_map(|call| call.get(at)?.as_deref()).filter(|_| has_cases)
        {
            if !value.contains(['(', ',', '[']) && value.parse::<f64>().is_err() {
                offer(value, 1.2);
            }
        }
        words.constants.iter().take(12).for_each(|text| offer(text, 2.6));
        options.into_iter().collect::<Vec<_>>()
    };
    let columns: Vec<_> = (0..functor.arity as usize).map(column).collect();
    let is_whole =
        |(args, _): &(Vec<String>, f32)| lone_variables(&args.join(" ")).next().is_none();
    combinations(&columns).into_iter().filter(is_whole).collect()
}

/// Facts for a table: a call that was made, with constants for its variables.
pub(super) fn rows(
    functor: Functor,
    words: &Vocabulary,
    calls: &[Vec<Option<String>>],
) -> Vec<(String, f32)> {
    let seen = |at: usize| words.in_slot((functor, at)).iter().map(|term| term.text());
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
        for (text, penalty) in known.chain(numbers).filter(|(text, _)| is_number(text) == numeric) {
            options.entry(text).or_insert(penalty);
        }
        options.into_iter().collect()
    };
    let mut found = Vec::new();
    for call in calls {
        let columns: Vec<_> = (0..functor.arity as usize).map(|at| column(call, at)).collect();
        let head = |args: &[String]| {
            applied(functor, &args.iter().map(String::as_str).collect::<Vec<_>>())
        };
        found.extend(combinations(&columns).iter().map(|(args, penalty)| (head(args), *penalty)));
    }
    found
}

/// Clauses that go on down a list, keeping, dropping, gathering or counting its first element.
pub(super) fn recursions(functor: Functor) -> Vec<(String, f32)> {
    let column = |at: usize| {
        let (a, b) = (
            crate::term::variable_name(at as _),
            format!("{}1", crate::term::variable_name(at as _)),
        );
        let way = |head: &str, call: &str, before: String, after: String, penalty: f32| {
            ([head.into(), call.into(), before, after], penalty)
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
    let clause = |(ways, penalty): (Vec<[String; 4]>, f32)| {
        let all = |part: usize| ways.iter().map(|way| way[part].as_str()).collect::<Vec<_>>();
        let (head, call) = (applied(functor, &all(0)), applied(functor, &all(1)));
        (head != call
            && lone_variables(&format!("{head} {call} {:?}{:?}", all(2), all(3))).next().is_none())
        .then(|| {
            (format!("{head} :- {}{call}{}.", all(2).concat(), all(3).concat()), 0.8 + penalty)
        })
    };
    combinations(&columns).into_iter().filter_map(clause).collect()
}
