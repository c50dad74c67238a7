//! Rewrites functional notation as goals: `write(P.name)` as `'.'(P, name, V), write(V)`.
//!
//! The variable for a result has the origin of its call, so it is shown as `P.name`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::meta_arguments_of;
use crate::program::{MetaArgument, ModuleId, Program, Space, is_control};
use crate::syntax::expand_arithmetic;
use crate::term::{Addr, Atom, Functor, Heap, Origin, Seen, Term, View, atoms};

/// The functions in a goal that is nested deeper are evaluated before the goal around it.
const MAX_DEPTH: u32 = 200;

/// The meta-predicates that SWI-Prolog has built in, and tsld has in its library.
const SYSTEM: &str = "^ bagof call_cleanup call_residue_vars call_with_depth_limit \
    call_with_inference_limit catch_with_backtrace findall findnsols forall ignore not once setof \
    setup_call_catcher_cleanup setup_call_cleanup snapshot transaction with_mutex with_output_to";

/// A clause of `module` with a goal for each use of a function of a dict or an arithmetic function.
/// A directive or a query has no head. `Dict.name(Args) := Value` becomes the head of a predicate.
pub fn expand_functions(
    program: &mut Program,
    heap: &mut Heap,
    module: ModuleId,
    (mut head, mut body): (Option<Term>, Term),
) -> (Option<Term>, Term) {
    if head.into_iter().chain([body]).any(|term| has_function(heap, term)) {
        let mut expander = Expander { program, heap, calls: Vec::new() };
        body = expander.goal(module, body, 0);
        if let Some(written) = head {
            let clause = expander.clause(written, body);
            (head, body) = (Some(clause.0), clause.1);
        }
    }
    (head, expand_arithmetic(heap, &program.host.functions, body))
}

fn has_function(heap: &Heap, term: Term) -> bool {
    let (mut todo, mut seen): (SmallVec<[Term; 16]>, _) = ([term][..].into(), Seen::default());
    while let Some(term) = todo.pop() {
        match heap.view(term) {
            View::Compound(atoms::DOT, [_, _]) => return true,
            View::Compound(_, args) if !seen.again(args.as_ptr()) => todo.extend_from_slice(args),
            _ => {}
        }
    }
    false
}

struct Expander<'a> {
    program: &'a mut Program,
    heap: &'a mut Heap,
    /// The `./3` goals that are yet to be placed, in the order of evaluation.
    calls: Vec<Term>,
}

impl Expander<'_> {
    /// Expands a head, given its expanded body. A function's value is computed after the body, and
    /// any other function in the head before it.
    fn clause(&mut self, mut head: Term, mut body: Term) -> (Term, Term) {
        if let Some([left, value]) = self.heap.unpack(head, Atom::new(":="))
            && let qualified = self.heap.unpack(left, atoms::COLON)
            && let Some([dict, function]) =
                self.heap.unpack(qualified.map_or(left, |[_, it]| it), atoms::DOT)
            && let View::Compound(name, args) = self.heap.view(function)
        {
            let mut args = args.to_vec();
            args.extend([dict, self.data(value)]);
            head = self.heap.compound(name, &args).at(head.origin());
            if let Some([module, _]) = qualified {
                head = self.heap.compound(atoms::COLON, &[module, head]).at(head.origin());
            }
            self.calls.splice(..0, Some(body).filter(|it| !it.same(Term::atom(atoms::TRUE))));
            body = self.calls.pop().map_or(body, |last| self.after_calls(0, last));
        }
        let head = self.data(head);
        let last = if body.same(Term::atom(atoms::TRUE)) { self.calls.pop() } else { None };
        (head, self.after_calls(0, last.unwrap_or(body)))
    }

    /// The conjunction of the calls from `first` on, and then `goal`.
    fn after_calls(&mut self, first: usize, goal: Term) -> Term {
        let calls = self.calls.drain(first..).rev();
        calls.fold(goal, |rest, call| self.heap.compound(atoms::COMMA, &[call, rest]))
    }

    fn goal(&mut self, module: ModuleId, mut goal: Term, depth: u32) -> Term {
        // A long body nests to the right, so that side takes no recursion.
        let (mut spine, first) = (Vec::new(), self.calls.len());
        while let View::Compound(name, &[left, right]) = self.heap.view(goal)
            && is_control(Functor::new(name, 2))
            && depth < MAX_DEPTH
        {
            let (start, origin) = (spine.len(), self.heap.deref(goal).origin());
            let left = if name == atoms::COMMA && !self.heap.functor(left).is_some_and(is_control) {
                // The calls join the conjunction around them, so that it stays flat.
                let left = self.call(module, left, depth + 1);
                spine.extend(self.calls.drain(first..).map(|call| (name, call, Origin::NONE)));
                left
            } else {
                self.goal(module, left, depth + 1)
            };
            spine.push((name, left, Origin::NONE));
            spine[start].2 = origin;
            goal = right;
        }
        let last = self.call(module, goal, depth);
        let last = self.after_calls(first, last);
        let join =
            |right, (name, left, origin)| self.heap.compound(name, &[left, right]).at(origin);
        spine.into_iter().rev().fold(last, join)
    }

    /// Expands a goal that is not a control construct, and adds what must precede it to `calls`.
    fn call(&mut self, module: ModuleId, goal: Term, depth: u32) -> Term {
        let origin = self.heap.deref(goal).origin();
        match self.heap.view(goal) {
            _ if !has_function(self.heap, goal) => goal,
            View::Compound(atoms::COLON, &[name, inner]) if depth < MAX_DEPTH => {
                let named =
                    self.heap.deref(name).as_atom().and_then(|it| self.program.find_module(it));
                let parts = [self.data(name), self.goal(named.unwrap_or(module), inner, depth + 1)];
                self.heap.compound(atoms::COLON, &parts).at(origin)
            }
            View::Compound(name, args) if name != atoms::DOT && depth < MAX_DEPTH => {
                let mut args = args.to_vec();
                let declared = self.meta_arguments(module, Functor::new(name, args.len()));
                for (at, arg) in args.iter_mut().enumerate() {
                    *arg = match declared.get(at) {
                        Some(MetaArgument::Closure(0)) => self.goal(module, *arg, depth + 1),
                        Some(MetaArgument::Existential) => self.quantified(module, *arg, depth + 1),
                        _ => self.data(*arg),
                    };
                }
                self.heap.compound(name, &args).at(origin)
            }
            _ => self.data(goal),
        }
    }

    /// SWI-Prolog knows the declaration of a library predicate only once it is imported. Until then
    /// it evaluates the functions in a goal argument before the call.
    fn meta_arguments(&mut self, module: ModuleId, functor: Functor) -> Vec<MetaArgument> {
        self.program.load_mentioned(functor.name);
        let program = &*self.program;
        let is_known = |&pred: &_| {
            let predicate = program.predicate(pred);
            predicate.space == Space::User
                || predicate.library.is_none()
                || SYSTEM.split(' ').any(|name| name == functor.name.name())
                || [module, ModuleId::USER]
                    .iter()
                    .any(|&it| program.own_or_imported(it, functor).is_some())
        };
        let pred = program.lookup(module, functor).or(program.existing_entry(module, functor));
        let declared = pred.filter(is_known).and_then(|pred| meta_arguments_of(program, pred));
        declared.map_or(Vec::new(), |it| it.to_vec())
    }

    /// Expands the goal of `bagof/3` or the like. The results of its functions must not be free.
    fn quantified(&mut self, module: ModuleId, mut goal: Term, depth: u32) -> Term {
        let (caret, mut prefix) = (Atom::new("^"), Vec::new());
        while let Some([vars, inner]) = self.heap.unpack(goal, caret) {
            prefix.push((vars, self.heap.deref(goal).origin()));
            goal = inner;
        }
        let oldest_result = self.heap.top();
        let mut expanded = self.goal(module, goal, depth);
        let mut results = self.heap.variables(expanded);
        results.retain(|var| var.addr() >= oldest_result);
        if !results.is_empty() {
            let results = self.heap.compound(Atom::new("v"), &results);
            expanded = self.heap.compound(caret, &[results, expanded]);
        }
        let wrap = |inner, (vars, origin)| self.heap.compound(caret, &[vars, inner]).at(origin);
        prefix.into_iter().rev().fold(expanded, wrap)
    }

    /// The term with a variable for each function, whose goal is added to `calls`.
    fn data(&mut self, whole: Term) -> Term {
        let mut done: FxHashMap<Addr, Term> = FxHashMap::default();
        let replaced = |heap: &Heap, done: &FxHashMap<Addr, Term>, term| match heap.view(term) {
            View::Compound(..) => done.get(&heap.deref(term).addr()).copied(),
            _ => Some(term),
        };
        let mut todo = vec![whole];
        while let Some(term) = todo.pop().map(|term| self.heap.deref(term)) {
            let View::Compound(name, args) = self.heap.view(term) else { continue };
            if done.contains_key(&term.addr()) {
                continue;
            }
            let new: Option<Vec<_>> =
                args.iter().map(|&arg| replaced(self.heap, &done, arg)).collect();
            let built = match (name, new.as_deref()) {
                (_, None) => {
                    todo.extend([term].iter().chain(args.iter().rev()));
                    continue;
                }
                (atoms::DOT, Some(&[dict, function])) => {
                    let result = self.heap.var(term.origin());
                    let call = self.heap.compound(atoms::DOT, &[dict, function, result]);
                    self.calls.push(call.at(term.origin()));
                    result
                }
                (_, Some(new)) => self.heap.compound(name, new).at(term.origin()),
            };
            done.insert(term.addr(), built);
        }
        replaced(self.heap, &done, whole).unwrap_or(whole)
    }
}
