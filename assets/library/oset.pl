% Older names for sets in the standard order.

%! The same as is_ordset/1.
:- pred oset_is(any).
oset_is(S) :- is_ordset(S).

%! The same as ord_add_element/3.
:- pred oset_addel(list(A), A, list(A)).
oset_addel(S, X, T) :- ord_add_element(S, X, T).

%! The same as ord_del_element/3.
:- pred oset_delel(list(A), A, list(A)).
oset_delel(S, X, T) :- ord_del_element(S, X, T).

%! The same as ord_union/3.
:- pred oset_union(list(A), list(A), list(A)).
oset_union(S, T, U) :- ord_union(S, T, U).

%! The same as ord_intersection/3.
:- pred oset_int(list(A), list(A), list(A)).
oset_int(S, T, U) :- ord_intersection(S, T, U).

%! The same as ord_subtract/3.
:- pred oset_diff(list(A), list(A), list(A)).
oset_diff(S, T, U) :- ord_subtract(S, T, U).

%! The same as ord_union/2.
:- pred oset_dunion(list(list(A)), list(A)).
oset_dunion(Sets, U) :- ord_union(Sets, U).

%! The same as ord_intersection/2.
:- pred oset_dint(list(list(A)), list(A)).
oset_dint(Sets, U) :- ord_intersection(Sets, U).

%! The set of the subsets of a set.
:- pred oset_power(list(A), list(list(A))).
oset_power(Set, Subsets) :- findall(Subset, subsequence_(Set, Subset), All), sort(All, Subsets).

subsequence_([], []).
subsequence_([X|Xs], [X|Ys]) :- subsequence_(Xs, Ys).
subsequence_([_|Xs], Ys) :- subsequence_(Xs, Ys).
