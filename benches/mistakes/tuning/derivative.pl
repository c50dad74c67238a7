d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C).
d(U+V, X, DU+DV) :- d(U, X, DU), d(V, X, DV).
d(U-V, X, DU-DV) :- d(U, X, DU), d(V, X, DV).
d(U*V, X, DU*V+U*DV) :- d(U, X, DU), d(V, X, DV).

simplify(E, E) :- atomic(E), !.
simplify(E, S) :-
    E =.. [Op, A, B],
    simplify(A, SA),
    simplify(B, SB),
    rule(Op, SA, SB, S).

rule(Op, A, B, V) :- number(A), number(B), !, E =.. [Op, A, B], V is E.
rule(+, 0, B, B) :- !.
rule(+, A, 0, A) :- !.
rule(-, A, 0, A) :- !.
rule(*, 0, _, 0) :- !.
rule(*, _, 0, 0) :- !.
rule(*, 1, B, B) :- !.
rule(*, A, 1, A) :- !.
rule(Op, A, B, E) :- E =.. [Op, A, B].

derivative(E, X, S) :- d(E, X, D), simplify(D, S).

:- begin_tests(derivative).
test(variable, all(D == [1])) :- derivative(x, x, D).
test(constant, all(D == [0])) :- derivative(5, x, D).
test(other, all(D == [0])) :- derivative(y, x, D).
test(sum, all(D == [2])) :- derivative(x+x+3, x, D).
test(difference, all(D == [y])) :- derivative(x*y-7, x, D).
test(negative, all(D == [-1])) :- derivative(4-x, x, D).
test(scaled, all(D == [3])) :- derivative(3*x, x, D).
test(square, all(D == [x+x])) :- derivative(x*x, x, D).
test(product, all(D == [y])) :- derivative(y*x, x, D).
test(simplify, all(S == [a*b])) :- simplify((a+0)*(1*b), S).
:- end_tests(derivative).
