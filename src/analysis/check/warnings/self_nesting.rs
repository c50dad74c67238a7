//! The warning `self_nesting`: a recursive call whose argument is a list of the head's, or an
//! element of it, as when `[H, T]` is written for `[H|T]`.

use rustc_hash::FxHashMap;

use crate::analysis::mistakes::rest_last;
use crate::analysis::source::Written;
use crate::infer::Call;
use crate::program::{Clause, ClauseId, PredId, Program};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Functor, Heap, Tag, Term, View};
use crate::types::Typing;

/// A clause that asks one of these about a variable expects it to be a list only at times.
const TESTS: &[&str] =
    &["is_list", "proper_list", "atom", "atomic", "number", "compound", "var", "nonvar"];
/// No more recursive calls of one clause are compared with its head.
const MOST_CALLS: usize = 16;

/// What the heads of a predicate have in one argument.
#[derive(Copy, Clone)]
struct Heads {
    only_lists: bool,
    some_list: bool,
}

pub struct Nesting<'a> {
    program: &'a Program,
    heap: Heap,
    heads: FxHashMap<(PredId, usize), Heads>,
}

impl<'a> Nesting<'a> {
    pub fn new(program: &'a Program) -> Nesting<'a> {
        Nesting { program, heap: Heap::default(), heads: FxHashMap::default() }
    }

    /// The warning on a clause that makes these calls, if it earns one.
    pub fn warning(&mut self, id: ClauseId, calls: &[Call]) -> Option<Report> {
        let (program, templates) = (self.program, &self.program.templates);
        let (clause, written) = (program.clause(id), |term| Written::of(program, id, term));
        let own = Some(program.predicate(clause.pred).functor);
        let recursive = calls.iter().filter(|call| call.added == 0 && call.functor(program) == own);
        let recursive: Vec<_> =
            recursive.take(MOST_CALLS).map(|c| templates.args(c.term)).collect();
        for args in &recursive {
            for (at, (&param, &arg)) in templates.args(clause.head).iter().zip(*args).enumerate() {
                let Some(var) = self.nesting_variable(clause, param, arg) else { continue };
                let heads = self.heads(clause.pred, at);
                let meant = if param.tag() == Tag::Ref {
                    // One item is wrapped up for the clauses that take a list, but not at each step
                    // of a walk down another list.
                    let mut pairs = templates.args(clause.head).iter().zip(*args);
                    let walks = pairs.any(|(&own, next)| {
                        self.is_cell(own)
                            && next.tag() == Tag::Ref
                            && written(own).elements().1.term.same(*next)
                    });
                    let is_one = matches!(written(arg).elements(), (one, end) if one.len() == 1 && end.is_nil());
                    heads.some_list && is_one && !walks
                } else {
                    let tail = written(param).elements().1.term;
                    let walks_on = |other: &&[Term]| other[at].same(tail) && !arg.same(tail);
                    // Lists may stand for trees, with a call for each branch.
                    let is_part = |other: &&[Term]| {
                        let found = self.nesting_variable(clause, param, other[at]);
                        found.is_some_and(|found| !found.same(var))
                    };
                    !heads.only_lists
                        || recursive.iter().any(walks_on)
                        || recursive.iter().any(is_part)
                };
                if !meant && !calls.iter().any(|&call| self.tests(call, var)) {
                    return Some(report(written(var), written(param), written(arg)));
                }
            }
        }
        None
    }

    /// The variable that would need `A = list(A)` for two templates to have one type.
    fn nesting_variable(&mut self, clause: &Clause, param: Term, arg: Term) -> Option<Term> {
        if ![param, arg].into_iter().any(|term| self.is_cell(term)) {
            return None;
        }
        let (program, mut slots) = (self.program, vec![Term::UNSET; clause.vars as usize]);
        self.heap = Heap::default();
        let [param, arg] =
            [param, arg].map(|t| program.templates.build(&mut self.heap, t, &mut slots));
        let mut typing = Typing::new(&self.heap, &program.declarations);
        typing.step(&[arg], &[param], None).ok()?;
        let clash = typing.finish().err()?;

        let slot = slots.iter().position(|var| var.same(clash.left.term))?;
        (*clash.right.ty.innermost() == clash.left.ty.structure)
            .then_some(Term::new(Tag::Ref, slot as u64))
    }

    fn is_cell(&self, term: Term) -> bool {
        term.tag() == Tag::Compound && self.program.templates.functor_at(term) == Functor::CONS
    }

    fn heads(&mut self, pred: PredId, at: usize) -> Heads {
        if let Some(&known) = self.heads.get(&(pred, at)) {
            return known;
        }
        let program = self.program;
        let clauses = program.predicate(pred).clauses().map(|id| program.clause(id));
        let params =
            clauses.filter(|c| c.number.is_some()).map(|c| program.templates.args(c.head)[at]);
        let params: Vec<_> = params.collect();
        let heads = Heads {
            only_lists: params.iter().all(|&param| param.same(Term::NIL) || self.is_cell(param)),
            some_list: params.iter().any(|&param| self.is_cell(param)),
        };
        *self.heads.entry((pred, at)).or_insert(heads)
    }

    /// Whether a call asks what sort of term a variable is.
    fn tests(&self, call: Call, var: Term) -> bool {
        match self.program.templates.view(call.term) {
            View::Compound(name, &[arg]) => arg.same(var) && TESTS.contains(&name.name()),
            View::Compound(name, &[arg, pattern]) if matches!(name.name(), "=" | "\\=") => {
                arg.same(var) && self.is_cell(pattern)
            }
            _ => false,
        }
    }
}

fn report(var: Written, param: Written, arg: Written) -> Report {
    let in_param = element_of(param, var).is_some();
    let in_call =
        !in_param && (element_of(arg, var).is_some() || param.functor() != Some(Functor::CONS));
    let (list, other) = if in_call { (arg, param) } else { (param, arg) };
    let name = list.subterms().find(|it| it.same_var(var)).map_or("_", Written::text);
    let role = match in_call {
        true => "but the head has it as the whole list",
        false => "but the recursive call takes it as the whole list",
    };
    let message = format!("`{name}` is used both as a list and as an element of that list");
    let report = Report::new(Severity::Warning, ReportKind::SelfNesting, message)
        .at(list.span().or(other.span()), format!("`{name}` is an element here"))
        .also(other.span(), role)
        .note("its type would have to contain itself, A = list(A): each call goes one list deeper");
    match element_of(list, var).and_then(|element| rest_last(list, element)) {
        Some(hint) => hint.advising(report),
        None => {
            report.help("elements come before `|` and the rest of the list after it, as in `[H|T]`")
        }
    }
}

fn element_of<'a>(list: Written<'a>, var: Written) -> Option<Written<'a>> {
    list.elements().0.into_iter().find(|item| item.same_var(var))
}
