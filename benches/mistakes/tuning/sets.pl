is_set_list([]).
is_set_list([X|Xs]) :- \+ member(X, Xs), is_set_list(Xs).

dedupe([], []).
dedupe([X|Xs], Ys) :- member(X, Xs), !, dedupe(Xs, Ys).
dedupe([X|Xs], [X|Ys]) :- dedupe(Xs, Ys).

set_union([], B, B).
set_union([X|A], B, C) :- member(X, B), !, set_union(A, B, C).
set_union([X|A], B, [X|C]) :- set_union(A, B, C).

set_intersection([], _, []).
set_intersection([X|A], B, [X|C]) :- memberchk(X, B), set_intersection(A, B, C).
set_intersection([X|A], B, C) :- \+ memberchk(X, B), set_intersection(A, B, C).

set_difference(A, B, C) :- findall(X, (member(X, A), \+ member(X, B)), C).

sub_set([], []).
sub_set([X|Xs], [X|Ys]) :- sub_set(Xs, Ys).
sub_set([_|Xs], Ys) :- sub_set(Xs, Ys).

power_set(Set, Power) :- findall(S, sub_set(Set, S), Power).

disjoint(A, B) :- \+ (member(X, A), member(X, B)).

:- begin_tests(sets).
test(is_set) :- is_set_list([a,b,c]).
test(is_no_set, fail) :- is_set_list([a,b,a]).
test(dedupe, all(L == [[b,a,c]])) :- dedupe([a,b,a,c,c], L).
test(union, all(U == [[1,2,3,4]])) :- set_union([1,2,3], [3,4], U).
test(union_empty, U == [1]) :- set_union([], [1], U).
test(intersection, all(I == [[2,3]])) :- set_intersection([1,2,3], [3,2,5], I).
test(difference, D == [1]) :- set_difference([1,2,3], [3,2,5], D).
test(power, P == [[a,b],[a],[b],[]]) :- power_set([a,b], P).
test(disjoint) :- disjoint([1,2], [3]).
test(overlap, fail) :- disjoint([1,2], [2,3]).
:- end_tests(sets).
