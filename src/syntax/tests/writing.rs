use super::*;
use crate::term::{Atom, format_float, quote_atom};

#[test]
fn writes_as_swi_prolog_does() {
    let mut fixture = Fixture::default();
    for text in [
        "[- 1,- -1,1- -1,1- - 1,+1,-a,- -a,- (-),- (a+b),- 2^3,(- 2)^3,-2^3,2^ -3]",
        "a:-b,c;d->e",
        "f((a:-b),(a,b),(a|b),:-,[-|-],{-},{a,b},{},[],'[]',',',f())",
        r"[a= \b,a=(\+b),\+ (a,b),(+)-a,a-(b-c),a=(dynamic),- {a},-[a]]",
        "[a mod b,(a+b)mod(c+d),a mod (b+c),f(x)is[y]]",
        r#"['A','a b','','a\'b"',"a'b\"",'\t\x1B\\\','.','/*',é,≤,'a\x200B\']"#,
    ] {
        let term = fixture.term(text);
        assert_eq!(fixture.writer().write(term), text);
    }
    assert_eq!(quote_atom(Atom::new("[]")), "'[]'");
    assert_eq!(quote_atom(crate::term::atoms::NIL), "[]");
}

#[test]
fn floats() {
    let texts = "1.0 -0.0 0.1 0.0001 1.0e-5 100000000000000.0 1.0e+15 1.5e+22 698665771839100.2";
    for text in texts.split(' ') {
        assert_eq!(format_float(text.parse().unwrap()), text);
    }
}

#[test]
fn options() {
    let mut fixture = Fixture::default();
    let term = fixture.term("'A b' = f(\"s\", ['$VAR'(27), 1])");
    let writer = fixture.writer();
    assert_eq!(writer.quoted(false).write(term), "A b=f(s,[B1,1])");
    assert_eq!(writer.spaced(true).priority(699).write(term), "('A b'=f(\"s\", [B1, 1]))");
    let canonical = writer.ignore_ops(true).number_vars(false);
    assert_eq!(canonical.write(term), "=('A b',f(\"s\",['$VAR'(27),1]))");
}

#[test]
fn elision_keeps_the_outline() {
    let mut fixture = Fixture::default();
    let numbers: Vec<_> = (1..1000).collect();
    let goal = fixture.term(&format!("append({numbers:?}, [0], done)"));
    assert_eq!(fixture.writer().elide(34).write(goal), "append([1,2,3,4,5,6,7|…],[0],done)");
    let deep = fixture.term(&format!("{}0{}", "s(".repeat(1000), ")".repeat(1000)));
    assert_eq!(fixture.writer().elide(10).write(deep), "s(s(s(…)))");
    let long = fixture.term(&format!("'{}'", "a b".repeat(100)));
    assert_eq!(fixture.writer().elide(8).write(long), "'a ba …'");
}

#[test]
fn shared_subterms_are_written_in_full() {
    let mut fixture = Fixture::default();
    let mut expected = "x".repeat(1 << 16);
    let mut term = fixture.heap.string(&expected);
    for level in 0..8 {
        term = fixture.heap.compound(crate::term::atoms::MINUS, &[term, term]);
        let (open, close) = if level == 0 { ("", "") } else { ("(", ")") };
        expected = format!("{expected}-{open}{expected}{close}");
    }
    assert!(fixture.writer().quoted(false).write(term) == expected);
}

#[test]
fn a_term_with_exponential_sharing_is_truncated() {
    let mut fixture = Fixture::default();
    let leaf = fixture.heap.string(&"x".repeat(1 << 20));
    let f = Atom::new("f");
    let term = (0..60).fold(leaf, |term, _| fixture.heap.compound(f, &[term, term]));
    let writer = fixture.writer().quoted(false);
    assert_eq!(writer.elide(20).write(term), "f(f(…,…),f(…,…))");
    assert!(writer.try_write(term).is_err());
    assert!(writer.write(term).ends_with('…'));
}
