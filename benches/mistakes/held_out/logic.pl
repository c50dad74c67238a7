% Propositional formulas: their value, their variables and negation normal form.

holds(var(X), True) :- memberchk(X, True).
holds(neg(F), True) :- \+ holds(F, True).
holds(and(F, G), True) :- holds(F, True), holds(G, True).
holds(or(F, _), True) :- holds(F, True), !.
holds(or(_, G), True) :- holds(G, True).

letters(var(X), [X]).
letters(neg(F), Xs) :- letters(F, Xs).
letters(and(F, G), Xs) :- both_letters(F, G, Xs).
letters(or(F, G), Xs) :- both_letters(F, G, Xs).

both_letters(F, G, Xs) :- letters(F, As), letters(G, Bs), ord_union(As, Bs, Xs).

some_of([], []).
some_of([X|Xs], [X|Ys]) :- some_of(Xs, Ys).
some_of([_|Xs], Ys) :- some_of(Xs, Ys).

model(F, True) :- letters(F, Xs), some_of(Xs, True), holds(F, True).

tautology(F) :- \+ model(neg(F), _).

nnf(var(X), var(X)).
nnf(and(F, G), and(A, B)) :- nnf(F, A), nnf(G, B).
nnf(or(F, G), or(A, B)) :- nnf(F, A), nnf(G, B).
nnf(neg(var(X)), neg(var(X))).
nnf(neg(neg(F)), A) :- nnf(F, A).
nnf(neg(and(F, G)), A) :- nnf(or(neg(F), neg(G)), A).
nnf(neg(or(F, G)), A) :- nnf(and(neg(F), neg(G)), A).

:- begin_tests(logic).
test(letter) :- holds(var(p), [q,p]).
test(conjunction, fail) :- holds(and(var(p), var(q)), [p]).
test(letters, Xs == [p,q,r]) :- letters(or(neg(var(r)), and(var(q), var(p))), Xs).
test(models_of_or, all(M == [[p,q],[p],[q]])) :- model(or(var(p), var(q)), M).
test(models_of_and, all(M == [[q]])) :- model(and(neg(var(p)), var(q)), M).
test(excluded_middle) :- tautology(or(var(p), neg(var(p)))).
test(contingent, fail) :- tautology(or(var(p), var(q))).
test(double_negation, all(N == [var(p)])) :- nnf(neg(neg(var(p))), N).
test(negated_and, all(N == [or(neg(var(p)), var(q))])) :- nnf(neg(and(var(p), neg(var(q)))), N).
test(negated_or, all(N == [and(neg(var(p)), neg(var(q)))])) :- nnf(neg(or(var(p), var(q))), N).
:- end_tests(logic).
