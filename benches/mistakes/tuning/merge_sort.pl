% Merge sort, and a check that a list is in order.
merge_sort([], []).
merge_sort([X], [X]).
merge_sort([A,B|Rest], Sorted) :-
    split([A,B|Rest], Left, Right),
    merge_sort(Left, SortedLeft),
    merge_sort(Right, SortedRight),
    merge_lists(SortedLeft, SortedRight, Sorted).

split([], [], []).
split([X], [X], []).
split([A,B|Rest], [A|Left], [B|Right]) :-
    split(Rest, Left, Right).

merge_lists([], Ys, Ys) :- !.
merge_lists(Xs, [], Xs) :- !.
merge_lists([X|Xs], [Y|Ys], [X|Zs]) :-
    X =< Y, !,
    merge_lists(Xs, [Y|Ys], Zs).
merge_lists(Xs, [Y|Ys], [Y|Zs]) :-
    merge_lists(Xs, Ys, Zs).

ordered([]).
ordered([_]).
ordered([A,B|Rest]) :- A =< B, ordered([B|Rest]).

:- begin_tests(merge_sort).
test(empty, S == []) :- merge_sort([], S).
test(one, [nondet, S == [4]]) :- merge_sort([4], S).
test(two, [nondet, S == [1,2]]) :- merge_sort([2,1], S).
test(many, all(S == [[1,2,3,5,8,9]])) :- merge_sort([5,3,8,1,9,2], S).
test(repeats, all(S == [[2,2,4,7,7]])) :- merge_sort([7,2,7,2,4], S).
test(ordered, nondet) :- ordered([1,2,2,5]).
test(ordered_empty) :- ordered([]).
test(not_ordered, fail) :- ordered([1,3,2]).
:- end_tests(merge_sort).
