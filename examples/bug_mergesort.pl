% Bug hunt, merge sort: an answer comes, but it is the wrong one
% Sorting four numbers gives back fewer. The tests say what was expected.

mergesort([], []).
mergesort([X], [X]).
mergesort([A,B|Rest], Sorted) :-
    split([A,B|Rest], Left, Right),
    mergesort(Left, SortedLeft),
    mergesort(Right, SortedRight),
    merge(SortedLeft, SortedRight, Sorted).

split([], [], []).
split([X], [X], []).
split([A,B|Rest], [A|Left], [B|Right]) :-
    split(Rest, Left, Right).

merge([], Ys, Ys).
merge([X|Xs], [], [X|Xs]).
merge([X|Xs], [Y|Ys], [X|Zs]) :-
    X =< Y,
    merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :-
    X > Y,
    merge(Xs, Ys, Zs).

?- mergesort([72,91,72,80], Sorted).

:- begin_tests(mergesort).
test(empty, all(S == [[]])) :- mergesort([], S).
test(in_order, all(S == [[1,2]])) :- mergesort([1,2], S).
test(backwards, all(S == [[1,2,3]])) :- mergesort([3,2,1], S).
test(marks, all(S == [[72,72,80,91]])) :- mergesort([72,91,72,80], S).
:- end_tests(mergesort).
