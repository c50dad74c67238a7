//! Finds the uses of banned predicates that a submission can reach from the graded ones.
//!
//! The calls that are written are followed through helpers and closures. A goal that is built at
//! run time is not written anywhere, so a few calls are also recorded and their steps searched.

use std::path::Path;
use std::str::FromStr;

use rustc_hash::FxHashSet;

use super::Exercise;
use crate::analysis::compare::Score;
use crate::analysis::run::{RunSpec, UNLIMITED};
use crate::engine::By;
use crate::infer::Calls;
use crate::load::Loaded;
use crate::program::{ClauseId, Definition, PredId, Program, Space};
use crate::term::{Atom, Functor, Span, atoms};
use crate::tree::{NodeId, Run, Tree};

const RECORDED_CALLS: usize = 24;
const RECORDED_STEPS: u64 = 3000;

/// A predicate or a control construct that submissions may not use.
#[derive(Copy, Clone, Debug)]
pub struct Ban {
    name: Atom,
    /// `None` for every arity.
    arity: Option<u32>,
}

impl FromStr for Ban {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Ban, Self::Err> {
        let split = |sign, added| {
            let (name, arity) = text.rsplit_once(sign)?;
            Some((name, Some(u32::from(arity.trim().parse::<u16>().ok()?) + added)))
        };
        let (name, arity) = split("//", 2).or(split("/", 0)).unwrap_or((text, None));
        let name = name.trim();
        let inside = |[open, close]: [char; 2]| name.strip_prefix(open)?.strip_suffix(close);
        match inside(['(', ')']).or(inside(['\'', '\''])).unwrap_or(name) {
            "cut" if arity.is_none() => Ok(Ban { name: atoms::CUT, arity }),
            name if name.is_empty() || name.contains('/') && name.contains(char::is_alphabetic) => {
                Err("write it as NAME/ARITY, such as reverse/2, or ! for the cut")
            }
            name => Ok(Ban { name: Atom::new(name), arity }),
        }
    }
}

impl Ban {
    fn covers(self, functor: Functor) -> bool {
        self.name == functor.name && self.arity.is_none_or(|arity| arity == functor.arity)
    }
}

/// A use of something that is banned.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Violation {
    /// Such as `reverse/2`, or `!/0` for the cut.
    pub predicate: String,
    pub file: Option<String>,
    pub line: Option<usize>,
}

struct Finder<'a> {
    program: &'a Program,
    bans: &'a [Ban],
    seen: FxHashSet<PredId>,
    todo: Vec<ClauseId>,
    found: Vec<Violation>,
}

pub(super) fn violations(exercise: &Exercise, loaded: &Loaded, graded: &[Score]) -> Vec<Violation> {
    if exercise.bans.is_empty() {
        return Vec::new();
    }
    let (program, (seen, todo, found)) = (&loaded.program, Default::default());
    let mut finder = Finder { program, bans: &exercise.bans, seen, todo, found };
    graded.iter().filter_map(|it| program.find(it.predicate)).for_each(|pred| finder.reach(pred));
    if !exercise.tests.inputs.is_empty() {
        // The tests may call any predicate of the model.
        let model = &exercise.model.program;
        let defined = model.written().map(|(_, clause)| model.predicate(clause.pred).functor);
        defined.filter_map(|functor| program.find(functor)).for_each(|pred| finder.reach(pred));
    }
    finder.follow_written_calls();
    for goal in exercise.reference.spread_of_goals(program, RECORDED_CALLS) {
        let spec = RunSpec::new(goal, exercise.settings()).within(RECORDED_STEPS);
        if let Some(mut run) = spec.record(program, &UNLIMITED) {
            UNLIMITED.record(&mut run, RECORDED_STEPS, usize::MAX);
            finder.search_steps(&run);
        }
    }
    finder.follow_written_calls();
    finder.found
}

/// A student's own predicate is no use of the library's, whatever its name.
fn is_own(program: &Program, pred: PredId) -> bool {
    let predicate = program.predicate(pred);
    predicate.space == Space::User && predicate.definition == Definition::Clauses
}

impl Finder<'_> {
    fn reach(&mut self, pred: PredId) {
        if is_own(self.program, pred) && self.seen.insert(pred) {
            self.todo.extend(self.program.predicate(pred).clauses());
        }
    }

    fn is_banned(&self, functor: Functor) -> bool {
        self.bans.iter().any(|ban| ban.covers(functor))
    }

    fn report(&mut self, functor: Functor, program: &Program, span: Option<Span>) {
        let file = |span: Span| {
            let name = Path::new(&program.sources.file(span.file).name).file_name();
            name.unwrap_or_default().display().to_string()
        };
        let (file, line) = (span.map(file), span.map(|span| program.sources.line(span)));
        let violation = Violation { predicate: functor.to_string(), file, line };
        if !self.found.contains(&violation) {
            self.found.push(violation);
        }
    }

    fn follow_written_calls(&mut self) {
        let (program, calls) = (self.program, Calls::new(self.program));
        let mut next = 0;
        while let Some(&clause) = self.todo.get(next) {
            next += 1;
            for call in calls.with_control(clause) {
                match (call.predicate(program), call.functor(program)) {
                    (Some(pred), _) if is_own(program, pred) => self.reach(pred),
                    (_, Some(functor)) if self.is_banned(functor) => {
                        let span = program.sources.span(call.term.origin());
                        self.report(functor, program, span.or(program.clause(clause).span));
                    }
                    _ => {}
                }
            }
        }
        self.todo.clear();
    }

    /// Reports what a run used that is not reported yet, and notes the predicates that it reached.
    fn search_steps(&mut self, run: &Run) {
        let (calls, tree) = (run.calls(), run.tree());
        for (id, node) in tree.nodes_from(Tree::ROOT).filter(|(_, it)| it.is_live()).skip(1) {
            let above = tree.parent(id).unwrap_or(id);
            if node.by() == By::Cut && calls.user_span(above).is_some() {
                self.report_step(Functor::new(atoms::CUT, 0), run, above);
            }
            let Some((call, functor)) = calls.at(id).and_then(|it| Some((it, calls.functor(it)?)))
            else {
                continue;
            };
            match calls.is_own(call) {
                true => self.program.find(functor).into_iter().for_each(|pred| self.reach(pred)),
                false => self.report_step(functor, run, id),
            }
        }
    }

    fn report_step(&mut self, functor: Functor, run: &Run, node: NodeId) {
        if self.is_banned(functor)
            && self.found.iter().all(|it| it.predicate != functor.to_string())
        {
            self.report(functor, &run.machine.program, run.calls().nearest_user_span(node));
        }
    }
}
