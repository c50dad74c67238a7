% Family: facts, rules and backtracking
% A query can be true, false, or wrong: try all three.

parent(rosa, ines).
parent(rosa, tomas).
parent(ines, lia).
parent(tomas, rui).

grandparent(G, C) :- parent(G, P), parent(P, C).

sibling(A, B) :- parent(P, A), parent(P, B), A \== B.

ancestor(A, D) :- parent(A, D).
ancestor(A, D) :- parent(A, C), ancestor(C, D).

?- grandparent(rosa, Who).
?- ancestor(Who, lia).
?- parent(lia, rosa).
?- parent(rosa, 42).
