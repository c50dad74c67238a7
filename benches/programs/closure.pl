% The transitive closure of a chain of 1,000 nodes, by left recursion: half a million answers.

:- table reaches/2.

reaches(X, Y) :- reaches(X, Z), edge(Z, Y).
reaches(X, Y) :- edge(X, Y).

edge(X, Y) :- between(1, 999, X), Y is X + 1.

closure(Count) :- aggregate_all(count, reaches(_, _), Count).
