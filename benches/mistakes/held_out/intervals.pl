% Sets of integers as lists of Low-High.

normal(Spans, Merged) :- msort(Spans, Sorted), fuse(Sorted, Merged).

fuse([], []).
fuse([Span], [Span]) :- !.
fuse([A-B,C-D|Spans], Merged) :-
    C =< B + 1,
    !,
    High is max(B, D),
    fuse([A-High|Spans], Merged).
fuse([Span|Spans], [Span|Merged]) :- fuse(Spans, Merged).

covers([Low-High|_], X) :- X >= Low, X =< High, !.
covers([_|Spans], X) :- covers(Spans, X).

size([], 0).
size([Low-High|Spans], Size) :- size(Spans, Rest), Size is Rest + High - Low + 1.

gaps([_], []).
gaps([_-B,C-D|Spans], [From-To|Gaps]) :-
    From is B + 1,
    To is C - 1,
    gaps([C-D|Spans], Gaps).

free(Spans, Limit, X) :- between(1, Limit, X), \+ covers(Spans, X).

:- begin_tests(intervals).
test(none, all(M == [[]])) :- normal([], M).
test(apart, all(M == [[1-2,5-6]])) :- normal([5-6,1-2], M).
test(touching, all(M == [[1-4]])) :- normal([1-2,3-4], M).
test(nested, all(M == [[1-9,12-13]])) :- normal([2-3,12-13,1-9,4-5], M).
test(covers_ends) :- covers([1-3,7-9], 7), covers([1-3,7-9], 3).
test(covers_once, all(X == [2])) :- X = 2, covers([1-3,2-5], X).
test(not_covered, fail) :- covers([1-3,7-9], 5).
test(size, S == 7) :- size([1-3,7-10], S).
test(gaps, all(G == [[4-6,10-14]])) :- gaps([1-3,7-9,15-20], G).
test(free, all(X == [1,4,6])) :- free([2-3,5-5], 6, X).
:- end_tests(intervals).
