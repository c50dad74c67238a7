//! Candidates for programs with several mistakes, made by joining those for one.

use indexmap::IndexMap;

use super::{Candidate, Mistake};
use crate::analysis::source::{Site, site_at};
use crate::program::{PredId, Program};
use crate::report::{Edit, Fix};

/// What it costs to make an edit in several places.
const REPEATED: f32 = 1.3;
/// What each further mistake costs at least. Two cost the sum of their penalties, less `RELATED`,
/// because whoever makes one mistake is likelier to make another.
pub const FURTHER: f32 = 1.5;
const RELATED: f32 = 1.0;
/// A candidate with a lower penalty undoes something that is plainly wrong, so it is paired with
/// candidates in other predicates too.
const EVIDENT: f32 = 1.5;
/// So many of the likeliest edits, and of the likeliest new clauses, are paired.
const PAIRED_EDITS: usize = 400;
const PAIRED_CLAUSES: usize = 100;
const MOST_PAIRS: usize = 12_000;

fn overlap(one: &Candidate, other: &Candidate) -> bool {
    let meet = |a: &Edit, b: &Edit| {
        a == b
            || a.span.file == b.span.file && a.span.start < b.span.end && b.span.start < a.span.end
    };
    one.fix.edits.iter().any(|a| other.fix.edits.iter().any(|b| meet(a, b)))
}

/// The first candidate of each place as one, if there are several. They are of one kind of mistake.
pub(super) fn together(candidates: &[&Candidate]) -> Option<Candidate> {
    let mut taken: Vec<&Candidate> = Vec::new();
    for &candidate in candidates {
        if taken.iter().all(|it| it.place != candidate.place && !overlap(it, candidate)) {
            taken.push(candidate);
        }
    }
    let (first, others) = taken.split_first().filter(|(_, others)| !others.is_empty())?;
    let places = if others.len() == 1 {
        "one more place".into()
    } else {
        format!("{} more places", others.len())
    };
    let edits = taken.iter().flat_map(|it| it.fix.edits.clone());
    let fix = Fix::new(format!("{}; and likewise in {places}", first.fix.message), edits);
    Some(Candidate { fix, ..(*first).clone() })
}

/// Two candidates as one, unless their edits overlap.
pub fn joined(
    program: &Program,
    first: &Candidate,
    second: &Candidate,
    penalty: f32,
) -> Option<Candidate> {
    (!overlap(first, second)).then_some(())?;
    let [own, line] = [first, second].map(|it| program.sources.line(it.place));
    let file = Some(second.place.file).filter(|&file| file != first.place.file);
    let place = match file {
        _ if second.mistake == Mistake::MissingClause => String::new(),
        Some(file) => format!(" at {}:{line},", program.sources.file(file).name),
        None if line == own => String::new(),
        None => format!(" on line {line},"),
    };
    let message = format!("{}; and{place} {}", first.fix.message, second.fix.message);
    let fix = Fix::new(message, first.fix.edits.iter().chain(&second.fix.edits).cloned());
    Some(Candidate {
        mistakes: first.mistakes + second.mistakes,
        ..Candidate::new(first.mistake, first.place, fix, penalty)
    })
}

/// Where the same mistake is looked for.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
enum Scope {
    Clause(usize),
    Predicate(PredId),
    Program,
}

/// Each edit that several of the candidates make, in all those places of a clause or a predicate.
/// The candidates are in the order of their penalties.
pub fn repeated(program: &Program, sites: &[Site], candidates: &[Candidate]) -> Vec<Candidate> {
    let mut groups = IndexMap::<_, Vec<&Candidate>>::new();
    for candidate in candidates {
        let Some(site) = site_at(sites, candidate.place) else { continue };
        let (mistake, edits) = (candidate.mistake, &candidate.fix.edits);
        let texts = edits
            .iter()
            .map(|it| (program.sources.text(it.span), it.text.trim_matches([',', ' ', '\n'])));
        let (clause, predicate) = (Scope::Clause(site), Scope::Predicate(sites[site].pred));
        let (kind, scopes): (_, &[Scope]) = match mistake {
            Mistake::Reported(_) => {
                ((Mistake::Reported(0), Vec::new()), &[predicate, Scope::Program])
            }
            _ if candidate.is_explained => ((mistake, Vec::new()), &[clause, predicate]),
            Mistake::MissingClause
            | Mistake::ExtraClause
            | Mistake::ClauseOrder
            | Mistake::MissingCut => continue,
            Mistake::UnknownName => ((mistake, texts.collect()), &[Scope::Program]),
            Mistake::MissingGoal => ((mistake, texts.collect()), &[predicate]),
            _ => ((mistake, texts.collect()), &[clause, predicate]),
        };
        for &scope in scopes {
            let group = groups.entry((scope, kind.clone())).or_default();
            // A goal is added to a clause once, and a report's proposals exclude one another.
            let is_rival = |other: &&Candidate| match mistake {
                Mistake::MissingGoal => site_at(sites, other.place) == Some(site),
                Mistake::Reported(_) => other.mistake == mistake,
                _ => false,
            };
            if !group.iter().any(is_rival) {
                group.push(candidate);
            }
        }
    }
    let all = |group: Vec<&Candidate>| {
        let whole = together(&group)?;
        // These are wrong wherever they stand, so a fix of only some would leave the others.
        let is_always_wrong = matches!(
            whole.mistake,
            Mistake::UnknownName
                | Mistake::LowerCaseVariable
                | Mistake::WrappedList
                | Mistake::Reassigned
        );
        let penalty =
            if is_always_wrong { whole.penalty - 0.2 } else { group[1].penalty + REPEATED };
        Some(Candidate { penalty, is_kept: false, ..whole })
    };
    groups.into_values().filter_map(all).collect()
}

/// The likeliest pairs of the candidates, which are in the order of their penalties: two edits in
/// one predicate, two new clauses, or an evident edit and any other.
pub fn pairs(
    program: &Program,
    sites: &[Site],
    candidates: &[&Candidate],
    ceiling: f32,
) -> Vec<Candidate> {
    let adds = |candidate: &Candidate| candidate.mistake == Mistake::MissingClause;
    let edits = candidates.iter().filter(|it| !adds(it)).take(PAIRED_EDITS);
    let pool = edits.chain(candidates.iter().filter(|it| adds(it)).take(PAIRED_CLAUSES));
    let pool: Vec<_> =
        pool.filter_map(|&it| Some((it, sites[site_at(sites, it.place)?].pred))).collect();
    let mut found = Vec::new();
    for (at, &(first, pred)) in pool.iter().enumerate() {
        let is_evident = first.penalty < EVIDENT || matches!(first.mistake, Mistake::Reported(_));
        for &(second, other) in &pool[at + 1..] {
            let floor = first.penalty.max(second.penalty) + FURTHER;
            let penalty = floor.max(first.penalty + second.penalty - RELATED);
            let is_related = is_evident || pred == other || adds(first) && adds(second);
            if is_related && penalty <= ceiling && !overlap(first, second) {
                found.push((penalty, first, second));
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let likeliest = found.into_iter().take(MOST_PAIRS);
    likeliest
        .filter_map(|(penalty, first, second)| joined(program, first, second, penalty))
        .collect()
}
