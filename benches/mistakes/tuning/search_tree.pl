insert(X, nil, t(nil, X, nil)).
insert(X, t(L, X, R), t(L, X, R)) :- !.
insert(X, t(L, V, R), t(L1, V, R)) :- X < V, !, insert(X, L, L1).
insert(X, t(L, V, R), t(L, V, R1)) :- insert(X, R, R1).

from_list(Xs, Tree) :- from_list(Xs, nil, Tree).

from_list([], Tree, Tree).
from_list([X|Xs], Acc, Tree) :-
    insert(X, Acc, Next),
    from_list(Xs, Next, Tree).

in_order(nil, []).
in_order(t(L, V, R), Xs) :-
    in_order(L, Ls),
    in_order(R, Rs),
    append(Ls, [V|Rs], Xs).

height(nil, 0).
height(t(L, _, R), H) :-
    height(L, HL),
    height(R, HR),
    H is max(HL, HR) + 1.

contains(t(_, X, _), X) :- !.
contains(t(L, V, _), X) :- X < V, contains(L, X).
contains(t(_, V, R), X) :- X > V, contains(R, X).

smallest(t(nil, V, _), V) :- !.
smallest(t(L, _, _), V) :- smallest(L, V).

:- begin_tests(search_tree).
test(single, all(T == [t(nil,3,nil)])) :- from_list([3], T).
test(shape, all(T == [t(t(nil,1,nil),2,t(nil,3,nil))])) :- from_list([2,3,1], T).
test(sorted, all(L == [[1,3,4,7,9]])) :- from_list([4,7,1,9,3,7], T), in_order(T, L).
test(height_empty, H == 0) :- height(nil, H).
test(height, [nondet, H == 3]) :- from_list([4,2,6,1], T), height(T, H).
test(height_right, [nondet, H == 4]) :- from_list([1,2,3,4], T), height(T, H).
test(contains, nondet) :- from_list([5,2,8,3], T), contains(T, 3).
test(absent, fail) :- from_list([5,2,8,3], T), contains(T, 6).
test(smallest, all(V == [2])) :- from_list([5,2,8,3], T), smallest(T, V).
:- end_tests(search_tree).
