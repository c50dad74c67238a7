//! Finds how much of its input a grammar accepts, and which tokens it would take next, by running it
//! on that part followed by each token that the program mentions.

use indexmap::IndexMap;

use super::tokens::{Alphabet, mentioned_tokens};
use crate::analysis::explain::words::is_nonterminal;
use crate::analysis::run::{Budget, cost, quiet_machine};
use crate::engine::{Machine, Settings, Stop};
use crate::program::Program;
use crate::term::chars::ellipsis;
use crate::term::{Atom, Functor, Heap, Stored, Templates, Term, View, atoms};
use crate::tree::{Call, NodeId, Run};
use crate::types::Mode;

/// Thrown when the grammar looks at the input after the tokens that it was given.
const READS_ON: &str = "$reads_on";
/// Tokens that no program mentions. A grammar that takes one takes any of its kind.
const ANY_ATOM: &str = "$any_word";
const ANY_INTEGER: i64 = 73_911;
const MAX_CANDIDATES: usize = 500;
const MAX_STEPS: u64 = 2_000_000;
/// One run may cost this multiple of the query's run, and `SPARE_STEPS` more.
const HEADROOM: u64 = 4;
const SPARE_STEPS: u64 = 2000;
const SHOWN_TOKENS: usize = 6;
const SHOWN_CHARACTERS: usize = 24;

/// A call to a grammar, with a ground input, that failed.
pub struct Parse {
    program: Program,
    settings: Settings,
    templates: Templates,
    /// `phrase(Body, Input, Rest)`.
    goal: Stored,
    alphabet: Alphabet,
    /// The text of each token of the input.
    input: Vec<String>,
    /// The tokens to try, by their text.
    candidates: IndexMap<String, Stored>,
    has_all_candidates: bool,
}

/// Where a grammar stops.
pub struct Stuck {
    /// The end of the input that it accepts, unless that is none of it.
    accepted: Option<String>,
    /// The token that it rejects, in words. `None` at the end of the input.
    pub found: Option<String>,
    pub atomic_token: Option<Term>,
    pub tokens_left: usize,
    expected: Vec<String>,
    is_complete: bool,
}

impl Stuck {
    pub fn words(&self) -> Option<String> {
        let (last, others) = self.expected.split_last()?;
        let list = if others.is_empty() {
            last.clone()
        } else {
            format!("{} or {last}", others.join(", "))
        };
        let place =
            self.accepted.as_ref().map_or("at the start".into(), |it| format!("after `{it}`"));
        let others = if self.is_complete { "" } else { " (and perhaps others)" };
        let found = self.found.as_ref().map_or("ends".into(), |it| format!("has {it}"));
        Some(format!("{place} the grammar can take {list}{others}; the input {found} there"))
    }
}

impl Parse {
    /// The outermost failed call to a grammar that a node is in.
    pub fn around(run: &mut Run, node: NodeId) -> Option<Parse> {
        let (calls, program) = (run.calls(), &run.machine.program);
        let is_phrase = |it: Functor| it.name.name() == "phrase" && matches!(it.arity, 2 | 3);
        let parses = |&id: &NodeId| {
            calls.functor(Call(id)).is_some_and(|it| is_phrase(it) || is_nonterminal(program, it))
        };
        let start = run.tree().parent(node).filter(|_| run.tree().node(node).leaf().is_some());
        let call = calls.enclosing(start.unwrap_or(node)).filter(parses).last()?;
        calls.results(Call(call)).next().is_none().then_some(())?;
        let (at, max_steps) = (calls.goal_at(call), cost(&run.machine) * HEADROOM + SPARE_STEPS);
        run.inspect(call, |machine, _| {
            let goal = machine.selected(at);
            let (functor, args) = (machine.heap.functor(goal)?, machine.heap.args(goal).to_vec());
            let parts = match args[..] {
                [body, input] if is_phrase(functor) => [body, input, Term::NIL],
                [body, input, rest] if is_phrase(functor) => [body, input, rest],
                [ref own @ .., input, rest] => {
                    [machine.heap.apply(functor.name, own).at(goal.origin()), input, rest]
                }
                _ => return None,
            };
            let settings = Settings { mode: Mode::Off, max_steps, ..machine.settings };
            let mut parse = Parse::new(machine, parts, settings)?;
            parse.program.query_module = machine.own_module(at);
            Some(parse)
        })
    }

    fn new(machine: &mut Machine, parts: [Term; 3], settings: Settings) -> Option<Parse> {
        let (input, end) = machine.heap.list_items(parts[1]);
        (end.same(Term::NIL) && machine.heap.variables(parts[1]).is_empty()).then_some(())?;
        let goal = machine.heap.compound(Atom::new("phrase"), &parts);
        machine.residual_goals(goal).is_empty().then_some(())?;
        let (alphabet, mut templates) = (Alphabet::of(&machine.heap, &input), Templates::default());
        let goal = templates.store(&machine.heap, goal).ok()?;
        let printable = ('\t'..='\n').chain(' '..='~');
        let mut tokens: Vec<_> = match alphabet {
            Alphabet::Codes => printable.map(|it| machine.heap.int(it as i64)).collect(),
            Alphabet::Characters => printable.map(|it| Term::named(&it.to_string())).collect(),
            Alphabet::Terms => Vec::new(),
        };
        // One-letter words look like characters, so the program's words are tried with those too.
        let kind = if alphabet == Alphabet::Characters { Alphabet::Terms } else { alphabet };
        tokens.extend(mentioned_tokens(machine, kind));
        tokens.extend(input.iter().take(MAX_CANDIDATES));
        let mut candidates = IndexMap::new();
        for token in tokens {
            if candidates.len() <= MAX_CANDIDATES
                && let Ok(stored) = templates.store(&machine.heap, token)
            {
                candidates.entry(alphabet.text(machine, token)).or_insert(stored);
            }
        }
        let has_all_candidates = candidates.len() <= MAX_CANDIDATES;
        let input = input.iter().map(|&token| alphabet.text(machine, token)).collect();
        let mut program = machine.program.clone();
        program.journal = None;
        program.release_clauses();
        Some(Parse {
            program,
            settings,
            templates,
            goal,
            alphabet,
            input,
            candidates,
            has_all_candidates,
        })
    }

    /// Whether the grammar takes the first `count` tokens, and then what `then` builds from an unread
    /// rest of the input. `None` if that cannot be told within the budget.
    fn takes(
        &self,
        count: usize,
        budget: &Budget,
        then: &dyn Fn(&mut Heap, Term) -> Term,
    ) -> Option<bool> {
        let mut machine = quiet_machine(self.program.clone(), self.settings);
        budget.spend((self.input.len() + self.program.clause_count()) as u64 / 4);
        let heap = &mut machine.heap;
        let goal = self.templates.load(heap, self.goal);
        let [body, input, rest] = heap.unpack(goal, Atom::new("phrase"))?;
        let unread = heap.var(goal.origin());
        let (tokens, tail) = (heap.list_items(input).0, then(heap, unread));
        let input = heap.list_onto(&tokens[..count], tail);
        let throw = heap.compound(Atom::new("throw"), &[Term::named(READS_ON)]);
        let watch = heap.compound(Atom::new("freeze"), &[unread, throw]);
        let parse = heap.compound(Atom::new("phrase"), &[body, input, rest]);
        let goal = heap.compound(atoms::COMMA, &[watch, parse]);
        machine.start(goal);
        match budget.next_answer(&mut machine) {
            Stop::Answer => Some(true),
            Stop::Exhausted => Some(false),
            Stop::Uncaught(exception) => {
                Some(exception.ball(&mut machine.heap).same(Term::named(READS_ON)))
            }
            _ => None,
        }
    }

    pub fn stuck(&self, budget: &Budget) -> Option<Stuck> {
        let budget = &budget.part(MAX_STEPS);
        let reads_on = |count| self.takes(count, budget, &|_, unread| unread);
        reads_on(0)?.then_some(())?;
        let (mut count, mut beyond) = (0, self.input.len() + 1);
        while beyond - count > 1 {
            let middle = count.midpoint(beyond);
            *(if reads_on(middle)? { &mut count } else { &mut beyond }) = middle;
        }
        let mut is_complete = self.has_all_candidates;
        let mut takes = |token: &dyn Fn(&mut Heap) -> Term| {
            let then = |heap: &mut Heap, unread| {
                let token = token(heap);
                heap.cons(token, unread)
            };
            let result = self.takes(count, budget, &then);
            is_complete &= result.is_some();
            result == Some(true)
        };
        let any_atom = self.alphabet != Alphabet::Codes && takes(&|_| Term::named(ANY_ATOM));
        let any_integer = self.alphabet != Alphabet::Codes && takes(&|heap| heap.int(ANY_INTEGER));
        let mut taken = Vec::new();
        for (text, &stored) in &self.candidates {
            let is_covered = match self.templates.view(stored.term) {
                View::Atom(_) => any_atom,
                View::Int(_) => any_integer,
                _ => false,
            };
            if !is_covered && takes(&|heap| self.templates.load(heap, stored)) {
                taken.push(text.as_str());
            }
        }
        let mut expected = self.listed(&taken);
        expected.extend(any_atom.then(|| "any atom".into()));
        expected.extend(any_integer.then(|| "a number".into()));
        let may_end =
            count < self.input.len() && self.takes(count, budget, &|_, _| Term::NIL) == Some(true);
        expected.extend(may_end.then(|| "the end of the input".into()));
        let found = self.input.get(count);
        let token = found.and_then(|text| self.candidates.get(text)).map(|stored| stored.term);
        Some(Stuck {
            accepted: (count > 0).then(|| self.ending(count)),
            found: found.map(|text| format!("`{text}`")),
            atomic_token: token
                .filter(|&it| matches!(self.templates.view(it), View::Atom(_) | View::Int(_))),
            tokens_left: self.input.len() - count,
            expected,
            is_complete,
        })
    }

    /// The last few of the first `count` tokens.
    fn ending(&self, count: usize) -> String {
        let (most, gap) = match self.alphabet {
            Alphabet::Terms => (SHOWN_TOKENS, " "),
            _ => (SHOWN_CHARACTERS, ""),
        };
        let cut = if count > most { ellipsis() } else { "" };
        format!("{cut}{}", self.input[count.saturating_sub(most)..count].join(gap))
    }

    /// Tokens in backquotes, with consecutive characters as a range.
    fn listed(&self, tokens: &[&str]) -> Vec<String> {
        let code =
            |text: &str| text.parse::<char>().ok().filter(|_| self.alphabet != Alphabet::Terms);
        let follows = |a: &&str, b: &&str| {
            code(a).zip(code(b)).is_some_and(|(a, b)| a as u32 + 1 == b as u32)
        };
        let words = |run: &[&str]| match run {
            [first, _, _, .., last] => vec![format!("`{first}` to `{last}`")],
            _ => run.iter().map(|text| format!("`{text}`")).collect(),
        };
        tokens.chunk_by(follows).flat_map(words).collect()
    }
}
