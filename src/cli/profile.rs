//! `tsld query --profile`.

use std::io;

use serde::Serialize;

use super::console::Console;
use crate::report::counted;
use crate::term::Span;
use crate::tree::{Counts, Profile, Run};

/// The text shows so many predicates, and so many clauses of each. JSON has them all.
const MOST_PREDICATES: usize = 20;
const MOST_CLAUSES: usize = 12;

/// Where a run's steps went.
#[derive(Serialize)]
pub struct Profiled {
    steps: u32,
    /// The costliest first.
    predicates: Vec<Predicate>,
    /// Those that have clauses in the files, and that no goal called.
    never_called: Vec<String>,
}

#[derive(Serialize)]
struct Predicate {
    predicate: String,
    calls: u32,
    own_steps: u32,
    total_steps: u32,
    clauses: Vec<Clause>,
}

#[derive(Serialize)]
struct Clause {
    file: String,
    line: usize,
    tried: u32,
    matched: u32,
}

impl Profiled {
    pub fn of(run: &Run) -> Profiled {
        let (program, last) = (&run.machine.program, run.tree().last());
        let (mut counts, mut profile) = (Counts::default(), Profile::default());
        counts.catch_up(run, last, usize::MAX);
        profile.catch_up(run, last, usize::MAX);
        let name = |pred| program.indicator(pred);
        let mut written = indexmap::IndexMap::<_, Vec<_>>::new();
        for (id, clause) in program.written() {
            let (count, sources) = (counts.of(id), &program.sources);
            written.entry(clause.pred).or_default().extend(clause.span.map(|span: Span| Clause {
                file: sources.file(span.file).name.clone(),
                line: sources.line(span),
                tried: count.tried,
                matched: count.matched,
            }));
        }
        let costs = profile.costs().into_iter();
        let predicates = costs.map(|cost| Predicate {
            predicate: name(cost.pred),
            calls: cost.calls,
            own_steps: cost.own_steps,
            total_steps: cost.total_steps,
            clauses: written.get_mut(&cost.pred).map(std::mem::take).unwrap_or_default(),
        });
        let predicates = predicates.collect();
        let uncalled = written.iter().filter(|(_, clauses)| !clauses.is_empty());
        let never_called = uncalled.map(|(&pred, _)| name(pred)).collect();
        Profiled { steps: run.tree().tally(last).steps, predicates, never_called }
    }

    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        console.line("")?;
        console.line(&format!("profile of {}:", counted(self.steps, "step")))?;
        if !self.predicates.is_empty() {
            console.line("      own    total      calls  predicate")?;
        }
        let share = |steps| 100.0 * f64::from(steps) / f64::from(self.steps.max(1));
        for it in self.predicates.iter().take(MOST_PREDICATES) {
            let (own, total) = (share(it.own_steps), share(it.total_steps));
            console.line(&format!("{own:8.1}% {total:7.1}% {:10}  {}", it.calls, it.predicate))?;
            let indent = " ".repeat(33);
            for clause in it.clauses.iter().take(MOST_CLAUSES) {
                let counts = match (clause.tried, clause.matched) {
                    (0, _) => "never reached".into(),
                    (tried, matched) => format!("tried {tried}, matched {matched}"),
                };
                console.line(&format!("{indent}line {}: {counts}", clause.line))?;
            }
            if let Some(rest) = it.clauses.get(MOST_CLAUSES..).filter(|rest| !rest.is_empty()) {
                console.line(&format!("{indent}and {}", counted(rest.len(), "more clause")))?;
            }
        }
        if let Some(rest @ 1..) = self.predicates.len().checked_sub(MOST_PREDICATES) {
            console.line(&format!("and {}", counted(rest, "more predicate")))?;
        }
        if !self.never_called.is_empty() {
            let (shown, rest) =
                self.never_called.split_at(self.never_called.len().min(MOST_PREDICATES));
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            console.line(&format!("never called: {}{more}", shown.join(", ")))?;
        }
        Ok(())
    }
}
