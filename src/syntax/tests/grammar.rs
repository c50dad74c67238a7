use super::*;
use crate::syntax::grammar::translate_rule;
use crate::term::atoms;

#[test]
fn rules_become_clauses() {
    let mut fixture = Fixture::default();
    for (rule, clause) in [
        ("a --> []", "a(A,B):-A=B"),
        ("a(X) --> [X, y], b", "a(A,B,C):-B=[A,y|D],b(D,C)"),
        ("a --> \"hi\" | b", "a(A,B):-A=[104,105|B];b(A,B)"),
        ("a --> {g}, !", "a(A,B):-(g,A=C),!,C=B"),
        ("a --> \\+ b", "a(A,B):- \\+b(A,C),A=B"),
        ("a --> b -> c ; {}", "a(A,B):-b(A,C)->c(C,B);A=B"),
        ("a(G) --> G, call(G, 1)", "a(A,B,C):-phrase(A,B,D),call(A,1,D,C)"),
        ("m:a --> n:b, m:X", "m:a(A,B):-n:b(A,C),phrase(m:D,C,B)"),
        ("a, [x] --> b", "a(A,B):-b(A,C),B=[x|C]"),
    ] {
        let rule = fixture.term(rule);
        let translated = translate_rule(&mut fixture.heap, rule).unwrap();
        assert_eq!(fixture.lettered(translated, false), clause);
    }
}

#[test]
fn goals_keep_the_place_of_their_text() {
    let mut fixture = Fixture::default();
    let rule = fixture.term("s(V) --> np(x), [is], {ok}, V");
    let clause = translate_rule(&mut fixture.heap, rule).unwrap();
    let [head, body] = fixture.heap.unpack(clause, atoms::NECK).unwrap();
    let goals = fixture.heap.operands(body, atoms::COMMA);
    let texts: Vec<_> = [head].iter().chain(&goals).map(|&goal| fixture.source(goal)).collect();
    assert_eq!(texts, ["s(V)", "np(x)", "[is]", "ok", "{ok}", "V"]);
}

#[test]
fn faulty_rules_are_marked() {
    let mut fixture = Fixture::default();
    for (rule, marked) in
        [("X --> a", "X"), ("[a] --> b", "[a]"), ("a --> b, 1", "1"), ("a --> [b|c]", "[b|c]")]
    {
        let rule = fixture.term(rule);
        let error = translate_rule(&mut fixture.heap, rule).unwrap_err();
        assert_eq!(fixture.source(Term::NIL.at(error.origin)), marked);
    }
}

#[test]
fn a_long_body_costs_no_stack() {
    let mut fixture = Fixture::default();
    let rule = fixture.term(&format!("a --> {}b", "b,".repeat(50_000)));
    let clause = translate_rule(&mut fixture.heap, rule).unwrap();
    assert_eq!(fixture.heap.operands(fixture.heap.args(clause)[1], atoms::COMMA).len(), 50_001);
}
