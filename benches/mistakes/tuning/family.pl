parent(tom, bob).
parent(tom, liz).
parent(pam, bob).
parent(pam, liz).
parent(bob, ann).
parent(bob, pat).
parent(pat, jim).

male(tom).
male(bob).
male(jim).

female(X) :- person(X), \+ male(X).

person(X) :- setof(P, Q^(parent(P, Q) ; parent(Q, P)), People), member(X, People).

mother(M, C) :- parent(M, C), female(M).
father(F, C) :- parent(F, C), male(F).

sibling(A, B) :- parent(P, A), parent(P, B), A \= B.

aunt(A, C) :- parent(P, C), sibling(A, P), female(A).

grandparent(G, C) :- parent(G, P), parent(P, C).

ancestor(A, D) :- parent(A, D).
ancestor(A, D) :- parent(A, X), ancestor(X, D).

childless(X) :- person(X), \+ parent(X, _).

:- begin_tests(family).
test(mother, all(M == [pam])) :- mother(M, bob).
test(father, set(C == [ann,pat])) :- father(bob, C).
test(father_of_liz, all(F == [tom])) :- father(F, liz).
test(siblings, set(S == [liz])) :- sibling(bob, S).
test(aunt, set(A == [liz])) :- aunt(A, ann).
test(aunt_of_jim, set(A == [ann])) :- aunt(A, jim).
test(grandparents, set(G == [pam,tom])) :- grandparent(G, pat).
test(ancestors, set(A == [bob,pam,pat,tom])) :- ancestor(A, jim).
test(no_ancestor, fail) :- ancestor(jim, _).
test(childless, all(X == [ann,jim,liz])) :- childless(X).
test(women, all(X == [ann,liz,pam,pat])) :- female(X).
:- end_tests(family).
