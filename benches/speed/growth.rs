//! How time and memory grow with the size of the work.

use std::path::Path;

use crate::measure::{Cost, compared, query_cost, row, swipl_cost, table};
use crate::{LISTS, facts, rules, write};

const GROWTH: &str = include_str!("../programs/growth.pl");

fn megabytes(cost: Cost) -> String {
    format!("{:.0} MB", cost.bytes / 1e6)
}

fn seconds(cost: Cost) -> String {
    format!("{:.2} s", cost.seconds)
}

/// Loops that keep nothing.
pub fn loops(folder: &Path) {
    table(&["loop", "memory at 300,000 rounds", "at 3,000,000"]);
    let file = write(folder, "growth.pl", GROWTH);
    for (name, goal) in [
        ("builds and drops a list of 20", "lists"),
        ("asserts and retracts a fact", "counter"),
        ("asserts, calls and retracts a rule", "rules"),
        ("sets a global variable", "globals"),
        ("wakes a frozen goal", "wakings"),
    ] {
        let [short, long] =
            [300_000, 3_000_000].map(|n| query_cost(&file, &format!("{goal}({n})")));
        row(&[name, &megabytes(short), &megabytes(long)]);
    }
    println!();
}

pub fn scaling(folder: &Path) {
    table(&["from 100,000 to 1,000,000", "time", "ratio", "memory", "ratio"]);
    type Work = fn(usize) -> (String, String);
    let works: [(&str, Work); 8] = [
        ("list length", |n| {
            (LISTS.into(), format!("numlist(1, {n}, _L), app(_L, [0], _M), len(_M, _)"))
        }),
        ("list of variables", |n| (LISTS.into(), format!("length(_L, {n}), len(_L, _)"))),
        ("depth", |n| (LISTS.into(), format!("down({n})"))),
        ("bindings to one long, open term", |n| (GROWTH.into(), format!("open_term({n})"))),
        ("the same in a failure-driven loop", |n| (GROWTH.into(), format!("failing({n})"))),
        ("updates of an undeclared tree", |n| (GROWTH.into(), format!("tree({n})"))),
        ("facts", |n| (facts(n), format!("forall(between(1, {n}, _N), ignore(f(_N, _)))"))),
        ("clauses", |n| (rules(n), format!("p{}([1], _)", n / 2 - 1))),
    ];
    for (name, work) in works {
        let sizes = [100_000, 1_000_000].map(|size| {
            let (text, goal) = work(size);
            (write(folder, &format!("scale{size}.pl"), &text), goal)
        });
        let [small, large] =
            compared(|| sizes.each_ref().map(|(file, goal)| query_cost(file, goal)));
        let [slower, larger] =
            [large.seconds / small.seconds, large.bytes / small.bytes].map(|it| format!("{it:.1}"));
        row(&[name, &seconds(large), &slower, &megabytes(large), &larger]);
    }
    println!();
}

pub fn loading(folder: &Path) {
    table(&["a million facts, and one lookup", "time", "memory"]);
    let (file, goal) = (write(folder, "million.pl", &facts(1_000_000)), "f(999999, _)");
    let [swipl, ours] = compared(|| [swipl_cost(&file, goal), query_cost(&file, goal)]);
    for (name, cost) in [("swipl", swipl), ("`query`", ours)] {
        row(&[name, &seconds(cost), &megabytes(cost)]);
    }
    println!();
}
