use super::*;
use crate::term::{Atom, Number, OpError, OpKind, Origin, atoms};

fn assert_reads(fixture: &mut Fixture, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(fixture.canonical(text), *expected, "{text}");
    }
}

#[test]
fn operators_group_by_priority() {
    let cases = [
        ("a :- b, c ; d -> e", ":-(a,;(','(b,c),->(d,e)))"),
        ("1 - 2 - 3 * 4 ^ 5 ^ 6", "-(-(1,2),*(3,^(4,^(5,6))))"),
        ("- a ^ b * c", "*(-(^(a,b)),c)"),
        ("[-1, - 1, -(1), a -1, a - -1]", "[-1,-(1),-(1),-(a,1),-(a,-1)]"),
        ("\\+ (a, b)", "\\+(','(a,b))"),
        ("\\+(a, b)", "\\+(a,b)"),
        ("f(- = a, - + a, * * *, -, [-|-])", "f(=(-,a),-(+(a)),*(*,*),-,[-|-])"),
        (":- dynamic is/2, a/1", ":-(dynamic(','(/(is,2),/(a,1))))"),
        ("f(a :- b, X|Y)", "f(:-(a,b),'|'(A,B))"),
        ("X is(1) mod(2)", "is(A,mod(1,2))"),
        ("f({a, b}, {}, [ ], '[]', [](1), g())", "f({','(a,b)},{},[],'[]',[](1),g())"),
    ];
    assert_reads(&mut Fixture::default(), &cases);
}

#[test]
fn type_and_pred_are_operators_only_in_directives() {
    let cases = [
        (":- type t ---> a ; b", ":-(type(--->(t,;(a,b))))"),
        (":- pred p(int), q", ":-(pred(','(p(int),q)))"),
        (":- type = a", ":-(=(type,a))"),
        ("type-1, [type - x], pred:X", "','(-(type,1),','([-(type,x)],:(pred,A)))"),
        ("a :- type - 1", ":-(a,-(type,1))"),
    ];
    let mut fixture = Fixture::default();
    assert_reads(&mut fixture, &cases);
    let term = fixture.term("[type(a), type = pred]");
    assert_eq!(fixture.writer().write(term), "[type(a),type=pred]");
}

#[test]
fn operators_can_be_defined_and_removed() {
    let mut fixture = Fixture::default();
    let ops = &mut fixture.syntax.ops;
    assert_eq!(ops.define(1201, OpKind::Xfx, atoms::IS), Err(OpError::Priority));
    assert_eq!(ops.define(1000, OpKind::Xfy, atoms::COMMA), Err(OpError::Comma));
    assert_eq!(ops.define(200, OpKind::Xfy, atoms::BAR), Err(OpError::Bar));
    ops.define(150, OpKind::Xf, atoms::CUT).unwrap();
    ops.define(700, OpKind::Xfx, Atom::new("is in")).unwrap();
    ops.define(0, OpKind::Yfx, atoms::MOD).unwrap();
    assert!(ops.iter().all(|(name, _)| name != atoms::MOD));
    assert_eq!(fixture.canonical("3! + 1 'is in' b"), "'is in'(+(!(3),1),b)");
    assert!(fixture.goal("1 mod 2").is_err());
    assert!(fixture.goal("a '=' b").is_err());
}

#[test]
fn every_form_of_number() {
    let cases = [
        (r"[0'a, 0''', 0'\n, 0' , 0'\x41\, -0'a]", "[97,39,10,32,65,-97]"),
        ("[0xfF, 0o17, 0b101, 36'z, 1_000_000, 1 000]", "[255,15,5,35,1000000,1000]"),
        ("[1.5, 1e3, 1.0E-2, -1.0Inf, 1.5NaN]", "[1.5,1000.0,0.01,-1.0Inf,1.5NaN]"),
        ("[2r4, -4r2, -9223372036854775808]", "[1r2,-2,-9223372036854775808]"),
        ("0x10000000000000000", "18446744073709551616"),
    ];
    let mut fixture = Fixture::default();
    assert_reads(&mut fixture, &cases);
    let long = "1234567890".repeat(1000);
    assert_eq!(fixture.canonical(&long), long);
    assert_eq!(parse_number(" +12"), Some(Number::Int(12)));
    assert_eq!(parse_number("-0x1"), Some(Number::Int(-1)));
    for text in ["", "1 ", "- 1", "1.", "inf", "1r0", "1e999", "0x", "0'"] {
        assert_eq!(parse_number(text), None, "{text}");
    }
}

#[test]
fn quotes_escapes_and_layout() {
    let cases = [
        (r"'\x41\\101\\u00e9\s\e'''", r"'AAé \x1B\\''"),
        ("'a\\c  \n b\\\n  c'", "abc"),
        ("f(`ab`, \"a\"\"b\")", r#"f([97,98],"a\"b")"#),
        ("f(été,\u{a0}Été,\u{200b}日本 /* a /* b */ c */ ) % d", "f(été,A,日本)"),
    ];
    let mut fixture = Fixture::default();
    assert_reads(&mut fixture, &cases);
    for (flag, expected) in [("codes", "[97,98]"), ("chars", "[a,b]"), ("atom", "ab")] {
        fixture.syntax.double_quotes = DoubleQuotes::from_name(flag).unwrap();
        assert_eq!(fixture.canonical("\"ab\""), expected);
    }
    let clauses = fixture.file("#!/usr/bin/env swipl\na.%\nb.");
    assert_eq!(clauses.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, true]);
}

#[test]
fn subterms_know_their_text() {
    let mut fixture = Fixture::default();
    let read = fixture.file("% hi\np(X, [a, (X) | T], (1 + 2) * -3, _) .\n").remove(0).unwrap();
    assert_eq!(fixture.sources.text(read.span), "p(X, [a, (X) | T], (1 + 2) * -3, _) .");
    let (mut texts, mut todo) = (Vec::new(), fixture.heap.args(read.term).to_vec());
    while let Some(term) = todo.pop() {
        texts.push(fixture.source(term));
        todo.extend(fixture.heap.args(term));
    }
    let expected = "_;(1 + 2) * -3;-3;1 + 2;2;1;[a, (X) | T];(X) | T];T;X;a;X";
    assert_eq!(texts.join(";"), expected);

    let &[first, list, ..] = fixture.heap.args(read.term) else { panic!() };
    let second = fixture.heap.list_items(list).0[1];
    assert!(first.same(second) && first.origin() != second.origin());
    assert_eq!(fixture.heap.cell(second.addr()).origin(), first.origin());
    assert_eq!(read.variables.iter().map(|(name, _)| &**name).collect::<Vec<_>>(), ["X", "T"]);
}

#[test]
fn goals_and_pairs() {
    let mut fixture = Fixture::default();
    assert_reads(&mut fixture, &[("?- p(X).", "p(A)"), ("?-\\+p", "\\+(p)"), (" p . % x", "p")]);
    assert!(fixture.goal("a. b.").unwrap_err().message.contains("after the final dot"));
    assert!(fixture.goal("?- ").unwrap_err().message.contains("nothing"));

    let Fixture { heap, sources, syntax } = &mut fixture;
    let names: Vec<_> = (0..40).map(|n| format!("X{n}")).collect();
    let left = format!("[{}]", names.join(","));
    let (left, right) = read_pair(heap, sources, syntax, ("l", &left), ("r", "f(X39, Y)")).unwrap();
    assert!(heap.args(right.term)[0].same(left.variables[39].1));
    assert_eq!(right.variables.len(), 41);
}

#[test]
fn text_and_input() {
    let Fixture { heap, syntax, .. } = &mut Fixture::default();
    assert_eq!(read_text(heap, syntax, "f(X)").unwrap().term.origin(), Origin::NONE);
    assert_eq!(read_text(heap, syntax, "a b").unwrap_err().reason, "operator_expected");
    assert_eq!([" a(1). b", "a b.\nc."].map(clause_length), [Some(6), Some(4)]);
    for buffer in [" % no\n", "a(1)\n", "'a.\nb. ", "/* a. "] {
        assert_eq!(clause_length(buffer), None, "{buffer}");
    }
}

#[test]
fn quasi_quotations_are_passed_over() {
    let (mut fixture, text) = (Fixture::default(), "{|html(X)||<p>It's. </p>|}");
    assert_eq!(fixture.canonical(text), "'$quasi_quotation'(html(A))");
    assert_eq!(fixture.goal(text).unwrap().unsupported[0].1, "quasi-quotations");
}

#[test]
fn dicts_are_read_with_their_keys_in_order() {
    let mut fixture = Fixture::default();
    for (text, expected) in [
        ("T{b:X, a:1+2, 3:c}", "A{3:c,a: +(1,2),b:B}"),
        ("#{}", "#{}"),
        ("table{dynamic: -1}", "table{dynamic: -1}"),
        ("X = D.put(a).table - 1", "=(A,-('.'('.'(B,put(a)),table),1))"),
    ] {
        assert_eq!(fixture.canonical(text), expected);
    }
}

#[test]
fn depth_and_length_cost_no_stack() {
    let n = 100_000;
    for text in [
        format!("{}a{}", "f(".repeat(n), ")".repeat(n)),
        format!("{}a{}", "[".repeat(n), "]".repeat(n)),
        format!("[{}a]", "a,".repeat(n)),
        format!("{}a", "a,".repeat(n)),
        format!("{}a", "a-".repeat(n)),
        format!("{}-a", "- ".repeat(n)),
    ] {
        let mut fixture = Fixture::default();
        let term = fixture.term(&text);
        assert!(fixture.writer().write(term) == text);
    }
}

#[test]
fn highlighting_classifies_tokens() {
    use Highlight::*;
    let text = "p(X) :- a, 1 is \"s\". /* open";
    let kinds: Vec<_> = highlight(text).into_iter().map(|(_, kind)| kind).collect();
    let head = [Functor, Punctuation, Variable, Punctuation, Operator];
    let body = [Atom, Punctuation, Number, Operator, String, Punctuation, Comment];
    assert_eq!(kinds, [&head[..], &body].concat());
}
