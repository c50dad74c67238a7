% Symbolic derivatives, and truth tables over operators of our own.
:- op(200, fy, ~).
:- op(600, xfy, and).
:- op(650, xfy, or).
:- op(690, xfy, implies).

d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C).
d(U+V, X, A+B) :- d(U, X, A), d(V, X, B).
d(U*V, X, A*V+U*B) :- d(U, X, A), d(V, X, B).
d(U^N, X, N*U^M*A) :- integer(N), M is N-1, d(U, X, A).
d(sin(U), X, cos(U)*A) :- d(U, X, A).
d(cos(U), X, -sin(U)*A) :- d(U, X, A).

tidy(E, E) :- atomic(E), !.
tidy(E, S) :- E =.. [F|As], maplist(tidy, As, Bs), T =.. [F|Bs], ( rule(T, S0) -> S = S0 ; S = T ).

rule(0+X, X). rule(X+0, X). rule(0*_, 0). rule(_*0, 0). rule(1*X, X). rule(X*1, X). rule(X^1, X).

holds(true).
holds(~P) :- \+ holds(P).
holds(P and Q) :- holds(P), holds(Q).
holds(P or Q) :- holds(P) -> true ; holds(Q).
holds(P implies Q) :- holds(~P or Q).

tautology(F) :- term_variables(F, Vs), forall(maplist([V]>>member(V, [true,false]), Vs), holds(F)).

main :-
    forall(member(E, [x^2+3*x, sin(x*x), cos(x)*y]), ( d(E, x, D), tidy(D, S), print(S), nl )),
    forall(member(F, [P or ~P, (P implies Q) and P implies Q, P or Q implies P]),
           ( ( tautology(F) -> A = valid ; A = invalid ),
             copy_term(F, G), numbervars(G, 0, _), print(G), write(': '), writeln(A) )),
    functor(T, point, 2), arg(1, T, 1-(2-3)), arg(2, T, - 1), writeq(T), nl,
    term_to_atom(T, Text), writeq(Text), nl, term_to_atom(Back, 'a and ~b'), write_canonical(Back), nl.
