% A meta-interpreter that builds proofs, and iterative deepening.
:- dynamic edge/2, path/2.
:- op(700, xfx, because).

edge(a, b).
edge(b, c).
edge(c, a).
edge(c, d).

path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z), X \== Z.

prove(true, _, true) :- !.
prove((A, B), D, (PA, PB)) :- !, prove(A, D, PA), prove(B, D, PB).
prove(G, _, G) :- predicate_property(G, built_in), !, call(G).
prove(G, D, G because P) :- D > 0, E is D - 1, clause(G, Body), prove(Body, E, P).

explain((A, B), I) :- !, explain(A, I), explain(B, I).
explain(G because true, I) :- !, format("~*c~q is a fact~n", [I, 0'., G]).
explain(G because P, I) :- !, format("~*c~q because~n", [I, 0'., G]), J is I + 2, explain(P, J).
explain(G, I) :- format("~*c~q holds~n", [I, 0'., G]).

main :-
    between(1, inf, Depth), prove(path(a, d), Depth, Proof), !,
    writeln(depth(Depth)), explain(Proof, 0),
    prove(path(a, b), 2, Short), writeq(Short), nl, write_canonical(Short), nl.
