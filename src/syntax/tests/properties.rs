use fastrand::Rng;

use super::*;
use crate::term::chars::is_unprintable;
use crate::term::{Atom, OpKind, atoms};

const NAMES: &[&str] = &[
    "a", "f", "A b", "", "[]", "{}", "-", "+", "*", "^", "=", "\\+", ":-", ",", "|", ";", "!", "#",
    "mod", "dynamic", "type", "é", "\n\0", "it's", "/*", "kg", "Not", "[|]",
];

fn fixture_with_odd_operators() -> Fixture {
    let mut fixture = Fixture::default();
    fixture.syntax.ops.define(150, OpKind::Yf, Atom::new("kg")).unwrap();
    fixture.syntax.ops.define(900, OpKind::Fy, Atom::new("Not")).unwrap();
    fixture
}

fn random_term(rng: &mut Rng, heap: &mut Heap, depth: u32) -> Term {
    let name = NAMES[rng.usize(..NAMES.len())];
    match rng.u8(..if depth == 0 { 6 } else { 20 }) {
        0 => Term::small(rng.i32(-2..3)),
        1 => heap.float(f64::from_bits(rng.u64(..) & !(1 << 52))),
        2 => heap.string(name),
        3 => Term::NIL,
        4 | 5 => Term::named(name),
        choice => {
            let arity = [1, 1, 2, 2, 2, 3][rng.usize(..6)];
            let args: Vec<_> = (0..arity).map(|_| random_term(rng, heap, depth - 1)).collect();
            heap.compound(if choice == 6 { atoms::CONS } else { Atom::new(name) }, &args)
        }
    }
}

#[test]
fn what_is_written_reads_back() {
    let (mut rng, mut fixture) = (Rng::with_seed(1), fixture_with_odd_operators());
    for _ in 0..3000 {
        let term = random_term(&mut rng, &mut fixture.heap, 4);
        let text = fixture.writer().spaced(rng.bool()).write(term);
        let back = read_text(&mut fixture.heap, &fixture.syntax, &text);
        let back = back.unwrap_or_else(|error| panic!("{text}: {error}")).term;
        assert_eq!(fixture.lettered(back, true), fixture.lettered(term, true), "{text}");
    }
}

#[test]
fn elided_text_fits_and_is_balanced() {
    let (mut rng, mut fixture) = (Rng::with_seed(2), fixture_with_odd_operators());
    for _ in 0..1000 {
        let (term, width) = (random_term(&mut rng, &mut fixture.heap, 4), rng.usize(1..60));
        let (whole, text) =
            (fixture.writer().write(term), fixture.writer().elide(width).write(term));
        assert!(text.chars().count() <= width, "{text}");
        assert_eq!(text == whole, whole.chars().count() <= width, "{text}");
        assert_eq!(text.matches('(').count(), text.matches(')').count(), "{text}");
    }
}

#[test]
fn mangled_text_gets_errors_that_can_be_shown() {
    let program =
        ":- dynamic p/1.\np([H|T], 'a b') :-\n    \\+ H = -1.5e3, % c\n    q(\"s\\n\", {T}).\n";
    let pieces: Vec<_> =
        "( ) [ ] { } {| || |} | , . .\n \n ' \" ` \\ \\x \\u 0' /* */ % :- => ! - \
                          kg 'Not' _ 1r é ‘ 😀 \u{a0} \0 type X. 16' //"
            .split(' ')
            .collect();
    let (mut rng, mut fixture, mut errors) = (Rng::with_seed(3), fixture_with_odd_operators(), 0);
    for _ in 0..3000 {
        let mut parts: Vec<&str> = program.split("").collect();
        for _ in 0..rng.usize(1..12) {
            let at = rng.usize(..parts.len());
            let end = (at + rng.usize(..4).pow(3)).min(parts.len());
            parts.splice(at..end, [pieces[rng.usize(..pieces.len())]]);
        }
        let text = parts.concat();
        let mut results = fixture.file(&text);
        results.push(fixture.goal(&text));
        for error in results.into_iter().filter_map(Result::err) {
            assert!(text.get(error.span.range()).is_some(), "{text:?}");
            let words = error.message + &error.help.unwrap_or_default();
            assert!(!words.contains(is_unprintable), "{text:?}: {words:?}");
            errors += 1;
        }
        let tokens = highlight(&text);
        assert!(tokens.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start), "{text:?}");
    }
    assert!(errors > 3000);
}
