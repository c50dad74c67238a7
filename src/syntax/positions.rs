//! The positions of subterms and comments in a text, for the options of `read_term/2`.

use std::ops::Range;

use super::Syntax;
use super::lexer::{Kind, Lexer, Token};
use super::parser::{Parser, Stacks};
use crate::term::{Atom, FileId, Heap, Origin, Sources, Term, View, atoms};

fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(text, 0);
    std::iter::repeat_with(move || lexer.token_or_comment())
        .take_while(|it| it.kind != Kind::EndOfText)
}

/// The byte at which the first token starts, or the text's length.
pub fn first_token(text: &str) -> usize {
    Lexer::new(text, 0).token().start
}

pub fn comments(text: &str) -> impl Iterator<Item = Range<usize>> {
    tokens(text).filter(|token| token.kind == Kind::Comment).map(Token::range)
}

/// A term's tokens, and the start and end of each in characters.
struct Layout {
    sources: Sources,
    tokens: Vec<Token>,
    char_ranges: Vec<[usize; 2]>,
}

impl Layout {
    /// The first and the last token of a subterm.
    fn extent(&self, term: Term) -> Option<[usize; 2]> {
        let span = self.sources.span(term.origin())?;
        let at = |byte: u32| self.tokens.partition_point(|token| token.start < byte as usize);
        Some([at(span.start), at(span.end).checked_sub(1)?])
    }

    /// Widens an extent over the round brackets that only group it, staying inside the tokens
    /// `within`.
    fn grouped(&self, [mut first, mut last]: [usize; 2], within: Range<usize>) -> [usize; 2] {
        while first > within.start
            && last + 1 < within.end
            && (self.tokens[first - 1].kind, self.tokens[last + 1].kind)
                == (Kind::Open, Kind::Close)
        {
            (first, last) = (first - 1, last + 1);
        }
        [first, last]
    }
}

/// The layout of the first term of a text, in characters from `offset`.
pub fn subterm_positions(heap: &mut Heap, syntax: &Syntax, text: &str, offset: usize) -> Term {
    let (mut scratch, mut sources, mut stacks) =
        (Heap::default(), Sources::default(), Stacks::default());
    let parser = Parser::new(text, 0, &mut scratch, syntax, &mut stacks);
    let read = parser.with_origins(&mut sources, FileId(0)).clause(false);
    let tokens: Vec<_> = tokens(text).filter(|token| token.kind != Kind::Comment).collect();
    let (mut byte, mut chars) = (0, offset);
    let mut place = |at: usize| {
        chars += text[std::mem::replace(&mut byte, at)..at].chars().count();
        chars
    };
    let char_ranges = tokens.iter().map(|token| [place(token.start), place(token.end)]).collect();
    let layout = Layout { sources, tokens, char_ranges };
    let whole = heap.var(Origin::NONE);
    let mut todo = Vec::from_iter(read.ok().map(|read| (whole, read.term, 0..layout.tokens.len())));
    while let Some((hole, term, within)) = todo.pop() {
        let mut part = |heap: &mut Heap, term, within| {
            let hole = heap.var(Origin::NONE);
            todo.push((hole, term, within));
            hole
        };
        if let Some(position) = position(heap, (&scratch, &layout), term, within, &mut part) {
            heap.replace(hole.addr(), position);
            heap.seal();
        }
    }
    whole
}

/// The position term of one subterm. `part` returns a variable that is later bound to the position
/// of a child, given the tokens that may belong to that child.
fn position(
    heap: &mut Heap,
    (read, layout): (&Heap, &Layout),
    term: Term,
    within: Range<usize>,
    part: &mut dyn FnMut(&mut Heap, Term, Range<usize>) -> Term,
) -> Option<Term> {
    let own = layout.extent(term)?;
    let [first, last] = layout.grouped(own, within);
    let ends = |heap: &mut Heap, first: usize, last: usize| {
        Some(
            [layout.char_ranges.get(first)?[0], layout.char_ranges.get(last)?[1]]
                .map(|at| heap.int(at as i64)),
        )
    };
    let ([from, to], inside) = (ends(heap, first, last)?, first + 1..last);
    let kind = |at: usize| layout.tokens.get(at).map(|token| token.kind);
    let (name, rest) = match read.args(term) {
        _ if first < own[0] => ("parentheses_term_position", vec![part(heap, term, inside)]),
        _ if first == last && matches!(kind(first)?, Kind::String | Kind::Backquoted) => {
            ("string_position", vec![])
        }
        [] => ("-", vec![]),
        &[goal] if read.functor(term)?.name == atoms::CURLY && kind(first)? == Kind::OpenCurly => {
            ("brace_term_position", vec![part(heap, goal, inside)])
        }
        _ if read.functor(term)?.name == atoms::CONS && kind(first)? == Kind::OpenList => {
            let (mut items, mut tail) = (Vec::new(), term);
            // The cells of one pair of brackets all end at the closing one.
            while let Some([item, rest]) = read
                .unpack(tail, atoms::CONS)
                .filter(|_| layout.extent(tail).is_some_and(|it| it[1] == last))
            {
                items.push(part(heap, item, inside.clone()));
                tail = rest;
            }
            let closed = layout.extent(tail)? == [last, last];
            let tail = if closed { Term::named("none") } else { part(heap, tail, inside) };
            ("list_position", vec![heap.list(&items), tail])
        }
        _ if read.as_dict(term).is_some() => {
            let mut entries: Vec<_> = read.as_dict(term)?.entries().collect();
            entries.sort_by_key(|&(key, _)| layout.extent(key));
            let mut positions = Vec::new();
            for (key, value) in entries {
                let ([start, end], within) = (layout.extent(key)?, inside.clone());
                let value_end = layout.grouped(layout.extent(value)?, within.clone())[1];
                let own =
                    if let View::Int(number) = read.view(key) { heap.int(number) } else { key };
                let parts = [own, part(heap, key, start..end + 1), part(heap, value, within)];
                let places =
                    [ends(heap, start, value_end)?, ends(heap, end + 1, end + 1)?].concat();
                let name = Atom::new("key_value_position");
                positions.push(heap.compound(name, &[&places[..], &parts].concat()));
            }
            ("dict_position", [&ends(heap, first, first)?[..], &[heap.list(&positions)]].concat())
        }
        args => {
            let all = first..last + 1;
            let left = layout.grouped(layout.extent(args[0])?, all.clone());
            let name = if left[0] == first { left[1] + 1 } else { first };
            let is_call = name == first
                && kind(first + 1)? == Kind::Open
                && layout.tokens[first].touches(layout.tokens[first + 1]);
            let within = if is_call { first + 2..last } else { all };
            let args: Vec<_> = args.iter().map(|&arg| part(heap, arg, within.clone())).collect();
            ("term_position", [&ends(heap, name, name)?[..], &[heap.list(&args)]].concat())
        }
    };
    Some(heap.compound(Atom::new(name), &[&[from, to], &rest[..]].concat()))
}
