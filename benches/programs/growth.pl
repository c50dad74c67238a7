% Work whose cost should not grow, or grow only in proportion, with its argument.

% Loops that keep nothing.

lists(0) :- !.
lists(N) :- countdown(20, _), M is N - 1, lists(M).

countdown(0, []) :- !.
countdown(N, [N|Ns]) :- M is N - 1, countdown(M, Ns).

:- dynamic count/1, rule/1.
count(0).

counter(0) :- !.
counter(N) :- retract(count(_)), assertz(count(N)), M is N - 1, counter(M).

rules(0) :- !.
rules(N) :- assertz((rule(X) :- X is N - 1)), rule(M), retract((rule(_) :- _)), rules(M).

globals(0) :- !.
globals(N) :- nb_setval(last, f(N)), nb_getval(last, f(K)), b_setval(now, K), M is N - 1, globals(M).

wakings(0) :- !.
wakings(N) :- freeze(X, M is X - 1), X = N, wakings(M).

% Bindings that ask for the occurs check on a long term.

open_term(N) :- length(Long, N), copies(N, Long, _).

copies(0, _, []) :- !.
copies(N, Long, [Long|Rest]) :- M is N - 1, copies(M, Long, Rest).

% The last cell leaves a choice, so backtracking could still change the list.
variables(0, []).
variables(N, [_|Rest]) :- N > 0, M is N - 1, variables(M, Rest).

failing(N) :- variables(N, Long), Box = box(X), ( between(1, N, _), X = Long, fail ; Box = box(_) ).

% A balanced tree with a list in each leaf, updated once for each leaf.

tree(N) :- Depth is msb(N), full(Depth, Tree), updates(N, Tree).

full(0, leaf([], _)) :- !.
full(Depth, fork(L, R)) :- Less is Depth - 1, full(Less, L), full(Less, R).

updates(0, _) :- !.
updates(N, Tree) :- push(Tree, N, Next), M is N - 1, updates(M, Next).

push(leaf(_, Mark), Path, leaf([Path], Mark)).
push(fork(L, R), Path, Next) :-
    Rest is Path >> 1,
    (   Path /\ 1 =:= 0
    ->  push(L, Rest, New), Next = fork(New, R)
    ;   push(R, Rest, New), Next = fork(L, New)
    ).
