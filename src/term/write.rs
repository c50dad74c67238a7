//! Terms as text, as SWI-Prolog writes them, or shortened to fit a screen.

use std::borrow::Cow;
use std::fmt::Write;

use super::spell::{format_float, needs_quotes, quote};
use super::{Atom, Heap, Number, Op, Ops, Term, TooLarge, View, atoms, chars};

const MAX_BYTES: usize = 64 << 20;
const ARGUMENT_PRIORITY: u16 = 999;
const ELLIPSIS: &str = "…";
/// An integer of more cells takes too long to turn into digits for a screen.
const MAX_ELIDED_NUMBER_CELLS: usize = 512;

/// Writes terms. As it comes from `new`, it is `writeq/1`.
#[derive(Copy, Clone)]
pub struct Writer<'a> {
    heap: &'a Heap,
    ops: &'a Ops,
    quoted: bool,
    ignore_ops: bool,
    number_vars: bool,
    spaced: bool,
    priority: u16,
    names: Option<&'a dyn Fn(Term) -> Option<String>>,
    max_chars: Option<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(heap: &'a Heap, ops: &'a Ops) -> Writer<'a> {
        Writer {
            heap,
            ops,
            quoted: true,
            ignore_ops: false,
            number_vars: true,
            spaced: false,
            priority: Op::MAX,
            names: None,
            max_chars: None,
        }
    }

    pub fn quoted(self, quoted: bool) -> Self {
        Writer { quoted, ..self }
    }

    pub fn ignore_ops(self, ignore_ops: bool) -> Self {
        Writer { ignore_ops, ..self }
    }

    /// Whether `'$VAR'(0)` is written `A`.
    pub fn number_vars(self, number_vars: bool) -> Self {
        Writer { number_vars, ..self }
    }

    /// Whether a space follows each comma.
    pub fn spaced(self, spaced: bool) -> Self {
        Writer { spaced, ..self }
    }

    /// A term of a higher priority is put in brackets.
    pub fn priority(self, priority: u16) -> Self {
        Writer { priority, ..self }
    }

    /// Names variables, which it is given dereferenced. One that it leaves is written `_123`.
    pub fn names(self, names: &'a dyn Fn(Term) -> Option<String>) -> Self {
        Writer { names: Some(names), ..self }
    }

    /// Puts `…` for the deepest and furthest parts of a term until it fits in `max_chars`. The cost
    /// depends on `max_chars`, not on the term.
    pub fn elide(self, max_chars: usize) -> Self {
        Writer { max_chars: Some(max_chars.min(MAX_BYTES)), ..self }
    }

    /// The text of a term, cut with `…` after 64 MB.
    pub fn write(&self, term: Term) -> String {
        self.whole_or_cut(term).unwrap_or_else(|cut| cut + ELLIPSIS)
    }

    /// The text of a term, unless it passes 64 MB.
    pub fn try_write(&self, term: Term) -> Result<String, TooLarge> {
        self.whole_or_cut(term).map_err(|_| TooLarge)
    }

    fn whole_or_cut(&self, term: Term) -> Result<String, String> {
        match self.max_chars {
            Some(max_chars) => Ok(self.fit(term, max_chars)),
            None => self.print(term, Detail::ALL, MAX_BYTES),
        }
    }

    fn fit(&self, term: Term, max_chars: usize) -> String {
        let attempt = |detail| {
            let text = self.print(term, detail, 4 * max_chars).ok()?;
            (text.chars().count() <= max_chars).then_some(text)
        };
        let by_depth =
            |depth| attempt(Detail { depth, items: depth + 3, chars: 32.max(2 * depth) });
        let by_chars = |chars| attempt(Detail { depth: 1, items: 1, chars });
        by_depth(max_chars)
            .or_else(|| largest(max_chars, by_depth))
            .or_else(|| largest(max_chars, by_chars))
            .unwrap_or_else(|| ELLIPSIS.into())
    }

    /// The text, or as much as was written when it passed `max_bytes`.
    fn print(&self, term: Term, detail: Detail, max_bytes: usize) -> Result<String, String> {
        let mut printer =
            Printer { style: self, detail, out: String::new(), todo: Vec::new(), prefix: None };
        printer.term(term, Slot { priority: self.priority, operand: false, depth: detail.depth });
        while let Some(task) = printer.todo.pop() {
            if printer.out.len() > max_bytes {
                return Err(printer.out);
            }
            printer.run(task);
        }
        Ok(printer.out)
    }
}

/// By bisection, the result of the largest `n` below `limit` that has one.
fn largest(limit: usize, attempt: impl Fn(usize) -> Option<String>) -> Option<String> {
    let (mut low, mut high, mut best) = (0, limit, None);
    while low + 1 < high {
        let middle = low.midpoint(high);
        match attempt(middle) {
            Some(text) => (low, best) = (middle, Some(text)),
            None => high = middle,
        }
    }
    best
}

/// How much of a term is shown.
#[derive(Copy, Clone)]
struct Detail {
    depth: usize,
    /// Of each list or argument list.
    items: usize,
    /// Of each name, string or number.
    chars: usize,
}

impl Detail {
    const ALL: Detail = Detail { depth: usize::MAX, items: usize::MAX, chars: usize::MAX };
}

/// The place that a term is written in.
#[derive(Copy, Clone)]
struct Slot {
    priority: u16,
    /// Here an atom that is an operator needs brackets.
    operand: bool,
    /// How many more levels are shown.
    depth: usize,
}

impl Slot {
    fn argument(depth: usize) -> Slot {
        Slot { priority: ARGUMENT_PRIORITY, operand: false, depth }
    }
}

enum Task<'a> {
    Term(Term, Slot),
    Infix(Atom),
    Postfix(Atom),
    Close(char),
    Arguments { rest: &'a [Term], shown: usize, depth: usize },
    Elements { rest: Term, shown: usize, depth: usize },
}

struct Printer<'a> {
    style: &'a Writer<'a>,
    detail: Detail,
    out: String,
    todo: Vec<Task<'a>>,
    /// The prefix operator that was written last, and where it ends.
    prefix: Option<(Atom, usize)>,
}

/// The structure of terms.
impl<'a> Printer<'a> {
    fn run(&mut self, task: Task<'a>) {
        match task {
            Task::Term(term, slot) => self.term(term, slot),
            Task::Infix(atoms::COMMA) => self.comma(),
            Task::Infix(atoms::BAR) => self.out.push('|'),
            Task::Infix(name) if name.name() == "." => self.out.push('.'),
            Task::Infix(name) => {
                if self.atom(name) {
                    self.out.push(' ');
                }
            }
            Task::Postfix(name) => _ = self.atom(name),
            Task::Close(bracket) => self.out.push(bracket),
            Task::Arguments { rest, shown, depth } => self.arguments(rest, shown, depth),
            Task::Elements { rest, shown, depth } => self.elements(rest, shown, depth),
        }
    }

    fn term(&mut self, term: Term, slot: Slot) {
        let Writer { heap, ops, .. } = *self.style;
        match heap.view(term) {
            View::Compound(name, args) => self.compound(name, args, slot),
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

    fn compound(&mut self, name: Atom, args: &'a [Term], slot: Slot) {
        if let Some(variable) = self.numbered_variable(name, args) {
            self.token(&self.shorten(&variable));
            return;
        }
        let Some(depth) = slot.depth.checked_sub(1) else {
            return self.out.push_str(ELLIPSIS);
        };
        match (name, args) {
            (atoms::CONS, &[head, rest]) => {
                self.open('[', ']');
                self.todo.push(Task::Elements { rest, shown: 1, depth });
                self.todo.push(Task::Term(head, Slot::argument(depth)));
            }
            (atoms::CURLY, &[inner]) => {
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
            return self.out.extend([ELLIPSIS, ")"]);
        }
        self.todo.push(Task::Arguments { rest, shown: shown + 1, depth });
        self.todo.push(Task::Term(next, Slot::argument(depth)));
    }

    fn elements(&mut self, list: Term, shown: usize, depth: usize) {
        match self.style.heap.view(list) {
            View::Atom(atoms::NIL) => {}
            View::Compound(atoms::CONS, [_, _]) if shown == self.detail.items => {
                self.out.extend(["|", ELLIPSIS]);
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
        let letter = |number: i64| char::from(b'A' + (number % 26) as u8);
        match self.style.heap.view(number) {
            View::Int(number @ ..0) => Some(format!("S_{}", number.unsigned_abs())),
            View::Int(number @ 0..26) => Some(letter(number).into()),
            View::Int(number) => Some(format!("{}{}", letter(number), number / 26)),
            View::Atom(name) => {
                let name = name.name();
                let valid = name.starts_with(chars::starts_variable);
                (valid && name.chars().all(chars::is_word)).then(|| name.into())
            }
            _ => None,
        }
    }
}

/// Tokens. Those that return a `bool` say whether they had to put a space first.
impl Printer<'_> {
    fn large_number(&mut self, number: Term) {
        let heap = self.style.heap;
        if self.style.max_chars.is_some() && heap.box_at(number).len() > MAX_ELIDED_NUMBER_CELLS {
            return self.out.push_str(ELLIPSIS);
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
        if shown.len() == text.len() { text.into() } else { [shown, ELLIPSIS].concat().into() }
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

    /// Puts a space if a token that starts with `next` would otherwise join the one before it.
    fn separate(&mut self, next: char) -> bool {
        let Some(last) = self.out.chars().next_back() else { return false };
        let prefix = self.prefix.filter(|&(_, end)| end == self.out.len()).map(|(name, _)| name);
        let joins = match next {
            '(' | '{' => prefix.is_some(),
            '0'..='9' if prefix == Some(atoms::MINUS) => true,
            '\'' => last == '\'' || last.is_ascii_digit(),
            '"' => last == '"',
            _ if chars::is_word(next) => chars::is_word(last),
            _ => chars::is_symbol(next) && chars::is_symbol(last),
        };
        if joins {
            self.out.push(' ');
        }
        joins
    }
}
