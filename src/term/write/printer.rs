//! One pass over a term that writes its tokens, with brackets and spaces where they are needed.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Part, Writer};
use crate::term::chars::ellipsis;
use crate::term::spell::{format_float, needs_quotes, quote};
use crate::term::{Addr, Atom, Number, Op, Term, View, atoms, chars, variable_name};

const ARGUMENT_PRIORITY: u16 = 999;
/// When output is shortened, a number of more cells than this is elided: finding its digits takes
/// too long.
const MAX_ELIDED_NUMBER_CELLS: usize = 512;
/// Once the output is this long, the text of a shared subterm is copied instead of written again.
const COPY_AFTER_BYTES: usize = 4 << 20;
const MIN_COPIED_BYTES: usize = 256;

/// How much of a term is shown.
#[derive(Copy, Clone)]
pub(super) struct Detail {
    pub depth: usize,
    /// The most items shown of each list or argument list.
    pub items: usize,
    /// The most characters shown of each name, string or number.
    pub chars: usize,
}

impl Detail {
    pub const ALL: Detail = Detail { depth: usize::MAX, items: usize::MAX, chars: usize::MAX };
}

/// The syntactic position that a term is written in.
#[derive(Copy, Clone)]
struct Slot {
    priority: u16,
    /// Whether it is an operand, where an atom that is an operator needs brackets.
    operand: bool,
    /// How many more levels are shown.
    depth: usize,
}

impl Slot {
    fn argument(depth: usize) -> Slot {
        Slot { priority: ARGUMENT_PRIORITY, operand: false, depth }
    }
}

/// All that the text of a compound depends on: itself, its slot, and the token before it.
type Context = (Addr, u16, Option<char>, Option<Atom>);

enum Task<'a> {
    /// Notes that the text of a compound, which starts at this offset, is complete.
    Remember(Context, usize),
    /// Notes that the part with this number ends here.
    End(usize),
    Term(Term, Slot),
    Infix(Atom),
    Postfix(Atom),
    Close(char),
    Arguments {
        rest: &'a [Term],
        shown: usize,
        depth: usize,
    },
    /// The `[value, key]` pairs of a dict, after its tag.
    Entries {
        rest: &'a [[Term; 2]],
        shown: usize,
        depth: usize,
    },
    Value(Term, usize),
    Elements {
        rest: Term,
        shown: usize,
        depth: usize,
    },
}

pub(super) struct Printer<'a> {
    style: &'a Writer<'a>,
    detail: Detail,
    out: String,
    todo: Vec<Task<'a>>,
    /// The prefix operator that was written last, and where it ends.
    prefix: Option<(Atom, usize)>,
    /// Where the colon after the last dict key ends.
    colon: usize,
    written: FxHashMap<Context, Range<usize>>,
    parts: Option<&'a mut Vec<Part>>,
}

/// The structure of terms.
impl<'a> Printer<'a> {
    pub fn new(style: &'a Writer<'a>, detail: Detail, parts: Option<&'a mut Vec<Part>>) -> Self {
        let (out, todo, written) = Default::default();
        Printer { style, detail, out, todo, prefix: None, colon: 0, written, parts }
    }

    pub fn print(mut self, term: Term, max_bytes: usize) -> Result<String, String> {
        let depth = self.detail.depth;
        self.term(term, Slot { priority: self.style.priority, operand: false, depth });
        while self.out.len() <= max_bytes {
            let Some(task) = self.todo.pop() else { return Ok(self.out) };
            self.run(task);
        }
        let end = (0..=max_bytes).rfind(|&end| self.out.is_char_boundary(end));
        self.out.truncate(end.unwrap_or(0));
        Err(self.out)
    }

    fn run(&mut self, task: Task<'a>) {
        match task {
            Task::Remember(context, start) => {
                if self.out.len() - start >= MIN_COPIED_BYTES {
                    self.written.insert(context, start..self.out.len());
                }
            }
            Task::End(part) => {
                if let Some(parts) = &mut self.parts {
                    parts[part].0.end = self.out.len();
                }
            }
            Task::Term(term, slot) => self.term(term, slot),
            Task::Infix(atoms::COMMA) => self.comma(),
            Task::Infix(atoms::BAR) => self.out.push('|'),
            Task::Infix(atoms::DOT) => self.out.push('.'),
            Task::Infix(name) => {
                let relation = || self.style.ops.infix(name).is_some_and(|op| op.priority >= 700);
                let spaced = self.style.spaced_relations && relation();
                if spaced {
                    self.out.push(' ');
                }
                if self.atom(name) || spaced {
                    self.out.push(' ');
                }
            }
            Task::Postfix(name) => _ = self.atom(name),
            Task::Close(bracket) => self.out.push(bracket),
            Task::Arguments { rest, shown, depth } => self.arguments(rest, shown, depth),
            Task::Entries { rest, shown, depth } => self.entries(rest, shown, depth),
            Task::Value(value, depth) => {
                self.token(":");
                self.colon = self.out.len();
                self.term(value, Slot::argument(depth));
            }
            Task::Elements { rest, shown, depth } => self.elements(rest, shown, depth),
        }
    }

    fn term(&mut self, term: Term, slot: Slot) {
        let Writer { heap, ops, .. } = *self.style;
        if let Some(parts) = &mut self.parts {
            self.todo.push(Task::End(parts.len()));
            parts.push((self.out.len()..self.out.len(), term));
        }
        match heap.view(term) {
            View::Compound(..) if self.copy(term, slot) => {}
            View::Compound(name, args) => {
                let depth = slot.depth.max(usize::from(self.is_kept(term)));
                self.compound(name, args, Slot { depth, ..slot });
            }
            View::Atom(name) => {
                if slot.operand && ops.is_op(name) {
                    self.open('(', ')');
                }
                self.atom(name);
            }
            View::Var(addr) => {
                let name = self.style.names.and_then(|names| names(heap.deref(term)));
                self.token(&name.unwrap_or_else(|| format!("_{addr}")));
            }
            View::Int(value) => {
                self.separate(if value < 0 { '-' } else { '0' });
                _ = write!(self.out, "{value}");
            }
            View::Float(value) => _ = self.token(&format_float(value)),
            View::BigInt | View::Rational => self.large_number(heap.deref(term)),
            View::String(text) if self.style.quoted => _ = self.text(text, Some('"')),
            View::String(text) => self.out.push_str(&self.shorten(text)),
        }
    }

    fn is_kept(&self, compound: Term) -> bool {
        let Writer { heap, kept, .. } = *self.style;
        !kept.is_empty() && kept.contains(&heap.deref(compound).addr())
    }

    /// Copies the text of a compound that was written before, so that a term with exponential
    /// sharing reaches the output limit quickly.
    fn copy(&mut self, compound: Term, slot: Slot) -> bool {
        if self.out.len() < COPY_AFTER_BYTES || self.style.max_chars.is_some() {
            return false;
        }
        let addr = self.style.heap.deref(compound).addr();
        let context = (addr, slot.priority, self.out.chars().next_back(), self.prefix_before());
        let Some(range) = self.written.get(&context) else {
            self.todo.push(Task::Remember(context, self.out.len()));
            return false;
        };
        self.out.extend_from_within(range.clone());
        true
    }

    fn compound(&mut self, name: Atom, args: &'a [Term], slot: Slot) {
        if let Some(variable) = self.numbered_variable(name, args) {
            self.token(&self.shorten(&variable));
            return;
        }
        let Some(depth) = slot.depth.checked_sub(1) else {
            return self.out.push_str(ellipsis());
        };
        if let Some((tag, rest)) = View::Compound(name, args).dict_parts() {
            self.todo.push(Task::Entries { rest, shown: 0, depth });
            return self.tag(tag, depth);
        }
        match (name, args) {
            (atoms::CONS, &[head, rest]) => {
                self.open('[', ']');
                self.todo.push(Task::Elements { rest, shown: 1, depth });
                self.todo.push(Task::Term(head, Slot::argument(depth)));
            }
            (atoms::CURLY, &[inner]) if self.style.braces => {
                self.open('{', '}');
                self.todo
                    .push(Task::Term(inner, Slot { priority: Op::MAX, operand: false, depth }));
            }
            _ if self.operation(name, args, Slot { depth, ..slot }) => {}
            _ => {
                self.atom(name);
                self.out.push('(');
                self.arguments(args, 0, depth);
            }
        }
    }

    /// Writes a compound in operator form, if it has one.
    fn operation(&mut self, name: Atom, args: &[Term], slot: Slot) -> bool {
        let ops = self.style.ops;
        let (op, left, right) = match *args {
            _ if self.style.ignore_ops => return false,
            [left, right] => (ops.infix(name), Some(left), Some(right)),
            [only] => match ops.prefix(name) {
                None => (ops.postfix(name), Some(only), None),
                prefix => (prefix, None, Some(only)),
            },
            _ => return false,
        };
        let Some(op) = op else { return false };
        if op.priority > slot.priority {
            self.open('(', ')');
        }
        let operand = |term, priority| Task::Term(term, Slot { priority, operand: true, ..slot });
        self.todo.extend(right.map(|right| operand(right, op.right())));
        if let Some(left) = left {
            self.todo.push(if right.is_some() { Task::Infix(name) } else { Task::Postfix(name) });
            self.todo.push(operand(left, op.left()));
        } else {
            self.atom(name);
            self.prefix = Some((name, self.out.len()));
        }
        true
    }

    fn arguments(&mut self, args: &'a [Term], shown: usize, depth: usize) {
        let Some((&next, rest)) = args.split_first() else { return self.out.push(')') };
        if shown > 0 {
            self.comma();
        }
        if shown == self.detail.items {
            return self.out.extend([ellipsis(), ")"]);
        }
        self.todo.push(Task::Arguments { rest, shown: shown + 1, depth });
        self.todo.push(Task::Term(next, Slot::argument(depth)));
    }

    /// Writes the tag of a dict. People read an anonymous one as they wrote it, without a number.
    fn tag(&mut self, tag: Term, depth: usize) {
        let Writer { heap, names, spaced_relations, .. } = *self.style;
        let name = names.filter(|_| spaced_relations && heap.is_var(tag));
        if !name.and_then(|name| name(heap.deref(tag))).is_some_and(|name| name.starts_with('_')) {
            return self.todo.push(Task::Term(tag, Slot::argument(depth)));
        }
        let start = self.out.len();
        self.token("_");
        if let Some(parts) = &mut self.parts {
            parts.push((start..self.out.len(), tag));
        }
    }

    fn entries(&mut self, entries: &'a [[Term; 2]], shown: usize, depth: usize) {
        if shown == 0 {
            self.out.push('{');
        }
        let Some((&[value, key], rest)) = entries.split_first() else { return self.out.push('}') };
        if shown > 0 {
            self.comma();
        }
        if shown == self.detail.items {
            return self.out.extend([ellipsis(), "}"]);
        }
        self.todo.push(Task::Entries { rest, shown: shown + 1, depth });
        self.todo.extend([Task::Value(value, depth), Task::Term(key, Slot::argument(depth))]);
    }

    fn elements(&mut self, list: Term, shown: usize, depth: usize) {
        match self.style.heap.view(list) {
            View::Atom(atoms::NIL) => {}
            View::Compound(atoms::CONS, [_, _])
                if shown >= self.detail.items && !self.is_kept(list) =>
            {
                self.out.extend(["|", ellipsis()]);
            }
            View::Compound(atoms::CONS, &[next, rest]) => {
                self.comma();
                self.todo.push(Task::Elements { rest, shown: shown + 1, depth });
                self.term(next, Slot::argument(depth));
            }
            _ => {
                self.out.push('|');
                self.term(list, Slot::argument(depth));
            }
        }
    }

    fn numbered_variable(&self, name: Atom, args: &[Term]) -> Option<String> {
        let (true, atoms::NUMBERED_VAR, &[number]) = (self.style.number_vars, name, args) else {
            return None;
        };

        match self.style.heap.view(number) {
            View::Int(number @ ..0) => Some(format!("S_{}", number.unsigned_abs())),
            View::Int(number) => Some(variable_name(number as usize)),
            View::Atom(name) => {
                let name = name.name();
                let valid = name.starts_with(chars::starts_variable);
                (valid && name.chars().all(chars::is_word)).then(|| name.into())
            }
            _ => None,
        }
    }
}

/// Writing tokens. The methods that return a `bool` say whether they had to write a space first.
impl Printer<'_> {
    fn large_number(&mut self, number: Term) {
        let heap = self.style.heap;
        if self.style.max_chars.is_some() && heap.box_at(number).len() > MAX_ELIDED_NUMBER_CELLS {
            return self.out.push_str(ellipsis());
        }
        let digits = match heap.number_of(number) {
            Some(Number::Big(value)) => value.to_string(),
            Some(Number::Rational(value)) => format!("{}r{}", value.numer(), value.denom()),
            _ => return,
        };
        self.text(&digits, None);
    }

    fn atom(&mut self, atom: Atom) -> bool {
        let name = atom.name();
        let quoted = self.style.quoted && atom != atoms::NIL && needs_quotes(self.shown(name));
        self.text(name, quoted.then_some('\''))
    }

    fn text(&mut self, text: &str, mark: Option<char>) -> bool {
        let text = self.shorten(text);
        match mark {
            Some(mark) => self.token(&quote(&text, mark)),
            None => self.token(&text),
        }
    }

    fn shown<'t>(&self, text: &'t str) -> &'t str {
        if text.len() <= self.detail.chars {
            return text;
        }
        text.char_indices().nth(self.detail.chars).map_or(text, |(end, _)| &text[..end])
    }

    fn shorten<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let shown = self.shown(text);
        if shown.len() == text.len() { text.into() } else { [shown, ellipsis()].concat().into() }
    }

    fn token(&mut self, token: &str) -> bool {
        let separated = token.chars().next().is_some_and(|first| self.separate(first));
        self.out.push_str(token);
        separated
    }

    fn open(&mut self, open: char, close: char) {
        self.separate(open);
        self.out.push(open);
        self.todo.push(Task::Close(close));
    }

    fn comma(&mut self) {
        self.out.push_str(if self.style.spaced { ", " } else { "," });
    }

    /// The last token, if it was a prefix operator.
    fn prefix_before(&self) -> Option<Atom> {
        self.prefix.filter(|&(_, end)| end == self.out.len()).map(|(name, _)| name)
    }

    /// Puts a space if a token that starts with `next` would otherwise join the one before it.
    fn separate(&mut self, next: char) -> bool {
        let Some(last) = self.out.chars().next_back() else { return false };
        let prefix = self.prefix_before();
        let joins = match next {
            '(' if self.colon == self.out.len() => true,
            '(' | '{' => prefix.is_some(),
            '0'..='9' if prefix == Some(atoms::MINUS) => true,
            '\'' => last == '\'' || last.is_ascii_digit(),
            '"' => last == '"',
            // A variable's name may end in a subscript, as `T₂` does.
            _ if chars::is_word(next) => chars::is_word(last) || last.is_numeric(),
            _ => chars::is_symbol(next) && chars::is_symbol(last),
        };
        if joins {
            self.out.push(' ');
        }
        joins
    }
}
