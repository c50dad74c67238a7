% Search trees: declaring a type and a signature
% The declaration puts leaf and node/3 in the same type.

:- type tree(A) ---> leaf ; node(tree(A), A, tree(A)).

:- pred insert(A, tree(A), tree(A)).
insert(X, leaf, node(leaf, X, leaf)).
insert(X, node(L, X, R), node(L, X, R)).
insert(X, node(L, Y, R), node(L1, Y, R)) :-
    X @< Y,
    insert(X, L, L1).
insert(X, node(L, Y, R), node(L, Y, R1)) :-
    X @> Y,
    insert(X, R, R1).

:- pred build(list(A), tree(A)).
build([], leaf).
build([X|Xs], Tree) :-
    build(Xs, Rest),
    insert(X, Rest, Tree).

?- build([3,1,2], Tree).
?- insert(a, node(leaf, 1, leaf), Tree).
?- insert(1, [], Tree).
